//! The lines of sight that shortest ways on a grid are made of.
//!
//! A shortest way bends only at a *corner*, a clear cell with a blocked one diagonally beside it
//! and clear ones between, and only on lines that pass the blocked cell by.

use std::iter::successors;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::cells::Cells;
use crate::stop::Stop;
use crate::travel::ground::Node;
use crate::travel::ground::network::{Arc, Network};

/// Beyond these, stepping from cell to cell is quicker, or needs less memory.
const MOST_CORNERS: usize = 250_000;
const MOST_LINES: usize = 6_000_000;

/// The lines that may touch a node: those on which x and y rise together, and the others.
const RISING: u8 = 1;
const FALLING: u8 = 2;

/// The places and the corners of obstacles, joined where a taut string could run.
pub struct Sights {
    pub network: Network,
    /// The cell of each node, in rising order.
    pub cells: Vec<Node>,
}

impl Sights {
    pub fn node(&self, cell: Node) -> Node {
        self.cells.partition_point(|&other| other < cell) as Node
    }

    /// Makes one arc of each run of lines that go straight on, with the `time` of its length.
    pub fn join_runs(&mut self, clear: &Cells, time: impl Fn(f64) -> f64 + Sync) {
        let (lines, cells) = (&self.network.arcs, &self.cells);
        let step = |a: Node, b: Node| {
            let [(ax, ay), (bx, by)] = [a, b].map(|at| clear.position(cells[at as usize]));
            (bx - ax, by - ay)
        };
        let runs_from = |tail: Node| {
            let onward = move |run: &Arc| {
                let (x, y) = step(tail, run.head);
                let goes_on = |line: &&Arc| {
                    let (u, v) = step(run.head, line.head);
                    x * v == y * u && x * u + y * v > 0
                };
                let line = lines[run.head as usize].iter().find(goes_on)?;
                Some(Arc { head: line.head, time: run.time + line.time })
            };
            let runs = lines[tail as usize].iter().flat_map(|&line| successors(Some(line), onward));
            runs.map(|run| Arc { time: time(run.time), ..run }).collect()
        };
        self.network.arcs = (0..cells.len() as Node).into_par_iter().map(runs_from).collect();
    }
}

/// `None` if there are too many corners or lines.
pub fn survey(clear: &Cells, ends: &[Node], stop: &Stop) -> Option<Sights> {
    let survey = Survey::new(clear, ends)?;
    let count = AtomicUsize::new(0);
    let lines_from = |node| {
        let seen = survey.seen_from(node);
        let total = count.fetch_add(seen.len(), Ordering::Relaxed) + seen.len();
        (total <= MOST_LINES && !stop.is_requested()).then_some(seen)
    };
    let nodes = 0..survey.cells.len();
    let lines: Vec<Vec<Node>> = nodes.into_par_iter().map(lines_from).collect::<Option<_>>()?;

    let mut degrees: Vec<usize> = lines.iter().map(Vec::len).collect();
    lines.iter().flatten().for_each(|&node| degrees[node as usize] += 1);
    let mut network = Network { arcs: degrees.into_iter().map(Vec::with_capacity).collect() };
    for (seen, a) in lines.into_iter().zip(0..) {
        for b in seen {
            let length = clear.distance(survey.cells[a as usize], survey.cells[b as usize]);
            network.add(a, b, length);
            network.add(b, a, length);
        }
    }
    Some(Sights { network, cells: survey.cells })
}

fn lines_touching(clear: &Cells, cell: usize) -> u8 {
    let (is_clear, width) = (&clear.members, clear.width);
    if !is_clear[cell] {
        return 0;
    }
    let is_corner =
        |row: usize, side: usize| is_clear[row] && is_clear[side] && !is_clear[row + side - cell];
    let rising = is_corner(cell + width, cell - 1) || is_corner(cell - width, cell + 1);
    let falling = is_corner(cell + width, cell + 1) || is_corner(cell - width, cell - 1);
    u8::from(rising) * RISING + u8::from(falling) * FALLING
}

struct Survey<'a> {
    clear: &'a Cells,
    /// The cell of each node, in rising order, and the lines that may touch it.
    cells: Vec<Node>,
    touching: Vec<u8>,
    /// The first node of each row.
    row_starts: Vec<usize>,
    /// For each row, the first and last column of each stretch that is clear in the next row too.
    openings: Vec<Vec<(u32, u32)>>,
}

