//! The search for large problems: how the time is shared between annealing in regions and chained
//! Lin–Kernighan.

mod epoch;
mod polish;

use epoch::Regions;
use fastrand::Rng;

use super::budget::Budget;
use super::construct::Splitter;
use super::context::{Context, Incumbent};
use super::epochs::Epochs;
use super::schedule::Schedule;
use crate::Walk;

pub fn improve(
    mut walks: Vec<Walk>,
    splitter: &Splitter,
    budget: &mut Budget,
    incumbent: &mut Incumbent,
    rng: &mut Rng,
) {
    let context @ Context { instance, params, stop, .. } = incumbent.context;
    let (tightness, must_balance) = (splitter.tightness, context.must_balance());
    // Where recharges hardly bend the tour, a short tour is the best start.
    let share = params.tour_share * (1.0 - tightness).powi(2);
    let recharges = incumbent.best.as_ref().is_some_and(|best| best.1.recharges > 0.0);
    if recharges && polish::is_worth(share, budget, incumbent) {
        polish::tours(&walks, splitter, budget.split_off(share), incumbent, rng);
        walks = incumbent.walks().unwrap_or(walks);
    }

    let share = annealing_share(context, &walks);
    let polishes = (polish::is_possible(incumbent) && share < 0.5)
        || polish::is_worth(1.0 - share, budget, incumbent);
    let annealing = &mut budget.split_off(if polishes { share } else { 1.0 });
    let epochs = Epochs::new(annealing, instance.tasks().len() as f64, params);
    let hot = params.region_hot * epochs.melting(params.melting_depth) * share * tightness.sqrt();
    let cold = params.region_cold.min(hot);
    let mut regions = Regions::new(context, &walks, tightness, epochs.count > 2.0);
    epochs.run(annealing, [hot, cold], stop, |mut schedule| {
        schedule.heats[1] *= if schedule.keeps_latest { 1.0 } else { params.quench };
        walks = regions.anneal(&walks, schedule, rng);
        incumbent.offer(&walks);
    });

    let mut walks = incumbent.walks().unwrap_or(walks);
    let share = if must_balance { params.fleet_polish } else { 1.0 };
    polish::trips(&mut walks, budget.split_off(share), incumbent, rng);
    // Some routes have gained more than others, so a fleet must be evened out again.
    if must_balance && !budget.is_spent() && !stop.is_due() {
        let schedule = Schedule::new(budget.left(), [cold * params.quench; 2]);
        incumbent.offer(&regions.anneal(&walks, schedule, rng));
    }
}

/// Shortens the routes that do not decide the makespan, which balancing has had little reason to do.
pub fn tidy(budget: &Budget, incumbent: &mut Incumbent, rng: &mut Rng) {
    let context @ Context { params, .. } = incumbent.context;
    let Some((walks, score)) = &incumbent.best else { return };
    let mut regions = Regions::new(context, walks, 1.0, false);
    regions.deadline = Some(score.duration);
    let schedule =
        Schedule::new(budget.left(), [params.tidy_heat, params.region_cold * params.quench]);
    incumbent.offer(&regions.anneal(walks, schedule, rng));
}

/// Annealing is for moving tasks between trips. The longer these are, the less there is of that.
fn annealing_share(context: &Context, walks: &[Walk]) -> f64 {
    let Context { instance, params, shape, .. } = context;
    let squares = shape.trips(instance, walks).into_iter().map(|trip| trip.tasks.len().pow(2));
    let length = squares.sum::<usize>() as f64 / instance.tasks().len() as f64;
    let least = if context.must_balance() { params.fleet_share } else { params.least_annealing };
    (1.0 / (1.0 + (length / params.polished_trip).powi(2))).clamp(least, 0.98)
}
