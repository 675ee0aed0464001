//! Which tasks, legs and trips belong to a patch.

use arrayvec::ArrayVec;
use ordered_float::OrderedFloat;

use super::layout::{Account, LEGS, SPOTS, Spot, TRIPS};
use crate::Place;
use crate::model::{Frame, Role, Segment, Terms};
use crate::search::evaluator::Evaluator;
use crate::search::params::Params;
use crate::search::state::{NONE, Node, State, Tally};

const OUTSIDE: Spot = Spot::MAX;

/// What does not change about a trip that passes through a patch.
pub struct Host {
    /// Its number in the state, or `NONE` for the spare loop that tasks may open.
    pub trip: u32,
    pub frame: Frame,
    terms: Terms,
    /// The first host that has the same robot.
    pub robot: usize,
    /// A loop is not flown unless it serves a task.
    pub is_loop: bool,
}

impl Host {
    #[inline(always)]
    pub fn tally(&self, body: Segment) -> Tally {
        let is_flown = body.tasks > 0 || !self.is_loop;
        if is_flown { Tally::of(&self.terms, body) } else { Tally::default() }
    }

    #[inline(always)]
    pub fn account(&self, evaluator: &Evaluator, body: Segment) -> Account {
        let tally = self.tally(body);
        Account { body, value: evaluator.value(tally), duration: tally.duration }
    }
}

pub struct Extent {
    /// The further from the seeds, the later.
    pub tasks: ArrayVec<u32, LEGS>,
    /// The node before each piece of a trip. The last may be `NONE`, for the spare loop.
    pub entries: ArrayVec<u32, LEGS>,
    pub hosts: ArrayVec<Host, TRIPS>,
    /// For each task of the whole state.
    spots: Vec<Spot>,
}

impl Extent {
    pub fn new(tasks: u32) -> Self {
        let spots = vec![OUTSIDE; tasks as usize];
        Self { tasks: ArrayVec::new(), entries: ArrayVec::new(), hosts: ArrayVec::new(), spots }
    }

    pub fn legs(&self) -> usize {
        self.tasks.len() + self.entries.len()
    }

    /// That of `node`, if it is one of the tasks.
    #[inline(always)]
    pub fn spot(&self, node: u32) -> Option<Spot> {
        self.spots.get(node as usize).copied().filter(|&spot| spot != OUTSIDE)
    }

    /// Becomes up to `size` tasks, by spreading from `seeds` along trips and to the nearest.
    pub fn gather(&mut self, state: &State, params: &Params, seeds: [u32; 2], size: usize) {
        self.tasks.drain(..).for_each(|task| self.spots[task as usize] = OUTSIDE);
        self.hosts.clear();
        let mut pieces = 0;
        let mut add = |extent: &mut Self, task: u32| {
            let has_room = extent.tasks.len() < size && extent.tasks.len() + pieces + 2 <= LEGS;
            if has_room && extent.spots.get(task as usize) == Some(&OUTSIDE) {
                let Node { before, after, trip, .. } = state.nodes[task];
                let joins = [before, after].into_iter().filter_map(|at| extent.spot(at)).count();
                if joins > 0 || extent.admit(state, trip) {
                    pieces = pieces + 1 - joins;
                    extent.spots[task as usize] = extent.tasks.len() as Spot;
                    extent.tasks.push(task);
                }
            }
        };
        seeds.into_iter().for_each(|seed| add(self, seed));
        let mut next = 0;
        while let Some(&task) = self.tasks.get(next).filter(|_| self.tasks.len() < size) {
            add(self, state.nodes[task].before);
            add(self, state.nodes[task].after);
            let spread = params.patch_spread as usize * if next == 0 { 2 } else { 1 };
            let near = state.problem.near_tasks.of(task);
            near.iter().take(spread).for_each(|near| add(self, near.place));
            next += 1;
        }
        let befores = self.tasks.iter().map(|&task| state.nodes[task].before);
        self.entries = befores.filter(|&node| self.spot(node).is_none()).collect();
    }

    /// Adds those legs at the nearest depots on which the first task would be cheapest, and a spare
    /// loop for the least busy robot that recharges there.
    pub fn reach_depots(&mut self, state: &State, params: &Params, evaluator: &Evaluator) {
        let (problem, seed) = (state.problem, self.tasks[0]);
        let depots = problem.near_depots.of(seed).iter().take(params.insertion_depots as usize);
        let ends = depots.flat_map(|at| state.ends_at(at.place).take(params.depot_ends as usize));
        let ends: ArrayVec<u32, SPOTS> = ends.take(SPOTS).collect();
        let priced = |&end: &u32| {
            let from = if state.side(end) == 0 { end } else { state.nodes[end].before };
            let Node { place, after, trip, leg, .. } = state.nodes[from];
            self.spot(from).or(self.spot(after)).is_none().then(|| {
                let legs = problem.leg(place, seed) + problem.leg(seed, state.nodes[after].place);
                let price = evaluator.price_growth(state, trip, Segment::travel(legs - leg));
                (OrderedFloat(price), from)
            })
        };
        let mut legs: ArrayVec<_, SPOTS> = ends.iter().filter_map(priced).collect();
        legs.sort_unstable();
        for &(_, from) in legs.iter().take(params.patch_legs as usize) {
            let is_wanted = self.legs() < LEGS && !self.entries.contains(&from);
            if is_wanted && self.admit(state, state.nodes[from].trip) {
                self.entries.push(from);
            }
        }
        let stops = ends.into_iter().filter(|&end| state.station(end).role == Role::Recharge);
        if let Some(end) = stops.min_by_key(|&end| state.delay(state.robot(end)).map(OrderedFloat))
        {
            let frame = Frame { robot: state.robot(end), ends: [state.station(end); 2] };
            if self.legs() < LEGS && self.add_host(NONE, frame, problem.terms(frame)) {
                self.entries.push(NONE);
            }
        }
    }

    /// Where `node` is. `NONE` is at the depot of the spare loop.
    pub fn place(&self, state: &State, node: u32) -> Place {
        let spare = || self.hosts[self.hosts.len() - 1].frame.ends[0].place;
        state.nodes.get(node as usize).map_or_else(spare, |node| node.place)
    }

    /// Makes `trip` a host, unless there is no room for another.
    fn admit(&mut self, state: &State, trip: u32) -> bool {
        self.hosts.iter().any(|host| host.trip == trip)
            || self.add_host(trip, state.frame(trip), state.terms(trip))
    }

    fn add_host(&mut self, trip: u32, frame: Frame, terms: Terms) -> bool {
        let robot = self.hosts.iter().take_while(|host| host.frame.robot != frame.robot).count();
        let is_loop = frame.ends[0] == frame.ends[1];
        self.hosts.try_push(Host { trip, frame, terms, robot, is_loop }).is_ok()
    }
}
