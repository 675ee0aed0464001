//! How often annealing makes each kind of move, and how large.

use super::anneal::between;

#[derive(Clone, Copy)]
pub struct Mix {
    /// The share of steps that are Lin–Kernighan chains, and the cuts that each tries in all.
    pub chains: f64,
    pub tries: f64,
    /// The share of the other steps that begin with a kick. With none, the trips keep their depots.
    pub kicks: f64,
    /// The share of kicks that cross two legs, and in mean legs the most that this may add.
    pub crossings: f64,
    pub most_detour: f64,
    /// The longest string of tasks that is taken out, and roughly the most tasks in one step.
    pub longest_string: f64,
    pub most_removed: f64,
    /// The share of steps that end by moving a recharge.
    pub recuts: f64,
    /// While any trip is overloaded, the share of steps that begin on one.
    pub aimed: f64,
    /// In mean legs, the blame for a trip that is overloaded at the end of a round.
    pub blame: f64,
}

impl Mix {
    /// Small moves, as a population has other means of making large ones.
    pub fn for_breeding() -> Self {
        Self {
            chains: 0.13,
            tries: 60.0,
            kicks: 0.35,
            crossings: 0.5,
            most_detour: 3.0,
            longest_string: 5.0,
            most_removed: 18.0,
            recuts: 0.33,
            aimed: 0.3,
            blame: 0.19,
        }
    }

    /// Chains do most for a plan that is all but a plain tour, and kicks for a tight one.
    pub fn for_regions(tightness: f64) -> Self {
        let by = |loose, tight| between([loose, tight], tightness);
        Self {
            chains: by(0.5, 0.25),
            tries: by(60.0, 60.0),
            kicks: by(0.7, 0.55),
            crossings: by(0.65, 0.65),
            most_detour: by(6.0, 6.0),
            longest_string: by(10.0, 10.0),
            most_removed: by(33.0, 33.0),
            recuts: by(0.24, 0.24),
            aimed: by(0.35, 0.35),
            blame: by(0.04, 0.04),
        }
    }
}
