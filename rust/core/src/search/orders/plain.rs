//! Orders in the plain model.

use std::collections::HashMap;

use fastrand::Rng;

use super::{Planner, wander};
use crate::charging::{Inserter, Route};
use crate::model::{Objective, Score};
use crate::search::budget::Budget;
use crate::search::context::{Context, Incumbent};
use crate::{Place, Walk};

pub fn improve(start: &[Walk], budget: &mut Budget, incumbent: &mut Incumbent, rng: &mut Rng) {
    let context @ Context { instance, objective, params, stop, .. } = incumbent.context;
    let for_cost = (*objective == Objective::Makespan).then_some(Objective::Time);
    let inserter = |objective| Inserter::exact(instance, objective).until(stop);
    let inserters = [*objective].into_iter().chain(for_cost).map(inserter).collect();
    let offer = &mut |walks: &[Walk]| incumbent.offer(walks);
    let mut routes = Routes { context, inserters, known: HashMap::new(), work: 0.0, offer };
    let orders = start.iter().map(|walk| context.order(walk)).collect();
    wander(&mut routes, orders, params, budget, stop, rng);
}

/// The best routes for each robot and order, worked out once.
struct Routes<'a> {
    context: &'a Context<'a>,
    /// For the objective; under makespan also for cost, which is all that counts off the last robot.
    inserters: Vec<Inserter<'a>>,
    known: HashMap<(usize, Vec<Place>), Vec<Route>>,
    work: f64,
    offer: &'a mut dyn FnMut(&[Walk]),
}

impl Planner for Routes<'_> {
    type Plan = (Vec<Walk>, Score);

    fn beats(&self, a: &Self::Plan, b: &Self::Plan) -> bool {
        self.context.objective.rank(a.1).beats(self.context.objective.rank(b.1))
    }

    fn accept(&mut self, plan: &Self::Plan) {
        (self.offer)(&plan.0);
    }

    fn work(&self) -> f64 {
        self.work
    }

    fn plan(&mut self, orders: &[Vec<Place>]) -> Option<Self::Plan> {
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
