//! Places on the nodes of a graph.

use rayon::prelude::*;

use super::contraction::contract;
use super::network::Network;
use super::{Ground, Node};
use crate::Place;
use crate::stop::Stop;
use crate::travel::Travel;
use crate::travel::neighbours::PlaceIndex;

pub struct Graph {
    network: Network,
    /// The node of each place.
    ends: Vec<Node>,
}

impl Graph {
    /// Each arc is its tail, its head and its time.
    pub fn new(
        nodes: usize,
        arcs: impl Iterator<Item = (Node, Node, f64)>,
        ends: Vec<Node>,
    ) -> Self {
        let mut network = Network::new(nodes);
        arcs.for_each(|(tail, head, time)| network.add(tail, head, time));
        Self { network, ends }
    }
}

impl Ground for Graph {
    fn places(&self) -> usize {
        self.ends.len()
    }

    fn times(&self, stop: &Stop) -> Vec<f64> {
        let (core, ends) = contract(&self.network, &self.ends, stop);
        core.times(&ends, stop)
    }

    fn path(&self, from: Place, to: Place) -> Vec<Node> {
        self.network.path(self.ends[from as usize], self.ends[to as usize])
    }
}

/// For each place of `travel` after the first `nodes`, of which there are some, the nearest of those.
pub fn nearest_nodes(travel: &Travel, nodes: Node) -> Vec<Node> {
    let index = PlaceIndex::new(travel, 0..nodes);
    let others = nodes..travel.places() as Place;
    others.into_par_iter().map(|place| index.nearest(place, 1)[0]).collect()
}
