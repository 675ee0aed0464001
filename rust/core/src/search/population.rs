//! Plans that are founded by annealing, bred until they stop improving, and then founded anew.

use fastrand::Rng;
use rayon::prelude::*;

use super::anneal::Draft;
use super::breeder::{Breeder, Brood};
use super::budget::{Budget, Span};
use super::incumbent::Incumbent;
use super::pool::Pool;
use super::trip::Trip;

/// Roughly what a member takes until the population settles, for each task.
const BREEDING_ITERATIONS: f64 = 70.0;
/// The most members, unless there are so many tasks that the next calls for more.
const MOST_MEMBERS: f64 = 14.0;
const MEMBERS_PER_TASK: f64 = 0.2;
/// The generations without a new member among the best before the population counts as settled.
const PATIENCE: u32 = 2;
/// The same for generations without less overload, while no member is valid.
const HUNT_PATIENCE: u32 = 9;
/// The tightness that is tried again after the highest.
const RETRIED_TIGHTNESS: f64 = 0.6;
/// For each task, the iterations between weavings.
const WEAVING_INTERVAL: f64 = 280.0;
/// In mean legs, how much the pool ages at each new start.
const AGEING: f64 = 2.0;
/// For each member and generation, at full tightness.
const MUTANTS: f64 = 0.9;

/// How a generation makes a newcomer, and from which members.
#[derive(Clone, Copy)]
enum Birth {
    Woven,
    Mutant { parent: usize, donor: usize },
    Child { parent: usize, donor: usize },
}

pub struct Population<'a> {
    pub breeder: Breeder<'a>,
    /// The plans that founders set out from.
    sources: Vec<Vec<Trip>>,
    size: usize,
    founding: Span,
    members: Vec<Draft>,
    /// The best of any member so far. It joins later members only once they have settled, as it
    /// would draw them all its way.
    best: Option<Draft>,
    /// The generations since the members last improved.
    idle: u32,
    /// The least overload of the present members, and the generations since that fell.
    closest: f64,
    vain: u32,
    /// The trips met by all members so far, and the work since any were woven.
    pool: Pool,
    unwoven: f64,
    /// For each task, the mean blame that the last mutants ended with.
    blame: Vec<f64>,
    pub work: f64,
    /// The least overload of any member so far.
    pub least_overload: Option<f64>,
}

impl<'a> Population<'a> {
    /// A population that expects to be given the work `span`.
    pub fn new(breeder: Breeder<'a>, sources: Vec<Vec<Trip>>, span: Span) -> Self {
        let (members, founding) = (Vec::new(), span);
        let mut population = Self {
            breeder,
            sources,
            size: 0,
            founding,
            members,
            best: None,
            idle: 0,
            vain: 0,
            pool: Pool::default(),
            unwoven: 0.0,
            closest: 0.0,
            blame: vec![0.0; breeder.arena.tasks as usize],
            work: 0.0,
            least_overload: None,
        };
        population.start_afresh(span);
        population
    }

    /// Chooses a size that should settle within the work `left`.
    fn start_afresh(&mut self, left: Span) {
        let founding = self.breeder.founding_iterations();
        let tasks = f64::from(self.breeder.arena.tasks);
        let affordable = left.expected_iterations()
            / (founding + BREEDING_ITERATIONS * tasks * (0.5 + 2.0 * self.breeder.tightness));
        let size = affordable
            .min(MOST_MEMBERS.max(tasks * MEMBERS_PER_TASK * (1.0 - 0.7 * self.breeder.tightness)))
            .min(tasks) as usize;
        self.size = size.max(1).next_multiple_of(lanes());
        self.founding = left.times(0.8 / self.size as f64).at_most(founding);
        (self.members, self.idle, self.vain, self.closest) = (Vec::new(), 0, 0, f64::INFINITY);
        self.blame.fill(0.0);
        self.pool.age(AGEING * self.breeder.arena.unit);
    }

