//! One robot's pass along an order. It may take over from the robots before it at any task.

use std::rc::Rc;

use super::label::{Dominance, Label, Merit};
use super::outlook::Outlook;
use super::trail::Trail;
use super::{Labeller, Terms};
use crate::Place;
use crate::model::job::{Account, Aim, Bill, Charge, Effort, Progress, Standing, Stint};
use crate::model::{End, Objective, Rank};

/// A bound must be off by this factor to count: by more than rounding.
const MARGIN: f64 = 1.0 + 1e-9;

/// Whole routes for the first so many robots.
#[derive(Clone, Default)]
pub struct Routes {
    pub account: Account,
    pub trail: Trail,
}

/// Labels that are to leave from one place of the ground.
#[derive(Clone)]
pub struct Front<'a, C> {
    pub place: Place,
    pub labels: Vec<Label<'a, C>>,
}

/// The labels between one task and the next.
#[derive(Clone)]
pub struct Gap<'a, C> {
    /// After a task, or at the start.
    pub under_way: Vec<Front<'a, C>>,
    /// After a stop, for each depot.
    pub docked: Vec<Vec<Label<'a, C>>>,
    /// The depots that have any.
    pub reached: Vec<Place>,
}

pub struct Sweep<'a, C> {
    pub labeller: &'a Labeller<'a>,
    pub robot: usize,
    /// None for any depot.
    pub end: Option<Place>,
    pub dominance: Dominance<'a>,
    terms: Terms,
    /// For a robot that is to serve all of the order.
    pub outlook: Option<Outlook>,
    pub served: usize,
    pub gap: Gap<'a, C>,
}

impl<'a, C: Charge> Sweep<'a, C> {
    /// `home` is the start, for a robot that must return to it.
    pub fn new(labeller: &'a Labeller, terms: Terms, robot: usize, home: Place) -> Self {
        let job = labeller.job;
        let (kind, member) = (job.kind(robot), job.fleet[robot].robot);
        let dominance = Dominance {
            aim: terms.aim,
            kind,
            horizon: terms.horizon,
            heeds_clock: job.has_windows
                || job.rules.shift.min(terms.limit).is_finite()
                || terms.aim == Aim::Plain(Objective::Makespan),
            counts_stops: job.rules.max_recharges.is_finite(),
            rate: labeller.docks.least_rate(kind.battery),
        };
        let end = if member.end == End::Start { Some(home) } else { member.last_depot() };
        let docked = vec![Vec::new(); job.depots().len()];
        let gap = Gap { under_way: Vec::new(), docked, reached: Vec::new() };
        Self { labeller, robot, end, dominance, terms, outlook: None, served: 0, gap }
    }

    pub fn is_empty(&self) -> bool {
        self.gap.under_way.is_empty() && self.gap.reached.is_empty()
    }

    /// Lets the robot set out from `start` here, after the routes `before`.
    pub fn begin(&mut self, start: Place, before: &Routes) {
        let left = Progress::at_start(self.labeller.job, self.robot, start);
        let merit = Merit { standing: left.standing(), before: before.account };
        let (left, trail) = (Rc::new(left), before.trail.then_from(self.robot, start));
        self.adopt(start, Label { left, body: Stint::EMPTY, merit, trail, is_fresh: true });
    }

    fn adopt(&mut self, place: Place, label: Label<'a, C>) {
        match self.gap.under_way.iter_mut().find(|front| front.place == place) {
            Some(front) => self.dominance.admit(&mut front.labels, label),
            None => self.gap.under_way.push(Front { place, labels: vec![label] }),
        }
    }

