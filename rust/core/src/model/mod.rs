//! The instance, and all of its arithmetic: what a leg, a task and a recharge take, what fits the
//! battery, and how plans are ranked.
//!
//! Other rooms add up [`Segment`]s and compare [`Energy`]s, but never turn a time into an energy
//! themselves. Code that needs the two to be equal says so by taking a [`Stopwatch`].
//!
//! This room may touch `travel` alone.

mod depot_graph;
mod instance;
pub mod job;
mod objective;
mod robot;
mod segment;
mod stopwatch;
mod terms;
mod trips;
mod walks;

pub use depot_graph::{DepotGraph, HopTree};
pub use instance::{Charger, Instance};
pub use objective::{Objective, Rank, Score};
pub use robot::{End, Robot, Role};
pub use segment::{Energy, Segment, Time};
pub use stopwatch::Stopwatch;
pub use terms::{Bill, Station, Terms};
pub use trips::{Frame, Shape, Trip};
