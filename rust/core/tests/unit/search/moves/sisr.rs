use std::collections::BTreeSet;

use crate::model::Instance;
use crate::search::Params;
use crate::search::moves::sisr::Sisr;
use crate::search::patch::layout::{LEGS, Spot, TRIPS};
use crate::tests::search::cases::{Search, sketched, sketched_with};
use crate::tests::search::checks::{assert_close, assert_sound, check_changes};
use crate::tests::sketch::{hexagon, rectangle, sketch};

/// Eight tasks in a row that leads away from the depot.
fn row() -> Instance {
    sketch(&Vec::from_iter((1..=8).map(|x| [x, 0])), &[[0, 0]], 99.0)
}

fn spot(sisr: &Sisr, task: u32) -> Spot {
    sisr.search.patch.extent.spot(task).unwrap()
}

fn paste(sisr: &mut Sisr) {
    sisr.finish(Some(&sisr.layout.clone()));
}

/// The tasks that a ruin round `task` takes out.
fn ruined(search: &mut Search, task: char) -> Vec<u32> {
    let mut sisr = Sisr::new(search, [search.at(task); 2], 99.0);
    sisr.ruin([0; 2]);
    sisr.removed.iter().map(|&spot| sisr.search.patch.extent.tasks[spot as usize]).collect()
}

/// The plan after `task` is taken out of a patch of `size` and put back, at a price under `bar`.
fn reinserted(mut search: Search, task: char, size: f64, bar: f64) -> Option<String> {
    let task = search.at(task);
    let mut sisr = Sisr::new(&mut search, [task; 2], size);
    sisr.remove(0, 1);
    sisr.insert(0, bar).then(|| paste(&mut sisr))?;
    assert_sound(&search);
    Some(search.shown())
}

#[test]
fn ruin_takes_a_string_through_its_seed() {
    // Strings that hold d may go, from one task long to five and more.
    let (mut search, mut reached) = (sketched(row(), "AabcdefghA"), [false; 6]);
    for _ in 0..100 {
        let removed = ruined(&mut search, 'd');
        let first = removed.chunk_by(|a, b| a + 1 == *b).next().unwrap();
        assert!(first.contains(&search.at('d')));
        reached[first.len().min(5)] = true;
    }
    assert_eq!(reached[1..], [true; 5]);
}

#[test]
fn ruin_spreads_to_the_nearest_trips() {
    // With one task on each trip, strings are at most 2 long, so there are up to 18 / (1 + 2).
    let (mut search, mut counts) = (sketched(row(), "AaAbAcAdAeAfAgAhA"), BTreeSet::new());
    search.tune(Params { most_removed: 18.0, ..Params::DEFAULT });
    for _ in 0..100 {
        let removed = ruined(&mut search, 'a');
        assert_eq!(removed, Vec::from_iter(0..removed.len() as u32));
        counts.insert(removed.len());
    }
    assert_eq!(counts, BTreeSet::from_iter(1..=6));
}

#[test]
fn the_cheapest_spot_is_the_least_detour() {
    // b adds 5 + 4 - 3 before a, 4 + 3 - 5 after a, 3 + 5 - 4 after c, and 5 + 5 alone.
    let put_under = |bar| reinserted(sketched(rectangle(99.0), "AacbA"), 'b', 9.0, bar);
    assert_eq!(put_under(2.1).unwrap(), "AabcA = 14");
    assert_eq!(put_under(2.0), None);
}

#[test]
fn a_task_goes_alone_if_that_is_cheaper_than_overload() {
    // After a, the trip is 14 on a battery of 13, at a price of 2 + 10 × 1. Alone b costs 10.
    let search = sketched(rectangle(13.0), "AacAbA");
    assert_eq!(reinserted(search, 'b', 9.0, 10.1).unwrap(), "AacA AbA = 22");
    let search = sketched_with(rectangle(13.0), "AacbAA", |goal| goal.most_trips = 2);
    assert_eq!(reinserted(search, 'b', 9.0, 99.0).unwrap(), "AacA AbA = 22");
}

#[test]
fn a_task_does_not_go_alone_if_no_trip_may_be_added() {
    let search = sketched_with(rectangle(13.0), "AacbA", |goal| goal.most_trips = 1);
    assert_eq!(reinserted(search, 'b', 9.0, 99.0).unwrap(), "AabcA = 24");
}

