//! The changes to a state. Each keeps the totals up to date.

use super::{NONE, Node, Proposal, State, Tally, UNUSED};
use crate::model::{Frame, Role, Segment, Station, Time};

impl State<'_> {
    #[inline(always)]
    fn book(&mut self, robot: u32, change: Tally) {
        self.totals += self.timed(robot, change);
        if !self.durations.is_empty() {
            *self.durations.edit(robot) += change.duration;
        }
    }

    #[inline(always)]
    fn set_body(&mut self, trip: u32, body: Segment) {
        self.last_stamp += 1;
        *self.bodies.edit(trip) = (body, self.last_stamp);
    }

    #[inline(always)]
    pub fn grow(&mut self, trip: u32, more: Segment) {
        self.book(self.frame(trip).robot, self.tally_with(trip, more) - self.tally(trip));
        self.set_body(trip, self.body(trip) + more);
    }

    /// Joins two nodes, and returns the leg. The books are the caller's to keep.
    #[inline(always)]
    pub fn link(&mut self, before: u32, after: u32) -> Time {
        let leg = self.problem.leg(self.nodes[before].place, self.nodes[after].place);
        let node = self.nodes.edit(before);
        (node.after, node.leg) = (after, leg);
        self.nodes.edit(after).before = before;
        leg
    }

    pub fn insert(&mut self, task: u32, before: u32) {
        let Node { after, trip, leg: skipped, .. } = self.nodes[before];
        self.nodes.edit(task).trip = trip;
        let legs = self.link(before, task) + self.link(task, after);
        self.grow(trip, Segment::travel(legs - skipped) + self.serving[task as usize]);
    }

    /// Guided local search: shares `amount` of penalty among the tasks of each overloaded trip.
    /// That drives the overload elsewhere, so a plan that all but fits stops being a trap.
    pub fn penalise(&mut self, amount: f32) {
        for trip in 0..self.slots.used {
            let (mut node, tasks) = (self.end(trip, 0), self.body(trip).tasks);
            if self.is_live(trip) && tasks > 0 && self.tally(trip).overloaded > 0 {
                for _ in 0..tasks {
                    node = self.nodes[node].after;
                    self.serving[node as usize].penalty += amount / tasks as f32;
                }
                self.grow(trip, Segment { penalty: amount, ..Segment::default() });
            }
        }
    }

    /// Takes `share` off all penalties.
    pub fn forgive(&mut self, share: f32) {
        self.serving.iter_mut().for_each(|task| task.penalty -= share * task.penalty);
        for trip in 0..self.slots.used {
            let penalty = -share * self.body(trip).penalty;
            if self.is_live(trip) && penalty != 0.0 {
                self.grow(trip, Segment { penalty, ..Segment::default() });
            }
        }
    }

    fn free_slot(&mut self) -> u32 {
        if let Some(slot) = self.slots.free {
            self.slots.free = Some(self.nodes[self.end(slot, 0)].after).filter(|&at| at != NONE);
            return slot;
        }
        if self.slots.used as usize == self.frames.len() {
            self.frames.push(Default::default());
            self.bodies.push(Default::default());
            self.nodes.push(UNUSED);
            self.nodes.push(UNUSED);
        }
        self.slots.used += 1;
        self.slots.used - 1
    }

    fn set_next_end(&mut self, end: u32, next: u32) {
        let (side, node) = (self.side(end), self.nodes.edit(end));
        *(if side == 0 { &mut node.before } else { &mut node.after }) = next;
    }

    /// Adds a trip whose tasks are in no other, and returns its number.
    pub fn put(&mut self, frame: Frame, tasks: &[u32]) -> u32 {
        let trip = self.free_slot();
        let (mut before, mut body) = (self.open(trip, frame), Segment::default());
        for &task in tasks {
            self.nodes.edit(task).trip = trip;
            body += Segment::travel(self.link(before, task)) + self.serving[task as usize];
            before = task;
        }
        body += Segment::travel(self.link(before, self.end(trip, 1)));
        self.set_body(trip, body);
        self.book(frame.robot, self.tally(trip));
        trip
    }

    /// Takes out a trip that has no task left.
    pub fn take(&mut self, trip: u32) {
        self.close(trip);
        self.release(trip);
    }

    pub fn apply(&mut self, proposal: &Proposal) {
        let mut spare = proposal.replaced.clone();
        spare.iter().for_each(|&trip| self.close(trip));
        for (frame, stretches) in proposal.trips() {
            // A stretch that keeps its slot and its direction need not be touched.
            let kept = stretches.iter().filter(|it| it.from < it.to && spare.contains(&it.trip));
            let trip =
                kept.max_by_key(|it| it.len()).map_or_else(|| self.free_slot(), |it| it.trip);
            spare.retain(|other| *other != trip);
            let mut before = self.open(trip, frame);
            for &stretch in stretches {
                let ends =
                    [0, stretch.len() - 1].map(|nth| self.task(stretch, nth).unwrap_or(NONE));
                if stretch.trip != trip || stretch.to < stretch.from {
                    self.carry(ends, stretch.to < stretch.from, trip);
                }
                self.link(std::mem::replace(&mut before, ends[1]), ends[0]);
            }
            self.link(before, self.end(trip, 1));
            self.set_body(trip, self.sum(frame, stretches));
            self.book(frame.robot, self.tally(trip));
        }
        spare.iter().for_each(|&trip| self.release(trip));
    }

    /// Gives `trip` the tasks from `first` to `last`, which may run against their links.
    fn carry(&mut self, [first, last]: [u32; 2], is_backward: bool, trip: u32) {
        let mut at = first;
        loop {
            let mut node = Node { trip, ..self.nodes[at] };
            if is_backward && at != last {
                let is_symmetric = self.problem.shape.is_reversible;
                let leg = self.nodes[node.before].leg;
                node.leg = if is_symmetric { leg } else { self.problem.leg(at, node.before) };
            }
            if is_backward {
                (node.before, node.after) = (node.after, node.before);
            }
            *self.nodes.edit(at) = node;
            if at == last {
                return;
            }
            at = node.after;
        }
    }

    /// Sets up the ends of a trip in the slot `trip`, and returns its head.
    fn open(&mut self, trip: u32, frame: Frame) -> u32 {
        for (side, Station { place, role }) in frame.ends.into_iter().enumerate() {
            let end = self.end(trip, side);
            *self.nodes.edit(end) = Node { place, trip, ..UNUSED };
            let first = std::mem::replace(self.ends.edit(place - self.problem.tasks), end);
            self.set_next_end(end, first);
            if role != Role::Recharge {
                *self.ends.edit(self.terminal_entry(frame.robot, role)) = end;
            }
        }
        *self.frames.edit(trip) = (frame, self.problem.terms(frame));
        self.network = self.network.wrapping_add(frame.fingerprint());
        self.end(trip, 0)
    }

    /// Takes a trip off the books, and its ends off their places.
    fn close(&mut self, trip: u32) {
        let frame = self.frame(trip);
        self.book(frame.robot, Tally::default() - self.tally(trip));
        self.network = self.network.wrapping_sub(frame.fingerprint());
        for end in [self.end(trip, 0), self.end(trip, 1)] {
            let (place, next) = (self.nodes[end].place, self.next_end(end));
            let earlier = self.ends_at(place).find(|&other| self.next_end(other) == end);
            match earlier {
                Some(earlier) => self.set_next_end(earlier, next),
                None => *self.ends.edit(place - self.problem.tasks) = next,
            }
        }
    }

    fn release(&mut self, trip: u32) {
        let after = self.slots.free.replace(trip).unwrap_or(NONE);
        *self.nodes.edit(self.end(trip, 0)) = Node { after, ..UNUSED };
    }
}
