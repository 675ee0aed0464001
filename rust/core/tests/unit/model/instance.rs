use super::{energy, laden_road};
use crate::model::{Charger, End, Instance, Robot, Role, Stopwatch};
use crate::tests::sketch::{going, place, rectangle, road, rounded, walk, with_legs};

#[test]
fn reserve_launch_initial_charge_and_service_each_take_room() {
    // 32 - 4 is usable. A launch takes 3, the robot lacks 8, and c takes 3.
    let road = laden_road();
    let rooms = [road.usable(), road.room(), road.first_room(&road.robots[0]), road.room_around(2)];
    assert_eq!(rooms.map(|room| rounded(room.amount())), [28.0, 25.0, 17.0, 22.0]);
    assert!(road.fits(road.usable()));
}

#[test]
fn what_fits_in_decimal_fits_but_no_whole_unit_more() {
    assert!(rectangle(0.3).fits(energy(0.1 + 0.2)) && !rectangle(0.3).fits(energy(0.3 + 1e-9)));
    assert!(!rectangle(1e12).fits(energy(1e12 + 1.0)));
}

#[test]
fn hops_and_single_tasks_need_a_launch_too() {
    // From B to C is 3 + 8, and by way of b 3 + 10 + 2.
    let [from, task, to] = ['B', 'b', 'C'].map(|letter| place(&road(0.0), letter));
    let with = |battery| Instance { battery, reserve: 0.0, ..laden_road() };
    assert!(with(11.0).can_hop(from, to) && !with(10.9).can_hop(from, to));
    assert!(with(15.0).can_serve(from, task, to) && !with(14.9).can_serve(from, task, to));
    assert!(with(1.0).can_hop(from, from));
}

#[test]
fn a_matrix_bounds_what_a_trip_can_use() {
    // Each of the four places has a longest leg of 5, but for a missing one. With the launch, the
    // service and 1 to spare that is 20 + 3 + 6 + 1, which is then doubled.
    let map = Instance { launch: 3.0, service: vec![2.0; 3], ..rectangle(1e3) };
    assert_eq!(map.most_used(), map.usable());
    assert_eq!(with_legs(map, &[("ab", f64::INFINITY)]).most_used(), energy(60.0));
}

#[test]
fn the_solver_chooses_the_ends_that_a_robot_leaves_open() {
    for (start, end, is_free, last_depot) in [
        (None, End::Start, [true, true], None),
        (None, End::At(2), [true, false], Some(2)),
        (Some(1), End::Start, [false, false], Some(1)),
        (Some(1), End::Any, [false, true], None),
    ] {
        let robot = Robot { start, end, charge: 1.0 };
        assert_eq!([Role::Start, Role::Finish].map(|role| robot.is_free(role)), is_free);
        assert!(robot.is_free(Role::Recharge));
        assert_eq!(robot.last_depot(), last_depot);
    }
}

#[test]
fn other_depots_keep_their_chargers_and_new_ones_get_the_slowest() {
    // D, a depot on the task b, C and A become A, B, C and D.
    let road = laden_road();
    let moved = road.with_depots(&walk(&road, "DbCA"));
    let slowest = Charger { time: 8.0, rate: 0.5, fee: 10.0 };
    assert_eq!(moved.chargers, [road.chargers[3], slowest, road.chargers[2], road.chargers[0]]);
    assert_eq!(moved.robots, [Robot { charge: 0.75, ..going(&moved, 'D', 'A') }]);
    assert_eq!(moved.legs(&walk(&moved, "DaBbcA")).time, 24.0);
}

#[test]
fn a_stopwatch_counts_energy_as_time() {
    let watch = Stopwatch::of(&laden_road());
    assert_eq!([watch.capacity(), watch.range()].map(rounded), [28.0, 25.0]);
    assert_eq!([watch.nominal_range(), watch.deficit(&watch.robots[0])], [25.0, 8.0]);
    assert_eq!(watch.drain(2), 3.0);
    assert!(watch.lasts_for(&[20.0, 5.0]) && !watch.lasts_for(&[20.0, 5.1]));
    assert_eq!(rounded(watch.with_slack(2.0).room().range()), 27.0);
    assert_eq!(watch.with_travel(watch.travel.among(&[0, 2])).leg(0, 1).time, 16.0);
}
