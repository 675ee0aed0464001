//! Orders in the wider model. One more order, after the robots', holds the tasks that are skipped.

use std::collections::HashMap;

use fastrand::Rng;

use super::{Planner, wander};
use crate::charging::Labeller;
use crate::model::job::{Account, Aim, Bill, Job};
use crate::model::{Objective, Time};
use crate::search::Params;
use crate::search::budget::Budget;
use crate::stop::Stop;
use crate::{Place, Walk};

/// So many of the plans that queues have spoiled get so many tries at other stops, for each task.
const JOSTLED_PLANS: usize = 24;
const JOSTLES: usize = 100;

/// Offers ever better valid plans. `start` is any plan, valid or not, or none.
#[expect(clippy::too_many_arguments, reason = "it needs no more of a search than these")]
pub fn improve_job(
    job: &Job,
    aim: Aim,
    may_skip: bool,
    params: &Params,
    start: &[Walk],
    budget: &mut Budget,
    stop: &Stop,
    rng: &mut Rng,
    offer: &mut dyn FnMut(&[Walk]),
) {
    if job.tasks.is_empty() {
        return;
    }
    let (early, stop) =
        (&stop.by(budget.deadline_after(0.3)), &stop.by(budget.deadline_after(0.5)));
    let labeller = |aim| Labeller::new(job, aim, usize::MAX, stop);
    let is_shared = aim == Aim::Plain(Objective::Makespan) && job.fleet.len() > 1;
    let mut routes = Routes {
        job,
        aim,
        may_skip: may_skip || aim == Aim::Value,
        labeller: labeller(aim),
        thrifty: is_shared.then(|| labeller(Aim::Plain(Objective::Time))),
        known: HashMap::new(),
        best: None,
        spoiled: Vec::new(),
        work: 0.0,
        offer,
    };
    let mut orders = vec![Vec::new(); job.fleet.len() + 1];
    for (order, walk) in orders.iter_mut().zip(start) {
        order.extend(walk.iter().filter_map(|&visit| job.task(visit)));
    }
    let served = orders.concat();
    orders[job.fleet.len()].extend((0..job.tasks.len() as Place).filter(|it| !served.contains(it)));
    wander(&mut routes, orders, params, budget, if job.has_plugs { early } else { stop }, rng);
    for (walks, hoped) in std::mem::take(&mut routes.spoiled) {
        if routes.would_improve(&hoped)
            && let Some(plan) = routes.labeller.jostle(walks, JOSTLES * job.tasks.len(), rng)
        {
            routes.keep(&plan.0, plan.1);
        }
    }
}

/// A walk with its closed bill.
type Route = (Walk, Bill);

struct Routes<'a> {
    job: &'a Job,
    aim: Aim,
    may_skip: bool,
    labeller: Labeller<'a>,
    /// For the robots that have time to spare, where the aim is a fleet's makespan.
    thrifty: Option<Labeller<'a>>,
    /// The best route, and then the cheapest, by order and by the first of the robots that are alike.
    known: HashMap<(usize, Vec<Place>), Vec<Route>>,
    best: Option<Account>,
    /// Plans that would be the best but for their queues, the most promising first.
    spoiled: Vec<(Vec<Walk>, Account)>,
    work: f64,
    offer: &'a mut dyn FnMut(&[Walk]),
}

