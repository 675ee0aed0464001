//! Lagrange multipliers, and what a link weighs under them.

use super::links::{Link, Links};

#[derive(Clone)]
pub struct Prices {
    /// For each task, the price of leaving it and of entering it. Equal where travel is symmetric.
    pub leave: Vec<f64>,
    pub enter: Vec<f64>,
    /// The price of energy that the trips' batteries do not cover. Never negative.
    pub energy: f64,
}

/// A link taken in one direction and by its lighter way.
#[derive(Clone, Copy)]
pub struct Step {
    pub weight: f64,
    pub energy: f64,
    pub from: u32,
    pub to: u32,
}

impl Prices {
    pub fn zero(tasks: usize) -> Self {
        Self { leave: vec![0.0; tasks], enter: vec![0.0; tasks], energy: 0.0 }
    }

    /// The weight and the energy of the lighter way, without the prices of the tasks.
    #[inline]
    pub fn lighter_way(&self, link: Link) -> (f64, f64) {
        let direct = link.direct * (1.0 + self.energy);
        // A missing way weighs NaN while energy is free, and so loses the comparison.
        let via = link.via + self.energy * link.via_energy;
        if via < direct { (via, link.via_energy) } else { (direct, link.direct) }
    }

    #[inline]
    pub fn step(&self, from: usize, to: usize, link: Link) -> Step {
        let (weight, energy) = self.lighter_way(link);
        let weight = weight + (self.leave[from] + self.enter[to]);
        Step { weight, energy, from: from as u32, to: to as u32 }
    }

    /// The lighter direction between two tasks.
    #[inline]
    pub fn edge(&self, links: &Links, a: usize, b: usize) -> Step {
        let forth = self.step(a, b, links.link(a, b));
        if links.travel.is_symmetric() {
            forth
        } else {
            forth.or(self.step(b, a, links.link(b, a)))
        }
    }
}

impl Step {
    pub const NONE: Self = Self { weight: f64::INFINITY, energy: 0.0, from: 0, to: 0 };

    #[inline]
    pub fn or(self, other: Self) -> Self {
        if other.weight < self.weight { other } else { self }
    }
}
