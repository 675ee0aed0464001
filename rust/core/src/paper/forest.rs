//! The minimum spanning forests of some tasks, for every number of trees, and tours of their trees.

use petgraph::unionfind::UnionFind;

use super::spanning;
use crate::Place;
use crate::model::Stopwatch;
use crate::stop::Stop;
use crate::tour::{self, Effort};
use crate::travel::Travel;
use crate::travel::spanning::{Edge, prim};

/// The forests nest: the one with `k` trees is the spanning tree less its `k - 1` longest edges.
pub struct Forests {
    places: Vec<Place>,
    /// Shortest first.
    edges: Vec<Edge>,
}

impl Forests {
    pub fn new(instance: &Stopwatch, tasks: &[Place], stop: &Stop) -> Self {
        Self::of_tree(tasks.to_vec(), spanning::tree(instance, tasks, stop))
    }

    fn of_tree(places: Vec<Place>, mut edges: Vec<Edge>) -> Self {
        edges.sort_by(|a, b| a.weight.total_cmp(&b.weight));
        Self { places, edges }
    }

    pub fn places(&self) -> &[Place] {
        &self.places
    }

    /// The spanning tree's edges with their lengths, shortest first.
    pub fn edges(&self) -> impl Iterator<Item = (Place, Place, f64)> {
        self.edges.iter().map(|edge| (self.places[edge.a], self.places[edge.b], edge.weight))
    }

    /// The `count` trees, each in the order of a walk round it from its earliest place.
    pub fn trees(&self, count: usize) -> Vec<Vec<Place>> {
        let kept = self.edges.iter().take(self.places.len().saturating_sub(count));
        let mut arcs: Vec<_> = kept.flat_map(|edge| [(edge.a, edge.b), (edge.b, edge.a)]).collect();
        arcs.sort_unstable();
        let mut seen = vec![false; self.places.len()];
        let walk_round = |root: usize| {
            let (mut tree, mut waiting) = (Vec::new(), vec![root]);
            while let Some(here) = waiting.pop() {
                if !std::mem::replace(&mut seen[here], true) {
                    tree.push(self.places[here]);
                    let out = &arcs[arcs.partition_point(|arc| arc.0 < here)..];
                    waiting.extend(out.iter().take_while(|arc| arc.0 == here).map(|arc| arc.1));
                }
            }
            tree
        };
        (0..self.places.len()).map(walk_round).filter(|tree| !tree.is_empty()).collect()
    }

    /// The number of trees whose tours are sure to split into the fewest paths within `bound`.
    pub fn best_count(&self, bound: f64) -> usize {
        // A tour is at most twice its tree, and no path is empty. Zero over zero counts as one.
        let paths = |(weight, size): (f64, f64)| (2.0 * weight / bound).ceil().max(1.0).min(size);
        let count = self.places.len();
        let (mut components, mut trees) = (UnionFind::new(count), vec![(0.0, 1.0); count]);
        let mut total = count as f64;
        let mut best = (total, count);
        for (joined, edge) in (1..).zip(&self.edges) {
            let [a, b] = [edge.a, edge.b].map(|end| trees[components.find_mut(end)]);
            let merged = (a.0 + b.0 + edge.weight, a.1 + b.1);
            components.union(edge.a, edge.b);
            trees[components.find_mut(edge.a)] = merged;
            total += paths(merged) - paths(a) - paths(b);
            if total <= best.0 {
                best = (total, count - joined);
            }
        }
        best.1
    }
}

/// The walk round a tree, shortened by 2-opt and Or-opt: at most twice the tree's weight.
pub fn tour_of(travel: &Travel, tree: &[Place], stop: &Stop) -> Vec<Place> {
    tour::improve(travel, tree, Effort::TWO_OPT, stop)
}

/// A tour of all the places of `travel`, at most twice the shortest. It looks at every pair.
pub fn doubled_tree_tour(travel: &Travel, stop: &Stop) -> Vec<Place> {
    let edges = prim(travel.places(), |a, b| travel.time(a as Place, b as Place)).collect();
    let forests = Forests::of_tree((0..travel.places() as Place).collect(), edges);
    tour::improve(travel, &forests.trees(1).concat(), Effort::LIN_KERNIGHAN, stop)
}
