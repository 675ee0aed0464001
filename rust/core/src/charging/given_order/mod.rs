//! Plans that keep the tasks' own order: the robots, in turn, each serve the next stretch of it.
//!
//! The depots worth landing on between each task and the next are listed once, which makes it cheap
//! to sweep along the order from every start and every cut.

mod rough;
mod stretch;

use std::collections::BTreeMap;
use std::rc::Rc;
use std::time::Instant;

use rayon::prelude::*;
use rough::{even_cuts, rough_plan};
use stretch::Stretches;

use super::label::Dominance;
use crate::model::{Instance, Objective, Rank, Score};
use crate::stop::Stop;
use crate::{Place, Walk};

/// Every cut is tried for a fleet if that takes no more steps than about this.
const EXHAUSTIVE_STEPS: f64 = 4e6;
/// Beyond this many tasks, there can be too many trade-offs between fees and time to keep them all.
const MOST_TASKS_WITH_TRADE_OFFS: usize = 60;
/// Otherwise the search begins with this many evenly spread cuts, and as many at the longest legs.
const COARSE_CUTS: usize = 16;
/// Cuts are then compared on this many starts, for a robot that has the choice.
const SAMPLED_STARTS: usize = 3;
/// With more steps than this among the coarse cuts, the search begins from even stretches.
const MOST_COARSE_STEPS: usize = 3_000_000;
/// A problem that may take more steps than this gets a rough plan first.
const BRIEF_STEPS: f64 = 2e6;
/// The share of its time in which such a problem's cuts and starts are chosen.
const CHOOSING_SHARE: f64 = 0.7;

pub struct Ordered {
    pub walks: Option<Vec<Walk>>,
    /// Whether the walks are optimal, or without walks, whether there surely are none.
    pub is_proven: bool,
}

/// For each robot, where its stretch ends and the score that it has.
type Split = Vec<(Place, Score)>;

/// For each first task of a stretch, the cuts at which it can end and their scores.
type Table = Vec<(Place, Vec<(Place, Score)>)>;

/// The `deadline` cuts short only the improvement of a plan, never the search for one.
pub fn keep_order(
    instance: &Instance,
    objective: Objective,
    deadline: Option<Instant>,
    stop: &Stop,
) -> Ordered {
    let hurry = stop.by(deadline);
    let (tasks, depots) = (instance.service.len() as f64, instance.chargers.len() as f64);
    let others = (instance.robots.len() - 1) as f64;
    let steps = (tasks + depots) * depots * depots + tasks * (100.0 + others * others.max(100.0));
    let rough = (steps > BRIEF_STEPS).then(|| rough_plan(instance, objective, &hurry)).flatten();
    let (hurry, give_up) = if rough.is_some() {
        let now = Instant::now();
        let early = |end: Instant| now + end.saturating_duration_since(now).mul_f64(CHOOSING_SHARE);
        (stop.by(deadline.map(early)), &hurry)
    } else {
        (hurry.clone(), stop)
    };
    let best = best_plan(instance, objective, &hurry, give_up);
    let is_proven = best.is_proven && !give_up.is_due();
    Ordered { walks: better(instance, objective, best.walks, rough), is_proven }
}

/// The first, unless the second beats it.
fn better(
    instance: &Instance,
    objective: Objective,
    first: Option<Vec<Walk>>,
    second: Option<Vec<Walk>>,
) -> Option<Vec<Walk>> {
    let rank = |walks: &Option<Vec<Walk>>| {
        let score = walks.as_ref().and_then(|walks| instance.score(walks));
        score.map_or(Rank::WORST, |score| objective.rank(score))
    };
    if rank(&second).beats(rank(&first)) { second } else { first }
}

