//! The few edges that lightest forests are likely to use. They guide the prices, but prove nothing.

use std::collections::HashSet;

use petgraph::unionfind::UnionFind;

use super::budget::Budget;
use super::links::{Detours, Link, Links};
use super::nearest::{Least, nearest};
use super::prices::{Prices, Step};

const NEIGHBOURS: usize = 6;

struct Edge {
    ends: [u32; 2],
    forth: Link,
    back: Link,
}

pub struct Candidates<'a> {
    links: &'a Links<'a>,
    count: usize,
    edges: Vec<Edge>,
    neighbours: Vec<[u32; NEIGHBOURS]>,
    further: HashSet<[u32; 2]>,
}

impl<'a> Candidates<'a> {
    /// The edges from each of the first `count` tasks to its nearest.
    pub fn new(
        links: &'a Links,
        count: usize,
        prices: &Prices,
        budget: &mut Budget,
    ) -> Option<Self> {
        let (edges, neighbours, further) = Default::default();
        let mut candidates = Self { links, count, edges, neighbours, further };
        for task in 0..count {
            let is_other = |other: usize| other != task && other < count;
            let nearest = if let Detours::Straight(boxes, _) = &links.detours {
                nearest(boxes, &boxes.points[task].0, |other, _| is_other(other), budget)?
            } else {
                budget.spend(8 * count)?;
                let mut least = Least::<NEIGHBOURS>::new();
                for other in (0..count).filter(|&other| is_other(other)) {
                    least.offer(prices.edge(links, task, other).weight, other);
                }
                least.0
            };
            let nearest = nearest.map(|(far, other)| if far.is_finite() { other } else { task });
            for other in nearest {
                if other > task || (other < task && !candidates.is_near(other as u32, task as u32))
                {
                    candidates.push(task, other);
                }
            }
            candidates.neighbours.push(nearest.map(|other| other as u32));
        }
        Some(candidates)
    }

    fn is_near(&self, task: u32, other: u32) -> bool {
        self.neighbours[task as usize].contains(&other)
    }

    fn push(&mut self, a: usize, b: usize) {
        let (forth, back) = (self.links.link(a, b), self.links.link(b, a));
        self.edges.push(Edge { ends: [a as u32, b as u32], forth, back });
    }

    pub fn include(&mut self, forest: &[Step]) {
        for &Step { from, to, .. } in forest {
            let is_near = self.is_near(from, to) || self.is_near(to, from);
            if !is_near && self.further.insert([from.min(to), from.max(to)]) {
                self.push(from as usize, to as usize);
            }
        }
    }

    /// The lightest spanning forest of the candidates, by Kruskal's method.
    pub fn span(&self, prices: &Prices, budget: &mut Budget) -> Option<Vec<Step>> {
        budget.spend(35 * self.edges.len())?;
        let step = |&Edge { ends: [a, b], forth, back }: &Edge| {
            let (a, b) = (a as usize, b as usize);
            let forth = prices.step(a, b, forth);
            if self.links.travel.is_symmetric() { forth } else { forth.or(prices.step(b, a, back)) }
        };
        let steps: Vec<Step> = self.edges.iter().map(step).collect();
        // Whole numbers sort quickest: the weight's bits, made to rise with it, then the index.
        let key = |(index, step): (usize, &Step)| {
            let bits = (step.weight as f32).to_bits();
            let rising = if bits >> 31 == 1 { !bits } else { bits | 1 << 31 };
            u64::from(rising) << 32 | index as u64
        };
        let mut order: Vec<u64> = steps.iter().enumerate().map(key).collect();
        order.sort_unstable();
        let mut trees = UnionFind::<u32>::new(self.count);
        let sorted = order.into_iter().map(|key| steps[key as u32 as usize]);
        Some(
            sorted
                .filter(|step| step.weight.is_finite() && trees.union(step.from, step.to))
                .collect(),
        )
    }
}
