//! The exact search for problems with few tasks, over every set of them. It assumes nothing of
//! the travel times.

use super::islands::{Island, Islands};
use crate::model::{End, Energy, Robot};
use crate::stop::Stop;
use crate::{Place, Walk};

const MOST_TASKS: usize = 16;
/// The most states, over all robots and their choices of start.
const MOST_STATES: usize = 1 << 24;

/// The plan with the most tasks in it, or none if some robot cannot get to its end.
pub struct Fullest(pub Option<Vec<Walk>>);

/// The best way for one robot to be at a node with a given set of tasks served.
#[derive(Clone, Copy)]
struct State {
    /// The energy for the rest of this trip. Negative where there is no way.
    left: Energy,
    before: Option<u32>,
}

/// For one set of tasks: the walk of the latest robot, and the set served by those before it.
type Handover = Option<(Walk, usize)>;

/// The nodes are the tasks, then the islands, then the start if that is off a depot.
struct Search<'a> {
    islands: &'a Islands<'a>,
    stop: &'a Stop,
    tasks: usize,
    nodes: usize,
    /// For each island and task, the lightest legs out to the task and back.
    legs: Vec<Vec<[Energy; 2]>>,
}

/// The fullest plan, unless the problem is too large to search or `stop` comes due.
pub fn fullest(islands: &Islands, stop: &Stop) -> Option<Fullest> {
    let instance = islands.instance;
    let tasks = Some(instance.service.len()).filter(|&tasks| tasks <= MOST_TASKS)?;
    let legs = |island| {
        let both = |task| [islands.leg_from(island, task).0, islands.leg_to(task, island).0];
        instance.tasks().map(both).collect()
    };
    let legs = (0..islands.count()).map(legs).collect();
    let search = Search { islands, stop, tasks, nodes: tasks + islands.count() + 1, legs };
    let starts: Vec<_> = instance.robots.iter().map(|robot| search.starts(robot)).collect();
    if (search.nodes << tasks) * starts.iter().map(Vec::len).sum::<usize>() > MOST_STATES {
        return None;
    }
    let mut is_served: Vec<bool> = (0..1 << tasks).map(|set| set == 0).collect();
    let mut history = Vec::new();
    for (robot, starts) in instance.robots.iter().zip(starts) {
        let mut handovers = vec![None; 1 << tasks];
        for nodes in &starts {
            search.run(robot, nodes, &is_served, &mut handovers)?;
        }
        is_served = handovers.iter().map(Option::is_some).collect();
        history.push(handovers);
    }
    let fullest = (0..1 << tasks).filter(|&set| is_served[set]).max_by_key(|set| set.count_ones());
    Some(Fullest(fullest.and_then(|set| trace(history, set))))
}

fn trace(history: Vec<Vec<Handover>>, mut set: usize) -> Option<Vec<Walk>> {
    let mut walks = Vec::new();
    for mut handovers in history.into_iter().rev() {
        let (walk, before) = handovers[set].take()?;
        walks.insert(0, walk);
        set = before;
    }
    Some(walks)
}

