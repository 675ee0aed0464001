//! The best route through tasks in a given order, in the wider model: its start and end, its stops
//! and hops, and the direction of each pass. Plugs are ignored.
//!
//! A `sweep` carries labels along the order, `stops` finds their stops between two tasks among
//! the `docks`, and `label` and `outlook` say when one is dropped.
//! `sharing` and `even` cut an order for a fleet,
//! and `jostle` tries other stops where robots queue.

mod docks;
mod even;
mod jostle;
mod label;
mod outlook;
mod sharing;
mod stops;
mod sweep;
mod trail;

use docks::Docks;
use outlook::Outlook;
pub use sharing::keep_job_order;
use sweep::{Routes, Sweep};

use crate::model::job::{Account, Aim, Charge, Filled, Job, Partial};
use crate::model::{End, Objective, Rank, Time};
use crate::stop::Stop;
use crate::{Place, Walk};

/// For each depot that is tried near a task, so many labels are kept.
const LABELS_FOR_A_DEPOT: usize = 5;
/// Along more tasks than this, a narrow search makes do with the first start that works.
const MOST_TASKS_FOR_STARTS: usize = 100;
/// No outlook is worked out if that takes more steps than about this.
const MOST_OUTLOOK_STEPS: usize = 10_000_000;

pub struct Labeller<'a> {
    job: &'a Job,
    aim: Aim,
    width: usize,
    /// The most labels at one place.
    room: usize,
    docks: Docks<'a>,
    stop: Stop,
}

/// What one sweep is to achieve.
#[derive(Clone, Copy)]
struct Terms {
    aim: Aim,
    /// The latest finish.
    limit: Time,
    /// That of a known plan, where only one as good is wanted.
    bar: Option<Rank>,
    /// No window of the order opens after this.
    horizon: Time,
    may_skip: bool,
    /// Whether a route's cost is known only once its amounts are settled.
    settles: bool,
}

impl Terms {
    fn new(job: &Job, aim: Aim, order: &[Place]) -> Self {
        let tasks = order.iter().filter_map(|&visit| job.task(visit));
        let horizon = tasks.map(|task| job.tasks[task as usize].earliest).fold(0.0, f64::max);
        let settles = job.rules.partial && horizon > 0.0 && aim != Aim::Robots;
        Self { aim, limit: Time::INFINITY, bar: None, horizon, may_skip: false, settles }
    }

    /// Less cost settles a tie, and then fewer recharges.
    fn prefers(&self, a: &Account, b: &Account) -> bool {
        let by_time = Aim::Plain(Objective::Time);
        self.aim.prefers(a, b) || (!self.aim.prefers(b, a) && by_time.prefers(a, b))
    }

    fn keep<T>(&self, best: &mut Option<(T, Account)>, plan: (T, Account)) {
        if best.as_ref().is_none_or(|best| self.prefers(&plan.1, &best.1)) {
            *best = Some(plan);
        }
    }
}

impl<'a> Labeller<'a> {
    /// It tries the `width` depots nearest to each task, and keeps labels in proportion. With
    /// `usize::MAX` it is exact. Once `stop` is due it finds no more walks.
    pub fn new(job: &'a Job, aim: Aim, width: usize, stop: &Stop) -> Self {
        let (width, stop) = (width.max(1), stop.clone());
        let room = width.max(2).saturating_mul(LABELS_FOR_A_DEPOT);
        Self { job, aim, width, room, docks: Docks::new(job, width), stop }
    }

    fn tries_every_depot(&self) -> bool {
        self.width >= self.job.depots().len()
    }

    /// A valid walk through all of `order`, whose passes it may turn round. `start` is for a robot
    /// that has the choice.
    pub fn walk(&self, robot: usize, start: Option<Place>, order: &[Place]) -> Option<Walk> {
        self.walk_by(Time::INFINITY, robot, start, order)
    }

    /// The same among the walks that finish by `limit`.
    pub fn walk_by(
        &self,
        limit: Time,
        robot: usize,
        start: Option<Place>,
        order: &[Place],
    ) -> Option<Walk> {
        if let Some(home) = self.home(robot, start).filter(|_| order.is_empty()) {
            return Some(vec![home]);
        }
        let terms = Terms { limit, ..Terms::new(self.job, self.aim, order) };
        let (before, mut after) = ([(0, Routes::default())], [None]);
        self.extend(terms, robot, start, order, &before, &mut after);
        Some(after[0].take()?.trail.walks().next()?.1)
    }

    /// A depot on which `robot` may stay if it has no task.
    fn home(&self, robot: usize, start: Option<Place>) -> Option<Place> {
        let (member, depots) = (self.job.fleet[robot].robot, self.job.depots());
        let home = member.start.or(start).or(member.last_depot()).unwrap_or(depots.start);
        (depots.contains(&home) && member.may_end(home, home)).then_some(home)
    }

