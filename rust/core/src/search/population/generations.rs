//! Plans that are founded by annealing, bred until they stop improving, and then founded anew.

use fastrand::Rng;
use rayon::prelude::*;

use super::breeder::{Birth, Breeder};
use crate::model::Trip;
use crate::search::anneal::Draft;
use crate::search::budget::{Budget, Span};
use crate::search::context::Incumbent;
use crate::search::pool::Pool;

pub struct Population<'a> {
    pub breeder: Breeder<'a>,
    /// The plans that founders set out from.
    sources: Vec<Vec<Trip>>,
    /// The best of any member so far. It joins later members only once they have settled, as it
    /// would draw them all its way.
    best: Option<Draft>,
    pub era: Era,
    /// The trips met by all members so far, and the work since plans were last made of them.
    pool: Pool,
    pooling: f64,
    pub work: f64,
    /// The least overload of any member so far.
    pub least_overload: Option<f64>,
}

/// A population from one founding to the next.
pub struct Era {
    pub members: Vec<Draft>,
    size: usize,
    founding: Span,
    /// The generations since the members last improved.
    idle: f64,
    /// The least overload of the members, and the generations since that fell.
    closest: f64,
    vain: f64,
}

impl Era {
    /// Chooses a size that should settle within the work `left`.
    fn new(breeder: &Breeder, left: Span) -> Self {
        let (params, tasks, tightness) =
            (breeder.problem.params, breeder.tasks(), breeder.tightness);
        let [founding, breeding] = breeder.iterations();
        let life = founding + breeding;
        let most = params.members.max(params.members_per_task * tasks * (1.0 - 0.7 * tightness));
        let size = ((left.expected / life).min(most).min(tasks) as usize).max(1);
        let size = size.next_multiple_of(lanes());
        let founding = left.times(0.8 / size as f64).at_most(founding);
        Self { members: Vec::new(), size, founding, idle: 0.0, closest: f64::INFINITY, vain: 0.0 }
    }

    fn worst(&self) -> usize {
        let is_worse = |at: usize, than: usize| self.members[than].beats(&self.members[at]);
        (0..self.members.len()).fold(0, |worst, at| if is_worse(at, worst) { at } else { worst })
    }

    /// The member that a mutant must beat. No two keep the same network of depots if they can help
    /// it, or the best would soon crowd out the rest.
    fn rival(&self, draft: &Draft) -> usize {
        let alike = self.members.iter().position(|member| member.network == draft.network);
        alike.unwrap_or_else(|| self.worst())
    }

    /// Puts `draft` in the place of a member that it beats, unless it has a twin.
    fn admit(&mut self, draft: Draft, at: usize) {
        let is_twin = |member: &Draft| {
            !draft.beats(member) && !member.beats(&draft) && member.network == draft.network
        };
        if draft.beats(&self.members[at]) && !self.members.iter().any(is_twin) {
            let betters = self.members.iter().filter(|member| member.beats(&draft)).count();
            self.idle = if 4 * betters <= self.size { 0.0 } else { self.idle };
            self.members[at] = draft;
        }
    }
}

impl<'a> Population<'a> {
    /// A population that expects to be given the work `span`.
    pub fn new(breeder: Breeder<'a>, sources: Vec<Vec<Trip>>, span: Span) -> Self {
        let era = Era::new(&breeder, span);
        let pool = Pool::default();
        Self {
            breeder,
            sources,
            best: None,
            era,
            pool,
            pooling: 0.0,
            work: 0.0,
            least_overload: None,
        }
    }

    /// Takes one step, of founding or of breeding. `share` of the work left is meant for it.
    pub fn advance(
        &mut self,
        share: f64,
        budget: &mut Budget,
        best: &mut Incumbent,
        rng: &mut Rng,
    ) {
        let (params, era) = (self.breeder.problem.params, &mut self.era);
        if let Some(best) = self.best.as_ref().filter(|_| era.idle == params.patience) {
            era.admit(best.clone(), era.worst());
        }
        if era.idle > params.patience || era.vain > params.hunt_patience {
            // The first guess at the tightness may be what held it back.
            let (tightness, rise) = (&mut self.breeder.tightness, params.tightening);
            *tightness = if *tightness < 1.0 { (*tightness * rise).min(1.0) } else { 1.0 / rise };
            self.breeder.penalties.clear();
            self.pool.age(params.pool_ageing * self.breeder.problem.unit);
            self.sources.truncate(era.size);
            self.sources.extend(self.best.iter().map(|best| best.trips.clone()));
            *era = Era::new(&self.breeder, budget.left().times(share));
        }
        let births = if era.members.len() < era.size { self.found(rng) } else { self.breed(rng) };
        let work = births.iter().map(|birth| birth.work).sum::<f64>().max(1.0);
        budget.spend(work);
        (self.work, self.pooling) = (self.work + work, self.pooling + work);
        births
            .into_iter()
            .for_each(|birth| self.pool.absorb(birth.pool, params.pooled_trips as usize));
        self.take_stock(best);
    }

