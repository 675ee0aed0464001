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
use sight::Sights;

use super::{Ground, Node};
use crate::Place;
use crate::stop::Stop;

pub struct Grid {
    clear: Cells,
    /// The cell of each place.
    ends: Vec<Node>,
    time_per_cell: f64,
    sights: Option<Sights>,
}

impl Grid {
    /// A place whose cell is not clear has no way to or from it.
    pub fn new(clear: Cells, ends: Vec<Node>, time_per_cell: f64, stop: &Stop) -> Self {
        let sights = sight::survey(&clear, &ends, stop);
        Self { clear, ends, time_per_cell, sights }
    }
}

impl Ground for Grid {
    fn places(&self) -> usize {
        self.ends.len()
    }

    fn times(&self, stop: &Stop) -> Vec<f64> {
        let mut lengths = match &self.sights {
            Some(sights) => {
                let ends: Vec<Node> = self.ends.iter().map(|&cell| sights.node(cell)).collect();
                sights.network.times(&ends, stop)
            }
            None => steps::lengths(&self.clear, &self.ends, stop),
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
