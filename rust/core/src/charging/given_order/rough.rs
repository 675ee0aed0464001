//! A quick plan in the given order, to fall back on where the best one may take too long.

use rayon::prelude::*;

use crate::charging::Inserter;
use crate::model::{Instance, Objective};
use crate::stop::Stop;
use crate::{Place, Walk};

const NEAREST_DEPOTS: usize = 3;

/// The better of two plans: with the work shared evenly, and with all of it for the first robot.
pub fn rough_plan(instance: &Instance, objective: Objective, hurry: &Stop) -> Option<Vec<Walk>> {
    let (depots, tasks) = (Vec::from_iter(instance.depots()), Vec::from_iter(instance.tasks()));
    let inserter = Inserter::narrow(instance, objective, &depots, NEAREST_DEPOTS).hurried_by(hurry);
    let plan = |cuts: Vec<Place>| {
        let cuts = [&[0], &cuts[..], &[instance.tasks().end]].concat();
        let stretches = cuts.par_windows(2).map(|cuts| &tasks[cuts[0] as usize..cuts[1] as usize]);
        let routes = instance.robots.par_iter().zip(stretches);
        let walks = routes.map(|(robot, order)| Some(inserter.route(robot, order)?.walk));
        let walks: Vec<Walk> = walks.collect::<Option<_>>()?;
        Some((objective.rank(instance.score(&walks)?), walks))
    };
    let others = instance.robots.len() - 1;
    let shared = plan(even_cuts(instance));
    let is_worth_trying = others > 0 && (shared.is_none() || objective != Objective::Makespan);
    let alone = is_worth_trying.then(|| plan(vec![instance.tasks().end; others])).flatten();
    shared.into_iter().chain(alone).min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, walks)| walks)
}

/// For each robot but the last, the end of a stretch with as much work as the others have.
pub fn even_cuts(instance: &Instance) -> Vec<Place> {
    let mut total = 0.0;
    let through = |task: Place| {
        let leg = instance.travel.time(task.saturating_sub(1), task);
        total += if leg.is_finite() { leg } else { instance.battery };
        total += instance.service[task as usize];
        total
    };
    let work: Vec<f64> = instance.tasks().map(through).collect();
    let robots = instance.robots.len();
    let cut = |robot| work.partition_point(|&done| done <= total * robot as f64 / robots as f64);
    (1..robots).map(|robot| cut(robot) as Place).collect()
}
