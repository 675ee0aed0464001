//! What every leg among some places takes over the terrain.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use rayon::prelude::*;

use super::{Follower, Surface, Waypoint};
use crate::Place;
use crate::stop::Stop;
use crate::travel::ground::Ground;
use crate::travel::{Climbing, Effort, Level, Travel};

/// The times and the metres climbed, row by row. A leg over unknown ground takes for ever.
///
/// Legs are straight on `open`, or else go by the `ways` through its places.
pub fn efforts(
    surface: &Surface,
    (open, ways): (&Travel, Option<&dyn Ground>),
    places: &[(Place, Level)],
    (climbing, ceiling): (&Climbing, f64),
    stop: &Stop,
) -> [Vec<f64>; 2] {
    let count = places.len();
    let tables = [f64::INFINITY, 0.0]
        .map(|blank| Vec::from_iter((0..count * count).map(|_| AtomicU64::new(blank.to_bits()))));
    let note = |from: usize, to: usize, effort: Effort| {
        tables[0][from * count + to].store(effort.time.to_bits(), Relaxed);
        tables[1][from * count + to].store(effort.rise.to_bits(), Relaxed);
    };
    let piece = |a: &Waypoint, b: &Waypoint| {
        climbing.piece(open.motion.track(&a.point, &b.point), b.height - a.height)
    };
    (0..count).into_par_iter().with_max_len(1).filter(|_| !stop.is_requested()).for_each(|from| {
        let (mut follower, (start, a)) = (Follower::new(surface, open, ceiling), &places[from]);
        let paths = ways.map(|ways| ways.paths_from(*start));
        for (to, (end, b)) in places.iter().enumerate() {
            let straight = [*start, *end];
            let path = paths.as_ref().map_or(&straight[..], |paths| &paths[*end as usize]);
            // A straight leg is followed once, for both of its directions.
            let is_straight = path == straight;
            if is_straight && to < from {
                continue;
            }
            let cruise = climbing.cruising(a, b);
            let Some(waypoints) = follower.follow(path, cruise) else { continue };
            let pieces = waypoints.windows(2);
            let there = pieces.clone().map(|two| piece(&two[0], &two[1]));
            note(from, to, there.fold(climbing.verticals(a, b, cruise), |sum, one| sum + one));
            if is_straight {
                let back = pieces.map(|two| piece(&two[1], &two[0]));
                let verticals = climbing.verticals(b, a, [cruise[1], cruise[0]]);
                note(to, from, back.fold(verticals, |sum, one| sum + one));
            }
        }
    });
    tables.map(|table| table.into_iter().map(|bits| f64::from_bits(bits.into_inner())).collect())
}
