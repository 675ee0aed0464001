//! The search for large problems: in each epoch the trips are divided into regions, anew, and each
//! region is annealed on its own.

use std::collections::{BTreeMap, HashMap};

use fastrand::Rng;
use rayon::prelude::*;

use super::Context;
use super::anneal::{Annealer, Keep, Schedule, between};
use super::arena::Arena;
use super::budget::{Budget, Span};
use super::goal::{Anchor, Goal};
use super::incumbent::Incumbent;
use super::layout::Layout;
use super::trip::{Role, Station, Trip};
use crate::objective::Objective;
use crate::{Place, Walk};

pub fn improve(
    context: &Context,
    start: &[Walk],
    budget: &mut Budget,
    incumbent: &mut Incumbent,
    rng: &mut Rng,
) {
    let Context { instance, shape, .. } = *context;
    let tasks = instance.service.len() as f64;
    let mut trips = shape.trips(instance, start);
    let depth = budget.left().expected_iterations() / tasks;
    let epochs = (depth / 60.0_f64).max(depth.sqrt() * 0.5_f64).ceil();
    // A short search cannot afford to melt the first plan.
    let hot = (1.5_f64 * (depth / 1000.0).powf(0.3_f64)).min(1.0_f64);
    let heats = [hot, 0.05_f64.min(hot)];
    let mut price = 2.0_f64;
    let mut durations = Vec::new();
    let mut walks = start.to_vec();
    for epoch in (0..epochs as u64).map(|epoch| epoch as f64) {
        if context.stop.is_due() {
            break;
        }
        let span = budget.left().times(1.0 / (epochs - epoch));
        let count = ((tasks / 1000.0_f64).ceil() as usize).next_multiple_of(budget.threads);
        let regions = divide(context, trips, count, rng);
        if context.objective == Objective::Makespan {
            let duration = |(robot, walk): (_, &Walk)| {
                instance.score_route(robot, walk).map_or(0.0, |score| score.duration)
            };
            durations = instance.robots.iter().zip(&walks).map(duration).collect();
        }
        let epoch = Epoch {
            context,
            regions_at: regions_at(context, &regions),
            heats: [epoch, epoch + 1.0].map(|epoch| between(heats, epoch / epochs)),
            keep: if epoch + 1.0 == epochs { Keep::Best } else { Keep::Latest },
            price,
            target: Goal::target(&durations, rng),
            durations: &durations,
        };
        let seeds: Vec<u64> = regions.iter().map(|_| rng.u64(..)).collect();
        let share = 1.0 / regions.len().max(budget.threads) as f64;
        let anneal = |(trips, seed)| epoch.anneal(trips, span.times(share), seed);
        let results: Vec<_> =
            regions.into_par_iter().zip(seeds).with_max_len(1).map(anneal).collect();
        price =
            (results.iter().map(|result| result.1.ln()).sum::<f64>() / results.len() as f64).exp();
        budget.spend(span.iterations.min(f64::MAX));
        trips = results.into_iter().flat_map(|result| result.0).collect();
        walks = shape.walks(instance, &trips);
        incumbent.offer(&walks);
    }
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
    regions_at: HashMap<Anchor, u32>,
    heats: [f64; 2],
    keep: Keep,
    price: f64,
    /// For makespan, each robot's duration, and the one to aim for.
    durations: &'a [f64],
    target: f64,
}

impl Epoch<'_> {
    /// A region's new trips, and the price of overload that suited them.
    fn anneal(&self, trips: Vec<Trip>, span: Span, seed: u64) -> (Vec<Trip>, f64) {
        let began = std::time::Instant::now();
        if self.context.stop.is_due() || trips.iter().all(|trip| trip.tasks.is_empty()) {
            return (trips, self.price);
        }
        let arena = Arena::new(self.context, &trips, span.expected_iterations());
        let own = arena.import(&trips);
        let goal = self.goal(&arena, &trips, &Layout::new(&arena, &own));
        let unit = arena.unit;
        let span =
            Span { seconds: (span.seconds - began.elapsed().as_secs_f64()).max(0.0), ..span };
        let schedule =
            Schedule { keep: self.keep, ..Schedule::new(span, self.heats.map(|heat| heat * unit)) };
        let draft = Annealer::new(&arena, &goal, &own, self.price, seed).run(
            &schedule,
            &[],
            &self.context.stop,
        );
        (arena.export(&draft.trips), draft.price)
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
            (goal.trip_fee, goal.most_trips) = (0.3_f64 * arena.room, layout.totals.trips);
        }
        // A region takes its part of each robot's slack, or of its excess.
        let deadline = |(robot, &whole): (u32, &f64)| {
            layout.durations[robot] * if whole > 0.0 { self.target / whole } else { 1.0 }
                + if whole > 0.0 { 0.0 } else { self.target }
        };
        goal.deadlines = (0..).zip(self.durations).map(deadline).collect();
        goal.haste = 2.0_f64;
        goal
    }
}
