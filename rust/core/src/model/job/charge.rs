//! The battery and the clock along a route. They go together, since charging takes time.

use super::dock::Socket;
use super::kind::Kind;
use super::stint::{Timing, most};
use crate::model::segment::{Energy, Time};

/// [`Filled`] where each amount is known when it is charged, and [`Partial`](super::Partial) where
/// later trips decide it.
pub trait Charge: Clone {
    /// Whether its timing allows for a later start, where that spares waiting on any trip.
    const PUTS_OFF_START: bool;

    /// A robot that is free at `time`.
    fn new(level: f64, time: Time) -> Self;

    /// Flies a trip, and returns the energy that the battery lacks for it.
    fn fly(&mut self, kind: &Kind, energy: Energy, timing: Timing) -> Energy;

    /// Charges at `socket`, while the hold is refilled if the dock can do that.
    fn recharge(&mut self, socket: Socket);

    fn wait(&mut self, time: Time);

    /// When the robot sets out, how long it has taken since, and how late it has been.
    fn timing(&self) -> Timing;

    /// The level at the time that `timing` gives, and the highest that can be had.
    fn lowest(&self) -> f64;
    fn top(&self) -> f64;

    /// The most by which this is later than `other` at any of its levels, with `spare` on top.
    fn lag(&self, other: &Self, spare: f64) -> Time;

    /// The least further time in which `level` can be had, if later charging takes `rate` or more.
    fn time_to(&self, level: f64, rate: f64) -> Time;
}

#[derive(Clone, Copy, Debug)]
pub struct Filled {
    pub level: f64,
    timing: Timing,
}

impl Charge for Filled {
    const PUTS_OFF_START: bool = true;

    #[inline(always)]
    fn new(level: f64, time: Time) -> Self {
        Self { level, timing: Timing { earliest: time, ..Timing::NONE } }
    }

    #[inline(always)]
    fn fly(&mut self, kind: &Kind, energy: Energy, timing: Timing) -> Energy {
        let left = self.level - energy.0;
        (self.level, self.timing) = (most(left, kind.floor()), self.timing.then(0.0, timing));
        Energy(self.level - left)
    }

    #[inline(always)]
    fn recharge(&mut self, socket: Socket) {
        let level = most(self.level, socket.top);
        self.wait(most(socket.plugged(self.level, level), socket.dock.refilling()));
        self.level = level;
    }

    #[inline(always)]
    fn wait(&mut self, time: Time) {
        self.timing.duration += time;
    }

    #[inline(always)]
    fn timing(&self) -> Timing {
        self.timing
    }

    #[inline(always)]
    fn lowest(&self) -> f64 {
        self.level
    }

    #[inline(always)]
    fn top(&self) -> f64 {
        self.level
    }

    #[inline(always)]
    fn lag(&self, other: &Self, _: f64) -> Time {
        let now = |timing: Timing| timing.earliest + timing.elapsed();
        now(self.timing) - now(other.timing)
    }

    #[inline(always)]
    fn time_to(&self, level: f64, rate: f64) -> Time {
        rate * most(level - self.level, 0.0)
    }
}
