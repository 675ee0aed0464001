//! The search for large problems, by decomposition: in each epoch the trips are divided into
//! regions, anew, and each region is annealed on its own.

mod epoch;

use epoch::Epoch;
use fastrand::Rng;
use ordered_float::OrderedFloat;

use super::budget::Budget;
use super::construct::Splitter;
use super::context::{Context, Incumbent};
use super::params::between;
use super::schedule::Schedule;
use crate::model::{Objective, Time, Trip};
use crate::tour::Shortener;
use crate::travel::Travel;
use crate::travel::neighbours::Lists;
use crate::{Place, Walk};

pub fn improve(
    mut walks: Vec<Walk>,
    splitter: &Splitter,
    budget: &mut Budget,
    incumbent: &mut Incumbent,
    rng: &mut Rng,
) {
    let context @ Context { instance, travel, params, shape, stop, .. } = incumbent.context;
    let (all, tightness) = (instance.tasks(), splitter.tightness);
    let can_polish = (travel.motion().is_some() || shape.is_reversible) && incumbent.best.is_some();
    let is_worth = |share: f64, budget: &Budget| {
        can_polish && share * budget.left().expected > params.least_polish * all.len() as f64
    };
    // Where recharges hardly bend the tour, a short tour is the best start.
    let share = params.tour_share * (1.0 - tightness).powi(2);
    if is_worth(share, budget) && incumbent.best.as_ref().is_some_and(|best| best.1.recharges > 0.0)
    {
        let mut tours: Vec<Walk> = walks.iter().map(|walk| context.order(walk)).collect();
        polish(&mut tours, budget.split_off(share), incumbent, rng);
        let split = tours.iter().enumerate().map(|(robot, tour)| splitter.round(robot, &[], tour));
        split.collect::<Option<Vec<Walk>>>().inspect(|walks| incumbent.offer(walks));
        walks = incumbent.walks().unwrap_or(walks);
    }
    let (tasks, trips) = (all.len() as f64, shape.trips(instance, &walks));
    // Annealing is for moving tasks between trips. The longer these are, the less there is of that.
    let length = trips.iter().map(|trip| trip.tasks.len().pow(2)).sum::<usize>() as f64 / tasks;
    drop(trips);
    let must_balance = context.must_balance();
    let least = if must_balance { params.fleet_share } else { params.least_annealing };
    let share = (1.0 / (1.0 + (length / params.polished_trip).powi(2))).clamp(least, 0.98);
    let polishes = (can_polish && share < 0.5) || is_worth(1.0 - share, budget);
    let mut annealing = budget.split_off(if polishes { share } else { 1.0 });

    let depth = annealing.left().expected / tasks;
    let epochs = (depth / params.epoch_depth).max(depth.sqrt() * params.least_epochs).ceil();
    // A short search cannot afford to melt the first plan.
    let melting = (depth / params.melting_depth).min(1.0).powf(0.55);
    let hot = params.region_hot * melting * share * tightness.powf(0.4);
    let heat = |epoch: f64| between([hot, params.region_cold.min(hot)], epoch / epochs);
    let (mut price, width) = (params.first_price, params.near_tasks as usize);
    let near_tasks = (epochs > 1.0).then(|| Lists::nearest(travel, all.len(), all, width));
    // As many regions for each thread, unless they would be too small to let trips change much.
    let count = (tasks / params.region_tasks).ceil() as usize;
    let count = count.next_multiple_of(rayon::current_num_threads());
    let count = count.min((tasks / params.least_region_tasks) as usize);
    let teams = (walks.len() as f64 / params.region_robots).max(tasks / params.fleet_region_tasks);
    let count = if must_balance { count.min(teams as usize) } else { count };
    let mut anneal = |walks: &[Walk], schedule: Schedule, rng: &mut Rng| {
        // With robots enough, each stays in one region, which can then see all that it has to do.
        let middle = |trip: &Trip| match &walks[trip.frame.robot as usize] {
            walk if must_balance && walks.len() >= 2 * count => walk[walk.len() / 2],
            _ => *trip.tasks.get(trip.tasks.len() / 2).unwrap_or(&trip.frame.ends[0].place),
        };
        let (near_tasks, params) =
            (near_tasks.as_ref(), params.for_regions(tightness, must_balance));
        let epoch = Epoch {
            context,
            near_tasks,
            schedule,
            params,
            price,
            durations: durations(context, walks),
        };
        let trips;
        (trips, price) =
            epoch.run(divide(travel, shape.trips(instance, walks), &middle, count, rng), rng);
        shape.walks(instance, &trips)
    };
    for number in (0..epochs as u64).map(|number| number as f64).take_while(|_| !stop.is_due()) {
        let (span, is_last) =
            (annealing.left().times(1.0 / (epochs - number)), number + 1.0 == epochs);
        let heats = [heat(number), heat(number + 1.0) * if is_last { params.quench } else { 1.0 }];
        walks =
            anneal(&walks, Schedule { keeps_latest: !is_last, ..Schedule::new(span, heats) }, rng);
        annealing.spend(span.iterations);
        incumbent.offer(&walks);
    }
    let mut walks = incumbent.walks().unwrap_or(walks);
    polish(
        &mut walks,
        budget.split_off(if must_balance { params.fleet_polish } else { 1.0 }),
        incumbent,
        rng,
    );
    // Some routes have gained more than others, so a fleet must be evened out again.
    if must_balance && !budget.is_spent() && !stop.is_due() {
        let schedule = Schedule::new(budget.left(), [heat(epochs) * params.quench; 2]);
        incumbent.offer(&anneal(&walks, schedule, rng));
    }
}

