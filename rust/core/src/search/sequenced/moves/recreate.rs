//! SISR's recreate: the tasks that are out go back one by one, or are left out.

use ordered_float::OrderedFloat;

use super::LocalSearch;
use super::spot::Spot;
use crate::Place;
use crate::search::sequenced::prices::Prices;
use crate::search::sequenced::state::Node;

/// When stops are added for tasks that a battery does not last for.
#[derive(Clone, Copy, PartialEq)]
pub enum Mending {
    /// After each task, after all of them, or only where the full fine was worth paying.
    Eager,
    Late,
    Seldom,
}

impl LocalSearch<'_> {
    pub fn sort_removed(&mut self) {
        let (context, job) = (self.context, &*self.context.job);
        self.rng.shuffle(&mut self.removed);
        let from_depot = |task| job.kinds[0].travel.time(task, context.near_depots.of(task)[0]);
        let rule = self.rng.u8(..if job.has_windows { 15 } else { 11 });
        let key = |&task: &Place| {
            let own = &job.tasks[task as usize];
            OrderedFloat(match rule {
                0..4 => 0.0,
                4..8 if context.skips => -self.absence.prices[task as usize],
                4..8 => -own.load,
                8..10 => -from_depot(task),
                10 => from_depot(task),
                11..13 => own.latest - own.earliest,
                13 => own.earliest,
                _ => -own.latest,
            })
        };
        self.removed.sort_by_key(key);
    }

    /// Puts the removed tasks back or leaves them out. Gives up, returning false, when the value
    /// with their absence cannot be under `limit`. Overload costs at most `rate`.
    pub fn recreate(&mut self, mut limit: f64, rate: f64, mending: Mending) -> bool {
        let lenient = self.prices.lenient(rate);
        let mut owed: f64 = self.removed.iter().map(|&task| self.least_price(task)).sum();
        for at in 0..self.removed.len() {
            let task = self.removed[at];
            owed -= self.least_price(task);
            let spare = limit - owed - lenient.of_state(&self.state);
            // A spot's price has no queue in it, so only chance leaves a task out for a queue's sake.
            let may_yield = self.context.skips && self.state.job.has_plugs && limit.is_finite();
            let yields = may_yield && self.chance(self.params.yielding);
            if yields || !self.place(task, spare, lenient, mending == Mending::Eager) {
                let price = self.absence.price_of([task], self.dear());
                if price >= spare {
                    return false;
                }
                self.left_out.push(task);
                limit -= price;
            }
        }
        true
    }

    /// More than any detour or fine that is worth paying.
    pub fn dear(&self) -> f64 {
        self.params.dear * self.unit
    }

    /// What a task costs wherever it goes, or if it is left out.
    #[inline(always)]
    fn least_price(&self, task: u32) -> f64 {
        self.works[task as usize].min(self.absence.prices[task as usize])
    }

    /// Puts `task` in if its price is under `spare`, and under that of leaving it out.
    fn place(&mut self, task: u32, spare: f64, lenient: Prices, is_eager: bool) -> bool {
        let worth = match self.context.mates(task) {
            [] => self.absence.prices[task as usize],
            mates => self.absence.prices[task as usize] * mates.len() as f64,
        };
        let bar = spare.min(worth);
        let Some(spot) = self.cheapest_spot(task, bar, lenient) else { return false };
        let (mark, before) = (self.state.mark(), self.value());
        self.put(spot);
        if !is_eager || self.state.bill(self.state.nodes[task].trip).flat == 0 {
            return true;
        }
        self.mend(task);
        // The stops may not have done what was hoped of them.
        let (paid, mended) =
            (self.value() - before, self.state.bill(self.state.nodes[task].trip).faults == 0);
        if mended && paid < worth {
            return true;
        }
        self.state.roll_back(mark);
        match self.cheapest_spot(task, bar.min(paid), self.prices) {
            Some(safer) => self.put(safer),
            None if paid < worth => {
                self.put(spot);
                self.mend(task);
            }
            None => return false,
        }
        true
    }

    fn put(&mut self, Spot { visit, before, is_alone }: Spot) {
        let Node { after, visit: stop, .. } = self.state.nodes[before];
        match is_alone {
            true => self.state.replace(before, after, &[visit, stop]),
            false => self.state.insert(visit, before),
        }
    }
}
