//! Lin–Kernighan chains whose every link exchanges several edges, and kicks between descents.

use std::collections::VecDeque;

use arrayvec::ArrayVec;
use fastrand::Rng;

use super::graph::{Graph, NO_LINK};
use super::ring::{Change, Edge, Link, Ring, edge};
use crate::Place;

const MOST_LINKS: usize = 10;
/// The cuts of a kick are at most so many places apart along the tour.
const KICK_REACH: usize = 200;
/// A descent ends when it has brought in so many edges, which keeps their lists quick to search.
const LARGEST_CHANGE: usize = 200;

/// Work, in rough nanoseconds. Moving a place along the tour counts as one.
const TRYING_A_PLACE: usize = 300;
const MAKING_A_CHANGE: usize = 1000;

/// How the links of a chain are looked for.
#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    /// Three cuts, among many candidates. Best for clusters and rows.
    Wide,
    /// Five cuts, among few candidates. Best for evenly scattered places.
    Deep,
}

/// The places of a link, as [`Change::alternating`] takes them.
type Ends = ArrayVec<Place, 10>;

/// One thread's search. The edge from the last place to the first stays, so the tour is a path.
pub struct Chains<'a> {
    graph: &'a Graph<'a>,
    pub ring: Ring,
    pub style: Style,
    pub work: usize,
    /// What the chain has changed so far, and its link in the making.
    chain: Change,
    ends: Ends,
    /// The link to go on with should none pay, after its gain before closing up.
    best: (i64, Ends),
    /// For each place, the edge to the last anchor that asked: a chain meets few places, often.
    closings: Vec<Link>,
}

impl<'a> Chains<'a> {
    pub fn new(graph: &'a Graph, ring: Ring) -> Self {
        Self {
            graph,
            ring,
            style: Style::Wide,
            work: 0,
            chain: Change::default(),
            ends: Ends::new(),
            best: (0, Ends::new()),
            closings: vec![NO_LINK; graph.len()],
        }
    }

    /// Tries chains from `place`, and returns what changed.
    pub fn improve(&mut self, place: Place) -> Change {
        let mut change = Change::default();
        for link in self.ring.links(place) {
            if self.try_chain([place, link.to]) {
                change.extend(&self.chain);
            }
        }
        change
    }

    /// Makes so many double `bridges` after `place` and descends. Returns what changed, unless that
    /// lost.
    pub fn kick(&mut self, place: Place, bridges: usize, rng: &mut Rng) -> Change {
        let mut change = Change::default();
        for _ in 0..bridges {
            let bridge = self.double_bridge(place, rng).unwrap_or_default();
            self.apply(&bridge);
            change.extend(&bridge);
        }
        self.descend(&mut change);
        let cost = |&[a, b]: &Edge| i64::from(self.graph.cost(a, b));
        if change.joined.iter().map(cost).sum::<i64>() > change.cut.iter().map(cost).sum() {
            self.apply(&std::mem::take(&mut change).inverse());
        }
        change
    }

    /// Swaps two stretches round a third, which no single chain can undo.
    fn double_bridge(&self, place: Place, rng: &mut Rng) -> Option<Change> {
        let graph = self.graph;
        // Long edges decide the order of clusters, and are too few to be cut by chance.
        let cuts_longest = self.style == Style::Wide && rng.u8(..5) == 0;
        let mut edges = self.ring.edges_from(place);
        let mut cuts = [(); 4].map(|()| {
            let stretch = edges.by_ref().take(rng.usize(1..=KICK_REACH.min(graph.len() / 2)));
            let length = |&[a, b]: &Edge| graph.length(a, b) as i32;
            if cuts_longest { stretch.max_by_key(length) } else { stretch.last() }
                .unwrap_or_default()
        });
        cuts.sort_unstable_by_key(|cut| self.ring.index(cut[0]));
        let are_apart = cuts.windows(2).all(|two| two[0] != two[1]);
        (are_apart && !cuts.iter().any(|&cut| self.is_kept(cut))).then(|| Change {
            cut: cuts.map(|[a, b]| edge(a, b)).into(),
            joined: (0..4).map(|at| edge(cuts[at][0], cuts[(at + 2) % 4][1])).collect(),
        })
    }

