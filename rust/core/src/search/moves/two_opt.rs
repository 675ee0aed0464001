//! Exchanging two legs. Within a trip that is 2-opt; between two trips, 2-opt*, it swaps their tails.

use super::LocalSearch;
use super::k_opt::{Cut, reconnect};
use crate::search::evaluator::Evaluator;
use crate::search::work;

/// The best exchange so far.
struct Best {
    price: f64,
    cuts: Option<[Cut; 2]>,
}

impl LocalSearch<'_> {
    /// Improves on `best` with the exchanges that join `task` to the near tasks that `admit` lets by.
    fn best_exchange(
        &mut self,
        task: u32,
        evaluator: Evaluator,
        best: &mut Best,
        mut admit: impl FnMut(u32) -> bool,
    ) {
        let (problem, state) = (self.problem, &mut self.state);
        let node = state.nodes[task];
        for near in problem.near_tasks.of(task).iter().take(self.params.two_opt_neighbours as usize)
        {
            let (other, trip) = (near.place, state.nodes[near.place].trip);
            if [task, node.before, node.after].contains(&other) {
                continue;
            }
            let relief = evaluator.strain(state, node.trip)
                + if trip == node.trip { 0.0 } else { evaluator.strain(state, trip) };
            for sides in [[true, true], [false, false], [true, false], [false, true]] {
                if (trip == node.trip && sides[0] != sides[1]) || !admit(other) {
                    continue;
                }
                let cuts = [Cut::at(state, task, sides[0]), Cut::at(state, other, sides[1])];
                let [one, two] = cuts.map(|cut| state.nodes[cut.node].leg);
                let least = f64::from(near.time) - one - two - relief;
                let loose = |at: usize| state.nodes[cuts[at].loose_end(state)].place;
                if least >= best.price || least + problem.leg(loose(0), loose(1)) >= best.price {
                    continue;
                }
                let cuts = [Cut { is_ahead: !sides[0], ..cuts[0] }, cuts[1]];
                let price = reconnect(state, &cuts).map(|found| evaluator.price(state, &found));
                if let Some(price) = price.filter(|&price| price < best.price) {
                    *best = Best { price, cuts: Some(cuts) };
                }
            }
        }
    }

    fn exchange(&mut self, best: Best) -> Option<()> {
        let proposal = reconnect(&mut self.state, &best.cuts?)?;
        self.state.apply(&proposal);
        Some(())
    }

    /// Makes a promising exchange at `task`, and tries to mend the overload from that. Returns the
    /// tasks at the new legs.
    pub fn kick_by_two_opt(&mut self, task: u32) -> Option<[u32; 2]> {
        let (params, unit, mut coins) = (self.params, self.problem.unit, self.rng.u64(..));
        self.iterations += work::EXCHANGE;
        let price = if self.rng.bool() { params.heedless_price } else { params.heedful_price };
        let mut best = Best { price: params.two_opt_detour * unit, cuts: None };
        self.best_exchange(task, self.evaluator.lenient(price), &mut best, |_| {
            coins = coins.rotate_right(1);
            coins & 1 == 1
        });
        let first = best.cuts?[0];
        let loose = Cut { is_ahead: !first.is_ahead, ..first }.loose_end(&self.state);
        let seeds = [task, if self.state.is_task(loose) { loose } else { task }];
        self.exchange(best)?;
        for task in seeds {
            let trip = self.state.nodes[task].trip;
            if self.state.tally(trip).overload.range() > unit {
                self.improve_either_stop(trip);
            }
        }
        let is_quick_to_check = f64::from(self.state.totals.trips) <= params.few_trips;
        (!is_quick_to_check || self.is_linked()).then_some(seeds)
    }

    /// Exchanges legs of trips that do not hang together until all do, if that can be done nearby.
    pub fn link_up(&mut self) -> Option<()> {
        let evaluator = self.evaluator.lenient(self.params.heedless_price);
        for _ in 0..self.params.link_tries as u32 {
            if self.is_linked() {
                return Some(());
            }
            let labels = self.state.components().into_labeling();
            let tasks = self.state.nodes.iter().take(self.problem.tasks as usize);
            let labels: Vec<u32> = tasks.map(|task| labels[task.trip as usize]).collect();
            let mut best = Best { price: f64::INFINITY, cuts: None };
            for (task, &own) in (0..).zip(&labels) {
                let is_apart = |other: u32| labels[other as usize] > own;
                if self.problem.near_tasks.of(task).iter().take(8).any(|near| is_apart(near.place))
                {
                    self.best_exchange(task, evaluator, &mut best, is_apart);
                }
            }
            self.exchange(best)?;
        }
        None
    }
}
