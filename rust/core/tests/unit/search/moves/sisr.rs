use std::collections::BTreeSet;

use crate::model::{Instance, Segment, Trip};
use crate::search::Params;
use crate::search::moves::sisr::Spot;
use crate::search::state::{Node, State};
use crate::tests::search::cases::{Search, sketched, sketched_with};
use crate::tests::search::checks::{assert_close, check_changes};
use crate::tests::sketch::{hexagon, rectangle, rounded, sketch};

/// Eight tasks in a row that leads away from the depot.
fn row() -> Instance {
    sketch(&Vec::from_iter((1..=8).map(|x| [x, 0])), &[[0, 0]], 99.0)
}

fn spot_for(search: &Search, task: char, bar: f64) -> Option<(f64, Spot)> {
    search.cheapest_spot(search.at(task), bar).map(|(price, spot)| (rounded(price), spot))
}

#[test]
fn ruin_takes_a_string_through_its_seed() {
    // Strings that hold d may go, from one task long to five and more.
    let mut search = sketched(row(), "AabcdefghA");
    let (mark, seed, mut reached) = (search.state.mark(), search.at('d'), [false; 6]);
    for _ in 0..100 {
        search.ruin([seed; 2]);
        let first = search.removed.chunk_by(|a, b| a + 1 == *b).next().unwrap();
        assert!(first.contains(&seed));
        reached[first.len().min(5)] = true;
        search.state.roll_back(mark);
    }
    assert_eq!(reached[1..], [true; 5]);
}

#[test]
fn ruin_spreads_to_the_nearest_trips() {
    // With one task on each trip, strings are at most 2 long, so there are up to 18 / (1 + 2).
    let mut search = sketched(row(), "AaAbAcAdAeAfAgAhA");
    search.tune(Params { most_removed: 18.0, ..Params::DEFAULT });
    let (mark, mut counts) = (search.state.mark(), BTreeSet::new());
    for _ in 0..100 {
        search.ruin([search.at('a'); 2]);
        assert_eq!(search.removed, Vec::from_iter(0..search.removed.len() as u32));
        counts.insert(search.removed.len());
        search.state.roll_back(mark);
    }
    assert_eq!(counts, BTreeSet::from_iter(1..=6));
}

#[test]
fn recreate_sometimes_sorts_tasks_by_their_distance_from_a_depot() {
    // A quarter of the time the furthest go first.
    let (mut search, mut furthest) = (sketched(row(), "AabcdefghA"), 0);
    for _ in 0..400 {
        search.removed.clear();
        search.take_out("bdfhce");
        assert!(search.recreate(f64::INFINITY));
        furthest += i32::from(search.removed.iter().rev().is_sorted());
    }
    assert!((70..130).contains(&furthest), "{furthest}");
}

#[test]
fn ruin_drops_emptied_loops_but_keeps_hops_and_a_last_trip() {
    let pair = || sketch(&[[4, 3], [4, -3]], &[[0, 0], [8, 0]], 99.0);
    for (plan, left) in [("AaAbA", "AA = 0"), ("AaBbA", "AB AB = 16")] {
        let mut search = sketched(pair(), plan);
        search.ruin([search.at('a'), search.at('b')]);
        assert_eq!(search.shown(), left);
    }
}

#[test]
fn the_cheapest_spot_is_the_least_detour() {
    // b adds 5 + 4 - 3 before a, 4 + 3 - 5 after a, 3 + 5 - 4 after c, and 5 + 5 alone.
    let mut search = sketched(rectangle(99.0), "AabcA");
    search.take_out("b");
    assert_eq!(spot_for(&search, 'b', 2.1), Some((2.0, Spot::After(search.at('a')))));
    assert_eq!(spot_for(&search, 'b', 2.0), None);
}

#[test]
fn a_task_goes_alone_if_that_is_cheaper_than_overload() {
    // After a, the trip is 14 on a battery of 13, at a price of 2 + 10 × 1. Alone b costs 10.
    let mut search = sketched(rectangle(13.0), "AabcA");
    search.take_out("b");
    assert_eq!(spot_for(&search, 'b', 10.1), Some((10.0, Spot::Alone(search.state.frame(0)))));
}

#[test]
fn a_task_does_not_go_alone_if_no_trip_may_be_added() {
    let mut search = sketched_with(rectangle(13.0), "AabcA", |goal| goal.most_trips = 1);
    search.take_out("b");
    assert_eq!(spot_for(&search, 'b', 99.0), Some((12.0, Spot::After(search.at('a')))));
}

#[test]
fn a_task_finds_a_hop_by_its_depot() {
    // With no task left to be near, a still finds the hop: 5 + √153 - 16.
    let mut search = sketched(hexagon(99.0), "AabcdBA");
    search.take_out("abcd");
    assert_eq!(spot_for(&search, 'a', 1.4).unwrap().0, rounded(153_f64.sqrt() - 11.0));
}

#[test]
fn recreate_succeeds_just_if_it_comes_under_the_limit() {
    // The best tour is 14 of travel and 3 × 2 of service.
    let mut search = sketched(Instance { service: vec![2.0; 3], ..rectangle(99.0) }, "AacbA");
    let mut under = |limit| {
        search.outcomes(|search| {
            search.removed.clear();
            search.take_out("bc");
            search.recreate(limit).then_some(())
        })
    };
    assert_eq!(under(20.1), ["AabcA = 20"]);
    assert!(under(20.0).is_empty());
}

