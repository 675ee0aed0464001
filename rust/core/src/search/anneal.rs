//! Simulated annealing, in which a trip may run over the battery at a price that adapts.

use std::time::Instant;

use fastrand::Rng;

use super::arena::Arena;
use super::budget::Span;
use super::goal::{Goal, Standing};
use super::layout::{Layout, Mark, positive};
use super::trip::{Trip, network};
use crate::stop::Stop;

/// The steps between looks at the clock, the temperature and the price.
const ROUND: u32 = 32;

/// Which of the valid states that a run passes through it returns.
#[derive(Clone, Copy, PartialEq)]
pub enum Keep {
    Best,
    /// For a run that another will carry on.
    Latest,
}

#[derive(Clone, Copy)]
pub struct Schedule {
    pub span: Span,
    /// The first and the last temperature.
    pub temperatures: [f64; 2],
    /// The least price of overload, and the most at the beginning and at the end.
    pub least_price: f64,
    pub most_price: [f64; 2],
    pub keep: Keep,
    /// Whether the trips may change their depots.
    pub may_rewire: bool,
}

impl Schedule {
    pub fn new(span: Span, temperatures: [f64; 2]) -> Self {
        Self {
            span,
            temperatures,
            least_price: 0.1_f64,
            most_price: [1e3_f64, 1e6],
            keep: Keep::Best,
            may_rewire: true,
        }
    }
}

/// The value at `progress` on a geometric path from `first` to `last`.
pub fn between([first, last]: [f64; 2], progress: f64) -> f64 {
    first * (last / first).powf(progress)
}

/// What a run ends with.
#[derive(Clone)]
pub struct Draft {
    pub trips: Vec<Trip>,
    pub standing: Standing,
    /// The price of overload that the run had settled on.
    pub price: f64,
}

impl Draft {
    pub fn best(drafts: &[Self]) -> &Self {
        drafts.iter().fold(&drafts[0], |best, draft| if draft.beats(best) { draft } else { best })
    }

    pub fn beats(&self, other: &Self) -> bool {
        self.standing.beats(other.standing)
    }
}

/// The state to return: a mark in the journal for as long as that is short, and then a copy.
enum Kept {
    Marked(Mark),
    Copied(Vec<Trip>),
}

pub struct Annealer<'a> {
    pub arena: &'a Arena<'a>,
    pub goal: &'a Goal,
    pub layout: Layout<'a>,
    pub rng: Rng,
    pub price: f64,
    pub iterations: f64,
    /// The tasks taken out in this step, and the nodes after which they stood.
    pub removed: Vec<u32>,
    pub gaps: Vec<u32>,
}

impl<'a> Annealer<'a> {
    pub fn new(arena: &'a Arena, goal: &'a Goal, trips: &[Trip], price: f64, seed: u64) -> Self {
        Self {
            arena,
            goal,
            layout: Layout::new(arena, trips),
            rng: Rng::with_seed(seed),
            price,
            iterations: 0.0,
            removed: Vec::new(),
            gaps: Vec::new(),
        }
    }

    #[inline]
    pub fn value(&self) -> f64 {
        let totals = &self.layout.totals;
        let overload = totals.overload + self.arena.least_overload * f64::from(totals.overloaded);
        self.goal.value(&self.layout) + self.price * overload
    }

    /// The price of a trip that is `excess` over its room.
    #[inline]
    pub fn penalty(&self, excess: f64) -> f64 {
        self.price * (positive(excess) + f64::from(excess > 0.0) * self.arena.least_overload)
    }

    #[inline]
    pub fn chance(&mut self, probability: f64) -> bool {
        self.rng.f64() < probability
    }

    /// Anneals round the tasks of `focus`, or everywhere if that is empty.
    pub fn run(&mut self, schedule: &Schedule, focus: &[u32], stop: &Stop) -> Draft {
        let (began, done) = (Instant::now(), self.iterations);
        self.layout.forget();
        let (mut kept, mut standing) =
            (Kept::Marked(self.layout.mark()), self.goal.standing(&self.layout));
        let mut next = self.rng.u32(..self.arena.tasks);
        // A short run has few rounds in which to find its price.
        let gain = (2000.0_f64 / schedule.span.expected_iterations()).clamp(0.05_f64, 0.5_f64);
        loop {
            let progress = schedule.span.progress(self.iterations - done, began);
            if progress.is_nan() || progress >= 1.0 || stop.is_due() {
                break;
            }
            let temperature = between(schedule.temperatures, progress);
            let steps =
                (schedule.span.iterations - (self.iterations - done)).ceil().min(ROUND.into());
            let mut valid_steps = 0.0;
            for _ in 0..steps as u32 {
                let seed = match focus.len() {
                    0 => {
                        next = (next + self.rng.u32(1..=8.0_f64 as u32)) % self.arena.tasks;
                        next
                    }
                    count => focus[self.rng.usize(..count)],
                };
                if self.step(seed, temperature, schedule.may_rewire) {
                    let now = self.goal.standing(&self.layout);
                    let is_latest = schedule.keep == Keep::Latest && now.is_valid();
                    if is_latest || now.beats(standing) {
                        self.layout.forget();
                        (kept, standing) = (Kept::Marked(self.layout.mark()), now);
                    }
                }
                valid_steps += f64::from(self.layout.totals.overloaded == 0);
            }
            self.iterations += steps;
            if self.layout.nodes.mark() > 1000 + 4 * self.arena.tasks as usize {
                kept = Kept::Copied(self.copy(kept));
                self.layout.forget();
            }
            let surplus = valid_steps / steps - 0.3_f64;
            self.price = (self.price * (-gain * surplus).exp())
                .min(between(schedule.most_price, progress))
                .max(schedule.least_price);
        }
        Draft { trips: self.copy(kept), standing, price: self.price }
    }

