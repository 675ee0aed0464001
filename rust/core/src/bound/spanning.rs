//! Lightest spanning forests of the first `count` tasks, over every link there is.

use petgraph::unionfind::UnionFind;

use super::boxes::{Boxes, Quest};
use super::budget::Budget;
use super::links::{Chain, Detours, Link, Links};
use super::prices::{Prices, Step};

/// Fills `forest`. If the budget runs out, it holds a part of the lightest forest.
pub fn span(
    links: &Links,
    count: usize,
    prices: &Prices,
    forest: &mut Vec<Step>,
    budget: &mut Budget,
) -> Option<()> {
    match &links.detours {
        Detours::Straight(boxes, chain) => {
            boruvka(links, boxes, *chain, count, prices, forest, budget)
        }
        _ => prim(links, count, prices, forest, budget),
    }
}

fn prim(
    links: &Links,
    count: usize,
    prices: &Prices,
    forest: &mut Vec<Step>,
    budget: &mut Budget,
) -> Option<()> {
    let mut waiting: Vec<(usize, Step)> = (1..count).map(|task| (task, Step::NONE)).collect();
    let mut newest = 0;
    while !waiting.is_empty() {
        budget.spend(waiting.len() * if links.travel.is_symmetric() { 6 } else { 12 })?;
        let mut lightest = (0, f64::INFINITY);
        for (index, (task, step)) in waiting.iter_mut().enumerate() {
            *step = step.or(prices.edge(links, newest, *task));
            if step.weight < lightest.1 {
                lightest = (index, step.weight);
            }
        }
        let step;
        (newest, step) = waiting.swap_remove(lightest.0);
        if step.weight.is_finite() {
            forest.push(step);
        }
    }
    Some(())
}

/// The least of each value among the tasks in a box.
#[derive(Clone, Copy)]
struct Floors {
    leave: f64,
    enter: f64,
    to_stop: f64,
}

/// The search for the lightest edge from one task to another tree.
struct WayOut<'a> {
    links: &'a Links<'a>,
    prices: &'a Prices,
    chain: Chain,
    boxes: &'a Boxes,
    floors: &'a [Floors],
    tree_of: &'a [u32],
    /// For each box, the tree that holds all of its tasks.
    sole_tree: &'a [Option<u32>],
    count: usize,
    task: usize,
    best: Step,
}

impl Quest for WayOut<'_> {
    #[inline]
    fn is_worth(&self, cell: usize, distance: f64) -> bool {
        if self.sole_tree[cell] == Some(self.tree_of[self.task]) {
            return false;
        }
        let (floors, prices, task) = (self.floors[cell], self.prices, self.task);
        let legs = self.links.to_stop[task] + floors.to_stop;
        let (weight, _) = prices.lighter_way(Link {
            direct: self.boxes.ruler.rounding.apply(distance),
            via: legs.max(self.chain.least(distance)),
            via_energy: legs + self.links.trip_energy,
        });
        let price = (prices.leave[task] + floors.enter).min(floors.leave + prices.enter[task]);
        weight + price < self.best.weight
    }

    #[inline]
    fn visit(&mut self, other: usize) {
        if other < self.count && self.tree_of[other] != self.tree_of[self.task] {
            self.best = self.best.or(self.prices.edge(self.links, self.task, other));
        }
    }
}

fn boruvka(
    links: &Links,
    boxes: &Boxes,
    chain: Chain,
    count: usize,
    prices: &Prices,
    forest: &mut Vec<Step>,
    budget: &mut Budget,
) -> Option<()> {
    let floors = &boxes.summarise(
        |i| Floors { leave: prices.leave[i], enter: prices.enter[i], to_stop: links.to_stop[i] },
        |a, b| Floors {
            leave: a.leave.min(b.leave),
            enter: a.enter.min(b.enter),
            to_stop: a.to_stop.min(b.to_stop),
        },
    );
    let mut trees = UnionFind::<u32>::new(links.tasks());
    // As trees only grow, a task's lightest way out never gets lighter.
    let mut at_least = vec![f64::NEG_INFINITY; count];
    let mut known = vec![Step::NONE; count];
    while forest.len() + 1 < count {
        budget.spend(30 * count)?;
        let tree_of: &Vec<u32> = &(0..links.tasks() as u32).map(|i| trees.find_mut(i)).collect();
        let sole_tree = &boxes.summarise(|i| Some(tree_of[i]), |a, b| a.filter(|_| a == b));
        let leads_out = |step: &Step| tree_of[step.from as usize] != tree_of[step.to as usize];
        let mut ways_out = vec![Step::NONE; count];
        for (task, step) in known.iter().enumerate().filter(|(_, step)| leads_out(step)) {
            let best = &mut ways_out[tree_of[task] as usize];
            *best = best.or(*step);
        }
        for task in 0..count {
            let best = ways_out[tree_of[task] as usize];
            if at_least[task] < best.weight {
                let mut quest = WayOut {
                    links,
                    prices,
                    chain,
                    boxes,
                    floors,
                    tree_of,
                    sole_tree,
                    count,
                    task,
                    best,
                };
                boxes.search(&boxes.points[task].0, &mut quest, budget)?;
                at_least[task] = quest.best.weight;
                if quest.best.weight < best.weight {
                    (known[task], ways_out[tree_of[task] as usize]) = (quest.best, quest.best);
                }
            }
        }
        // Lightest ways out can close a cycle only of equal weights, so any of them may be dropped.
        forest.extend(ways_out.into_iter().filter(|step| trees.union(step.from, step.to)));
    }
    Some(())
}
