//! Ruin and recreate: take out a few strings of nearby tasks, and put each back where it is cheapest.

use super::anneal::Annealer;
use super::layout::{Load, NONE, positive};
use super::trip::{Role, Station, Trip};

/// Where a task can go.
#[derive(Clone, Copy)]
enum Spot {
    After(u32),
    /// On a trip of its own, out from this end's depot and back.
    LoopAt(u32),
}

impl Annealer<'_> {
    pub fn ruin(&mut self, seeds: [u32; 2]) {
        self.removed.clear();
        self.gaps.clear();
        let longest = 6.0_f64 as u32;
        let strings = self.rng.usize(1..=3.0_f64 as usize);
        self.remove_string(seeds[0], longest);
        self.remove_string(seeds[1], longest);
        for &near in self.arena.near_tasks(seeds[0]) {
            if self.gaps.len() >= strings {
                break;
            }
            let node = self.layout.nodes[near];
            let is_ruined = self.gaps.iter().any(|&gap| self.layout.nodes[gap].trip == node.trip);
            if node.trip != NONE && (!is_ruined || self.chance(0.15_f64)) {
                self.remove_string(near, longest);
            }
        }
        for at in 0..self.gaps.len() {
            let (trip, layout) = (self.layout.nodes[self.gaps[at]].trip, &mut self.layout);
            if trip != NONE && layout.loads[trip].tasks == 0 && layout.totals.trips > 1 {
                let [from, to] = [0, 1].map(|side| layout.station(layout.end(trip, side)));
                if from == to {
                    layout.take(trip);
                }
            }
        }
    }

    fn remove_string(&mut self, through: u32, longest: u32) {
        let layout = &mut self.layout;
        if layout.nodes[through].trip == NONE {
            return;
        }
        let length = self.rng.u32(1..=longest);
        let mut task = through;
        for _ in 0..self.rng.u32(..length) {
            let before = layout.nodes[task].before;
            task = if layout.is_task(before) { before } else { break };
        }
        self.gaps.push(layout.nodes[task].before);
        for _ in 0..length {
            let after = layout.nodes[task].after;
            layout.remove(task);
            self.removed.push(task);
            task = if layout.is_task(after) { after } else { break };
        }
    }

    /// Puts the removed tasks back, unless the value reaches `limit` on the way.
    pub fn recreate(&mut self, limit: f64) -> bool {
        let arena = self.arena;
        let remoteness = |&task: &u32| arena.leg(task, arena.near_depots(task)[0]).to_bits();
        let pick = self.rng.f64();
        if pick < 0.25_f64 {
            self.removed.sort_unstable_by_key(|task| !remoteness(task));
        } else if pick < 0.25_f64 + 0.1_f64 {
            self.removed.sort_unstable_by_key(remoteness);
        } else {
            self.rng.shuffle(&mut self.removed);
        }
        for at in 0..self.removed.len() {
            let task = self.removed[at];
            // Overlooking a spot now and then keeps the choice from always being the greedy one.
            let overlooked = self.rng.u64(..)
                & self.rng.u64(..)
                & self.rng.u64(..)
                & self.rng.u64(..)
                & self.rng.u64(..);
            match self.cheapest_spot(task, overlooked) {
                Some((value, _)) if self.value() + value >= limit => return false,
                Some((value, Spot::After(node))) => {
                    let before = cfg!(debug_assertions).then(|| self.value());
                    self.layout.insert(task, node);
                    if let Some(before) = before {
                        let rest = arena.work[task as usize].1;
                        let error = (self.value() - before - value).abs();
                        assert!(error <= 1e-7 * (self.value() + rest + self.price * arena.room));
                    }
                }
                Some((_, Spot::LoopAt(end))) => {
                    let robot = self.layout.loads[self.layout.nodes[end].trip].robot;
                    let ends = [Station::recharge(self.layout.nodes[end].place); 2];
                    self.layout.put(&Trip { robot, ends, tasks: vec![task] });
                }
                None => return false,
            }
        }
        true
    }

    /// The value of adding `energy`, and `rest` that uses none, to a trip.
    #[inline]
    pub fn value_of_adding(&self, load: &Load, energy: f64, rest: f64) -> f64 {
        let time = energy * (1.0 + load.rate) + rest;
        let excess = load.energy - load.room;
        let penalty = self.penalty(excess + energy) - self.penalty(excess);
        self.goal.value_of_time(&self.layout, load.robot, time) + penalty
    }

    fn cheapest_spot(&self, task: u32, mut overlooked: u64) -> Option<(f64, Spot)> {
        let (arena, layout) = (self.arena, &self.layout);
        let (drain, rest) = arena.work[task as usize];
        let mut best = (f64::INFINITY, Spot::After(NONE));
        // A detour can only be the best if it is shorter than this.
        let mut bar = f64::INFINITY;
        let mut consider = |best: &mut (f64, Spot), bar: &mut f64, node: u32, detour: f64| {
            if detour < *bar {
                overlooked = overlooked.rotate_right(1);
                let load = &layout.loads[layout.nodes[node].trip];
                let value = self.value_of_adding(load, detour + drain, rest);
                if value < best.0 && overlooked & 1 == 0 {
                    (*best, *bar) = ((value, Spot::After(node)), value - drain - rest);
                }
            }
        };
        let detour_after = |node: u32| {
            let (from, to) = (&layout.nodes[node], layout.nodes[node].after);
            arena.leg_to(task, from.place) + arena.leg(task, layout.nodes[to].place) - from.leg
                + layout.spared_launch(node, to)
        };
        let mut seen = 0;
        for &near in arena.near_tasks(task) {
            let node = &layout.nodes[near];
            if node.trip == NONE {
                continue;
            }
            let (to, from) = arena.legs_to_and_from(task, near);
            seen += 1;
            if seen > 8.0_f64 as u32 || (seen > 3.0_f64 as u32 && to > bar * 1.5_f64) {
                break;
            }
            let (before, after) = (&layout.nodes[node.before], &layout.nodes[node.after]);
            consider(&mut best, &mut bar, near, to + arena.leg(task, after.place) - node.leg);
            consider(
                &mut best,
                &mut bar,
                node.before,
                arena.leg_to(task, before.place) + from - before.leg,
            );
        }
        for &gap in &self.gaps {
            if layout.nodes[gap].trip != NONE {
                consider(&mut best, &mut bar, gap, detour_after(gap));
            }
        }
        let may_loop = layout.totals.trips < self.goal.most_trips;
        for &depot in arena.near_depots(task).iter().take(2.0_f64 as usize) {
            let (to, from) = arena.legs_to_and_from(task, depot);
            let energy = to + from + arena.instance.launch;
            for end in layout.ends_at(depot).take(12.0_f64 as usize) {
                let node = if layout.side(end) == 0 { end } else { layout.nodes[end].before };
                consider(&mut best, &mut bar, node, detour_after(node));
                if energy < bar && may_loop && layout.station(end).role == Role::Recharge {
                    let stop = arena.charger(depot).recharge(energy + drain);
                    let robot = layout.loads[layout.nodes[end].trip].robot;
                    let value = self.goal.value_of_time(
                        layout,
                        robot,
                        energy + drain + rest + stop.duration,
                    ) + (stop.cost - stop.duration + self.goal.trip_fee)
                        + self.penalty(energy + drain - arena.room);
                    if value < best.0 {
                        best = (value, Spot::LoopAt(end));
                    }
                }
            }
        }
        best.0.is_finite().then_some(best)
    }
}
