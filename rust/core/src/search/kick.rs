//! Random changes to whole trips, which ruin and recreate then has to make pay.

use std::collections::BTreeMap;

use super::anneal::Annealer;
use super::layout::Totals;
use super::trip::{Role, Station};
use crate::Place;
use crate::model::End;

/// In mean legs, the most harm that a jolt may do.
const MOST_JOLT: f64 = 15.0;

/// The kinds of kick other than crossing, each as often as it is listed.
const KICKS: [Kick; 11] = {
    use Kick::{Merge, Move, Rare, Split};
    [Move, Move, Move, Move, Move, Move, Merge, Merge, Split, Split, Rare]
};

#[derive(Clone, Copy)]
enum Kick {
    Move,
    Merge,
    Split,
    Rare,
}

impl Annealer<'_> {
    /// Changes the trips round `seeds[0]`, and leaves in `seeds` the tasks that most need a new
    /// look. Says whether it made a change that adds less than `most_harm` in cost and overload.
    pub fn kick(&mut self, seeds: &mut [u32; 2], crossing_share: f64, most_harm: f64) -> bool {
        let before = self.layout.totals;
        let is_changed = if self.chance(crossing_share) {
            self.kick_by_crossing(seeds)
        } else {
            self.kick_a_recharge(seeds, most_harm)
        };
        let Totals { cost, overload, .. } = self.layout.totals;
        is_changed
            && cost - before.cost + self.price.min(1.0) * (overload - before.overload) < most_harm
    }

    /// Kicks until the trips run between other depots than before.
    pub fn jolt(&mut self) {
        let mark = self.layout.mark();
        for _ in 0..50 {
            let mut seeds = [self.rng.u32(..self.arena.tasks); 2];
            if self.kick(&mut seeds, 0.25, MOST_JOLT * self.arena.unit)
                && self.layout.totals.trips <= self.goal.most_trips
                && self.layout.is_rewired_since(&mark)
                && self.goal.is_linked(&self.layout)
            {
                return;
            }
            self.layout.roll_back(mark);
        }
    }

    fn kick_a_recharge(&mut self, seeds: &mut [u32; 2], most_harm: f64) -> bool {
        let (seed, depot) = (seeds[0], self.some_depot_near(seeds[0]));
        let end = self.some_end(self.layout.nodes[seed].trip);
        let beside = self.task_beside(end).unwrap_or(seed);
        match KICKS[self.rng.usize(..KICKS.len())] {
            Kick::Move => self
                .recut(end, Some(depot), most_harm)
                .map(|task| *seeds = [task.unwrap_or(seed), beside])
                .is_some(),
            Kick::Merge => {
                *seeds = [beside; 2];
                self.merge(end, most_harm)
            }
            Kick::Split => {
                let (node, arena) = (self.layout.nodes[seed], self.arena);
                let least = 2.0 * (arena.leg(seed, depot) - node.leg.max(node.leg_in.into()));
                least - self.layout.loads[node.trip].overload() < most_harm
                    && self.split(seeds, depot)
            }
            Kick::Rare => match self.rng.u8(..if self.arena.shape.is_circuit { 1 } else { 3 }) {
                0 => self.kick_hop(depot),
                1 => self.call_idle_robot(seed, depot),
                _ => self.move_terminals(end),
            },
        }
    }

    /// Adds a recharge at `depot` beside `seeds[0]`. If no trip is to spare, a light one gives way.
    fn split(&mut self, seeds: &mut [u32; 2], depot: Place) -> bool {
        if self.layout.totals.trips >= self.goal.most_trips {
            let trips = [(); 4].map(|()| self.layout.nodes[self.rng.u32(..self.arena.tasks)].trip);
            let lightest =
                trips.into_iter().min_by_key(|&trip| self.layout.loads[trip].energy.to_bits());
            let end = self.some_end(lightest.unwrap_or(trips[0]));
            seeds[1] = self.task_beside(end).unwrap_or(seeds[0]);
            if !self.merge(end, f64::INFINITY) {
                return false;
            }
        }
        let trip = self.layout.take(self.layout.nodes[seeds[0]].trip);
        let served = trip.position(seeds[0]) + self.rng.usize(..2);
        self.put_cut(trip, served, depot, [Role::Recharge; 2]);
        true
    }

    /// Makes the route start or finish at the recharge at `end`, so that another trip is the first
    /// or the last.
    fn move_terminals(&mut self, end: u32) -> bool {
        let (station, number) =
            (self.layout.station(end), self.layout.loads[self.layout.nodes[end].trip].robot);
        let robot = &self.arena.instance.robots[number as usize];
        let may_move_both = robot.end == End::Start && robot.start.is_none();
        let partner = self.partner(end).filter(|_| may_move_both);
        let mut changes = Vec::new();
        let mut roles = [Role::Start, Role::Finish];
        roles.rotate_left(self.layout.side(end) as usize);
        for (end, role) in [end].into_iter().chain(partner).zip(roles) {
            let Some(terminal) = self.layout.find(number, Station { role, ..station }) else {
                return false;
            };
            if station.role != Role::Recharge
                || (partner.is_none() && self.layout.nodes[terminal].place != station.place)
            {
                return false;
            }
            changes.extend([(end, role), (terminal, Role::Recharge)]);
        }
        let mut trips = BTreeMap::new();
        let changes: Vec<_> = changes
            .iter()
            .map(|&(end, role)| (self.layout.nodes[end].trip, self.layout.side(end), role))
            .collect();
        for (slot, side, role) in changes {
            trips.entry(slot).or_insert_with(|| self.layout.take(slot)).ends[side as usize].role =
                role;
        }
        trips.values().for_each(|trip| self.put(trip));
        true
    }

    /// Reroutes a trip with no task, which no kick from a task would reach.
    fn kick_hop(&mut self, depot: Place) -> bool {
        let hops = self.layout.live_trips().filter(|&trip| self.layout.loads[trip].tasks == 0);
        let Some(hop) = self.rng.choice(hops.take(64).collect::<Vec<_>>()) else { return false };
        let end = self.some_end(hop);
        let near = self.some_depot_near(self.layout.nodes[end].place);
        match self.rng.u8(..4) {
            0 => self.recut(end, None, f64::INFINITY).is_some(),
            1 => self.recut(end, Some(near), f64::INFINITY).is_some(),
            2 => self.recut(end, Some(depot), f64::INFINITY).is_some(),
            _ => {
                let trip = self.layout.take(hop);
                self.put_cut(trip, 0, near, [Role::Recharge; 2]);
                true
            }
        }
    }

    /// Hands `task` to a robot that has none, starting it from `depot` if it may start anywhere.
    fn call_idle_robot(&mut self, task: u32, depot: Place) -> bool {
        let layout = &mut self.layout;
        let idle = layout.live_trips().filter(|&trip| {
            let roles = [0, 1].map(|side| layout.station(layout.end(trip, side)).role);
            layout.loads[trip].tasks == 0 && !roles.contains(&Role::Recharge)
        });
        let Some(idle) = self.rng.choice(idle.collect::<Vec<_>>()) else { return false };
        let (mut own, mut other) = (layout.take(idle), layout.take(layout.nodes[task].trip));
        for end in &mut own.ends {
            if self.is_free(own.robot, end.role) {
                end.place = depot;
            }
        }
        let at = other.position(task);
        let moved = if self.rng.bool() { 0..other.tasks.len() } else { at..at + 1 };
        own.tasks.extend(other.tasks.drain(moved));
        self.put(&own);
        self.put(&other);
        true
    }

    /// Merges trips, whatever the overload, until there are no more than the goal allows.
    pub fn shed_trips(&mut self) {
        while self.layout.totals.trips > self.goal.most_trips {
            let trips: Vec<u32> = self.layout.live_trips().collect();
            // The best of a random few, so that runs differ. A merge draws its partner at random.
            let (mut least, mut best) = (f64::INFINITY, None);
            for tried in 0..4 * trips.len() {
                if best.is_some() && 2 * tried > trips.len() {
                    break;
                }
                let trip = trips[self.rng.usize(..trips.len())];
                let (end, mark, rng) = (self.some_end(trip), self.layout.mark(), self.rng.clone());
                if self.merge(end, f64::INFINITY)
                    && self.value() < least
                    && self.goal.is_linked(&self.layout)
                {
                    (least, best) = (self.value(), Some((end, rng)));
                }
                self.layout.roll_back(mark);
            }
            let Some((end, rng)) = best else { return };
            self.rng = rng;
            self.merge(end, f64::INFINITY);
        }
    }

    fn some_depot_near(&mut self, place: Place) -> Place {
        let near = self.arena.near_depots(place);
        near[self.rng.usize(..near.len()).min(self.rng.usize(..near.len()))].place
    }
}
