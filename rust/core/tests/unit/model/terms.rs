use super::{energy, laden_road};
use crate::model::{Role, Station, Terms};
use crate::tests::sketch::{rounded, walk};

/// The cost, duration and overload of a trip on the laden road that may use `most`.
fn bill(trip: &str, roles: [Role; 2], most: f64) -> [f64; 3] {
    let road = laden_road();
    let trip = walk(&road, trip);
    let ends = [(trip[0], roles[0]), (trip[trip.len() - 1], roles[1])];
    let ends = ends.map(|(place, role)| Station { place, role });
    let body = road.legs(&trip) + road.serving_all(&trip[1..trip.len() - 1]);
    let bill = Terms::new(&road, &road.robots[0], ends, energy(most)).bill(body);
    [bill.cost, bill.duration, rounded(bill.overload.amount())]
}

#[test]
fn a_first_trip_pays_to_put_back_what_was_gone_at_the_start() {
    // It takes 3 + 9 + 2 = 14 and uses 13. B puts back 8 + 13 in 10.5. Half of B's 6 is 3, and half
    // of its fee 5.
    assert_eq!(bill("AaB", [Role::Start, Role::Recharge], 99.0), [32.5, 27.5, 0.0]);
    assert_eq!(bill("BaA", [Role::Recharge, Role::Start], 99.0), [32.5, 27.5, 0.0]);
}

#[test]
fn a_middle_trip_pays_half_of_each_stay_and_the_rate_where_it_lands() {
    // It takes 3 + 10 + 4 = 17 and uses 15, which C puts back in 3.75 and B in 7.5. Half of the
    // stays is 7, and so is half of the fees.
    assert_eq!(bill("BbC", [Role::Recharge; 2], 99.0), [34.75, 27.75, 0.0]);
    assert_eq!(bill("CbB", [Role::Recharge; 2], 99.0), [38.5, 31.5, 0.0]);
}

#[test]
fn nothing_is_put_back_after_the_last_trip() {
    // It takes 3 + 9 + 6 = 18. Half of C's 8 is 4, and half of its fee 2.
    assert_eq!(bill("CcD", [Role::Recharge, Role::Finish], 99.0), [24.0, 22.0, 0.0]);
}

#[test]
fn overload_is_what_the_battery_lacks() {
    // It uses 3 + 24 + 6 = 33, of 32 - 4 - 8 = 20, or of the most that is given.
    assert_eq!(bill("AabcD", [Role::Start, Role::Finish], 99.0), [39.0, 39.0, 13.0]);
    assert_eq!(bill("AabcD", [Role::Start, Role::Finish], 15.0), [39.0, 39.0, 18.0]);
}

#[test]
fn a_robot_that_stays_put_does_not_launch() {
    assert_eq!(bill("AA", [Role::Start, Role::Finish], 0.0), [0.0; 3]);
    // To recharge before setting out puts back 8 in 4, besides half of B's stay and fee.
    assert_eq!(bill("BB", [Role::Start, Role::Recharge], 0.0), [12.0, 7.0, 0.0]);
    // A hop launches, and so does a round trip with a task.
    assert_eq!(bill("AD", [Role::Start, Role::Finish], 99.0), [27.0, 27.0, 7.0]);
    assert_eq!(bill("AaA", [Role::Start, Role::Finish], 99.0), [13.0, 13.0, 0.0]);
}
