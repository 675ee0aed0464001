//! Travel times between places, looked up in a matrix or computed on demand from positions, and
//! what follows from them alone: neighbours, spanning trees and shortest paths.
//!
//! `neighbours` quickly lists the few nearest of every place, for searches that can do with nearly
//! right. `nearby` and `spanning`, both on `boxes`, are exact under any metric and wind.
//!
//! This room knows nothing of tasks, depots or batteries, and touches no other.

pub(crate) mod boxes;
pub mod bridges;
pub mod ground;
mod heights;
mod motion;
pub mod nearby;
pub mod neighbours;
pub(crate) mod paths;
pub(crate) mod quadrants;
pub(crate) mod ruler;
pub(crate) mod spanning;
pub mod terrain;

use fearless_simd::dispatch;
use ground::keep_out::Detours;
pub use heights::{Climbing, Effort, Heights, Level};
use motion::{Formula, earth_centred, squared};
pub use motion::{Metric, Motion, Point, Rounding};

use crate::Place;

/// Up to this many places, a matrix fits the processor's cache and beats computing each leg.
const TABULATED_PLACES: usize = 400;

#[derive(Clone, Debug)]
pub struct Travel {
    places: usize,
    /// Row by row; empty when legs are computed on demand.
    matrix: Vec<f64>,
    /// Empty when a matrix is all there is.
    points: Vec<Point>,
    motion: Motion,
    formula: Formula,
    /// What is added to the legs that are computed on demand.
    heights: Option<Box<Heights>>,
    detours: Option<Box<Detours>>,
    symmetric: bool,
}

impl Travel {
    pub fn from_points(mut points: Vec<Point>, motion: Motion) -> Self {
        if motion.metric == Metric::Geodesic {
            points.iter_mut().for_each(|point| *point = earth_centred(*point));
        }
        Self::on_demand(points, motion).tabulated_if_small()
    }

    /// `matrix` holds `places` rows, with infinity for a missing leg. Its diagonal is ignored.
    pub fn from_matrix(places: usize, mut matrix: Vec<f64>) -> Self {
        assert_eq!(matrix.len(), places * places);
        (0..places).for_each(|a| matrix[a * places + a] = 0.0);
        let symmetric =
            (0..places).all(|a| (0..a).all(|b| matrix[a * places + b] == matrix[b * places + a]));
        let motion = Motion::new(Metric::Euclidean, Rounding::None);
        let formula = motion.formula();
        Self {
            places,
            matrix,
            points: Vec::new(),
            motion,
            formula,
            heights: None,
            detours: None,
            symmetric,
        }
    }

    fn on_demand(points: Vec<Point>, motion: Motion) -> Self {
        let symmetric = motion.is_calm();
        Self {
            places: points.len(),
            matrix: Vec::new(),
            points,
            motion,
            formula: motion.formula(),
            heights: None,
            detours: None,
            symmetric,
        }
    }

    /// These legs as ground tracks, flown at `heights`. They must have neither heights nor rounding.
    pub fn at_heights(&self, heights: Heights) -> Self {
        assert!(self.heights.is_none() && heights.levels.len() == self.places);
        if self.points.is_empty() {
            let price = |(at, &track)| heights.price(at / self.places, at % self.places, track);
            return Self::from_matrix(
                self.places,
                self.matrix.iter().enumerate().map(price).collect(),
            );
        }
        let tracks = Self::on_demand(self.points.clone(), self.motion);
        Self { detours: self.detours.clone(), ..tracks }.with(heights).tabulated_if_small()
    }

    /// These straight legs, but round the zones that are in their way.
    fn round(self, detours: Detours) -> Self {
        let detours = Some(detours.into());
        Self { formula: Formula::General, matrix: Vec::new(), detours, ..self }
    }

    fn with(self, heights: Heights) -> Self {
        let symmetric = self.symmetric && heights.are_symmetric();
        Self { formula: Formula::General, heights: Some(heights.into()), symmetric, ..self }
    }

    fn tabulated_if_small(mut self) -> Self {
        if self.places <= TABULATED_PLACES && !self.is_dear() {
            self.matrix = self.table(&(0..self.places as Place).collect::<Vec<_>>());
        }
        self
    }

    fn table(&self, places: &[Place]) -> Vec<f64> {
        let mut table = Vec::with_capacity(places.len() * places.len());
        for &a in places {
            table.extend(places.iter().map(|&b| self.time(a, b)));
        }
        table
    }

    /// The travel among `places` alone, numbered in the order given.
    pub fn among(&self, places: &[Place]) -> Self {
        if self.points.is_empty() {
            let matrix = self.table(places);
            return Self {
                places: places.len(),
                matrix,
                points: Vec::new(),
                heights: None,
                detours: None,
                ..*self
            };
        }
        let points = places.iter().map(|&place| self.points[place as usize]).collect();
        let mut tracks = Self::on_demand(points, self.motion);
        if let Some(detours) = &self.detours {
            tracks = tracks.round(detours.among(places));
        }
        match &self.heights {
            Some(heights) => tracks.with(heights.among(places)),
            None => tracks,
        }
        .tabulated_if_small()
    }

    pub fn places(&self) -> usize {
        self.places
    }

    #[inline]
    pub fn is_symmetric(&self) -> bool {
        self.symmetric
    }

    /// Whether a leg takes long to work out the first time, so that none should look at them all.
    pub fn is_dear(&self) -> bool {
        self.heights.as_ref().is_some_and(|heights| heights.flights.is_some())
    }

