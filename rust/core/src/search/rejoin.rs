//! The trips that come of cutting a few legs and joining the pieces anew. They are judged from
//! running totals, whatever their length, and made only if they pay.

use super::anneal::Annealer;
use super::layout::{Layout, NONE, Node};
use super::trip::Trip;

pub const MOST_CUTS: usize = 5;
const SIDES: usize = 2 * MOST_CUTS;

/// A leg that is cut. A chain comes to it at one side and goes on from the other.
#[derive(Clone, Copy)]
pub struct Cut {
    /// The node that the leg leaves.
    pub node: u32,
    /// Whether the chain comes to it at that node.
    pub is_ahead: bool,
    /// The leg that is added from its loose side to the next cut.
    pub onward: f64,
}

/// The pieces that cuts leave. Side `2 * cut` ends the piece before a cut, and the next side begins
/// the piece after it.
struct Pieces<'a> {
    cuts: &'a [Cut],
    /// For each side, the other side of its piece, unless that runs to a trip's end.
    across: [Option<u8>; SIDES],
    /// For each side, the side that it is joined to, and by how long a leg.
    joined: [(u8, f64); SIDES],
}

impl<'a> Pieces<'a> {
    #[inline]
    fn new(layout: &Layout, cuts: &'a [Cut]) -> Self {
        let mut pieces = Self { cuts, across: [None; SIDES], joined: [(0, 0.0); SIDES] };
        // One number holds a cut's trip, its reach and its own number, which makes sorting quick.
        let mut order = [0_u64; MOST_CUTS];
        for (at, cut) in cuts.iter().enumerate() {
            let Node { trip, reach, .. } = layout.nodes[cut.node];
            order[at] = u64::from(trip) << 35 | u64::from(reach.to_bits()) << 3 | at as u64;
            let next = if at + 1 == cuts.len() { 0 } else { at + 1 };
            let from = 2 * at + usize::from(cut.is_ahead);
            let to = 2 * next + usize::from(!cuts[next].is_ahead);
            pieces.joined[from] = (to as u8, cut.onward);
            pieces.joined[to] = (from as u8, cut.onward);
        }
        let order = &mut order[..cuts.len()];
        order.sort_unstable();
        for pair in order.windows(2).filter(|pair| pair[0] >> 35 == pair[1] >> 35) {
            let (from, to) = (2 * (pair[0] as u8 & 7) + 1, 2 * (pair[1] as u8 & 7));
            pieces.across[usize::from(from)] = Some(to);
            pieces.across[usize::from(to)] = Some(from);
        }
        pieces
    }

    /// The sides whose pieces run to a trip's head (0) or tail (1).
    #[inline]
    fn outer(&self, end: usize) -> impl Iterator<Item = usize> {
        (0..self.cuts.len()).map(move |at| 2 * at + end).filter(|&side| self.across[side].is_none())
    }

    /// How much less overload would cost, if the pieces form trips and no ring. Gives up at `least`.
    #[inline]
    fn relief(&self, annealer: &Annealer, least: f64) -> Option<f64> {
        let (layout, launch) = (&annealer.layout, annealer.arena.instance.launch);
        let node = |side: usize| &layout.nodes[self.cuts[side / 2].node];
        let load = |side: usize| &layout.loads[node(side).trip];
        let reach = |side: usize| f64::from(node(side).reach) + (side % 2) as f64 * node(side).leg;
        let stub = |side: usize| match side % 2 {
            0 => reach(side),
            _ => load(side).energy - launch - reach(side),
        };
        let penalty = |side| annealer.penalty(load(side).overload());
        let (mut relief, mut done, mut joins) = (self.outer(0).map(penalty).sum::<f64>(), 0_u32, 0);
        for first in self.outer(0).chain(self.outer(1)) {
            if done >> first & 1 == 1 {
                continue;
            }
            let (mut side, mut energy) = (first, launch + stub(first));
            let last = loop {
                let (next, leg) = (usize::from(self.joined[side].0), self.joined[side].1);
                (energy, joins) = (energy + leg, joins + 1);
                let Some(across) = self.across[next] else { break next };
                side = across.into();
                energy += (reach(side) - reach(next)).abs();
            };
            done |= 1 << last;
            relief -= annealer.penalty(energy + stub(last) - load(first).room.min(load(last).room));
            if relief <= least || load(first).robot != load(last).robot {
                return None;
            }
        }
        (joins == self.cuts.len()).then_some(relief)
    }

    /// Adds the tasks of the piece at `side`, from there on, and returns the piece's last node.
    fn follow(&self, layout: &Layout, side: usize, tasks: &mut Vec<u32>) -> u32 {
        let node_at = |side: usize| {
            let node = self.cuts[side / 2].node;
            if side.is_multiple_of(2) { node } else { layout.nodes[node].after }
        };
        let last = self.across[side].map_or(NONE, |across| node_at(across.into()));
        let mut node = node_at(side);
        while layout.is_task(node) {
            tasks.push(node);
            if node == last {
                break;
            }
            node = layout.onward(node, side % 2 == 1).0;
        }
        node
    }

    fn trips(&self, layout: &Layout) -> Vec<Trip> {
        let (mut trips, mut done) = (Vec::new(), 0_u32);
        for first in self.outer(0).chain(self.outer(1)) {
            if done >> first & 1 == 1 {
                continue;
            }
            let (mut tasks, mut side) = (Vec::with_capacity(128), first);
            let head = self.follow(layout, first, &mut tasks);
            tasks.reverse();
            let tail = loop {
                side = self.joined[side].0.into();
                let node = self.follow(layout, side, &mut tasks);
                let Some(across) = self.across[side] else { break node };
                side = across.into();
            };
            done |= 1 << side;
            let robot = layout.loads[layout.nodes[head].trip].robot;
            trips.push(Trip { robot, ends: [head, tail].map(|end| layout.station(end)), tasks });
        }
        trips
    }
}

impl Annealer<'_> {
    /// Makes `cuts`, which save `saving` in travel, if that gains more than `least_gain` in all.
    #[inline(never)]
    pub fn rejoin(&mut self, cuts: &[Cut], saving: f64, least_gain: f64) -> bool {
        for cut in cuts {
            self.layout.measure(self.layout.nodes[cut.node].trip);
        }
        let pieces = Pieces::new(&self.layout, cuts);
        if pieces.relief(self, least_gain - saving).is_none() {
            return false;
        }
        let (mark, value, trips) = (self.layout.mark(), self.value(), pieces.trips(&self.layout));
        let slots = pieces.outer(0).map(|side| self.layout.nodes[cuts[side / 2].node].trip);
        let mut saved = 0.0;
        for slot in slots.collect::<Vec<_>>() {
            let trip = self.layout.take(slot);
            if cfg!(debug_assertions) {
                saved += self.arena.travel_on(&trip);
            }
        }
        debug_assert!({
            saved -= trips.iter().map(|trip| self.arena.travel_on(trip)).sum::<f64>();
            (saved - saving).abs() <= 1e-5 * self.arena.room
        });
        trips.iter().for_each(|trip| self.put(trip));
        let is_made = value - self.value() > least_gain && self.is_linked();
        if !is_made {
            self.layout.roll_back(mark);
        }
        is_made
    }
}
