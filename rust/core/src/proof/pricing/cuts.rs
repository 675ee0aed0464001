//! Sets of nodes that a fractional route enters too seldom.

use std::collections::{BTreeSet, VecDeque};

use super::network::Network;
use crate::travel::spanning::prim;

/// Smaller shortfalls are not worth a cut.
const SHORTFALL: f64 = 0.02;
const NO_FLOW: f64 = 1e-7;
/// Up to this many tasks, the shortest way through them is found exactly.
const ORDERED_TASKS: usize = 11;
const MOST_CROWDED_TASKS: usize = 30;
/// A set that this much flow enters is not grown further.
const HOPELESS_INFLOW: f64 = 2.5;

/// Sets without `root` that hold a task, and that less than one unit of `flow` enters.
pub fn cut_off_sets(flow: &[f64], nodes: usize, tasks: usize, root: usize) -> Vec<Vec<usize>> {
    let is_linked = |a: usize, b: usize| flow[a * nodes + b] + flow[b * nodes + a] > NO_FLOW;
    let linked: Vec<Vec<usize>> =
        (0..nodes).map(|a| (0..nodes).filter(|&b| is_linked(a, b)).collect()).collect();
    let (mut sets, mut is_covered) = (Vec::new(), vec![false; nodes]);
    let mut spare = flow.to_vec();
    for task in (0..tasks).filter(|&task| task != root) {
        if is_covered[task] {
            continue;
        }
        for (a, others) in linked.iter().enumerate() {
            others.iter().for_each(|&b| spare[a * nodes + b] = flow[a * nodes + b]);
        }
        let mut sent = 0.0;
        while sent < 1.0 - SHORTFALL {
            // Searching back from the task finds the smallest set round it.
            let mut next = vec![None; nodes];
            next[task] = Some(task);
            let mut queue = VecDeque::from([task]);
            while let Some(to) = queue.pop_front().filter(|_| next[root].is_none()) {
                for &from in &linked[to] {
                    if next[from].is_none() && spare[from * nodes + to] > NO_FLOW {
                        next[from] = Some(to);
                        queue.push_back(from);
                    }
                }
            }
            if next[root].is_none() {
                let set: Vec<usize> = (0..nodes).filter(|&node| next[node].is_some()).collect();
                set.iter().for_each(|&node| is_covered[node] = true);
                sets.push(set);
                break;
            }
            let path: Vec<usize> =
                std::iter::successors(Some(root), |&at| next[at].filter(|_| at != task)).collect();
            let more =
                path.windows(2).map(|arc| spare[arc[0] * nodes + arc[1]]).fold(1.0, f64::min);
            for arc in path.windows(2) {
                spare[arc[0] * nodes + arc[1]] -= more;
                spare[arc[1] * nodes + arc[0]] += more;
            }
            sent += more;
        }
    }
    sets
}

/// Sets of tasks that no trip can serve in one go, and that less than two units of `flow` enter.
pub fn crowded_sets(
    network: &Network,
    flow: &[f64],
    should_stop: &mut dyn FnMut() -> bool,
) -> Vec<Vec<usize>> {
    let Network { nodes, tasks, .. } = *network;
    let (mut tried, mut sets) = (BTreeSet::new(), Vec::new());
    for seed in (0..tasks).take_while(|_| !should_stop()) {
        let (mut set, mut inflow, mut newest) = (vec![seed], 1.0, seed);
        let mut attachment = vec![0.0; tasks];
        while set.len() < MOST_CROWDED_TASKS {
            for (task, attachment) in attachment.iter_mut().enumerate() {
                *attachment += flow[task * nodes + newest] + flow[newest * nodes + task];
            }
            attachment[newest] = f64::NEG_INFINITY;
            newest =
                (0..tasks).max_by(|&a, &b| attachment[a].total_cmp(&attachment[b])).unwrap_or(0);
            inflow += 1.0 - attachment[newest];
            if attachment[newest] < NO_FLOW || inflow > HOPELESS_INFLOW {
                break;
            }
            set.insert(set.partition_point(|&task| task < newest), newest);
            if inflow < 2.0 - 2.0 * SHORTFALL
                && tried.insert(set.clone())
                && is_crowded(network, &set)
            {
                sets.push(set);
                break;
            }
        }
    }
    sets
}

/// True only if no trip can serve `set` without a break.
fn is_crowded(network: &Network, set: &[usize]) -> bool {
    if tree_energy(network, set) > network.capacity {
        return true;
    }
    set.len() <= ORDERED_TASKS && !fits_greedily(network, set) && !fits_in_some_order(network, set)
}

/// A way through `set` spans it, and is tied to a stop at both ends.
fn tree_energy(network: &Network, set: &[usize]) -> f64 {
    let least = |of: &[f64]| set.iter().map(|&task| of[task]).fold(f64::INFINITY, f64::min);
    let edge =
        |a: usize, b: usize| network.energy(set[a], set[b]).min(network.energy(set[b], set[a]));
    let ties = least(&network.before) + least(&network.after);
    prim(set.len(), edge).fold(ties, |energy, edge| energy + edge.weight)
}

fn fits_greedily(network: &Network, set: &[usize]) -> bool {
    (0..set.len()).any(|first| {
        let mut waiting = set.to_vec();
        let mut at = waiting.swap_remove(first);
        let mut energy = network.before[at];
        while let Some(nearest) = (0..waiting.len()).min_by(|&a, &b| {
            network.energy(at, waiting[a]).total_cmp(&network.energy(at, waiting[b]))
        }) {
            energy += network.energy(at, waiting[nearest]);
            at = waiting.swap_remove(nearest);
        }
        energy + network.after[at] <= network.capacity
    })
}

fn fits_in_some_order(network: &Network, set: &[usize]) -> bool {
    let size = set.len();
    let mut least = vec![f64::INFINITY; size << size];
    (0..size).for_each(|first| least[(size << first) + first] = network.before[set[first]]);
    for served in 1..1_usize << size {
        for last in 0..size {
            let energy = least[served * size + last];
            if energy + network.after[set[last]] > network.capacity {
                continue;
            }
            if served.count_ones() as usize == size {
                return true;
            }
            for next in (0..size).filter(|next| served >> next & 1 == 0) {
                let entry = &mut least[(served | 1 << next) * size + next];
                *entry = entry.min(energy + network.energy(set[last], set[next]));
            }
        }
    }
    false
}
