//! Exchanging two legs. Within a trip that is 2-opt; between two trips it swaps their tails.

use super::anneal::Annealer;
use super::layout::Node;
use super::trip::Trip;
use crate::Place;

/// The share of kicks that all but ignore overload, as moving a recharge may well mend it, and the
/// price that the others put on it.
const HEEDLESS_SHARE: f64 = 0.5;
const HEEDFUL_PRICE: f64 = 0.5;
const KICKED_NEIGHBOURS: usize = 12;
const FEW_TRIPS: u32 = 30;

/// Joins two tasks of one robot. `task` gives up the leg after it if `is_ahead`, and else the one
/// before. `other` gives up the same one if `is_reversing`, and else the opposite one.
#[derive(Clone, Copy)]
pub struct Crossing {
    task: u32,
    other: u32,
    is_reversing: bool,
    is_ahead: bool,
}

/// A trip cut beside a task.
struct Pieces {
    /// The place across the cut, and the leg to it.
    loose: Place,
    leg: f64,
    /// Roughly the energy of the piece with the task.
    own: f64,
}

impl Annealer<'_> {
    #[inline(always)]
    fn pieces(&self, task: u32, is_ahead: bool) -> Pieces {
        let Node { before, after, trip, leg, leg_in, reach, .. } = self.layout.nodes[task];
        let (loose, leg) = if is_ahead { (after, leg) } else { (before, leg_in.into()) };
        let back =
            self.layout.loads[trip].energy - f64::from(reach) + self.arena.work[task as usize].0;
        let own = if is_ahead { f64::from(reach) } else { back - self.arena.instance.launch };
        Pieces { loose: self.layout.nodes[loose].place, leg, own }
    }

    /// Improves on `best` with the crossings from `task` to its `width` nearest that `admit` lets
    /// by. Overload counts at `weight` times its price.
    fn best_crossing_at(
        &self,
        task: u32,
        (width, weight): (usize, f64),
        best: &mut (f64, Option<Crossing>),
        mut admit: impl FnMut(Crossing) -> bool,
    ) {
        let (arena, layout, node) = (self.arena, &self.layout, &self.layout.nodes[task]);
        let load = &layout.loads[node.trip];
        for near in arena.near_tasks(task).iter().take(width) {
            let (other, trip) = (near.place, layout.nodes[near.place].trip);
            let other_load = &layout.loads[trip];
            if [task, node.before, node.after].contains(&other) || other_load.robot != load.robot {
                continue;
            }
            let mut relief = self.penalty(load.energy - load.room);
            if trip != node.trip {
                relief += self.penalty(other_load.energy - other_load.room);
            }
            for (is_reversing, is_ahead) in
                [(true, true), (true, false), (false, true), (false, false)]
            {
                let crossing = Crossing { task, other, is_reversing, is_ahead };
                let is_possible = if trip == node.trip {
                    is_reversing
                } else {
                    !is_reversing || arena.shape.is_reversible
                };
                if !is_possible || !admit(crossing) {
                    continue;
                }
                let (one, two) =
                    (self.pieces(task, is_ahead), self.pieces(other, is_ahead == is_reversing));
                let partial = f64::from(near.time) - one.leg - two.leg;
                if partial - weight * relief >= best.0 {
                    continue;
                }
                let detour = partial + arena.leg(two.loose, one.loose);
                let penalty = if trip == node.trip {
                    self.penalty(load.energy + detour - load.room)
                } else {
                    let joined = arena.instance.launch + one.own + f64::from(near.time) + two.own;
                    let rest = load.energy + other_load.energy + detour - joined;
                    self.penalty(joined - load.room) + self.penalty(rest - other_load.room)
                };
                let value = detour + weight * (penalty - relief);
                if value < best.0 {
                    *best = (value, Some(crossing));
                }
            }
        }
    }

    /// Makes a promising crossing at `seeds[0]`, and then tries to mend the overload from that.
    pub fn kick_by_crossing(&mut self, seeds: &mut [u32; 2]) -> bool {
        let (mut best, mut coins) =
            ((self.mix.most_detour * self.arena.unit, None), self.rng.u64(..));
        let weight =
            if self.chance(HEEDLESS_SHARE) { 0.02 } else { HEEDFUL_PRICE } / self.price.max(1.0);
        self.best_crossing_at(seeds[0], (KICKED_NEIGHBOURS, weight), &mut best, |_| {
            coins = coins.rotate_right(1);
            coins & 1 == 1
        });
        let Some(crossing) = best.1 else { return false };
        let loose = self.pieces(crossing.task, crossing.is_ahead).loose;
        self.cross(crossing);
        if self.layout.is_task(loose) {
            seeds[1] = loose;
        }
        for task in [crossing.task, seeds[1]] {
            let trip = self.layout.nodes[task].trip;
            if self.layout.loads[trip].overload() > self.arena.unit {
                self.recut_either_end(trip);
            }
        }
        // Among few trips, finding a break now is cheaper than the rest of the step.
        self.layout.totals.trips > FEW_TRIPS || self.is_linked()
    }

    /// Crosses trips that do not hang together until all do, if that can be done nearby.
    pub fn link_up(&mut self) -> bool {
        for _ in 0..4 {
            if self.goal.is_linked(&self.layout) {
                return true;
            }
            let labels = self.layout.components().into_labeling();
            let label = |task: u32| labels[self.layout.nodes[task].trip as usize];
            let mut best = (f64::INFINITY, None);
            for task in 0..self.arena.tasks {
                if self
                    .arena
                    .near_tasks(task)
                    .iter()
                    .take(8)
                    .any(|near| label(near.place) > label(task))
                {
                    let weight = 0.05 / self.price;
                    self.best_crossing_at(task, (8, weight), &mut best, |crossing| {
                        label(crossing.other) > label(task)
                    });
                }
            }
            let Some(crossing) = best.1 else { return false };
            self.cross(crossing);
        }
        false
    }

    fn cross(&mut self, Crossing { task, other, is_reversing, is_ahead }: Crossing) {
        let [one, two] = [task, other].map(|task| self.layout.nodes[task].trip);
        let cut = |trip: &Trip, task, is_ahead| trip.position(task) + usize::from(is_ahead);
        let mut first = self.layout.take(one);
        let i = cut(&first, task, is_ahead);
        if one == two {
            let j = cut(&first, other, is_ahead);
            first.tasks[i.min(j)..i.max(j)].reverse();
        } else {
            let mut second = self.layout.take(two);
            if is_reversing {
                second.reverse();
            }
            let j = cut(&second, other, !is_ahead);
            let tail = first.tasks.split_off(i);
            first.tasks.extend(second.tasks.splice(j.., tail));
            std::mem::swap(&mut first.ends[1], &mut second.ends[1]);
            self.put(&second);
        }
        self.put(&first);
    }
}
