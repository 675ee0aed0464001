//! Plans that keep the tasks' own order: the robots, in turn, each serve the next stretch of it.

use std::time::Instant;

use fastrand::Rng;

use super::sweep::Routes;
use super::{Labeller, Terms};
use crate::charging::Ordered;
use crate::model::job::{Account, Aim, Job};
use crate::model::{Objective, Rank, Time};
use crate::stop::Stop;
use crate::{Place, Walk};

/// Each is tried in turn, so that there is a good plan whenever the time runs out.
const WIDTHS: [usize; 4] = [3, 9, 27, usize::MAX];
/// With no more pairs of task and depot than this, a narrow search only sets a bar for the exact.
const FEW_WIDTHS: [usize; 2] = [1, usize::MAX];
const FEW_PAIRS: usize = 500;
/// Makespans that differ by no more than this share are the same.
const PRECISION: f64 = 1e-11;
/// The share to which a search that is not exact narrows down the makespan.
const ROUGH_PRECISION: f64 = 1e-3;

/// Where robots queue, other stops among so many depots are tried so often, and for so many steps.
const JOSTLING_WIDTH: usize = 4;
const MOST_JOSTLES: usize = 5000;
const JOSTLING_STEPS: usize = 1_000_000;

const TIME: Aim = Aim::Plain(Objective::Time);
const MAKESPAN: Aim = Aim::Plain(Objective::Makespan);

/// The `deadline` cuts short only the improvement of a plan, never the search for one.
pub fn keep_job_order(job: &Job, aim: Aim, deadline: Option<Instant>, stop: &Stop) -> Ordered {
    let order: Vec<Place> = (0..job.tasks.len() as Place).collect();
    let terms = Terms { may_skip: aim == Aim::Value, ..Terms::new(job, aim, &order) };
    let mut best = Best { job, terms, found: None, unqueued: None };
    let is_small = order.len() * job.depots().len() * job.fleet.len() <= FEW_PAIRS;
    let hurry = stop.by(deadline);
    let is_shared = aim == MAKESPAN && job.fleet.len() > 1;
    if is_shared {
        let labeller = Labeller::new(job, aim, WIDTHS[0], stop);
        labeller.even_plans(&order, &hurry).for_each(|plan| _ = best.offer(Some(plan)));
    }
    let mut is_complete = false;
    for &width in if is_small { &FEW_WIDTHS[..] } else { &WIDTHS } {
        let stop = if best.found.is_some() { &hurry } else { stop };
        if stop.is_due() {
            break;
        }
        let labeller = Labeller::new(job, aim, width, stop);
        match is_shared {
            true => best.balance(&labeller, &order, &hurry),
            false => {
                let known = best.unqueued.as_ref().filter(|_| !terms.settles);
                let bar = known.map(|plan| aim.rank(&plan.1));
                best.offer(labeller.share(Terms { bar, ..terms }, &order));
            }
        }
        let has_hurried = best.found.is_some() && aim == MAKESPAN && hurry.is_due();
        is_complete = width == usize::MAX && !stop.is_due() && !has_hurried;
    }
    if job.has_plugs && best.unqueued.is_some() && !best.is_unhindered() {
        best.ease_queues(&order, &hurry);
    }
    Ordered { is_proven: is_complete && best.is_sound(), walks: best.found.map(|it| it.0) }
}

struct Best<'a> {
    job: &'a Job,
    terms: Terms,
    found: Option<(Vec<Walk>, Account)>,
    /// The best plan if there were plugs for all.
    unqueued: Option<(Vec<Walk>, Account)>,
}

