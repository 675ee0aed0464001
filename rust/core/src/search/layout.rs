//! Trips as linked lists with running totals, where a task moves in constant time and any change
//! can be taken back.

use petgraph::unionfind::UnionFind;

use super::arena::Arena;
use super::journal::Journaled;
use super::trip::{Role, Station, Trip};
use crate::Place;

pub const NONE: u32 = u32::MAX;

/// A task, or one end of a trip. Tasks come first; then each trip has a head and a tail.
#[derive(Clone, Copy)]
pub struct Node {
    /// For a head, the next end at the same place.
    pub before: u32,
    /// For a tail, the next end at the same place.
    pub after: u32,
    pub place: Place,
    /// `NONE` for a task that is taken out, and for the ends of an unused slot.
    pub trip: u32,
    /// The time to the node after.
    pub leg: f64,
    /// The time from the node before, for ruling moves out.
    pub leg_in: f32,
    /// The travel and drain from the head up to and with this node. Only exact just after
    /// [`Layout::put`]: it guides moves, and is not worth keeping up.
    pub reach: f32,
}

const UNUSED: Node =
    Node { before: NONE, after: NONE, place: NONE, trip: NONE, leg: 0.0, leg_in: 0.0, reach: 0.0 };

#[derive(Clone, Copy, Default)]
pub struct Load {
    pub energy: f64,
    pub room: f64,
    /// The recharge rate that its energy is paid back at.
    pub rate: f64,
    pub tasks: u32,
    pub robot: u32,
    roles: [Role; 2],
}

impl Load {
    #[inline]
    pub fn overload(&self) -> f64 {
        positive(self.energy - self.room)
    }
}

#[inline]
pub fn positive(amount: f64) -> f64 {
    if amount > 0.0 { amount } else { 0.0 }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Totals {
    pub cost: f64,
    /// The energy by which trips exceed their room.
    pub overload: f64,
    pub overloaded: u32,
    pub trips: u32,
    /// The slots ever used, and the first of them that is free again.
    slots: u32,
    free: Option<u32>,
}

#[derive(Clone, Copy)]
pub struct Mark([usize; 4], Totals);

#[derive(Clone)]
pub struct Layout<'a> {
    pub arena: &'a Arena<'a>,
    pub nodes: Journaled<Node>,
    pub loads: Journaled<Load>,
    /// For each place beyond the tasks its first end; then each robot's start and finish.
    ends: Journaled<u32>,
    pub durations: Journaled<f64>,
    pub totals: Totals,
}

impl<'a> Layout<'a> {
    pub fn new(arena: &'a Arena<'a>, trips: &[Trip]) -> Self {
        let robots = arena.instance.robots.len();
        let mut layout = Self {
            arena,
            nodes: Journaled::new((0..arena.tasks).map(|place| Node { place, ..UNUSED }).collect()),
            loads: Journaled::new(Vec::new()),
            ends: Journaled::new(vec![NONE; (arena.places() - arena.tasks) as usize + 2 * robots]),
            durations: Journaled::new(vec![0.0; robots]),
            totals: Totals::default(),
        };
        for trip in trips {
            layout.put(trip);
        }
        layout.forget();
        layout
    }

    #[inline]
    pub fn mark(&self) -> Mark {
        let logs = [self.nodes.mark(), self.loads.mark(), self.ends.mark(), self.durations.mark()];
        Mark(logs, self.totals)
    }

    #[inline]
    pub fn roll_back(&mut self, Mark([nodes, loads, ends, durations], totals): Mark) {
        self.nodes.roll_back(nodes);
        self.loads.roll_back(loads);
        self.ends.roll_back(ends);
        self.durations.roll_back(durations);
        self.totals = totals;
    }

    /// Makes all changes so far final, and earlier marks void.
    pub fn forget(&mut self) {
        self.nodes.forget();
        self.loads.forget();
        self.ends.forget();
        self.durations.forget();
    }

