//! What a route or a plan achieves, and how each objective ranks that.

use std::cmp::Ordering;
use std::ops::{Add, AddAssign};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Score {
    pub cost: f64,
    /// Time on the clock, which leaves out fees. For a plan, that of its longest route.
    pub duration: f64,
    pub recharges: f64,
}

impl Score {
    #[inline]
    pub fn of_time(time: f64) -> Self {
        Self { cost: time, duration: time, recharges: 0.0 }
    }

    /// The score of two robots that work at the same time.
    pub fn beside(self, other: Self) -> Self {
        Self { duration: self.duration.max(other.duration), ..self + other }
    }
}

/// One thing after the other.
impl Add for Score {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self {
            cost: self.cost + other.cost,
            duration: self.duration + other.duration,
            recharges: self.recharges + other.recharges,
        }
    }
}

impl AddAssign for Score {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Objective {
    Time,
    Recharges,
    Makespan,
}

impl Objective {
    #[inline]
    pub fn rank(self, score: Score) -> Rank {
        match self {
            Self::Time => Rank(score.cost, score.recharges),
            Self::Recharges => Rank(score.recharges, score.cost),
            Self::Makespan => Rank(score.duration, score.cost),
        }
    }
}

/// An objective's first term, then what settles a tie. Lower is better.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Rank(pub f64, pub f64);

impl Rank {
    pub const WORST: Self = Self(f64::INFINITY, f64::INFINITY);

    pub fn total_cmp(&self, other: &Self) -> Ordering {
        self.0.total_cmp(&other.0).then(self.1.total_cmp(&other.1))
    }

    /// Whether this is better by more than the noise of adding the same times in another order.
    #[inline]
    pub fn beats(self, other: Self) -> bool {
        let is_less = |a: f64, b: f64| a * (1.0 + 1e-13) < b;
        is_less(self.0, other.0) || (!is_less(other.0, self.0) && is_less(self.1, other.1))
    }
}
