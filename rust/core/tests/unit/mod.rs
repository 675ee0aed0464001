//! The core's unit tests, in folders that mirror its rooms.

mod charging;
mod directed;
mod jobs;
mod model;
mod search;
mod sketch;
