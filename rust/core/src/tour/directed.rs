//! Annealing of one long path of things that have two ends, where direction matters: passes, or
//! any tasks under wind. Its move is Or-opt and 2-opt generalised, a random sequential exchange.
//!
//! Thing `n` has the ends `2n` and `2n + 1`, and is named in a path by the end at which it is
//! entered. Each end has one leg. The first thing and the last stay as they are.

use arrayvec::ArrayVec;
use fastrand::Rng;

/// The legs that one chain cuts, and that a second one may, to join up a ring that it left.
const DEPTH: usize = 4;
const MOST_CUTS: usize = DEPTH + 2;
/// The places at which a ring is tried.
const RING_TRIES: usize = 6;
/// The random legs from which one is chosen that is too far off to be listed.
const FAR_TRIES: usize = 16;
/// A leg that is turned round may gain this share of itself, so such a chain is still priced.
const TURNING_GAIN: f64 = 0.15;

/// Pairs of ends: each pair's leg is cut, and its second end is joined to the next pair's first.
type Chain = ArrayVec<[u32; 2], DEPTH>;

pub struct Path<Leg> {
    /// The time from one end to another, and for each end that of the work entered there.
    leg: Leg,
    works: Vec<f64>,
    /// For each end, a few others near it, nearest first.
    near: Vec<ArrayVec<u32, 8>>,
    pub order: Vec<u32>,
    positions: Vec<u32>,
    /// For each position, the leg that leaves it, both ways.
    legs: Vec<[f64; 2]>,
    /// What it would add to fly all before each position backwards.
    skews: Vec<f64>,
}

impl<Leg: Fn(u32, u32) -> f64> Path<Leg> {
    /// The things in the order of their numbers, each entered at its even end.
    pub fn new(leg: Leg, works: Vec<f64>, near: Vec<ArrayVec<u32, 8>>) -> Self {
        let count = works.len() as u32 / 2;
        let mut legs: Vec<_> =
            (1..count).map(|at| [leg(2 * at - 1, 2 * at), leg(2 * at, 2 * at - 1)]).collect();
        legs.push([0.0; 2]);
        let (order, positions) = ((0..count).map(|at| 2 * at).collect(), (0..count).collect());
        let mut path =
            Self { leg, works, near, order, positions, legs, skews: vec![0.0; count as usize + 1] };
        path.index(0);
        path
    }

    fn index(&mut self, first: usize) {
        let mut skew = self.skews[first];
        for (at, &end) in self.order.iter().enumerate().skip(first) {
            let [forth, back] = self.legs[at];
            skew += self.works[end as usize ^ 1] - self.works[end as usize] + back - forth;
            (self.positions[end as usize / 2], self.skews[at + 1]) = (at as u32, skew);
        }
    }

    /// Side `2n` is behind the leg that leaves position `n`, and `2n + 1` is ahead of it.
    #[inline(always)]
    fn side(&self, end: u32) -> usize {
        let at = self.positions[end as usize / 2] as usize;
        if self.order[at] == end { 2 * at - 1 } else { 2 * at }
    }

    #[inline(always)]
    fn end(&self, side: usize) -> u32 {
        if side % 2 == 1 { self.order[side / 2 + 1] } else { self.order[side / 2] ^ 1 }
    }

    #[inline(always)]
    fn gap(&self, a: u32, b: u32) -> f64 {
        ((self.leg)(a, b) + (self.leg)(b, a)) / 2.0
    }

    #[inline(always)]
    fn length(&self, side: usize) -> f64 {
        (self.legs[side / 2][0] + self.legs[side / 2][1]) / 2.0
    }

    /// Tries `steps` exchanges, and returns the time that they added.
    pub fn anneal(&mut self, steps: usize, temperature: f64, rng: &mut Rng) -> f64 {
        let sides = 2 * (self.order.len() - 1);
        let step = |_| {
            // Where passes meet, most legs have no length, and nothing is gained by cutting those.
            let starts = [(); 3].map(|()| rng.usize(..sides));
            let first =
                starts.into_iter().find(|&side| self.length(side) > 0.0).unwrap_or(starts[0]);
            self.exchange(first, -temperature * (1.0 - rng.f64()).ln(), rng).unwrap_or(0.0)
        };
        (0..steps).map(step).sum()
    }

    /// Follows one chain from the side `first`, and closes it as soon as that adds less than `leeway`.
    fn exchange(&mut self, first: usize, leeway: f64, rng: &mut Rng) -> Option<f64> {
        let mut chain = Chain::from_iter([[first as u32, first as u32 ^ 1]]);
        let (start, mut gain) =
            (self.end(first), self.length(first) * (1.0 + TURNING_GAIN) + leeway);
        while !chain.is_full() {
            let loose = self.end(chain[chain.len() - 1][1] as usize);
            let next = self.candidate(loose, gain, rng)?;
            let side = self.side(next);
            gain -= self.gap(loose, next);
            (gain > 0.0 && chain.iter().all(|cut| cut[0] as usize / 2 != side / 2)).then_some(())?;
            gain += self.length(side) * (1.0 + TURNING_GAIN);
            chain.push([side as u32, side as u32 ^ 1]);
            if gain > self.gap(self.end(side ^ 1), start) {
                match self.price(&[&chain]) {
                    Ok((added, pieces)) if added < leeway => {
                        return Some(self.rebuild(added, &pieces));
                    }
                    Ok(_) => {}
                    Err(ring) => {
                        if let found @ Some(_) = self.join_ring(&chain, ring, leeway, rng) {
                            return found;
                        }
                    }
                }
            }
        }
        None
    }