    /// Whether any trip has been put or taken since `mark`.
    pub fn is_rewired_since(&self, mark: &Mark) -> bool {
        self.ends.mark() > mark.0[2]
    }

    #[inline]
    pub fn is_task(&self, node: u32) -> bool {
        node < self.arena.tasks
    }

    /// A trip's head (side 0) or tail (side 1).
    #[inline]
    pub fn end(&self, trip: u32, side: u32) -> u32 {
        self.arena.tasks + 2 * trip + side
    }

    #[inline]
    pub fn side(&self, end: u32) -> u32 {
        (end - self.arena.tasks) % 2
    }

    #[inline]
    pub fn station(&self, end: u32) -> Station {
        let Node { place, trip, .. } = self.nodes[end];
        Station { place, role: self.loads[trip].roles[self.side(end) as usize] }
    }

    #[inline]
    fn next_end(&self, end: u32) -> u32 {
        if self.side(end) == 0 { self.nodes[end].before } else { self.nodes[end].after }
    }

    fn set_next_end(&mut self, end: u32, next: u32) {
        let (side, node) = (self.side(end), self.nodes.edit(end));
        *(if side == 0 { &mut node.before } else { &mut node.after }) = next;
    }

    #[inline]
    fn ends_from(&self, first: u32) -> impl Iterator<Item = u32> {
        let some = |end: u32| (end != NONE).then_some(end);
        std::iter::successors(some(first), move |&end| some(self.next_end(end)))
    }

    /// The ends of all trips that begin or end at `place`.
    #[inline]
    pub fn ends_at(&self, place: Place) -> impl Iterator<Item = u32> {
        self.ends_from(self.ends[place - self.arena.tasks])
    }

    #[inline]
    pub fn recharges(&self, end: u32, robot: u32) -> bool {
        self.station(end).role == Role::Recharge && self.loads[self.nodes[end].trip].robot == robot
    }

    fn terminal_entry(&self, robot: u32, role: Role) -> u32 {
        self.arena.places() - self.arena.tasks + 2 * robot + u32::from(role == Role::Finish)
    }

    /// An end of `robot` at `station`. A start or finish is found wherever it has moved.
    pub fn find(&self, robot: u32, station: Station) -> Option<u32> {
        match station.role {
            Role::Recharge => self.ends_at(station.place).find(|&end| self.recharges(end, robot)),
            role => Some(self.ends[self.terminal_entry(robot, role)]).filter(|&end| end != NONE),
        }
    }

    pub fn live_trips(&self) -> impl Iterator<Item = u32> {
        (0..self.totals.slots).filter(|&trip| self.nodes[self.end(trip, 0)].trip != NONE)
    }

    /// The trips that hang together through recharges.
    pub fn components(&self) -> UnionFind<u32> {
        let mut components = UnionFind::new(self.totals.slots as usize);
        for trip in self.live_trips() {
            let robot = self.loads[trip].robot;
            for end in [self.end(trip, 0), self.end(trip, 1)] {
                let mut meeting = self.ends_from(end).filter(|&end| self.recharges(end, robot));
                if let (true, Some(other)) = (meeting.next() == Some(end), meeting.next()) {
                    components.union(trip, self.nodes[other].trip);
                }
            }
        }
        components
    }

    /// A leg, taken from the lists if it has been in them lately.
    #[inline(always)]
    pub fn leg(&self, from: Place, to: Place) -> f64 {
        if self.is_task(from) && self.is_task(to) {
            if self.nodes[from].after == to {
                return self.nodes[from].leg;
            }
            if self.nodes[to].after == from && self.arena.shape.is_reversible {
                return self.nodes[to].leg;
            }
        }
        self.arena.leg(from, to)
    }

    pub fn read(&self, trip: u32) -> Trip {
        let (head, load) = (self.end(trip, 0), &self.loads[trip]);
        let mut node = head;
        let tasks = (0..load.tasks).map(|_| {
            node = self.nodes[node].after;
            node
        });
        let ends = [self.station(head), self.station(head + 1)];
        Trip { robot: load.robot, ends, tasks: tasks.collect() }
    }

