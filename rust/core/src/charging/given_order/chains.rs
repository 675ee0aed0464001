//! The best chains of hops away from a start or towards an end. They hold for every task, and so
//! are worked out once.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use ordered_float::OrderedFloat;

use super::detours::{Detour, Detours, Terms, admit};
use crate::Place;
use crate::model::{Rank, Score};

struct Link {
    depot: Place,
    /// From the start until recharged here, or from leaving here until the end.
    score: Score,
    /// The next link towards the start or the end.
    parent: Option<usize>,
}

pub struct Chains(Vec<Link>);

impl Chains {
    pub fn from_start(detours: &Detours, start: Place, deficit: f64) -> Self {
        let instance = detours.instance;
        let firsts = instance.depots().filter_map(|depot| {
            let hop = instance.hop(start, depot);
            let score = Score::of_time(hop) + instance.charger(depot).recharge(deficit + hop);
            (depot == start || deficit + hop <= instance.capacity()).then_some((depot, score))
        });
        Self::grow(detours, firsts, |from| {
            detours.graph.hops_from(from).iter().map(move |&to| (to, detours.hop(from, to)))
        })
    }

    pub fn to_end(detours: &Detours, end: Place) -> Self {
        let instance = detours.instance;
        let before = |to: Place| detours.graph.hops_to(to).iter().copied();
        let lasts = before(end).map(|from| (from, Score::of_time(instance.hop(from, end))));
        Self::grow(detours, lasts, |to| before(to).map(move |from| (from, detours.hop(from, to))))
    }

    /// Dijkstra's algorithm, which keeps at each depot all scores that no others cover.
    fn grow<Steps: Iterator<Item = (Place, Score)>>(
        detours: &Detours,
        seeds: impl Iterator<Item = (Place, Score)>,
        steps: impl Fn(Place) -> Steps,
    ) -> Self {
        let Detours { instance, judge, .. } = detours;
        let mut best: Vec<Vec<(Score, usize)>> = vec![Vec::new(); instance.chargers.len()];
        let (mut links, mut queue) = (Vec::new(), BinaryHeap::new());
        let mut fresh: Vec<_> =
            seeds.map(|(depot, score)| Link { depot, score, parent: None }).collect();
        let mut offers = 0;
        loop {
            for link in fresh.drain(..) {
                let known = &mut best[instance.depot_index(link.depot)];
                if admit(known, (link.score, offers), |a, b| judge.covers(a.0, b.0)) {
                    let Rank(first, second) = judge.objective.rank(link.score);
                    let key = [first, second].map(OrderedFloat);
                    queue.push(Reverse((key, offers, link.depot, link.parent)));
                    offers += 1;
                }
            }
            let next = queue.pop().filter(|_| !detours.stop.is_due());
            let Some(Reverse((_, offer, depot, parent))) = next else { return Self(links) };
            let known = &best[instance.depot_index(depot)];
            if let Some(&(score, _)) = known.iter().find(|known| known.1 == offer) {
                let here = Some(links.len());
                let link = |(depot, step)| Link { depot, score: score + step, parent: here };
                fresh.extend(steps(depot).map(link));
                links.push(Link { depot, score, parent });
            }
        }
    }

    fn depots(&self, link: usize) -> Vec<Place> {
        let links = std::iter::successors(Some(link), |&link| self.0[link].parent);
        links.map(|link| self.0[link].depot).collect()
    }

    /// The detours from this start to `to`: a task, or else the depot on which the route ends.
    pub fn openings(&self, detours: &Detours, to: Place) -> Vec<Detour> {
        let mut found = Vec::new();
        for (number, link) in self.0.iter().enumerate().filter(|(_, link)| link.depot != to) {
            let leg = detours.leg(link.depot, to);
            if leg <= detours.instance.capacity() {
                let terms = Terms::settled(link.score + Score::of_time(leg));
                admit(&mut found, (number, terms, leg), |a, b| {
                    a.2 <= b.2 && detours.covers(&a.1, &b.1)
                });
            }
        }
        let outward = |link| self.depots(link).into_iter().rev().collect();
        let detour = |(link, terms, back)| Detour { depots: outward(link), terms, back };
        found.into_iter().map(detour).collect()
    }

    /// The detours from `task` to this end.
    pub fn closings(&self, detours: &Detours, task: Place) -> Vec<Detour> {
        let mut found = Vec::new();
        for (number, link) in self.0.iter().enumerate() {
            if let Some(terms) = detours.landing(task, link.depot) {
                let closing = (number, terms.plus(link.score));
                admit(&mut found, closing, |a, b| detours.covers(&a.1, &b.1));
            }
        }
        let detour = |(link, terms)| Detour { depots: self.depots(link), terms, back: 0.0 };
        found.into_iter().map(detour).collect()
    }
}
