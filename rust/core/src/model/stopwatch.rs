//! The instance for code that holds only while the battery is a stopwatch.

use std::ops::Deref;

use super::instance::Instance;
use super::robot::Robot;
use super::segment::Time;
use crate::Place;
use crate::travel::Travel;

/// An instance in which a leg takes as much energy as time, so that both are plain numbers.
/// The paper's methods, the lower bound and the relaxations of `feasibility` rest on that.
pub struct Stopwatch(Instance);

impl Deref for Stopwatch {
    type Target = Instance;

    fn deref(&self) -> &Instance {
        &self.0
    }
}

impl Stopwatch {
    pub fn of(instance: &Instance) -> Self {
        // Every field is named, so that whoever adds one must decide here whether it converts.
        let Instance { travel, battery, reserve, service, service_drain, launch, chargers, robots } =
            instance.clone();
        Self(Instance {
            travel,
            battery,
            reserve,
            service,
            service_drain,
            launch,
            chargers,
            robots,
        })
    }

    #[inline]
    pub fn capacity(&self) -> Time {
        self.usable().range()
    }

    /// What a trip on a full battery may spend on travel and service.
    #[inline]
    pub fn range(&self) -> Time {
        self.room().range()
    }

    /// The same as it was given, without the hair that [`Instance::usable`] adds.
    pub fn nominal_range(&self) -> Time {
        self.battery * (1.0 - self.reserve) - self.launch
    }

    /// Whether a full battery lasts for a launch, and then for each of `parts`.
    #[inline]
    pub fn lasts_for(&self, parts: &[Time]) -> bool {
        parts.iter().fold(self.launch, |spent, part| spent + part) <= self.capacity()
    }

    pub fn deficit(&self, robot: &Robot) -> Time {
        self.initial_deficit(robot).range()
    }

    #[inline]
    pub fn drain(&self, task: Place) -> Time {
        self.serving(task).energy.range()
    }

    /// An easier instance, in which each trip has `slack` more.
    pub fn with_slack(&self, slack: Time) -> Instance {
        Instance { launch: self.launch - slack, ..self.0.clone() }
    }

    pub fn with_travel(&self, travel: Travel) -> Instance {
        Instance { travel: travel.into(), ..self.0.clone() }
    }
}
