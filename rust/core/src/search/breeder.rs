//! The ways to make a member of a population.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::Context;
use super::anneal::{Annealer, Draft, Schedule, between};
use super::arena::Arena;
use super::budget::Span;
use super::crossover::{Links, Swap};
use super::goal::{Goal, Standing};
use super::incumbent::Incumbent;
use super::layout::Layout;
use super::pool::Pool;
use super::router::Router;
use super::trip::{Role, Station, Trip};
use super::weave;
use crate::instance::End;
use crate::objective::Objective;
use crate::tour::{self, Effort};
use crate::{Place, Walk};

/// For each task, at full tightness.
const FOUNDING_ITERATIONS: f64 = 28.0;
/// Temperatures are in mean legs, at full tightness.
const FOUNDING_HOT: f64 = 2.0;
const FOUNDING_COLD: f64 = 0.15;
/// The share of swaps that take their neighbours along.
const BLOCK_SHARE: f64 = 0.4;
/// In mean legs at full tightness: the most that a swap may add and be tried, and a child be worse
/// and be mended.
const MOST_DETOUR: f64 = 5.0;
const MOST_HARM: f64 = 15.0;
/// The swaps tried on one parent, and the steps of annealing that mend each at full tightness.
const CHILDREN: f64 = 12.0;
const MENDING_ITERATIONS: f64 = 45.0;
/// Mutants' least price of overload, and the factor over which their prices are spread. High prices
/// get them away from plans that all but fit.
const MUTANT_PRICE: f64 = 3.3;
const STERNNESS: f64 = 4.0;
/// The highest price of overload at the end of a member's annealing.
const LAST_PRICE: f64 = 100.0;
/// For each task, at full tightness.
const MUTANT_ITERATIONS: f64 = 7.5;
const MUTANT_HOT: f64 = 1.15;
const MUTANT_WARM: f64 = 0.55;
const MUTANT_COLD: f64 = 0.1;
/// The share of mutants that take a district from a donor.
const DISTRICT_SHARE: f64 = 0.8;
/// The share of a mutant's annealing in which its trips keep their depots.
const HOLDING_SHARE: f64 = 0.7;

const WEAVING_TIGHTNESS: f64 = 0.45;
const HUNT_FEE: f64 = 1.5;
const HELD_FEE: f64 = 0.08;
const FEE_SPREAD: f64 = 3.0;
const FEWEST_STRANDS: f64 = 600.0;
const MOST_STRANDS: f64 = 3000.0;
const WOVEN_HOT: f64 = 0.25;

/// What comes of one attempt to make a member.
#[derive(Default)]
pub struct Brood {
    pub draft: Option<Draft>,
    /// In iterations.
    pub work: f64,
    /// The blame that annealing ended with, and the trips that it met.
    pub blame: Vec<f64>,
    pub pool: Pool,
}

impl Brood {
    fn of(draft: Draft, annealer: Annealer, other_work: f64) -> Self {
        let (work, pool) = (annealer.iterations + other_work, annealer.pool.unwrap_or_default());
        Self { draft: Some(draft), work, blame: annealer.layout.blame, pool }
    }
}

#[derive(Clone, Copy)]
pub struct Breeder<'a> {
    pub context: &'a Context<'a>,
    pub router: &'a Router<'a>,
    pub arena: &'a Arena<'a>,
    pub objective: Objective,
    pub most_trips: u32,
    /// For each task, the blame that annealing starts with.
    pub blame: &'a [f64],
    /// From near 0, where the plan is all but a plain tour, to 1, where the battery shapes it.
    /// The first calls for many good tours, the second for long annealing.
    pub tightness: f64,
}

