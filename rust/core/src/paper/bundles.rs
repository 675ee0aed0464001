//! Algorithm 3: bundle the classes, and insert depots into a tour of each tree of their forests.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use rayon::prelude::*;

use super::cover::classes;
use super::forest::{Forests, tour_of};
use super::groups::{depots_of, incidence};
use super::{Island, ends, opened};
use crate::insertion::{Inserter, Route};
use crate::instance::{End, Robot};
use crate::objective::{Objective, Rank, Score};
use crate::stop::Stop;
use crate::tour::{self, Effort};
use crate::{Place, Walk};

/// The depots tried beside each task.
const NEAREST_DEPOTS: usize = 5;
/// A bundle tries this many forests, divided by its number of tasks, and at least two.
const FOREST_BUDGET: usize = 12_000;
/// So many of the best walks are polished, divided by the number of tasks, and at least one.
const POLISHING_BUDGET: usize = 12_000;
const POLISHING_ROUNDS: usize = 3;

/// The best walk over all bundle sizes, or the best so far once `stop` is due.
pub fn heuristic(island: &Island, objective: Objective, stop: &Stop) -> Option<Walk> {
    let inserter =
        Inserter::narrow(&island.instance, objective, &island.depots, NEAREST_DEPOTS).until(stop);
    let planner = Planner { island, objective, inserter, stop };

    // A bundle is a range of the tasks, so sizes that differ only in empty classes share the work.
    let classes = classes(island);
    let tasks: Vec<Place> = classes.iter().flat_map(|class| class.tasks.iter().copied()).collect();
    let before = |class: usize| classes.iter().take(class).map(|class| class.tasks.len()).sum();
    let bundling = |size: usize| {
        let bundles = (0..classes.len()).step_by(size).map(|j| (before(j), before(j + size)));
        bundles.filter(|(first, end)| first < end).collect()
    };
    let bundlings: BTreeSet<Vec<(usize, usize)>> = (1..=classes.len()).map(bundling).collect();
    let bundles: BTreeSet<_> = bundlings.iter().flatten().copied().collect();

    // One tour of all tasks goes first: it is quick, and what a short time limit falls back on.
    let plain =
        planner.round(&tour::through(&island.instance.travel, &tasks, Effort::TWO_OPT, stop));
    let served: BTreeMap<_, _> = bundles
        .into_par_iter()
        .map(|(first, end)| ((first, end), planner.serve_bundle(&tasks[first..end])))
        .collect();
    let traverse = |bundles: &Vec<(usize, usize)>| {
        let pieces: Vec<_> = bundles.iter().map(|b| served[b].clone()).collect::<Option<_>>()?;
        planner.scored(island.join(&planner.ordered(pieces.concat()))?)
    };
    let mut routes: Vec<Route> = bundlings.par_iter().filter_map(traverse).collect();
    routes.extend(plain);
    routes.sort_by(|a, b| planner.rank(a).total_cmp(&planner.rank(b)));
    routes.truncate((POLISHING_BUDGET / tasks.len().max(1)).max(1));
    let polished = routes.into_par_iter().map(|route| planner.polished(route));
    polished.min_by(|a, b| planner.rank(a).total_cmp(&planner.rank(b))).map(|route| route.walk)
}

/// The trips that serve one tree.
struct Served {
    /// Runs of trips with no hop among them.
    pieces: Vec<Walk>,
    /// Its trips, hops included, then its cost.
    rank: Rank,
}

struct Planner<'a> {
    island: &'a Island,
    objective: Objective,
    inserter: Inserter<'a>,
    stop: &'a Stop,
}

