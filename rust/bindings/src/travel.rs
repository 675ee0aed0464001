use std::sync::Arc;

use chargeroute_core::Place;
use chargeroute_core::travel::{Climbing, Heights, Level, Metric, Motion, Rounding, Travel};
use numpy::{PyArray1, PyReadonlyArray1, PyReadonlyArray2};
use pyo3::prelude::*;

use crate::{named, require};

/// Beyond this, squares and long sums of times could overflow.
pub const LARGEST_NUMBER: f64 = 1e100;

const METRICS: [(&str, Metric); 6] = [
    ("euclidean", Metric::Euclidean),
    ("manhattan", Metric::Manhattan),
    ("maximum", Metric::Maximum),
    ("att", Metric::Att),
    ("tsplib-geo", Metric::TsplibGeo),
    ("geodesic", Metric::Geodesic),
];

const ROUNDINGS: [(&str, Rounding); 6] = [
    ("none", Rounding::None),
    ("nearest", Rounding::Nearest),
    ("up", Rounding::Up),
    ("down", Rounding::Down),
    ("tenths", Rounding::Tenths),
    ("next", Rounding::Next),
];

/// Each place's height, whether it is grounded, and its group; then the fields of `Climbing`.
pub type PyLevels = (Vec<(f64, bool, i64)>, f64, Option<f64>, f64, f64);

pub fn levels_of(given: PyLevels, places: usize) -> PyResult<(Vec<Level>, Climbing)> {
    let (levels, hop, transit, climb_rate, descent_rate) = given;
    require(levels.len() == places, "each place needs a height")?;
    let mut heights = levels.iter().map(|level| level.0).chain(transit).chain([hop]);
    require(heights.all(|height| height.abs() <= LARGEST_NUMBER), "a height is out of range")?;
    require(is_rate(climb_rate) && is_rate(descent_rate), "a rate of climb is out of range")?;
    let level = |(height, is_grounded, group)| Level { height, is_grounded, group };
    Ok((
        levels.into_iter().map(level).collect(),
        Climbing { hop, transit, climb_rate, descent_rate },
    ))
}

pub fn heights_of(given: PyLevels, places: usize, draw: f64, surcharge: f64) -> PyResult<Heights> {
    let (levels, climbing) = levels_of(given, places)?;
    let climb_draw = draw + surcharge * climbing.climb_rate;
    require(is_rate(draw) && is_rate(climb_draw), "a draw is out of range")?;
    Ok(Heights { levels, climbing, draw, surcharge, flights: None })
}

pub fn is_rate(rate: f64) -> bool {
    (1.0 / LARGEST_NUMBER..=LARGEST_NUMBER).contains(&rate)
}

#[pyclass(frozen, name = "Travel", module = "chargeroute._core")]
pub struct PyTravel(pub Arc<Travel>);

#[pymethods]
impl PyTravel {
    #[staticmethod]
    #[pyo3(signature = (points, *, metric="euclidean", rounding="none", speed=1.0, wind=(0.0, 0.0), top_speed=None, acceleration=None))]
    fn from_points(
        points: PyReadonlyArray2<f64>,
        metric: &str,
        rounding: &str,
        speed: f64,
        wind: (f64, f64),
        top_speed: Option<f64>,
        acceleration: Option<f64>,
    ) -> PyResult<Self> {
        let points = points.as_array();
        require(matches!(points.ncols(), 2 | 3), "points need two or three coordinates")?;
        require(points.iter().all(|x| x.abs() <= LARGEST_NUMBER), "a coordinate is out of range")?;
        require(is_rate(speed) && top_speed.is_none_or(is_rate), "speed is out of range")?;
        require(acceleration.is_none_or(is_rate), "the acceleration is out of range")?;
        require(wind.0.hypot(wind.1) < speed, "the wind must be slower than the robot")?;
        let (metric, rounding) = (named(metric, &METRICS)?, named(rounding, &ROUNDINGS)?);
        let points = points.outer_iter().map(|row| [row[0], row[1], *row.get(2).unwrap_or(&0.0)]);
        let top_speed = top_speed.unwrap_or(f64::INFINITY);
        let motion = Motion { metric, rounding, speed, wind: wind.into(), top_speed, acceleration };
        Ok(Self(Travel::from_points(points.collect(), motion).into()))
    }

    #[staticmethod]
    fn from_matrix(times: PyReadonlyArray2<f64>) -> PyResult<Self> {
        let times = times.as_array();
        require(times.is_square(), "the matrix must be square")?;
        let is_time = |&time: &f64| (0.0..=LARGEST_NUMBER).contains(&time) || time == f64::INFINITY;
        let is_valid = times.indexed_iter().all(|((from, to), time)| from == to || is_time(time));
        require(is_valid, "a travel time is out of range")?;
        // `abs` turns -0.0, which sorts apart from 0.0, into it.
        Ok(Self(
            Travel::from_matrix(times.nrows(), times.iter().map(|time| time.abs()).collect())
                .into(),
        ))
    }

    #[pyo3(signature = (levels, *, draw=1.0, surcharge=0.0))]
    fn at_heights(&self, levels: PyLevels, draw: f64, surcharge: f64) -> PyResult<Self> {
        Ok(Self(self.0.at_heights(heights_of(levels, self.0.places(), draw, surcharge)?).into()))
    }

    fn among(&self, py: Python, places: Vec<Place>) -> PyResult<Self> {
        require(places.len() <= self.0.places(), "too many places")?;
        require(places.iter().all(|&place| (place as usize) < self.0.places()), "no such place")?;
        Ok(Self(py.detach(|| self.0.among(&places)).into()))
    }

    fn legs<'py>(
        &self,
        origins: PyReadonlyArray1<'py, i64>,
        destinations: PyReadonlyArray1<'py, i64>,
    ) -> PyResult<Bound<'py, PyArray1<f64>>> {
        let (from, to) = (origins.as_array(), destinations.as_array());
        require(from.len() == to.len(), "each origin needs a destination")?;
        let places = 0..self.0.places() as i64;
        require(from.iter().chain(&to).all(|place| places.contains(place)), "no such place")?;
        let times = from.iter().zip(&to).map(|(&a, &b)| self.0.time(a as Place, b as Place));
        Ok(PyArray1::from_iter(origins.py(), times))
    }
}
