//! Random changes to the stops of a plan, for what labels cannot see: the queues for plugs.

use fastrand::Rng;

use super::Labeller;
use crate::model::End;
use crate::model::job::Account;
use crate::{Place, Walk};

/// The share of worse plans that are moved to, so as not to stall.
const WANDERING: f64 = 0.03;
/// After so many tries the search goes back to its best plan.
const TRIES_FOR_A_ROUND: usize = 100;

impl Labeller<'_> {
    /// The best valid plan among `walks` and so many `tries` at other stops, starts, ends and
    /// directions. Each robot keeps its tasks, in their order.
    pub fn jostle(
        &self,
        walks: Vec<Walk>,
        tries: usize,
        rng: &mut Rng,
    ) -> Option<(Vec<Walk>, Account)> {
        let mut current = (self.job.account(&walks), walks);
        let mut best = current.clone();
        let beats = |a: &Account, b: Option<Account>| b.is_none_or(|b| self.aim.prefers(a, &b));
        for tried in (0..tries).take_while(|_| !self.stop.is_due()) {
            if tried % TRIES_FOR_A_ROUND == 0 {
                current.clone_from(&best);
            }
            let (mut walks, mut robot) = (current.1.clone(), rng.usize(..current.1.len()));
            while {
                self.change(robot, &mut walks[robot], rng);
                rng.bool()
            } {
                robot = if rng.bool() { robot } else { rng.usize(..walks.len()) };
            }
            let Some(account) = self.job.account(&walks) else { continue };
            if beats(&account, best.0) {
                best = (Some(account), walks.clone());
            }
            let is_worse = current.0.is_some_and(|known| self.aim.prefers(&known, &account));
            if !is_worse || rng.f64() < WANDERING * (20.0 / walks.concat().len() as f64).min(1.0) {
                current = (Some(account), walks);
            }
        }
        Some((best.1, best.0?))
    }

    fn change(&self, robot: usize, walk: &mut Walk, rng: &mut Rng) {
        let (job, member, last) = (self.job, self.job.fleet[robot].robot, walk.len() - 1);
        let near = |visit: Place, rng: &mut Rng| {
            let sort = [&self.docks.any, &self.docks.chargers, &self.docks.refills][rng.usize(..3)];
            rng.choice(sort.of(job.exit(visit))).copied()
        };
        let at = rng.usize(..=last);
        if last == 0 {
            return;
        }
        let stops = (1..last).filter(|&at| job.task(walk[at]).is_none()).collect::<Vec<_>>();
        let insert = |walk: &mut Walk, at: usize, rng: &mut Rng| {
            let depot = near(walk[at - rng.usize(..2)], rng);
            let stop = depot.and_then(|depot| rng.choice(self.docks.stops(depot)));
            stop.into_iter().for_each(|&stop| walk.insert(at, stop));
        };
        match (rng.usize(..6), rng.choice(stops)) {
            (0, Some(stop)) => _ = walk.remove(stop),
            (1 | 2, Some(stop)) => {
                walk.remove(stop);
                insert(walk, (stop + rng.usize(..3) - 1).clamp(1, last - 1), rng);
            }
            (3, _) => {
                let end = if rng.bool() { 0 } else { last };
                let is_free =
                    if end == 0 { member.start.is_none() } else { member.end == End::Any };
                walk[end] = near(walk[end], rng).filter(|_| is_free).unwrap_or(walk[end]);
                if member.end == End::Start {
                    walk[last] = walk[0];
                }
            }
            (4, _) if job.reversed(walk[at]) != walk[at] => walk[at] = job.reversed(walk[at]),
            _ => insert(walk, at.max(1), rng),
        }
    }
}
