//! The labeller against every walk with a few stops.

use fastrand::Rng;

use super::jobs::{AIMS, best_account, best_of, falls_short, random_job};
use crate::Place;
use crate::charging::{Labeller, Ordered, keep_job_order};
use crate::model::job::Aim;
use crate::stop::Stop;

const NO_LIMIT: f64 = f64::INFINITY;

#[test]
fn an_exact_walk_is_no_worse_than_any_other() {
    let mut compared = 0;
    for seed in 0..100_u64 {
        let aim = AIMS[seed as usize % 5];
        let job = random_job(&mut Rng::with_seed(seed), 3, 2 + seed as usize % 2, 1, NO_LIMIT);
        let (job, order) = (&*job.aimed(aim), vec![0, 1, 2]);
        let walk = Labeller::new(job, aim, usize::MAX, &Stop::default()).walk(0, None, &order);
        let found = walk.map(|walk| job.account(&[walk]).unwrap_or_else(|| panic!("seed {seed}")));
        let expected = best_account(job, aim, &[order], 3);
        assert!(!falls_short(aim, found, expected), "seed {seed}");
        compared += usize::from(expected.is_some_and(|it| it.score.recharges > 0.0));
    }
    assert!(compared > 25, "{compared}");
}

#[test]
fn a_narrow_walk_is_valid_and_seldom_missed() {
    let (mut possible, mut found) = (0, 0);
    for seed in 0..100_u64 {
        let (aim, order) = (AIMS[seed as usize % 5], Vec::from_iter(0..8));
        let job = random_job(&mut Rng::with_seed(seed), 8, 8, 1, NO_LIMIT);
        let walk = |width| Labeller::new(&job, aim, width, &Stop::default()).walk(0, None, &order);
        possible += usize::from(walk(usize::MAX).is_some());
        if let Some(walk) = walk(3) {
            assert_eq!(job.account(&[walk]).map(|it| it.skipped), Some(0), "seed {seed}");
            found += 1;
        }
    }
    assert!(found > 10 && found * 10 >= possible * 9, "{found} of {possible}");
}

#[test]
fn a_fleet_in_the_given_order_is_no_worse_than_with_any_other_cut() {
    let mut proven = 0;
    for seed in 0..60_u64 {
        let aim = AIMS[seed as usize % 6];
        let job = random_job(&mut Rng::with_seed(seed), 3, 2, 2, NO_LIMIT);
        let job = &*job.aimed(aim);
        let subsets = (if aim == Aim::Value { 0 } else { 7 }..8)
            .map(|set| Vec::<Place>::from_iter((0..3).filter(|task| set >> task & 1 == 1)));
        let is_whole = |tasks: &Vec<Place>| {
            let feature = |task: Place| job.tasks[task as usize].feature;
            (0..3).all(|it| tasks.contains(&it) == tasks.contains(&feature(it)))
        };
        let cuts = |tasks: Vec<Place>| {
            (0..=tasks.len()).map(move |cut| [tasks[..cut].to_vec(), tasks[cut..].to_vec()])
        };
        let accounts =
            subsets.filter(is_whole).flat_map(cuts).filter_map(|it| best_account(job, aim, &it, 2));
        let expected = best_of(aim, accounts);
        let Ordered { walks, is_proven } = keep_job_order(job, aim, None, &Stop::default());
        let found = walks.map(|walks| job.account(&walks).unwrap());
        assert!(!falls_short(aim, found, expected), "seed {seed}");
        assert!(is_proven || (job.rules.partial && job.has_windows), "seed {seed}");
        proven += usize::from(is_proven && expected.is_some());
    }
    assert!(proven > 20, "{proven}");
}
