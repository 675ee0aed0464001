//! One robot, followed from trip to trip.

use super::bill::{Bill, ROUNDING};
use super::charge::Charge;
use super::dock::Socket;
use super::standing::Standing;
use super::stint::{Stint, Timing};
use super::{Job, Kind};
use crate::Place;
use crate::model::segment::{Energy, Time};

/// A robot on a depot or at its start. It goes on past any broken rule, which its bill shows.
#[derive(Clone)]
pub struct Progress<'a, C> {
    job: &'a Job,
    kind: &'a Kind,
    pub place: Place,
    pub charge: C,
    /// What has been served since the last refill.
    pub load: f64,
    bill: Bill,
}

impl<'a, C: Charge> Progress<'a, C> {
    #[inline(always)]
    pub fn at_start(job: &'a Job, robot: usize, place: Place) -> Self {
        let (member, kind) = (&job.fleet[robot], job.kind(robot));
        let charge = C::new(kind.battery * member.robot.charge, member.busy_until);
        Self { job, kind, place, charge, load: member.load_used, bill: Bill::default() }
    }

    /// After a stop that [`Job::resets`].
    #[inline(always)]
    pub fn afresh(job: &'a Job, robot: usize, stop: Place) -> Self {
        let kind = job.kind(robot);
        let charge = C::new(kind.battery * job.rules.charge_to, 0.0);
        Self { job, kind, place: job.entry(stop), charge, load: 0.0, bill: Bill::default() }
    }

    /// The energy and timing of the trip from here to `end`, unless it is only a top-up.
    #[inline(always)]
    pub fn launched(&self, body: &Stint, end: Place) -> Option<(Energy, Timing)> {
        (body.effort.tasks > 0 || self.job.entry(end) != self.place).then_some(())?;
        let launch = self.kind.launch;
        let (time, energy) = (launch.time + body.effort.time, launch.energy + body.effort.energy);
        if !self.job.has_windows {
            return Some((energy, Timing::taking(time)));
        }
        // Off a depot, the robot cannot put off its start.
        let mut start = Timing::NONE;
        if self.job.dock(self.place).is_none() {
            let now = self.charge.timing().earliest;
            (start.earliest, start.latest) = (now, now);
        }
        let timing = start.then(launch.time, body.timing);
        Some((energy + Energy(self.kind.waiting_draw * (timing.duration - time)), timing))
    }

    /// Flies the trip whose legs and tasks are `body`.
    #[inline(always)]
    pub fn fly(&mut self, body: &Stint, end: Place) {
        let Some((energy, timing)) = self.launched(body, end) else { return };
        let (kind, effort, bill) = (self.kind, body.effort, &mut self.bill);
        let overload = self.charge.fly(kind, energy, timing);
        let overweight = kind.overweight(self.load + effort.load) - kind.overweight(self.load);
        (self.place, self.load) = (self.job.entry(end), self.load + effort.load);
        bill.travel += effort.travel;
        bill.busy += kind.launch.time + effort.time;
        bill.overload += overload;
        bill.overweight += overweight;
        bill.tasks += effort.tasks;
        bill.movers += 1;
        let (flat, heavy) = (i32::from(overload > Energy::ZERO), i32::from(overweight > 0.0));
        (bill.flat, bill.heavy) = (bill.flat + flat, bill.heavy + heavy);
        bill.faults += flat + heavy;
        bill.load += effort.load;
        if effort.missing > 0 {
            bill.warp += f64::from(effort.missing) * kind.no_leg;
            bill.faults += effort.missing;
        }
    }

    /// This after a trip, unless that is plainly too long or has a leg that does not exist.
    #[inline(always)]
    pub fn flown(&self, body: &Stint, end: Place) -> Option<Self> {
        let least = self.launched(body, end).map_or(f64::NEG_INFINITY, |trip| trip.0.amount());
        (body.effort.missing == 0 && self.charge.top() - least >= self.kind.floor()).then(|| {
            let mut flown = self.clone();
            flown.fly(body, end);
            flown
        })
    }

    /// How the robot stands after `body`, in the middle of a trip, having served `visit`.
    #[inline(always)]
    pub fn standing_after(&self, body: &Stint, visit: Place) -> Option<Standing<C>> {
        let (_, timing) = self.launched(body, visit)?;
        let flown = self.flown(body, visit)?;
        let (bill, patience) = (flown.bill(), timing.latest + timing.elapsed());
        Some(Standing { charge: flown.charge, load: flown.load, bill, patience })
    }

    #[inline(always)]
    pub fn standing(&self) -> Standing<C> {
        let charge = self.charge.clone();
        Standing { charge, load: self.load, bill: self.bill(), patience: Time::INFINITY }
    }

    /// Where the robot would charge at `stop`, if it can.
    #[inline(always)]
    pub fn socket(&self, stop: Place) -> Option<Socket<'a>> {
        let (dock, battery) = (self.job.dock(stop)?, self.kind.battery);
        dock.recharges.then_some(Socket { dock, battery, top: battery * self.job.rules.charge_to })
    }

    /// Stays at `stop`, where the last trip ended, and does all that it is for.
    #[inline(always)]
    pub fn stop(&mut self, stop: Place) {
        self.stop_with(stop, self.socket(stop));
    }

    #[inline(always)]
    pub(super) fn stop_with(&mut self, stop: Place, socket: Option<Socket>) {
        self.bill.stops += 1;
        let Some(dock) = self.job.dock(stop).filter(|dock| dock.recharges || dock.refills) else {
            return self.bill.faults += 1;
        };
        match socket {
            Some(socket) => {
                self.charge.recharge(socket);
                self.bill.cost += dock.fee;
            }
            None => self.charge.wait(dock.refilling()),
        }
        if dock.refills {
            self.load = 0.0;
        }
    }

    #[inline(always)]
    pub fn bill(&self) -> Bill {
        let timing = self.charge.timing();
        let finish = timing.earliest + timing.elapsed();
        let is_late = timing.warp > ROUNDING * finish;
        Bill {
            cost: self.bill.cost + timing.duration,
            finish,
            warp: self.bill.warp + if is_late { timing.warp } else { 0.0 },
            faults: self.bill.faults + i32::from(is_late),
            ..self.bill
        }
    }
}
