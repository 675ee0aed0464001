//! The scores of one robot along many stretches of the tasks: one sweep, closed at every cut.

use std::collections::HashMap;
use std::hash::Hash;
use std::ops::Range;
use std::sync::{Arc, Mutex};

use rayon::prelude::*;

use crate::Place;
use crate::charging::Route;
use crate::charging::inserter::{Candidates, Inserter, is_nearest_start_best};
use crate::charging::label::{Dominance, Label, Landing, keep_best};
use crate::charging::stays::{Direction, Stays};
use crate::charging::sweep::Sweep;
use crate::model::{End, Instance, Robot, Score};
use crate::stop::Stop;

/// A cache starts afresh once it holds about this many ways home.
const MOST_CACHED: usize = 1 << 20;
/// Each start takes a search over all hops. Only the nearest are tried that fit in so many steps.
const MOST_STEPS_FOR_STARTS: usize = 1_000_000_000;

/// Depots, each with the score from leaving it until the end of the route.
type WaysHome = Arc<[(Place, Score)]>;

pub struct Stretches<'a> {
    pub inserter: Inserter<'a>,
    tasks: Vec<Place>,
    /// By end, for all depots.
    to_end: Cache<Place, WaysHome>,
    /// By last task and end, for the depots worth landing on.
    from_task: Cache<(Place, Place), WaysHome>,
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

impl<'a> Stretches<'a> {
    /// Once `stop` is due, routes are missed, and so nothing is proven.
    pub fn new(instance: &'a Instance, dominance: Dominance, stop: &Stop) -> Self {
        let exact = Inserter::exact(instance, dominance.objective).until(stop);
        let mut inserter = Inserter { dominance, ..exact };
        let shortlist = |next| (!stop.is_due()).then(|| inserter.shortlist(Some(next - 1), next));
        let nexts = (1..instance.tasks().end).into_par_iter().with_min_len(64);
        let shortlists: Option<_> = nexts.map(shortlist).collect();
        inserter.candidates = shortlists.map_or(Candidates::All, Candidates::Shortlisted);
        let (to_end, from_task) = (Cache(Mutex::default()), Cache(Mutex::default()));
        Self { inserter, tasks: instance.tasks().collect(), to_end, from_task }
    }

    pub fn starts(&self, robot: &Robot, first: Option<Place>) -> Vec<Place> {
        let mut starts = self.inserter.starts(robot, first);
        starts.truncate(self.most_starts());
        starts
    }

    fn most_starts(&self) -> usize {
        (MOST_STEPS_FOR_STARTS / self.inserter.instance.chargers.len().pow(2)).max(1)
    }

    pub fn tries_every_start(&self) -> bool {
        let has_one = |robot: &Robot| robot.start.is_some() || is_nearest_start_best(robot);
        self.inserter.instance.chargers.len() <= self.most_starts()
            || self.inserter.instance.robots.iter().all(has_one)
    }

    /// The best routes through `tasks`, and whether every start was tried before `hurry` was due.
    pub fn routes(&self, robot: &Robot, tasks: Range<Place>, hurry: &Stop) -> (Vec<Route>, bool) {
        let order = &self.tasks[tasks.start as usize..tasks.end as usize];
        self.inserter.routes(robot, &self.starts(robot, order.first().copied()), order, Some(hurry))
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
        let order = &self.tasks[first as usize..];
        for start in self.starts(robot, order.first().copied()).into_iter().take(most_starts) {
            let mut sweep = Sweep::new(&self.inserter, robot, &[start], order);
            for (&cut, best) in cuts.iter().zip(&mut best).filter(|&(&cut, _)| cut > first) {
                (!hurry.is_due()).then_some(())?;
                if sweep.serve((cut - first) as usize).is_none() {
                    break;
                }
                self.close(&sweep, robot, start, cut - 1, best);
            }
        }
        if cuts.first() == Some(&first) {
            let idle = self.routes(robot, first..first, hurry).0;
            best[0] = idle.iter().map(|route| route.score).collect();
        }
        let scores = cuts.iter().zip(best);
        let scores =
            scores.flat_map(|(&cut, best)| best.into_iter().map(move |score| (cut, score)));
        Some(scores.collect())
    }

    /// Adds to `best` the scores of ending the route after the task `last`, where `sweep` is.
    fn close(
        &self,
        sweep: &Sweep,
        robot: &Robot,
        start: Place,
        last: Place,
        best: &mut Vec<Score>,
    ) {
        let Inserter { instance, dominance, .. } = self.inserter;
        let mut keep = |score| {
            keep_best(best, score, |&a, &b| dominance.covers(a, b));
        };
        let end = self.inserter.end(robot, start, last);
        sweep.landings(end).for_each(|label| keep(label.score));
        if robot.end != End::Any {
            for &(depot, home) in self.ways_from_task(last, end).iter() {
                let recharged = |label: Label| label.recharged(instance.charger(depot));
                sweep.landings(depot).for_each(|label| keep(recharged(label).score + home));
            }
        }
    }

    fn ways_from_task(&self, task: Place, end: Place) -> WaysHome {
        let Inserter { instance, dominance, .. } = self.inserter;
        self.from_task.get((task, end), MOST_CACHED / 4, || {
            let mut best = Vec::new();
            for &(depot, home) in self.ways_to_end(end).iter() {
                if let Some(landing) = Landing::new(instance, task, depot, home) {
                    keep_best(&mut best, (landing, home), |a, b| {
                        dominance.covers_landing(&a.0, &b.0)
                    });
                }
            }
            best.into_iter().map(|(landing, home)| (landing.depot, home)).collect()
        })
    }

    fn ways_to_end(&self, end: Place) -> WaysHome {
        let Inserter { instance, graph, .. } = &self.inserter;
        self.to_end.get(end, MOST_CACHED / instance.chargers.len(), || {
            let mut stays = Stays::new(&self.inserter, &[end]);
            for &depot in graph.hops_to(end) {
                let score = Score::of_time(instance.hopping(depot, end).time);
                stays.offer(depot, Label { score, ..Label::default() });
            }
            stays.spread(Direction::Backward, None);
            stays.recharged().map(|label| (stays.place(label), label.score)).collect()
        })
    }
}
