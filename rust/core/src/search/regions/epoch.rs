//! One epoch: annealing regions side by side, so that their results always fit together.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::iter::repeat_n;
use std::time::Instant;

use fastrand::Rng;
use rayon::prelude::*;

use crate::Walk;
use crate::model::{Objective, Role, Station, Time, Trip};
use crate::search::anneal::Draft;
use crate::search::context::Context;
use crate::search::epochs::bisect;
use crate::search::goal::{Anchor, Goal};
use crate::search::moves::LocalSearch;
use crate::search::params::Params;
use crate::search::schedule::Schedule;
use crate::search::state::{State, Subproblem};
use crate::travel::neighbours::Lists;

/// What carries over from one epoch to the next.
pub struct Regions<'a> {
    context: &'a Context<'a>,
    params: Params,
    count: usize,
    near_tasks: Option<Lists>,
    /// The price of overload that suited the last epoch.
    price: f64,
    /// If set, a fleet is not evened out, but made cheaper within this makespan.
    pub deadline: Option<Time>,
}

impl<'a> Regions<'a> {
    /// Listing neighbours once for all takes memory, so it is done only for `many_epochs`.
    pub fn new(context: &'a Context, walks: &[Walk], tightness: f64, many_epochs: bool) -> Self {
        let Context { instance, travel, params, .. } = context;
        let (all, width) = (instance.tasks(), params.near_tasks as usize);
        let (tasks, robots) = (all.len() as f64, instance.robots.len() as f64);
        // As many regions for each thread, unless they would be too small to let trips change much.
        let count = (tasks / params.region_tasks).ceil() as usize;
        let count = count.next_multiple_of(rayon::current_num_threads());
        let count = count.min((tasks / params.least_region_tasks) as usize);
        let teams = (robots / params.region_robots).max(tasks / params.fleet_region_tasks);
        // A region with a long trip or two has nowhere to put what a late robot must give up.
        let trips = walks.iter().map(|walk| walk.len().max(2) - 1).sum::<usize>() as f64 - tasks;
        let teams = teams.min(trips / params.region_robots);
        Self {
            context,
            params: params.for_regions(tightness, context.must_balance()),
            count: if context.must_balance() { count.min(teams as usize) } else { count },
            near_tasks: many_epochs.then(|| Lists::nearest(travel, all.len(), all, width)),
            price: params.first_price,
            deadline: None,
        }
    }

    /// One epoch. `schedule` has the work for all regions together.
    pub fn anneal(&mut self, walks: &[Walk], schedule: Schedule, rng: &mut Rng) -> Vec<Walk> {
        let context @ Context { instance, travel, shape, .. } = self.context;
        // With robots enough, each stays in one region, which can then see all that it has to do.
        let is_by_robot = context.must_balance() && walks.len() >= 2 * self.count;
        let about = |trip: &Trip| {
            let places = if is_by_robot { &walks[trip.frame.robot as usize] } else { &trip.tasks };
            (*places.get(places.len() / 2).unwrap_or(&trip.frame.ends[0].place), trip.tasks.len())
        };
        let regions = bisect(travel, shape.trips(instance, walks), &about, self.count, rng);
        let Self { params, near_tasks, price, .. } = &*self;
        let (near_tasks, price, durations) =
            (near_tasks.as_ref(), *price, durations(context, walks));
        let trips;
        (trips, self.price) = Epoch {
            context,
            near_tasks,
            schedule,
            params,
            price,
            durations,
            deadline: self.deadline,
        }
        .run(regions, rng);
        shape.walks(instance, &trips)
    }
}

/// Each robot's duration if the objective is makespan, and otherwise none.
fn durations(context: &Context, walks: &[Walk]) -> Vec<Time> {
    let instance = context.instance;
    let duration = |(robot, walk): (_, &Walk)| {
        instance.score_route(robot, walk).map_or(0.0, |score| score.duration)
    };
    let routes = instance.robots.iter().zip(walks);
    routes.filter(|_| context.objective == Objective::Makespan).map(duration).collect()
}

struct Epoch<'a> {
    context: &'a Context<'a>,
    near_tasks: Option<&'a Lists>,
    schedule: Schedule,
    params: &'a Params,
    price: f64,
    durations: Vec<Time>,
    deadline: Option<Time>,
}

/// For each station, the number of regions that it is in. A circuit's start counts one more.
type Sharing = HashMap<Anchor, u32>;

fn stations(trips: &[Trip]) -> BTreeSet<Anchor> {
    trips.iter().flat_map(|trip| trip.frame.ends.map(|end| (trip.frame.robot, end))).collect()
}