/// Settles for the best so far once `stop` is due, and for none at all once `give_up` is.
fn best_plan(instance: &Instance, objective: Objective, stop: &Stop, give_up: &Stop) -> Ordered {
    let (tasks, robots) = (instance.tasks().end, instance.robots.len());
    let has_trade_offs = objective == Objective::Makespan
        && robots > 1
        && instance.chargers.iter().any(|charger| charger.fee > 0.0);
    let keeps_trade_offs = has_trade_offs && tasks as usize <= MOST_TASKS_WITH_TRADE_OFFS;
    let stretches = Stretches::new(instance, Dominance { objective, keeps_trade_offs }, give_up);
    let tries_every_start = stretches.tries_every_start();
    if robots == 1 {
        let (mut routes, is_proven) = stretches.routes(&instance.robots[0], 0..tasks, stop);
        let is_proven = is_proven && tries_every_start;
        return Ordered { walks: routes.pop().map(|route| vec![route.walk]), is_proven };
    }
    let fleet = Fleet { stretches, objective };
    let steps = fleet.exhaustive_steps();
    let sampled = (steps > EXHAUSTIVE_STEPS / 100.0).then(|| fleet.sampled_split(stop)).flatten();
    let mut exhaustive = None;
    if (sampled.is_none() || steps <= EXHAUSTIVE_STEPS) && !give_up.is_due() {
        let hurry = if sampled.is_some() { stop } else { give_up };
        let every_cut = vec![(0..=tasks).collect(); robots - 1];
        exhaustive = fleet.best_split(every_cut, usize::MAX, hurry);
    }
    let is_proven = match exhaustive {
        Some(_) => keeps_trade_offs == has_trade_offs,
        None => sampled.is_none(),
    };
    let hurry = if exhaustive.is_some() { give_up } else { stop };
    Ordered {
        walks: exhaustive.or(sampled).and_then(|split| fleet.walks(&split, hurry)),
        is_proven: is_proven && tries_every_start,
    }
}

struct Fleet<'a> {
    stretches: Stretches<'a>,
    objective: Objective,
}

