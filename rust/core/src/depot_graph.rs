//! The depots, and the hops between them that a full battery allows.

use std::collections::VecDeque;
use std::sync::OnceLock;

use crate::Place;
use crate::instance::Instance;

pub struct DepotGraph<'a> {
    instance: &'a Instance,
    /// Filled on first use: with a large battery, all of them would be quadratic in the depots.
    hops: Vec<OnceLock<Vec<Place>>>,
}

/// The fewest hops from a set of depots to every other.
pub struct HopTree<'a> {
    instance: &'a Instance,
    /// For each depot reached, the number of hops and the depot before it.
    reached: Vec<Option<(u32, Place)>>,
}

impl HopTree<'_> {
    pub fn hops_to(&self, depot: Place) -> Option<u32> {
        self.reached[self.instance.depot_index(depot)].map(|(hops, _)| hops)
    }

    /// The depots from a source to `depot`, both included.
    pub fn path_to(&self, depot: Place) -> Option<Vec<Place>> {
        let mut path = vec![depot];
        while let (1.., before) = self.reached[self.instance.depot_index(path[path.len() - 1])]? {
            path.push(before);
        }
        path.reverse();
        Some(path)
    }
}

impl<'a> DepotGraph<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        Self { instance, hops: instance.depots().map(|_| OnceLock::new()).collect() }
    }

    pub fn can_hop(&self, from: Place, to: Place) -> bool {
        self.instance.hop(from, to) <= self.instance.capacity()
    }

    /// The other depots that one hop from `depot` reaches.
    pub fn hops_from(&self, depot: Place) -> &[Place] {
        self.hops[self.instance.depot_index(depot)].get_or_init(|| {
            self.instance.depots().filter(|&to| to != depot && self.can_hop(depot, to)).collect()
        })
    }

    pub fn fewest_hops_from(&self, sources: &[Place]) -> HopTree<'a> {
        self.breadth_first(sources, |from, to| self.can_hop(from, to))
    }

    /// The same search against the direction of travel, so its paths read backwards.
    pub fn fewest_hops_to(&self, targets: &[Place]) -> HopTree<'a> {
        self.breadth_first(targets, |to, from| self.can_hop(from, to))
    }

    fn breadth_first(
        &self,
        sources: &[Place],
        linked: impl Fn(Place, Place) -> bool,
    ) -> HopTree<'a> {
        let instance = self.instance;
        let mut reached = vec![None; instance.chargers.len()];
        for &source in sources {
            reached[instance.depot_index(source)] = Some((0, source));
        }
        let mut waiting: Vec<Place> = instance.depots().collect();
        waiting.retain(|&depot| reached[instance.depot_index(depot)].is_none());
        let mut queue: VecDeque<_> = sources.iter().map(|&source| (0, source)).collect();
        while let Some((hops, from)) = queue.pop_front() {
            for to in waiting.extract_if(.., |&mut to| linked(from, to)) {
                reached[instance.depot_index(to)] = Some((hops + 1, from));
                queue.push_back((hops + 1, to));
            }
        }
        HopTree { instance, reached }
    }

    /// The strongly connected components: within each, hops lead from any depot to any other.
    pub fn islands(&self) -> Vec<Vec<Place>> {
        let mut waiting: Vec<Place> = self.instance.depots().collect();
        let mut islands = Vec::new();
        while let Some(&first) = waiting.first() {
            let (out, back) = (self.fewest_hops_from(&[first]), self.fewest_hops_to(&[first]));
            let is_linked =
                |&mut depot: &mut Place| out.hops_to(depot).and(back.hops_to(depot)).is_some();
            islands.push(waiting.extract_if(.., is_linked).collect());
        }
        islands
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::travel::{Metric, Motion, Rounding, Travel};

    #[test]
    fn a_chain_and_an_outpost() {
        let points = [0.0, 10.0, 20.0, 31.0].map(|x| [x, 0.0, 0.0]).to_vec();
        let travel = Travel::from_points(points, Motion::new(Metric::Euclidean, Rounding::None));
        let instance = Instance::plain(travel, 0, 10.0);
        let graph = DepotGraph::new(&instance);
        assert_eq!(graph.islands(), [vec![0, 1, 2], vec![3]]);
        let tree = graph.fewest_hops_from(&[0]);
        assert_eq!((tree.hops_to(2), tree.path_to(2)), (Some(2), Some(vec![0, 1, 2])));
        assert_eq!(tree.path_to(3), None);
    }
}
