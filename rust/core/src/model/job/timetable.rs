//! What finished walks leave open: each amount charged and each wait. And what they then achieve.

use std::borrow::Cow;

use super::Job;
use super::amounts::Course;
use super::bill::{Account, Aim, Bill};
use super::charge::{Charge, Filled};
use super::dock::Socket;
use super::progress::Progress;
use super::queue::{Call, Itinerary};
use super::stint::{Stint, Timing};
use crate::model::objective::Objective;
use crate::model::segment::Time;
use crate::{Place, Walk};

/// With more stops than this, each is not tried on its own.
const MOST_TRIED: usize = 200;

/// A walk in the ground's places, with an entry in each list for each of them.
#[derive(Clone, Debug)]
pub struct Decisions {
    pub walk: Walk,
    /// The level charged up to, or NaN.
    pub levels: Vec<f64>,
    pub not_before: Vec<Time>,
}

impl Job {
    /// That of the `trips` from `start`, each with its end. Partial charges are for the soonest finish.
    pub fn itinerary(&self, robot: usize, start: Place, trips: &[(Stint, Place)]) -> Itinerary {
        self.delayed(&Course { job: self, robot, start, trips }, 0.0)
    }

    /// With the amounts that are best for a robot that sets out after `delay`.
    fn delayed(&self, course: &Course, delay: Time) -> Itinerary {
        let Course { robot, start, trips, .. } = *course;
        let levels = self.rules.partial.then(|| course.levels(delay));
        let mut progress = Progress::<Filled>::at_start(self, robot, start);
        let mut calls = Vec::with_capacity(trips.len());
        for (at, &(ref body, end)) in trips.iter().enumerate() {
            let timing = progress.launched(body, end).map_or(Timing::NONE, |launched| launched.1);
            progress.fly(body, end);
            let mut call = Call { timing, depot: self.entry(end), charging: None, refilling: 0.0 };
            if at + 1 < trips.len() {
                let top = |socket: &Socket| levels.as_ref().map_or(socket.top, |levels| levels[at]);
                let socket =
                    progress.socket(end).map(|socket| Socket { top: top(&socket), ..socket });
                let arrival = progress.charge.level;
                progress.stop_with(end, socket);
                let level = progress.charge.level;
                call.charging = socket.map(|socket| (level, socket.plugged(arrival, level)));
                call.refilling = self.dock(end).map_or(0.0, |dock| dock.refilling());
            }
            calls.push(call);
        }
        Itinerary { set_out: progress.charge.timing().earliest, calls, bill: progress.bill() }
    }

    fn trips_of(&self, robot: usize, walk: &[Place]) -> Option<Vec<(Stint, Place)>> {
        let trip = |trip: &[Place]| {
            let stint = self.stint(self.kind(robot), trip)?;
            (stint.effort.missing == 0).then_some((stint, trip[trip.len() - 1]))
        };
        let is_spare = self.rules.spares && walk.iter().all(|&visit| self.task(visit).is_none());
        self.trips(walk).filter(|_| !is_spare).map(trip).collect()
    }

    /// None if the robot may not serve one of the tasks.
    pub fn itinerary_of(&self, robot: usize, walk: &[Place]) -> Option<Itinerary> {
        Some(self.itinerary(robot, *walk.first()?, &self.trips_of(robot, walk)?))
    }

    /// The same, with the start and the amounts that take the least time. It is slower to find.
    pub fn shortest_itinerary(&self, robot: usize, walk: &[Place]) -> Option<Itinerary> {
        let (start, trips) = (*walk.first()?, &self.trips_of(robot, walk)?);
        let course = Course { job: self, robot, start, trips };
        let soonest = self.delayed(&course, 0.0);
        let has_choice = self.rules.partial && self.has_windows && self.dock(start).is_some();
        if !has_choice || soonest.bill.stops == 0 || soonest.bill.faults > 0 {
            return Some(soonest);
        }
        let Bill { cost, finish, .. } = soonest.bill;
        let limit = if self.hurries { finish * (1.0 + 1e-14) } else { self.rules.shift };
        let later = self.delayed(&course, course.best_delay(limit));
        let is_shorter = later.bill.cost < cost - 1e-9 * finish;
        Some(if is_shorter && self.close(robot, later.bill).faults == 0 { later } else { soonest })
    }

