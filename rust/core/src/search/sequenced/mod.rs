//! The search's second order policy, for a [`Job`]: each route is kept in order, since with loads,
//! kinds of robot or a clock, a trip's worth depends on those before it. Schedules, budgets, the
//! balance of a fleet and the parameters are those of the free policy.
//!
//! ```text
//! population, regions, fleet     what is done with the time
//! offspring, crossover           a population's members
//! anneal, construct              one run of annealing; first plans
//! step, merit                    which moves are made, and what is kept
//! moves                          what to change
//! prices, absence                what a change is worth
//! context, incumbent, near       what all parts know
//! state                          the plan under change
//! ```

mod absence;
pub(crate) mod anneal;
mod construct;
pub(crate) mod context;
mod crossover;
mod fleet;
mod incumbent;
pub(crate) mod merit;
pub(crate) mod moves;
mod near;
mod offspring;
mod population;
pub(crate) mod prices;
mod regions;
pub(crate) mod state;
mod step;

use context::Context;
use fastrand::Rng;
use incumbent::Incumbent;

use super::{Settings, orders};
use crate::Walk;
use crate::model::Score;
use crate::model::job::{Aim, Job};
use crate::stop::Stop;

/// The best plan found on the threads of the current pool. `report` hears of each better one.
/// With `may_skip` it serves as many tasks as it can, and otherwise all or none.
pub fn search(
    job: &Job,
    settings: &Settings<Aim>,
    may_skip: bool,
    stop: &Stop,
    report: &(dyn Fn(Score) + Sync),
) -> Option<Vec<Walk>> {
    let Settings { objective, deadline, ref params, .. } = *settings;
    let (tasks, rng) = (job.tasks.len() as f64, &mut Rng::with_seed(settings.seed));
    let budget = &mut settings.budget(tasks, params.sequenced_pace);
    let context = &Context::new(job, objective, may_skip, params, stop.by(deadline));
    let incumbent = &mut Incumbent { context, report, best: None };

    let mut start = construct::start(&settings.initial, budget, incumbent, rng);
    if (1.0..=params.order_tasks).contains(&tasks) && job.depots().len() as f64 <= params.few_depots
    {
        let (stop, offer) = (&context.stop, &mut |walks: &[Walk]| incumbent.offer(walks));
        orders::improve_job(
            job,
            objective,
            may_skip,
            params,
            &start.walks,
            budget,
            stop,
            rng,
            offer,
        );
        if let Some((walks, account)) = incumbent.best.clone() {
            start = anneal::Draft { walks, merit: merit::Merit::Valid(account), ..start };
        }
    }
    if tasks > 0.0 && objective == Aim::Robots && !context.skips {
        start = fleet::shrink(start, budget, incumbent, rng);
    }
    let last = context.skips.then(|| budget.keep_back(params.filling));
    if tasks > 0.0 && !budget.is_spent() && !context.stop.is_due() {
        if budget.left().expected >= context.depth() * params.breeding_work * tasks * tasks {
            population::evolve(&start, budget, incumbent, rng);
        } else {
            regions::improve(start.clone(), budget, incumbent, rng);
        }
    }
    if let Some((last, walks)) = last.zip(incumbent.walks()) {
        construct::fill(anneal::Draft { walks, ..start }, &last, incumbent, rng);
    }
    incumbent.walks()
}
