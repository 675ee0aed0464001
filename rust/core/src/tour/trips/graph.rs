//! The few edges that are worth trying on a path, by Helsgaun's alpha-nearness.
//!
//! A path is a spanning tree without branches. Each place gets a toll on its edges, which changes
//! the cost of all paths alike, and the tolls are tuned until the lightest tree hardly branches.
//! An edge is promising if forcing it into that tree costs little.

use rayon::prelude::*;

use super::ring::{Edge, Link, edge};
use crate::Place;
use crate::stop::Stop;
use crate::travel::Travel;
use crate::travel::neighbours::PlaceIndex;
use crate::travel::quadrants::Quadrants;

const NARROW: usize = 5;
const WIDE: usize = 10;
/// The end of a wide list is for edges that leave a cluster, being so many spacings long.
const FAR_SLOTS: usize = 3;
const FAR_SPACINGS: f64 = 3.0;
/// Fills a short list.
pub const NO_LINK: Link = Link { to: Place::MAX, cost: i32::MAX };

/// The travel among fewer places may be a table, too large to keep for every trip.
const LONG_PATH: usize = 500;

/// The first and the last step of a toll, in spacings.
const STEPS: [f64; 2] = [0.25, 0.005];

/// Costs are whole numbers, scaled so that the first path costs at most this.
const WHOLE_PATH: f64 = (1 << 29) as f64;
const MISSING_LEG: f64 = 2.0 * WHOLE_PATH;
const LARGEST_TOLL: f64 = WHOLE_PATH / 2.0;

/// The places of a path, numbered along it as it first was.
pub struct Graph<'a> {
    travel: &'a Travel,
    /// The travel among a long path's positions alone, where neighbours are close in memory.
    own_travel: Option<Travel>,
    /// Each with its toll.
    places: Vec<(Place, i32)>,
    scale: f64,
    /// Two lists of candidates for each place, cheapest first.
    narrow: Vec<[Link; NARROW]>,
    wide: Vec<[Link; WIDE]>,
}

impl<'a> Graph<'a> {
    /// Tunes the tolls in so many `rounds`.
    pub fn new(travel: &'a Travel, path: &[Place], rounds: usize, stop: &Stop) -> Option<Self> {
        let legs = path.windows(2).map(|leg| travel.gap(leg[0], leg[1]));
        let length: f64 = legs.filter(|leg| leg.is_finite()).sum();
        // A power of two keeps whole times exact, and so equal tours equal.
        let scale = (WHOLE_PATH / length.max(1e-9)).log2().floor().exp2();
        let places = path.iter().map(|&place| (place, 0)).collect();
        let mut graph =
            Self { travel, own_travel: None, places, scale, narrow: Vec::new(), wide: Vec::new() };
        let among = travel.among(path);
        let edges = sparse_edges(&among, stop)?;
        graph.own_travel = (path.len() > LONG_PATH && among.motion().is_some()).then_some(among);
        let mut edges: Vec<_> =
            edges.into_iter().map(|[a, b]| (graph.cost(a, b), [a, b])).collect();
        edges.sort_unstable_by_key(|edge| edge.0);
        let spacings = spacings(path.len(), &edges);
        graph.tune_tolls(&mut edges, &spacings, rounds, stop)?;
        graph.choose_candidates(&edges, &spacings);
        Some(graph)
    }

    pub fn len(&self) -> usize {
        self.places.len()
    }

    pub fn place(&self, number: Place) -> Place {
        self.places[number as usize].0
    }

    #[inline]
    pub fn cost(&self, a: Place, b: Place) -> i32 {
        self.length(a, b) as i32 + self.places[a as usize].1 + self.places[b as usize].1
    }

    /// The cost without tolls.
    #[inline]
    pub fn length(&self, a: Place, b: Place) -> f64 {
        let gap = match &self.own_travel {
            Some(travel) => travel.gap(a, b),
            None => self.travel.gap(self.place(a), self.place(b)),
        };
        (gap * self.scale).min(MISSING_LEG)
    }

    #[inline]
    pub fn narrow(&self, from: Place) -> &[Link] {
        &self.narrow[from as usize]
    }

    #[inline]
    pub fn wide(&self, from: Place) -> &[Link] {
        &self.wide[from as usize]
    }

    /// Subgradient ascent on the Held–Karp bound. Leaves `edges` sorted by their new costs.
    fn tune_tolls(
        &mut self,
        edges: &mut [(i32, Edge)],
        spacings: &[f64],
        rounds: usize,
        stop: &Stop,
    ) -> Option<()> {
        let count = self.len();
        let mut trends = vec![0.0; count];
        for round in 0..rounds {
            if stop.is_due() {
                return None;
            }
            let mut excess = vec![-2.0; count];
            (excess[0], excess[count - 1]) = (-1.0, -1.0);
            let mut forest = Forest::new(count);
            for (_, ends) in edges.iter().filter(|&&(cost, ends)| forest.join(ends, cost)) {
                ends.iter().for_each(|&end| excess[end as usize] += 1.0);
            }
            let step = STEPS[0] * (STEPS[1] / STEPS[0]).powf(round as f64 / rounds as f64);
            let mut rises = vec![0; count];
            for (at, (_, toll)) in self.places.iter_mut().enumerate() {
                trends[at] += (excess[at] - trends[at]) / 2.0;
                let raised = f64::from(*toll) + step * spacings[at] * trends[at];
                rises[at] = raised.clamp(-LARGEST_TOLL, LARGEST_TOLL) as i32 - *toll;
                *toll += rises[at];
            }
            for (cost, [a, b]) in edges.iter_mut() {
                *cost += rises[*a as usize] + rises[*b as usize];
            }
            edges.sort_unstable_by_key(|edge| edge.0);
        }
        Some(())
    }

