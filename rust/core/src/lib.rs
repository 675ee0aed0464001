//! Route planning for battery-limited robots that recharge at any of several depots.
//!
//! Times are `f64`, so whole-number inputs give exact results.

pub mod bound;
mod boxes;
pub mod depot_graph;
pub mod feasibility;
pub mod ground;
pub mod insertion;
pub mod instance;
pub mod nearby;
pub mod neighbours;
pub mod objective;
pub mod paper;
pub mod pricing;
mod ruler;
pub mod search;
pub mod siting;
mod spanning;
pub mod stop;
pub mod tour;
pub mod travel;

#[cfg(test)]
mod testing;

/// A position in an instance: tasks come first, then depots, then starts that are off a depot.
pub type Place = u32;

/// One robot's places in order, depots included. A lone depot is a robot that stays home.
pub type Walk = Vec<Place>;
