//! How two positions become a travel time: the metric, the pace, the wind and the rounding.

/// From here on every float is a whole number.
const WHOLE: f64 = (1_u64 << 52) as f64;
const EARTH_RADIUS: f64 = 6_371_008.8;
const EQUATORIAL_RADIUS: f64 = 6_378_137.0;
const FLATTENING: f64 = 1.0 / 298.257_223_563;
const ECCENTRICITY_SQUARED: f64 = FLATTENING * (2.0 - FLATTENING);

pub type Point = [f64; 3];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Metric {
    Euclidean,
    Manhattan,
    Maximum,
    /// TSPLIB's pseudo-Euclidean distance, before rounding.
    Att,
    /// TSPLIB's idealised sphere, before rounding. Positions are latitude and longitude in radians.
    TsplibGeo,
    /// Metres on the WGS84 ellipsoid. Positions are latitude and longitude in degrees.
    Geodesic,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Rounding {
    None,
    Nearest,
    Up,
    Down,
    /// Cut after one decimal.
    Tenths,
    /// The next whole number above, as TSPLIB's GEO has it.
    Next,
}

impl Rounding {
    /// The most that this takes off one leg.
    #[inline]
    pub fn loss(self) -> f64 {
        match self {
            Self::Down => 1.0,
            Self::Nearest => 0.5,
            Self::Tenths => 0.1,
            Self::None | Self::Up | Self::Next => 0.0,
        }
    }

    #[inline(always)]
    pub fn apply(self, time: f64) -> f64 {
        // `f64::floor` is a library call on baseline x86-64; times are never negative.
        let floor = |x: f64| {
            let nearest = (x + WHOLE) - WHOLE;
            if x < WHOLE { nearest - if nearest > x { 1.0 } else { 0.0 } } else { x }
        };
        match self {
            Self::None => time,
            Self::Nearest => floor(time + 0.5),
            Self::Up => floor(time) + f64::from(floor(time) < time),
            Self::Down => floor(time),
            Self::Tenths => floor(time * 10.0 + 1e-9) / 10.0,
            Self::Next => floor(time + 1.0),
        }
    }
}

/// How positions become travel times.
#[derive(Clone, Copy, Debug)]
pub struct Motion {
    pub metric: Metric,
    pub rounding: Rounding,
    /// Speed through the air.
    pub speed: f64,
    /// The air's own velocity, east and north. It must be slower than `speed`.
    pub wind: [f64; 2],
    /// The most over the ground, whatever the wind adds.
    pub top_speed: f64,
    /// If there is one, each leg begins and ends at rest. A detour is then still never quicker.
    pub acceleration: Option<f64>,
}

/// The usual kinds of travel are kept short enough to inline into the search's loops.
#[derive(Clone, Copy, Debug)]
pub(super) enum Formula {
    Straight,
    Nearest,
    Up,
    AtSpeed,
    Arc,
    General,
}

#[inline(always)]
pub(super) fn squared(a: &Point, b: &Point) -> f64 {
    let [x, y, z] = [b[0] - a[0], b[1] - a[1], b[2] - a[2]];
    x * x + y * y + z * z
}

impl Motion {
    /// Unit speed in still air.
    pub fn new(metric: Metric, rounding: Rounding) -> Self {
        Self {
            metric,
            rounding,
            speed: 1.0,
            wind: [0.0; 2],
            top_speed: f64::INFINITY,
            acceleration: None,
        }
    }

    #[inline]
    pub(super) fn is_calm(&self) -> bool {
        self.wind[0] == 0.0 && self.wind[1] == 0.0
    }

    pub(super) fn formula(&self) -> Formula {
        match (self.metric, self.rounding, self.speed == 1.0) {
            _ if !self.is_calm() || self.acceleration.is_some() => Formula::General,
            (Metric::Euclidean, Rounding::None, true) => Formula::Straight,
            (Metric::Euclidean, Rounding::Nearest, true) => Formula::Nearest,
            (Metric::Euclidean, Rounding::Up, true) => Formula::Up,
            (Metric::Euclidean, Rounding::None, false) => Formula::AtSpeed,
            (Metric::Geodesic, Rounding::None, _) => Formula::Arc,
            _ => Formula::General,
        }
    }

    /// The time by `formula`, or else what `general` gives.
    #[inline(always)]
    pub(super) fn time(
        &self,
        formula: Formula,
        a: &Point,
        b: &Point,
        general: impl FnOnce() -> f64,
    ) -> f64 {
        let straight = squared(a, b).sqrt();
        // Adding and taking away rounds to the nearest, but for a half, which it may round down.
        let nearest = (straight + WHOLE) - WHOLE;
        match formula {
            Formula::Straight => straight,
            Formula::Nearest if straight - nearest < 0.499 && straight < WHOLE => nearest,
            Formula::Up if straight < WHOLE => nearest + f64::from(nearest < straight),
            Formula::AtSpeed => straight / self.speed,
            Formula::Arc => arc_over(straight) / self.speed,
            _ => general(),
        }
    }

    /// As [`Self::time`], for many legs at once. Each loop is simple enough for vector instructions.
    #[inline(always)]
    pub(super) fn times_of_squares(&self, formula: Formula, squares: &mut [f64]) {
        let squares = squares.iter_mut();
        match formula {
            Formula::Nearest => squares.for_each(|it| *it = (it.sqrt() + 0.5).floor()),
            Formula::Up => squares.for_each(|it| *it = it.sqrt().ceil()),
            Formula::Straight => squares.for_each(|it| *it = it.sqrt()),
            Formula::Arc => squares.for_each(|it| *it = arc_over(it.sqrt()) / self.speed),
            _ => squares.for_each(|it| *it = it.sqrt() / self.speed),
        }
    }

    #[inline]
    pub(super) fn track(&self, a: &Point, b: &Point) -> f64 {
        self.rounding.apply(self.unrounded(a, b))
    }

    #[inline]
    fn unrounded(&self, a: &Point, b: &Point) -> f64 {
        let [x, y, z] = [b[0] - a[0], b[1] - a[1], b[2] - a[2]];
        let squared = x * x + y * y + z * z;
        let distance = match self.metric {
            Metric::Euclidean => squared.sqrt(),
            Metric::Manhattan => x.abs() + y.abs() + z.abs(),
            Metric::Maximum => x.abs().max(y.abs()).max(z.abs()),
            Metric::Att => (squared / 10.0).sqrt(),
            Metric::TsplibGeo => tsplib_geo(a, b),
            Metric::Geodesic => arc_over(squared.sqrt()),
        };
        let speed =
            if self.is_calm() { self.speed } else { self.ground_speed(a, b).min(self.top_speed) };
        match self.acceleration {
            Some(acceleration) => rest_to_rest(distance, speed, acceleration),
            None => distance / speed,
        }
    }

    fn ground_speed(&self, a: &Point, b: &Point) -> f64 {
        let [x, y, z] = [b[0] - a[0], b[1] - a[1], b[2] - a[2]];
        let (east, north, length) = if self.metric == Metric::Geodesic {
            let [mx, my, mz] = [a[0] + b[0], a[1] + b[1], a[2] + b[2]];
            let from_axis = (mx * mx + my * my).sqrt();
            let from_centre = (mx * mx + my * my + mz * mz).sqrt();
            let east = (mx * y - my * x) / from_axis;
            let north = (z * from_axis - mz * (mx * x + my * y) / from_axis) / from_centre;
            (east, north, (east * east + north * north).sqrt())
        } else {
            (x, y, (x * x + y * y + z * z).sqrt())
        };
        let [wind_east, wind_north] = self.wind;
        let along = (wind_east * east + wind_north * north) / length;
        if !along.is_finite() {
            return self.speed; // No heading: a leg of no length, or one across a pole.
        }
        let wind_squared = wind_east * wind_east + wind_north * wind_north;
        along + (self.speed * self.speed - wind_squared + along * along).sqrt()
    }
}

/// The time of a straight run that begins and ends at rest. A short one never reaches `speed`.
#[inline]
pub(super) fn rest_to_rest(distance: f64, speed: f64, acceleration: f64) -> f64 {
    if distance * acceleration >= speed * speed {
        distance / speed + speed / acceleration
    } else {
        2.0 * (distance / acceleration).sqrt()
    }
}

/// The length of the Earth's arc over a straight chord.
#[inline]
fn arc_over(chord: f64) -> f64 {
    let sine = chord * (0.5 / EARTH_RADIUS);
    // The start of the arcsine's series is exact to the last digit here, and much quicker.
    if sine < 0.003 {
        chord * (1.0 + sine * sine * (1.0 / 6.0 + sine * sine * 0.075))
    } else {
        2.0 * EARTH_RADIUS * sine.min(1.0).asin()
    }
}

fn tsplib_geo(a: &Point, b: &Point) -> f64 {
    let (q1, q2, q3) = ((a[1] - b[1]).cos(), (a[0] - b[0]).cos(), (a[0] + b[0]).cos());
    6378.388 * (0.5 * ((1.0 + q1) * q2 - (1.0 - q1) * q3)).clamp(-1.0, 1.0).acos()
}

/// Earth-centred metres, where neither the antimeridian nor the poles are special.
pub(super) fn earth_centred([latitude, longitude, _]: Point) -> Point {
    let (sin, cos) = latitude.to_radians().sin_cos();
    let normal = EQUATORIAL_RADIUS / (1.0 - ECCENTRICITY_SQUARED * sin * sin).sqrt();
    let (y, x) = longitude.to_radians().sin_cos();
    [normal * cos * x, normal * cos * y, normal * (1.0 - ECCENTRICITY_SQUARED) * sin]
}

/// The point of the Earth's surface that lies straight out from its centre through this one.
#[inline]
pub(super) fn onto_ellipsoid([x, y, z]: Point) -> Point {
    let scale = EQUATORIAL_RADIUS / (x * x + y * y + z * z / (1.0 - ECCENTRICITY_SQUARED)).sqrt();
    [x * scale, y * scale, z * scale]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_rounding_rule() {
        let rules = [Rounding::Nearest, Rounding::Up, Rounding::Tenths, Rounding::Next];
        assert_eq!(rules.map(|rule| rule.apply(2.58)), [3.0, 3.0, 2.5, 3.0]);
        assert_eq!(rules.map(|rule| rule.apply(2.0)), [2.0, 2.0, 2.0, 3.0]);
    }
}