    /// All labels, by the place that they leave from.
    pub fn fronts(&self) -> impl Iterator<Item = (Place, &[Label<'a, C>])> {
        let docked = |&depot| (depot, &self.gap.docked[self.labeller.docks.index(depot)][..]);
        let under_way = self.gap.under_way.iter().map(|front| (front.place, &front.labels[..]));
        under_way.chain(self.gap.reached.iter().map(docked))
    }

    #[inline(always)]
    fn closed(&self, bill: Bill) -> Option<Bill> {
        let bill = self.labeller.job.close(self.robot, bill);
        (bill.faults == 0 && bill.finish <= self.terms.limit).then_some(bill)
    }

    /// That of a label that follows `label`, unless it breaks a rule.
    #[inline(always)]
    pub fn merit(&self, label: &Label<C>, standing: Standing<C>) -> Option<Merit<C>> {
        self.closed(standing.bill).map(|_| Merit { standing, before: label.merit.before })
    }

    /// Whether `label`, with at least `rest` to go, may yet be in time and as good as the bar.
    #[inline(always)]
    pub fn has_hope(&self, label: &Label<C>, rest: Effort) -> bool {
        let (Dominance { kind, rate, aim, .. }, terms) = (&self.dominance, &self.terms);
        let least = Bill { movers: 1, ..label.merit.standing.least_bill(rest, kind, *rate) };
        let limit = terms.limit.min(self.labeller.job.rules.shift);
        rest.time.is_finite()
            && least.finish <= limit * MARGIN
            && terms.bar.is_none_or(|Rank(first, second)| {
                let least = aim.rank(&label.merit.before.beside(least));
                least.0 <= first * MARGIN && (least.0 < first || least.1 <= second * MARGIN)
            })
    }

    /// Takes every label through `task`, in each way that it can be served.
    pub fn serve(&mut self, task: Place) {
        let job = self.labeller.job;
        self.served += 1;
        let fronts = job
            .ways(task)
            .enumerate()
            .filter_map(|(way, visit)| self.through(way, visit))
            .collect();
        self.gap.under_way = fronts;
        for depot in self.gap.reached.drain(..) {
            self.gap.docked[self.labeller.docks.index(depot)].clear();
        }
    }

    fn through(&self, way: usize, visit: Place) -> Option<Front<'a, C>> {
        let (job, dominance) = (self.labeller.job, &self.dominance);
        let serving = job.serving(dominance.kind, visit)?;
        let mut labels =
            Vec::with_capacity(self.gap.under_way.first().map_or(0, |it| it.labels.len()) + 4);
        for (at, (place, front)) in self.fronts().enumerate() {
            let leg = dominance.kind.leg(place, job.entry(visit));
            // Labels that go on alike stay as they were to each other, unless they wait.
            let is_sifted = at == 0 && self.terms.horizon == 0.0;
            let rest = self
                .outlook
                .as_ref()
                .map(|it| leg + serving.effort + it.after_task(self.served, way));
            for label in
                front.iter().filter(|label| rest.is_none_or(|rest| self.has_hope(label, rest)))
            {
                let body = label.body.then(leg, serving);
                let standing = label.left.standing_after(&body, visit);
                let Some(merit) = standing.and_then(|it| self.merit(label, it)) else { continue };
                if is_sifted || !dominance.is_covered(&labels, &merit) {
                    let (left, trail) = (label.left.clone(), label.trail.then(visit));
                    let label = Label { left, body, merit, trail, is_fresh: true };
                    if is_sifted { labels.push(label) } else { dominance.add(&mut labels, label) }
                }
            }
        }
        dominance.thin(&mut labels, self.labeller.room);
        (!labels.is_empty()).then(|| Front { place: job.exit(visit), labels })
    }

    /// Takes back the labels of an earlier gap, as having passed over tasks of this `value`.
    pub fn skip(&mut self, earlier: Gap<'a, C>, value: f64) {
        let poorer = |mut label: Label<'a, C>| {
            label.merit.before.lost += value;
            label
        };
        let kept = self.labeller.room;
        for Front { place, labels } in earlier.under_way.into_iter().take(kept) {
            labels.into_iter().for_each(|label| self.adopt(place, poorer(label)));
        }
        for (depot, labels) in self.labeller.job.depots().zip(earlier.docked) {
            for label in labels {
                let front = self.gap.dock(self.labeller.docks.index(depot), depot);
                self.dominance.admit(front, poorer(label));
                self.dominance.thin(front, kept);
            }
        }
    }

    /// The robot after `label` has gone on by `leg` to `depot`.
    #[inline(always)]
    pub fn landed(label: &Label<'a, C>, leg: Effort, depot: Place) -> Option<Progress<'a, C>> {
        label.left.flown(&label.body.then(leg, Stint::EMPTY), depot)
    }

    /// Replaces `best` with any better way to end the route here.
    pub fn finish(&self, best: &mut Option<Routes>) {
        for (place, front) in self.fronts() {
            let ends = self.labeller.docks.any.of(place);
            for &end in self.end.as_ref().map_or(ends, std::slice::from_ref) {
                let leg = self.dominance.kind.leg(place, end);
                // A route does not end with a stop.
                for label in
                    front.iter().filter(|it| place != end || it.merit.standing.bill.stops == 0)
                {
                    if let Some(routes) = self.ended(label, leg, end, best.as_ref()) {
                        *best = Some(routes);
                    }
                }
            }
        }
    }

    /// The routes in which `label` ends by `leg`, if they are valid and beat the `best`.
    fn ended(
        &self,
        label: &Label<'a, C>,
        leg: Effort,
        end: Place,
        best: Option<&Routes>,
    ) -> Option<Routes> {
        let landed = Self::landed(label, leg, end)?;
        let account = |bill: Bill| {
            let account = label.merit.before.beside(self.closed(bill)?);
            best.is_none_or(|best| self.terms.prefers(&account, &best.account)).then_some(account)
        };
        let mut bill = landed.bill();
        if self.terms.settles {
            // As if it never waited or charged.
            bill.cost += bill.busy - landed.charge.timing().duration;
        }
        let hoped = account(bill)?;
        let trail = if bill.movers == 0 { label.trail.clone() } else { label.trail.then(end) };
        if !self.terms.settles {
            return Some(Routes { account: hoped, trail });
        }
        let route = self.labeller.job.shortest_itinerary(self.robot, &trail.walks().next()?.1)?;
        Some(Routes { account: account(route.bill)?, trail })
    }
}

impl<'a, C> Gap<'a, C> {
    /// The labels on `depot`, which is about to have one.
    pub fn dock(&mut self, index: usize, depot: Place) -> &mut Vec<Label<'a, C>> {
        if self.docked[index].is_empty() {
            self.reached.push(depot);
        }
        &mut self.docked[index]
    }
}
