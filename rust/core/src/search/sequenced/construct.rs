//! Plans to start from: by Split on a tour, by insertion, and the given ones made whole.

use fastrand::Rng;
use rayon::prelude::*;

use super::anneal::Draft;
use super::context::Context;
use super::incumbent::Incumbent;
use super::merit::Merit;
use super::moves::{LocalSearch, Mending};
use super::near::quickest;
use super::prices::Prices;
use super::state::{Piece, State};
use crate::model::job::{Aim, Bill};
use crate::model::{Energy, Time};
use crate::search::budget::Budget;
use crate::search::schedule::Schedule;
use crate::tour::{self, Effort};
use crate::travel::neighbours::PlaceIndex;
use crate::{Place, Walk, distinct};

/// The best of the first plans. It is valid wherever that is easy.
pub fn start(
    initial: &[Vec<Walk>],
    budget: &Budget,
    incumbent: &mut Incumbent,
    rng: &mut Rng,
) -> Draft {
    let context @ Context { job, params, aim, labeller, homes, .. } = incumbent.context;
    incumbent.offer(homes);
    let tour = tour(context, budget);
    let unit = context.mean_leg(std::slice::from_ref(&tour));
    let split = |orders: Vec<Vec<Place>>| -> Vec<Walk> {
        let walk = |(robot, order): (usize, &Vec<Place>)| {
            let walk = (!order.is_empty()).then(|| labeller.walk(robot, None, order));
            walk.flatten().unwrap_or_else(|| homes[robot].clone())
        };
        orders.par_iter().enumerate().map(walk).collect()
    };
    let mut plans: Vec<Vec<Walk>> = Vec::new();
    for walks in initial {
        let is_valid = context.given.account(walks).is_some();
        plans.push(if is_valid { walks.clone() } else { split(orders_in(context, walks)) });
    }
    let is_open_ended =
        !job.has_windows && job.rules.shift.min(job.rules.max_recharges).is_infinite();
    if is_open_ended {
        plans.push(split(shares(context, &tour)));
    }
    if !is_open_ended || tour.len() as f64 <= params.many_tasks {
        plans.push(homes.clone());
    }
    let mut best = None::<Draft>;
    for walks in plans {
        if best.as_ref().is_some_and(|best| best.merit.is_valid()) && context.stop.is_due() {
            break;
        }
        let mut draft =
            Draft { walks, merit: Merit::Faulty(0.0), prices: Prices::new(context, unit), unit };
        let mut search = LocalSearch::on(context, &draft, rng.fork());
        if context.skips {
            search.insist();
        }
        let order = tour.iter().filter_map(|&visit| job.task(visit));
        search.complete(order.filter(|&task| search.absence.has(task)).collect());
        (draft.walks, draft.merit) = (search.state.walks(), search.merit(&search.delays()));
        incumbent.offer(&draft.walks);
        best = best.filter(|best| !draft.merit.beats(&best.merit, *aim)).or(Some(draft));
    }
    let best = best.expect("there is a plan to start from");
    let unit = context.mean_leg(&best.walks).min(4.0 * unit);
    let mut prices = Prices::new(context, unit);
    if let Merit::Valid(account) = best.merit
        && account.skipped < tour.len()
    {
        let mean_cost = account.score.cost / (tour.len() - account.skipped) as f64;
        prices.worth = prices.worth.max(params.worth * mean_cost);
    }
    Draft { unit, prices, ..best }
}

impl<'a> LocalSearch<'a> {
    /// On the whole of a plan.
    pub fn on(context: &'a Context<'a>, draft: &Draft, rng: Rng) -> Self {
        let state = State::new(&context.job, &Piece::whole(&draft.walks), |_| Bill::default());
        Self::new(context, state, &context.left_out(&draft.walks), (draft.prices, draft.unit), rng)
    }

    /// Puts in absent `tasks`, in that order, breaking as few rules as may be.
    pub fn complete(&mut self, tasks: Vec<Place>) {
        let (prices, params) = (self.prices, self.params);
        self.prices = if self.is_insisting { prices } else { prices.at(params.strict_price) };
        for task in tasks.into_iter().take_while(|_| !self.context.stop.is_requested()) {
            if self.absence.has(task) {
                self.clear();
                self.retry(task);
                self.recreate(f64::INFINITY, params.most_leniency, Mending::Eager);
                self.drop_broken_features();
                self.each_changed_trip(Self::improve_ends);
                self.note_absence();
                self.state.forget();
            }
        }
        self.prices = prices;
    }
}

/// Value comes before any cost, which annealing only weighs it against. So in the end each task
/// that still fits is put in.
pub fn fill(draft: Draft, budget: &Budget, incumbent: &mut Incumbent, rng: &mut Rng) {
    let context @ Context { params, aim, .. } = incumbent.context;
    let rngs: Vec<Rng> = (0..rayon::current_num_threads()).map(|_| rng.fork()).collect();
    let span = budget.left().times(1.0 / rngs.len() as f64);
    let attempt = |rng| {
        let mut search = LocalSearch::on(context, &draft, rng);
        search.insist();
        let heats =
            [params.route_hot, params.route_cold].map(|heat| heat.min(params.route_cold * 5.0));
        search.anneal(&Schedule { most_price: [f64::INFINITY; 2], ..Schedule::new(span, heats) })
    };
    let drafts: Vec<Draft> = rngs.into_par_iter().map(attempt).collect();
    incumbent.offer(&Draft::best(&drafts, *aim).walks);
}

