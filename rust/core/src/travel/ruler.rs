//! Times that travel between two positions, or two boxes of them, never undercuts.

use crate::travel::{Metric, Motion, Point, Rounding};

/// The radius of TSPLIB's sphere, and more than its arc cosine loses over short distances.
const TSPLIB_RADIUS: f64 = 6378.388;
const TSPLIB_NOISE: f64 = 1e-3;

/// A box along the axes.
#[derive(Clone, Copy)]
pub struct Bounds {
    pub low: Point,
    pub high: Point,
}

impl Bounds {
    #[inline]
    pub fn at(point: Point) -> Self {
        Self { low: point, high: point }
    }

    /// `None` if there are no points.
    pub fn of(points: impl Iterator<Item = Point>) -> Option<Self> {
        points.map(Self::at).reduce(|a, b| Self {
            low: [0, 1, 2].map(|axis| a.low[axis].min(b.low[axis])),
            high: [0, 1, 2].map(|axis| a.high[axis].max(b.high[axis])),
        })
    }
}

/// A true metric that travel never undercuts before it is rounded.
#[derive(Clone, Copy)]
pub struct Ruler {
    metric: Metric,
    top_speed: f64,
    pub rounding: Rounding,
}

impl Ruler {
    pub fn new(motion: Motion) -> Self {
        let top_speed = motion.speed + motion.wind[0].hypot(motion.wind[1]);
        Self { metric: motion.metric, top_speed, rounding: motion.rounding }
    }

    #[inline]
    pub fn between(&self, a: &Point, b: &Point) -> f64 {
        self.measure(|axis| (a[axis] - b[axis]).abs())
    }

    #[inline]
    pub fn between_boxes(&self, a: &Bounds, b: &Bounds) -> f64 {
        self.measure(|axis| (b.low[axis] - a.high[axis]).max(a.low[axis] - b.high[axis]).max(0.0))
    }

    #[inline]
    fn measure(&self, gap_along: impl Fn(usize) -> f64) -> f64 {
        let (x, y, z) = (gap_along(0), gap_along(1), gap_along(2));
        let squared = x * x + y * y + z * z;
        let distance = match self.metric {
            Metric::Euclidean | Metric::Geodesic => squared.sqrt(),
            Metric::Manhattan => x + y + z,
            Metric::Maximum => x.max(y).max(z),
            Metric::Att => (squared / 10.0).sqrt(),
            Metric::TsplibGeo => (TSPLIB_RADIUS * squared.sqrt() - TSPLIB_NOISE).max(0.0),
        };
        distance / self.top_speed
    }
}
