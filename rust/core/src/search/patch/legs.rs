//! The legs between the spots of a patch. A task's are all worked out when it is first moved.

use arrayvec::ArrayVec;

use super::layout::{LEGS, SPOTS, Spot};
use crate::Place;
use crate::model::Time;
use crate::search::state::Subproblem;

pub struct Legs<'a> {
    problem: &'a Subproblem<'a>,
    places: ArrayVec<Place, SPOTS>,
    /// Row after row, and then padding, so that no spot is out of a row's bounds.
    times: Vec<Time>,
    /// Where each task's row begins.
    rows: [Option<u16>; LEGS],
}

impl<'a> Legs<'a> {
    pub fn new(problem: &'a Subproblem) -> Self {
        Self { problem, places: ArrayVec::new(), times: Vec::new(), rows: [None; _] }
    }

    /// Starts afresh, with the place of each spot.
    pub fn reset(&mut self, places: impl Iterator<Item = Place>) {
        self.places.clear();
        self.places.extend(places);
        self.times.resize(SPOTS, 0.0);
        self.rows.fill(None);
    }

    /// How many have been worked out.
    pub fn known(&self) -> usize {
        self.times.len() - SPOTS
    }

    #[inline(always)]
    pub fn between(&self, from: Spot, to: Spot) -> Time {
        self.problem.leg(self.places[from as usize], self.places[to as usize])
    }

    /// Those into `task` and those out of it, by spot.
    #[inline(always)]
    pub fn at(&mut self, task: Spot) -> [&[Time; SPOTS]; 2] {
        let out = self.rows[task as usize].map_or_else(|| self.add_rows(task), usize::from);
        let into = out + if self.problem.shape.is_reversible { 0 } else { self.places.len() };
        [into, out].map(|first| self.times[first..].first_chunk().expect("the rows are padded"))
    }

    #[inline(never)]
    fn add_rows(&mut self, task: Spot) -> usize {
        let (first, Self { problem, places, times, rows }) = (self.known(), self);
        let (place, is_reversible) = (places[task as usize], problem.shape.is_reversible);
        rows[task as usize] = Some(first as u16);
        times.resize(times.len() + places.len() * if is_reversible { 1 } else { 2 }, 0.0);
        let (out, into) = times[first..].split_at_mut(places.len());
        problem.legs_from(place, places, out);
        if !is_reversible {
            into.iter_mut().zip(&*places).for_each(|(leg, &from)| *leg = problem.leg(from, place));
        }
        first
    }
}