    pub fn trips(&self) -> Vec<Trip> {
        self.live_trips().map(|trip| self.read(trip)).collect()
    }

    /// Adds `energy`, and `time` that uses none, to a trip.
    #[inline(always)]
    fn book(&mut self, trip: u32, tasks: i32, energy: f64, time: f64) {
        let load = self.loads.edit(trip);
        let before = load.overload();
        load.energy += energy;
        load.tasks = load.tasks.wrapping_add_signed(tasks);
        let (after, time) = (load.overload(), time + energy * (1.0 + load.rate));
        let totals = &mut self.totals;
        totals.cost += time;
        totals.overloaded = totals.overloaded + u32::from(after > 0.0) - u32::from(before > 0.0);
        totals.overload += after - before;
        *self.durations.edit(load.robot) += time;
    }

    /// The launch that a trip with no task is spared if it stays where it is.
    #[inline]
    pub fn spared_launch(&self, from: u32, to: u32) -> f64 {
        let is_idle = !self.is_task(from) && self.nodes[from].place == self.nodes[to].place;
        if is_idle { self.arena.instance.launch } else { 0.0 }
    }

    /// Takes out up to `count` tasks from `first` on, and adds them to `removed`.
    #[inline]
    pub fn remove(&mut self, first: u32, count: u32, removed: &mut Vec<u32>) {
        let Node { before, trip, .. } = self.nodes[first];
        let (mut after, mut tasks, mut energy, mut time) = (first, 0, self.nodes[before].leg, 0.0);
        while tasks < count
            && let Some((drain, rest)) = self.arena.work.get(after as usize)
        {
            removed.push(after);
            let node = self.nodes.edit(after);
            node.trip = NONE;
            (after, tasks, energy, time) =
                (node.after, tasks + 1, energy + node.leg + drain, time + rest);
        }
        let leg = self.arena.leg(self.nodes[before].place, self.nodes[after].place);
        self.link(before, after, leg);
        self.book(trip, -(tasks as i32), leg - energy - self.spared_launch(before, after), -time);
    }

    #[inline]
    fn link(&mut self, before: u32, after: u32, leg: f64) {
        let node = self.nodes.edit(before);
        (node.after, node.leg) = (after, leg);
        let node = self.nodes.edit(after);
        (node.before, node.leg_in) = (before, leg as f32);
    }

    #[inline]
    pub fn insert(&mut self, task: u32, before: u32) {
        let Node { after, trip, leg: skipped, place, reach, .. } = self.nodes[before];
        let launch = self.spared_launch(before, after);
        let (leg_in, leg) =
            (self.arena.leg_to(task, place), self.arena.leg(task, self.nodes[after].place));
        let node = self.nodes.edit(before);
        (node.after, node.leg) = (task, leg_in);
        let node = self.nodes.edit(after);
        (node.before, node.leg_in) = (task, leg as f32);
        let (drain, rest) = self.arena.work[task as usize];
        let reach = reach + (leg_in + drain) as f32;
        *self.nodes.edit(task) =
            Node { before, after, place: task, trip, leg, leg_in: leg_in as f32, reach };
        self.book(trip, 1, leg_in + leg - skipped + drain + launch, rest);
    }

    /// The energy that is gone before a trip of `robot` that has `end`.
    fn deficit(&self, robot: u32, end: Station) -> f64 {
        let instance = self.arena.instance;
        let deficit = instance.deficit(&instance.robots[robot as usize]);
        if end.role == Role::Start { deficit } else { 0.0 }
    }

    /// The energy that a trip of `robot` that has `end` may use.
    pub fn room(&self, robot: u32, end: Station) -> f64 {
        let left = self.arena.instance.capacity() - self.deficit(robot, end);
        // Never nil, so that a top-up fits whatever the rounding.
        left.clamp(self.arena.room * 1e-12, self.arena.room)
    }

