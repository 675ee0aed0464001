//! Siting as a connected set cover: which sites serve which needs alone, and hop both ways.
//!
//! Where travel is the same both ways, that is the whole problem. Elsewhere it is on the safe side.

use petgraph::unionfind::UnionFind;
use rayon::prelude::*;

use super::mission::{Mission, Need};
use crate::Place;
use crate::neighbours::PlaceIndex;
use crate::stop::Stop;
use crate::travel::Travel;

/// Candidates are thinned until about this many pairs of places are in range of each other.
const MOST_PAIRS: usize = 20_000_000;
const SAMPLE: usize = 32;
/// Finding one place with the index takes about as long as measuring this many.
const SCANS_PER_LOOKUP: usize = 24;

/// A position in [`Coverage::sites`].
pub type Site = u32;

pub struct Coverage {
    /// The existing depots come first.
    pub sites: Vec<Place>,
    pub existing: Site,
    pub anchors: Vec<Site>,
    /// For each site, the positions of the needs that it serves.
    pub served: Vec<Vec<u32>>,
    /// For each need, the sites that serve it. All of them can be linked.
    pub servers: Vec<Vec<Site>>,
    /// For each site, in rising order, those one hop away.
    pub links: Vec<Vec<Site>>,
}

/// A set of sites that can be searched by distance.
struct Surroundings<'a> {
    travel: &'a Travel,
    sites: &'a [Place],
    index: PlaceIndex<'a>,
    site_at: Vec<Option<Site>>,
}

impl<'a> Surroundings<'a> {
    fn new(travel: &'a Travel, sites: &'a [Place]) -> Self {
        let mut site_at = vec![None; travel.places()];
        (0..).zip(sites).for_each(|(site, &place)| site_at[place as usize] = Some(site));
        Self { travel, sites, index: PlaceIndex::new(travel, sites.iter().copied()), site_at }
    }

    /// The sites within `radius` of `from`.
    fn within(&self, from: Place, radius: f64) -> impl Iterator<Item = Site> {
        let is_near = move |&place: &Place| self.travel.gap(from, place) <= radius;
        let has_positions = self.travel.position(from).is_some();
        let mut counts = std::iter::successors(Some(32), |count| Some(count * 3))
            .take_while(|count| has_positions && count * SCANS_PER_LOOKUP < self.sites.len());
        let nearest = counts.find_map(|count| {
            let mut found = self.index.nearest(from, count);
            // Under wind the index ranks places only roughly, so it must look well past the radius.
            let is_enough = !is_near(&found[count * 3 / 4]);
            found.push(from);
            is_enough.then_some(found)
        });
        let near = nearest.unwrap_or_else(|| self.sites.to_vec()).into_iter().filter(is_near);
        near.filter_map(|place| self.site_at[place as usize])
    }

    fn servers(&self, mission: &Mission, need: Need) -> Vec<Site> {
        let legs = if mission.instance.is_task(need.place) { 2.0 } else { 1.0 };
        let near = self.within(need.place, mission.allowance(need) / legs);
        near.filter(|&site| mission.serves(self.sites[site as usize], need)).collect()
    }
}

fn hop_range(mission: &Mission) -> f64 {
    mission.instance.capacity() - mission.instance.launch
}

fn estimated_pairs(mission: &Mission, sites: &[Place]) -> usize {
    let around = Surroundings::new(&mission.instance.travel, sites);
    let total = |count: usize, size: &dyn Fn(usize) -> usize| {
        let step = count.div_ceil(SAMPLE).max(1);
        (0..count).step_by(step).map(size).sum::<usize>() * step
    };
    total(mission.needs.len(), &|at| around.servers(mission, mission.needs[at]).len())
        + total(sites.len(), &|at| around.within(sites[at], hop_range(mission)).count())
}

