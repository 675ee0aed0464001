//! The default solver: annealing on sets of trips, bred in a population when the problem is small
//! and run on separate regions at once when it is large.
//!
//! It may touch `feasibility` and the rooms below that. Within it, each line below uses
//! only those under it:
//!
//! ```text
//! population, regions, orders    what is done with the time
//! anneal, step, construct        one run of annealing, and one step of it; first plans
//! moves                          what to change
//! patch                          a few dozen tasks, copied out to be moved quickly
//! goal, evaluator, balance       what a change is worth
//! pool, state                    trips met so far; the plan under change
//! context, epochs, schedule, budget, work, params
//! ```

pub(crate) mod anneal;
pub(crate) mod balance;
pub(crate) mod budget;
pub(crate) mod construct;
pub(crate) mod context;
pub(crate) mod epochs;
pub(crate) mod evaluator;
pub(crate) mod goal;
pub(crate) mod moves;
pub(crate) mod orders;
mod params;
pub(crate) mod patch;
mod pool;
pub(crate) mod population;
mod regions;
pub(crate) mod schedule;
pub mod sequenced;
pub(crate) mod state;
mod step;
mod work;

use std::time::Instant;

use budget::Budget;
use context::{Context, Incumbent};
use fastrand::Rng;
pub use params::Params;

use crate::Walk;
use crate::model::{Instance, Objective, Score};
use crate::stop::Stop;

#[derive(Clone, Debug)]
pub struct Settings<Goal = Objective> {
    pub objective: Goal,
    pub deadline: Option<Instant>,
    /// With neither this nor a deadline, the effort follows the size of the problem.
    pub iterations: Option<u64>,
    pub seed: u64,
    /// Plans to start from, each a walk for each robot. They may be partial or invalid.
    pub initial: Vec<Vec<Walk>>,
    pub params: Params,
}

impl<Goal> Settings<Goal> {
    fn budget(&self, tasks: f64, pace: f64) -> Budget {
        let deadline = self.deadline;
        let unlimited = if deadline.is_some() { f64::INFINITY } else { default_iterations(tasks) };
        let iterations = self.iterations.map_or(unlimited, |iterations| iterations as f64);
        Budget { iterations, deadline, pace }
    }
}

/// On two threads a blink for 20 tasks, about a second for 100 and a minute for 100,000. Further
/// threads buy a better plan in that time.
fn default_iterations(tasks: f64) -> f64 {
    let threads = rayon::current_num_threads().clamp(2, 16) as f64;
    threads * (17.0 * (tasks + 10.0).powi(2)).min(2e5 * (tasks / 100.0).powf(0.57).max(1.0))
}

/// The best plan found on the threads of the current pool. `report` hears of each better one.
pub fn search(
    instance: &Instance,
    settings: &Settings,
    stop: &Stop,
    report: &(dyn Fn(Score) + Sync),
) -> Option<Vec<Walk>> {
    let Settings { objective, deadline, ref params, .. } = *settings;
    let (tasks, rng) = (instance.tasks().len() as f64, &mut Rng::with_seed(settings.seed));
    let budget = &mut settings.budget(tasks, params.pace);
    let context = &Context::new(instance, objective, params, stop.by(deadline));
    let incumbent = &mut Incumbent { context, report, best: None };

    let mut splitter = construct::Splitter::new(context);
    let mut starts = construct::starts(&mut splitter, &settings.initial, budget);
    starts.iter().for_each(|walks| incumbent.offer(walks));
    if (1.0..=params.order_tasks).contains(&tasks)
        && instance.chargers.len() as f64 <= params.few_depots
    {
        orders::improve(&starts[0], budget, incumbent, rng);
    }
    starts.splice(..0, incumbent.walks());
    if tasks > 0.0 && !budget.is_spent() && !context.stop.is_due() {
        let mut needed = params.population_work * tasks * tasks;
        if context.must_balance() {
            // Balance shapes a fleet's plan as much as any battery does.
            (splitter.tightness, needed) = (1.0, params.fleet_work * tasks * tasks);
        }
        let can_tidy = params.tidy_share * budget.left().expected > params.least_tidying * tasks;
        let tidying =
            (context.must_balance() && can_tidy).then(|| budget.keep_back(params.tidy_share));
        let would_settle = tasks <= params.many_tasks && budget.left().expected >= needed;
        if tasks <= params.few_tasks || would_settle {
            population::evolve(&splitter, &starts, budget, incumbent, rng);
        } else {
            regions::improve(starts.swap_remove(0), &splitter, budget, incumbent, rng);
        }
        tidying.inspect(|budget| regions::tidy(budget, incumbent, rng));
    }
    incumbent.walks()
}
