//! Where a task is cheapest, and which way round.

use std::ops::Range;

use super::LocalSearch;
use crate::Place;
use crate::model::job::{Kind, Stint, Timing};
use crate::search::sequenced::prices::Prices;
use crate::search::sequenced::state::{Node, Proposal};
use crate::search::state::NONE;

/// Where a task can go.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Spot {
    pub visit: Place,
    pub before: u32,
    /// Whether it has a trip of its own, out from the stop `before` and back.
    pub is_alone: bool,
}

impl LocalSearch<'_> {
    /// The spot for `task` with the least price under `bar`.
    pub fn cheapest_spot(&mut self, task: u32, bar: f64, prices: Prices) -> Option<Spot> {
        let (idle, coins) = (self.call_idle_robots(task), self.rng.fork());
        let (context, state, job) = (self.context, &self.state, &*self.context.job);
        let (least, params) = (self.works[task as usize], self.params);
        let mut choice =
            Choice { search: self, prices, coins, task, least, bar, spot: None, is_clean: false };
        // The very nearest come first, to set a bar for the others. Most often they are enough.
        let (width, mut nearest) = (context.near_ends.of(task).len(), NONE);
        let enough = if job.has_windows { params.first_timed_ends } else { params.first_ends };
        let enough = width.min(enough as usize);
        job.ways(task).for_each(|way| choice.consider_beside(way, 0..enough, &mut nearest));
        for &gap in
            self.gaps.iter().filter(|&&gap| state.is_in(gap) && state.nodes[gap].after != NONE)
        {
            choice.consider_both_ways(gap);
        }
        if !choice.is_clean {
            job.ways(task).for_each(|way| choice.consider_beside(way, enough..width, &mut nearest));
        }
        idle.into_iter().for_each(|head| choice.consider_both_ways(head));
        if nearest != NONE {
            choice.consider_ends(nearest, true);
        }
        // A trip may pass close by on its way to tasks that are far off.
        let sampled =
            if choice.is_clean { params.sampled_trips / 4.0 } else { params.sampled_trips };
        for nth in 0..sampled.min(f64::from(state.totals.movers + state.totals.stops)) as u32 {
            let other = &state.nodes[self.tasks[choice.coins.usize(..self.tasks.len())]];
            if other.trip != NONE {
                choice.consider_ends(other.trip, nth == 0);
            }
        }
        // A trip without tasks is near none, and so is the only robot that is able.
        let is_stuck = choice.spot.is_none() && bar.is_infinite();
        let further = if is_stuck { usize::MAX } else { usize::from(!choice.is_clean) };
        for trip in state.trips_from(choice.coins.u32(..)).take(further) {
            choice.consider_ends(trip, true);
        }
        choice.spot
    }
}

/// The best spot so far for a task.
struct Choice<'a> {
    search: &'a LocalSearch<'a>,
    prices: Prices,
    coins: fastrand::Rng,
    task: u32,
    /// What the task costs at any spot, and what it does at the best.
    least: f64,
    bar: f64,
    spot: Option<Spot>,
    /// Whether that spot is free of fines, or nearly.
    is_clean: bool,
}

