//! The tasks and the stops that the moves try near each place.

use ordered_float::OrderedFloat;

use crate::model::job::{Job, Kind};
use crate::search::params::Params;
use crate::travel::neighbours::{Lists, Near, PlaceIndex};
use crate::{Place, distinct};

/// The kind whose legs the lists are timed by, so that no robot's legs are much shorter.
pub fn quickest(job: &Job) -> &Kind {
    let pace = |kind: &&Kind| {
        let legs =
            (1..kind.travel.places().min(64) as Place).map(|to| kind.travel.time(to - 1, to));
        OrderedFloat(legs.filter(|leg| leg.is_finite()).sum::<f64>())
    };
    job.kinds.iter().min_by_key(pace).expect("there is a robot")
}

/// Under windows, near also means that one task can follow the other without much wait or delay.
pub fn near_ends(job: &Job, params: &Params) -> Lists<Near> {
    let (kind, tasks) = (quickest(job), 0..job.tasks.len() as Place);
    let ends: Vec<Place> = tasks.flat_map(|task| job.ways(task)).collect();
    let width = if job.has_windows { params.timed_ends } else { params.near_ends };
    let pool = if job.has_windows { params.timed_pool } else { width + 1.0 };
    let (width, index) = ((width as usize).min(ends.len()), PlaceIndex::new(&kind.travel, ends));
    let following = |first: Place, next: Place| {
        let leg = kind.travel.time(first, next);
        let Some((first, next)) = job.serving(kind, first).zip(job.serving(kind, next)) else {
            return leg;
        };
        let (first, next) = (first.timing, next.timing);
        let both = first.then(leg, next);
        leg + both.warp
            + params.wait_weight * (both.duration - first.duration - leg - next.duration)
    };
    Lists::new(kind.travel.places(), width, |from| {
        let mut near = index.nearest(from, pool as usize);
        near.retain(|&end| job.task(end) != job.task(from));
        if job.has_windows {
            near.sort_by_cached_key(|&end| {
                OrderedFloat(following(from, end).min(following(end, from)))
            });
        }
        // Only a list that is in order of time rules spots out by it.
        let time = |end| kind.travel.time(from, end).min(kind.travel.time(end, from)) as f32;
        let timed = |place| Near { place, time: if job.has_windows { 0.0 } else { time(place) } };
        let mut near: Vec<Near> = near.into_iter().map(timed).collect();
        near.resize(width, Near { place: job.task(from).unwrap_or(0), time: f32::MAX });
        near
    })
}

/// The nearest stops, with the nearest that refill however far those are.
pub fn near_stops(job: &Job, params: &Params) -> Lists<Near> {
    let (travel, stops) = (&quickest(job).travel, Vec::from_iter(job.stops()));
    let sites = |only_refills: bool| {
        let stops = stops.iter().filter(|&&stop| !only_refills || job.refills(stop));
        PlaceIndex::new(travel, distinct(stops.map(|&stop| job.entry(stop))))
    };
    let (any, refilling) = (sites(false), sites(true));
    let taps: Vec<Place> = stops.iter().copied().filter(|&stop| job.entry(stop) != stop).collect();
    let most = if job.tasks.len() as f64 > params.many_tasks {
        params.near_depots
    } else {
        params.near_stops
    };
    let width = (most as usize).min(stops.len());
    Lists::new(travel.places(), width, |from| {
        let mut sites = refilling.nearest(from, 1);
        sites.extend(stops.binary_search(&from).map(|_| from));
        sites.extend(
            any.nearest(from, width)
                .into_iter()
                .filter(|site| !sites.contains(site))
                .collect::<Vec<_>>(),
        );
        let with_tap = |&site: &Place| {
            let tap = taps.binary_search_by_key(&site, |&tap| job.entry(tap)).ok();
            [site].into_iter().chain(tap.map(|at| taps[at]))
        };
        let timed =
            |place| Near { place, time: travel.time(from, job.entry(place)).min(1e30) as f32 };
        let mut near: Vec<Near> = sites.iter().flat_map(with_tap).take(width).map(timed).collect();
        near.sort_by(|a, b| a.time.total_cmp(&b.time));
        near
    })
}
