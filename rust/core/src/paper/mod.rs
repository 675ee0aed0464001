//! The algorithms of Asghar and Tokekar, "Energy-Aware Route Planning for a Battery-Constrained
//! Robot with Multiple Charging Depots": one robot, a closed route, travel alike both ways.
//!
//! Their guarantees rest on the triangle inequality. Their validity does not: each trip is measured.
//!
//! This room may touch `charging`, `tour`, `model` and `travel`. It counts energy in time, so an
//! [`Island`] holds its instance as a [`Stopwatch`].

pub mod bundles;
pub mod cover;
pub mod forest;
pub mod groups;
mod hops;
pub mod orienteering;
pub mod preorder;
mod spanning;
mod traversal;

use rayon::prelude::*;

use crate::model::{DepotGraph, Instance, Stopwatch};
use crate::travel::Travel;
use crate::travel::nearby::Nearby;
use crate::{Place, Walk};
use hops::Hops;

/// A trip that fits the battery, with a depot at each end.
pub type Segment = Vec<Place>;

/// Whether each leg takes as long as the way back, but for the noise of adding in another order.
pub fn is_two_way(travel: &Travel) -> bool {
    let is_alike = |a, b| {
        let (there, back) = (travel.time(a, b), travel.time(b, a));
        there == back || (there - back).abs() <= 1e-12 * there.min(back)
    };
    let mut places = 0..travel.places() as Place;
    travel.is_symmetric()
        || (travel.motion().is_none() && places.all(|a| (0..a).all(|b| is_alike(a, b))))
}

/// Whether a leg joins every two tasks.
pub fn is_complete(instance: &Instance) -> bool {
    let travel = &instance.travel;
    travel.motion().is_some()
        || instance.tasks().all(|a| (0..a).all(|b| travel.time(a, b).is_finite()))
}

/// The travel from `a` to `b`, with half the service of each task folded in.
#[inline]
fn folded(instance: &Stopwatch, a: Place, b: Place) -> f64 {
    instance.travel.time(a, b) + (instance.drain(a) + instance.drain(b)) / 2.0
}

/// An instance, narrowed to the one island of depots that can serve it (Observation 3.1).
pub struct Island {
    instance: Stopwatch,
    depots: Vec<Place>,
    /// For each task, the nearest of `depots`.
    nearest: Vec<Place>,
}

impl Island {
    /// The island with a round trip to every task, and with the start if that is fixed.
    pub fn serving(instance: &Instance) -> Option<Self> {
        let fits = |depot, task| instance.fits(instance.measure(&[depot, task, depot]).energy);
        let mut seeds: Vec<Place> = instance.depots().collect();
        seeds.retain(|&depot| match instance.robots[0].start {
            Some(start) => depot == start,
            None => instance.tasks().next().is_none_or(|task| fits(depot, task)),
        });
        let graph = DepotGraph::new(instance);
        while let Some(&seed) = seeds.first() {
            let tree = graph.fewest_hops_from(&[seed]);
            let depots: Vec<Place> =
                instance.depots().filter(|&depot| tree.hops_to(depot).is_some()).collect();
            let nearest = nearest_depots(instance, &depots);
            if instance.tasks().all(|task| fits(nearest[task as usize], task)) {
                return Some(Self { instance: Stopwatch::of(instance), depots, nearest });
            }
            seeds.retain(|&depot| tree.hops_to(depot).is_none());
        }
        None
    }

    pub fn instance(&self) -> &Stopwatch {
        &self.instance
    }

    pub fn depots(&self) -> &[Place] {
        &self.depots
    }

    /// The paper's d(Q, v), with half the task's service folded in.
    #[inline]
    fn reach(&self, task: Place) -> f64 {
        let instance = &self.instance;
        instance.travel.time(self.nearest[task as usize], task) + instance.drain(task) / 2.0
    }

    #[inline]
    fn leg(&self, a: Place, b: Place) -> f64 {
        folded(&self.instance, a, b)
    }

    /// Whether the battery lasts for a path of this folded length, between the nearest depots.
    #[inline]
    fn fits(&self, first: Place, length: f64, last: Place) -> bool {
        self.instance.lasts_for(&[self.reach(first), length, self.reach(last)])
    }

    /// `path` with each end joined to its nearest depot.
    pub fn segment(&self, path: &[Place]) -> Segment {
        let [first, last] = ends(path).map(|task| self.nearest[task as usize]);
        [&[first], path, &[last]].concat()
    }

    /// Tour splitting: cuts `path` into segments whose tasks lie within `bound` along it.
    pub fn split(&self, path: &[Place], bound: f64) -> Vec<Segment> {
        self.cut(path, bound).into_iter().map(|part| self.segment(part)).collect()
    }

    /// The same parts, without their depots.
    fn cut<'a>(&self, path: &'a [Place], bound: f64) -> Vec<&'a [Place]> {
        let (mut parts, mut first, mut length) = (Vec::new(), 0, 0.0);
        for next in 1..=path.len() {
            let goes_on = path.get(next).is_some_and(|&task| {
                length += self.leg(path[next - 1], task);
                length <= bound && self.fits(path[first], length, task)
            });
            if !goes_on {
                parts.push(&path[first..next]);
                (first, length) = (next, 0.0);
            }
        }
        parts
    }

    /// The closed walk that flies `pieces` in order, with the fewest hops between them.
    fn join(&self, pieces: &[Walk]) -> Option<Walk> {
        let start = self.instance.robots[0].start;
        let home = start.or(pieces.first().map(|piece| piece[0])).unwrap_or(self.depots[0]);
        let (hops, mut walk) = (Hops::new(&self.instance), vec![home]);
        for piece in pieces.iter().map(Vec::as_slice).chain([[home].as_slice()]) {
            walk.extend(hops.path(walk[walk.len() - 1], piece[0])?);
            walk.extend(&piece[1..]);
        }
        Some(walk)
    }
}

fn ends(path: &[Place]) -> [Place; 2] {
    [path[0], path[path.len() - 1]]
}

/// `tour` as a path, without the leg that `saving` rates highest.
fn opened(mut tour: Vec<Place>, saving: impl Fn(Place, Place) -> f64) -> Vec<Place> {
    let before = |at: usize| saving(tour[(at + tour.len() - 1) % tour.len()], tour[at]);
    let first = (0..tour.len()).max_by(|&a, &b| before(a).total_cmp(&before(b)));
    tour.rotate_left(first.unwrap_or(0));
    tour
}

fn nearest_depots(instance: &Instance, depots: &[Place]) -> Vec<Place> {
    let nearby = Nearby::new(&instance.travel, depots.iter().copied());
    instance.tasks().into_par_iter().map(|task| nearby.nearest_before(task)).collect()
}
