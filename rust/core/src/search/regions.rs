//! The search for large problems: in each epoch the trips are divided into regions, anew, and each
//! region is annealed on its own.

use std::collections::{BTreeMap, HashMap};
use std::time::Instant;

use fastrand::Rng;
use rayon::prelude::*;

use super::Context;
use super::anneal::{Annealer, Draft, Keep, Schedule, between};
use super::arena::{Arena, NEAR_TASKS};
use super::budget::{Budget, Span};
use super::goal::{Anchor, Goal};
use super::incumbent::Incumbent;
use super::layout::Layout;
use super::mix::Mix;
use super::polish;
use super::trip::{Role, Station, Trip};
use crate::model::Objective;
use crate::travel::neighbours::{Lists, PlaceIndex};
use crate::{Place, Walk};

/// For trips of this many tasks, annealing and Lin–Kernighan get equal time.
const LONG_TRIP: f64 = 250.0;
/// Iterations for each task in one epoch of a long search.
const EPOCH_DEPTH: f64 = 30.0;
/// For the square root of the iterations for each task: a short search needs more epochs than that.
const LEAST_EPOCHS: f64 = 0.35;
/// The first and last temperature of a long search, in mean legs.
const HOT: f64 = 3.7;
const COLD: f64 = 0.11;
/// The iterations for each task that make a search long.
const MELTING_DEPTH: f64 = 1300.0;
/// Iterations for each task between reports, and between new cuts of long trips.
const POLISH_DEPTH: f64 = 6.0;
/// No move crosses a border, so regions are as large as the cache allows.
const REGION_TASKS: usize = 5000;
const LEAST_REGION_TASKS: usize = 200;
/// When recharges are to be saved, as a share of the battery.
const TRIP_FEE: f64 = 0.3;
const HASTE: f64 = 2.0;

pub fn improve(
    context: &Context,
    start: &[Walk],
    tightness: f64,
    budget: &mut Budget,
    incumbent: &mut Incumbent,
    rng: &mut Rng,
) {
    let Context { instance, shape, stop, .. } = context;
    let (tasks, mut walks) = (instance.service.len() as f64, start.to_vec());
    let mut trips = shape.trips(instance, &walks);
    // Annealing is for moving tasks between trips. The longer these are, the less there is of that.
    let length = trips.iter().map(|trip| trip.tasks.len().pow(2)).sum::<usize>() as f64 / tasks;
    let share = (1.0 / (1.0 + (length / LONG_TRIP).powi(2))).clamp(0.1, 0.98);
    let mut annealing =
        budget.split_off(if instance.travel.motion().is_some() || shape.is_reversible {
            share
        } else {
            1.0
        });

    let depth = annealing.left().expected_iterations() / tasks;
    let epochs = (depth / EPOCH_DEPTH).max(depth.sqrt() * LEAST_EPOCHS).ceil();
    // A short search cannot afford to melt the first plan.
    let hot = HOT * (depth / MELTING_DEPTH).min(1.0).powf(0.55) * share * tightness.powf(0.4);
    let heats = [hot, COLD.min(hot)];
    let mut price = 2.0;
    let near_tasks = (epochs > 1.0).then(|| {
        let index = PlaceIndex::new(&instance.travel, instance.tasks());
        Lists::new(instance.service.len(), NEAR_TASKS, |task| index.nearest(task, NEAR_TASKS))
    });
    for number in (0..epochs as u64).map(|number| number as f64).take_while(|_| !stop.is_due()) {
        let (span, is_last) =
            (annealing.left().times(1.0 / (epochs - number)), number + 1.0 == epochs);
        let regions = divide(context, trips, region_count(tasks as usize, budget.threads), rng);
        let durations = durations(context, &walks);
        let [first, last] = [number, number + 1.0].map(|number| between(heats, number / epochs));
        let epoch = Epoch {
            context,
            near_tasks: near_tasks.as_ref(),
            regions_at: regions_at(context, &regions),
            heats: [first, if is_last { last * 0.15 } else { last }],
            keep: if is_last { Keep::Best } else { Keep::Latest },
            mix: Mix::for_regions(tightness),
            price,
            target: Goal::target(&durations, rng),
            durations,
        };
        (trips, price) = epoch.run(regions, span, rng);
        annealing.spend(span.iterations);
        walks = shape.walks(instance, &trips);
        incumbent.offer(&walks);
    }
    let mut walks = incumbent.walks().map_or(walks, <[Walk]>::to_vec);
    while !budget.is_spent() && !stop.is_due() {
        let work = budget.left().expected_iterations().min(POLISH_DEPTH * tasks);
        polish::round(context, &mut walks, work, rng);
        budget.spend(work.max(tasks));
        incumbent.offer(&walks);
    }
}

