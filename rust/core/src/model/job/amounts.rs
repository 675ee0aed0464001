//! How much to charge at each stop of a whole route, where charging may be partial.

use super::Job;
use super::charge::Charge;
use super::partial::Partial;
use super::progress::Progress;
use super::stint::{Stint, least, most};
use crate::Place;
use crate::model::segment::Time;

/// Starts are tried at so many even steps, and the best is then narrowed down so many times.
const STEPS: u32 = 16;
const NARROWINGS: u32 = 56;

/// One robot's trips from `start`, each with its end.
pub(super) struct Course<'a> {
    pub job: &'a Job,
    pub robot: usize,
    pub start: Place,
    pub trips: &'a [(Stint, Place)],
}

impl<'a> Course<'a> {
    fn after(&self, delay: Time) -> Progress<'a, Partial> {
        let mut progress = Progress::<Partial>::at_start(self.job, self.robot, self.start);
        let now = progress.charge.timing().earliest;
        progress.charge = Partial::new(progress.charge.top(), now + delay);
        progress
    }

    /// For each trip, the least level to leave its end with that gets the route done soonest, if
    /// the robot sets out no sooner than after `delay`.
    pub fn levels(&self, delay: Time) -> Vec<f64> {
        let (mut progress, mut arrivals) = (self.after(delay), Vec::new());
        for (body, end) in self.trips {
            let energy = progress.launched(body, *end).map(|launched| launched.0.amount());
            progress.fly(body, *end);
            arrivals.push((energy, progress.charge.clone(), progress.socket(*end)));
            progress.stop(*end);
        }
        let floor = Partial::landing_level(self.job.kind(self.robot));
        let (mut levels, mut level) = (vec![0.0; self.trips.len()], 0.0);
        for (at, (energy, arrival, socket)) in arrivals.iter().enumerate().rev() {
            if let Some(socket) = *socket {
                levels[at] = socket.top.min(level);
                level = arrival.best_arrival(socket, level);
            }
            level = energy.map_or(level, |energy| most(level, floor) + energy);
        }
        levels
    }

    /// The soonest finish after `delay`, or infinity if that breaks a rule.
    fn finish(&self, delay: Time) -> Time {
        let mut progress = self.after(delay);
        for (at, (body, end)) in self.trips.iter().enumerate() {
            progress.fly(body, *end);
            if at + 1 < self.trips.len() {
                progress.stop(*end);
            }
        }
        let bill = progress.bill();
        if bill.faults == 0 { bill.finish } else { Time::INFINITY }
    }

    /// The delay that makes the route shortest, if it is to finish by `limit`.
    ///
    /// The duration is convex in the delay where each dock has one rate. A curve can give it several
    /// dips, of which the steps find the deepest unless it is very narrow.
    pub fn best_delay(&self, limit: Time) -> Time {
        let longest = self.trips.iter().map(|trip| trip.0.timing.earliest).fold(0.0, most);
        let duration = |delay: Time| match self.finish(delay) {
            finish if finish <= limit => finish - delay,
            _ => Time::INFINITY,
        };
        let tried = |delay: Time| (duration(delay), delay);
        let is_shorter = |a: (Time, Time), b: (Time, Time)| a.0 < b.0 - 1e-14 * (b.0 + b.1);
        let step = longest / f64::from(STEPS);
        let steps = (1..=STEPS).map(|at| tried(f64::from(at) * step));
        let steps = steps.take_while(|next| next.0.is_finite());
        let mut best = steps.fold(tried(0.0), |a, b| if is_shorter(b, a) { b } else { a });
        // A golden-section search.
        let (mut low, mut high) = (most(best.1 - step, 0.0), least(best.1 + step, longest));
        for _ in 0..NARROWINGS {
            let far = if best.1 - low > high - best.1 { low } else { high };
            let next = tried(best.1 + 0.382 * (far - best.1));
            let (better, worse) = if is_shorter(next, best) { (next, best) } else { (best, next) };
            *(if worse.1 < better.1 { &mut low } else { &mut high }) = worse.1;
            best = better;
        }
        best.1
    }
}