impl Breeder<'_> {
    pub fn founding_iterations(&self) -> f64 {
        FOUNDING_ITERATIONS * self.tightness.powf(1.5) * f64::from(self.arena.tasks)
    }

    fn goal(&self, trips: &[Trip], rng: &mut Rng) -> Goal {
        let (arena, robots) = (self.arena, &self.context.instance.robots);
        let anchor = |(robot, start): (u32, Option<Place>)| match arena.shape.is_circuit {
            true => Some(vec![(robot, Station::recharge(arena.number(start?)))]),
            false => Some(vec![(robot, Station { place: 0, role: Role::Start })]),
        };
        let anchors = (0..).zip(robots.iter().map(|robot| robot.start)).filter_map(anchor);
        let mut goal =
            Goal { most_trips: self.most_trips, ..Goal::new(self.objective, anchors.collect()) };
        if goal.objective == Objective::Makespan {
            goal.hasten(&Layout::new(arena, trips), rng);
        }
        goal
    }

    pub fn layout(&self, trips: &[Trip]) -> Layout<'_> {
        Layout::with_blame(self.arena, trips, self.blame.to_vec())
    }

    fn annealer<'g>(
        &'g self,
        trips: &[Trip],
        goal: &'g Goal,
        price: f64,
        seed: u64,
    ) -> Annealer<'g> {
        let mut annealer = Annealer::new(self.layout(trips), goal, price, seed);
        annealer.pool = self.weaves().then(Pool::default);
        annealer
    }

    /// Only where the battery shapes the plan do the same trips recur in many plans.
    pub fn weaves(&self) -> bool {
        self.tightness >= WEAVING_TIGHTNESS && weave::applies(self.arena)
    }

    pub fn standing(&self, trips: &[Trip]) -> Standing {
        self.goal(trips, &mut Rng::with_seed(0)).standing(&self.layout(trips))
    }

    fn walks(&self, trips: &[Trip]) -> Vec<Walk> {
        self.context.shape.walks(self.context.instance, &self.arena.export(trips))
    }

    pub fn trips(&self, walks: &[Walk]) -> Option<Vec<Trip>> {
        self.arena.try_import(&self.context.shape.trips(self.context.instance, walks))
    }

    /// Offers a draft, and its order of tasks with the best recharges.
    pub fn offer(&self, draft: &Draft, incumbent: &mut Incumbent) {
        let walks = self.walks(&draft.trips);
        incumbent.offer(&walks);
        if let Some(walks) = self.router.recharged_anew(&walks) {
            incumbent.offer(&walks);
        }
    }

    /// Anneals `source`, or with `is_fresh` a new tour of each robot's tasks in it.
    pub fn found(&self, source: &[Trip], is_fresh: bool, span: Span, seed: u64) -> Brood {
        let (mut rng, stop) = (Rng::with_seed(seed), &self.context.stop);
        let fresh = is_fresh.then(|| self.on_fresh_tours(source, &mut rng)).flatten();
        let source = fresh.as_deref().unwrap_or(source);
        let goal = self.goal(source, &mut rng);
        let mut annealer = self.annealer(source, &goal, 2.0, rng.u64(..));
        annealer.shed_trips();
        let temperatures =
            [FOUNDING_HOT, FOUNDING_COLD].map(|heat| heat * self.tightness * self.arena.unit);
        let most_price = [5.0, LAST_PRICE];
        let founder =
            annealer.run(&Schedule { most_price, ..Schedule::new(span, temperatures) }, &[], stop);
        Brood::of(founder, annealer, 2.0 * f64::from(self.arena.tasks))
    }

    fn on_fresh_tours(&self, source: &[Trip], rng: &mut Rng) -> Option<Vec<Trip>> {
        let Context { instance, stop, .. } = self.context;
        let walk = |(robot, walk): (usize, Walk)| {
            let mut order = self.context.order(&walk);
            // A tour that calls at some depots has the legs that lead past them.
            let share = walk.len().saturating_sub(order.len()) as f64 / order.len().max(1) as f64;
            let near = order
                .iter()
                .filter(|_| rng.f64() < share)
                .map(|&task| self.context.near_depots.of(task)[0]);
            let depots: BTreeSet<Place> = near.collect();
            order.extend(depots);
            rng.shuffle(&mut order);
            let tour = tour::improve(&instance.travel, &order, Effort::LIN_KERNIGHAN, stop);
            self.router.round(robot, &[], &self.context.order(&tour))
        };
        self.trips(
            &self.walks(source).into_iter().enumerate().map(walk).collect::<Option<Vec<_>>>()?,
        )
    }

    fn swaps(&self, parent: &Links, donor: &Draft, rng: &mut Rng) -> Vec<Swap> {
        let is_alone = self.context.instance.robots.len() == 1;
        let mut swaps =
            if is_alone { parent.swaps_towards(self.arena, &donor.trips, rng) } else { Vec::new() };
        rng.shuffle(&mut swaps);
        swaps
    }

    /// The parent after `swaps`, made whole again, though perhaps overloaded.
    fn child<'g>(
        &'g self,
        parent: &Links,
        swaps: &[&Swap],
        goal: &'g Goal,
        price: f64,
        seed: u64,
    ) -> Option<Annealer<'g>> {
        let (trips, rings) = parent.swapped(self.arena, swaps)?;
        let mut terminals = trips
            .iter()
            .flat_map(|trip| trip.ends)
            .filter(|end| end.role != Role::Recharge)
            .map(|end| end.place);
        let is_torn = self.context.instance.robots[0].end == End::Start
            && terminals.next() != terminals.next();
        if trips.is_empty() || is_torn {
            return None;
        }
        let mut annealer = self.annealer(&trips, goal, price, seed);
        rings.iter().for_each(|ring| annealer.splice(ring));
        annealer.link_up().then_some(())?;
        annealer.shed_trips();
        Some(annealer)
    }

    /// The parent with each of a few small parts of the donor that improves it, if any does.
    pub fn assemble(&self, parent: &Draft, donor: &Draft, seed: u64) -> Brood {
        let (arena, mut rng) = (self.arena, Rng::with_seed(seed));
        let goal = self.goal(&parent.trips, &mut rng);
        let price = parent.price.clamp(3.0, 10.0);
        let mut links = Links::new(arena, &parent.trips);
        let mut value = self.annealer(&parent.trips, &goal, price, 0).value();
        let swaps = self.swaps(&links, donor, &mut rng);
        let (mut best, mut iterations, mut tried) = (None, 0.0, 0.0);
        for swap in &swaps {
            let mut chosen = vec![swap];
            if rng.f64() < BLOCK_SHARE {
                chosen.extend(swaps.iter().filter(|other| swap.adjoins(other, arena)).take(4));
            }
            let detour: f64 = chosen.iter().map(|swap| swap.detour(arena)).sum();
            let leeway = arena.unit * self.tightness;
            if detour > MOST_DETOUR * leeway || tried >= CHILDREN || self.context.stop.is_due() {
                continue;
            }
            (tried, iterations) = (tried + 1.0, iterations + f64::from(arena.tasks) / 30.0);
            let Some(mut annealer) = self.child(&links, &chosen, &goal, price, rng.u64(..)) else {
                continue;
            };
            let is_shorter = goal.value(&annealer.layout) < value;
            annealer.relieve();
            if is_shorter && annealer.value() >= value && rng.f64() > self.tightness {
                iterations += f64::from(arena.tasks) / 10.0;
                let walks = self.router.recharged_anew(&self.walks(&annealer.layout.trips()));
                if let Some(trips) = walks
                    .and_then(|walks| self.trips(&walks))
                    .filter(|trips| trips.len() <= self.most_trips as usize)
                {
                    annealer = self.annealer(&trips, &goal, price, rng.u64(..));
                }
            }
            let focus: Vec<u32> = chosen.iter().flat_map(|swap| swap.tasks(arena)).collect();
            let is_hopeful = annealer.value() - value < MOST_HARM * leeway * self.tightness;
            let steps = if is_hopeful {
                (MENDING_ITERATIONS * self.tightness + 0.5 * focus.len() as f64).min(60.0)
            } else {
                0.0
            };
            let schedule = Schedule::new(Span::of_iterations(steps), [arena.unit * 0.02; 2]);
            let child = Draft {
                price: parent.price,
                ..annealer.run(&schedule, &focus, &self.context.stop)
            };
            iterations += annealer.iterations;
            if child.beats(best.as_ref().unwrap_or(parent)) {
                (links, value) = (Links::new(arena, &child.trips), annealer.value());
                best = Some(child);
            }
        }
        Brood { draft: best, work: iterations, ..Brood::default() }
    }

    /// The parent with a whole district of the donor, or else jolted, and then annealed.
    pub fn mutate(&self, parent: &Draft, donor: &Draft, seed: u64) -> Brood {
        let (arena, stop, mut rng) = (self.arena, &self.context.stop, Rng::with_seed(seed));
        let (goal, price) =
            (self.goal(&parent.trips, &mut rng), MUTANT_PRICE * STERNNESS.powf(rng.f64()));
        let links = Links::new(arena, &parent.trips);
        let swaps = if rng.f64() < DISTRICT_SHARE {
            self.swaps(&links, donor, &mut rng)
        } else {
            Vec::new()
        };
        let (centre, mut district): (_, Vec<&Swap>) =
            (rng.u32(..arena.tasks), swaps.iter().collect());
        district.sort_by_cached_key(|swap| swap.distance(centre, arena).to_bits());
        district.truncate((swaps.len() as f64 * (0.1 + 0.5 * rng.f64())).ceil() as usize);
        let child = (swaps.len() > 1)
            .then(|| self.child(&links, &district, &goal, price, rng.u64(..)))
            .flatten();
        let mut annealer = child.unwrap_or_else(|| {
            let mut annealer = self.annealer(&parent.trips, &goal, price, rng.u64(..));
            (0..rng.usize(1..=2)).for_each(|_| annealer.jolt());
            annealer
        });
        // The new network of depots is held at first, or it would be undone before it could pay.
        let span =
            Span::of_iterations(MUTANT_ITERATIONS * f64::from(arena.tasks) * self.tightness.sqrt());
        let [hot, warm, cold] =
            [MUTANT_HOT, MUTANT_WARM, MUTANT_COLD].map(|heat| heat * arena.unit * self.tightness);
        let (held, most_price) = (HOLDING_SHARE, [2.0 * price, LAST_PRICE]);
        let holding = Schedule::new(span.times(held), [hot, warm]);
        annealer.run(
            &Schedule { kicks: 0.0, most_price: [most_price[0]; 2], ..holding },
            &[],
            stop,
        );
        let mutant = annealer.run(
            &Schedule { most_price, ..Schedule::new(span.times(1.0 - held), [warm, cold]) },
            &[],
            stop,
        );
        Brood::of(mutant, annealer, 0.0)
    }

    /// A plan woven from the trips in `pool`, and then annealed a little.
    pub fn weave(&self, pool: &Pool, is_hunt: bool, seed: u64) -> Brood {
        let (arena, stop, mut rng) = (self.arena, &self.context.stop, Rng::with_seed(seed));
        let fee = match self.objective {
            Objective::Recharges => {
                arena.room
                    * (0.5 + rng.f64())
                    * if is_hunt { HUNT_FEE } else { HELD_FEE }
                    * FEE_SPREAD.powf(rng.f64())
            }
            _ => self.context.instance.chargers[0].recharge(0.0).cost,
        };
        let trips = pool.regrets(between([FEWEST_STRANDS, MOST_STRANDS], rng.f64()) as usize, fee);
        let (woven, work) = weave::weave(arena, &trips, self.most_trips, stop, &mut rng);
        let Some(woven) = woven else { return Brood { work, ..Brood::default() } };
        let goal = self.goal(&woven, &mut rng);
        let mut annealer = self.annealer(&woven, &goal, MUTANT_PRICE, rng.u64(..));
        let span = Span::of_iterations(MUTANT_ITERATIONS * f64::from(arena.tasks));
        let draft = annealer.run(
            &Schedule::new(span, [WOVEN_HOT, MUTANT_COLD].map(|heat| heat * arena.unit)),
            &[],
            stop,
        );
        Brood::of(draft, annealer, work)
    }
}
