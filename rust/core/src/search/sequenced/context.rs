//! What every part of a sequenced search knows, and the best plan so far.

use std::borrow::Cow;

use ordered_float::OrderedFloat;

use crate::charging::Labeller;
use crate::model::job::{Account, Aim, Job, Kind};
use crate::model::{Objective, Score, Time};
use crate::search::params::Params;
use crate::stop::Stop;
use crate::travel::neighbours::{Lists, Near, PlaceIndex};
use crate::{Place, Walk, distinct};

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
            refills_reset: given.stops().all(|at| given.resets(at) || !refills(given, at)),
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
    pub fn recharged(&self, walks: &[Walk]) -> Option<Vec<Walk>> {
        let walk = |(robot, walk): (usize, &Walk)| match self.order(walk) {
            order if order.is_empty() => Some(self.homes[robot].clone()),
            order => Some(
                self.labeller.walk(robot, Some(walk[0]), &order).unwrap_or_else(|| walk.clone()),
            ),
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

fn refills(job: &Job, stop: Place) -> bool {
    job.dock(stop).is_some_and(|dock| dock.refills)
}

/// The kind whose legs the lists are timed by, so that no robot's legs are much shorter.
pub fn quickest(job: &Job) -> &Kind {
    let pace = |kind: &&Kind| {
        let legs =
            (1..kind.travel.places().min(64) as Place).map(|to| kind.travel.time(to - 1, to));
        OrderedFloat(legs.filter(|leg| leg.is_finite()).sum::<f64>())
    };
    job.kinds.iter().min_by_key(pace).expect("there is a robot")
}

/// Under windows, near also means that one task can follow the other without much wait or delay.
fn near_ends(job: &Job, params: &Params) -> Lists<Near> {
    let (kind, tasks) = (quickest(job), 0..job.tasks.len() as Place);
    let ends: Vec<Place> = tasks.flat_map(|task| job.ways(task)).collect();
    let width = if job.has_windows { params.timed_ends } else { params.near_ends };
    let pool = if job.has_windows { params.timed_pool } else { width + 1.0 };
    let (width, index) = ((width as usize).min(ends.len()), PlaceIndex::new(&kind.travel, ends));
    let following = |first: Place, next: Place| {
        let leg = kind.travel.time(first, next);
        let Some((first, next)) = job.serving(kind, first).zip(job.serving(kind, next)) else {
            return leg;
        };
        let (first, next) = (first.timing, next.timing);
        let both = first.then(leg, next);
        leg + both.warp
            + params.wait_weight * (both.duration - first.duration - leg - next.duration)
    };
    Lists::new(kind.travel.places(), width, |from| {
        let mut near = index.nearest(from, pool as usize);
        near.retain(|&end| job.task(end) != job.task(from));
        if job.has_windows {
            near.sort_by_cached_key(|&end| {
                OrderedFloat(following(from, end).min(following(end, from)))
            });
        }
        // Only a list that is in order of time rules spots out by it.
        let time = |end| kind.travel.time(from, end).min(kind.travel.time(end, from)) as f32;
        let timed = |place| Near { place, time: if job.has_windows { 0.0 } else { time(place) } };
        let mut near: Vec<Near> = near.into_iter().map(timed).collect();
        near.resize(width, Near { place: job.task(from).unwrap_or(0), time: f32::MAX });
        near
    })
}

/// The nearest stops, with the nearest that refill however far those are.
fn near_stops(job: &Job, params: &Params) -> Lists<Near> {
    let (travel, stops) = (&quickest(job).travel, Vec::from_iter(job.stops()));
    let sites = |only_refills: bool| {
        let stops = stops.iter().filter(|&&stop| !only_refills || refills(job, stop));
        PlaceIndex::new(travel, distinct(stops.map(|&stop| job.entry(stop))))
    };
    let (any, refilling) = (sites(false), sites(true));
    let taps: Vec<Place> = stops.iter().copied().filter(|&stop| job.entry(stop) != stop).collect();
    let most = if job.tasks.len() as f64 > params.many_tasks {
        params.near_depots
    } else {
        params.near_stops
    };
    let width = (most as usize).min(stops.len());
    Lists::new(travel.places(), width, |from| {
        let mut sites = refilling.nearest(from, 1);
        sites.extend(stops.binary_search(&from).map(|_| from));
        sites.extend(
            any.nearest(from, width)
                .into_iter()
                .filter(|site| !sites.contains(site))
                .collect::<Vec<_>>(),
        );
        let with_tap = |&site: &Place| {
            let tap = taps.binary_search_by_key(&site, |&tap| job.entry(tap)).ok();
            [site].into_iter().chain(tap.map(|at| taps[at]))
        };
        let timed =
            |place| Near { place, time: travel.time(from, job.entry(place)).min(1e30) as f32 };
        let mut near: Vec<Near> = sites.iter().flat_map(with_tap).take(width).map(timed).collect();
        near.sort_by(|a, b| a.time.total_cmp(&b.time));
        near
    })
}

/// The best valid plan so far. Nothing leaves the search but through its check.
pub struct Incumbent<'a> {
    pub context: &'a Context<'a>,
    pub report: &'a (dyn Fn(Score) + Sync),
    pub best: Option<(Vec<Walk>, Account)>,
}

impl Incumbent<'_> {
    pub fn walks(&self) -> Option<Vec<Walk>> {
        self.best.as_ref().map(|best| best.0.clone())
    }

    /// Keeps `walks`, and says so, if they are a valid plan and the best yet.
    pub fn offer(&mut self, walks: &[Walk]) {
        // A stop twice running may cost nothing, and then no move has had a reason to drop it.
        let mut tidied = walks.to_vec();
        for walk in tidied.iter_mut().filter(|walk| walk.len() > 2) {
            let mut rest = walk.split_off(1);
            rest.dedup();
            walk.extend(rest);
        }
        if tidied != walks {
            self.keep_if_best(tidied);
        }
        self.keep_if_best(walks.to_vec());
    }

    fn keep_if_best(&mut self, walks: Vec<Walk>) {
        let Context { given, aim, skips, .. } = self.context;
        if let Some(account) = given.account(&walks).filter(|it| *skips || it.skipped == 0)
            && self.best.as_ref().is_none_or(|best| aim.prefers(&account, &best.1))
        {
            self.best = Some((walks, account));
            (self.report)(account.score);
        }
    }
}
