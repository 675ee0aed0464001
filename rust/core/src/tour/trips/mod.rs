//! Shortening every trip of a plan, as far as the work allows, on all threads.

mod chains;
mod graph;
mod ring;
#[cfg(test)]
mod tests;

use std::ops::Range;

use fastrand::Rng;
use foldhash::HashMap;
use rayon::prelude::*;

use crate::stop::Stop;
use crate::travel::Travel;
use crate::{Place, Walk};
use chains::{Chains, Style};
use graph::Graph;
use ring::{Change, Ring};

/// A longer trip is cut into paths, as a change takes time in step with the length of its path.
const LONGEST_PATH: usize = 100_000;
/// Threads share a path only if each gets so many places.
const SHORTEST_LANE: usize = 500;
/// Kicks grow by a double bridge with each sweep, as the gentle ones cease to pay.
const MOST_BRIDGES: usize = 8;
/// The share of all work that goes to tuning the tolls of [`Graph`].
const TOLL_SHARE: f64 = 0.1;
const MOST_TOLL_ROUNDS: usize = 200;

/// Work, in rough nanoseconds. Threads meet, and look at the clock, after each shift.
const SHIFT: usize = 20_000_000;
const TUNING_A_TOLL: f64 = 200.0;

/// Chained Lin–Kernighan for trips. Keeps what it has learnt about them from one call of
/// [`Self::shorten`] to the next.
pub struct Shortener<'a> {
    travel: &'a Travel,
    movable: Place,
    /// Until the first call, the work of all calls together.
    expected: Option<f64>,
    /// By the path as the last call left it. One that has been changed since starts afresh.
    known: HashMap<Vec<Place>, Progress<'a>>,
}

impl<'a> Shortener<'a> {
    /// For the paths between the places that are not among the first `movable`.
    /// `work` is about how much there will be in all, in rough nanoseconds of one thread.
    pub fn new(travel: &'a Travel, movable: Place, work: f64) -> Self {
        Self { travel, movable, expected: Some(work), known: HashMap::default() }
    }

    /// Goes on for about so much `work`. No trip gets longer.
    pub fn shorten(&mut self, walks: &mut [Walk], work: f64, rng: &mut Rng, stop: &Stop) {
        let Self { travel, movable, .. } = *self;
        let for_tolls = TOLL_SHARE * self.expected.take().unwrap_or(work) / f64::from(movable);
        let toll_rounds = ((for_tolls / TUNING_A_TOLL) as usize).min(MOST_TOLL_ROUNDS);
        let mut jobs = Vec::new();
        for (robot, walk) in walks.iter().enumerate() {
            for span in paths(walk, movable) {
                let known = self.known.remove(&walk[span.clone()]);
                jobs.push((robot, span, known, rng.fork()));
            }
        }
        self.known.clear();
        let places: usize = jobs.iter().map(|(_, span, ..)| span.len()).sum();
        let jobs = jobs.into_par_iter().with_max_len(1).filter(|_| !stop.is_due());
        let done = jobs.filter_map(|(robot, span, known, mut rng)| {
            let old = &walks[robot][span.clone()];
            let share = old.len() as f64 / places as f64;
            let start = || Some(Progress::new(Graph::new(travel, old, toll_rounds, stop)?, share));
            let mut progress = known.or_else(start)?;
            let new = progress.advance((work * share) as usize, &mut rng, stop);
            let path = if travel.length(&new) < travel.length(old) { new } else { old.to_vec() };
            Some((robot, span, path, progress))
        });
        for (robot, span, path, progress) in done.collect::<Vec<_>>() {
            walks[robot][span].copy_from_slice(&path);
            self.known.insert(path, progress);
        }
    }
}

/// The stretches of `walk` whose ends stay, with two places or more between them.
fn paths(walk: &[Place], movable: Place) -> Vec<Range<usize>> {
    let (mut paths, mut first) = (Vec::new(), 0);
    for (last, &place) in walk.iter().enumerate() {
        if place >= movable || last - first >= LONGEST_PATH || last + 1 == walk.len() {
            paths.extend(Some(first..last + 1).filter(|span| span.len() > 3));
            first = last;
        }
    }
    paths
}

/// The search on one path.
struct Progress<'a> {
    graph: Graph<'a>,
    order: Vec<Place>,
    lanes: Vec<Lane>,
}

/// The places where one thread starts its chains, and how many turns it has had.
struct Lane {
    places: Range<usize>,
    turns: usize,
}

impl<'a> Progress<'a> {
    /// For a path that gets this `share` of all the work.
    fn new(graph: Graph<'a>, share: f64) -> Self {
        let (count, threads) = (graph.len(), rayon::current_num_threads());
        // Lanes of a quarter of a thread's work leave no thread idle for long.
        let lanes = (4.0 * share * threads as f64).ceil() as usize;
        let lanes = lanes.min(threads).min(count / SHORTEST_LANE).max(1);
        let lane = |at| Lane { places: at * count / lanes..(at + 1) * count / lanes, turns: 0 };
        Self { graph, order: (0..count as Place).collect(), lanes: (0..lanes).map(lane).collect() }
    }

    /// Each thread works on a copy of the tour. After each shift, the first takes over those of
    /// the others' changes that still fit, and all go on from there.
    fn advance(&mut self, work: usize, rng: &mut Rng, stop: &Stop) -> Vec<Place> {
        let (graph, each) = (&self.graph, work / self.lanes.len());
        let cost = |a, b| graph.cost(a, b);
        let mut ring = Ring::new(std::mem::take(&mut self.order), cost);
        let shifts = each.div_ceil(SHIFT);
        for _ in (0..shifts).take_while(|_| !stop.is_due()) {
            let copies = std::iter::repeat_n(ring, self.lanes.len());
            let starts: Vec<_> =
                copies.map(|ring| (Chains::new(graph, ring), rng.fork())).collect();
            let mut ends: Vec<_> = (self.lanes.par_iter_mut().zip(starts))
                .map(|(lane, (mut chains, mut rng))| {
                    let changes = lane.run(&mut chains, each / shifts, &mut rng);
                    (chains.ring, changes)
                })
                .collect();
            ring = ends.remove(0).0;
            for change in ends.iter().flat_map(|(_, changes)| changes) {
                ring.apply(change, cost);
            }
        }
        let start = ring.index(0);
        self.order = ring.into_order();
        self.order.rotate_left(start);
        if self.order[1] as usize == graph.len() - 1 {
            self.order[1..].reverse();
        }
        self.order.iter().map(|&number| graph.place(number)).collect()
    }
}

impl Lane {
    /// Sweeps the places once in each style. From then on kicks, with half the work for each style.
    fn run(&mut self, chains: &mut Chains, work: usize, rng: &mut Rng) -> Vec<Change> {
        let mut changes = Vec::new();
        while chains.work < work {
            let place = (self.places.start + self.turns % self.places.len()) as Place;
            let sweep = self.turns / self.places.len();
            let is_wide = sweep == 0 || sweep > 1 && chains.work < work / 2;
            chains.style = if is_wide { Style::Wide } else { Style::Deep };
            let change = match sweep {
                0 | 1 => chains.improve(place),
                _ => {
                    let bridges = rng.usize(1..sweep.min(MOST_BRIDGES + 1));
                    chains.kick(rng.usize(self.places.clone()) as Place, bridges, rng)
                }
            };
            changes.extend(Some(change).filter(|change| !change.cut.is_empty()));
            self.turns += 1;
        }
        changes
    }
}
