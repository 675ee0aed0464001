//! What every part of a sequenced search knows.

use std::borrow::Cow;

use super::near::{near_ends, near_stops, quickest};
use crate::charging::Labeller;
use crate::model::job::{Aim, Job, Kind};
use crate::model::{Objective, Time};
use crate::search::params::Params;
use crate::stop::Stop;
use crate::travel::neighbours::{Lists, Near, PlaceIndex};
use crate::{Place, Walk};

pub struct Context<'a> {
    /// As it was given, and as the moves see it: perhaps with its legs in tables.
    pub given: &'a Job,
    pub job: Cow<'a, Job>,
    pub aim: Aim,
    /// Whether a plan may leave tasks out.
    pub skips: bool,
    pub params: &'a Params,
    pub stop: Stop,
    /// For each place of the ground: the ends of other tasks near it, the stops, and the depots.
    pub near_ends: Lists<Near>,
    pub near_stops: Lists<Near>,
    pub near_depots: Lists,
    /// For each robot, the first that is just like it.
    pub teams: Vec<u32>,
    /// For each robot, its walk if it serves nothing.
    pub homes: Vec<Walk>,
    pub labeller: Labeller<'a>,
    /// For each feature, its tasks, where they earn their value only together.
    features: Vec<Vec<Place>>,
    pub has_mates: bool,
    /// Whether the hold is only ever refilled where all else is reset too.
    pub refills_reset: bool,
}

impl<'a> Context<'a> {
    pub fn new(given: &'a Job, aim: Aim, may_skip: bool, params: &'a Params, stop: Stop) -> Self {
        let mut job = Cow::Borrowed(given);
        let is_worth_a_table = |kind: &Kind| {
            let is_cheap = kind.travel.is_symmetric() && kind.energy.is_none();
            let most = if is_cheap { params.tabulated_places } else { params.dear_places };
            let is_small = (given.kinds.len() as f64).sqrt() * kind.travel.places() as f64 <= most;
            (is_small && !kind.travel.is_dear()) || kind.lacks_legs()
        };
        if given.kinds.iter().any(is_worth_a_table) {
            job.to_mut().kinds = given.kinds.iter().map(Kind::tabulated).collect();
        }
        let mut features = vec![Vec::new(); if aim == Aim::Value { given.tasks.len() } else { 0 }];
        for (task, number) in given.tasks.iter().zip(0..).filter(|_| aim == Aim::Value) {
            features[task.feature as usize].push(number);
        }
        let (travel, fleet) = (&quickest(given).travel, &given.fleet);
        let team = |member| fleet.iter().position(|other| other == member).unwrap_or(0) as u32;
        let depots = PlaceIndex::new(travel, given.depots());
        let near_depots = |place| {
            let itself = given.depots().contains(&place).then_some(place);
            itself.into_iter().chain(depots.nearest(place, params.tried_depots as usize)).collect()
        };
        let near_depots = Lists::new(travel.places(), params.tried_depots as usize, near_depots);
        let labeller =
            Labeller::new(given, aim, params.tried_depots as usize, &stop.without_deadline());
        let (teams, mut homes) = (Vec::from_iter(fleet.iter().map(team)), Vec::<Walk>::new());
        for (number, robot) in fleet.iter().map(|member| member.robot).enumerate() {
            let start = robot.start.or(robot.last_depot()).unwrap_or(given.depots().start);
            let straight = || vec![start, robot.last_depot().unwrap_or(near_depots.of(start)[0])];
            let charged = || labeller.walk(number, None, &[]).filter(|_| !given.rules.spares);
            let known = homes.get(teams[number] as usize).cloned();
            homes.push(known.or_else(charged).unwrap_or_else(straight));
        }
        Self {
            given,
            job,
            aim,
            skips: may_skip || aim == Aim::Value,
            params,
            stop,
            near_ends: near_ends(given, params),
            near_stops: near_stops(given, params),
            near_depots,
            teams,
            homes,
            labeller,
            has_mates: features.iter().any(|tasks| tasks.len() > 1),
            features,
            refills_reset: given.stops().all(|at| given.resets(at) || !given.refills(at)),
        }
    }

    pub fn tasks(&self) -> Place {
        self.job.tasks.len() as Place
    }

    pub fn must_balance(&self) -> bool {
        self.aim == Aim::Plain(Objective::Makespan) && self.job.fleet.len() > 1
    }

    /// The tasks that are served with `task` or not at all, or none if it stands alone.
    pub fn mates(&self, task: Place) -> &[Place] {
        let feature = self.job.tasks[task as usize].feature as usize;
        self.features.get(feature).filter(|tasks| tasks.len() > 1).map_or(&[], Vec::as_slice)
    }

    /// The share of the usual annealing that a member of a population needs.
    pub fn depth(&self) -> f64 {
        if self.skips { self.params.value_depth } else { 1.0 }
    }

    /// The same tasks in the same order, with the best stops and directions.
    pub fn recharged(&self, walks: &[Walk]) -> Vec<Walk> {
        let walk = |(robot, walk): (usize, &Walk)| match self.order(walk) {
            order if order.is_empty() => self.homes[robot].clone(),
            order => {
                self.labeller.walk(robot, Some(walk[0]), &order).unwrap_or_else(|| walk.clone())
            }
        };
        walks.iter().enumerate().map(walk).collect()
    }

    /// The visits of a walk that are tasks.
    pub fn order(&self, walk: &[Place]) -> Vec<Place> {
        walk.iter().copied().filter(|&visit| self.job.task(visit).is_some()).collect()
    }

    /// The tasks that are in none of `walks`.
    pub fn left_out<'w>(&self, walks: impl IntoIterator<Item = &'w Walk>) -> Vec<Place> {
        let mut is_served = vec![false; self.job.tasks.len()];
        let served = walks.into_iter().flatten().filter_map(|&visit| self.job.task(visit));
        served.for_each(|task| is_served[task as usize] = true);
        (0..self.tasks()).filter(|&task| !is_served[task as usize]).collect()
    }

    /// The mean leg of `walks`, with those to and from depots only if there are no others.
    pub fn mean_leg(&self, walks: &[Walk]) -> Time {
        let job = self.given;
        let mean = |is_counted: &dyn Fn(&[Place]) -> bool| {
            let legs = walks.iter().enumerate().flat_map(|(robot, walk)| {
                let time = move |leg: &[Place]| {
                    job.kind(robot).leg(job.exit(leg[0]), job.entry(leg[1])).time
                };
                walk.windows(2).filter(|leg| is_counted(leg)).map(time)
            });
            let legs = legs.filter(|&leg| leg.is_finite() && leg > 0.0);
            let (count, sum) = legs.fold((0.0, 0.0), |(count, sum), leg| (count + 1.0, sum + leg));
            (sum > 0.0).then_some(sum / count)
        };
        let between_tasks = mean(&|leg| leg.iter().all(|&visit| job.task(visit).is_some()));
        let kind = quickest(job);
        let to_depot = |task| kind.travel.gap(task, self.near_depots.of(task)[0]);
        let some_leg = || (0..self.tasks()).map(to_depot).find(|&leg| leg.is_finite() && leg > 0.0);
        between_tasks.or_else(|| mean(&|_| true)).or_else(some_leg).unwrap_or(1.0)
    }
}
