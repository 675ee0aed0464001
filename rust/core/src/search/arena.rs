//! The part of an instance that one run of annealing works on, numbered and indexed for speed.

use std::collections::BTreeSet;
use std::ops::Range;

use foldhash::HashMap;

use super::Context;
use super::trip::{Shape, Trip};
use crate::Place;
use crate::model::{Charger, Instance};
use crate::travel::Travel;
use crate::travel::neighbours::{Lists, PlaceIndex};

/// A larger table of legs falls out of the cache, and is slower than computing them.
const MOST_TABULATED_PLACES: usize = 600;
/// In mean legs.
const LEAST_OVERLOAD: f64 = 0.1;
pub const NEAR_TASKS: usize = 16;
pub const NEAR_DEPOTS: usize = 6;
/// With no more depots than this, an arena holds them all, and not just those near its tasks.
const FEW_DEPOTS: usize = 128;

/// A place near another, and a time that the legs between them are not under.
#[derive(Clone, Copy)]
pub struct Near {
    pub place: Place,
    pub time: f32,
}

/// For each place, its nearest of some kind, nearest first.
struct Nearest {
    width: usize,
    items: Vec<Near>,
}

impl Nearest {
    /// `known` may list a place's nearest, which spares looking for them unless it lists too few.
    fn new(
        travel: &Travel,
        among: Range<Place>,
        width: usize,
        known: impl Fn(Place) -> Vec<Place>,
    ) -> Self {
        let (width, index) = (width.min(among.len()), PlaceIndex::new(travel, among));
        let mut items = Vec::with_capacity(travel.places() * width);
        for from in 0..travel.places() as Place {
            let found = Some(known(from)).filter(|known| 2 * known.len() > width);
            let near = |place| {
                let back =
                    if travel.is_symmetric() { f64::INFINITY } else { travel.time(place, from) };
                Near { place, time: travel.time(from, place).min(back) as f32 }
            };
            let first = items.len();
            items.extend(found.unwrap_or_else(|| index.nearest(from, width)).into_iter().map(near));
            items[first..].sort_by(|a, b| a.time.total_cmp(&b.time));
            // The place itself fills a short list.
            items.resize(first + width, Near { place: from, time: f32::MAX });
        }
        Self { width, items }
    }

    #[inline]
    fn of(&self, place: Place) -> &[Near] {
        &self.items[place as usize * self.width..][..self.width]
    }
}

/// Places are numbered as in an instance: tasks, then depots, then starts that are off a depot.
pub struct Arena<'a> {
    pub instance: &'a Instance,
    pub shape: Shape,
    pub tasks: u32,
    /// Each place's number in the instance.
    originals: Vec<Place>,
    numbers: HashMap<Place, Place>,
    travel: Travel,
    /// Every leg, row by row, if the work ahead repays that.
    table: Vec<f64>,
    /// Stands in for a missing leg: more than any trip has room for, yet safe to add and subtract.
    missing_leg: f64,
    /// The energy that a trip on a full battery may use.
    pub room: f64,
    /// The mean leg of the trips that it was made for: the unit of temperature.
    pub unit: f64,
    /// Added to each overload, or else a hair too much would cost next to nothing.
    pub least_overload: f64,
    /// For each task, the energy that serving it takes, and the service time beyond that.
    pub work: Vec<(f64, f64)>,
    near_tasks: Nearest,
    near_depots: Nearest,
}

