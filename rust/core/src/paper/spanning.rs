//! Minimum spanning trees of tasks, with their service folded into the edges.

use std::ops::Range;

use petgraph::unionfind::UnionFind;

use super::folded;
use crate::Place;
use crate::instance::Instance;
use crate::stop::Stop;
use crate::travel::{Metric, Motion, Point};

/// Up to this many tasks, looking at every pair is quicker than a spatial search.
const SCANNED_TASKS: usize = 300;
const LEAF_TASKS: usize = 12;

/// Joins two positions in a list of places.
#[derive(Clone, Copy, Debug)]
pub struct Edge {
    pub a: usize,
    pub b: usize,
    pub length: f64,
}

const NO_EDGE: Edge = Edge { a: 0, b: 0, length: f64::INFINITY };

/// The edges of a minimum spanning tree. Some may be left out once `stop` is due.
pub fn tree(instance: &Instance, tasks: &[Place], stop: &Stop) -> Vec<Edge> {
    match instance.travel.motion() {
        Some(motion) if tasks.len() > SCANNED_TASKS => {
            Boxes::new(instance, motion, tasks).boruvka(stop)
        }
        _ => prim(tasks.len(), |a, b| folded(instance, tasks[a], tasks[b])),
    }
}

pub fn prim(count: usize, length: impl Fn(usize, usize) -> f64) -> Vec<Edge> {
    let mut offers: Vec<Edge> = (1..count).map(|b| Edge { b, ..NO_EDGE }).collect();
    let (mut edges, mut a) = (Vec::with_capacity(offers.len()), 0);
    while !offers.is_empty() {
        let mut shortest = (f64::INFINITY, 0);
        for (at, offer) in offers.iter_mut().enumerate() {
            let length = length(a, offer.b);
            if length < offer.length {
                *offer = Edge { a, length, ..*offer };
            }
            if offer.length < shortest.0 {
                shortest = (offer.length, at);
            }
        }
        let edge = offers.swap_remove(shortest.1);
        a = edge.b;
        edges.push(edge);
    }
    edges
}

struct Site {
    point: Point,
    task: Place,
    /// Where the task stands in the caller's list.
    index: usize,
    component: usize,
}

#[derive(Clone, Default)]
struct Node {
    sites: Range<usize>,
    low: Point,
    high: Point,
    least_drain: f64,
    /// The component of all its sites, if they share one.
    component: Option<usize>,
}

impl Node {
    fn is_leaf(&self) -> bool {
        self.sites.len() <= LEAF_TASKS
    }
}

/// A k-d tree that, unlike a general one, can pass over a whole box of the asker's own component.
struct Boxes<'a> {
    instance: &'a Instance,
    motion: Motion,
    sites: Vec<Site>,
    /// The root is node 1, and the children of node `i` are `2i` and `2i + 1`.
    nodes: Vec<Node>,
}

impl<'a> Boxes<'a> {
    fn new(instance: &'a Instance, motion: Motion, tasks: &[Place]) -> Self {
        let site = |(index, &task)| {
            let point = instance.travel.position(task).unwrap_or_default();
            Site { point, task, index, component: index }
        };
        let sites = tasks.iter().enumerate().map(site).collect();
        let nodes = vec![Node::default(); 2 * tasks.len().div_ceil(LEAF_TASKS).next_power_of_two()];
        let mut boxes = Self { instance, motion, sites, nodes };
        boxes.divide(1, 0..tasks.len());
        boxes
    }

