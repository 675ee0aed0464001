//! Easier problems, which have a plain plan whenever the real one has any plan at all.

use rayon::prelude::*;

use crate::Place;
use crate::model::{Instance, Stopwatch};
use crate::stop::Stop;
use crate::travel::neighbours::PlaceIndex;
use crate::travel::paths::{dijkstra, relax};
use crate::travel::{Metric, Motion, Travel};

/// Positions are turned into a matrix of shortest paths for at most this many places.
const MOST_TABULATED: usize = 1200;
/// The most legs that the search for shortest paths may try.
const MOST_SHORTCUTS: usize = 20_000_000_000;
/// In metres, below the ellipsoid's radius of curvature anywhere.
const LEAST_EARTH_RADIUS: f64 = 6.3e6;
/// The bound on the error is of the first order, and not trusted beyond this.
const MOST_CURVATURE_ERROR: f64 = 0.1;

/// Whether travel is known to obey the triangle inequality.
pub fn is_metric(travel: &Travel) -> bool {
    travel.direct_motion().is_some_and(|motion| {
        let is_uniform = match motion.metric {
            Metric::Euclidean | Metric::Att => true,
            Metric::Manhattan | Metric::Maximum | Metric::TsplibGeo => travel.is_symmetric(),
            Metric::Geodesic => false,
        };
        is_uniform && motion.rounding.loss() == 0.0
    })
}

/// `instance` with as much extra energy on each trip as detours could save, where that is known.
pub fn with_slack(instance: &Stopwatch) -> Option<Instance> {
    let motion = instance.travel.direct_motion()?;
    let bent = match motion.metric {
        Metric::Euclidean | Metric::Att => 0.0,
        Metric::Geodesic => curvature_error(instance, motion),
        _ => instance.travel.is_symmetric().then_some(0.0)?,
    };
    let per_leg = motion.rounding.loss();
    let rounded = if per_leg > 0.0 { per_leg * (most_tasks(instance, motion) + 3.0) } else { 0.0 };
    // Errors count twice: they can shorten the real trip, and lengthen the plain one.
    let slack = 2.0 * (rounded + bent * (instance.capacity() + rounded));
    (bent < MOST_CURVATURE_ERROR).then(|| instance.with_slack(slack))
}

/// A bound on the share by which a trip on the globe differs from one under a true metric.
fn curvature_error(instance: &Stopwatch, motion: Motion) -> f64 {
    let wind = motion.wind[0].hypot(motion.wind[1]);
    let angle = instance.capacity() * (motion.speed + wind) / LEAST_EARTH_RADIUS;
    // Distances take the Earth's radius for the ellipsoid's, which is within 1% of it.
    let flattening = 0.01 * angle.min(1.0).powi(2);
    if wind == 0.0 {
        return flattening;
    }
    // East turns along a trip, and the wind with it, the faster the nearer the pole.
    let places =
        (0..instance.travel.places() as Place).filter_map(|at| instance.travel.position(at));
    let latitude = places.map(|[x, y, z]| z.abs().atan2(x.hypot(y))).fold(0.0, f64::max);
    let turn = angle * (latitude + angle).min(std::f64::consts::FRAC_PI_2).tan();
    flattening + turn * wind / (motion.speed - wind)
}

/// A bound on the tasks of one trip: each takes its service and a leg to some other place.
fn most_tasks(instance: &Stopwatch, motion: Motion) -> f64 {
    let travel = &instance.travel;
    let index_is_exact =
        travel.is_symmetric() && !matches!(motion.metric, Metric::Manhattan | Metric::Maximum);
    let index = index_is_exact.then(|| PlaceIndex::new(travel, 0..travel.places() as Place));
    let least_energy = |task| {
        let leg = index.as_ref().map(|index| travel.time(task, index.nearest(task, 1)[0]));
        instance.drain(task) + leg.unwrap_or(0.0)
    };
    let mut energies: Vec<f64> = instance.tasks().into_par_iter().map(least_energy).collect();
    energies.sort_unstable_by(f64::total_cmp);
    let mut left = instance.range();
    let fitting = energies.into_iter().take_while(|energy| {
        left -= energy;
        left >= 0.0
    });
    fitting.count() as f64
}

/// For each task, whether no trip can serve it, whatever its ends and the other tasks on the way.
/// This is far quicker than [`with_shortcuts`]. None if `stop` comes due.
pub fn out_of_all_reach(instance: &Stopwatch, stop: &Stop) -> Option<Vec<bool>> {
    let (travel, range) = (&instance.travel, instance.range());
    // From all places that are no task, the energy short of each task.
    let least_energies = |leg: &dyn Fn(Place, Place) -> f64| {
        let bases = instance.tasks().end..travel.places() as Place;
        let direct = |task| bases.clone().map(|base| leg(base, task)).fold(f64::INFINITY, f64::min);
        let onward = |way: f64, via: usize, to: usize| {
            way + instance.drain(via as Place) + leg(via as Place, to as Place)
        };
        let goes_on = |_| (!stop.is_due()).then_some(());
        dijkstra(instance.tasks().map(direct).collect(), range, onward, goes_on)
    };
    let out = least_energies(&|from, to| travel.time(from, to))?;
    let back = match travel.is_symmetric() {
        true => out.clone(),
        false => least_energies(&|to, from| travel.time(from, to))?,
    };
    let energy = |task: Place| out[task as usize] + instance.drain(task) + back[task as usize];
    Some(instance.tasks().map(|task| energy(task) > range).collect())
}

/// `instance` with each leg cut to the cheapest way there through other tasks, unless that is too
/// much work. Legs that no battery covers may stay as they are.
pub fn with_shortcuts(instance: &Stopwatch, stop: &Stop) -> Option<Instance> {
    let (travel, places) = (&instance.travel, instance.travel.places());
    if travel.motion().is_some() && places > MOST_TABULATED {
        return None;
    }
    let row = |from| (0..places as Place).map(move |to| travel.time(from, to));
    let mut times: Vec<f64> = (0..places as Place).flat_map(row).collect();
    let (range, mut tried) = (instance.range(), 0);
    for via in instance.tasks() {
        let onward = times[via as usize * places..][..places].to_vec();
        let shorten = |row: &mut [f64]| {
            let there = row[via as usize] + instance.drain(via);
            if there > range {
                return 0;
            }
            relax(row, there, &onward);
            places
        };
        tried += times.par_chunks_mut(places).with_min_len(256).map(shorten).sum::<usize>();
        if tried > MOST_SHORTCUTS || stop.is_due() {
            return None;
        }
    }
    Some(instance.with_travel(Travel::from_matrix(places, times)))
}
