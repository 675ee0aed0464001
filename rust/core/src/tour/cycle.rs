//! A tour as an array, changed by reversals.

use crate::Place;

pub struct Cycle {
    order: Vec<Place>,
    index: Vec<u32>,
}

impl Cycle {
    pub fn new(count: usize) -> Self {
        let order: Vec<Place> = (0..count as Place).collect();
        Self { index: order.clone(), order }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.order.len()
    }

    #[inline]
    fn wrap(&self, index: usize) -> usize {
        if index >= self.len() { index - self.len() } else { index }
    }

    /// The place `steps` on from `from`, for at most one lap.
    #[inline]
    pub fn step(&self, from: Place, steps: usize, forward: bool) -> Place {
        let ahead = if forward { steps } else { self.len() - steps };
        self.order[self.wrap(self.index[from as usize] as usize + ahead)]
    }

    /// The number of steps from `from` to `to`.
    #[inline]
    pub fn steps(&self, from: Place, to: Place, forward: bool) -> usize {
        let (from, to) = if forward { (from, to) } else { (to, from) };
        self.wrap(
            self.index[to as usize] as usize + self.len() - self.index[from as usize] as usize,
        )
    }

    /// Reverses the stretch from `first` to `last`, which `outside` adjoins at `first`.
    pub fn flip(&mut self, outside: Place, first: Place, last: Place) {
        let forward = self.step(outside, 1, true) == first;
        let start = self.index[if forward { first } else { last } as usize] as usize;
        let length = self.steps(first, last, forward) + 1;
        // Reversing the rest of the cycle instead gives the same tour.
        let rest = (self.wrap(start + length), self.len() - length);
        let reversal = if rest.1 < length { rest } else { (start, length) };
        self.reverse(reversal);
    }

    fn reverse(&mut self, (start, length): (usize, usize)) {
        for offset in 0..length / 2 {
            let (i, j) = (self.wrap(start + offset), self.wrap(start + length - 1 - offset));
            self.order.swap(i, j);
            self.index[self.order[i] as usize] = i as u32;
            self.index[self.order[j] as usize] = j as u32;
        }
    }
}
