//! The valid trips that annealing has passed through, and how promising each is among them.

use std::collections::hash_map::Entry;

use foldhash::HashMap;
use ordered_float::OrderedFloat;

use super::layout::Layout;
use super::trip::Trip;
use crate::Place;

/// A set of tasks, a bit for each.
pub type Tasks = u128;

const MOST_TRIPS: usize = 4000;
/// The price of overload when the plans in which trips were met are compared.
const HOST_PRICE: f64 = 8.0;
/// The share of its host's cost that a trip is charged. Good plans hang together, which the worths
/// of tasks know nothing of.
const HOST_SHARE: f64 = 0.02;
/// The times that the temperature of the weights is halved, and the passes over the tasks at each.
const HALVINGS: u32 = 5;
const PASSES: u32 = 12;

#[derive(Clone)]
struct Sighting {
    trip: Trip,
    energy: f64,
    /// The cost of the best plan that the trip was met in.
    host: f64,
}

type Key = (Tasks, [Place; 2]);

/// The shortest trip known for each set of tasks and pair of depots.
#[derive(Clone, Default)]
pub struct Pool(HashMap<Key, Sighting>);

impl Pool {
    /// Adds the valid trips of `layout`.
    pub fn note(&mut self, layout: &Layout) {
        let host = layout.totals.cost + HOST_PRICE * layout.totals.overload;
        for slot in layout.live_trips() {
            let load = &layout.loads[slot];
            if load.tasks > 0 && load.overload() == 0.0 {
                let tasks = layout.tasks_of(slot).map(|task| 1 << task).sum();
                let [from, to] = [0, 1].map(|side| layout.nodes[layout.end(slot, side)].place);
                let key = (tasks, [from.min(to), from.max(to)]);
                self.add(key, load.energy, host, || layout.read(slot));
            }
        }
    }

    pub fn absorb(&mut self, other: Self) {
        for (key, Sighting { trip, energy, host }) in other.0 {
            self.add(key, energy, host, || trip);
        }
        if self.0.len() > 2 * MOST_TRIPS {
            let kept = self.best(MOST_TRIPS).into_iter().map(|(&key, seen)| (key, seen.clone()));
            self.0 = kept.collect();
        }
    }

    /// Makes way for new trips, by counting the hosts of the known ones as `amount` dearer.
    pub fn age(&mut self, amount: f64) {
        self.0.values_mut().for_each(|seen| seen.host += amount);
    }

    fn add(&mut self, key: Key, energy: f64, host: f64, trip: impl FnOnce() -> Trip) {
        match self.0.entry(key) {
            Entry::Vacant(entry) => _ = entry.insert(Sighting { trip: trip(), energy, host }),
            Entry::Occupied(entry) => {
                let known = entry.into_mut();
                known.host = known.host.min(host);
                if energy < known.energy {
                    (known.trip, known.energy) = (trip(), energy);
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

    /// The `count` trips from the best plans, each with its regret: its energy and `fee`, less the
    /// worth of its tasks. A whole plan's regrets add up to its cost less a constant, so they
    /// compare parts of plans that serve different tasks.
    ///
    /// The worths are those at which the weights `exp(-regret / temperature)` of each task's trips
    /// add up to one: a smooth stand-in for the duals of set partitioning.
    pub fn regrets(&self, count: usize, fee: f64) -> Vec<(&Trip, f64)> {
        let best: Vec<_> = self.best(count).into_iter().map(|entry| entry.1).collect();
        let mut serving = vec![Vec::new(); Tasks::BITS as usize];
        for (at, seen) in best.iter().enumerate() {
            seen.trip.tasks.iter().for_each(|&task| serving[task as usize].push(at));
        }
        let cost = |seen: &&Sighting| seen.energy + fee + HOST_SHARE * (seen.host - best[0].host);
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
