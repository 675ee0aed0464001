//! Where to build depots: as few as make a mission possible, then those that shorten it most.
//!
//! A mission is possible when hops lead from any to any other of a set of depots, which holds
//! every given start and end, and has every task in reach of a trip of its own.
//!
//! This is the top room, and may touch any other.

mod coverage;
mod extras;
mod islands;
mod mission;
mod network;
mod proof;
mod shortlist;
mod swapping;

use crate::Place;
use crate::stop::Stop;
use coverage::{Coverage, thinned_candidates};
pub use extras::{Budget, spend};
pub use mission::Mission;

/// The most legs looked at while testing which depots one-way trips and hops make needless.
const MOST_PRUNING_WORK: usize = 500_000_000;

pub enum Fewest {
    Found {
        new: Vec<Place>,
        is_proven: bool,
    },
    /// Even with every candidate built, the best linked set leaves out these places.
    Impossible {
        missed: Vec<Place>,
    },
}

/// As few candidates as it can find that make `mission`, which has a task, possible.
///
/// After a request to stop, the answer means nothing.
pub fn fewest(mission: &Mission, seed: u64, stop: &Stop) -> Fewest {
    if mission.is_possible_with(&[], stop) {
        return Fewest::Found { new: Vec::new(), is_proven: true };
    }
    let thinned = thinned_candidates(mission, stop);
    let cover = |candidates: &[Place]| {
        Some(swapping::small_cover(&Coverage::new(mission, candidates, stop)?, seed, stop))
    };
    let mut new = match cover(&thinned) {
        Some(new) => new,
        None => {
            let Some(island) = mission.serving_island(&mission.candidates, stop) else {
                return Fewest::Impossible {
                    missed: mission.least_missed(&mission.candidates, stop),
                };
            };
            let backbone = mission.backbone(&island, stop);
            cover(&[&thinned[..], &backbone].concat()).unwrap_or(backbone)
        }
    };
    prune(mission, &mut new, stop);
    let (mut new, is_proven) = proof::smallest(mission, new, stop);
    new.sort_unstable();
    Fewest::Found { is_proven: is_proven || new.len() == 1, new }
}

fn prune(mission: &Mission, new: &mut Vec<Place>, stop: &Stop) {
    let sites = mission.existing.len() + new.len();
    let trials = MOST_PRUNING_WORK / (sites * (sites + mission.needs.len())).max(1);
    for at in (0..new.len()).rev().take(trials).take_while(|_| !stop.is_requested()) {
        let site = new.remove(at);
        if !mission.is_possible_with(new, stop) {
            new.insert(at, site);
        }
    }
}
