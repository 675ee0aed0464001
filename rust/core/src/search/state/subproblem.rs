//! The part of an instance that one run of annealing works on, numbered and indexed for speed.

use std::collections::BTreeSet;

use foldhash::HashMap;

use crate::Place;
use crate::model::{Energy, Frame, Instance, Segment, Shape, Station, Terms, Time, Trip};
use crate::search::context::Context;
use crate::search::params::Params;
use crate::travel::Travel;
use crate::travel::neighbours::{Lists, Near};

/// Places are numbered as in an instance: tasks, then depots, then starts that are off a depot.
pub struct Subproblem<'a> {
    pub instance: &'a Instance,
    pub params: &'a Params,
    pub shape: Shape,
    pub tasks: u32,
    /// Each place's number in the instance, and the other way round.
    originals: Vec<Place>,
    pub numbers: HashMap<Place, Place>,
    travel: Travel,
    /// Every leg, row by row, if the work ahead repays that.
    table: Vec<Time>,
    pub room: Energy,
    /// The mean leg of the trips that it was made for: the unit of most parameters.
    pub unit: Time,
    pub serving: Vec<Segment>,
    pub near_tasks: Lists<Near>,
    pub near_depots: Lists<Near>,
}

impl<'a> Subproblem<'a> {
    /// That of `trips`, for about `iterations` of work. `near_tasks` is for the whole instance.
    pub fn new(
        context: &Context<'a>,
        trips: &[Trip],
        near_tasks: Option<&Lists>,
        iterations: f64,
    ) -> Self {
        let Context { instance, params, shape, room, .. } = *context;
        let mut originals: Vec<Place> = trips.iter().flat_map(|trip| trip.tasks.clone()).collect();
        let serving = originals.iter().map(|&task| instance.serving(task)).collect();
        let tasks = originals.len() as u32;
        let mut stations: BTreeSet<Place> =
            trips.iter().flat_map(|trip| trip.frame.ends).map(|end| end.place).collect();
        if instance.chargers.len() as f64 <= params.few_depots {
            stations.extend(instance.depots());
        } else {
            stations.extend(originals.iter().flat_map(|&task| context.near_depots.of(task)));
        }
        let depots = stations.iter().filter(|&&place| instance.is_depot(place)).count() as u32;
        originals.extend(stations);

        let (travel, places) = (context.travel.among(&originals), originals.len() as f64);
        let numbers: HashMap<Place, Place> = originals.iter().copied().zip(0..).collect();
        let nearest = |among, width: f64, known: Option<&Lists>| {
            Lists::timed(&travel, among, width as usize, |place| {
                let list =
                    known.filter(|_| place < tasks).map(|of| of.of(originals[place as usize]));
                list.into_iter().flatten().filter_map(|near| numbers.get(near).copied()).collect()
            })
        };
        let mut problem = Self {
            instance,
            params,
            shape,
            tasks,
            near_tasks: nearest(0..tasks, params.near_tasks, near_tasks),
            near_depots: nearest(
                tasks..tasks + depots,
                params.near_depots,
                Some(&context.near_depots),
            ),
            serving,
            numbers,
            originals,
            travel,
            table: Vec::new(),
            room,
            unit: 0.0,
        };
        if places <= params.tabulated_places && places * places < 20.0 * iterations {
            let all = 0..problem.places();
            let pairs = all.clone().flat_map(|from| all.clone().map(move |to| (from, to)));
            problem.table = pairs.map(|(from, to)| problem.leg(from, to)).collect();
        }
        problem.unit = problem.mean_leg(trips);
        problem
    }

    pub fn places(&self) -> u32 {
        self.originals.len() as u32
    }

    /// `trips` in this numbering, if all their stations are here.
    pub fn import(&self, trips: &[Trip]) -> Option<Vec<Trip>> {
        let mut ends = trips.iter().flat_map(|trip| trip.frame.ends);
        ends.all(|end| self.numbers.contains_key(&end.place))
            .then(|| trips.iter().map(|trip| trip.renumbered(|at| self.numbers[&at])).collect())
    }

    pub fn export(&self, trips: &[Trip]) -> Vec<Trip> {
        trips.iter().map(|trip| trip.renumbered(|place| self.originals[place as usize])).collect()
    }

    #[inline(always)]
    pub fn leg(&self, from: Place, to: Place) -> Time {
        match self.table.get(from as usize * self.originals.len() + to as usize) {
            Some(&time) => time,
            None => self.travel.time(from, to),
        }
    }

    /// Writes the leg from `from` to each of `places`.
    pub fn legs_from(&self, from: Place, places: &[Place], legs: &mut [Time]) {
        match self.table.chunks_exact(self.originals.len()).nth(from as usize) {
            Some(row) => legs.iter_mut().zip(places).for_each(|(leg, &to)| *leg = row[to as usize]),
            None => self.travel.times_from(from, places, legs),
        }
    }

    /// The leg from `other` to `place`, read from the row of `place` where that is the same.
    #[inline(always)]
    pub fn leg_to(&self, place: Place, other: Place) -> Time {
        let (from, to) = if self.shape.is_reversible { (place, other) } else { (other, place) };
        self.leg(from, to)
    }

    #[inline(always)]
    pub fn terms(&self, Frame { robot, ends }: Frame) -> Terms {
        let original = |end: Station| Station { place: self.originals[end.place as usize], ..end };
        let robot = &self.instance.robots[robot as usize];
        Terms::new(self.instance, robot, ends.map(original), self.room)
    }

    /// The `given` depot, or else the nearest few to `place` that are within `reach`.
    pub fn depots_to_try(
        &self,
        place: Place,
        given: Option<Place>,
        reach: Time,
    ) -> impl Iterator<Item = Place> {
        let count = if given.is_some() { 0 } else { self.params.tried_depots as usize };
        let near = self.near_depots.of(place).iter().take(count);
        let near = near.take_while(move |near| f64::from(near.time) <= reach);
        given.into_iter().chain(near.map(|near| near.place))
    }

    /// For each task, how far off its neighbours are against the mean, to the `power`.
    pub fn scales(&self, power: f64) -> Vec<f32> {
        let spacing = |task| {
            let times = self.near_tasks.of(task).iter().take(8).map(|near| near.time);
            times.filter(|&time| time < f32::MAX).sum::<f32>() + f32::MIN_POSITIVE
        };
        let mean = (0..self.tasks).map(spacing).sum::<f32>() / self.tasks as f32;
        let scale = |task| (spacing(task) / mean).clamp(0.2, 5.0).powf(power as f32);
        (0..self.tasks).map(scale).collect()
    }

    fn mean_leg(&self, trips: &[Trip]) -> Time {
        let legs = trips.iter().flat_map(|trip| trip.places().zip(trip.places().skip(1)));
        let legs = legs.map(|(from, to)| self.instance.travel.time(from, to));
        let legs = legs.filter(|&leg| leg <= self.room.range());
        let (count, sum) = legs.fold((0.0, 0.0), |(count, sum), leg| (count + 1.0, sum + leg));
        if sum > 0.0 { sum / count } else { self.room.range() * 1e-3 }
    }
}
