//! A line of few straight pieces through a row of gates.

/// The heights between which a line must pass, at some share of its length.
#[derive(Clone, Copy, Debug)]
pub struct Gate {
    pub share: f64,
    pub floor: f64,
    pub top: f64,
}

/// The straight piece that gets furthest from a bend.
#[derive(Clone, Copy)]
struct Piece {
    first: usize,
    height: f64,
    slope: f64,
    /// The gate at whose edge it is pinned, and the last that it passes.
    pinned: usize,
    last: usize,
}

impl Piece {
    fn from(gates: &[Gate], first: usize, height: f64) -> Self {
        let (mut least, mut most) = ((f64::NEG_INFINITY, first), (f64::INFINITY, first));
        let piece = |(slope, pinned), last| Self { first, height, slope, pinned, last };
        for (at, gate) in gates.iter().enumerate().skip(first + 1) {
            let per_share = 1.0 / (gate.share - gates[first].share);
            let (low, high) = ((gate.floor - height) * per_share, (gate.top - height) * per_share);
            if low > most.0 {
                return piece(most, at - 1);
            } else if high < least.0 {
                return piece(least, at - 1);
            }
            least = if low > least.0 { (low, at) } else { least };
            most = if high < most.0 { (high, at) } else { most };
        }
        piece(least, gates.len() - 1)
    }

    fn bent_at(&self, gates: &[Gate], at: usize) -> Self {
        let height = self.height + self.slope * (gates[at].share - gates[self.first].share);
        Self::from(gates, at, height)
    }
}

/// Shows `bend` the share and height of each bend between the first gate and the last, which are
/// shut to one height each. Shares must rise.
pub fn thread(gates: &[Gate], mut bend: impl FnMut(f64, f64)) {
    let mut piece = Piece::from(gates, 0, gates[0].floor);
    while piece.last + 1 < gates.len() {
        // Past its pin a piece crosses the corridor, and the next may do better from midway.
        let (midway, late) = ((piece.pinned + piece.last) / 2, piece.bent_at(gates, piece.last));
        let early = (midway < piece.last).then(|| piece.bent_at(gates, midway));
        piece = early.filter(|early| early.last >= late.last).unwrap_or(late);
        bend(gates[piece.first].share, piece.height);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ridge_takes_one_bend_and_a_slope_none() {
        let bends = |ground: fn(f64) -> f64| {
            let gate = |at: i32| {
                let (share, room) = (f64::from(at) / 100.0, if at % 100 == 0 { 0.0 } else { 10.0 });
                Gate { share, floor: ground(share) - room, top: ground(share) + room }
            };
            let mut count = 0;
            thread(&Vec::from_iter((0..=100).map(gate)), |_, _| count += 1);
            count
        };
        assert_eq!(bends(|share| 500.0 * share), 0);
        assert_eq!(bends(|share| -500.0 * (share - 0.5).abs()), 1);
    }
}
