//! The recharges between one task and the next, with the chains of hops that link them.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use ordered_float::OrderedFloat;

use super::inserter::Inserter;
use super::label::{Label, keep_best};
use crate::model::{Instance, Rank, Score, Segment};
use crate::{Place, Walk};

/// A stay on a depot or at the start, with a link to the stay before it.
#[derive(Clone, Copy)]
pub struct Stay {
    pub place: Place,
    /// The number of tasks served before it.
    served: u32,
    before: Option<u32>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Direction {
    Onward,
    /// Against the direction of travel, for the ways to an end.
    Backward,
}

pub struct Stays<'a> {
    inserter: &'a Inserter<'a>,
    /// Those of the whole sweep, beginning with the starts.
    pub all: Vec<Stay>,
    /// The number of tasks served so far.
    pub served: usize,
    /// For each depot, the best ways to be recharged there before the next task.
    recharged: Vec<Vec<Label>>,
    /// The depots that have any.
    reached: Vec<Place>,
}

impl<'a> Stays<'a> {
    pub fn new(inserter: &'a Inserter, starts: &[Place]) -> Self {
        let all = starts.iter().map(|&place| Stay { place, served: 0, before: None }).collect();
        let recharged = vec![Vec::new(); inserter.instance.chargers.len()];
        Self { inserter, all, served: 0, recharged, reached: Vec::new() }
    }

    /// Where `label` last stayed.
    pub fn place(&self, label: &Label) -> Place {
        self.all[label.stay as usize].place
    }

    pub fn at(&self, depot: Place) -> &[Label] {
        &self.recharged[self.inserter.instance.depot_index(depot)]
    }

    pub fn recharged(&self) -> impl Iterator<Item = &Label> {
        self.reached.iter().flat_map(|&depot| self.at(depot))
    }

    pub fn pass_task(&mut self) {
        for depot in self.reached.drain(..) {
            self.recharged[self.inserter.instance.depot_index(depot)].clear();
        }
        self.served += 1;
    }

    /// Records that `label` is recharged at `depot`, unless another there covers it.
    #[inline]
    pub fn offer(&mut self, depot: Place, label: Label) -> Option<Label> {
        let Inserter { instance, dominance, .. } = self.inserter;
        let known = &mut self.recharged[instance.depot_index(depot)];
        if known.is_empty() {
            self.reached.push(depot);
        }
        let stayed = Label { stay: self.all.len() as u32, ..label };
        keep_best(known, stayed, |a, b| dominance.covers(a.score, b.score)).then(|| {
            self.all.push(Stay {
                place: depot,
                served: self.served as u32,
                before: Some(label.stay),
            });
            stayed
        })
    }

    fn is_covered_at(&self, depot: Place, label: &Label) -> bool {
        self.at(depot).iter().any(|known| self.inserter.dominance.covers(known.score, label.score))
    }

    /// Dijkstra's algorithm over hops. `goal` is the depot nearest to the next stop, so that what
    /// is no better than a recharge there is of no use.
    ///
    /// Where the inserter may be hurried it is A*, and once it is, the depot nearest to the goal
    /// goes first and none is reached twice.
    pub fn spread(&mut self, direction: Direction, goal: Option<Place>) {
        let inserter @ Inserter { instance, dominance, graph, stop, hurry, .. } = self.inserter;
        let lure = goal.filter(|_| hurry.is_some() && !inserter.is_exact());
        let is_greedy = lure.is_some() && hurry.as_ref().is_some_and(|hurry| hurry.is_due());
        let entry = |depot: Place, label: &Label| {
            let Rank(first, second) = match lure {
                Some(goal) if is_greedy => Rank(instance.travel.time(depot, goal), 0.0),
                Some(goal) => {
                    dominance.objective.rank(label.score + estimate(instance, depot, goal))
                }
                None => dominance.objective.rank(label.score),
            };
            Reverse(([first, second].map(OrderedFloat), depot, label.stay))
        };
        let bound = goal.filter(|_| inserter.is_exact());
        let is_of_use = |stays: &Self, label: &Label| {
            !bound.is_some_and(|goal| stays.is_covered_at(goal, label))
        };
        let seeds = self.recharged().filter(|label| is_of_use(self, label));
        let mut queue: BinaryHeap<_> = seeds.map(|label| entry(self.place(label), label)).collect();
        let mut steps = 0_usize;
        while let Some(Reverse((_, here, stay))) = queue.pop()
            && (Some(here) != goal || dominance.keeps_trade_offs)
            && !(steps % 64 == 63 && stop.is_due())
        {
            steps += 1;
            let current = self.at(here).iter().find(|label| label.stay == stay);
            let Some(&label) = current.filter(|label| is_of_use(self, label)) else { continue };
            let is_onward = direction == Direction::Onward;
            for &next in if is_onward { graph.hops_from(here) } else { graph.hops_to(here) } {
                if (is_greedy && !self.at(next).is_empty()) || self.is_covered_at(next, &label) {
                    continue;
                }
                let (from, to) = if is_onward { (here, next) } else { (next, here) };
                if let Some(landed) = label.after_hop(from, to, instance)
                    && let recharged = landed.recharged(instance.charger(to))
                    && is_of_use(self, &recharged)
                    && let Some(stayed) = self.offer(next, recharged)
                {
                    queue.push(entry(next, &stayed));
                }
            }
        }
    }

    /// The walk of `label` through the tasks of `order`, and on to `end`.
    pub fn walk(&self, label: &Label, order: &[Place], end: Place) -> Walk {
        let stays_home = order.is_empty() && self.place(label) == end;
        let mut walk = if stays_home { Vec::new() } else { vec![end] };
        let (mut served, mut next) = (order.len(), Some(label.stay));
        while let Some(stay) = next.map(|stay| self.all[stay as usize]) {
            walk.extend(order[stay.served as usize..served].iter().rev());
            walk.push(stay.place);
            (served, next) = (stay.served as usize, stay.before);
        }
        walk.reverse();
        walk
    }
}

/// The score of the fewest hops straight to `goal`, if all depots on the way were like it.
fn estimate(instance: &Instance, from: Place, goal: Place) -> Score {
    let (leg, launch) = (instance.leg(from, goal), instance.launching());
    let hops = (leg.energy / (instance.usable() - launch.energy)).ceil();
    if !(1.0..f64::INFINITY).contains(&hops) {
        return Score::default();
    }
    let hop = launch + Segment::travel(leg.time / hops);
    let Score { cost, duration, .. } =
        Score::of_time(hop.time) + instance.charger(goal).stay(hop.energy);
    Score { cost: hops * cost, duration: hops * duration, recharges: hops }
}
