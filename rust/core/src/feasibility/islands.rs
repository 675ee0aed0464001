//! The islands of depots, the one-way hops between them, and the ways a robot can cross them.

use std::sync::OnceLock;

use crate::model::{DepotGraph, End, Energy, HopTree, Instance, Robot};
use crate::{Place, Walk};

/// One-way hops can make exponentially many itineraries. This many are tried.
const MOST_ITINERARIES: usize = 2000;

/// An island's number. Hops never lead to a lower one.
pub type Island = usize;

pub struct Islands<'a> {
    pub instance: &'a Instance,
    pub members: Vec<Vec<Place>>,
    /// For each island, the later ones that a hop reaches.
    pub links: Vec<Vec<Island>>,
    of_depot: Vec<Island>,
    graph: DepotGraph<'a>,
    /// For each island, the hops to its first depot and from it.
    trees: Vec<OnceLock<[HopTree; 2]>>,
}

/// The ways for one robot to get from its start to its end, as the islands it passes.
pub struct Itineraries {
    pub list: Vec<Vec<Island>>,
    /// Whether every other way is part of a listed one.
    pub is_complete: bool,
    /// For each island, whether any way passes it, listed or not.
    pub passes: Vec<bool>,
}

impl<'a> Islands<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        let graph = DepotGraph::new(instance);
        let members = graph.islands();
        let mut of_depot = vec![0; instance.chargers.len()];
        for (island, depots) in members.iter().enumerate() {
            depots.iter().for_each(|&depot| of_depot[instance.depot_index(depot)] = island);
        }
        let is_linked = |from: Island, to: Island| {
            members[from].iter().any(|&a| members[to].iter().any(|&b| instance.can_hop(a, b)))
        };
        let last = if instance.travel.is_symmetric() { 0 } else { members.len() };
        let links = (0..members.len())
            .map(|from| (from + 1..last).filter(|&to| is_linked(from, to)).collect())
            .collect();
        let trees = members.iter().map(|_| OnceLock::new()).collect();
        Self { instance, members, links, of_depot, graph, trees }
    }

    pub fn count(&self) -> usize {
        self.members.len()
    }

    pub fn of(&self, depot: Place) -> Island {
        self.of_depot[self.instance.depot_index(depot)]
    }

    /// The islands that `walk` lands on, in order.
    pub fn passed_by(&self, walk: &[Place]) -> Vec<Island> {
        let depots = walk.iter().filter(|&&place| self.instance.is_depot(place));
        let mut seen = vec![false; self.count()];
        let islands = depots.map(|&depot| self.of(depot));
        islands.filter(|&island| !std::mem::replace(&mut seen[island], true)).collect()
    }

    /// The start of `robot` and the room on its first trip, unless it can top up before that.
    pub fn adrift(&self, robot: &Robot) -> Option<(Place, Energy)> {
        let start = robot.start.filter(|&start| !self.instance.is_depot(start))?;
        Some((start, self.instance.first_room(robot)))
    }

    /// The lightest leg from `island` to `place`, and its depot.
    pub fn leg_from(&self, island: Island, place: Place) -> (Energy, Place) {
        lightest(&self.members[island], |depot| self.instance.leg(depot, place).energy)
    }

    /// The lightest leg from `place` to `island`, and its depot.
    pub fn leg_to(&self, place: Place, island: Island) -> (Energy, Place) {
        lightest(&self.members[island], |depot| self.instance.leg(place, depot).energy)
    }

    /// The shortest trip through `tasks` to the island `to`, from an island or the robot's start.
    pub fn trip(&self, robot: &Robot, from: Option<Island>, tasks: &[Place], to: Island) -> Walk {
        let first = from.map(|from| match tasks.first() {
            Some(&task) => self.leg_from(from, task).1,
            None => lightest(&self.members[from], |depot| self.leg_to(depot, to).0).1,
        });
        let mut trip: Walk = first.or(robot.start).iter().chain(tasks).copied().collect();
        trip.push(self.leg_to(trip[trip.len() - 1], to).1);
        trip
    }

    pub fn itineraries(&self, robot: &Robot) -> Itineraries {
        let all = 0..self.count();
        let mut firsts: Vec<Island> = match (self.adrift(robot), robot.start) {
            (Some((start, room)), _) => {
                all.clone().filter(|&island| self.leg_to(start, island).0 <= room).collect()
            }
            (None, Some(depot)) => vec![self.of(depot)],
            (None, None) => all.clone().collect(),
        };
        let mut passes = vec![false; self.count()];
        firsts.iter().for_each(|&island| passes[island] = true);
        let last = match robot.end {
            End::Start => {
                let list = firsts.into_iter().map(|island| vec![island]).collect();
                return Itineraries { list, is_complete: true, passes };
            }
            End::Any => None,
            End::At(depot) => Some(self.of(depot)),
        };
        let mut is_entered = vec![false; self.count()];
        for from in all.clone() {
            for &to in &self.links[from] {
                passes[to] |= passes[from];
                is_entered[to] = true;
            }
        }
        for from in all.rev().filter(|&from| last.is_some_and(|last| from != last)) {
            passes[from] &= self.links[from].iter().any(|&to| passes[to]);
        }
        firsts.retain(|&island| robot.start.is_some() || !is_entered[island]);
        self.longest_paths(&firsts, passes)
    }

    /// The paths from `firsts` that keep to `passes` and cannot go on.
    fn longest_paths(&self, firsts: &[Island], passes: Vec<bool>) -> Itineraries {
        let (mut list, mut path, mut choices) = (Vec::new(), Vec::new(), vec![firsts.iter()]);
        while let Some(options) = choices.last_mut() {
            let Some(&island) = options.find(|&&island| passes[island]) else {
                choices.pop();
                path.pop();
                continue;
            };
            path.push(island);
            choices.push(self.links[island].iter());
            if !self.links[island].iter().any(|&next| passes[next]) {
                if list.len() >= MOST_ITINERARIES.max(self.count()) {
                    break;
                }
                list.push(path.clone());
            }
        }
        Itineraries { list, is_complete: choices.is_empty(), passes }
    }

    /// Joins `trips` by hops. Each must begin on the island where the last one ended.
    ///
    /// With no trips and a free choice, the robot stays on the island `home`.
    pub fn walk(&self, robot: &Robot, home: Island, trips: &[Walk]) -> Walk {
        let given_end = if let End::At(depot) = robot.end { Some(depot) } else { None };
        let start = robot.start.or(trips.first().map(|trip| trip[0])).or(given_end);
        let start = start.unwrap_or(self.members[home][0]);
        let tops_up = self.instance.is_depot(start) && robot.charge < 1.0;
        let mut walk = vec![start; 1 + usize::from(tops_up)];
        for trip in trips {
            self.hop_to(&mut walk, trip[0]);
            walk.extend(&trip[1..]);
        }
        if robot.end != End::Any {
            self.hop_to(&mut walk, given_end.unwrap_or(start));
        }
        if walk == [start; 2] { vec![start] } else { walk }
    }

    fn hop_to(&self, walk: &mut Walk, goal: Place) {
        let here = walk[walk.len() - 1];
        if here == goal || self.instance.can_hop(here, goal) {
            return walk.extend((here != goal).then_some(goal));
        }
        let hub = &self.members[self.of(goal)][..1];
        let [inward, outward] = self.trees[self.of(goal)]
            .get_or_init(|| [self.graph.fewest_hops_to(hub), self.graph.fewest_hops_from(hub)]);
        let paths = inward.path_to(here).zip(outward.path_to(goal));
        let (inward, outward) = paths.expect("both depots are on the hub's island");
        let shared = inward.iter().zip(&outward).take_while(|(a, b)| a == b).count();
        walk.extend(inward[shared - 1..].iter().rev().skip(1).chain(&outward[shared..]));
    }
}

/// The least `energy` among `depots`, and the depot that has it.
pub fn lightest(depots: &[Place], energy: impl Fn(Place) -> Energy) -> (Energy, Place) {
    let weighed = depots.iter().map(|&depot| (energy(depot), depot));
    weighed.min_by(|a, b| a.0.total_cmp(&b.0)).expect("there is a depot")
}
