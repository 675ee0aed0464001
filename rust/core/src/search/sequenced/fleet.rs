//! Doing with fewer robots, as SISR does: one route is emptied, and a task gets dearer to leave out
//! for as long as it finds no place.

use fastrand::Rng;
use rayon::prelude::*;

use super::anneal::Draft;
use super::context::Context;
use super::incumbent::Incumbent;
use super::moves::LocalSearch;
use crate::search::budget::{Budget, Span};
use crate::search::schedule::Schedule;

/// The plan with the fewest robots that is found.
pub fn shrink(
    mut best: Draft,
    budget: &mut Budget,
    incumbent: &mut Incumbent,
    rng: &mut Rng,
) -> Draft {
    let context @ Context { params, stop, .. } = incumbent.context;
    let (threads, fewest) = (rayon::current_num_threads(), fewest_robots(context));
    let round = Span::of(params.hunt_iterations);
    let mut hunts: Vec<LocalSearch> = Vec::new();
    let enough = budget.left().expected * (1.0 - params.fleet_hunt);
    while budget.left().expected > enough.max(1.0) && !stop.is_due() {
        if hunts.is_empty() {
            hunts = (0..threads).map(|_| LocalSearch::on(context, &best, rng.fork())).collect();
            if best.merit.is_valid() && hunts[0].state.totals.movers <= fewest {
                break;
            }
            hunts.iter_mut().for_each(|hunt| hunt.begin_hunt(best.merit.is_valid()));
        }
        let schedule = Schedule {
            most_price: [f64::INFINITY; 2],
            ..Schedule::new(round, [params.hunt_heat; 2])
        };
        let drafts: Vec<Draft> = hunts.par_iter_mut().map(|hunt| hunt.anneal(&schedule)).collect();
        budget.spend(round.iterations * threads as f64);
        let found = Draft::best(&drafts, context.aim);
        if found.merit.is_valid() {
            best = Draft { prices: best.prices, ..found.clone() };
            incumbent.offer(&best.walks);
            hunts.clear();
        }
    }
    best
}

/// No plan has fewer, if the hold cannot be refilled.
fn fewest_robots(context: &Context) -> i32 {
    let job = context.given;
    let refills = job.stops().any(|stop| job.refills(stop));
    let largest = job.kinds.iter().map(|kind| kind.capacity).fold(0.0, f64::max);
    let load: f64 = job.tasks.iter().map(|task| task.load).sum();
    if refills { 1 } else { ((load / largest - 1e-6).ceil() as i32).max(1) }
}

impl LocalSearch<'_> {
    /// Empties each route that breaks a rule, and with `saves_one` also a short one.
    fn begin_hunt(&mut self, saves_one: bool) {
        let state = &self.state;
        let busy = || state.lanes.iter().copied().filter(|lane| !state.is_idle(lane));
        let mut size = |head| state.onward(head).count() as f64 * (1.0 + self.rng.f64());
        let sizes: Vec<_> = busy().map(|lane| (size(lane.head), lane)).collect();
        let shortest = sizes.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)).filter(|_| saves_one);
        let faulty =
            busy().filter(|lane| state.job.close(lane.robot, state.routes[lane.crew]).faults > 0);
        let emptied: Vec<_> = faulty.chain(shortest.map(|found| found.1)).collect();
        self.most_robots = if saves_one { state.totals.movers - 1 } else { i32::MAX };
        emptied.into_iter().for_each(|lane| self.send_home(lane));
        self.absence.prices.fill(1.0);
        self.insist();
    }
}
