//! Parts of trips, and which of them are worth extending.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use ordered_float::OrderedFloat;

use super::memory::Recall;

pub const NO_LABEL: u32 = u32::MAX;

/// A part of a trip: from its first stop to `node`, or from `node` to its last stop.
#[derive(Clone, Copy)]
pub struct Label {
    pub price: f64,
    pub energy: f64,
    /// What more energy costs: the last stop's rate, or zero while that is unknown.
    pub rate: f64,
    pub recall: Recall,
    pub parent: u32,
    pub node: u16,
    pub tasks: u16,
}

/// The labels of one direction.
pub struct Side {
    pub is_forward: bool,
    /// For each node, the tasks next to it, with the price and the energy of the arc.
    pub arcs: Vec<Vec<(usize, f64, f64)>>,
    pub labels: Vec<Label>,
    pub waiting: BinaryHeap<Reverse<(OrderedFloat<f64>, u32)>>,
    /// For each node, the labels that were extended, cheapest first, with their numbers.
    pub settled: Vec<Vec<(Label, u32)>>,
}

impl Side {
    /// Every label with less energy than this is settled or dominated.
    pub fn front(&self) -> f64 {
        self.waiting.peek().map_or(f64::INFINITY, |next| next.0.0.0)
    }

    /// Labels settle in order of energy, so that needs no comparing.
    pub fn is_dominated(&self, label: &Label, width: Option<usize>) -> bool {
        let cheaper = self.settled[label.node as usize].iter().map(|(rival, _)| rival);
        let mut cheaper = cheaper.take_while(|rival| rival.price <= label.price).enumerate();
        cheaper.any(|(rank, rival)| {
            (rival.recall & !label.recall == 0 && rival.rate <= label.rate)
                || Some(rank + 1) == width
        })
    }

    /// Whether this side may hold the rest of a trip under `limit` for the other side's `label`.
    pub fn may_complete(&self, label: &Label, capacity: f64, limit: f64) -> bool {
        let room = capacity - label.energy;
        let rests = self.settled[label.node as usize].iter().map(|(rest, _)| rest);
        let mut rests = rests.take_while(|rest| label.price + rest.price < limit);
        room >= self.front()
            || rests.any(|rest| rest.energy <= room && rest.recall & label.recall == 1)
    }

    /// The nodes from a label's own to its stop.
    pub fn path(&self, number: u32) -> impl Iterator<Item = u32> {
        let parent = |&at: &u32| Some(self.labels[at as usize].parent).filter(|&at| at != NO_LABEL);
        std::iter::successors(Some(number), parent).map(|at| self.labels[at as usize].node.into())
    }
}
