//! Ways to share a tour's tasks out among robots.

use crate::Place;
use crate::instance::{Instance, Robot};

/// Gives each robot its tasks, or `None` where it does not apply.
pub type Division = fn(&Instance, &[Robot], &[Place]) -> Option<Vec<Vec<Place>>>;

fn distance_from_start(instance: &Instance, robot: &Robot, tasks: &[Place]) -> f64 {
    let distances =
        tasks.iter().map(|&task| robot.start.map_or(0.0, |start| instance.travel.gap(start, task)));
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
    let nearest_slice = |robot: &Robot| {
        let distances = slices.iter().map(|slice| distance_from_start(instance, robot, slice));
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
    for &task in tour {
        parts[nearest_robot(instance, robots, &[task])?].push(task);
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
    let distances = robots.iter().map(|robot| distance_from_start(instance, robot, tasks));
    distances.enumerate().min_by(|a, b| a.1.total_cmp(&b.1)).map(|(robot, _)| robot)
}
