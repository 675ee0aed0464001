//! Places on an occupancy grid.
//!
//! The robot's centre moves among the centres of *clear* cells, where its body touches no obstacle:
//! along the line between two that are side by side, and anywhere in the square between four.
//! It takes the shortest way at any angle. Only where the map is so cluttered that the lines of
//! sight are too many does it step from cell to cell, in eight directions.

mod cells;
mod sight;
mod steps;

pub use cells::Cells;
use rayon::prelude::*;
use sight::Sights;

use super::{Ground, Node};
use crate::Place;
use crate::stop::Stop;
use crate::travel::motion::rest_to_rest;

pub struct Grid {
    clear: Cells,
    /// The cell of each place.
    ends: Vec<Node>,
    time_per_cell: f64,
    /// In cells, with the time of one cell as the unit of time.
    acceleration: Option<f64>,
    sights: Option<Sights>,
}

impl Grid {
    /// A place whose cell is not clear has no way to or from it.
    pub fn new(clear: Cells, ends: Vec<Node>, time_per_cell: f64, stop: &Stop) -> Self {
        let sights = sight::survey(&clear, &ends, stop);
        Self { clear, ends, time_per_cell, acceleration: None, sights }
    }

    /// The same for a robot that stops at each bend. `acceleration` is in cells and units of time.
    pub fn with_stops(mut self, acceleration: f64) -> Self {
        let acceleration = acceleration * self.time_per_cell * self.time_per_cell;
        if let Some(sights) = &mut self.sights {
            sights.join_runs(&self.clear, |length| rest_to_rest(length, 1.0, acceleration));
        }
        Self { acceleration: Some(acceleration), ..self }
    }

    /// Steps from cell to cell know nothing of bends, so each leg's are counted along its path.
    fn stepped_with_stops(&self, acceleration: f64, stop: &Stop) -> Vec<f64> {
        let run =
            |two: &[Node]| rest_to_rest(self.clear.distance(two[0], two[1]), 1.0, acceleration);
        let time = |leg: usize| {
            let [from, to] = [leg / self.places(), leg % self.places()].map(|at| at as Place);
            let path = if stop.is_requested() { Vec::new() } else { self.path(from, to) };
            if path.is_empty() { f64::INFINITY } else { path.windows(2).map(run).sum() }
        };
        (0..self.places().pow(2)).into_par_iter().map(time).collect()
    }
}

impl Ground for Grid {
    fn places(&self) -> usize {
        self.ends.len()
    }

    fn times(&self, stop: &Stop) -> Vec<f64> {
        let mut lengths = match (&self.sights, self.acceleration) {
            (Some(sights), _) => {
                let ends: Vec<Node> = self.ends.iter().map(|&cell| sights.node(cell)).collect();
                sights.network.times(&ends, stop)
            }
            (None, Some(acceleration)) => self.stepped_with_stops(acceleration, stop),
            (None, None) => steps::lengths(&self.clear, &self.ends, stop),
        };
        lengths.iter_mut().for_each(|length| *length *= self.time_per_cell);
        lengths
    }

    fn path(&self, from: Place, to: Place) -> Vec<Node> {
        let (from, to) = (self.ends[from as usize], self.ends[to as usize]);
        let cells = match &self.sights {
            Some(sights) => {
                let nodes = sights.network.path(sights.node(from), sights.node(to));
                nodes.into_iter().map(|node| sights.cells[node as usize]).collect()
            }
            None => steps::path(&self.clear, from, to),
        };
        let is_bend = |index: usize| {
            let [(ax, ay), (bx, by), (cx, cy)] =
                [index - 1, index, index + 1].map(|index| self.clear.position(cells[index]));
            (bx - ax) * (cy - by) != (by - ay) * (cx - bx)
        };
        let is_kept = |&index: &usize| index == 0 || index + 1 == cells.len() || is_bend(index);
        (0..cells.len()).filter(is_kept).map(|index| cells[index]).collect()
    }
}
