//! One pass along a task order: a shortest path over (tasks served, depot).

use super::Route;
use super::inserter::{Candidates, Inserter};
use super::label::{Label, keep_best};
use super::stays::{Direction, Stays};
use crate::Place;
use crate::model::{Energy, Robot, Score};

/// A label must recharge once the tasks ahead would overdraw it by this much: more than rounding.
const SURELY_FLAT: f64 = 1.001;

pub struct Sweep<'a> {
    inserter: &'a Inserter<'a>,
    order: &'a [Place],
    stays: Stays<'a>,
    /// The trips that have just served a task, by rising energy spent.
    under_way: Vec<Label>,
    /// The robot at its possible starts, until the first task is served.
    unstarted: Vec<Label>,
}

impl<'a> Sweep<'a> {
    pub fn new(
        inserter: &'a Inserter,
        robot: &Robot,
        starts: &[Place],
        order: &'a [Place],
    ) -> Self {
        let spent = inserter.instance.initial_deficit(robot);
        let unstarted = (0..starts.len() as u32)
            .map(|stay| Label { spent, stay, ..Label::default() })
            .collect();
        Self {
            inserter,
            order,
            stays: Stays::new(inserter, starts),
            under_way: Vec::new(),
            unstarted,
        }
    }

    /// The scores at the latest task, beginning with that of the fullest battery.
    pub fn scores(&self) -> Vec<Score> {
        self.under_way.iter().map(|label| label.score).collect()
    }

    fn last_task(&self) -> Option<Place> {
        self.order[..self.stays.served].last().copied()
    }

    /// Goes on until `count` tasks are served. None if that cannot be done, or the stop is due.
    pub fn serve(&mut self, count: usize) -> Option<()> {
        let Inserter { instance, stop, least_rate, .. } = self.inserter;
        let (order, is_rated) = (self.order, *least_rate > 0.0);
        let energy = |at: usize| {
            let step =
                instance.leg(order[at.saturating_sub(1)], order[at]) + instance.serving(order[at]);
            step.energy.min(instance.usable())
        };
        let rest = self.stays.served..count;
        let mut ahead = if is_rated { rest.clone().map(energy).sum() } else { Energy::ZERO };
        for at in rest {
            if is_rated {
                ahead -= energy(at);
            }
            let first_new_stay = self.stays.all.len();
            self.recharge_before(order[at]);
            self.advance_to(order[at], ahead);
            if self.under_way.iter().all(|label| (label.stay as usize) < first_new_stay) {
                self.stays.all.truncate(first_new_stay);
            }
            if self.under_way.is_empty() || (at % 64 == 63 && stop.is_due()) {
                return None;
            }
        }
        Some(())
    }

    /// Takes every label through `task`, after which the tasks `ahead` need so much energy.
    fn advance_to(&mut self, task: Place, ahead: Energy) {
        let Inserter { instance, dominance, least_rate, .. } = self.inserter;
        let serving = instance.serving(task);
        let served = |label: Label, leg| label.after(serving, instance)?.after(leg, instance);
        if let Some(last) = self.last_task() {
            let leg = instance.leg(last, task);
            self.under_way
                .retain_mut(|label| served(*label, leg).map(|next| *label = next).is_some());
        }
        let flat = instance.usable() * SURELY_FLAT;
        let rate = |label: &Label| if label.spent + ahead > flat { *least_rate } else { 0.0 };
        for label in self.unstarted.iter().chain(self.stays.recharged()) {
            if let Some(label) = served(*label, instance.hopping(self.stays.place(label), task)) {
                dominance.admit(&mut self.under_way, label, rate);
            }
        }
        self.unstarted.clear();
        self.stays.pass_task();
    }

