//! The default solver: annealing on sets of trips, bred in a population when the problem is small
//! and run on separate regions at once when it is large.

mod anneal;
mod arena;
mod breeder;
mod budget;
mod chain;
mod crossing;
mod crossover;
mod division;
mod evolution;
mod first_plan;
mod goal;
mod incumbent;
mod journal;
mod junction;
mod kick;
mod layout;
mod mix;
mod offspring;
mod polish;
mod pool;
mod population;
mod rebuild;
mod recut;
mod regions;
mod rejoin;
mod reorder;
mod router;
#[cfg(test)]
mod tests;
mod trip;
mod weave;

use std::time::Instant;

use fastrand::Rng;

use crate::model::{Instance, Objective, Score};
use crate::stop::Stop;
use crate::travel::neighbours::{Lists, PlaceIndex};
use crate::{Place, Walk};
use budget::Budget;
use incumbent::Incumbent;
use trip::Shape;

/// Up to this many tasks a population is always used, and beyond the next never.
const FEW_TASKS: usize = 400;
const MANY_TASKS: usize = 2000;

#[derive(Clone, Debug)]
pub struct Settings {
    pub objective: Objective,
    pub deadline: Option<Instant>,
    /// With neither this nor a deadline, the effort follows the size of the problem.
    pub iterations: Option<u64>,
    pub seed: u64,
    /// Plans to start from, each a walk for each robot. They may be partial or invalid.
    pub initial: Vec<Vec<Walk>>,
}

/// What every part of a search knows.
struct Context<'a> {
    instance: &'a Instance,
    objective: Objective,
    shape: Shape,
    /// The battery's capacity, or less if no trip could use it all.
    room: f64,
    near_depots: Lists,
    stop: Stop,
}

impl<'a> Context<'a> {
    fn new(instance: &'a Instance, objective: Objective, stop: Stop) -> Self {
        let index = PlaceIndex::new(&instance.travel, instance.depots());
        let width = arena::NEAR_DEPOTS.min(instance.chargers.len());
        let near_depots =
            Lists::new(instance.service.len(), width, |task| index.nearest(task, width));
        Self {
            instance,
            objective,
            shape: Shape::of(instance),
            room: room(instance),
            near_depots,
            stop,
        }
    }

    /// The tasks of a walk, in order.
    fn order(&self, walk: &[Place]) -> Vec<Place> {
        walk.iter().copied().filter(|&place| self.instance.is_task(place)).collect()
    }
}

/// A missing leg is priced from the room, so a needlessly large one would drown the real legs.
fn room(instance: &Instance) -> f64 {
    let (travel, capacity) = (&instance.travel, instance.capacity());
    if travel.motion().is_some() {
        return capacity;
    }
    let places = 0..travel.places() as Place;
    let longest_leg = |from| {
        let legs = places.clone().map(|to| travel.time(from, to));
        legs.filter(|&leg| leg <= capacity).fold(0.0, f64::max)
    };
    let legs: f64 = places.clone().map(longest_leg).sum();
    let drain: f64 = instance.tasks().map(|task| instance.drain(task)).sum();
    capacity.min(2.0 * (legs + drain + instance.launch) + 1.0)
}

/// On two threads a blink for 20 tasks, about a second for 100 and a minute for 100,000. Further
/// threads buy a better plan in that time.
fn default_iterations(tasks: usize) -> f64 {
    let (tasks, threads) = (tasks as f64, rayon::current_num_threads().clamp(2, 16) as f64);
    threads * (17.0 * (tasks + 10.0).powi(2)).min(2e5 * (tasks / 100.0).powf(0.57).max(1.0))
}

/// Whether a population would have work enough to settle. It needs more the tighter the problem.
fn suits_a_population(tasks: usize, tightness: f64, budget: &Budget) -> bool {
    let needed = 20.0 * (tasks as f64 * tightness).powi(2);
    tasks <= FEW_TASKS || (tasks <= MANY_TASKS && budget.left().expected_iterations() >= needed)
}

/// The best plan found on the threads of the current pool. `report` hears of each better one.
pub fn search(
    instance: &Instance,
    settings: &Settings,
    stop: &Stop,
    report: &(dyn Fn(Score) + Sync),
) -> Option<Vec<Walk>> {
    let tasks = instance.service.len();
    let iterations = match (settings.iterations, settings.deadline) {
        (Some(iterations), _) => iterations as f64,
        (None, Some(_)) => f64::INFINITY,
        (None, None) => default_iterations(tasks),
    };
    let mut budget = Budget::new(iterations, settings.deadline);
    let context = Context::new(instance, settings.objective, stop.by(settings.deadline));
    let mut incumbent = Incumbent::new(&context, report);
    let mut rng = Rng::with_seed(settings.seed);

    let mut router = router::Router::new(&context);
    let mut starts = first_plan::starts(&mut router, &settings.initial, &budget);
    starts.iter().for_each(|walks| _ = incumbent.offer(walks));
    if reorder::suits(instance) {
        reorder::improve(&context, &starts[0], &mut budget, &mut incumbent, &mut rng);
    }
    starts.splice(..0, incumbent.walks().map(<[Walk]>::to_vec));
    if tasks > 0 && !budget.is_spent() && !context.stop.is_due() {
        if suits_a_population(tasks, router.tightness, &budget) {
            evolution::evolve(&context, &router, &starts, &mut budget, &mut incumbent, &mut rng);
        } else {
            regions::improve(
                &context,
                &starts[0],
                router.tightness,
                &mut budget,
                &mut incumbent,
                &mut rng,
            );
        }
    }
    incumbent.walks().map(<[Walk]>::to_vec)
}
