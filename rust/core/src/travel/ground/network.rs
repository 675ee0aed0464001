//! Nodes joined by one-way arcs, and Dijkstra's algorithm on them.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Node;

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

    pub fn path(&self, from: Node, to: Node) -> Vec<Node> {
        let mut search = Search::new(self.arcs.len());
        search.run(self, from, |node, _| node == to);
        search.path(from, to)
    }
}

/// Nodes by rising time. Times are never negative, so their bits sort as they do.
#[derive(Default)]
pub struct Queue(BinaryHeap<Reverse<u128>>);

impl Queue {
    pub fn push(&mut self, time: f64, node: Node) {
        self.0.push(Reverse(u128::from(time.to_bits()) << 64 | u128::from(node)));
    }

    pub fn pop(&mut self) -> Option<(f64, Node)> {
        self.0.pop().map(|Reverse(entry)| (f64::from_bits((entry >> 64) as u64), entry as Node))
    }
}

/// Room for one search after another, each costing only what it visits.
pub struct Search {
    times: Vec<f64>,
    previous: Vec<Node>,
    reached: Vec<Node>,
    queue: Queue,
}

impl Search {
    pub fn new(nodes: usize) -> Self {
        let (times, previous) = (vec![f64::INFINITY; nodes], vec![0; nodes]);
        Self { times, previous, reached: Vec::new(), queue: Queue::default() }
    }

    /// The time of the best way found, which is the least for the nodes that were settled.
    pub fn time(&self, to: Node) -> f64 {
        self.times[to as usize]
    }

    /// The way found from `from`, where the search began. Empty if there is none.
    pub fn path(&self, from: Node, to: Node) -> Vec<Node> {
        if self.time(to).is_infinite() {
            return Vec::new();
        }
        let back = |&node: &Node| (node != from).then(|| self.previous[node as usize]);
        let mut path: Vec<Node> = std::iter::successors(Some(to), back).collect();
        path.reverse();
        path
    }

    /// Settles nodes, nearest first, until `is_last` says so of one and its time.
    pub fn run(
        &mut self,
        network: &Network,
        from: Node,
        mut is_last: impl FnMut(Node, f64) -> bool,
    ) {
        self.reached.drain(..).for_each(|node| self.times[node as usize] = f64::INFINITY);
        self.queue.0.clear();
        self.reach(from, from, 0.0);
        while let Some((time, node)) = self.queue.pop() {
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
        self.queue.push(time, node);
    }
}
