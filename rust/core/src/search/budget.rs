//! How much work is left, in iterations or on the clock.

use std::time::{Duration, Instant};

/// An amount of work that ends with whichever runs out first.
#[derive(Clone, Copy, Debug)]
pub struct Span {
    pub iterations: f64,
    /// Seconds of one thread.
    pub seconds: f64,
    /// The iterations that it is likely to come to.
    pub expected: f64,
}

impl Span {
    pub fn of(iterations: f64) -> Self {
        Self { iterations, seconds: f64::INFINITY, expected: iterations }
    }

    pub fn times(self, share: f64) -> Self {
        let Self { iterations, seconds, expected } = self;
        Self {
            iterations: iterations * share,
            seconds: seconds * share,
            expected: expected * share,
        }
    }

    pub fn at_most(self, most: f64) -> Self {
        Self { iterations: self.iterations.min(most), expected: self.expected.min(most), ..self }
    }

    /// The share that `iterations` since `began` have used up. NaN for a span of nothing.
    pub fn progress(self, iterations: f64, began: Instant) -> f64 {
        let by_count = iterations / self.iterations;
        if self.seconds.is_finite() && self.iterations > 0.0 {
            by_count.max(began.elapsed().as_secs_f64() / self.seconds)
        } else {
            by_count
        }
    }
}

pub struct Budget {
    pub iterations: f64,
    pub deadline: Option<Instant>,
    /// Iterations in a second. Only for dividing the work: a time limit is kept by the clock.
    pub pace: f64,
}

impl Budget {
    /// A budget of its own for the first `share` of the work left.
    pub fn split_off(&mut self, share: f64) -> Self {
        let (iterations, deadline) = (self.iterations * share, self.deadline_after(share));
        self.spend(iterations);
        Self { iterations, deadline, ..*self }
    }

    /// A budget of its own for the last `share` of the work left.
    pub fn keep_back(&mut self, share: f64) -> Self {
        let first = self.split_off(1.0 - share);
        std::mem::replace(self, first)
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
        let (iterations, seconds) =
            (self.iterations.max(0.0), seconds * rayon::current_num_threads() as f64);
        Span { iterations, seconds, expected: iterations.min(seconds * self.pace) }
    }

    pub fn is_spent(&self) -> bool {
        self.left().expected < 1.0
    }

    /// The moment when `share` of the time left is gone.
    pub fn deadline_after(&self, share: f64) -> Option<Instant> {
        self.time_left().map(|left| Instant::now() + left.mul_f64(share))
    }
}
