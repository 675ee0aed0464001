//! Moves on whole trips. Each keeps as many trips arriving at a depot as leave it.

use super::anneal::Annealer;
use super::arena::Near;
use super::layout::NONE;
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

impl Annealer<'_> {
    /// Jolts the trips round `seeds[0]`, and leaves in `seeds` the tasks that most need a new look.
    pub fn kick(&mut self, seeds: &mut [u32; 2], cross: f64) -> bool {
        let w_cross = if cross > 0.0 { 6.0_f64 } else { 2.0_f64 };
        let (seed, trip) = (seeds[0], self.layout.nodes[seeds[0]].trip);
        let depot = self.some_depot_near(seed);
        let end = self.layout.end(trip, self.rng.u32(..2));
        let mut pick = self.rng.f64() * (w_cross + 3.0_f64 + 1.0_f64 + 1.0_f64 + 0.5_f64);
        let mut is = |weight: f64| {
            pick -= weight;
            pick < 0.0
        };
        if is(w_cross) {
            self.kick_by_crossing(seeds)
        } else if is(3.0_f64) {
            seeds[1] = self.task_beside(end).unwrap_or(seed);
            self.recut(end, Some(depot)).map(|task| seeds[0] = task.unwrap_or(seed)).is_some()
        } else if is(1.0_f64) {
            *seeds = [self.task_beside(end).unwrap_or(seed); 2];
            self.merge(end)
        } else if is(1.0_f64) {
            if self.layout.totals.trips >= self.goal.most_trips {
                let other = self.light_trip();
                let end = self.layout.end(other, self.rng.u32(..2));
                seeds[1] = self.task_beside(end).unwrap_or(seed);
                if !self.merge(end) {
                    return false;
                }
            }
            {
                let trip = self.layout.take(self.layout.nodes[seed].trip);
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

    fn light_trip(&mut self) -> u32 {
        let trips = [(); 4].map(|()| self.layout.nodes[self.rng.u32(..self.arena.tasks)].trip);
        trips
            .into_iter()
            .min_by_key(|&trip| self.layout.loads[trip].energy.to_bits())
            .unwrap_or(trips[0])
    }

    fn some_depot_near(&mut self, place: Place) -> Place {
        let near = self.arena.near_depots(place);
        near[self.rng.usize(..near.len()).min(self.rng.usize(..near.len()))].place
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

    pub fn put(&mut self, trip: &Trip) {
        if !trip.is_pointless() {
            self.layout.put(trip);
        }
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

    /// The two trips that meet at `end` and `partner` as one, and where they met.
    fn joined(&self, end: u32, partner: u32) -> (Trip, usize, [Role; 2]) {
        let (tail, head) = if self.layout.side(end) == 1 { (end, partner) } else { (partner, end) };
        let [mut first, second] = [(tail, 1), (head, 0)].map(|(end, side)| {
            let mut trip = self.layout.read(self.layout.nodes[end].trip);
            if self.layout.side(end) != side {
                trip.reverse();
            }
            trip
        });
        let (served, roles) = (first.tasks.len(), [first.ends[1].role, second.ends[0].role]);
        first.tasks.extend(second.tasks);
        first.ends[1] = second.ends[1];
        (first, served, roles)
    }

    fn take_both(&mut self, end: u32, partner: u32) {
        for end in [end, partner] {
            self.layout.take(self.layout.nodes[end].trip);
        }
    }

    /// Drops the recharge at `end`.
    pub fn merge(&mut self, end: u32) -> bool {
        let is_recharge = self.layout.station(end).role == Role::Recharge;
        let trip = self.layout.nodes[end].trip;
        match self.partner(end) {
            Some(partner) if is_recharge && self.layout.nodes[partner].trip != trip => {
                let (joined, ..) = self.joined(end, partner);
                self.take_both(end, partner);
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
        match (overloaded, trips.clone().next()) {
            (Some(trip), _) if self.chance(0.0_f64) => self.relieve_by_crossing(trip, NONE),
            (Some(trip), _) | (None, Some(trip)) => self.recut_either_end(trip),
            (None, None) => {}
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
        let (joined, served, roles) = self.joined(end, partner);
        let (uncut, cut) = self.best_cut(&joined, depot);
        if depot.is_none() && station.role == Role::Recharge && uncut <= cut.value {
            self.take_both(end, partner);
            self.put(&joined);
            return Some(None);
        }
        if (cut.served, cut.depot) == (served, station.place) {
            return None;
        }
        self.take_both(end, partner);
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

    /// The `given` depot, or else the nearest few to `place` that are within `reach`.
    #[inline]
    fn depots_to_try(
        &self,
        place: Place,
        given: Option<Place>,
        reach: f64,
    ) -> impl Iterator<Item = Place> {
        let near = self.arena.near_depots(place).iter().take(if given.is_some() { 0 } else { 3 });
        let near = near.take_while(move |near| f64::from(near.time) <= reach);
        given.into_iter().chain(near.map(|near: &Near| near.place))
    }

    /// The price of a trip's overload as it is, and the best way to cut it in two.
    fn best_cut(&self, trip: &Trip, depot: Option<Place>) -> (f64, Cut) {
        let (arena, launch) = (self.arena, self.arena.instance.launch);
        let drain = |place: Place| arena.work.get(place as usize).map_or(0.0, |work| work.0);
        let total: f64 = {
            let mut from = trip.ends[0].place;
            let mut total = 0.0;
            for &to in &trip.tasks {
                total += self.layout.leg(from, to) + drain(to);
                from = to;
            }
            total + arena.leg(from, trip.ends[1].place)
        };
        let [first_room, last_room] =
            trip.ends.map(|end| self.layout.room(trip.robot, end) - launch);
        let overload = |before: f64, after: f64| {
            self.penalty(before - first_room) + self.penalty(after - last_room)
        };
        let mut best = Cut { value: f64::INFINITY, served: 0, depot: NONE };
        let (mut before, fixed) = (0.0, launch + self.goal.trip_fee);
        let mut to = trip.ends[0].place;
        for served in 0..=trip.tasks.len() {
            let from =
                std::mem::replace(&mut to, *trip.tasks.get(served).unwrap_or(&trip.ends[1].place));
            let leg = self.layout.leg(from, to);
            let after = total - before - leg;
            if overload(before, after) < best.value {
                let beside = if from < arena.tasks || to >= arena.tasks { from } else { to };
                let reach = leg + (best.value - fixed) / 2.0;
                for depot in self.depots_to_try(beside, depot, reach) {
                    let (there, onward) = (arena.leg(from, depot), arena.leg_to(to, depot));
                    let stop = arena.charger(depot);
                    let value = there + onward - leg
                        + stop.time
                        + stop.fee
                        + fixed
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
        let near = self.arena.near_depots(beside.unwrap_or(trip.ends[1 - side].place))[0].place;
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
            for depot in self.depots_to_try(to, depot, f64::INFINITY) {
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
