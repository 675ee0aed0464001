//! Spending a larger budget: each further depot goes where the planned mission gains most.
//!
//! Depot insertion along known task orders sifts the candidates, and the search judges the best.

use fastrand::Rng;
use rayon::prelude::*;

use super::mission::Mission;
use super::shortlist::shortlist;
use crate::charging::Inserter;
use crate::model::{Instance, Objective, Rank};
use crate::search::{Params, Settings, search};
use crate::stop::Stop;
use crate::tour::{self, Effort};
use crate::{Place, Walk};

/// Candidates sifted, times tasks, over a whole run. The next two count in the same way.
const SIFTING_WORK: usize = 3_000_000;
const JUDGING_WORK: usize = 40_000;
const MOVING_WORK: usize = 20_000;
/// Each trial also costs as much as this many tasks, and one for so many entries of a matrix.
const OVERHEAD_IN_TASKS: usize = 30;
const ENTRIES_PER_TASK: usize = 200;
/// For each choice of a depot.
const FEWEST_SIFTED: usize = 4;
const MOST_SIFTED: usize = 400;
const MOST_JUDGED: usize = 12;
/// The search that judges a candidate.
const LEAST_ITERATIONS: u64 = 300;
const ITERATIONS_PER_TASK: u64 = 30;
const INSERTION_WIDTH: usize = 5;

#[derive(Clone, Copy)]
pub struct Budget {
    pub new_depots: usize,
    pub objective: Objective,
    /// Whether the one robot serves the tasks in their own order.
    pub keeps_order: bool,
    pub seed: u64,
}

/// New depots, and a plan for the instance that [`Spender::instance_with`] makes of them.
#[derive(Clone)]
struct Layout {
    new: Vec<Place>,
    walks: Vec<Walk>,
    rank: Rank,
}

struct Spender<'a> {
    mission: &'a Mission<'a>,
    budget: Budget,
    /// A short tour that no depot has shaped.
    tour: Vec<Place>,
    /// How many candidates each choice sifts, and how many it judges.
    sifted: usize,
    judged: usize,
    stop: &'a Stop,
}

/// Adds to `fewest`, which makes `mission` possible, while a depot helps. Then moves them about.
pub fn spend(mission: &Mission, fewest: Vec<Place>, budget: Budget, stop: &Stop) -> Vec<Place> {
    let instance = mission.instance;
    let mut tour: Vec<Place> = instance.tasks().collect();
    if !budget.keeps_order {
        tour = tour::through(&instance.travel, &tour, Effort::LIN_KERNIGHAN, stop);
    }
    let most = budget.new_depots.min(mission.candidates.len());
    let copied = if instance.travel.motion().is_some() { 0 } else { tour.len().pow(2) };
    let size = OVERHEAD_IN_TASKS + tour.len() + copied / ENTRIES_PER_TASK;
    let moves = (MOVING_WORK / size).min(2 * most);
    let work = size * (most.saturating_sub(fewest.len()) + moves).max(1);
    let sifted = (SIFTING_WORK / work).clamp(FEWEST_SIFTED, MOST_SIFTED);
    let judged = (JUDGING_WORK / work).min(MOST_JUDGED);
    let spender = Spender { mission, budget, tour, sifted, judged, stop };
    let mut rng = Rng::with_seed(budget.seed);

    let Some(first) = spender.sift(fewest.clone(), None) else { return fewest };
    let mut layout = spender.judge(first);
    let grow = |layout: &mut Layout, rng: &mut Rng| {
        while layout.new.len() < most {
            let Some(larger) = spender.add_to(&layout.new, layout, rng) else { break };
            *layout = larger;
        }
    };
    grow(&mut layout, &mut rng);
    let mut moves_in_vain = 0;
    for _ in 0..moves {
        if moves_in_vain >= layout.new.len() {
            break;
        }
        // The depot that has stood longest gives way to the best of all candidates.
        let (oldest, others) = (layout.new[0], &layout.new[1..]);
        let smaller = spender.sift(others.to_vec(), Some(&layout));
        if let Some(smaller) = smaller.filter(|smaller| !layout.rank.beats(smaller.rank)) {
            (layout, moves_in_vain) = (smaller, 0);
            grow(&mut layout, &mut rng);
        } else if let Some(moved) = spender.add_to(others, &layout, &mut rng) {
            moves_in_vain = if moved.new.last() == Some(&oldest) { moves_in_vain + 1 } else { 0 };
            layout = moved;
        } else {
            layout.new.rotate_left(1); // From here on, only the walks' tasks are looked at.
            moves_in_vain += 1;
        }
    }
    layout.new.sort_unstable();
    layout.new
}

