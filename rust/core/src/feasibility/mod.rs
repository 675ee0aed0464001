//! Whether a plan exists, a plan to show it, and what stands in the way when there is none.
//!
//! This room may touch `model` and `travel`.

mod islands;
mod outline;
mod plan;
mod reach;
mod relaxation;
mod shortfall;
mod subsets;

use std::collections::HashMap;
use std::sync::Arc;

use outline::{Failure, Outline};
use plan::find_plan;
use reach::{Layout, Reach};
pub use shortfall::{Shortfall, least_battery, shortfall};
use subsets::Fullest;

use crate::model::{Instance, Stopwatch};
use crate::stop::Stop;
use crate::{Place, Walk};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Verdict {
    /// [`witness`] finds a plan.
    Exists,
    /// It is proven that there is no plan.
    Impossible,
    Unknown,
}

/// One robot's part of a problem. Robots that pass the same islands have the same lists.
#[derive(Clone, Debug)]
pub struct Share {
    /// The depots of the islands that it passes, in the order of passing.
    pub depots: Arc<[Place]>,
    /// In rising order, the tasks that those islands can serve on a trip of their own.
    pub tasks: Arc<[Place]>,
    /// The further tasks that it serves in the [`witness`], on its way from a start off a depot,
    /// between islands, or by way of other tasks.
    pub in_passing: Vec<Place>,
}

/// Unknown, too, if `stop` comes due before a proof is found.
pub fn verdict(instance: &Instance, stop: &Stop) -> Verdict {
    let layout = Layout::new(instance);
    let reach = Reach::new(instance, &layout);
    let Err(failure) = Outline::whole(&reach) else { return Verdict::Exists };
    let rules_out = |easier: Instance, layout: &Layout| {
        Outline::whole(&Reach::new(&easier, layout)).err() == Some(Failure::NoPlainPlan)
    };
    let is_ruled_out = if relaxation::is_metric(&instance.travel) {
        failure == Failure::NoPlainPlan
    } else {
        let instance = &Stopwatch::of(instance);
        let has_stray_task = || {
            relaxation::out_of_all_reach(instance, stop).is_some_and(|tasks| tasks.contains(&true))
        };
        (instance.travel.motion().is_none() && has_stray_task())
            || relaxation::with_slack(instance).is_some_and(|easier| rules_out(easier, &layout))
            || relaxation::with_shortcuts(instance, stop)
                .is_some_and(|easier| rules_out(easier.clone(), &Layout::new(&easier)))
    };
    if is_ruled_out {
        return Verdict::Impossible;
    }
    match subsets::fullest(&reach.islands, stop) {
        Some(Fullest(Some(walks))) if instance.left_out(&walks).is_empty() => Verdict::Exists,
        Some(_) => Verdict::Impossible,
        None => Verdict::Unknown,
    }
}

/// Some valid plan, however poor: a walk for each robot. Found if the verdict is that one exists.
pub fn witness(instance: &Instance, stop: &Stop) -> Option<Vec<Walk>> {
    if stop.is_requested() {
        return None;
    }
    find_plan(&Reach::new(instance, &Layout::new(instance)), stop)
}

/// A share for each robot, such that every task is in one at least. Found if [`witness`] is.
///
/// Robots that are free to start anywhere are spread over the islands by their numbers of tasks.
pub fn shares(instance: &Instance, stop: &Stop) -> Option<Vec<Share>> {
    let layout = Layout::new(instance);
    let reach = Reach::new(instance, &layout);
    let mut known = HashMap::new();
    let share = |walk: Walk| {
        let passed = reach.islands.passed_by(&walk);
        let (depots, tasks) = known.entry(passed).or_insert_with_key(|passed| {
            let depots = passed.iter().flat_map(|&island| &reach.islands.members[island]);
            let groups = reach.groups.iter();
            let served = groups.filter(|group| group.islands.iter().any(|at| passed.contains(at)));
            let mut tasks: Vec<Place> = served.flat_map(|group| &group.tasks).copied().collect();
            tasks.sort_unstable();
            (depots.copied().collect::<Arc<[Place]>>(), Arc::<[Place]>::from(tasks))
        });
        let mut in_passing = walk;
        in_passing.retain(|place| instance.is_task(*place) && tasks.binary_search(place).is_err());
        Share { depots: depots.clone(), tasks: tasks.clone(), in_passing }
    };
    Some(find_plan(&reach, stop)?.into_iter().map(share).collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::mixed_instance;

    #[test]
    fn shares_cover_every_task_whenever_there_is_a_plan() {
        let mut covered = 0;
        for seed in 0..500 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let mut instance = mixed_instance(&mut rng, 6, 5, 1 + seed as usize % 3);
            instance.battery *= 0.6;
            let exists = verdict(&instance, &Stop::default()) == Verdict::Exists;
            let shares = shares(&instance, &Stop::default());
            assert_eq!(shares.is_some(), exists, "seed {seed}");
            let Some(shares) = shares else { continue };
            let has =
                |share: &Share, task| share.tasks.contains(task) || share.in_passing.contains(task);
            let tasks: Vec<Place> = instance.tasks().collect();
            assert!(tasks.iter().all(|task| shares.iter().any(|share| has(share, task))));
            covered += 1;
        }
        assert!(covered > 50);
    }
}
