//! The best routes for one robot and order: which depots and starts a sweep tries.

use super::Route;
use super::label::{Dominance, Label, Landing, keep_best};
use super::sweep::Sweep;
use crate::Place;
use crate::model::{DepotGraph, End, Instance, Objective, Robot, Score};
use crate::stop::Stop;
use crate::travel::neighbours::{Lists, PlaceIndex};

/// Up to this many depots, trying every chain of hops takes no time to speak of.
pub const FEW_DEPOTS: usize = 100;

/// The depots on which a robot may land between two tasks.
pub(super) enum Candidates {
    /// All that may be of use.
    All,
    /// The same, listed once for each task but the last, for tasks in their own order.
    Shortlisted(Vec<Vec<Place>>),
    /// The nearest to each task.
    Nearest(Lists),
}

pub struct Inserter<'a> {
    pub(super) instance: &'a Instance,
    pub(super) dominance: Dominance,
    pub(super) graph: DepotGraph<'a>,
    pub(super) candidates: Candidates,
    /// The rate of the quickest charger.
    pub(super) least_rate: f64,
    pub(super) stop: Stop,
    /// If hops are sought towards their goal, when to take the first chain that is found.
    pub(super) hurry: Option<Stop>,
}

impl<'a> Inserter<'a> {
    /// Tries every depot and chain of hops between every two tasks, so its routes are optimal.
    pub fn exact(instance: &'a Instance, objective: Objective) -> Self {
        let rates = instance.chargers.iter().map(|charger| charger.rate);
        Self {
            instance,
            dominance: Dominance { objective, keeps_trade_offs: false },
            graph: DepotGraph::new(instance),
            candidates: Candidates::All,
            least_rate: rates.fold(f64::INFINITY, f64::min),
            stop: Stop::default(),
            hurry: None,
        }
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
        Self { candidates: Candidates::Nearest(nearby), ..Self::exact(instance, objective) }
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

    pub(super) fn is_exact(&self) -> bool {
        !matches!(self.candidates, Candidates::Nearest(_))
    }

    /// The depots worth landing on between the task `last`, if there is one, and `next`.
    ///
    /// The first is the nearest to `next`. Another is of use only if landing on it may be easier.
    pub(super) fn shortlist(&self, last: Option<Place>, next: Place) -> Vec<Place> {
        let instance = self.instance;
        let goal = if instance.is_depot(next) {
            next
        } else {
            self.nearest_depot(|depot| instance.travel.time(depot, next))
        };
        let others = instance.depots().filter(|&depot| depot != goal);
        let Some(last) = last else { return [goal].into_iter().chain(others).collect() };
        let landing = |depot| Landing::new(instance, last, depot, Score::default());
        let on_goal = landing(goal);
        let is_of_use = |other: &Landing| {
            !on_goal.is_some_and(|goal| self.dominance.covers_landing(&goal, other))
        };
        let others = others.filter_map(landing).filter(is_of_use);
        [goal].into_iter().chain(others.map(|landing| landing.depot)).collect()
    }

    fn nearest_depot(&self, time: impl Fn(Place) -> f64) -> Place {
        let times = self.instance.depots().map(|depot| (time(depot), depot));
        times.min_by(|a, b| a.0.total_cmp(&b.0)).expect("there is a depot").1
    }

    /// The starts worth trying for a route that begins with the task `first`, the nearest first.
    pub(super) fn starts(&self, robot: &Robot, first: Option<Place>) -> Vec<Place> {
        match (robot.start, first, robot.end, &self.candidates) {
            // With nothing to do, a robot stays where it is to end.
            (Some(start), ..) | (None, None, End::At(start), _) => vec![start],
            (None, None, ..) => vec![self.instance.depots().start],
            (None, Some(first), _, Candidates::Nearest(nearby)) => nearby.of(first).to_vec(),
            (None, Some(first), ..) => {
                let mut depots: Vec<Place> = self.instance.depots().collect();
                let time = |&depot: &Place| self.instance.travel.time(depot, first);
                depots.sort_by(|a, b| time(a).total_cmp(&time(b)));
                depots.truncate(if is_nearest_start_best(robot) { 1 } else { usize::MAX });
                depots
            }
        }
    }

    /// The depot on which a route from `start` ends, when `last` is its last place before that.
    pub(super) fn end(&self, robot: &Robot, start: Place, last: Place) -> Place {
        match robot.end {
            End::Start => start,
            End::At(depot) => depot,
            End::Any if self.instance.is_depot(last) => last,
            End::Any => self.nearest_depot(|depot| self.instance.travel.time(last, depot)),
        }
    }

    /// The best route on which `robot` serves the tasks of `order`, in that order.
    pub fn route(&self, robot: &Robot, order: &[Place]) -> Option<Route> {
        let starts = self.starts(robot, order.first().copied());
        let (mut routes, _) = self.routes(robot, &starts, order, self.hurry.as_ref());
        routes.pop().filter(|_| !self.stop.is_due())
    }

    /// The routes from `starts` that no other covers, and whether that was settled before `hurry`
    /// was due. Without trade-offs there is at most one.
    pub(super) fn routes(
        &self,
        robot: &Robot,
        starts: &[Place],
        order: &[Place],
        hurry: Option<&Stop>,
    ) -> (Vec<Route>, bool) {
        let (mut best, mut open) = (Vec::<Route>::new(), Sweep::new(self, robot, starts, order));
        let first = order.len().min(1);
        let fullest =
            open.serve(first).map(|()| open.scores().first().copied().unwrap_or_default());
        let Some(fullest) = fullest.filter(|_| open.serve(order.len()).is_some()) else {
            return (best, true);
        };
        let ends = match robot.end {
            End::Start => starts,
            _ => &[self.end(robot, starts[0], *order.last().unwrap_or(&starts[0]))],
        };
        open.head_for(ends);
        let mut ends: Vec<_> = ends.iter().map(|&end| (open.finishes(end), end)).collect();
        ends.retain(|(finishes, _)| !finishes.is_empty());
        let rank = |finishes: &[Label]| self.dominance.objective.rank(finishes[0].score);
        ends.sort_by(|a, b| rank(&a.0).total_cmp(&rank(&b.0)));

        // The best routes from any start bound the closed ones, so few starts need their own sweep.
        let covers = |a: &Route, b: &Route| self.dominance.covers(a.score, b.score);
        for (bounds, end) in ends {
            // Whether it can pay to reach the first task with the score `own` instead of `open`.
            let may_pay = |open: Score, own: Score| {
                let is_beaten = |bound: &Label| {
                    best.iter()
                        .any(|route| self.dominance.covers(route.score + open, bound.score + own))
                };
                !bounds.iter().all(is_beaten)
            };
            if !may_pay(Score::default(), Score::default()) {
                continue;
            }
            if self.stop.is_due() || (!best.is_empty() && hurry.is_some_and(Stop::is_due)) {
                return (best, false);
            }
            let mut routes: Vec<_> = bounds.iter().map(|bound| open.route(bound, end)).collect();
            if !routes.iter().all(|route| robot.may_end(route.walk[0], end)) {
                let mut closed = Sweep::new(self, robot, &[end], order);
                let is_promising = closed.serve(first).is_some()
                    && (!self.is_exact()
                        || closed.scores().into_iter().any(|own| may_pay(fullest, own)));
                if !is_promising || closed.serve(order.len()).is_none() {
                    continue;
                }
                closed.head_for(&[end]);
                routes =
                    closed.finishes(end).iter().map(|finish| closed.route(finish, end)).collect();
            }
            for route in routes {
                keep_best(&mut best, route, covers);
            }
        }
        (best, true)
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
        let is_inside = 0 < served && served < tour.len();
        let start =
            (is_inside && !self.is_exact() && robot.end == End::Start).then_some(walk[middle]);
        self.route(&Robot { start, ..*robot }, &from(served))
    }
}

pub(super) fn is_nearest_start_best(robot: &Robot) -> bool {
    robot.end != End::Start && robot.charge == 1.0
}
