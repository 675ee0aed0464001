//! The kernels of Algorithm 3, whose loops are in Python: depots for a tour, and a walk through all.

use std::collections::BTreeSet;
use std::ops::Range;

use ordered_float::OrderedFloat;

use super::forest::tour_of;
use super::groups::depots_of;
use super::traversal::incidence;
use super::{Island, ends, opened};
use crate::charging::{Inserter, Route};
use crate::model::{End, Objective, Rank, Robot, Score};
use crate::stop::Stop;
use crate::tour::{self, Effort};
use crate::{Place, Walk};

/// The depots tried beside each task.
const NEAREST_DEPOTS: usize = 5;
const POLISHING_ROUNDS: usize = 3;

/// A tour with its depots.
pub struct Served {
    /// Runs of trips with no hop among them.
    pub pieces: Vec<Walk>,
    pub trips: usize,
    pub cost: f64,
}

/// A closed walk through all tasks.
#[derive(Clone)]
pub struct Ranked {
    pub walk: Walk,
    pub rank: Rank,
}

/// Once `stop` is due, it improves nothing more.
pub struct Planner<'a> {
    island: &'a Island,
    objective: Objective,
    inserter: Inserter<'a>,
    stop: Stop,
}

impl<'a> Planner<'a> {
    pub fn new(island: &'a Island, objective: Objective, stop: &Stop) -> Self {
        let inserter =
            Inserter::narrow(&island.instance, objective, &island.depots, NEAREST_DEPOTS);
        Self { island, objective, inserter: inserter.until(stop), stop: stop.clone() }
    }

    fn ranked(&self, route: Route) -> Ranked {
        Ranked { rank: self.objective.rank(route.score), walk: route.walk }
    }

    pub fn shortened(&self, tour: &[Place]) -> Vec<Place> {
        tour_of(&self.island.instance.travel, tour, &self.stop)
    }

    /// `tour` from the task before which a visit to the depots adds the least.
    pub fn opened(&self, tour: Vec<Place>) -> Vec<Place> {
        let island = self.island;
        opened(tour, |a, b| island.leg(a, b) - island.reach(a) - island.reach(b))
    }

    /// Line 11: goes on while a depot stays in reach, then takes the one with the least detour.
    ///
    /// Where no single recharge leads to the next task, the tour is split.
    pub fn insert_depots(&self, tour: &[Place]) -> Served {
        let (island, instance) = (self.island, &self.island.instance);
        let fits = |length: f64| instance.lasts_for(&[length]);
        let spur = |depot, task| instance.travel.time(depot, task) + instance.drain(task) / 2.0;
        let nearest = |task: Place| island.nearest[task as usize];
        let [first, last] = ends(tour);
        let (mut pieces, mut piece) = (Vec::new(), vec![nearest(first), first]);
        let mut spent = island.reach(first);
        for (&here, &next) in tour.iter().zip(&tour[1..]) {
            let leads_on = |&depot: &Place| {
                fits(spent + spur(depot, here)) && fits(spur(depot, next) + island.reach(next))
            };
            let detour = |&depot: &Place| OrderedFloat(spur(depot, here) + spur(depot, next));
            if fits(spent + island.leg(here, next) + island.reach(next)) {
                spent += island.leg(here, next);
            } else if let Some(depot) =
                island.depots.iter().copied().filter(leads_on).min_by_key(detour)
            {
                piece.push(depot);
                spent = spur(depot, next);
            } else {
                piece.push(nearest(here));
                pieces.push(std::mem::replace(&mut piece, vec![nearest(next)]));
                spent = island.reach(next);
            }
            piece.push(next);
        }
        piece.push(nearest(last));
        pieces.push(piece);
        self.served(pieces)
    }

