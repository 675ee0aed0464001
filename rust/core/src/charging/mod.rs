//! Depot insertion: the best recharges, hops included, for tasks in a given order.

pub mod division;
mod given_order;
mod sweep;

use crate::model::{DepotGraph, End, Instance, Objective, Rank, Robot, Score};
use crate::stop::Stop;
use crate::travel::neighbours::{Lists, PlaceIndex};
use crate::{Place, Walk};
pub use given_order::{Ordered, keep_order};
use sweep::Sweep;

/// Up to this many depots, trying every chain of hops takes no time to speak of.
pub const FEW_DEPOTS: usize = 100;

#[derive(Clone, Debug)]
pub struct Route {
    pub walk: Walk,
    pub score: Score,
}

pub struct Inserter<'a> {
    instance: &'a Instance,
    objective: Objective,
    graph: DepotGraph<'a>,
    /// The depots to try beside each task, or `None` for all of them.
    nearby: Option<Lists>,
    stop: Stop,
    /// If hops are sought towards their goal, when to take the first chain that is found.
    hurry: Option<Stop>,
}

impl<'a> Inserter<'a> {
    /// Tries every depot and chain of hops between every two tasks, so its routes are optimal.
    pub fn exact(instance: &'a Instance, objective: Objective) -> Self {
        let graph = DepotGraph::new(instance);
        Self { instance, objective, graph, nearby: None, stop: Stop::default(), hurry: None }
    }

    /// Tries only the `width` of `depots` nearest to each task, and hops only where the nearest is
    /// otherwise out of reach. Its work is then independent of the number of depots.
    ///
    /// With metric, symmetric travel and `depots` an island, it finds a route whenever there is one.
    pub fn narrow(
        instance: &'a Instance,
        objective: Objective,
        depots: &[Place],
        width: usize,
    ) -> Self {
        let index = PlaceIndex::new(&instance.travel, depots.iter().copied());
        let width = width.min(depots.len());
        let nearby = Lists::new(instance.service.len(), width, |task| index.nearest(task, width));
        Self { nearby: Some(nearby), ..Self::exact(instance, objective) }
    }

    /// Gives up, finding no route, once `stop` is due.
    pub fn until(self, stop: &Stop) -> Self {
        Self { stop: stop.clone(), ..self }
    }

    /// Seeks a chain of hops towards its goal instead of all round, and takes the first that it
    /// finds once `hurry` is due. Among few depots that would save no time, and is not done.
    pub fn hurried_by(self, hurry: &Stop) -> Self {
        Self { hurry: (self.instance.chargers.len() > FEW_DEPOTS).then(|| hurry.clone()), ..self }
    }

    fn is_hurried(&self) -> bool {
        self.hurry.as_ref().is_some_and(Stop::is_due)
    }

    fn rank(&self, score: Score) -> Rank {
        self.objective.rank(score)
    }

    fn better(&self, a: Option<Route>, b: Option<Route>) -> Option<Route> {
        match (a, b) {
            (Some(a), Some(b)) if self.rank(b.score).beats(self.rank(a.score)) => Some(b),
            (a, b) => a.or(b),
        }
    }

    /// The best route on which `robot` serves the tasks of `order`, in that order.
    pub fn route(&self, robot: &Robot, order: &[Place]) -> Option<Route> {
        let starts = match (robot.start, &self.nearby, order.first()) {
            (Some(start), ..) => vec![start],
            (None, Some(nearby), Some(&first)) => nearby.of(first).to_vec(),
            (None, None, Some(_)) => self.instance.depots().collect(),
            // With nothing to do, a robot stays where it is to end.
            (None, _, None) => match robot.end {
                End::At(depot) => vec![depot],
                _ => self.instance.depots().take(1).collect(),
            },
        };
        let sweep = |starts: &[Place]| {
            let mut sweep = Sweep::new(self, starts, self.instance.deficit(robot), order)?;
            match robot.end {
                End::Start => sweep.head_for(starts),
                End::At(end) => sweep.head_for(&[end]),
                // The first depot that it lands on will do.
                End::Any => {}
            }
            Some(sweep)
        };
        let open = sweep(&starts)?;
        let mut ends: Vec<(Rank, Place)> = match robot.end {
            End::Start => starts,
            End::Any => self.instance.depots().collect(),
            End::At(depot) => vec![depot],
        }
        .into_iter()
        .filter_map(|end| Some((self.rank(open.score_to(end)?), end)))
        .collect();
        ends.sort_by(|a, b| a.0.total_cmp(&b.0));

        // The best route from any start bounds the best closed one, so few starts need a sweep.
        let mut best: Option<Route> = None;
        for (bound, end) in ends {
            let is_settled =
                |best: &Route| !bound.beats(self.rank(best.score)) || self.is_hurried();
            if best.as_ref().is_some_and(is_settled) || self.stop.is_due() {
                break;
            }
            let route = open.route_to(end).filter(|route| robot.may_end(route.walk[0], end));
            best = self.better(best, route.or_else(|| sweep(&[end])?.route_to(end)));
        }
        best.filter(|_| !self.stop.is_due())
    }

