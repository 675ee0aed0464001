//! EAX, Nagata's edge assembly crossover: a plan takes over a few legs from another.
//!
//! The legs that only one of two plans has fall into AB-cycles, which alternate between them.
//! Swapping the legs of a cycle keeps every task and depot as often entered as left.

use fastrand::Rng;

use crate::model::{Frame, Role, Station, Trip};
use crate::search::state::{NONE, Subproblem};

/// A task counts as a station here.
type Leg = [Station; 2];

/// The legs to drop and the legs to add.
#[derive(Default)]
pub struct Cycle {
    pub dropped: Vec<Leg>,
    pub added: Vec<Leg>,
}

impl Cycle {
    pub fn tasks(&self, problem: &Subproblem) -> impl Iterator<Item = u32> {
        self.dropped.iter().flatten().map(|end| end.place).filter(|&place| place < problem.tasks)
    }

    /// The mean time from `place` to the legs that it drops.
    pub fn distance(&self, place: u32, problem: &Subproblem) -> f64 {
        self.dropped.iter().map(|leg| problem.leg(place, leg[0].place)).sum::<f64>()
            / self.dropped.len() as f64
    }

    /// The travel that it adds.
    pub fn detour(&self, problem: &Subproblem) -> f64 {
        let length = |legs: &[Leg]| {
            legs.iter().map(|leg| problem.leg(leg[0].place, leg[1].place)).sum::<f64>()
        };
        length(&self.added) - length(&self.dropped)
    }
}

/// A start or a finish is one vertex wherever it lies.
fn vertex(problem: &Subproblem, station: Station) -> usize {
    match station.role {
        Role::Recharge => station.place as usize,
        Role::Start => problem.places() as usize,
        Role::Finish => problem.places() as usize + 1,
    }
}

/// Trips, as each task's two neighbours and the trips that serve none.
#[derive(Clone)]
pub struct Links {
    beside: Vec<Leg>,
    hops: Vec<Leg>,
}

const LOOSE: Station = Station::recharge(NONE);

fn legs(problem: &Subproblem, trip: &Trip) -> impl Iterator<Item = Leg> {
    // In a fleet it makes no difference which end of a route is its start.
    let is_fleet = problem.instance.robots.len() > 1;
    let [mut from, last] = trip.frame.ends.map(|end| match end.role {
        Role::Finish if is_fleet => Station { role: Role::Start, ..end },
        _ => end,
    });
    let stations = trip.tasks.iter().copied().map(Station::recharge).chain([last]);
    stations.map(move |to| [std::mem::replace(&mut from, to), to])
}

/// A fleet's child: the tasks of each of `trips` go to the trip of `parent` whose stations suit them
/// best, so that every robot keeps its stops. Tasks that are left over are added to `rings`.
pub fn reframed(
    problem: &Subproblem,
    parent: &[Trip],
    trips: Vec<Trip>,
    rings: &mut Vec<Vec<u32>>,
) -> Vec<Trip> {
    let (mut spare, mut child) = (Vec::from_iter(parent), Vec::new());
    for mut tasks in trips.into_iter().map(|trip| trip.tasks).filter(|tasks| !tasks.is_empty()) {
        let ends = [tasks[0], tasks[tasks.len() - 1]];
        let fit = |&(at, side): &(usize, usize)| {
            let [from, to] = spare[at].frame.ends.map(|end| end.place);
            let legs = problem.leg(from, ends[side]) + problem.leg(ends[1 - side], to);
            (legs.to_bits(), !spare[at].tasks.contains(&tasks[tasks.len() / 2]))
        };
        let ways = (0..spare.len())
            .flat_map(|at| (0..problem.shape.directions()).map(move |side| (at, side)));
        let Some((at, side)) = ways.min_by_key(fit) else {
            rings.push(tasks);
            continue;
        };
        if side == 1 {
            tasks.reverse();
        }
        child.push(Trip { frame: spare.swap_remove(at).frame, tasks });
    }
    child.extend(spare.iter().map(|trip| Trip { frame: trip.frame, tasks: Vec::new() }));
    child
}

impl Links {
    pub fn new(problem: &Subproblem, trips: &[Trip]) -> Self {
        let mut links = Self { beside: vec![[LOOSE; 2]; problem.tasks as usize], hops: Vec::new() };
        trips.iter().flat_map(|trip| legs(problem, trip)).for_each(|leg| links.add(leg));
        links
    }

    /// A task's neighbour before it is in slot 0 and that after it in slot 1, as far as may be.
    fn add(&mut self, leg: Leg) {
        let mut is_hop = true;
        for (side, end) in leg.into_iter().enumerate() {
            if let Some(slots) = self.beside.get_mut(end.place as usize) {
                slots[if slots[1 - side] == LOOSE { 1 - side } else { side }] = leg[1 - side];
                is_hop = false;
            }
        }
        if is_hop && leg[0] != leg[1] {
            self.hops.push(leg);
        }
    }

