//! The moves on routes in order.

mod ends;
mod exchange;
mod recreate;
mod ruin;
mod shorten;
mod spot;
mod stops;

use fastrand::Rng;

pub use recreate::Mending;
#[cfg(test)]
pub use stops::Restop;

use super::absence::Absence;
use super::context::Context;
use super::prices::Prices;
use super::state::State;
use crate::Place;
use crate::model::Time;
use crate::model::job::Stint;
use crate::search::params::Params;

/// A state, and what the moves need to work on it.
pub struct LocalSearch<'a> {
    pub context: &'a Context<'a>,
    pub params: &'a Params,
    pub state: State<'a>,
    pub prices: Prices,
    /// The mean leg: the unit of most parameters.
    pub unit: Time,
    pub rng: Rng,
    pub iterations: f64,
    /// Every task of this search, in a lane or not.
    pub tasks: Vec<Place>,
    /// The tasks round which steps are taken. At first that is all of them.
    pub focus: Vec<Place>,
    pub absence: Absence,
    /// For each task of the job, the least price of the work itself.
    works: Vec<f64>,
    /// No idle robot sets out while so many are out.
    pub most_robots: i32,
    /// Whether the fines are too high ever to be paid.
    pub is_insisting: bool,
    /// The tasks that ruin took out, the nodes after which they stood, and those not put back.
    pub removed: Vec<u32>,
    pub gaps: Vec<u32>,
    pub left_out: Vec<u32>,
    /// Lanes that were idle when last looked at, listed by team.
    idle: Vec<Vec<u32>>,
    /// Nodes along some trips, each with the sum up to it and from it on.
    path: Vec<(u32, [Stint; 2])>,
}

impl<'a> LocalSearch<'a> {
    /// The tasks `absent` are to be put in as well.
    pub fn new(
        context: &'a Context<'a>,
        state: State<'a>,
        absent: &[Place],
        (prices, unit): (Prices, Time),
        rng: Rng,
    ) -> Self {
        let present = state.lanes.iter().flat_map(|lane| state.onward(lane.head));
        let tasks =
            present.filter(|&node| state.is_task(node)).chain(absent.iter().copied()).collect();
        let work = |task| {
            let ways = || state.job.ways(task).map(|way| way as usize);
            let works = state.job.kinds.iter().flat_map(|kind| ways().map(|way| kind.work[way]));
            works.map(|work| prices.of_work(work)).fold(f64::INFINITY, f64::min)
        };
        let mut search = Self {
            works: (0..state.tasks)
                .map(work)
                .map(|it| if it.is_finite() { it } else { 0.0 })
                .collect(),
            context,
            params: context.params,
            absence: Absence::new(context, absent, prices.worth),
            state,
            prices,
            unit,
            rng,
            iterations: 0.0,
            focus: Vec::clone(&tasks),
            tasks,
            most_robots: i32::MAX,
            is_insisting: false,
            removed: Vec::new(),
            gaps: Vec::new(),
            left_out: Vec::new(),
            idle: Vec::new(),
            path: Vec::new(),
        };
        search.left_out.extend(absent.iter().filter(|_| context.has_mates));
        search.drop_broken_features();
        search.note_absence();
        search.list_idle();
        search
    }

    pub fn value(&self) -> f64 {
        self.prices.of_state(&self.state)
    }

    pub fn chance(&mut self, probability: f64) -> bool {
        self.rng.f64() < probability
    }

    /// Begins a step.
    pub fn clear(&mut self) {
        [&mut self.removed, &mut self.gaps, &mut self.left_out].into_iter().for_each(Vec::clear);
    }

    /// Ends a step that is kept.
    pub fn note_absence(&mut self) {
        for &task in self.removed.iter().chain(&self.left_out) {
            self.absence.set(self.context, task, !self.state.is_in(task));
        }
    }

    pub fn list_idle(&mut self) {
        let (state, teams) = (&self.state, &self.context.teams);
        let team = |&lane: &u32| teams[state.lanes[lane as usize].robot];
        let lanes = (0..state.lanes.len() as u32).rev();
        let mut idle: Vec<u32> =
            lanes.filter(|&at| state.is_idle(&state.lanes[at as usize])).collect();
        idle.sort_by_key(team);
        self.idle = idle.chunk_by(|a, b| team(a) == team(b)).map(Vec::from).collect();
    }

    /// Makes `change` if it does not fail and its price is under `bar`.
    fn make_if_under(&mut self, bar: f64, change: impl FnOnce(&mut Self) -> Option<()>) -> bool {
        let (mark, limit) = (self.state.mark(), self.value() + bar);
        let is_kept = change(self).is_some() && self.value() < limit;
        if !is_kept {
            self.state.roll_back(mark);
        }
        is_kept
    }
}
