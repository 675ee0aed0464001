//! Places among keep-out zones.
//!
//! A shortest way is straight but for bends at the zones' convex corners, on lines that pass the
//! zone by. That holds in a steady wind too. What sees what is settled on a flat chart on which
//! legs are straight; how long a leg takes is for a [`Travel`] to say.

mod detours;
mod walls;

pub use detours::Detours;
use rayon::prelude::*;
pub use walls::Spot;
use walls::{Wall, Walls, side};

use super::network::{Network, Search};
use super::{Ground, Node};
use crate::Place;
use crate::stop::Stop;
use crate::travel::Travel;

/// Where a place lies on the chart.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Standing {
    /// Outside every zone, and not on an edge.
    Free,
    /// Reached only by a straight line from this node, which is outside.
    Behind(Node),
    Barred,
}

/// Nodes are the places, then any points that places are behind, then each ring's vertices.
pub struct Zones {
    straight: Travel,
    standings: Vec<Standing>,
    chart: Vec<Spot>,
    first_vertex: usize,
    walls: Walls,
    /// Each ring's convex corners.
    corners: Vec<Vec<Post>>,
    hair: f64,
}

/// All lines of sight, for a table of the times between all places.
pub struct KeepOut {
    zones: Zones,
    network: Network,
}

/// A node that ways may begin, end or bend at.
#[derive(Clone, Copy)]
struct Post {
    node: Node,
    spot: Spot,
    /// A corner is looked at from just outside, so that its own walls do not hide it.
    lookout: Spot,
    /// The directions of a corner's two walls, of length one. Zero for any other post.
    arms: [Spot; 2],
}

impl Post {
    fn plain(node: Node, spot: Spot) -> Self {
        Self { node, spot, lookout: spot, arms: [[0.0; 2]; 2] }
    }

    fn corner(node: Node, [before, spot, after]: [Spot; 3], hair: f64) -> Self {
        let unit = |[x, y]: Spot| [x / x.hypot(y), y / x.hypot(y)];
        let [a, b] = [before, after].map(|end| unit([end[0] - spot[0], end[1] - spot[1]]));
        // Two ways to the same bisector: one is sound at sharp corners, the other at blunt ones.
        let out = unit([(b[1] - a[1]) - (a[0] + b[0]), (a[0] - b[0]) - (a[1] + b[1])]);
        let lookout = [spot[0] + hair * out[0], spot[1] + hair * out[1]];
        Self { node, spot, lookout, arms: [a, b] }
    }

    fn may_join(&self, other: &Self, hair: f64) -> bool {
        self.is_passed_by(other, hair) && other.is_passed_by(self, hair)
    }

    /// Whether the line to `other` has both of this post's walls on one side.
    fn is_passed_by(&self, other: &Self, hair: f64) -> bool {
        let line = [other.spot[0] - self.spot[0], other.spot[1] - self.spot[1]];
        let [a, b] = self.arms.map(|arm| side([0.0; 2], line, arm));
        a.min(b) >= -hair || a.max(b) <= hair
    }
}

impl Zones {
    /// `straight` and `chart` cover all nodes. `rings` gives each ring's number of vertices; its
    /// zone is on its left, and no two rings cross. `hair` is a length too small to matter.
    pub fn new(
        straight: Travel,
        chart: Vec<Spot>,
        standings: Vec<Standing>,
        rings: &[usize],
        hair: f64,
    ) -> Self {
        let first_vertex = chart.len() - rings.iter().sum::<usize>();
        let (mut first, mut walls, mut corners) = (first_vertex, Vec::new(), Vec::new());
        for (&size, ring) in rings.iter().zip(0..) {
            let mut convex = Vec::new();
            for index in 0..size {
                let bend = [size - 1, 0, 1].map(|ahead| chart[first + (index + ahead) % size]);
                walls.push(Wall { ends: [bend[1], bend[2]], ring });
                if side(bend[0], bend[1], bend[2]) > 0.0 {
                    convex.push(Post::corner((first + index) as Node, bend, hair));
                }
            }
            corners.push(convex);
            first += size;
        }
        let walls = Walls::new(&mut walls);
        Self { straight, standings, chart, first_vertex, walls, corners, hair }
    }

    fn is_straight(&self, from: Place, to: Place) -> bool {
        let (a, b) = (from.min(to) as usize, from.max(to) as usize);
        self.chart[a] == self.chart[b]
            || (self.standings[a] == Standing::Free
                && self.standings[b] == Standing::Free
                && self.walls.blocker(self.chart[a], self.chart[b]).is_none())
    }
}

impl KeepOut {
    pub fn new(zones: Zones, stop: &Stop) -> Self {
        let Zones { straight, standings, chart, walls, .. } = &zones;
        let posts: Vec<Post> = (0..zones.first_vertex)
            .filter(|&node| matches!(standings.get(node), None | Some(Standing::Free)))
            .map(|node| Post::plain(node as Node, chart[node]))
            .chain(zones.corners.iter().flatten().copied())
            .collect();

        // Lines between two places are left out: no way goes on from one.
        let places = posts.partition_point(|post| (post.node as usize) < standings.len());
        let seen_from = |index: usize| -> Vec<Node> {
            let post = &posts[index];
            let is_seen = |other: &&Post| {
                post.may_join(other, zones.hair)
                    && walls.blocker(post.lookout, other.lookout).is_none()
            };
            let later = if stop.is_requested() { &[] } else { &posts[places.max(index + 1)..] };
            later.iter().filter(is_seen).map(|other| other.node).collect()
        };
        let lines: Vec<Vec<Node>> = (0..posts.len()).into_par_iter().map(seen_from).collect();
        let mut network = Network::new(chart.len());
        let mut join = |a, b| {
            network.add(a, b, straight.time(a, b));
            network.add(b, a, straight.time(b, a));
        };
        for (post, seen) in posts.iter().zip(lines) {
            seen.into_iter().for_each(|other| join(post.node, other));
        }
        for (&standing, place) in standings.iter().zip(0..) {
            if let Standing::Behind(node) = standing {
                join(place, node);
            }
        }
        Self { zones, network }
    }
}

impl Ground for KeepOut {
    fn places(&self) -> usize {
        self.zones.standings.len()
    }

    fn times(&self, stop: &Stop) -> Vec<f64> {
        let places: Vec<Place> = (0..self.places() as Place).collect();
        let mut times = self.network.times(&places, stop);
        times.par_chunks_mut(places.len().max(1)).zip(&places).for_each(|(row, &from)| {
            if stop.is_requested() {
                return;
            }
            for &to in places.iter().filter(|&&to| self.zones.is_straight(from, to)) {
                row[to as usize] = self.zones.straight.time(from, to);
            }
        });
        times
    }

    fn path(&self, from: Place, to: Place) -> Vec<Node> {
        if self.zones.is_straight(from, to) { vec![from, to] } else { self.network.path(from, to) }
    }

    fn paths_from(&self, from: Place) -> Vec<Vec<Node>> {
        let mut search = Search::new(self.zones.chart.len());
        search.run(&self.network, from, |_, _| false);
        let path = |to| {
            if self.zones.is_straight(from, to) { vec![from, to] } else { search.path(from, to) }
        };
        (0..self.places() as Place).map(path).collect()
    }
}
