//! A search over the orders of a few tasks, each order getting its best recharges.
//!
//! Annealing changes one stop at a time. This also finds the plans that need several rare changes
//! at once, such as a chain of hops, a top-up or another robot.

use std::collections::HashMap;

use fastrand::Rng;

use super::budget::Budget;
use super::context::{Context, Incumbent};
use crate::charging::{Inserter, Route};
use crate::model::{Objective, Rank, Score};
use crate::{Place, Walk};

pub fn improve(start: &[Walk], budget: &mut Budget, incumbent: &mut Incumbent, rng: &mut Rng) {
    let context @ Context { instance, params, .. } = incumbent.context;
    let tasks = instance.service.len() as f64;
    let mut routes = Routes::new(context);
    let (mut orders, mut rank): (Vec<_>, _) =
        (start.iter().map(|walk| context.order(walk)).collect(), Rank::WORST);
    let mut candidate = orders.clone();
    let allowance = (budget.left().expected / 2.0).min(params.order_iterations * tasks);
    while routes.work < allowance && !context.stop.is_due() {
        match routes.plan(&candidate) {
            Some((walks, score)) => {
                let found = context.objective.rank(score);
                if !rank.beats(found) || rng.f64() < params.order_wandering {
                    incumbent.offer(&walks);
                    (orders, rank) = (candidate, found);
                }
            }
            None if rank == Rank::WORST => orders = candidate,
            None => {}
        }
        candidate = orders.clone();
        while {
            shift(&mut candidate, rng);
            rng.bool()
        } {}
    }
    budget.spend(routes.work);
}

/// Moves a random stretch of tasks to a random place, either way round.
fn shift(orders: &mut [Vec<Place>], rng: &mut Rng) {
    let busy: Vec<usize> = (0..orders.len()).filter(|&robot| !orders[robot].is_empty()).collect();
    let from = &mut orders[busy[rng.usize(..busy.len())]];
    let first = rng.usize(..from.len());
    let last = if rng.bool() { first } else { rng.usize(first..from.len()) };
    let mut stretch: Vec<Place> = from.drain(first..=last).collect();
    if rng.bool() {
        stretch.reverse();
    }
    let to = &mut orders[rng.usize(..orders.len())];
    let at = rng.usize(..=to.len());
    to.splice(at..at, stretch);
}

/// The best routes for each robot and order, worked out once.
struct Routes<'a> {
    context: &'a Context<'a>,
    /// For the objective; under makespan also for cost, which is all that counts off the last robot.
    inserters: Vec<Inserter<'a>>,
    known: HashMap<(usize, Vec<Place>), Vec<Route>>,
    /// In iterations of annealing that would take as long.
    work: f64,
}

impl<'a> Routes<'a> {
    fn new(context: &'a Context) -> Self {
        let Context { instance, objective, stop, .. } = context;
        let for_cost = (*objective == Objective::Makespan).then_some(Objective::Time);
        let inserter = |objective| Inserter::exact(instance, objective).until(stop);
        let inserters = [*objective].into_iter().chain(for_cost).map(inserter).collect();
        Self { context, inserters, known: HashMap::new(), work: 0.0 }
    }

    fn plan(&mut self, orders: &[Vec<Place>]) -> Option<(Vec<Walk>, Score)> {
        let instance = self.context.instance;
        let mut choices = Vec::new();
        for (robot, order) in orders.iter().enumerate() {
            self.work += 0.1;
            let routes = self.known.entry((robot, order.clone())).or_insert_with(|| {
                self.work +=
                    0.5 + ((1 + order.len()) * instance.chargers.len().pow(2)) as f64 / 200.0;
                let route = |inserter: &Inserter| inserter.route(&instance.robots[robot], order);
                self.inserters.iter().map_while(route).collect()
            });
            choices.push(Some(routes.clone()).filter(|routes| !routes.is_empty())?);
        }
        let makespan = choices.iter().map(|routes| routes[0].score.duration).fold(0.0, f64::max);
        let mut plan = (Vec::new(), Score::default());
        for routes in choices {
            let route = routes.into_iter().rfind(|route| route.score.duration <= makespan)?;
            plan.0.push(route.walk);
            plan.1 = plan.1.beside(route.score);
        }
        Some(plan)
    }
}
