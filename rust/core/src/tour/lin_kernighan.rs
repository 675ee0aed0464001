//! Chains of 2-opt moves and Or-opt moves.

use std::collections::VecDeque;

use super::MISSING_LEG;
use super::cycle::Cycle;
use crate::Place;
use crate::stop::Stop;
use crate::travel::Travel;
use crate::travel::neighbours::Lists;

/// The alternatives tried at the first links of a chain; one at each later link.
const BREADTH: [usize; 2] = [4, 2];
/// Reversals take time in step with their length, so a huge tour forgoes the longest.
const LONGEST_REVERSAL: usize = 25_000;

/// One link of a chain: the loose end joins `joined`, whose neighbour `freed` comes loose.
#[derive(Clone, Copy, Default)]
struct Link {
    loose: Place,
    joined: Place,
    freed: Place,
    /// The length of the stretch from `loose` to `freed`, which the link reverses.
    reversed: usize,
}

/// A chain in the making. The tour is cut between `anchor` and `first`, and read as a path from
/// `first`. Each link reverses a prefix of that path, so none is applied until the chain pays.
#[derive(Default)]
struct Chain {
    anchor: Place,
    first: Place,
    forward: bool,
    links: Vec<Link>,
    best_gain: f64,
    best_links: usize,
}

fn mirrored(steps: usize, link: &Link) -> usize {
    if steps < link.reversed { link.reversed - 1 - steps } else { steps }
}

pub struct LinKernighan<'a> {
    travel: &'a Travel,
    candidates: &'a Lists,
    /// Whether the edge from the last place to the first must stay, which makes the tour a path.
    keep_ends: bool,
    depth: usize,
    cycle: Cycle,
    chain: Chain,
    queue: VecDeque<Place>,
    is_queued: Vec<bool>,
}

impl<'a> LinKernighan<'a> {
    /// Starts from the places of `travel` in their own order.
    pub fn new(travel: &'a Travel, candidates: &'a Lists, keep_ends: bool, depth: usize) -> Self {
        Self {
            travel,
            candidates,
            keep_ends,
            depth,
            cycle: Cycle::new(travel.places()),
            chain: Chain::default(),
            queue: VecDeque::new(),
            is_queued: vec![false; travel.places()],
        }
    }

    pub fn into_order(self) -> Vec<Place> {
        let forward = !self.is_kept(0, self.cycle.step(0, 1, true));
        (0..self.cycle.len()).map(|steps| self.cycle.step(0, steps, forward)).collect()
    }

    #[inline]
    fn gap(&self, a: Place, b: Place) -> f64 {
        let gap = self.travel.gap(a, b);
        if gap < MISSING_LEG { gap } else { MISSING_LEG }
    }

    #[inline]
    fn is_kept(&self, a: Place, b: Place) -> bool {
        self.keep_ends && a.abs_diff(b) as usize == self.cycle.len() - 1
    }

    #[inline]
    fn is_short(&self, reversal: usize) -> bool {
        reversal.min(self.cycle.len() - reversal) <= LONGEST_REVERSAL
    }

    fn wake(&mut self, places: &[Place]) {
        for &place in places {
            if !std::mem::replace(&mut self.is_queued[place as usize], true) {
                self.queue.push_back(place);
            }
        }
    }

    pub fn descend_from_all(&mut self, stop: &Stop) {
        // Shallow chains do most of the work at a fraction of the price.
        let full_depth = self.depth;
        for depth in [1, full_depth].into_iter().skip(usize::from(full_depth == 1)) {
            self.depth = depth;
            self.wake(&(0..self.cycle.len() as Place).collect::<Vec<_>>());
            self.descend(stop);
        }
    }

    /// Improves the tour round each queued place.
    fn descend(&mut self, stop: &Stop) {
        let mut visits = 0_usize;
        while let Some(place) = self.queue.pop_front() {
            self.is_queued[place as usize] = false;
            visits += 1;
            if visits.is_multiple_of(64) && stop.is_due() {
                break;
            }
            let mut improve = |forward| {
                self.try_chain(place, forward).or_else(|| self.try_or_opt(place, forward))
            };
            improve(true).or_else(|| improve(false));
        }
    }

