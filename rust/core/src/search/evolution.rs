//! The search for small problems: which populations there are, and whose turn it is.

use fastrand::Rng;

use super::Context;
use super::arena::Arena;
use super::breeder::Breeder;
use super::budget::Budget;
use super::incumbent::Incumbent;
use super::population::Population;
use super::router::Router;
use super::trip::Trip;
use crate::Walk;
use crate::model::Objective;

/// The work of the free population where the battery does not bend the tour, and of a hunt that is
/// nearly there, against that of the population that is held to the best plan's trips.
const FREE_WEIGHT: f64 = 3.0;
const HUNT_WEIGHT: f64 = 3.0;
/// In tasks' worth, the overload at which a hunt gets half of that.
const NEAR: f64 = 0.15;

pub fn evolve(
    context: &Context,
    router: &Router,
    starts: &[Vec<Walk>],
    budget: &mut Budget,
    incumbent: &mut Incumbent,
    rng: &mut Rng,
) {
    let first = context.shape.trips(context.instance, &starts[0]);
    let arena = &Arena::new(context, &first, None, budget.left().expected_iterations());
    let (objective, tightness) = (context.objective, router.tightness);
    let breeder =
        Breeder { context, router, arena, objective, most_trips: u32::MAX, tightness, blame: &[] };
    let sources = starts.iter().filter_map(|walks| breeder.trips(walks)).collect();
    if objective == Objective::Recharges {
        return save_recharges(breeder, sources, budget, incumbent, rng);
    }
    let mut population = Population::new(breeder, sources, budget.left());
    while !budget.is_spent() && !context.stop.is_due() {
        population.advance(1.0, budget, incumbent, rng);
    }
}

/// Three populations take turns. One is held to the best plan's number of trips, and shortens it.
/// One hunts for a plan with a trip fewer, whatever the overload. One just seeks short plans, as
/// those need few recharges where the battery hardly bends the tour.
fn save_recharges(
    breeder: Breeder,
    sources: Vec<Vec<Trip>>,
    budget: &mut Budget,
    incumbent: &mut Incumbent,
    rng: &mut Rng,
) {
    let Context { instance, stop, .. } = breeder.context;
    let free_weight = FREE_WEIGHT * (1.0 - breeder.tightness).powi(3);
    let free_span = budget.left().times(free_weight / (free_weight + 1.5));
    let mut free =
        Population::new(Breeder { objective: Objective::Time, ..breeder }, sources, free_span);
    let mut capped: Vec<Population> = Vec::new();
    let mut record = u32::MAX;
    while !budget.is_spent() && !stop.is_due() {
        let trips = incumbent
            .score()
            .map_or(record, |score| score.recharges as u32 + instance.robots.len() as u32);
        if trips < record {
            record = trips;
            let mut sources: Vec<_> =
                incumbent.walks().and_then(|walks| breeder.trips(walks)).into_iter().collect();
            sources.extend(capped.last().unwrap_or(&free).plans());
            capped.retain(|population| population.breeder.most_trips == trips);
            let caps = [trips, trips - 1].into_iter().skip(capped.len());
            for most_trips in
                caps.filter(|&cap| cap as usize >= instance.robots.len() && !sources.is_empty())
            {
                let tightness = (breeder.tightness * 2.0).min(1.0);
                let span = budget.left().times(1.0 / (free_weight + 1.5));
                capped.push(Population::new(
                    Breeder { most_trips, tightness, ..breeder },
                    sources.clone(),
                    span,
                ));
            }
            capped.iter_mut().chain([&mut free]).for_each(|population| population.work = 0.0);
        }
        let weights = [free_weight, 1.0, capped.get(1).map_or(0.0, promise)];
        let turns = [&mut free].into_iter().chain(&mut capped).zip(weights);
        let lateness =
            |(population, weight): &(&mut Population, f64)| (population.work + 1.0) / weight;
        if let Some((population, weight)) = turns.min_by(|a, b| lateness(a).total_cmp(&lateness(b)))
        {
            population.advance(
                weight.max(0.1) / weights.iter().sum::<f64>(),
                budget,
                incumbent,
                rng,
            );
        }
    }
}

/// The work that a hunt deserves, by how many tasks' worth of overload it has yet to shed.
fn promise(hunt: &Population) -> f64 {
    let arena = hunt.breeder.arena;
    let drain = arena.work.iter().map(|work| work.0).sum::<f64>() / f64::from(arena.tasks);
    let overload = hunt.least_overload.unwrap_or(0.0);
    let tasks = overload / (arena.unit + drain) / NEAR;
    (HUNT_WEIGHT / (1.0 + tasks * tasks)).max(0.03)
}
