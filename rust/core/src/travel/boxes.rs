//! Nested boxes round points. Unlike a library's k-d tree, they let a search pass over a box for
//! what it holds, and not only for how far away it is.

use std::ops::Range;

use crate::Place;
use crate::travel::ruler::{Bounds, Ruler};
use crate::travel::{Point, Travel};

const LEAF_POINTS: usize = 8;

/// Work, in rough nanoseconds.
const SPLITTING_A_POINT: usize = 12;
const PASSING_A_BOX: usize = 5;
const OPENING_A_BOX: usize = 15;
const VISITING_A_POINT: usize = 10;

struct Cell {
    bounds: Bounds,
    points: Range<u32>,
    /// The first child follows its parent. A leaf has zero here.
    second_child: u32,
}

pub struct Boxes {
    pub ruler: Ruler,
    /// In the order of the leaves, each with its position among the places given.
    /// Searches name points by their position in this list.
    pub points: Vec<(Point, u32)>,
    cells: Vec<Cell>,
}

/// What a search looks for.
pub trait Quest {
    /// Whether the box numbered `cell`, this far away, may hold something better.
    fn is_worth(&self, cell: usize, distance: f64) -> bool;
    fn visit(&mut self, point: usize);
}

impl Boxes {
    /// `None` without positions, or without places.
    pub fn new(travel: &Travel, places: impl IntoIterator<Item = Place>) -> Option<Self> {
        let ruler = Ruler::new(travel.motion()?);
        let points =
            places.into_iter().zip(0..).map(|(place, at)| Some((travel.position(place)?, at)));
        let mut boxes = Self { ruler, points: points.collect::<Option<_>>()?, cells: Vec::new() };
        boxes.split(0..boxes.points.len())?;
        Some(boxes)
    }

    fn split(&mut self, range: Range<usize>) -> Option<()> {
        let points = &mut self.points[range.clone()];
        let bounds = Bounds::of(points.iter().map(|&(point, _)| point))?;
        let cell = self.cells.len();
        let span = range.start as u32..range.end as u32;
        self.cells.push(Cell { bounds, points: span, second_child: 0 });
        if points.len() > LEAF_POINTS {
            let width = |axis: &usize| bounds.high[*axis] - bounds.low[*axis];
            let axis = (0..3).max_by(|a, b| width(a).total_cmp(&width(b)))?;
            let half = points.len() / 2;
            points.select_nth_unstable_by(half, |a, b| a.0[axis].total_cmp(&b.0[axis]));
            self.split(range.start..range.start + half)?;
            self.cells[cell].second_child = self.cells.len() as u32;
            self.split(range.start + half..range.end)?;
        }
        Some(())
    }

    pub fn bounds(&self, cell: usize) -> &Bounds {
        &self.cells[cell].bounds
    }

    /// The work that making these boxes took.
    pub fn building_work(&self) -> usize {
        self.cells.iter().map(|cell| SPLITTING_A_POINT * cell.points.len()).sum()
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

    /// The boxes that hold `point`, from the outermost in.
    pub fn holding(&self, point: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(0), move |&cell| match self.cells[cell].second_child as usize {
            0 => None,
            second if point >= self.cells[second].points.start as usize => Some(second),
            _ => Some(cell + 1),
        })
    }

    /// Offers `quest` the boxes round `from`, nearer ones first. Returns the work done.
    pub fn search(&self, from: &Bounds, quest: &mut impl Quest) -> usize {
        self.descend(0, 0.0, from, quest)
    }

    fn descend(&self, index: usize, distance: f64, from: &Bounds, quest: &mut impl Quest) -> usize {
        let cell = &self.cells[index];
        if !quest.is_worth(index, distance) {
            return PASSING_A_BOX;
        }
        if cell.second_child == 0 {
            cell.points.clone().for_each(|point| quest.visit(point as usize));
            return VISITING_A_POINT * cell.points.len();
        }
        let measured =
            |child: usize| (child, self.ruler.between_boxes(from, &self.cells[child].bounds));
        let (a, b) = (measured(index + 1), measured(cell.second_child as usize));
        let (near, far) = if a.1 <= b.1 { (a, b) } else { (b, a) };
        OPENING_A_BOX
            + self.descend(near.0, near.1, from, quest)
            + self.descend(far.0, far.1, from, quest)
    }
}