impl Choice<'_> {
    /// Considers the legs at some of the ends near `way`, and notes the first trip that is met.
    #[inline(always)]
    fn consider_beside(&mut self, way: Place, ranks: Range<usize>, nearest: &mut u32) {
        let LocalSearch { context, state, .. } = self.search;
        let (job, back) = (state.job, state.job.reversed(way));
        let per_price = 1.0 / self.prices.detour;
        for near in &context.near_ends.of(way)[ranks] {
            let other = job.task(near.place).unwrap_or(self.task);
            let node @ &Node { before, trip, .. } = &state.nodes[other];
            if trip == NONE {
                continue;
            }
            *nearest = if *nearest == NONE { trip } else { *nearest };
            // A leg's ends are met nearest first, so a detour by the first is at least twice its
            // distance less the leg.
            let least_leg = 2.0 * f64::from(near.time) - (self.bar - self.least) * per_price;
            if node.exit == near.place && (node.leg > least_leg || !state.is_task(node.after)) {
                self.consider(way, other);
            }
            if node.entry == near.place
                && (!state.is_task(before) || state.nodes[before].leg > least_leg)
            {
                self.consider(back, before);
            }
        }
    }

    #[inline(always)]
    fn consider_both_ways(&mut self, before: u32) {
        self.search.context.job.ways(self.task).for_each(|way| self.consider(way, before));
    }

    /// The first and the last leg of `trip`, and perhaps a trip of its own before it.
    fn consider_ends(&mut self, trip: u32, is_alone_too: bool) {
        let state = &self.search.state;
        let last = state.nodes[state.stop(trip).next].before;
        self.consider_both_ways(trip);
        if last != trip {
            self.consider_both_ways(last);
        }
        if is_alone_too {
            self.consider_alone(state.stop(trip).run);
            if state.stop(trip).run != trip {
                self.consider_alone(trip);
            }
        }
    }

    #[inline(always)]
    fn consider(&mut self, visit: Place, before: u32) {
        let state = &self.search.state;
        let (node, kind, job) = (&state.nodes[before], state.kind(before), state.job);
        let to = state.nodes[node.after].entry;
        let legs = [kind.travel.time(node.exit, visit), kind.travel.time(job.exit(visit), to)];
        let least = self.least + self.prices.detour * (legs[0] + legs[1] - node.leg);
        if least < self.bar {
            self.price(kind, visit, before, legs, least);
        }
    }

    /// Bounds that take less time than a forecast rule most spots out.
    fn price(&mut self, kind: &Kind, visit: Place, before: u32, legs: [f64; 2], bare: f64) {
        let (LocalSearch { context, state, params, .. }, prices) = (self.search, &self.prices);
        let (job, &Node { after, trip, exit, .. }) = (state.job, &state.nodes[before]);
        let Some(serving) = job.serving(kind, visit) else { return };
        let (bill, mut least, mut timing) = (state.bill(trip), bare, Timing::NONE);
        if job.has_windows {
            let [early, late] = state.timings(before, after);
            timing = early.then(legs[0], serving.timing).then(legs[1], late);
            least += prices.warp.on_rise(bill.warp, timing.warp);
        }
        if context.refills_reset {
            let loads = [bill.load, bill.load + serving.effort.load];
            least +=
                prices.overweight.on_rise(kind.overweight(loads[0]), kind.overweight(loads[1]));
        }
        if least >= self.bar {
            return;
        }
        let there = kind.leg_of(legs[0], exit, visit);
        let onward = kind.leg_of(legs[1], job.exit(visit), state.nodes[after].entry);
        let more = there + serving.effort + onward - state.leg(before);
        let body = &Stint { effort: state.body(trip).effort + more, timing };
        least += prices
            .overload
            .on_rise(bill.overload.amount(), kind.overload(body.effort.energy).amount());
        if job.rules.shift.is_finite() && !job.has_windows {
            let finish = state.routes[state.lane(trip).crew].finish;
            least += prices.warp.on_rise(job.overtime(finish), job.overtime(finish + more.time));
        }
        if least < self.bar && self.coins.f32() >= params.blinks as f32 {
            let proposal = Proposal { first: trip, last: state.stop(trip).next, split: &[], body };
            self.offer(proposal, Spot { visit, before, is_alone: false }, bare);
        }
    }

    fn consider_alone(&mut self, trip: u32) {
        let state = &self.search.state;
        let (job, kind, Node { visit: stop, entry, .. }) =
            (state.job, state.kind(trip), state.nodes[trip]);
        for visit in job.ways(self.task) {
            let legs = [kind.leg(entry, visit), kind.leg(job.exit(visit), entry)];
            if self.least + self.prices.detour * (legs[0].time + legs[1].time) < self.bar
                && job.is_stop(stop)
                && let Some(serving) = job.serving(kind, visit)
            {
                let split =
                    &[(Stint::EMPTY.then(legs[0], serving).then(legs[1], Stint::EMPTY), stop)];
                let proposal = Proposal {
                    first: trip,
                    last: state.stop(trip).next,
                    split,
                    body: state.body(trip),
                };
                self.offer(proposal, Spot { visit, before: trip, is_alone: true }, f64::MIN);
            }
        }
    }

    #[inline(always)]
    fn offer(&mut self, proposal: Proposal, spot: Spot, bare: f64) {
        let price = self.prices.price(&self.search.state, proposal);
        if price < self.bar {
            (self.bar, self.spot) = (price, Some(spot));
            self.is_clean =
                price - self.least <= 2.0 * (bare - self.least).max(0.0) + 0.1 * self.search.unit;
        }
    }
}
