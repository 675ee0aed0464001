//! Nodes joined by one-way arcs, and Dijkstra's algorithm on them.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rayon::prelude::*;

use super::Node;
use crate::stop::Stop;

#[derive(Clone, Copy, Debug)]
pub struct Arc {
    pub head: Node,
    pub time: f64,
}

#[derive(Clone, Debug)]
pub struct Network {
    /// The arcs that leave each node.
    pub arcs: Vec<Vec<Arc>>,
}

impl Network {
    pub fn new(nodes: usize) -> Self {
        Self { arcs: vec![Vec::new(); nodes] }
    }

    pub fn add(&mut self, tail: Node, head: Node, time: f64) {
        self.arcs[tail as usize].push(Arc { head, time });
    }

    /// The least time from each of `ends` to each, row by row.
    pub fn times(&self, ends: &[Node], stop: &Stop) -> Vec<f64> {
        let mut times = vec![f64::INFINITY; ends.len() * ends.len()];
        let mut is_end = vec![false; self.arcs.len()];
        ends.iter().for_each(|&end| is_end[end as usize] = true);
        let distinct = is_end.iter().filter(|&&is_end| is_end).count();
        times.par_chunks_mut(ends.len().max(1)).zip(ends).for_each_init(
            || Search::new(self.arcs.len()),
            |search, (row, &from)| {
                if stop.is_requested() {
                    return;
                }
                let mut left = distinct;
                search.run(self, from, |node, _| {
                    left -= usize::from(is_end[node as usize]);
                    left == 0
                });
                row.iter_mut().zip(ends).for_each(|(time, &to)| *time = search.time(to));
            },
        );
        times
    }

    pub fn path(&self, from: Node, to: Node) -> Vec<Node> {
        let mut search = Search::new(self.arcs.len());
        search.run(self, from, |node, _| node == to);
        if search.time(to).is_infinite() {
            return Vec::new();
        }
        let back = |&node: &Node| (node != from).then(|| search.previous[node as usize]);
        let mut path: Vec<Node> = std::iter::successors(Some(to), back).collect();
        path.reverse();
        path
    }
}

/// Room for one search after another, each costing only what it visits.
pub struct Search {
    times: Vec<f64>,
    previous: Vec<Node>,
    reached: Vec<Node>,
    /// A time's bits above a node. Times are never negative, so their bits sort as they do.
    queue: BinaryHeap<Reverse<u128>>,
}

impl Search {
    pub fn new(nodes: usize) -> Self {
        let (times, previous) = (vec![f64::INFINITY; nodes], vec![0; nodes]);
        Self { times, previous, reached: Vec::new(), queue: BinaryHeap::new() }
    }

    /// The time of the best way found, which is the least for the nodes that were settled.
    pub fn time(&self, to: Node) -> f64 {
        self.times[to as usize]
    }

    /// Settles nodes, nearest first, until `is_last` says so of one and its time.
    pub fn run(
        &mut self,
        network: &Network,
        from: Node,
        mut is_last: impl FnMut(Node, f64) -> bool,
    ) {
        self.reached.drain(..).for_each(|node| self.times[node as usize] = f64::INFINITY);
        self.queue.clear();
        self.reach(from, from, 0.0);
        while let Some(Reverse(entry)) = self.queue.pop() {
            let (time, node) = (f64::from_bits((entry >> 64) as u64), entry as Node);
            if time > self.time(node) {
                continue;
            }
            if is_last(node, time) {
                return;
            }
            for arc in &network.arcs[node as usize] {
                if time + arc.time < self.time(arc.head) {
                    self.reach(arc.head, node, time + arc.time);
                }
            }
        }
    }

    fn reach(&mut self, node: Node, previous: Node, time: f64) {
        if self.time(node).is_infinite() {
            self.reached.push(node);
        }
        self.times[node as usize] = time;
        self.previous[node as usize] = previous;
        self.queue.push(Reverse(u128::from(time.to_bits()) << 64 | u128::from(node)));
    }
}