    fn try_chain(&mut self, anchor: Place, forward: bool) -> Option<f64> {
        let first = self.cycle.step(anchor, 1, forward);
        if self.is_kept(anchor, first) {
            return None;
        }
        let mut links = std::mem::take(&mut self.chain.links);
        links.clear();
        self.chain = Chain { anchor, first, forward, links, best_gain: 0.0, best_links: 0 };
        let cut = self.gap(anchor, first);
        self.extend_chain(first, cut, cut);
        for number in 0..self.chain.best_links {
            let Link { loose, joined, freed, .. } = self.chain.links[number];
            self.cycle.flip(anchor, loose, freed);
            self.wake(&[anchor, loose, joined, freed]);
        }
        (self.chain.best_links > 0).then_some(self.chain.best_gain)
    }

    /// `gain` is the length of the edges cut so far, which is `cut`, less that of those added.
    fn extend_chain(&mut self, loose: Place, gain: f64, cut: f64) {
        const OPTIONS: usize = BREADTH[0];
        let Chain { anchor, first, forward, ref links, .. } = self.chain;
        let breadth = BREADTH.get(links.len()).copied().unwrap_or(1);
        let mut options = [(f64::NEG_INFINITY, 0.0, Link::default()); OPTIONS];
        for &joined in self.candidates.of(loose) {
            let open_gain = gain - self.gap(loose, joined);
            if open_gain <= self.chain.best_gain {
                break;
            }
            let reversed = links.iter().fold(self.cycle.steps(first, joined, forward), mirrored);
            if reversed < 2 || joined == anchor || !self.is_short(reversed) {
                continue;
            }
            let freed =
                self.cycle.step(first, links.iter().rev().fold(reversed - 1, mirrored), forward);
            let was_added = |link: &Link| {
                [(joined, freed), (freed, joined)].contains(&(link.loose, link.joined))
            };
            if self.is_kept(joined, freed) || links.iter().any(was_added) {
                continue;
            }
            let edge = self.gap(joined, freed);
            let mut option =
                (open_gain + edge, cut + edge, Link { loose, joined, freed, reversed });
            for better in &mut options[..breadth] {
                if option.0 > better.0 {
                    std::mem::swap(better, &mut option);
                }
            }
        }
        for (gain, cut, link) in options.into_iter().take_while(|option| option.0.is_finite()) {
            self.chain.links.push(link);
            let closed_gain = gain - self.gap(link.freed, anchor);
            if closed_gain > self.chain.best_gain && is_real(closed_gain, cut) {
                (self.chain.best_gain, self.chain.best_links) =
                    (closed_gain, self.chain.links.len());
            }
            if self.chain.links.len() < self.depth {
                self.extend_chain(link.freed, gain, cut);
            }
            if self.chain.best_links > 0 {
                return;
            }
            self.chain.links.pop();
        }
    }

    /// Moves the one to three places from `first` onward to beside a candidate of `first`.
    fn try_or_opt(&mut self, first: Place, forward: bool) -> Option<f64> {
        let before = self.cycle.step(first, 1, !forward);
        for length in 1..=3.min(self.cycle.len() - 3) {
            let last = self.cycle.step(first, length - 1, forward);
            let after = self.cycle.step(last, 1, forward);
            if self.is_kept(before, first) || self.is_kept(last, after) {
                continue;
            }
            let cut = self.gap(before, first) + self.gap(last, after);
            let saved = cut - self.gap(before, after);
            for &near in self.candidates.of(first) {
                let open_gain = saved - self.gap(first, near);
                if open_gain <= 0.0 {
                    break;
                }
                for is_ahead in [true, false] {
                    let far = self.cycle.step(near, 1, is_ahead == forward);
                    let (left, right) = if is_ahead { (near, far) } else { (far, near) };
                    let steps = self.cycle.steps(first, left, forward);
                    let gain = open_gain + self.gap(near, far) - self.gap(last, far);
                    let is_elsewhere = steps >= length && right != first;
                    if is_real(gain, cut + self.gap(near, far))
                        && is_elsewhere
                        && self.is_short(steps)
                        && !self.is_kept(near, far)
                    {
                        self.cycle.flip(before, first, left);
                        self.cycle.flip(before, left, after);
                        if is_ahead {
                            self.cycle.flip(left, last, first);
                        }
                        self.wake(&[before, first, last, after, left, right]);
                        return Some(gain);
                    }
                }
            }
        }
        None
    }
}

/// Whether `gain` is more than the rounding noise in a sum of size `cut`.
#[inline]
fn is_real(gain: f64, cut: f64) -> bool {
    gain > cut * 1e-12
}