    /// Notes how near the members have come to being valid, and offers the best if it is new.
    fn take_stock(&mut self, incumbent: &mut Incumbent) {
        let era = &mut self.era;
        let overloads = era.members.iter().map(|member| member.standing.overload);
        let closest = overloads.fold(f64::INFINITY, f64::min);
        era.vain = if closest <= era.closest * (1.0 - 1e-6) { 0.0 } else { era.vain + 1.0 };
        era.closest = era.closest.min(closest);
        self.least_overload = Some(self.least_overload.map_or(closest, |least| least.min(closest)));
        let best = Draft::best(&era.members);
        if self.best.as_ref().is_none_or(|known| best.beats(known)) {
            self.breeder.offer(best, incumbent);
            self.best = Some(best.clone());
        }
    }

    /// Adds founders: a few at first, so that an early stop still finds some.
    fn found(&mut self, rng: &mut Rng) -> Vec<Birth> {
        let (founded, &Era { size, founding, .. }) = (self.era.members.len(), &self.era);
        let batch = size.min((2 * founded).max(lanes())) - founded;
        let mut births = in_parallel(batch, rng, |number, rng| {
            let source = &self.sources[(founded + number) % self.sources.len()];
            self.breeder.found(source, founded + number > 0 || self.best.is_some(), founding, rng)
        });
        self.era.members.extend(births.iter_mut().filter_map(|birth| birth.draft.take()));
        births
    }

    /// One generation. Each member takes over what is good in another, and only its own child
    /// replaces it, which keeps the members apart. The better ones also get larger changes.
    fn breed(&mut self, rng: &mut Rng) -> Vec<Birth> {
        let (breeder, era) = (&self.breeder, &mut self.era);
        // Overloaded members are ranked by the penalties as they now stand.
        for member in era.members.iter_mut().chain(&mut self.best) {
            if !member.standing.is_valid() {
                member.standing = breeder.standing(&member.trips);
            }
        }
        rng.shuffle(&mut era.members);
        era.idle += 1.0;
        let (members, size, params) = (&era.members, era.size, breeder.problem.params);
        let districts = (breeder.tasks() / params.mutant_tasks).max(1.0);
        let mutants = size as f64 * params.mutants * districts * breeder.tightness.powi(2);
        let mutants = mutants.ceil() as usize;
        let is_due = self.pooling > params.partition_interval * breeder.tasks();
        let partitions = if is_due && breeder.pools_trips() { lanes() } else { 0 };
        self.pooling = if partitions > 0 { 0.0 } else { self.pooling };
        let (newcomers, is_hunt) = (partitions + mutants, self.least_overload != Some(0.0));
        // The longest jobs come first, so that children even out the threads' work.
        let mut births = in_parallel(newcomers + size, rng, |number, mut rng| {
            if let Some(parent) = number.checked_sub(newcomers) {
                return breeder.assemble(&members[parent], &members[(parent + 1) % size], rng);
            }
            if number < partitions {
                return breeder.partition(&self.pool, is_hunt, rng);
            }
            let [one, two, donor] = [(); 3].map(|()| &members[rng.usize(..size)]);
            breeder.mutate(if two.beats(one) { two } else { one }, donor, rng)
        });
        let mutated = &births[partitions..newcomers];
        let penalty = |task| mutated.iter().map(move |birth: &Birth| birth.penalties[task]);
        let mean = |task: usize| penalty(task).sum::<f32>() / mutants.max(1) as f32;
        self.breeder.penalties = (0..breeder.problem.tasks as usize).map(mean).collect();
        for (number, birth) in births.iter_mut().enumerate().rev() {
            if let Some(draft) = birth.draft.take() {
                let at = number.checked_sub(newcomers).unwrap_or_else(|| era.rival(&draft));
                era.admit(draft, at);
            }
        }
        births
    }
}

/// The jobs that are made to run side by side. A lone thread takes two in turn, as breeding needs
/// two members, and so it does the very work that two threads would.
fn lanes() -> usize {
    rayon::current_num_threads().max(2)
}

/// The results of `count` jobs, each with random numbers of its own. Threads take them in turn.
fn in_parallel(
    count: usize,
    rng: &mut Rng,
    run: impl Fn(usize, Rng) -> Birth + Sync,
) -> Vec<Birth> {
    let jobs = (0..count).map(|number| (number, rng.fork())).par_bridge();
    let mut done: Vec<_> = jobs.map(|(number, rng)| (number, run(number, rng))).collect();
    done.sort_by_key(|done| done.0);
    done.into_iter().map(|done| done.1).collect()
}
