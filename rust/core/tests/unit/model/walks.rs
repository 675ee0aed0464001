use super::laden_road;
use crate::model::{End, Instance, Robot, Score};
use crate::tests::sketch::{going, hexagon, place, rectangle, road, sketch, walks};

fn score(instance: &Instance, plan: &str) -> Option<Score> {
    instance.score(&walks(instance, plan))
}

#[test]
fn a_score_counts_launches_service_stays_and_fees() {
    // The trips take 14, 17 and 18. B takes 6 + 0.5 × (8 + 13) and C 8 + 0.25 × 15. Fees are 14.
    let expected = Score { cost: 91.25, duration: 77.25, recharges: 2.0 };
    assert_eq!(score(&laden_road(), "AaBbCcD"), Some(expected));
}

#[test]
fn the_first_trip_has_only_the_initial_charge() {
    // To C it uses 3 + 17 + 3 = 23 of 20, or of 28 after a recharge at the start.
    assert_eq!(score(&laden_road(), "AabCcD"), None);
    assert_eq!(score(&laden_road(), "AAabCcD").map(|score| score.recharges), Some(2.0));
}

#[test]
fn a_robot_under_its_reserve_may_still_recharge_where_it_stands() {
    let mut road = laden_road();
    road.robots[0].charge = 0.0;
    assert!(score(&road, "AAaBbCcD").is_some());
}

#[test]
fn a_trip_may_use_the_whole_battery_and_no_more() {
    assert!(score(&rectangle(14.0), "AabcA").is_some());
    assert!(score(&rectangle(13.999), "AabcA").is_none());
}

#[test]
fn each_task_is_served_once_and_each_robot_has_a_walk() {
    for plan in ["AabA", "AabcaA", "AabcA A"] {
        assert_eq!(score(&rectangle(99.0), plan), None, "{plan}");
    }
}

#[test]
fn a_route_starts_and_ends_where_its_robot_must() {
    let is_valid =
        |robot, plan| score(&Instance { robots: vec![robot], ..road(99.0) }, plan).is_some();
    let given = going(&road(99.0), 'A', 'D');
    let open = Robot { end: End::Any, ..Robot::FREE };
    assert!(is_valid(given, "AabcD") && !is_valid(given, "BabcD") && !is_valid(given, "AabcC"));
    assert!(is_valid(Robot::FREE, "BabcB") && !is_valid(Robot::FREE, "BabcC"));
    assert!(is_valid(open, "BabcC") && !is_valid(open, "abcC") && !is_valid(open, "Babc"));
}

#[test]
fn a_start_off_a_depot_has_no_charger() {
    let mut map = sketch(&[[0, 3]], &[[0, 0], [4, 0]], 99.0);
    map.chargers.pop();
    map.robots = vec![going(&map, 'B', 'A')];
    assert_eq!(score(&map, "BaA"), Some(Score::of_time(5.0 + 3.0)));
    assert_eq!(score(&map, "BaBA"), None);
}

#[test]
fn a_fleet_costs_the_sum_of_its_routes_and_takes_the_longest() {
    // 5 + 6 + 5 for the first robot, twice 5 + 5 for the second, and nothing for the third.
    let fleet = Instance { robots: vec![Robot::FREE; 3], ..hexagon(16.0) };
    let expected = Score { cost: 36.0, duration: 20.0, recharges: 1.0 };
    assert_eq!(score(&fleet, "AacA BbBdB A"), Some(expected));
}

#[test]
fn the_battery_needed_is_set_by_the_tightest_trip() {
    // The first trip has 0.75 - 0.125 of the battery, and the others 0.875.
    let road = laden_road();
    assert_eq!(road.battery_needed(&walks(&road, "AaBbCcD")), 13.0 / 0.625);
    assert_eq!(road.battery_needed(&walks(&road, "AAabcD")), 33.0 / 0.875);
}

#[test]
fn tasks_in_no_walk_are_left_out() {
    let road = road(99.0);
    assert_eq!(road.left_out(&walks(&road, "AaB CcD")), [place(&road, 'b')]);
}
