//! Time and energy, and what a stretch of stops takes of each.

use std::cmp::Ordering;
use std::ops::{Div, Mul};

use derive_more::{Add, AddAssign, Neg, Sub, SubAssign, Sum};

pub type Time = f64;

/// A type of its own, so that only the model can turn a time into an energy, or back.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, PartialOrd, Add, AddAssign, Neg, Sub, SubAssign, Sum,
)]
pub struct Energy(pub(super) f64);

impl Energy {
    pub const ZERO: Self = Self(0.0);
    pub const INFINITY: Self = Self(f64::INFINITY);
    pub const NEG_INFINITY: Self = Self(f64::NEG_INFINITY);

    /// The bare number, to put a price on or to show.
    #[inline]
    pub fn amount(self) -> f64 {
        self.0
    }

    #[inline]
    pub fn min(self, other: Self) -> Self {
        if other < self { other } else { self }
    }

    #[inline]
    pub fn max(self, other: Self) -> Self {
        if self > other { self } else { other }
    }

    pub fn total_cmp(&self, other: &Self) -> Ordering {
        self.0.total_cmp(&other.0)
    }

    /// How far this much energy goes, as time on the move.
    #[inline]
    pub fn range(self) -> Time {
        self.0
    }
}

impl Mul<f64> for Energy {
    type Output = Self;

    #[inline]
    fn mul(self, factor: f64) -> Self {
        Self(self.0 * factor)
    }
}

impl Div for Energy {
    type Output = f64;

    #[inline]
    fn div(self, other: Self) -> f64 {
        self.0 / other.0
    }
}

/// Sums up a stretch of stops with no recharge in it. `a + b` is one stretch after the other, and
/// `whole - part` is what is left without `part`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Add, AddAssign, Sub, SubAssign, Sum)]
pub struct Segment {
    pub time: Time,
    pub energy: Energy,
    pub tasks: i32,
    /// What a search has laid on those tasks. The model only adds it up.
    pub penalty: f32,
}

impl Segment {
    /// Being on the move. The battery counts in travel time, so the two numbers are equal.
    #[inline]
    pub fn travel(time: Time) -> Self {
        Self { time, energy: Energy(time), tasks: 0, penalty: 0.0 }
    }
}