    pub fn plans(&self) -> impl Iterator<Item = Vec<Trip>> {
        self.members.iter().map(|member| member.trips.clone())
    }

    /// Takes one step, of founding or of breeding. `share` of the work left is meant for it.
    pub fn advance(
        &mut self,
        share: f64,
        budget: &mut Budget,
        incumbent: &mut Incumbent,
        rng: &mut Rng,
    ) {
        if self.idle == PATIENCE
            && let Some(best) = self.best.clone()
        {
            self.admit(best, self.worst());
        }
        if self.idle > PATIENCE || self.vain > HUNT_PATIENCE {
            // The first guess at the tightness may be what held it back.
            let tightness = &mut self.breeder.tightness;
            *tightness =
                if *tightness < 1.0 { (*tightness * 1.8).min(1.0) } else { RETRIED_TIGHTNESS };
            self.sources.truncate(self.size);
            self.sources.extend(self.best.iter().map(|best| best.trips.clone()));
            self.start_afresh(budget.left().times(share));
        }
        let work = if self.members.len() < self.size {
            self.found(rng)
        } else {
            self.idle += 1;
            self.reassess();
            self.breed(rng)
        };
        budget.spend(work);
        self.work += work;
        self.unwoven += work;
        self.take_stock(incumbent);
    }

    /// Notes how near the members have come to being valid, and offers the best if it is new.
    fn take_stock(&mut self, incumbent: &mut Incumbent) {
        let best = Draft::best(&self.members);
        let overloads = self.members.iter().map(|member| member.standing.overload);
        let closest = overloads.fold(f64::INFINITY, f64::min);
        self.vain =
            if closest == 0.0 || closest < self.closest * (1.0 - 1e-6) { 0 } else { self.vain + 1 };
        self.closest = self.closest.min(closest);
        self.least_overload = Some(self.least_overload.map_or(closest, |least| least.min(closest)));
        if self.best.as_ref().is_none_or(|known| best.beats(known)) {
            self.breeder.offer(best, incumbent);
            self.best = Some(best.clone());
        }
    }

    /// Ranks the overloaded members by the blame as it now stands.
    fn reassess(&mut self) {
        let is_invalid = |member: &&mut Draft| !member.standing.is_valid();
        let breeder = Breeder { blame: &self.blame, ..self.breeder };
        for member in self.members.iter_mut().chain(&mut self.best).filter(is_invalid) {
            member.standing = breeder.standing(&member.trips);
        }
    }

    fn worst(&self) -> usize {
        let members = &self.members;
        (0..members.len())
            .fold(0, |worst, at| if members[worst].beats(&members[at]) { at } else { worst })
    }

    /// The member that a newcomer must beat. No two keep the same network of depots if they can
    /// help it, or the best would soon crowd out the rest.
    fn rival(&self, draft: &Draft) -> usize {
        let alike = self.members.iter().position(|member| member.network == draft.network);
        alike.unwrap_or_else(|| self.worst())
    }

    /// Adds founders: a few at first, so that an early stop still finds some.
    fn found(&mut self, rng: &mut Rng) -> f64 {
        let founded = self.members.len();
        let batch = founded..self.size.min((2 * founded).max(lanes()));
        let breeder = Breeder { blame: &self.blame, ..self.breeder };
        let mut broods = in_parallel(&batch.collect::<Vec<_>>(), rng, |&number, seed| {
            let source = &self.sources[number % self.sources.len()];
            breeder.found(source, number > 0 || self.best.is_some(), self.founding, seed)
        });
        self.members.extend(broods.iter_mut().filter_map(|brood| brood.draft.take()));
        self.learn(broods)
    }

    /// Pools the trips that `broods` met, and returns their work.
    fn learn(&mut self, broods: Vec<Brood>) -> f64 {
        let work: f64 = broods.iter().map(|brood| brood.work).sum();
        broods.into_iter().for_each(|brood| self.pool.absorb(brood.pool));
        work.max(1.0)
    }

