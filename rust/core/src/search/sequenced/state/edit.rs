//! The changes to a state. Each keeps the bills up to date.

use super::{Lane, Node, OUT, Piece, State, Stop};
use crate::Place;
use crate::model::job::{Bill, Charge, Effort, Filled, Partial, Stint, Timing};
use crate::search::state::{NONE, lateness};

impl State<'_> {
    pub(super) fn add_lane(&mut self, &Piece { robot, ref walk, opens, closes }: &Piece) {
        let (lane, kind) = (self.lanes.len() as u32, self.job.fleet[robot].kind as u32);
        let [head, tail] = [walk[0], walk[walk.len() - 1]].map(|visit| self.enter(visit, kind));
        let crew = self.robots.partition_point(|&other| other < robot) as u32;
        self.lanes.push(Lane { robot, crew, head, tail, opens, closes });
        *self.stops.edit(head - self.tasks) = Stop { lane, previous: NONE, next: tail, run: head };
        *self.stops.edit(tail - self.tasks) = Stop { lane, previous: head, next: NONE, run: tail };
        *self.bills.edit(head - self.tasks) = Bill::default();
        self.link(head, tail);
        self.replace(head, tail, walk.get(1..walk.len() - 1).unwrap_or_default());
    }

    /// The node for `visit`, not yet linked.
    #[inline(always)]
    fn enter(&mut self, visit: Place, kind: u32) -> u32 {
        let node = self.job.task(visit).unwrap_or_else(|| self.free_slot());
        let (entry, exit) = (self.job.entry(visit), self.job.exit(visit));
        *self.nodes.edit(node) = Node { trip: node, visit, entry, exit, kind, ..OUT };
        node
    }

    fn free_slot(&mut self) -> u32 {
        let (used, free) = self.slots;
        if free != NONE {
            self.slots.1 = self.nodes[free].after;
            return free;
        }
        if used as usize == self.nodes.len() {
            self.nodes.push(OUT);
            self.stops.push(Stop { lane: 0, previous: NONE, next: NONE, run: NONE });
            self.bodies.push(Stint::EMPTY);
            self.bills.push(Bill::default());
        }
        self.slots.0 += 1;
        used
    }

    #[inline(always)]
    fn link(&mut self, before: u32, after: u32) -> Effort {
        let leg = self.kind(before).leg(self.nodes[before].exit, self.nodes[after].entry);
        let node = self.nodes.edit(before);
        (node.after, node.leg) = (after, leg.time);
        self.nodes.edit(after).before = before;
        leg
    }

    /// The leg that leaves `node`.
    #[inline(always)]
    pub fn leg(&self, node: u32) -> Effort {
        let Node { after, exit, leg, .. } = self.nodes[node];
        self.kind(node).leg_of(leg, exit, self.nodes[after].entry)
    }

    /// The work at `node`, which at a stop is none.
    #[inline(always)]
    pub fn serving(&self, node: u32) -> Stint {
        self.job.serving(self.kind(node), self.nodes[node].visit).unwrap_or(Stint::EMPTY)
    }

    /// The robot must be able to serve `visit`.
    pub fn insert(&mut self, visit: Place, before: u32) {
        let (Node { after, trip, kind, .. }, skipped) = (self.nodes[before], self.leg(before));
        let task = self.enter(visit, kind);
        self.nodes.edit(task).trip = trip;
        let legs = self.link(before, task) + self.link(task, after) - skipped;
        self.grow(trip, legs + self.serving(task).effort);
    }

    /// Takes out up to `count` tasks of one trip from `first` on, and adds them to `removed`.
    pub fn remove(&mut self, first: u32, count: usize, removed: &mut Vec<u32>) {
        let Node { before, trip, .. } = self.nodes[first];
        let (mut after, mut gone) = (first, self.leg(before));
        while (gone.tasks as usize) < count && self.is_task(after) {
            removed.push(after);
            gone += self.serving(after).effort + self.leg(after);
            after = std::mem::replace(self.nodes.edit(after), OUT).after;
        }
        let leg = self.link(before, after);
        self.grow(trip, leg - gone);
    }

    #[inline(always)]
    fn grow(&mut self, trip: u32, more: Effort) {
        let timing = self.retime(trip);
        let body = self.bodies.edit(trip - self.tasks);
        *body = Stint { effort: body.effort + more, timing };
        let (run, old) = (self.stop(trip).run, *self.bill(trip));
        let (new, _) = self.draw_up(run);
        self.book(run, new - old);
    }

    /// Puts `visits` in the place of all that lies between two nodes of one lane. Its robot must be
    /// able to serve them, and they must be in no lane once the others are out.
    pub fn replace(&mut self, before: u32, after: u32, visits: &[Place]) {
        let Node { trip: first, kind, .. } = self.nodes[before];
        let last = if self.is_task(after) { self.stop(self.nodes[after].trip).next } else { after };
        let (run, mut end, mut change) = (self.stop(first).run, first, -*self.bill(first));
        let mut is_past = false;
        while {
            end = self.stop(end).next;
            is_past |= end == last;
            !is_past || self.stop(end).run != end
        } {
            if self.stop(end).run == end {
                change = change - *self.bill(end);
            }
        }
        let mut node = self.nodes[before].after;
        while node != after {
            let free =
                if self.is_task(node) { NONE } else { std::mem::replace(&mut self.slots.1, node) };
            node = std::mem::replace(self.nodes.edit(node), Node { after: free, ..OUT }).after;
        }
        let mut here = before;
        for &visit in visits {
            let node = self.enter(visit, kind);
            self.link(std::mem::replace(&mut here, node), node);
        }
        self.link(here, after);
        self.sum_up(first, last, end);
        let mut at = run;
        while at != end {
            let (bill, next) = self.draw_up(at);
            (change, at) = (change + bill, next);
        }
        self.book(run, change);
    }

    /// Moves a lane's head or tail to another depot.
    pub fn relocate(&mut self, end: u32, depot: Place) {
        let node = self.nodes.edit(end);
        (node.visit, node.entry, node.exit) = (depot, depot, depot);
        match self.nodes[end] {
            Node { before: NONE, after, .. } => self.replace(end, after, &[]),
            Node { before, .. } => self.replace(before, end, &[]),
        }
    }

    /// Works out the trips from `first` up to the stop `last`, and their runs up to the stop `end`.
    fn sum_up(&mut self, first: u32, last: u32, end: u32) {
        let (mut trip, Stop { lane, mut run, .. }) = (first, *self.stop(first));
        while trip != last {
            let (mut node, mut effort) = (self.nodes[trip].after, self.leg(trip));
            while self.is_task(node) {
                if self.nodes[node].trip != trip {
                    self.nodes.edit(node).trip = trip;
                }
                effort += self.serving(node).effort + self.leg(node);
                node = self.nodes[node].after;
            }
            *self.bodies.edit(trip - self.tasks) = Stint { effort, timing: self.retime(trip) };
            self.stops.edit(trip - self.tasks).next = node;
            run = if node == end || self.job.resets(self.nodes[node].visit) { node } else { run };
            let stop = self.stops.edit(node - self.tasks);
            (stop.lane, stop.previous, stop.run, trip) = (lane, trip, run, node);
        }
        while trip != end {
            self.stops.edit(trip - self.tasks).run = run;
            trip = self.stop(trip).next;
        }
    }

    #[inline(always)]
    fn retime(&mut self, trip: u32) -> Timing {
        if !self.job.has_windows {
            return Timing::NONE;
        }
        self.retimed.push(trip);
        self.time(trip)
    }

    /// Lists the timings along `trip`, and returns that of the whole.
    pub(super) fn time(&mut self, trip: u32) -> Timing {
        let (mut node, mut early, mut late) = (trip, Timing::NONE, Timing::NONE);
        while let Node { after, leg, .. } = self.nodes[node]
            && self.is_task(after)
        {
            let own = self.serving(after).timing;
            early = early.then(leg, own);
            (self.timings[after as usize], node) = ([early, own], after);
        }
        let whole = early.then(self.nodes[node].leg, Timing::NONE);
        while let Some([_, own]) = self.timings.get_mut(node as usize) {
            late = own.then(self.nodes[node].leg, late);
            (*own, node) = (late, self.nodes[node].before);
        }
        whole
    }

    /// Draws up the bill of `run` anew. Returns it, and the stop on which the run ends.
    #[inline(always)]
    fn draw_up(&mut self, run: u32) -> (Bill, u32) {
        fn of<C: Charge>(state: &State, run: u32) -> (Bill, u32) {
            state.finish(state.setting_out::<C>(run), run)
        }
        let found =
            if self.job.rules.partial { of::<Partial>(self, run) } else { of::<Filled>(self, run) };
        *self.bills.edit(run - self.tasks) = found.0;
        found
    }

    #[inline(always)]
    fn book(&mut self, node: u32, change: Bill) {
        let Lane { robot, crew, .. } = *self.lane(node);
        let old = self.job.close(robot, self.routes[crew]);
        *self.routes.edit(crew) += change;
        let new = self.job.close(robot, self.routes[crew]);
        self.totals += new - old;
        if let Some(deadline) = self.deadlines.get(crew as usize) {
            self.lateness += lateness(new.finish - deadline) - lateness(old.finish - deadline);
        }
    }
}
