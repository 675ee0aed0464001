//! The arcs that trips are made of. The caller works out their energies.

use crate::travel::paths::dijkstra;

/// Nodes are numbered tasks first; the others are stops. Tables have a row for each node.
pub struct Network {
    pub tasks: usize,
    pub nodes: usize,
    /// What each arc takes from the battery, its head's service included. Infinite for no arc.
    pub energy: Vec<f64>,
    pub capacity: f64,
    /// For each node, the cost of each unit of energy of a trip that ends there.
    pub rate: Vec<f64>,
    /// For each node, the least energy used on getting there from a stop, and on getting to one.
    pub before: Vec<f64>,
    pub after: Vec<f64>,
}

impl Network {
    pub fn new(tasks: usize, energy: Vec<f64>, capacity: f64, rate: Vec<f64>) -> Self {
        let nodes = rate.len();
        let before = least_energies(tasks, nodes, |from, to| energy[from * nodes + to]);
        let after = least_energies(tasks, nodes, |to, from| energy[from * nodes + to]);
        Self { tasks, nodes, energy, capacity, rate, before, after }
    }

    #[inline]
    pub(super) fn energy(&self, from: usize, to: usize) -> f64 {
        self.energy[from * self.nodes + to]
    }
}

/// Shortest paths from the stops, which may lead through tasks: travel need not be metric.
fn least_energies(tasks: usize, nodes: usize, energy: impl Fn(usize, usize) -> f64) -> Vec<f64> {
    let direct = |task| (tasks..nodes).map(|stop| energy(stop, task)).fold(f64::INFINITY, f64::min);
    let onward = |way: f64, from, to| way + energy(from, to);
    let least = dijkstra((0..tasks).map(direct).collect(), f64::INFINITY, onward, |_| Some(()));
    [least.expect("nothing stops it"), vec![0.0; nodes - tasks]].concat()
}