    fn divide(&mut self, node: usize, range: Range<usize>) {
        let sites = &mut self.sites[range.clone()];
        let corner = |pick: fn(f64, f64) -> f64| {
            [0, 1, 2].map(|axis| {
                sites.iter().map(|site| site.point[axis]).fold(sites[0].point[axis], pick)
            })
        };
        let (low, high) = (corner(f64::min), corner(f64::max));
        let drains = sites.iter().map(|site| self.instance.drain(site.task));
        let least_drain = drains.fold(f64::INFINITY, f64::min);
        self.nodes[node] = Node { sites: range.clone(), low, high, least_drain, component: None };
        if !self.nodes[node].is_leaf() {
            let side = |axis: usize| high[axis] - low[axis];
            let axis = (0..3).max_by(|&a, &b| side(a).total_cmp(&side(b))).unwrap_or(0);
            let half = sites.len() / 2;
            sites.select_nth_unstable_by(half, |a, b| a.point[axis].total_cmp(&b.point[axis]));
            self.divide(2 * node, range.start..range.start + half);
            self.divide(2 * node + 1, range.start + half..range.end);
        }
    }

    fn label(&mut self, node: usize) -> Option<usize> {
        self.nodes[node].component = if self.nodes[node].is_leaf() {
            let sites = &self.sites[self.nodes[node].sites.clone()];
            Some(sites[0].component).filter(|&first| sites.iter().all(|s| s.component == first))
        } else {
            let (left, right) = (self.label(2 * node), self.label(2 * node + 1));
            left.filter(|_| left == right)
        };
        self.nodes[node].component
    }

    /// No edge from `site` to another component in the box is shorter than this.
    fn least_length(&self, site: &Site, node: usize) -> f64 {
        let Node { low, high, least_drain, component, .. } = &self.nodes[node];
        if *component == Some(site.component) {
            return f64::INFINITY;
        }
        let gap = |axis: usize| {
            (low[axis] - site.point[axis]).max(site.point[axis] - high[axis]).max(0.0)
        };
        let (x, y, z) = (gap(0), gap(1), gap(2));
        let squared = x * x + y * y + z * z;
        let distance = match self.motion.metric {
            Metric::Euclidean | Metric::Geodesic => squared.sqrt(),
            Metric::Manhattan => x + y + z,
            Metric::Maximum => x.max(y).max(z),
            Metric::Att => (squared / 10.0).sqrt(),
            Metric::TsplibGeo => 6378.0 * squared.sqrt(),
        };
        self.motion.rounding.apply(distance / self.motion.speed)
            + (self.instance.drain(site.task) + least_drain) / 2.0
    }

    /// Replaces `best` if the box holds a shorter edge from `site` to another component.
    fn search(&self, site: &Site, node: usize, best: &mut Edge) {
        if self.nodes[node].is_leaf() {
            let sites = self.sites[self.nodes[node].sites.clone()].iter();
            for other in sites.filter(|other| other.component != site.component) {
                let length = folded(self.instance, site.task, other.task);
                if length < best.length {
                    *best = Edge { a: site.index, b: other.index, length };
                }
            }
            return;
        }
        let rated = |child| (self.least_length(site, child), child);
        let (left, right) = (rated(2 * node), rated(2 * node + 1));
        for (least, child) in if left.0 <= right.0 { [left, right] } else { [right, left] } {
            if least < best.length {
                self.search(site, child, best);
            }
        }
    }

    /// Each round joins every component to its nearest, and so at least halves their number.
    fn boruvka(mut self, stop: &Stop) -> Vec<Edge> {
        let count = self.sites.len();
        let (mut components, mut edges) = (UnionFind::new(count), Vec::with_capacity(count));
        // A site's way out of its component never gets shorter, so the last one is a floor.
        let mut floors = vec![0.0; count];
        while edges.len() + 1 < count && !stop.is_due() {
            self.label(1);
            let mut shortest = vec![NO_EDGE; count];
            for (site, floor) in self.sites.iter().zip(&mut floors) {
                let best = &mut shortest[site.component];
                if *floor < best.length {
                    self.search(site, 1, best);
                    *floor = best.length;
                }
            }
            edges.extend(shortest.into_iter().filter(|edge| components.union(edge.a, edge.b)));
            self.sites.iter_mut().for_each(|site| site.component = components.find_mut(site.index));
        }
        edges
    }
}
