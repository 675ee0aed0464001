//! The sequenced policy, on random jobs with any mix of features.

use fastrand::Rng;

use crate::model::job::{Aim, Bill, Job};
use crate::search::sequenced::anneal::Draft;
use crate::search::sequenced::context::Context;
use crate::search::sequenced::merit::Merit;
use crate::search::sequenced::moves::{LocalSearch, Restop};
use crate::search::sequenced::prices::Prices;
use crate::search::sequenced::search;
use crate::search::sequenced::state::{Piece, State};
use crate::search::{Params, Settings};
use crate::stop::Stop;
use crate::tests::jobs::{AIMS, best_account, best_of, falls_short, random_job};
use crate::{Place, distinct};

/// Calls `check` after each of some hot steps.
fn along_a_run(mut check: impl FnMut(&mut LocalSearch, u64)) {
    let params = Params { short_trip: 2.0, ..Params::DEFAULT };
    for seed in 0..72 {
        let (rng, aim) = (&mut Rng::with_seed(seed), AIMS[seed as usize % AIMS.len()]);
        let plugs = if seed % 5 == 0 { 1.0 } else { f64::INFINITY };
        let job = random_job(rng, 10, 3, 3, plugs);
        let context = Context::new(&job, aim, seed % 4 == 0, &params, Stop::default());
        let (walks, prices) = (context.homes.clone(), Prices::new(&context, 5.0));
        let draft = Draft { walks, merit: Merit::Faulty(0.0), prices, unit: 5.0 };
        let mut search = LocalSearch::on(&context, &draft, rng.fork());
        search.complete((0..10).collect());
        let mut delays = search.delays();
        for _ in 0..60 {
            search.step(rng.u32(..10), 10.0, &mut delays);
            check(&mut search, seed);
        }
    }
}

fn is_close(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-6 * (1.0 + a.abs())
}

#[test]
fn the_books_are_those_of_a_state_made_anew() {
    along_a_run(|search, seed| {
        let walks = search.state.walks();
        let anew = State::new(search.state.job, &Piece::whole(&walks), |_| Bill::default());
        assert!(is_close(search.value(), search.prices.of_state(&anew)), "seed {seed}");
        assert_eq!(search.state.totals.breaches(), anew.totals.breaches(), "seed {seed}");
        assert_eq!(distinct(search.absence.tasks.clone()), search.context.left_out(&walks));
    });
}

#[test]
fn what_the_search_takes_for_valid_is_so_and_no_worse() {
    let mut valid = 0;
    along_a_run(|search, seed| {
        if let Merit::Valid(own) = search.merit(&search.delays()) {
            let account = search.context.given.account(&search.state.walks());
            let account = account.unwrap_or_else(|| panic!("seed {seed}"));
            assert!(is_close(account.travel, own.travel), "seed {seed}");
            let is_valued = search.context.aim == Aim::Value;
            assert!(!is_valued || is_close(account.lost, own.lost), "seed {seed}");
            assert!(account.score.cost <= own.score.cost + 1e-6, "seed {seed}");
            valid += 1;
        }
    });
    assert!(valid > 500);
}

#[test]
fn a_change_of_stops_costs_what_was_forecast() {
    let mut changes = 0;
    along_a_run(|search, seed| {
        let (mark, value) = (search.state.mark(), search.value());
        let trip = search.state.trips_from(search.rng.u32(..)).next().unwrap();
        let dropped = Some(search.state.stop(trip).next).filter(|&it| search.state.is_inner(it));
        let none = Restop { price: f64::INFINITY, dropped: None, added: None };
        let best = search.best_restop(trip, dropped, none);
        if search.restop(best).is_some() {
            assert!(is_close(value + best.price, search.value()), "seed {seed}");
            changes += 1;
        }
        search.state.roll_back(mark);
        assert_eq!(search.value(), value);
    });
    assert!(changes > 1500);
}

fn solved(
    job: &Job,
    aim: Aim,
    iterations: u64,
    params: Params,
) -> Option<crate::model::job::Account> {
    let iterations = Some(iterations);
    let settings =
        Settings { objective: aim, deadline: None, iterations, seed: 0, initial: vec![], params };
    let walks = search(job, &settings, false, &Stop::default(), &|_| ())?;
    Some(job.account(&walks).expect("the plan is valid"))
}

#[test]
fn annealing_alone_nearly_always_finds_the_optimum_of_three_tasks() {
    let orders: [[Place; 3]; 6] =
        [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];
    let (mut feasible, mut missed) = (0, 0);
    for seed in 0..50 {
        let (job, aim) = (
            random_job(&mut Rng::with_seed(seed), 3, 2, 1, f64::INFINITY),
            AIMS[seed as usize % 5],
        );
        let best = |order: &[Place; 3]| best_account(&job, aim, &[order.to_vec()], 2);
        let expected = best_of(aim, orders.iter().filter_map(best));
        let found = solved(&job, aim, 400, Params { order_tasks: 0.0, ..Params::DEFAULT });
        feasible += usize::from(expected.is_some());
        missed += usize::from(falls_short(aim, found, expected));
    }
    assert!(feasible > 15 && 10 * missed <= feasible, "{missed} of {feasible}");
}

#[test]
fn regions_fit_together_and_improve_on_the_first_plan() {
    let params = || Params {
        breeding_work: 1e9,
        least_route_tasks: 5.0,
        epoch_depth: 3.0,
        ..Params::DEFAULT
    };
    let pool = rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap();
    let (mut planned, mut improved) = (0, 0);
    for seed in 0..30 {
        let (mut job, aim) = (
            random_job(&mut Rng::with_seed(seed), 30, 4, 3, f64::INFINITY),
            AIMS[seed as usize % 6],
        );
        (job.rules.shift, job.rules.max_recharges) = (f64::INFINITY, f64::INFINITY);
        let Some(first) = solved(&job, aim, 0, params()) else { continue };
        let last = pool.install(|| solved(&job, aim, 500, params())).unwrap();
        planned += 1;
        improved += usize::from(aim.prefers(&last, &first));
    }
    assert!(planned > 5 && 4 * improved >= 3 * planned, "{improved} of {planned}");
}
