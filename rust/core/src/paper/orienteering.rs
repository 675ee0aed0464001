//! Remark 3.4: cover the tasks greedily, each time with the segment that serves the most.
//!
//! The best segment between any two depots ends on those nearest to its first and last task, so one
//! search over paths of tasks stands for orienteering between every pair of depots.

use super::{Island, Segment, ends};
use crate::Place;
use crate::stop::Stop;
use crate::tour::{self, Effort};

/// Up to this many tasks left, the segment found is the best there is.
const EXACT_TASKS: usize = 14;

/// Segments that serve every task, unless `stop` came due. Its time is quadratic in the tasks.
pub fn greedy_cover(island: &Island, stop: &Stop) -> Vec<Segment> {
    let tasks: Vec<Place> = island.instance.tasks().collect();
    let mut left = tour::through(&island.instance.travel, &tasks, Effort::TWO_OPT, stop);
    let mut segments = Vec::new();
    while !left.is_empty() && !stop.is_due() {
        let path = if left.len() <= EXACT_TASKS {
            let path = fullest_path(island, &left);
            left.retain(|task| !path.contains(task));
            path
        } else {
            let stretch = take_fullest_stretch(island, &mut left);
            filled(island, stretch, &mut left, stop)
        };
        segments.extend(island.split(&path, f64::INFINITY));
    }
    segments
}

/// The shortest of the paths that serve the most of `tasks`, by Held and Karp's recurrence.
fn fullest_path(island: &Island, tasks: &[Place]) -> Vec<Place> {
    let count = tasks.len();
    let budget = island.instance.range();
    // For each set of tasks and the last of them: the least energy, and the task before.
    let mut table = vec![(f64::INFINITY, 0); count << count];
    for (at, &task) in tasks.iter().enumerate() {
        table[(count << at) + at].0 = island.reach(task);
    }
    let (mut best, mut best_end) = ((1, f64::NEG_INFINITY), (1, 0));
    for (set, last) in (1..1_usize << count).flat_map(|set| (0..count).map(move |at| (set, at))) {
        let energy = table[set * count + last].0;
        if energy > budget {
            continue;
        }
        let total = energy + island.reach(tasks[last]);
        if total <= budget && (set.count_ones(), -total) > best {
            (best, best_end) = ((set.count_ones(), -total), (set, last));
        }
        for next in (0..count).filter(|next| set & 1 << next == 0) {
            let energy = energy + island.leg(tasks[last], tasks[next]);
            let entry = &mut table[(set | 1 << next) * count + next];
            if energy < entry.0 {
                *entry = (energy, last);
            }
        }
    }
    let before = |&(set, last): &(usize, usize)| {
        (set != 1 << last).then(|| (set ^ 1 << last, table[set * count + last].1))
    };
    std::iter::successors(Some(best_end), before).map(|(_, last)| tasks[last]).collect()
}

/// Takes out of `tour` the longest run of tasks that one segment can serve.
fn take_fullest_stretch(island: &Island, tour: &mut Vec<Place>) -> Vec<Place> {
    let count = tour.len();
    let task = |at: usize| tour[at % count];
    let (mut best, mut last, mut length) = (0..1, 0, 0.0);
    for first in 0..count {
        if last < first {
            (last, length) = (first, 0.0);
        }
        while last + 1 < first + count {
            let longer = length + island.leg(task(last), task(last + 1));
            if !island.fits(task(first), longer, task(last + 1)) {
                break;
            }
            (last, length) = (last + 1, longer);
        }
        if last + 1 - first > best.len() {
            best = first..last + 1;
        }
        length -= island.leg(task(first), task(first + 1));
    }
    tour.rotate_left(best.start);
    tour.drain(..best.len()).collect()
}

/// `path` shortened, then with tasks moved in from `left`, cheapest first, while they fit.
fn filled(island: &Island, path: Vec<Place>, left: &mut Vec<Place>, stop: &Stop) -> Vec<Place> {
    let instance = &island.instance;
    let trip = tour::improve_path(&instance.travel, &island.segment(&path), Effort::TWO_OPT, stop);
    let mut path = trip[1..trip.len() - 1].to_vec();
    let mut spare = (instance.usable() - instance.measure(&island.segment(&path)).energy).range();
    let mut candidates = left.clone();
    while !stop.is_due() {
        let legs: Vec<f64> = path.windows(2).map(|leg| island.leg(leg[0], leg[1])).collect();
        let mut best: Option<(f64, usize, Place)> = None;
        candidates.retain(|&task| {
            let (extra, at) = cheapest_insertion(island, &path, &legs, task);
            if extra <= spare && best.is_none_or(|(least, ..)| extra < least) {
                best = Some((extra, at, task));
            }
            extra <= spare
        });
        let Some((extra, at, task)) = best else { break };
        path.insert(at, task);
        spare -= extra;
        candidates.retain(|&other| other != task);
        left.retain(|&other| other != task);
    }
    path
}

/// The least energy that `task` adds to a segment along `path`, and where it then stands.
fn cheapest_insertion(island: &Island, path: &[Place], legs: &[f64], task: Place) -> (f64, usize) {
    let [before, after] =
        ends(path).map(|end| island.reach(task) + island.leg(task, end) - island.reach(end));
    let mut best = if before < after { (before, 0) } else { (after, path.len()) };
    let mut from = island.leg(path[0], task);
    for (at, leg) in (1..).zip(legs) {
        let to = island.leg(task, path[at]);
        if from + to - leg < best.0 {
            best = (from + to - leg, at);
        }
        from = to;
    }
    best
}
