//! Algorithm 1: classes of tasks by their distance from the depots, and a path cover of each.

use rayon::prelude::*;

use super::forest::{Forests, tour_of};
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

/// V_0 to V_t, from the farthest tasks to the nearest. Some may be empty.
pub fn classes(island: &Island) -> Vec<Class> {
    let instance = &island.instance;
    let battery = instance.battery * (1.0 - instance.reserve) - instance.launch;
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
    classes
}

/// Segments that serve every task: at most 6(t + 1) times the fewest that can.
pub fn by_classes(island: &Island, stop: &Stop) -> Vec<Segment> {
    classes(island).par_iter().flat_map(|class| path_cover(island, class, stop)).collect()
}

/// At most three times the fewest paths within the class's bound, each joined to depots.
fn path_cover(island: &Island, class: &Class, stop: &Stop) -> Vec<Segment> {
    let forests = Forests::new(&island.instance, &class.tasks, stop);
    let cut = |tree: &Vec<Place>| {
        let tour = tour_of(&island.instance.travel, tree, stop);
        island.split(&opened(tour, |a, b| island.leg(a, b)), class.path_bound)
    };
    forests.trees(forests.best_count(class.path_bound)).par_iter().flat_map_iter(cut).collect()
}
