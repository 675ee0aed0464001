//! Minimum spanning trees of the points `0..count`, over all pairs and under the caller's weights.

use petgraph::unionfind::UnionFind;

use crate::travel::boxes::{Boxes, Quest};
use crate::travel::ruler::Bounds;

/// The work for each point in a round of Borůvka's method, searches aside.
const LABELLING_A_POINT: usize = 30;

#[derive(Clone, Copy, Debug)]
pub struct Edge {
    pub a: usize,
    pub b: usize,
    pub weight: f64,
}

const NO_EDGE: Edge = Edge { a: 0, b: 0, weight: f64::INFINITY };

/// Prim's method, edge by edge. Each step weighs one pair for each point that is still to come.
///
/// Edges of infinite weight join what nothing else does.
pub fn prim(count: usize, weight: impl Fn(usize, usize) -> f64) -> impl Iterator<Item = Edge> {
    let mut offers: Vec<Edge> = (1..count).map(|b| Edge { b, ..NO_EDGE }).collect();
    let mut a = 0;
    (1..count).map(move |_| {
        let mut lightest = (f64::INFINITY, 0);
        for (at, offer) in offers.iter_mut().enumerate() {
            let weight = weight(a, offer.b);
            if weight < offer.weight {
                *offer = Edge { a, weight, ..*offer };
            }
            if offer.weight < lightest.0 {
                lightest = (offer.weight, at);
            }
        }
        let edge = offers.swap_remove(lightest.1);
        a = edge.b;
        edge
    })
}

/// Finite weights between the points of some boxes.
pub trait Weights {
    fn between(&self, a: usize, b: usize) -> f64;
    /// No edge from `point` into the box numbered `cell`, this far away, weighs less.
    fn floor(&self, point: usize, cell: usize, distance: f64) -> f64;
}

/// The search for the lightest edge from one point to another tree.
struct WayOut<'a, W> {
    weights: &'a W,
    tree_of: &'a [u32],
    /// For each box, the tree that holds all of its points.
    sole_tree: &'a [Option<u32>],
    count: usize,
    point: usize,
    best: Edge,
}

impl<W: Weights> Quest for WayOut<'_, W> {
    #[inline]
    fn is_worth(&self, cell: usize, distance: f64) -> bool {
        self.sole_tree[cell] != Some(self.tree_of[self.point])
            && self.weights.floor(self.point, cell, distance) < self.best.weight
    }

    #[inline]
    fn visit(&mut self, other: usize) {
        if other < self.count && self.tree_of[other] != self.tree_of[self.point] {
            let weight = self.weights.between(self.point, other);
            if weight < self.best.weight {
                self.best = Edge { a: self.point, b: other, weight };
            }
        }
    }
}

/// Borůvka's method on the first `count` points of `boxes`: each round joins every tree to its
/// nearest, and so at least halves their number.
///
/// It tells `spend` of its work, in rough nanoseconds, and on `None` returns a part of the tree.
pub fn boruvka(
    boxes: &Boxes,
    count: usize,
    weights: &impl Weights,
    mut spend: impl FnMut(usize) -> Option<()>,
) -> Vec<Edge> {
    let (mut trees, mut edges) = (UnionFind::<u32>::new(boxes.points.len()), Vec::new());
    // As trees only grow, a point's lightest way out never gets lighter.
    let mut at_least = vec![f64::NEG_INFINITY; count];
    let mut known = vec![NO_EDGE; count];
    while edges.len() + 1 < count && spend(LABELLING_A_POINT * count).is_some() {
        let tree_of = &Vec::from_iter((0..boxes.points.len() as u32).map(|at| trees.find_mut(at)));
        let sole_tree = &boxes.summarise(|at| Some(tree_of[at]), |a, b| a.filter(|_| a == b));
        let mut ways_out = vec![NO_EDGE; count];
        for edge in known.iter().filter(|edge| tree_of[edge.a] != tree_of[edge.b]) {
            let best = &mut ways_out[tree_of[edge.a] as usize];
            if edge.weight < best.weight {
                *best = *edge;
            }
        }
        for point in 0..count {
            let best = &mut ways_out[tree_of[point] as usize];
            if at_least[point] < best.weight {
                let mut quest = WayOut { weights, tree_of, sole_tree, count, point, best: *best };
                if spend(boxes.search(&Bounds::at(boxes.points[point].0), &mut quest)).is_none() {
                    return edges;
                }
                at_least[point] = quest.best.weight;
                if quest.best.weight < best.weight {
                    (known[point], *best) = (quest.best, quest.best);
                }
            }
        }
        // Lightest ways out can close a cycle only of equal weights, so any of them may be dropped.
        edges.extend(ways_out.into_iter().filter(|edge| trees.union(edge.a as u32, edge.b as u32)));
    }
    edges
}
