//! The worthwhile ways to recharge between two tasks, hops included.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use ordered_float::OrderedFloat;

use crate::Place;
use crate::model::{DepotGraph, Instance, Objective, Rank, Score};
use crate::stop::Stop;

/// Decides which scores are worth keeping.
#[derive(Clone, Copy)]
pub struct Judge {
    pub objective: Objective,
    /// Whether to keep slower routes that cost less: a fleet's makespan may have time for them.
    pub keeps_trade_offs: bool,
}

impl Judge {
    /// Whether nothing is lost by dropping `b` for `a`. Fewer recharges settle a tie.
    #[inline]
    pub fn covers(self, a: Score, b: Score) -> bool {
        let (rank_a, rank_b) = (self.objective.rank(a), self.objective.rank(b));
        if rank_b.beats(rank_a) || (self.keeps_trade_offs && is_less(b.cost, a.cost)) {
            return false;
        }
        a.recharges <= b.recharges || rank_a.beats(rank_b)
    }
}

pub fn is_less(a: f64, b: f64) -> bool {
    Rank(a, 0.0).beats(Rank(b, 0.0))
}

/// Adds `item` to `list` unless something there covers it, and drops what it covers.
pub fn admit<T>(list: &mut Vec<T>, item: T, covers: impl Fn(&T, &T) -> bool) -> bool {
    if list.iter().any(|known| covers(known, &item)) {
        return false;
    }
    list.retain(|known| !covers(&item, known));
    list.push(item);
    true
}

/// The terms of a recharge, or of several with hops between.
#[derive(Clone, Copy)]
pub struct Terms {
    /// The energy that it takes to get to the first depot.
    pub out: f64,
    /// That depot's rate, which also applies to the energy that was gone before.
    rate: f64,
    /// For a robot that sets out full.
    score: Score,
}

impl Terms {
    /// For a detour from a start, where the energy gone is known and already in `score`.
    pub fn settled(score: Score) -> Self {
        Self { out: f64::NEG_INFINITY, rate: 0.0, score }
    }

    #[inline]
    pub fn score(&self, spent: f64) -> Score {
        self.score + Score::of_time(self.rate * spent)
    }

    pub fn plus(self, score: Score) -> Self {
        Self { score: self.score + score, ..self }
    }
}

pub struct Detour {
    pub depots: Vec<Place>,
    pub terms: Terms,
    /// The energy gone on arrival at the far place.
    pub back: f64,
}

/// A recharge in the search, with a link to the one before it.
struct Node {
    depot: Place,
    terms: Terms,
    before: Option<usize>,
}

pub struct Detours<'a> {
    pub instance: &'a Instance,
    pub judge: Judge,
    pub graph: DepotGraph<'a>,
    pub stop: Stop,
}

impl<'a> Detours<'a> {
    pub fn new(instance: &'a Instance, judge: Judge, stop: &Stop) -> Self {
        Self { instance, judge, graph: DepotGraph::new(instance), stop: stop.clone() }
    }

    /// The time and energy from one stop to the next, with the launch if a trip begins there.
    #[inline]
    pub fn leg(&self, from: Place, to: Place) -> f64 {
        if self.instance.is_task(from) {
            self.instance.travel.time(from, to)
        } else {
            self.instance.hop(from, to)
        }
    }

    /// A hop and the recharge after it.
    #[inline]
    pub fn hop(&self, from: Place, to: Place) -> Score {
        let hop = self.instance.hop(from, to);
        Score::of_time(hop) + self.instance.charger(to).recharge(hop)
    }

    /// A recharge at `depot` straight after `task`, if it is in reach at all.
    pub fn landing(&self, task: Place, depot: Place) -> Option<Terms> {
        let (out, charger) = (self.leg(task, depot), self.instance.charger(depot));
        let score = Score::of_time(out) + charger.recharge(out);
        (out <= self.instance.capacity()).then_some(Terms { out, rate: charger.rate, score })
    }

    /// Whether `a` is as good as `b` however much energy is gone.
    pub fn covers(&self, a: &Terms, b: &Terms) -> bool {
        let worst = if a.rate > b.rate { self.instance.battery } else { 0.0 };
        a.out <= b.out && self.judge.covers(a.score(worst), b.score(worst))
    }

