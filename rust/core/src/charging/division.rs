//! Ways to share a tour's tasks out among robots.

use std::collections::BTreeMap;

use crate::Place;
use crate::model::{Instance, Robot};
use crate::travel::nearby::Nearby;

/// About the most legs that are measured to match robots with tasks. Beyond it, tasks are sampled.
const MOST_MATCHING_LEGS: usize = 10_000_000;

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

pub fn in_even_slices(
    instance: &Instance,
    robots: &[Robot],
    tour: &[Place],
) -> Option<Vec<Vec<Place>>> {
    let work = |at: usize| {
        let leg = instance.travel.time(tour[at], tour[(at + 1) % tour.len()]);
        leg.min(instance.battery) + instance.service[tour[at] as usize]
    };
    let slice_work = (0..tour.len()).map(work).sum::<f64>() / robots.len() as f64;
    let (mut slices, mut done) = (vec![Vec::new(); robots.len()], 0.0);
    for (at, &task) in tour.iter().enumerate() {
        slices[((done / slice_work) as usize).min(robots.len() - 1)].push(task);
        done += work(at);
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
