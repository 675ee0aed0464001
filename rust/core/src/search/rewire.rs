//! Moves on whole trips. Each keeps as many trips arriving at a depot as leave it.

use super::anneal::Annealer;
use super::layout::{NONE, positive};
use super::trip::{Role, Station, Trip};
use crate::Place;
use crate::instance::End;

/// A recharge after `served` tasks of a trip.
#[derive(Clone, Copy)]
struct Cut {
    value: f64,
    served: usize,
    depot: Place,
}

/// Joins two tasks of one robot by exchanging the legs after them, or before them. Within a trip
/// that is 2-opt; between two it swaps their tails, with one turned round if `is_reversing`.
#[derive(Clone, Copy)]
pub struct Crossing {
    pub task: u32,
    pub other: u32,
    pub is_reversing: bool,
    pub is_ahead: bool,
}

impl Annealer<'_> {
    /// Jolts the trips round `seeds[0]`, and leaves in `seeds` the tasks that most need a new look.
    pub fn kick(&mut self, seeds: &mut [u32; 2]) -> bool {
        let (seed, trip) = (seeds[0], self.layout.nodes[seeds[0]].trip);
        let depot = self.some_depot_near(seed);
        let end = self.layout.end(trip, self.rng.u32(..2));
        let mut pick = self.rng.f64() * (4.0_f64 + 3.0_f64 + 1.0_f64 + 1.0_f64 + 0.5_f64);
        let mut is = |weight: f64| {
            pick -= weight;
            pick < 0.0
        };
        if is(4.0_f64) {
            let Some(crossing) = self.promising_crossing(seed) else { return false };
            let other = crossing.other;
            seeds[1] =
                if self.chance(0.5_f64) { self.beside(seed, crossing.is_ahead).0 } else { seed };
            seeds[1] = if self.layout.is_task(seeds[1]) { seeds[1] } else { seed };
            let mark = self.layout.mark();
            self.cross(crossing);
            if self.layout.totals.trips < 50 && !self.goal.is_linked(&self.layout) {
                self.layout.roll_back(mark);
                return false;
            }
            for task in [seed, other] {
                let trip = self.layout.nodes[task].trip;
                if self.layout.loads[trip].overload() > 0.0 && self.chance(0.5_f64) {
                    self.recut_either_end(trip);
                }
            }
            true
        } else if is(3.0_f64) {
            seeds[1] = self.task_beside(end).unwrap_or(seed);
            self.recut(end, Some(depot)).map(|task| seeds[0] = task.unwrap_or(seed)).is_some()
        } else if is(1.0_f64) {
            *seeds = [self.task_beside(end).unwrap_or(seed); 2];
            self.merge(end)
        } else if is(1.0_f64) {
            self.layout.totals.trips < self.goal.most_trips && {
                let trip = self.layout.take(trip);
                let served = trip.tasks.iter().position(|&task| task == seed).unwrap_or(0);
                let served = served + self.rng.usize(..2);
                self.put_cut(trip, served, depot, [Role::Recharge; 2]);
                true
            }
        } else if self.arena.instance.robots.len() > 1 && self.rng.bool() {
            self.call_idle_robot(seed, depot)
        } else {
            self.kick_hop(depot)
        }
    }

    fn some_depot_near(&mut self, place: Place) -> Place {
        let near = self.arena.near_depots(place);
        near[self.rng.usize(..near.len()).min(self.rng.usize(..near.len()))]
    }

    fn task_beside(&self, end: u32) -> Option<u32> {
        let node = self.layout.nodes[end];
        let beside = if self.layout.side(end) == 0 { node.after } else { node.before };
        self.layout.is_task(beside).then_some(beside)
    }

    /// Reroutes a trip with no task, which no kick from a task would reach.
    fn kick_hop(&mut self, depot: Place) -> bool {
        let hops = self.layout.live_trips().filter(|&trip| self.layout.loads[trip].tasks == 0);
        let Some(hop) = self.rng.choice(hops.take(64).collect::<Vec<_>>()) else { return false };
        let end = self.layout.end(hop, self.rng.u32(..2));
        let near = self.some_depot_near(self.layout.nodes[end].place);
        match self.rng.u8(..4) {
            0 => self.recut(end, None).is_some(),
            1 => self.recut(end, Some(near)).is_some(),
            2 => self.recut(end, Some(depot)).is_some(),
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
        let at = other.tasks.iter().position(|&place| place == task).unwrap_or(0);
        let moved = if self.rng.bool() { 0..other.tasks.len() } else { at..at + 1 };
        own.tasks.extend(other.tasks.drain(moved));
        self.put(&own);
        self.put(&other);
        true
    }

    /// Whether the solver chooses the depot of a robot's start or finish.
    fn is_free(&self, robot: u32, role: Role) -> bool {
        let robot = &self.arena.instance.robots[robot as usize];
        match (role, robot.end) {
            (Role::Recharge, _) | (Role::Finish, End::Any) => true,
            (Role::Finish, End::At(_)) => false,
            (Role::Start, _) | (Role::Finish, End::Start) => robot.start.is_none(),
        }
    }

    fn put(&mut self, trip: &Trip) {
        if !trip.is_pointless() {
            self.layout.put(trip);
        }
    }

    /// The place after or before `task`, and the leg between them.
    fn beside(&self, task: u32, is_ahead: bool) -> (Place, f64) {
        let node = &self.layout.nodes[task];
        let other = &self.layout.nodes[if is_ahead { node.after } else { node.before }];
        (other.place, if is_ahead { node.leg } else { other.leg })
    }

    /// The travel that a crossing adds, taking legs to be the same both ways.
    pub fn detour(&self, Crossing { task, other, is_reversing, is_ahead }: Crossing) -> f64 {
        let (one, two) =
            (self.beside(task, is_ahead), self.beside(other, is_ahead == is_reversing));
        self.arena.leg(task, other) + self.arena.leg(two.0, one.0) - one.1 - two.1
    }

    /// The best of a few random crossings at `task`.
    fn promising_crossing(&mut self, task: u32) -> Option<Crossing> {
        let (near, node) = (self.arena.near_tasks(task), self.layout.nodes[task]);
        let mut best = (3.0_f64 * self.arena.unit, None);
        for _ in 0..4.0_f64 as usize {
            let other = near[self.rng.usize(..near.len().min(10.0_f64 as usize))];
            let trip = self.layout.nodes[other].trip;
            let is_reversing =
                trip == node.trip || (self.arena.shape.is_reversible && self.rng.bool());
            let crossing = Crossing { task, other, is_reversing, is_ahead: self.rng.bool() };
            let is_change = ![task, node.before, node.after].contains(&other);
            if is_change
                && self.layout.loads[trip].robot == self.layout.loads[node.trip].robot
                && self.detour(crossing) < best.0
            {
                best = (self.detour(crossing), Some(crossing));
            }
        }
        best.1
    }

    pub fn cross(&mut self, Crossing { task, other, is_reversing, is_ahead }: Crossing) {
        let [one, two] = [task, other].map(|task| self.layout.nodes[task].trip);
        let cut = |trip: &Trip, task: u32, is_ahead: bool| {
            trip.tasks.iter().position(|&place| place == task).unwrap_or(0) + usize::from(is_ahead)
        };
        let mut first = self.layout.take(one);
        let i = cut(&first, task, is_ahead);
        if one == two {
            let j = cut(&first, other, is_ahead);
            first.tasks[i.min(j)..i.max(j)].reverse();
        } else {
            let mut second = self.layout.take(two);
            if is_reversing {
                second.reverse();
            }
            let j = cut(&second, other, !is_ahead);
            let tail = first.tasks.split_off(i);
            first.tasks.extend(second.tasks.splice(j.., tail));
            std::mem::swap(&mut first.ends[1], &mut second.ends[1]);
            self.put(&second);
        }
        self.put(&first);
    }

    /// An end that can follow on from `end`: at the same recharge, or across a closed route's start.
    fn partner(&mut self, end: u32) -> Option<u32> {
        let (layout, station) = (&self.layout, self.layout.station(end));
        let robot = layout.loads[layout.nodes[end].trip].robot;
        if station.role != Role::Recharge {
            let role = if station.role == Role::Start { Role::Finish } else { Role::Start };
            let is_closed = self.arena.instance.robots[robot as usize].end == End::Start;
            return layout.find(robot, Station { role, ..station }).filter(|_| is_closed);
        }
        let fits = |&other: &u32| {
            let is_aligned =
                self.arena.shape.is_reversible || layout.side(other) != layout.side(end);
            other != end && is_aligned && layout.recharges(other, robot)
        };
        let count = layout.ends_at(station.place).filter(fits).count();
        layout.ends_at(station.place).filter(fits).nth(self.rng.usize(..count.max(1)))
    }

    /// Takes out the two trips that meet at `end` and `partner`, and returns them as one, with the
    /// roles of the ends that are gone.
    fn join(&mut self, end: u32, partner: u32) -> (Trip, [Role; 2]) {
        let (tail, head) = if self.layout.side(end) == 1 { (end, partner) } else { (partner, end) };
        let [mut first, second] = [(tail, 1), (head, 0)].map(|(end, side)| {
            let mut trip = self.layout.take(self.layout.nodes[end].trip);
            if self.layout.side(end) != side {
                trip.reverse();
            }
            trip
        });
        let roles = [first.ends[1].role, second.ends[0].role];
        first.tasks.extend(second.tasks);
        first.ends[1] = second.ends[1];
        (first, roles)
    }

    /// Drops the recharge at `end`.
    pub fn merge(&mut self, end: u32) -> bool {
        let is_recharge = self.layout.station(end).role == Role::Recharge;
        let trip = self.layout.nodes[end].trip;
        match self.partner(end) {
            Some(partner) if is_recharge && self.layout.nodes[partner].trip != trip => {
                let (joined, _) = self.join(end, partner);
                self.put(&joined);
                true
            }
            _ => false,
        }
    }

    /// Merges trips, whatever the overload, until there are no more than the goal allows.
    pub fn shed_trips(&mut self) {
        while self.layout.totals.trips > self.goal.most_trips {
            let (trips, mut best) =
                (self.layout.live_trips().collect::<Vec<_>>(), None::<(f64, u32, fastrand::Rng)>);
            for tried in 0..4 * trips.len() {
                let end = self.layout.end(trips[self.rng.usize(..trips.len())], self.rng.u32(..2));
                let (mark, rng) = (self.layout.mark(), self.rng.clone());
                if self.merge(end)
                    && self.goal.is_linked(&self.layout)
                    && best.as_ref().is_none_or(|&(value, ..)| self.value() < value)
                {
                    best = Some((self.value(), end, rng));
                }
                self.layout.roll_back(mark);
                if best.is_some() && tried as f64 >= 0.5_f64 * trips.len() as f64 {
                    break;
                }
            }
            let Some((_, end, rng)) = best else { return };
            self.rng = rng;
            self.merge(end);
        }
    }

    /// Moves the recharges at the ends of overloaded trips, where that helps.
    pub fn relieve(&mut self) {
        for trip in self.layout.live_trips().collect::<Vec<_>>() {
            for side in 0..2 {
                let (end, mark, before) =
                    (self.layout.end(trip, side), self.layout.mark(), self.value());
                if self.layout.nodes[end - side].trip != NONE
                    && self.layout.loads[trip].overload() > 0.0
                {
                    self.recut(end, None);
                    if self.value() >= before || !self.goal.is_linked(&self.layout) {
                        self.layout.roll_back(mark);
                    }
                }
            }
        }
    }

    /// Looks for a better recharge on one of the trips that this step has changed.
    pub fn recut_after_change(&mut self) {
        let trips = self.removed.iter().map(|&task| self.layout.nodes[task].trip);
        let overloaded = trips.clone().find(|&trip| self.layout.loads[trip].overload() > 0.0);
        if let Some(trip) = overloaded.or(trips.clone().next()) {
            self.recut_either_end(trip);
        }
    }

    pub fn recut_either_end(&mut self, trip: u32) {
        let end = self.layout.end(trip, self.rng.u32(..2));
        self.recut(end, None);
    }

    /// Moves the stop at `end` to the best place along the two trips that meet there, and to
    /// `depot` or the best one. If it could, returns a task beside the new stop, where there is one.
    fn recut(&mut self, end: u32, depot: Option<Place>) -> Option<Option<u32>> {
        let (trip, station) = (self.layout.nodes[end].trip, self.layout.station(end));
        let robot = self.layout.loads[trip].robot;
        let depot = if self.is_free(robot, station.role) { depot } else { Some(station.place) };
        let Some(partner) = self.partner(end) else { return self.move_open_end(end, depot) };
        if self.layout.nodes[partner].trip == trip {
            return self.move_loop(trip, depot);
        }
        let (joined, roles) = self.join(end, partner);
        let (uncut, cut) = self.best_cut(&joined, depot);
        if depot.is_none() && station.role == Role::Recharge && uncut <= cut.value {
            self.put(&joined);
            return Some(None);
        }
        let beside = joined.tasks.get(cut.served).or(joined.tasks.last()).copied();
        self.put_cut(joined, cut.served, cut.depot, roles);
        Some(beside)
    }

    fn put_cut(&mut self, mut trip: Trip, served: usize, depot: Place, roles: [Role; 2]) {
        let [landing, leaving] = roles.map(|role| Station { place: depot, role });
        let ends = [leaving, std::mem::replace(&mut trip.ends[1], landing)];
        self.put(&Trip { ends, tasks: trip.tasks.split_off(served), ..trip });
        self.put(&trip);
    }

    /// The price of a trip's overload as it is, and the best way to cut it in two.
    fn best_cut(&self, trip: &Trip, depot: Option<Place>) -> (f64, Cut) {
        let (arena, launch) = (self.arena, self.arena.instance.launch);
        let drain = |place: Place| arena.work.get(place as usize).map_or(0.0, |work| work.0);
        let legs = || trip.places().zip(trip.places().skip(1));
        let total: f64 = legs().map(|(from, to)| arena.leg(from, to) + drain(to)).sum();
        let [first_room, last_room] =
            trip.ends.map(|end| self.layout.room(trip.robot, end) - launch);
        let overload = |before: f64, after: f64| {
            self.penalty(before - first_room) + self.penalty(after - last_room)
        };
        let mut best = Cut { value: f64::INFINITY, served: 0, depot: NONE };
        let mut before = 0.0;
        for (served, (from, to)) in legs().enumerate() {
            let leg = arena.leg(from, to);
            let after = total - before - leg;
            if overload(before, after) < best.value {
                let beside = if from < arena.tasks || to >= arena.tasks { from } else { to };
                let near = arena.near_depots(beside);
                let near = &near[..near.len().min(3.0_f64 as usize)];
                for &depot in if depot.is_some() { depot.as_slice() } else { near } {
                    let (there, onward) = (arena.leg(from, depot), arena.leg_to(to, depot));
                    let stop = arena.charger(depot);
                    let value = there + onward - leg
                        + stop.time
                        + stop.fee
                        + launch
                        + self.goal.trip_fee
                        + overload(before + there, after + onward);
                    if value < best.value {
                        best = Cut { value, served, depot };
                    }
                }
            }
            before += leg + drain(to);
        }
        (self.penalty(total - first_room.min(last_room)), best)
    }

    /// Moves a start or finish that is tied to no other end.
    fn move_open_end(&mut self, end: u32, depot: Option<Place>) -> Option<Option<u32>> {
        let (trip, station) = (self.layout.nodes[end].trip, self.layout.station(end));
        let robot = &self.arena.instance.robots[self.layout.loads[trip].robot as usize];
        if station.role == Role::Recharge || robot.end == End::Start {
            return None;
        }
        let (beside, side) = (self.task_beside(end), self.layout.side(end) as usize);
        let mut trip = self.layout.take(trip);
        let near = self.arena.near_depots(beside.unwrap_or(trip.ends[1 - side].place))[0];
        trip.ends[side].place = depot.unwrap_or(near);
        self.put(&trip);
        Some(beside)
    }

    /// Hangs a trip that returns to its own depot on `depot` or the best one, and on a robot that
    /// recharges there.
    fn move_loop(&mut self, slot: u32, depot: Option<Place>) -> Option<Option<u32>> {
        let mut trip = self.layout.take(slot);
        let (arena, layout, count) = (self.arena, &self.layout, trip.tasks.len());
        let is_alone = trip.ends[0].role != Role::Recharge || layout.totals.trips == 0;
        let host = |depot: Place| {
            let end = layout.ends_at(depot).find(|&end| layout.station(end).role == Role::Recharge);
            let robot = end.map(|end| layout.loads[layout.nodes[end].trip].robot);
            if is_alone { Some(trip.robot) } else { robot }
        };
        let mut best: Option<(Cut, u32)> = None;
        for (served, &to) in trip.tasks.iter().enumerate() {
            let from = trip.tasks[(served + count - 1) % count];
            let near = arena.near_depots(to);
            for &depot in
                if depot.is_some() { depot.as_slice() } else { &near[..near.len().min(3)] }
            {
                let stop = arena.charger(depot);
                let value = arena.leg(from, depot) + arena.leg(depot, to) - arena.leg(from, to)
                    + if is_alone { 0.0 } else { stop.time + stop.fee };
                if best.is_none_or(|(best, _)| value < best.value)
                    && let Some(robot) = host(depot)
                {
                    best = Some((Cut { value, served, depot }, robot));
                }
            }
        }
        if let Some((cut, robot)) = best {
            trip.tasks.rotate_left(cut.served);
            trip.ends.iter_mut().for_each(|end| end.place = cut.depot);
            trip.robot = robot;
        }
        self.put(&trip);
        best.map(|_| trip.tasks.first().copied())
    }
}
