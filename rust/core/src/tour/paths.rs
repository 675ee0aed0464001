//! Chained Lin–Kernighan on many paths at once, shared among the threads.

use fastrand::Rng;
use rayon::prelude::*;

use super::{Effort, improve_path};
use crate::stop::Stop;
use crate::travel::Travel;
use crate::{Place, Walk};

/// A longer path is cut into stretches, so that the threads can share it.
const LONGEST_STRETCH: usize = 20_000;

/// Shortens the paths of `walks` between the places that are not among the first `movable`, with
/// `kicks` in all. No path gets longer.
pub fn shorten(
    travel: &Travel,
    walks: &mut [Walk],
    movable: Place,
    kicks: f64,
    rng: &mut Rng,
    stop: &Stop,
) {
    let longest = (movable as usize / rayon::current_num_threads()).clamp(1000, LONGEST_STRETCH);
    let mut stretches: Vec<(usize, usize, &[Place], u64)> = Vec::new();
    for (robot, walk) in walks.iter().enumerate() {
        let (mut first, mut most) = (0, rng.usize(longest / 2..=longest));
        for last in 1..walk.len() {
            if walk[last] >= movable || last - first >= most {
                stretches.push((robot, first, &walk[first..=last], rng.u64(..)));
                (first, most) = (last, longest);
            }
        }
    }
    let shorten = |(robot, first, stretch, seed): (usize, usize, &[Place], u64)| {
        let kicks = (kicks * stretch.len() as f64 / f64::from(movable)) as usize;
        let path =
            improve_path(travel, stretch, Effort { kicks, seed, ..Effort::LIN_KERNIGHAN }, stop);
        (travel.length(&path) < travel.length(stretch)).then_some((robot, first, path))
    };
    let shorter: Vec<_> = stretches.into_par_iter().with_max_len(1).filter_map(shorten).collect();
    for (robot, first, path) in shorter {
        walks[robot][first..first + path.len()].copy_from_slice(&path);
    }
}
