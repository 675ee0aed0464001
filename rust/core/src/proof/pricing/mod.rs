//! What the exact method needs done quickly: pricing trips, and finding cuts.
//!
//! Both work on a [`Network`], in which a trip is a path from one stop through tasks to another.

mod cuts;
mod labelling;
mod labels;
mod memory;

pub use cuts::{crowded_sets, cut_off_sets};
pub use labelling::{Pricer, Trip};
pub use memory::Memory;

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
    fn energy(&self, from: usize, to: usize) -> f64 {
        self.energy[from * self.nodes + to]
    }
}

/// Shortest paths from the stops, which may lead through tasks: travel need not be metric.
fn least_energies(tasks: usize, nodes: usize, energy: impl Fn(usize, usize) -> f64) -> Vec<f64> {
    let mut least = vec![0.0; nodes];
    for (task, least) in least[..tasks].iter_mut().enumerate() {
        *least = (tasks..nodes).map(|stop| energy(stop, task)).fold(f64::INFINITY, f64::min);
    }
    let mut waiting: Vec<usize> = (0..tasks).collect();
    while let Some(nearest) =
        (0..waiting.len()).min_by(|&a, &b| least[waiting[a]].total_cmp(&least[waiting[b]]))
    {
        let from = waiting.swap_remove(nearest);
        waiting.iter().for_each(|&to| least[to] = least[to].min(least[from] + energy(from, to)));
    }
    least
}
