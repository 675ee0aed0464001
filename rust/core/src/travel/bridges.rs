//! Stand-ins for the missing legs of a matrix, for a search that must pass through invalid plans.

use rayon::prelude::*;

use super::Travel;
use super::paths::dijkstra;
use crate::Place;
use crate::stop::Stop;

/// The far-apart places whose distances to all others tell roughly how far apart any two are.
const LANDMARKS: usize = 6;

/// `travel` with each leg that is longer than `least` made that long, and longer the further apart
/// its ends are. So a move can bring those ends nearer, until a real leg joins them. None if there
/// is no such leg.
pub fn bridged(travel: &Travel, least: f64, stop: &Stop) -> Option<Travel> {
    let count = travel.places();
    if travel.motion().is_some() || travel.matrix.iter().all(|&time| time <= least) {
        return None;
    }
    let (mut distances, mut nearest) = (vec![Vec::new(); count], vec![f64::INFINITY; count]);
    for _ in 0..LANDMARKS {
        let furthest = (0..count).max_by(|&a, &b| nearest[a].total_cmp(&nearest[b]))?;
        let gap = |from: usize, to: usize| travel.time(from as Place, to as Place).min(least);
        let ways = (0..count).map(|to| gap(furthest, to)).collect();
        let onward = |way, from, to| way + gap(from, to);
        let go_on = |_| (!stop.is_due()).then_some(());
        let Some(ways) = dijkstra(ways, f64::INFINITY, onward, go_on) else { break };
        for (place, way) in ways.into_iter().enumerate() {
            distances[place].push(way);
            nearest[place] = nearest[place].min(way);
        }
    }
    let mut matrix = travel.matrix.clone();
    matrix.par_chunks_mut(count).zip(&distances).for_each(|(row, from)| {
        for (time, to) in row.iter_mut().zip(&distances).filter(|(time, _)| **time > least) {
            *time = least + from.iter().zip(to).map(|(a, b)| (a - b).abs()).sum::<f64>();
        }
    });
    Some(Travel::from_matrix(count, matrix))
}
