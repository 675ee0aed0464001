//! What a change to some trips would do to their bills.

use super::State;
use crate::Place;
use crate::model::job::{Bill, Charge, Filled, Itinerary, Partial, Progress, Stint};
use crate::search::state::NONE;

/// New trips between two stops of a lane: those of `split`, each with the stop after it, and then
/// `body`.
#[derive(Clone, Copy)]
pub struct Proposal<'a> {
    pub first: u32,
    pub last: u32,
    pub split: &'a [(Stint, Place)],
    pub body: &'a Stint,
}

impl<'a> State<'a> {
    /// The change in the bill of its lane's robot.
    #[inline(always)]
    pub fn forecast(&self, proposal: Proposal) -> Bill {
        match self.job.rules.partial {
            true => self.follow::<Partial>(proposal),
            false => self.follow::<Filled>(proposal),
        }
    }

    fn follow<C: Charge>(&self, Proposal { first, last, split, body }: Proposal) -> Bill {
        let mut at = self.stop(first).run;
        let (mut progress, mut change) = (self.setting_out::<C>(at), -*self.bill(at));
        while at != first {
            let next = self.stop(at).next;
            progress.fly(self.body(at), self.nodes[next].visit);
            progress.stop(self.nodes[next].visit);
            at = next;
        }
        for (body, stop) in split {
            progress.fly(body, *stop);
            progress.stop(*stop);
            if self.job.resets(*stop) {
                change += progress.bill();
                progress = Progress::afresh(self.job, self.lane(first).robot, *stop);
            }
        }
        while self.stop(at).next != last {
            at = self.stop(at).next;
            if self.stop(at).run == at {
                change = change - *self.bill(at);
            }
        }
        change + self.finish_with(progress, at, body).0
    }

    #[inline(always)]
    pub(super) fn setting_out<C: Charge>(&self, run: u32) -> Progress<'a, C> {
        let (lane, visit) = (self.lane(run), self.nodes[run].visit);
        match lane.opens && lane.head == run {
            true => Progress::at_start(self.job, lane.robot, visit),
            false => Progress::afresh(self.job, lane.robot, visit),
        }
    }

    /// Follows a robot from `trip` on. Returns its bill, and the stop on which the run ends.
    #[inline(always)]
    pub(super) fn finish<C: Charge>(&self, progress: Progress<C>, trip: u32) -> (Bill, u32) {
        self.finish_with(progress, trip, self.body(trip))
    }

    #[inline(always)]
    fn finish_with<'s, C: Charge>(
        &'s self,
        mut progress: Progress<C>,
        mut trip: u32,
        mut body: &'s Stint,
    ) -> (Bill, u32) {
        loop {
            let end = self.stop(trip).next;
            let (visit, stop) = (self.nodes[end].visit, self.stop(end));
            progress.fly(body, visit);
            if stop.next != NONE || !self.lanes[stop.lane as usize].closes {
                progress.stop(visit);
            }
            if stop.run == end {
                return (progress.bill(), end);
            }
            (trip, body) = (end, self.body(end));
        }
    }

    /// For each lane, which must be a whole route.
    pub fn itineraries(&self) -> Vec<Itinerary> {
        let mut trips = Vec::new();
        let itinerary = |lane: &super::Lane| {
            trips.clear();
            let mut at = lane.head;
            while at != lane.tail {
                trips.push((*self.body(at), self.nodes[self.stop(at).next].visit));
                at = self.stop(at).next;
            }
            match self.is_idle(lane) {
                true => Itinerary::default(),
                false => self.job.itinerary(lane.robot, self.nodes[lane.head].visit, &trips),
            }
        };
        self.lanes.iter().map(itinerary).collect()
    }
}
