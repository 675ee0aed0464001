//! How good a plan can be: quick lower bounds, and the pricing of trips for the exact method.
//!
//! This room may touch `model` and `travel`.

pub mod bound;
pub mod pricing;
