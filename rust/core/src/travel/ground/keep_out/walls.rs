//! The edges of zones, in a tree of boxes that tells quickly whether a line meets one.

pub type Spot = [f64; 2];

const WALLS_PER_LEAF: usize = 4;

/// Twice the area of the triangle: positive if `c` is to the left of the line from `a` to `b`.
pub fn side(a: Spot, b: Spot, c: Spot) -> f64 {
    (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
}

#[derive(Clone, Copy)]
struct Bounds {
    low: Spot,
    high: Spot,
}

impl Bounds {
    fn of(spots: &[Spot]) -> Self {
        let along = |axis: usize| spots.iter().map(move |spot| spot[axis]);
        Self {
            low: [0, 1].map(|axis| along(axis).fold(f64::INFINITY, f64::min)),
            high: [0, 1].map(|axis| along(axis).fold(f64::NEG_INFINITY, f64::max)),
        }
    }

    fn overlaps(&self, other: &Self) -> bool {
        (0..2).all(|axis| self.low[axis] <= other.high[axis] && other.low[axis] <= self.high[axis])
    }

    /// Whether the endless line through `a` and `b` meets the box.
    fn straddles(&self, a: Spot, b: Spot) -> bool {
        let ([left, bottom], [right, top]) = (self.low, self.high);
        let is_rising = (b[0] > a[0]) == (b[1] > a[1]);
        let [c, d] = if is_rising { [[left, top], [right, bottom]] } else { [self.low, self.high] };
        side(a, b, c) * side(a, b, d) <= 0.0
    }
}

#[derive(Clone, Copy)]
pub struct Wall {
    pub ends: [Spot; 2],
    pub ring: u32,
}

pub struct Walls {
    bounds: Bounds,
    content: Content,
}

enum Content {
    Few(Vec<Wall>),
    Halves(Box<[Walls; 2]>),
}

impl Walls {
    pub fn new(walls: &mut [Wall]) -> Self {
        let bounds = Bounds::of(&walls.iter().flat_map(|wall| wall.ends).collect::<Vec<_>>());
        if walls.len() <= WALLS_PER_LEAF {
            return Self { bounds, content: Content::Few(walls.to_vec()) };
        }
        let axis = usize::from(bounds.high[1] - bounds.low[1] > bounds.high[0] - bounds.low[0]);
        let middle = |Wall { ends: [a, b], .. }: &Wall| a[axis] + b[axis];
        let half = walls.len() / 2;
        walls.select_nth_unstable_by(half, |a, b| middle(a).total_cmp(&middle(b)));
        let (first, second) = walls.split_at_mut(half);
        Self { bounds, content: Content::Halves(Box::new([Self::new(first), Self::new(second)])) }
    }

    /// A ring with a wall that the line from `a` to `b` crosses or touches.
    pub fn blocker(&self, a: Spot, b: Spot) -> Option<u32> {
        self.blocker_within(a, b, &Bounds::of(&[a, b]))
    }

    fn blocker_within(&self, a: Spot, b: Spot, line: &Bounds) -> Option<u32> {
        if !self.bounds.overlaps(line) || !self.bounds.straddles(a, b) {
            return None;
        }
        let is_met = |&&Wall { ends: [c, d], .. }: &&Wall| {
            side(a, b, c) * side(a, b, d) <= 0.0
                && side(c, d, a) * side(c, d, b) <= 0.0
                && Bounds::of(&[c, d]).overlaps(line)
        };
        match &self.content {
            Content::Few(walls) => walls.iter().find(is_met).map(|wall| wall.ring),
            Content::Halves(halves) => {
                halves.iter().find_map(|half| half.blocker_within(a, b, line))
            }
        }
    }
}
