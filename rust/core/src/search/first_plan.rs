//! Plans to start from: short tours, shared out among the robots, with the best recharges put in.

use std::sync::Arc;

use rayon::prelude::*;

use super::Context;
use super::budget::Budget;
use crate::feasibility::{self, Share};
use crate::insertion::Inserter;
use crate::instance::{End, Instance, Robot};
use crate::neighbours::PlaceIndex;
use crate::objective::Objective;
use crate::stop::Stop;
use crate::tour::{self, Effort};
use crate::{Place, Walk};

/// The share that recharges add to a tour at full tightness.
const TIGHT_DETOURS: f64 = 0.4;
const LEAST_TIGHTNESS: f64 = 0.15;
/// Up to this much work, which is tasks times depots squared, depot insertion tries every depot.
const EXACT_INSERTION_WORK: usize = 30_000;

/// At least one walk for each robot that serves every task. They are valid wherever that is easy.
pub fn starts(router: &mut Router, initial: &[Vec<Walk>], budget: &Budget) -> Vec<Vec<Walk>> {
    let context @ &Context { instance, .. } = router.context;
    let mut starts = Vec::new();
    for walks in initial {
        starts.extend(instance.score(walks).map(|_| walks.clone()));
        starts.extend(router.in_given_order(&completed(instance, walks)));
    }
    if starts.is_empty() || !context.stop.is_due() {
        let stop = context.stop.by(budget.deadline_after(0.4));
        let fresh = router.fresh_plans(&stop);
        if let Some(walks) = fresh.first() {
            router.tightness = tightness(context, walks);
        }
        starts.extend(fresh);
    }
    if starts.is_empty() {
        starts.extend(feasibility::witness(instance, &Stop::default()));
    }
    if starts.is_empty() {
        starts.push(without_recharges(context));
    }
    starts
}

/// How much the recharges add to plain tours, as a share of what counts as very much.
fn tightness(context: &Context, walks: &[Walk]) -> f64 {
    let instance = context.instance;
    let tour = |walk: &Walk| {
        let mut tour = context.order(walk);
        tour.extend(tour.first().copied());
        instance.travel.length(&tour)
    };
    let with_recharges: f64 = walks.iter().map(|walk| instance.travel.length(walk)).sum();
    let detours = with_recharges / walks.iter().map(tour).sum::<f64>() - 1.0;
    if detours.is_finite() { (detours / TIGHT_DETOURS).clamp(LEAST_TIGHTNESS, 1.0) } else { 1.0 }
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

/// One robot serves every task on one trip. The search may yet make a plan of that.
fn without_recharges(context: &Context) -> Vec<Walk> {
    let instance = context.instance;
    let tasks: Vec<Place> = instance.tasks().collect();
    let mut order = tour::through(&instance.travel, &tasks, Effort::TWO_OPT, &context.stop);
    let depot =
        order.first().map_or(instance.depots().start, |&task| context.near_depots.of(task)[0]);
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

/// Robots that can serve the same tasks, and the tasks that fall to them.
struct Team<'a> {
    share: Share,
    robots: Vec<usize>,
    tasks: Vec<Place>,
    inserter: Inserter<'a>,
}

/// Turns orders of tasks into walks.
pub struct Router<'a> {
    context: &'a Context<'a>,
    teams: Vec<Team<'a>>,
    /// For each robot, the tasks that no trip of their own could serve.
    in_passing: Vec<Vec<Place>>,
    pub tightness: f64,
}

impl<'a> Router<'a> {
    pub fn new(context: &'a Context) -> Self {
        let Context { instance, objective, .. } = *context;
        let whole = || Share {
            depots: instance.depots().collect(),
            tasks: instance.tasks().collect(),
            in_passing: Vec::new(),
        };
        let shares =
            feasibility::shares(instance).unwrap_or_else(|| vec![whole(); instance.robots.len()]);
        let is_small =
            instance.service.len() * instance.chargers.len().pow(2) <= EXACT_INSERTION_WORK;
        let mut is_taken = vec![false; instance.service.len()];
        let in_passing: Vec<Vec<Place>> =
            shares.iter().map(|share| share.in_passing.clone()).collect();
        in_passing.iter().flatten().for_each(|&task| is_taken[task as usize] = true);
        let mut teams: Vec<Team> = Vec::new();
        for (robot, share) in shares.into_iter().enumerate() {
            if let Some(team) =
                teams.iter_mut().find(|team| Arc::ptr_eq(&team.share.tasks, &share.tasks))
            {
                team.robots.push(robot);
                continue;
            }
            let mut tasks = share.tasks.to_vec();
            tasks.retain(|&task| !std::mem::replace(&mut is_taken[task as usize], true));
            let inserter = if is_small {
                Inserter::exact(instance, objective)
            } else {
                Inserter::narrow(instance, objective, &share.depots, 3)
            };
            teams.push(Team { share, robots: vec![robot], tasks, inserter });
        }
        Self { context, teams, in_passing, tightness: 1.0 }
    }