/// Shortens each trip of `walks` by chained Lin–Kernighan.
fn polish(walks: &mut [Walk], mut budget: Budget, incumbent: &mut Incumbent, rng: &mut Rng) {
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

/// Each robot's duration if the objective is makespan, and otherwise none.
fn durations(context: &Context, walks: &[Walk]) -> Vec<Time> {
    let instance = context.instance;
    let duration = |(robot, walk): (_, &Walk)| {
        instance.score_route(robot, walk).map_or(0.0, |score| score.duration)
    };
    let routes = instance.robots.iter().zip(walks);
    routes.filter(|_| context.objective == Objective::Makespan).map(duration).collect()
}

/// Up to `count` compact sets of trips, with about as many tasks in each.
fn divide(
    travel: &Travel,
    mut trips: Vec<Trip>,
    middle: &impl Fn(&Trip) -> Place,
    count: usize,
    rng: &mut Rng,
) -> Vec<Vec<Trip>> {
    if count < 2 || trips.len() < 2 {
        return vec![trips];
    }
    let gap = |[a, b]: [Place; 2]| travel.gap(a, b).min(1e100);
    let pairs = [(); 3].map(|()| [(); 2].map(|()| middle(&trips[rng.usize(..trips.len())])));
    let poles = pairs.into_iter().fold(pairs[0], |a, b| if gap(b) > gap(a) { b } else { a });
    trips.sort_by_cached_key(|trip| {
        let [left, right] = poles.map(|pole| gap([pole, middle(trip)]).powi(2));
        OrderedFloat(left - right)
    });
    let (mut taken, total) = (0, trips.iter().map(|trip| trip.tasks.len()).sum::<usize>());
    let is_first_half = |trip: &&Trip| {
        taken += trip.tasks.len();
        taken - trip.tasks.len() / 2 <= total * (count / 2) / count
    };
    let half = trips.iter().take_while(is_first_half).count().clamp(1, trips.len() - 1);
    let second = trips.split_off(half);
    let mut regions = divide(travel, trips, middle, count / 2, rng);
    regions.extend(divide(travel, second, middle, count - count / 2, rng));
    regions
}
