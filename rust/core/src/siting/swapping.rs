//! A small connected cover: greedy, then swaps with one site fewer than the best so far.
//!
//! Needs that stay unserved gain weight, which drives the swaps out of every local optimum.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fastrand::Rng;

use super::coverage::{Coverage, Site};
use super::network::Network;
use crate::Place;
use crate::stop::Stop;

const MOST_WORK: usize = 3_000_000_000;
/// Swaps without a better cover, for each site, before giving up.
const PATIENCE: usize = 100;
const SWAPS_PER_KICK: usize = 40;

struct Swapper<'a> {
    coverage: &'a Coverage,
    network: Network<'a>,
    rng: Rng,
    step: usize,
    /// The step at which each site was last swapped in or out.
    swapped: Vec<usize>,
}

/// The new sites of the smallest cover found.
pub fn small_cover(coverage: &Coverage, seed: u64, stop: &Stop) -> Vec<Place> {
    let mut swapper = Swapper {
        coverage,
        network: Network::empty(coverage),
        rng: Rng::with_seed(seed),
        step: 0,
        swapped: vec![0; coverage.sites.len()],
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
        let rest = self.rng.usize(2..5);
        let best = self.coverage.servers[need as usize].iter().max_by_key(|&&site| {
            let (at, swapped) = (site as usize, self.swapped[site as usize]);
            let is_linked = !network.open_links[at].is_empty();
            (swapped + rest <= self.step, is_linked, network.worth[at], Reverse(swapped))
        });
        if let Some(&site) = best {
            self.swapped[site as usize] = self.step;
            network.open(site);
            network.join(&mut self.rng);
        }
    }

    fn close_one(&mut self) -> bool {
        let cheapest = self.network.dispensable().into_iter().min_by_key(|&site| {
            let (worth, swapped) = (self.network.worth[site as usize], self.swapped[site as usize]);
            (worth > 0 && swapped == self.step, worth, swapped)
        });
        let Some(site) = cheapest else { return false };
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
        let existing = rng.choice(0..self.coverage.existing).filter(|_| rng.u8(..4) == 0);
        if let Some(site) = existing.filter(|&site| !self.coverage.served[site as usize].is_empty())
        {
            network.open(site);
        } else {
            let mut next = rng.choice(&network.open).copied();
            let mut length = rng.usize(1..4);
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
