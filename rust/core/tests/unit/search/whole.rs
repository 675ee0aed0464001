//! Whole searches, by iterations, on instances whose optimum is known.

use fastrand::Rng;

use crate::feasibility::witness;
use crate::model::{Charger, End, Instance, Objective, Robot, Score};
use crate::search::{Params, Settings, search};
use crate::stop::Stop;
use crate::testing::mixed_instance;
use crate::travel::{Metric, Motion, Rounding, Travel};
use crate::{Place, Walk};

const SPACING: f64 = 10.0;

fn settings(objective: Objective, iterations: u64, seed: u64) -> Settings {
    let (initial, params) = (Vec::new(), Params::DEFAULT);
    Settings { objective, deadline: None, iterations: Some(iterations), seed, initial, params }
}

/// On two threads, since the plan depends on their number.
fn searched(instance: &Instance, settings: &Settings) -> Option<Score> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
    let walks = pool.install(|| search(instance, settings, &Stop::default(), &|_| ()))?;
    Some(instance.score(&walks).expect("the plan is valid"))
}

/// A random round of all points of a square grid, by steps to a neighbour: the outline of a random
/// tree on blocks of 2 × 2 points.
fn winding_round(side: i32, rng: &mut Rng) -> Vec<[i32; 2]> {
    let mut round = vec![[0, 0], [1, 0], [1, 1], [0, 1]];
    while round.len() < (side * side) as usize {
        // The round runs anticlockwise, so it grows by the block to the right of one of its steps.
        let at = rng.usize(..round.len());
        let (from, to) = (round[at], round[(at + 1) % round.len()]);
        let out = |[x, y]: [i32; 2], by| [x + by * (to[1] - from[1]), y - by * (to[0] - from[0])];
        let block = [out(from, 1), out(from, 2), out(to, 2), out(to, 1)];
        let is_free = |point: &[i32; 2]| {
            point.iter().all(|at| (0..side).contains(at)) && !round.contains(point)
        };
        if from.map(|at| at / 2) == to.map(|at| at / 2) && block.iter().all(is_free) {
            round.splice(at + 1..at + 1, block);
        }
    }
    round
}

/// An instance with a hidden plan that is the best under every objective, and that plan's score.
///
/// Each robot has a square of `side` × `side` points, next to the others' squares, and a winding
/// round of it. Every `reach`th point of a round is a depot, the others are tasks, and a battery
/// lasts for `reach` steps. A recharge takes as long as a step.
///
/// No leg is shorter than a step, and a trip has one leg more than it has tasks. So a trip serves at
/// most `reach - 1` tasks. The hidden trips all do, so no plan has fewer trips, nor fewer legs or
/// recharges. The hidden legs are all single steps, so no plan takes less time in all. The hidden
/// routes are equally long, so none ends sooner.
fn planted(side: i32, reach: usize, robots: i32, seed: u64) -> (Instance, Score) {
    let rng = &mut Rng::with_seed(seed);
    let round =
        |robot| winding_round(side, rng).into_iter().map(move |[x, y]| [x + robot * side, y]);
    let rounds: Vec<[i32; 2]> = (0..robots).flat_map(round).collect();
    // The numbering must not give the rounds away.
    let mut order = Vec::from_iter(0..rounds.len());
    rng.shuffle(&mut order);
    order.sort_by_key(|at| at % reach == 0);
    let points = order.iter().map(|&at| rounds[at].map(|x| SPACING * f64::from(x)));
    let motion = Motion::new(Metric::Euclidean, Rounding::Nearest);
    let travel = Travel::from_points(points.map(|[x, y]| [x, y, 0.0]).collect(), motion);

    let places =
        (0..rounds.len()).map(|at| order.iter().position(|&it| it == at).unwrap() as Place);
    let places: Vec<Place> = places.collect();
    let hidden = places.chunks((side * side) as usize).map(|round| [round, &round[..1]].concat());
    let hidden: Vec<Walk> = hidden.collect();
    let tasks = rounds.len() - rounds.len() / reach;
    let mut instance = Instance::plain(travel, tasks, SPACING * reach as f64);
    instance.chargers.fill(Charger { time: SPACING, ..Charger::default() });
    let robot = |walk: &Walk| Robot { start: Some(walk[0]), end: End::Start, charge: 1.0 };
    instance.robots = hidden.iter().map(robot).collect();
    let optimum = instance.score(&hidden).expect("the hidden plan is valid");
    (instance, optimum)
}

