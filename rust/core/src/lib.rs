//! Route planning for battery-limited robots that recharge at any of several depots.
//!
//! Each room imports only from the lines below its own:
//!
//! ```text
//! siting
//! search, paper, proof
//! feasibility
//! charging, tour
//! model
//! travel
//! ```
//!
//! Times are `f64`, so whole-number inputs give exact results.

pub mod charging;
pub mod feasibility;
pub mod model;
pub mod paper;
pub mod proof;
pub mod search;
pub mod siting;
pub mod stop;
pub mod tour;
pub mod travel;

#[cfg(test)]
mod testing;
#[cfg(test)]
#[path = "../tests/unit/mod.rs"]
mod tests;

/// A position in an instance: tasks come first, then depots, then starts that are off a depot.
pub type Place = u32;

/// One robot's places in order, depots included. A lone depot is a robot that stays home.
pub type Walk = Vec<Place>;

/// `items` in rising order, each once.
fn distinct<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items = Vec::from_iter(items);
    items.sort_unstable();
    items.dedup();
    items
}
