//! The instance, and all of its arithmetic: what a leg, a task and a recharge take, what fits the
//! battery, and how plans are ranked.
//!
//! This room may touch `travel` alone.

mod depot_graph;
mod instance;
mod objective;
mod segment;
mod terms;
mod trips;

pub use depot_graph::{DepotGraph, HopTree};
pub use instance::{Charger, End, Instance, Robot};
pub use objective::{Objective, Rank, Score};
pub use segment::{Energy, Segment, Time};
pub use terms::{Bill, Role, Station, Terms};
pub use trips::{Frame, Shape, Trip};
