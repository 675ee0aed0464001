//! A plan under change, as routes in order. A task moves in constant time unless there are windows,
//! and any change can be taken back. It knows no move and no price.
//!
//! A *lane* is a route, or a part of one. Its stops divide it into trips, and those stops that
//! reset the robot into *runs*. Each run has a bill of its own, so a change costs only its run.

mod edit;
mod forecast;

pub use forecast::Proposal;

use crate::model::Time;
use crate::model::job::{Bill, Job, Kind, Stint, Timing};
use crate::search::state::{Journaled, NONE, lateness};
use crate::{Place, Walk};

/// A lane outside a state. Unless it opens or closes its route, it ends on stops that reset.
#[derive(Clone, Debug)]
pub struct Piece {
    pub robot: usize,
    pub walk: Walk,
    pub opens: bool,
    pub closes: bool,
}

impl Piece {
    pub fn whole(walks: &[Walk]) -> Vec<Self> {
        let piece = |(robot, walk): (usize, &Walk)| Self {
            robot,
            walk: walk.clone(),
            opens: true,
            closes: true,
        };
        walks.iter().enumerate().map(piece).collect()
    }
}

/// A task, a stop, or an end of a lane. Tasks come first.
#[derive(Clone, Copy)]
pub struct Node {
    pub before: u32,
    pub after: u32,
    /// The stop that opens its trip, which for a stop is itself. `NONE` if it is in no lane.
    pub trip: u32,
    pub visit: Place,
    pub entry: Place,
    pub exit: Place,
    pub kind: u32,
    /// The time to the node after.
    pub leg: Time,
}

const OUT: Node = Node {
    before: NONE,
    after: NONE,
    trip: NONE,
    visit: NONE,
    entry: NONE,
    exit: NONE,
    kind: 0,
    leg: 0.0,
};

#[derive(Clone, Copy)]
pub struct Stop {
    pub lane: u32,
    /// The stops before and after it in its lane.
    pub previous: u32,
    pub next: u32,
    /// The stop that opens the run of its trip.
    pub run: u32,
}

#[derive(Clone, Copy)]
pub struct Lane {
    pub robot: usize,
    /// The robot's number among those that have a lane here.
    pub crew: u32,
    pub head: u32,
    pub tail: u32,
    pub opens: bool,
    pub closes: bool,
}

/// A moment to roll back to.
#[derive(Clone, Copy)]
pub struct Mark {
    logs: [usize; 6],
    slots: (u32, u32),
    totals: Bill,
    lateness: f64,
}

#[derive(Clone)]
pub struct State<'a> {
    pub job: &'a Job,
    pub tasks: u32,
    pub nodes: Journaled<Node>,
    /// These three have an entry for each node beyond the tasks: its links, the legs and tasks of
    /// the trip that it opens, and the bill of the run that it opens.
    stops: Journaled<Stop>,
    bodies: Journaled<Stint>,
    bills: Journaled<Bill>,
    pub lanes: Vec<Lane>,
    /// For each crew, its robot and the bill of its whole route, not yet closed.
    pub robots: Vec<usize>,
    pub routes: Journaled<Bill>,
    /// The sum of the closed bills.
    pub totals: Bill,
    /// Under makespan, each crew's deadline, and the squares of the times by which they pass them.
    pub deadlines: Vec<Time>,
    pub lateness: f64,
    /// The nodes ever used, and the first of them that is free again.
    slots: (u32, u32),
    /// Under windows, for each task, the timing of its trip up to it and from it on.
    timings: Vec<[Timing; 2]>,
    /// The trips whose timings must be worked out again after a rollback.
    retimed: Vec<u32>,
}

impl<'a> State<'a> {
    /// `pieces` are in the order of their robots. `elsewhere` gives a robot's bill for the rest.
    pub fn new(job: &'a Job, pieces: &[Piece], elsewhere: impl Fn(usize) -> Bill) -> Self {
        let tasks = job.tasks.len() as u32;
        let mut robots: Vec<usize> = pieces.iter().map(|piece| piece.robot).collect();
        robots.dedup();
        let routes = Journaled::new(robots.iter().map(|&robot| elsewhere(robot)));
        let mut state = Self {
            job,
            tasks,
            nodes: Journaled::new((0..tasks).map(|_| OUT)),
            stops: Journaled::new([]),
            bodies: Journaled::new([]),
            bills: Journaled::new([]),
            lanes: Vec::new(),
            totals: robots
                .iter()
                .zip(routes.iter())
                .map(|(&robot, &bill)| job.close(robot, bill))
                .sum(),
            robots,
            routes,
            deadlines: Vec::new(),
            lateness: 0.0,
            slots: (tasks, NONE),
            timings: vec![[Timing::NONE; 2]; if job.has_windows { tasks as usize } else { 0 }],
            retimed: Vec::new(),
        };
        for piece in pieces {
            state.add_lane(piece);
            state.forget();
        }
        state
    }

    pub fn mark(&self) -> Mark {
        let Self { nodes, stops, bodies, bills, routes, retimed, .. } = self;
        let logs =
            [nodes.mark(), stops.mark(), bodies.mark(), bills.mark(), routes.mark(), retimed.len()];
        Mark { logs, slots: self.slots, totals: self.totals, lateness: self.lateness }
    }

