//! A set of a grid's cells, and where in it a round robot fits.

use std::collections::HashSet;

use crate::travel::ground::Node;

/// Cells are numbered row by row. None on the grid's border is in the set.
pub struct Cells {
    pub(super) width: usize,
    pub(super) members: Vec<bool>,
}

impl Cells {
    /// `members` holds whole rows of `width` cells. Those on the border are left out.
    pub fn new(width: usize, mut members: Vec<bool>) -> Self {
        let last = members.len() / width - 1;
        for (y, row) in members.chunks_mut(width).enumerate() {
            (row[0], row[width - 1]) = (false, false);
            if y == 0 || y == last {
                row.fill(false);
            }
        }
        Self { width, members }
    }

    pub(super) fn distance(&self, a: Node, b: Node) -> f64 {
        let [(ax, ay), (bx, by)] = [a, b].map(|cell| self.position(cell));
        (((bx - ax).pow(2) + (by - ay).pow(2)) as f64).sqrt()
    }

    pub(super) fn contains(&self, cell: Node) -> bool {
        self.members[cell as usize]
    }

    pub(super) fn position(&self, cell: Node) -> (i64, i64) {
        ((cell as usize % self.width) as i64, (cell as usize / self.width) as i64)
    }

    /// The cells whose centre is at least `radius` cells from every part of those outside the set.
    pub fn clear_by(&self, radius: f64) -> Self {
        let (width, cells) = (self.width, self.members.len());
        // How many rows away the nearest obstacle in the same column is.
        let mut rows_away = vec![0_u16; cells];
        for cell in (0..cells).filter(|&cell| self.members[cell]) {
            rows_away[cell] = rows_away[cell - width].saturating_add(1);
        }
        for cell in (0..cells).rev().filter(|&cell| self.members[cell]) {
            rows_away[cell] = rows_away[cell].min(rows_away[cell + width].saturating_add(1));
        }
        // How many columns such an obstacle blocks to either side, its own included.
        let radius = radius * (1.0 - 1e-12); // A robot that fits exactly in decimal fits.
        let reach = |rows: u16| {
            let gap = (f64::from(rows) - 0.5).max(0.0);
            if rows > 0 && gap >= radius {
                return 0;
            }
            ((radius * radius - gap * gap).sqrt() + 0.5).ceil() as usize
        };
        let reach: Vec<usize> = (0..=u16::MAX).map(reach).collect();
        let mut members = self.members.clone();
        for (row, rows_away) in members.chunks_mut(width).zip(rows_away.chunks(width)) {
            let mut blocked = 0_usize;
            for x in (0..width).chain((0..width).rev()) {
                blocked = blocked.saturating_sub(1).max(reach[usize::from(rows_away[x])]);
                row[x] &= blocked == 0;
            }
        }
        Self { width, members }
    }

    /// The nearest cell of `clear` among those at most `steps` from `cell` through this set.
    pub fn nearest_in(&self, clear: &Self, cell: Node, steps: usize) -> Option<Node> {
        if clear.contains(cell) || !self.contains(cell) {
            return clear.contains(cell).then_some(cell);
        }
        let (width, (x, y)) = (self.width as Node, self.position(cell));
        let (mut seen, mut front) = (HashSet::from([cell]), vec![cell]);
        for _ in 0..steps {
            let around = front.iter().flat_map(|&at| [at - width, at - 1, at + 1, at + width]);
            front = around.filter(|&next| self.contains(next) && seen.insert(next)).collect();
            if front.is_empty() {
                break;
            }
        }
        seen.into_iter().filter(|&found| clear.contains(found)).min_by_key(|&found| {
            let (found_x, found_y) = self.position(found);
            ((found_x - x).pow(2) + (found_y - y).pow(2), found)
        })
    }
}
