//! Moving, dropping and adding recharges. Each move keeps as many trips arriving at a depot as
//! leave it.

use super::anneal::Annealer;
use super::junction::Junction;
use super::layout::NONE;
use super::trip::{Role, Station, Trip};
use crate::Place;
use crate::model::End;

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

    /// Takes out the two trips of `junction`. Returns them as one, and where they met.
    fn take_joined(&mut self, junction: &Junction) -> (Trip, usize, [Role; 2]) {
        let [mut first, second] = [0, 1].map(|half| {
            let end = junction.halves[half].end;
            let is_backward = self.layout.side(end) as usize == half;
            let mut trip = self.layout.take(self.layout.nodes[end].trip);
            if is_backward {
                trip.reverse();
            }
            trip
        });
        let (served, roles) = (first.tasks.len(), [first.ends[1].role, second.ends[0].role]);
        first.tasks.extend(second.tasks);
        first.ends[1] = second.ends[1];
        (first, served, roles)
    }

    /// Drops the recharge at `end`, unless that does `most_harm`.
    pub fn merge(&mut self, end: u32, most_harm: f64) -> bool {
        let is_recharge = self.layout.station(end).role == Role::Recharge;
        let trip = self.layout.nodes[end].trip;
        match self.partner(end) {
            Some(partner) if is_recharge && self.layout.nodes[partner].trip != trip => {
                let junction = self.junction(end, partner);
                let is_mild = self.harm(&junction, &self.uncut(&junction)) < most_harm;
                if is_mild {
                    let joined = self.take_joined(&junction).0;
                    self.put(&joined);
                }
                is_mild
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
                    self.recut(end, None, f64::INFINITY);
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
        self.recut(end, None, f64::INFINITY);
    }

    /// Moves the stop at `end` to the best place along the two trips that meet there, and to
    /// `depot` or the best one. If it could, returns a task beside the new stop, where there is one.
    pub fn recut(&mut self, end: u32, depot: Option<Place>, most_harm: f64) -> Option<Option<u32>> {
        let (trip, station) = (self.layout.nodes[end].trip, self.layout.station(end));
        let robot = self.layout.loads[trip].robot;
        let depot = if self.is_free(robot, station.role) { depot } else { Some(station.place) };
        let Some(partner) = self.partner(end) else { return self.move_open_end(end, depot) };
        if self.layout.nodes[partner].trip == trip {
            return self.move_loop(trip, depot);
        }
        let junction = self.junction(end, partner);
        let mut cut = self.best_cut(&junction, depot, most_harm);
        if depot.is_none() && station.role == Role::Recharge {
            let uncut = self.uncut(&junction);
            cut = if uncut.value <= cut.value { uncut } else { cut };
        }
        if (cut.shift, cut.depot) == (0, Some(station.place))
            || self.harm(&junction, &cut) >= most_harm
        {
            return None;
        }
        let (joined, served, roles) = self.take_joined(&junction);
        let Some(depot) = cut.depot else {
            self.put(&joined);
            return Some(None);
        };
        let served = served.saturating_add_signed(cut.shift);
        let beside = joined.tasks.get(served).or(joined.tasks.last()).copied();
        self.put_cut(joined, served, depot, roles);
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
    pub fn depots_to_try(
        &self,
        place: Place,
        given: Option<Place>,
        reach: f64,
    ) -> impl Iterator<Item = Place> {
        let near = self.arena.near_depots(place).iter().take(if given.is_some() { 0 } else { 3 });
        let near = near.take_while(move |near| f64::from(near.time) <= reach);
        given.into_iter().chain(near.map(|near| near.place))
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
        let mut best: Option<(f64, usize, Place, u32)> = None;
        for (served, &to) in trip.tasks.iter().enumerate() {
            let from = trip.tasks[(served + count - 1) % count];
            for depot in self.depots_to_try(to, depot, f64::INFINITY) {
                let stop = arena.charger(depot);
                let value = arena.leg(from, depot) + arena.leg(depot, to) - arena.leg(from, to)
                    + if is_alone { 0.0 } else { stop.time + stop.fee };
                if best.is_none_or(|best| value < best.0)
                    && let Some(robot) = host(depot)
                {
                    best = Some((value, served, depot, robot));
                }
            }
        }
        if let Some((_, served, depot, robot)) = best {
            trip.tasks.rotate_left(served);
            trip.ends.iter_mut().for_each(|end| end.place = depot);
            trip.robot = robot;
        }
        self.put(&trip);
        best.map(|_| trip.tasks.first().copied())
    }
}
