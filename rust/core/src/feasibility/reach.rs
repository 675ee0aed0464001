//! Which tasks each island can serve on a trip of their own, and which robots can get there.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rayon::prelude::*;

use super::islands::{Island, Islands, Itineraries, lightest};
use crate::Place;
use crate::model::{Energy, Instance, Robot};
use crate::travel::nearby::Nearby;

/// Below this many tasks, sharing out the work costs more than it saves.
const TASKS_PER_THREAD: usize = 2048;

/// What depends on travel alone, and so holds for every battery.
pub struct Layout<'a> {
    depots: Nearby<'a>,
    /// For each task, the depot that is nearest there and back.
    nearest: Vec<Place>,
}

impl<'a> Layout<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        let depots = Nearby::new(&instance.travel, instance.depots());
        let tasks = instance.tasks().into_par_iter().with_min_len(TASKS_PER_THREAD);
        let nearest =
            tasks.map(|task| depots.nearest(task, |depot| instance.travel.gap(task, depot)));
        Self { nearest: nearest.collect(), depots }
    }
}

/// Robots with the same start, end and charge.
pub struct Kind {
    pub robot: Robot,
    pub numbers: Vec<usize>,
    pub itineraries: Itineraries,
}

/// Tasks that the same islands can serve.
pub struct Group {
    pub islands: Vec<Island>,
    pub tasks: Vec<Place>,
}

pub struct Reach<'a> {
    pub instance: &'a Instance,
    pub islands: Islands<'a>,
    /// Those with the fewest itineraries come first.
    pub kinds: Vec<Kind>,
    /// The largest comes first.
    pub groups: Vec<Group>,
    /// For each island, whether some robot can pass it.
    pub is_usable: Vec<bool>,
    /// Whether some robot can leave one island for another.
    has_crossings: bool,
    layout: &'a Layout<'a>,
}

fn kinds(islands: &Islands) -> Vec<Kind> {
    let mut kinds: Vec<Kind> = Vec::new();
    for (number, &robot) in islands.instance.robots.iter().enumerate() {
        if let Some(kind) = kinds.iter_mut().find(|kind| kind.robot == robot) {
            kind.numbers.push(number);
        } else {
            let itineraries = islands.itineraries(&robot);
            kinds.push(Kind { robot, numbers: vec![number], itineraries });
        }
    }
    kinds.sort_by_key(|kind| kind.itineraries.list.len());
    kinds
}

impl<'a> Reach<'a> {
    pub fn new(instance: &'a Instance, layout: &'a Layout) -> Self {
        let islands = Islands::new(instance);
        let kinds = kinds(&islands);
        let is_usable = (0..islands.count())
            .map(|island| kinds.iter().any(|kind| kind.itineraries.passes[island]))
            .collect();
        let has_crossings = kinds.iter().any(|Kind { itineraries, .. }| {
            !itineraries.is_complete || itineraries.list.iter().any(|islands| islands.len() > 1)
        });
        let groups = Vec::new();
        let reach = Self { instance, islands, kinds, groups, is_usable, has_crossings, layout };
        Self { groups: reach.group_tasks(), ..reach }
    }

    fn group_tasks(&self) -> Vec<Group> {
        // Two depots within half a battery of one task are a hop apart, unless travel is one-way
        // or comes from a matrix.
        let travel = &self.instance.travel;
        let one_will_do = self.islands.count() == 1
            || (travel.is_symmetric() && travel.direct_motion().is_some());
        let (mut plain, mut others) = (vec![Vec::new(); self.islands.count()], Vec::new());
        for (task, &depot) in self.instance.tasks().zip(&self.layout.nearest) {
            let is_plain = one_will_do && self.instance.can_serve(depot, task, depot);
            if is_plain { &mut plain[self.islands.of(depot)] } else { &mut others }.push(task);
        }
        let mut groups: BTreeMap<Vec<Island>, Vec<Place>> =
            plain.into_iter().enumerate().map(|(island, tasks)| (vec![island], tasks)).collect();
        let serving = others.par_iter().with_min_len(TASKS_PER_THREAD).map(|&task| {
            let (legs, room) = (self.legs_by_island(task), self.instance.room_around(task));
            let fit = legs.into_iter().filter(|&(_, [out, back])| out + back <= room);
            fit.map(|(island, _)| island).collect()
        });
        for (islands, &task) in serving.collect::<Vec<_>>().into_iter().zip(&others) {
            groups.entry(islands).or_default().push(task);
        }
        let groups = groups.into_iter().map(|(islands, tasks)| Group { islands, tasks });
        let mut groups: Vec<Group> = groups.filter(|group| !group.tasks.is_empty()).collect();
        groups.sort_by_key(|group| Reverse(group.tasks.len()));
        groups
    }

    /// For each usable island near `task`, the lightest legs out to the task and back.
    fn legs_by_island(&self, task: Place) -> BTreeMap<Island, [Energy; 2]> {
        let (instance, mut legs) = (self.instance, BTreeMap::new());
        for depot in self.depots_near(task) {
            let island = self.islands.of(depot);
            if self.is_usable[island] {
                let [out, back] = legs.entry(island).or_insert([Energy::INFINITY; 2]);
                *out = instance.leg(depot, task).energy.min(*out);
                *back = instance.leg(task, depot).energy.min(*back);
            }
        }
        legs
    }

    fn depots_near(&self, task: Place) -> Vec<Place> {
        self.layout.depots.within(&[task], self.instance.room_around(task).range())
    }

    /// A trip on which `island` serves `task`, given that it can.
    pub fn lone_trip(&self, task: Place, island: Island) -> Vec<Place> {
        let (instance, nearest) = (self.instance, self.layout.nearest[task as usize]);
        if self.islands.of(nearest) == island && instance.can_serve(nearest, task, nearest) {
            return vec![nearest, task, nearest];
        }
        let mut depots = self.depots_near(task);
        depots.retain(|&depot| self.islands.of(depot) == island);
        let (_, from) = lightest(&depots, |depot| instance.leg(depot, task).energy);
        let (_, to) = lightest(&depots, |depot| instance.leg(task, depot).energy);
        vec![from, task, to]
    }

    /// Whether `task` might fit on a passage: a trip from a start off a depot, or from one island
    /// to another. No robot can make such a trip twice.
    pub fn fits_a_passage(&self, task: Place) -> bool {
        let instance = self.instance;
        let left_on_arrival = |kind: &Kind| {
            let (start, room) = self.islands.adrift(&kind.robot)?;
            Some(room - instance.leg(start, task).energy - instance.serving(task).energy)
        };
        let lefts = self.kinds.iter().filter_map(left_on_arrival);
        let left = lefts.fold(Energy::NEG_INFINITY, Energy::max);
        if left < Energy::ZERO && !self.has_crossings {
            return false;
        }
        let mut lightest_out = Energy::INFINITY;
        self.legs_by_island(task).into_values().any(|[out, back]| {
            let crosses = self.has_crossings && lightest_out + back <= instance.room_around(task);
            lightest_out = lightest_out.min(out);
            crosses || back <= left
        })
    }

    /// How far `task` lies from the depots.
    pub fn remoteness(&self, task: Place) -> f64 {
        self.instance.travel.gap(task, self.layout.nearest[task as usize])
    }

    /// The robots that no hops take from their start to their end.
    pub fn stranded(&self) -> Vec<usize> {
        let stranded = self.kinds.iter().filter(|kind| kind.itineraries.list.is_empty());
        stranded.flat_map(|kind| kind.numbers.iter().copied()).collect()
    }
}
