//! How good a state is, with the queues for plugs that its bills leave out.

use super::moves::LocalSearch;
use crate::model::Score;
use crate::model::job::{Account, Aim, Bill};

/// Any valid state beats any other.
#[derive(Clone, Copy, Debug)]
pub enum Merit {
    Valid(Account),
    /// With its value at fixed fines.
    Faulty(f64),
}

impl Merit {
    pub fn beats(&self, other: &Self, aim: Aim) -> bool {
        match (self, other) {
            (Self::Valid(a), Self::Valid(b)) => aim.prefers(a, b),
            (Self::Faulty(a), Self::Faulty(b)) => a < b,
            _ => self.is_valid(),
        }
    }

    pub fn is_valid(&self) -> bool {
        matches!(self, Self::Valid(_))
    }
}

impl LocalSearch<'_> {
    /// For each crew, what queueing for plugs adds to its bill.
    pub fn delays(&self) -> Vec<Bill> {
        let job = self.state.job;
        let queue = job.has_plugs.then(|| job.queue(&self.state.itineraries()));
        queue.into_iter().flatten().map(|delay| delay.bill).collect()
    }

    pub fn price_of(&self, delays: &[Bill]) -> f64 {
        let value =
            |crew, more| self.prices.of_route(&self.state, crew, self.state.routes[crew] + more);
        let delayed = (0..).zip(delays).filter(|delay| delay.1.finish > 0.0 || delay.1.faults > 0);
        delayed.map(|(crew, &delay)| value(crew, delay) - value(crew, Bill::default())).sum()
    }

    pub fn totals(&self, delays: &[Bill]) -> Bill {
        let state = &self.state;
        let closed = |(crew, &delay): (usize, &Bill)| {
            state.job.close(state.robots[crew], state.routes[crew as u32] + delay)
        };
        if delays.is_empty() { state.totals } else { delays.iter().enumerate().map(closed).sum() }
    }

    pub fn finishes(&self, delays: &[Bill]) -> impl Iterator<Item = f64> {
        let delay = |crew: usize| delays.get(crew).map_or(0.0, |delay| delay.finish);
        self.state.finishes().enumerate().map(move |(crew, finish)| finish + delay(crew))
    }

    pub fn merit(&self, delays: &[Bill]) -> Merit {
        let (totals, skipped) = (self.totals(delays), self.absence.tasks.len());
        if totals.faults > 0 || (skipped > 0 && !self.context.skips) {
            let absence = if self.context.skips { 0.0 } else { skipped as f64 * self.dear() };
            return Merit::Faulty(
                self.prices.at(self.params.ranking_price).value(&totals) + absence,
            );
        }
        let is_timed = self.context.must_balance();
        let duration =
            if is_timed { self.finishes(delays).fold(0.0, f64::max) } else { totals.finish };
        let score = Score { cost: totals.cost, duration, recharges: totals.stops.into() };
        // Rounding hides the drift of adding and taking away values, which would pass for a gain.
        let lost = f64::from(self.absence.lost as f32);
        Merit::Valid(Account {
            score,
            travel: totals.travel,
            robots: totals.movers.into(),
            skipped,
            lost,
        })
    }
}
