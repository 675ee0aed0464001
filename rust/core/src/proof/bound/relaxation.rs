//! Held and Karp's relaxation: routes become trees, each tied to a root by two links.

use super::links::{Link, Links};
use super::nearest::Least;
use super::prices::{Prices, Step};
use crate::model::{End, Stopwatch};

pub struct Relaxation {
    /// The tasks that the trees span. One more may serve as the root.
    pub count: usize,
    routes: usize,
    drain: f64,
    /// The links from the root to each task, and back.
    firsts: Vec<Link>,
    lasts: Vec<Link>,
}

/// The lightest set of trees, and how far it is from being a plan.
pub struct Relaxed {
    pub bound: f64,
    /// For each task, how often too many it is left, and entered.
    pub left: Vec<f32>,
    pub entered: Vec<f32>,
    /// The energy that the trips' batteries do not cover.
    pub energy: f64,
}

impl Relaxation {
    pub fn new(instance: &Stopwatch, links: &Links) -> Self {
        let (routes, robot) = (instance.robots.len(), instance.robots[0]);
        let drain = instance.tasks().map(|task| instance.drain(task)).sum();
        // A round trip from any depot is a cycle through the tasks, which has no ends to tie.
        if routes == 1 && robot.start.is_none() && robot.end == End::Start && links.tasks() > 2 {
            let root = links.tasks() - 1;
            let firsts = (0..root).map(|task| links.link(root, task)).collect();
            let lasts = (0..root).map(|task| links.link(task, root)).collect();
            return Self { count: root, routes, drain, firsts, lasts };
        }
        let ties = |travel: &[f64], legs: &[f64], energy: f64| {
            let tie = |(&via, leg)| Link { direct: f64::INFINITY, via, via_energy: leg + energy };
            travel.iter().zip(legs).map(tie).collect()
        };
        let firsts = ties(&links.from_start, &links.from_stop, links.trip_energy);
        let lasts = ties(&links.to_end, &links.to_stop, 0.0);
        Self { count: links.tasks(), routes, drain, firsts, lasts }
    }

    /// Completes a lightest forest. A part of one will do while every price is zero.
    pub fn solve(&self, mut forest: Vec<Step>, is_whole: bool, prices: &Prices) -> Relaxed {
        let [firsts, lasts] = [(&self.firsts, &prices.enter), (&self.lasts, &prices.leave)]
            .map(|(ties, price)| self.lightest_ties(ties, price, prices));
        let most = self.routes.min(self.count);
        let mut routes = if is_whole { (self.count - forest.len()).min(most) } else { 1 };
        sort_first(&mut forest, most - routes, |step| -step.weight);
        let mut cut = 0;
        while routes < most
            && forest
                .get(cut)
                .is_some_and(|s| s.weight > firsts[routes].weight + lasts[routes].weight)
        {
            (routes, cut) = (routes + 1, cut + 1);
        }
        let (mut firsts, mut lasts) = (&firsts[..routes], &lasts[..routes]);
        let distinct;
        if self.routes == 1 && self.count > 1 && firsts[0].to == lasts[0].to {
            distinct = self.lightest_distinct_ties(prices);
            (firsts, lasts) = distinct.split_at(1);
        }

        let (mut left, mut entered) = (vec![-1.0; self.count], vec![-1.0; self.count]);
        forest[cut..].iter().chain(lasts).for_each(|step| left[step.from as usize] += 1.0);
        forest[cut..].iter().chain(firsts).for_each(|step| entered[step.to as usize] += 1.0);
        let steps = forest[cut..].iter().chain(firsts).chain(lasts);
        let refunds = prices.leave.iter().chain(&prices.enter).map(|price| -price);
        let terms = steps.clone().map(|step| step.weight).chain(refunds);
        let (sum, size) = (terms.chain([prices.energy * self.drain]))
            .fold((0.0, 0.0), |(sum, size), term: f64| (sum + term, size + term.abs()));
        // Each term, and each addition, may be off in its last digit.
        let noise = size * f64::EPSILON * (100 + 3 * self.count) as f64;
        let energy = self.drain + steps.map(|step| step.energy).sum::<f64>();
        Relaxed { bound: sum - noise, left, entered, energy }
    }

    fn tie(task: usize, link: Link, price: f64, prices: &Prices) -> Step {
        let (weight, energy) = prices.lighter_way(link);
        Step { weight: weight + price, energy, from: task as u32, to: task as u32 }
    }

    /// One tie for each route, lightest first.
    fn lightest_ties(&self, ties: &[Link], price: &[f64], prices: &Prices) -> Vec<Step> {
        let steps = (0..self.count).map(|task| Self::tie(task, ties[task], price[task], prices));
        if self.routes == 1 {
            return vec![steps.fold(Step::NONE, Step::or)];
        }
        let mut steps: Vec<Step> = steps.collect();
        sort_first(&mut steps, self.routes, |step| step.weight);
        steps
    }

    /// A lone route's first and last task differ.
    fn lightest_distinct_ties(&self, prices: &Prices) -> [Step; 2] {
        let sides = [(&self.firsts, &prices.enter), (&self.lasts, &prices.leave)];
        let [firsts, lasts] = sides.map(|(ties, price)| {
            let tie = |task: usize| Self::tie(task, ties[task], price[task], prices);
            let mut least = Least::<2>::new();
            (0..self.count).for_each(|task| least.offer(tie(task).weight, task));
            least.0.map(|(weight, task)| Step { weight, ..tie(task) })
        });
        if firsts[0].weight + lasts[1].weight <= firsts[1].weight + lasts[0].weight {
            [firsts[0], lasts[1]]
        } else {
            [firsts[1], lasts[0]]
        }
    }
}

/// Brings the `count` steps of least `key` to the front, in order.
fn sort_first(steps: &mut [Step], count: usize, key: impl Fn(&Step) -> f64) {
    let compare = |a: &Step, b: &Step| key(a).total_cmp(&key(b));
    let count = count.min(steps.len());
    if count > 0 {
        steps.select_nth_unstable_by(count - 1, compare);
        steps[..count].sort_unstable_by(compare);
    }
}