#[test]
fn a_ring_is_opened_where_it_joins_a_trip_most_cheaply() {
    // a  b--c   The trip is 6 and the ring 14. aA and eb give way to ab and eA:
    // A  e--d   6 + 14 - 3 - 3 + 4 + 4, whichever way the ring runs.
    for ring in [[1, 2, 3, 4], [3, 2, 1, 4]] {
        let map = sketch(&[[0, 3], [4, 3], [8, 3], [8, 0], [4, 0]], &[[0, 0]], 99.0);
        let mut search = sketched(map, "AabcdeA");
        search.take_out("bcde");
        search.splice(&ring);
        assert_eq!(search.shown(), "AabcdeA = 22");
    }
}

#[test]
fn any_spot_costs_what_was_forecast() {
    check_changes(|search| {
        let seeds = [search.some_task(), search.some_task()];
        search.ruin(seeds);
        assert!(seeds.iter().all(|seed| search.removed.contains(seed)));
        for task in search.removed.clone() {
            let (price, spot) = search.cheapest_spot(task, f64::INFINITY)?;
            let value = search.value();
            match spot {
                Spot::After(node) => search.state.insert(task, node),
                Spot::Alone(frame) => search.state.put(frame, &[task]),
            }
            assert_close(
                search.value() - value,
                price + search.problem.serving[task as usize].time,
            );
        }
        Some(())
    });
}

#[test]
fn any_plan_that_is_recreated_is_under_the_limit() {
    check_changes(|search| {
        let (seed, limit) = (search.some_task(), search.value() + 1.0);
        search.ruin([seed; 2]);
        search.recreate(limit).then(|| assert!(search.value() < limit + 1e-2))
    });
}

#[test]
fn any_ring_is_spliced_in_one_piece() {
    check_changes(|search| {
        let (first, mut ring) = (search.some_task(), Vec::new());
        search.state.remove(first, 4, &mut ring);
        search.splice(&ring);
        let tasks = search.state.trips().into_iter().flat_map(|Trip { tasks, .. }| tasks);
        let rest = tasks.skip_while(|task| !ring.contains(task));
        assert_eq!(rest.take_while(|task| ring.contains(task)).count(), ring.len());
        Some(())
    });
}

/// The nodes whose legs lead to a task or from one.
fn legs_at_tasks(state: &State) -> Vec<u32> {
    let tasks = state.live_trips().flat_map(|trip| state.tasks_of(trip));
    tasks.flat_map(|task| [state.nodes[task].before, task]).collect()
}

/// What putting `string` after `node` adds in travel, besides its own legs.
fn detour(state: &State, node: u32, string: [u32; 2]) -> f64 {
    let Node { place, after, leg, .. } = state.nodes[node];
    state.problem.leg(place, string[0]) + state.problem.leg(string[1], state.nodes[after].place)
        - leg
}

#[test]
fn any_cheapest_spot_is_as_cheap_as_trying_every_leg() {
    check_changes(|search| {
        let task = search.some_task();
        search.state.remove(task, 1, &mut Vec::new());
        let (problem, mark, value) = (search.problem, search.state.mark(), search.value());
        // A leg is met at its nearer end, if that is a task or one of the two nearest depots.
        let mut nodes = legs_at_tasks(&search.state);
        nodes.retain(|&node| {
            let ends =
                [node, search.state.nodes[node].after].map(|at| search.state.nodes[at].place);
            let nearer = ends[usize::from(problem.leg(task, ends[1]) < problem.leg(task, ends[0]))];
            let mut depots = problem.near_depots.of(task).iter().take(2);
            nearer < problem.tasks || depots.any(|depot| depot.place == nearer)
        });
        // Legs are ruled out by bounds that hold for two-way travel with no short cuts.
        let is_plain = nodes.iter().all(|&node| detour(&search.state, node, [task; 2]) >= 0.0);
        (is_plain && search.problem.shape.is_reversible).then_some(())?;
        let prices = nodes.iter().map(|&node| {
            search.state.insert(task, node);
            let price = search.value() - value - search.problem.serving[task as usize].time;
            search.state.roll_back(mark);
            price
        });
        let least = prices.reduce(f64::min)?;
        assert!(search.cheapest_spot(task, least + 0.1).is_some());
        search.state.insert(task, nodes[0]);
        Some(())
    });
}

#[test]
fn any_ring_is_spliced_as_cheaply_as_by_trying_every_leg() {
    check_changes(|search| {
        let (first, mut ring, problem) = (search.some_task(), Vec::new(), search.problem);
        // With more tasks, the furthest are not tried.
        (problem.tasks <= 11).then(|| search.state.remove(first, 3, &mut ring))?;
        let (mut least, mut round) = (f64::INFINITY, Segment::default());
        for (&last, &first) in ring.iter().zip(ring.iter().cycle().skip(1)) {
            round += Segment::travel(problem.leg(last, first)) + problem.serving[last as usize];
            for node in legs_at_tasks(&search.state) {
                for &string in &[[first, last], [last, first]][..problem.shape.directions()] {
                    least =
                        least.min(detour(&search.state, node, string) - problem.leg(last, first));
                }
            }
        }
        let time =
            |state: &State| state.live_trips().map(|trip| state.body(trip).time).sum::<f64>();
        let before = time(&search.state);
        search.splice(&ring);
        least.is_finite().then(|| assert_close(time(&search.state) - before, round.time + least))
    });
}
