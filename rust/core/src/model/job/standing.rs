//! All that the rest of a route depends on, so that two ways to one place can be compared.

use super::Job;
use super::bill::Bill;
use super::charge::Charge;
use super::dock::Socket;
use super::kind::Kind;
use super::stint::{Effort, least, most};
use crate::Place;
use crate::model::segment::Time;

/// A robot on a depot, or in the middle of a trip.
#[derive(Clone)]
pub struct Standing<C> {
    pub charge: C,
    pub load: f64,
    pub bill: Bill,
    /// The latest that it could be here by leaving its last depot later. For a window that opens
    /// after that, it must wait in the air.
    pub(super) patience: Time,
}

/// The most by which one robot can end up behind another, if they go on alike.
pub struct Lag {
    pub clock: Time,
    pub cost: f64,
}

impl<C: Charge> Standing<C> {
    /// None if its battery may not last where the other's does. No window opens after `horizon`.
    #[inline(always)]
    pub fn behind(&self, other: &Self, kind: &Kind, horizon: Time) -> Option<Lag> {
        let wait = most(least(other.patience, horizon) - self.patience, 0.0);
        let spare = kind.waiting_draw * wait;
        (self.charge.top() + 1e-4 * kind.hair() >= other.charge.top() + spare).then_some(())?;
        let clock = self.charge.lag(&other.charge, spare);
        let (mine, theirs) = (self.bill, other.bill);
        let mut cost = clock + (mine.cost - mine.finish) - (theirs.cost - theirs.finish);
        if horizon > 0.0 {
            cost = most(cost, self.cost_at(horizon) - other.cost_at(horizon));
            if !C::PUTS_OFF_START {
                cost = most(cost, mine.busy - theirs.busy);
            }
        }
        Some(Lag { clock, cost })
    }

    /// The least that the bill can come to with `rest` to go, where no charging is under `rate`.
    #[inline(always)]
    pub fn least_bill(&self, rest: Effort, kind: &Kind, rate: f64) -> Bill {
        let time = rest.time + self.charge.time_to(kind.floor() + rest.energy.0, rate);
        let Bill { travel, cost, finish, .. } = self.bill;
        Bill { travel: travel + rest.travel, cost: cost + time, finish: finish + time, ..self.bill }
    }

    /// With the waiting until `time` that no later start avoids.
    #[inline(always)]
    fn cost_at(&self, time: Time) -> f64 {
        let timing = self.charge.timing();
        self.bill.cost + most(time - timing.latest - timing.duration, 0.0)
    }
}

impl Job {
    /// The cost of a hop after a full recharge, with that of filling up again. None if it is too long.
    pub fn hop_cost(&self, kind: usize, from: Place, to: Place) -> Option<f64> {
        let (kind, dock) = (&self.kinds[kind], self.dock(to)?);
        let (leg, top) = (kind.leg(from, to), kind.battery * self.rules.charge_to);
        let level = top - (leg.energy + kind.launch.energy).amount();
        let stay = || Socket { dock, battery: kind.battery, top }.plugged(level, top) + dock.fee;
        (leg.missing == 0 && level >= kind.floor()).then(|| kind.launch.time + leg.time + stay())
    }
}