impl<'a> Arena<'a> {
    /// The arena of `trips`, for about `iterations` of work. `near_tasks` is for the instance.
    pub fn new(
        context: &Context<'a>,
        trips: &[Trip],
        near_tasks: Option<&Lists>,
        iterations: f64,
    ) -> Self {
        let instance = context.instance;
        let mut originals: Vec<Place> =
            trips.iter().flat_map(|trip| &trip.tasks).copied().collect();
        let tasks = originals.len() as u32;
        let mut stations: BTreeSet<Place> =
            trips.iter().flat_map(|trip| trip.ends).map(|end| end.place).collect();
        if instance.chargers.len() <= FEW_DEPOTS {
            stations.extend(instance.depots());
        } else {
            stations.extend(originals.iter().flat_map(|&task| context.near_depots.of(task)));
        }
        let depots = stations.iter().filter(|&&place| instance.is_depot(place)).count();
        originals.extend(stations);

        let (travel, places) = (instance.travel.among(&originals), originals.len());
        let numbers: HashMap<Place, Place> = originals.iter().copied().zip(0..).collect();
        let known = |lists: Option<&Lists>, place: Place| -> Vec<Place> {
            let list =
                lists.filter(|_| place < tasks).map(|lists| lists.of(originals[place as usize]));
            list.into_iter().flatten().filter_map(|near| numbers.get(near).copied()).collect()
        };
        let work = |&task: &Place| {
            (instance.drain(task), instance.service[task as usize] - instance.drain(task))
        };
        let mut arena = Self {
            instance,
            shape: context.shape,
            tasks,
            near_tasks: Nearest::new(&travel, 0..tasks, NEAR_TASKS, |place| {
                known(near_tasks, place)
            }),
            near_depots: Nearest::new(
                &travel,
                tasks..tasks + depots as u32,
                NEAR_DEPOTS,
                |place| known(Some(&context.near_depots), place),
            ),
            work: originals[..tasks as usize].iter().map(work).collect(),
            numbers,
            originals,
            travel,
            table: Vec::new(),
            missing_leg: 4.0 * context.room,
            room: context.room,
            unit: 0.0,
            least_overload: 0.0,
        };
        if places <= MOST_TABULATED_PLACES && ((places * places) as f64) < 20.0 * iterations {
            let all = 0..places as Place;
            let pairs = all.clone().flat_map(|from| all.clone().map(move |to| (from, to)));
            arena.table = pairs.map(|(from, to)| arena.leg(from, to)).collect();
        }
        arena.unit = arena.mean_leg(&arena.import(trips));
        arena.least_overload = LEAST_OVERLOAD * arena.unit;
        arena
    }

    pub fn places(&self) -> u32 {
        self.originals.len() as u32
    }

    pub fn number(&self, original: Place) -> Place {
        self.numbers[&original]
    }

    pub fn import(&self, trips: &[Trip]) -> Vec<Trip> {
        trips.iter().map(|trip| trip.renumbered(|place| self.number(place))).collect()
    }

    pub fn try_import(&self, trips: &[Trip]) -> Option<Vec<Trip>> {
        let mut ends = trips.iter().flat_map(|trip| trip.ends);
        ends.all(|end| self.numbers.contains_key(&end.place)).then(|| self.import(trips))
    }

    pub fn export(&self, trips: &[Trip]) -> Vec<Trip> {
        trips.iter().map(|trip| trip.renumbered(|place| self.originals[place as usize])).collect()
    }

    #[inline(always)]
    pub fn leg(&self, from: Place, to: Place) -> f64 {
        match self.table.get(from as usize * self.originals.len() + to as usize) {
            Some(&time) => time,
            None => self.untabulated_leg(from, to),
        }
    }

    #[inline(always)]
    fn untabulated_leg(&self, from: Place, to: Place) -> f64 {
        let time = self.travel.time(from, to);
        if time < self.missing_leg { time } else { self.missing_leg }
    }

    /// The leg from `other` to `place`, read from the row of `place` where that is the same.
    #[inline(always)]
    pub fn leg_to(&self, place: Place, other: Place) -> f64 {
        let (from, to) = if self.shape.is_reversible { (place, other) } else { (other, place) };
        self.leg(from, to)
    }

    #[inline]
    pub fn near_tasks(&self, place: Place) -> &[Near] {
        self.near_tasks.of(place)
    }

    #[inline]
    pub fn near_depots(&self, place: Place) -> &[Near] {
        self.near_depots.of(place)
    }

    #[inline]
    pub fn charger(&self, depot: Place) -> &Charger {
        self.instance.charger(self.originals[depot as usize])
    }

    pub fn travel_on(&self, trip: &Trip) -> f64 {
        (0..=trip.tasks.len()).map(|at| trip.leg(at)).map(|(from, to)| self.leg(from, to)).sum()
    }

    fn mean_leg(&self, trips: &[Trip]) -> f64 {
        let legs = trips.iter().flat_map(|trip| (0..=trip.tasks.len()).map(|at| trip.leg(at)));
        let legs = legs.map(|(from, to)| self.leg(from, to)).filter(|&leg| leg < self.missing_leg);
        let (count, sum) = legs.fold((0.0, 0.0), |(count, sum), leg| (count + 1.0, sum + leg));
        if sum > 0.0 { sum / count } else { self.room * 1e-3 }
    }
}
