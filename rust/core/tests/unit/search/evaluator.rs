use super::cases::{Search, sketched, sketched_with};
use crate::model::{Instance, Robot, Segment};
use crate::search::evaluator::Evaluator;
use crate::search::state::Tally;
use crate::tests::sketch::{hexagon, rectangle, rounded};

#[test]
fn a_value_puts_a_price_on_trips_lateness_and_overload() {
    let energy = |amount| Segment::travel(amount).energy;
    let evaluator = Evaluator {
        cost: 1.0,
        overload: 10.0,
        least_overload: energy(0.5),
        trip: 7.0,
        lateness: 2.0,
    };
    let tally = Tally {
        cost: 100.0,
        duration: 90.0,
        lateness: 5.0,
        overload: energy(4.0),
        penalty: 6.0,
        overloaded: 2,
        trips: 3,
    };
    // Overload is 4 + 2 × 0.5 + 6 = 11 in all: 100 + 7 × 3 + 2 × 5 + 10 × 11.
    assert_eq!(evaluator.value(tally), 241.0);
    // Leniently, overload costs 3: 100 + 7 × 3 + 2 × 5 + 3 × 11.
    assert_eq!(evaluator.lenient(3.0).value(tally), 164.0);
}

#[test]
fn only_time_past_a_robots_own_deadline_is_late() {
    // Both loops are 16. The first robot has 3 to spare, and the second is 2 late. Lateness is
    // squared, at a price of 2.
    let fleet = Instance { robots: vec![Robot::FREE; 2], ..hexagon(99.0) };
    let mut search = sketched_with(fleet, "AacA BbdB", |goal| {
        (goal.elsewhere, goal.prices.lateness) = (vec![0.0; 2], 2.0);
    });
    search.state.set_deadlines([19.0, 14.0].into_iter());
    assert_eq!(search.value(), 32.0 + 2.0 * 4.0);
    let price =
        |trip, time| search.evaluator.price_growth(&search.state, trip, Segment::travel(time));
    assert_eq!(price(0, 5.0), 5.0 + 2.0 * 4.0);
    assert_eq!(price(1, 5.0), 5.0 + 2.0 * (49.0 - 4.0));
    assert_eq!(price(1, -5.0), -5.0 - 2.0 * 4.0);
}

#[test]
fn a_change_is_made_only_under_the_bar() {
    // Joining b and c saves 5 + 4 - 3.
    let mut search = sketched(rectangle(99.0), "AabAcA");
    let outcomes = |search: &mut Search, bar| {
        search.outcomes(|search| {
            let merged = search.merge(search.node_after('b'))?;
            search.make_if_under(&merged, bar).then_some(())
        })
    };
    assert!(outcomes(&mut search, -6.0).is_empty());
    assert_eq!(outcomes(&mut search, -5.9), ["AabcA = 14"]);
    assert_eq!(rounded(search.value()), 20.0);
}
