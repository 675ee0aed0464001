//! Short tours and paths, with no thought for the battery.
//!
//! One-way travel is taken at the mean of both ways, and the result runs the better way round.
//! This room may touch `travel` alone.

mod cycle;
pub mod directed;
mod greedy;
mod lin_kernighan;
mod trips;

use crate::Place;
use crate::stop::Stop;
use crate::travel::Travel;
use crate::travel::neighbours::Lists;
use lin_kernighan::LinKernighan;
pub use trips::Shortener;

/// How hard to work on a tour.
#[derive(Clone, Copy, Debug)]
pub struct Effort {
    /// The most 2-opt moves chained into one. Or-opt is always tried as well.
    pub depth: usize,
}

impl Effort {
    pub const TWO_OPT: Self = Self { depth: 1 };
    pub const LIN_KERNIGHAN: Self = Self { depth: 10 };
}

/// A short closed tour of `places`. Once `stop` is due it is no longer improved.
pub fn through(travel: &Travel, places: &[Place], effort: Effort, stop: &Stop) -> Vec<Place> {
    let among = travel.among(places);
    let start: Vec<Place> =
        greedy::tour(&among).into_iter().map(|at| places[at as usize]).collect();
    improve(travel, &start, effort, stop)
}

/// A tour of the same places as `tour`, and no longer where travel is symmetric.
pub fn improve(travel: &Travel, tour: &[Place], effort: Effort, stop: &Stop) -> Vec<Place> {
    let mut tour = optimise(travel, tour, false, effort, stop);
    if !travel.is_symmetric() {
        let legs = || tour.iter().zip(tour.iter().cycle().skip(1));
        let forth: f64 = legs().map(|(&a, &b)| travel.time(a, b).min(MISSING_LEG)).sum();
        let back: f64 = legs().map(|(&a, &b)| travel.time(b, a).min(MISSING_LEG)).sum();
        if back < forth {
            tour.reverse();
        }
    }
    tour
}

/// A path with the same ends and places as `path`, and no longer where travel is symmetric.
pub fn improve_path(travel: &Travel, path: &[Place], effort: Effort, stop: &Stop) -> Vec<Place> {
    optimise(travel, path, true, effort, stop)
}

/// Stands in for infinity, which sums and differences cannot carry.
const MISSING_LEG: f64 = 1e15;

fn optimise(
    travel: &Travel,
    order: &[Place],
    keep_ends: bool,
    effort: Effort,
    stop: &Stop,
) -> Vec<Place> {
    if order.len() < 4 || stop.is_due() {
        return order.to_vec();
    }
    // Numbering the places along the tour keeps neighbours close in memory.
    let among = travel.among(order);
    let reach = if effort.depth > 1 && order.len() < 200_000 { 24 } else { 8 };
    let candidates = Lists::around_each(&among, order.len(), 7, reach);
    let mut search = LinKernighan::new(&among, &candidates, keep_ends, effort.depth);
    search.descend_from_all(stop);
    search.into_order().into_iter().map(|at| order[at as usize]).collect()
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;
    use crate::testing::scattered;

    pub fn shortest_path(travel: &Travel, from: Place, to: Place, between: &[Place]) -> f64 {
        let via = |&next: &Place| {
            let rest: Vec<Place> = between.iter().copied().filter(|&place| place != next).collect();
            travel.time(from, next) + shortest_path(travel, next, to, &rest)
        };
        between.iter().map(via).reduce(f64::min).unwrap_or(travel.time(from, to))
    }

    #[test]
    fn tiny_tours_and_paths_are_optimal() {
        for seed in 0..60 {
            let count = 2 + seed as Place % 4;
            let travel = scattered(&mut Rng::with_seed(seed), count as usize, 100);
            let (places, last): (Vec<Place>, _) = ((0..count).collect(), count as usize - 1);
            let tour = through(&travel, &places, Effort::LIN_KERNIGHAN, &Stop::default());
            let length = travel.length(&tour) + travel.time(tour[last], tour[0]);
            assert_eq!(length, shortest_path(&travel, 0, 0, &places[1..]), "seed {seed}");
            let path = improve_path(&travel, &places, Effort::LIN_KERNIGHAN, &Stop::default());
            assert_eq!((path[0], path[last]), (0, count - 1));
            assert_eq!(
                travel.length(&path),
                shortest_path(&travel, 0, count - 1, &places[1..last])
            );
        }
    }

    #[test]
    fn crowded_tours_visit_each_place_once() {
        for side in [1, 4, 1000] {
            let travel = scattered(&mut Rng::with_seed(side), 2000, side);
            let places: Vec<Place> = (0..2000).collect();
            let mut tour = through(&travel, &places, Effort::LIN_KERNIGHAN, &Stop::default());
            tour.sort_unstable();
            assert_eq!(tour, places);
        }
    }
}
