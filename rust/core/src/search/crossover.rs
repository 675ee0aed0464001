//! Edge assembly: a plan takes over a few legs from another.
//!
//! The legs that only one of two plans has fall into cycles that alternate between the plans.
//! Swapping the legs of a cycle keeps every task and depot as often entered as left.

use fastrand::Rng;

use super::anneal::Annealer;
use super::arena::Arena;
use super::layout::{NONE, Node};
use super::trip::{Role, Station, Trip};

/// A task counts as a station here.
type Leg = [Station; 2];

/// The legs to drop and the legs to add.
#[derive(Default)]
pub struct Swap {
    pub dropped: Vec<Leg>,
    pub added: Vec<Leg>,
}

impl Swap {
    pub fn tasks(&self, arena: &Arena) -> impl Iterator<Item = u32> {
        self.dropped.iter().flatten().map(|end| end.place).filter(|&place| place < arena.tasks)
    }

    /// Whether another swap changes the same tasks as this one, or their nearest.
    pub fn adjoins(&self, other: &Self, arena: &Arena) -> bool {
        let is_near = |a: u32, b: u32| {
            a == b || arena.near_tasks(a).iter().take(3).any(|near| near.place == b)
        };
        !std::ptr::eq(self, other)
            && self.tasks(arena).any(|a| other.tasks(arena).any(|b| is_near(a, b)))
    }

    /// The mean time from `place` to the legs that it drops.
    pub fn distance(&self, place: u32, arena: &Arena) -> f64 {
        self.dropped.iter().map(|leg| arena.leg(place, leg[0].place)).sum::<f64>()
            / self.dropped.len() as f64
    }

    /// The travel that it adds.
    pub fn detour(&self, arena: &Arena) -> f64 {
        let length = |legs: &[Leg]| {
            legs.iter().map(|leg| arena.leg(leg[0].place, leg[1].place)).sum::<f64>()
        };
        length(&self.added) - length(&self.dropped)
    }
}

/// A start or a finish is one vertex wherever it lies.
fn vertex(arena: &Arena, station: Station) -> usize {
    match station.role {
        Role::Recharge => station.place as usize,
        Role::Start => arena.places() as usize,
        Role::Finish => arena.places() as usize + 1,
    }
}

/// One robot's trips, as each task's two neighbours and the trips that serve none.
#[derive(Clone)]
pub struct Links {
    beside: Vec<Leg>,
    hops: Vec<Leg>,
}

const LOOSE: Station = Station { place: NONE, role: Role::Recharge };