    fn choose_candidates(&mut self, edges: &[(i32, Edge)], spacings: &[f64]) {
        let mut forest = Forest::new(self.len());
        let mut ranked = Vec::from_iter(edges.iter().map(|&(cost, ends)| {
            forest.join(ends, cost);
            (cost.saturating_sub(forest.joined_at(ends)), cost, ends)
        }));
        ranked.sort_by_key(|&(alpha, ..)| alpha);
        let mut counts = vec![0; self.len()];
        self.wide = vec![[NO_LINK; WIDE]; self.len()];
        for (_, cost, [a, b]) in ranked {
            for (from, to) in [(a as usize, b), (b as usize, a)] {
                let is_far = || self.length(a, b) > FAR_SPACINGS * spacings[from];
                if counts[from] < WIDE - FAR_SLOTS || counts[from] < WIDE && is_far() {
                    self.wide[from][counts[from]] = Link { to, cost };
                    counts[from] += 1;
                }
            }
        }
        self.narrow = self.wide.iter().map(|list| std::array::from_fn(|at| list[at])).collect();
        self.narrow.iter_mut().for_each(|list| list.sort_by_key(|link| link.cost));
        self.wide.iter_mut().for_each(|list| list.sort_by_key(|link| link.cost));
    }
}

/// How far each place is from its fifth nearest, or from the nearest beyond a crowd that it is in.
fn spacings(count: usize, edges: &[(i32, Edge)]) -> Vec<f64> {
    let (mut seen, mut spacings) = (vec![0; count], vec![0.0; count]);
    for &(cost, ends) in edges.iter().filter(|edge| f64::from(edge.0) < MISSING_LEG) {
        for end in ends.map(|end| end as usize) {
            if seen[end] < 5 || spacings[end] == 0.0 {
                (seen[end], spacings[end]) = (seen[end] + 1, f64::from(cost));
            }
        }
    }
    spacings
}

/// The edges to near places and in every direction, and those of the path, which connect them all.
fn sparse_edges(travel: &Travel, stop: &Stop) -> Option<Vec<Edge>> {
    let places = 0..travel.places() as Place;
    let (index, quadrants) = (PlaceIndex::new(travel, places.clone()), Quadrants::new(travel));
    let width = if quadrants.is_some() { 6 } else { 12 };
    let edges = |from: Place| {
        let around = quadrants.iter().flat_map(move |quadrants| quadrants.nearest(from));
        let near = index.around(from, width, width).into_iter().chain(from.checked_sub(1));
        near.chain(around).map(move |to| edge(from, to))
    };
    let places = places.into_par_iter().with_min_len(256).filter(|_| !stop.is_due());
    let edges: Vec<Edge> = places.flat_map_iter(edges).collect();
    (!stop.is_due()).then(|| crate::distinct(edges))
}

/// Kruskal's disjoint sets. Paths are never compressed, so they tell when two places were joined.
struct Forest {
    parents: Vec<Place>,
    sizes: Vec<u32>,
    /// The cost of the edge that gave each place its parent.
    costs: Vec<i32>,
}

impl Forest {
    fn new(count: usize) -> Self {
        let parents = (0..count as Place).collect();
        Self { parents, sizes: vec![1; count], costs: vec![i32::MAX; count] }
    }

    /// Edges must come cheapest first. Returns whether this one joined two trees.
    #[inline]
    fn join(&mut self, ends: Edge, cost: i32) -> bool {
        let [a, b] = ends.map(|mut at| {
            while self.parents[at as usize] != at {
                at = self.parents[at as usize];
            }
            at as usize
        });
        if a != b {
            let (small, large) = if self.sizes[a] < self.sizes[b] { (a, b) } else { (b, a) };
            (self.parents[small], self.costs[small]) = (large as Place, cost);
            self.sizes[large] += self.sizes[small];
        }
        a != b
    }

    /// The cost of the dearest edge on the way between two places of one tree.
    fn joined_at(&self, ends: Edge) -> i32 {
        let ([mut a, mut b], mut dearest) = (ends.map(|end| end as usize), i32::MIN);
        while a != b {
            let lower = if self.sizes[a] < self.sizes[b] { &mut a } else { &mut b };
            dearest = dearest.max(self.costs[*lower]);
            *lower = self.parents[*lower] as usize;
        }
        dearest
    }
}
