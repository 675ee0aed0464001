//! A search over the orders of a few tasks, each order getting its best recharges.
//!
//! Annealing changes one stop at a time. This also finds the plans that need several rare changes
//! at once, such as a chain of hops, a top-up or another robot.

mod plain;
mod rich;

use fastrand::Rng;
pub use plain::improve;
pub use rich::improve_job;

use super::budget::Budget;
use super::params::Params;
use crate::Place;
use crate::stop::Stop;

/// Turns an order for each robot into a plan.
trait Planner {
    type Plan;

    fn plan(&mut self, orders: &[Vec<Place>]) -> Option<Self::Plan>;

    fn beats(&self, a: &Self::Plan, b: &Self::Plan) -> bool;

    /// Hears of each plan that the search moves to.
    fn accept(&mut self, _: &Self::Plan) {}

    /// So far, in iterations of annealing that would take as long.
    fn work(&self) -> f64;
}

/// Goes from order to order, mostly to better ones.
fn wander<P: Planner>(
    planner: &mut P,
    mut orders: Vec<Vec<Place>>,
    params: &Params,
    budget: &mut Budget,
    stop: &Stop,
    rng: &mut Rng,
) {
    let tasks = orders.iter().map(Vec::len).sum::<usize>() as f64;
    let allowance = (budget.left().expected / 2.0).min(params.order_iterations * tasks);
    let (mut candidate, mut current) = (orders.clone(), None);
    while planner.work() < allowance && !stop.is_due() {
        match planner.plan(&candidate) {
            Some(plan) => {
                let is_worse = current.as_ref().is_some_and(|known| planner.beats(known, &plan));
                if !is_worse || rng.f64() < params.order_wandering {
                    planner.accept(&plan);
                    (orders, current) = (candidate, Some(plan));
                }
            }
            None if current.is_none() => orders = candidate,
            None => {}
        }
        candidate = orders.clone();
        while {
            shift(&mut candidate, rng);
            rng.bool()
        } {}
    }
    budget.spend(planner.work());
}

/// Moves a random stretch of tasks to a random place, either way round.
fn shift(orders: &mut [Vec<Place>], rng: &mut Rng) {
    let busy: Vec<usize> = (0..orders.len()).filter(|&robot| !orders[robot].is_empty()).collect();
    let from = &mut orders[busy[rng.usize(..busy.len())]];
    let first = rng.usize(..from.len());
    let last = if rng.bool() { first } else { rng.usize(first..from.len()) };
    let mut stretch: Vec<Place> = from.drain(first..=last).collect();
    if rng.bool() {
        stretch.reverse();
    }
    let to = &mut orders[rng.usize(..orders.len())];
    let at = rng.usize(..=to.len());
    to.splice(at..at, stretch);
}
