//! The core's unit tests, in folders that mirror its rooms.

mod model;
mod search;
mod sketch;
