//! The nearest places in every direction, however far: these hold the edges between clusters.

use crate::Place;
use crate::travel::boxes::{Boxes, Quest};
use crate::travel::ruler::Bounds;
use crate::travel::{Point, Travel};

const IN_EACH: usize = 2;

pub struct Quadrants<'a> {
    travel: &'a Travel,
    boxes: Boxes,
}

impl<'a> Quadrants<'a> {
    /// `None` without positions.
    pub fn new(travel: &'a Travel) -> Option<Self> {
        Some(Self { travel, boxes: Boxes::new(travel, 0..travel.places() as Place)? })
    }

    /// The two nearest to `place` in each quadrant, or in each octant where heights differ.
    pub fn nearest(&self, place: Place) -> impl Iterator<Item = Place> {
        let (boxes, from) = (&self.boxes, self.travel.position(place).unwrap_or_default());
        let mut quest = Around { boxes, from, place, nearest: [[(f64::INFINITY, 0); IN_EACH]; 8] };
        boxes.search(&Bounds::at(from), &mut quest);
        quest.nearest.into_iter().flatten().filter(|near| near.0.is_finite()).map(|near| near.1)
    }
}

struct Around<'a> {
    boxes: &'a Boxes,
    from: Point,
    place: Place,
    /// For each octant, distances and places, nearest first.
    nearest: [[(f64, Place); IN_EACH]; 8],
}

impl Around<'_> {
    fn octant(&self, point: &Point) -> usize {
        (0..3).map(|axis| usize::from(point[axis] > self.from[axis]) << axis).sum()
    }
}

impl Quest for Around<'_> {
    fn is_worth(&self, cell: usize, distance: f64) -> bool {
        let bounds = self.boxes.bounds(cell);
        let (low, high) = (self.octant(&bounds.low), self.octant(&bounds.high));
        let is_touched = |octant: &usize| octant & low == low && octant | high == high;
        (low..=high).filter(is_touched).any(|octant| distance < self.nearest[octant][IN_EACH - 1].0)
    }

    fn visit(&mut self, point: usize) {
        let (point, place) = &self.boxes.points[point];
        if *place != self.place {
            let mut found = (self.boxes.ruler.between(&self.from, point), *place);
            for near in &mut self.nearest[self.octant(point)] {
                if found.0 < near.0 {
                    std::mem::swap(near, &mut found);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::scattered;

    #[test]
    fn matches_a_full_scan_even_in_crowds() {
        for side in [1, 4, 1000] {
            let travel = scattered(&mut fastrand::Rng::with_seed(side), 200, side);
            let quadrants = Quadrants::new(&travel).unwrap();
            for from in 0..200 {
                let seen = |to| {
                    let [a, b] = [from, to].map(|place| travel.position(place).unwrap());
                    (b[1] > a[1], b[0] > a[0], travel.time(from, to) as u64)
                };
                let mut all = Vec::from_iter((0..200).filter(|&to| to != from).map(seen));
                all.sort_unstable();
                let groups = all.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1));
                let nearest = groups.flat_map(|group| group.iter().copied().take(IN_EACH));
                assert!(quadrants.nearest(from).map(seen).eq(nearest));
            }
        }
    }
}
