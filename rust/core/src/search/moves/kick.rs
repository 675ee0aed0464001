//! Random changes to whole trips, which ruin and recreate then has to make pay.

use arrayvec::ArrayVec;

use super::LocalSearch;
use super::recharge::split;
use crate::Place;
use crate::model::{End, Role, Station};
use crate::search::state::Proposal;
use crate::search::work;

impl LocalSearch<'_> {
    /// Changes the trips round `task`, for a price under `most_harm` that is lenient on overload.
    /// Returns the tasks that most need a new look. Without them, the caller must roll back.
    pub fn kick(&mut self, task: u32, most_harm: f64) -> Option<[u32; 2]> {
        self.iterations += work::KICK;
        let lenient = self.evaluator.lenient(self.params.kick_price);
        let bar = lenient.value(self.state.totals) + most_harm;
        let seeds = if self.chance(self.params.two_opts) {
            self.kick_by_two_opt(task)?
        } else {
            let (proposal, seeds) = self.kick_a_stop(task, most_harm)?;
            let price = lenient.price(&self.state, &proposal);
            (lenient.value(self.state.totals) + price < bar)
                .then(|| self.state.apply(&proposal))?;
            seeds
        };
        (lenient.value(self.state.totals) < bar).then_some(seeds)
    }

    fn kick_a_stop(&mut self, task: u32, most_harm: f64) -> Option<(Proposal, [u32; 2])> {
        let (depot, end) = (self.some_depot_near(task), self.some_end(self.state.nodes[task].trip));
        let (beside, params) = (self.task_beside(end).unwrap_or(task), self.params);
        let odds = [params.stop_moves, params.merges, params.splits, params.other_kicks];
        let mut seeds = [task; 2];
        let proposal = match self.draw(odds) {
            0 => {
                let moved =
                    self.move_stop(end, Some(depot), most_harm * self.evaluator.overload.max(1.0))?;
                let leaving = moved.trips().filter_map(|trip| trip.1.first()).last();
                seeds =
                    [leaving.and_then(|&first| self.state.task(first, 0)).unwrap_or(task), beside];
                moved
            }
            1 => {
                seeds = [beside; 2];
                self.merge(end)?
            }
            2 => {
                if self.state.totals.trips >= self.goal.most_trips {
                    seeds[1] = self.merge_a_light_trip()?;
                }
                let node = if self.rng.bool() { task } else { self.state.nodes[task].before };
                let frame = self.state.frame(self.state.nodes[task].trip);
                split(frame, self.state.cut_after(node), depot)
            }
            _ => match self.rng.u8(..if self.problem.shape.is_circuit { 1 } else { 3 }) {
                0 => self.reroute_hop(depot)?,
                1 => self.call_idle_robot(task, depot)?,
                _ => self.move_terminals(end)?,
            },
        };
        Some((proposal, seeds))
    }

    /// Makes way for another trip, and returns a task at the stop that was dropped.
    fn merge_a_light_trip(&mut self) -> Option<u32> {
        let tasks = [(); 4].map(|()| self.some_task());
        let trips = tasks.into_iter().map(|task| self.state.nodes[task].trip);
        let lightest = trips.min_by_key(|&trip| self.state.body(trip).energy.amount().to_bits())?;
        let end = self.some_end(lightest);
        let (beside, merged) = (self.task_beside(end), self.merge(end)?);
        self.state.apply(&merged);
        beside
    }

    /// Makes the route start or finish at the recharge at `end`, so that another trip is the first
    /// or the last.
    pub fn move_terminals(&mut self, end: u32) -> Option<Proposal> {
        let robot = self.robot_at(end);
        let partner =
            self.partner(end).filter(|_| robot.end == End::Start && robot.start.is_none());
        let (state, mut roles) = (&mut self.state, [Role::Start, Role::Finish]);
        let station = Some(state.station(end)).filter(|station| station.role == Role::Recharge)?;
        roles.rotate_left(state.side(end));
        let mut changes = ArrayVec::<_, 4>::new();
        for (end, role) in [end].into_iter().chain(partner).zip(roles) {
            let terminal = state.find(state.robot(end), Station { role, ..station })?;
            (partner.is_some() || state.nodes[terminal].place == station.place).then_some(())?;
            changes.extend([(end, role), (terminal, Role::Recharge)]);
        }
        changes.sort_unstable();
        let mut proposal = Proposal::default();
        let trip_of = |end: u32| (end - self.problem.tasks) / 2;
        for changes in changes.chunk_by(|a, b| trip_of(a.0) == trip_of(b.0)) {
            let (trip, mut frame) = (trip_of(changes[0].0), state.frame(trip_of(changes[0].0)));
            changes.iter().for_each(|&(end, role)| frame.ends[state.side(end)].role = role);
            proposal.replaced.push(trip);
            proposal = proposal.with(frame, [state.whole(trip)]);
        }
        Some(proposal)
    }

    /// Reroutes a trip with no task, which no kick from a task would reach.
    pub fn reroute_hop(&mut self, depot: Place) -> Option<Proposal> {
        let first = self.rng.u32(..);
        let hop = self.state.trips_from(first).find(|&trip| self.state.body(trip).tasks == 0)?;
        let end = self.some_end(hop);
        let near = self.some_depot_near(self.state.nodes[end].place);
        match [None, Some(near), Some(depot)].get(self.rng.usize(..4)) {
            Some(&depot) => self.move_stop(end, depot, f64::INFINITY),
            None => Some(split(self.state.frame(hop), [self.state.whole(hop); 2], near)),
        }
    }

    /// Hands `task` or its whole trip to a robot that has none, starting that robot from `depot` if
    /// it may start anywhere.
    pub fn call_idle_robot(&mut self, task: u32, depot: Place) -> Option<Proposal> {
        let (state, first) = (&mut self.state, self.rng.u32(..));
        let idle = state.trips_from(first).find(|&trip| {
            let roles = state.frame(trip).ends.map(|end| end.role);
            state.body(trip).tasks == 0 && !roles.contains(&Role::Recharge)
        })?;
        let (mut frame, trip) = (state.frame(idle), state.nodes[task].trip);
        let robot = &self.problem.instance.robots[frame.robot as usize];
        for end in frame.ends.iter_mut().filter(|end| robot.is_free(end.role)) {
            end.place = depot;
        }
        let [before, rest] = state.cut_after(state.nodes[task].before);
        let [moved, after] = rest.split(1);
        let (proposal, former) = (Proposal::replacing([idle, trip]), state.frame(trip));
        Some(match self.rng.bool() {
            true => proposal.with(frame, [before, rest]).with(former, []),
            false => proposal.with(frame, [moved]).with(former, [before, after]),
        })
    }

    fn some_depot_near(&mut self, place: Place) -> Place {
        let near = self.problem.near_depots.of(place);
        near[self.rng.usize(..near.len()).min(self.rng.usize(..near.len()))].place
    }
}
