//! The search for small jobs: plans are founded by annealing, and then take over routes from one
//! another. The population shrinks as the time runs out, which leaves the last work to the best.

use fastrand::Rng;
use rayon::prelude::*;

use super::anneal::Draft;
use super::context::{Context, Incumbent};
use super::crossover::cross;
use super::moves::LocalSearch;
use crate::Place;
use crate::search::budget::{Budget, Span};
use crate::search::params::between;
use crate::search::schedule::Schedule;
use crate::search::state::NONE;

struct Member {
    draft: Draft,
    /// For each task, the tasks or depots on either side of it.
    beside: Vec<[Place; 2]>,
}

impl Member {
    fn new(context: &Context, draft: Draft) -> Self {
        let (job, mut beside) = (&context.job, vec![[NONE; 2]; context.tasks() as usize]);
        for visits in draft.walks.iter().flat_map(|walk| walk.windows(3)) {
            if let Some(task) = job.task(visits[1]) {
                let [a, b] = [job.exit(visits[0]), job.entry(visits[2])];
                beside[task as usize] = [a.min(b), a.max(b)];
            }
        }
        Self { draft, beside }
    }

    /// The share of tasks that have other neighbours in the two.
    fn distance(&self, other: &Self) -> f64 {
        self.beside.iter().zip(&other.beside).filter(|(a, b)| a != b).count() as f64
            / self.beside.len() as f64
    }
}

pub fn evolve(start: &Draft, budget: &mut Budget, incumbent: &mut Incumbent, rng: &mut Rng) {
    let context @ Context { params, stop, aim, .. } = incumbent.context;
    let (tasks, lanes) = (f64::from(context.tasks()), rayon::current_num_threads().max(2));
    let (whole, depth) =
        (budget.left(), context.depth() * params.founder_depth * tasks * tasks.sqrt());
    let size = (params.founding_share * whole.expected / depth).min(params.most_members) as usize;
    let size = size.max(1).next_multiple_of(lanes);
    let founding = whole.times(params.founding_share / size as f64).at_most(2.0 * depth);
    let mut members: Vec<Member> = Vec::new();
    while !budget.is_spent() && !stop.is_due() {
        let left = budget.left();
        let is_founding =
            members.len() < size && left.expected > (1.0 - params.founding_share) * whole.expected;
        let count = if is_founding { lanes } else { 2 * lanes };
        let rngs: Vec<Rng> = (0..count).map(|_| rng.fork()).collect();
        let span =
            left.times(1.0 / count as f64).at_most(context.depth() * params.child_depth * tasks);
        let make = |rng: Rng| match is_founding {
            true => founder(context, start, members.is_empty(), founding, rng),
            false => child(context, &members, span, rng),
        };
        let births: Vec<(Draft, f64)> = rngs.into_par_iter().with_max_len(1).map(make).collect();
        let share = (left.expected / whole.expected / (1.0 - params.founding_share)).min(1.0);
        for (draft, work) in births {
            budget.spend(work.max(1.0));
            if members.iter().all(|member| draft.merit.beats(&member.draft.merit, *aim)) {
                incumbent.offer(&draft.walks);
                context.recharged(&draft.walks).inspect(|walks| incumbent.offer(walks));
            }
            let at =
                members.partition_point(|member| !draft.merit.beats(&member.draft.merit, *aim));
            members.insert(at, Member::new(context, draft));
            if !is_founding {
                cull(
                    &mut members,
                    (size as f64 * share.sqrt()).max(2.0) as usize,
                    params.least_distance * share,
                );
            }
        }
    }
}

/// Drops the worst, unless one is nearer than `least` to a better one.
fn cull(members: &mut Vec<Member>, size: usize, least: f64) {
    while members.len() > size {
        let nearest = |at: usize| {
            members[..at].iter().map(|it| it.distance(&members[at])).fold(1.0, f64::min)
        };
        let crowded =
            (1..members.len()).map(|at| (nearest(at), at)).filter(|found| found.0 <= least);
        let dropped =
            crowded.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(members.len() - 1, |found| found.1);
        members.remove(dropped);
    }
}

fn cool(mut search: LocalSearch, span: Span, heat: f64) -> (Draft, f64) {
    let heats = [heat, search.params.route_cold];
    (search.anneal(&Schedule::new(span, heats)), search.iterations)
}

fn child(context: &Context, members: &[Member], span: Span, mut rng: Rng) -> (Draft, f64) {
    let params = context.params;
    let [parent, donor] =
        [(); 2].map(|()| &members[rng.usize(..members.len()).min(rng.usize(..members.len()))]);
    let mut draft = parent.draft.clone();
    let is_crossed = rng.f64() < params.crossovers
        && cross(context, &mut draft.walks, &donor.draft.walks, &mut rng).is_some();
    let mut search = LocalSearch::on(context, &draft, rng);
    search.hold_fleet();
    let is_shaken = !is_crossed && search.chance(params.shakes) && search.shake(1);
    let hottest = if is_crossed || is_shaken { params.child_heat } else { params.route_hot };
    let heat = between([params.child_heat, hottest], search.rng.f64());
    search.make_whole();
    cool(search, span, heat)
}

/// The first few start as they are. The others also have their stops shaken.
fn founder(context: &Context, start: &Draft, is_first: bool, span: Span, rng: Rng) -> (Draft, f64) {
    let mut search = LocalSearch::on(context, start, rng);
    search.hold_fleet();
    if !is_first && context.skips {
        search.shake(search.state.totals.stops.min(20));
        search.make_whole();
    }
    cool(search, span, context.params.route_hot)
}

impl LocalSearch<'_> {
    fn make_whole(&mut self) {
        let mut absent = self.absence.tasks.clone();
        self.rng.shuffle(&mut absent);
        self.complete(absent);
    }
}
