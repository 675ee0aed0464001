//! Lightest spanning forests of the first `count` tasks, over every link there is.

use super::budget::Budget;
use super::links::{Chain, Detours, Link, Links};
use super::prices::{Prices, Step};
use crate::travel::boxes::Boxes;
use crate::travel::spanning::{Edge, Weights, boruvka, prim};

/// The nanoseconds that it takes to weigh a link in one direction.
const WEIGHING_A_LINK: usize = 6;

/// The lightest forest, or a part of it if the budget ran out, and whether it is whole.
pub fn span(
    links: &Links,
    count: usize,
    prices: &Prices,
    budget: &mut Budget,
) -> (Vec<Step>, bool) {
    let edges: Vec<Edge> = if let Detours::Straight(boxes, chain) = &links.detours {
        let weights = Priced::new(links, prices, boxes, *chain);
        boruvka(boxes, count, &weights, |work| budget.spend(work))
    } else {
        let work = WEIGHING_A_LINK * if links.travel.is_symmetric() { 1 } else { 2 };
        let paid = (1..count).rev().map_while(|waiting| budget.spend(waiting * work));
        let edges = prim(count, |a, b| prices.edge(links, a, b).weight);
        paid.zip(edges).map(|((), edge)| edge).collect()
    };
    let possible = edges.iter().filter(|edge| edge.weight.is_finite());
    (possible.map(|edge| prices.edge(links, edge.a, edge.b)).collect(), edges.len() + 1 == count)
}

/// The least of each value among the tasks in a box.
#[derive(Clone, Copy)]
struct Floors {
    leave: f64,
    enter: f64,
    to_stop: f64,
}

struct Priced<'a> {
    links: &'a Links<'a>,
    prices: &'a Prices,
    boxes: &'a Boxes,
    chain: Chain,
    floors: Vec<Floors>,
}

impl<'a> Priced<'a> {
    fn new(links: &'a Links, prices: &'a Prices, boxes: &'a Boxes, chain: Chain) -> Self {
        let floors = boxes.summarise(
            |task| Floors {
                leave: prices.leave[task],
                enter: prices.enter[task],
                to_stop: links.to_stop[task],
            },
            |a, b| Floors {
                leave: a.leave.min(b.leave),
                enter: a.enter.min(b.enter),
                to_stop: a.to_stop.min(b.to_stop),
            },
        );
        Self { links, prices, boxes, chain, floors }
    }
}

impl Weights for Priced<'_> {
    #[inline]
    fn between(&self, a: usize, b: usize) -> f64 {
        self.prices.edge(self.links, a, b).weight
    }

    #[inline]
    fn floor(&self, task: usize, cell: usize, distance: f64) -> f64 {
        let (floors, prices) = (self.floors[cell], self.prices);
        let legs = self.links.to_stop[task] + floors.to_stop;
        let (weight, _) = prices.lighter_way(Link {
            direct: self.boxes.ruler.rounding.apply(distance),
            via: legs.max(self.chain.least(distance)),
            via_energy: legs + self.links.trip_energy,
        });
        weight + (prices.leave[task] + floors.enter).min(floors.leave + prices.enter[task])
    }
}
