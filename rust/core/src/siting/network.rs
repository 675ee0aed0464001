//! A changing set of open sites, with what each serves and how they hang together.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use fastrand::Rng;

use super::coverage::{Coverage, Site};

/// What a new site adds to the price of a chain. The spread only settles ties.
const SITE_PRICE: Range<u64> = 1000..1100;
/// How many sites a search for a bypass may see.
const SHORT_LOOK: usize = 64;

/// In steps of [`Network::work`].
const FOLLOWING_A_LINK: usize = 8;
const QUEUEING_A_SITE: usize = 24;

pub struct Network<'a> {
    coverage: &'a Coverage,
    pub open: Vec<Site>,
    /// How many open sites are new.
    pub built: usize,
    pub unserved: Vec<u32>,
    /// For each site, the weight of the needs that depend on it, or would if it were open.
    pub worth: Vec<u64>,
    /// For each site, the open ones a hop away.
    pub open_links: Vec<Vec<Site>>,
    /// Elementary steps so far: a clock that runs alike on every machine.
    pub work: usize,
    position: Vec<Option<usize>>,
    needs: Vec<NeedState>,
    /// Room for the search for a chain: the site before each. All `None` in between.
    before: Vec<Option<Site>>,
}

#[derive(Clone, Copy)]
struct NeedState {
    weight: u64,
    open_servers: u32,
    /// The exclusive or of the open servers, and so the server itself when there is one.
    server: Site,
    position: usize,
}

impl<'a> Network<'a> {
    pub fn empty(coverage: &'a Coverage) -> Self {
        let (sites, needs) = (coverage.sites.len(), coverage.servers.len());
        let need = |position| NeedState { weight: 1, open_servers: 0, server: 0, position };
        Self {
            coverage,
            open: Vec::new(),
            built: 0,
            unserved: (0..needs as u32).collect(),
            worth: coverage.served.iter().map(|served| served.len() as u64).collect(),
            open_links: vec![Vec::new(); sites],
            work: 0,
            position: vec![None; sites],
            before: vec![None; sites],
            needs: (0..needs).map(need).collect(),
        }
    }

    pub fn is_new(&self, site: Site) -> bool {
        site >= self.coverage.existing
    }

    /// Opens `site`, and the existing depots that it links up, as they cost nothing.
    pub fn open(&mut self, site: Site) {
        let mut waiting = vec![site];
        while let Some(site) = waiting.pop() {
            if self.position[site as usize].is_none() {
                self.open_alone(site);
                let links = self.coverage.links[site as usize].iter();
                waiting.extend(links.take_while(|&&other| !self.is_new(other)));
            }
        }
    }

    fn open_alone(&mut self, site: Site) {
        let (coverage, at) = (self.coverage, site as usize);
        self.position[at] = Some(self.open.len());
        self.open.push(site);
        self.built += usize::from(self.is_new(site));
        coverage.links[at].iter().for_each(|&other| self.open_links[other as usize].push(site));
        self.work += coverage.links[at].len() + coverage.served[at].len();
        for &need in &coverage.served[at] {
            let NeedState { weight, open_servers, server, position } = self.needs[need as usize];
            if open_servers == 0 {
                self.change_worth(need, |worth| worth - weight);
                self.worth[at] += weight;
                self.unserved.swap_remove(position);
                if let Some(&moved) = self.unserved.get(position) {
                    self.needs[moved as usize].position = position;
                }
            } else if open_servers == 1 {
                self.worth[server as usize] -= weight;
            }
            self.needs[need as usize].open_servers += 1;
            self.needs[need as usize].server ^= site;
        }
    }

    pub fn close(&mut self, site: Site) {
        let (coverage, at) = (self.coverage, site as usize);
        let Some(position) = self.position[at].take() else { return };
        self.open.swap_remove(position);
        if let Some(&moved) = self.open.get(position) {
            self.position[moved as usize] = Some(position);
        }
        self.built -= usize::from(self.is_new(site));
        for &other in &coverage.links[at] {
            self.open_links[other as usize].retain(|&open| open != site);
        }
        self.work += FOLLOWING_A_LINK * coverage.links[at].len() + coverage.served[at].len();
        for &need in &coverage.served[at] {
            let state = &mut self.needs[need as usize];
            state.open_servers -= 1;
            state.server ^= site;
            let weight = state.weight;
            if state.open_servers == 0 {
                state.position = self.unserved.len();
                self.unserved.push(need);
                self.change_worth(need, |worth| worth + weight);
                self.worth[at] -= weight;
            } else if state.open_servers == 1 {
                self.worth[state.server as usize] += weight;
            }
        }
    }

    fn change_worth(&mut self, need: u32, change: impl Fn(u64) -> u64) {
        let servers = &self.coverage.servers[need as usize];
        for &site in servers {
            self.worth[site as usize] = change(self.worth[site as usize]);
        }
        self.work += servers.len();
    }

    /// Makes the needs that are now unserved count for more from here on.
    pub fn stress_unserved(&mut self) {
        for at in 0..self.unserved.len() {
            self.needs[self.unserved[at] as usize].weight += 1;
            self.change_worth(self.unserved[at], |worth| worth + 1);
        }
    }

    /// Whether the network must keep `site` linked whatever it serves.
    pub fn is_committed(&self, site: Site) -> bool {
        self.is_new(site) || self.coverage.anchors.contains(&site)
    }

    pub fn matters(&self, site: Site) -> bool {
        self.worth[site as usize] > 0 || self.is_committed(site)
    }

