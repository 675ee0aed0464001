//! Branch and bound for the fewest new depots, where the sites are few.

use super::mission::Mission;
use crate::Place;
use crate::stop::Stop;

/// In steps of about a nanosecond, so that a run repeats exactly.
const MOST_WORK: usize = 300_000_000;

/// One bit for each candidate.
type Set = u128;

struct Prover<'a> {
    mission: &'a Mission<'a>,
    /// Sets that each hold a depot of any answer, smallest first.
    musts: Vec<Set>,
    best: Vec<Place>,
    work: usize,
    stop: &'a Stop,
}

/// An answer no larger than `known`, and whether it is proven to be the smallest.
pub fn smallest(mission: &Mission, known: Vec<Place>, stop: &Stop) -> (Vec<Place>, bool) {
    if mission.candidates.len() > Set::BITS as usize {
        return (known, false);
    }
    let mut musts = Vec::new();
    for &need in mission.needs.iter().take_while(|_| !stop.is_requested()) {
        // One of a trip's two legs is at most half of it.
        let helps = |site| {
            let [there, back] = mission.legs(need, site);
            mission.fits(need, [there.min(back); 2])
        };
        if !mission.existing.iter().any(|&site| helps(site)) {
            musts.push(candidates_that(mission, helps));
        }
    }
    musts.sort_unstable_by_key(|&set| (set.count_ones(), set));
    musts.dedup();
    let mut prover = Prover { mission, musts, best: known, work: 0, stop };
    let is_proven = prover.exhaust(&mut Vec::new(), 0, Set::MAX);
    (prover.best, is_proven)
}

fn candidates_that(mission: &Mission, holds: impl Fn(Place) -> bool) -> Set {
    let candidates = mission.candidates.iter().enumerate();
    candidates.map(|(bit, &site)| Set::from(holds(site)) << bit).sum()
}

impl Prover<'_> {
    /// Tries every way to add `allowed` candidates to `new`. False if it had to give up.
    fn exhaust(&mut self, new: &mut Vec<Place>, chosen: Set, mut allowed: Set) -> bool {
        self.work += self.musts.len() + 32;
        if self.work > MOST_WORK || self.stop.is_requested() {
            return false;
        }
        let unmet = self.musts.iter().filter(|&must| must & chosen == 0).map(|must| must & allowed);
        let (mut apart, mut taken) = (0, 0);
        for must in unmet.clone() {
            if must & taken == 0 {
                (apart, taken) = (apart + 1, taken | must);
            }
        }
        if new.len() + apart >= self.best.len() {
            return true;
        }
        let mut choices = match unmet.min_by_key(|must| must.count_ones()) {
            Some(must) => must,
            None => self.further_links(new) & allowed,
        };
        while choices != 0 && new.len() + 1 < self.best.len() {
            let bit = choices.trailing_zeros();
            (choices, allowed) = (choices & !(1 << bit), allowed & !(1 << bit));
            new.push(self.mission.candidates[bit as usize]);
            let is_exhausted = self.exhaust(new, chosen | 1 << bit, allowed);
            new.pop();
            if !is_exhausted {
                return false;
            }
        }
        true
    }

    /// Records `new` if it is an answer. If not, any answer that holds it holds one of these too.
    fn further_links(&mut self, new: &[Place]) -> Set {
        let mission = self.mission;
        let open = [&mission.existing, new].concat();
        self.work += 4 * open.len() * (open.len() + mission.needs.len() + mission.candidates.len());
        if mission.is_possible_with(new, self.stop) {
            self.best = new.to_vec();
            return 0;
        }
        let Some(&root) = mission.anchors.first().or(new.first()) else {
            return candidates_that(mission, |_| true);
        };
        let reached = mission.reached_from(root, &open, self.stop);
        candidates_that(mission, |site| {
            reached.iter().any(|&from| mission.instance.can_hop(from, site))
        })
    }
}
