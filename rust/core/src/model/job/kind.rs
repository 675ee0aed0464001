//! What robots of one kind take for a leg, a launch and a task, and what they can hold.

use std::sync::Arc;

use rayon::prelude::*;

use super::stint::{Effort, most};
use crate::Place;
use crate::model::segment::{Energy, Time};
use crate::travel::Travel;

/// Service, and the flight along a pass. It takes for ever where the robot may not do it.
#[derive(Clone, Copy, Debug)]
pub struct Work {
    pub time: Time,
    pub travel: Time,
    pub energy: Energy,
}

impl Work {
    pub fn new(time: Time, travel: Time, energy: f64) -> Self {
        Self { time, travel, energy: Energy(energy) }
    }
}

#[derive(Clone, Debug)]
pub struct Kind {
    pub travel: Arc<Travel>,
    /// Each leg's energy, unless that is `draw` times its time.
    pub energy: Option<Arc<Travel>>,
    /// The energy for a unit of time on the move, and for one of waiting off a depot.
    pub draw: f64,
    pub waiting_draw: f64,
    pub battery: f64,
    pub reserve: f64,
    pub capacity: f64,
    pub launch: Work,
    /// For each place of the ground, the work that is entered there.
    pub work: Arc<[Work]>,
    /// A leg of this time is one that does not exist.
    pub no_leg: Time,
}

impl Kind {
    /// Between two places of the ground.
    #[inline(always)]
    pub fn leg(&self, from: Place, to: Place) -> Effort {
        self.leg_of(self.travel.time(from, to), from, to)
    }

    /// The same where its time is known.
    #[inline(always)]
    pub fn leg_of(&self, time: Time, from: Place, to: Place) -> Effort {
        let energy = self.energy.as_ref().map_or(self.draw * time, |legs| legs.time(from, to));
        let missing = i32::from(time >= self.no_leg);
        Effort { travel: time, time, energy: Energy(energy), load: 0.0, tasks: 0, missing }
    }

    /// The lowest level on which a trip may end. It is a hair lower than the reserve, as in
    /// [`Instance::usable`](crate::model::Instance::usable).
    #[inline(always)]
    pub fn floor(&self) -> f64 {
        self.battery * self.reserve - self.hair()
    }

    #[inline(always)]
    pub(super) fn hair(&self) -> f64 {
        super::stint::least(5e-10 * self.battery, 0.25)
    }

    /// What even a full battery lacks for a trip whose legs and tasks take `energy`.
    #[inline(always)]
    pub fn overload(&self, energy: Energy) -> Energy {
        Energy(most(energy.0 + self.launch.energy.0 + self.floor() - self.battery, 0.0))
    }

    /// The part of `load` that the hold has no room for.
    #[inline(always)]
    pub fn overweight(&self, load: f64) -> f64 {
        most(load - self.capacity * (1.0 + 5e-10), 0.0)
    }

    /// Only a matrix can lack legs.
    pub fn lacks_legs(&self) -> bool {
        let places = || 0..self.travel.places() as Place;
        let lacks = |travel: &Travel| {
            travel.motion().is_none()
                && places().any(|from| places().any(|to| travel.time(from, to).is_infinite()))
        };
        lacks(&self.travel) || self.energy.as_deref().is_some_and(lacks)
    }

    /// For a search: with every leg looked up, and a long one wherever there is none.
    pub fn tabulated(&self) -> Self {
        let places = self.travel.places();
        let table = |travel: &Travel| -> Vec<f64> {
            let leg = |at: usize| travel.time((at / places) as Place, (at % places) as Place);
            (0..places * places).into_par_iter().with_min_len(10_000).map(leg).collect()
        };
        let (mut times, mut energies) = (table(&self.travel), self.energy.as_deref().map(table));
        let no_leg =
            4.0 * times.iter().filter(|time| time.is_finite()).fold(0.25, |a, &b| most(a, b));
        for (at, time) in times.iter_mut().enumerate() {
            let energy = energies.as_mut().map(|energies| &mut energies[at]);
            if time.is_infinite() || energy.as_ref().is_some_and(|energy| energy.is_infinite()) {
                *time = no_leg;
                energy.into_iter().for_each(|energy| *energy = 0.0);
            }
        }
        let travel = |table| Arc::new(Travel::from_matrix(places, table));
        Self { travel: travel(times), energy: energies.map(travel), no_leg, ..self.clone() }
    }
}
