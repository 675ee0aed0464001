//! The least travel from one task to the next: directly, or by way of depots.

use std::borrow::Cow;

use super::budget::Budget;
use super::nearest::nearest;
use crate::model::{Robot, Stopwatch};
use crate::travel::boxes::Boxes;
use crate::travel::paths::relax;
use crate::travel::{Rounding, Travel};
use crate::{Place, distinct};

const MOST_TABULATED_PLACES: usize = 2000;
/// The share of the budget that a table may take.
const TABLE_SHARE: f64 = 0.3;

/// Two ways to get from one task to the next.
#[derive(Clone, Copy)]
pub struct Link {
    pub direct: f64,
    /// The least travel by way of one depot or more.
    pub via: f64,
    /// The energy which that adds to trips with tasks, less the battery that it gains.
    pub via_energy: f64,
}

/// How travel by way of depots is bounded.
pub enum Detours {
    /// Exactly, for each pair of tasks.
    Table(Vec<f64>),
    /// By the straight line. Tasks are numbered in the order of the boxes.
    Straight(Boxes, Chain),
    /// By the nearest depots alone.
    Nearest,
}

/// Bounds the travel along a chain of depots, where rounding may shorten every leg.
#[derive(Clone, Copy)]
pub struct Chain {
    rounding: Rounding,
    /// The share of its straight length that any hop keeps.
    kept: f64,
}

/// The least time of one leg, allowing for the last digit of `straight` being too high.
#[inline]
fn least_leg(rounding: Rounding, straight: f64) -> f64 {
    rounding.apply(straight * (1.0 - 1e-14))
}

impl Chain {
    fn new(stops: &Boxes, budget: &mut Budget) -> Option<Self> {
        let (rounding, mut shortest_hop) = (stops.ruler.rounding, f64::INFINITY);
        if rounding.loss() > 0.0 {
            for (point, _) in &stops.points {
                let [(hop, _)] = nearest(stops, point, |_, distance| distance > 0.0, budget)?;
                shortest_hop = shortest_hop.min(hop);
            }
        }
        Some(Self { rounding, kept: (1.0 - rounding.loss() / shortest_hop).max(0.0) })
    }

    #[inline]
    pub fn least(&self, straight: f64) -> f64 {
        match self.rounding.loss() {
            0.0 => least_leg(self.rounding, straight),
            loss => self.kept * straight - 2.0 * loss,
        }
    }
}

pub struct Links<'a> {
    pub travel: Cow<'a, Travel>,
    pub detours: Detours,
    /// For each task, the shortest leg that can begin a trip there, and that can end one.
    pub from_stop: Vec<f64>,
    pub to_stop: Vec<f64>,
    /// For each task, the least travel if it is a route's first, and if it is its last.
    pub from_start: Vec<f64>,
    pub to_end: Vec<f64>,
    /// A trip's launch, less the battery that it has.
    pub trip_energy: f64,
}

/// The places where routes may start, and those where they may end.
pub fn starts_and_ends(instance: &Stopwatch) -> [Vec<Place>; 2] {
    let robots = instance.robots.iter();
    let starts = robots.clone().map(|robot| robot.start).collect();
    [starts, robots.map(Robot::last_depot).collect()].map(|given: Vec<Option<Place>>| {
        let free = if given.contains(&None) { instance.depots() } else { 0..0 };
        distinct(given.into_iter().flatten().chain(free))
    })
}

impl<'a> Links<'a> {
    pub fn new(instance: &'a Stopwatch, budget: &mut Budget) -> Option<Self> {
        let places = instance.travel.places();
        let table_work = (places as f64).powi(2) * (20 + places - instance.service.len()) as f64;
        if places <= MOST_TABULATED_PLACES
            && !instance.travel.is_dear()
            && table_work < TABLE_SHARE * budget.left()
        {
            Self::by_nearest(instance, budget)?.tabulated(instance, budget)
        } else if instance.travel.motion().is_some() {
            Self::by_straight_lines(instance, budget)
        } else {
            Self::by_nearest(instance, budget)
        }
    }

    fn by_nearest(instance: &'a Stopwatch, budget: &mut Budget) -> Option<Self> {
        let travel = &*instance.travel;
        let stops = instance.tasks().end..travel.places() as Place;
        let (mut from_stop, mut to_stop) = (Vec::new(), Vec::new());
        for task in instance.tasks() {
            budget.spend(6 * stops.len())?;
            from_stop.push(stops.clone().map(|stop| travel.time(stop, task)).reduce(f64::min)?);
            to_stop.push(instance.depots().map(|stop| travel.time(task, stop)).reduce(f64::min)?);
        }
        Some(Self {
            travel: Cow::Borrowed(travel),
            detours: Detours::Nearest,
            from_start: from_stop.clone(),
            to_end: to_stop.clone(),
            from_stop,
            to_stop,
            trip_energy: -instance.range(),
        })
    }