/// Every task once. A pass is followed by the one that begins nearest to its end.
fn tour(context: &Context, budget: &Budget) -> Vec<Place> {
    let (job, tasks) = (context.given, Vec::from_iter(0..context.tasks()));
    let stop = context.stop.by(budget.deadline_after(context.params.first_plan_share));
    let points = tour::through(&quickest(job).travel, &tasks, Effort::LIN_KERNIGHAN, &stop);
    let (mut is_taken, mut tour) = (vec![false; tasks.len()], Vec::new());
    for task in points {
        let mut next = Some(task).filter(|&task| !is_taken[task as usize]);
        while let Some((visit, task)) = next.and_then(|visit| Some((visit, job.task(visit)?))) {
            is_taken[task as usize] = true;
            tour.push(visit);
            let is_open = |&end: &Place| job.task(end).is_some_and(|task| !is_taken[task as usize]);
            let mut near = context.near_ends.of(job.exit(visit)).iter().map(|near| near.place);
            next = near.find(is_open).filter(|_| job.reversed(visit) != visit);
        }
    }
    tour
}

/// Whether `robot` might serve `visit` on a trip of its own.
fn is_able(context: &Context, robot: usize, visit: Place) -> bool {
    let (job, kind) = (context.given, context.given.kind(robot));
    let to_a_stop = |place| {
        let stops = context.near_stops.of(place).iter().map(|near| job.entry(near.place));
        let legs = stops.chain(context.near_depots.of(place).iter().copied()).take(3);
        legs.map(|stop| kind.leg(place, stop).energy).fold(Energy::INFINITY, Energy::min)
    };
    job.ways(visit).filter_map(|way| job.serving(kind, way)).any(|serving| {
        let energy = serving.effort.energy + to_a_stop(visit) + to_a_stop(job.exit(visit));
        kind.overload(energy) == Energy::ZERO && kind.overweight(serving.effort.load) == 0.0
    })
}

/// Each robot's tasks in `walks`, once each.
fn orders_in(context: &Context, walks: &[Walk]) -> Vec<Vec<Place>> {
    let (job, mut is_served) = (context.given, vec![false; context.job.tasks.len()]);
    let mut orders = walks.to_vec();
    orders.resize(job.fleet.len(), Vec::new());
    for (robot, order) in orders.iter_mut().enumerate() {
        let mut is_new = |task: Place| !std::mem::replace(&mut is_served[task as usize], true);
        let may_serve =
            |visit| job.ways(visit).any(|way| job.serving(job.kind(robot), way).is_some());
        order.retain(|&visit| job.task(visit).is_some_and(|task| may_serve(visit) && is_new(task)));
    }
    orders
}

/// The tour shared out. Where the makespan counts, robots get slices of about equal time. Otherwise
/// each task goes to the robot that starts nearest. Either way it goes to one that is able.
fn shares(context: &Context, tour: &[Place]) -> Vec<Vec<Place>> {
    let (job, travel) = (context.given, &quickest(context.given).travel);
    let robots = 0..job.fleet.len();
    let kinds = distinct(robots.clone().map(|robot| job.fleet[robot].kind));
    let of_kind = |kind| robots.clone().filter(move |&robot| job.fleet[robot].kind == kind);
    let time = |robot: usize, at: usize| -> Time {
        let (kind, next) = (job.kind(robot), tour[(at + 1) % tour.len()]);
        let times = [kind.work[tour[at] as usize].time, kind.leg(job.exit(tour[at]), next).time];
        times.into_iter().filter(|time| time.is_finite()).sum()
    };
    let mut wholes = vec![0.0; job.kinds.len()];
    for robot in kinds.iter().filter_map(|&kind| of_kind(kind).next()) {
        wholes[job.fleet[robot].kind] =
            (0..tour.len()).map(|at| time(robot, at)).sum::<Time>().max(1e-300);
    }
    let whole = |robot: usize| wholes[job.fleet[robot].kind];
    let fair = 1.0 / robots.clone().map(|robot| 1.0 / whole(robot)).sum::<f64>();
    let mut spares: Vec<usize> = kinds.iter().filter_map(|&kind| of_kind(kind).next()).collect();
    spares.sort_by(|&a, &b| whole(a).total_cmp(&whole(b)));

    let starts = distinct(job.fleet.iter().filter_map(|member| member.robot.start));
    let index = PlaceIndex::new(travel, starts.iter().copied());
    let quickest_from = |&start: &Place| {
        let here = robots.clone().filter(|&robot| job.fleet[robot].robot.start == Some(start));
        here.min_by(|&a, &b| whole(a).total_cmp(&whole(b))).unwrap_or(0)
    };
    let hosts: Vec<usize> = starts.iter().map(quickest_from).collect();
    let host = |visit| Some(hosts[starts.binary_search(index.nearest(visit, 1).first()?).ok()?]);

    let (mut orders, mut busy) = (vec![Vec::new(); robots.len()], vec![0.0; robots.len()]);
    let (mut turn, mut is_begun) = (None, vec![false; robots.len()]);
    for (at, &visit) in tour.iter().enumerate() {
        if context.must_balance() && turn.is_none_or(|robot| busy[robot] >= fair) {
            let way = |robot: usize| {
                job.fleet[robot].robot.start.map_or(0.0, |start| travel.gap(start, visit))
            };
            let waiting = robots.clone().filter(|&robot| !is_begun[robot]);
            turn = waiting.min_by(|&a, &b| way(a).total_cmp(&way(b))).or(turn);
            turn.inspect(|&robot| is_begun[robot] = true);
        }
        let first = turn.or_else(|| host(visit).filter(|_| context.aim != Aim::Robots));
        let mut choices = first.into_iter().chain(spares.iter().copied());
        if let Some(robot) = choices.find(|&robot| is_able(context, robot, visit)) {
            orders[robot].push(visit);
            busy[robot] += time(robot, at);
        }
    }
    orders
}
