//! What a set of depots must do to make a mission possible.

use crate::model::{End, Energy, Instance, Segment, Time};
use crate::travel::nearby::Nearby;
use crate::{Place, distinct};

/// A task, or a start off a depot: a place that must have a depot in reach.
#[derive(Clone, Copy)]
pub struct Need {
    pub place: Place,
    /// The energy of its trip, travel aside.
    overhead: Energy,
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
        let need = |place, spent| Need { place, overhead: instance.launching().energy + spent };
        let mut needs: Vec<Need> =
            instance.tasks().map(|task| need(task, instance.serving(task).energy)).collect();
        let mut anchors = Vec::new();
        for robot in &instance.robots {
            match robot.start {
                Some(start) if instance.is_depot(start) => anchors.push(start),
                Some(start) => needs.push(need(start, instance.initial_deficit(robot))),
                None => {}
            }
            if let End::At(depot) = robot.end {
                anchors.push(depot);
            }
        }
        let (anchors, mut candidates) = (distinct(anchors), distinct(candidates.to_vec()));
        candidates.retain(|site| !anchors.contains(site));
        let existing = instance.depots().filter(|depot| candidates.binary_search(depot).is_err());
        Self { instance, existing: existing.collect(), candidates, anchors, needs }
    }

    /// The legs from `site` to `need`, and back. A start has only the way back: half each.
    pub(super) fn legs(&self, need: Need, site: Place) -> [Energy; 2] {
        let instance = self.instance;
        if site == need.place {
            // One rounding rule keeps two places apart even on the same spot.
            let time = instance.travel.motion().map_or(0.0, |motion| motion.rounding.apply(0.0));
            return [Segment::travel(time).energy; 2];
        }
        let back = instance.leg(need.place, site).energy;
        if instance.is_task(need.place) {
            [instance.leg(site, need.place).energy, back]
        } else {
            [back * 0.5; 2]
        }
    }

    pub(super) fn fits(&self, need: Need, [there, back]: [Energy; 2]) -> bool {
        self.instance.fits(there + back + need.overhead)
    }

    /// Whether `site` serves `need` with no other site's help.
    pub(super) fn serves(&self, site: Place, need: Need) -> bool {
        self.fits(need, self.legs(need, site))
    }

    /// The most travel that a trip to `need` can afford.
    pub(super) fn allowance(&self, need: Need) -> Time {
        (self.instance.usable() - need.overhead).range()
    }

    /// The most travel that a hop, or any trip, can afford.
    pub(super) fn hop_range(&self) -> Time {
        self.instance.room().range()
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
        let (mut ends, mut shortest) = ([0; 2], [Energy::INFINITY; 2]);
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
