//! Split: tours and orders of tasks, turned into walks with the best recharges.

use std::sync::Arc;

use rayon::prelude::*;

use crate::charging::Inserter;
use crate::charging::division::{Division, by_nearest_start, in_even_slices, to_one_robot};
use crate::feasibility::{self, Share};
use crate::model::{Objective, Robot};
use crate::search::context::Context;
use crate::stop::Stop;
use crate::tour::{self, Effort};
use crate::{Place, Walk};

/// Robots that can serve the same tasks, and the tasks that fall to them.
struct Team<'a> {
    share: Share,
    robots: Vec<usize>,
    tasks: Vec<Place>,
    inserter: Inserter<'a>,
}

pub struct Splitter<'a> {
    pub context: &'a Context<'a>,
    teams: Vec<Team<'a>>,
    /// For each robot, the tasks that no trip of their own could serve.
    in_passing: Vec<Vec<Place>>,
    /// How much the battery shapes the plan, up to 1. Known once there is a first plan.
    pub tightness: f64,
}

impl<'a> Splitter<'a> {
    pub fn new(context: &'a Context) -> Self {
        let Context { instance, objective, params, .. } = *context;
        let whole = || Share {
            depots: instance.depots().collect(),
            tasks: instance.tasks().collect(),
            in_passing: Vec::new(),
        };
        let shares = feasibility::shares(instance, &context.stop.without_deadline())
            .unwrap_or_else(|| vec![whole(); instance.robots.len()]);
        let work = instance.service.len().max(1) * instance.chargers.len().pow(2);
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
            let inserter = if work as f64 <= params.exact_split_work {
                Inserter::exact(instance, objective)
            } else {
                Inserter::narrow(instance, objective, &share.depots, params.tried_depots as usize)
                    .hurried_by(&context.stop)
            };
            teams.push(Team { share, robots: vec![robot], tasks, inserter });
        }
        Self { context, teams, in_passing, tightness: 1.0 }
    }

    fn inserter(&self, robot: usize) -> &Inserter<'a> {
        let team = self.teams.iter().find(|team| team.robots.contains(&robot));
        &team.unwrap_or(&self.teams[0]).inserter
    }

    /// The same tasks in the same order, with the best recharges. With `keeps_starts`, each robot
    /// also starts where its walk does.
    pub fn recharged(&self, walks: &[Walk], keeps_starts: bool) -> Option<Vec<Walk>> {
        let walk = |(number, (walk, robot)): (usize, (&Walk, &Robot))| {
            let robot =
                Robot { start: if keeps_starts { Some(walk[0]) } else { robot.start }, ..*robot };
            Some(self.inserter(number).route(&robot, &self.context.order(walk))?.walk)
        };
        walks.iter().zip(&self.context.instance.robots).enumerate().map(walk).collect()
    }

    /// A plan for each way of sharing the tasks out that is worth a try.
    pub fn fresh_plans(&self, stop: &Stop) -> Vec<Vec<Walk>> {
        let Context { instance, objective, ref travel, .. } = *self.context;
        let tour = |team: &Team| tour::through(travel, &team.tasks, Effort::LIN_KERNIGHAN, stop);
        let tours: Vec<Vec<Place>> = self.teams.iter().map(tour).collect();
        // Each division, and whether its parts need tours of their own. A slice of a tour does not.
        let mut divisions: Vec<(Division, bool)> = vec![(in_even_slices, false)];
        if self.teams.len() < instance.robots.len() {
            divisions.push((by_nearest_start, true));
            if objective != Objective::Makespan {
                divisions.push((to_one_robot, false));
            }
        }
        let plan = |(divide, is_scattered): (Division, bool)| {
            let mut walks = vec![Vec::new(); instance.robots.len()];
            for (team, tour) in self.teams.iter().zip(&tours) {
                let robots: Vec<Robot> =
                    team.robots.iter().map(|&at| instance.robots[at]).collect();
                let parts = divide(instance, &robots, tour)?;
                let walk = |(&robot, mut part): (&usize, Vec<Place>)| {
                    if is_scattered {
                        part = tour::improve(travel, &part, Effort::LIN_KERNIGHAN, stop);
                    }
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