#[test]
fn a_loop_that_is_emptied_is_dropped() {
    let search = sketched(rectangle(99.0), "AacAbA");
    assert_eq!(reinserted(search, 'b', 9.0, 99.0).unwrap(), "AabcA = 14");
}

#[test]
fn a_task_finds_a_hop_by_its_depot() {
    // The patch has no other task, and yet a finds a hop, where it adds 5 + √153 - 16.
    let search = sketched(hexagon(99.0), "AaABbcdBA");
    assert!(reinserted(search, 'a', 1.0, 1.4).unwrap().starts_with("AB AaB "));
}

#[test]
fn recreate_succeeds_just_if_it_comes_under_the_limit() {
    // The best tour is 14 of travel and 3 × 2 of service.
    let mut search = sketched(Instance { service: vec![2.0; 3], ..rectangle(99.0) }, "AacbA");
    let mut under = |limit| {
        search.outcomes(|search| {
            let mut sisr = Sisr::new(search, [search.at('c'); 2], 9.0);
            sisr.remove(0, 2);
            sisr.recreate(limit).then(|| paste(&mut sisr))
        })
    };
    assert_eq!(under(20.1), ["AabcA = 20"]);
    assert!(under(20.0).is_empty());
}

#[test]
fn a_patch_keeps_to_its_room_among_many_short_trips() {
    let tasks = Vec::from_iter((1..=26).map(|x| [x, x % 3]));
    let plan = String::from_iter(('a'..='z').flat_map(|task| ['A', task])) + "A";
    let mut search = sketched(sketch(&tasks, &[[0, 0]], 99.0), &plan);
    let mut sisr = Sisr::new(&mut search, [0, 25], LEGS as f64);
    assert_eq!(sisr.search.patch.extent.hosts.len(), TRIPS);
    assert!((0..9).any(|_| sisr.step([0, 1], f64::INFINITY)));
    paste(&mut sisr);
    assert_sound(&search);
}

#[test]
fn any_steps_on_any_patch_cost_what_the_patch_says() {
    check_changes(|search| {
        let (seeds, size) = ([search.some_task(), search.some_task()], search.rng.u8(2..15));
        let mut sisr = Sisr::new(search, seeds, size.into());
        let (spots, limit) = (seeds.map(|seed| spot(&sisr, seed)), sisr.kept.value + 30.0);
        let changes = (0..5).filter(|_| sisr.step(spots, limit)).count();
        let value = sisr.kept.value;
        (changes > 0).then(|| paste(&mut sisr))?;
        assert!(value < limit + 1e-2);
        assert_close(search.value(), value);
        Some(())
    });
}

#[test]
fn any_task_is_put_back_as_cheaply_as_by_trying_every_leg() {
    check_changes(|search| {
        let task = search.some_task();
        let mut rest = Search::new(search.problem, &[], search.goal, 4.0, search.rng.fork());
        rest.state = search.state.clone();
        rest.take_out(&[task]);
        let deadline =
            |at| Some(search.state.durations.get(at as usize)? - search.state.delay(at)?);
        rest.state.set_deadlines((0..).map_while(deadline));
        let others = (0..search.problem.tasks).filter(|&other| other != task);
        let nodes = Vec::from_iter(others.flat_map(|at| [rest.state.nodes[at].before, at]));
        let (mark, mut least) = (rest.state.mark(), f64::INFINITY);
        for node in nodes {
            let before = rest.state.totals.cost;
            rest.state.insert(task, node);
            // Legs are ruled out by a bound that holds where no detour is a short cut.
            let detour =
                rest.state.totals.cost - before - search.problem.serving[task as usize].time;
            (detour >= 0.0).then(|| least = least.min(rest.value()))?;
            rest.state.roll_back(mark);
        }
        let mut sisr = Sisr::new(search, [task; 2], 99.0);
        sisr.remove(0, 1);
        assert!(sisr.insert(0, f64::INFINITY));
        paste(&mut sisr);
        assert!(search.value() < least + 1e-2, "{} is over {least}", search.value());
        Some(())
    });
}