    /// Finds the ways to be recharged before `next`: a task, or the depot on which the route ends.
    fn recharge_before(&mut self, next: Place) {
        let inserter @ Inserter { instance, candidates, .. } = self.inserter;
        let is_task = instance.is_task(next);
        match (candidates, self.last_task()) {
            (Candidates::Nearest(nearby), last) => {
                let mut starts: Vec<Place> =
                    self.unstarted.iter().map(|label| self.stays.place(label)).collect();
                if !starts.iter().all(|&start| instance.is_depot(start)) {
                    starts = instance.depots().collect();
                }
                let behind = last.map_or(&starts[..], |task| nearby.of(task));
                let ahead = if is_task { nearby.of(next) } else { &[next] };
                for &depot in
                    behind.iter().chain(ahead.iter().filter(|depot| !behind.contains(depot)))
                {
                    self.recharge_at(depot);
                }
                if self.stays.at(ahead[0]).is_empty() {
                    self.stays.spread(Direction::Onward, Some(ahead[0]));
                }
            }
            (Candidates::Shortlisted(lists), Some(last)) if is_task => {
                self.recharge_among(&lists[last as usize])
            }
            (_, last) => self.recharge_among(&inserter.shortlist(last, next)),
        }
    }

    fn recharge_among(&mut self, shortlist: &[Place]) {
        shortlist.iter().for_each(|&depot| self.recharge_at(depot));
        if shortlist.len() > 1 {
            self.stays.spread(Direction::Onward, Some(shortlist[0]));
        }
    }

    fn recharge_at(&mut self, depot: Place) {
        let Inserter { instance, .. } = self.inserter;
        for label in landings(self.inserter, &self.under_way, self.last_task(), depot) {
            self.stays.offer(depot, label.recharged(instance.charger(depot)));
        }
        for label in &self.unstarted {
            if let Some(label) = label.after_hop(self.stays.place(label), depot, instance) {
                self.stays.offer(depot, label.recharged(instance.charger(depot)));
            }
        }
    }

    /// Finds the recharges after the last task that lead to `ends`.
    pub fn head_for(&mut self, ends: &[Place]) {
        let inserter @ Inserter { instance, hurry, .. } = self.inserter;
        if ends.len() == 1 || (!inserter.is_exact() && hurry.is_some()) {
            ends.iter()
                .filter(|&&end| instance.is_depot(end))
                .for_each(|&end| self.recharge_before(end));
        } else {
            instance.depots().for_each(|depot| self.recharge_at(depot));
            self.stays.spread(Direction::Onward, None);
        }
    }

    /// The best ways to land on `end`, once the sweep has headed for it.
    pub fn finishes(&self, end: Place) -> Vec<Label> {
        let Inserter { instance, dominance, .. } = self.inserter;
        let hop = |label: &Label| label.after_hop(self.stays.place(label), end, instance);
        let elsewhere = self.stays.recharged().filter(|label| self.stays.place(label) != end);
        let hops = self.unstarted.iter().chain(elsewhere).filter_map(hop);
        let mut best = Vec::new();
        for label in self.landings(end).chain(hops) {
            keep_best(&mut best, label, |a, b| dominance.covers(a.score, b.score));
        }
        best
    }

    pub fn landings(&self, depot: Place) -> impl Iterator<Item = Label> {
        landings(self.inserter, &self.under_way, self.last_task(), depot)
    }

    pub fn route(&self, finish: &Label, end: Place) -> Route {
        Route { walk: self.stays.walk(finish, self.order, end), score: finish.score }
    }
}

/// The labels of `front` that may be best once they have flown from `task` to `depot`.
fn landings(
    inserter: &Inserter,
    front: &[Label],
    task: Option<Place>,
    depot: Place,
) -> impl Iterator<Item = Label> {
    let Inserter { instance, dominance, .. } = inserter;
    let leg = task.map(|task| instance.leg(task, depot)).unwrap_or_default();
    let in_reach = front.partition_point(|label| instance.fits(label.spent + leg.energy));
    // The more a label has spent the better it scores, unless its energy or its fees still count.
    let is_last_best = !dominance.keeps_trade_offs
        && instance.is_depot(depot)
        && instance.charger(depot).rate == 0.0;
    let first = if is_last_best { in_reach.saturating_sub(1) } else { 0 };
    front[first..in_reach].iter().rev().filter_map(move |label| label.after(leg, instance))
}
