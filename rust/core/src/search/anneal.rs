//! Simulated annealing, in which a trip may run over the battery at a price that adapts.

use std::time::Instant;

use fastrand::Rng;

use super::arena::Arena;
use super::budget::Span;
use super::goal::{Goal, Standing};
use super::layout::{Layout, Mark, NONE, positive};
use super::mix::Mix;
use super::pool::Pool;
use super::trip::{Trip, network};
use crate::stop::Stop;

/// The length of run, in iterations, that would move its price by a whole factor of e each round.
const PRICE_PATIENCE: f64 = 2000.0;
/// The share of valid states that the price of overload steers for.
const VALID_SHARE: f64 = 0.3;
/// The share of blame that is forgiven after as many steps as there are tasks.
const FORGIVENESS: f64 = 0.04;
const LEAST_PRICE: f64 = 0.1;
const LONG_TRIP: f64 = 40.0;
/// In mean legs, the most that ruin and recreate can be hoped to win back after a kick.
const MOST_HARM: f64 = 8.0;
/// The steps between looks at the clock, the temperature and the price.
const ROUND: u32 = 32;
const KNOWN_NETWORKS: usize = 128;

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
    /// The highest price of overload at the beginning and at the end.
    pub most_price: [f64; 2],
    pub keep: Keep,
}

impl Schedule {
    pub fn new(span: Span, temperatures: [f64; 2]) -> Self {
        Self { span, temperatures, most_price: [1e3, 1e6], keep: Keep::Best }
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
    pub network: u64,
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
    pub mix: Mix,
    pub rng: Rng,
    pub price: f64,
    pub iterations: f64,
    forgiven_at: f64,
    /// If there is one, it gathers the trips that are met.
    pub pool: Option<Pool>,
    /// The tasks taken out in this step, and the nodes after which they stood.
    pub removed: Vec<u32>,
    pub gaps: Vec<u32>,
    /// Networks met lately, and whether each is linked.
    networks: [(u64, bool); KNOWN_NETWORKS],
}

impl<'a> Annealer<'a> {
    pub fn new(layout: Layout<'a>, goal: &'a Goal, mix: Mix, price: f64, seed: u64) -> Self {
        Self {
            arena: layout.arena,
            goal,
            layout,
            mix,
            rng: Rng::with_seed(seed),
            price,
            iterations: 0.0,
            forgiven_at: 0.0,
            pool: None,
            removed: Vec::new(),
            gaps: Vec::new(),
            networks: [(0, true); KNOWN_NETWORKS],
        }
    }

    #[inline]
    pub fn value(&self) -> f64 {
        let totals = &self.layout.totals;
        let overload = totals.overload + totals.toll;
        self.goal.value(&self.layout) + self.price * overload
    }

    /// The price of a blameless trip that is `excess` over its room.
    #[inline]
    pub fn penalty(&self, excess: f64) -> f64 {
        self.penalty_with(excess, self.arena.least_overload)
    }

    /// The same for a trip that pays `toll` for any overload at all.
    #[inline]
    pub fn penalty_with(&self, excess: f64, toll: f64) -> f64 {
        self.price * (positive(excess) + f64::from(excess > 0.0) * toll)
    }

    #[inline]
    pub fn chance(&mut self, probability: f64) -> bool {
        self.rng.f64() < probability
    }

    pub fn is_linked(&mut self) -> bool {
        let network = self.layout.totals.network;
        let known = &mut self.networks[network as usize % KNOWN_NETWORKS];
        if known.0 != network {
            *known = (network, self.goal.is_linked(&self.layout));
        }
        known.1
    }

    /// Anneals round the tasks of `focus`, or everywhere if that is empty.
    pub fn run(&mut self, schedule: &Schedule, focus: &[u32], stop: &Stop) -> Draft {
        let (began, done) = (Instant::now(), self.iterations);
        self.layout.forget();
        let (mut kept, mut standing) =
            (Kept::Marked(self.layout.mark()), self.goal.standing(&self.layout));
        let mut next = self.rng.u32(..self.arena.tasks);
        // A short run has few rounds in which to find its price.
        let gain = (PRICE_PATIENCE / schedule.span.expected_iterations()).clamp(0.05, 0.5);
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
                // Going through the tasks in order keeps the neighbourhood in the cache.
                next = (next + self.rng.u32(1..=8)) % self.arena.tasks;
                let mut seed = self.rng.choice(focus).map_or(next, |&task| task);
                if self.layout.totals.overloaded > 0 && self.chance(self.mix.aimed) {
                    seed = self.some_overloading_task().unwrap_or(seed);
                }
                if self.step(seed, temperature) {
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
            self.take_stock();
            if self.layout.nodes.mark() > 1000 + 4 * self.arena.tasks as usize {
                kept = Kept::Copied(self.copy(kept));
                self.layout.forget();
            }
            let surplus = valid_steps / steps - VALID_SHARE;
            self.price = (self.price * (-gain * surplus).exp())
                .min(between(schedule.most_price, progress))
                .max(LEAST_PRICE);
        }
        let trips = self.copy(kept);
        Draft { network: network(&trips), trips, standing, price: self.price }
    }

