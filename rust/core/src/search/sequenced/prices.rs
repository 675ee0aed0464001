//! The one place that puts a price on a bill, and so on a change before it is made.

use super::context::Context;
use super::state::{Proposal, State};
use crate::model::job::{Aim, Bill, Work};
use crate::model::{Objective, Time};
use crate::search::state::lateness;

/// The price of breaking one kind of rule.
#[derive(Clone, Copy, Debug)]
pub struct Fine {
    /// In time for each unit, and by how much a breach counts at least.
    scale: f64,
    least: f64,
    /// What annealing steers.
    pub rate: f64,
}

impl Fine {
    #[inline(always)]
    pub fn on(self, amount: f64, breaches: i32) -> f64 {
        self.rate * (self.scale * amount + self.least * f64::from(breaches))
    }

    /// The least that it adds if a breach of `old` grows to `new` at least.
    #[inline(always)]
    pub fn on_rise(self, old: f64, new: f64) -> f64 {
        if new > old + 1e-9 * self.least / self.scale {
            self.on(new - old, (old == 0.0).into())
        } else {
            0.0
        }
    }
}

/// Turns a bill into the one number that annealing minimises.
#[derive(Clone, Copy, Debug)]
pub struct Prices {
    travel: f64,
    busy: f64,
    pub cost: f64,
    pub stop: f64,
    pub robot: f64,
    /// That of the square of the time by which a robot passes its deadline.
    pub lateness: f64,
    /// That of leaving out a task of the mean value, where tasks may be left out.
    pub worth: f64,
    /// The least that a unit more of travel costs.
    pub detour: f64,
    pub overload: Fine,
    pub overweight: Fine,
    pub warp: Fine,
}

impl Prices {
    /// `unit` is the mean leg.
    pub fn new(context: &Context, unit: Time) -> Self {
        let (job, params, aim) = (&context.job, context.params, context.aim);
        let mean = |sum: f64, count: usize| if sum > 0.0 { sum / count as f64 } else { 1.0 };
        let draw = mean(job.kinds.iter().map(|kind| kind.draw).sum(), job.kinds.len());
        let load = mean(job.tasks.iter().map(|task| task.load).sum(), job.tasks.len());
        let fine =
            |scale| Fine { scale, least: params.least_overload * unit, rate: params.first_price };
        let whole_plan = unit * (10 + job.tasks.len()) as f64;
        let (travel, cost) = match aim {
            Aim::Travel | Aim::Robots => (1.0, params.tie_weight),
            _ => (0.0, 1.0),
        };
        // Waiting hides a detour from the cost, and then nothing would keep the routes short.
        let busy = if job.has_windows { params.busy_weight * cost } else { 0.0 };
        let range = (job.kinds[0].battery / draw).min(whole_plan);
        Self {
            travel,
            busy,
            cost: cost - busy,
            stop: if aim == Aim::Plain(Objective::Recharges) {
                range
            } else {
                params.tie_weight * unit
            },
            robot: if aim == Aim::Robots { whole_plan } else { 0.0 },
            lateness: 0.0,
            worth: params.worth * unit,
            detour: travel + if job.has_windows { busy } else { cost },
            overload: fine(1.0 / draw),
            overweight: fine(unit / load),
            warp: fine(1.0),
        }
    }

    pub fn fines(&mut self) -> [&mut Fine; 3] {
        [&mut self.overload, &mut self.overweight, &mut self.warp]
    }

    /// With every fine at `rate`.
    pub fn at(mut self, rate: f64) -> Self {
        self.fines().into_iter().for_each(|fine| fine.rate = rate);
        self
    }

    /// For changes that a further stop may mend: overload costs at most `rate`.
    pub fn lenient(self, rate: f64) -> Self {
        Self { overload: Fine { rate: rate.min(self.overload.rate), ..self.overload }, ..self }
    }

    #[inline(always)]
    pub fn penalty(&self, bill: &Bill) -> f64 {
        if bill.faults == 0 {
            return 0.0;
        }
        let [flat, heavy, late] = bill.breaches();
        self.overload.on(bill.overload.amount(), flat)
            + self.overweight.on(bill.overweight, heavy)
            + self.warp.on(bill.warp, late)
    }

    #[inline(always)]
    pub fn value(&self, bill: &Bill) -> f64 {
        self.travel * bill.travel
            + self.busy * bill.busy
            + self.cost * bill.cost
            + self.stop * f64::from(bill.stops)
            + self.robot * f64::from(bill.movers)
            + self.penalty(bill)
    }

    /// What `work` adds at least.
    #[inline(always)]
    pub fn of_work(&self, work: Work) -> f64 {
        if work.time.is_finite() {
            self.travel * work.travel + (self.detour - self.travel) * work.time
        } else {
            f64::INFINITY
        }
    }

    /// The value of a robot's whole route.
    #[inline(always)]
    pub fn of_route(&self, state: &State, crew: u32, route: Bill) -> f64 {
        let closed = state.job.close(state.robots[crew as usize], route);
        let deadline = state.deadlines.get(crew as usize);
        self.value(&closed)
            + deadline.map_or(0.0, |by| self.lateness * lateness(closed.finish - by))
    }

    #[inline(always)]
    pub fn of_state(&self, state: &State) -> f64 {
        self.value(&state.totals) + self.lateness * state.lateness
    }

    #[inline(always)]
    pub fn price(&self, state: &State, proposal: Proposal) -> f64 {
        let crew = state.lane(proposal.first).crew;
        let old = state.routes[crew];
        self.of_route(state, crew, old + state.forecast(proposal)) - self.of_route(state, crew, old)
    }
}