/// As many regions for each thread, unless they would be too small to let trips change much.
fn region_count(tasks: usize, threads: usize) -> usize {
    let count = tasks.div_ceil(REGION_TASKS).next_multiple_of(threads);
    count.min((tasks / LEAST_REGION_TASKS).max(1))
}

/// Each robot's duration if the objective is makespan, and otherwise none.
fn durations(context: &Context, walks: &[Walk]) -> Vec<f64> {
    let instance = context.instance;
    let duration = |(robot, walk): (_, &Walk)| {
        instance.score_route(robot, walk).map_or(0.0, |score| score.duration)
    };
    let routes = instance.robots.iter().zip(walks);
    routes.filter(|_| context.objective == Objective::Makespan).map(duration).collect()
}

/// Up to `count` compact sets of trips, with about as many tasks in each.
fn divide(context: &Context, mut trips: Vec<Trip>, count: usize, rng: &mut Rng) -> Vec<Vec<Trip>> {
    if count < 2 || trips.len() < 2 {
        return vec![trips];
    }
    let travel = &context.instance.travel;
    let middle = |trip: &Trip| *trip.tasks.get(trip.tasks.len() / 2).unwrap_or(&trip.ends[0].place);
    let mut some = || middle(&trips[rng.usize(..trips.len())]);
    let pairs = [(); 3].map(|()| (some(), some()));
    let gap = |a: Place, b: Place| travel.gap(a, b).min(1e100);
    let (left, right) =
        pairs.into_iter().fold(pairs[0], |a, b| if gap(b.0, b.1) > gap(a.0, a.1) { b } else { a });
    let side = |trip: &Trip| gap(left, middle(trip)).powi(2) - gap(right, middle(trip)).powi(2);
    trips.sort_by_cached_key(|trip| ordered_float::OrderedFloat(side(trip)));
    let total: usize = trips.iter().map(|trip| trip.tasks.len()).sum();
    let mut taken = 0;
    let is_first_half = |trip: &&Trip| {
        taken += trip.tasks.len();
        taken - trip.tasks.len() / 2 <= total * (count / 2) / count
    };
    let second =
        trips.split_off(trips.iter().take_while(is_first_half).count().clamp(1, trips.len() - 1));
    let mut regions = divide(context, trips, count / 2, rng);
    regions.extend(divide(context, second, count - count / 2, rng));
    regions
}

/// For each station, the number of regions that it is in. A circuit's start counts one more.
fn regions_at(context: &Context, regions: &[Vec<Trip>]) -> HashMap<Anchor, u32> {
    let start = context.instance.robots[0].start.filter(|_| context.shape.is_circuit);
    let mut counts: HashMap<Anchor, u32> =
        start.map(|start| ((0, Station::recharge(start)), 1)).into_iter().collect();
    for trips in regions {
        stations(trips).into_iter().for_each(|station| *counts.entry(station).or_default() += 1);
    }
    counts
}

fn stations(trips: &[Trip]) -> Vec<Anchor> {
    let mut stations: Vec<Anchor> =
        trips.iter().flat_map(|trip| trip.ends.map(|end| (trip.robot, end))).collect();
    stations.sort_unstable();
    stations.dedup();
    stations
}