    /// Adds the route of `robot` to those `before`, each of which ends at some cut of `order`.
    /// `after` has the best for each of the last cuts.
    fn extend(
        &self,
        terms: Terms,
        robot: usize,
        start: Option<Place>,
        order: &[Place],
        before: &[(usize, Routes)],
        after: &mut [Option<Routes>],
    ) {
        let (job, member) = (self.job, self.job.fleet[robot].robot);
        let sweep = |starts: Option<Place>, after: &mut _| match job.rules.partial {
            true => self.sweep::<Partial>(terms, robot, starts, order, before, after),
            false => self.sweep::<Filled>(terms, robot, starts, order, before, after),
        };
        let start = member.start.or(start);
        if start.is_some() || member.end != End::Start {
            return sweep(start, after);
        }
        // Routes from different homes end differently, so they cannot be compared on the way.
        let Some(middle) = before.get(before.len() / 2) else { return };
        let is_hasty = order.len() > MOST_TASKS_FOR_STARTS && !self.tries_every_depot();
        let mut homes = self.starts(order.get(middle.0));
        let others =
            self.starts(order.get(before[0].0)).into_iter().chain(self.starts(order.last()));
        others.for_each(|home| homes.extend(Some(home).filter(|home| !homes.contains(home))));
        for (tried, home) in homes.into_iter().enumerate() {
            if !(is_hasty && tried >= self.width / 3 && after.iter().any(Option::is_some)) {
                sweep(Some(home), after);
            }
        }
    }

    /// The depots to set out from for a `first` task.
    fn starts(&self, first: Option<&Place>) -> Vec<Place> {
        let Some(&first) = first else { return self.job.depots().collect() };
        let ends = [self.job.entry(first), self.job.exit(first)];
        let near =
            ends.into_iter().flat_map(|at| [self.docks.any.of(at), self.docks.chargers.of(at)]);
        let mut starts = Vec::new();
        near.flatten().for_each(|&at| starts.extend(Some(at).filter(|at| !starts.contains(at))));
        starts
    }

    fn sweep<C: Charge>(
        &self,
        terms: Terms,
        robot: usize,
        start: Option<Place>,
        order: &[Place],
        before: &[(usize, Routes)],
        after: &mut [Option<Routes>],
    ) {
        let job = self.job;
        let task = |at: usize| order.get(at).and_then(|&visit| job.task(visit));
        let feature = |at: usize| task(at).map(|task| job.tasks[task as usize].feature);
        let mut sweep = Sweep::<C>::new(self, terms, robot, start.unwrap_or_default());
        let is_alone = matches!((before, &*after), ([(0, _)], [_])) && !terms.may_skip;
        let is_bounded = terms.bar.is_some() || terms.limit.min(job.rules.shift).is_finite();
        let is_worth_it = self.tries_every_depot()
            && (1..=MOST_OUTLOOK_STEPS).contains(&(order.len() * job.depots().len().pow(2)));
        if is_alone && is_bounded && is_worth_it {
            sweep.outlook = Some(Outlook::new(job, job.kind(robot), order, sweep.end));
        }
        let (mut before, first_end) = (before.iter().peekable(), order.len() + 1 - after.len());
        // The labels from before the present feature, which may pass over it, and its value so far.
        let mut skipping = None;
        for at in 0..=order.len() {
            if let Some((_, routes)) = before.next_if(|routes| routes.0 == at) {
                let mut starts = start.map_or_else(|| self.starts(order.get(at)), |it| vec![it]);
                starts.extend(sweep.end.filter(|end| start.is_none() && !starts.contains(end)));
                starts.into_iter().for_each(|start| sweep.begin(start, routes));
            }
            if !sweep.is_empty() {
                sweep.stop_before(task(at), at >= first_end);
                if (at % 16 == 15 || at == order.len()) && self.stop.is_due() {
                    return;
                }
                if at >= first_end {
                    sweep.finish(&mut after[at - first_end]);
                }
            }
            let Some(task) = task(at) else { return };
            if terms.may_skip && (at == 0 || feature(at - 1) != feature(at)) {
                skipping = Some((sweep.gap.clone(), 0.0));
            }
            sweep.serve(task);
            skipping.iter_mut().for_each(|it| it.1 += job.tasks[task as usize].value);
            if let Some((earlier, value)) = skipping.take_if(|_| feature(at + 1) != feature(at)) {
                sweep.skip(earlier, value);
            }
            if sweep.is_empty() && skipping.is_none() && before.peek().is_none() {
                return;
            }
        }
    }
}
