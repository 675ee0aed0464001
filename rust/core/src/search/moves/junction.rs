//! Two trips that meet at a stop, and where else along them that stop could be.

use crate::Place;
use crate::model::{Frame, Segment};
use crate::search::evaluator::Evaluator;
use crate::search::state::{Proposal, State, Stretch};

/// The trip that arrives and the one that leaves, each turned to run that way.
pub struct Junction {
    frames: [Frame; 2],
    halves: [Stretch; 2],
}

impl Junction {
    /// Where two trips' ends meet.
    pub fn new(state: &mut State, end: u32, partner: u32) -> Self {
        let ends = if state.side(end) == 1 { [end, partner] } else { [partner, end] };
        let [arriving, leaving] = [0, 1].map(|half| {
            let trip = state.nodes[ends[half]].trip;
            let (frame, whole) = (state.frame(trip), state.whole(trip));
            match state.side(ends[half]) == half {
                true => (frame.between(frame.ends[1], frame.ends[0]), whole.reversed()),
                false => (frame, whole),
            }
        });
        Self { frames: [arriving.0, leaving.0], halves: [arriving.1, leaving.1] }
    }

    /// One trip, with no stop.
    pub fn merged(&self) -> Proposal {
        let [first, second] = self.frames;
        let proposal = Proposal::replacing(self.halves.map(|half| half.trip));
        proposal.with(first.between(first.ends[0], second.ends[1]), self.halves)
    }

    /// The stop at `depot`, after `served` tasks.
    pub fn moved(&self, served: u32, depot: Place) -> Proposal {
        let one = self.halves[0].split(served);
        let two = self.halves[1].split(served - one[0].len());
        let proposal = Proposal::replacing(self.halves.map(|half| half.trip));
        let [first, second] = [0, 1].map(|half| self.frame_at(half, depot));
        proposal.with(first, [one[0], two[0]]).with(second, [one[1], two[1]])
    }

    fn frame_at(&self, half: usize, depot: Place) -> Frame {
        let mut frame = self.frames[half];
        frame.ends[1 - half].place = depot;
        frame
    }

    /// The best stop whose price is under `bar`, at `depot` if that is given.
    pub fn best_stop(
        &self,
        state: &State,
        evaluator: Evaluator,
        depot: Option<Place>,
        bar: f64,
    ) -> Option<Proposal> {
        let (problem, stop) = (state.problem, self.frames[0].ends[1]);
        let (evaluator, trips) =
            (Evaluator { cost: 1.0, lateness: 0.0, ..evaluator }, self.halves.map(|it| it.trip));
        let stay = problem.terms(self.frames[0].between(stop, stop)).bill(Segment::default()).cost;
        let mut bar = bar + evaluator.value(state.tally(trips[0]) + state.tally(trips[1]));
        // For each half, its places from the stop outward, and its legs in the direction flown.
        let outward = [self.halves[0].reversed(), self.halves[1]];
        let place = |half: usize, nth| {
            state.task(outward[half], nth).unwrap_or(self.frames[half].ends[half].place)
        };
        let leg = |half, outer, inner| match half {
            0 => problem.leg(outer, inner),
            _ => problem.leg(inner, outer),
        };
        let without_stop =
            [0, 1].map(|half| Segment::travel(-leg(half, place(half, 0), stop.place)));
        let mut best = None;
        // One trip's tasks go over to the other, one by one, until that is too long.
        for (own, other) in [(0, 1), (1, 0)] {
            let [mut less, mut more] = [without_stop[own], without_stop[other]];
            let (mut inner, mut outer) = (place(other, 0), place(own, 0));
            let mut skipped = leg(own, outer, inner);
            for nth in 0..=outward[own].len() {
                let shrunk = state.tally_with(trips[own], less);
                let grown = state.tally_with(trips[other], more);
                // What is left for the detour, if the new stop itself costs nothing.
                let spare = bar - (evaluator.value(shrunk + grown) + skipped - stay);
                if spare + evaluator.penalty(shrunk) <= 0.0 {
                    break;
                }
                let beside =
                    if state.is_task(outer) || !state.is_task(inner) { outer } else { inner };
                for depot in problem.depots_to_try(beside, depot, skipped + spare / 2.0) {
                    let legs = [leg(own, outer, depot), leg(other, inner, depot)];
                    if legs[0] + legs[1] - skipped >= spare || (nth, depot) == (0, stop.place) {
                        continue;
                    }
                    let price = |half: usize, change: Segment, leg| {
                        let body = state.body(trips[half]) + change + Segment::travel(leg);
                        evaluator.price_trip(state, self.frame_at(half, depot), body)
                    };
                    let price = price(own, less, legs[0]) + price(other, more, legs[1]);
                    if price < bar {
                        (bar, best) = (price, Some((own, nth, depot)));
                    }
                }
                let Some(&serving) = state.serving.get(outer as usize) else { break };
                more += Segment::travel(skipped) + serving;
                (inner, outer) = (outer, place(own, nth + 1));
                skipped = leg(own, outer, inner);
                less -= Segment::travel(skipped) + serving;
            }
        }
        let (served, (own, nth, depot)) = (self.halves[0].len(), best?);
        Some(self.moved(if own == 0 { served - nth } else { served + nth }, depot))
    }
}
