//! SISR, the ruin and recreate of Christiaens and Vanden Berghe: take out a few strings of nearby
//! tasks, and put each task back where it is cheapest.

use super::LocalSearch;
use crate::model::{Frame, Role, Segment};
use crate::search::state::{NONE, Node};
use crate::travel::neighbours::Near;

/// Where a task can go.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Spot {
    After(u32),
    /// On a trip of its own, out from a depot and back.
    Alone(Frame),
}

impl LocalSearch<'_> {
    pub fn ruin(&mut self, seeds: [u32; 2]) {
        self.removed.clear();
        self.gaps.clear();
        // Short trips give up shorter strings, and more of them.
        let params = self.params;
        let per_trip = f64::from(self.problem.tasks) / f64::from(self.state.totals.trips);
        let longest = (2.0 * per_trip).min(params.longest_string).max(2.0) as u32;
        let most_strings = params.most_removed / f64::from(1 + longest);
        let strings = self.rng.usize(1..=(most_strings as usize).max(1));
        self.remove_string(seeds[0], longest);
        self.remove_string(seeds[1], longest);
        for near in self.problem.near_tasks.of(seeds[0]) {
            if self.gaps.len() >= strings {
                break;
            }
            let trip = self.state.nodes[near.place].trip;
            let is_ruined = self.gaps.iter().any(|&gap| self.state.nodes[gap].trip == trip);
            if trip != NONE && (!is_ruined || self.chance(params.same_trip)) {
                self.remove_string(near.place, longest);
            }
        }
        for &gap in &self.gaps {
            let (trip, state) = (self.state.nodes[gap].trip, &mut self.state);
            if trip != NONE && state.body(trip).tasks == 0 && state.totals.trips > 1 {
                let [from, to] = state.frame(trip).ends;
                if from == to {
                    state.take(trip);
                }
            }
        }
    }

    fn remove_string(&mut self, through: u32, longest: u32) {
        let state = &mut self.state;
        if state.nodes[through].trip == NONE {
            return;
        }
        let (length, mut task) = (self.rng.u32(1..=longest), through);
        for _ in 0..self.rng.u32(..length) {
            let before = state.nodes[task].before;
            task = if state.is_task(before) { before } else { break };
        }
        self.gaps.push(state.nodes[task].before);
        state.remove(task, length, &mut self.removed);
    }

    /// Puts the removed tasks back, unless the value cannot then be under `limit`.
    pub fn recreate(&mut self, limit: f64) -> bool {
        let problem = self.problem;
        if self.chance(self.params.furthest_first) {
            self.removed
                .sort_unstable_by_key(|&task| !problem.near_depots.of(task)[0].time.to_bits());
        } else {
            self.rng.shuffle(&mut self.removed);
        }
        let service = |task: u32| problem.serving[task as usize].time;
        let mut limit = limit - self.removed.iter().copied().map(service).sum::<f64>();
        for at in 0..self.removed.len() {
            let task = self.removed[at];
            match self.cheapest_spot(task, limit - self.value()) {
                Some((_, Spot::After(node))) => self.state.insert(task, node),
                Some((_, Spot::Alone(frame))) => self.state.put(frame, &[task]),
                None => return false,
            }
            limit += service(task);
        }
        true
    }

    /// The spot for `task` with the least price under `bar`, its own service time left out.
    pub fn cheapest_spot(&self, task: u32, bar: f64) -> Option<(f64, Spot)> {
        let (problem, state, params) = (self.problem, &self.state, self.params);
        let serving = state.serving[task as usize];
        let mut choice = Choice { search: self, task, serving, bar, spot: None };
        // The very nearest come first, to set a bar for the others.
        let near = problem.near_tasks.of(task);
        let (nearest, further) = near.split_at(near.len().min(4));
        choice.consider_beside(nearest);
        for &gap in self.gaps.iter().filter(|&&gap| state.nodes[gap].trip != NONE) {
            choice.consider(gap);
        }
        choice.consider_beside(further);
        for depot in problem.near_depots.of(task).iter().take(params.insertion_depots as usize) {
            let twice = 2.0 * f64::from(depot.time);
            for end in state.ends_at(depot.place).take(params.depot_ends as usize) {
                let node = if state.side(end) == 0 { end } else { state.nodes[end].before };
                if twice - state.nodes[node].leg < choice.bar {
                    choice.consider(node);
                }
                if twice < choice.bar && state.totals.trips < self.goal.most_trips {
                    choice.consider_alone(end);
                }
            }
        }
        choice.spot.map(|spot| (choice.bar, spot))
    }

    /// Opens a ring of tasks and lets it into a trip where that is shortest.
    pub fn splice(&mut self, ring: &[u32]) {
        let (problem, state, count) = (self.problem, &self.state, ring.len());
        let some_head = state.live_trips().next().map_or(NONE, |trip| state.end(trip, 0));
        let mut best = (f64::INFINITY, some_head, 0, false);
        for (at, &first) in ring.iter().enumerate() {
            let last = ring[(at + count - 1) % count];
            let near = problem.near_tasks.of(first).iter().take(10).map(|near| near.place);
            let near = near.filter(|&near| state.nodes[near].trip != NONE);
            for node in near.flat_map(|near| [near, state.nodes[near].before]) {
                let Node { place, after, leg, .. } = state.nodes[node];
                for (entry, exit) in
                    [(first, last), (last, first)][..problem.shape.directions()].iter().copied()
                {
                    let added =
                        problem.leg(place, entry) + problem.leg(exit, state.nodes[after].place);
                    let detour = added - leg - problem.leg(last, first);
                    if detour < best.0 {
                        best = (detour, node, at, entry != first);
                    }
                }
            }
        }
        let (_, mut node, at, is_backward) = best;
        for &task in ring[at..].iter().chain(&ring[..at]) {
            self.state.insert(task, node);
            node = if is_backward { node } else { task };
        }
    }
}

