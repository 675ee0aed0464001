//! The search for small problems, a memetic algorithm: which populations there are, and whose turn
//! it is.

pub mod breeder;
pub mod eax;
mod generations;
mod offspring;
pub mod partition;

use breeder::Breeder;
use fastrand::Rng;
use generations::Population;

use super::budget::Budget;
use super::construct::Splitter;
use super::context::{Context, Incumbent};
use super::state::Subproblem;
use crate::Walk;
use crate::model::{Objective, Segment, Trip};

pub fn evolve(
    splitter: &Splitter,
    starts: &[Vec<Walk>],
    budget: &mut Budget,
    incumbent: &mut Incumbent,
    rng: &mut Rng,
) {
    let Splitter { context, tightness, .. } = *splitter;
    let first = context.shape.trips(context.instance, &starts[0]);
    let problem = &Subproblem::new(context, &first, None, budget.left().expected);
    let (objective, most_trips, penalties) = (context.objective, i32::MAX, Vec::new());
    let breeder =
        Breeder { context, splitter, problem, objective, most_trips, penalties, tightness };
    let sources = starts.iter().filter_map(|walks| breeder.trips(walks)).collect();
    if objective == Objective::Recharges {
        return save_recharges(&breeder, sources, budget, incumbent, rng);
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
    breeder: &Breeder,
    sources: Vec<Vec<Trip>>,
    budget: &mut Budget,
    incumbent: &mut Incumbent,
    rng: &mut Rng,
) {
    let Context { instance, params, stop, .. } = breeder.context;
    let (robots, free_weight) = (instance.robots.len() as i32, params.free_weight);
    let free_weight = free_weight * (1.0 - breeder.tightness).powi(3);
    let span = |weight: f64, budget: &Budget| budget.left().times(weight / (free_weight + 1.5));
    let unbound = Breeder { objective: Objective::Time, ..breeder.clone() };
    let mut free = Population::new(unbound, sources, span(free_weight, budget));
    let (mut capped, mut record) = (Vec::<Population>::new(), i32::MAX);
    while !budget.is_spent() && !stop.is_due() {
        if let Some((walks, score)) = &incumbent.best
            && score.recharges as i32 + robots < record
        {
            record = score.recharges as i32 + robots;
            let mut sources = Vec::from_iter(breeder.trips(walks));
            let members = &capped.last().unwrap_or(&free).era.members;
            sources.extend(members.iter().map(|member| member.trips.clone()));
            capped.retain(|population| population.breeder.most_trips == record);
            let caps = [record, record - 1].into_iter().skip(capped.len());
            for most_trips in caps.filter(|&cap| cap >= robots && !sources.is_empty()) {
                let tightness = (breeder.tightness * params.tightening).min(1.0);
                let breeder = Breeder { most_trips, tightness, ..breeder.clone() };
                capped.push(Population::new(breeder, sources.clone(), span(1.0, budget)));
            }
            capped.iter_mut().chain([&mut free]).for_each(|population| population.work = 0.0);
        }
        let weights = [free_weight, 1.0, capped.get(1).map_or(0.0, promise)];
        let turns = [&mut free].into_iter().chain(&mut capped).zip(weights);
        let served = |turn: &(&mut Population, f64)| (turn.0.work + 1.0) / turn.1;
        if let Some((population, weight)) = turns.min_by(|a, b| served(a).total_cmp(&served(b))) {
            let share = weight.max(0.1) / weights.iter().sum::<f64>();
            population.advance(share, budget, incumbent, rng);
        }
    }
}

/// The work that a hunt deserves, by how many tasks' worth of overload it has yet to shed.
fn promise(hunt: &Population) -> f64 {
    let Subproblem { params, serving, unit, .. } = hunt.breeder.problem;
    let service = serving.iter().copied().sum::<Segment>().energy.amount() / hunt.breeder.tasks();
    let tasks = hunt.least_overload.unwrap_or(0.0) / (unit + service) / params.hunt_reach;
    params.hunt_weight * (1.0 / (1.0 + tasks * tasks)).max(0.01)
}
