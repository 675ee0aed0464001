//! A plan as an unordered set of trips.
//!
//! A robot's trips form a route exactly when they hang together and as many arrive at each depot
//! as leave it. So the search changes trips where they lie, and an Euler walk orders them after.

use std::collections::HashMap;

use crate::model::{End, Instance};
use crate::{Place, Walk};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Role {
    #[default]
    Recharge,
    Start,
    Finish,
}

/// Where a trip begins or ends. Trips of one robot meet at equal stations.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Station {
    pub place: Place,
    pub role: Role,
}

impl Station {
    pub fn recharge(place: Place) -> Self {
        Self { place, role: Role::Recharge }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Trip {
    pub robot: u32,
    pub ends: [Station; 2],
    pub tasks: Vec<Place>,
}

impl Trip {
    pub fn reverse(&mut self) {
        self.ends.reverse();
        self.tasks.reverse();
    }

    /// A recharge straight after another at the same depot.
    pub fn is_pointless(&self) -> bool {
        self.tasks.is_empty() && self.ends[0] == self.ends[1]
    }

    /// The places of the leg that follows `served` tasks.
    #[inline]
    pub fn leg(&self, served: usize) -> (Place, Place) {
        let from = self.tasks.get(served.wrapping_sub(1)).unwrap_or(&self.ends[0].place);
        (*from, *self.tasks.get(served).unwrap_or(&self.ends[1].place))
    }

    /// How many tasks come before `task`.
    pub fn position(&self, task: Place) -> usize {
        self.tasks.iter().take_while(|&&other| other != task).count()
    }

    pub fn renumbered(&self, mut number: impl FnMut(Place) -> Place) -> Self {
        let ends = self.ends.map(|end| Station { place: number(end.place), ..end });
        Self { ends, tasks: self.tasks.iter().copied().map(number).collect(), ..*self }
    }
}

/// A fingerprint of the stations that the trips run between, whatever tasks they serve.
pub fn network(trips: &[Trip]) -> u64 {
    trips.iter().map(|trip| fingerprint(trip.robot, trip.ends)).fold(0, u64::wrapping_add)
}

/// One trip's part in a [`network`].
#[inline]
pub fn fingerprint(robot: u32, ends: [Station; 2]) -> u64 {
    let mixed = |seed| fastrand::Rng::with_seed(seed).u64(..);
    let [from, to] =
        ends.map(|end| mixed(u64::from(end.place) << 32 | u64::from(robot) << 2 | end.role as u64));
    mixed(from.wrapping_add(to))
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

    pub fn trips(self, instance: &Instance, walks: &[Walk]) -> Vec<Trip> {
        let mut all = Vec::new();
        for (robot, walk) in (0..).zip(walks) {
            let (first, at_home) = (all.len(), [walk[0]; 2]);
            let walk = if walk.len() == 1 { &at_home[..] } else { walk };
            all.extend(instance.trips(walk).map(|trip| Trip {
                robot,
                ends: [trip[0], trip[trip.len() - 1]].map(Station::recharge),
                tasks: trip[1..trip.len() - 1].to_vec(),
            }));
            if !self.is_circuit {
                let last = all.len() - 1;
                all[first].ends[0].role = Role::Start;
                all[last].ends[1].role = Role::Finish;
            }
        }
        all.retain(|trip| !trip.is_pointless());
        all
    }

    /// Each robot's trips in flying order, by Hierholzer's algorithm.
    pub fn walks(self, instance: &Instance, trips: &[Trip]) -> Vec<Walk> {
        let home = instance.robots[0].start.unwrap_or(trips[0].ends[0].place);
        let mut starts = vec![Station::recharge(home); instance.robots.len()];
        let mut exits: HashMap<(u32, Station), Vec<(usize, usize)>> = HashMap::new();
        for (number, trip) in trips.iter().enumerate() {
            for (side, &end) in trip.ends[..1 + usize::from(self.is_reversible)].iter().enumerate()
            {
                exits.entry((trip.robot, end)).or_default().push((number, side));
                if end.role == Role::Start {
                    starts[trip.robot as usize] = end;
                }
            }
        }
        let mut is_flown = vec![false; trips.len()];
        let walk = |(robot, start): (u32, Station)| {
            let (mut backwards, mut trail) = (Vec::new(), Vec::<(usize, usize)>::new());
            loop {
                let here = trail.last().map_or(start, |&(trip, side)| trips[trip].ends[1 - side]);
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
