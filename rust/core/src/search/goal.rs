//! What a run of annealing aims at, and what it must keep intact.

use super::evaluator::Evaluator;
use super::state::{State, Subproblem, Tally};
use crate::model::{Energy, Objective, Rank, Score, Segment, Station, Time};

/// A robot's station that ties a subproblem's trips to the start or to the rest of the plan.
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
    pub most_trips: i32,
    /// For makespan, each robot's time on trips outside the subproblem; otherwise empty.
    pub elsewhere: Vec<Time>,
    /// If set, robots are not evened out, but each must be done by this time.
    pub deadline: Option<Time>,
    /// For each task, the penalty that a run starts with; or empty.
    pub penalties: Vec<f32>,
    pub prices: Evaluator,
}

impl Goal {
    pub fn new(problem: &Subproblem, objective: Objective, anchors: Vec<Vec<Anchor>>) -> Self {
        let params = problem.params;
        let prices = Evaluator {
            cost: 1.0,
            overload: params.ranking_price,
            least_overload: Segment::travel(params.least_overload * problem.unit).energy,
            trip: 0.0,
            lateness: 0.0,
        };
        let (elsewhere, deadline, penalties) = Default::default();
        Self { objective, anchors, most_trips: i32::MAX, elsewhere, deadline, penalties, prices }
    }

    pub fn standing(&self, state: &State) -> Standing {
        self.standing_of(state.totals, || state.durations.iter().copied().fold(0.0, f64::max))
    }

    /// That of trips with these `totals`, whose last robot is done after `duration`.
    pub fn standing_of(&self, totals: Tally, duration: impl FnOnce() -> Time) -> Standing {
        if totals.trips > self.most_trips {
            return Standing { overload: f64::INFINITY, rank: Rank::WORST };
        }
        if totals.overloaded > 0 {
            let overload = totals.overload.max(Energy::ZERO).amount() + f64::MIN_POSITIVE;
            return Standing {
                overload,
                rank: Rank(totals.cost + self.prices.penalty(totals), 0.0),
            };
        }
        let score =
            Score { cost: totals.cost, duration: duration(), recharges: totals.trips.into() };
        Standing { overload: 0.0, rank: self.objective.rank(score) }
    }

    /// Whether the trips can still be flown as part of the robots' routes.
    pub fn is_linked(&self, state: &State) -> bool {
        let mut components = state.components();
        let mut component = |trip: u32| components.find_mut(trip);
        let mut is_anchored = vec![false; state.nodes.len() - state.problem.tasks as usize];
        for group in &self.anchors {
            let mut found = group.iter().map(|&(robot, station)| {
                state.find(robot, station).map(|end| component(state.nodes[end].trip))
            });
            let first = found.next().flatten();
            if found.any(|other| other.is_none() || other != first) {
                return false;
            }
            first.inspect(|&first| is_anchored[first as usize] = true);
        }
        if let Some(trip) = state.live_trips().next().filter(|_| self.anchors.is_empty()) {
            is_anchored[component(trip) as usize] = true;
        }
        state.live_trips().all(|trip| is_anchored[component(trip) as usize])
    }
}
