//! The few least of many values, and the few nearest of many points.

use super::budget::Budget;
use crate::travel::Point;
use crate::travel::boxes::{Boxes, Quest};
use crate::travel::ruler::Bounds;

/// The `N` nearest points that `accept` takes, given each with its distance; nearest first.
/// Where there are too few, the rest are infinitely far.
pub fn nearest<const N: usize>(
    boxes: &Boxes,
    point: &Point,
    accept: impl Fn(usize, f64) -> bool,
    budget: &mut Budget,
) -> Option<[(f64, usize); N]> {
    let mut quest = Nearest { boxes, point, accept, found: Least::new() };
    budget.spend(boxes.search(&Bounds::at(*point), &mut quest))?;
    Some(quest.found.0)
}

/// The `N` least values offered so far, in rising order, each with its owner.
pub struct Least<const N: usize>(pub [(f64, usize); N]);

impl<const N: usize> Least<N> {
    pub fn new() -> Self {
        Self([(f64::INFINITY, 0); N])
    }

    #[inline]
    pub fn offer(&mut self, value: f64, owner: usize) {
        let mut at = N;
        while at > 0 && value < self.0[at - 1].0 {
            if at < N {
                self.0[at] = self.0[at - 1];
            }
            at -= 1;
        }
        if at < N {
            self.0[at] = (value, owner);
        }
    }
}

struct Nearest<'a, const N: usize, Accept> {
    boxes: &'a Boxes,
    point: &'a Point,
    accept: Accept,
    found: Least<N>,
}

impl<const N: usize, Accept: Fn(usize, f64) -> bool> Quest for Nearest<'_, N, Accept> {
    fn is_worth(&self, _: usize, distance: f64) -> bool {
        distance < self.found.0[N - 1].0
    }

    fn visit(&mut self, point: usize) {
        let distance = self.boxes.ruler.between(self.point, &self.boxes.points[point].0);
        if (self.accept)(point, distance) {
            self.found.offer(distance, point);
        }
    }
}
