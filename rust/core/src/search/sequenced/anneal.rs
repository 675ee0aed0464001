//! Annealing on routes in order. A route may break the battery, the hold or the clock, each at a
//! price that adapts.

use super::moves::{LocalSearch, Mending};
use super::prices::Prices;
use super::state::Mark;
use crate::Walk;
use crate::model::job::{Account, Aim, Bill};
use crate::model::{Score, Time};
use crate::search::balance::Balance;
use crate::search::params::between;
use crate::search::schedule::Schedule;

/// How good a state is. Any valid one beats any other.
#[derive(Clone, Copy, Debug)]
pub enum Merit {
    Valid(Account),
    /// With its value at fixed fines.
    Faulty(f64),
}

impl Merit {
    pub fn beats(&self, other: &Self, aim: Aim) -> bool {
        match (self, other) {
            (Self::Valid(a), Self::Valid(b)) => aim.prefers(a, b),
            (Self::Faulty(a), Self::Faulty(b)) => a < b,
            _ => self.is_valid(),
        }
    }

    pub fn is_valid(&self) -> bool {
        matches!(self, Self::Valid(_))
    }
}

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
    /// For each crew, what queueing for plugs adds to its bill.
    pub fn delays(&self) -> Vec<Bill> {
        let job = self.state.job;
        let queue = job.has_plugs.then(|| job.queue(&self.state.itineraries()));
        queue.into_iter().flatten().map(|delay| delay.bill).collect()
    }

    fn price_of(&self, delays: &[Bill]) -> f64 {
        let value =
            |crew, more| self.prices.of_route(&self.state, crew, self.state.routes[crew] + more);
        let delayed = (0..).zip(delays).filter(|delay| delay.1.finish > 0.0 || delay.1.faults > 0);
        delayed.map(|(crew, &delay)| value(crew, delay) - value(crew, Bill::default())).sum()
    }

    fn totals(&self, delays: &[Bill]) -> Bill {
        let state = &self.state;
        let closed = |(crew, &delay): (usize, &Bill)| {
            state.job.close(state.robots[crew], state.routes[crew as u32] + delay)
        };
        if delays.is_empty() { state.totals } else { delays.iter().enumerate().map(closed).sum() }
    }

    fn finishes(&self, delays: &[Bill]) -> impl Iterator<Item = f64> {
        let delay = |crew: usize| delays.get(crew).map_or(0.0, |delay| delay.finish);
        self.state.finishes().enumerate().map(move |(crew, finish)| finish + delay(crew))
    }

    pub fn merit(&self, delays: &[Bill]) -> Merit {
        let (totals, skipped) = (self.totals(delays), self.absence.tasks.len());
        if totals.faults > 0 || (skipped > 0 && !self.context.skips) {
            let absence = if self.context.skips { 0.0 } else { skipped as f64 * self.dear() };
            return Merit::Faulty(
                self.prices.at(self.params.ranking_price).value(&totals) + absence,
            );
        }
        let is_timed = self.context.must_balance();
        let duration =
            if is_timed { self.finishes(delays).fold(0.0, f64::max) } else { totals.finish };
        let score = Score { cost: totals.cost, duration, recharges: totals.stops.into() };
        // Rounding hides the drift of adding and taking away values, which would pass for a gain.
        let lost = f64::from(self.absence.lost as f32);
        Merit::Valid(Account {
            score,
            travel: totals.travel,
            robots: totals.movers.into(),
            skipped,
            lost,
        })
    }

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

    /// Tries one change round the task `seed`, and says whether it was kept.
    pub fn step(&mut self, seed: u32, temperature: f64, delays: &mut Vec<Bill>) -> bool {
        let (mark, leeway) = (self.state.mark(), -temperature * (1.0 - self.rng.f64()).ln());
        let mut threshold = self.value() + self.price_of(delays) + leeway;
        self.clear();
        let is_whole = self.change(seed, leeway, &mut threshold).is_some();
        self.settle(mark, if is_whole { threshold } else { f64::NEG_INFINITY }, delays)
    }

    /// Saves a step towards shortening a trip, and does that once it is worth beginning.
    fn save_up(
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
                0 if self.state.routes[self.state.lane(seed).crew].stops < 20 => {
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