    /// What is done between rounds, with the state that the last one ended in.
    fn take_stock(&mut self) {
        if let Some(pool) = &mut self.pool {
            pool.note(&self.layout);
        }
        if self.layout.totals.overloaded > 0 {
            self.layout.accuse(self.mix.blame * self.arena.unit);
        }
        if self.iterations >= self.forgiven_at + f64::from(self.arena.tasks) {
            self.layout.forgive(FORGIVENESS);
            self.forgiven_at = self.iterations;
        }
    }

    fn some_overloading_task(&mut self) -> Option<u32> {
        let layout = &self.layout;
        let (slots, first) = (layout.loads.len(), self.rng.u32(..layout.loads.len()));
        let is_overloaded = |&trip: &u32| {
            layout.loads[trip].overload() > 0.0 && layout.nodes[layout.end(trip, 0)].trip != NONE
        };
        let trip = (first..slots).chain(0..first).find(is_overloaded)?;
        let nth = self.rng.choice(0..layout.loads[trip].tasks)?;
        layout.tasks_of(trip).nth(nth as usize)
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

    /// Tries one change round the task `seed`, and says whether it was kept.
    fn step(&mut self, seed: u32, temperature: f64) -> bool {
        let (mark, leeway) = (self.layout.mark(), -temperature * (1.0 - self.rng.f64()).ln());
        let threshold = self.value() + leeway;
        let is_changed = if self.chance(self.mix.chains) {
            self.chain_from(seed, leeway)
        } else {
            self.change(seed, threshold)
        };
        if cfg!(debug_assertions) && is_changed {
            self.assert_totals();
        }
        let is_kept = is_changed
            && self.value() < threshold
            && self.layout.totals.trips <= self.goal.most_trips
            && (!self.layout.is_rewired_since(&mark) || self.is_linked());
        if !is_kept {
            self.layout.roll_back(mark);
        }
        is_kept
    }

    /// Perhaps a kick, then ruin and recreate, then perhaps a better recharge. Gives up halfway,
    /// returning false, when the value cannot come under `threshold`.
    fn change(&mut self, seed: u32, threshold: f64) -> bool {
        let Mix { kicks, crossings, recuts, .. } = self.mix;
        // Changing a whole trip takes time in step with its length, so long ones get fewer turns.
        let length = f64::from(self.layout.loads[self.layout.nodes[seed].trip].tasks);
        let turn = (LONG_TRIP / length).min(1.0);
        let mut seeds = [seed; 2];
        if self.chance(turn * kicks) {
            let most_harm = threshold - self.value() + MOST_HARM * self.arena.unit;
            let is_kicked = self.kick(&mut seeds, crossings, most_harm);
            if !is_kicked || self.value() < threshold {
                return is_kicked;
            }
        }
        self.ruin(seeds);
        if !self.chance(if kicks > 0.0 { turn * recuts } else { 0.0 }) {
            return self.recreate(threshold);
        }
        let is_whole = self.recreate(f64::INFINITY);
        if is_whole {
            let mut trips = self.removed.iter().map(|&task| self.layout.nodes[task].trip);
            let overloaded = trips.find(|&trip| self.layout.loads[trip].overload() > 0.0);
            self.recut_either_end(overloaded.unwrap_or(self.layout.nodes[seed].trip));
        }
        is_whole
    }

    /// Holds the totals, which each move has changed by its own reckoning, to a recomputation.
    fn assert_totals(&self) {
        let (kept, fresh) = (
            &self.layout,
            Layout::with_blame(self.arena, &self.layout.trips(), self.layout.blame.clone()),
        );
        let tolerance = 1e-7 * (fresh.totals.cost + self.arena.room);
        let agree = |a: f64, b: f64| assert!((a - b).abs() <= tolerance, "{a} should be {b}");
        agree(kept.totals.cost, fresh.totals.cost);
        agree(kept.totals.toll, fresh.totals.toll);
        agree(kept.totals.overload, fresh.totals.overload);
        (0..fresh.durations.len()).for_each(|at| agree(kept.durations[at], fresh.durations[at]));
        let served: u32 = kept.live_trips().map(|trip| kept.loads[trip].tasks).sum();
        assert_eq!((served, kept.totals.trips), (self.arena.tasks, fresh.totals.trips));
    }
}