impl Planner<'_> {
    fn rank(&self, route: &Route) -> Rank {
        self.objective.rank(route.score)
    }

    fn scored(&self, walk: Walk) -> Option<Route> {
        let instance = &self.island.instance;
        Some(Route { score: instance.score_route(&instance.robots[0], &walk)?, walk })
    }

    fn round(&self, tour: &[Place]) -> Option<Route> {
        self.inserter.route_round(&self.island.instance.robots[0], tour)
    }

    /// Lines 6 to 13: the pieces of the forest that takes the fewest trips.
    fn serve_bundle(&self, tasks: &[Place]) -> Option<Vec<Walk>> {
        (!self.stop.is_due()).then_some(())?;
        let forests = Forests::new(&self.island.instance, tasks, self.stop);
        // The forests nest, so a tree's first task and size tell it from all others.
        let key = |tree: &Vec<Place>| (tree[0], tree.len());
        let mut known: BTreeMap<(Place, usize), Served> = BTreeMap::new();
        let mut try_forest = |count: usize| {
            let trees = forests.trees(count);
            for tree in &trees {
                (!self.stop.is_due()).then_some(())?;
                known.entry(key(tree)).or_insert_with(|| self.serve_tree(tree));
            }
            let keys: Vec<_> = trees.iter().map(key).collect();
            let add = |sum: Rank, key| Rank(sum.0 + known[key].rank.0, sum.1 + known[key].rank.1);
            Some((keys.iter().fold(Rank(0.0, 0.0), add), keys))
        };
        let mut best = try_forest(1)?;
        // Each tree takes a trip, so forests with as many trees as the best has trips are no use.
        let samples = (FOREST_BUDGET / tasks.len()).max(2) - 1;
        for count in spread(2..tasks.len().min(best.0.0 as usize - 1) + 1, samples) {
            if (count as f64) < best.0.0 {
                best = std::cmp::min_by(best, try_forest(count)?, |a, b| a.0.total_cmp(&b.0));
            }
        }
        Some(best.1.iter().filter_map(|key| known.remove(key)).flat_map(|s| s.pieces).collect())
    }

    /// Lines 10 and 11.
    fn serve_tree(&self, tree: &[Place]) -> Served {
        let (island, instance) = (self.island, &self.island.instance);
        let saving = |a, b| island.leg(a, b) - island.reach(a) - island.reach(b);
        let path = opened(tour_of(&instance.travel, tree, self.stop), saving);
        let pieces = island.split(&path, f64::INFINITY);
        let [start, end] = ends(&path).map(|task| island.nearest[task as usize]);
        let robot = Robot { start: Some(start), end: End::At(end), ..Robot::FREE };
        if pieces.len() > 1
            && let Some(Route { walk, score: Score { recharges, cost, .. } }) =
                self.inserter.route(&robot, &path)
        {
            let runs = walk.chunk_by(|&a, &b| instance.is_task(a) || instance.is_task(b));
            let pieces = runs.filter(|run| run.len() > 1).map(<[Place]>::to_vec).collect();
            return Served { pieces, rank: Rank(recharges + 1.0, cost) };
        }
        let cost = pieces.iter().map(|segment| instance.measure(segment).0).sum();
        Served { rank: Rank(pieces.len() as f64, cost), pieces }
    }

    /// Lines 15 and 16: follows a tour of the pieces' depots, flying all that start where it is.
    fn ordered(&self, mut pieces: Vec<Walk>) -> Vec<Walk> {
        let instance = &self.island.instance;
        pieces.extend(instance.robots[0].start.map(|start| vec![start]));
        let mut depots =
            tour::through(&instance.travel, &depots_of(&pieces), Effort::TWO_OPT, self.stop);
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
    fn polished(&self, mut route: Route) -> Route {
        let instance = &self.island.instance;
        // Each start that is left open would cost a pass of its own.
        let robot = Robot { start: Some(route.walk[0]), ..instance.robots[0] };
        for _ in 0..POLISHING_ROUNDS {
            let shorten =
                |trip| tour::improve_path(&instance.travel, trip, Effort::TWO_OPT, self.stop);
            let mut order: Vec<Place> = instance.trips(&route.walk).flat_map(shorten).collect();
            order.retain(|&place| instance.is_task(place));
            match self.inserter.route(&robot, &order) {
                Some(next) if self.rank(&next).beats(self.rank(&route)) => route = next,
                _ => break,
            }
        }
        route
    }
}

/// All of `range`, or if that is more than `most`, so many that grow by a steady factor.
fn spread(range: Range<usize>, most: usize) -> BTreeSet<usize> {
    if range.len() <= most {
        return range.collect();
    }
    let factor = (range.end as f64 / range.start as f64).powf(1.0 / (most + 1) as f64);
    (1..=most as i32).map(|step| (range.start as f64 * factor.powi(step)) as usize).collect()
}