    /// An end to join `loose` to. The lists do not reach as far as a long leg's `gain` does.
    #[inline(always)]
    fn candidate(&self, loose: u32, gain: f64, rng: &mut Rng) -> Option<u32> {
        let near = &self.near[loose as usize];
        if rng.bool() && near.last().is_none_or(|&last| self.gap(loose, last) < gain) {
            let sides = (0..FAR_TRIES).map(|_| rng.usize(..2 * (self.order.len() - 1)));
            let long = sides.filter(|&side| self.length(side) > 0.0 && self.end(side) != loose);
            let losses =
                long.map(|side| (self.gap(loose, self.end(side)) - self.length(side), side));
            return losses.min_by(|a, b| a.0.total_cmp(&b.0)).map(|best| self.end(best.1));
        }
        Some(near[rng.choice(0..near.len())?.min(rng.usize(..near.len()))])
    }

    /// Lets the ring that holds the positions `ring` into the path, where one of its ends is near another.
    fn join_ring(
        &mut self,
        chain: &Chain,
        ring: [usize; 2],
        leeway: f64,
        rng: &mut Rng,
    ) -> Option<f64> {
        let is_cut = |side: usize| chain.iter().any(|cut| cut[0] as usize / 2 == side / 2);
        for _ in 0..RING_TRIES {
            let inside = rng.choice(2 * ring[0]..2 * ring[1])?;
            let mut near =
                self.near[self.end(inside) as usize].iter().take(3).map(|&end| self.side(end));
            let Some(outside) =
                near.find(|&side| !(ring[0]..ring[1]).contains(&(side / 2)) && !is_cut(side))
            else {
                continue;
            };
            // Where several ends lie on one spot, either pairing may be the one that costs nothing.
            for outside in [outside ^ 1, outside] {
                let second = Chain::from_iter(
                    [inside ^ 1, outside].map(|side| [side as u32, side as u32 ^ 1]),
                );
                if let Ok((added, pieces)) = self.price(&[chain, &second])
                    && added < leeway
                {
                    return Some(self.rebuild(added, &pieces));
                }
            }
        }
        None
    }

    /// What the closed `chains` add, and the sides by which the pieces are entered and left in their
    /// new order. Or else the first and last position of a piece that they leave out, in a ring.
    fn price(
        &self,
        chains: &[&Chain],
    ) -> Result<(f64, ArrayVec<[usize; 2], MOST_CUTS>), [usize; 2]> {
        let mut joins = ArrayVec::<[usize; 2], { 2 * MOST_CUTS }>::new();
        for chain in chains {
            for (at, cut) in chain.iter().enumerate() {
                let [from, to] =
                    [cut[1], chain[(at + 1) % chain.len()][0]].map(|side| side as usize);
                joins.extend([[from, to], [to, from]]);
            }
        }
        joins.sort_unstable_by_key(|join| join[0]);
        let mut added = -joins.iter().step_by(2).map(|join| self.legs[join[0] / 2][0]).sum::<f64>();
        let (mut at, mut pieces, mut met) = (0, ArrayVec::new(), 0_u32);
        loop {
            let [from, to] = joins[at];
            added += (self.leg)(self.end(from), self.end(to));
            let entered = joins.partition_point(|join| join[0] < to);
            if entered + 1 == joins.len() {
                break;
            }
            at = if to % 2 == 1 { entered + 1 } else { entered - 1 };
            if to % 2 == 0 {
                let [forth, back] = self.legs[to / 2];
                added += self.skews[to / 2 + 1] - (back - forth) - self.skews[joins[at][0] / 2 + 1];
            }
            pieces.push([to, joins[at][0]]);
            met |= 1 << at.min(entered);
        }
        match (1..joins.len() - 1).step_by(2).find(|at| met >> at & 1 == 0) {
            Some(at) => Err([joins[at][0] / 2 + 1, joins[at + 1][0] / 2]),
            None => Ok((added, pieces)),
        }
    }

    fn rebuild(&mut self, added: f64, pieces: &[[usize; 2]]) -> f64 {
        let first = pieces.iter().flatten().min().map_or(0, |side| side / 2 + 1);
        let (mut order, mut legs) =
            (Vec::with_capacity(self.order.len()), Vec::with_capacity(self.order.len()));
        let mut joints = ArrayVec::<usize, MOST_CUTS>::from_iter([first - 1]);
        for &[from, to] in pieces {
            let [low, high] = [from.min(to) / 2 + 1, from.max(to) / 2];
            if from < to {
                order.extend(&self.order[low..=high]);
                legs.extend(&self.legs[low..=high]);
            } else {
                order.extend(self.order[low..=high].iter().rev().map(|end| end ^ 1));
                legs.extend(
                    self.legs[low - 1..high].iter().rev().map(|&[forth, back]| [back, forth]),
                );
            }
            joints.push(first + order.len() - 1);
        }
        self.order[first..][..order.len()].copy_from_slice(&order);
        self.legs[first..][..legs.len()].copy_from_slice(&legs);
        for at in joints {
            let (from, to) = (self.order[at] ^ 1, self.order[at + 1]);
            self.legs[at] = [(self.leg)(from, to), (self.leg)(to, from)];
        }
        self.index(first - 1);
        added
    }
}