    /// How the times come from positions, unless they were given as a matrix.
    /// With heights or zones, a leg may take longer than this says, but never less.
    pub fn motion(&self) -> Option<Motion> {
        let (motion, draw) = (self.motion, self.heights.as_ref().map_or(1.0, |at| at.least_draw()));
        (!self.points.is_empty()).then(|| Motion {
            speed: motion.speed / draw,
            wind: motion.wind.map(|wind| wind / draw),
            top_speed: motion.top_speed / draw,
            acceleration: motion.acceleration.map(|rate| rate / (draw * draw)),
            ..motion
        })
    }

    /// Whether each leg is a straight line between positions, and no more.
    pub fn is_open(&self) -> bool {
        !self.points.is_empty() && self.heights.is_none() && self.detours.is_none()
    }

    /// `motion`, if a detour saves no more than it does under that motion alone.
    pub fn direct_motion(&self) -> Option<Motion> {
        self.motion().filter(|_| self.heights.as_ref().is_none_or(|heights| heights.are_uniform()))
    }

    #[inline(always)]
    pub fn time(&self, from: Place, to: Place) -> f64 {
        let (from, to) = (from as usize, to as usize);
        if !self.matrix.is_empty() {
            self.matrix[from * self.places + to]
        } else if from == to {
            0.0
        } else {
            let (a, b) = (&self.points[from], &self.points[to]);
            self.motion.time(self.formula, a, b, || self.slow_time(from, to))
        }
    }

    /// Writes the time from `from` to each of `places`.
    pub fn times_from(&self, from: Place, places: &[Place], times: &mut [f64]) {
        if !self.matrix.is_empty() || matches!(self.formula, Formula::General) {
            return times
                .iter_mut()
                .zip(places)
                .for_each(|(time, &to)| *time = self.time(from, to));
        }
        let from = self.points[from as usize];
        for (time, &to) in times.iter_mut().zip(places) {
            *time = squared(&from, &self.points[to as usize]);
        }
        dispatch!(fearless_simd::Level::new(), _ => self.motion.times_of_squares(self.formula, times));
    }

    #[inline(never)]
    fn slow_time(&self, from: usize, to: usize) -> f64 {
        let bent = self.detours.as_ref().and_then(|detours| detours.time(from, to));
        let track = bent.unwrap_or_else(|| self.motion.track(&self.points[from], &self.points[to]));
        self.heights.as_ref().map_or(track, |heights| heights.price(from, to, track))
    }

    /// How far apart two places are, whichever way round: the mean of the ways that exist.
    #[inline(always)]
    pub fn gap(&self, a: Place, b: Place) -> f64 {
        let there = self.time(a, b);
        if self.symmetric {
            return there;
        }
        let back = self.time(b, a);
        if (there + back).is_finite() { (there + back) / 2.0 } else { there.min(back) }
    }

    pub fn length(&self, path: &[Place]) -> f64 {
        path.windows(2).map(|leg| self.time(leg[0], leg[1])).sum()
    }

    /// A position for the spatial index. Straight lines between these rank places as travel does,
    /// except under wind and the Manhattan and maximum metrics, where they come close.
    pub fn position(&self, place: Place) -> Option<Point> {
        let point = *self.points.get(place as usize)?;
        Some(match self.motion.metric {
            Metric::TsplibGeo => {
                let (sin, cos) = point[0].sin_cos();
                [cos * point[1].cos(), cos * point[1].sin(), sin]
            }
            _ => point,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wind_helps_one_way_and_hinders_the_other() {
        let calm = Motion::new(Metric::Euclidean, Rounding::None);
        let points = vec![[0.0; 3], [80.0, 0.0, 0.0], [0.0, 80.0, 0.0]];
        let travel = Travel::from_points(points, Motion { speed: 5.0, wind: [3.0, 0.0], ..calm });
        assert_eq!([travel.time(0, 1), travel.time(1, 0), travel.time(0, 2)], [10.0, 40.0, 20.0]);
        assert!(!travel.is_symmetric());
    }

    #[test]
    fn many_legs_at_once_are_those_one_by_one() {
        // Halves make ties for the rounding, and so many places are not tabulated.
        let rng = &mut fastrand::Rng::with_seed(0);
        let mut half = || f64::from(rng.u8(..40)) / 2.0;
        let points = Vec::from_iter((0..=TABULATED_PLACES).map(|_| [half(), half(), 0.0]));
        let places = Vec::from_iter(0..points.len() as Place);
        for metric in [Metric::Euclidean, Metric::Geodesic, Metric::Manhattan] {
            for rounding in [Rounding::None, Rounding::Nearest, Rounding::Up, Rounding::Tenths] {
                for speed in [1.0, 3.0] {
                    let motion = Motion { speed, ..Motion::new(metric, rounding) };
                    let travel = Travel::from_points(points.clone(), motion);
                    let mut times = vec![0.0; places.len()];
                    travel.times_from(7, &places, &mut times);
                    assert_eq!(times, Vec::from_iter(places.iter().map(|&to| travel.time(7, to))));
                }
            }
        }
    }

    #[test]
    fn a_degree_of_the_equator_across_the_antimeridian() {
        let points = vec![[0.0, 179.5, 0.0], [0.0, -179.5, 0.0]];
        let travel = Travel::from_points(points, Motion::new(Metric::Geodesic, Rounding::Nearest));
        assert_eq!(travel.time(0, 1), 111_319.0);
    }
}
