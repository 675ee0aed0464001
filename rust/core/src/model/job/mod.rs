//! The wider model: energy, loads, kinds of robot, passes, value and the clock.
//!
//! An [`Instance`](super::Instance) is the plain form of a problem, and a [`Job`] the rich one. A
//! [`Stint`] sums up a stretch of one trip, a [`Progress`] follows a robot from trip to trip and
//! draws up its [`Bill`], and `timetable` settles what a finished plan leaves open.

mod amounts;
mod bill;
mod charge;
mod dock;
mod easing;
mod kind;
mod partial;
mod progress;
mod queue;
mod standing;
mod stint;
mod timetable;

use std::ops::Range;

pub use bill::{Account, Aim, Bill};
pub use charge::{Charge, Filled};
pub use dock::{Dock, Socket};
pub use kind::{Kind, Work};
pub use partial::Partial;
pub use progress::Progress;
pub use queue::{Call, Itinerary};
pub use standing::{Lag, Standing};
pub use stint::{Effort, Stint, Timing};
pub use timetable::Decisions;

use super::robot::Robot;
use super::segment::Time;
use crate::Place;

#[derive(Clone, Copy, Debug)]
pub struct Task {
    pub load: f64,
    /// Its share of the value of its feature, which is earned only whole.
    pub value: f64,
    pub feature: u32,
    pub earliest: Time,
    pub latest: Time,
}

/// One robot of a fleet.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Member {
    pub robot: Robot,
    pub kind: usize,
    /// What is gone from its hold at the start.
    pub load_used: f64,
    pub busy_until: Time,
}

#[derive(Clone, Copy, Debug)]
pub struct Rules {
    pub shift: Time,
    pub max_recharges: f64,
    pub partial: bool,
    /// The share of a battery at which a recharge stops.
    pub charge_to: f64,
    /// Whether a robot that serves no task is no part of the plan, and need not reach its end.
    pub spares: bool,
}

/// What a number in a walk stands for.
#[derive(Clone, Copy, Debug)]
struct Visit {
    /// Where on the ground the robot arrives, and where it leaves from.
    entry: Place,
    exit: Place,
    /// The same pass the other way round, or the visit itself.
    reverse: Place,
    /// Its task, or its number among the docks. A start off a depot has neither.
    task: Option<Place>,
    dock: Option<u32>,
}

/// A walk names tasks, depots and starts as an instance does. After those come the passes' far
/// ends, which stand for flying them backwards, and then the stops that refill without charging.
#[derive(Clone, Debug)]
pub struct Job {
    pub kinds: Vec<Kind>,
    pub tasks: Vec<Task>,
    pub fleet: Vec<Member>,
    pub rules: Rules,
    pub has_windows: bool,
    pub has_plugs: bool,
    has_capacity: bool,
    /// Whether each route must finish as soon as it can: see [`Job::aimed`].
    hurries: bool,
    depots: Range<Place>,
    docks: Vec<Dock>,
    visits: Vec<Visit>,
}

impl Job {
    /// The last places of the ground are the far ends of the tasks `passes`.
    pub fn new(
        kinds: Vec<Kind>,
        tasks: Vec<Task>,
        passes: &[Place],
        mut docks: Vec<Dock>,
        fleet: Vec<Member>,
        rules: Rules,
    ) -> Self {
        let (count, places) = (tasks.len() as Place, kinds[0].travel.places() as Place);
        let depots = count..count + docks.len() as Place;
        let at = |place| Visit {
            entry: place,
            exit: place,
            reverse: place,
            task: (place < count).then_some(place),
            dock: depots.contains(&place).then(|| place - count),
        };
        let mut visits: Vec<Visit> = (0..places).map(at).collect();
        for (far_end, &task) in (places - passes.len() as Place..).zip(passes) {
            visits[task as usize] = Visit { exit: far_end, reverse: far_end, ..at(task) };
            visits[far_end as usize] = Visit { entry: far_end, ..at(task) };
        }
        for depot in depots.clone().filter(|_| rules.partial) {
            let dock = &docks[(depot - count) as usize];
            if dock.recharges && dock.refills {
                let (reverse, number) = (visits.len() as Place, docks.len() as u32);
                visits.push(Visit { reverse, dock: Some(number), ..at(depot) });
                docks.push(Dock { recharges: false, ..dock.clone() });
            }
        }
        Self {
            has_windows: tasks.iter().any(|task| task.earliest > 0.0 || task.latest.is_finite()),
            has_plugs: docks.iter().any(|dock| dock.recharges && dock.plugs < fleet.len() as f64),
            has_capacity: kinds.iter().any(|kind| kind.capacity.is_finite()),
            hurries: true,
            kinds,
            tasks,
            fleet,
            rules,
            depots,
            docks,
            visits,
        }
    }

