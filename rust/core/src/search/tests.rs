//! Debug builds check every move against a recomputation, so these runs test the moves too.

use super::*;
use crate::charging::Inserter;
use crate::feasibility::witness;
use crate::testing::mixed_instance;
use trip::Trip;

const OBJECTIVES: [Objective; 3] = [Objective::Time, Objective::Recharges, Objective::Makespan];

fn searched(instance: &Instance, seed: u64, iterations: u64) -> Option<Score> {
    let objective = OBJECTIVES[seed as usize % 3];
    let initial = Vec::new();
    let settings =
        Settings { objective, deadline: None, iterations: Some(iterations), seed, initial };
    let walks = search(instance, &settings, &Stop::default(), &|_| ())?;
    Some(instance.score(&walks).expect("the plan is valid"))
}

#[test]
fn a_plan_is_found_wherever_one_is_known_to_exist() {
    let mut found = 0;
    for seed in 0..72 {
        let mut rng = Rng::with_seed(seed);
        let tasks = if seed % 14 == 0 { 500 } else { rng.usize(1..[6, 30][seed as usize % 2]) };
        let instance = mixed_instance(&mut rng, tasks, 6, 1 + seed as usize / 3 % 3);
        let score = searched(&instance, seed, 1000);
        assert!(score.is_some() || witness(&instance, &Stop::default()).is_none(), "seed {seed}");
        found += usize::from(score.is_some());
    }
    assert!(found > 36);
}

#[test]
fn trips_in_any_order_make_a_route_of_the_same_cost() {
    let mut compared = 0;
    for seed in 0..300 {
        let mut rng = Rng::with_seed(seed);
        let instance = mixed_instance(&mut rng, 12, 4, 1);
        let order: Vec<Place> = instance.tasks().collect();
        let inserter = Inserter::exact(&instance, Objective::Time);
        let Some(route) = inserter.route(&instance.robots[0], &order) else { continue };
        let shape = Shape::of(&instance);
        let mut trips = shape.trips(&instance, &[route.walk]);
        rng.shuffle(&mut trips);
        trips.iter_mut().filter(|_| shape.is_reversible && rng.bool()).for_each(Trip::reverse);
        assert_eq!(instance.score(&shape.walks(&instance, &trips)), Some(route.score), "{seed}");
        compared += 1;
    }
    assert!(compared > 100);
}
