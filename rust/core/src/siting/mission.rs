//! What a set of depots must do to make a mission possible.

use crate::Place;
use crate::model::{End, Instance};
use crate::travel::nearby::Nearby;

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
    /// The tasks in their own order, then the starts.
    pub(super) needs: Vec<Need>,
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

    /// The most travel that a hop, or any trip, can afford.
    pub(super) fn hop_range(&self) -> f64 {
        self.instance.capacity() - self.instance.launch
    }

    pub(super) fn nearby(&self, places: &[Place]) -> Nearby<'a> {
        Nearby::new(&self.instance.travel, places.iter().copied())
    }

    /// Two of `sites`, perhaps the same, between which a trip serves `need`.
    pub(super) fn trip_ends(&self, need: Need, sites: &Nearby) -> Option<[Place; 2]> {
        sites.find_map(need.place, self.allowance(need), self.trip_finder(need))
    }

    /// Is shown one site after another, and answers once it has seen the ends of such a trip.
    pub(super) fn trip_finder(&self, need: Need) -> impl FnMut(Place) -> Option<[Place; 2]> {
        let (mut ends, mut shortest) = ([0; 2], [f64::INFINITY; 2]);
        move |site| {
            for (side, leg) in self.legs(need, site).into_iter().enumerate() {
                if leg < shortest[side] {
                    (ends[side], shortest[side]) = (site, leg);
                }
            }
            self.fits(need, shortest).then_some(ends)
        }
    }
}
