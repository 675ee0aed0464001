use fastrand::Rng;

use super::cases::{breeder, mixed, random_walks, sketched, words};
use super::checks::{assert_close, assert_sound};
use crate::model::{Objective, Trip};
use crate::search::population::breeder::Breeder;
use crate::search::population::eax::{Cycle, Links, cycles};
use crate::search::state::{State, Subproblem};
use crate::testing::mixed_instance;
use crate::tests::sketch::{hexagon, rectangle, walks};

#[test]
fn a_cycle_is_the_legs_in_which_two_plans_differ() {
    // The parent has ab and cA where the donor has ac and bA: 5 + 5 - 4 - 4.
    let [parent, donor] = ["AabcA", "AacbA"].map(|plan| sketched(rectangle(99.0), plan));
    let (problem, parent, donor) = (parent.problem, parent.state.trips(), donor.state.trips());
    let cycles = cycles(problem, &parent, &donor, &mut Rng::with_seed(0));
    assert_eq!(Vec::from_iter(cycles.iter().map(|cycle| cycle.detour(problem))), [2.0]);
    let (child, rings) = Links::new(problem, &parent).swapped(problem, &cycles).unwrap();
    assert_eq!((words(problem, &child).as_str(), rings.len()), ("AacbA", 0));
}

#[test]
fn a_child_that_falls_apart_is_linked_up() {
    // ac and bd for the diagonals would leave a loop at each depot: 40 - 20 + 12. The cheapest
    // exchange that links those is ab and cd: 32 - 12 + 16.
    let plans = walks(&hexagon(99.0), "AadBbcA AacA BbdB");
    let (breeder, mut rng) =
        (breeder(hexagon(99.0), Objective::Time, &plans[..1]), Rng::with_seed(0));
    let trips = |walk: usize| breeder.trips(&plans[walk..=walk]).unwrap();
    let (problem, parent, donor) = (breeder.problem, trips(0), [trips(1), trips(2)].concat());
    let (cycles, goal) = (cycles(problem, &parent, &donor, &mut rng), breeder.goal());
    let child =
        breeder.child((&parent, &Links::new(problem, &parent)), &cycles, &goal, 10.0, rng).unwrap();
    assert_eq!(words(problem, &child.state.trips()), "AabB AcdB");
    assert_eq!(child.value(), 36.0);
}

/// Two random plans for one robot, and the cycles from the first to the second.
fn couples() -> impl Iterator<Item = (Breeder<'static>, [Vec<Trip>; 2], Vec<Cycle>)> {
    (0..150).map(|seed| {
        println!("seed {seed}");
        let rng = &mut Rng::with_seed(seed);
        let instance = mixed(rng, 1);
        let plans = [(); 2].map(|()| random_walks(&instance, rng));
        let breeder = breeder(instance, Objective::Time, &plans[0]);
        let plans = plans.map(|walks| breeder.trips(&walks).unwrap());
        let cycles = cycles(breeder.problem, &plans[0], &plans[1], rng);
        (breeder, plans, cycles)
    })
}

fn length(problem: &Subproblem, trips: &[Trip], rings: &[Vec<u32>]) -> f64 {
    let paths = trips.iter().map(|trip| trip.places().collect());
    let paths = paths.chain(rings.iter().map(|ring| [ring, &ring[..1]].concat()));
    let legs = |path: Vec<u32>| path.windows(2).map(|leg| problem.leg(leg[0], leg[1])).sum::<f64>();
    paths.map(legs).sum()
}

#[test]
fn all_cycles_together_turn_a_parent_into_the_donor() {
    for (Breeder { problem, .. }, [parent, donor], cycles) in couples() {
        let (child, rings) = Links::new(problem, &parent).swapped(problem, &cycles).unwrap();
        assert_eq!((words(problem, &child), rings.len()), (words(problem, &donor), 0));
        let cost = |trips| State::new(problem, trips, &[], &[]).totals.cost;
        assert_close(cost(&child), cost(&donor));
    }
}

#[test]
fn any_cycle_adds_its_detour_and_gives_a_sound_child() {
    let (mut children, mut spliced) = (0, 0);
    for (breeder, [parent, _], cycles) in couples() {
        let (problem, mut rng) = (breeder.problem, Rng::with_seed(0));
        let (links, goal) = (Links::new(problem, &parent), breeder.goal());
        for cycle in cycles.chunks(1) {
            let (trips, rings) = links.swapped(problem, cycle).unwrap();
            let added = length(problem, &trips, &rings) - length(problem, &parent, &[]);
            assert_close(added, cycle[0].detour(problem));
            if let Some(child) = breeder.child((&parent, &links), cycle, &goal, 4.0, rng.fork()) {
                assert!(goal.is_linked(&child.state));
                assert_sound(&child);
                (children, spliced) = (children + 1, spliced + rings.len());
            }
        }
    }
    assert!(children > 200 && spliced > 20, "{children} children, {spliced} rings");
}

#[test]
fn a_fleets_child_keeps_each_robots_stations() {
    let mut changed = 0;
    for seed in 0..150 {
        println!("seed {seed}");
        let rng = &mut Rng::with_seed(seed);
        let instance = mixed_instance(rng, 12, 3, 2 + seed as usize % 2);
        let plans = [(); 2].map(|()| random_walks(&instance, rng));
        let breeder = breeder(instance, Objective::Makespan, &plans[0]);
        let [parent, donor] = plans.map(|walks| breeder.trips(&walks).unwrap());
        let (problem, goal) = (breeder.problem, breeder.goal());
        let (links, before) =
            (Links::new(problem, &parent), State::new(problem, &parent, &[], &[]));
        for cycle in cycles(problem, &parent, &donor, rng).chunks(1) {
            let child = breeder.child((&parent, &links), cycle, &goal, 4.0, rng.fork()).unwrap();
            assert_sound(&child);
            assert_eq!(child.state.network, before.network);
            changed += usize::from(words(problem, &child.state.trips()) != words(problem, &parent));
        }
    }
    assert!(changed > 200, "{changed} children differ from their parents");
}
