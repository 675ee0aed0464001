//! A problem in the core's terms, and the battery's arithmetic.

use std::ops::Range;
use std::sync::Arc;

use super::objective::Score;
use super::segment::{Energy, Segment};
use super::terms::Role;
use crate::travel::Travel;
use crate::{Place, Walk};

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
        self.recharge(spent.0)
    }

    #[inline]
    pub fn recharge(&self, energy: f64) -> Score {
        let duration = self.time + self.rate * energy;
        Score { cost: duration + self.fee, duration, recharges: 1.0 }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum End {
    Start,
    Any,
    At(Place),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Robot {
    /// `None` leaves the choice of depot to the solver.
    pub start: Option<Place>,
    pub end: End,
    /// The share of a full battery in hand at the start.
    pub charge: f64,
}

impl Robot {
    /// A closed route from any depot, on a full battery: the paper's robot.
    pub const FREE: Self = Self { start: None, end: End::Start, charge: 1.0 };

    /// Whether a route from `start` may finish on the depot `end`.
    pub fn may_end(&self, start: Place, end: Place) -> bool {
        match self.end {
            End::Start => end == start,
            End::Any => true,
            End::At(depot) => end == depot,
        }
    }

    /// Whether the solver chooses the depot that has `role` in this robot's route.
    pub fn is_free(&self, role: Role) -> bool {
        match (role, self.end) {
            (Role::Recharge, _) | (Role::Finish, End::Any) => true,
            (Role::Finish, End::At(_)) => false,
            (Role::Start, _) | (Role::Finish, End::Start) => self.start.is_none(),
        }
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
    pub fn capacity(&self) -> f64 {
        self.battery * (1.0 - self.reserve) + (5e-10 * self.battery).min(0.25)
    }

    /// The energy already gone when `robot` sets out.
    pub fn deficit(&self, robot: &Robot) -> f64 {
        self.battery * (1.0 - robot.charge)
    }

    /// The energy that serving `task` takes.
    #[inline]
    pub fn drain(&self, task: Place) -> f64 {
        self.service[task as usize] * self.service_drain
    }

    /// The time, and so the energy, of a trip that serves no task. Staying put takes none.
    #[inline]
    pub fn hop(&self, from: Place, to: Place) -> f64 {
        if from == to { 0.0 } else { self.launch + self.travel.time(from, to) }
    }

    /// The most energy that may be gone from the battery at the end of a trip.
    #[inline]
    pub fn usable(&self) -> Energy {
        Energy(self.capacity())
    }

    /// Whether a trip may end with this much gone from the battery.
    #[inline]
    pub fn fits(&self, spent: Energy) -> bool {
        spent <= self.usable()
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
        Energy(self.deficit(robot))
    }

    #[inline]
    pub fn launching(&self) -> Segment {
        Segment::travel(self.launch)
    }

    #[inline]
    pub fn leg(&self, from: Place, to: Place) -> Segment {
        Segment::travel(self.travel.time(from, to))
    }

    /// A trip that serves no task. Staying put takes nothing.
    #[inline]
    pub fn hopping(&self, from: Place, to: Place) -> Segment {
        if from == to { Segment::default() } else { self.launching() + self.leg(from, to) }
    }

    #[inline]
    pub fn serving(&self, task: Place) -> Segment {
        let (time, energy) = (self.service[task as usize], Energy(self.drain(task)));
        Segment { time, energy, tasks: 1, penalty: 0.0 }
    }

    /// A walk's trips, each with both of its ends.
    pub fn trips<'a>(&'a self, walk: &'a [Place]) -> impl Iterator<Item = &'a [Place]> {
        let mut first = 0;
        (1..walk.len())
            .filter(|&last| !self.is_task(walk[last]))
            .map(move |last| &walk[std::mem::replace(&mut first, last)..=last])
    }

    /// The time and the energy of one trip.
    pub fn measure(&self, trip: &[Place]) -> (f64, f64) {
        if let [from, to] = *trip {
            return (self.hop(from, to), self.hop(from, to));
        }
        let moving = self.launch + self.travel.length(trip);
        let tasks = &trip[1..trip.len() - 1];
        let service: f64 = tasks.iter().map(|&task| self.service[task as usize]).sum();
        (moving + service, moving + service * self.service_drain)
    }

    /// The score of one route, or `None` if it starts or ends amiss or runs flat.
    pub fn score_route(&self, robot: &Robot, walk: &[Place]) -> Option<Score> {
        let (&start, &end) = (walk.first()?, walk.last()?);
        let starts_right = robot.start.map_or(self.is_depot(start), |given| given == start);
        if !starts_right || !self.is_depot(end) || !robot.may_end(start, end) {
            return None;
        }
        let (mut score, mut spent) = (Score::default(), self.deficit(robot));
        for (number, trip) in self.trips(walk).enumerate() {
            if number > 0 {
                self.is_depot(trip[0]).then_some(())?;
                score += self.charger(trip[0]).recharge(std::mem::take(&mut spent));
            }
            let (time, energy) = self.measure(trip);
            score += Score::of_time(time);
            spent += energy;
            if spent > self.capacity() && trip != [trip[0]; 2] {
                return None;
            }
        }
        Some(score)
    }

    /// The score of a walk for each robot, or `None` if they are no valid plan.
    pub fn score(&self, walks: &[Walk]) -> Option<Score> {
        let mut visits = vec![0_usize; self.service.len()];
        for &task in walks.iter().flatten().filter(|&&place| self.is_task(place)) {
            visits[task as usize] += 1;
        }
        if walks.len() != self.robots.len() || visits.iter().any(|&count| count != 1) {
            return None;
        }
        self.robots.iter().zip(walks).try_fold(Score::default(), |total, (robot, walk)| {
            Some(total.beside(self.score_route(robot, walk)?))
        })
    }
}
