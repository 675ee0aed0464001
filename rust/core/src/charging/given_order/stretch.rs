//! The best routes for one robot along one stretch of the tasks.

use std::collections::HashMap;
use std::hash::Hash;
use std::ops::Range;
use std::sync::{Arc, Mutex};

use rayon::prelude::*;

use super::chains::Chains;
use super::detours::{Detour, Detours, Judge, admit};
use super::pass::Pass;
use crate::Place;
use crate::charging::Route;
use crate::model::{End, Instance, Robot, Score};
use crate::stop::Stop;

/// A cache starts afresh once it holds about this many chain links or lists of detours.
const MOST_CACHED: usize = 1 << 20;
/// Each start takes a search over all hops. Only the nearest are tried that fit in so many steps.
const MOST_STEPS_FOR_STARTS: usize = 1_000_000_000;

pub type Choices = Arc<[Detour]>;

pub struct Stretches<'a> {
    pub instance: &'a Instance,
    pub judge: Judge,
    pub detours: Detours<'a>,
    /// For each task but the last, the detours from it to the next.
    onward: Vec<Choices>,
    /// The detours from starts and to ends, by both places and the bits of the robot's deficit.
    others: Cache<(Place, Place, u64), Choices>,
    /// By start and the bits of the deficit there, or by end.
    chains: Cache<(Place, Option<u64>), Arc<Chains>>,
    /// For each task, the energy to get through it from the first without a recharge.
    pub energy_through: Vec<f64>,
    pub least_rate: f64,
    pub stop: Stop,
}

struct Cache<Key, Value>(Mutex<HashMap<Key, Value>>);

impl<Key: Eq + Hash, Value: Clone> Cache<Key, Value> {
    fn get(&self, key: Key, room: usize, make: impl FnOnce() -> Value) -> Value {
        let entries = || self.0.lock().expect("no thread panics");
        let known = entries().get(&key).cloned();
        known.unwrap_or_else(|| {
            let (value, mut entries) = (make(), entries());
            if entries.len() > room {
                entries.clear();
            }
            entries.entry(key).or_insert(value).clone()
        })
    }
}

fn is_nearest_start_best(robot: &Robot) -> bool {
    robot.end != End::Start && robot.charge == 1.0
}

impl<'a> Stretches<'a> {
    /// Once `stop` is due, routes are missed, and so nothing is proven.
    pub fn new(instance: &'a Instance, judge: Judge, stop: &Stop) -> Self {
        let detours = Detours::new(instance, judge, stop);
        let tasks = (1..instance.tasks().end).into_par_iter().with_min_len(64);
        let onward = |task| if stop.is_due() { vec![] } else { detours.between(task - 1, task) };
        let onward = tasks.map(|task| onward(task).into()).collect();
        let mut total = 0.0;
        let through = |task: Place| {
            let energy = instance.travel.time(task.saturating_sub(1), task) + instance.drain(task);
            total += energy.min(instance.battery);
            total
        };
        let rates = instance.chargers.iter().map(|charger| charger.rate);
        Self {
            instance,
            judge,
            detours,
            onward,
            others: Cache(Mutex::default()),
            chains: Cache(Mutex::default()),
            energy_through: instance.tasks().map(through).collect(),
            least_rate: rates.fold(f64::INFINITY, f64::min),
            stop: stop.clone(),
        }
    }

    pub fn between(&self, from: Place, to: Place, deficit: f64) -> Choices {
        let Self { instance, detours, .. } = self;
        if instance.is_task(from) && instance.is_task(to) {
            return self.onward[from as usize].clone();
        }
        let room = MOST_CACHED / instance.chargers.len();
        self.others.get((from, to, deficit.to_bits()), MOST_CACHED / 4, || {
            if instance.is_task(from) {
                let make = || Chains::to_end(detours, to).into();
                return self.chains.get((to, None), room, make).closings(detours, from).into();
            }
            let make = || Chains::from_start(detours, from, deficit).into();
            let chains = self.chains.get((from, Some(deficit.to_bits())), room, make);
            chains.openings(detours, to).into()
        })
    }

    /// The starts worth trying for a stretch that begins with `first`, the nearest first.
    pub fn starts(&self, robot: &Robot, first: Option<Place>) -> Vec<Place> {
        let mut depots: Vec<Place> = self.instance.depots().collect();
        match (robot.start, first, robot.end) {
            (Some(start), ..) | (None, None, End::At(start)) => return vec![start],
            (None, None, _) => return vec![depots[0]],
            (None, Some(first), _) => {
                let time = |&depot: &Place| self.instance.travel.time(depot, first);
                depots.sort_by(|a, b| time(a).total_cmp(&time(b)));
            }
        }
        depots.truncate(if is_nearest_start_best(robot) { 1 } else { self.most_starts() });
        depots
    }

    fn most_starts(&self) -> usize {
        (MOST_STEPS_FOR_STARTS / self.instance.chargers.len().pow(2)).max(1)
    }

