//! A closed tour that is changed by exchanging any number of edges at once.

use crate::Place;

pub type Edge = [Place; 2];

/// An edge as seen from one of its ends.
#[derive(Clone, Copy, Default)]
pub struct Link {
    pub to: Place,
    pub cost: i32,
}

/// The difference between two tours. Each edge has its lower place first.
#[derive(Clone, Default)]
pub struct Change {
    pub cut: Vec<Edge>,
    pub joined: Vec<Edge>,
}

pub fn edge(a: Place, b: Place) -> Edge {
    [a.min(b), a.max(b)]
}

impl Change {
    /// Cuts from the first of `ends` to the second, joins that to the third, and so on round.
    pub fn alternating(ends: &[Place]) -> Self {
        let edges = |first| {
            (first..ends.len()).step_by(2).map(|at| edge(ends[at], ends[(at + 1) % ends.len()]))
        };
        Self { cut: edges(0).collect(), joined: edges(1).collect() }
    }

    /// Adds a change that follows this one.
    pub fn extend(&mut self, next: &Self) {
        let note = |edge: &Edge, list: &mut Vec<Edge>, opposite: &mut Vec<Edge>| match opposite
            .iter()
            .position(|other| other == edge)
        {
            Some(at) => drop(opposite.swap_remove(at)),
            None => list.push(*edge),
        };
        next.cut.iter().for_each(|edge| note(edge, &mut self.cut, &mut self.joined));
        next.joined.iter().for_each(|edge| note(edge, &mut self.joined, &mut self.cut));
    }

    pub fn inverse(self) -> Self {
        Self { cut: self.joined, joined: self.cut }
    }
}

#[derive(Clone)]
pub struct Ring {
    order: Vec<Place>,
    index: Vec<u32>,
    /// Each place's two edges, in either order.
    links: Vec<[Link; 2]>,
    /// Scratch: for each cut in the order of the tour, the index and the number of its first end.
    cuts: Vec<(u32, u32)>,
    /// Scratch: where each cut stands in `cuts`.
    ranks: Vec<usize>,
    /// Scratch: the stretches of the new tour, each as the cut before it and whether it runs forward.
    stretches: Vec<(usize, bool)>,
    moved: Vec<Place>,
}

impl Ring {
    pub fn new(order: Vec<Place>, cost: impl Fn(Place, Place) -> i32) -> Self {
        let count = order.len();
        let (mut index, mut links) = (vec![0; count], vec![[Link::default(); 2]; count]);
        for (at, &a) in order.iter().enumerate() {
            let b = order[(at + 1) % count];
            index[a as usize] = at as u32;
            links[a as usize][0] = Link { to: b, cost: cost(a, b) };
            links[b as usize][1] = Link { to: a, ..links[a as usize][0] };
        }
        Self { order, index, links, cuts: vec![], ranks: vec![], stretches: vec![], moved: vec![] }
    }

    pub fn into_order(self) -> Vec<Place> {
        self.order
    }

    #[inline]
    pub fn index(&self, place: Place) -> usize {
        self.index[place as usize] as usize
    }

    /// The edges from `place` onward, lap after lap.
    pub fn edges_from(&self, place: Place) -> impl Iterator<Item = Edge> {
        let onward = |at: usize| self.order[at..].iter().chain(self.order.iter().cycle());
        onward(self.index(place)).zip(onward(self.index(place) + 1)).map(|(&a, &b)| [a, b])
    }

    #[inline]
    pub fn links(&self, place: Place) -> [Link; 2] {
        self.links[place as usize]
    }

    #[inline]
    pub fn has(&self, [a, b]: Edge) -> bool {
        self.links(a).iter().any(|link| link.to == b)
    }

    /// Whether [`Change::alternating`] on `ends` leaves one tour.
    pub fn allows(&mut self, ends: &[Place]) -> bool {
        let last = ends.len() - 1;
        self.trace(ends, |end| match end {
            0 => last,
            _ if end == last => 0,
            _ => ((end - 1) ^ 1) + 1,
        })
    }

