use crate::model::{Charger, End, Instance};
use crate::search::evaluator::Evaluator;
use crate::search::goal::Goal;
use crate::search::moves::junction::Junction;
use crate::search::moves::recharge::split;
use crate::tests::search::cases::{Search, sketched, sketched_with};
use crate::tests::search::checks::{assert_close, check_changes, check_proposals};
use crate::tests::sketch::{going, rectangle, road, sketch};

/// The road, where a recharge at B takes 1 and costs a fee of 2.
fn toll_road(battery: f64) -> Instance {
    let mut road = road(battery);
    road.chargers[1] = Charger { time: 1.0, rate: 0.0, fee: 2.0 };
    road
}

#[test]
fn a_split_trades_overload_for_a_detour_and_a_stay() {
    // The trip of 24 lacks 4, which costs 40. The stop adds 5 + 5 - 8 of travel and 1 + 2 at B.
    let mut search = sketched(toll_road(20.0), "AabcD");
    assert_eq!(search.shown(), "AabcD = 64");
    let halves = search.state.cut_after(search.at('a'));
    let proposal = split(search.state.frame(0), halves, search.at('B'));
    assert_eq!(search.after(Some(proposal)), "AaB BbcD = 29");
}

#[test]
fn a_merge_undoes_a_split_from_either_side() {
    for side in 0..2 {
        let mut search = sketched(toll_road(20.0), "AaBbcD");
        let proposal = search.merge([search.node_after('a'), search.node_before('b')][side]);
        assert_eq!(search.after(proposal), "AabcD = 64");
    }
}

#[test]
fn neither_a_start_nor_a_lone_loop_is_merged() {
    for (map, plan) in [(road(99.0), "AaBbcD"), (rectangle(99.0), "AabcA")] {
        let mut search = sketched(map, plan);
        assert!(search.merge(search.node_before('a')).is_none());
    }
}

#[test]
fn a_stop_moves_along_the_route_to_a_cheaper_depot() {
    // The detour to C is also 2, and C is free: 29 - 3.
    let mut search = sketched(toll_road(20.0), "AaBbcD");
    let proposal = search.move_stop(search.node_after('a'), None, 0.0);
    assert_eq!(search.after(proposal), "AabC CcD = 26");
    assert!(search.move_stop(search.node_after('b'), None, 0.0).is_none());
}

#[test]
fn a_stop_moves_to_a_given_depot_if_the_harm_is_allowed() {
    // The way back from C to B costs those 3.
    let mut search = sketched(toll_road(20.0), "AabCcD");
    let (end, depot) = (search.node_after('b'), Some(search.at('B')));
    assert!(search.move_stop(end, depot, 3.0).is_none());
    let proposal = search.move_stop(end, depot, 3.1);
    assert_eq!(search.after(proposal), "AaB BbcD = 29");
}

#[test]
fn a_needless_stop_is_dropped_rather_than_moved() {
    let mut search = sketched(toll_road(24.0), "AaBbcD");
    let proposal = search.move_stop(search.node_after('a'), None, 0.0);
    assert_eq!(search.after(proposal), "AabcD = 24");
}

#[test]
fn an_open_end_moves_to_the_nearest_depot() {
    // c is 5 from C and 4 from D.
    let mut road = road(99.0);
    road.robots[0].end = End::Any;
    let mut search = sketched(road, "AabcC");
    let proposal = search.move_stop(search.node_after('c'), None, 0.0);
    assert_eq!(search.after(proposal), "AabcD = 24");
}

#[test]
fn a_given_end_stays() {
    let mut search = sketched(road(99.0), "AabcD");
    let proposal = search.move_stop(search.node_after('c'), Some(search.at('C')), 99.0);
    assert_eq!(search.after(proposal), "AabcD = 24");
}

#[test]
fn a_loop_is_hung_on_a_depot_at_its_best_leg() {
    // The ring abc is 8 + 6 + 10. A adds 8 + 6 - 10 between c and a, and B 5 + 5 - 8 between a and b.
    let mut search = sketched(sketch(&[[0, 0], [8, 0], [8, 6]], &[[0, 6], [4, -3]], 99.0), "AabcA");
    let proposal = search.move_stop(search.node_before('a'), Some(search.at('B')), 0.0);
    assert_eq!(search.after(proposal), "BacbB = 26");
}

#[test]
fn a_loop_goes_only_to_a_depot_where_a_robot_recharges() {
    // The loop to c is 2 × 5 from C, where the second robot recharges. D is nearer, but only a finish.
    let mut road = road(99.0);
    road.robots = vec![going(&road, 'A', 'A'), going(&road, 'B', 'D')];
    let mut search = sketched(road, "AaAcAA BbCD");
    // Of the four ends at A's recharge, this takes the tries in which the loop meets itself.
    let mut hung_on = |depot| {
        let outcomes = search.outcomes(|search| {
            let proposal = search.move_stop(search.node_after('c'), Some(search.at(depot)), 0.0)?;
            (proposal.replaced.len() == 1).then(|| search.state.apply(&proposal))?;
            assert_eq!(search.state.robot(search.at('c')), 1);
            Some(())
        });
        outcomes.iter().map(|outcome| outcome.contains("CcC")).collect::<Vec<_>>()
    };
    assert_eq!(hung_on('C'), [true]);
    assert!(hung_on('D').is_empty());
}

