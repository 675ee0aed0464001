//! When robots leave their depots, so that they lose less in the queues for plugs.

use super::Job;
use super::bill::Aim;
use super::queue::Itinerary;
use crate::model::objective::Objective;
use crate::model::segment::Time;

/// The most robots that are tried with a later start.
const MOST_TRIED: usize = 200;
/// The robots for which another may be held back, and by how much they then come first.
const MOST_YIELDS: usize = 16;
const HEAD_START: Time = 1e-5;

impl Job {
    pub(super) fn ease_queues(&self, routes: &mut [Itinerary]) {
        self.give_way(routes);
        if self.hurries {
            self.clear_early(routes);
        }
        self.stagger(routes);
    }

    /// Holds a robot back on a depot until another is ahead of it for a plug, wherever that makes
    /// the plan valid, or sooner done if that is the aim.
    fn give_way(&self, routes: &mut [Itinerary]) {
        let (mut best, aim) = (self.achieved(routes), Aim::Plain(Objective::Makespan));
        for robot in 0..routes.len().min(MOST_YIELDS) {
            if best.is_some() && !self.hurries {
                return;
            }
            let Some((ahead, lead)) = self.queue(routes)[robot].behind else { continue };
            let (former, hold) = (routes[ahead.robot].clone(), lead + HEAD_START);
            let route = &mut routes[ahead.robot];
            if ahead.call > 0 {
                let timing = &mut route.calls[ahead.call].timing;
                timing.earliest = ahead.time - timing.elapsed() + hold;
            } else if self.can_wait(ahead.robot) {
                route.set_out += hold;
                route.bill.finish += hold;
            }
            match self.achieved(routes) {
                Some(found) if best.is_none_or(|best| aim.prefers(&found, &best)) => {
                    best = Some(found)
                }
                _ => routes[ahead.robot] = former,
            }
        }
    }

    /// A robot puts off its start to spare itself waiting. If the last robot then queues behind it,
    /// it starts as much earlier as is of use.
    fn clear_early(&self, routes: &mut [Itinerary]) {
        let Some(before) = self.achieved(routes) else { return };
        let mut finishes = Vec::from_iter(self.bills(routes).iter().map(|it| it.finish).zip(0..));
        finishes.sort_by(|a, b| b.0.total_cmp(&a.0));
        let [(makespan, last), (next, _), ..] = finishes[..] else { return };
        let Some((ahead, _)) = self.queue(routes)[last].behind else { return };
        let (former, route) = (routes[ahead.robot].clone(), &mut routes[ahead.robot]);
        let soonest = self.fleet[ahead.robot].busy_until.max(route.calls[0].timing.earliest);
        let gain = (route.set_out - soonest).clamp(0.0, makespan - next);
        route.set_out -= gain;
        route.bill.cost += gain;
        if self.achieved(routes).is_none_or(|it| it.score.duration >= before.score.duration) {
            routes[ahead.robot] = former;
        }
    }

    fn can_wait(&self, robot: usize) -> bool {
        self.fleet[robot].robot.start.is_none_or(|at| self.dock(at).is_some())
    }

    /// Lets a robot stay at its start instead of queueing later, wherever that does better.
    fn stagger(&self, routes: &mut [Itinerary]) {
        let Some(mut best) = self.achieved(routes) else { return };
        let mut delays = self.queue(routes);
        let mut robots: Vec<usize> =
            (0..routes.len()).filter(|&robot| self.can_wait(robot)).collect();
        robots.retain(|&robot| delays[robot].first > 0.0);
        robots.sort_by(|&a, &b| delays[b].first.total_cmp(&delays[a].first));
        for robot in robots.into_iter().take(MOST_TRIED) {
            let (former, wait) = (routes[robot].clone(), delays[robot].first);
            routes[robot].set_out += wait;
            routes[robot].bill.finish += wait;
            match self.achieved(routes) {
                Some(found)
                    if Aim::Plain(Objective::Makespan).prefers(&found, &best)
                        && found.score.cost < best.score.cost =>
                {
                    (best, delays) = (found, self.queue(routes));
                }
                _ => routes[robot] = former,
            }
        }
    }
}
