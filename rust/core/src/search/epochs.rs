//! What both policies do with a large problem: they anneal it in epochs, and for each they divide it
//! into regions anew.

use fastrand::Rng;
use ordered_float::OrderedFloat;

use super::budget::Budget;
use super::params::{Params, between};
use super::schedule::Schedule;
use crate::Place;
use crate::stop::Stop;
use crate::travel::Travel;

pub struct Epochs {
    pub count: f64,
    /// The iterations for each task, in all of them.
    depth: f64,
}

impl Epochs {
    pub fn new(budget: &Budget, tasks: f64, params: &Params) -> Self {
        let depth = budget.left().expected / tasks;
        let count = (depth / params.epoch_depth).max(depth.sqrt() * params.least_epochs).ceil();
        Self { count, depth }
    }

    /// The share of the full heat that there is time for, if a melted plan sets again in `depth`.
    pub fn melting(&self, depth: f64) -> f64 {
        (self.depth / depth).min(1.0).powf(0.55)
    }

    /// Spends `budget`, cooling through `heats`. Only the last epoch does not keep the latest state.
    pub fn run(
        &self,
        budget: &mut Budget,
        heats: [f64; 2],
        stop: &Stop,
        mut epoch: impl FnMut(Schedule),
    ) {
        let numbers = (0..self.count as u64).map(|number| number as f64);
        for number in numbers.take_while(|_| !stop.is_due()) {
            let span = budget.left().times(1.0 / (self.count - number));
            let heats = [number, number + 1.0].map(|at| between(heats, at / self.count));
            epoch(Schedule {
                keeps_latest: number + 1.0 < self.count,
                ..Schedule::new(span, heats)
            });
            budget.spend(span.iterations);
        }
    }
}

/// Up to `count` compact sets of `things`, of about equal weight. `about` gives a thing's place and
/// weight.
pub fn bisect<Thing>(
    travel: &Travel,
    mut things: Vec<Thing>,
    about: &impl Fn(&Thing) -> (Place, usize),
    count: usize,
    rng: &mut Rng,
) -> Vec<Vec<Thing>> {
    if count < 2 || things.len() < 2 {
        return vec![things];
    }
    let gap = |[a, b]: [Place; 2]| travel.gap(a, b).min(1e100);
    let pairs = [(); 3].map(|()| [(); 2].map(|()| about(&things[rng.usize(..things.len())]).0));
    let poles = pairs.into_iter().fold(pairs[0], |a, b| if gap(b) > gap(a) { b } else { a });
    things.sort_by_cached_key(|thing| {
        let [left, right] = poles.map(|pole| gap([pole, about(thing).0]).powi(2));
        OrderedFloat(left - right)
    });
    let weights = || things.iter().map(|thing| about(thing).1);
    let (mut taken, share) = (0, weights().sum::<usize>() * (count / 2) / count);
    let is_first_half = |weight: &usize| {
        taken += weight;
        taken - weight / 2 <= share
    };
    let half = weights().take_while(is_first_half).count().clamp(1, things.len() - 1);
    let second = things.split_off(half);
    let mut regions = bisect(travel, things, about, count / 2, rng);
    regions.extend(bisect(travel, second, about, count - count / 2, rng));
    regions
}
