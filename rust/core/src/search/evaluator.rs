//! The one place that prices a change, before anything is changed.

use arrayvec::ArrayVec;

use super::state::{Proposal, State, Tally, lateness};
use crate::model::{Energy, Frame, Segment, Time};

/// Turns a tally into the one number that annealing minimises.
#[derive(Clone, Copy)]
pub struct Evaluator {
    /// The weight of cost: 1, or far less where it only settles ties.
    pub cost: f64,
    /// The price of each unit of energy that a battery lacks.
    pub overload: f64,
    /// Added to each overload, or else a hair too much would cost next to nothing.
    pub least_overload: Energy,
    /// The price of each trip, and of lateness.
    pub trip: f64,
    pub lateness: f64,
}

impl Evaluator {
    #[inline(always)]
    pub fn value(&self, tally: Tally) -> f64 {
        self.cost * tally.cost
            + self.trip * f64::from(tally.trips)
            + self.lateness * tally.lateness
            + self.penalty(tally)
    }

    /// The part of the value that is due to overload.
    pub fn penalty(&self, tally: Tally) -> f64 {
        let overload = tally.overload + self.least_overload * tally.overloaded.into();
        self.overload * (overload.amount() + tally.penalty)
    }

    /// The most that a change to `trip` can save in overload and lateness.
    #[inline(always)]
    pub fn strain(&self, state: &State, trip: u32) -> f64 {
        let delay = state.delay(state.frame(trip).robot).unwrap_or_default();
        self.penalty(state.tally(trip)) + self.lateness * lateness(delay)
    }

    /// For changes that later ones may mend: overload costs at most `most`.
    pub fn lenient(self, most: f64) -> Self {
        Self { overload: self.overload.min(most), ..self }
    }

    /// The price of adding `more` to a trip.
    #[inline(always)]
    pub fn price_growth(&self, state: &State, trip: u32, more: Segment) -> f64 {
        let change = state.tally_with(trip, more) - state.tally(trip);
        self.value(state.timed(state.frame(trip).robot, change))
    }

    /// The price of `more` time for a robot that is `delay` past its deadline.
    #[inline(always)]
    pub fn price_delay(&self, delay: Time, more: Time) -> f64 {
        self.lateness * (lateness(delay + more) - lateness(delay))
    }

    /// The price of a further trip.
    #[inline(always)]
    pub fn price_trip(&self, state: &State, frame: Frame, body: Segment) -> f64 {
        self.value(state.timed(frame.robot, Tally::of(&state.problem.terms(frame), body)))
    }

    pub fn price(&self, state: &State, proposal: &Proposal) -> f64 {
        self.value(forecast(state, proposal))
    }
}

/// The change in the totals that `proposal` would make.
pub fn forecast(state: &State, proposal: &Proposal) -> Tally {
    let old = |&trip: &u32| (state.frame(trip).robot, Tally::default() - state.tally(trip));
    let new = |(frame, stretches): (Frame, _)| {
        (frame.robot, Tally::of(&state.problem.terms(frame), state.sum(frame, stretches)))
    };
    let changes = proposal.replaced.iter().map(old).chain(proposal.trips().map(new));
    if state.durations.is_empty() {
        return changes.map(|change| change.1).sum();
    }
    let mut robots = ArrayVec::<(u32, Tally), { 2 * Proposal::MOST_TRIPS }>::new();
    changes.for_each(|(robot, change)| match robots.iter_mut().find(|known| known.0 == robot) {
        Some(known) => known.1 += change,
        None => robots.push((robot, change)),
    });
    robots.iter().map(|&(robot, change)| state.timed(robot, change)).sum()
}
