//! Seeded inputs for the tests. All their numbers are exact in binary, so results compare equal.

use fastrand::Rng;

use crate::Place;
use crate::model::{Charger, End, Instance, Robot};
use crate::travel::{Metric, Motion, Rounding, Travel};

/// Places on whole coordinates below `side`, with rounded straight-line travel.
pub fn scattered(rng: &mut Rng, places: usize, side: u64) -> Travel {
    let points = (0..places).map(|_| [rng.u64(..side) as f64, rng.u64(..side) as f64, 0.0]);
    Travel::from_points(points.collect(), Motion::new(Metric::Euclidean, Rounding::Nearest))
}

/// An instance with a random pick of the model's options. It may well have no plan.
pub fn mixed_instance(rng: &mut Rng, tasks: usize, depots: usize, robots: usize) -> Instance {
    let places = tasks + depots + robots;
    let mut travel = scattered(rng, places, 40);
    if rng.bool() {
        let mut matrix = Vec::new();
        for (a, b) in (0..places as Place).flat_map(|a| (0..places as Place).map(move |b| (a, b))) {
            let extra = if rng.u8(..12) == 0 { f64::INFINITY } else { f64::from(rng.u8(..8)) };
            matrix.push(travel.time(a, b) + extra);
        }
        travel = Travel::from_matrix(places, matrix);
    }
    let mut some = |count: usize, most: u8| -> Vec<f64> {
        let most = if rng.bool() { most } else { 0 };
        (0..count).map(|_| f64::from(rng.u8(..=most))).collect()
    };
    let (service, launch) = (some(tasks, 6), some(1, 4)[0]);
    let (times, rates, fees) = (some(depots, 9), some(depots, 4), some(depots, 20));
    let charger = |at: usize| Charger { time: times[at], rate: rates[at] / 4.0, fee: fees[at] };
    let depot = |rng: &mut Rng| (tasks + rng.usize(..depots)) as Place;
    let robots = (0..robots).map(|number| {
        let off_depot = (tasks + depots + number) as Place;
        let start = [None, Some(depot(rng)), Some(off_depot)][rng.usize(..3)];
        let ends = [End::Any, End::At(depot(rng)), End::Start];
        let end = ends[rng.usize(..if start == Some(off_depot) { 2 } else { 3 })];
        Robot { start, end, charge: [1.0, 1.0, 0.75, 0.25][rng.usize(..4)] }
    });
    Instance {
        robots: robots.collect(),
        travel: travel.into(),
        battery: f64::from(rng.u8(45..110)),
        reserve: [0.0, 0.125][rng.usize(..2)],
        service,
        service_drain: [0.0, 0.5, 1.0][rng.usize(..3)],
        launch,
        chargers: (0..depots).map(charger).collect(),
    }
}