    pub fn tries_every_start(&self) -> bool {
        let has_one = |robot: &Robot| robot.start.is_some() || is_nearest_start_best(robot);
        self.instance.chargers.len() <= self.most_starts()
            || self.instance.robots.iter().all(has_one)
    }

    fn end(&self, robot: &Robot, start: Place, last: Place) -> Place {
        match robot.end {
            End::Start => start,
            End::At(depot) => depot,
            End::Any => {
                let leg = |&depot: &Place| (depot != last, self.detours.leg(last, depot));
                let sooner = |a: &Place, b: &Place| {
                    let (a, b) = (leg(a), leg(b));
                    a.0.cmp(&b.0).then(a.1.total_cmp(&b.1))
                };
                self.instance.depots().min_by(sooner).expect("there is a depot")
            }
        }
    }

    /// The scores of the stretches from task `first` up to each of `cuts`, which must rise.
    /// None if `hurry` comes due.
    pub fn scores(
        &self,
        robot: &Robot,
        first: Place,
        cuts: &[Place],
        most_starts: usize,
        hurry: &Stop,
    ) -> Option<Vec<(Place, Score)>> {
        let cuts = &cuts[cuts.partition_point(|&cut| cut < first)..];
        let mut best = vec![Vec::new(); cuts.len()];
        let first_task = Some(first).filter(|&first| self.instance.is_task(first));
        let mut starts = self.starts(robot, first_task);
        starts.truncate(most_starts);
        for start in starts {
            let (mut pass, mut next) =
                (Pass::new(self, start, self.instance.deficit(robot)), first);
            for (&cut, best) in cuts.iter().zip(&mut best).filter(|&(&cut, _)| cut > first) {
                (!hurry.is_due()).then_some(())?;
                if !pass.serve_all(std::mem::replace(&mut next, cut)..cut) {
                    break;
                }
                for (score, _) in pass.finishes(self.end(robot, start, pass.here)) {
                    admit(best, score, |&a, &b| self.judge.covers(a, b));
                }
            }
        }
        if cuts.first() == Some(&first) {
            let idle = self.routes(robot, first..first, &Stop::default()).0;
            best[0] = idle.iter().map(|route| route.score).collect();
        }
        let scores = cuts.iter().zip(best);
        let scores =
            scores.flat_map(|(&cut, best)| best.into_iter().map(move |score| (cut, score)));
        Some(scores.collect())
    }

    /// The best routes through `tasks`, and whether every start was tried before `hurry` was due.
    pub fn routes(&self, robot: &Robot, tasks: Range<Place>, hurry: &Stop) -> (Vec<Route>, bool) {
        let mut best: Vec<Route> = Vec::new();
        for (bound, start) in self.ranked_starts(robot, &tasks) {
            if best.iter().any(|route| self.judge.covers(route.score, bound)) {
                continue;
            }
            if !best.is_empty() && hurry.is_due() {
                return (best, false);
            }
            let mut pass = Pass::new(self, start, self.instance.deficit(robot));
            pass.serve_all(tasks.clone());
            let end = self.end(robot, start, pass.here);
            for (score, turn) in pass.finishes(end) {
                let Some(walk) = pass.walk(start, tasks.clone(), end, turn) else { break };
                let route = Route { score, walk };
                admit(&mut best, route, |a, b| self.judge.covers(a.score, b.score));
            }
        }
        (best, true)
    }

    /// The starts that may work, each with a bound on its routes, the lowest first.
    fn ranked_starts(&self, robot: &Robot, tasks: &Range<Place>) -> Vec<(Score, Place)> {
        let starts = self.starts(robot, tasks.clone().next());
        if let [only] = starts[..] {
            return vec![(Score::default(), only)];
        }
        // No robot does better from the first task on than one that came from the nearest depot.
        let mut ideal = Pass::new(self, starts[0], 0.0);
        ideal.serve_all(tasks.start..tasks.start + 1);
        ideal.keep_only_least_energy();
        ideal.serve_all(tasks.start + 1..tasks.end);
        let bound = |start: Place| {
            (!self.stop.is_due()).then_some(())?;
            let mut opening = Pass::new(self, start, self.instance.deficit(robot));
            opening.serve_all(tasks.start..tasks.start + 1).then_some(())?;
            let rest = ideal.finishes(self.end(robot, start, ideal.here));
            let first = self.least(opening.scores())?;
            Some((first + self.least(rest.iter().map(|finish| finish.0))?, start))
        };
        let mut ranked: Vec<_> = starts.into_par_iter().filter_map(bound).collect();
        let rank = |score| self.judge.objective.rank(score);
        ranked.sort_by(|a, b| rank(a.0).total_cmp(&rank(b.0)));
        ranked
    }

    /// A score that covers all of `scores`.
    fn least(&self, scores: impl Iterator<Item = Score>) -> Option<Score> {
        scores.reduce(|a, b| match self.judge.keeps_trade_offs {
            true => Score {
                cost: a.cost.min(b.cost),
                duration: a.duration.min(b.duration),
                recharges: a.recharges.min(b.recharges),
            },
            false if self.judge.covers(a, b) => a,
            false => b,
        })
    }
}
