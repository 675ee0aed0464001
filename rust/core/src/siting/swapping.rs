//! A small connected cover: greedy, then swaps with one site fewer than the best so far.
//!
//! Needs that stay unserved gain weight, which drives the swaps out of every local optimum.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use fastrand::Rng;

use super::coverage::{Coverage, Site};
use super::network::Network;
use crate::Place;
use crate::stop::Stop;

/// In steps of [`Network::work`].
const MOST_WORK: usize = 3_000_000_000;
/// Swaps without a better cover, for each site, before giving up.
const PATIENCE: usize = 100;
const SWAPS_PER_KICK: usize = 40;
/// A swapped site stays in, or out, for so many swaps.
const REST: Range<usize> = 2..5;
/// One kick in so many reaches for an existing depot. The others close so many sites in a row.
const KICKS_PER_REACH: u8 = 4;
const KICKED_SITES: Range<usize> = 1..4;
/// A survey of the whole network serves one swap for every so many open sites, so that its share
/// of a swap's work does not grow with them.
const SITES_PER_SWAP: usize = 64;

struct Swapper<'a> {
    coverage: &'a Coverage,
    network: Network<'a>,
    rng: Rng,
    step: usize,
    /// The step at which each site was last swapped in or out.
    swapped: Vec<usize>,
    /// For each site, whether the last survey found that it holds the network together.
    is_pinned: Vec<bool>,
    next_survey: usize,
}

/// The new sites of the smallest cover found.
pub fn small_cover(coverage: &Coverage, seed: u64, stop: &Stop) -> Vec<Place> {
    let mut swapper = Swapper {
        coverage,
        network: Network::empty(coverage),
        rng: Rng::with_seed(seed),
        step: 0,
        swapped: vec![0; coverage.sites.len()],
        is_pinned: vec![false; coverage.sites.len()],
        next_survey: 0,
    };
    swapper.cover_greedily();
    let (mut best, mut improved) = (swapper.new_places(), 0);
    let most_work = swapper.network.work + MOST_WORK;
    while best.len() > 1
        && swapper.step - improved < PATIENCE * coverage.sites.len()
        && swapper.network.work < most_work
        && !stop.is_requested()
    {
        swapper.swap(best.len() - 1);
        if swapper.network.unserved.is_empty() && swapper.network.built < best.len() {
            (best, improved) = (swapper.new_places(), swapper.step);
        }
    }
    best
}

impl Swapper<'_> {
    fn new_places(&self) -> Vec<Place> {
        let new = self.network.open.iter().filter(|&&site| self.network.is_new(site));
        new.map(|&site| self.coverage.sites[site as usize]).collect()
    }

    fn cover_greedily(&mut self) {
        let network = &mut self.network;
        self.coverage.anchors.iter().for_each(|&site| network.open(site));
        let rank = |network: &Network, site: Site| {
            (!network.is_new(site), network.worth[site as usize], site)
        };
        let sites = 0..self.coverage.sites.len() as Site;
        let mut queue: BinaryHeap<_> = sites.map(|site| rank(network, site)).collect();
        while let Some(stale @ (.., site)) = queue.pop() {
            match rank(network, site) {
                (_, 0, _) => {}
                fresh if fresh == stale => network.open(site),
                fresh => queue.push(fresh),
            }
        }
        network.join(&mut self.rng);
    }

    fn swap(&mut self, most_built: usize) {
        self.step += 1;
        if self.step.is_multiple_of(SWAPS_PER_KICK) {
            self.kick();
        }
        self.serve_one();
        while self.network.built > most_built && self.close_one() {}
        self.network.stress_unserved();
    }

    fn serve_one(&mut self) {
        let network = &mut self.network;
        let Some(&need) = self.rng.choice(&network.unserved) else { return };
        let rest = self.rng.usize(REST);
        let best = self.coverage.servers[need as usize].iter().max_by_key(|&&site| {
            let (at, swapped) = (site as usize, self.swapped[site as usize]);
            let is_linked = !network.open_links[at].is_empty();
            (swapped + rest <= self.step, is_linked, network.worth[at], Reverse(swapped))
        });
        if let Some(&site) = best {
            self.swapped[site as usize] = self.step;
            let is_apart = network.open_links[site as usize].is_empty();
            network.open(site);
            if is_apart {
                network.join(&mut self.rng);
            }
        }
    }

    fn close_one(&mut self) -> bool {
        (self.step < self.next_survey && self.close_bypassed()) || self.close_after_survey()
    }

    fn cheapest(&self, sites: impl Iterator<Item = Site>) -> Option<Site> {
        sites.min_by_key(|&site| {
            let (worth, swapped) = (self.network.worth[site as usize], self.swapped[site as usize]);
            (worth > 0 && swapped == self.step, worth, swapped)
        })
    }

    fn close_bypassed(&mut self) -> bool {
        self.network.work += self.network.open.len();
        let is_free = |&site: &Site| self.network.is_new(site) && !self.is_pinned[site as usize];
        let cheapest = self.cheapest(self.network.open.iter().copied().filter(is_free));
        let Some(site) = cheapest.filter(|&site| self.network.is_bypassed(site)) else {
            return false;
        };
        self.swapped[site as usize] = self.step;
        self.network.close(site);
        true
    }

    fn close_after_survey(&mut self) -> bool {
        let dispensable = self.network.dispensable();
        self.network.open.iter().for_each(|&site| self.is_pinned[site as usize] = true);
        dispensable.iter().for_each(|&site| self.is_pinned[site as usize] = false);
        self.next_survey = self.step + self.network.open.len() / SITES_PER_SWAP;
        let Some(site) = self.cheapest(dispensable.into_iter()) else { return false };
        self.swapped[site as usize] = self.step;
        // Judged before the site closes, which makes others matter that did not.
        let existing = self.network.open.iter().filter(|&&site| !self.network.is_new(site));
        let mut idle: Vec<Site> =
            existing.copied().filter(|&site| !self.network.matters(site)).collect();
        self.network.close(site);
        if !idle.is_empty() {
            idle.sort_unstable();
            self.network.drop_pieces(|_, site| idle.binary_search(&site).is_err());
        }
        true
    }

    /// Swaps never move a chain that holds the network together, nor reach for a far depot.
    fn kick(&mut self) {
        let (network, rng) = (&mut self.network, &mut self.rng);
        let existing =
            rng.choice(0..self.coverage.existing).filter(|_| rng.u8(..KICKS_PER_REACH) == 0);
        if let Some(site) = existing.filter(|&site| !self.coverage.served[site as usize].is_empty())
        {
            network.open(site);
        } else {
            let mut next = rng.choice(&network.open).copied();
            let mut length = rng.usize(KICKED_SITES);
            while let Some(site) = next.filter(|&site| network.is_new(site)) {
                network.close(site);
                length = length.saturating_sub(1);
                // A site that serves nothing is a link of the chain, and goes with it.
                let links = &network.open_links[site as usize];
                next = rng.choice(links).copied().filter(|&next| {
                    links.len() <= 2 && (length > 0 || network.worth[next as usize] == 0)
                });
            }
            network.drop_pieces(if rng.bool() { Network::matters } else { Network::is_committed });
        }
        network.join(rng);
    }
}
