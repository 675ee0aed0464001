//! What the exact method needs done quickly: pricing trips, and finding cuts.
//!
//! Both work on a [`Network`], in which a trip is a path from one stop through tasks to another.

mod cuts;
mod labelling;
mod labels;
mod memory;
mod network;

pub use cuts::{crowded_sets, cut_off_sets};
pub use labelling::{Pricer, Trip};
pub use memory::Memory;
pub use network::Network;