/// The best spot so far for a task.
struct Choice<'a> {
    search: &'a LocalSearch<'a>,
    task: u32,
    serving: Segment,
    /// The spot's price, less the task's own service time. No longer detour can beat it.
    bar: f64,
    spot: Option<Spot>,
}

impl Choice<'_> {
    /// Considers the legs at the tasks `near`. A leg's ends are met nearest first, so a detour by
    /// the first is at least twice its distance less the leg. That rules most out at a glance.
    #[inline(always)]
    fn consider_beside(&mut self, near: &[Near]) {
        let LocalSearch { problem, state, .. } = self.search;
        // Sifting without a branch is much quicker than guessing one wrong.
        let (mut hopeful, bar) = (0_u64, self.bar.min(1e30) as f32);
        for near in near.iter().rev() {
            let (node, least_leg) = (&state.nodes[near.place], 2.0 * near.time - bar);
            let [behind, ahead] =
                [node.leg_in, node.leg as f32].map(|leg| u64::from(leg > least_leg));
            hopeful = hopeful << 2 | ahead << 1 | behind;
        }
        while hopeful != 0 {
            let bit = hopeful.trailing_zeros() as usize;
            hopeful &= hopeful - 1;
            let Near { place, time } = near[bit / 2];
            let node = &state.nodes[place];
            let (before, other) =
                if bit % 2 == 1 { (place, node.after) } else { (node.before, node.before) };
            if problem.shape.is_reversible {
                let legs = f64::from(time) + problem.leg(self.task, state.nodes[other].place);
                self.consider_detour(before, legs - state.nodes[before].leg);
            } else {
                self.consider(before);
            }
        }
    }

    #[inline(always)]
    fn consider(&mut self, before: u32) {
        let LocalSearch { problem, state, .. } = self.search;
        let Node { place, after, leg, .. } = state.nodes[before];
        let legs =
            problem.leg_to(self.task, place) + problem.leg(self.task, state.nodes[after].place);
        self.consider_detour(before, legs - leg);
    }

    #[inline(always)]
    fn consider_detour(&mut self, before: u32, detour: f64) {
        let LocalSearch { state, evaluator, .. } = self.search;
        if detour < self.bar {
            let more = Segment::travel(detour) + self.serving;
            self.offer(
                evaluator.price_growth(state, state.nodes[before].trip, more),
                Spot::After(before),
            );
        }
    }

    fn consider_alone(&mut self, end: u32) {
        let LocalSearch { problem, state, evaluator, .. } = self.search;
        let depot = state.station(end);
        if depot.role == Role::Recharge {
            let legs = problem.leg(depot.place, self.task) + problem.leg(self.task, depot.place);
            let frame = Frame { robot: state.robot(end), ends: [depot; 2] };
            let price = evaluator.price_trip(state, frame, Segment::travel(legs) + self.serving);
            self.offer(price, Spot::Alone(frame));
        }
    }

    #[inline(always)]
    fn offer(&mut self, price: f64, spot: Spot) {
        if price - self.serving.time < self.bar {
            (self.bar, self.spot) = (price - self.serving.time, Some(spot));
        }
    }
}
