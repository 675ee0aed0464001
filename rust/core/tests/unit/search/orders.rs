//! The search over orders in the wider model, against every plan with a few stops.

use fastrand::Rng;

use crate::model::job::Aim;
use crate::search::Params;
use crate::search::budget::Budget;
use crate::search::orders::improve_job;
use crate::stop::Stop;
use crate::tests::jobs::{AIMS, best_account, best_of, falls_short, random_job};
use crate::{Place, Walk};

/// Every way to give `tasks` to two robots, and if `may_skip`, to leave some out.
fn all_orders(tasks: Place, may_skip: bool) -> Vec<[Vec<Place>; 2]> {
    (0..tasks).fold(vec![Default::default()], |known, task| {
        let mut longer = if may_skip { known.clone() } else { Vec::new() };
        for (orders, robot) in known.iter().flat_map(|orders| [(orders, 0), (orders, 1)]) {
            for at in 0..=orders[robot].len() {
                longer.push(orders.clone());
                longer.last_mut().unwrap()[robot].insert(at, task);
            }
        }
        longer
    })
}

#[test]
fn tiny_jobs_come_out_at_the_optimum() {
    let mut compared = 0;
    for seed in 0..24_u64 {
        let (rng, aim) = (&mut Rng::with_seed(seed), AIMS[seed as usize % 6]);
        let job = random_job(rng, 3, 2, 2, (1 + seed / 6 % 2) as f64);
        let (job, mut found) = (&*job.aimed(aim), None);
        let budget = &mut Budget { iterations: 5000.0, deadline: None, pace: 1.0 };
        let offer = &mut |walks: &[Walk]| found = Some(job.account(walks).unwrap());
        improve_job(job, aim, false, &Params::DEFAULT, &[], budget, &Stop::default(), rng, offer);
        let orders = all_orders(3, aim == Aim::Value);
        let expected = best_of(aim, orders.iter().filter_map(|it| best_account(job, aim, it, 1)));
        assert!(!falls_short(aim, found, expected), "seed {seed}");
        compared += usize::from(expected.is_some());
    }
    assert!(compared > 10, "{compared}");
}