    fn copy(&self, kept: Kept) -> Vec<Trip> {
        match kept {
            Kept::Copied(trips) => trips,
            Kept::Marked(mark) => {
                let mut earlier = self.layout.clone();
                earlier.roll_back(mark);
                earlier.trips()
            }
        }
    }

    /// Kicks until the trips run between other depots than before, at a bearable cost.
    pub fn jolt(&mut self) {
        let (mark, before) = (self.layout.mark(), self.layout.totals);
        let network = network(&self.layout.trips());
        for _ in 0..50 {
            let mut seeds = [self.rng.u32(..self.arena.tasks); 2];
            if self.kick(&mut seeds, 0.0) {
                let now = self.layout.totals;
                let harm = now.cost - before.cost + now.overload - before.overload;
                if harm < 15.0_f64 * self.arena.unit
                    && now.trips <= self.goal.most_trips
                    && self.goal.is_linked(&self.layout)
                    && network != super::trip::network(&self.layout.trips())
                {
                    return;
                }
            }
            self.layout.roll_back(mark);
        }
    }

    /// Tries one change round the task `seed`, and says whether it was kept.
    fn step(&mut self, seed: u32, temperature: f64, may_rewire: bool) -> bool {
        let (mark, before) = (self.layout.mark(), self.value());
        let threshold = before - temperature * (1.0 - self.rng.f64()).ln();
        // Changing a whole trip takes time in step with its length, so long ones get fewer turns.
        let length = self.layout.loads[self.layout.nodes[seed].trip].tasks;
        let turn = if may_rewire { (40.0_f64 / f64::from(length)).min(1.0) } else { 0.0 };

        let mut seeds = [seed; 2];
        let is_kicked = self.chance(turn * 0.5_f64);
        let is_recut = self.chance(turn * 0.2_f64);
        let totals = self.layout.totals;
        let mut is_whole = !is_kicked || {
            self.kick(&mut seeds, 1.0) && {
                let now = self.layout.totals;
                let harm =
                    now.cost - totals.cost + self.price.min(1.0) * (now.overload - totals.overload);
                harm < threshold - before + 8.0_f64 * self.arena.unit
            }
        };
        let is_enough = is_kicked && is_whole && self.value() < threshold && self.chance(1.0_f64);
        let is_recut = is_recut && !is_enough;
        if is_whole && !is_enough {
            self.ruin(seeds);
            is_whole = self.recreate(if is_recut { f64::INFINITY } else { threshold });
        }
        if is_whole && is_recut {
            self.recut_after_change();
        }
        let is_kept = is_whole
            && self.value() < threshold
            && self.layout.totals.trips <= self.goal.most_trips
            && (!self.layout.is_rewired_since(&mark) || self.goal.is_linked(&self.layout));
        if cfg!(debug_assertions) && is_whole {
            self.assert_totals();
        }
        if !is_kept {
            self.layout.roll_back(mark);
        }
        is_kept
    }

    /// Holds the totals, which each move has changed by its own reckoning, to a recomputation.
    fn assert_totals(&self) {
        let (kept, fresh) = (&self.layout, Layout::new(self.arena, &self.layout.trips()));
        let tolerance = 1e-7 * (fresh.totals.cost + self.arena.room);
        let agree = |a: f64, b: f64| assert!((a - b).abs() <= tolerance, "{a} should be {b}");
        agree(kept.totals.cost, fresh.totals.cost);
        agree(kept.totals.overload, fresh.totals.overload);
        (0..fresh.durations.len()).for_each(|at| agree(kept.durations[at], fresh.durations[at]));
        let served: u32 = kept.live_trips().map(|trip| kept.loads[trip].tasks).sum();
        assert_eq!((served, kept.totals.trips), (self.arena.tasks, fresh.totals.trips));
    }
}
