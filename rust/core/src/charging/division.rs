//! Ways to share a tour's tasks out among robots.

use std::collections::{BTreeMap, BTreeSet};
use std::iter::successors;

use rayon::prelude::*;

use crate::Place;
use crate::model::{End, Instance, Robot, Time};
use crate::travel::nearby::Nearby;

/// About the most legs that are measured to match robots with tasks. Beyond it, tasks are sampled.
const MOST_MATCHING_LEGS: usize = 10_000_000;

/// The slices that are tried in all, from different places on the tour.
const MOST_SLICES: usize = 2000;

/// Gives each robot its tasks, or `None` where it does not apply.
pub type Division = fn(&Instance, &[Robot], &[Place]) -> Option<Vec<Vec<Place>>>;

fn sampling_step(robots: &[Robot], tasks: &[Place]) -> usize {
    1 + robots.len() * tasks.len() / MOST_MATCHING_LEGS
}

/// To the nearest of every `step`th task.
fn distance_from_start(instance: &Instance, robot: &Robot, tasks: &[Place], step: usize) -> f64 {
    let distances = tasks
        .iter()
        .step_by(step)
        .map(|&task| robot.start.map_or(0.0, |start| instance.travel.gap(start, task)));
    distances.fold(f64::MAX, f64::min)
}

/// A slice of `tour` for each robot, such that the longest is short, with the legs from and to the
/// nearest place where some robot may start.
fn even_slices(instance: &Instance, robots: &[Robot], tour: &[Place]) -> Vec<Vec<Place>> {
    if robots.len() == 1 || tour.is_empty() {
        return (0..robots.len()).map(|_| tour.to_vec()).collect();
    }
    let starts: Option<BTreeSet<Place>> = robots.iter().map(|robot| robot.start).collect();
    let starts =
        Nearby::new(&instance.travel, starts.unwrap_or_else(|| instance.depots().collect()));
    let homes: Vec<Place> = tour.par_iter().map(|&task| starts.nearest_before(task)).collect();
    let leg = |from, to| instance.travel.time(from, to).min(instance.usable().range());
    let count = tour.len();
    let mut done = vec![0.0];
    for at in 0..2 * count {
        let (task, next) = (tour[at % count], tour[(at + 1) % count]);
        done.push(done[at] + instance.serving(task).time + leg(task, next));
    }
    let time = |first: usize, last: usize| {
        let (home, task) = (homes[first % count], tour[last % count]);
        let back = if robots[0].end == End::Any { homes[last % count] } else { home };
        let along = done[last] - done[first] + instance.serving(task).time;
        leg(home, tour[first % count]) + along + leg(task, back)
    };
    // Where each slice ends, if they begin at `from` and each takes all that it can within `limit`.
    let cuts = |from: usize, limit: Time| {
        let cut = |&first: &usize| {
            let most = done[..from + count].partition_point(|&time| time <= done[first] + limit);
            let (mut fits, mut fails) = (first, most.max(first) + 1);
            while fits + 1 < fails {
                let middle = (fits + fails) / 2;
                *(if time(first, middle - 1) <= limit { &mut fits } else { &mut fails }) = middle;
            }
            Some(fits)
        };
        successors(Some(from), cut).take(robots.len() + 1).collect::<Vec<_>>()
    };
    let mut best = (f64::INFINITY, [vec![0], vec![count; robots.len()]].concat());
    for from in (0..count).step_by(count.div_ceil(MOST_SLICES / robots.len() + 1)) {
        let (mut low, mut high) = (0.0, best.0.min(2.0 * (time(0, count - 1) + done[count])));
        let mut limit = high;
        while high - low > 1e-4 * high + f64::MIN_POSITIVE {
            let cuts = cuts(from, limit);
            if cuts[robots.len()] == from + count {
                (high, best) = (limit, (limit, cuts));
            } else {
                low = limit;
            }
            limit = (low + high) / 2.0;
        }
    }
    best.1.windows(2).map(|cuts| (cuts[0]..cuts[1]).map(|at| tour[at % count]).collect()).collect()
}

pub fn in_even_slices(
    instance: &Instance,
    robots: &[Robot],
    tour: &[Place],
) -> Option<Vec<Vec<Place>>> {
    let mut slices = even_slices(instance, robots, tour);
    if robots.iter().all(|robot| robot.start == robots[0].start) {
        return Some(slices);
    }
    let step = sampling_step(robots, tour);
    let nearest_slice = |robot: &Robot| {
        let distances =
            slices.iter().map(|slice| distance_from_start(instance, robot, slice, step));
        let (nearest, _) = distances.enumerate().min_by(|a, b| a.1.total_cmp(&b.1))?;
        Some(slices.swap_remove(nearest))
    };
    robots.iter().map(nearest_slice).collect()
}

pub fn by_nearest_start(
    instance: &Instance,
    robots: &[Robot],
    tour: &[Place],
) -> Option<Vec<Vec<Place>>> {
    robots.iter().any(|robot| robot.start != robots[0].start).then_some(())?;
    let mut parts = vec![Vec::new(); robots.len()];
    if let Some(free) = robots.iter().position(|robot| robot.start.is_none()) {
        parts[free] = tour.to_vec();
        return Some(parts);
    }
    let mut first_robot_at = BTreeMap::new();
    for (robot, start) in robots.iter().filter_map(|robot| robot.start).enumerate() {
        first_robot_at.entry(start).or_insert(robot);
    }
    let nearby = Nearby::new(&instance.travel, first_robot_at.keys().copied());
    for &task in tour {
        let start = nearby.nearest(task, |start| instance.travel.gap(start, task));
        parts[first_robot_at[&start]].push(task);
    }
    Some(parts)
}

pub fn to_one_robot(
    instance: &Instance,
    robots: &[Robot],
    tour: &[Place],
) -> Option<Vec<Vec<Place>>> {
    let mut parts = vec![Vec::new(); robots.len()];
    parts[nearest_robot(instance, robots, tour)?] = tour.to_vec();
    Some(parts)
}

fn nearest_robot(instance: &Instance, robots: &[Robot], tasks: &[Place]) -> Option<usize> {
    let step = sampling_step(robots, tasks);
    let distances = robots.iter().map(|robot| distance_from_start(instance, robot, tasks, step));
    distances.enumerate().min_by(|a, b| a.1.total_cmp(&b.1)).map(|(robot, _)| robot)
}
