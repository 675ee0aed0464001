//! The members of a population, and the ways to make one.

use fastrand::Rng;

use super::anneal::Draft;
use super::context::Context;
use super::crossover::cross;
use super::moves::LocalSearch;
use crate::Place;
use crate::search::budget::Span;
use crate::search::params::between;
use crate::search::schedule::Schedule;
use crate::search::state::NONE;

pub struct Member {
    pub draft: Draft,
    /// For each task, the tasks or depots on either side of it.
    beside: Vec<[Place; 2]>,
}

impl Member {
    pub fn new(context: &Context, draft: Draft) -> Self {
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
    pub fn distance(&self, other: &Self) -> f64 {
        self.beside.iter().zip(&other.beside).filter(|(a, b)| a != b).count() as f64
            / self.beside.len() as f64
    }
}

/// A member, and the iterations that it took.
pub type Birth = (Member, f64);

fn cool(mut search: LocalSearch, span: Span, heat: f64) -> Birth {
    let draft = search.anneal(&Schedule::new(span, [heat, search.params.route_cold]));
    (Member::new(search.context, draft), search.iterations + search.tasks.len() as f64 / 2.0)
}

/// The first few start as they are. Where tasks may be left out, the others have other stops.
pub fn founder(context: &Context, start: &Draft, is_first: bool, span: Span, rng: Rng) -> Birth {
    let mut search = LocalSearch::on(context, start, rng);
    search.hold_fleet();
    if !is_first && context.skips {
        search.shake(search.state.totals.stops.min(20));
        search.make_whole();
    }
    cool(search, span, context.params.route_hot)
}

/// Only the district in which it differs from its parents is annealed. A change there is then
/// judged by itself, and not with the luck of all the rest.
pub fn child(context: &Context, members: &[Member], span: Span, mut rng: Rng) -> Birth {
    let params = context.params;
    let [parent, donor] =
        [(); 2].map(|()| &members[rng.usize(..members.len()).min(rng.usize(..members.len()))]);
    let mut draft = parent.draft.clone();
    let is_crossed = rng.f64() < params.crossovers
        && cross(context, &mut draft.walks, &donor.draft.walks, &mut rng).is_some();
    let mut search = LocalSearch::on(context, &draft, rng);
    search.hold_fleet();
    let centre = search.rng.u32(..context.tasks());
    let is_shaken =
        !is_crossed && search.chance(params.shakes / context.depth()) && search.shake(1);
    if !is_crossed && !is_shaken && search.chance(params.uprootings) {
        search.uproot(centre);
    }
    search.make_whole();

    let made = Member::new(context, Draft { walks: search.state.walks(), ..draft });
    let is_new = |&task: &Place| {
        let known = [parent].into_iter().chain(is_crossed.then_some(donor));
        known.map(|member| member.beside[task as usize]).all(|it| it != made.beside[task as usize])
    };
    search.focus = (0..context.tasks()).filter(is_new).collect();
    search.widen_focus(centre);
    let hottest = if is_crossed || is_shaken { params.child_heat } else { params.route_hot };
    let heat = between([params.child_heat, hottest], search.rng.f64());
    let depth = context.depth() * if is_crossed { params.child_depth } else { params.mutant_depth };
    let span = span.at_most(depth * search.focus.len() as f64);
    cool(search, span, heat)
}

impl LocalSearch<'_> {
    fn make_whole(&mut self) {
        let mut absent = self.absence.tasks.clone();
        self.rng.shuffle(&mut absent);
        self.complete(absent);
    }

    /// Adds the tasks nearest to the focus, or to `centre` if it has none, until it is a district.
    fn widen_focus(&mut self, centre: Place) {
        let (context, focus) = (self.context, &mut self.focus);
        focus.extend(focus.is_empty().then_some(centre));
        let size = (context.params.district_tasks / context.depth().sqrt()) as usize;
        let mut is_in = vec![false; context.tasks() as usize];
        focus.iter().for_each(|&task| is_in[task as usize] = true);
        let sources = focus.clone();
        let ranks = 0..context.near_ends.of(centre).len();
        let near = ranks.flat_map(|rank| {
            sources.iter().map(move |&task| context.near_ends.of(task)[rank].place)
        });
        let tasks = near.filter_map(|end| context.job.task(end));
        let new = tasks.filter(|&task| !std::mem::replace(&mut is_in[task as usize], true));
        focus.extend(new.take(size.saturating_sub(sources.len())));
    }
}