/// Holds the objective's first term to within `gap` of the optimum, as a share of that. The
/// plans that these searches start from are over 10% above it, and the fleet's over 35%.
#[track_caller]
fn assert_within(gap: f64, (instance, optimum): (Instance, Score), settings: Settings) {
    let found = searched(&instance, &settings).expect("a plan is found");
    let [found, optimum] = [found, optimum].map(|score| settings.objective.rank(score).0);
    assert!((optimum..=optimum * (1.0 + gap)).contains(&found), "{found} against {optimum}");
}

#[test]
fn a_population_comes_close_on_56_tasks() {
    assert_within(0.06, planted(8, 8, 1, 1), settings(Objective::Time, 10_000, 1));
}

#[test]
fn a_population_comes_close_on_132_tasks() {
    assert_within(0.06, planted(12, 12, 1, 2), settings(Objective::Time, 20_000, 2));
}

#[test]
fn regions_come_close_on_182_tasks() {
    let params = Params { few_tasks: 0.0, many_tasks: 0.0, ..Params::DEFAULT };
    let settings = Settings { params, ..settings(Objective::Time, 20_000, 3) };
    assert_within(0.06, planted(14, 14, 1, 3), settings);
}

#[test]
fn one_way_travel_comes_close_on_90_tasks() {
    // Tasks lie on hills, and a leg takes longer by what it climbs and less by what it descends.
    // Depots lie level, so that changes no trip's time, and the optimum stands.
    let ((mut instance, optimum), mut rng) = (planted(10, 10, 1, 4), Rng::with_seed(4));
    let places = instance.travel.places();
    let mut heights: Vec<f64> = instance.tasks().map(|_| rng.u8(..8).into()).collect();
    heights.resize(places, 0.0);
    let time =
        |a: usize, b: usize| instance.travel.time(a as Place, b as Place) + heights[b] - heights[a];
    let matrix = (0..places * places).map(|at| time(at / places, at % places)).collect();
    instance.travel = Travel::from_matrix(places, matrix).into();
    assert_within(0.06, (instance, optimum), settings(Objective::Time, 15_000, 4));
}

#[test]
fn recharges_come_within_one_of_the_fewest_on_90_tasks() {
    assert_within(1.01 / 9.0, planted(10, 10, 1, 5), settings(Objective::Recharges, 15_000, 5));
}

#[test]
fn a_fleet_of_three_comes_close_to_the_least_makespan_on_96_tasks() {
    assert_within(0.15, planted(6, 9, 3, 6), settings(Objective::Makespan, 20_000, 6));
}

#[test]
fn robots_that_end_early_do_not_wander() {
    // A lone task far off decides the makespan. The others lie with the depot on a grid of 6 × 6,
    // which one robot can go round in 36 steps.
    let grid = (0..36).rev().map(|at| [at % 6, at / 6].map(|steps| SPACING * f64::from(steps)));
    let points = [[-1e3, 0.0]].into_iter().chain(grid).map(|[x, y]| [x, y, 0.0]).collect();
    let travel = Travel::from_points(points, Motion::new(Metric::Euclidean, Rounding::None));
    let fleet = Instance { robots: vec![Robot::FREE; 4], ..Instance::plain(travel, 36, 1e4) };
    for seed in 0..3 {
        let score = searched(&fleet, &settings(Objective::Makespan, 10_000, seed)).unwrap();
        assert_eq!(score.duration, 2e3);
        assert!(score.cost - 2e3 < 37.0 * SPACING, "{score:?}");
    }
}

#[test]
fn a_plan_is_found_wherever_one_is_known_to_exist() {
    let mut found = 0;
    for seed in 0..72 {
        let mut rng = Rng::with_seed(seed);
        let tasks = if seed % 14 == 0 { 500 } else { rng.usize(1..[6, 30][seed as usize % 2]) };
        let instance = mixed_instance(&mut rng, tasks, 6, 1 + seed as usize / 3 % 3);
        let objective =
            [Objective::Time, Objective::Recharges, Objective::Makespan][seed as usize % 3];
        let score = searched(&instance, &settings(objective, 1000, seed));
        assert!(score.is_some() || witness(&instance, &Stop::default()).is_none(), "seed {seed}");
        found += usize::from(score.is_some());
    }
    assert!(found > 36);
}
