//! Moving, dropping and adding recharges. Each move keeps as many trips arriving at a depot as
//! leave it.

use super::anneal::Annealer;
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
    pub fn task_beside(&self, end: u32) -> Option<u32> {
        let node = self.layout.nodes[end];
        let beside = if self.layout.side(end) == 0 { node.after } else { node.before };
        self.layout.is_task(beside).then_some(beside)
    }

    /// Whether the solver chooses the depot of a robot's start or finish.
    pub fn is_free(&self, robot: u32, role: Role) -> bool {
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
    pub fn partner(&mut self, end: u32) -> Option<u32> {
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

    pub fn some_end(&mut self, trip: u32) -> u32 {
        self.layout.end(trip, self.rng.u32(..2))
    }

    pub fn recut_either_end(&mut self, trip: u32) {
        let end = self.some_end(trip);
        self.recut(end, None);
    }

    /// Moves the stop at `end` to the best place along the two trips that meet there, and to
    /// `depot` or the best one. If it could, returns a task beside the new stop, where there is one.
    pub fn recut(&mut self, end: u32, depot: Option<Place>) -> Option<Option<u32>> {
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

    pub fn put_cut(&mut self, mut trip: Trip, served: usize, depot: Place, roles: [Role; 2]) {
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
        given.into_iter().chain(near.map(|near| near.place))
    }

    /// The price of a trip's overload as it is, and the best way to cut it in two.
    fn best_cut(&self, trip: &Trip, depot: Option<Place>) -> (f64, Cut) {
        let (arena, launch) = (self.arena, self.arena.instance.launch);
        let drain = |place: Place| arena.work.get(place as usize).map_or(0.0, |work| work.0);
        let total: f64 = (0..=trip.tasks.len())
            .map(|at| trip.leg(at))
            .map(|(from, to)| self.layout.leg(from, to) + drain(to))
            .sum();
        let [first_room, last_room] =
            trip.ends.map(|end| self.layout.room(trip.robot, end) - launch);
        let overload = |before: f64, after: f64| {
            self.penalty(before - first_room) + self.penalty(after - last_room)
        };
        let mut best = Cut { value: f64::INFINITY, served: 0, depot: NONE };
        let (mut before, fixed) = (0.0, launch + self.goal.trip_fee);
        for served in 0..=trip.tasks.len() {
            let (from, to) = trip.leg(served);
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
