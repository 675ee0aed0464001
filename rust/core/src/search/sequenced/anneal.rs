//! Annealing on routes in order. A route may break the battery, the hold or the clock, each at a
//! price that adapts.

use super::merit::Merit;
use super::moves::LocalSearch;
use super::prices::Prices;
use crate::Walk;
use crate::model::Time;
use crate::model::job::Aim;
use crate::search::balance::Balance;
use crate::search::schedule::Schedule;

/// What a run ends with.
#[derive(Clone)]
pub struct Draft {
    /// One for each lane.
    pub walks: Vec<Walk>,
    pub merit: Merit,
    /// With the fines that the run had settled on.
    pub prices: Prices,
    pub unit: Time,
}

impl Draft {
    pub fn best(drafts: &[Self], aim: Aim) -> &Self {
        let better = |best: &Self, draft: &Self| draft.merit.beats(&best.merit, aim);
        drafts.iter().fold(&drafts[0], |best, draft| if better(best, draft) { draft } else { best })
    }
}

impl LocalSearch<'_> {
    pub fn anneal(&mut self, schedule: &Schedule) -> Draft {
        let (context, params, tasks) = (self.context, self.params, self.tasks.len());
        self.state.forget();
        // The state to return is a mark in the journal for as long as that is short, and then a copy.
        let (mut kept, mut copy, mut delays) = (self.state.mark(), None, self.delays());
        let (mut merit, mut next, mut saved) = (self.merit(&delays), 0, 0.0);
        // Where tasks come and go, it is their worth that annealing must be able to give up.
        let is_choosing = context.skips && !self.is_insisting;
        let scale = if is_choosing { params.value_heat * self.prices.worth } else { self.unit };
        let mut balance = context.must_balance().then(|| Balance::of(self.state.robots.len()));
        for round in schedule.rounds(params, &context.stop).take_while(|_| tasks > 0) {
            let left = if schedule.keeps_latest { 1.0 } else { 1.0 - round.progress };
            let mut temperature = round.heat * scale * (left / params.quenching).min(1.0);
            if let Some(balance) = &mut balance {
                let (finishes, scale) =
                    (Vec::from_iter(self.finishes(&delays)), (self.unit, tasks as f64));
                let (deadlines, price) =
                    balance.deadlines(&finishes, params, scale, temperature, round.steps);
                self.state.set_deadlines(deadlines.collect());
                (self.prices.lateness, temperature) = (price, temperature * params.lane_heat);
            }
            self.list_idle();
            let (mut clear, mut breaches) = ([0.0; 3], self.totals(&delays).breaches());
            for _ in 0..round.steps as u32 {
                // Going through the tasks in order keeps the neighbourhood in the cache.
                next = (next + self.rng.usize(1..=8)) % self.focus.len();
                let seed = self.task_at_fault().unwrap_or(self.focus[next]);
                let is_kept = match self.chance(self.shortening_share(seed)) {
                    true => self.save_up(seed, &mut saved, temperature, &mut delays),
                    false => self.step(seed, temperature, &mut delays),
                };
                if is_kept {
                    let now = self.merit(&delays);
                    if (schedule.keeps_latest && now.is_valid()) || now.beats(&merit, context.aim) {
                        self.state.forget();
                        (kept, copy, merit) = (self.state.mark(), None, now);
                    }
                    breaches = self.totals(&delays).breaches();
                }
                (0..3).for_each(|kind| clear[kind] += f64::from(breaches[kind] == 0));
            }
            self.iterations += round.steps;
            if self.state.nodes.mark() > 2000 + 8 * tasks {
                copy.get_or_insert_with(|| self.state.walks_at(kept));
                self.state.forget();
            }
            if self.is_insisting {
                self.press();
                continue;
            }
            for (fine, clear) in self.prices.fines().into_iter().zip(clear) {
                fine.rate = round.steered(fine.rate, clear / round.steps - params.clear_share);
            }
        }
        Draft {
            walks: copy.unwrap_or_else(|| self.state.walks_at(kept)),
            merit,
            prices: self.prices,
            unit: self.unit,
        }
    }

    /// From now on no rule is broken, and a task is left out only if it has no place.
    pub fn insist(&mut self) {
        let prices = &mut self.absence.prices;
        let (least, most) = prices
            .iter()
            .filter(|&&price| price > 0.0)
            .fold((f64::MAX, 0.0_f64), |(a, b), &price| (a.min(price), b.max(price)));
        let scale = self.params.insistence * self.unit / least.max(1e-3 * most);
        prices.iter_mut().for_each(|price| *price *= scale);
        (self.prices, self.is_insisting) = (self.prices.at(self.params.insisting_price), true);
    }

    /// Makes each task that must be served dearer to leave out, while it is.
    fn press(&mut self) {
        let more = if self.context.skips { 0.0 } else { self.params.insistence * self.unit };
        self.absence.tasks.iter().for_each(|&task| self.absence.prices[task as usize] += more);
    }

    /// Where robots count first, lets no more set out.
    pub fn hold_fleet(&mut self) {
        if self.context.aim == Aim::Robots && !self.context.skips && self.state.totals.faults == 0 {
            self.most_robots = self.state.totals.movers;
        }
    }

    fn task_at_fault(&mut self) -> Option<u32> {
        let must_serve = !self.context.skips && !self.absence.tasks.is_empty();
        ((must_serve || self.state.totals.faults > 0) && self.chance(self.params.aimed_steps))
            .then_some(())?;
        if must_serve {
            return self.rng.choice(&self.absence.tasks).copied();
        }
        let (state, first) = (&self.state, self.rng.u32(..));
        let trip = state.trips_from(first).find(|&trip| state.bill(trip).faults > 0)?;
        let tasks = state.body(trip).effort.tasks as usize;
        let node = state.onward(trip).nth(1 + self.rng.usize(..tasks.max(1)))?;
        let near = self.context.near_ends.of(state.nodes[node].entry).first()?.place;
        if state.is_task(node) {
            Some(node)
        } else {
            state.job.task(near).filter(|&task| state.is_in(task))
        }
    }
}
