//! What a set of depots must do to make a mission possible.

use crate::Place;
use crate::instance::{End, Instance};
use crate::stop::Stop;

/// A task, or a start off a depot: a place that must have a depot in reach.
#[derive(Clone, Copy)]
pub struct Need {
    pub place: Place,
    /// The energy of its trip, travel aside.
    overhead: f64,
}

/// An instance whose depots are still to be chosen. A site is a place where one stands or may.
pub struct Mission<'a> {
    pub(super) instance: &'a Instance,
    pub(super) existing: Vec<Place>,
    pub(super) candidates: Vec<Place>,
    /// The depots where robots must start or end.
    pub(super) anchors: Vec<Place>,
    pub(super) needs: Vec<Need>,
}

/// Sites with hops from any to any other, and the needs and anchors that they leave out.
pub struct Island {
    pub sites: Vec<Place>,
    pub missed: Vec<Place>,
}

impl<'a> Mission<'a> {
    /// A candidate is a task, on whose spot a depot may be built, or a depot that is not yet built.
    pub fn new(instance: &'a Instance, candidates: &[Place]) -> Self {
        let mut candidates = candidates.to_vec();
        candidates.sort_unstable();
        candidates.dedup();
        let need = |place, spent| Need { place, overhead: instance.launch + spent };
        let mut needs: Vec<Need> =
            instance.tasks().map(|task| need(task, instance.drain(task))).collect();
        let mut anchors = Vec::new();
        for robot in &instance.robots {
            match robot.start {
                Some(start) if instance.is_depot(start) => anchors.push(start),
                Some(start) => needs.push(need(start, instance.deficit(robot))),
                None => {}
            }
            if let End::At(depot) = robot.end {
                anchors.push(depot);
            }
        }
        anchors.sort_unstable();
        anchors.dedup();
        candidates.retain(|site| !anchors.contains(site));
        let existing = instance.depots().filter(|depot| candidates.binary_search(depot).is_err());
        Self { instance, existing: existing.collect(), candidates, anchors, needs }
    }

    /// The travel from `site` to `need`, and back. A start has only the way back: half each.
    pub(super) fn legs(&self, need: Need, site: Place) -> [f64; 2] {
        let travel = &self.instance.travel;
        if site == need.place {
            // One rounding rule keeps two places apart even on the same spot.
            return [travel.motion().map_or(0.0, |motion| motion.rounding.apply(0.0)); 2];
        }
        let back = travel.time(need.place, site);
        if self.instance.is_task(need.place) {
            [travel.time(site, need.place), back]
        } else {
            [back / 2.0; 2]
        }
    }

    pub(super) fn fits(&self, need: Need, [there, back]: [f64; 2]) -> bool {
        there + back + need.overhead <= self.instance.capacity()
    }

    /// Whether `site` serves `need` with no other site's help.
    pub(super) fn serves(&self, site: Place, need: Need) -> bool {
        self.fits(need, self.legs(need, site))
    }

    /// The most travel that a trip to `need` can afford.
    pub(super) fn allowance(&self, need: Need) -> f64 {
        self.instance.capacity() - need.overhead
    }

    pub(super) fn can_hop(&self, from: Place, to: Place) -> bool {
        self.instance.hop(from, to) <= self.instance.capacity()
    }

    /// Two of `sites`, perhaps the same, between which a trip serves `need`.
    fn trip_ends(&self, need: Need, sites: &[Place]) -> Option<[Place; 2]> {
        let (mut ends, mut shortest) = ([0; 2], [f64::INFINITY; 2]);
        for &site in sites {
            for (side, leg) in self.legs(need, site).into_iter().enumerate() {
                if leg < shortest[side] {
                    (ends[side], shortest[side]) = (site, leg);
                }
            }
            if self.fits(need, shortest) {
                return Some(ends);
            }
        }
        None
    }

    /// The sites that hops from `root` reach, each with the position of the one before it.
    fn explore(
        root: Place,
        sites: &[Place],
        linked: impl Fn(Place, Place) -> bool,
        stop: &Stop,
    ) -> (Vec<Place>, Vec<usize>) {
        let mut waiting: Vec<Place> = sites.iter().copied().filter(|&site| site != root).collect();
        let (mut reached, mut before, mut next) = (vec![root], vec![0], 0);
        while next < reached.len() && !stop.is_requested() {
            let from = reached[next];
            reached.extend(waiting.extract_if(.., |&mut to| linked(from, to)));
            before.resize(reached.len(), next);
            next += 1;
        }
        (reached, before)
    }

    pub(super) fn reached_from(&self, root: Place, sites: &[Place], stop: &Stop) -> Vec<Place> {
        Self::explore(root, sites, |from, to| self.can_hop(from, to), stop).0
    }

    /// The island of the existing depots and `new` that leaves out least.
    pub(super) fn best_island(&self, new: &[Place], stop: &Stop) -> Island {
        let mut waiting = [&self.existing, new].concat();
        let mut best: Option<Island> = None;
        while let Some(&root) = self.anchors.first().or(waiting.first()) {
            let onward = self.reached_from(root, &waiting, stop);
            let mut sites = Self::explore(root, &onward, |to, from| self.can_hop(from, to), stop).0;
            sites.sort_unstable();
            let is_outside = |site: &Place| sites.binary_search(site).is_err();
            waiting.retain(is_outside);
            let needs = self.needs.iter();
            let missed: Vec<Place> = needs
                .filter(|&&need| stop.is_requested() || self.trip_ends(need, &sites).is_none())
                .map(|need| need.place)
                .chain(self.anchors.iter().copied().filter(is_outside))
                .collect();
            let is_last = missed.is_empty() || !self.anchors.is_empty() || stop.is_requested();
            if best.as_ref().is_none_or(|best| missed.len() < best.missed.len()) {
                best = Some(Island { sites, missed });
            }
            if is_last {
                break;
            }
        }
        let missed = || self.needs.iter().map(|need| need.place).collect();
        best.unwrap_or_else(|| Island { sites: Vec::new(), missed: missed() })
    }

    pub(super) fn is_possible_with(&self, new: &[Place], stop: &Stop) -> bool {
        self.best_island(new, stop).missed.is_empty()
    }

    /// Candidates that do the work of a whole `island`, which leaves out nothing.
    pub(super) fn backbone(&self, island: &[Place], stop: &Stop) -> Vec<Place> {
        let mut kept = self.anchors.clone();
        for &need in self.needs.iter().take_while(|_| !stop.is_requested()) {
            if self.trip_ends(need, &kept).is_none() {
                kept.extend(self.trip_ends(need, island).into_iter().flatten());
            }
        }
        let Some(&root) = kept.first() else { return kept };
        kept.sort_unstable();
        let mut backbone = Vec::new();
        for (reached, before) in [
            Self::explore(root, island, |from, to| self.can_hop(from, to), stop),
            Self::explore(root, island, |to, from| self.can_hop(from, to), stop),
        ] {
            let mut is_on_a_path = vec![false; reached.len()];
            for at in (0..reached.len()).rev() {
                if is_on_a_path[at] || kept.binary_search(&reached[at]).is_ok() {
                    is_on_a_path[before[at]] = true;
                    backbone.push(reached[at]);
                }
            }
        }
        backbone.sort_unstable();
        backbone.dedup();
        backbone.retain(|site| self.existing.binary_search(site).is_err());
        backbone
    }
}
