//! What part of a route costs and which rules it breaks, and how whole plans are ranked.

use derive_more::{Add, AddAssign, Neg, Sub, Sum};

use super::Job;
use super::stint::most;
use crate::model::objective::{Objective, Rank, Score};
use crate::model::segment::{Energy, Time};

/// The bills of a route's parts add up, if each part ends at a stop that [`Job::resets`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Add, AddAssign, Neg, Sub, Sum)]
pub struct Bill {
    pub travel: Time,
    /// Travel, service and launches.
    pub busy: Time,
    pub cost: f64,
    pub load: f64,
    /// On the clock, from second 0.
    pub finish: Time,
    /// The energy that the battery lacks, the load that the hold does, and the time of being late.
    pub overload: Energy,
    pub overweight: f64,
    pub warp: Time,
    pub tasks: i32,
    pub stops: i32,
    /// The trips that move. In a closed bill, the robots that do.
    pub movers: i32,
    /// The rules broken. Unlike the amounts, this does not drift when bills are taken off again.
    pub faults: i32,
    /// Of those, the ones of the battery and the ones of the hold.
    pub flat: i32,
    pub heavy: i32,
}

impl Bill {
    /// The faults of the battery, the hold and the clock.
    #[inline(always)]
    pub fn breaches(&self) -> [i32; 3] {
        [self.flat, self.heavy, self.faults - self.flat - self.heavy]
    }
}

impl Job {
    /// The time by which a route that ends at `finish` passes the shift.
    #[inline(always)]
    pub fn overtime(&self, finish: Time) -> Time {
        most(finish * (1.0 - ROUNDING) - self.rules.shift, 0.0)
    }

    /// The bill of a whole route, with the rules that bind only that.
    #[inline(always)]
    pub fn close(&self, robot: usize, route: Bill) -> Bill {
        if self.rules.spares && route.tasks == 0 {
            return Bill::default();
        }
        let is_out = route.movers + route.stops > 0;
        let finish = if is_out { route.finish } else { 0.0 };
        let overtime = self.overtime(finish);
        // A stop too many is worth no more than the battery that it gives.
        let surplus = most(f64::from(route.stops) - self.rules.max_recharges, 0.0);
        Bill {
            finish,
            overload: route.overload + Energy(surplus * self.kind(robot).battery),
            warp: route.warp + overtime,
            movers: is_out.into(),
            flat: route.flat + i32::from(surplus > 0.0),
            faults: route.faults + i32::from(overtime > 0.0) + i32::from(surplus > 0.0),
            ..route
        }
    }
}

/// Lateness up to this share of the time on the clock is only the noise of adding.
pub(super) const ROUNDING: f64 = 1e-12;

/// What a valid plan achieves.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Account {
    pub score: Score,
    pub travel: Time,
    pub robots: f64,
    /// The tasks that are not served, and the value that is not earned.
    pub skipped: usize,
    pub lost: f64,
}

impl Account {
    /// With a further robot, whose closed bill is `route`.
    pub fn beside(self, route: Bill) -> Self {
        let score =
            Score { cost: route.cost, duration: route.finish, recharges: route.stops.into() };
        Self {
            score: self.score.beside(score),
            travel: self.travel + route.travel,
            robots: self.robots + f64::from(route.movers),
            ..self
        }
    }
}

/// An objective of the wider model.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Aim {
    Plain(Objective),
    Travel,
    Robots,
    Value,
}

impl Aim {
    pub fn rank(self, account: &Account) -> Rank {
        match self {
            Self::Plain(objective) => objective.rank(account.score),
            Self::Travel => Rank(account.travel, account.score.cost),
            Self::Robots => Rank(account.robots, account.travel),
            Self::Value => Rank(account.lost, account.score.cost),
        }
    }

    /// Unless value is the aim, serving more tasks comes before all else.
    pub fn prefers(self, a: &Account, b: &Account) -> bool {
        match self != Self::Value && a.skipped != b.skipped {
            true => a.skipped < b.skipped,
            false => self.rank(a).beats(self.rank(b)),
        }
    }
}
