//! The best routes for one robot along one stretch of the tasks.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::{Arc, Mutex};

use rayon::prelude::*;

use super::detours::{Detour, Detours, Judge, admit};
use crate::insertion::Route;
use crate::instance::{End, Instance, Robot};
use crate::objective::Score;
use crate::stop::Stop;
use crate::{Place, Walk};

type Choices = Arc<[Detour]>;

pub struct Stretches<'a> {
    pub instance: &'a Instance,
    pub judge: Judge,
    detours: Detours<'a>,
    /// For each task but the last, the detours from it to the next.
    onward: Vec<Choices>,
    /// The detours from starts and to ends, as they are asked for.
    others: Mutex<HashMap<(Place, Place), Choices>>,
    stop: Stop,
}

/// A way of being at the latest place of a pass.
#[derive(Clone, Copy)]
struct Label {
    score: Score,
    /// The energy gone from the battery.
    spent: f64,
    /// The latest of the route's detours in `Pass::turns`.
    turn: Option<u32>,
}

/// A detour taken: its number among those that lead from `from` to `to`.
#[derive(Clone, Copy)]
struct Turn {
    from: Place,
    to: Place,
    number: u32,
    before: Option<u32>,
}

/// All worthwhile ways from one start through the tasks so far.
struct Pass<'a, 'b> {
    stretches: &'a Stretches<'b>,
    here: Place,
    /// By rising energy.
    front: Vec<Label>,
    turns: Vec<Turn>,
}

impl<'a> Stretches<'a> {
    /// Only a request to stop is heeded, after which no result can be trusted.
    pub fn new(instance: &'a Instance, judge: Judge, stop: &Stop) -> Self {
        let detours = Detours::new(instance, judge);
        let tasks = (1..instance.tasks().end).into_par_iter().with_min_len(64);
        let onward =
            |task| if stop.is_requested() { vec![] } else { detours.between(task - 1, task) };
        let onward = tasks.map(|task| onward(task).into()).collect();
        Self { instance, judge, detours, onward, others: Mutex::default(), stop: stop.clone() }
    }

