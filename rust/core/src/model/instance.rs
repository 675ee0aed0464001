//! A problem in the core's terms, and the battery's arithmetic.

use std::ops::Range;
use std::sync::Arc;

use super::objective::Score;
use super::robot::{End, Robot};
use super::segment::{Energy, Segment, Time};
use crate::Place;
use crate::travel::Travel;

/// What a recharge at one depot takes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Charger {
    pub time: f64,
    /// Further time for each unit of energy put back.
    pub rate: f64,
    pub fee: f64,
}

impl Charger {
    /// A stop that puts back what was `spent`.
    #[inline]
    pub fn stay(&self, spent: Energy) -> Score {
        let duration = self.time + self.rate * spent.0;
        Score { cost: duration + self.fee, duration, recharges: 1.0 }
    }
}

#[derive(Clone, Debug)]
pub struct Instance {
    pub travel: Arc<Travel>,
    pub battery: f64,
    pub reserve: f64,
    /// One for each task.
    pub service: Vec<f64>,
    pub service_drain: f64,
    pub launch: f64,
    /// One for each depot.
    pub chargers: Vec<Charger>,
    pub robots: Vec<Robot>,
}

impl Instance {
    /// The paper's problem: the first `tasks` places are tasks, and the rest depots.
    pub fn plain(travel: Travel, tasks: usize, battery: f64) -> Self {
        Self {
            chargers: vec![Charger::default(); travel.places() - tasks],
            travel: Arc::new(travel),
            battery,
            reserve: 0.0,
            service: vec![0.0; tasks],
            service_drain: 1.0,
            launch: 0.0,
            robots: vec![Robot::FREE],
        }
    }

    #[inline]
    pub fn tasks(&self) -> Range<Place> {
        0..self.service.len() as Place
    }

    #[inline]
    pub fn depots(&self) -> Range<Place> {
        self.tasks().end..self.tasks().end + self.chargers.len() as Place
    }

    #[inline]
    pub fn is_task(&self, place: Place) -> bool {
        self.tasks().contains(&place)
    }

    #[inline]
    pub fn is_depot(&self, place: Place) -> bool {
        self.depots().contains(&place)
    }

    /// A depot's number among the depots.
    #[inline]
    pub fn depot_index(&self, depot: Place) -> usize {
        depot as usize - self.service.len()
    }

    #[inline]
    pub fn charger(&self, depot: Place) -> &Charger {
        &self.chargers[self.depot_index(depot)]
    }

    /// The most energy that may be gone from the battery at the end of a trip.
    ///
    /// The hair above the true figure admits a trip that fits exactly in decimal, and is too small
    /// to admit a whole number that does not.
    #[inline]
    pub fn usable(&self) -> Energy {
        Energy(self.battery * (1.0 - self.reserve) + (5e-10 * self.battery).min(0.25))
    }

    /// Whether a trip may end with this much gone from the battery.
    #[inline]
    pub fn fits(&self, spent: Energy) -> bool {
        spent <= self.usable()
    }

    /// The energy that a trip on a full battery has for its legs and its tasks.
    #[inline]
    pub fn room(&self) -> Energy {
        self.usable() - self.launching().energy
    }

    /// The same for the first trip of `robot`.
    pub fn first_room(&self, robot: &Robot) -> Energy {
        self.usable() - self.initial_deficit(robot) - self.launching().energy
    }

    /// The energy for the two legs of a trip that serves only `task`.
    #[inline]
    pub fn room_around(&self, task: Place) -> Energy {
        self.room() - self.serving(task).energy
    }

    /// Whether a full battery lasts for the trip that serves only `task`.
    pub fn can_serve(&self, from: Place, task: Place, to: Place) -> bool {
        (self.leg(from, task) + self.leg(task, to)).energy <= self.room_around(task)
    }

    #[inline]
    pub fn can_hop(&self, from: Place, to: Place) -> bool {
        self.fits(self.hopping(from, to).energy)
    }

    /// The usable energy, or less if a matrix shows that no trip could use it all.
    pub fn most_used(&self) -> Energy {
        if self.travel.motion().is_some() {
            return self.usable();
        }
        let places = 0..self.travel.places() as Place;
        let longest_leg = |from| {
            let legs = places.clone().map(|to| self.travel.time(from, to));
            legs.filter(|&leg| leg <= self.usable().range()).fold(0.0, f64::max)
        };
        let legs = Segment::travel(1.0 + places.clone().map(longest_leg).sum::<f64>());
        let service: Segment = self.tasks().map(|task| self.serving(task)).sum();
        self.usable().min((self.launching() + legs + service).energy * 2.0)
    }

    /// The energy already gone when `robot` sets out.
    #[inline]
    pub fn initial_deficit(&self, robot: &Robot) -> Energy {
        Energy(self.battery * (1.0 - robot.charge))
    }

    #[inline]
    pub fn launching(&self) -> Segment {
        Segment::travel(self.launch)
    }

    #[inline(always)]
    pub fn leg(&self, from: Place, to: Place) -> Segment {
        Segment::travel(self.travel.time(from, to))
    }

    pub fn legs(&self, path: &[Place]) -> Segment {
        Segment::travel(self.travel.length(path))
    }

    /// A trip that serves no task. Staying put takes nothing.
    #[inline]
    pub fn hopping(&self, from: Place, to: Place) -> Segment {
        if from == to { Segment::default() } else { self.launching() + self.leg(from, to) }
    }

    #[inline]
    pub fn serving(&self, task: Place) -> Segment {
        self.working(self.service[task as usize], 1)
    }

    pub fn serving_all(&self, tasks: &[Place]) -> Segment {
        let time = tasks.iter().map(|&task| self.service[task as usize]).sum();
        self.working(time, tasks.len() as i32)
    }

    #[inline]
    fn working(&self, time: Time, tasks: i32) -> Segment {
        Segment { time, energy: Energy(time * self.service_drain), tasks, penalty: 0.0 }
    }

    /// The same tasks and robots with depots on `sites` alone, numbered in the order given.
    /// A site that has no charger yet gets the slowest.
    pub fn with_depots(&self, sites: &[Place]) -> Self {
        let starts = self.depots().end..self.travel.places() as Place;
        let places: Vec<Place> = self.tasks().chain(sites.iter().copied()).chain(starts).collect();
        let renumbered = |place| places.iter().rposition(|&at| at == place).map(|at| at as Place);
        let robot = |robot: &Robot| Robot {
            start: robot.start.and_then(renumbered),
            end: match robot.end {
                End::At(depot) => renumbered(depot).map_or(End::Any, End::At),
                rule => rule,
            },
            ..*robot
        };
        let slowest = self.chargers.iter().fold(Charger::default(), |a, b| Charger {
            time: a.time.max(b.time),
            rate: a.rate.max(b.rate),
            fee: a.fee.max(b.fee),
        });
        let charger = |&site| if self.is_depot(site) { *self.charger(site) } else { slowest };
        Self {
            travel: self.travel.among(&places).into(),
            chargers: sites.iter().map(charger).collect(),
            robots: self.robots.iter().map(robot).collect(),
            ..self.clone()
        }
    }
}
