//! Simulated annealing, in which a trip may run over the battery at a price that adapts.

use super::balance::Balance;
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
        let (mut standing, mut next) = (self.goal.standing(&self.state), self.some_task());
        let mut balance = Balance::new(&self.state);
        for round @ Round { steps, done, .. } in schedule.rounds(params, stop) {
            let mut temperature = round.heat * self.problem.unit;
            if let Some(balance) = &mut balance {
                self.evaluator.lateness = balance.steer(&mut self.state, temperature, steps);
                temperature *= params.fleet_heat;
            }
            let mut valid_steps = 0.0;
            for _ in 0..steps as u32 {
                // Going through the tasks in order keeps the neighbourhood in the cache.
                next = (next + self.rng.u32(1..=8)) % tasks;
                let seed = self.rng.choice(focus).map_or(next, |&task| task);
                let seed = self.task_on_an_overloaded_trip().unwrap_or(seed);
                if self.step(seed, temperature) {
                    let now = self.goal.standing(&self.state);
                    if (schedule.keeps_latest && now.is_valid()) || now.beats(standing) {
                        self.state.forget();
                        (kept, copy, standing) = (self.state.mark(), None, now);
                    }
                }
                valid_steps += f64::from(self.state.totals.overloaded == 0);
            }
            self.iterations += steps;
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
            let surplus = valid_steps / steps - params.valid_share;
            self.evaluator.overload = round.steered(self.evaluator.overload, surplus);
        }
        let trips = copy.unwrap_or_else(|| self.state.trips_at(kept));
        Draft { trips, network: kept.network, standing, price: self.evaluator.overload }
    }

    fn task_on_an_overloaded_trip(&mut self) -> Option<u32> {
        (self.state.totals.overloaded > 0 && self.chance(self.params.aimed_steps)).then_some(())?;
        let (state, first) = (&self.state, self.rng.u32(..));
        let trip = state.trips_from(first).find(|&trip| state.tally(trip).overloaded > 0)?;
        state.tasks_of(trip).nth(self.rng.choice(0..state.body(trip).tasks as usize)?)
    }

    /// Tries one change round the task `seed`, and says whether it was kept.
    pub fn step(&mut self, seed: u32, temperature: f64) -> bool {
        let (mark, leeway) = (self.state.mark(), -temperature * (1.0 - self.rng.f64()).ln());
        let threshold = self.value() + leeway;
        let is_changed = if self.chance(self.params.chains) {
            self.lin_kernighan(seed, leeway)
        } else {
            self.ruin_and_recreate(seed, threshold)
        };
        let is_kept = is_changed
            && self.value() < threshold
            && self.state.totals.trips <= self.goal.most_trips
            && (self.state.network == mark.network || self.is_linked());
        if !is_kept {
            self.state.roll_back(mark);
        }
        is_kept
    }

    /// Perhaps a kick, then SISR, then perhaps a better stop. Gives up halfway, returning false,
    /// when the value cannot come under `threshold`.
    fn ruin_and_recreate(&mut self, seed: u32, threshold: f64) -> bool {
        let (params, mut seeds) = (self.params, [seed; 2]);
        let length = f64::from(self.state.body(self.state.nodes[seed].trip).tasks);
        let turn = (params.long_trip / length).min(1.0);
        if self.chance(turn * params.kicks) {
            let most_harm = threshold - self.value() + params.kick_harm * self.problem.unit;
            match self.kick(seed, most_harm) {
                Some(found) if self.value() >= threshold => seeds = found,
                outcome => return outcome.is_some(),
            }
        }
        self.ruin(seeds);
        if !self.chance(turn * params.stop_repairs) {
            return self.recreate(threshold);
        }
        let is_whole = self.recreate(f64::INFINITY);
        if is_whole {
            let mut trips = self.removed.iter().map(|&task| self.state.nodes[task].trip);
            let overloaded = trips.find(|&trip| self.state.tally(trip).overloaded > 0);
            self.improve_either_stop(overloaded.unwrap_or(self.state.nodes[seed].trip));
        }
        is_whole
    }
}
