//! Worked examples of the model's arithmetic.

mod depot_graph;
mod instance;
mod job;
mod objective;
mod segment;
mod terms;
mod trips;
mod walks;

use crate::model::{Charger, Energy, Instance, Segment};
use crate::tests::sketch::road;

fn energy(amount: f64) -> Energy {
    Segment::travel(amount).energy
}

/// The road with every option. The robot sets out with 8 gone from a battery of 32, and must keep 4.
/// A launch takes 3. The tasks take 2, 4 and 6, and half as much energy.
fn laden_road() -> Instance {
    let mut road = road(32.0);
    road.robots[0].charge = 0.75;
    road.chargers[1] = Charger { time: 6.0, rate: 0.5, fee: 10.0 };
    road.chargers[2] = Charger { time: 8.0, rate: 0.25, fee: 4.0 };
    let service = vec![2.0, 4.0, 6.0];
    Instance { reserve: 0.125, launch: 3.0, service, service_drain: 0.5, ..road }
}