    fn inserter(&self, robot: usize) -> &Inserter<'a> {
        let team = self.teams.iter().find(|team| team.robots.contains(&robot));
        &team.unwrap_or(&self.teams[0]).inserter
    }

    /// The walks that serve each robot's tasks in the order given.
    pub fn in_given_order(&self, orders: &[Vec<Place>]) -> Option<Vec<Walk>> {
        let robots = self.context.instance.robots.iter().zip(orders).enumerate();
        let walk = |(number, (robot, order)): (usize, (&Robot, &Vec<Place>))| {
            Some(self.inserter(number).route(robot, order)?.walk)
        };
        robots.map(walk).collect()
    }

    /// A plan for each way of sharing the tasks out that is worth a try.
    fn fresh_plans(&self, stop: &Stop) -> Vec<Vec<Walk>> {
        let Context { instance, objective, .. } = *self.context;
        let tour = |team: &Team| {
            tour::through(
                &instance.travel,
                &team.tasks,
                Effort { depth: 10, ..Effort::LIN_KERNIGHAN },
                stop,
            )
        };
        let tours: Vec<Vec<Place>> = self.teams.iter().map(tour).collect();
        let mut divisions: Vec<Division> = vec![in_even_slices];
        if self.teams.len() < instance.robots.len() {
            divisions.push(by_nearest_start);
            divisions
                .extend((objective != Objective::Makespan).then_some(to_one_robot as Division));
        }
        let plan = |divide: Division| {
            let mut walks = vec![Vec::new(); instance.robots.len()];
            for (team, tour) in self.teams.iter().zip(&tours) {
                let robots: Vec<Robot> =
                    team.robots.iter().map(|&at| instance.robots[at]).collect();
                let parts = divide(instance, &robots, tour)?;
                let walk = |(&robot, part): (&usize, Vec<Place>)| {
                    let effort = Effort::LIN_KERNIGHAN;
                    let is_part = part.len() < tour.len();
                    let part = if is_part {
                        tour::improve(&instance.travel, &part, effort, stop)
                    } else {
                        part
                    };
                    self.round(robot, &self.in_passing[robot], &part)
                };
                let found: Option<Vec<Walk>> =
                    team.robots.par_iter().zip(parts).map(walk).collect();
                team.robots.iter().zip(found?).for_each(|(&robot, walk)| walks[robot] = walk);
            }
            Some(walks)
        };
        divisions.into_iter().filter_map(plan).collect()
    }

    /// The same tasks in the same order from the same starts, with the best recharges.
    pub fn recharged_anew(&self, walks: &[Walk]) -> Option<Vec<Walk>> {
        let instance = self.context.instance;
        let walk = |(robot, walk): (usize, &Walk)| {
            let order = self.context.order(walk);
            let from_there = Robot { start: Some(walk[0]), ..instance.robots[robot] };
            Some(self.inserter(robot).route(&from_there, &order)?.walk)
        };
        walks.iter().enumerate().map(walk).collect()
    }

    /// The walk of `robot` through `first`, and then round `tour` from wherever suits.
    pub fn round(&self, robot: usize, first: &[Place], tour: &[Place]) -> Option<Walk> {
        let (inserter, robot) = (self.inserter(robot), &self.context.instance.robots[robot]);
        let route = if tour.is_empty() || !first.is_empty() {
            inserter.route(robot, &[first, tour].concat())
        } else {
            inserter.route_round(robot, tour)
        };
        route.map(|route| route.walk)
    }
}

/// A way to share a tour's tasks out among robots, where it applies.
type Division = fn(&Instance, &[Robot], &[Place]) -> Option<Vec<Vec<Place>>>;

fn distance_from_start(instance: &Instance, robot: &Robot, tasks: &[Place]) -> f64 {
    let distances =
        tasks.iter().map(|&task| robot.start.map_or(0.0, |start| instance.travel.gap(start, task)));
    distances.fold(f64::MAX, f64::min)
}

fn in_even_slices(
    instance: &Instance,
    robots: &[Robot],
    tour: &[Place],
) -> Option<Vec<Vec<Place>>> {
    let work = |at: usize| {
        let leg = instance.travel.time(tour[at], tour[(at + 1) % tour.len()]);
        leg.min(instance.battery) + instance.service[tour[at] as usize]
    };
    let slice_work = (0..tour.len()).map(work).sum::<f64>() / robots.len() as f64;
    let (mut slices, mut done) = (vec![Vec::new(); robots.len()], 0.0);
    for (at, &task) in tour.iter().enumerate() {
        slices[((done / slice_work) as usize).min(robots.len() - 1)].push(task);
        done += work(at);
    }
    let nearest_slice = |robot: &Robot| {
        let distances = slices.iter().map(|slice| distance_from_start(instance, robot, slice));
        let (nearest, _) = distances.enumerate().min_by(|a, b| a.1.total_cmp(&b.1))?;
        Some(slices.swap_remove(nearest))
    };
    robots.iter().map(nearest_slice).collect()
}

fn by_nearest_start(
    instance: &Instance,
    robots: &[Robot],
    tour: &[Place],
) -> Option<Vec<Vec<Place>>> {
    robots.iter().any(|robot| robot.start != robots[0].start).then_some(())?;
    let mut parts = vec![Vec::new(); robots.len()];
    for &task in tour {
        parts[nearest_robot(instance, robots, &[task])?].push(task);
    }
    Some(parts)
}

fn to_one_robot(instance: &Instance, robots: &[Robot], tour: &[Place]) -> Option<Vec<Vec<Place>>> {
    let mut parts = vec![Vec::new(); robots.len()];
    parts[nearest_robot(instance, robots, tour)?] = tour.to_vec();
    Some(parts)
}

fn nearest_robot(instance: &Instance, robots: &[Robot], tasks: &[Place]) -> Option<usize> {
    let distances = robots.iter().map(|robot| distance_from_start(instance, robot, tasks));
    distances.enumerate().min_by(|a, b| a.1.total_cmp(&b.1)).map(|(robot, _)| robot)
}
