//! What a run of annealing aims at, and what it must keep intact.

use fastrand::Rng;

use super::layout::{Layout, Totals, positive};
use super::trip::Station;
use crate::model::{Objective, Rank, Score};

/// The price of overload when sets of trips that are not valid are compared.
const RANKING_PRICE: f64 = 30.0;

/// A robot's station that ties an arena's trips to the start or to the rest of the plan.
pub type Anchor = (u32, Station);

/// How good a set of trips is. Any valid set beats any other.
#[derive(Clone, Copy, Debug)]
pub struct Standing {
    pub overload: f64,
    pub rank: Rank,
}

impl Standing {
    pub fn is_valid(self) -> bool {
        self.overload == 0.0
    }

    pub fn beats(self, other: Self) -> bool {
        if self.is_valid() == other.is_valid() {
            self.rank.beats(other.rank)
        } else {
            self.is_valid()
        }
    }
}

#[derive(Clone)]
pub struct Goal {
    pub objective: Objective,
    /// The anchors of each group must stay linked, and every trip linked to some anchor.
    pub anchors: Vec<Vec<Anchor>>,
    pub most_trips: u32,
    /// Added to the cost of each trip.
    pub trip_fee: f64,
    /// For makespan, the duration that each robot should keep under; otherwise empty.
    pub deadlines: Vec<f64>,
    /// The price of each unit of time past a deadline.
    pub haste: f64,
}

impl Goal {
    pub fn new(objective: Objective, anchors: Vec<Vec<Anchor>>) -> Self {
        let deadlines = Vec::new();
        Self { objective, anchors, most_trips: u32::MAX, trip_fee: 0.0, deadlines, haste: 0.0 }
    }

    /// A makespan to aim for, somewhat under that of `durations`.
    pub fn target(durations: &[f64], rng: &mut Rng) -> f64 {
        let longest = durations.iter().copied().fold(0.0, f64::max);
        let mean = durations.iter().sum::<f64>() / durations.len().max(1) as f64;
        longest - rng.f64() * (longest - mean + 0.003 * longest)
    }

    /// Aims for a shorter makespan than that of `layout`, or at times for the same at less cost.
    pub fn hasten(&mut self, layout: &Layout, rng: &mut Rng) {
        let robots = 0..layout.durations.len();
        let durations: Vec<f64> = robots.map(|robot| layout.durations[robot]).collect();
        let longest = durations.iter().copied().fold(0.0, f64::max);
        let target = if rng.u8(..4) == 0 { longest } else { Self::target(&durations, rng) };
        (self.deadlines, self.haste) =
            (vec![target; durations.len()], 2.0 * 8.0_f64.powf(rng.f64()));
    }

    /// What annealing minimises, apart from the price of overload.
    #[inline]
    pub fn value(&self, layout: &Layout) -> f64 {
        let late = |(robot, deadline)| positive(layout.durations[robot] - deadline);
        let lateness: f64 = (0..).zip(&self.deadlines).map(late).sum();
        layout.totals.cost + self.trip_fee * f64::from(layout.totals.trips) + self.haste * lateness
    }

    /// The value of `time` more for `robot`.
    #[inline]
    pub fn value_of_time(&self, layout: &Layout, robot: u32, time: f64) -> f64 {
        let Some(deadline) = self.deadlines.get(robot as usize) else { return time };
        let late = layout.durations[robot] - deadline;
        time + self.haste * (positive(late + time) - positive(late))
    }

    pub fn standing(&self, layout: &Layout) -> Standing {
        let Totals { cost, overload, overloaded, toll, trips, .. } = layout.totals;
        if trips > self.most_trips {
            return Standing { overload: f64::INFINITY, rank: Rank::WORST };
        }
        if overloaded > 0 {
            let rank = Rank(cost + RANKING_PRICE * (overload + toll), 0.0);
            return Standing { overload: overload.max(f64::MIN_POSITIVE), rank };
        }
        let durations = (0..self.deadlines.len() as u32).map(|robot| layout.durations[robot]);
        let score =
            Score { cost, duration: durations.fold(0.0, f64::max), recharges: trips.into() };
        Standing { overload: 0.0, rank: self.objective.rank(score) }
    }

    /// Whether the trips can still be flown as part of the robots' routes.
    pub fn is_linked(&self, layout: &Layout) -> bool {
        let mut components = layout.components();
        let mut component = |trip: u32| components.find_mut(trip);
        let mut anchored = Vec::new();
        for group in &self.anchors {
            let mut found = group.iter().map(|&(robot, station)| {
                layout.find(robot, station).map(|end| component(layout.nodes[end].trip))
            });
            let first = found.next().flatten();
            if found.any(|other| other.is_none() || other != first) {
                return false;
            }
            anchored.extend(first);
        }
        if self.anchors.is_empty() {
            anchored.extend(layout.live_trips().next().map(&mut component));
        }
        layout.live_trips().all(|trip| anchored.contains(&component(trip)))
    }
}
