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
mod motion;
pub mod nearby;
pub mod neighbours;
pub(crate) mod paths;
pub(crate) mod quadrants;
pub(crate) mod ruler;
pub(crate) mod spanning;

use motion::{Formula, earth_centred};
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
        Self { places, matrix, points: Vec::new(), motion, formula: motion.formula(), symmetric }
    }

    fn on_demand(points: Vec<Point>, motion: Motion) -> Self {
        let symmetric = motion.is_calm();
        Self {
            places: points.len(),
            matrix: Vec::new(),
            points,
            motion,
            formula: motion.formula(),
            symmetric,
        }
    }

    fn tabulated_if_small(mut self) -> Self {
        if self.places <= TABULATED_PLACES {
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
            return Self { places: places.len(), matrix, points: Vec::new(), ..*self };
        }
        let points = places.iter().map(|&place| self.points[place as usize]).collect();
        Self::on_demand(points, self.motion).tabulated_if_small()
    }

    pub fn places(&self) -> usize {
        self.places
    }

    #[inline]
    pub fn is_symmetric(&self) -> bool {
        self.symmetric
    }

    /// How the times come from positions, unless they were given as a matrix.
    pub fn motion(&self) -> Option<Motion> {
        (!self.points.is_empty()).then_some(self.motion)
    }

    #[inline(always)]
    pub fn time(&self, from: Place, to: Place) -> f64 {
        let (from, to) = (from as usize, to as usize);
        if !self.matrix.is_empty() {
            self.matrix[from * self.places + to]
        } else if from == to {
            0.0
        } else {
            self.motion.time(self.formula, &self.points[from], &self.points[to])
        }
    }

    /// How far apart two places are, whichever way round: the mean of the ways that exist.
    #[inline]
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
    fn a_degree_of_the_equator_across_the_antimeridian() {
        let points = vec![[0.0, 179.5, 0.0], [0.0, -179.5, 0.0]];
        let travel = Travel::from_points(points, Motion::new(Metric::Geodesic, Rounding::Nearest));
        assert_eq!(travel.time(0, 1), 111_319.0);
    }
}
