//! The depots, and the hops between them that a full battery allows.

use std::collections::{BTreeSet, VecDeque};
use std::sync::OnceLock;

use super::instance::Instance;
use crate::Place;
use crate::travel::nearby::Nearby;

pub struct DepotGraph<'a> {
    instance: &'a Instance,
    /// Filled on first use: with a large battery, all of them would be quadratic in the depots.
    hops: Vec<[OnceLock<Vec<Place>>; 2]>,
    nearby: Nearby<'a>,
}

/// The fewest hops from a set of depots to every other.
pub struct HopTree {
    first_depot: Place,
    /// For each depot reached, the number of hops and the depot before it.
    reached: Vec<Option<(u32, Place)>>,
}

impl HopTree {
    pub fn hops_to(&self, depot: Place) -> Option<u32> {
        self.reached[(depot - self.first_depot) as usize].map(|(hops, _)| hops)
    }

    /// The depots from a source to `depot`, both included.
    pub fn path_to(&self, depot: Place) -> Option<Vec<Place>> {
        let mut path = vec![depot];
        while let (1.., before) = self.reached[(path[path.len() - 1] - self.first_depot) as usize]?
        {
            path.push(before);
        }
        path.reverse();
        Some(path)
    }
}

impl<'a> DepotGraph<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        let hops = instance.depots().map(|_| Default::default()).collect();
        Self { instance, hops, nearby: Nearby::new(&instance.travel, instance.depots()) }
    }

    /// The other depots that one hop from `depot` reaches.
    pub fn hops_from(&self, depot: Place) -> &[Place] {
        let [outward, _] = &self.hops[self.instance.depot_index(depot)];
        outward.get_or_init(|| self.neighbours(depot, |to| self.instance.can_hop(depot, to)))
    }

    /// The other depots from which one hop reaches `depot`.
    pub fn hops_to(&self, depot: Place) -> &[Place] {
        if self.instance.travel.is_symmetric() {
            return self.hops_from(depot);
        }
        let [_, inward] = &self.hops[self.instance.depot_index(depot)];
        inward.get_or_init(|| self.neighbours(depot, |from| self.instance.can_hop(from, depot)))
    }

    /// No hop has a longer leg. A relaxed problem's launch may be negative.
    fn longest_leg(&self) -> f64 {
        self.instance.usable().max(self.instance.room()).range()
    }

    fn neighbours(&self, depot: Place, is_linked: impl Fn(Place) -> bool) -> Vec<Place> {
        let mut near = self.nearby.within(&[depot], self.longest_leg());
        near.retain(|&other| other != depot && is_linked(other));
        near.sort_unstable();
        near.shrink_to_fit();
        near
    }

    pub fn fewest_hops_from(&self, sources: &[Place]) -> HopTree {
        self.breadth_first(sources, |from, to| self.instance.can_hop(from, to))
    }

    /// The same search against the direction of travel, so its paths read backwards.
    pub fn fewest_hops_to(&self, targets: &[Place]) -> HopTree {
        self.breadth_first(targets, |to, from| self.instance.can_hop(from, to))
    }

    fn breadth_first(&self, sources: &[Place], linked: impl Fn(Place, Place) -> bool) -> HopTree {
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
        HopTree { first_depot: instance.depots().start, reached }
    }

    /// The strongly connected components: within each, hops lead from any depot to any other.
    ///
    /// Each lists its depots in rising order. A one-way hop always leads to a later island.
    pub fn islands(&self) -> Vec<Vec<Place>> {
        // Kosaraju's algorithm, on hops that are never stored.
        let order: Vec<Place> = if self.instance.travel.is_symmetric() {
            self.instance.depots().rev().collect()
        } else {
            self.finishing_order()
        };
        let mut islands = Vec::new();
        let mut waiting = Nearby::new(&self.instance.travel, self.instance.depots());
        for first in order.into_iter().rev() {
            if !waiting.remove(first) {
                continue;
            }
            let (mut island, mut searched) = (vec![first], 0);
            while let Some(&to) = island.get(searched) {
                let before =
                    || waiting.take(to, self.longest_leg(), |from| self.instance.can_hop(from, to));
                island.extend(std::iter::from_fn(before));
                searched += 1;
            }
            island.sort_unstable();
            islands.push(island);
        }
        islands
    }

    /// The depots in the order in which a depth-first search is done with them.
    fn finishing_order(&self) -> Vec<Place> {
        let depots = self.instance.depots();
        let mut unseen: BTreeSet<Place> = depots.clone().collect();
        let mut order = Vec::new();
        while let Some(root) = unseen.pop_first() {
            let mut path = vec![(root, depots.start)];
            while let Some((from, resume)) = path.pop() {
                match unseen.range(resume..).find(|&&to| self.instance.can_hop(from, to)) {
                    Some(&to) => {
                        unseen.remove(&to);
                        path.extend([(from, to), (to, depots.start)]);
                    }
                    None => order.push(from),
                }
            }
        }
        order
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
