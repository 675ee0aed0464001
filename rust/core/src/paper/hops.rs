//! Ways between depots: the fewest hops, and of those the shortest.
//!
//! Many searches share the graph's lists of hops, so each costs only as much as it visits.

use crate::Place;
use crate::model::{DepotGraph, Instance};

#[derive(Clone, Copy)]
pub struct Way {
    pub hops: u32,
    pub length: f64,
    pub source: Place,
    before: Place,
}

pub struct Hops<'a> {
    instance: &'a Instance,
    graph: DepotGraph<'a>,
}

impl<'a> Hops<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        Self { instance, graph: DepotGraph::new(instance) }
    }

    /// By depot, the best way from any of `sources`, searched until all `goals` have one.
    pub fn ways(&self, sources: &[Place], goals: &[Place]) -> Vec<Option<Way>> {
        let at = |depot| self.instance.depot_index(depot);
        let mut ways = vec![None; self.instance.chargers.len()];
        for &source in sources {
            ways[at(source)] = Some(Way { hops: 0, length: 0.0, source, before: source });
        }
        let mut layer = sources.to_vec();
        while !layer.is_empty() && goals.iter().any(|&goal| ways[at(goal)].is_none()) {
            let is_next = |goal| layer.iter().any(|&from| self.instance.can_hop(from, goal));
            let is_last = matches!(*goals, [goal] if is_next(goal));
            for before in std::mem::take(&mut layer) {
                let Some(way) = ways[at(before)] else { continue };
                let onward = if is_last { goals } else { self.graph.hops_from(before) };
                for &to in
                    onward.iter().filter(|&&to| !is_last || self.instance.can_hop(before, to))
                {
                    let length = way.length + self.instance.hopping(before, to).time;
                    let next = Way { hops: way.hops + 1, length, before, ..way };
                    match ways[at(to)] {
                        Some(known) if (known.hops, known.length) <= (next.hops, length) => {
                            continue;
                        }
                        Some(_) => {}
                        None => layer.push(to),
                    }
                    ways[at(to)] = Some(next);
                }
            }
        }
        ways
    }

    /// The depots after `from` on the best way to `to`.
    pub fn path(&self, from: Place, to: Place) -> Option<Vec<Place>> {
        if self.instance.can_hop(from, to) {
            return Some(if from == to { Vec::new() } else { vec![to] });
        }
        let (ways, mut path, mut here) = (self.ways(&[from], &[to]), Vec::new(), to);
        while here != from {
            path.push(here);
            here = ways[self.instance.depot_index(here)]?.before;
        }
        path.reverse();
        Some(path)
    }
}