    /// The best route through `order` from any depot to any other, on a full battery.
    pub fn open_route(&self, order: &[Place]) -> Option<Route> {
        self.route(&Robot { end: End::Any, ..Robot::FREE }, order)
    }

    /// A route for `robot` round `tour`, entered at a good place instead of at its first task.
    pub fn route_round(&self, robot: &Robot, tour: &[Place]) -> Option<Route> {
        let from = |first: usize| [&tour[first..], &tour[..first]].concat();
        if let Some(start) = robot.start {
            let travel = &self.instance.travel;
            let detour = |&first: &usize| {
                let (last, first) = (tour[(first + tour.len() - 1) % tour.len()], tour[first]);
                let back = match robot.end {
                    End::Start => travel.time(last, start),
                    End::Any => 0.0,
                    End::At(depot) => travel.time(last, depot),
                };
                travel.time(start, first) + back - travel.time(last, first).min(f64::MAX)
            };
            let first = (0..tour.len()).min_by(|a, b| detour(a).total_cmp(&detour(b)));
            return self.route(robot, &from(first.unwrap_or(0)));
        }
        // A recharge in the middle of an open route is barely swayed by where the tour was cut.
        let walk = self.open_route(tour)?.walk;
        let recharges = (0..walk.len()).filter(|&at| self.instance.is_depot(walk[at]));
        let middle = recharges.min_by_key(|at| at.abs_diff(walk.len() / 2))?;
        let served = walk[..middle].iter().filter(|&&place| self.instance.is_task(place)).count();
        let start = (self.nearby.is_some() && robot.end == End::Start).then_some(walk[middle]);
        self.route(&Robot { start, ..*robot }, &from(served))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::mixed_instance;

    /// Tries every walk with at most `spare` more depots in it.
    fn best_by_enumeration(
        instance: &Instance,
        objective: Objective,
        walk: &mut Walk,
        rest: &[Place],
        spare: usize,
    ) -> Rank {
        let score = instance.score_route(&instance.robots[0], walk).filter(|_| rest.is_empty());
        let mut best = score.map_or(Rank::WORST, |score| objective.rank(score));
        let task = rest.split_first().map(|(&task, rest)| (task, rest, spare));
        let depots = instance.depots().filter(|_| spare > 0).map(|depot| (depot, rest, spare - 1));
        for (place, rest, spare) in depots.chain(task) {
            walk.push(place);
            let rank = best_by_enumeration(instance, objective, walk, rest, spare);
            best = if rank < best { rank } else { best };
            walk.pop();
        }
        best
    }

    #[test]
    fn exact_insertion_matches_enumeration() {
        const SPARE: usize = 5;
        let mut compared = 0;
        for seed in 0..300 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let instance = mixed_instance(&mut rng, 3, 3, 1);
            let (robot, order) = (instance.robots[0], [2, 0, 1]);
            let objective =
                [Objective::Time, Objective::Recharges, Objective::Makespan][seed as usize % 3];
            let starts = robot.start.map_or(instance.depots(), |start| start..start + 1);
            let expected = starts
                .map(|start| {
                    best_by_enumeration(&instance, objective, &mut vec![start], &order, SPARE)
                })
                .min_by(Rank::total_cmp)
                .unwrap();
            let Some(route) = Inserter::exact(&instance, objective).route(&robot, &order) else {
                assert_eq!(expected, Rank::WORST, "seed {seed}");
                continue;
            };
            assert_eq!(instance.score_route(&robot, &route.walk), Some(route.score), "seed {seed}");
            assert!(objective.rank(route.score) <= expected, "seed {seed}");
            if route.walk.len() <= 1 + order.len() + SPARE {
                assert_eq!(objective.rank(route.score), expected, "seed {seed}");
                compared += 1;
            }
        }
        assert!(compared > 100);
    }
}
