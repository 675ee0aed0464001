//! Plans to start from: the given ones made whole, and new ones.

mod split;

pub use split::Splitter;

use super::budget::Budget;
use super::context::Context;
use crate::feasibility;
use crate::model::{End, Energy, Instance, Robot};
use crate::tour::{self, Effort};
use crate::travel::neighbours::PlaceIndex;
use crate::{Place, Walk};

/// At least one walk for each robot that serves every task. They are valid wherever that is easy.
pub fn starts(splitter: &mut Splitter, initial: &[Vec<Walk>], budget: &Budget) -> Vec<Vec<Walk>> {
    let context @ &Context { instance, .. } = splitter.context;
    let mut starts = Vec::new();
    for walks in initial {
        starts.extend(instance.score(walks).map(|_| walks.clone()));
        starts.extend(splitter.recharged(&completed(instance, walks), false));
    }
    if starts.is_empty() || !context.stop.is_due() {
        let stop = context.stop.by(budget.deadline_after(context.params.first_plan_share));
        let fresh = splitter.fresh_plans(&stop);
        if let Some(walks) = fresh.first() {
            splitter.tightness = tightness(context, walks);
        }
        starts.extend(fresh);
    }
    if starts.is_empty() {
        starts.extend(feasibility::witness(instance, &context.stop.without_deadline()));
    }
    if starts.is_empty() {
        starts.push(overloaded(context));
    }
    starts
}

/// How much the recharges add to plain tours, as a share of what counts as very much.
fn tightness(context: &Context, walks: &[Walk]) -> f64 {
    let Context { instance, params, .. } = context;
    let tour = |walk: &Walk| {
        let mut tour = context.order(walk);
        tour.extend(tour.first().copied());
        instance.travel.length(&tour)
    };
    let with_recharges: f64 = walks.iter().map(|walk| instance.travel.length(walk)).sum();
    let detours = with_recharges / walks.iter().map(tour).sum::<f64>() - 1.0;
    (detours / params.tight_detours).min(1.0).max(params.least_tightness)
}

/// Each robot's tasks in `walks`, once each, with every missing task put after its nearest.
fn completed(instance: &Instance, walks: &[Walk]) -> Vec<Vec<Place>> {
    let mut is_served = vec![false; instance.service.len()];
    let mut orders = walks.to_vec();
    orders.resize(instance.robots.len(), Vec::new());
    for order in &mut orders {
        order.retain(|&place| {
            instance.is_task(place) && !std::mem::replace(&mut is_served[place as usize], true)
        });
    }
    let mut missing = instance.tasks().filter(|&task| !is_served[task as usize]).peekable();
    if missing.peek().is_none() {
        return orders;
    }
    let served = PlaceIndex::new(&instance.travel, orders.iter().flatten().copied());
    let mut followers = vec![Vec::new(); is_served.len()];
    for task in missing {
        match served.nearest(task, 1).first() {
            Some(&nearest) => followers[nearest as usize].push(task),
            None => orders[0].push(task),
        }
    }
    let with_followers = |&task: &Place| [&[task], &followers[task as usize][..]].concat();
    orders.iter().map(|order| order.iter().flat_map(with_followers).collect()).collect()
}

/// One robot serves every task, and recharges roughly when it should, whatever legs are missing.
/// Annealing may yet make a plan of that.
fn overloaded(context: &Context) -> Vec<Walk> {
    let instance = context.instance;
    let tasks: Vec<Place> = instance.tasks().collect();
    let tour = tour::through(&context.travel, &tasks, Effort::LIN_KERNIGHAN, &context.stop);
    let (mut order, mut spent) = (Vec::new(), Energy::ZERO);
    for (&task, &next) in tour.iter().zip(tour.iter().cycle().skip(1)) {
        let (leg, depot) = (instance.leg(task, next), context.near_depots.of(task)[0]);
        let is_handy = (instance.leg(task, depot) + instance.leg(depot, next)).time.is_finite();
        order.push(task);
        spent += instance.serving(task).energy
            + if leg.time.is_finite() { leg.energy } else { Energy::ZERO };
        if spent > instance.usable() * if is_handy { 0.5 } else { 0.9 } {
            order.push(depot);
            spent = Energy::ZERO;
        }
    }
    let depot =
        tour.first().map_or(instance.depots().start, |&task| context.near_depots.of(task)[0]);
    let walk = |robot: &Robot| {
        let start = robot.start.unwrap_or(depot);
        let end = match robot.end {
            End::Start => start,
            End::Any => depot,
            End::At(end) => end,
        };
        [vec![start], std::mem::take(&mut order), vec![end]].concat()
    };
    instance.robots.iter().map(walk).collect()
}