    /// The best depots for the order of `tour`, with hops where they are needed, which count.
    pub fn insert_best_depots(&self, tour: &[Place]) -> Served {
        let (island, instance) = (self.island, &self.island.instance);
        let pieces = island.split(tour, f64::INFINITY);
        let [start, end] = ends(tour).map(|task| island.nearest[task as usize]);
        let robot = Robot { start: Some(start), end: End::At(end), ..Robot::FREE };
        if pieces.len() > 1
            && let Some(Route { walk, score: Score { recharges, cost, .. } }) =
                self.inserter.route(&robot, tour)
        {
            let runs = walk.chunk_by(|&a, &b| instance.is_task(a) || instance.is_task(b));
            let pieces = runs.filter(|run| run.len() > 1).map(<[Place]>::to_vec).collect();
            return Served { pieces, trips: recharges as usize + 1, cost };
        }
        self.served(pieces)
    }

    fn served(&self, pieces: Vec<Walk>) -> Served {
        let instance = &self.island.instance;
        let trips = || pieces.iter().flat_map(|piece| instance.trips(piece));
        let cost = trips().map(|trip| instance.measure(trip).time).sum();
        Served { trips: trips().count(), cost, pieces }
    }

    /// Lines 15 and 16.
    pub fn traverse(&self, pieces: Vec<Walk>) -> Option<Ranked> {
        let (instance, walk) = (&self.island.instance, self.island.join(&self.ordered(pieces))?);
        Some(self.ranked(Route { score: instance.score_route(&instance.robots[0], &walk)?, walk }))
    }

    /// One tour of all `tasks`, with the best depots.
    pub fn single_tour(&self, tasks: &[Place]) -> Option<Ranked> {
        let instance = &self.island.instance;
        let tour = tour::through(&instance.travel, tasks, Effort::TWO_OPT, &self.stop);
        Some(self.ranked(self.inserter.route_round(&instance.robots[0], &tour)?))
    }

    /// Follows a tour of the pieces' depots, flying all that start where it is.
    fn ordered(&self, mut pieces: Vec<Walk>) -> Vec<Walk> {
        let instance = &self.island.instance;
        pieces.extend(instance.robots[0].start.map(|start| vec![start]));
        let mut depots =
            tour::through(&instance.travel, &depots_of(&pieces), Effort::TWO_OPT, &self.stop);
        let first = depots.iter().position(|&depot| Some(depot) == instance.robots[0].start);
        depots.rotate_left(first.unwrap_or(0));
        let mut incident = incidence(&pieces.iter().map(|piece| ends(piece)).collect::<Vec<_>>());
        let mut ordered = Vec::with_capacity(pieces.len());
        for depot in depots {
            let mut here = depot;
            loop {
                match incident.get_mut(&here).and_then(Vec::pop) {
                    Some((piece, _)) if pieces[piece].is_empty() => {}
                    Some((piece, other)) => {
                        let mut piece = std::mem::take(&mut pieces[piece]);
                        if piece[0] != std::mem::replace(&mut here, other) {
                            piece.reverse();
                        }
                        ordered.push(piece);
                    }
                    None if here != depot => here = depot,
                    None => break,
                }
            }
        }
        ordered
    }

    /// Shortens each trip and inserts the depots anew, for as long as that helps.
    pub fn polished(&self, mut route: Ranked) -> Ranked {
        let instance = &self.island.instance;
        // Each start that is left open would cost a pass of its own.
        let robot = Robot { start: Some(route.walk[0]), ..instance.robots[0] };
        for _ in 0..POLISHING_ROUNDS {
            let shorten =
                |trip| tour::improve_path(&instance.travel, trip, Effort::TWO_OPT, &self.stop);
            let mut order: Vec<Place> = instance.trips(&route.walk).flat_map(shorten).collect();
            order.retain(|&place| instance.is_task(place));
            match self.inserter.route(&robot, &order).map(|next| self.ranked(next)) {
                Some(next) if next.rank.beats(route.rank) => route = next,
                _ => break,
            }
        }
        route
    }
}

/// All of `range`, or if that is more than `most`, so many that grow by a steady factor.
pub fn spread(range: Range<usize>, most: usize) -> BTreeSet<usize> {
    if range.len() <= most {
        return range.collect();
    }
    let factor = (range.end as f64 / range.start as f64).powf(1.0 / (most + 1) as f64);
    (1..=most as i32).map(|step| (range.start as f64 * factor.powi(step)) as usize).collect()
}
