//! Simulated annealing, in which a trip may run over the battery at a price that adapts.

use std::iter::repeat_n;

use super::balance::Balance;
use super::evaluator::Evaluator;
use super::goal::Standing;
use super::moves::LocalSearch;
use super::schedule::{Round, Schedule};
use super::state::Mark;
use crate::model::Trip;
use crate::stop::Stop;

/// What a run ends with.
#[derive(Clone)]
pub struct Draft {
    pub trips: Vec<Trip>,
    pub network: u64,
    pub standing: Standing,
    /// The price of overload that the run had settled on.
    pub price: f64,
}

impl Draft {
    pub fn best(drafts: &[Self]) -> &Self {
        drafts.iter().fold(&drafts[0], |best, draft| if draft.beats(best) { draft } else { best })
    }

    pub fn beats(&self, other: &Self) -> bool {
        self.standing.beats(other.standing)
    }
}

impl LocalSearch<'_> {
    /// Anneals round the tasks of `focus`, or everywhere if that is empty.
    pub fn anneal(&mut self, schedule: &Schedule, focus: &[u32], stop: &Stop) -> Draft {
        let (params, tasks) = (self.params, self.problem.tasks);
        self.state.forget();
        // The state to return is a mark in the journal for as long as that is short, and then a copy.
        let (mut kept, mut copy): (Mark, Option<Vec<Trip>>) = (self.state.mark(), None);
        let (mut standing, first) = (self.goal.standing(&self.state), self.iterations);
        let mut balance = Balance::new(&self.state).filter(|_| self.goal.deadline.is_none());
        if let Some(deadline) = self.goal.deadline {
            self.state.set_deadlines(repeat_n(deadline, self.goal.elsewhere.len()));
            self.evaluator.lateness = params.strict_lateness / self.problem.unit;
        }
        for round @ Round { steps, done, .. } in schedule.rounds(params, stop) {
            let mut temperature = round.heat * self.problem.unit;
            if let Some(balance) = &mut balance {
                // The mean price of time stays near 1, so that the moves' bounds mean the same.
                let lateness = balance.steer(&mut self.state, temperature, steps) / params.pressure;
                self.evaluator = Evaluator { cost: params.fleet_cost, lateness, ..self.evaluator };
                temperature *= params.fleet_heat;
            }
            let mut surplus = 0.0;
            while self.iterations < first + done {
                let (seed, before) = (self.next_seed(focus), self.iterations);
                let scale = self.scales.get(seed as usize).map_or(1.0, |&scale| scale.into());
                let record = (!schedule.keeps_latest).then_some(standing);
                if self.step(seed, scale * temperature, record) {
                    let now = self.goal.standing(&self.state);
                    if (schedule.keeps_latest && now.is_valid()) || now.beats(standing) {
                        self.state.forget();
                        (kept, copy, standing) = (self.state.mark(), None, now);
                    }
                }
                let validity = f64::from(self.state.totals.overloaded == 0);
                surplus += (validity - params.valid_share) * (self.iterations - before) / steps;
            }
            if let Some(pool) = &mut self.pool {
                pool.note(&self.state);
            }
            if self.state.totals.overloaded > 0 {
                self.state.penalise((params.penalty * self.problem.unit) as f32);
            }
            if done % f64::from(tasks) < steps {
                self.state.forgive(params.forgiveness as f32);
            }
            if self.state.nodes.mark() > 1000 + 4 * tasks as usize {
                copy.get_or_insert_with(|| self.state.trips_at(kept));
                self.state.forget();
            }
            self.evaluator.overload = round.steered(self.evaluator.overload, surplus);
        }
        let trips = copy.unwrap_or_else(|| self.state.trips_at(kept));
        Draft { trips, network: kept.network, standing, price: self.evaluator.overload }
    }

    fn next_seed(&mut self, focus: &[u32]) -> u32 {
        let aimed = self.task_on_an_overloaded_trip();
        aimed.or_else(|| self.rng.choice(focus).copied()).unwrap_or_else(|| self.some_task())
    }

    fn task_on_an_overloaded_trip(&mut self) -> Option<u32> {
        (self.state.totals.overloaded > 0 && self.chance(self.params.aimed_steps)).then_some(())?;
        let (state, first) = (&self.state, self.rng.u32(..));
        let trip = state.trips_from(first).find(|&trip| state.tally(trip).overloaded > 0)?;
        state.tasks_of(trip).nth(self.rng.choice(0..state.body(trip).tasks as usize)?)
    }
}