#[test]
fn a_stop_that_fits_is_improved_but_needs_no_relief() {
    let mut search = sketched(toll_road(20.0), "AaBbcD");
    search.relieve_all();
    let outcomes = search.outcomes(|search| {
        search.improve_either_stop(0);
        Some(())
    });
    assert_eq!(outcomes, ["AabC CcD = 26", "AaB BbcD = 29"]);
}

#[test]
fn an_overloaded_trip_is_relieved_by_an_earlier_stop() {
    // The robot sets out with 10, and C is 17 away: 26 + 10 × 7. B is 9 away, and 17 from the end.
    let mut road = road(20.0);
    road.robots[0].charge = 0.5;
    let mut search = sketched(road, "AabCcD");
    assert_eq!(search.shown(), "AabC CcD = 96");
    search.relieve_all();
    assert_eq!(search.shown(), "AaB BbcD = 26");
}

#[test]
fn trips_are_shed_down_to_the_goal_whatever_the_overload() {
    // Of 6 + 10 + 8, joining b and c saves 5 + 4 - 3, a and b 3 + 5 - 4, and a and c 3 + 4 - 5.
    // Each makes a trip of 12 on a battery of 11, which costs 10.
    let mut search = sketched_with(rectangle(11.0), "AaAbAcA", |goal| goal.most_trips = 2);
    let outcomes = search.outcomes(|search| {
        search.shed_trips();
        Some(())
    });
    assert_eq!(outcomes, ["AaA AbcA = 28", "AabA AcA = 30", "AacA AbA = 32"]);
}

#[test]
fn any_split_changes_what_was_forecast() {
    check_proposals(|search| {
        let (task, depot) = (search.some_task(), search.any_depot());
        let node = search.state.nodes[task];
        let halves = search.state.cut_after(if search.rng.bool() { task } else { node.before });
        Some(split(search.state.frame(node.trip), halves, depot))
    });
}

#[test]
fn any_merge_changes_what_was_forecast() {
    check_proposals(|search| {
        let end = search.any_end();
        search.merge(end)
    });
}

#[test]
fn any_move_of_a_stop_an_open_end_or_a_loop_changes_what_was_forecast() {
    check_proposals(|search| {
        let (end, depot) = (search.any_end(), search.any_depot());
        search.move_stop(end, Some(depot), f64::INFINITY)
    });
    check_proposals(|search| {
        let end = search.any_end();
        search.move_stop(end, None, 0.0)
    });
}

/// Two trips that meet at a recharge, and their number of tasks.
fn any_junction(search: &mut Search) -> Option<(Junction, u32)> {
    let (end, state) = (search.any_end(), &mut search.state);
    let (trip, robot) = (state.nodes[end].trip, state.robot(end));
    let partner = state.ends_at(state.station(end).place).find(|&other| {
        let follows = state.side(other) != state.side(end) && state.nodes[other].trip != trip;
        follows && state.recharges(end, robot) && state.recharges(other, robot)
    })?;
    let tasks = state.body(trip).tasks + state.body(state.nodes[partner].trip).tasks;
    Some((Junction::new(state, end, partner), tasks as u32))
}

#[test]
fn any_best_stop_is_under_the_bar_by_the_evaluator_too() {
    // The scan keeps sums of its own. Its price for a stop is the bar at which it lets that go.
    check_proposals(|search| {
        let ((junction, _), depot) = (any_junction(search)?, Some(search.any_depot()));
        let (state, evaluator) = (&search.state, Evaluator { lateness: 0.0, ..search.evaluator });
        let best = junction.best_stop(state, evaluator, depot, f64::INFINITY)?;
        let price = evaluator.price(state, &best);
        if best.trips().count() == 2 {
            assert!(junction.best_stop(state, evaluator, depot, price - 0.1).is_none());
        }
        Some(best)
    });
}

#[test]
fn any_best_stop_at_another_depot_is_the_best_of_all_places() {
    check_proposals(|search| {
        let ((junction, tasks), depot) = (any_junction(search)?, search.any_depot());
        search.state.ends_at(depot).next().is_none().then_some(())?;
        let (state, evaluator) = (&search.state, Evaluator { lateness: 0.0, ..search.evaluator });
        let best = junction.best_stop(state, evaluator, Some(depot), f64::INFINITY)?;
        let prices =
            (0..=tasks).map(|served| evaluator.price(state, &junction.moved(served, depot)));
        if search.problem.shape.is_reversible {
            let least = prices.fold(f64::INFINITY, f64::min);
            assert_close(evaluator.price(state, &best), least);
            assert!(
                junction.best_stop(state, search.evaluator, Some(depot), least + 0.1).is_some()
            );
        }
        Some(best)
    });
}

#[test]
fn any_relief_does_no_harm() {
    check_changes(|search| {
        let value = search.value();
        search.relieve_all();
        assert!(search.value() < value + 1e-6 && search.is_linked());
        (search.value() < value).then_some(())
    });
}

#[test]
fn any_shedding_leaves_a_sound_route() {
    check_changes(|search| {
        let (goal, most_trips) = (search.goal, search.state.totals.trips - 1);
        search.aim_at(Goal { most_trips, ..goal.clone() });
        search.shed_trips();
        assert!(search.is_linked());
        (search.state.totals.trips <= most_trips).then_some(())
    });
}
