//! Trips as linked lists with running totals, where a task moves in constant time and any change
//! can be taken back.

mod blame;
mod edit;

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
    /// The travel and drain from the head up to and with this node. Only exact after
    /// [`Layout::put`] or [`Layout::measure`]: it is not worth keeping up.
    pub reach: f32,
}

/// Its legs are such that no task is ever put beside it.
const UNUSED: Node = Node {
    before: NONE,
    after: NONE,
    place: NONE,
    trip: NONE,
    leg: f64::NEG_INFINITY,
    leg_in: f32::NEG_INFINITY,
    reach: 0.0,
};

#[derive(Clone, Copy, Default)]
pub struct Load {
    pub energy: f64,
    pub room: f64,
    /// The recharge rate that its energy is paid back at.
    pub rate: f64,
    /// What it pays for being overloaded at all: the least overload, and its tasks' blame.
    pub toll: f64,
    pub tasks: u32,
    pub robot: u32,
    roles: [Role; 2],
    /// Whether the reach of its nodes is exact.
    is_measured: bool,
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
    /// The tolls of the overloaded trips.
    pub toll: f64,
    pub trips: u32,
    /// The fingerprint of the stations that the trips run between.
    pub network: u64,
    /// The slots ever used, and the first of them that is free again.
    slots: u32,
    free: Option<u32>,
}

#[derive(Clone, Copy)]
pub struct Mark([usize; 4], Totals);

#[derive(Clone)]
pub struct Layout<'a> {
    pub arena: &'a Arena<'a>,
    /// For each task, what it adds to the toll of its trip.
    pub blame: Vec<f64>,
    pub nodes: Journaled<Node>,
    pub loads: Journaled<Load>,
    /// For each place beyond the tasks its first end; then each robot's start and finish.
    ends: Journaled<u32>,
    pub durations: Journaled<f64>,
    pub totals: Totals,
}

impl<'a> Layout<'a> {
    pub fn new(arena: &'a Arena<'a>, trips: &[Trip]) -> Self {
        Self::with_blame(arena, trips, vec![0.0; arena.tasks as usize])
    }

    pub fn with_blame(arena: &'a Arena<'a>, trips: &[Trip], blame: Vec<f64>) -> Self {
        let robots = arena.instance.robots.len();
        let mut layout = Self {
            arena,
            blame,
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

    /// Whether the trips run between other stations than at `mark`.
    pub fn is_rewired_since(&self, mark: &Mark) -> bool {
        self.totals.network != mark.1.network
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

    /// The node after `node`, or the one before, and the leg between them.
    #[inline(always)]
    pub fn onward(&self, node: u32, is_forward: bool) -> (u32, f64) {
        let Node { before, after, leg, .. } = self.nodes[node];
        if is_forward { (after, leg) } else { (before, self.nodes[before].leg) }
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

    pub fn tasks_of(&self, trip: u32) -> impl Iterator<Item = u32> {
        let mut node = self.end(trip, 0);
        (0..self.loads[trip].tasks).map(move |_| {
            node = self.nodes[node].after;
            node
        })
    }

    pub fn read(&self, trip: u32) -> Trip {
        let ends = [0, 1].map(|side| self.station(self.end(trip, side)));
        Trip { robot: self.loads[trip].robot, ends, tasks: self.tasks_of(trip).collect() }
    }

    pub fn trips(&self) -> Vec<Trip> {
        self.live_trips().map(|trip| self.read(trip)).collect()
    }
}
