//! Algorithm 1: classes of tasks by their distance from the depots, and a path cover of each.

use std::cell::LazyCell;

use rayon::prelude::*;

use super::forest::{Forests, tour_of};
use super::preorder::Preorders;
use super::{Island, Segment, opened};
use crate::Place;
use crate::stop::Stop;

/// What rounded times and their halves are multiples of.
const TICKS: [f64; 4] = [1.0, 0.5, 0.1, 0.05];
/// The tick of unrounded times, as a share of the battery.
const FINEST_TICK: f64 = 1e-9;

/// One of the sets V_j of Equation 1.
pub struct Class {
    pub tasks: Vec<Place>,
    /// A path this long among the tasks still reaches a depot from both of its ends.
    pub path_bound: f64,
}

/// Equation 1.
pub struct Partition {
    /// D: what a trip may spend on travel and service.
    pub battery: f64,
    /// Δ.
    pub farthest: f64,
    /// δ.
    pub slack: f64,
    /// V_0 to V_t, from the farthest tasks to the nearest. Some may be empty.
    pub classes: Vec<Class>,
}

/// What a path cover does beyond the plainest reading.
#[derive(Clone, Copy)]
pub struct Improvements {
    /// Rank the forests by their trees' weights, without cutting any tour.
    pub estimate_paths: bool,
    pub two_opt: bool,
    /// Begin each tour after its longest leg.
    pub open_tours: bool,
}

/// What stands for the paper's "1", which presumes whole numbers.
fn tick(island: &Island, battery: f64) -> f64 {
    let instance = &island.instance;
    let times = |task: Place| {
        let leg = instance.travel.time(task.saturating_sub(1), task);
        [island.reach(task), instance.drain(task) / 2.0, leg]
    };
    let divides_all = |tick: &f64| {
        let mut counts = instance.tasks().flat_map(times).chain([battery]).map(|time| time / tick);
        counts.all(|count| (count - count.round()).abs() <= 1e-12 * count)
    };
    TICKS.into_iter().find(divides_all).unwrap_or(FINEST_TICK * battery)
}

pub fn partition(island: &Island) -> Partition {
    let instance = &island.instance;
    let battery = instance.nominal_range();
    let (half, tick) = (battery / 2.0, tick(island, battery));
    let farthest = instance.tasks().map(|task| island.reach(task)).fold(0.0, f64::max);
    let slack = (half - farthest).max(0.0) + tick;
    let doubled = |&width: &f64| (width > 0.0 && width < half).then_some(2.0 * width);
    let widths: Vec<f64> = std::iter::successors(Some(slack), doubled).collect();
    // Tenths are inexact in binary, and must not tip a task or a path over a limit.
    let noise = tick / 1024.0;
    let class = |width: &f64| Class { tasks: Vec::new(), path_bound: width - tick + noise };
    let mut classes: Vec<Class> = widths.iter().map(class).collect();
    for task in instance.tasks() {
        let class = widths.iter().position(|width| half - width + noise < island.reach(task));
        classes[class.unwrap_or(widths.len() - 1)].tasks.push(task);
    }
    Partition { battery, farthest, slack, classes }
}

/// Algorithm 1 with every improvement: at most 6(t + 1) times the fewest segments.
pub fn by_classes(island: &Island, stop: &Stop) -> Vec<Segment> {
    let all = Improvements { estimate_paths: true, two_opt: true, open_tours: true };
    let paths = |class| path_cover(island, class, all, stop);
    let classes = partition(island).classes;
    classes.par_iter().flat_map(paths).map(|path| island.segment(&path)).collect()
}

/// Line 4: at most three times the fewest paths within the class's bound.
pub fn path_cover(
    island: &Island,
    class: &Class,
    on: Improvements,
    stop: &Stop,
) -> Vec<Vec<Place>> {
    let (forests, bound) = (Forests::new(&island.instance, &class.tasks, stop), class.path_bound);
    let preorders = LazyCell::new(|| Preorders::new(&forests));
    let count = if on.estimate_paths {
        forests.best_count(bound)
    } else {
        preorders.best_count(|tour| island.cut(tour, bound).len(), stop)
    };
    let cut = |tree: Vec<Place>| {
        let tour = if on.two_opt { tour_of(&island.instance.travel, &tree, stop) } else { tree };
        let tour = if on.open_tours { opened(tour, |a, b| island.leg(a, b)) } else { tour };
        island.cut(&tour, bound).into_iter().map(<[Place]>::to_vec).collect::<Vec<_>>()
    };
    let trees = if on.two_opt { forests.trees(count) } else { preorders.tours(count) };
    trees.into_par_iter().flat_map_iter(cut).collect()
}