    /// Books a whole trip, or with `sign` -1 takes it off the books.
    fn book_whole(&mut self, slot: u32, trip: &Trip, energy: f64, sign: f64) {
        let mut time: f64 = trip.tasks.iter().map(|&task| self.arena.work[task as usize].1).sum();
        for end in trip.ends {
            time += self.loads[slot].rate * self.deficit(trip.robot, end);
            // The two trips that meet at a recharge pay half of it each.
            if end.role == Role::Recharge {
                let charger = self.arena.charger(end.place);
                time += charger.time / 2.0;
                self.totals.cost += sign * charger.fee / 2.0;
            }
        }
        self.book(slot, sign as i32 * trip.tasks.len() as i32, sign * energy, sign * time);
    }

    fn free_slot(&mut self) -> u32 {
        if let Some(slot) = self.totals.free {
            self.totals.free = Some(self.nodes[self.end(slot, 0)].after).filter(|&at| at != NONE);
            return slot;
        }
        if self.totals.slots == self.loads.len() {
            self.loads.push(Load::default());
            self.nodes.push(UNUSED);
            self.nodes.push(UNUSED);
        }
        self.totals.slots += 1;
        self.totals.slots - 1
    }

    /// Adds a trip whose tasks are in no other, and returns its number.
    pub fn put(&mut self, trip: &Trip) -> u32 {
        let (arena, slot) = (self.arena, self.free_slot());
        let (head, [from, to]) = (self.end(slot, 0), trip.ends);
        let (mut before, mut node, mut place, mut leg_in, mut energy) =
            (NONE, head, from.place, 0.0, 0.0);
        for (after, next) in
            trip.tasks.iter().map(|&task| (task, task)).chain([(head + 1, to.place)])
        {
            let leg = self.leg(place, next);
            *self.nodes.edit(node) =
                Node { before, after, place, trip: slot, leg, leg_in, reach: energy as f32 };
            energy += leg + arena.work.get(after as usize).map_or(0.0, |work| work.0);
            (before, node, place, leg_in) = (node, after, next, leg as f32);
        }
        *self.nodes.edit(node) = Node { before, place, trip: slot, leg_in, ..UNUSED };
        energy += arena.instance.launch - self.spared_launch(head, self.nodes[head].after);

        for (end, station) in [(head, from), (head + 1, to)] {
            let first = std::mem::replace(self.ends.edit(station.place - arena.tasks), end);
            self.set_next_end(end, first);
            if station.role != Role::Recharge {
                *self.ends.edit(self.terminal_entry(trip.robot, station.role)) = end;
            }
        }
        let roles = [from.role, to.role];
        let last = if to.role == Role::Start { from } else { to };
        *self.loads.edit(slot) = Load {
            room: self.room(trip.robot, from).min(self.room(trip.robot, to)),
            rate: if roles.contains(&Role::Finish) { 0.0 } else { arena.charger(last.place).rate },
            robot: trip.robot,
            roles,
            ..Load::default()
        };
        self.book_whole(slot, trip, energy, 1.0);
        self.totals.trips += 1;
        slot
    }

    /// Takes a trip out. Its tasks must all be put back before they are looked at.
    pub fn take(&mut self, slot: u32) -> Trip {
        let (trip, head) = (self.read(slot), self.end(slot, 0));
        self.book_whole(slot, &trip, self.loads[slot].energy, -1.0);
        for end in [head, head + 1] {
            let (place, next) = (self.nodes[end].place, self.next_end(end));
            let earlier = self.ends_at(place).find(|&other| self.next_end(other) == end);
            match earlier {
                Some(earlier) => self.set_next_end(earlier, next),
                None => *self.ends.edit(place - self.arena.tasks) = next,
            }
        }
        // Counts as a change of ends even if neither was first at its place.
        self.ends.edit(0);
        let after = self.totals.free.replace(slot).unwrap_or(NONE);
        *self.nodes.edit(head) = Node { after, ..UNUSED };
        self.totals.trips -= 1;
        trip
    }
}
