//! How much work is left, in iterations or on the clock.

use std::time::{Duration, Instant};

/// Only for dividing the work: a time limit is always kept by the clock.
const ITERATIONS_PER_SECOND: f64 = 2.5e5;

/// An amount of work that ends with whichever runs out first.
#[derive(Clone, Copy, Debug)]
pub struct Span {
    pub iterations: f64,
    /// Seconds of one thread.
    pub seconds: f64,
}

impl Span {
    pub fn of_iterations(iterations: f64) -> Self {
        Self { iterations, seconds: f64::INFINITY }
    }

    pub fn times(self, share: f64) -> Self {
        Self { iterations: self.iterations * share, seconds: self.seconds * share }
    }

    pub fn at_most(self, iterations: f64) -> Self {
        Self { iterations: self.iterations.min(iterations), ..self }
    }

    pub fn expected_iterations(self) -> f64 {
        self.iterations.min(self.seconds * ITERATIONS_PER_SECOND)
    }

    /// The share that `iterations` since `began` have used up.
    pub fn progress(self, iterations: f64, began: Instant) -> f64 {
        let by_count = iterations / self.iterations;
        if self.seconds.is_finite() {
            by_count.max(began.elapsed().as_secs_f64() / self.seconds)
        } else {
            by_count
        }
    }
}

pub struct Budget {
    iterations: f64,
    deadline: Option<Instant>,
    pub threads: usize,
}

impl Budget {
    pub fn new(iterations: f64, deadline: Option<Instant>) -> Self {
        Self { iterations, deadline, threads: rayon::current_num_threads() }
    }

    /// A budget of its own for the first `share` of the work left.
    pub fn split_off(&mut self, share: f64) -> Self {
        let part = Self {
            iterations: self.iterations * share,
            deadline: self.deadline_after(share),
            ..*self
        };
        self.spend(part.iterations);
        part
    }

    pub fn spend(&mut self, iterations: f64) {
        // A share of no limit is infinite too, and must leave no limit.
        self.iterations -= iterations.min(f64::MAX);
    }

    fn time_left(&self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    /// The work left for all threads together.
    pub fn left(&self) -> Span {
        let seconds = self.time_left().map_or(f64::INFINITY, |left| left.as_secs_f64());
        Span { iterations: self.iterations.max(0.0), seconds: seconds * self.threads as f64 }
    }

    pub fn is_spent(&self) -> bool {
        self.left().expected_iterations() < 1.0
    }

    /// The moment when `share` of the time left is gone.
    pub fn deadline_after(&self, share: f64) -> Option<Instant> {
        self.time_left().map(|left| Instant::now() + left.mul_f64(share))
    }
}
