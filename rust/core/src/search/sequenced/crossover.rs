//! A plan takes over a part of another. The tasks in that part leave the rest of the plan, and some
//! of the tasks that it displaces are then in no route.

use fastrand::Rng;

use super::context::Context;
use crate::{Place, Walk};

/// Whole routes where there are several, and otherwise some trips.
pub fn cross(context: &Context, walks: &mut [Walk], donor: &[Walk], rng: &mut Rng) -> Option<()> {
    let busy = donor.iter().filter(|walk| walk.len() > 2).count();
    if rng.usize(..busy.max(1)) > 0 {
        take_routes(context, walks, donor, rng)
    } else {
        take_trips(context, walks, donor, rng)
    }
}

/// The donor's way from one stop or end to another, where the same robot of `walks` has both too.
fn take_trips(context: &Context, walks: &mut [Walk], donor: &[Walk], rng: &mut Rng) -> Option<()> {
    let job = &context.job;
    let robot = rng.choice(Vec::from_iter(
        (0..donor.len()).filter(|&robot| donor[robot].len() > 2 && walks[robot].len() > 2),
    ))?;
    let (own, given) = (&walks[robot], &donor[robot]);
    let stops =
        |walk: &Walk| Vec::from_iter((0..walk.len()).filter(|&at| job.task(walk[at]).is_none()));
    let (own_stops, given_stops) = (stops(own), stops(given));
    let mut attempt = || {
        let trips = rng.usize(1..=given_stops.len() / 2);
        let [first, own_first] = [&given_stops, &own_stops].map(|stops| rng.usize(..stops.len()));
        let part = &given[given_stops[first]..=*given_stops.get(first + trips)?];
        let mut part = part.to_vec();
        if !job.has_windows && rng.bool() {
            part = part.into_iter().rev().map(|visit| job.reversed(visit)).collect();
        }
        let (from, to) = (own_stops[own_first], *own_stops.get(own_first + trips)?);
        let may_serve = |&visit: &Place| {
            job.task(visit).is_none() || job.serving(job.kind(robot), visit).is_some()
        };
        // A stop in the middle of the route may change, and an end may not.
        let [opens, closes] =
            [(from, 0), (to, part.len() - 1)].map(|(at, given)| own[at] == part[given]);
        let fits = (opens && closes) || (opens && to + 1 < own.len() && rng.u8(..4) == 0);
        let is_stop = |visit| job.is_stop(visit);
        (fits
            && (closes || is_stop(part[part.len() - 1]))
            && own[from..=to] != part
            && part.iter().all(may_serve))
        .then_some((from, to, part))
    };
    let (from, to, part) = (0..100).find_map(|_| attempt())?;
    let mut is_moved = vec![false; context.tasks() as usize];
    part.iter()
        .filter_map(|&visit| job.task(visit))
        .for_each(|task| is_moved[task as usize] = true);
    let stays = |visit: &Place| job.task(*visit).is_none_or(|task| !is_moved[task as usize]);
    let [before, after] =
        [&own[..from], &own[to + 1..]].map(|rest| rest.iter().copied().filter(stays));
    let new = before.chain(part).chain(after).collect();
    walks.iter_mut().for_each(|walk| walk.retain(stays));
    walks[robot] = new;
    Some(())
}

/// Gives `walks` a few neighbouring routes of `donor`, each in the place of the one most like it.
fn take_routes(context: &Context, walks: &mut [Walk], donor: &[Walk], rng: &mut Rng) -> Option<()> {
    let (job, centre) = (&context.job, rng.u32(..context.tasks()));
    let tasks = |walk: &Walk| Vec::from_iter(walk.iter().filter_map(|&visit| job.task(visit)));
    let way = |tasks: &[Place]| {
        tasks.iter().map(|&task| job.kinds[0].travel.gap(centre, task)).sum::<f64>()
            / tasks.len() as f64
    };
    let routes = donor.iter().map(tasks).enumerate().filter(|route| !route.1.is_empty());
    let mut routes: Vec<_> = routes.map(|(robot, tasks)| (way(&tasks), robot, tasks)).collect();
    routes.sort_by(|a, b| a.0.total_cmp(&b.0));
    let most = routes.len().div_ceil(2).min(context.params.crossed_routes as usize);
    routes.truncate(rng.choice(1..most + 1)?);
    let mut owners = vec![usize::MAX; context.tasks() as usize];
    for (robot, walk) in walks.iter().enumerate() {
        tasks(walk).into_iter().for_each(|task| owners[task as usize] = robot);
    }
    let (mut givers, mut is_moved) = (vec![None; walks.len()], vec![false; owners.len()]);
    for (_, giver, tasks) in routes {
        let shared = |&robot: &usize| {
            (
                tasks.iter().filter(|&&task| owners[task as usize] == robot).count(),
                walks[robot].len() > 1,
            )
        };
        let is_free = |&robot: &usize| {
            givers[robot].is_none() && context.teams[robot] == context.teams[giver]
        };
        let heirs =
            tasks.iter().map(|&task| owners[task as usize]).filter(|&robot| robot != usize::MAX);
        if let Some(heir) = heirs.filter(is_free).max_by_key(shared).or_else(|| {
            (0..walks.len())
                .filter(is_free)
                .min_by_key(|&robot| (walks[robot].len() == 1, walks[robot].len()))
        }) {
            givers[heir] = Some(giver);
            tasks.into_iter().for_each(|task| is_moved[task as usize] = true);
        }
    }
    for (walk, giver) in walks.iter_mut().zip(givers) {
        walk.retain(|&visit| job.task(visit).is_none_or(|task| !is_moved[task as usize]));
        giver.inspect(|&giver| walk.clone_from(&donor[giver]));
    }
    Some(())
}