impl Routes<'_> {
    fn route(
        &self,
        labeller: &Labeller,
        limit: Time,
        robot: usize,
        order: &[Place],
    ) -> Option<Route> {
        let walk = labeller.walk_by(limit, robot, None, order)?;
        let bill = self.job.shortest_itinerary(robot, &walk)?.bill;
        Some((walk, self.job.close(robot, bill)))
    }

    fn charge_for(&mut self, order: &[Place]) {
        self.work += 0.5 + ((1 + order.len()) * self.job.depots().len().pow(2)) as f64 / 100.0;
    }

    fn choices(&mut self, robot: usize, order: &[Place]) -> Option<Vec<Route>> {
        let fleet = &self.job.fleet;
        let key = (fleet.iter().position(|other| *other == fleet[robot])?, order.to_vec());
        if !self.known.contains_key(&key) {
            self.charge_for(order);
            let labellers = [&self.labeller].into_iter().chain(&self.thrifty);
            let routes = labellers.map_while(|it| self.route(it, Time::INFINITY, robot, order));
            self.known.insert(key.clone(), routes.collect());
        }
        Some(self.known[&key].clone()).filter(|routes| !routes.is_empty())
    }

    fn would_improve(&self, account: &Account) -> bool {
        (self.may_skip || account.skipped == 0)
            && self.best.is_none_or(|best| self.aim.prefers(account, &best))
    }

    fn keep(&mut self, walks: &[Walk], account: Account) {
        if self.would_improve(&account) {
            self.best = Some(account);
            (self.offer)(walks);
        }
    }

    /// The best plan for `orders`, and what it achieves without queues.
    fn unqueued(
        &mut self,
        orders: &[Vec<Place>],
        skipped: &[Place],
    ) -> Option<(Vec<Walk>, Account)> {
        let choices = orders.iter().enumerate().map(|(robot, order)| self.choices(robot, order));
        let choices: Vec<_> = choices.collect::<Option<_>>()?;
        let makespan = choices.iter().map(|routes| routes[0].1.finish).fold(0.0, f64::max);
        let may_win = self.best.is_none_or(|best| makespan <= best.score.duration * (1.0 + 1e-12));
        let tasks = &self.job.tasks;
        let is_lost = |feature| skipped.iter().any(|&it| tasks[it as usize].feature == feature);
        let lost = tasks.iter().filter(|task| is_lost(task.feature)).map(|task| task.value).sum();
        let mut plan = (Vec::new(), Account { skipped: skipped.len(), lost, ..Account::default() });
        for (robot, mut routes) in choices.into_iter().enumerate() {
            let mut route = routes.pop()?;
            if let Some(fastest) = routes.pop().filter(|_| route.1.finish > makespan) {
                // Between the cheapest and the fastest there may be one that is just in time.
                let thrifty = self.thrifty.as_ref().filter(|_| may_win);
                route = thrifty
                    .and_then(|it| self.route(it, makespan, robot, &orders[robot]))
                    .unwrap_or(fastest);
                if may_win {
                    self.charge_for(&orders[robot]);
                }
            }
            plan.0.push(route.0);
            plan.1 = plan.1.beside(route.1);
        }
        Some(plan)
    }
}

impl Planner for Routes<'_> {
    type Plan = Account;

    /// Queues are left out of it: other stops may avoid them.
    fn plan(&mut self, orders: &[Vec<Place>]) -> Option<Account> {
        let (skipped, orders) = orders.split_last()?;
        // Skipping leads the way to a first plan. After that it is of no use, unless it is allowed.
        if !skipped.is_empty() && !self.may_skip && self.best.is_some() {
            self.work += 0.01;
            return None;
        }
        self.work += 0.1 + 0.02 * orders.len() as f64;
        let (walks, hoped) = self.unqueued(orders, skipped)?;
        if self.would_improve(&hoped) {
            if let Some(account) = self.job.account(&walks) {
                self.keep(&walks, account);
            }
            let is_new = || self.spoiled.iter().all(|known| known.0 != walks);
            if self.job.has_plugs && self.would_improve(&hoped) && is_new() {
                let rank = self.spoiled.partition_point(|it| !self.aim.prefers(&hoped, &it.1));
                self.spoiled.insert(rank, (walks, hoped));
                self.spoiled.truncate(JOSTLED_PLANS);
            }
        }
        Some(hoped)
    }

    fn beats(&self, a: &Account, b: &Account) -> bool {
        self.aim.prefers(a, b)
    }

    fn work(&self) -> f64 {
        self.work
    }
}
