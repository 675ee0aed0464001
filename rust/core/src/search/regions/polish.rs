//! Chained Lin–Kernighan on a whole plan, before annealing and after it.

use fastrand::Rng;

use crate::Walk;
use crate::search::budget::Budget;
use crate::search::construct::Splitter;
use crate::search::context::{Context, Incumbent};
use crate::tour::Shortener;

pub fn is_possible(incumbent: &Incumbent) -> bool {
    let Context { travel, shape, .. } = incumbent.context;
    (travel.motion().is_some() || shape.is_reversible) && incumbent.best.is_some()
}

/// Whether `share` of the work left would get past preparing.
pub fn is_worth(share: f64, budget: &Budget, incumbent: &Incumbent) -> bool {
    let Context { instance, params, .. } = incumbent.context;
    let least = params.least_polish * instance.tasks().len() as f64;
    is_possible(incumbent) && share * budget.left().expected > least
}

/// Shortens each robot's order of tasks as if it had no battery, and places the recharges anew.
pub fn tours(
    walks: &[Walk],
    splitter: &Splitter,
    budget: Budget,
    incumbent: &mut Incumbent,
    rng: &mut Rng,
) {
    let mut tours: Vec<Walk> = walks.iter().map(|walk| splitter.context.order(walk)).collect();
    trips(&mut tours, budget, incumbent, rng);
    let split = tours.iter().enumerate().map(|(robot, tour)| splitter.round(robot, &[], tour));
    split.collect::<Option<Vec<Walk>>>().inspect(|walks| incumbent.offer(walks));
}

/// Shortens each trip of `walks`.
pub fn trips(walks: &mut [Walk], mut budget: Budget, incumbent: &mut Incumbent, rng: &mut Rng) {
    let Context { instance, travel, params, stop, .. } = incumbent.context;
    let (tasks, stop) = (instance.tasks().end, stop.by(budget.deadline));
    let nanoseconds = 1e9 / budget.pace;
    let mut shortener = Shortener::new(travel, tasks, budget.left().expected * nanoseconds);
    while !budget.is_spent() && !stop.is_due() {
        let work = budget.left().expected.min(params.polish_depth * f64::from(tasks));
        shortener.shorten(walks, work * nanoseconds, rng, &stop);
        budget.spend(work.max(tasks.into()));
        incumbent.offer(walks);
    }
}
