//! The times between all of a network's ends.
//!
//! Searches from ends that are near each other meet the nodes in nearly the same order. So a group
//! of them runs as one, with a lane of times for each, and visits a node again if any lane improves.

use std::collections::HashMap;

use rayon::prelude::*;

use super::Node;
use super::network::{Network, Queue, Search};
use crate::stop::Stop;

const LANES: usize = 16;
/// With fewer ends, a group is too far apart to gain.
const FEWEST_ENDS: usize = 4 * LANES;
/// Past this, a group is given up for a search from each end, whose cost is bounded.
const MOST_VISITS_PER_NODE: usize = LANES;

type Lanes = [f64; LANES];

impl Network {
    /// The least time from each of `ends` to each, row by row.
    pub fn times(&self, ends: &[Node], stop: &Stop) -> Vec<f64> {
        let mut times = vec![f64::INFINITY; ends.len() * ends.len()];
        let mut rows: Vec<_> = times.chunks_mut(ends.len().max(1)).map(Some).collect();
        let mut take = |end: usize| (ends[end], rows[end].take().expect("an end has one group"));
        let groups = self.groups(ends, stop).into_iter();
        let groups: Vec<Vec<_>> =
            groups.map(|all| all.into_iter().map(&mut take).collect()).collect();
        groups.into_par_iter().with_max_len(1).filter(|_| !stop.is_requested()).for_each(|group| {
            let sources: Vec<Node> = group.iter().map(|&(source, _)| source).collect();
            let together = self.search_together(&sources);
            for (lane, (source, row)) in group.into_iter().enumerate() {
                let row = row.iter_mut().zip(ends);
                if let Some(lanes) = &together {
                    row.for_each(|(time, &to)| *time = lanes[to as usize][lane]);
                } else {
                    let mut search = Search::new(self.arcs.len());
                    search.run(self, source, |_, _| stop.is_requested());
                    row.for_each(|(time, &to)| *time = search.time(to));
                }
            }
        });
        times
    }

    /// The indices of `ends`, each group being one end and the nearest that have no group yet.
    fn groups(&self, ends: &[Node], stop: &Stop) -> Vec<Vec<usize>> {
        if ends.len() < FEWEST_ENDS {
            return (0..ends.len()).map(|end| vec![end]).collect();
        }
        let mut waiting: HashMap<Node, Vec<usize>> = HashMap::new();
        ends.iter().enumerate().for_each(|(end, &node)| waiting.entry(node).or_default().push(end));
        let (mut search, mut groups) = (Search::new(self.arcs.len()), Vec::new());
        for &first in ends {
            if !waiting.contains_key(&first) || stop.is_requested() {
                continue;
            }
            let mut group = Vec::new();
            search.run(self, first, |node, _| {
                group.extend(waiting.remove(&node).into_iter().flatten());
                group.len() >= LANES
            });
            groups.extend(group.chunks(LANES).map(<[usize]>::to_vec));
        }
        groups
    }

    /// Each node's time from each source, unless searching one by one is quicker.
    fn search_together(&self, sources: &[Node]) -> Option<Vec<Lanes>> {
        if sources.len() == 1 {
            return None;
        }
        let mut lanes = vec![[f64::INFINITY; LANES]; self.arcs.len()];
        let mut due = vec![f64::INFINITY; self.arcs.len()];
        let mut queue = Queue::default();
        for (lane, &source) in sources.iter().enumerate() {
            (lanes[source as usize][lane], due[source as usize]) = (0.0, 0.0);
            queue.push(0.0, source);
        }
        let mut visits_left = MOST_VISITS_PER_NODE * self.arcs.len();
        while let Some((time, node)) = queue.pop() {
            if time != due[node as usize] {
                continue;
            }
            visits_left = visits_left.checked_sub(1)?;
            due[node as usize] = f64::INFINITY;
            let here = lanes[node as usize];
            let soonest = here.into_iter().fold(f64::INFINITY, f64::min);
            for arc in &self.arcs[node as usize] {
                let (there, due) = (&mut lanes[arc.head as usize], &mut due[arc.head as usize]);
                if improve(there, &here, arc.time) && soonest + arc.time < *due {
                    *due = soonest + arc.time;
                    queue.push(*due, arc.head);
                }
            }
        }
        Some(lanes)
    }
}

/// Whether any lane got better. It has no branches, so that it compiles to vector instructions.
#[inline]
#[allow(clippy::needless_range_loop, reason = "zipped iterators are not always vectorised")]
fn improve(there: &mut Lanes, here: &Lanes, time: f64) -> bool {
    let mut changed = 0;
    for lane in 0..LANES {
        let (old, new) = (there[lane], here[lane] + time);
        there[lane] = if new < old { new } else { old };
        changed |= there[lane].to_bits() ^ old.to_bits();
    }
    changed != 0
}