    /// This job, in which a route may finish later so as to take less time, if that serves `aim`.
    pub fn aimed(&self, aim: Aim) -> Cow<'_, Self> {
        let hurries = matches!(aim, Aim::Plain(Objective::Makespan) | Aim::Robots);
        let has_choice = self.has_plugs || (self.rules.partial && self.has_windows);
        match has_choice && hurries != self.hurries {
            true => Cow::Owned(Self { hurries, ..self.clone() }),
            false => Cow::Borrowed(self),
        }
    }

    /// Each robot's closed bill, queues included.
    pub(super) fn bills(&self, routes: &[Itinerary]) -> Vec<Bill> {
        let delays = if self.has_plugs { self.queue(routes) } else { Vec::new() };
        let delay = |robot: usize| delays.get(robot).map_or(Bill::default(), |delay| delay.bill);
        (0..routes.len())
            .map(|robot| self.close(robot, routes[robot].bill + delay(robot)))
            .collect()
    }

    pub(super) fn achieved(&self, routes: &[Itinerary]) -> Option<Account> {
        let add = |account: Account, bill: Bill| (bill.faults == 0).then(|| account.beside(bill));
        self.bills(routes).into_iter().try_fold(Account::default(), add)
    }

    fn itineraries(&self, walks: &[Walk]) -> Option<Vec<Itinerary>> {
        let all = |route: fn(&Self, usize, &[Place]) -> Option<Itinerary>| {
            let routes = walks.iter().enumerate().map(|(robot, walk)| route(self, robot, walk));
            let mut routes: Vec<_> = routes.collect::<Option<_>>()?;
            if self.has_plugs {
                self.ease_queues(&mut routes);
            }
            Some(routes)
        };
        let shortest = all(Self::shortest_itinerary)?;
        if !(self.has_plugs && self.rules.partial && self.has_windows) {
            return Some(shortest);
        }
        // A later start may lead into a queue.
        let soonest = all(Self::itinerary_of)?;
        let aim = Aim::Plain(if self.hurries { Objective::Makespan } else { Objective::Time });
        let beats = |a: Account| self.achieved(&soonest).is_none_or(|b| aim.prefers(&a, &b));
        Some(if self.achieved(&shortest).is_some_and(beats) { shortest } else { soonest })
    }

    /// What a walk for each robot achieves, unless they break a rule. They may skip tasks.
    pub fn account(&self, walks: &[Walk]) -> Option<Account> {
        (walks.len() == self.fleet.len()).then_some(())?;
        let mut is_served = vec![false; self.tasks.len()];
        for (member, walk) in self.fleet.iter().zip(walks) {
            let (start, end, robot) = (*walk.first()?, *walk.last()?, member.robot);
            let starts_right = robot.start.map_or(self.depots.contains(&start), |at| at == start);
            (starts_right && self.depots.contains(&end) && robot.may_end(start, end))
                .then_some(())?;
            for task in walk.iter().filter_map(|&visit| self.task(visit)) {
                (!std::mem::replace(&mut is_served[task as usize], true)).then_some(())?;
            }
        }
        let mut is_lost = vec![false; self.tasks.len()];
        let skipped = || self.tasks.iter().zip(&is_served).filter(|task| !task.1);
        skipped().for_each(|(task, _)| is_lost[task.feature as usize] = true);
        let lost = self.tasks.iter().filter(|task| is_lost[task.feature as usize]);
        let (skipped, lost) = (skipped().count(), lost.map(|task| task.value).sum());
        Some(Account { skipped, lost, ..self.achieved(&self.itineraries(walks)?)? })
    }

    /// `walk`, with each stop made one that only refills wherever that does no worse.
    pub fn without_needless_charges(&self, robot: usize, mut walk: Walk) -> Walk {
        let taps: Vec<Place> = self.stops().filter(|&stop| self.entry(stop) != stop).collect();
        let worth =
            |walk: &Walk| self.itinerary_of(robot, walk).map(|it| (it.bill.faults, it.bill.cost));
        let tap = |at: usize| Some((at, *taps.iter().find(|&&tap| self.entry(tap) == walk[at])?));
        let stops: Vec<_> =
            (1..walk.len().saturating_sub(1)).filter_map(tap).take(MOST_TRIED).collect();
        for (at, tap) in stops {
            let (before, depot) = (worth(&walk), std::mem::replace(&mut walk[at], tap));
            if worth(&walk) > before {
                walk[at] = depot;
            }
        }
        walk
    }

    /// Those of any walks. Where none can be worked out, robots fill up and never wait.
    pub fn decisions(&self, walks: &[Walk]) -> Vec<Decisions> {
        let routes = self.itineraries(walks);
        let decide = |(robot, walk): (usize, &Walk)| {
            let (mut levels, mut not_before) = (vec![f64::NAN; walk.len()], vec![0.0; walk.len()]);
            let ends: Vec<usize> =
                (1..walk.len()).filter(|&at| self.task(walk[at]).is_none()).collect();
            let route =
                routes.as_ref().map(|routes| &routes[robot]).filter(|it| !it.calls.is_empty());
            let full = self.kind(robot).battery * self.rules.charge_to;
            for (trip, &at) in ends.iter().enumerate().rev().skip(1) {
                let filled = self.dock(walk[at]).filter(|dock| dock.recharges).map(|_| full);
                let level = route.map_or(filled, |it| it.calls[trip].charging.map(|it| it.0));
                levels[at] = level.unwrap_or(f64::NAN);
                not_before[at] = route.map_or(0.0, |route| route.calls[trip + 1].timing.earliest);
            }
            if let Some(route) = route.filter(|route| route.set_out > self.fleet[robot].busy_until)
            {
                not_before[0] = route.set_out;
            }
            let walk = walk.iter().map(|&visit| self.entry(visit)).collect();
            Decisions { walk, levels, not_before }
        };
        walks.iter().enumerate().map(decide).collect()
    }
}