    fn position_of(&self, open: Site) -> usize {
        self.position[open as usize].expect("the site is open")
    }

    /// The open sites, grouped by what hops join.
    fn pieces(&mut self) -> Vec<Vec<Site>> {
        let mut is_seen = vec![false; self.open.len()];
        let mut pieces = Vec::new();
        for first in 0..self.open.len() {
            if std::mem::replace(&mut is_seen[first], true) {
                continue;
            }
            let (mut piece, mut next) = (vec![self.open[first]], 0);
            while let Some(&site) = piece.get(next) {
                let links = &self.open_links[site as usize];
                piece.extend(links.iter().filter(|&&other| {
                    !std::mem::replace(&mut is_seen[self.position_of(other)], true)
                }));
                self.work += FOLLOWING_A_LINK * (links.len() + 1);
                next += 1;
            }
            pieces.push(piece);
        }
        pieces
    }

    /// Closes each piece that has no site to `keep`, unless it is the only one.
    pub fn drop_pieces(&mut self, keep: impl Fn(&Self, Site) -> bool) {
        let pieces = self.pieces();
        for piece in pieces.iter().filter(|_| pieces.len() > 1) {
            if !piece.iter().any(|&site| keep(self, site)) {
                piece.iter().for_each(|&site| self.close(site));
            }
        }
    }

    /// Opens chains of sites until the network is in one piece.
    pub fn join(&mut self, rng: &mut Rng) {
        while let pieces @ [_, _, ..] = &mut self.pieces()[..] {
            pieces.sort_by_key(Vec::len);
            for piece in &pieces[..pieces.len() - 1] {
                self.bridge(piece, rng).into_iter().for_each(|site| self.open(site));
            }
        }
    }

    /// A chain with few new sites from `piece` to another open site. Chance settles ties.
    fn bridge(&mut self, piece: &[Site], rng: &mut Rng) -> Vec<Site> {
        let mut seen = piece.to_vec();
        let before = &mut self.before;
        piece.iter().for_each(|&site| before[site as usize] = Some(site));
        let mut queue: BinaryHeap<_> = piece.iter().map(|&site| (Reverse(0_u64), site)).collect();
        let last = 'search: loop {
            let (Reverse(price), site) = queue.pop().expect("all open sites lie on one island");
            for &next in &self.coverage.links[site as usize] {
                self.work += 1;
                if before[next as usize].is_some() {
                    continue;
                }
                if self.position[next as usize].is_some() {
                    break 'search site;
                }
                before[next as usize] = Some(site);
                seen.push(next);
                let step = if next >= self.coverage.existing { rng.u64(SITE_PRICE) } else { 0 };
                queue.push((Reverse(price + step), next));
            }
        };
        let back = |&site: &Site| before[site as usize].filter(|&other| other != site);
        let chain = std::iter::successors(Some(last), back).collect();
        seen.iter().for_each(|&site| before[site as usize] = None);
        self.work += QUEUEING_A_SITE * seen.len();
        chain
    }

    /// Whether a short look shows that the open sites next to `site` hang together without it.
    pub fn is_bypassed(&mut self, site: Site) -> bool {
        let neighbours = &self.open_links[site as usize];
        let mut seen = Vec::from_iter([&site].into_iter().chain(neighbours.first()).copied());
        for next in 1.. {
            if neighbours.iter().all(|neighbour| seen.contains(neighbour)) {
                return true;
            }
            let Some(&from) = seen.get(next).filter(|_| seen.len() < SHORT_LOOK) else { break };
            for &other in &self.open_links[from as usize] {
                self.work += FOLLOWING_A_LINK;
                seen.extend((!seen.contains(&other)).then_some(other));
            }
        }
        false
    }

    /// The new sites that could close without parting any two that matter (Hopcroft and Tarjan).
    pub fn dispensable(&mut self) -> Vec<Site> {
        #[derive(Clone, Copy, Default)]
        struct Visit {
            order: usize,
            low: usize,
            subtree_matters: bool,
            parts_held: usize,
        }
        let Some(root) = self.open.iter().position(|&site| self.is_new(site)) else {
            return Vec::new();
        };
        let mut visits = vec![Visit::default(); self.open.len()];
        visits[root] = Visit { order: 1, low: 1, ..Visit::default() };
        let (mut path, mut visited) = (vec![(root, 0)], 1);
        while let Some((at, tried)) = path.pop() {
            self.work += FOLLOWING_A_LINK;
            if let Some(&next) = self.open_links[self.open[at] as usize].get(tried) {
                path.push((at, tried + 1));
                let next = self.position_of(next);
                if visits[next].order == 0 {
                    visited += 1;
                    let subtree_matters = self.matters(self.open[next]);
                    // The part that holds the root is one that matters.
                    visits[next] =
                        Visit { order: visited, low: visited, subtree_matters, parts_held: 1 };
                    path.push((next, 0));
                } else {
                    visits[at].low = visits[at].low.min(visits[next].order);
                }
            } else if let Some(&(parent, _)) = path.last() {
                let child = visits[at];
                let parent = &mut visits[parent];
                parent.low = parent.low.min(child.low);
                parent.subtree_matters |= child.subtree_matters;
                parent.parts_held +=
                    usize::from(child.subtree_matters && child.low >= parent.order);
            }
        }
        let sites = self.open.iter().zip(visits);
        sites
            .filter(|&(&site, visit)| self.is_new(site) && visit.parts_held < 2)
            .map(|(&site, _)| site)
            .collect()
    }
}
