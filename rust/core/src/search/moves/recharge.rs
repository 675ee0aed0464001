//! Moving, dropping and adding stops.

use ordered_float::OrderedFloat;

use super::LocalSearch;
use super::junction::Junction;
use crate::Place;
use crate::model::{End, Frame, Robot, Role, Station};
use crate::search::state::{Proposal, Stretch};
use crate::search::work;

/// A recharge at `depot` between the two `parts` of a trip.
pub fn split(frame: Frame, parts: [Stretch; 2], depot: Place) -> Proposal {
    let ([from, to], stop) = (frame.ends, Station::recharge(depot));
    let proposal = Proposal::replacing([parts[0].trip]);
    proposal.with(frame.between(from, stop), [parts[0]]).with(frame.between(stop, to), [parts[1]])
}

impl LocalSearch<'_> {
    pub(super) fn robot_at(&self, node: u32) -> Robot {
        self.problem.instance.robots[self.state.robot(node) as usize]
    }

    /// An end that can follow on from `end`: at the same recharge, or across a closed route's start.
    pub(super) fn partner(&mut self, end: u32) -> Option<u32> {
        let (state, station, robot) = (&self.state, self.state.station(end), self.state.robot(end));
        if station.role != Role::Recharge {
            let role = if station.role == Role::Start { Role::Finish } else { Role::Start };
            let is_closed = self.robot_at(end).end == End::Start;
            return state.find(robot, Station { role, ..station }).filter(|_| is_closed);
        }
        let fits = |&other: &u32| {
            let is_aligned =
                self.problem.shape.is_reversible || state.side(other) != state.side(end);
            other != end && is_aligned && state.recharges(other, robot)
        };
        let count = state.ends_at(station.place).filter(fits).count();
        state.ends_at(station.place).filter(fits).nth(self.rng.usize(..count.max(1)))
    }

    /// Drops the recharge at `end`.
    pub fn merge(&mut self, end: u32) -> Option<Proposal> {
        let is_recharge = self.state.station(end).role == Role::Recharge;
        let partner = self.partner(end).filter(|_| is_recharge)?;
        let is_apart = self.state.nodes[partner].trip != self.state.nodes[end].trip;
        is_apart.then(|| Junction::new(&mut self.state, end, partner).merged())
    }

    /// Moves the stop at `end` to the best place along the two trips that meet there. With a
    /// `depot` it moves to that one even at a price of `most`; without, to the best or to none.
    pub fn move_stop(&mut self, end: u32, depot: Option<Place>, most: f64) -> Option<Proposal> {
        let (trip, station) = (self.state.nodes[end].trip, self.state.station(end));
        let depot =
            if self.robot_at(end).is_free(station.role) { depot } else { Some(station.place) };
        let Some(partner) = self.partner(end) else { return self.move_open_end(end, depot) };
        if self.state.nodes[partner].trip == trip {
            return self.move_loop(trip, depot);
        }
        let junction = Junction::new(&mut self.state, end, partner);
        let may_drop = depot.is_none() && station.role == Role::Recharge;
        let merged = may_drop.then(|| junction.merged());
        let merged =
            merged.map(|merged| (self.price(&merged), merged)).filter(|found| found.0 <= 0.0);
        let bar = match (&merged, depot) {
            (Some((price, _)), _) => *price,
            (None, Some(depot)) if depot != station.place => most,
            _ => 0.0,
        };
        junction.best_stop(&self.state, self.evaluator, depot, bar).or(merged.map(|found| found.1))
    }

    /// Moves a start or finish that is tied to no other end.
    fn move_open_end(&mut self, end: u32, depot: Option<Place>) -> Option<Proposal> {
        if self.state.station(end).role == Role::Recharge || self.robot_at(end).end == End::Start {
            return None;
        }
        let (trip, beside) = (self.state.nodes[end].trip, self.state.beside(end));
        let nearest = self.problem.near_depots.of(self.state.nodes[beside].place)[0].place;
        let mut frame = self.state.frame(trip);
        frame.ends[self.state.side(end)].place = depot.unwrap_or(nearest);
        Some(Proposal::replacing([trip]).with(frame, [self.state.whole(trip)]))
    }

    /// Hangs a trip that returns to its own depot on `depot` or the best one, at any of its legs,
    /// and on the robot with most time to spare that recharges there.
    fn move_loop(&mut self, trip: u32, depot: Option<Place>) -> Option<Proposal> {
        let (whole, problem, state) = (self.state.whole(trip), self.problem, &self.state);
        let frame = state.frame(trip);
        let is_alone = frame.ends[0].role != Role::Recharge || state.totals.trips == 1;
        let frame_at = |place: Place| {
            let hosts = |&end: &u32| {
                state.nodes[end].trip != trip && state.station(end).role == Role::Recharge
            };
            let robots = state.ends_at(place).filter(hosts).map(|end| state.robot(end));
            let host = || robots.min_by_key(|&robot| state.delay(robot).map(OrderedFloat));
            let robot = if is_alone { frame.robot } else { host()? };
            Some(Frame { robot, ends: frame.ends.map(|end| Station { place, ..end }) })
        };
        let (mut from, mut best) = (state.task(whole.reversed(), 0)?, None::<(f64, Proposal)>);
        let mut least_detour = f64::INFINITY;
        for (served, to) in (0..).zip(state.tasks_of(trip)) {
            for depot in problem.depots_to_try(to, depot, f64::INFINITY) {
                let detour =
                    problem.leg(from, depot) + problem.leg(depot, to) - problem.leg(from, to);
                if detour < least_detour + problem.unit
                    && let Some(frame) = frame_at(depot)
                {
                    let [before, after] = whole.split(served);
                    let proposal = Proposal::replacing([trip]).with(frame, [after, before]);
                    let price = self.price(&proposal);
                    if best.as_ref().is_none_or(|best| price < best.0) {
                        (least_detour, best) = (detour, Some((price, proposal)));
                    }
                }
            }
            from = to;
        }
        best.map(|best| best.1)
    }

    /// Moves the stop at one end of `trip`, if there is a better place for it.
    pub fn improve_either_stop(&mut self, trip: u32) -> bool {
        self.iterations += work::STOP;
        let end = self.some_end(trip);
        self.move_stop(end, None, 0.0).inspect(|proposal| self.state.apply(proposal)).is_some()
    }

    /// Moves the stops at the ends of `trip` while it is overloaded, where that helps.
    pub fn relieve(&mut self, trip: u32) {
        for side in 0..2 {
            if self.state.is_live(trip) && self.state.tally(trip).overloaded > 0 {
                self.iterations += work::STOP;
                if let Some(proposal) = self.move_stop(self.state.end(trip, side), None, 0.0) {
                    self.make_if_under(&proposal, 0.0);
                }
            }
        }
    }

    /// Merges trips, whatever the overload, until there are no more than the goal allows.
    pub fn shed_trips(&mut self) {
        while self.state.totals.trips > self.goal.most_trips {
            let trips: Vec<u32> = self.state.live_trips().collect();
            // The best of a random few, so that runs differ.
            let (mut least, mut best, mark) = (f64::INFINITY, None, self.state.mark());
            for tried in 0..4 * trips.len() {
                if best.is_some() && 2 * tried > trips.len() {
                    break;
                }
                let trip = trips[self.rng.usize(..trips.len())];
                let end = self.some_end(trip);
                if let Some(merged) = self.merge(end)
                    && self.make_if_under(&merged, least)
                {
                    self.state.roll_back(mark);
                    (least, best) = (self.price(&merged), Some(merged));
                }
            }
            let Some(merged) = best else { return };
            self.state.apply(&merged);
        }
    }
}
