//! Exchanging two legs. Within a trip that is 2-opt; between two trips it swaps their tails.

use super::anneal::Annealer;
use super::layout::Node;
use super::trip::Trip;
use crate::Place;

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

    /// The crossing at `task` with the least value, if that is under `bar`. Overload counts at
    /// `weight` times its price, and only the first `width` near tasks that `admit` are tried.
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
        let (mut best, mut coins) = ((4.0_f64 * self.arena.unit, None), self.rng.u64(..));
        let weight = if self.chance(0.5_f64) { 0.02_f64 } else { 0.5_f64 } / self.price.max(1.0);
        self.best_crossing_at(seeds[0], (12.0_f64 as usize, weight), &mut best, |_| {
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
            if self.layout.loads[trip].overload() > 1.0_f64 * self.arena.unit {
                if self.chance(1.0_f64) {
                    self.recut_either_end(trip);
                } else {
                    self.relieve_by_crossing(trip, crossing.task);
                }
            }
        }
        self.layout.totals.trips > 30.0_f64 as u32
            || self.goal.is_linked(&self.layout)
            || (self.chance(0.0_f64) && self.link_up())
    }

    /// Makes the best crossing along an overloaded trip, if one helps. `spared` keeps its legs.
    pub fn relieve_by_crossing(&mut self, trip: u32, spared: u32) {
        let (layout, mut best) = (&self.layout, (0.0, None));
        let kept = if layout.is_task(spared) {
            [spared, layout.nodes[spared].before, layout.nodes[spared].after]
        } else {
            [spared; 3]
        };
        let mut task = layout.nodes[layout.end(trip, 0)].after;
        while layout.is_task(task) {
            if !kept.contains(&task) {
                self.best_crossing_at(task, (5.0_f64 as usize, 1.0), &mut best, |crossing| {
                    layout.nodes[crossing.other].trip != trip && !kept.contains(&crossing.other)
                });
            }
            task = layout.nodes[task].after;
        }
        if let Some(crossing) = best.1 {
            self.cross(crossing);
        }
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
                    let weight = 0.05_f64 / self.price;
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
        let cut = |trip: &Trip, task: u32, is_ahead: bool| {
            trip.tasks.iter().position(|&place| place == task).unwrap_or(0) + usize::from(is_ahead)
        };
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