impl<'a> Survey<'a> {
    fn new(clear: &'a Cells, ends: &[Node]) -> Option<Self> {
        let width = clear.width;
        let corners = (0..clear.members.len())
            .map(|cell| (cell as Node, lines_touching(clear, cell)))
            .filter(|&(_, lines)| lines != 0);
        let mut nodes: Vec<(Node, u8)> = corners.take(MOST_CORNERS + 1).collect();
        if nodes.len() > MOST_CORNERS {
            return None;
        }
        nodes.extend(ends.iter().map(|&end| (end, RISING | FALLING)));
        nodes.sort_unstable_by_key(|&(cell, lines)| (cell, std::cmp::Reverse(lines)));
        nodes.dedup_by_key(|node| node.0);
        let (cells, touching): (Vec<Node>, _) = nodes.into_iter().unzip();

        let rows = clear.members.chunks(width);
        let row_starts = (0..=rows.len())
            .map(|row| cells.partition_point(|&cell| (cell as usize) < row * width))
            .collect();
        let openings = rows.clone().zip(rows.skip(1)).map(|(row, next)| {
            let is_open = |x: usize| row[x] && next[x];
            let firsts = (1..width).filter(|&x| is_open(x) && !is_open(x - 1));
            let lasts = (1..width).filter(|&x| is_open(x) && !is_open(x + 1));
            firsts.zip(lasts).map(|(first, last)| (first as u32, last as u32)).collect()
        });
        Some(Self { clear, cells, touching, row_starts, openings: openings.collect() })
    }

    /// The later nodes that `node` has a line to, with no node in between.
    fn seen_from(&self, node: usize) -> Vec<Node> {
        let cell = self.cells[node];
        if !self.clear.contains(cell) {
            return Vec::new();
        }
        let mut seen = self.seen_in_later_rows(node);
        seen.sort_by(|a, b| a.0.total_cmp(&b.0));
        seen.dedup_by_key(|&mut (slope, _)| slope);
        let is_in_line = |&next: &Node| (cell..=next).all(|cell| self.clear.contains(cell));
        let beside = self.cells.get(node + 1).is_some_and(is_in_line).then_some(node as Node + 1);
        seen.iter().map(|&(_, node)| node).chain(beside).collect()
    }

    /// Follows the light from `node` row by row, as beams between two slopes, in columns a row.
    ///
    /// Slopes are quotients of small whole numbers, so that comparing them is exact.
    fn seen_in_later_rows(&self, node: usize) -> Vec<(f64, Node)> {
        let (x, y) = self.clear.position(self.cells[node]);
        let (x, y, far) = (x as f64, y as usize, self.clear.width as f64);
        let may =
            |lines: u8, slope: f64| if self.touching[node] & lines == 0 { 0.0 } else { slope };
        let (mut beams, mut passed) = (vec![(may(FALLING, -far), may(RISING, far))], Vec::new());
        let mut seen = Vec::new();
        for (openings, row) in self.openings[y..].iter().zip(y + 1..) {
            let (before, after) = ((row - y - 1) as f64, (row - y) as f64);
            for (low, high) in beams.drain(..) {
                // Rounding is met by looking one column further; the slopes then decide.
                let (left, right) = (x + low * before - 1.0, x + high * before + 1.0);
                let first = openings.partition_point(|&(_, last)| f64::from(last) < left);
                for &(first, last) in openings[first..].iter().take_while(|o| o.0 as f64 <= right) {
                    let (first, last) = (f64::from(first) - x, f64::from(last) - x);
                    // In the first row these divide by zero; `max` and `min` pass over a NaN.
                    let low = low.max(first / before).max(first / after);
                    let high = high.min(last / before).min(last / after);
                    if low <= high {
                        passed.push((low, high));
                    }
                }
            }
            if passed.is_empty() {
                break;
            }
            std::mem::swap(&mut beams, &mut passed);
            let (start, end) = (self.row_starts[row], self.row_starts[row + 1]);
            let below = (row * self.clear.width) as f64 + x;
            let slope_to = |cell: Node| (f64::from(cell) - below) / after;
            for &(low, high) in &beams {
                let skipped = self.cells[start..end].partition_point(|&cell| slope_to(cell) < low);
                let lit = (start + skipped..end).map(|other| (slope_to(self.cells[other]), other));
                for (slope, other) in lit.take_while(|&(slope, _)| slope <= high) {
                    let lines = u8::from(slope >= 0.0) * RISING + u8::from(slope <= 0.0) * FALLING;
                    if self.touching[other] & lines != 0 {
                        seen.push((slope, other as Node));
                    }
                }
            }
        }
        seen
    }
}
