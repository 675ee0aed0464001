//! Nested boxes round points. Unlike a plain k-d tree, they let a search prune by prices too.

use std::ops::Range;

use super::budget::Budget;
use crate::Place;
use crate::travel::{Metric, Motion, Point, Rounding, Travel};

const LEAF_POINTS: usize = 8;

/// A true metric that travel never undercuts before it is rounded.
#[derive(Clone, Copy)]
pub struct Ruler {
    metric: Metric,
    top_speed: f64,
    pub rounding: Rounding,
}

impl Ruler {
    pub fn new(motion: Motion) -> Self {
        let top_speed = motion.speed + motion.wind[0].hypot(motion.wind[1]);
        Self { metric: motion.metric, top_speed, rounding: motion.rounding }
    }

    #[inline]
    pub fn between(&self, a: &Point, b: &Point) -> f64 {
        self.gap_to_box(a, b, b)
    }

    #[inline]
    fn gap_to_box(&self, point: &Point, low: &Point, high: &Point) -> f64 {
        let outside =
            |axis: usize| (low[axis] - point[axis]).max(point[axis] - high[axis]).max(0.0);
        let (x, y, z) = (outside(0), outside(1), outside(2));
        let squared = x * x + y * y + z * z;
        let distance = match self.metric {
            Metric::Euclidean | Metric::Geodesic => squared.sqrt(),
            Metric::Manhattan => x + y + z,
            Metric::Maximum => x.max(y).max(z),
            Metric::Att => (squared / 10.0).sqrt(),
            // The arc cosine in TSPLIB's formula loses digits over short distances.
            Metric::TsplibGeo => (6378.388 * squared.sqrt() - 1e-3).max(0.0),
        };
        distance / self.top_speed
    }
}

struct Cell {
    low: Point,
    high: Point,
    points: Range<u32>,
    /// The first child follows its parent. A leaf has zero here.
    second_child: u32,
}

pub struct Boxes {
    pub ruler: Ruler,
    /// In the order of the leaves. Searches name points by their position in this list.
    pub points: Vec<(Point, Place)>,
    cells: Vec<Cell>,
}

/// What a search looks for.
pub trait Quest {
    /// Whether the box numbered `cell`, this far away, may hold something better.
    fn is_worth(&self, cell: usize, distance: f64) -> bool;
    fn visit(&mut self, point: usize);
}

impl Boxes {
    /// `None` without positions, or once the budget is gone. `places` must not be empty.
    pub fn new(
        travel: &Travel,
        places: impl Iterator<Item = Place>,
        budget: &mut Budget,
    ) -> Option<Self> {
        let ruler = Ruler::new(travel.motion()?);
        let points = places.map(|place| Some((travel.position(place)?, place)));
        let mut boxes = Self { ruler, points: points.collect::<Option<_>>()?, cells: Vec::new() };
        boxes.split(0..boxes.points.len(), budget)?;
        Some(boxes)
    }

    fn split(&mut self, range: Range<usize>, budget: &mut Budget) -> Option<()> {
        budget.spend(12 * range.len())?;
        let points = &mut self.points[range.clone()];
        let (mut low, mut high) = (points[0].0, points[0].0);
        for (point, _) in points.iter() {
            for axis in 0..3 {
                (low[axis], high[axis]) = (low[axis].min(point[axis]), high[axis].max(point[axis]));
            }
        }
        let cell = self.cells.len();
        let span = range.start as u32..range.end as u32;
        self.cells.push(Cell { low, high, points: span, second_child: 0 });
        if points.len() > LEAF_POINTS {
            let width = |axis: &usize| high[*axis] - low[*axis];
            let axis = (0..3).max_by(|a, b| width(a).total_cmp(&width(b)))?;
            let half = points.len() / 2;
            points.select_nth_unstable_by(half, |a, b| a.0[axis].total_cmp(&b.0[axis]));
            self.split(range.start..range.start + half, budget)?;
            self.cells[cell].second_child = self.cells.len() as u32;
            self.split(range.start + half..range.end, budget)?;
        }
        Some(())
    }

    /// For each box, the values of its points merged into one.
    pub fn summarise<T: Copy>(&self, of: impl Fn(usize) -> T, merge: impl Fn(T, T) -> T) -> Vec<T> {
        let mut merged = vec![of(0); self.cells.len()];
        for (index, cell) in self.cells.iter().enumerate().rev() {
            let (first, end) = (cell.points.start as usize, cell.points.end as usize);
            merged[index] = match cell.second_child as usize {
                0 => (first + 1..end).map(&of).fold(of(first), &merge),
                second => merge(merged[index + 1], merged[second]),
            };
        }
        merged
    }

    /// Offers `quest` the boxes round `point`, nearer ones first.
    pub fn search(&self, point: &Point, quest: &mut impl Quest, budget: &mut Budget) -> Option<()> {
        budget.spend(self.descend(0, 0.0, point, quest))
    }

    /// Returns the work done.
    fn descend(&self, index: usize, distance: f64, point: &Point, quest: &mut impl Quest) -> usize {
        let cell = &self.cells[index];
        if !quest.is_worth(index, distance) {
            return 5;
        }
        if cell.second_child == 0 {
            cell.points.clone().for_each(|point| quest.visit(point as usize));
            return 10 * cell.points.len();
        }
        let measured = |child: usize| {
            (child, self.ruler.gap_to_box(point, &self.cells[child].low, &self.cells[child].high))
        };
        let (a, b) = (measured(index + 1), measured(cell.second_child as usize));
        let (near, far) = if a.1 <= b.1 { (a, b) } else { (b, a) };
        15 + self.descend(near.0, near.1, point, quest) + self.descend(far.0, far.1, point, quest)
    }

    /// The `N` nearest points that `accept` takes, given each with its distance; nearest first.
    /// Where there are too few, the rest are infinitely far.
    pub fn nearest<const N: usize>(
        &self,
        point: &Point,
        accept: impl Fn(usize, f64) -> bool,
        budget: &mut Budget,
    ) -> Option<[(f64, usize); N]> {
        let mut quest = Nearest { boxes: self, point, accept, found: Least::new() };
        self.search(point, &mut quest, budget)?;
        Some(quest.found.0)
    }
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
