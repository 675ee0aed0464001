//! Adding, moving and dropping stops.

use super::LocalSearch;
use crate::Place;
use crate::model::job::{Effort, Stint};
use crate::search::sequenced::prices::Prices;
use crate::search::sequenced::state::{Proposal, Stop};

/// The trips from the stop `first` on, without the stop `dropped` and with a stop `added` after a node.
#[derive(Clone, Copy, Debug)]
pub struct Restop {
    pub price: f64,
    pub dropped: Option<u32>,
    pub added: Option<(u32, Place)>,
}

impl LocalSearch<'_> {
    /// Adds and moves stops in the run of `node`, for as long as that mends its faults.
    pub fn mend(&mut self, node: u32) {
        let mut trip = self.state.nodes[node].trip;
        for _ in 0..self.params.mendings as u32 {
            let (state, kind) = (&self.state, self.state.kind(trip));
            let is_flat =
                |&trip: &u32| kind.overload(state.body(trip).effort.energy).amount() > 0.0;
            if !is_flat(&trip) {
                trip = state.trips_of(state.stop(trip).run).find(is_flat).unwrap_or(trip);
            }
            let next = state.stop(trip).next;
            let mut best = self.best_restop(trip, None, self.no_change());
            for stop in [trip, next] {
                if self.state.is_inner(stop) {
                    best = self.best_restop(self.state.stop(stop).previous, Some(stop), best);
                }
            }
            let Some(kept) = self.restop(best) else { return };
            // Either trip at the new stop may be the one that is still at fault.
            let trips = [kept, self.state.stop(kept).next].into_iter();
            let mut faulty = trips.filter(|&it| {
                self.state.opens_trip(it)
                    && self.state.bill(it).flat + self.state.bill(it).heavy > 0
            });
            trip = if let Some(trip) = faulty.next() { trip } else { return };
        }
    }

    /// Only a change under this price is worth making.
    fn no_change(&self) -> Restop {
        Restop { price: -1e-9 * self.unit, dropped: None, added: None }
    }

    /// Moves or drops one of the stops of the trip of `node`, or adds one, if that pays.
    pub fn improve_a_stop(&mut self, node: u32) {
        let (state, trip) = (&self.state, self.state.nodes[node].trip);
        let stop = if self.rng.bool() { trip } else { state.stop(trip).next };
        // With partial charging, a further stop may be quicker than a longer one.
        let may_add = state.job.rules.partial || state.bill(trip).faults > 0;
        let best = match state.is_inner(stop) {
            true if !may_add || self.rng.u8(..4) > 0 => {
                self.best_restop(state.stop(stop).previous, Some(stop), self.no_change())
            }
            _ if may_add => self.best_restop(trip, None, self.no_change()),
            _ => return,
        };
        self.restop(best);
    }

    /// Drops `stop` if that pays at `prices`.
    pub fn try_dropping(&mut self, stop: u32, prices: Prices) {
        let state = &self.state;
        if !state.is_inner(stop) {
            return;
        }
        let (node, links) = (state.nodes[stop], state.stop(stop));
        let leg =
            state.kind(stop).leg(state.nodes[node.before].exit, state.nodes[node.after].entry);
        let [early, late] = state.timings(node.before, node.after);
        let both = state.body(links.previous).effort + state.body(stop).effort;
        let effort = both + leg - state.leg(node.before) - state.leg(stop);
        let body = &Stint { effort, timing: early.then(leg.time, late) };
        if prices
            .price(state, Proposal { first: links.previous, last: links.next, split: &[], body })
            < 0.0
        {
            self.drop_stop(stop);
        }
    }

    fn drop_stop(&mut self, stop: u32) {
        let node = self.state.nodes[stop];
        self.gaps.iter_mut().filter(|gap| **gap == stop).for_each(|gap| *gap = node.before);
        self.state.replace(node.before, node.after, &[]);
    }

    /// Makes a change, and returns the trip that it begins in.
    pub fn restop(&mut self, Restop { dropped, added, .. }: Restop) -> Option<u32> {
        let before =
            added.map(|added| added.0).or(dropped.map(|stop| self.state.nodes[stop].before))?;
        dropped.into_iter().for_each(|stop| self.drop_stop(stop));
        if let Some((node, stop)) = added {
            self.state.replace(node, self.state.nodes[node].after, &[stop]);
        }
        Some(self.state.nodes[before].trip)
    }

    /// A random stop beside `task`, in the place of one of its trip's or as well.
    pub fn kick_a_stop(&mut self, task: u32) -> Option<()> {
        let (state, trip) = (&self.state, self.state.nodes[task].trip);
        let stop = if self.rng.bool() { trip } else { state.stop(trip).next };
        let dropped = (state.is_inner(stop) && self.rng.u8(..4) > 0).then_some(stop);
        let beside = dropped.filter(|_| self.rng.bool()).map(|stop| state.nodes[stop].before);
        let node = beside.unwrap_or(if self.rng.bool() { task } else { state.nodes[task].before });
        let near = self.context.near_stops.of(state.nodes[node].exit);
        let nth = self.rng.choice(0..near.len())?.min(self.rng.usize(..near.len()));
        let added = (Some(node) != dropped).then_some((node, near[nth].place));
        self.gaps.extend(dropped.map(|stop| state.nodes[stop].before));
        self.gaps.extend(added.map(|added| added.0));
        self.restop(Restop { price: 0.0, dropped, added }).map(drop)
    }

    /// So many times, moves a stop to a random depot in reach, and empties the trips on either side.
    /// Annealing seldom gets that far, as the tasks must change with the stop.
    pub fn shake(&mut self, count: i32) -> bool {
        let mut is_shaken = false;
        self.clear();
        for _ in 0..count {
            let state = &self.state;
            let Some(stop) = state.trips_from(self.rng.u32(..)).find(|&stop| state.is_inner(stop))
            else {
                break;
            };
            let (Stop { previous, next, .. }, kind) = (*state.stop(stop), state.kind(stop));
            let [from, at, to] = [previous, stop, next].map(|stop| state.nodes[stop].entry);
            let is_in_reach = |&depot: &Place| {
                let legs =
                    [kind.leg(from, state.job.entry(depot)), kind.leg(state.job.entry(depot), to)];
                depot != at
                    && legs
                        .iter()
                        .all(|leg| leg.missing == 0 && kind.overload(leg.energy).amount() == 0.0)
            };
            let near = self.context.near_stops.of(at).iter().map(|near| near.place);
            let Some(depot) = self.rng.choice(Vec::from_iter(near.filter(is_in_reach))) else {
                continue;
            };
            self.left_out
                .extend(state.between(previous, next).filter_map(|visit| state.job.task(visit)));
            self.state.replace(previous, next, &[depot]);
            is_shaken = true;
        }
        self.drop_broken_features();
        self.note_absence();
        is_shaken
    }

    /// Lists the nodes from the stop `first` to the stop `last`, without any stop between them.
    fn lay_out(&mut self, first: u32, last: u32) {
        let (state, path, kind) = (&self.state, &mut self.path, self.state.kind(first));
        path.clear();
        let (mut sum, mut before) = (Stint::EMPTY, first);
        path.push((first, [sum; 2]));
        let leg = |from: u32, to: u32| match state.nodes[from].after == to {
            true => state.leg(from),
            false => kind.leg(state.nodes[from].exit, state.nodes[to].entry),
        };
        for node in state.onward(first).skip(1).filter(|&node| state.is_task(node) || node == last)
        {
            let own = state.serving(node);
            sum = sum.then(leg(std::mem::replace(&mut before, node), node), own);
            path.push((node, [sum, own]));
            if node == last {
                break;
            }
        }
        for at in (0..path.len() - 1).rev() {
            let (next, [_, rest]) = path[at + 1];
            path[at].1[1] = path[at].1[1].then(leg(path[at].0, next), rest);
        }
    }

    /// The best of `best`, and of the trip `first` with any stop in it. If the stop `dropped` ends
    /// that trip, the next is joined to it, and then needs no stop either.
    pub fn best_restop(&mut self, first: u32, dropped: Option<u32>, mut best: Restop) -> Restop {
        let last = self.state.stop(dropped.unwrap_or(first)).next;
        self.lay_out(first, last);
        let (context, state, prices, kind) =
            (self.context, &self.state, self.prices, self.state.kind(first));
        let (job, whole) = (state.job, &self.path[0].1[1]);
        let price = |split, body| prices.price(state, Proposal { first, last, split, body });
        if dropped.is_some()
            && let merged = price(&[], whole)
            && merged < best.price
        {
            best = Restop { price: merged, dropped, added: None };
        }
        // No change can save more than the old stop, the fines, and perhaps some charging.
        let crew = state.lane(first).crew;
        let route = job.close(state.robots[crew as usize], state.routes[crew]);
        let old_time: f64 =
            [first].into_iter().chain(dropped).map(|trip| state.body(trip).effort.time).sum();
        let of_runs = |of: &dyn Fn(u32) -> f64| {
            of(first) + dropped.filter(|&it| state.stop(it).run == it).map_or(0.0, of)
        };
        let saved = prices.detour * (old_time - whole.effort.time)
            + of_runs(&|trip| {
                prices.penalty(state.bill(trip))
                    + prices.cost * (state.bill(trip).cost - state.bill(trip).busy)
            })
            + prices.penalty(&(route - state.routes[crew]))
            + f64::from(dropped.is_some()) * (prices.stop + prices.cost * kind.launch.time);
        let least_stop = prices.stop + prices.cost * kind.launch.time;
        let overload =
            |effort: Effort| prices.overload.on(kind.overload(effort.energy).amount(), 0);
        let warp = |stint: &Stint| {
            if job.has_windows { prices.warp.on(stint.timing.warp, 0) } else { 0.0 }
        };
        // The stop's own neighbourhood comes first, to set a bar for the others.
        for skipped in [0..1, 1..usize::MAX] {
            for pair in self.path.windows(2) {
                let [(before, [early, _]), (after, [_, late])] = pair else { unreachable!() };
                let least = least_stop - saved + overload(early.effort) + overload(late.effort);
                let (from, to) = (state.nodes[*before].exit, state.nodes[*after].entry);
                let leg = whole.effort.time - early.effort.time - late.effort.time;
                for near in context.near_stops.of(from).iter().take(skipped.end).skip(skipped.start)
                {
                    if least + 2.0 * prices.detour * (f64::from(near.time) - leg).max(0.0)
                        >= best.price
                    {
                        break;
                    }
                    let site = job.entry(near.place);
                    let legs = [kind.leg(from, site), kind.leg(site, to)];
                    let least =
                        least_stop - saved + prices.detour * (legs[0].time + legs[1].time - leg);
                    let least =
                        least + overload(early.effort + legs[0]) + overload(late.effort + legs[1]);
                    let is_same = dropped.is_some_and(|it| {
                        (state.nodes[it].before, state.nodes[it].visit) == (*before, near.place)
                    });
                    if least >= best.price || is_same {
                        continue;
                    }
                    let split = [(early.then(legs[0], Stint::EMPTY), near.place)];
                    let body = Stint::EMPTY.then(legs[1], *late);
                    if least + warp(&split[0].0) + warp(&body) < best.price
                        && let price = prices
                            .price(state, Proposal { first, last, split: &split, body: &body })
                        && price < best.price
                    {
                        best = Restop { price, dropped, added: Some((*before, near.place)) };
                    }
                }
            }
        }
        best
    }
}
