//! Stretches of the present trips, and proposals to make new trips out of them.

use arrayvec::ArrayVec;

use super::State;
use crate::Place;
use crate::model::{Frame, Segment};

/// The tasks of a trip between two gaps, where gap `n` follows `n` tasks. It runs backwards if
/// `from` is the later one.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Stretch {
    pub trip: u32,
    pub from: u32,
    pub to: u32,
}

impl Stretch {
    pub fn len(self) -> u32 {
        self.from.abs_diff(self.to)
    }

    pub fn reversed(self) -> Self {
        Self { from: self.to, to: self.from, ..self }
    }

    /// The first `count` tasks, or all there are, and the rest.
    pub fn split(self, count: u32) -> [Self; 2] {
        let count = count.min(self.len());
        let gap = if self.from < self.to { self.from + count } else { self.from - count };
        [Self { to: gap, ..self }, Self { from: gap, ..self }]
    }

    /// Where in its trip the `nth` task stands.
    fn position(self, nth: u32) -> usize {
        (if self.from < self.to { self.from + nth } else { self.from - 1 - nth }) as usize
    }
}

/// New trips to take the place of a few present ones, whose tasks they share out.
#[derive(Clone, Debug, Default)]
pub struct Proposal {
    pub replaced: ArrayVec<u32, { Self::MOST_TRIPS }>,
    /// Each new trip, and how many of `stretches` it and the ones before it use.
    frames: ArrayVec<(Frame, u32), { Self::MOST_TRIPS }>,
    stretches: ArrayVec<Stretch, { 2 * Self::MOST_TRIPS }>,
}

impl Proposal {
    pub const MOST_TRIPS: usize = 5;

    pub fn replacing(trips: impl IntoIterator<Item = u32>) -> Self {
        Self { replaced: trips.into_iter().collect(), ..Self::default() }
    }

    /// Adds `stretch` to the trip in the making.
    pub fn extend(&mut self, stretch: Stretch) {
        if stretch.len() > 0 {
            self.stretches.push(stretch);
        }
    }

    /// Ends that trip. It is left out if it is only a recharge straight after another.
    pub fn close(&mut self, frame: Frame) {
        let (first, last) = (self.frames.last().map_or(0, |before| before.1), self.stretches.len());
        if first < last as u32 || frame.ends[0] != frame.ends[1] {
            self.frames.push((frame, last as u32));
        }
    }

    pub fn with(mut self, frame: Frame, stretches: impl IntoIterator<Item = Stretch>) -> Self {
        stretches.into_iter().for_each(|stretch| self.extend(stretch));
        self.close(frame);
        self
    }

    pub fn trips(&self) -> impl Iterator<Item = (Frame, &[Stretch])> {
        let mut first = 0;
        self.frames.iter().map(move |&(frame, last)| {
            (frame, &self.stretches[std::mem::replace(&mut first, last) as usize..last as usize])
        })
    }
}

/// Trips as arrays. Keeping these up would slow each insertion, so they are made on demand.
#[derive(Clone, Default)]
pub struct Index {
    /// For each trip, the stamp that it was indexed at, and each task with the sum up to its end.
    trips: Vec<(u64, Vec<(u32, Segment)>)>,
    /// For each task, its trip and the gap after it.
    gaps: Vec<(u32, u32)>,
}

impl State<'_> {
    /// All of a trip. Stretches hold until their trips change.
    #[inline(always)]
    pub fn whole(&mut self, trip: u32) -> Stretch {
        let (body, stamp) = self.bodies[trip];
        if self.index.trips.get(trip as usize).is_none_or(|indexed| indexed.0 != stamp) {
            self.reindex(trip);
        }
        Stretch { trip, from: 0, to: body.tasks as u32 }
    }

    /// The trip of a task or a head, cut in two after it.
    #[inline(always)]
    pub fn cut_after(&mut self, node: u32) -> [Stretch; 2] {
        let whole = self.whole(self.nodes[node].trip);
        whole.split(self.index.gaps.get(node as usize).map_or(0, |gap| gap.1))
    }

    #[inline(never)]
    fn reindex(&mut self, trip: u32) {
        let (mut node, Index { trips, gaps }) = (self.nodes[self.end(trip, 0)], &mut self.index);
        trips.resize_with(self.frames.len(), Default::default);
        gaps.resize(self.problem.tasks as usize, (trip, 0));
        let (mut stops, mut sum) =
            (std::mem::take(&mut trips[trip as usize].1), Segment::default());
        stops.clear();
        while let Some(&serving) = self.serving.get(node.after as usize) {
            sum += Segment::travel(node.leg) + serving;
            stops.push((node.after, sum));
            // The task's former trip may come back by a rollback, and must then be indexed anew.
            let former =
                std::mem::replace(&mut gaps[node.after as usize], (trip, sum.tasks as u32));
            if former.1 > 0 {
                trips[former.0 as usize].0 = 0;
            }
            node = self.nodes[node.after];
        }
        trips[trip as usize] = (self.bodies[trip].1, stops);
    }

    /// The `nth` task of `stretch`, if it has so many.
    pub fn task(&self, stretch: Stretch, nth: u32) -> Option<Place> {
        let stops = &self.index.trips[stretch.trip as usize].1;
        (nth < stretch.len()).then(|| stops[stretch.position(nth)].0)
    }

    /// The sum of the legs and tasks of a proposed trip.
    #[inline(always)]
    pub fn sum(&self, frame: Frame, stretches: &[Stretch]) -> Segment {
        let (problem, mut here) = (self.problem, frame.ends[0].place);
        let (mut sum, mut legs) = (Segment::default(), 0.0);
        for &Stretch { trip, from, to } in stretches {
            let stops =
                &self.index.trips[trip as usize].1[from.min(to) as usize..from.max(to) as usize];
            let (early, late) = (&stops[0], &stops[stops.len() - 1]);
            let (first, last) = if from < to { (early.0, late.0) } else { (late.0, early.0) };
            sum += late.1 - early.1 + self.serving[early.0 as usize];
            legs += problem.leg(std::mem::replace(&mut here, last), first);
            if !problem.shape.is_reversible && to < from {
                let pairs = stops.windows(2).map(|pair| (pair[0].0, pair[1].0));
                legs += pairs.map(|(a, b)| problem.leg(b, a) - problem.leg(a, b)).sum::<f64>();
            }
        }
        sum + Segment::travel(legs + problem.leg(here, frame.ends[1].place))
    }
}
