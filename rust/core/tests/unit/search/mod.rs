//! Each move has tiny cases that spell out its arithmetic, and a property test on mixed instances.

mod anneal;
mod balance;
mod cases;
mod checks;
mod eax;
mod evaluator;
mod moves;
mod orders;
mod partition;
mod sequenced;
mod state;
mod whole;
