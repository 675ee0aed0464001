//! A plan under change: trips as linked lists with running totals, where a task moves in constant
//! time and any change can be taken back. It knows no move and no price.

mod edit;
mod journal;
mod stretch;
mod subproblem;

use derive_more::{Add, AddAssign, Sub, Sum};
pub use journal::Journaled;
use petgraph::unionfind::UnionFind;
pub use stretch::{Proposal, Stretch};
pub use subproblem::Subproblem;

use crate::Place;
use crate::model::{Bill, Energy, Frame, Role, Segment, Station, Terms, Time, Trip};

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
    pub leg: Time,
}

const UNUSED: Node = Node { before: NONE, after: NONE, place: NONE, trip: NONE, leg: 0.0 };

/// The sum of some trips' bills, or the change in it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Add, AddAssign, Sub, Sum)]
pub struct Tally {
    pub cost: f64,
    pub duration: Time,
    /// The squares of the times by which robots pass their deadlines.
    pub lateness: f64,
    pub overload: Energy,
    /// The penalties of the tasks on overloaded trips.
    pub penalty: f64,
    pub overloaded: i32,
    pub trips: i32,
}

impl Tally {
    #[inline(always)]
    pub fn of(terms: &Terms, body: Segment) -> Self {
        let Bill { cost, duration, overload } = terms.bill(body);
        let overloaded = i32::from(overload > Energy::ZERO);
        let penalty = f64::from(overloaded) * f64::from(body.penalty);
        Self { cost, duration, lateness: 0.0, overload, penalty, overloaded, trips: 1 }
    }
}

pub fn lateness(delay: Time) -> f64 {
    if delay > 0.0 { delay * delay } else { 0.0 }
}

#[derive(Clone, Copy, Default)]
struct Slots {
    /// The slots ever used, and the first of them that is free again.
    used: u32,
    free: Option<u32>,
}

/// A moment to roll back to.
#[derive(Clone, Copy)]
pub struct Mark {
    logs: [usize; 5],
    slots: Slots,
    totals: Tally,
    pub network: u64,
}

#[derive(Clone)]
pub struct State<'a> {
    pub problem: &'a Subproblem<'a>,
    /// What serving each task takes, with its penalty.
    pub serving: Vec<Segment>,
    pub nodes: Journaled<Node>,
    frames: Journaled<(Frame, Terms)>,
    /// For each trip, the sum of its legs and tasks, and a stamp that each change renews.
    bodies: Journaled<(Segment, u64)>,
    last_stamp: u64,
    /// For each place beyond the tasks its first end; then each robot's start and finish.
    ends: Journaled<u32>,
    slots: Slots,
    /// For each robot, where the objective is makespan; otherwise empty.
    pub durations: Journaled<Time>,
    deadlines: Vec<Time>,
    pub totals: Tally,
    /// The fingerprint of the stations that the trips run between.
    pub network: u64,
    index: stretch::Index,
}

impl<'a> State<'a> {
    /// `elsewhere` has each robot's time on other trips. It and the tasks' `penalties` may be empty.
    pub fn new(
        problem: &'a Subproblem,
        trips: &[Trip],
        elsewhere: &[Time],
        penalties: &[f32],
    ) -> Self {
        let mut serving = problem.serving.clone();
        serving.iter_mut().zip(penalties).for_each(|(task, &penalty)| task.penalty = penalty);
        let ends = (problem.places() - problem.tasks) as usize + 2 * problem.instance.robots.len();
        let mut state = Self {
            problem,
            serving,
            nodes: Journaled::new((0..problem.tasks).map(|place| Node { place, ..UNUSED })),
            frames: Journaled::new([]),
            bodies: Journaled::new([]),
            last_stamp: 0,
            ends: Journaled::new(vec![NONE; ends]),
            slots: Slots::default(),
            durations: Journaled::new(elsewhere.iter().copied()),
            deadlines: vec![f64::INFINITY; elsewhere.len()],
            totals: Tally::default(),
            network: 0,
            index: stretch::Index::default(),
        };
        trips.iter().for_each(|trip| _ = state.put(trip.frame, &trip.tasks));
        state.forget();
        state
    }

    pub fn mark(&self) -> Mark {
        let Self { nodes, frames, bodies, ends, durations, .. } = self;
        let logs = [nodes.mark(), frames.mark(), bodies.mark(), ends.mark(), durations.mark()];
        Mark { logs, slots: self.slots, totals: self.totals, network: self.network }
    }

    pub fn roll_back(&mut self, Mark { logs, slots, totals, network }: Mark) {
        self.nodes.roll_back(logs[0]);
        self.frames.roll_back(logs[1]);
        self.bodies.roll_back(logs[2]);
        self.ends.roll_back(logs[3]);
        self.durations.roll_back(logs[4]);
        (self.slots, self.totals, self.network) = (slots, totals, network);
    }

    /// Makes all changes so far final, and earlier marks void.
    pub fn forget(&mut self) {
        self.nodes.forget();
        self.frames.forget();
        self.bodies.forget();
        self.ends.forget();
        self.durations.forget();
    }

    pub fn is_task(&self, node: u32) -> bool {
        node < self.problem.tasks
    }

    /// A trip's head (side 0) or tail (side 1).
    pub fn end(&self, trip: u32, side: usize) -> u32 {
        self.problem.tasks + 2 * trip + side as u32
    }