    fn between(&self, from: Place, to: Place) -> Choices {
        if self.instance.is_task(from) && self.instance.is_task(to) {
            return self.onward[from as usize].clone();
        }
        let others = || self.others.lock().expect("no thread panics");
        let known = others().get(&(from, to)).cloned();
        known.unwrap_or_else(|| {
            let found: Choices = self.detours.between(from, to).into();
            others().insert((from, to), found.clone());
            found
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
        let nearest_is_best = robot.end != End::Start && robot.charge == 1.0;
        depots.truncate(if nearest_is_best { 1 } else { usize::MAX });
        depots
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

    fn pass(&self, here: Place, spent: f64) -> Pass<'_, 'a> {
        let front = vec![Label { score: Score::default(), spent, turn: None }];
        Pass { stretches: self, here, front, turns: Vec::new() }
    }

    /// The scores of the stretches from task `first` up to each of `cuts`, which must rise.
    pub fn scores(
        &self,
        robot: &Robot,
        first: Place,
        cuts: &[Place],
        most_starts: usize,
    ) -> Vec<(Place, Score)> {
        let cuts = &cuts[cuts.partition_point(|&cut| cut < first)..];
        let mut best = vec![Vec::new(); cuts.len()];
        let first_task = Some(first).filter(|&first| self.instance.is_task(first));
        let mut starts = self.starts(robot, first_task);
        starts.truncate(most_starts);
        for start in starts {
            let (mut pass, mut next) = (self.pass(start, self.instance.deficit(robot)), first);
            for (&cut, best) in cuts.iter().zip(&mut best).filter(|&(&cut, _)| cut > first) {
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
        scores.flat_map(|(&cut, best)| best.into_iter().map(move |score| (cut, score))).collect()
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
            let mut pass = self.pass(start, self.instance.deficit(robot));
            pass.serve_all(tasks.clone());
            let end = self.end(robot, start, pass.here);
            for (score, turn) in pass.finishes(end) {
                let route = Route { score, walk: pass.walk(start, tasks.clone(), end, turn) };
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
        let mut ideal = self.pass(starts[0], 0.0);
        ideal.serve_all(tasks.start..tasks.start + 1);
        ideal.front.truncate(1);
        ideal.front.iter_mut().for_each(|label| label.score = Score::default());
        ideal.serve_all(tasks.start + 1..tasks.end);
        let bound = |start: Place| {
            let mut opening = self.pass(start, self.instance.deficit(robot));
            opening.serve_all(tasks.start..tasks.start + 1).then_some(())?;
            let rest = ideal.finishes(self.end(robot, start, ideal.here));
            let first = self.least(opening.front.iter().map(|label| label.score))?;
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

impl Pass<'_, '_> {
    /// The ways to get to `to` and use `drain` there, each with the detour that it takes.
    fn arrivals(&self, to: Place, drain: f64) -> Vec<(Label, Option<Turn>)> {
        let Stretches { instance, judge, detours, .. } = self.stretches;
        let (from, capacity) = (self.here, instance.capacity());
        let leg = detours.leg(from, to);
        let direct = self.front.iter().map(|label| {
            let score = label.score + Score::of_time(leg);
            (Label { score, spent: label.spent + leg + drain, ..*label }, None)
        });
        let mut arrivals: Vec<_> =
            direct.take_while(|(label, _)| label.spent <= capacity || from == to).collect();
        let mut best = Vec::new();
        for (number, detour) in (0..).zip(self.stretches.between(from, to).iter()) {
            let spent = detour.back + drain;
            let is_top_up = detour.depots[0] == from;
            let can_land = |label: &&Label| is_top_up || label.spent + detour.terms.out <= capacity;
            for label in self.front.iter().take_while(can_land).filter(|_| spent <= capacity) {
                let score = label.score + detour.terms.score(label.spent);
                let label = Label { score, spent, ..*label };
                admit(&mut best, label, |a, b| judge.covers(a.score, b.score));
            }
            let turn = |label: Label| (label, Some(Turn { from, to, number, before: label.turn }));
            arrivals.extend(best.drain(..).map(turn));
        }
        arrivals
    }

    /// Serves `tasks`, and tells whether that can be done.
    fn serve_all(&mut self, tasks: Range<Place>) -> bool {
        let Stretches { instance, judge, stop, .. } = self.stretches;
        for task in tasks {
            if self.front.is_empty() || stop.is_requested() {
                self.front.clear();
                break;
            }
            let mut arrivals = self.arrivals(task, instance.drain(task));
            arrivals.sort_by(|a, b| a.0.spent.total_cmp(&b.0.spent));
            self.front.clear();
            for (mut label, turn) in arrivals {
                label.score += Score::of_time(instance.service[task as usize]);
                let rivals = if judge.keeps_trade_offs { self.front.len() } else { 1 };
                let mut rivals = self.front.iter().rev().take(rivals);
                if rivals.any(|rival| judge.covers(rival.score, label.score)) {
                    continue;
                }
                if let Some(turn) = turn {
                    label.turn = Some(self.turns.len() as u32);
                    self.turns.push(turn);
                }
                self.front.push(label);
            }
            self.here = task;
        }
        !self.front.is_empty()
    }

    /// The worthwhile ways to end on the depot `end`, each with the last detour of its route.
    fn finishes(&self, end: Place) -> Vec<(Score, Option<Turn>)> {
        let mut best = Vec::new();
        if !self.front.is_empty() {
            for (label, turn) in self.arrivals(end, 0.0) {
                let turn = turn.or(label.turn.map(|turn| self.turns[turn as usize]));
                admit(&mut best, (label.score, turn), |a, b| self.stretches.judge.covers(a.0, b.0));
            }
        }
        best
    }

    fn walk(&self, start: Place, tasks: Range<Place>, end: Place, last: Option<Turn>) -> Walk {
        let earlier = |turn: &Turn| turn.before.map(|turn| self.turns[turn as usize]);
        let mut turns: Vec<Turn> = std::iter::successors(last, earlier).collect();
        let mut walk = vec![start];
        for place in tasks.chain([end]) {
            if let Some(turn) = turns.pop_if(|turn| turn.to == place) {
                walk.extend(&self.stretches.between(turn.from, place)[turn.number as usize].depots);
            }
            walk.push(place);
        }
        if walk == [start; 2] { vec![start] } else { walk }
    }
}
