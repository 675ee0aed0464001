//! The depots that are worth trying near each place, and the chains of hops between them.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::OnceLock;

use ordered_float::OrderedFloat;
use smallvec::SmallVec;

use crate::Place;
use crate::model::job::{Dock, Job, Socket};
use crate::travel::neighbours::PlaceIndex;

/// For each place of the ground, the nearest depots of some sort.
pub struct Nearest<'a> {
    all: Vec<Place>,
    width: usize,
    /// None where all are near.
    index: Option<PlaceIndex<'a>>,
    /// Each is made when first needed.
    lists: Vec<OnceLock<SmallVec<[Place; 4]>>>,
}

impl<'a> Nearest<'a> {
    fn new(job: &'a Job, width: usize, is_of_sort: impl Fn(&Dock) -> bool) -> Self {
        let is_of_sort = |&depot: &Place| job.dock(depot).is_some_and(&is_of_sort);
        let (all, travel) = (Vec::from_iter(job.depots().filter(is_of_sort)), &job.kinds[0].travel);
        let has_choice = all.len() > 1 && width < job.depots().len();
        let index = has_choice.then(|| PlaceIndex::new(travel, all.iter().copied()));
        let lists = vec![OnceLock::new(); if has_choice { travel.places() } else { 0 }];
        Self { all, width, index, lists }
    }

    pub fn of(&self, place: Place) -> &[Place] {
        let Some(index) = &self.index else { return &self.all };
        self.lists[place as usize].get_or_init(|| {
            let own = self.all.binary_search(&place).map(|_| place);
            own.into_iter().chain(index.nearest(place, self.width)).take(self.width).collect()
        })
    }
}

pub struct Docks<'a> {
    job: &'a Job,
    pub any: Nearest<'a>,
    pub chargers: Nearest<'a>,
    pub refills: Nearest<'a>,
    /// For each depot, the visits that are stops there.
    stops: Vec<Vec<Place>>,
    /// For each kind, made when first needed.
    networks: Vec<OnceLock<Network>>,
}

/// The hops that one kind of robot can fly on a full battery.
struct Network {
    /// For each depot, the chargers that it can be reached from, with the cost of that.
    into: Vec<Vec<(Place, f32)>>,
    /// For each depot, the next from each other on the way to it.
    towards: Vec<OnceLock<Vec<Option<Place>>>>,
}

impl<'a> Docks<'a> {
    pub fn new(job: &'a Job, width: usize) -> Self {
        let mut stops = vec![Vec::new(); job.depots().len()];
        for stop in job.stops() {
            stops[(job.entry(stop) - job.depots().start) as usize].push(stop);
        }
        Self {
            job,
            any: Nearest::new(job, width, |_| true),
            chargers: Nearest::new(job, width, |dock| dock.recharges),
            refills: Nearest::new(job, width.div_ceil(2), |dock| dock.refills),
            stops,
            networks: job.kinds.iter().map(|_| OnceLock::new()).collect(),
        }
    }

    pub fn index(&self, depot: Place) -> usize {
        (depot - self.job.depots().start) as usize
    }

    pub fn stops(&self, depot: Place) -> &[Place] {
        &self.stops[self.index(depot)]
    }

    pub fn recharges(&self, depot: Place) -> bool {
        self.job.dock(depot).is_some_and(|dock| dock.recharges)
    }

    /// The least time that a unit of energy takes to charge.
    pub fn least_rate(&self, battery: f64) -> f64 {
        let docks = self.chargers.all.iter().filter_map(|&depot| self.job.dock(depot));
        let rate = |dock| Socket { dock, battery, top: battery }.least_rate();
        docks.map(rate).reduce(f64::min).unwrap_or(0.0)
    }

    /// The depot after the charger `from` on a good way to `goal`.
    pub fn next(&self, kind: usize, from: Place, goal: Place) -> Option<Place> {
        if self.job.hop_cost(kind, from, goal).is_some() {
            return Some(goal);
        }
        let network = self.networks[kind].get_or_init(|| self.network(kind));
        network.towards[self.index(goal)].get_or_init(|| self.tree(network, goal))[self.index(from)]
    }

    fn network(&self, kind: usize) -> Network {
        let into = |to: Place| {
            let hop = |&from: &Place| Some((from, self.job.hop_cost(kind, from, to)? as f32));
            self.chargers.all.iter().filter_map(hop).collect()
        };
        let towards = self.job.depots().map(|_| OnceLock::new()).collect();
        Network { into: self.job.depots().map(into).collect(), towards }
    }

    fn tree(&self, network: &Network, goal: Place) -> Vec<Option<Place>> {
        let mut next = vec![None; self.stops.len()];
        let mut costs = vec![f32::INFINITY; self.stops.len()];
        costs[self.index(goal)] = 0.0;
        let mut queue = BinaryHeap::from([Reverse((OrderedFloat(0.0), goal))]);
        while let Some(Reverse((OrderedFloat(cost), here))) = queue.pop() {
            let hops = &network.into[self.index(here)];
            for &(from, hop) in if cost > costs[self.index(here)] { &[][..] } else { hops } {
                if cost + hop < costs[self.index(from)] {
                    (costs[self.index(from)], next[self.index(from)]) = (cost + hop, Some(here));
                    queue.push(Reverse((OrderedFloat(cost + hop), from)));
                }
            }
        }
        next
    }
}