    /// Starts chains at the edges that `change` brought in, and adds those that pay to it.
    fn descend(&mut self, change: &mut Change) {
        let both_ways = |&[a, b]: &Edge| [[a, b], [b, a]];
        let mut queue: VecDeque<Edge> = change.joined.iter().flat_map(both_ways).collect();
        while let Some([a, b]) = queue.pop_front().filter(|_| change.joined.len() < LARGEST_CHANGE)
        {
            if change.joined.contains(&edge(a, b)) && self.try_chain([a, b]) {
                change.extend(&self.chain);
                queue.extend(self.chain.joined.iter().flat_map(both_ways));
            }
        }
    }

    /// Cuts the edge from `anchor` to `loose`, and adds links until closing up shortens the tour.
    /// If it never does, the tour is put back.
    fn try_chain(&mut self, [anchor, mut loose]: Edge) -> bool {
        if self.is_kept([anchor, loose]) || !self.ring.has([anchor, loose]) {
            return false;
        }
        self.chain = Change::default();
        let mut gain = self.closing(loose, anchor);
        for links_left in (0..MOST_LINKS).rev() {
            self.ends = Ends::from_iter([anchor, loose]);
            self.best = (if links_left > 0 { 0 } else { i64::MAX }, Ends::new());
            let pays = self.extend(loose, gain);
            let ends = if pays { &self.ends } else { &self.best.1 };
            let Some(&last) = ends.last() else { break };
            let link = Change::alternating(ends);
            self.apply(&link);
            self.chain.extend(&link);
            if pays {
                return true;
            }
            (loose, gain) = (last, self.best.0);
        }
        let undoing = std::mem::take(&mut self.chain).inverse();
        self.apply(&undoing);
        false
    }

    /// Joins `loose` to each candidate and cuts an edge there. `gain` is the cost of the edges cut
    /// less that of those joined. Returns whether `ends` has become a link that pays.
    fn extend(&mut self, loose: Place, gain: i64) -> bool {
        self.work += TRYING_A_PLACE;
        let (graph, anchor) = (self.graph, self.ends[0]);
        let (candidates, cuts) = match self.style {
            Style::Wide => (graph.wide(loose), 3),
            Style::Deep => (graph.narrow(loose), 5),
        };
        let is_last = self.ends.len() / 2 + 1 == cuts;
        for join in candidates {
            let gain = gain - i64::from(join.cost);
            if gain <= 0 || join.to == NO_LINK.to {
                break;
            }
            if self.ring.has([loose, join.to]) || self.chain.cut.contains(&edge(loose, join.to)) {
                continue;
            }
            for cut in self.ring.links(join.to) {
                let (gain, pair) = (gain + i64::from(cut.cost), [join.to, cut.to]);
                let is_same = |other: &[Place]| other == pair || other == [cut.to, join.to];
                if self.is_kept(pair) || self.ends.chunks_exact(2).any(is_same) {
                    continue;
                }
                self.ends.extend(pair);
                let pays = gain > self.closing(cut.to, anchor);
                let is_best = is_last
                    && gain > self.best.0
                    && gain > graph.narrow(cut.to)[0].cost.into()
                    && !self.chain.joined.contains(&edge(join.to, cut.to));
                if (pays || is_best) && self.ring.allows(&self.ends) {
                    if pays {
                        return true;
                    }
                    self.best = (gain, self.ends.clone());
                }
                if !is_last && self.extend(cut.to, gain) {
                    return true;
                }
                self.ends.truncate(self.ends.len() - 2);
            }
        }
        false
    }

    fn apply(&mut self, change: &Change) {
        let moved = self.ring.apply(change, |a, b| self.graph.cost(a, b));
        self.work += MAKING_A_CHANGE + moved.unwrap_or(0);
    }

    #[inline]
    fn closing(&mut self, place: Place, anchor: Place) -> i64 {
        let known = &mut self.closings[place as usize];
        if known.to != anchor {
            *known = Link { to: anchor, cost: self.graph.cost(place, anchor) };
        }
        known.cost.into()
    }

    #[inline]
    fn is_kept(&self, [a, b]: Edge) -> bool {
        a.abs_diff(b) as usize == self.graph.len() - 1
    }
}
