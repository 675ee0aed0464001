//! The cheapest trips under given arc prices, by labelling from both ends.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use ordered_float::OrderedFloat;

use super::labels::{Label, NO_LABEL, Side};
use super::memory::Memory;
use super::network::Network;

/// More labels than this would take too much memory.
const MOST_LABELS: usize = 4_000_000;
const LABELS_BETWEEN_POLLS: usize = 256;

/// A trip's price and its nodes.
pub type Trip = (f64, Vec<u32>);

/// How far the labels of each side must reach.
#[derive(Clone, Copy)]
enum Goal {
    /// Until they meet the other side's.
    Halves { width: Option<usize> },
    /// To the end of every trip that is priced under `limit`.
    Wholes { limit: f64 },
}

/// Why labelling ended before it was done.
enum Halt {
    GivenUp,
    /// A path with more tasks than there are, which dominance may have relied on.
    Circling(Vec<u32>),
}

pub struct Pricer<'a> {
    pub network: &'a Network,
    pub memory: &'a mut Memory,
    /// For each arc; infinite where it may not be used.
    pub prices: &'a [f64],
    pub should_stop: &'a mut dyn FnMut() -> bool,
}

impl Pricer<'_> {
    /// Up to `count` trips with tasks that are priced under `limit`, cheapest first.
    ///
    /// Without a `width`, no trip that serves each task at most once is cheaper than the first.
    /// With one, a label is dropped when that many at its node beat it in price and energy.
    /// `None` means that the work was given up.
    pub fn cheapest(
        &mut self,
        limit: f64,
        count: usize,
        width: Option<usize>,
    ) -> Option<Vec<Trip>> {
        let [forward, backward] = self.label(Goal::Halves { width })?;
        let mut found = BinaryHeap::new();
        let (mut limit, front) = (limit, forward.front());
        for (from, to) in self.arcs() {
            // Each trip is joined at one arc alone: where it passes the front, or else at its end.
            let least_energy = if to < self.network.tasks { front } else { 0.0 };
            self.join(&forward, &backward, (from, to), least_energy, limit, |price, ends| {
                found.push((OrderedFloat(price), ends));
                if found.len() > count {
                    limit = found.pop().map_or(limit, |dearest| dearest.0.0);
                }
                limit
            })?;
        }
        let trip = |(price, [head, tail]): (OrderedFloat<f64>, [u32; 2])| {
            let mut path: Vec<u32> = forward.path(head).collect();
            path.reverse();
            path.extend(backward.path(tail));
            (price.0, path)
        };
        Some(found.into_sorted_vec().into_iter().map(trip).collect())
    }

    /// For each arc to or from a task, whether a trip priced under `limit` may use it.
    pub fn useful_arcs(&mut self, limit: f64) -> Option<Vec<bool>> {
        let [forward, backward] = self.label(Goal::Wholes { limit })?;
        let mut is_useful = vec![false; self.prices.len()];
        for (from, to) in self.arcs() {
            self.join(&forward, &backward, (from, to), 0.0, limit, |_, _| {
                is_useful[from * self.network.nodes + to] = true;
                f64::NEG_INFINITY
            })?;
        }
        Some(is_useful)
    }

    fn price(&self, from: usize, to: usize) -> f64 {
        self.prices[from * self.network.nodes + to]
    }

    fn arcs(&self) -> Vec<(usize, usize)> {
        let Network { nodes, tasks, .. } = *self.network;
        let all = (0..nodes).flat_map(|from| (0..nodes).map(move |to| (from, to)));
        all.filter(|&(from, to)| from.min(to) < tasks && self.price(from, to).is_finite()).collect()
    }

    /// Offers `take` the trips through one arc that are under `limit`; it returns the new limit.
    fn join(
        &mut self,
        forward: &Side,
        backward: &Side,
        (from, to): (usize, usize),
        least_energy: f64,
        mut limit: f64,
        mut take: impl FnMut(f64, [u32; 2]) -> f64,
    ) -> Option<()> {
        let tails = &backward.settled[to];
        let Some((cheapest_tail, _)) = tails.first() else { return Some(()) };
        for (rank, (head, head_number)) in forward.settled[from].iter().enumerate() {
            let price = head.price + self.price(from, to);
            let energy = head.energy + self.network.energy(from, to);
            if price + cheapest_tail.price >= limit {
                break;
            }
            if (rank + 1) % LABELS_BETWEEN_POLLS == 0 && (self.should_stop)() {
                return None;
            }
            if energy < least_energy {
                continue;
            }
            let Some(recall) = self.memory.carry(head.recall, from, to) else { continue };
            for (tail, tail_number) in tails {
                if price + tail.price >= limit {
                    break;
                }
                let total = price + tail.price + tail.rate * energy;
                let fits = energy + tail.energy <= self.network.capacity;
                if fits && recall & tail.recall == 0 && total < limit {
                    limit = take(total, [*head_number, *tail_number]);
                }
            }
        }
        Some(())
    }

    fn label(&mut self, goal: Goal) -> Option<[Side; 2]> {
        loop {
            match self.try_to_label(goal) {
                Ok(sides) => return Some(sides),
                Err(Halt::Circling(path)) if self.memory.forbid_cycles(&path, usize::MAX) => {}
                Err(_) => return None,
            }
        }
    }

    /// Always grows the side with fewer labels.
    fn try_to_label(&mut self, goal: Goal) -> Result<[Side; 2], Halt> {
        let (mut sides, capacity) = ([self.side(true)?, self.side(false)?], self.network.capacity);
        for round in 1.. {
            let [forward, backward] = &mut sides;
            let fronts = [forward.front(), backward.front()];
            let (is_done, width) = match goal {
                Goal::Halves { width } => (fronts[0] + fronts[1] > capacity, width),
                Goal::Wholes { .. } => (fronts == [f64::INFINITY; 2], None),
            };
            if is_done {
                break;
            }
            let sizes = [forward.labels.len(), backward.labels.len()];
            let is_due = round % LABELS_BETWEEN_POLLS == 0 && (self.should_stop)();
            if is_due || sizes[0] + sizes[1] > MOST_LABELS {
                return Err(Halt::GivenUp);
            }
            let is_forward =
                fronts[1].is_infinite() || (fronts[0].is_finite() && sizes[0] <= sizes[1]);
            let (side, other) = if is_forward { (forward, backward) } else { (backward, forward) };
            let Some(Reverse((_, number))) = side.waiting.pop() else { break };
            let label = &side.labels[number as usize];
            let is_hopeless = matches!(goal, Goal::Wholes { limit } if !other.may_complete(label, capacity, limit));
            if !is_hopeless && !side.is_dominated(label, width) {
                self.settle(side, number, width)?;
            }
        }
        Ok(sides)
    }

    fn side(&self, is_forward: bool) -> Result<Side, Halt> {
        let network = self.network;
        let arcs_at = |node: usize| {
            let arc = |task: usize| {
                let (from, to) = if is_forward { (node, task) } else { (task, node) };
                (task, self.price(from, to), network.energy(from, to))
            };
            (0..network.tasks).map(arc).filter(|arc| arc.1.is_finite()).collect()
        };
        let mut side = Side {
            is_forward,
            arcs: (0..network.nodes).map(arcs_at).collect(),
            labels: Vec::new(),
            waiting: BinaryHeap::new(),
            settled: vec![Vec::new(); network.nodes],
        };
        for stop in network.tasks..network.nodes {
            let rate = if is_forward { 0.0 } else { network.rate[stop] };
            let (node, number) = (stop as u16, side.labels.len() as u32);
            let label = Label {
                price: 0.0,
                energy: 0.0,
                rate,
                recall: 0,
                parent: NO_LABEL,
                node,
                tasks: 0,
            };
            side.labels.push(label);
            self.settle(&mut side, number, None)?;
        }
        Ok(side)
    }

    fn settle(&self, side: &mut Side, number: u32, width: Option<usize>) -> Result<(), Halt> {
        let (label, network) = (side.labels[number as usize], self.network);
        let node = label.node as usize;
        if usize::from(label.tasks) > network.tasks {
            let path = [NO_LABEL].into_iter().chain(side.path(number));
            return if width.is_some() { Ok(()) } else { Err(Halt::Circling(path.collect())) };
        }
        let rank = side.settled[node].partition_point(|(other, _)| other.price <= label.price);
        side.settled[node].insert(rank, (label, number));
        let rest = if side.is_forward { &network.after } else { &network.before };
        for index in 0..side.arcs[node].len() {
            let (task, price, energy) = side.arcs[node][index];
            if label.energy + energy + rest[task] > network.capacity {
                continue;
            }
            let Some(recall) = self.memory.carry(label.recall, node, task) else { continue };
            let next = Label {
                price: label.price + price + label.rate * energy,
                energy: label.energy + energy,
                rate: label.rate,
                recall: recall | 1,
                parent: number,
                node: task as u16,
                tasks: label.tasks + 1,
            };
            if !side.is_dominated(&next, width) {
                side.waiting.push(Reverse((OrderedFloat(next.energy), side.labels.len() as u32)));
                side.labels.push(next);
            }
        }
        Ok(())
    }
}