    pub fn side(&self, end: u32) -> usize {
        (end - self.problem.tasks) as usize % 2
    }

    pub fn frame(&self, trip: u32) -> Frame {
        self.frames[trip].0
    }

    pub fn terms(&self, trip: u32) -> Terms {
        self.frames[trip].1
    }

    pub fn body(&self, trip: u32) -> Segment {
        self.bodies[trip].0
    }

    /// The tally of a trip with `more` in it.
    #[inline(always)]
    pub fn tally_with(&self, trip: u32, more: Segment) -> Tally {
        Tally::of(&self.frames[trip].1, self.body(trip) + more)
    }

    #[inline(always)]
    pub fn tally(&self, trip: u32) -> Tally {
        Tally::of(&self.frames[trip].1, self.body(trip))
    }

    /// A `change` in the trips of `robot`, with the lateness that comes of it.
    #[inline(always)]
    pub fn timed(&self, robot: u32, change: Tally) -> Tally {
        let Some(delay) = self.delay(robot) else { return change };
        Tally { lateness: lateness(delay + change.duration) - lateness(delay), ..change }
    }

    /// The time by which `robot` passes its deadline, if it has one.
    #[inline(always)]
    pub fn delay(&self, robot: u32) -> Option<Time> {
        self.deadlines.get(robot as usize).map(|deadline| self.durations[robot] - deadline)
    }

    pub fn set_deadlines(&mut self, deadlines: impl Iterator<Item = Time>) {
        self.deadlines.splice(.., deadlines);
        let delays = (0..).map_while(|robot| self.delay(robot));
        self.totals.lateness = delays.map(lateness).sum();
    }

    pub fn station(&self, end: u32) -> Station {
        self.frame(self.nodes[end].trip).ends[self.side(end)]
    }

    pub fn robot(&self, node: u32) -> u32 {
        self.frame(self.nodes[node].trip).robot
    }

    /// The node next to an end, on its trip.
    pub fn beside(&self, end: u32) -> u32 {
        if self.side(end) == 0 { self.nodes[end].after } else { self.nodes[end].before }
    }

    fn next_end(&self, end: u32) -> u32 {
        if self.side(end) == 0 { self.nodes[end].before } else { self.nodes[end].after }
    }

    fn ends_from(&self, first: u32) -> impl Iterator<Item = u32> {
        let some = |end: u32| (end != NONE).then_some(end);
        std::iter::successors(some(first), move |&end| some(self.next_end(end)))
    }

    /// The ends of all trips that begin or end at `place`.
    pub fn ends_at(&self, place: Place) -> impl Iterator<Item = u32> {
        self.ends_from(self.ends[place - self.problem.tasks])
    }

    pub fn recharges(&self, end: u32, robot: u32) -> bool {
        self.station(end).role == Role::Recharge && self.robot(end) == robot
    }

    fn terminal_entry(&self, robot: u32, role: Role) -> u32 {
        self.problem.places() - self.problem.tasks + 2 * robot + u32::from(role == Role::Finish)
    }

    /// An end of `robot` at `station`. A start or finish is found wherever it has moved.
    pub fn find(&self, robot: u32, station: Station) -> Option<u32> {
        match station.role {
            Role::Recharge => self.ends_at(station.place).find(|&end| self.recharges(end, robot)),
            role => Some(self.ends[self.terminal_entry(robot, role)]).filter(|&end| end != NONE),
        }
    }

    pub fn is_live(&self, trip: u32) -> bool {
        self.nodes[self.end(trip, 0)].trip != NONE
    }

    /// All the trips, from the slot `first` on and round.
    pub fn trips_from(&self, first: u32) -> impl Iterator<Item = u32> {
        let first = first % self.slots.used.max(1);
        (first..self.slots.used).chain(0..first).filter(|&trip| self.is_live(trip))
    }

    pub fn live_trips(&self) -> impl Iterator<Item = u32> {
        self.trips_from(0)
    }

    /// The trips that hang together through recharges.
    pub fn components(&self) -> UnionFind<u32> {
        let mut components = UnionFind::new(self.slots.used as usize);
        for trip in self.live_trips() {
            let robot = self.frame(trip).robot;
            for end in [self.end(trip, 0), self.end(trip, 1)] {
                let mut meeting = self.ends_from(end).filter(|&end| self.recharges(end, robot));
                if self.recharges(end, robot)
                    && let Some(other) = meeting.nth(1)
                {
                    components.union(trip, self.nodes[other].trip);
                }
            }
        }
        components
    }

    pub fn tasks_of(&self, trip: u32) -> impl Iterator<Item = u32> {
        let mut node = self.end(trip, 0);
        (0..self.body(trip).tasks).map(move |_| {
            node = self.nodes[node].after;
            node
        })
    }

    pub fn trips(&self) -> Vec<Trip> {
        let read = |trip| Trip { frame: self.frame(trip), tasks: self.tasks_of(trip).collect() };
        self.live_trips().map(read).collect()
    }

    /// The trips as they were at `mark`.
    pub fn trips_at(&mut self, mark: Mark) -> Vec<Trip> {
        let index = std::mem::take(&mut self.index);
        let mut earlier = self.clone();
        self.index = index;
        earlier.roll_back(mark);
        earlier.trips()
    }
}
