//! What a depot can do for a robot, and how long charging takes.

use crate::model::segment::Time;

#[derive(Clone, Debug, Default)]
pub struct Dock {
    pub recharges: bool,
    pub refills: bool,
    pub recharge_time: Time,
    /// The time for each unit of energy, if there is no curve.
    pub rate: f64,
    /// Shares of a battery, rising from above zero, each with the time to reach it from empty.
    pub curve: Vec<(f64, Time)>,
    pub refill_time: Time,
    pub fee: f64,
    pub plugs: f64,
}

impl Dock {
    /// Whether charging never gets quicker as the battery fills.
    #[inline]
    pub fn slows_down(&self) -> bool {
        let (mut last, mut step) = ((0.0, 0.0), (1.0, 0.0));
        self.curve.iter().all(|&(share, time)| {
            let former = std::mem::replace(&mut step, (share - last.0, time - last.1));
            last = (share, time);
            step.1 * former.0 >= former.1 * step.0
        })
    }

    /// The time for which a stop refills.
    #[inline]
    pub fn refilling(&self) -> Time {
        if self.refills { self.refill_time } else { 0.0 }
    }
}

/// A dock with a battery on it.
#[derive(Clone, Copy)]
pub struct Socket<'a> {
    pub dock: &'a Dock,
    pub battery: f64,
    /// The level at which charging stops.
    pub top: f64,
}

impl Socket<'_> {
    /// The curve's corners, as levels.
    pub fn corners(&self) -> impl Iterator<Item = f64> {
        self.dock.curve.iter().map(|corner| corner.0 * self.battery)
    }

    /// The time for a unit of energy where charging is fastest.
    pub fn least_rate(&self) -> f64 {
        let lows = [(0.0, 0.0)].iter().chain(&self.dock.curve);
        let rates = lows.zip(&self.dock.curve).map(|(a, b)| (b.1 - a.1) / (b.0 - a.0));
        rates.reduce(f64::min).map_or(self.dock.rate, |rate| rate / self.battery)
    }

    #[inline]
    pub fn time_from_empty(&self, level: f64) -> Time {
        if self.dock.curve.is_empty() {
            return self.dock.rate * level;
        }
        along(self.dock.curve.iter().copied(), level / self.battery)
    }

    /// The level after `time` more of charging, or before it if that is negative.
    pub fn level_after(&self, level: f64, time: Time) -> f64 {
        let time = self.time_from_empty(level) + time;
        if time <= 0.0 || time >= self.time_from_empty(self.top) {
            return if time <= 0.0 { 0.0 } else { self.top };
        }
        if self.dock.curve.is_empty() {
            return time / self.dock.rate;
        }
        self.battery * along(self.dock.curve.iter().map(|&(share, time)| (time, share)), time)
    }

    /// The time for which a robot holds a plug.
    #[inline]
    pub fn plugged(&self, from: f64, to: f64) -> Time {
        self.dock.recharge_time + self.time_from_empty(to) - self.time_from_empty(from)
    }
}

/// The height at `x` of the line from the origin through `corners`, whose last piece runs on.
#[inline]
fn along(corners: impl Iterator<Item = (f64, f64)>, x: f64) -> f64 {
    let (mut low, mut high) = ((0.0, 0.0), (0.0, 0.0));
    for corner in corners {
        (low, high) = (high, corner);
        if x <= corner.0 && corner.0 > low.0 {
            break;
        }
    }
    low.1 + (high.1 - low.1) * (x - low.0) / (high.0 - low.0)
}
