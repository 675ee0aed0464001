//! Lin–Kernighan chains across trips: cut a leg, join a loose end to a node nearby, cut a leg there,
//! and so on until the ends meet.

use super::anneal::Annealer;
use super::arena::Near;
use super::layout::Node;
use super::rejoin::{Cut, MOST_CUTS};

/// The neighbours tried after each cut.
const BREADTHS: [usize; MOST_CUTS - 1] = [8, 4, 3, 2];
/// The trips' ends tried at a depot.
const DEPOT_BREADTH: usize = 6;
/// A chain takes the first change that it may, so it is allowed to lose less than other steps.
const LEEWAY_SHARE: f64 = 0.3;
/// In mean legs.
const MOST_RELIEF: f64 = 1.0;

struct Chain {
    cuts: [Cut; MOST_CUTS],
    first_place: u32,
    /// What it must gain to be made.
    least_gain: f64,
    /// What it may hope to gain by relieving the first trip's overload.
    relief: f64,
    tries_left: u32,
}

impl Annealer<'_> {
    /// Makes the first chain found at `task` that loses less than its share of `leeway`.
    pub fn chain_from(&mut self, task: u32, leeway: f64) -> bool {
        let first = self.rng.bool();
        [first, !first].into_iter().any(|is_ahead| {
            let node = if is_ahead { task } else { self.layout.nodes[task].before };
            let Node { after, leg, trip, .. } = self.layout.nodes[node];
            let penalty = self.penalty(self.layout.loads[trip].overload());
            let mut chain = Chain {
                cuts: [Cut { node, is_ahead, onward: 0.0 }; MOST_CUTS],
                first_place: task,
                least_gain: 1e-6 * self.arena.unit - LEEWAY_SHARE * leeway,
                relief: penalty.min(MOST_RELIEF * self.arena.unit),
                tries_left: self.mix.tries as u32,
            };
            self.extend(&mut chain, 1, if is_ahead { after } else { node }, leg)
        })
    }

    /// Joins the node `loose` to each of its nearest in turn. `gain` is the time of the `count` legs
    /// cut so far, less that of those added.
    fn extend(&mut self, chain: &mut Chain, count: usize, loose: u32, gain: f64) -> bool {
        let (arena, Node { place, before, after, .. }) = (self.arena, self.layout.nodes[loose]);
        let reach = gain + chain.relief - chain.least_gain / 2.0;
        let is_within_reach = |near: &&Near| f64::from(near.time) < reach;
        let is_new = |near: &&Near| near.place != before && near.place != after;
        let tasks = arena.near_tasks(place).iter().take_while(is_within_reach).filter(is_new);
        for &near in tasks.take(BREADTHS[count - 1]) {
            if [true, false]
                .into_iter()
                .any(|is_ahead| self.cut(chain, count, (place, near), near.place, is_ahead, gain))
            {
                return true;
            }
        }
        let depot = arena.near_depots(place)[0];
        if self.layout.is_task(loose) && is_within_reach(&&depot) {
            for nth in 0..DEPOT_BREADTH {
                let Some(end) = self.layout.ends_at(depot.place).nth(nth) else { break };
                if self.cut(chain, count, (place, depot), end, self.layout.side(end) == 0, gain) {
                    return true;
                }
            }
        }
        false
    }

    /// Joins `from` to the node `at`, which is `near` it, and cuts the leg ahead of that or behind.
    #[inline(always)]
    fn cut(
        &mut self,
        chain: &mut Chain,
        count: usize,
        (from, near): (u32, Near),
        at: u32,
        is_ahead: bool,
        gain: f64,
    ) -> bool {
        let (arena, nodes) = (self.arena, &self.layout.nodes);
        let is_reversible = arena.shape.is_reversible;
        let node = if is_ahead { at } else { nodes[at].before };
        if (!is_reversible && is_ahead != chain.cuts[0].is_ahead)
            || chain.cuts[..count].iter().any(|cut| cut.node == node)
        {
            return false;
        }
        let leg = |kept, loose| match is_ahead {
            true => arena.leg(kept, loose),
            false => arena.leg_to(kept, loose),
        };
        let joining = if is_reversible { near.time.into() } else { leg(near.place, from) };
        let loose = if is_ahead { nodes[at].after } else { node };
        let (gain, closing) =
            (gain - joining + nodes[node].leg, leg(chain.first_place, nodes[loose].place));
        chain.cuts[count - 1].onward = joining;
        chain.cuts[count] = Cut { node, is_ahead, onward: closing };
        if gain - closing + chain.relief > chain.least_gain
            && self.rejoin(&chain.cuts[..=count], gain - closing, chain.least_gain)
        {
            return true;
        }
        chain.tries_left = chain.tries_left.saturating_sub(1);
        count + 1 < MOST_CUTS && chain.tries_left > 0 && self.extend(chain, count + 1, loose, gain)
    }
}