/// The candidates, or where they crowd, a well-spread choice of them.
pub fn thinned_candidates(mission: &Mission, stop: &Stop) -> Vec<Place> {
    let (travel, all) = (&*mission.instance.travel, &mission.candidates);
    let around = Surroundings::new(travel, all);
    let mut kept = all.clone();
    for share in [128.0, 64.0, 45.0, 32.0, 23.0, 16.0, 11.0, 8.0, 6.0] {
        if stop.is_requested() || estimated_pairs(mission, &kept) <= MOST_PAIRS {
            break;
        }
        kept.clear();
        let mut is_crowded = vec![false; all.len()];
        for (at, &place) in all.iter().enumerate() {
            if !is_crowded[at] {
                kept.push(place);
                let crowd = around.within(place, hop_range(mission) / share);
                crowd.for_each(|site| is_crowded[site as usize] = true);
            }
        }
    }
    if kept.len() == all.len() {
        return kept;
    }
    // A task with a long service may be in reach only of candidates that were left out.
    let left = PlaceIndex::new(travel, kept.iter().copied());
    let mut is_rescuer = vec![false; all.len()];
    for &need in mission.needs.iter().take_while(|_| !stop.is_requested()) {
        if left.nearest(need.place, 1).into_iter().any(|site| mission.serves(site, need)) {
            continue;
        }
        let servers = around.servers(mission, need);
        if let Some(&site) = servers.last()
            && !servers.iter().any(|&site| is_rescuer[site as usize])
        {
            is_rescuer[site as usize] = true;
            kept.push(all[site as usize]);
        }
    }
    kept
}

impl Coverage {
    /// `None` if no linked set of the existing depots and `candidates` serves every need.
    pub fn new(mission: &Mission, candidates: &[Place], stop: &Stop) -> Option<Self> {
        let mut candidates = candidates.to_vec();
        candidates.sort_unstable();
        candidates.dedup();
        let sites = [&mission.existing[..], &candidates].concat();
        let around = Surroundings::new(&mission.instance.travel, &sites);
        let links = links(mission, &around, stop)?;
        let servers = mission
            .needs
            .par_iter()
            .map(|&need| (!stop.is_requested()).then(|| around.servers(mission, need)));
        let mut servers: Vec<Vec<Site>> = servers.collect::<Option<_>>()?;
        let anchors = mission.anchors.iter().map(|&anchor| around.site_at[anchor as usize]);
        let anchors: Vec<Site> = anchors.collect::<Option<_>>()?;

        let mut islands = UnionFind::<Site>::new(sites.len());
        for (site, others) in (0..).zip(&links) {
            others.iter().for_each(|&other| _ = islands.union(site, other));
        }
        let islands = islands.into_labeling();
        let is_on = |island: Site, &site: &Site| islands[site as usize] == island;
        let mut choices: Vec<Site> =
            servers[0].iter().map(|&site| islands[site as usize]).collect();
        choices.sort_unstable();
        choices.dedup();
        let island = choices.into_iter().find(|&island| {
            anchors.iter().all(|site| is_on(island, site))
                && servers.iter().all(|servers| servers.iter().any(|site| is_on(island, site)))
        })?;

        let mut served = vec![Vec::new(); sites.len()];
        for (need, servers) in (0..).zip(&mut servers) {
            servers.retain(|site| is_on(island, site));
            servers.iter().for_each(|&site| served[site as usize].push(need));
        }
        let existing = mission.existing.len() as Site;
        Some(Self { sites, existing, anchors, served, servers, links })
    }
}

fn links(mission: &Mission, around: &Surroundings, stop: &Stop) -> Option<Vec<Vec<Site>>> {
    let sites = around.sites;
    let earlier = sites.par_iter().enumerate().map(|(site, &here)| {
        let is_linked = |&other: &Site| {
            let there = sites[other as usize];
            (other as usize) < site && mission.can_hop(here, there) && mission.can_hop(there, here)
        };
        (!stop.is_requested()).then(|| {
            let mut links: Vec<Site> =
                around.within(here, hop_range(mission)).filter(is_linked).collect();
            links.sort_unstable();
            links
        })
    });
    let mut links: Vec<Vec<Site>> = earlier.collect::<Option<_>>()?;
    for site in 0..links.len() {
        let (before, rest) = links.split_at_mut(site);
        rest[0].iter().for_each(|&other| before[other as usize].push(site as Site));
    }
    Some(links)
}