impl Search<'_> {
    fn island(&self, node: usize) -> Option<Island> {
        node.checked_sub(self.tasks).filter(|&island| island < self.islands.count())
    }

    /// The sets of nodes to search from. A closed route must remember where it began.
    fn starts(&self, robot: &Robot) -> Vec<Vec<usize>> {
        let all = 0..self.islands.count();
        match robot.start {
            Some(_) if self.islands.adrift(robot).is_some() => vec![vec![self.nodes - 1]],
            Some(depot) => vec![vec![self.tasks + self.islands.of(depot)]],
            None if robot.end != End::Start => vec![all.map(|at| self.tasks + at).collect()],
            None => {
                let has_work = |at: Island| {
                    let can_land = |legs: &[Energy; 2]| legs[1] <= self.islands.instance.room();
                    self.legs[at].iter().any(can_land)
                };
                all.filter(|&at| at == 0 || has_work(at)).map(|at| vec![self.tasks + at]).collect()
            }
        }
    }

    /// For each node, the nodes that one leg leads to, and the energy that it takes.
    fn moves(&self, robot: &Robot) -> Vec<Vec<(usize, Energy)>> {
        let (islands, instance) = (self.islands, self.islands.instance);
        let to_tasks = |leg: &dyn Fn(Place) -> Energy| -> Vec<_> {
            let energy = |task| (task as usize, leg(task) + instance.serving(task).energy);
            instance.tasks().map(energy).collect()
        };
        let from_place = |place: Place| {
            let mut moves = to_tasks(&|task| instance.leg(place, task).energy);
            let landing = |island| (self.tasks + island, islands.leg_to(place, island).0);
            moves.extend((0..islands.count()).map(landing));
            moves
        };
        let from_island = |island: Island| {
            let mut moves = to_tasks(&|task| self.legs[island][task as usize][0]);
            moves.extend(islands.links[island].iter().map(|to| (self.tasks + to, Energy::ZERO)));
            moves
        };
        let from_start = islands.adrift(robot).map_or(Vec::new(), |(start, _)| from_place(start));
        let moves = instance.tasks().map(from_place).chain((0..islands.count()).map(from_island));
        moves.chain([from_start]).collect()
    }

    /// Records each set that `robot` can leave served, when it takes over one of `is_served`.
    /// None if it was stopped.
    fn run(
        &self,
        robot: &Robot,
        starts: &[usize],
        is_served: &[bool],
        ends: &mut [Handover],
    ) -> Option<()> {
        let (nodes, moves) = (self.nodes, self.moves(robot));
        // A robot can stand on a depot even if it cannot launch.
        let room = self.islands.instance.room();
        let (full, can_launch) = (room.max(Energy::ZERO), room >= Energy::ZERO);
        let left = self.islands.adrift(robot).map_or(full, |(_, room)| room);
        let may_end = |island| match robot.end {
            End::Start => self.tasks + island == starts[0],
            End::Any => true,
            End::At(depot) => island == self.islands.of(depot),
        };
        let mut states =
            vec![State { left: Energy::NEG_INFINITY, before: None }; nodes << self.tasks];
        for (set, end) in ends.iter_mut().enumerate() {
            (!self.stop.is_due()).then_some(())?;
            for &start in starts.iter().filter(|_| is_served[set]) {
                states[set * nodes + start] = State { left, before: None };
            }
            // Within one set, moves lead from the start, to tasks, to ever later islands.
            for node in std::iter::once(nodes - 1).chain(0..nodes - 1) {
                let here = set * nodes + node;
                let left = states[here].left;
                if left < Energy::ZERO {
                    continue;
                }
                for &(to, energy) in moves[node].iter().filter(|step| can_launch && step.1 <= left)
                {
                    let (next, left) = match to < self.tasks {
                        true if set >> to & 1 == 1 => continue,
                        true => ((set | 1 << to) * nodes + to, left - energy),
                        false => (set * nodes + to, full),
                    };
                    if left > states[next].left {
                        states[next] = State { left, before: Some(here as u32) };
                    }
                }
                if end.is_none() && self.island(node).is_some_and(may_end) {
                    *end = Some(self.walk_to(robot, &states, here));
                }
            }
        }
        Some(())
    }

    fn walk_to(&self, robot: &Robot, states: &[State], last: usize) -> (Walk, usize) {
        let earlier = |&state: &usize| states[state].before.map(|state| state as usize);
        let mut path: Vec<usize> = std::iter::successors(Some(last), earlier).collect();
        path.reverse();
        let mut trips: Vec<Walk> = Vec::new();
        let (mut from, mut tasks) = (self.island(path[0] % self.nodes), Walk::new());
        for node in path[1..].iter().map(|state| state % self.nodes) {
            if let Some(to) = self.island(node) {
                trips.push(self.islands.trip(robot, from.replace(to), &tasks, to));
                tasks.clear();
            } else {
                tasks.push(node as Place);
            }
        }
        (self.islands.walk(robot, from.unwrap_or(0), &trips), path[0] / self.nodes)
    }
}