impl Links {
    pub fn new(arena: &Arena, trips: &[Trip]) -> Self {
        let mut links = Self { beside: vec![[LOOSE; 2]; arena.tasks as usize], hops: Vec::new() };
        for trip in trips {
            let mut from = trip.ends[0];
            for to in trip.tasks.iter().map(|&task| Station::recharge(task)).chain([trip.ends[1]]) {
                links.add([std::mem::replace(&mut from, to), to]);
            }
        }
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

    /// The swaps that together turn these trips into `other`.
    pub fn swaps_towards(&self, arena: &Arena, other: &[Trip], rng: &mut Rng) -> Vec<Swap> {
        let (mut rest, mut only) = (self.clone(), [Vec::new(), Vec::new()]);
        for trip in other {
            let mut from = trip.ends[0];
            for to in trip.tasks.iter().map(|&task| Station::recharge(task)).chain([trip.ends[1]]) {
                let leg = [std::mem::replace(&mut from, to), to];
                if !rest.drop(leg, arena.shape.is_reversible) {
                    only[1].push(leg);
                }
            }
        }
        for task in 0..arena.tasks {
            for slot in 0..2 {
                let mut leg = [Station::recharge(task); 2];
                leg[slot] = rest.beside[task as usize][slot];
                if leg[slot] != LOOSE && rest.drop(leg, arena.shape.is_reversible) {
                    only[0].push(leg);
                }
            }
        }
        only[0].extend(rest.hops);
        alternating_cycles(arena, only, rng)
    }

    /// The trips after `swaps`, and the rings of tasks that are left with no depot.
    pub fn swapped(&self, arena: &Arena, swaps: &[&Swap]) -> Option<(Vec<Trip>, Vec<Vec<u32>>)> {
        let mut links = self.clone();
        for &leg in swaps.iter().flat_map(|swap| &swap.dropped) {
            (leg[0] == leg[1] || links.drop(leg, arena.shape.is_reversible)).then_some(())?;
        }
        swaps.iter().flat_map(|swap| &swap.added).for_each(|&leg| links.add(leg));
        let Self { beside, hops } = links;
        let mut is_seen = vec![false; beside.len()];
        let mut follow = |first: u32, slot: usize| {
            let (mut tasks, mut from, mut here) =
                (Vec::new(), beside[first as usize][slot], Station::recharge(first));
            while here.place < arena.tasks
                && !std::mem::replace(&mut is_seen[here.place as usize], true)
            {
                tasks.push(here.place);
                let [before, after] = beside[here.place as usize];
                let next = if before == from { after } else { before };
                (from, here) = (here, next);
            }
            (!tasks.is_empty()).then_some((tasks, here))
        };
        let mut trips: Vec<Trip> =
            hops.into_iter().map(|ends| Trip { robot: 0, ends, tasks: Vec::new() }).collect();
        for slot in 0..1 + usize::from(arena.shape.is_reversible) {
            for (first, ends) in (0..).zip(&beside) {
                if ends[slot].place >= arena.tasks
                    && let Some((tasks, last)) = follow(first, slot)
                {
                    trips.push(Trip { robot: 0, ends: [ends[slot], last], tasks });
                }
            }
        }
        let rings = (0..arena.tasks).filter_map(|first| Some(follow(first, 0)?.0)).collect();
        Some((trips, rings))
    }
}

/// Walks forward along the first plan's legs and backward along the second's, in turn.
fn alternating_cycles(arena: &Arena, mut legs: [Vec<Leg>; 2], rng: &mut Rng) -> Vec<Swap> {
    let vertices = arena.places() as usize + 2;
    // A depot that one plan visits more often gets empty loops in the other.
    let mut surplus = vec![0_i32; vertices];
    for (plan, sign) in [(0, 1), (1, -1)] {
        legs[plan].iter().flatten().for_each(|&end| surplus[vertex(arena, end)] += sign);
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
            for side in
                [plan, 1 - plan].into_iter().take(1 + usize::from(arena.shape.is_reversible))
            {
                let [from, to] = [leg[side], leg[1 - side]].map(|end| 2 * vertex(arena, end));
                let next = std::mem::replace(&mut first_exit[from + plan], exits.len() as u32);
                exits.push((next, number, to + 1 - plan));
                origins.push(from + plan);
            }
        }
    }
    let mut is_used = [0, 1].map(|plan| vec![false; legs[plan].len()]);
    let (mut depth, mut trail, mut swaps) = (vec![NONE; 2 * vertices], Vec::new(), Vec::new());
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
                let mut swap = Swap::default();
                for (state, number) in trail.drain(depth[state] as usize..) {
                    depth[state] = NONE;
                    [&mut swap.dropped, &mut swap.added][state % 2].push(legs[state % 2][number]);
                }
                swaps.push(swap);
            }
        }
    }
    swaps
}

impl Annealer<'_> {
    /// Opens a ring of tasks and lets it into a trip where that costs least.
    pub fn splice(&mut self, ring: &[u32]) {
        let (arena, layout, count) = (self.arena, &self.layout, ring.len());
        let some_head = layout.live_trips().next().map_or(NONE, |trip| layout.end(trip, 0));
        let mut best = (f64::INFINITY, some_head, 0, false);
        for (at, &first) in ring.iter().enumerate() {
            let last = ring[(at + count - 1) % count];
            let opened = arena.leg(last, first);
            let near = arena
                .near_tasks(first)
                .iter()
                .take(10)
                .map(|near| near.place)
                .filter(|&near| layout.nodes[near].trip != NONE);
            for node in near.flat_map(|near| [near, layout.nodes[near].before]) {
                let Node { place, after, leg, .. } = layout.nodes[node];
                let ways = [(first, last, false), (last, first, true)];
                for (entry, exit, is_backward) in
                    ways.into_iter().take(1 + usize::from(arena.shape.is_reversible))
                {
                    let detour = arena.leg(place, entry)
                        + arena.leg(exit, layout.nodes[after].place)
                        - leg
                        - opened;
                    if detour < best.0 {
                        best = (detour, node, at, is_backward);
                    }
                }
            }
        }
        let (_, mut node, at, is_backward) = best;
        for &task in ring[at..].iter().chain(&ring[..at]) {
            self.layout.insert(task, node);
            node = if is_backward { node } else { task };
        }
    }
}
