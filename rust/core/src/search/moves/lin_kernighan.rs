//! Lin–Kernighan chains across trips: cut a leg, join a loose end to a node nearby, cut a leg there,
//! and so on until the ends meet.

use arrayvec::ArrayVec;

use super::LocalSearch;
use super::k_opt::{Cut, MOST_CUTS, reconnect};
use crate::Place;
use crate::search::state::Node;
use crate::search::work;
use crate::travel::neighbours::Near;

type Trips = ArrayVec<u32, MOST_CUTS>;

struct Chain {
    cuts: [Cut; MOST_CUTS],
    first_place: Place,
    /// The price that it must come under.
    bar: f64,
    /// What it may hope to gain by relieving the first trip's overload.
    relief: f64,
    tries_left: f64,
    /// Once it is made, the trips that it changed.
    trips: Trips,
}

impl LocalSearch<'_> {
    /// Makes the first chain found at `task` that loses less than its share of `leeway`, and returns
    /// the trips that it changed.
    pub fn lin_kernighan(&mut self, task: u32, leeway: f64) -> Option<Trips> {
        let (first, params, unit) = (self.rng.bool(), self.params, self.problem.unit);
        let penalty = self.evaluator.strain(&self.state, self.state.nodes[task].trip);
        [first, !first].into_iter().find_map(|is_ahead| {
            let cut = Cut::at(&self.state, task, is_ahead);
            let mut chain = Chain {
                cuts: [cut; MOST_CUTS],
                first_place: task,
                bar: params.chain_leeway * leeway - 1e-6 * unit,
                relief: penalty.min(params.chain_relief * unit),
                tries_left: params.chain_tries,
                trips: Trips::new(),
            };
            let (loose, gain) = (cut.loose_end(&self.state), self.state.nodes[cut.node].leg);
            self.extend(&mut chain, 1, loose, gain).then_some(chain.trips)
        })
    }

    /// Joins the node `loose` to each of its nearest in turn. `gain` is the time of the `count` legs
    /// cut so far, less that of those added.
    fn extend(&mut self, chain: &mut Chain, count: usize, loose: u32, gain: f64) -> bool {
        let (problem, Node { place, before, after, .. }) = (self.problem, self.state.nodes[loose]);
        let reach = gain + chain.relief + chain.bar / 2.0;
        let is_within_reach = |near: &&Near| f64::from(near.time) < reach;
        let is_new = |near: &&Near| near.place != before && near.place != after;
        let tasks = problem.near_tasks.of(place).iter().take_while(is_within_reach).filter(is_new);
        let breadth = (self.params.chain_breadth / count as f64).ceil() as usize;
        for &near in tasks.take(breadth) {
            for is_ahead in [true, false] {
                let cut = Cut::at(&self.state, near.place, is_ahead);
                if self.cut(chain, count, (place, near), cut, gain) {
                    return true;
                }
            }
        }
        let depot = problem.near_depots.of(place)[0];
        if self.state.is_task(loose) && is_within_reach(&&depot) {
            for nth in 0..breadth {
                let Some(end) = self.state.ends_at(depot.place).nth(nth) else { break };
                let cut = Cut::at(&self.state, end, self.state.side(end) == 0);
                if self.cut(chain, count, (place, depot), cut, gain) {
                    return true;
                }
            }
        }
        false
    }

    #[inline(never)]
    fn close(&mut self, chain: &mut Chain, count: usize) -> bool {
        self.iterations += work::CHAIN;
        let found = reconnect(&mut self.state, &chain.cuts[..count]);
        let made = found.as_ref().filter(|found| self.make_if_under(found, chain.bar));
        made.inspect(|made| chain.trips.clone_from(&made.replaced)).is_some()
    }

    /// Joins `from` to the place `near` it and makes `cut` there. Then closes the chain, or goes on.
    #[inline(always)]
    fn cut(
        &mut self,
        chain: &mut Chain,
        count: usize,
        (from, near): (Place, Near),
        cut: Cut,
        gain: f64,
    ) -> bool {
        let (problem, nodes) = (self.problem, &self.state.nodes);
        let is_reversible = problem.shape.is_reversible;
        if (!is_reversible && cut.is_ahead != chain.cuts[0].is_ahead)
            || chain.cuts[..count].iter().any(|other| other.node == cut.node)
        {
            return false;
        }
        let leg = |kept, loose| match cut.is_ahead {
            true => problem.leg(kept, loose),
            false => problem.leg_to(kept, loose),
        };
        let joining = if is_reversible { near.time.into() } else { leg(near.place, from) };
        let (loose, gain) = (cut.loose_end(&self.state), gain - joining + nodes[cut.node].leg);
        chain.cuts[count] = cut;
        if leg(chain.first_place, nodes[loose].place) - gain - chain.relief < chain.bar
            && self.close(chain, count + 1)
        {
            return true;
        }
        chain.tries_left -= 1.0;
        self.iterations += work::CUT;
        count + 1 < MOST_CUTS
            && chain.tries_left > 0.0
            && self.extend(chain, count + 1, loose, gain)
    }
}
