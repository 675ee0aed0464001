//! Raising the relaxation's bound by subgradient steps on its prices.

use super::budget::Budget;
use super::candidates::Candidates;
use super::links::{Detours, Links};
use super::prices::{Prices, Step};
use super::relaxation::{Relaxation, Relaxed};
use super::spanning::span;
use crate::Place;
use crate::model::Stopwatch;

const MOST_STEPS: usize = 600;
/// Steps shrink from the first to the second, in lengths of a typical edge.
const STRIDES: [f64; 2] = [0.3, 0.004];
const MOMENTUM: f32 = 0.6;
/// How often the prices are put to the test on every link, at most.
const PROOFS: f64 = 12.0;
/// The most of the budget that those tests may take.
const PROOF_SHARE: f64 = 1.0 / 3.0;
/// A task with more spare edges than this moves its prices no faster.
const MOST_EXCESS: f32 = 3.0;

/// A bound on the travel of any plan; zero if the budget allows none.
pub fn least_travel(instance: &Stopwatch, links: &Links, budget: &mut Budget) -> f64 {
    let relaxation = Relaxation::new(instance, links);
    let prices = Prices::zero(links.tasks());
    let before = budget.left();
    let (forest, is_whole) = span(links, relaxation.count, &prices, budget);
    let proof_work = before - budget.left();
    let mut best = relaxation.solve(forest.clone(), is_whole, &prices).bound;
    if is_whole && best > 0.0 && budget.left() > proof_work / PROOF_SHARE {
        let mut ascent = Ascent::new(instance, links, &relaxation, &forest, best);
        ascent.climb(&forest, proof_work, budget);
        best = ascent.best;
    }
    if best.is_finite() { best.max(0.0) } else { 0.0 }
}

struct Ascent<'a> {
    links: &'a Links<'a>,
    relaxation: &'a Relaxation,
    capacity: f64,
    prices: Prices,
    /// The length of a typical edge: anywhere, and beside each task.
    mean_edge: f64,
    local_edge: Vec<f64>,
    /// For each task, the recent excess of leaving and of entering it.
    heading: Vec<[f32; 2]>,
    best: f64,
}

impl<'a> Ascent<'a> {
    fn new(
        instance: &Stopwatch,
        links: &'a Links,
        relaxation: &'a Relaxation,
        forest: &[Step],
        best: f64,
    ) -> Self {
        let count = relaxation.count;
        let mean_edge = best / count as f64;
        // The mean of a typical edge and the two that a task has in a route.
        let mut local_edge = vec![mean_edge / 3.0; count];
        for step in forest {
            local_edge[step.from as usize] += step.weight / 3.0;
            local_edge[step.to as usize] += step.weight / 3.0;
        }
        let mut prices = Prices::zero(links.tasks());
        if matches!(links.detours, Detours::Table(_)) && links.travel.motion().is_some() {
            // What wind gives on one leg it takes on the others: these prices cancel it.
            for task in 0..count {
                let upwind =
                    links.travel.time(0, task as Place) - links.travel.time(task as Place, 0);
                (prices.leave[task], prices.enter[task]) = (upwind / 2.0, -upwind / 2.0);
            }
        }
        let (capacity, heading) = (instance.capacity(), vec![[0.0; 2]; count]);
        Self { links, relaxation, capacity, prices, mean_edge, local_edge, heading, best }
    }

    /// Steps on the candidates alone, and proves a bound on all links now and then, and last.
    fn climb(&mut self, forest: &[Step], mut proof_work: f64, budget: &mut Budget) -> Option<()> {
        let mut candidates =
            Candidates::new(self.links, self.relaxation.count, &self.prices, budget)?;
        candidates.include(forest);
        let total = budget.left();
        let (mut proven_at, mut step_work) = (0.0, 0.0);
        for steps in 1..=MOST_STEPS {
            let before = budget.left();
            let for_steps = (total - 2.0 * (proof_work + step_work)).max(1.0);
            let progress = ((total - before) / for_steps).max(steps as f64 / MOST_STEPS as f64);
            let spacing = (1.0 / PROOFS).max(proof_work / PROOF_SHARE / total);
            let is_due = progress >= proven_at + spacing && progress + spacing / 2.0 < 1.0;
            let relaxed = if is_due || progress >= 1.0 {
                let (forest, is_whole) =
                    span(self.links, self.relaxation.count, &self.prices, budget);
                is_whole.then_some(())?;
                candidates.include(&forest);
                let relaxed = self.relaxation.solve(forest, true, &self.prices);
                self.best = self.best.max(relaxed.bound);
                (proven_at, proof_work) = (progress, before - budget.left());
                relaxed
            } else {
                let forest = candidates.span(&self.prices, budget)?;
                step_work = before - budget.left();
                self.relaxation.solve(forest, true, &self.prices)
            };
            if progress >= 1.0 {
                break;
            }
            budget.spend(40 * self.relaxation.count)?;
            self.step(&relaxed, STRIDES[0] * (STRIDES[1] / STRIDES[0]).powf(progress * progress));
        }
        Some(())
    }

    fn step(&mut self, relaxed: &Relaxed, stride: f64) {
        for (task, heading) in self.heading.iter_mut().enumerate() {
            let mut excess = [relaxed.left[task], relaxed.entered[task]];
            if self.links.travel.is_symmetric() {
                excess = [excess[0] + excess[1]; 2];
            }
            *heading = [0, 1].map(|i| {
                MOMENTUM * heading[i]
                    + (1.0 - MOMENTUM) * excess[i].clamp(-MOST_EXCESS, MOST_EXCESS)
            });
            self.prices.leave[task] += stride * self.local_edge[task] * f64::from(heading[0]);
            self.prices.enter[task] += stride * self.local_edge[task] * f64::from(heading[1]);
        }
        let missing_trips = (relaxed.energy / self.capacity).clamp(-1.0, 1.0);
        let change = stride * self.mean_edge * missing_trips / self.capacity;
        self.prices.energy = (self.prices.energy + change).max(0.0);
    }
}
