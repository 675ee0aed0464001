//! The valid trips that annealing has passed through, and how promising each is among them.

use std::collections::hash_map::Entry;

use foldhash::HashMap;
use ordered_float::OrderedFloat;

use super::params::Params;
use super::state::State;
use crate::Place;
use crate::model::Trip;

/// A set of tasks, a bit for each.
pub type Tasks = u128;

/// The times that the temperature of the weights is halved, and the passes over the tasks at each.
const HALVINGS: u32 = 5;
const PASSES: u32 = 12;

#[derive(Clone)]
struct Sighting {
    trip: Trip,
    cost: f64,
    /// The cost of the best plan that the trip was met in.
    host: f64,
}

type Key = (Tasks, [Place; 2]);

/// The shortest trip known for each set of tasks and pair of depots.
#[derive(Clone, Default)]
pub struct Pool(HashMap<Key, Sighting>);

impl Pool {
    /// Adds the valid trips of `state`.
    pub fn note(&mut self, state: &State) {
        let host =
            state.totals.cost + state.problem.params.host_price * state.totals.overload.amount();
        for trip in state.live_trips() {
            let (frame, tally) = (state.frame(trip), state.tally(trip));
            if state.body(trip).tasks > 0 && tally.overloaded == 0 {
                let tasks = state.tasks_of(trip).map(|task| 1 << task).sum();
                let [from, to] = frame.ends.map(|end| end.place);
                let read = || Trip { frame, tasks: state.tasks_of(trip).collect() };
                self.add((tasks, [from.min(to), from.max(to)]), tally.cost, host, read);
            }
        }
    }

    pub fn absorb(&mut self, other: Self, most: usize) {
        for (key, Sighting { trip, cost, host }) in other.0 {
            self.add(key, cost, host, || trip);
        }
        if self.0.len() > 2 * most {
            let kept = self.best(most).into_iter().map(|(&key, seen)| (key, seen.clone()));
            self.0 = kept.collect();
        }
    }

    /// Makes way for new trips, by counting the hosts of the known ones as `amount` dearer.
    pub fn age(&mut self, amount: f64) {
        self.0.values_mut().for_each(|seen| seen.host += amount);
    }

    fn add(&mut self, key: Key, cost: f64, host: f64, trip: impl FnOnce() -> Trip) {
        match self.0.entry(key) {
            Entry::Vacant(entry) => _ = entry.insert(Sighting { trip: trip(), cost, host }),
            Entry::Occupied(entry) => {
                let known = entry.into_mut();
                known.host = known.host.min(host);
                if cost < known.cost {
                    (known.trip, known.cost) = (trip(), cost);
                }
            }
        }
    }

    fn best(&self, count: usize) -> Vec<(&Key, &Sighting)> {
        let mut all: Vec<_> = self.0.iter().collect();
        all.sort_unstable_by_key(|(key, seen)| (OrderedFloat(seen.host), **key));
        all.truncate(count);
        all
    }

    /// The `count` trips from the best plans, each with its regret: its cost and `fee`, less the
    /// worth of its tasks. A whole plan's regrets add up to its cost less a constant, so they
    /// compare parts of plans that serve different tasks.
    ///
    /// The worths are those at which the weights `exp(-regret / temperature)` of each task's trips
    /// add up to one: a smooth stand-in for the duals of set partitioning.
    pub fn regrets(&self, count: usize, fee: f64, params: &Params) -> Vec<(&Trip, f64)> {
        let best: Vec<_> = self.best(count).into_iter().map(|entry| entry.1).collect();
        let mut serving = vec![Vec::new(); Tasks::BITS as usize];
        for (at, seen) in best.iter().enumerate() {
            seen.trip.tasks.iter().for_each(|&task| serving[task as usize].push(at));
        }
        let cost =
            |seen: &&Sighting| seen.cost + fee + params.host_share * (seen.host - best[0].host);
        let visits = serving.iter().map(Vec::len).sum::<usize>() as f64;
        let mut temperature = best.iter().map(cost).sum::<f64>() / visits + f64::MIN_POSITIVE;
        let weight =
            |seen: &&Sighting| (seen.trip.tasks.len() as f64 - cost(seen) / temperature).exp();
        let mut weights: Vec<f64> = best.iter().map(weight).collect();
        for _ in 0..HALVINGS {
            temperature /= 2.0;
            weights.iter_mut().for_each(|weight| *weight = weight.powi(2).max(1e-100));
            for trips in (0..PASSES).flat_map(|_| &serving) {
                let sum: f64 = trips.iter().map(|&at| weights[at]).sum();
                let scale = sum.max(1e-100).recip();
                trips.iter().for_each(|&at| weights[at] *= scale);
            }
        }
        let regrets = weights.into_iter().map(|weight| -temperature * weight.ln());
        best.into_iter().map(|seen| &seen.trip).zip(regrets).collect()
    }
}
