use crate::model::{Charger, Instance, Robot};
use crate::tests::search::cases::{sketched, sketched_with};
use crate::tests::search::checks::{check_changes, check_proposals};
use crate::tests::sketch::{going, hexagon, road, sketch};

#[test]
fn a_closed_route_may_start_at_its_dearest_recharge() {
    // The route is 36. It pays the fee of 5 at A if it starts at B, and 1 at B if it starts at A.
    let chargers = [5.0, 1.0].map(|fee| Charger { fee, ..Charger::default() }).to_vec();
    let mut search = sketched(Instance { chargers, ..hexagon(20.0) }, "BbaAcdB");
    assert_eq!(search.shown(), "AabB AcdB = 41");
    let proposal = search.move_terminals(search.node_after('a'));
    assert_eq!(search.after(proposal), "AabB AcdB = 37");
}

#[test]
fn a_given_start_passes_to_another_trip_from_the_same_depot() {
    // The robot sets out with 8. The trip to b is 10, and lacks 2; that to a is 6.
    let mut map = sketch(&[[0, 3], [4, 3]], &[[0, 0]], 16.0);
    map.robots = vec![Robot { charge: 0.5, ..going(&map, 'A', 'A') }];
    let mut search = sketched(map, "AbAaA");
    assert_eq!(search.shown(), "AaA AbA = 36");
    let proposal = search.move_terminals(search.node_before('a'));
    assert_eq!(search.after(proposal), "AaA AbA = 16");
}

#[test]
fn a_given_start_does_not_pass_to_another_depot() {
    let mut search = sketched(road(20.0), "AaBbcD");
    assert!(search.move_terminals(search.node_before('b')).is_none());
}

#[test]
fn a_hop_is_rerouted() {
    // From A to C is 5 + 5 by way of B, and 8 straight. That also saves a stay of 1: 20 - 3.
    let mut map = sketch(&[[12, 0]], &[[0, 0], [4, 3], [8, 0]], 8.0);
    map.chargers.fill(Charger { time: 1.0, ..Charger::default() });
    map.robots = vec![going(&map, 'A', 'C')];
    let mut search = sketched(map, "ABCaC");
    let outcomes = search.outcomes(|search| {
        search.reroute_hop(search.at('B')).map(|proposal| search.state.apply(&proposal))
    });
    assert_eq!(outcomes[0], "AC CaC = 17");
}

#[test]
fn an_idle_robot_takes_a_task_or_its_whole_trip() {
    // A --4-- a --16-- b --4-- B. With b alone, each robot goes 4 and back. With both, one goes 20.
    let map = sketch(&[[4, 0], [20, 0]], &[[0, 0], [24, 0]], 99.0);
    let mut search = sketched(Instance { robots: vec![Robot::FREE; 2], ..map }, "AabA A");
    let outcomes = search.outcomes(|search| {
        let proposal = search.call_idle_robot(search.at('b'), search.at('B'));
        proposal.map(|proposal| search.state.apply(&proposal))
    });
    assert_eq!(outcomes, ["AaA BbB = 16", "AA BabB = 40"]);
}

#[test]
fn a_kick_may_drop_move_or_add_a_stop() {
    // A stop at B or C adds 2 to the road's 24.
    let mut search = sketched(road(99.0), "AaBbcD");
    let outcomes = search.outcomes(|search| search.kick(search.at('b'), 2.1).map(drop));
    for expected in ["AabcD = 24", "AabC CcD = 26", "AaB BbC CcD = 28"] {
        assert!(outcomes.iter().any(|outcome| outcome == expected), "{expected}: {outcomes:?}");
    }
}

#[test]
fn a_dropped_stop_sends_ruin_to_a_task_beside_it() {
    // Dropping B is the only gain. The kick is at c, and b is the task at that end of its trip.
    let mut search = sketched(road(99.0), "AaBbcD");
    let mut seeds = Vec::new();
    search.outcomes(|search| search.kick(search.at('c'), -1.9).map(|found| seeds.push(found)));
    assert!(seeds.contains(&[search.at('b'); 2]), "{seeds:?}");
}

#[test]
fn a_kick_drops_a_stop_to_make_way_for_another() {
    let mut search = sketched_with(road(99.0), "AaBbcD", |goal| goal.most_trips = 2);
    let outcomes = search.outcomes(|search| {
        search.kick(search.at('a'), 99.0).map(|_| assert!(search.state.totals.trips <= 2))
    });
    // A split before a, once the stop at B is gone, makes a recharge at the start.
    assert!(outcomes.iter().any(|outcome| outcome == "AA AabcD = 24"), "{outcomes:?}");
}

#[test]
fn any_move_of_terminals_changes_what_was_forecast() {
    check_proposals(|search| {
        let end = search.any_end();
        search.move_terminals(end)
    });
}

#[test]
fn any_rerouted_hop_changes_what_was_forecast() {
    check_proposals(|search| {
        let depot = search.any_depot();
        search.reroute_hop(depot)
    });
}

#[test]
fn any_call_on_an_idle_robot_changes_what_was_forecast() {
    check_proposals(|search| {
        let (task, depot) = (search.some_task(), search.any_depot());
        search.call_idle_robot(task, depot)
    });
}

#[test]
fn any_kick_does_less_harm_than_allowed() {
    check_changes(|search| {
        let (task, lenient) =
            (search.some_task(), search.evaluator.lenient(search.params.kick_price));
        let bar = lenient.value(search.state.totals) + 20.0;
        let seeds = search.kick(task, 20.0)?;
        assert!(lenient.value(search.state.totals) < bar);
        assert!(seeds.iter().all(|&seed| search.state.is_task(seed)));
        Some(())
    });
}
