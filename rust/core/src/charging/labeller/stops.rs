//! The stops between one task and the next, with the chains of hops that link them.

use std::rc::Rc;

use smallvec::SmallVec;

use super::Labeller;
use super::label::Label;
use super::sweep::Sweep;
use crate::Place;
use crate::model::job::{Charge, Effort, Stint};

type Depots = SmallVec<[Place; 16]>;

impl<'a, C: Charge> Sweep<'a, C> {
    /// Finds the stops on the way to the task `next`, and if the route `may_end`, to its end.
    pub fn stop_before(&mut self, next: Option<Place>, may_end: bool) {
        let Labeller { job, docks, .. } = self.labeller;
        let end = self.end.filter(|_| may_end);
        let entries = next.into_iter().flat_map(|task| job.ways(task)).map(|way| job.entry(way));
        let ahead: Depots = entries.collect();
        let mut fronts = std::mem::take(&mut self.gap.under_way);
        for front in fronts.iter_mut().filter(|it| it.labels.iter().any(|label| label.is_fresh)) {
            for depot in self.candidates(ahead.iter().copied().chain(end).chain([front.place])) {
                let leg = self.dominance.kind.leg(front.place, depot);
                for label in front.labels.iter().filter(|label| label.is_fresh) {
                    self.land(label, leg, depot);
                }
            }
            front.labels.iter_mut().for_each(|label| label.is_fresh = false);
        }
        self.gap.under_way = fronts;
        if self.labeller.tries_every_depot() {
            return self.spread();
        }
        if let Some(&refill) = ahead.first().and_then(|&place| docks.refills.of(place).first()) {
            // Where a refill gives no charge, the nearest charger may be needed before and after.
            let charger = docks.chargers.of(refill).first().filter(|&&charger| charger != refill);
            for &goal in charger.into_iter().chain([&refill]).chain(charger) {
                self.relay(goal);
            }
        }
        for place in ahead {
            docks.chargers.of(place).iter().any(|&goal| self.relay(goal));
        }
        end.map(|end| self.relay(end));
    }

    fn candidates(&self, places: impl Iterator<Item = Place>) -> Depots {
        let Labeller { job, docks, .. } = self.labeller;
        if self.labeller.tries_every_depot() {
            return job.depots().collect();
        }
        let mut depots = Depots::new();
        for &depot in places.flat_map(|at| [docks.chargers.of(at), docks.refills.of(at)]).flatten()
        {
            if !depots.contains(&depot) {
                depots.push(depot);
            }
        }
        depots
    }

    /// Tries each stop at `depot`. Those that nothing covers are the last of its labels.
    #[inline(always)]
    fn land(&mut self, label: &Label<'a, C>, leg: Effort, depot: Place) -> bool {
        let docks = &self.labeller.docks;
        if let Some(outlook) = &self.outlook
            && !self.has_hope(label, leg + outlook.after_stop(self.served, docks.index(depot)))
        {
            return false;
        }
        let Some(landed) = Self::landed(label, leg, depot) else { return false };
        let mut is_new = false;
        for &stop in docks.stops(depot).iter().rev() {
            let mut left = landed.clone();
            left.stop(stop);
            if let Some(merit) = self.merit(label, left.standing())
                && !self.dominance.is_covered(&self.gap.docked[docks.index(depot)], &merit)
            {
                let (left, trail) = (Rc::new(left), label.trail.then(stop));
                let front = self.gap.dock(docks.index(depot), depot);
                self.dominance.thin(front, self.labeller.room / 2);
                self.dominance
                    .add(front, Label { left, body: Stint::EMPTY, merit, trail, is_fresh: true });
                is_new = true;
            }
        }
        is_new
    }

    /// Tries every hop from every label, the best first.
    fn spread(&mut self) {
        let Labeller { job, docks, stop, room, .. } = self.labeller;
        // Thinning may let a label come back, so that only an exact search is sure to end.
        for round in 1..room.saturating_mul(job.depots().len()) {
            let mut best = None;
            for &depot in &self.gap.reached {
                let labels = self.gap.docked[docks.index(depot)].iter().enumerate();
                for (at, label) in labels.filter(|label| label.1.is_fresh) {
                    let key = self.dominance.key(&label.merit, 0.0);
                    best = best.filter(|&(known, _, _)| known <= key).or(Some((key, depot, at)));
                }
            }
            let Some((_, from, at)) = best.filter(|_| round % 64 > 0 || !stop.is_due()) else {
                return;
            };
            let label = &mut self.gap.docked[docks.index(from)][at];
            label.is_fresh = false;
            let label = label.clone();
            for to in job.depots().filter(|&to| to != from) {
                self.land(&label, self.dominance.kind.leg(from, to), to);
            }
        }
    }

    /// Takes labels to `goal` by chains of hops, unless one as light is there. Says if any is.
    fn relay(&mut self, goal: Place) -> bool {
        let Labeller { job, docks, .. } = self.labeller;
        let load = |label: &Label<C>| label.merit.standing.load;
        let there =
            self.gap.docked[docks.index(goal)].iter().map(load).fold(f64::INFINITY, f64::min);
        let docked =
            self.gap.reached.iter().flat_map(|&depot| &self.gap.docked[docks.index(depot)]);
        let lighter: Vec<_> = docked.filter(|label| load(label) < there).cloned().collect();
        for mut label in lighter {
            let mut hops = job.depots();
            while let from = label.left.place
                && from != goal
                && hops.next().is_some()
                && let Some(to) = match docks.recharges(from) {
                    true => docks.next(job.fleet[self.robot].kind, from, goal),
                    false => Some(goal),
                }
                && self.land(&label, self.dominance.kind.leg(from, to), to)
                && let Some(landed) = self.gap.docked[docks.index(to)].last()
            {
                label = landed.clone();
            }
        }
        !self.gap.docked[docks.index(goal)].is_empty()
    }
}
