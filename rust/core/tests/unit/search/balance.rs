use super::cases::{Search, sketched_with};
use crate::model::{Instance, Robot};
use crate::search::balance::Balance;
use crate::search::state::lateness;
use crate::tests::sketch::{hexagon, rounded};

/// Two loops of 16, for robots that have `elsewhere` to do besides.
fn fleet(elsewhere: [f64; 2]) -> Search {
    let fleet = Instance { robots: vec![Robot::FREE; 2], ..hexagon(99.0) };
    sketched_with(fleet, "AacA BbdB", |goal| goal.elsewhere = elsewhere.to_vec())
}

/// What a little more time would cost each robot, beyond the time itself, once deadlines are set.
fn prices(search: &mut Search) -> [f64; 2] {
    let price = Balance::new(&search.state).unwrap().steer(&mut search.state, 1.0, 0.0);
    let slope = |delay: f64| (lateness(delay + 1e-7) - lateness(delay)) / 1e-7;
    [0, 1].map(|robot| {
        rounded((1e3 * price * slope(search.state.delay(robot).unwrap())).round() / 1e3)
    })
}

#[test]
fn even_robots_share_the_pressure_and_a_late_one_bears_it_all() {
    let pressure = fleet([0.0; 2]).params.pressure;
    assert_eq!(prices(&mut fleet([0.0; 2])), [pressure; 2]);
    assert_eq!(prices(&mut fleet([0.0, 50.0])), [0.0, 2.0 * pressure]);
    // A robot with no trip here does not count.
    assert_eq!(prices(&mut fleet([f64::NEG_INFINITY, 0.0])), [0.0, pressure]);
}

#[test]
fn a_robot_that_keeps_ending_last_pays_ever_more() {
    let mut search = fleet([0.0, 0.01]);
    let mut balance = Balance::new(&search.state).unwrap();
    let mut excess = 0.0;
    for _ in 0..5 {
        balance.steer(&mut search.state, 1.0, 1.0);
        let now = search.state.delay(1).unwrap() - search.state.delay(0).unwrap();
        assert!(now > excess);
        excess = now;
    }
}