    /// Where routes may start and end.
    pub fn depots(&self) -> Range<Place> {
        self.depots.clone()
    }

    /// Every number that a walk may hold.
    pub fn visits(&self) -> Range<Place> {
        0..self.visits.len() as Place
    }

    pub fn stops(&self) -> impl Iterator<Item = Place> {
        self.visits().filter(|&visit| self.is_stop(visit))
    }

    #[inline]
    pub fn entry(&self, visit: Place) -> Place {
        self.visits[visit as usize].entry
    }

    #[inline]
    pub fn exit(&self, visit: Place) -> Place {
        self.visits[visit as usize].exit
    }

    #[inline]
    pub fn reversed(&self, visit: Place) -> Place {
        self.visits[visit as usize].reverse
    }

    /// The ways to serve `task`: one, or for a pass two.
    pub fn ways(&self, task: Place) -> impl Iterator<Item = Place> + use<> {
        let reverse = self.reversed(task);
        [task, reverse].into_iter().take(1 + usize::from(reverse != task))
    }

    #[inline]
    pub fn task(&self, visit: Place) -> Option<Place> {
        if visit < self.depots.start { Some(visit) } else { self.visits[visit as usize].task }
    }

    #[inline]
    pub fn dock(&self, visit: Place) -> Option<&Dock> {
        self.visits[visit as usize].dock.map(|dock| &self.docks[dock as usize])
    }

    #[inline]
    pub fn kind(&self, robot: usize) -> &Kind {
        &self.kinds[self.fleet[robot].kind]
    }

    pub fn refills(&self, visit: Place) -> bool {
        self.dock(visit).is_some_and(|dock| dock.refills)
    }

    /// Whether `visit` may part two trips.
    #[inline]
    pub fn is_stop(&self, visit: Place) -> bool {
        self.dock(visit).is_some_and(|dock| dock.recharges || dock.refills)
    }

    /// Whether nothing that a robot did before this stop matters to the trips after it.
    #[inline]
    pub fn resets(&self, stop: Place) -> bool {
        let renews = |dock: &Dock| dock.recharges && (dock.refills || !self.has_capacity);
        !self.has_windows && !self.rules.partial && self.dock(stop).is_some_and(renews)
    }

    /// What `kind` takes to serve a task in the way `visit`, unless it may not.
    #[inline]
    pub fn serving(&self, kind: &Kind, visit: Place) -> Option<Stint> {
        let Task { load, earliest, latest, .. } = self.tasks[self.task(visit)? as usize];
        let Work { time, travel, energy } = kind.work[visit as usize];
        let effort = Effort { travel, time, energy, load, tasks: 1, missing: 0 };
        let timing = Timing { duration: time, warp: 0.0, earliest, latest };
        time.is_finite().then_some(Stint { effort, timing })
    }

    /// The legs and tasks of one trip, given with both of its ends.
    pub fn stint(&self, kind: &Kind, trip: &[Place]) -> Option<Stint> {
        trip.windows(2).try_fold(Stint::EMPTY, |stint, pair| {
            let is_task = self.task(pair[1]).is_some();
            let next = if is_task { self.serving(kind, pair[1])? } else { Stint::EMPTY };
            Some(stint.then(kind.leg(self.exit(pair[0]), self.entry(pair[1])), next))
        })
    }

    /// A walk's trips, each with both of its ends.
    pub fn trips<'a>(&'a self, walk: &'a [Place]) -> impl Iterator<Item = &'a [Place]> {
        let mut first = 0;
        (1..walk.len())
            .filter(|&last| self.task(walk[last]).is_none())
            .map(move |last| &walk[std::mem::replace(&mut first, last)..=last])
    }
}
