//! Minimum spanning trees of tasks, with their service folded into the edges.

use super::folded;
use crate::Place;
use crate::model::Stopwatch;
use crate::stop::Stop;
use crate::travel::boxes::Boxes;
use crate::travel::spanning::{Edge, Weights, boruvka, prim};

/// Up to this many tasks, looking at every pair is quicker than a spatial search.
const SCANNED_TASKS: usize = 300;
/// Nanoseconds of work between two looks at the clock.
const LOOK_INTERVAL: usize = 100_000;

/// Edges between positions in `tasks`. Some may be left out once `stop` is due.
pub fn tree(instance: &Stopwatch, tasks: &[Place], stop: &Stop) -> Vec<Edge> {
    let boxes =
        (tasks.len() > SCANNED_TASKS).then(|| Boxes::new(&instance.travel, tasks.iter().copied()));
    let Some(boxes) = boxes.flatten() else {
        return prim(tasks.len(), |a, b| folded(instance, tasks[a], tasks[b])).collect();
    };
    let given = |point: usize| boxes.points[point].1 as usize;
    let tasks: Vec<Place> = (0..tasks.len()).map(|point| tasks[given(point)]).collect();
    let least_drain = boxes.summarise(|point| instance.drain(tasks[point]), f64::min);
    let weights = Folded { instance, boxes: &boxes, tasks: &tasks, least_drain };
    let mut unseen = 0;
    let edges = boruvka(&boxes, tasks.len(), &weights, |work| {
        unseen += work;
        (unseen < LOOK_INTERVAL || !stop.is_due()).then(|| unseen %= LOOK_INTERVAL)
    });
    edges.into_iter().map(|edge| Edge { a: given(edge.a), b: given(edge.b), ..edge }).collect()
}

struct Folded<'a> {
    instance: &'a Stopwatch,
    boxes: &'a Boxes,
    /// In the order of the boxes' points.
    tasks: &'a [Place],
    /// For each box.
    least_drain: Vec<f64>,
}

impl Weights for Folded<'_> {
    #[inline]
    fn between(&self, a: usize, b: usize) -> f64 {
        folded(self.instance, self.tasks[a], self.tasks[b])
    }

    #[inline]
    fn floor(&self, point: usize, cell: usize, distance: f64) -> f64 {
        let drains = self.instance.drain(self.tasks[point]) + self.least_drain[cell];
        self.boxes.ruler.rounding.apply(distance) + drains / 2.0
    }
}
