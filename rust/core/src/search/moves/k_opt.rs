//! The trips that come of cutting a few legs and joining the pieces anew, in one trip or several.

use crate::search::state::{Proposal, State, Stretch};

pub const MOST_CUTS: usize = Proposal::MOST_TRIPS;
const SIDES: usize = 2 * MOST_CUTS;
const HEADS: u32 = 0x5555;

/// A leg that is cut. A chain comes to it at one side, and goes on from the other to the next cut.
#[derive(Clone, Copy)]
pub struct Cut {
    /// The node that the leg leaves.
    pub node: u32,
    /// Whether the chain comes to it at that node.
    pub is_ahead: bool,
}

impl Cut {
    /// The cut that a chain comes to at `node`: of the leg ahead of that, or behind.
    pub fn at(state: &State, node: u32, is_ahead: bool) -> Self {
        Self { node: if is_ahead { node } else { state.nodes[node].before }, is_ahead }
    }

    /// The node from which the chain goes on.
    pub fn loose_end(self, state: &State) -> u32 {
        if self.is_ahead { state.nodes[self.node].after } else { self.node }
    }
}

/// `None` if the closed chain of `cuts` leaves a ring of tasks, or a trip that no robot can fly.
#[inline(always)]
pub fn reconnect(state: &mut State, cuts: &[Cut]) -> Option<Proposal> {
    // Side `2 * n` is behind cut `n`, and the next is ahead of it. From each a piece leads away.
    let (mut pieces, mut joined) = ([Stretch::default(); SIDES], [0; SIDES]);
    // One number holds a cut's trip, its gap and its own number, so they compare without a branch.
    let mut keys = [u64::MAX; MOST_CUTS];
    let mut left = 2 * cuts.len() - 2 + usize::from(cuts[cuts.len() - 1].is_ahead);
    for (at, cut) in cuts.iter().enumerate() {
        let [behind, ahead] = state.cut_after(cut.node);
        (pieces[2 * at], pieces[2 * at + 1]) = (behind.reversed(), ahead);
        keys[at] = u64::from(ahead.trip) << 35 | u64::from(ahead.from) << 3 | at as u64;
        let reached = 2 * at + usize::from(!cut.is_ahead);
        (joined[left], joined[reached]) = (reached, left);
        left = reached ^ 1;
    }
    // A bit for each side whose piece runs to a trip's end. The others lead across to another side.
    let (mut outer, mut across) = ((1_u32 << (2 * cuts.len())) - 1, [0; SIDES]);
    for (at, &key) in keys[..cuts.len()].iter().enumerate() {
        let next =
            keys.iter().fold(u64::MAX, |next, &to| if to > key { next.min(to) } else { next });
        if next >> 35 == key >> 35 {
            let (from, to) = (2 * at + 1, 2 * (next as usize & 7));
            (pieces[from].to, pieces[to].to) = (pieces[to].from, pieces[from].from);
            (across[from], across[to], outer) = (to, from, outer ^ 1 << from ^ 1 << to);
        }
    }
    let robot = state.robot(cuts[0].node);
    let is_one_robot = cuts.iter().all(|cut| state.robot(cut.node) == robot);
    let (mut proposal, mut joins, mut last) = (Proposal::default(), 0, 0);
    while outer != 0 {
        // Going on from the other end of the trip that was reached gives each old trip one heir.
        let is_heir =
            |&side: &usize| outer >> side & 1 == 1 && pieces[side].trip == pieces[last].trip;
        let heir = if is_one_robot || joins == 0 { None } else { (0..SIDES).find(is_heir) };
        let heads = if outer & HEADS != 0 { outer & HEADS } else { outer };
        let first = heir.unwrap_or(heads.trailing_zeros() as usize);
        proposal.extend(pieces[first].reversed());
        last = joined[first];
        while outer >> last & 1 == 0 {
            proposal.extend(pieces[last]);
            (last, joins) = (joined[across[last]], joins + 1);
        }
        proposal.extend(pieces[last]);
        (outer, joins) = (outer ^ 1 << first ^ 1 << last, joins + 1);
        let heads = [first, last].into_iter().filter(|side| side % 2 == 0);
        proposal.replaced.extend(heads.map(|side| pieces[side].trip));
        if first % 2 == last % 2 && !state.problem.shape.is_reversible {
            return None;
        }
        // Between robots only the tasks change hands, and each trip keeps both its stations.
        let [one, other] = [first, last].map(|side| state.frame(pieces[side].trip));
        let to = if is_one_robot { other.ends[last % 2] } else { one.ends[1 - first % 2] };
        proposal.close(one.between(one.ends[first % 2], to));
    }
    (joins == cuts.len()).then_some(proposal)
}