    /// Removes `leg`, if it is there.
    fn drop(&mut self, leg: Leg, is_reversible: bool) -> bool {
        let mut is_found = false;
        for (side, end) in leg.into_iter().enumerate() {
            let Some(slots) = self.beside.get_mut(end.place as usize) else { continue };
            let mut tried = [1 - side, side].into_iter().take(1 + usize::from(is_reversible));
            let Some(slot) = tried.find(|&slot| slots[slot] == leg[1 - side]) else { return false };
            (slots[slot], is_found) = (LOOSE, true);
        }
        let is_same = |&hop: &Leg| hop == leg || (is_reversible && hop == [leg[1], leg[0]]);
        is_found || self.hops.iter().position(is_same).map(|at| self.hops.swap_remove(at)).is_some()
    }

    /// The trips after `cycles`, and the rings of tasks that are left with no depot.
    pub fn swapped(
        &self,
        problem: &Subproblem,
        cycles: &[Cycle],
    ) -> Option<(Vec<Trip>, Vec<Vec<u32>>)> {
        let mut links = self.clone();
        for &leg in cycles.iter().flat_map(|cycle| &cycle.dropped) {
            (leg[0] == leg[1] || links.drop(leg, problem.shape.is_reversible)).then_some(())?;
        }
        cycles.iter().flat_map(|cycle| &cycle.added).for_each(|&leg| links.add(leg));
        let Self { beside, hops } = links;
        let mut is_seen = vec![false; beside.len()];
        let mut follow = |first: u32, slot: usize| {
            let (mut tasks, mut from, mut here) =
                (Vec::new(), beside[first as usize][slot], Station::recharge(first));
            while here.place < problem.tasks
                && !std::mem::replace(&mut is_seen[here.place as usize], true)
            {
                tasks.push(here.place);
                let [before, after] = beside[here.place as usize];
                let next = if before == from { after } else { before };
                (from, here) = (here, next);
            }
            (!tasks.is_empty()).then_some((tasks, here))
        };
        let trip = |ends, tasks| Trip { frame: Frame { robot: 0, ends }, tasks };
        let mut trips: Vec<Trip> = hops.into_iter().map(|ends| trip(ends, Vec::new())).collect();
        for slot in 0..problem.shape.directions() {
            for (first, ends) in (0..).zip(&beside) {
                if ends[slot].place >= problem.tasks
                    && let Some((tasks, last)) = follow(first, slot)
                {
                    trips.push(trip([ends[slot], last], tasks));
                }
            }
        }
        let rings = (0..problem.tasks).filter_map(|first| Some(follow(first, 0)?.0)).collect();
        Some((trips, rings))
    }
}

/// The cycles that together turn `parent` into `donor`, in random order. They are found by walking
/// forward along the first plan's legs and backward along the second's, in turn.
pub fn cycles(problem: &Subproblem, parent: &[Trip], donor: &[Trip], rng: &mut Rng) -> Vec<Cycle> {
    let mut legs = [(parent, donor), (donor, parent)].map(|(own, other)| -> Vec<Leg> {
        let (mut other, own) =
            (Links::new(problem, other), own.iter().flat_map(|trip| legs(problem, trip)));
        own.filter(|&leg| !other.drop(leg, problem.shape.is_reversible)).collect()
    });
    let vertices = problem.places() as usize + 2;
    // A depot that one plan visits more often gets empty loops in the other.
    let mut surplus = vec![0_i32; vertices];
    for (plan, sign) in [(0, 1), (1, -1)] {
        legs[plan].iter().flatten().for_each(|&end| surplus[vertex(problem, end)] += sign);
    }
    for (depot, &surplus) in (0..).zip(&surplus) {
        let loops =
            std::iter::repeat_n([Station::recharge(depot); 2], surplus.unsigned_abs() as usize / 2);
        legs[usize::from(surplus > 0)].extend(loops);
    }
    // A state is a vertex and the plan whose turn it is. Its exits form a linked list.
    let (mut first_exit, mut exits) = (vec![NONE; 2 * vertices], Vec::new());
    let mut origins = Vec::new();
    for (plan, legs) in legs.iter_mut().enumerate() {
        rng.shuffle(legs);
        for (number, leg) in legs.iter().enumerate() {
            for side in [plan, 1 - plan].into_iter().take(problem.shape.directions()) {
                let [from, to] = [leg[side], leg[1 - side]].map(|end| 2 * vertex(problem, end));
                let next = std::mem::replace(&mut first_exit[from + plan], exits.len() as u32);
                exits.push((next, number, to + 1 - plan));
                origins.push(from + plan);
            }
        }
    }
    let mut is_used = [0, 1].map(|plan| vec![false; legs[plan].len()]);
    let (mut depth, mut trail, mut cycles) = (vec![NONE; 2 * vertices], Vec::new(), Vec::new());
    for mut state in origins {
        while let Some(&(next, number, onward)) = exits.get(first_exit[state] as usize) {
            first_exit[state] = next;
            if std::mem::replace(&mut is_used[state % 2][number], true) {
                continue;
            }
            depth[state] = trail.len() as u32;
            trail.push((state, number));
            state = onward;
            if depth[state] != NONE {
                let mut cycle = Cycle::default();
                for (state, number) in trail.drain(depth[state] as usize..) {
                    depth[state] = NONE;
                    [&mut cycle.dropped, &mut cycle.added][state % 2].push(legs[state % 2][number]);
                }
                cycles.push(cycle);
            }
        }
    }
    rng.shuffle(&mut cycles);
    cycles
}