impl Spender<'_> {
    /// `base` and one more depot, if that gives a plan that uses it and beats `rival`.
    fn add_to(&self, base: &[Place], rival: &Layout, rng: &mut Rng) -> Option<Layout> {
        let mission = self.mission;
        let open = [&mission.existing, base].concat();
        let mut candidates = mission.candidates.clone();
        let nearby = mission.nearby(&open);
        candidates.retain(|&site| {
            let is_linked =
                nearby.any(site, mission.hop_range(), |from| mission.instance.can_hop(from, site));
            open.is_empty() || (is_linked && !nearby.any(site, 0.0, |built| built == site))
        });
        let mut layouts: Vec<Layout> = shortlist(mission, &open, candidates, self.sifted, rng)
            .into_par_iter()
            .filter_map(|site| self.sift([base, &[site]].concat(), Some(rival)))
            .collect();
        layouts.sort_by(|a, b| a.rank.total_cmp(&b.rank));
        layouts.truncate(self.judged.max(1));
        let newest = (self.tour.len() + open.len()) as Place;
        let judged: Vec<Layout> = layouts.into_par_iter().map(|each| self.judge(each)).collect();
        (judged.into_iter())
            .filter(|layout| layout.rank.beats(rival.rank))
            .filter(|layout| layout.walks.iter().any(|walk| walk.contains(&newest)))
            .min_by(|a, b| a.rank.total_cmp(&b.rank))
    }

    /// The better plan along the tour or the orders of `guide`, if `new` makes the mission possible.
    fn sift(&self, new: Vec<Place>, guide: Option<&Layout>) -> Option<Layout> {
        let island = self.mission.serving_island(&new, self.stop)?;
        let is_linked = |site: &Place| island.binary_search(site).is_ok();
        new.iter().all(is_linked).then_some(())?;
        let (instance, objective) = (self.instance_with(&new), self.budget.objective);
        let sites = instance.depots().zip(self.mission.existing.iter().chain(&new));
        let linked = sites.filter(|(_, site)| is_linked(site));
        let linked: Vec<Place> = linked.map(|(depot, _)| depot).collect();
        let best_by = |inserter: Inserter| {
            let inserter = inserter.until(self.stop);
            let robots = || instance.robots.iter();
            let along_tour = robots().enumerate().map(|(number, robot)| match number {
                0 if !self.budget.keeps_order => inserter.route_round(robot, &self.tour),
                0 => inserter.route(robot, &self.tour),
                _ => inserter.route(robot, &[]),
            });
            let along_guide = guide.and_then(|guide| {
                let routes = robots().zip(&guide.walks).map(|(robot, walk)| {
                    let mut order = walk.clone();
                    order.retain(|&place| instance.is_task(place));
                    inserter.route(robot, &order)
                });
                routes.collect::<Option<Vec<_>>>()
            });
            let plans = along_guide.into_iter().chain(along_tour.collect::<Option<Vec<_>>>());
            plans
                .map(|routes| routes.into_iter().map(|route| route.walk).collect::<Vec<Walk>>())
                .filter_map(|walks| Some((objective.rank(instance.score(&walks)?), walks)))
                .min_by(|a, b| a.0.total_cmp(&b.0))
        };
        let (rank, walks) =
            best_by(Inserter::narrow(&instance, objective, &linked, INSERTION_WIDTH))
                .or_else(|| best_by(Inserter::exact(&instance, objective)))?;
        Some(Layout { new, walks, rank })
    }

    /// The same depots, with the plan that a short search makes of this one.
    fn judge(&self, layout: Layout) -> Layout {
        let Budget { objective, keeps_order, seed, .. } = self.budget;
        if keeps_order || self.judged == 0 {
            return layout;
        }
        let instance = self.instance_with(&layout.new);
        let iterations = Some(LEAST_ITERATIONS + ITERATIONS_PER_TASK * self.tour.len() as u64);
        let initial = vec![layout.walks.clone()];
        let (deadline, params) = (None, Params::DEFAULT);
        let settings = Settings { objective, deadline, iterations, seed, initial, params };
        let found = search(&instance, &settings, self.stop, &|_| {});
        match found.and_then(|walks| Some((objective.rank(instance.score(&walks)?), walks))) {
            Some((rank, walks)) if rank < layout.rank => Layout { walks, rank, ..layout },
            _ => layout,
        }
    }

    /// The tasks, the existing depots, `new`, and the starts that are off a depot.
    fn instance_with(&self, new: &[Place]) -> Instance {
        self.mission.instance.with_depots(&[&self.mission.existing, new].concat())
    }
}
