//! Where routes start and end, for robots that leave that to the solver.

use arrayvec::ArrayVec;

use super::LocalSearch;
use crate::Place;
use crate::model::{End, Robot, Role};
use crate::search::sequenced::state::Lane;

/// The teams from which an idle robot is tried for each task.
const TRIED_TEAMS: usize = 4;

impl LocalSearch<'_> {
    fn robot(&self, lane: &Lane) -> Robot {
        self.context.job.fleet[lane.robot].robot
    }

    /// Whether the head and the tail of `lane` may be moved. A closed route's move together.
    fn free_ends(&self, lane: &Lane) -> [bool; 2] {
        let robot = self.robot(lane);
        let is_tied = robot.end == End::Start && !(lane.opens && lane.closes);
        [(lane.opens, Role::Start), (lane.closes, Role::Finish)]
            .map(|(has, role)| has && !is_tied && robot.is_free(role))
    }

    fn move_end(&mut self, lane: Lane, side: usize, depot: Place) {
        let is_closed = self.robot(&lane).end == End::Start;
        for (at, end) in [lane.head, lane.tail].into_iter().enumerate() {
            if (at == side || is_closed) && self.state.nodes[end].visit != depot {
                self.state.relocate(end, depot);
            }
        }
    }

    /// Takes everything off a whole route.
    pub fn send_home(&mut self, lane: Lane) {
        let nodes = self.state.onward(lane.head).filter(|&node| self.state.is_task(node));
        nodes.for_each(|task| self.absence.set(self.context, task, true));
        let home = &self.context.homes[lane.robot];
        self.state.replace(lane.head, lane.tail, home.get(1..home.len() - 1).unwrap_or_default());
        self.state.relocate(lane.head, home[0]);
        self.state.relocate(lane.tail, home[home.len() - 1]);
    }

    /// The heads of a few idle lanes of different teams, at the depot nearest `task` if they may be.
    pub(super) fn call_idle_robots(&mut self, task: u32) -> ArrayVec<u32, TRIED_TEAMS> {
        let (mut heads, teams) = (ArrayVec::new(), self.idle.len());
        let first = if teams > TRIED_TEAMS { self.rng.usize(..teams) } else { 0 };
        for team in (first..first + teams.min(TRIED_TEAMS)).map(|team| team % teams) {
            let lanes = self.idle[team].iter().rev().map(|&lane| self.state.lanes[lane as usize]);
            let Some(lane) = lanes.clone().find(|lane| self.state.is_idle(lane)) else { continue };
            let own = self.state.job.close(lane.robot, self.state.routes[lane.crew]);
            if self.state.totals.movers - own.movers >= self.most_robots {
                continue;
            }
            if self.free_ends(&lane) == [true; 2] {
                let depot = self.context.near_depots.of(task)[0];
                (0..2).for_each(|side| self.move_end(lane, side, depot));
            }
            heads.push(lane.head);
        }
        heads
    }

    /// Moves the ends of the trip of `node` to better depots, if they are free ends of its route.
    pub fn improve_ends(&mut self, node: u32) {
        let (lane, trip) = (*self.state.lane(node), self.state.nodes[node].trip);
        let (free, next) = (self.free_ends(&lane), self.state.stop(trip).next);
        for side in
            (0..2).filter(|&side| free[side] && [trip, next][side] == [lane.head, lane.tail][side])
        {
            let nodes = &self.state.nodes;
            let beside = [nodes[nodes[lane.head].after].entry, nodes[nodes[lane.tail].before].exit];
            let near = self.context.near_depots.of(beside[side]);
            let depot = near[if self.rng.bool() { 0 } else { self.rng.usize(..near.len()) }];
            if depot != nodes[[lane.head, lane.tail][side]].visit {
                self.make_if_under(0.0, |search| {
                    search.move_end(lane, side, depot);
                    let beside =
                        [search.state.stop(lane.head).next, search.state.stop(lane.tail).previous];
                    search.try_dropping(beside[side], search.prices);
                    Some(())
                });
            }
        }
    }

    /// Begins the route of `task` elsewhere: at that task, and from a depot near it if it may.
    pub fn kick_the_start(&mut self, task: u32) -> Option<()> {
        let (state, lane) = (&self.state, *self.state.lane(task));
        (lane.opens && lane.closes).then_some(())?;
        let first = if self.rng.bool() { task } else { state.nodes[state.nodes[task].trip].after };
        let (before, start) = (state.nodes[first].before, state.nodes[lane.head].visit);
        let mut visits: Vec<Place> = state.between(before, lane.tail).collect();
        let is_on_stop = state.is_inner(before) && !state.is_task(before);
        visits.extend(state.job.is_stop(start).then_some(start));
        visits.extend(state.between(lane.head, if is_on_stop { before } else { first }));
        let near = self.context.near_depots.of(state.nodes[first].entry);
        let depot =
            if is_on_stop { state.nodes[before].entry } else { near[self.rng.usize(..near.len())] };
        self.gaps.extend(
            [lane.head, before]
                .into_iter()
                .filter(|&node| node == lane.head || state.is_task(node)),
        );
        self.state.replace(lane.head, lane.tail, &visits);
        let free = self.free_ends(&lane);
        (0..2).filter(|&side| free[side]).for_each(|side| self.move_end(lane, side, depot));
        Some(())
    }
}
