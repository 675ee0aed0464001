//! The least that the rest of an order takes from each place, whatever the battery. It shows early
//! which labels cannot be in time, or cannot beat a known route.

use crate::Place;
use crate::model::job::{Effort, Job, Kind, Stint};

/// For each gap between tasks, an entry for each depot and then one for each way of the task before.
pub struct Outlook {
    depots: usize,
    rests: Vec<Effort>,
}

impl Outlook {
    /// `end` is None for any depot.
    pub fn new(job: &Job, kind: &Kind, order: &[Place], end: Option<Place>) -> Self {
        let (depots, width) = (job.depots().len(), job.depots().len() + 2);
        let mut rests = vec![Effort::ENDLESS; (order.len() + 1) * width];
        let ways = |at: usize| {
            order.get(at).and_then(|&it| job.task(it)).into_iter().flat_map(|it| job.ways(it))
        };
        for gap in (0..=order.len()).rev() {
            let (row, later) = rests[gap * width..].split_at_mut(width);
            let onward = |(way, visit): (usize, Place)| {
                let Stint { effort, .. } = job.serving(kind, visit)?;
                Some((job.entry(visit), effort + later[depots + way]))
            };
            let ends = end.map_or(job.depots(), |end| end..end + 1).filter(|_| gap == order.len());
            let ends = ends.map(|end| (end, Effort::default()));
            let goals: Vec<_> = ways(gap).enumerate().filter_map(onward).chain(ends).collect();
            let best = |from: Place, known: &[Effort]| {
                let via = job.depots().zip(known.iter().copied()).chain(goals.iter().copied());
                via.fold(Effort::ENDLESS, |best, (to, rest)| best.least(kind.leg(from, to) + rest))
            };
            // Where legs obey the triangle inequality, the second round changes nothing.
            let mut known = 0;
            while {
                let mut is_open = false;
                for (at, depot) in job.depots().enumerate() {
                    let rest = best(depot, &row[..known]).least(row[at]);
                    is_open |= std::mem::replace(&mut row[at], rest) != rest;
                }
                is_open
            } {
                known = depots;
            }
            for (way, visit) in gap.checked_sub(1).into_iter().flat_map(ways).enumerate() {
                row[depots + way] = best(job.exit(visit), &row[..depots]);
            }
        }
        Self { depots, rests }
    }

    /// From the depot with this `index`, once so many tasks are `served`.
    #[inline]
    pub fn after_stop(&self, served: usize, index: usize) -> Effort {
        self.rests[served * (self.depots + 2) + index]
    }

    /// From the last of them, served in its first or second `way`.
    #[inline]
    pub fn after_task(&self, served: usize, way: usize) -> Effort {
        self.after_stop(served, self.depots + way)
    }
}
