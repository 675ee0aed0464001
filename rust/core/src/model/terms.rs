//! A trip on its own: its share of a route's cost, whatever trips come before and after.

use super::instance::{Charger, Instance};
use super::robot::{Robot, Role};
use super::segment::{Energy, Segment, Time};
use crate::Place;

/// Where a trip begins or ends. Trips of one robot meet at equal stations.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Station {
    pub place: Place,
    pub role: Role,
}

impl Station {
    pub const fn recharge(place: Place) -> Self {
        Self { place, role: Role::Recharge }
    }
}

/// What a trip's robot and stations settle, whatever it serves between them.
#[derive(Clone, Copy, Debug, Default)]
pub struct Terms {
    /// The energy that its legs and tasks may use.
    allowance: Energy,
    /// The time to put back each unit of that.
    rate: f64,
    /// Its share of the stays and of the fees at its ends.
    stays: Time,
    fees: f64,
    /// The time to launch, and to put back the energy for that.
    launch: Time,
    is_round_trip: bool,
}

/// A route's bills add up to its score, and it is valid if none has an overload.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bill {
    pub cost: f64,
    pub duration: Time,
    /// The energy that the battery lacks.
    pub overload: Energy,
}

impl Terms {
    /// The two trips that meet at a recharge pay half of it each. `ends` may be the wrong way round
    /// where all depots have one rate. No trip may use more than `most`.
    #[inline(always)]
    pub fn new(instance: &Instance, robot: &Robot, ends: [Station; 2], most: Energy) -> Self {
        let has = |role| ends[0].role == role || ends[1].role == role;
        let deficit = if has(Role::Start) { instance.initial_deficit(robot) } else { Energy::ZERO };
        let [from, to] = ends.map(|end| match end.role {
            Role::Recharge => *instance.charger(end.place),
            _ => Charger::default(),
        });
        let paid_back = if ends[1].role == Role::Recharge { to } else { from };
        let (rate, launch) =
            (if has(Role::Finish) { 0.0 } else { paid_back.rate }, instance.launching());
        Self {
            allowance: (instance.usable() - deficit).min(most) - launch.energy,
            rate,
            stays: (from.time + to.time) / 2.0 + rate * deficit.0,
            fees: (from.fee + to.fee) / 2.0,
            launch: launch.time + rate * launch.energy.0,
            is_round_trip: ends[0].place == ends[1].place,
        }
    }

    /// The bill of the trip whose legs and tasks add up to `body`.
    #[inline(always)]
    pub fn bill(&self, body: Segment) -> Bill {
        let (moving, overload) = match body.tasks == 0 && self.is_round_trip {
            true => (0.0, Energy::ZERO),
            false => {
                (self.launch + body.time + self.rate * body.energy.0, body.energy - self.allowance)
            }
        };
        let duration = moving + self.stays;
        Bill { cost: duration + self.fees, duration, overload: overload.max(Energy::ZERO) }
    }
}