    /// The plans to weave in this generation: now and then, one for each lane.
    fn weavings(&mut self) -> usize {
        let interval = WEAVING_INTERVAL * f64::from(self.breeder.arena.tasks);
        if !self.breeder.weaves() || self.unwoven <= interval {
            return 0;
        }
        self.unwoven = 0.0;
        lanes()
    }

    /// One generation. Each member takes over what is good in another, and only its own child
    /// replaces it, which keeps the members apart. The better ones also get larger changes.
    fn breed(&mut self, rng: &mut Rng) -> f64 {
        rng.shuffle(&mut self.members);
        let woven = self.weavings();
        let (members, size) = (&self.members, self.size);
        let breeder = Breeder { blame: &self.blame, ..self.breeder };
        let mutants = (size as f64 * MUTANTS * self.breeder.tightness.powi(2)).ceil().max(1.0);
        let mutant = |_| {
            let [one, two, donor] = [(); 3].map(|()| rng.usize(..size));
            Birth::Mutant {
                parent: if members[two].beats(&members[one]) { two } else { one },
                donor,
            }
        };
        // The longest jobs come first, so that children even out the threads' work.
        let mut births = vec![Birth::Woven; woven];
        births.extend((0..mutants as usize).map(mutant));
        births.extend((0..size).map(|parent| Birth::Child { parent, donor: (parent + 1) % size }));
        let mut broods = in_parallel(&births, rng, |&birth, seed| match birth {
            Birth::Woven => breeder.weave(&self.pool, self.least_overload != Some(0.0), seed),
            Birth::Mutant { parent, donor } => {
                breeder.mutate(&members[parent], &members[donor], seed)
            }
            Birth::Child { parent, donor } => {
                breeder.assemble(&members[parent], &members[donor], seed)
            }
        });
        let mutated = &broods[woven..][..mutants as usize];
        for (task, blame) in self.blame.iter_mut().enumerate() {
            *blame = mutated.iter().map(|brood| brood.blame[task]).sum::<f64>() / mutants;
        }
        for (birth, brood) in births.into_iter().zip(&mut broods).rev() {
            let Some(draft) = brood.draft.take() else { continue };
            let at = match birth {
                Birth::Child { parent, .. } => parent,
                _ => self.rival(&draft),
            };
            self.admit(draft, at);
        }
        self.learn(broods)
    }

    /// Puts `draft` in the place of a member that it beats, unless it has a twin.
    fn admit(&mut self, draft: Draft, at: usize) {
        let is_twin = |member: &Draft| {
            !draft.beats(member) && !member.beats(&draft) && member.network == draft.network
        };
        if draft.beats(&self.members[at]) && !self.members.iter().any(is_twin) {
            let is_upper = self.members.iter().filter(|member| member.beats(&draft)).count() as f64
                <= 0.25 * self.size as f64;
            self.idle = if is_upper { 0 } else { self.idle };
            self.members[at] = draft;
        }
    }
}

/// The jobs that are made to run side by side. A lone thread takes two in turn, as breeding needs
/// two members, and so it does the very work that two threads would.
fn lanes() -> usize {
    rayon::current_num_threads().max(2)
}

/// The results of `jobs`, each run with a seed of its own. Threads take the jobs strictly in turn.
fn in_parallel<Job: Sync>(
    jobs: &[Job],
    rng: &mut Rng,
    run: impl Fn(&Job, u64) -> Brood + Sync,
) -> Vec<Brood> {
    let seeded = jobs.iter().map(|job| (job, rng.u64(..))).enumerate().par_bridge();
    let mut done: Vec<_> = seeded.map(|(number, (job, seed))| (number, run(job, seed))).collect();
    done.sort_by_key(|done| done.0);
    done.into_iter().map(|done| done.1).collect()
}