    pub fn roll_back(&mut self, Mark { logs, slots, totals, lateness }: Mark) {
        self.nodes.roll_back(logs[0]);
        self.stops.roll_back(logs[1]);
        self.bodies.roll_back(logs[2]);
        self.bills.roll_back(logs[3]);
        self.routes.roll_back(logs[4]);
        (self.slots, self.totals, self.lateness) = (slots, totals, lateness);
        self.retimed[logs[5]..].sort_unstable();
        let mut last = NONE;
        for at in logs[5]..self.retimed.len() {
            let trip = self.retimed[at];
            if std::mem::replace(&mut last, trip) != trip && self.opens_trip(trip) {
                self.time(trip);
            }
        }
        self.retimed.truncate(logs[5]);
    }

    /// Makes all changes so far final, and earlier marks void.
    pub fn forget(&mut self) {
        self.nodes.forget();
        self.stops.forget();
        self.bodies.forget();
        self.bills.forget();
        self.routes.forget();
        self.retimed.clear();
    }

    /// When each crew is done.
    pub fn finishes(&self) -> impl Iterator<Item = Time> {
        self.robots
            .iter()
            .zip(self.routes.iter())
            .map(|(&robot, &bill)| self.job.close(robot, bill).finish)
    }

    pub fn set_deadlines(&mut self, deadlines: Vec<Time>) {
        self.lateness =
            self.finishes().zip(&deadlines).map(|(finish, by)| lateness(finish - by)).sum();
        self.deadlines = deadlines;
    }

    #[inline(always)]
    pub fn is_task(&self, node: u32) -> bool {
        node < self.tasks
    }

    #[inline(always)]
    pub fn is_in(&self, node: u32) -> bool {
        self.nodes[node].trip != NONE
    }

    /// Whether `stop` is in a lane, and not its tail.
    pub fn opens_trip(&self, stop: u32) -> bool {
        self.is_in(stop) && self.nodes[stop].after != NONE
    }

    /// Whether `stop` is in a lane, and neither end of it.
    pub fn is_inner(&self, stop: u32) -> bool {
        self.opens_trip(stop) && self.nodes[stop].before != NONE
    }

    #[inline(always)]
    pub fn stop(&self, stop: u32) -> &Stop {
        &self.stops[stop - self.tasks]
    }

    #[inline(always)]
    pub fn body(&self, trip: u32) -> &Stint {
        &self.bodies[trip - self.tasks]
    }

    /// That of the run that `trip` is in.
    #[inline(always)]
    pub fn bill(&self, trip: u32) -> &Bill {
        &self.bills[self.stop(trip).run - self.tasks]
    }

    #[inline(always)]
    pub fn lane(&self, node: u32) -> &Lane {
        &self.lanes[self.stop(self.nodes[node].trip).lane as usize]
    }

    #[inline(always)]
    pub fn run(&self, node: u32) -> u32 {
        self.stop(self.nodes[node].trip).run
    }

    #[inline(always)]
    pub fn kind(&self, node: u32) -> &'a Kind {
        &self.job.kinds[self.nodes[node].kind as usize]
    }

    /// Under windows, the timing of a trip up to the end of `before`, and from `after` on.
    #[inline(always)]
    pub fn timings(&self, before: u32, after: u32) -> [Timing; 2] {
        let of = |node: u32, side: usize| {
            self.timings.get(node as usize).map_or(Timing::NONE, |it| it[side])
        };
        [of(before, 0), of(after, 1)]
    }

    /// The nodes from `first` on, to the end of the lane.
    pub fn onward(&self, first: u32) -> impl Iterator<Item = u32> {
        let after = |&node: &u32| Some(self.nodes[node].after).filter(|&after| after != NONE);
        std::iter::successors(Some(first), after)
    }

    /// The visits strictly between two nodes.
    pub fn between(&self, before: u32, after: u32) -> impl Iterator<Item = Place> {
        let nodes = self.onward(before).skip(1).take_while(move |&node| node != after);
        nodes.map(|node| self.nodes[node].visit)
    }

    /// The trips of the run that `run` opens.
    pub fn trips_of(&self, run: u32) -> impl Iterator<Item = u32> {
        let next = |&trip: &u32| {
            Some(self.stop(trip).next).filter(|&next| self.stop(next).run == self.stop(trip).run)
        };
        std::iter::successors(Some(run), next)
    }

    /// All trips, from the node `first` on and round.
    pub fn trips_from(&self, first: u32) -> impl Iterator<Item = u32> {
        let first = self.tasks + first % (self.slots.0 - self.tasks);
        (first..self.slots.0).chain(self.tasks..first).filter(|&stop| self.opens_trip(stop))
    }

    #[inline(always)]
    pub fn is_idle(&self, lane: &Lane) -> bool {
        lane.opens && lane.closes && self.nodes[lane.head].after == lane.tail
    }

    /// A walk for each lane.
    pub fn walks(&self) -> Vec<Walk> {
        let walk = |lane: &Lane| {
            let mut walk: Walk =
                self.onward(lane.head).map(|node| self.nodes[node].visit).collect();
            walk.truncate(if self.is_idle(lane) && walk[0] == walk[1] { 1 } else { walk.len() });
            walk
        };
        self.lanes.iter().map(walk).collect()
    }

    /// The walks as they were at `mark`.
    pub fn walks_at(&self, mark: Mark) -> Vec<Walk> {
        let mut nodes = self.nodes.clone();
        nodes.roll_back(mark.logs[0]);
        Self { nodes, lanes: self.lanes.clone(), ..Self::new(self.job, &[], |_| Bill::default()) }
            .walks()
    }
}