impl Fleet<'_> {
    fn exhaustive_steps(&self) -> f64 {
        let instance = self.stretches.inserter.instance;
        let (tasks, depots) = (instance.service.len() as f64, instance.chargers.len() as f64);
        let steps = instance.robots.chunk_by(|a, b| a == b).map(|alike| {
            let starts = self.stretches.starts(&alike[0], instance.tasks().next()).len() as f64;
            let choosing = alike.len() as f64 * tasks * tasks / 100.0;
            starts * tasks * (tasks + depots * depots / 4.0) + choosing
        });
        steps.sum()
    }

    /// A good split, found among a few cuts and then among ever closer ones round the best.
    fn sampled_split(&self, hurry: &Stop) -> Option<Split> {
        let instance = self.stretches.inserter.instance;
        let (tasks, robots) = (instance.tasks().end, instance.robots.len());
        let mut step = (tasks as usize).div_ceil(COARSE_CUTS.div_ceil(robots) * robots).max(1);
        let mut coarse: Vec<Place> = (1..tasks).collect();
        let leg = |&cut: &Place| instance.travel.time(cut - 1, cut);
        coarse.sort_by(|a, b| leg(b).total_cmp(&leg(a)));
        coarse.truncate(COARSE_CUTS.max(robots));
        coarse.extend((0..tasks).step_by(step).chain([tasks]));
        let give_up = &self.stretches.inserter.stop;
        let is_long =
            coarse.len() * (tasks as usize + coarse.len() * robots / 100) > MOST_COARSE_STEPS;
        let even = || even_cuts(instance).into_iter().map(|cut| vec![cut]).collect();
        let quick = is_long.then(|| self.best_split(even(), 1, give_up)).flatten();
        let mut best =
            quick.or_else(|| self.best_split(vec![coarse; robots - 1], SAMPLED_STARTS, give_up))?;
        loop {
            let round = |&(cut, _): &(Place, Score)| {
                let near = (-3..=3).map(|steps| i64::from(cut) + steps * step.div_ceil(3) as i64);
                near.map(|cut| cut.clamp(0, tasks.into()) as Place).collect()
            };
            let cuts = best[..robots - 1].iter().map(round).collect();
            match self.best_split(cuts, SAMPLED_STARTS, hurry) {
                Some(split) if self.rank(&split).beats(self.rank(&best)) => best = split,
                Some(_) if step > 3 => step = step.div_ceil(3),
                _ => return Some(best),
            }
        }
    }

    fn rank(&self, split: &Split) -> Rank {
        self.objective.rank(split.iter().fold(Score::default(), |sum, part| sum.beside(part.1)))
    }

    /// The best split in which each robot but the last ends at one of its `cuts`. None if there is
    /// none, or if `hurry` comes due.
    fn best_split(&self, mut cuts: Vec<Vec<Place>>, starts: usize, hurry: &Stop) -> Option<Split> {
        let instance = self.stretches.inserter.instance;
        for cuts in &mut cuts {
            cuts.sort_unstable();
            cuts.dedup();
        }
        cuts.insert(0, vec![0]);
        cuts.push(vec![instance.tasks().end]);
        let (mut tables, mut latest) = (Vec::<Rc<Table>>::new(), None);
        for (robot, cuts) in instance.robots.iter().zip(cuts.windows(2)) {
            let row = |&first: &Place| {
                Some((first, self.stretches.scores(robot, first, &cuts[1], starts, hurry)?))
            };
            tables.push(match latest.replace((robot, cuts)) == Some((robot, cuts)) {
                true => tables[tables.len() - 1].clone(),
                false => Rc::new(cuts[0].par_iter().map(row).collect::<Option<_>>()?),
            });
        }
        let split = self.choose(&tables, self.objective, f64::INFINITY)?;
        if self.objective != Objective::Makespan {
            return Some(split);
        }
        // The makespan is now right, but a slower beginning might have cost less.
        self.choose(&tables, Objective::Time, self.rank(&split).0).or(Some(split))
    }

    /// A shortest path through `tables`, on stretches that last no more than `longest`.
    fn choose(&self, tables: &[Rc<Table>], objective: Objective, longest: f64) -> Option<Split> {
        let tasks = self.stretches.inserter.instance.service.len();
        let is_in_time = |score: Score| !Rank(longest, 0.0).beats(Rank(score.duration, 0.0));
        // For each cut: the score so far, and the first task and score of the latest stretch.
        let mut layers = vec![[(0, (Score::default(), 0, Score::default()))].into()];
        for table in tables {
            (!self.stretches.inserter.stop.is_due()).then_some(())?;
            let mut layer = BTreeMap::<Place, (Score, Place, Score)>::new();
            let before: &BTreeMap<_, _> = &layers[layers.len() - 1];
            for (first, row) in table.iter() {
                let Some(&(so_far, ..)) = before.get(first) else { continue };
                for &(cut, score) in row.iter().filter(|part| is_in_time(part.1)) {
                    let way = (so_far.beside(score), *first, score);
                    let known = layer.entry(cut).or_insert(way);
                    if objective.rank(way.0).beats(objective.rank(known.0)) {
                        *known = way;
                    }
                }
            }
            layers.push(layer);
        }
        let (mut split, mut cut) = (Split::new(), tasks as Place);
        for layer in layers[1..].iter().rev() {
            let &(_, first, score) = layer.get(&cut)?;
            split.insert(0, (std::mem::replace(&mut cut, first), score));
        }
        Some(split)
    }

    fn walks(&self, split: &Split, hurry: &Stop) -> Option<Vec<Walk>> {
        let super::Inserter { instance, dominance, .. } = self.stretches.inserter;
        let firsts: Vec<Place> = [0].into_iter().chain(split.iter().map(|part| part.0)).collect();
        let parts = instance.robots.par_iter().zip(firsts).zip(split);
        let walk = |((robot, first), &(cut, score))| {
            let (routes, _) = self.stretches.routes(robot, first..cut, hurry);
            let is_as_good = |route: &super::Route| dominance.covers(route.score, score);
            Some(routes.into_iter().max_by_key(is_as_good)?.walk)
        };
        parts.map(walk).collect()
    }
}
