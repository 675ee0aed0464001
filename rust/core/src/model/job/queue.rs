//! The queues for plugs, which tie the robots' routes together.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use ordered_float::OrderedFloat;

use super::Job;
use super::bill::{Bill, ROUNDING};
use super::stint::{Timing, least, most};
use crate::Place;
use crate::model::segment::Time;

/// A trip, and the stay after it.
#[derive(Clone, Copy, Debug)]
pub struct Call {
    pub timing: Timing,
    pub depot: Place,
    /// The level that the robot charges up to, and its time on a plug for that.
    pub charging: Option<(f64, Time)>,
    pub refilling: Time,
}

/// A route with its amounts settled, as it would go if no robot were in its way.
#[derive(Clone, Debug, Default)]
pub struct Itinerary {
    pub set_out: Time,
    pub calls: Vec<Call>,
    pub bill: Bill,
}

/// What the other robots do to one.
#[derive(Clone, Copy, Default)]
pub struct Delay {
    /// To be added to its bill.
    pub bill: Bill,
    /// Its first wait for a plug.
    pub first: Time,
    /// The robot that it last waited for, and how much earlier that had come.
    pub behind: Option<(Arrival, Time)>,
}

#[derive(Clone, Copy)]
pub struct Arrival {
    pub robot: usize,
    pub call: usize,
    pub time: Time,
}

impl Job {
    /// First come, first served. Arrivals within a millionth are ties, and go by robot number.
    pub fn queue(&self, routes: &[Itinerary]) -> Vec<Delay> {
        let (mut delays, mut warps) =
            (vec![Delay::default(); routes.len()], vec![0.0; routes.len()]);
        let mut taken: Vec<(Place, Time, Arrival)> = Vec::new();
        let mut arrivals = BinaryHeap::with_capacity(routes.len());
        let mut fly = |robot: usize, call: usize, ready: Time| {
            let timing = routes[robot].calls[call].timing;
            let leaves = most(ready, timing.earliest);
            warps[robot] += timing.warp + most(leaves - timing.latest, 0.0);
            let time = least(leaves, timing.latest) + timing.elapsed();
            Reverse((OrderedFloat((time * 1e6).round_ties_even()), robot, call, OrderedFloat(time)))
        };
        let busy = (0..routes.len()).filter(|&robot| !routes[robot].calls.is_empty());
        arrivals.extend(busy.map(|robot| fly(robot, 0, routes[robot].set_out)));
        while let Some(Reverse((_, robot, at, OrderedFloat(arrival)))) = arrivals.pop() {
            let (route, delay) = (&routes[robot], &mut delays[robot]);
            let (call, mut ready) = (route.calls[at], arrival + route.calls[at].refilling);
            if at + 1 == route.calls.len() {
                delay.bill.finish = most(arrival - route.bill.finish, 0.0);
                delay.bill.cost = delay.bill.finish;
                continue;
            }
            if let Some(((_, plugged), dock)) = call.charging.zip(self.dock(call.depot)) {
                // `taken` has the plugs in use, each with the time at which it comes free.
                taken.retain(|plug| plug.1 > arrival);
                let here = || (0..taken.len()).filter(|&plug| taken[plug].0 == call.depot);
                let next_free = here().min_by(|&a, &b| taken[a].1.total_cmp(&taken[b].1));
                let awaited = next_free.filter(|_| here().count() as f64 >= dock.plugs);
                let awaited = awaited.map(|plug| taken.swap_remove(plug));
                let begins = awaited.map_or(arrival, |plug| plug.1);
                delay.behind = awaited.map(|plug| (plug.2, arrival - plug.2.time)).or(delay.behind);
                if dock.plugs < routes.len() as f64 {
                    taken.push((
                        call.depot,
                        begins + plugged,
                        Arrival { robot, call: at, time: arrival },
                    ));
                }
                delay.first = if delay.first > 0.0 { delay.first } else { begins - arrival };
                ready = most(ready, begins + plugged);
            }
            arrivals.push(fly(robot, at + 1, ready));
        }
        for ((delay, warp), route) in delays.iter_mut().zip(warps).zip(routes) {
            if warp - route.bill.warp > ROUNDING * route.bill.finish {
                (delay.bill.warp, delay.bill.faults) = (warp - route.bill.warp, 1);
            }
        }
        delays
    }
}
