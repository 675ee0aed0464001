//! How a run of annealing cools, round by round, and how it steers its prices.

use std::time::Instant;

use super::budget::Span;
use super::params::{Params, between};
use crate::stop::Stop;

#[derive(Clone, Copy)]
pub struct Schedule {
    pub span: Span,
    /// The first and the last temperature, in mean legs.
    pub heats: [f64; 2],
    /// The highest price of a broken rule at the beginning and at the end.
    pub most_price: [f64; 2],
    /// Whether to return the latest valid state and not the best, as another run will carry on.
    pub keeps_latest: bool,
}

/// The steps between two looks at the clock.
pub struct Round {
    pub steps: f64,
    /// The steps of the run up to the end of this round.
    pub done: f64,
    pub progress: f64,
    pub heat: f64,
    gain: f64,
    prices: [f64; 2],
}

impl Schedule {
    pub fn new(span: Span, heats: [f64; 2]) -> Self {
        Self { span, heats, most_price: [1e3, 1e6], keeps_latest: false }
    }

    pub fn rounds(&self, params: &Params, stop: &Stop) -> impl Iterator<Item = Round> {
        let (began, mut done) = (Instant::now(), 0.0);
        let gain = (params.price_patience / self.span.expected).clamp(0.05, 0.5);
        std::iter::from_fn(move || {
            let progress = self.span.progress(done, began);
            (progress < 1.0 && !stop.is_due()).then_some(())?;
            let steps = (self.span.iterations - done).ceil().min(params.round);
            let prices = [params.least_price, between(self.most_price, progress)];
            done += steps;
            Some(Round { steps, done, progress, heat: between(self.heats, progress), gain, prices })
        })
    }
}

impl Round {
    /// The next price of breaking a rule, which `surplus` more of the steps kept than were meant to.
    pub fn steered(&self, price: f64, surplus: f64) -> f64 {
        (price * (-self.gain * surplus).exp()).min(self.prices[1]).max(self.prices[0])
    }
}
