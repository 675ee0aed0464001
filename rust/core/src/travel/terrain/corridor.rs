//! The line of fewest straight pieces through a row of gates, in linear time (Imai and Iri, 1986).
//!
//! A piece goes on while any straight line passes all of its gates. When a floor is too high for
//! even the steepest, that line is the piece, and the next may leave it anywhere between the top
//! that held it down and the floor. A top that is too low is the mirror image, so each *side*
//! counts its heights towards the other: floors upwards, and tops downwards.

/// The heights between which a line must pass, at some share of its length.
#[derive(Clone, Copy, Debug)]
pub struct Gate {
    pub share: f64,
    pub floor: f64,
    pub top: f64,
}

/// A share, and a height as some side counts it.
type Post = [f64; 2];

impl Gate {
    #[inline]
    fn post(&self, side: usize) -> Post {
        [self.share, if side == 0 { self.floor } else { -self.top }]
    }
}

#[derive(Clone, Copy, Default)]
struct Line {
    post: Post,
    slope: f64,
}

impl Line {
    #[inline]
    fn at(&self, share: f64) -> f64 {
        self.post[1] + self.slope * (share - self.post[0])
    }

    /// As the other side counts it.
    fn mirrored(&self) -> Self {
        Self { post: [self.post[0], -self.post[1]], slope: -self.slope }
    }
}

#[derive(Default)]
struct Side {
    /// The posts that a line may rest on, from `first`: their upper convex hull.
    hull: Vec<Post>,
    first: usize,
    /// Of the lines that pass the gates so far, the one that heads most steeply into this side.
    line: Line,
    /// The gate at which it rests on this side.
    pinned: usize,
}

impl Side {
    fn begin(&mut self, post: Post, slope: f64) {
        self.hull.clear();
        self.hull.push(post);
        (self.first, self.line) = (0, Line { post, slope });
    }

    #[inline]
    fn push(&mut self, [x, y]: Post) {
        while let [.., a, b] = self.hull[self.first..]
            && (b[1] - a[1]) * (x - a[0]) <= (y - a[1]) * (b[0] - a[0])
        {
            self.hull.pop();
        }
        self.hull.push([x, y]);
    }

    /// The line that rests on this side and then on the other's `post`, as the other counts it.
    #[inline]
    fn tangent(&mut self, post @ [x, y]: Post) -> Line {
        while let [a, b, ..] = self.hull[self.first..]
            && (y + b[1]) * (x - a[0]) >= (y + a[1]) * (x - b[0])
        {
            self.first += 1;
        }
        let rest = self.hull[self.first];
        Line { post, slope: (y + rest[1]) / (x - rest[0]) }
    }
}

/// A piece that is settled but for where the next one leaves it, which is within `shares`.
struct Window {
    line: Line,
    shares: [f64; 2],
}

impl Window {
    /// The share and the height at which `next` crosses it.
    fn crossing(&self, next: &Line) -> Post {
        let [before, after] = self.shares.map(|at| (next.at(at) - self.line.at(at)).abs());
        let part = if before > 0.0 { before / (before + after) } else { 0.0 };
        let share = self.shares[0] + part * (self.shares[1] - self.shares[0]);
        [share, self.line.at(share)]
    }
}

/// Room for one row of gates after another.
#[derive(Default)]
pub struct Corridor([Side; 2]);

impl Corridor {
    /// Shows `bend` the share and height of each bend between the first gate and the last, which
    /// are shut to one height each. Shares must rise.
    pub fn thread(&mut self, gates: &[Gate], mut bend: impl FnMut(Post)) {
        (0..2).for_each(|side| self.0[side].begin(gates[0].post(side), f64::NEG_INFINITY));
        let mut window: Option<Window> = None;
        for (at, gate) in gates.iter().enumerate().skip(1) {
            let posts = [gate.post(0), gate.post(1)];
            let reach = self.0.each_ref().map(|side| side.line.at(gate.share));
            if let Some(side) = (0..2).find(|&side| posts[side][1] > -reach[1 - side]) {
                let next = self.turn(side, &gates[..=at]);
                window.iter().for_each(|last| bend(last.crossing(&next.line)));
                window = Some(next);
            }
            let is_moved = [0, 1].map(|side| posts[side][1] > self.0[side].line.at(gate.share));
            for side in (0..2).filter(|&side| is_moved[side]) {
                (self.0[side].line, self.0[side].pinned) =
                    (self.0[1 - side].tangent(posts[side]), at);
            }
            (0..2).filter(|&side| is_moved[side]).for_each(|side| self.0[side].push(posts[side]));
        }
        window.iter().for_each(|last| bend(last.crossing(&self.0[0].line)));
    }

    /// Ends the piece, which no line takes past the post on `side` of the last of `gates`.
    fn turn(&mut self, side: usize, gates: &[Gate]) -> Window {
        let (other, last) = (1 - side, gates.len() - 1);
        let (line, pinned) = (self.0[other].line.mirrored(), self.0[other].pinned);
        let [before, after] = [last - 1, last].map(|at| gates[at].post(side));
        let [clear, short] = [before, after].map(|[share, height]| (line.at(share) - height).abs());
        // Stopping short of the gate leaves the next piece a finite slope.
        let share = before[0] + (clear / (clear + short)).min(0.999) * (after[0] - before[0]);
        self.0[side].begin([share, line.at(share)], line.slope);
        self.0[other].begin(gates[pinned].post(other), f64::NEG_INFINITY);
        gates[pinned + 1..last].iter().for_each(|gate| self.0[other].push(gate.post(other)));
        let line = if side == 0 { line } else { line.mirrored() };
        Window { line, shares: [gates[pinned].share, share] }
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
            Corridor::default().thread(&Vec::from_iter((0..=100).map(gate)), |_| count += 1);
            count
        };
        assert_eq!(bends(|share| 500.0 * share), 0);
        assert_eq!(bends(|share| -500.0 * (share - 0.5).abs()), 1);
    }
}
