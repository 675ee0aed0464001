//! The rich form of a segment: what a stretch of one trip takes, and when it can be flown.

use derive_more::{Add, AddAssign, Sub, SubAssign, Sum};

use crate::model::segment::{Energy, Time};

/// The part that simply adds up.
#[derive(Clone, Copy, Debug, Default, PartialEq, Add, AddAssign, Sub, SubAssign, Sum)]
pub struct Effort {
    /// Time on the move, and that with service. Neither has any waiting in it.
    pub travel: Time,
    pub time: Time,
    pub energy: Energy,
    pub load: f64,
    pub tasks: i32,
    /// Legs that do not exist.
    pub missing: i32,
}

impl Effort {
    pub const ENDLESS: Self = Self {
        travel: Time::INFINITY,
        time: Time::INFINITY,
        energy: Energy::INFINITY,
        ..Stint::EMPTY.effort
    };

    /// The times and the energy that neither is under.
    #[inline(always)]
    pub fn least(self, other: Self) -> Self {
        let (travel, time) = (least(self.travel, other.travel), least(self.time, other.time));
        Self { travel, time, energy: self.energy.min(other.energy), ..Stint::EMPTY.effort }
    }
}

/// The part that windows make, after Vidal and others (2013). A robot that comes too late is sent
/// back in time, and `warp` counts how far.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Timing {
    /// With the waiting that no choice of start avoids.
    pub duration: Time,
    pub warp: Time,
    /// An earlier start would only wait more, and a later one warp more.
    pub earliest: Time,
    pub latest: Time,
}

impl Timing {
    pub const NONE: Self = Self::taking(0.0);

    pub const fn taking(duration: Time) -> Self {
        Self { duration, warp: 0.0, earliest: 0.0, latest: f64::INFINITY }
    }

    /// This, then `gap` of time, then `next`.
    #[inline(always)]
    pub fn then(self, gap: Time, next: Self) -> Self {
        let offset = self.elapsed() + gap;
        let wait = most(next.earliest - offset - self.latest, 0.0);
        let warp = most(self.earliest + offset - next.latest, 0.0);
        Self {
            duration: self.duration + gap + wait + next.duration,
            warp: self.warp + warp + next.warp,
            earliest: most(next.earliest - offset, self.earliest) - wait,
            latest: least(next.latest - offset, self.latest) + warp,
        }
    }

    /// How far the clock moves on.
    #[inline(always)]
    pub fn elapsed(self) -> Time {
        self.duration - self.warp
    }
}

/// These two are one instruction each, which `f64::max` and `f64::min` are not.
#[inline(always)]
pub(super) fn most(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

#[inline(always)]
pub(super) fn least(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// Two of these join in constant time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stint {
    pub effort: Effort,
    /// It is read only in a job with windows.
    pub timing: Timing,
}

impl Stint {
    pub const EMPTY: Self = Self {
        effort: Effort {
            travel: 0.0,
            time: 0.0,
            energy: Energy::ZERO,
            load: 0.0,
            tasks: 0,
            missing: 0,
        },
        timing: Timing::NONE,
    };

    #[inline(always)]
    pub fn then(self, leg: Effort, next: Self) -> Self {
        Self {
            effort: self.effort + leg + next.effort,
            timing: self.timing.then(leg.time, next.timing),
        }
    }
}
