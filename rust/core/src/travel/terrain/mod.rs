//! Following the terrain: the waypoints that hold a height above the ground, and what they take.

mod corridor;
mod surface;
mod table;

use corridor::{Corridor, Gate};
use surface::Sounding;
pub use surface::{POWERS, Surface};
pub use table::Flights;

use super::ground::Node;
use super::motion::onto_ellipsoid;
use super::{Metric, Point, Travel};

/// A robot keeps within this share of its height above the ground.
const LEEWAY: f64 = 1.0 / 6.0;
/// The share of that which is left for rounding, and for the grid's slight curve.
const SPARE: f64 = 0.02;
/// In metres. Over this far, a leg is straight on the terrain's grid to within a centimetre.
const STRAIGHT_ON_THE_GRID: f64 = 500.0;

#[derive(Clone, Copy)]
pub struct Waypoint {
    /// The number of nodes passed before the last one, and the share of the way to the next.
    pub along: f64,
    pub point: Point,
    pub height: f64,
}

/// Finds one path's waypoints after another's, in the same memory.
pub struct Follower<'a> {
    surface: &'a Surface,
    /// It must come from positions, which the paths' nodes number.
    open: &'a Travel,
    ceiling: f64,
    soundings: Vec<Sounding>,
    gates: Vec<Gate>,
    corridor: Corridor,
    waypoints: Vec<Waypoint>,
}

impl<'a> Follower<'a> {
    pub fn new(surface: &'a Surface, open: &'a Travel, ceiling: f64) -> Self {
        let (soundings, gates, corridor, waypoints) = Default::default();
        Self { surface, open, ceiling, soundings, gates, corridor, waypoints }
    }

    /// The waypoints of `path`, at a height above the ground that goes from the first of
    /// `clearances` to the last. None if some of the ground is unknown.
    pub fn follow(&mut self, path: &[Node], clearances: [f64; 2]) -> Option<&[Waypoint]> {
        let points = &self.open.points;
        let ends = |two: &[Node]| [points[two[0] as usize], points[two[1] as usize]];
        let total: f64 = path.windows(2).map(|two| length(ends(two))).sum();
        let (mut flown, mut clearance) = (0.0, clearances[0]);
        let point = points[*path.first()? as usize];
        let height = self.surface.height(self.surface.spot(&point))? + clearance;
        self.waypoints.clear();
        self.waypoints.push(Waypoint { along: 0.0, point, height });
        for (passed, two) in path.windows(2).enumerate() {
            flown += length(ends(two));
            let share = if total > 0.0 { flown / total } else { 1.0 };
            let next = clearances[0] + (clearances[1] - clearances[0]) * share;
            self.follow_stretch(ends(two), [clearance, next], passed as f64)?;
            clearance = next;
        }
        Some(&self.waypoints)
    }

    /// A stretch has the same waypoints either way round.
    fn follow_stretch(&mut self, ends: [Point; 2], heights: [f64; 2], passed: f64) -> Option<()> {
        let is_reversed = ends[0] > ends[1];
        let order = [usize::from(is_reversed), usize::from(!is_reversed)];
        let line = order.map(|end| ends[end]);
        self.set_gates(line, order.map(|end| heights[end]))?;
        let (before, open) = (self.waypoints.len(), self.open);
        self.corridor.thread(&self.gates, |[share, height]| {
            let along = passed + if is_reversed { 1.0 - share } else { share };
            self.waypoints.push(Waypoint { along, point: between(open, line, share), height });
        });
        if is_reversed {
            self.waypoints[before..].reverse();
        }
        let end = if is_reversed { self.gates.first() } else { self.gates.last() };
        self.waypoints.push(Waypoint { along: passed + 1.0, point: ends[1], height: end?.floor });
        Some(())
    }

    fn set_gates(&mut self, line: [Point; 2], [first, last]: [f64; 2]) -> Option<()> {
        let mut spot = self.surface.spot(&line[0]);
        let height = self.surface.height(spot)?;
        self.soundings.clear();
        self.soundings.push(Sounding { share: 0.0, lowest: height, highest: height });
        let parts = (length(line) / STRAIGHT_ON_THE_GRID) as u32 + 1;
        for part in 0..parts {
            let shares = [part, part + 1].map(|end| f64::from(end) / f64::from(parts));
            let next = self.surface.spot(&between(self.open, line, shares[1]));
            let spread = first.min(last) * LEEWAY / 8.0;
            self.surface.sound([spot, next], shares, spread, &mut self.soundings)?;
            spot = next;
        }
        // Each end's limits are settled first, so that they run straight between the soundings.
        let floors = [first, last].map(|height| height * (1.0 - LEEWAY * (1.0 - SPARE)));
        let tops = [first, last]
            .map(|height| (height * (1.0 + LEEWAY)).min(self.ceiling) - height * LEEWAY * SPARE);
        let at = |[first, last]: [f64; 2], share: f64| first + (last - first) * share;
        self.gates.clear();
        self.gates.extend(self.soundings.iter().map(|&Sounding { share, lowest, highest }| Gate {
            share,
            floor: highest + at(floors, share),
            top: lowest + at(tops, share),
        }));
        for (end, clearance) in [(0, first), (self.gates.len() - 1, last)] {
            let height = self.soundings[end].highest + clearance;
            (self.gates[end].floor, self.gates[end].top) = (height, height);
        }
        Some(())
    }
}

fn length([a, b]: [Point; 2]) -> f64 {
    (0..3).map(|axis| (b[axis] - a[axis]).powi(2)).sum::<f64>().sqrt()
}

#[inline]
fn between(open: &Travel, [a, b]: [Point; 2], share: f64) -> Point {
    let point = [0, 1, 2].map(|axis| a[axis] + share * (b[axis] - a[axis]));
    if open.motion.metric == Metric::Geodesic { onto_ellipsoid(point) } else { point }
}
