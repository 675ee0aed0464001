//! One step of annealing: which moves it makes, and whether it is kept.

use super::moves::{LocalSearch, Mending};
use super::prices::Prices;
use super::state::Mark;
use crate::model::job::Bill;
use crate::search::params::between;

impl LocalSearch<'_> {
    /// Tries one change round the task `seed`, and says whether it was kept.
    pub fn step(&mut self, seed: u32, temperature: f64, delays: &mut Vec<Bill>) -> bool {
        let (mark, leeway) = (self.state.mark(), -temperature * (1.0 - self.rng.f64()).ln());
        let mut threshold = self.value() + self.price_of(delays) + leeway;
        self.clear();
        let is_whole = self.change(seed, leeway, &mut threshold).is_some();
        self.settle(mark, if is_whole { threshold } else { f64::NEG_INFINITY }, delays)
    }

    /// Saves a step towards shortening a trip, and does that once it is worth beginning.
    pub fn save_up(
        &mut self,
        seed: u32,
        saved: &mut f64,
        temperature: f64,
        delays: &mut Vec<Bill>,
    ) -> bool {
        let length = self.state.body(self.state.nodes[seed].trip).effort.tasks;
        *saved += 1.0;
        if *saved < self.params.shortening_depth * f64::from(length) {
            return false;
        }
        let (mark, value) = (self.state.mark(), self.value() + self.price_of(delays));
        self.clear();
        let leeway = self.shorten(seed, std::mem::take(saved), temperature);
        self.settle(mark, value + leeway, delays)
    }

    /// Keeps the changes since `mark` if the value is under `threshold`, queues included.
    fn settle(&mut self, mark: Mark, threshold: f64, delays: &mut Vec<Bill>) -> bool {
        let new = (self.value() < threshold).then(|| self.delays());
        let Some(new) = new.filter(|new| self.value() + self.price_of(new) < threshold) else {
            self.state.roll_back(mark);
            return false;
        };
        *delays = new;
        self.note_absence();
        true
    }

    /// Perhaps a kick, then SISR, then better stops. The absence that it ends or causes is counted
    /// into `threshold`. None if the value cannot come under that.
    fn change(&mut self, seed: u32, leeway: f64, threshold: &mut f64) -> Option<()> {
        let (params, is_in) = (self.params, self.state.is_in(seed));
        let length =
            if is_in { self.state.body(self.state.nodes[seed].trip).effort.tasks } else { 1 };
        let turn = (params.long_trip / f64::from(length)).min(1.0);
        let mending = match self.rng.f64() / turn {
            pick if pick < params.loose_steps => Mending::Late,
            pick if pick < params.loose_steps + params.eager_steps => Mending::Eager,
            _ => Mending::Seldom,
        };
        let rate = between([params.least_leniency, params.most_leniency], self.rng.f64());
        if is_in && self.chance(params.exchanges) {
            self.exchange(seed, leeway)?;
            return self.tidy(turn, *threshold, rate);
        }
        if is_in && self.chance(turn * params.route_kicks) {
            match self.rng.u8(..8) {
                0 if self.state.routes[self.state.lane(seed).crew].stops
                    < params.restarted_stops as i32 =>
                {
                    self.kick_the_start(seed)
                }
                0..4 => self.exchange(seed, leeway + params.two_opt_detour * self.unit),
                _ => self.kick_a_stop(seed),
            }?;
            if self.value() < *threshold {
                return Some(());
            }
        }
        self.ruin(seed);
        let retried = self.removed.iter().copied().filter(|&task| self.absence.has(task));
        *threshold += self.absence.price_of(retried, self.dear());
        let rate = if mending == Mending::Seldom { f64::INFINITY } else { rate };
        let prices = if mending == Mending::Late { self.prices.lenient(rate) } else { self.prices };
        self.each_changed_trip(|search, trip| {
            if mending == Mending::Late || search.state.body(trip).effort.tasks == 0 {
                search.drop_needless_stops(trip, prices);
            }
        });
        self.sort_removed();
        self.recreate(*threshold + params.stop_gain * self.unit, rate, mending).then_some(())?;
        self.drop_broken_features();
        *threshold -= self.absence.price_of(self.left_out.iter().copied(), self.dear());
        self.tidy(turn, *threshold, rate)
    }

    /// Suits the stops and the ends to the changed trips. None if that can hardly be enough.
    fn tidy(&mut self, turn: f64, threshold: f64, rate: f64) -> Option<()> {
        let hope = threshold + self.params.stop_gain * self.unit;
        let is_hopeful = |search: &Self| search.prices.lenient(rate).of_state(&search.state) < hope;
        self.each_changed_trip(|search, trip| {
            if search.state.bill(trip).flat > 0 && is_hopeful(search) {
                search.mend(trip);
            }
        });
        is_hopeful(self).then_some(())?;
        self.each_changed_trip(Self::improve_ends);
        self.each_changed_trip(|search, trip| match search.chance(turn * search.params.restops) {
            true => search.improve_a_stop(trip),
            false => search.drop_needless_stops(trip, search.prices),
        });
        Some(())
    }

    fn drop_needless_stops(&mut self, trip: u32, prices: Prices) {
        self.try_dropping(self.state.stop(trip).next, prices);
        self.try_dropping(trip, prices);
    }

    /// Calls `act` for the trips of the gaps and of the tasks put back, as they are by then.
    pub fn each_changed_trip(&mut self, mut act: impl FnMut(&mut Self, u32)) {
        let mut done = smallvec::SmallVec::<[u32; 16]>::new();
        for at in 0..self.gaps.len() + self.removed.len() {
            let node = *self.gaps.get(at).unwrap_or_else(|| &self.removed[at - self.gaps.len()]);
            let trip = self.state.nodes[node].trip;
            if self.state.is_in(node)
                && self.state.opens_trip(trip)
                && !done.iter().rev().take(16).any(|&it| it == trip)
            {
                done.push(trip);
                act(self, trip);
            }
        }
    }
}
