//! Shortest ways between places on a graph, on an occupancy grid and round keep-out zones.

mod contraction;
pub mod graph;
pub mod grid;
pub mod keep_out;
mod network;
mod table;

use crate::Place;
use crate::stop::Stop;
use crate::travel::Travel;

/// What a path is made of: a graph's node, a grid's cell, or a place or corner among zones.
pub type Node = u32;

pub trait Ground: Send + Sync {
    fn places(&self) -> usize;

    /// The least time from each place to each, row by row. Unfinished if `stop` is requested.
    fn times(&self, stop: &Stop) -> Vec<f64>;

    /// The nodes of a quickest way, both ends included. Empty if there is none.
    fn path(&self, from: Place, to: Place) -> Vec<Node>;

    /// `path`, to each place.
    fn paths_from(&self, from: Place) -> Vec<Vec<Node>> {
        (0..self.places() as Place).map(|to| self.path(from, to)).collect()
    }

    fn travel(&self, stop: &Stop) -> Travel {
        let (places, mut times) = (self.places(), self.times(stop));
        // One way summed from either end can differ in its last bits, and would pass for one-way.
        for a in 0..places {
            for b in 0..a {
                let (there, back) = (times[a * places + b], times[b * places + a]);
                if (there - back).abs() <= 1e-13 * there.min(back) {
                    times[a * places + b] = back;
                }
            }
        }
        Travel::from_matrix(places, times)
    }
}
