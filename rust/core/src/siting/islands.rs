//! The sets of sites that hops link, and what each leaves out. The work follows the number of
//! sites and needs, not that of their pairs, wherever places have positions.

use super::mission::{Mission, Need};
use crate::stop::Stop;
use crate::travel::nearby::Nearby;
use crate::{Place, distinct};

#[derive(Clone, Copy)]
enum Direction {
    Forward,
    Backward,
}

impl Mission<'_> {
    /// In rising order, the island of the existing depots and `new` that leaves out nothing.
    pub(super) fn serving_island(&self, new: &[Place], stop: &Stop) -> Option<Vec<Place>> {
        let mut islands = self.islands(new, stop).into_iter();
        islands.find(|island| self.missed_by(island, stop).next().is_none())
    }

    pub(super) fn is_possible_with(&self, new: &[Place], stop: &Stop) -> bool {
        self.serving_island(new, stop).is_some()
    }

    /// The needs and anchors that the best island of the existing depots and `new` leaves out.
    pub(super) fn least_missed(&self, new: &[Place], stop: &Stop) -> Vec<Place> {
        let tasks = self.nearby(&Vec::from_iter(self.instance.tasks()));
        let starts = &self.needs[self.instance.tasks().len()..];
        let missed = |island: &Vec<Place>| {
            let (near, sites) = (tasks.within(island, self.hop_range()), self.nearby(island));
            let needs = near.iter().map(|&task| &self.needs[task as usize]).chain(starts);
            let needs = needs.take_while(|_| !stop.is_requested());
            self.needs.len() - needs.filter(|&&need| self.trip_ends(need, &sites).is_some()).count()
        };
        let islands = self.islands(new, stop).into_iter().take_while(|_| !stop.is_requested());
        self.missed_by(&islands.min_by_key(missed).unwrap_or_default(), stop).collect()
    }

    fn missed_by(&self, island: &[Place], stop: &Stop) -> impl Iterator<Item = Place> {
        let sites = self.nearby(island);
        let is_missed =
            move |need: &&Need| stop.is_requested() || self.trip_ends(**need, &sites).is_none();
        let anchors = self.anchors.iter().filter(|anchor| island.binary_search(anchor).is_err());
        self.needs.iter().filter(is_missed).map(|need| need.place).chain(anchors.copied())
    }

    /// Kosaraju's algorithm. Each island is in rising order. With anchors, only the first one's.
    fn islands(&self, new: &[Place], stop: &Stop) -> Vec<Vec<Place>> {
        let mut roots = [&self.existing, new].concat();
        let mut waiting = self.nearby(&roots);
        if !self.instance.travel.is_symmetric() {
            roots = self.finishing_order(&roots, stop);
            roots.reverse();
        }
        let mut islands = Vec::new();
        for root in roots.into_iter().take_while(|_| !stop.is_requested()) {
            let (mut island, _) = self.explore(root, &mut waiting, Direction::Backward, stop);
            if !island.is_empty() && self.anchors.first().is_none_or(|at| island.contains(at)) {
                island.sort_unstable();
                islands.push(island);
            }
        }
        islands
    }

    /// `sites` in the order in which a depth-first search is done with them.
    fn finishing_order(&self, sites: &[Place], stop: &Stop) -> Vec<Place> {
        let (mut waiting, mut path, mut order) = (self.nearby(sites), Vec::new(), Vec::new());
        for &root in sites.iter().take_while(|_| !stop.is_requested()) {
            path.extend(waiting.remove(root).then_some(root));
            while let Some(&from) = path.last().filter(|_| !stop.is_requested()) {
                match self.hop_on(from, &mut waiting, Direction::Forward) {
                    Some(to) => path.push(to),
                    None => order.extend(path.pop()),
                }
            }
        }
        order
    }

    /// Takes out of `waiting` a site that is a hop from `here`.
    fn hop_on(&self, here: Place, waiting: &mut Nearby, direction: Direction) -> Option<Place> {
        waiting.take(here, self.hop_range(), |there| match direction {
            Direction::Forward => self.instance.can_hop(here, there),
            Direction::Backward => self.instance.can_hop(there, here),
        })
    }

    /// Takes out of `waiting` the sites that hops reach from `root`, if that is still in it.
    /// Each comes with the position of the one before it.
    fn explore(
        &self,
        root: Place,
        waiting: &mut Nearby,
        direction: Direction,
        stop: &Stop,
    ) -> (Vec<Place>, Vec<usize>) {
        let mut reached = Vec::from_iter(waiting.remove(root).then_some(root));
        let (mut before, mut next) = (vec![0; reached.len()], 0);
        while next < reached.len() && !stop.is_requested() {
            match self.hop_on(reached[next], waiting, direction) {
                Some(site) => {
                    reached.push(site);
                    before.push(next);
                }
                None => next += 1,
            }
        }
        (reached, before)
    }

    /// The `sites` that hops reach from `root`, which is one of them.
    pub(super) fn reached_from(&self, root: Place, sites: &[Place], stop: &Stop) -> Vec<Place> {
        self.explore(root, &mut self.nearby(sites), Direction::Forward, stop).0
    }

    /// Candidates that do the work of a whole `island`, which leaves out nothing.
    pub(super) fn backbone(&self, island: &[Place], stop: &Stop) -> Vec<Place> {
        let (mut kept, sites) = (self.anchors.clone(), self.nearby(island));
        for &need in self.needs.iter().take_while(|_| !stop.is_requested()) {
            if kept.iter().copied().find_map(self.trip_finder(need)).is_none() {
                kept.extend(self.trip_ends(need, &sites).into_iter().flatten());
            }
        }
        let Some(&root) = kept.first() else { return kept };
        kept.sort_unstable();
        let mut backbone = Vec::new();
        for direction in [Direction::Forward, Direction::Backward] {
            let (reached, before) = self.explore(root, &mut self.nearby(island), direction, stop);
            let mut is_on_a_path = vec![false; reached.len()];
            for at in (0..reached.len()).rev() {
                if is_on_a_path[at] || kept.binary_search(&reached[at]).is_ok() {
                    is_on_a_path[before[at]] = true;
                    backbone.push(reached[at]);
                }
            }
        }
        backbone.retain(|site| self.existing.binary_search(site).is_err());
        distinct(backbone)
    }
}