    /// The detours from one task to another.
    pub fn between(&self, from: Place, to: Place) -> Vec<Detour> {
        let instance = self.instance;
        let last_legs: Vec<f64> = instance.depots().map(|depot| self.leg(depot, to)).collect();
        let least_leg = last_legs.iter().copied().fold(f64::INFINITY, f64::min);
        if least_leg > instance.capacity() {
            return Vec::new();
        }
        let mut search = Search {
            detours: self,
            last_legs,
            least_leg,
            nodes: Vec::new(),
            at_depot: vec![Vec::new(); instance.chargers.len()],
            queue: BinaryHeap::new(),
            found: Vec::new(),
        };
        for depot in instance.depots() {
            if let Some(terms) = self.landing(from, depot) {
                search.offer(depot, terms, None);
            }
        }
        search.hop_onward();
        search.found.iter().map(|&(node, terms, back)| search.detour(node, terms, back)).collect()
    }
}

/// Dijkstra's algorithm over hops, which keeps at each depot all terms that no others cover.
struct Search<'a, 'b> {
    detours: &'a Detours<'b>,
    /// For each depot, the leg from it to the far place.
    last_legs: Vec<f64>,
    least_leg: f64,
    nodes: Vec<Node>,
    at_depot: Vec<Vec<usize>>,
    queue: BinaryHeap<Reverse<([OrderedFloat<f64>; 2], usize)>>,
    /// The last node, the terms and the energy gone at the far place, for each detour so far.
    found: Vec<(usize, Terms, f64)>,
}

impl Search<'_, '_> {
    /// Whether a detour already found is as good as any that `terms` could grow into.
    fn is_hopeless(&self, terms: Terms) -> bool {
        let at_best = terms.plus(Score::of_time(self.least_leg));
        let mut closest = self.found.iter().filter(|found| found.2 <= self.least_leg);
        closest.any(|found| self.detours.covers(&found.1, &at_best))
    }

    fn offer(&mut self, depot: Place, terms: Terms, before: Option<usize>) {
        let (detours, node) = (self.detours, self.nodes.len());
        let at = detours.instance.depot_index(depot);
        let is_covered = |&known: &usize| detours.covers(&self.nodes[known].terms, &terms);
        if self.at_depot[at].iter().any(is_covered) || self.is_hopeless(terms) {
            return;
        }
        self.at_depot[at].retain(|&known| !detours.covers(&terms, &self.nodes[known].terms));
        self.at_depot[at].push(node);
        self.nodes.push(Node { depot, terms, before });
        let Rank(first, second) = detours.judge.objective.rank(terms.score);
        self.queue.push(Reverse(([first, second].map(OrderedFloat), node)));
        let leg = self.last_legs[at];
        if leg <= detours.instance.capacity() {
            let detour = (node, terms.plus(Score::of_time(leg)), leg);
            admit(&mut self.found, detour, |a, b| a.2 <= b.2 && detours.covers(&a.1, &b.1));
        }
    }

    fn hop_onward(&mut self) {
        let Detours { instance, graph, stop, .. } = self.detours;
        let one_more = Score { recharges: 1.0, ..Score::default() };
        while let Some(Reverse((_, node))) = self.queue.pop()
            && !(node % 64 == 63 && stop.is_due())
        {
            let Node { depot: from, terms, .. } = self.nodes[node];
            let is_current = self.at_depot[instance.depot_index(from)].contains(&node);
            if is_current && !self.is_hopeless(terms.plus(one_more)) {
                for &to in graph.hops_from(from) {
                    self.offer(to, terms.plus(self.detours.hop(from, to)), Some(node));
                }
            }
        }
    }

    fn detour(&self, last: usize, terms: Terms, back: f64) -> Detour {
        let nodes = std::iter::successors(Some(last), |&node| self.nodes[node].before);
        let mut depots: Vec<Place> = nodes.map(|node| self.nodes[node].depot).collect();
        depots.reverse();
        Detour { depots, terms, back }
    }
}