    fn tabulated(mut self, instance: &Stopwatch, budget: &mut Budget) -> Option<Self> {
        let (travel, tasks) = (&*instance.travel, instance.service.len());
        let stops: Vec<Place> = (tasks as Place..travel.places() as Place).collect();
        let hop = |from: Place, to: Place| {
            let is_possible = instance.is_depot(to) && instance.can_hop(from, to);
            if is_possible || from == to { travel.time(from, to) } else { f64::INFINITY }
        };
        let rows = |time: &dyn Fn(Place, Place) -> f64, columns: &[Place]| -> Vec<Vec<f64>> {
            stops.iter().map(|&from| columns.iter().map(|&to| time(from, to)).collect()).collect()
        };
        let mut chains = rows(&hop, &stops);
        for middle in 0..instance.chargers.len() {
            budget.spend(stops.len().pow(2))?;
            let onward = chains[middle].clone();
            for row in &mut chains {
                let first_part = row[middle];
                relax(row, first_part, &onward);
            }
        }
        let departures = rows(&|from, to| travel.time(from, to), &Vec::from_iter(instance.tasks()));
        let [starts, ends] = starts_and_ends(instance);

        let mut table = Vec::with_capacity(tasks * tasks);
        for task in instance.tasks() {
            budget.spend(stops.len() * travel.places() / 2)?;
            let arrivals: Vec<f64> = instance.depots().map(|to| travel.time(task, to)).collect();
            let to_stops = continued(&arrivals, &chains);
            let to_ends = ends.iter().map(|&end| to_stops[end as usize - tasks]);
            self.to_end[task as usize] = to_ends.reduce(f64::min)?;
            table.extend(continued(&to_stops, &departures));
        }
        let mut at_start = vec![f64::INFINITY; stops.len()];
        starts.iter().for_each(|&start| at_start[start as usize - tasks] = 0.0);
        self.from_start = continued(&continued(&at_start, &chains), &departures);
        Some(Self { detours: Detours::Table(table), ..self })
    }

    fn by_straight_lines(instance: &Stopwatch, budget: &mut Budget) -> Option<Self> {
        let travel = &*instance.travel;
        let boxes = boxed(travel, instance.tasks(), budget)?;
        let stops = boxed(travel, instance.tasks().end..travel.places() as Place, budget)?;
        let chain = Chain::new(&stops, budget)?;
        let distances = |targets: &Boxes, budget: &mut Budget| -> Option<Vec<f64>> {
            let distance =
                |(point, _): &_| Some(nearest::<1>(targets, point, |_, _| true, budget)?[0].0);
            boxes.points.iter().map(distance).collect()
        };
        let mut near = distances(&stops, budget)?;
        near.iter_mut().for_each(|straight| *straight = least_leg(boxes.ruler.rounding, *straight));
        let [from_start, to_end] = starts_and_ends(instance).map(|places| {
            if places.len() >= instance.chargers.len() {
                return Some(near.clone());
            }
            let straight = distances(&boxed(travel, places, budget)?, budget)?;
            Some(
                straight.iter().zip(&near).map(|(&far, near)| near.max(chain.least(far))).collect(),
            )
        });
        let order: Vec<Place> = boxes.points.iter().map(|&(_, task)| task).collect();
        Some(Self {
            from_start: from_start?,
            to_end: to_end?,
            travel: Cow::Owned(travel.among(&order)),
            detours: Detours::Straight(boxes, chain),
            from_stop: near.clone(),
            to_stop: near,
            trip_energy: -instance.range(),
        })
    }

    pub fn tasks(&self) -> usize {
        self.to_stop.len()
    }

    #[inline]
    pub fn link(&self, from: usize, to: usize) -> Link {
        let legs = self.to_stop[from] + self.from_stop[to];
        let via = match &self.detours {
            Detours::Table(table) => table[from * self.tasks() + to],
            Detours::Straight(Boxes { ruler, points, .. }, chain) => {
                legs.max(chain.least(ruler.between(&points[from].0, &points[to].0)))
            }
            Detours::Nearest => legs,
        };
        let direct = self.travel.time(from as Place, to as Place);
        Link { direct, via, via_energy: legs + self.trip_energy }
    }
}

fn boxed(
    travel: &Travel,
    places: impl IntoIterator<Item = Place>,
    budget: &mut Budget,
) -> Option<Boxes> {
    let boxes = Boxes::new(travel, places)?;
    budget.spend(boxes.building_work())?;
    Some(boxes)
}

/// The least times to each column of `legs`, given the times `so_far` to its rows.
fn continued(so_far: &[f64], legs: &[Vec<f64>]) -> Vec<f64> {
    let mut least = vec![f64::INFINITY; legs[0].len()];
    so_far.iter().zip(legs).for_each(|(&time, onward)| relax(&mut least, time, onward));
    least
}
