//! The search for small jobs: plans are founded by annealing, and then take over parts from one
//! another. The population shrinks as the time runs out, which leaves the last work to the best.

use fastrand::Rng;
use rayon::prelude::*;

use super::anneal::Draft;
use super::context::Context;
use super::incumbent::Incumbent;
use super::offspring::{Birth, Member, child, founder};
use crate::search::budget::Budget;

/// The children that each thread makes at a time. They differ in length, and so even out.
const BROOD: usize = 4;

pub fn evolve(start: &Draft, budget: &mut Budget, incumbent: &mut Incumbent, rng: &mut Rng) {
    let context @ Context { params, stop, aim, .. } = incumbent.context;
    let (tasks, lanes) = (f64::from(context.tasks()), rayon::current_num_threads().max(2));
    let (whole, depth) =
        (budget.left(), context.depth() * params.founder_depth * tasks * tasks.sqrt());
    let size = (params.founding_share * whole.expected / depth).min(params.most_members) as usize;
    let size = size.max(1).next_multiple_of(lanes);
    let founding = whole.times(params.founding_share / size as f64).at_most(2.0 * depth);
    let mut members: Vec<Member> = Vec::new();
    while !budget.is_spent() && !stop.is_due() {
        let left = budget.left();
        let share = left.expected / whole.expected / (1.0 - params.founding_share);
        let is_founding = members.is_empty() || (members.len() < size && share > 1.0);
        let count = if is_founding { lanes } else { BROOD * lanes };
        let make = |rng: Rng| match is_founding {
            true => founder(context, start, members.is_empty(), founding, rng),
            false => child(context, &members, left.times(1.0 / count as f64), rng),
        };
        let rngs: Vec<Rng> = (0..count).map(|_| rng.fork()).collect();
        let births: Vec<Birth> = rngs.into_par_iter().with_max_len(1).map(make).collect();
        for (member, work) in births {
            budget.spend(work);
            let at = members.partition_point(|it| !member.draft.merit.beats(&it.draft.merit, *aim));
            if at == 0 {
                incumbent.offer(&member.draft.walks);
                incumbent.offer(&context.recharged(&member.draft.walks));
            }
            members.insert(at, member);
        }
        if !is_founding {
            let (share, kept) = (share.min(1.0), size as f64 * share.min(1.0).sqrt());
            cull(&mut members, kept.max(2.0) as usize, params.least_distance * share);
        }
    }
}

/// Drops the worst, unless one is nearer than `least` to a better one.
fn cull(members: &mut Vec<Member>, size: usize, least: f64) {
    while members.len() > size {
        let nearest = |at: usize| {
            members[..at].iter().map(|it| it.distance(&members[at])).fold(1.0, f64::min)
        };
        let crowded =
            (1..members.len()).map(|at| (nearest(at), at)).filter(|found| found.0 <= least);
        let dropped =
            crowded.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(members.len() - 1, |found| found.1);
        members.remove(dropped);
    }
}
