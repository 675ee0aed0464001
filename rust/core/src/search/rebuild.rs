//! Ruin and recreate: take out a few strings of nearby tasks, and put each back where it is cheapest.

use super::anneal::Annealer;
use super::arena::Near;
use super::layout::{NONE, Node};
use super::trip::{Role, Station, Trip};

/// The shares of steps that put back the tasks furthest from a depot first, and those nearest.
const FURTHEST_FIRST: f64 = 0.25;
const NEAREST_FIRST: f64 = 0.1;
/// The chance of taking a further string from a trip that has lost one.
const SAME_TRIP: f64 = 0.15;
/// Of so many spots that improve on the best so far, one is overlooked.
const OVERLOOKING: u32 = 32;
/// The neighbours whose legs are tried first, to set a bar for the others.
const NEAREST: usize = 4;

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
        // Short trips give up shorter strings, and more of them.
        let per_trip = f64::from(self.arena.tasks) / f64::from(self.layout.totals.trips);
        let longest = (2.0 * per_trip).clamp(2.0, self.mix.longest_string) as u32;
        let strings = self.rng.usize(1..=(self.mix.most_removed / f64::from(1 + longest)) as usize);
        self.remove_string(seeds[0], longest);
        self.remove_string(seeds[1], longest);
        for &Near { place: near, .. } in self.arena.near_tasks(seeds[0]) {
            if self.gaps.len() >= strings {
                break;
            }
            let node = self.layout.nodes[near];
            let is_ruined = self.gaps.iter().any(|&gap| self.layout.nodes[gap].trip == node.trip);
            if node.trip != NONE && (!is_ruined || self.chance(SAME_TRIP)) {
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
        layout.remove(task, length, &mut self.removed);
    }

    /// Puts the removed tasks back, unless the value reaches `limit` on the way.
    pub fn recreate(&mut self, limit: f64) -> bool {
        let arena = self.arena;
        let remoteness = |&task: &u32| arena.near_depots(task)[0].time.to_bits();
        let pick = self.rng.f64();
        if pick < FURTHEST_FIRST {
            self.removed.sort_unstable_by_key(|task| !remoteness(task));
        } else if pick < FURTHEST_FIRST + NEAREST_FIRST {
            self.removed.sort_unstable_by_key(remoteness);
        } else {
            self.rng.shuffle(&mut self.removed);
        }
        for at in 0..self.removed.len() {
            let task = self.removed[at];
            // Overlooking a spot now and then keeps the choice from always being the greedy one.
            let overlooked = self.rng.u32(..) % OVERLOOKING;
            match self.cheapest_spot(task, overlooked) {
                Some((value, _)) if self.value() + value >= limit => return false,
                Some((value, Spot::After(node))) => {
                    let before = cfg!(debug_assertions).then(|| self.value());
                    self.layout.insert(task, node);
                    if let Some(before) = before {
                        let error = (self.value() - before - value).abs();
                        assert!(error <= 1e-6 * (self.value() + self.price * arena.room));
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

    fn cheapest_spot(&self, task: u32, overlooked: u32) -> Option<(f64, Spot)> {
        let (arena, layout) = (self.arena, &self.layout);
        let mut choice =
            Choice { annealer: self, task, overlooked, bar: f64::INFINITY, spot: None };
        let (drain, rest) = arena.work[task as usize];
        // A leg's ends are met nearest first, so a detour by the first is at least twice its
        // distance less the leg. That rules most out before any distance is looked up.
        let near = arena.near_tasks(task);
        let (nearest, further) = near.split_at(near.len().min(NEAREST));
        choice.consider_beside(nearest);
        for &gap in self.gaps.iter().filter(|&&gap| layout.nodes[gap].trip != NONE) {
            choice.consider(gap);
        }
        choice.consider_beside(further);
        for &Near { place: depot, time } in arena.near_depots(task).iter().take(2) {
            let twice = 2.0 * f64::from(time);
            for end in layout.ends_at(depot).take(16) {
                let node = if layout.side(end) == 0 { end } else { layout.nodes[end].before };
                if twice - layout.nodes[node].leg < choice.bar {
                    choice.consider(node);
                }
                if twice < choice.bar && layout.totals.trips < self.goal.most_trips {
                    choice.consider_loop(end);
                }
            }
        }
        choice.spot.map(|spot| (choice.bar + drain + rest, spot))
    }
}

/// The best spot so far for a task.
struct Choice<'a> {
    annealer: &'a Annealer<'a>,
    task: u32,
    /// How many better spots come before the one that is overlooked.
    overlooked: u32,
    /// The spot's value, less the task's own service. No longer detour can beat it.
    bar: f64,
    spot: Option<Spot>,
}

impl Choice<'_> {
    /// Considers the legs at the tasks `near`.
    #[inline(always)]
    fn consider_beside(&mut self, near: &[Near]) {
        let Annealer { arena, layout, .. } = self.annealer;
        // Sifting without a branch is much quicker than guessing one wrong.
        let (mut hopeful, bar) = (0_u32, self.bar.min(1e30) as f32);
        for near in near.iter().rev() {
            let (node, least_leg) = (&layout.nodes[near.place], 2.0 * near.time - bar);
            hopeful = 4 * hopeful
                + 2 * u32::from(node.leg as f32 > least_leg)
                + u32::from(node.leg_in > least_leg);
        }
        while hopeful != 0 {
            let bit = hopeful.trailing_zeros() as usize;
            hopeful &= hopeful - 1;
            let Near { place, time } = near[bit / 2];
            let node = &layout.nodes[place];
            let (before, other) =
                if bit % 2 == 1 { (place, node.after) } else { (node.before, node.before) };
            if arena.shape.is_reversible {
                let detour = f64::from(time) + arena.leg(self.task, layout.nodes[other].place)
                    - layout.nodes[before].leg;
                self.consider_detour(before, detour);
            } else {
                self.consider(before);
            }
        }
    }

    #[inline(always)]
    fn consider(&mut self, before: u32) {
        let Annealer { arena, layout, .. } = self.annealer;
        let Node { place, after, leg, .. } = layout.nodes[before];
        let detour =
            arena.leg_to(self.task, place) + arena.leg(self.task, layout.nodes[after].place) - leg;
        self.consider_detour(before, detour);
    }

    #[inline(always)]
    fn consider_detour(&mut self, before: u32, detour: f64) {
        let Annealer { arena, layout, goal, .. } = self.annealer;
        if detour < self.bar {
            let Node { after, trip, .. } = layout.nodes[before];
            let (load, (drain, rest)) = (&layout.loads[trip], arena.work[self.task as usize]);
            let launch = if load.tasks == 0 { layout.spared_launch(before, after) } else { 0.0 };
            let (energy, excess) = (detour + drain + launch, load.energy - load.room);
            let value = goal.value_of_time(layout, load.robot, energy * (1.0 + load.rate) + rest)
                + self
                    .annealer
                    .penalty_with(excess + energy, load.toll + layout.blame[self.task as usize])
                - self.annealer.penalty_with(excess, load.toll);
            self.offer(value - drain - rest, Spot::After(before));
        }
    }

    fn consider_loop(&mut self, end: u32) {
        let Annealer { arena, layout, goal, .. } = self.annealer;
        let station = layout.station(end);
        if station.role == Role::Recharge {
            let (drain, rest) = arena.work[self.task as usize];
            let travel = arena.leg(station.place, self.task) + arena.leg(self.task, station.place);
            let energy = arena.instance.launch + travel + drain;
            let stop = arena.charger(station.place).recharge(energy);
            let robot = layout.loads[layout.nodes[end].trip].robot;
            let value = goal.value_of_time(layout, robot, energy + rest + stop.duration)
                + (stop.cost - stop.duration + goal.trip_fee)
                + self.annealer.penalty(energy - arena.room);
            self.offer(value - drain - rest, Spot::LoopAt(end));
        }
    }

    #[inline(always)]
    fn offer(&mut self, value: f64, spot: Spot) {
        if value < self.bar {
            self.overlooked = self.overlooked.wrapping_sub(1);
            if self.overlooked != u32::MAX {
                (self.bar, self.spot) = (value, Some(spot));
            }
        }
    }
}