impl Best<'_> {
    /// Returns the makespan of `plan` without queues.
    fn offer(&mut self, plan: Option<(Vec<Walk>, Account)>) -> Option<Time> {
        let (walks, unqueued) = plan?;
        let is_new = self.unqueued.as_ref().is_none_or(|known| known.0 != walks);
        if is_new && let Some(account) = self.job.account(&walks) {
            self.terms.keep(&mut self.found, (walks.clone(), account));
        }
        self.terms.keep(&mut self.unqueued, (walks, unqueued));
        Some(unqueued.score.duration)
    }

    /// Tries other cuts, and then other stops.
    fn ease_queues(&mut self, order: &[Place], hurry: &Stop) {
        let labeller = Labeller::new(self.job, self.terms.aim, JOSTLING_WIDTH, hurry);
        if self.terms.aim != MAKESPAN && !self.terms.may_skip {
            self.balance(&labeller, order, hurry);
        }
        let tries =
            (JOSTLING_STEPS / (order.len() + self.job.fleet.len().pow(2))).min(MOST_JOSTLES);
        let rng = &mut Rng::with_seed(0);
        for (walks, _) in [self.unqueued.clone(), self.found.clone()].into_iter().flatten() {
            if let Some(plan) = labeller.jostle(walks, tries, rng) {
                self.terms.keep(&mut self.found, plan);
            }
        }
    }

    /// Looks for the least time within which the robots can do it all, each at the least cost.
    fn balance(&mut self, labeller: &Labeller, order: &[Place], hurry: &Stop) {
        let terms = Terms { aim: TIME, ..self.terms };
        let is_exact = labeller.width == usize::MAX;
        let known = self.unqueued.as_ref().map_or(Time::INFINITY, |it| it.1.score.duration);
        let mut within = |limit| self.offer(labeller.share(Terms { limit, ..terms }, order));
        let Some(mut high) = within(known * (1.0 + PRECISION)) else { return };
        let (mut low, mut is_probing) = (0.0, known.is_finite());
        let precision = if is_exact { PRECISION } else { ROUGH_PRECISION };
        // Bisection alone would take long to show that nothing beats the best.
        while low < high * (1.0 - precision) && !hurry.is_due() {
            let limit = if is_probing { high * (1.0 - precision) } else { (low + high) / 2.0 };
            match within(limit) {
                Some(makespan) => (high, is_probing) = (makespan, false),
                None => (low, is_probing) = (limit, is_exact),
            }
        }
    }

    /// Whether the plan found is as good as any would be without queues.
    fn is_unhindered(&self) -> bool {
        let [found, unqueued] = [&self.found, &self.unqueued]
            .map(|plan| plan.as_ref().map_or(Rank::WORST, |plan| self.terms.aim.rank(&plan.1)));
        let slack = 1.0 + 1e-9;
        found.0 <= unqueued.0 * slack && found.1 <= unqueued.1 * slack
    }

    /// Whether an exact search has left nothing out.
    fn is_sound(&self) -> bool {
        let mut features: Vec<u32> = self.job.tasks.iter().map(|task| task.feature).collect();
        features.dedup();
        let is_scattered = crate::distinct(features.iter()).len() < features.len();
        let may_miss = self.terms.settles || (self.terms.may_skip && is_scattered);
        self.unqueued.is_none() || (self.is_unhindered() && !may_miss)
    }
}

impl Labeller<'_> {
    /// The best walks for the whole fleet, and what they achieve without queues.
    fn share(&self, terms: Terms, order: &[Place]) -> Option<(Vec<Walk>, Account)> {
        let fleet = &self.job.fleet;
        // For each cut: the best routes up to it, and whether the latest robot has improved them.
        let (mut best, mut is_new) = (vec![None; order.len() + 1], vec![true; order.len() + 1]);
        best[0] = Some(Routes::default());
        let mut walks = vec![Walk::new(); fleet.len()];
        for robot in 0..fleet.len() {
            // A robot like the last, which may stay home, can add only to what that one improved.
            let is_alike = robot > 0 && fleet[robot] == fleet[robot - 1];
            walks[robot].extend(self.home(robot, None).filter(|_| is_alike));
            let builds_on = !walks[robot].is_empty();
            let cuts = (0..best.len()).filter(|&cut| is_new[cut] || !builds_on);
            let before = Vec::from_iter(cuts.filter_map(|cut| Some((cut, best[cut].clone()?))));
            if before.is_empty() && builds_on {
                continue;
            }
            let account = |routes: &Option<Routes>| routes.as_ref().map(|it| it.account);
            let former = Vec::from_iter(best.iter().map(account));
            if !builds_on {
                best.fill(None);
            }
            let first_end = if robot + 1 < fleet.len() { 0 } else { order.len() };
            self.extend(terms, robot, None, order, &before, &mut best[first_end..]);
            (!self.stop.is_due()).then_some(())?;
            is_new = best.iter().zip(former).map(|(now, was)| account(now) != was).collect();
        }
        let Routes { account, trail } = best.pop()??;
        trail.walks().for_each(|(robot, walk)| walks[robot] = walk);
        Some((walks, account))
    }
}
