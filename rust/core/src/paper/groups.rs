//! Algorithm 2: groups of neighbouring segments, and one closed walk through them all.

use std::collections::BTreeMap;

use ordered_float::OrderedFloat;
use petgraph::unionfind::UnionFind;
use rayon::prelude::*;

use super::forest::doubled_tree_tour;
use super::hops::Hops;
use super::traversal::{incidence, round_tree};
use super::{Island, Segment, ends};
use crate::stop::Stop;
use crate::travel::Travel;
use crate::travel::spanning::prim;
use crate::{Place, Walk, distinct};

/// The way from one group to another.
#[derive(Clone, Copy)]
struct Link {
    /// The fewest hops, where crossing a third group is free: the metric closure.
    hops: u32,
    /// The first group on that way.
    next: usize,
    /// The depots at which the two groups themselves are fewest hops apart.
    depots: [Place; 2],
    /// The hops between those depots.
    direct: u32,
}

pub struct Groups {
    /// A fixed start comes last, as a segment of one depot.
    segments: Vec<Segment>,
    members: Vec<Vec<usize>>,
    /// A spanning tree of each group's depots.
    tree: Vec<[Place; 2]>,
    /// The edges of `tree` that are no segment, and take one hop or two.
    connectors: Vec<[Place; 2]>,
    links: Vec<Vec<Link>>,
}

impl Groups {
    /// `None` if `stop` came due.
    pub fn new(island: &Island, mut segments: Vec<Segment>, stop: &Stop) -> Option<Self> {
        let instance = &island.instance;
        segments.extend(instance.robots[0].start.map(|start| vec![start]));
        let mut components = UnionFind::new(instance.chargers.len());
        let mut joins = |&[a, b]: &[Place; 2]| {
            components.union(instance.depot_index(a), instance.depot_index(b))
        };
        let mut tree: Vec<_> = segments.iter().map(|s| ends(s)).filter(&mut joins).collect();
        let connectors: Vec<_> =
            neighbours(island, &depots_of(&segments)).into_iter().filter(joins).collect();
        tree.extend(&connectors);

        let mut members: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for (number, segment) in segments.iter().enumerate() {
            let group = components.find_mut(instance.depot_index(segment[0]));
            members.entry(group).or_default().push(number);
        }
        let members: Vec<_> = members.into_values().collect();
        let depots: Vec<_> =
            members.iter().map(|group| depots_of(group.iter().map(|&at| &segments[at]))).collect();
        let links = closure(links(island, &depots, stop)?, stop)?;
        Some(Self { segments, members, tree, connectors, links })
    }

    pub fn count(&self) -> usize {
        self.members.len()
    }

    /// Each group's segments.
    pub fn members(&self) -> Vec<Vec<Segment>> {
        let segments =
            |group: &Vec<usize>| group.iter().map(|&at| self.segments[at].clone()).collect();
        self.members.iter().map(segments).collect()
    }

    /// The spanning tree of the depots of one group, given by its segments.
    pub fn tree_of(&self, segments: &[Segment]) -> Vec<[Place; 2]> {
        let depots = depots_of(segments);
        self.tree.iter().copied().filter(|edge| depots.binary_search(&edge[0]).is_ok()).collect()
    }

    /// The weights of G_S: the fewest hops between groups, row by row.
    pub fn direct_hops(&self) -> Vec<Vec<u32>> {
        self.links.iter().map(|row| row.iter().map(|link| link.direct).collect()).collect()
    }

    /// The metric closure of the hops between groups, row by row.
    pub fn hops(&self) -> Vec<Vec<u32>> {
        self.links.iter().map(|row| row.iter().map(|link| link.hops).collect()).collect()
    }

    /// An order of the groups that takes at most twice the fewest hops.
    pub fn tour(&self, stop: &Stop) -> Vec<usize> {
        let hops = self.hops().into_iter().flatten().map(f64::from).collect();
        let tour = doubled_tree_tour(&Travel::from_matrix(self.count(), hops), stop);
        tour.into_iter().map(|group| group as usize).collect()
    }

    /// Lines 11 to 13: a walk round each group's tree in turn, and the fewest hops to the next.
    pub fn traverse(&self, island: &Island, order: &[usize]) -> Option<Walk> {
        let (members, count) = (self.members(), order.len());
        let link = |at: usize| self.links[order[at % count]][order[(at + 1) % count]].depots;
        let round_group = |at: usize| {
            let segments = &members[order[at]];
            round_tree(segments, &self.tree_of(segments), [link(at + count - 1)[1], link(at)[0]])
        };
        let mut pieces: Vec<Walk> = (0..count).flat_map(round_group).collect();
        let start = island.instance.robots[0].start;
        let first = pieces.iter().position(|piece| Some(piece[0]) == start);
        pieces.rotate_left(first.unwrap_or(0));
        island.join(&pieces)
    }

    /// A walk of at most six trips for each segment, plus the hops of the closed tour `order`.
    ///
    /// It follows an Euler circuit of the segments, the connectors and the tour's links, with tree
    /// edges doubled where a depot's degree would be odd. No edge is doubled twice, however often
    /// the tour crosses a group.
    pub fn walk(&self, island: &Island, order: &[usize]) -> Option<Walk> {
        let mut edges: Vec<[Place; 2]> = self.segments.iter().map(|s| ends(s)).collect();
        edges.extend(&self.connectors);
        for (&(mut from), &to) in order.iter().zip(order.iter().cycle().skip(1)) {
            while from != to {
                let next = self.links[from][to].next;
                edges.push(self.links[from][next].depots);
                from = next;
            }
        }
        edges.extend(evening_edges(&self.tree, &edges));
        let start = self.segments.last().map_or(island.depots[0], |segment| segment[0]);
        let flown = |(edge, from): (usize, Place)| {
            let mut segment = self.segments.get(edge)?.clone();
            if segment[0] != from {
                segment.reverse();
            }
            Some(segment)
        };
        island.join(&euler_circuit(&edges, start).into_iter().filter_map(flown).collect::<Vec<_>>())
    }
}

