//! Siting as a connected set cover: which sites serve which needs alone, and hop both ways.
//!
//! Where travel is the same both ways, that is the whole problem. Elsewhere it is on the safe side.

use petgraph::unionfind::UnionFind;
use rayon::prelude::*;

use super::mission::{Mission, Need};
use crate::stop::Stop;
use crate::travel::nearby::Nearby;
use crate::{Place, distinct};

/// Candidates are thinned until about this many pairs of places are in range of each other.
const MOST_PAIRS: usize = 20_000_000;
/// How many needs, and how many sites, that number is estimated from.
const SAMPLE: usize = 32;
/// The spacings that thinning tries in turn, as so many to a hop.
const SPACINGS_PER_HOP: [f64; 9] = [128.0, 64.0, 45.0, 32.0, 23.0, 16.0, 11.0, 8.0, 6.0];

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
    mission: &'a Mission<'a>,
    nearby: Nearby<'a>,
    site_at: Vec<Option<Site>>,
}

impl<'a> Surroundings<'a> {
    fn new(mission: &'a Mission, sites: &[Place]) -> Self {
        let mut site_at = vec![None; mission.instance.travel.places()];
        (0..).zip(sites).for_each(|(site, &place)| site_at[place as usize] = Some(site));
        Self { mission, nearby: mission.nearby(sites), site_at }
    }

    /// In rising order, the sites that `accept` takes. None of them is over `time` both ways.
    fn within(&self, from: Place, time: f64, accept: impl Fn(Place) -> bool) -> Vec<Site> {
        let accepted = self.nearby.within(&[from], time).into_iter().filter(|&place| accept(place));
        let mut sites = Vec::from_iter(accepted.filter_map(|place| self.site_at[place as usize]));
        sites.sort_unstable();
        sites.shrink_to_fit();
        sites
    }

    fn servers(&self, need: Need) -> Vec<Site> {
        let mission = self.mission;
        let legs = if mission.instance.is_task(need.place) { 2.0 } else { 1.0 };
        self.within(need.place, mission.allowance(need) / legs, |site| mission.serves(site, need))
    }

    fn links(&self, here: Place) -> Vec<Site> {
        let mission = self.mission;
        let is_two_way = mission.instance.travel.is_symmetric();
        self.within(here, mission.hop_range(), |there| {
            there != here
                && mission.instance.can_hop(here, there)
                && (is_two_way || mission.instance.can_hop(there, here))
        })
    }
}

fn estimated_pairs(mission: &Mission, sites: &[Place]) -> usize {
    let around = Surroundings::new(mission, sites);
    let total = |count: usize, size: &dyn Fn(usize) -> usize| {
        let step = count.div_ceil(SAMPLE).max(1);
        (0..count).step_by(step).map(size).sum::<usize>() * step
    };
    total(mission.needs.len(), &|at| around.servers(mission.needs[at]).len())
        + total(sites.len(), &|at| around.links(sites[at]).len())
}

/// The candidates, or where they crowd, a well-spread choice of them.
pub fn thinned_candidates(mission: &Mission, stop: &Stop) -> Vec<Place> {
    let (travel, all) = (&*mission.instance.travel, &mission.candidates);
    let around = Surroundings::new(mission, all);
    let mut kept = all.clone();
    for spacing in SPACINGS_PER_HOP.map(|count| mission.hop_range() / count) {
        if stop.is_requested() || estimated_pairs(mission, &kept) <= MOST_PAIRS {
            break;
        }
        kept.clear();
        let mut is_crowded = vec![false; all.len()];
        for (at, &place) in all.iter().enumerate().take_while(|_| !stop.is_requested()) {
            if !is_crowded[at] {
                kept.push(place);
                let crowd =
                    around.within(place, spacing, |other| travel.gap(place, other) <= spacing);
                crowd.into_iter().for_each(|site| is_crowded[site as usize] = true);
            }
        }
    }
    if kept.len() == all.len() {
        return kept;
    }
    // A task with a long service may be in reach only of candidates that were left out.
    let left = mission.nearby(&kept);
    let mut is_rescuer = vec![false; all.len()];
    for &need in mission.needs.iter().take_while(|_| !stop.is_requested()) {
        if left.any(need.place, mission.allowance(need), |site| mission.serves(site, need)) {
            continue;
        }
        let servers = around.servers(need);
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
        let sites = [&mission.existing[..], &distinct(candidates.to_vec())].concat();
        let around = Surroundings::new(mission, &sites);
        let links =
            sites.par_iter().map(|&site| (!stop.is_requested()).then(|| around.links(site)));
        let links: Vec<Vec<Site>> = links.collect::<Option<_>>()?;
        let servers = mission
            .needs
            .par_iter()
            .map(|&need| (!stop.is_requested()).then(|| around.servers(need)));
        let mut servers: Vec<Vec<Site>> = servers.collect::<Option<_>>()?;
        let anchors = mission.anchors.iter().map(|&anchor| around.site_at[anchor as usize]);
        let anchors: Vec<Site> = anchors.collect::<Option<_>>()?;

        let mut islands = UnionFind::<Site>::new(sites.len());
        for (site, others) in (0..).zip(&links) {
            others.iter().for_each(|&other| _ = islands.union(site, other));
        }
        let islands = islands.into_labeling();
        let is_on = |island: Site, &site: &Site| islands[site as usize] == island;
        let choices = distinct(servers[0].iter().map(|&site| islands[site as usize]));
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
