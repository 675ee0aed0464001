//! What the makers of a population's members share, and the ways to make one without parents.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::Context;
use super::anneal::{Annealer, Draft, Schedule, between};
use super::arena::Arena;
use super::budget::Span;
use super::goal::{Goal, Standing};
use super::incumbent::Incumbent;
use super::layout::Layout;
use super::mix::Mix;
use super::pool::Pool;
use super::router::Router;
use super::trip::{Role, Station, Trip};
use super::weave;
use crate::model::Objective;
use crate::tour::{self, Effort};
use crate::{Place, Walk};

/// For each task, at full tightness.
const FOUNDING_ITERATIONS: f64 = 28.0;
/// Temperatures are in mean legs, at full tightness.
const FOUNDING_HOT: f64 = 2.0;
const FOUNDING_COLD: f64 = 0.15;
/// The highest price of overload at the end of a member's annealing.
pub const LAST_PRICE: f64 = 100.0;
const WEAVING_TIGHTNESS: f64 = 0.45;
/// The range of the number of trips to weave from. Few are searched better, and many hold more.
const FEWEST_STRANDS: f64 = 600.0;
const MOST_STRANDS: f64 = 2500.0;
/// When recharges are to be saved, the least fee for a woven trip as a share of the battery: while
/// no plan of so few trips is known, and after. Fees are spread over a factor.
const HUNT_FEE: f64 = 0.85;
const HELD_FEE: f64 = 0.02;
const FEE_SPREAD: f64 = 6.0;
/// The annealing of a woven plan: iterations for each task, temperatures and price of overload.
const WOVEN_ITERATIONS: f64 = 7.5;
const WOVEN_HOT: f64 = 0.25;
const WOVEN_COLD: f64 = 0.1;
const WOVEN_PRICE: f64 = 3.3;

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
    pub fn of(draft: Draft, annealer: Annealer, other_work: f64) -> Self {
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

    pub fn goal(&self, trips: &[Trip], rng: &mut Rng) -> Goal {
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

    pub fn annealer<'g>(
        &'g self,
        trips: &[Trip],
        goal: &'g Goal,
        price: f64,
        seed: u64,
    ) -> Annealer<'g> {
        let mut annealer =
            Annealer::new(self.layout(trips), goal, Mix::for_breeding(), price, seed);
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

    pub fn walks(&self, trips: &[Trip]) -> Vec<Walk> {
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

    /// A plan woven from the trips in `pool`, and then annealed a little.
    pub fn weave(&self, pool: &Pool, is_hunt: bool, seed: u64) -> Brood {
        let (arena, stop, mut rng) = (self.arena, &self.context.stop, Rng::with_seed(seed));
        let least_fee = arena.room * if is_hunt { HUNT_FEE } else { HELD_FEE };
        let fee = match self.objective {
            Objective::Recharges => least_fee * FEE_SPREAD.powf(rng.f64()),
            _ => self.context.instance.chargers[0].recharge(0.0).cost,
        };
        let trips = pool.regrets(between([FEWEST_STRANDS, MOST_STRANDS], rng.f64()) as usize, fee);
        let (woven, work) = weave::weave(arena, &trips, self.most_trips, stop, &mut rng);
        let Some(woven) = woven else { return Brood { work, ..Brood::default() } };
        let goal = self.goal(&woven, &mut rng);
        let mut annealer = self.annealer(&woven, &goal, WOVEN_PRICE, rng.u64(..));
        let span = Span::of_iterations(WOVEN_ITERATIONS * f64::from(arena.tasks));
        let draft = annealer.run(
            &Schedule::new(span, [WOVEN_HOT, WOVEN_COLD].map(|heat| heat * arena.unit)),
            &[],
            stop,
        );
        Brood::of(draft, annealer, work)
    }
}