    /// Cuts between each pair of `ends`, and follows the stretches from each end to its `mate`.
    /// Returns whether that passes through them all.
    fn trace(&mut self, ends: &[Place], mate: impl Fn(usize) -> usize) -> bool {
        let count = ends.len() / 2;
        self.cuts.clear();
        self.cuts.extend(ends.chunks_exact(2).zip(0..).map(|(pair, cut)| {
            let (a, b) = (self.index[pair[0] as usize], self.index[pair[1] as usize]);
            let is_second = (a > b) == (a.abs_diff(b) == 1);
            (if is_second { b } else { a }, 2 * cut + u32::from(is_second))
        }));
        self.cuts.sort_unstable_by_key(|cut| cut.0);
        self.ranks.resize(count, 0);
        for (rank, cut) in self.cuts.iter().enumerate() {
            self.ranks[cut.1 as usize / 2] = rank;
        }
        self.stretches.clear();
        let mut exit = self.cuts[0].1;
        loop {
            let entry = mate(exit as usize);
            let rank = self.ranks[entry / 2];
            let forward = entry as u32 != self.cuts[rank].1;
            let stretch = if forward { rank } else { rank.wrapping_sub(1) };
            self.stretches.push((stretch, forward));
            if stretch >= count - 1 {
                return self.stretches.len() == count;
            }
            exit = if forward { self.cuts[stretch + 1].1 } else { self.cuts[stretch].1 ^ 1 };
        }
    }

    /// Makes the change if its cuts are in the tour and it leaves one tour.
    /// Returns how many places moved.
    pub fn apply(&mut self, change: &Change, cost: impl Fn(Place, Place) -> i32) -> Option<usize> {
        if change.cut.is_empty() || !change.cut.iter().all(|&edge| self.has(edge)) {
            return None;
        }
        let (ends, joined) = (change.cut.as_flattened(), change.joined.as_flattened());
        // Both lists hold the same places, so sorting pairs them off.
        let [old, new] = [ends, joined].map(|places| {
            let mut numbers: Vec<usize> = (0..places.len()).collect();
            numbers.sort_unstable_by_key(|&number| places[number]);
            numbers
        });
        let (mut end_of, mut mates) = (vec![0; ends.len()], vec![0; ends.len()]);
        old.iter().zip(&new).for_each(|(&old, &new)| end_of[new] = old);
        (0..ends.len()).for_each(|new| mates[end_of[new]] = end_of[new ^ 1]);
        if !self.trace(ends, |end| mates[end]) {
            return None;
        }
        let slot = |end: usize| usize::from(self.links(ends[end])[0].to != ends[end ^ 1]);
        for (end, slot) in Vec::from_iter((0..ends.len()).map(slot)).into_iter().enumerate() {
            let (from, to) = (ends[end], ends[mates[end]]);
            self.links[from as usize][slot] = Link { to, cost: cost(from, to) };
        }
        Some(self.rearrange())
    }

    /// Lays the traced stretches out after the longest, which stays where it is.
    fn rearrange(&mut self) -> usize {
        let Self { order, index, cuts, stretches, moved, .. } = self;
        let count = order.len();
        let span = |stretch: usize| {
            let last =
                cuts.get(stretch + 1).map_or(cuts[0].0 as usize + count, |cut| cut.0 as usize);
            cuts[stretch].0 as usize + 1..last + 1
        };
        let longest = (0..cuts.len()).max_by_key(|&at| span(stretches[at].0).len()).unwrap_or(0);
        let (kept, way) = stretches[longest];
        stretches.rotate_left(longest);
        if !way {
            stretches[1..].reverse();
        }
        moved.clear();
        for &(stretch, forward) in &stretches[1..] {
            let (span, first) = (span(stretch), moved.len());
            moved.extend(&order[span.start.min(count)..span.end.min(count)]);
            moved.extend(&order[span.start.saturating_sub(count)..span.end.saturating_sub(count)]);
            if forward != way {
                moved[first..].reverse();
            }
        }
        let start = span(kept).end % count;
        let (tail, head) = moved.split_at(moved.len().min(count - start));
        for (start, places) in [(start, tail), (0, head)] {
            order[start..][..places.len()].copy_from_slice(places);
            places.iter().zip(start..).for_each(|(&place, at)| index[place as usize] = at as u32);
        }
        moved.len()
    }
}
