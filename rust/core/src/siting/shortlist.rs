//! Candidates worth a closer look: those that bring the tasks nearest to a depot.

use fastrand::Rng;

use super::mission::{Mission, Need};
use crate::Place;
use crate::model::Energy;

const SAMPLED_TASKS: usize = 400;
const SAMPLED_CANDIDATES: usize = 800;

/// At most `count` of `candidates`. Each is picked as if those before were built, so they spread.
pub fn shortlist(
    mission: &Mission,
    open: &[Place],
    candidates: Vec<Place>,
    count: usize,
    rng: &mut Rng,
) -> Vec<Place> {
    if candidates.len() <= count {
        return candidates;
    }
    let needs = rng.choose_multiple(mission.needs.iter().copied(), SAMPLED_TASKS);
    let round_trip =
        |need: Need, site: Place| mission.legs(need, site).into_iter().sum::<Energy>().amount();
    let mut nearest: Vec<f64> = (needs.iter())
        .map(|&need| {
            let trips = open.iter().map(|&site| round_trip(need, site));
            trips.fold(2.0 * mission.instance.usable().amount(), f64::min)
        })
        .collect();
    let mut waiting: Vec<(Place, Vec<f64>)> = rng
        .choose_multiple(candidates, SAMPLED_CANDIDATES.max(count))
        .into_iter()
        .map(|site| (site, needs.iter().map(|&need| round_trip(need, site)).collect()))
        .collect();
    let pick = || {
        let gain = |trips: &[f64]| -> f64 {
            trips.iter().zip(&nearest).map(|(trip, now)| (now - trip).max(0.0)).sum()
        };
        let gains = waiting.iter().map(|(_, trips)| gain(trips)).enumerate();
        let (site, trips) = waiting.swap_remove(gains.max_by(|a, b| a.1.total_cmp(&b.1))?.0);
        nearest.iter_mut().zip(trips).for_each(|(now, trip)| *now = now.min(trip));
        Some(site)
    };
    std::iter::from_fn(pick).take(count).collect()
}
