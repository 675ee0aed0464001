//! The changes to a layout. Each keeps the totals up to date.

use super::{Layout, Load, NONE, Node, UNUSED};
use crate::search::trip::{Role, Station, Trip, fingerprint};

/// `energy` as a reach that is more than `reach`, so that reaches give the order of a trip's nodes.
#[inline]
fn beyond(reach: f32, energy: f64) -> f32 {
    f32::from_bits((energy as f32).to_bits().max(reach.to_bits() + 1))
}

impl Layout<'_> {
    /// Adds `energy`, and `time` that uses none, to a trip.
    #[inline(always)]
    fn book(&mut self, trip: u32, tasks: i32, energy: f64, time: f64, blame: f64) {
        let load = self.loads.edit(trip);
        let (before, toll) = (load.overload(), load.toll);
        load.toll += blame;
        load.energy += energy;
        load.is_measured = false;
        load.tasks = load.tasks.wrapping_add_signed(tasks);
        let (after, time) = (load.overload(), time + energy * (1.0 + load.rate));
        let totals = &mut self.totals;
        totals.cost += time;
        totals.overloaded = totals.overloaded + u32::from(after > 0.0) - u32::from(before > 0.0);
        totals.overload += after - before;
        totals.toll += f64::from(after > 0.0) * load.toll - f64::from(before > 0.0) * toll;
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
        let mut blame = 0.0;
        while tasks < count
            && let Some((drain, rest)) = self.arena.work.get(after as usize)
        {
            removed.push(after);
            blame += self.blame[after as usize];
            let node = self.nodes.edit(after);
            (after, tasks, energy, time) =
                (node.after, tasks + 1, energy + node.leg + drain, time + rest);
            *node = Node { place: node.place, ..UNUSED };
        }
        let leg = self.arena.leg(self.nodes[before].place, self.nodes[after].place);
        self.link(before, after, leg);
        self.book(
            trip,
            -(tasks as i32),
            leg - energy - self.spared_launch(before, after),
            -time,
            -blame,
        );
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
        self.book(
            trip,
            1,
            leg_in + leg - skipped + drain + launch,
            rest,
            self.blame[task as usize],
        );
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
        let rests = trip.tasks.iter().map(|&task| self.arena.work[task as usize].1);
        let mut time: f64 =
            if self.arena.instance.service_drain == 1.0 { 0.0 } else { rests.sum() };
        for end in trip.ends {
            time += self.loads[slot].rate * self.deficit(trip.robot, end);
            // The two trips that meet at a recharge pay half of it each.
            if end.role == Role::Recharge {
                let charger = self.arena.charger(end.place);
                time += charger.time / 2.0;
                self.totals.cost += sign * charger.fee / 2.0;
            }
        }
        let blame = trip.tasks.iter().map(|&task| self.blame[task as usize]).sum::<f64>();
        let tasks = sign as i32 * trip.tasks.len() as i32;
        self.book(slot, tasks, sign * energy, sign * time, sign * blame);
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
        let mut reach = 0.0;
        for (after, next) in
            trip.tasks.iter().map(|&task| (task, task)).chain([(head + 1, to.place)])
        {
            let leg = self.leg(place, next);
            *self.nodes.edit(node) = Node { before, after, place, trip: slot, leg, leg_in, reach };
            energy += leg + arena.work.get(after as usize).map_or(0.0, |work| work.0);
            reach = beyond(reach, energy);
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
            toll: arena.least_overload,
            robot: trip.robot,
            roles,
            ..Load::default()
        };
        self.book_whole(slot, trip, energy, 1.0);
        self.loads.edit(slot).is_measured = true;
        self.totals.trips += 1;
        self.totals.network = self.totals.network.wrapping_add(fingerprint(trip.robot, trip.ends));
        slot
    }

    /// Makes the reach of a trip's nodes exact.
    #[inline]
    pub fn measure(&mut self, trip: u32) {
        if self.loads[trip].is_measured {
            return;
        }
        self.loads.edit(trip).is_measured = true;
        let (mut node, mut energy) = (self.nodes[self.end(trip, 0)], 0.0);
        while let Some((drain, _)) = self.arena.work.get(node.after as usize) {
            energy += node.leg + drain;
            let next = self.nodes.edit(node.after);
            next.reach = beyond(node.reach, energy);
            node = *next;
        }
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
        let after = self.totals.free.replace(slot).unwrap_or(NONE);
        *self.nodes.edit(head) = Node { after, ..UNUSED };
        self.totals.trips -= 1;
        self.totals.network = self.totals.network.wrapping_sub(fingerprint(trip.robot, trip.ends));
        trip
    }
}