struct Epoch<'a> {
    context: &'a Context<'a>,
    near_tasks: Option<&'a Lists>,
    regions_at: HashMap<Anchor, u32>,
    heats: [f64; 2],
    keep: Keep,
    mix: Mix,
    price: f64,
    /// For makespan, each robot's duration, and the one to aim for.
    durations: Vec<f64>,
    target: f64,
}

impl Epoch<'_> {
    /// All the regions' new trips, and the price of overload that suited them.
    fn run(&self, regions: Vec<Vec<Trip>>, span: Span, rng: &mut Rng) -> (Vec<Trip>, f64) {
        let threads = rayon::current_num_threads();
        // Threads to spare try the same regions again.
        let tries = (threads / regions.len()).max(1);
        let span = span.times(1.0 / (regions.len() * tries).next_multiple_of(threads) as f64);
        let mut seeds = || (0..tries).map(|_| rng.u64(..)).collect::<Vec<_>>();
        let jobs: Vec<_> = regions.into_iter().map(|trips| (trips, seeds())).collect();
        let anneal = |(trips, seeds)| self.anneal(trips, span, seeds);
        let (trips, prices): (Vec<_>, Vec<f64>) =
            jobs.into_par_iter().with_max_len(1).map(anneal).unzip();
        let price =
            (prices.iter().map(|price| price.ln()).sum::<f64>() / prices.len() as f64).exp();
        (trips.into_iter().flatten().collect(), price)
    }

    fn anneal(&self, trips: Vec<Trip>, span: Span, seeds: Vec<u64>) -> (Vec<Trip>, f64) {
        let (began, stop) = (Instant::now(), &self.context.stop);
        if stop.is_due() || trips.iter().all(|trip| trip.tasks.is_empty()) {
            return (trips, self.price);
        }
        let arena = Arena::new(self.context, &trips, self.near_tasks, span.expected_iterations());
        let layout = Layout::new(&arena, &arena.import(&trips));
        let goal = self.goal(&arena, &trips, &layout);
        let span =
            Span { seconds: (span.seconds - began.elapsed().as_secs_f64()).max(0.0), ..span };
        let temperatures = self.heats.map(|heat| heat * arena.unit);
        let schedule = Schedule { keep: self.keep, ..Schedule::new(span, temperatures) };
        let attempt = |seed| {
            Annealer::new(layout.clone(), &goal, self.mix, self.price, seed).run(
                &schedule,
                &[],
                stop,
            )
        };
        let drafts: Vec<Draft> = seeds.into_par_iter().map(attempt).collect();
        let best = Draft::best(&drafts);
        (arena.export(&best.trips), best.price)
    }

    /// Each region keeps linked what it links now, so that the plan holds whatever the others do.
    fn goal(&self, arena: &Arena, trips: &[Trip], layout: &Layout) -> Goal {
        let components = layout.components();
        let mut groups: BTreeMap<u32, Vec<Anchor>> = BTreeMap::new();
        for (robot, station) in stations(trips) {
            let own = Station { place: arena.number(station.place), ..station };
            let is_anchor =
                station.role != Role::Recharge || self.regions_at[&(robot, station)] > 1;
            if is_anchor && let Some(end) = layout.find(robot, own) {
                groups
                    .entry(components.find(layout.nodes[end].trip))
                    .or_default()
                    .push((robot, own));
            }
        }
        let mut goal = Goal::new(self.context.objective, groups.into_values().collect());
        if self.context.objective == Objective::Recharges {
            (goal.trip_fee, goal.most_trips) = (TRIP_FEE * arena.room, layout.totals.trips);
        }
        // A region takes its part of each robot's slack, or of its excess.
        let deadline = |(robot, &whole): (u32, &f64)| {
            if whole > 0.0 { self.target * layout.durations[robot] / whole } else { self.target }
        };
        goal.deadlines = (0..).zip(&self.durations).map(deadline).collect();
        goal.haste = HASTE;
        goal
    }
}