/// The depots at the ends of `pieces`, each once.
pub(super) fn depots_of<'a>(pieces: impl IntoIterator<Item = &'a Walk>) -> Vec<Place> {
    distinct(pieces.into_iter().flat_map(|piece| ends(piece)))
}

/// Enough pairs of `used` depots to connect all that Definition 3.5 does: one hop apart, then two.
fn neighbours(island: &Island, used: &[Place]) -> Vec<[Place; 2]> {
    let instance = &island.instance;
    let tree = prim(used.len(), |a, b| instance.hopping(used[a], used[b]).time);
    let mut direct: Vec<_> = tree.filter(|edge| edge.weight <= instance.capacity()).collect();
    direct.sort_by(|a, b| a.weight.total_cmp(&b.weight));

    let mut islets = UnionFind::new(used.len());
    direct.iter().for_each(|edge| _ = islets.union(edge.a, edge.b));
    let mut indirect = Vec::new();
    for &via in island.depots.iter().filter(|via| used.binary_search(via).is_err()) {
        let hops = used.iter().map(|&depot| instance.hopping(via, depot).time).zip(0..);
        let near: Vec<(f64, usize)> = hops.filter(|hop| hop.0 <= instance.capacity()).collect();
        if let Some(&(first, hub)) = near.iter().min_by(|a, b| a.0.total_cmp(&b.0)) {
            let apart = near.iter().filter(|&&(_, other)| !islets.equiv(hub, other));
            indirect.extend(apart.map(|&(second, other)| (first + second, [hub, other])));
        }
    }
    indirect.sort_by(|a, b| a.0.total_cmp(&b.0));
    let pairs = direct.iter().map(|edge| [edge.a, edge.b]).chain(indirect.iter().map(|way| way.1));
    pairs.map(|pair| pair.map(|at| used[at])).collect()
}

/// The fewest hops from any depot of each group to any depot of each other.
fn links(island: &Island, groups: &[Vec<Place>], stop: &Stop) -> Option<Vec<Vec<Link>>> {
    let (hops, goals) = (Hops::new(&island.instance), groups.concat());
    let row = |sources: &Vec<Place>| {
        let ways = (!stop.is_due()).then(|| hops.ways(sources, &goals))?;
        let link = |(next, targets): (usize, &Vec<Place>)| {
            let way_to = |&depot: &Place| Some((ways[island.instance.depot_index(depot)]?, depot));
            let (way, target) = (targets.iter().filter_map(way_to))
                .min_by_key(|(way, _)| (way.hops, OrderedFloat(way.length)))?;
            Some(Link { hops: way.hops, next, depots: [way.source, target], direct: way.hops })
        };
        groups.iter().enumerate().map(link).collect()
    };
    groups.par_iter().map(row).collect()
}

/// Floyd and Warshall's algorithm.
fn closure(mut links: Vec<Vec<Link>>, stop: &Stop) -> Option<Vec<Vec<Link>>> {
    for via in 0..links.len() {
        let onward: Vec<u32> = links[via].iter().map(|link| link.hops).collect();
        for row in &mut links {
            let first = row[via];
            for (link, &hops) in row.iter_mut().zip(&onward) {
                if first.hops + hops < link.hops {
                    (link.hops, link.next) = (first.hops + hops, first.next);
                }
            }
        }
        (!stop.is_due()).then_some(())?;
    }
    Some(links)
}

/// The edges of `forest` that, added to `edges`, leave every depot with an even degree.
fn evening_edges(forest: &[[Place; 2]], edges: &[[Place; 2]]) -> Vec<[Place; 2]> {
    let mut degrees: BTreeMap<Place, usize> =
        incidence(edges).into_iter().map(|(depot, edges)| (depot, edges.len())).collect();
    let mut branches = incidence(forest);
    let mut downward = Vec::new();
    while let Some(&root) = branches.keys().next() {
        let mut waiting = vec![root];
        while let Some(parent) = waiting.pop() {
            for (_, child) in branches.remove(&parent).unwrap_or_default() {
                if branches.contains_key(&child) {
                    downward.push([parent, child]);
                    waiting.push(child);
                }
            }
        }
    }
    let is_needed = |&[parent, child]: &[Place; 2]| {
        let odd = degrees[&child] % 2;
        *degrees.entry(parent).or_default() += odd;
        odd == 1
    };
    downward.into_iter().rev().filter(is_needed).collect()
}

/// Hierholzer's algorithm: every edge once, with the depot it is entered from.
fn euler_circuit(edges: &[[Place; 2]], start: Place) -> Vec<(usize, Place)> {
    let (mut incident, mut used) = (incidence(edges), vec![false; edges.len()]);
    let (mut trail, mut circuit, mut here) = (Vec::new(), Vec::new(), start);
    loop {
        if let Some((edge, other)) = incident.get_mut(&here).and_then(Vec::pop) {
            if !std::mem::replace(&mut used[edge], true) {
                trail.push((edge, std::mem::replace(&mut here, other)));
            }
        } else if let Some((edge, from)) = trail.pop() {
            circuit.push((edge, std::mem::replace(&mut here, from)));
        } else {
            return circuit;
        }
    }
}
