//! What the makers of a population's members share, and the making of a founder.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::partition;
use crate::model::{Objective, Role, Station, Trip};
use crate::search::anneal::Draft;
use crate::search::budget::Span;
use crate::search::construct::Splitter;
use crate::search::context::{Context, Incumbent};
use crate::search::goal::{Goal, Standing};
use crate::search::moves::LocalSearch;
use crate::search::params::between;
use crate::search::pool::Pool;
use crate::search::schedule::Schedule;
use crate::search::state::{State, Subproblem};
use crate::tour::{self, Effort};
use crate::{Place, Walk};

/// What comes of one attempt to make a member.
#[derive(Default)]
pub struct Birth {
    pub draft: Option<Draft>,
    /// In iterations.
    pub work: f64,
    /// For each task, the penalty that annealing ended with, and the trips that it met.
    pub penalties: Vec<f32>,
    pub pool: Pool,
}

#[derive(Clone)]
pub struct Breeder<'a> {
    pub context: &'a Context<'a>,
    pub splitter: &'a Splitter<'a>,
    pub problem: &'a Subproblem<'a>,
    pub objective: Objective,
    pub most_trips: i32,
    /// For each task, the penalty that annealing starts with; or empty.
    pub penalties: Vec<f32>,
    /// From near 0, where the plan is all but a plain tour, to 1, where the battery shapes it.
    /// The first calls for many good tours, the second for long annealing.
    pub tightness: f64,
}

impl Breeder<'_> {
    pub fn tasks(&self) -> f64 {
        self.problem.tasks.into()
    }

    /// What a founder takes, and what a member takes after that until the population settles.
    pub fn iterations(&self) -> [f64; 2] {
        let (params, tasks) = (self.problem.params, self.tasks());
        let scale = tasks * self.tightness * (tasks / params.shallow_tasks).max(1.0);
        [params.founder_iterations * self.tightness * scale, params.member_iterations * scale]
    }

    pub fn goal(&self) -> Goal {
        let (problem, robots) = (self.problem, &self.context.instance.robots);
        let anchor = |(robot, start): (u32, Option<Place>)| match problem.shape.is_circuit {
            true => Some(vec![(robot, Station::recharge(problem.numbers[&start?]))]),
            false => Some(vec![(robot, Station { place: 0, role: Role::Start })]),
        };
        let anchors = (0..).zip(robots.iter().map(|robot| robot.start)).filter_map(anchor);
        let mut goal = Goal::new(problem, self.objective, anchors.collect());
        (goal.most_trips, goal.penalties) = (self.most_trips, self.penalties.clone());
        if self.objective == Objective::Makespan {
            goal.elsewhere = vec![0.0; robots.len()];
        }
        goal
    }

    pub fn standing(&self, trips: &[Trip]) -> Standing {
        let goal = self.goal();
        goal.standing(&State::new(self.problem, trips, &goal.elsewhere, &goal.penalties))
    }

    pub fn walks(&self, trips: &[Trip]) -> Vec<Walk> {
        self.context.shape.walks(self.context.instance, &self.problem.export(trips))
    }

    pub fn trips(&self, walks: &[Walk]) -> Option<Vec<Trip>> {
        self.problem.import(&self.context.shape.trips(self.context.instance, walks))
    }

    /// Offers a draft, and its order of tasks with the best recharges.
    pub fn offer(&self, draft: &Draft, incumbent: &mut Incumbent) {
        let walks = self.walks(&draft.trips);
        incumbent.offer(&walks);
        self.splitter.recharged(&walks, true).inspect(|walks| incumbent.offer(walks));
    }

    /// Only where the battery shapes the plan do the same trips recur in many plans.
    pub fn pools_trips(&self) -> bool {
        self.tightness >= self.problem.params.pool_tightness && partition::applies(self.problem)
    }

    /// Anneals a new member round `focus`, or everywhere if that is empty. It begins at `heat`, and
    /// with overload at no more than `price`.
    pub fn cool(
        &self,
        mut search: LocalSearch,
        focus: &[u32],
        span: Span,
        heat: f64,
        price: f64,
    ) -> Birth {
        let Context { params, stop, .. } = self.context;
        let heats = [heat, params.member_cold].map(|heat| heat * self.tightness);
        let schedule =
            Schedule { most_price: [price, params.last_price], ..Schedule::new(span, heats) };
        search.pool = self.pools_trips().then(Pool::default);
        let draft = Some(search.anneal(&schedule, focus, stop));
        let penalties = search.state.serving.iter().map(|task| task.penalty).collect();
        Birth { draft, work: search.iterations, penalties, pool: search.pool.unwrap_or_default() }
    }

    /// A plan made of trips from `pool`, and then annealed a little.
    pub fn partition(&self, pool: &Pool, is_hunt: bool, mut rng: Rng) -> Birth {
        let (problem, Context { params, stop, .. }) = (self.problem, self.context);
        let fee = if is_hunt { params.hunt_fee } else { params.held_fee } * problem.room.range();
        let fee = if self.objective == Objective::Recharges { fee } else { 0.0 };
        let count = between([params.fewest_columns, params.most_columns], rng.f64()) as usize;
        let columns = pool.regrets(count, fee * params.fee_spread.powf(rng.f64()), params);
        let (trips, work) =
            partition::partition(problem, &columns, self.most_trips, stop, &mut rng);
        let Some(trips) = trips else { return Birth { work, ..Birth::default() } };
        let (goal, span) = (self.goal(), Span::of(params.mutant_iterations * self.tasks()));
        let search = LocalSearch::new(problem, &trips, &goal, params.mutant_price, rng);
        let birth = self.cool(search, &[], span, params.partition_heat, params.last_price);
        Birth { work: birth.work + work, ..birth }
    }

    /// Anneals `source`, or with `is_fresh` a new tour of each robot's tasks in it.
    pub fn found(&self, source: &[Trip], is_fresh: bool, span: Span, mut rng: Rng) -> Birth {
        let params = self.problem.params;
        let fresh = is_fresh.then(|| self.on_fresh_tours(source, &mut rng)).flatten();
        let source = fresh.as_deref().unwrap_or(source);
        let goal = self.goal();
        let mut search = LocalSearch::new(self.problem, source, &goal, params.first_price, rng);
        search.shed_trips();
        let founder = self.cool(search, &[], span, params.founder_heat, params.founder_price);
        Birth { work: founder.work + 2.0 * self.tasks(), ..founder }
    }

    fn on_fresh_tours(&self, source: &[Trip], rng: &mut Rng) -> Option<Vec<Trip>> {
        let Context { travel, stop, near_depots, .. } = self.context;
        let walk = |(robot, walk): (usize, Walk)| {
            let mut order = self.context.order(&walk);
            // A tour that calls at some depots has the legs that lead past them.
            let share = walk.len().saturating_sub(order.len()) as f64 / order.len().max(1) as f64;
            let callers = order.iter().filter(|_| rng.f64() < share);
            let depots: BTreeSet<Place> = callers.map(|&task| near_depots.of(task)[0]).collect();
            order.extend(depots);
            rng.shuffle(&mut order);
            let tour = tour::improve(travel, &order, Effort::LIN_KERNIGHAN, stop);
            self.splitter.round(robot, &[], &self.context.order(&tour))
        };
        let walks: Option<Vec<Walk>> =
            self.walks(source).into_iter().enumerate().map(walk).collect();
        self.trips(&walks?)
    }
}