impl Epoch<'_> {
    /// All the regions' new trips, and the price of overload that suited them.
    fn run(mut self, regions: Vec<Vec<Trip>>, rng: &mut Rng) -> (Vec<Trip>, f64) {
        let start = self.context.instance.robots[0].start.filter(|_| self.context.shape.is_circuit);
        let mut sharing = Sharing::from_iter(start.map(|start| ((0, Station::recharge(start)), 1)));
        for station in regions.iter().flat_map(|trips| stations(trips)) {
            *sharing.entry(station).or_default() += 1;
        }
        // Threads to spare try the same regions again.
        let threads = rayon::current_num_threads();
        let tries = (threads / regions.len()).max(1);
        let jobs = (regions.len() * tries).next_multiple_of(threads);
        self.schedule.span = self.schedule.span.times(1.0 / jobs as f64);
        let mut rngs = || (0..tries).map(|_| rng.fork()).collect();
        let jobs: Vec<_> = regions.into_iter().map(|trips| (trips, rngs())).collect();
        let anneal = |(trips, rngs)| self.anneal(trips, &sharing, rngs);
        let (trips, prices): (Vec<_>, Vec<f64>) =
            jobs.into_par_iter().with_max_len(1).map(anneal).unzip();
        let mean_log = prices.iter().map(|price| price.ln()).sum::<f64>() / prices.len() as f64;
        (trips.into_iter().flatten().collect(), mean_log.exp())
    }

    fn anneal(&self, trips: Vec<Trip>, sharing: &Sharing, rngs: Vec<Rng>) -> (Vec<Trip>, f64) {
        let (began, stop, mut schedule) = (Instant::now(), &self.context.stop, self.schedule);
        if stop.is_due() || trips.iter().all(|trip| trip.tasks.is_empty()) {
            return (trips, self.price);
        }
        let problem =
            Subproblem::new(self.context, &trips, self.near_tasks, schedule.span.expected);
        let own = problem.import(&trips).expect("a subproblem has its trips' stations");
        let state = State::new(&problem, &own, &vec![0.0; self.durations.len()], &[]);
        let goal = self.goal(&state, &trips, sharing);
        // Where tasks lie further apart, more is at stake. They get more heat, and more steps.
        let scales = problem.scales(self.params.locality);
        let turns = |(task, scale): (u32, &f32)| repeat_n(task, (4.0 * scale).round() as usize);
        let seeds = Vec::from_iter((0..).zip(&scales).flat_map(turns));
        schedule.span.seconds = (schedule.span.seconds - began.elapsed().as_secs_f64()).max(0.0);
        let attempt = |rng| {
            let mut search = LocalSearch::new(&problem, &own, &goal, self.price, rng);
            (search.params, search.scales) = (self.params, &scales);
            search.anneal(&schedule, &seeds, stop)
        };
        let drafts: Vec<Draft> = rngs.into_par_iter().map(attempt).collect();
        let best = Draft::best(&drafts);
        (problem.export(&best.trips), best.price)
    }

    /// Each region keeps linked what it links now, so that the plan holds whatever the others do.
    fn goal(&self, state: &State, trips: &[Trip], sharing: &Sharing) -> Goal {
        let (problem, components) = (state.problem, state.components());
        let mut groups: BTreeMap<u32, Vec<Anchor>> = BTreeMap::new();
        for (robot, station) in stations(trips) {
            let own = Station { place: problem.numbers[&station.place], ..station };
            let is_anchor = station.role != Role::Recharge || sharing[&(robot, station)] > 1;
            if is_anchor && let Some(end) = state.find(robot, own) {
                let component = components.find(state.nodes[end].trip);
                groups.entry(component).or_default().push((robot, own));
            }
        }
        let mut goal = Goal::new(problem, self.context.objective, groups.into_values().collect());
        if self.context.objective == Objective::Recharges {
            goal.prices.trip = problem.params.trip_price * problem.room.range();
            goal.most_trips = state.totals.trips;
        }
        if self.deadline.is_some() {
            (goal.objective, goal.deadline) = (Objective::Time, self.deadline);
        }
        // A robot that is in several regions leaves to each a part of its slack or its catching up.
        let mean = self.durations.iter().sum::<Time>() / self.durations.len() as f64;
        goal.elsewhere = vec![f64::NEG_INFINITY; self.durations.len()];
        for robot in
            trips.iter().map(|trip| trip.frame.robot).filter(|_| !self.durations.is_empty())
        {
            let (whole, part) = (self.durations[robot as usize], state.durations[robot]);
            let share = if whole > 0.0 { part / whole } else { 1.0 };
            let (aim, share) = self.deadline.map_or((mean, share.sqrt()), |aim| (aim, share));
            goal.elsewhere[robot as usize] = aim + share * (whole - aim) - part;
        }
        goal
    }
}
