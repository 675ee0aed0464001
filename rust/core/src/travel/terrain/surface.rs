//! The ground's height: samples on a grid, bilinear between them.

use crate::travel::Point;

/// The number of powers of each axis in the polynomials that place a point on the grid.
pub const POWERS: usize = 5;

pub struct Surface {
    /// Row by row; NaN where there is no data.
    pub heights: Vec<f32>,
    pub columns: usize,
    /// A point's offset from `origin` along `axes` is its x and y.
    pub origin: Point,
    pub axes: [Point; 2],
    /// Its column and its row: `warp[axis][i][j]` multiplies x to the `i` and y to the `j`.
    pub warp: [[[f64; POWERS]; POWERS]; 2],
}

/// The ground at some share of a line. Straight from one of these to the next, `highest` is never
/// under the ground and `lowest` never over it.
#[derive(Clone, Copy)]
pub struct Sounding {
    pub share: f64,
    pub lowest: f64,
    pub highest: f64,
}

/// A square between four samples, as `base + along · (u, v) + twist · u · v` from its `corner`.
struct Patch {
    corner: [f64; 2],
    base: f64,
    along: [f64; 2],
    twist: f64,
}

impl Patch {
    #[inline]
    fn at(&self, spot: [f64; 2]) -> f64 {
        let (u, v) = (spot[0] - self.corner[0], spot[1] - self.corner[1]);
        self.base + self.along[0] * u + (self.along[1] + self.twist * u) * v
    }
}

impl Surface {
    /// The column and row of `point`, with their fractions.
    pub fn spot(&self, point: &Point) -> [f64; 2] {
        let [x, y] = self
            .axes
            .map(|axis| (0..3).map(|i| (point[i] - self.origin[i]) * axis[i]).sum::<f64>());
        let in_y = |terms: &[f64; POWERS]| terms.iter().rev().fold(0.0, |sum, term| sum * y + term);
        [0, 1].map(|axis| self.warp[axis].iter().rev().fold(0.0, |sum, row| sum * x + in_y(row)))
    }

    pub fn height(&self, spot: [f64; 2]) -> Option<f64> {
        Some(self.patch(spot)?.at(spot))
    }

    #[inline]
    fn patch(&self, [u, v]: [f64; 2]) -> Option<Patch> {
        let (column, row) = (u as i32 as usize, v as i32 as usize);
        if !(u >= 0.0 && v >= 0.0 && column + 1 < self.columns) {
            return None;
        }
        let first = row * self.columns + column;
        let samples = self.heights.get(first..first + self.columns + 2)?;
        let [a, b, c, d] = [0, 1, self.columns, self.columns + 1].map(|at| f64::from(samples[at]));
        let (corner, twist) = ([column as i32, row as i32].map(f64::from), a - b - c + d);
        twist.is_finite().then_some(Patch { corner, base: a, along: [b - a, c - a], twist })
    }

    /// Adds the ground after `from` up to `to`, which span `shares` of a line, with no more than
    /// `spread` between lowest and highest. None if some of it is unknown.
    pub fn sound(
        &self,
        [from, to]: [[f64; 2]; 2],
        shares: [f64; 2],
        spread: f64,
        soundings: &mut Vec<Sounding>,
    ) -> Option<()> {
        let run = [to[0] - from[0], to[1] - from[1]];
        let spot = |part: f64| [from[0] + part * run[0], from[1] + part * run[1]];
        let share = |part: f64| shares[0] + part * (shares[1] - shares[0]);
        // The parts of the way between two of the grid's lines, and at which the next are crossed.
        let gaps = run.map(|run| 1.0 / run.abs());
        let mut crossings = [0, 1].map(|axis| {
            let past = from[axis].fract();
            (if run[axis] < 0.0 { past } else { 1.0 - past }) * gaps[axis]
        });
        let mut done = 0.0;
        while done < 1.0 {
            let axis = usize::from(crossings[1] < crossings[0]);
            let next = if crossings[axis] < 1.0 - 1e-9 { crossings[axis] } else { 1.0 };
            crossings[axis] += gaps[axis];
            if next < 1.0 && next - done < 1e-9 {
                continue;
            }
            let patch = self.patch(spot((done + next) / 2.0))?;
            // Across a patch the ground is a parabola, which lies between its chord and the
            // tangents at its ends. Those meet this far above the chord's middle.
            let apex = -patch.twist * run[0] * run[1] * (next - done) * (next - done) / 2.0;
            let (mut cuts, mut apex, mut step) = (1, apex, next - done);
            while apex.abs() > spread {
                (cuts, apex, step) = (2 * cuts, apex / 4.0, step / 2.0);
            }
            for left in (0..cuts).rev() {
                let end = next - f64::from(left) * step;
                let (height, middle) = (patch.at(spot(end)), share(end - step / 2.0));
                let chord = (soundings.last()?.highest + height) / 2.0;
                let (lowest, highest) = (chord + apex.min(0.0), chord + apex.max(0.0));
                soundings.push(Sounding { share: middle, lowest, highest });
                soundings.push(Sounding { share: share(end), lowest: height, highest: height });
            }
            done = next;
        }
        Some(())
    }
}
