//! Shrinking a network before many searches, without changing the times between its ends.
//!
//! Nodes are bypassed, those with the fewest ways through them first, as in a contraction
//! hierarchy. It stops where bypassing a node would cost more than visiting it in every search.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Node;
use super::network::{Network, Search};
use crate::stop::Stop;

/// A way through a node is worth examining for every so many searches to come.
const SEARCHES_PER_WAY: usize = 16;
const FEWEST_WAYS: usize = 9;
const MOST_WAYS: usize = 256;
/// How far to look for another way before adding a shortcut, which is never wrong.
const NODES_PER_LOOK: usize = 60;

/// A smaller network with the same times between `ends`, and their numbers in it.
pub fn contract(network: &Network, ends: &[Node], stop: &Stop) -> (Network, Vec<Node>) {
    let nodes = network.arcs.len();
    let most_ways = (ends.len() / SEARCHES_PER_WAY).clamp(FEWEST_WAYS, MOST_WAYS);
    let mut shrinking = Shrinking::new(network);
    let (mut is_end, mut is_gone) = (vec![false; nodes], vec![false; nodes]);
    ends.iter().for_each(|&end| is_end[end as usize] = true);
    let mut queue: BinaryHeap<_> =
        (0..nodes as Node).map(|node| Reverse((shrinking.ways(node), node))).collect();
    while let Some(Reverse((ways, node))) = queue.pop() {
        if ways > most_ways || stop.is_requested() {
            break;
        }
        if !is_end[node as usize] && !is_gone[node as usize] && ways == shrinking.ways(node) {
            is_gone[node as usize] = true;
            let neighbours = shrinking.bypass(node);
            queue.extend(neighbours.into_iter().map(|node| Reverse((shrinking.ways(node), node))));
        }
    }

    let kept: Vec<usize> = (0..nodes).filter(|&node| !is_gone[node]).collect();
    let mut numbers = vec![0; nodes];
    kept.iter().zip(0..).for_each(|(&node, number)| numbers[node] = number);
    let mut core = Network::new(kept.len());
    for node in kept {
        for arc in &shrinking.network.arcs[node] {
            core.add(numbers[node], numbers[arc.head as usize], arc.time);
        }
    }
    (core, ends.iter().map(|&end| numbers[end as usize]).collect())
}

/// A network without loops or parallel arcs, that also knows the arcs into each node.
struct Shrinking {
    network: Network,
    tails: Vec<Vec<Node>>,
    search: Search,
}

impl Shrinking {
    fn new(network: &Network) -> Self {
        let mut network = network.clone();
        let mut tails = vec![Vec::new(); network.arcs.len()];
        for (arcs, tail) in network.arcs.iter_mut().zip(0..) {
            arcs.retain(|arc| arc.head != tail);
            arcs.sort_by(|a, b| a.head.cmp(&b.head).then(a.time.total_cmp(&b.time)));
            arcs.dedup_by_key(|arc| arc.head);
            arcs.iter().for_each(|arc| tails[arc.head as usize].push(tail));
        }
        Self { search: Search::new(tails.len()), network, tails }
    }

    fn ways(&self, node: Node) -> usize {
        self.tails[node as usize].len() * self.network.arcs[node as usize].len()
    }

    /// Replaces `node` by the shortcuts that are needed, and returns its neighbours.
    fn bypass(&mut self, node: Node) -> Vec<Node> {
        let exits = std::mem::take(&mut self.network.arcs[node as usize]);
        let mut neighbours = std::mem::take(&mut self.tails[node as usize]);
        exits.iter().for_each(|exit| self.tails[exit.head as usize].retain(|&tail| tail != node));
        for &tail in &neighbours {
            let arcs = &mut self.network.arcs[tail as usize];
            let index = arcs.iter().position(|arc| arc.head == node).expect("tails mirror arcs");
            let entry = arcs.swap_remove(index).time;
            let onward = exits.iter().filter(|exit| exit.head != tail);
            let longest = entry + onward.clone().map(|exit| exit.time).fold(0.0, f64::max);
            let mut settled = 0;
            self.search.run(&self.network, tail, |_, time| {
                settled += 1;
                time >= longest || settled > NODES_PER_LOOK
            });
            for exit in onward {
                if entry + exit.time < self.search.time(exit.head) {
                    self.shorten(tail, exit.head, entry + exit.time);
                }
            }
        }
        neighbours.extend(exits.iter().map(|exit| exit.head));
        neighbours.sort_unstable();
        neighbours.dedup();
        neighbours
    }

    fn shorten(&mut self, tail: Node, head: Node, time: f64) {
        if let Some(arc) = self.network.arcs[tail as usize].iter_mut().find(|arc| arc.head == head)
        {
            arc.time = arc.time.min(time);
        } else {
            self.network.add(tail, head, time);
            self.tails[head as usize].push(tail);
        }
    }
}
