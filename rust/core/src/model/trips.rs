//! A plan as an unordered set of trips.
//!
//! A robot's trips form a route exactly when they hang together and as many arrive at each depot
//! as leave it. So a search can change trips where they lie, and an Euler walk orders them after.

use std::collections::HashMap;

use super::instance::Instance;
use super::robot::{End, Role};
use super::terms::Station;
use crate::{Place, Walk};

/// Who flies a trip, and between which stations.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Frame {
    pub robot: u32,
    pub ends: [Station; 2],
}

impl Frame {
    pub fn between(self, from: Station, to: Station) -> Self {
        Self { ends: [from, to], ..self }
    }

    /// The fingerprints of a plan's trips add up to that of its network of stations.
    pub fn fingerprint(self) -> u64 {
        let mixed = |seed| fastrand::Rng::with_seed(seed).u64(..);
        let number = |end: Station| u64::from(end.place) << 32 | end.role as u64;
        let [from, to] = self.ends.map(|end| mixed(number(end) | u64::from(self.robot) << 2));
        mixed(from.wrapping_add(to))
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Trip {
    pub frame: Frame,
    pub tasks: Vec<Place>,
}

impl Trip {
    pub fn places(&self) -> impl Iterator<Item = Place> {
        let [from, to] = self.frame.ends.map(|end| end.place);
        [from].into_iter().chain(self.tasks.iter().copied()).chain([to])
    }

    pub fn renumbered(&self, number: impl Fn(Place) -> Place) -> Self {
        let [from, to] = self.frame.ends.map(|end| Station { place: number(end.place), ..end });
        let tasks = self.tasks.iter().copied().map(number).collect();
        Self { frame: self.frame.between(from, to), tasks }
    }
}

/// The freedoms that an instance leaves in the ordering of trips.
#[derive(Clone, Copy, Debug)]
pub struct Shape {
    /// One closed route that costs the same from wherever it is begun. Its stations all recharge.
    pub is_circuit: bool,
    /// Whether any trip may be flown backwards at the same cost.
    pub is_reversible: bool,
}

impl Shape {
    pub fn of(instance: &Instance) -> Self {
        let (first, mut chargers) = (instance.chargers[0], instance.chargers.iter());
        let is_circuit = matches!(instance.robots[..], [robot] if robot.end == End::Start && robot.charge == 1.0)
            && first.rate == 0.0
            && chargers.clone().all(|&charger| charger == first);
        let is_reversible =
            instance.travel.is_symmetric() && chargers.all(|charger| charger.rate == first.rate);
        Self { is_circuit, is_reversible }
    }

    /// In how many directions a trip may be flown.
    pub fn directions(self) -> usize {
        1 + usize::from(self.is_reversible)
    }

    pub fn trips(self, instance: &Instance, walks: &[Walk]) -> Vec<Trip> {
        let mut all = Vec::new();
        for (robot, walk) in (0..).zip(walks) {
            let (first, at_home) = (all.len(), [walk[0]; 2]);
            let walk = if walk.len() == 1 { &at_home[..] } else { walk };
            for trip in instance.trips(walk) {
                let ends = [trip[0], trip[trip.len() - 1]].map(Station::recharge);
                let tasks = trip[1..trip.len() - 1].to_vec();
                all.push(Trip { frame: Frame { robot, ends }, tasks });
            }
            if !self.is_circuit {
                let last = all.len() - 1;
                all[first].frame.ends[0].role = Role::Start;
                all[last].frame.ends[1].role = Role::Finish;
            }
        }
        all.retain(|trip| !trip.tasks.is_empty() || trip.frame.ends[0] != trip.frame.ends[1]);
        all
    }

    /// Each robot's trips in flying order, by Hierholzer's algorithm.
    pub fn walks(self, instance: &Instance, trips: &[Trip]) -> Vec<Walk> {
        let home = instance.robots[0].start.unwrap_or(trips[0].frame.ends[0].place);
        let mut starts = vec![Station::recharge(home); instance.robots.len()];
        let mut exits: HashMap<(u32, Station), Vec<(usize, usize)>> = HashMap::new();
        for (number, Frame { robot, ends }) in trips.iter().map(|trip| trip.frame).enumerate() {
            for (side, end) in ends.into_iter().enumerate().take(self.directions()) {
                exits.entry((robot, end)).or_default().push((number, side));
                if end.role == Role::Start {
                    starts[robot as usize] = end;
                }
            }
        }
        let mut is_flown = vec![false; trips.len()];
        let walk = |(robot, start): (u32, Station)| {
            let (mut backwards, mut trail) = (Vec::new(), Vec::<(usize, usize)>::new());
            loop {
                let landing = |&(trip, side): &(usize, usize)| trips[trip].frame.ends[1 - side];
                let here = trail.last().map_or(start, landing);
                if let Some(exit) = exits.get_mut(&(robot, here)).and_then(Vec::pop) {
                    if !std::mem::replace(&mut is_flown[exit.0], true) {
                        trail.push(exit);
                    }
                    continue;
                }
                backwards.push(here.place);
                match trail.pop() {
                    Some((trip, 0)) => backwards.extend(trips[trip].tasks.iter().rev()),
                    Some((trip, _)) => backwards.extend(&trips[trip].tasks),
                    None => break,
                }
            }
            backwards.reverse();
            if backwards == [start.place; 2] { vec![start.place] } else { backwards }
        };
        (0..).zip(starts).map(walk).collect()
    }
}
