//! Letting a ring of tasks with no depot into a trip.

use super::LocalSearch;
use crate::search::state::{NONE, Node};

impl LocalSearch<'_> {
    /// Opens a ring of tasks and lets it into a trip where that is shortest.
    pub fn splice(&mut self, ring: &[u32]) {
        let (problem, state, count) = (self.problem, &self.state, ring.len());
        let some_head = state.live_trips().next().map_or(NONE, |trip| state.end(trip, 0));
        let mut best = (f64::INFINITY, some_head, 0, false);
        for (at, &first) in ring.iter().enumerate() {
            let last = ring[(at + count - 1) % count];
            let near = problem.near_tasks.of(first).iter().take(10).map(|near| near.place);
            let near = near.filter(|&near| state.nodes[near].trip != NONE);
            for node in near.flat_map(|near| [near, state.nodes[near].before]) {
                let Node { place, after, leg, .. } = state.nodes[node];
                for (entry, exit) in
                    [(first, last), (last, first)][..problem.shape.directions()].iter().copied()
                {
                    let added =
                        problem.leg(place, entry) + problem.leg(exit, state.nodes[after].place);
                    let detour = added - leg - problem.leg(last, first);
                    if detour < best.0 {
                        best = (detour, node, at, entry != first);
                    }
                }
            }
        }
        let (_, mut node, at, is_backward) = best;
        for &task in ring[at..].iter().chain(&ring[..at]) {
            self.state.insert(task, node);
            node = if is_backward { node } else { task };
        }
    }
}
