//! The search for small jobs: plans are founded by annealing, and then take over routes from one
//! another. The population shrinks as the time runs out, which leaves the last work to the best.

use fastrand::Rng;
use rayon::prelude::*;

use super::anneal::Draft;
use super::context::{Context, Incumbent};
use super::moves::LocalSearch;
use crate::search::budget::{Budget, Span};
use crate::search::params::between;
use crate::search::schedule::Schedule;
use crate::search::state::NONE;
use crate::{Place, Walk};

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
    let (whole, depth) = (budget.left(), params.founder_depth * tasks * tasks.sqrt());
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
        let span = left.times(1.0 / count as f64).at_most(params.child_depth * tasks);
        let make = |rng: Rng| match is_founding {
            true => cool(LocalSearch::on(context, start, rng), founding, params.route_hot),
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
    search.hold_fleet();
    let heats = [heat, search.params.route_cold].map(|heat| heat * search.context.heat());
    (search.anneal(&Schedule::new(span, heats)), search.iterations)
}

fn child(context: &Context, members: &[Member], span: Span, mut rng: Rng) -> (Draft, f64) {
    let params = context.params;
    let [parent, donor] =
        [(); 2].map(|()| &members[rng.usize(..members.len()).min(rng.usize(..members.len()))]);
    let mut draft = parent.draft.clone();
    let is_crossed = rng.f64() < params.crossovers
        && transplant(context, &mut draft.walks, &donor.draft.walks, &mut rng).is_some();
    let heat = between(
        [params.child_heat, if is_crossed { params.child_heat } else { params.route_hot }],
        rng.f64(),
    );
    let mut search = LocalSearch::on(context, &draft, rng);
    search.hold_fleet();
    let mut absent = search.absence.tasks.clone();
    search.rng.shuffle(&mut absent);
    search.complete(if is_crossed { absent } else { Vec::new() });
    cool(search, span, heat)
}

/// Gives `walks` a few neighbouring routes of `donor`, each in the place of the one most like it.
/// Their tasks leave the other routes, and some of the replaced routes' tasks are then in none.
fn transplant(context: &Context, walks: &mut [Walk], donor: &[Walk], rng: &mut Rng) -> Option<()> {
    let (job, centre) = (&context.job, rng.u32(..context.tasks()));
    let tasks = |walk: &Walk| Vec::from_iter(walk.iter().filter_map(|&visit| job.task(visit)));
    let way = |tasks: &[Place]| {
        tasks.iter().map(|&task| job.kinds[0].travel.gap(centre, task)).sum::<f64>()
            / tasks.len() as f64
    };
    let routes = donor.iter().map(tasks).enumerate().filter(|route| !route.1.is_empty());
    let mut routes: Vec<_> = routes.map(|(robot, tasks)| (way(&tasks), robot, tasks)).collect();
    routes.sort_by(|a, b| a.0.total_cmp(&b.0));
    routes.truncate(rng.choice(1..routes.len().div_ceil(2) + usize::from(routes.len() > 1))?);
    let mut owners = vec![usize::MAX; context.tasks() as usize];
    for (robot, walk) in walks.iter().enumerate() {
        tasks(walk).into_iter().for_each(|task| owners[task as usize] = robot);
    }
    let (mut givers, mut is_moved) = (vec![None; walks.len()], vec![false; owners.len()]);
    for (_, giver, tasks) in routes {
        let shared = |&robot: &usize| {
            (
                tasks.iter().filter(|&&task| owners[task as usize] == robot).count(),
                walks[robot].len() > 1,
            )
        };
        let is_free = |&robot: &usize| {
            givers[robot].is_none() && context.teams[robot] == context.teams[giver]
        };
        let heirs =
            tasks.iter().map(|&task| owners[task as usize]).filter(|&robot| robot != usize::MAX);
        if let Some(heir) = heirs.filter(is_free).max_by_key(shared).or_else(|| {
            (0..walks.len())
                .filter(is_free)
                .min_by_key(|&robot| (walks[robot].len() == 1, walks[robot].len()))
        }) {
            givers[heir] = Some(giver);
            tasks.into_iter().for_each(|task| is_moved[task as usize] = true);
        }
    }
    for (walk, giver) in walks.iter_mut().zip(givers) {
        walk.retain(|&visit| job.task(visit).is_none_or(|task| !is_moved[task as usize]));
        giver.inspect(|&giver| walk.clone_from(&donor[giver]));
    }
    Some(())
}
