//! The moves. Each proposes a change to a state, and leaves its price to the evaluator. Each keeps
//! as many trips arriving at a depot as leave it.

pub mod junction;
pub mod k_opt;
mod kick;
mod lin_kernighan;
pub mod recharge;
pub mod sisr;
mod splice;
mod two_opt;

use fastrand::Rng;

use super::evaluator::Evaluator;
use super::goal::Goal;
use super::params::Params;
use super::patch::Patch;
use super::pool::Pool;
use super::state::{Proposal, State, Subproblem};
use crate::model::Trip;

/// A state, and what the moves need to work on it.
pub struct LocalSearch<'a> {
    pub problem: &'a Subproblem<'a>,
    pub params: &'a Params,
    pub goal: &'a Goal,
    pub state: State<'a>,
    pub evaluator: Evaluator,
    pub rng: Rng,
    pub iterations: f64,
    /// If there is one, it gathers the trips that are met.
    pub pool: Option<Pool>,
    /// For each task, the factor on the temperature there; or empty.
    pub scales: &'a [f32],
    pub patch: Patch<'a>,
    /// Networks of stations met lately, and whether each is linked.
    networks: [(u64, bool); 128],
}

impl<'a> LocalSearch<'a> {
    /// `price` is the first price of overload.
    pub fn new(
        problem: &'a Subproblem,
        trips: &[Trip],
        goal: &'a Goal,
        price: f64,
        rng: Rng,
    ) -> Self {
        Self {
            problem,
            params: problem.params,
            goal,
            state: State::new(problem, trips, &goal.elsewhere, &goal.penalties),
            evaluator: Evaluator { overload: price, ..goal.prices },
            rng,
            iterations: 0.0,
            pool: None,
            scales: &[],
            patch: Patch::new(problem),
            networks: [(0, true); _],
        }
    }

    pub fn value(&self) -> f64 {
        self.evaluator.value(self.state.totals)
    }

    pub fn price(&self, proposal: &Proposal) -> f64 {
        self.evaluator.price(&self.state, proposal)
    }

    pub fn chance(&mut self, probability: f64) -> bool {
        self.rng.f64() < probability
    }

    /// The number of one of `odds`, drawn in proportion to them.
    pub fn draw<const N: usize>(&mut self, odds: [f64; N]) -> usize {
        let mut left = self.rng.f64() * odds.iter().sum::<f64>();
        let is_passed = |share: &&f64| {
            left -= *share;
            left >= 0.0
        };
        odds[..N - 1].iter().take_while(is_passed).count()
    }

    pub fn is_linked(&mut self) -> bool {
        let network = self.state.network;
        let known = &mut self.networks[network as usize % self.networks.len()];
        if known.0 != network {
            *known = (network, self.goal.is_linked(&self.state));
        }
        known.1
    }

    /// Makes `proposal` if its price is under `bar` and the trips stay linked.
    pub fn make_if_under(&mut self, proposal: &Proposal, bar: f64) -> bool {
        if self.price(proposal) >= bar {
            return false;
        }
        let mark = self.state.mark();
        self.state.apply(proposal);
        let is_linked = self.is_linked();
        if !is_linked {
            self.state.roll_back(mark);
        }
        is_linked
    }

    pub fn some_end(&mut self, trip: u32) -> u32 {
        self.state.end(trip, self.rng.usize(..2))
    }

    pub fn some_task(&mut self) -> u32 {
        self.rng.u32(..self.problem.tasks)
    }

    fn task_beside(&self, end: u32) -> Option<u32> {
        Some(self.state.beside(end)).filter(|&node| self.state.is_task(node))
    }
}
