use std::collections::BTreeSet;

use fastrand::Rng;

use crate::Place;
use crate::charging::Inserter;
use crate::model::{Frame, Instance, Objective, Robot, Role, Shape, Station, Trip};
use crate::testing::mixed_instance;
use crate::tests::sketch::{going, hexagon, road, walks, with_legs, word};

#[test]
fn a_shape_has_the_freedoms_that_cost_nothing() {
    let shape = |change: fn(&mut Instance)| {
        let mut instance = hexagon(99.0);
        change(&mut instance);
        let shape = Shape::of(&instance);
        (shape.is_circuit, shape.directions())
    };
    assert_eq!(shape(|_| ()), (true, 2));
    assert_eq!(shape(|map| *map = with_legs(map.clone(), &[("ab", 9.0)])), (true, 1));
    assert_eq!(shape(|map| map.robots.push(Robot::FREE)), (false, 2));
    assert_eq!(shape(|map| map.robots[0].charge = 0.5), (false, 2));
    assert_eq!(shape(|map| map.robots[0] = going(map, 'A', 'B')), (false, 2));
    assert_eq!(shape(|map| map.chargers[1].fee = 1.0), (false, 2));
    assert_eq!(shape(|map| map.chargers.iter_mut().for_each(|it| it.rate = 1.0)), (false, 2));
    assert_eq!(shape(|map| map.chargers[1].rate = 1.0), (false, 1));
}

#[test]
fn walks_fall_into_trips_between_a_start_and_a_finish() {
    // The second recharge at B is dropped. The idle robot keeps a trip, to be called on.
    let fleet = Instance { robots: vec![Robot::FREE; 2], ..road(99.0) };
    let shape = Shape::of(&fleet);
    let trips = shape.trips(&fleet, &walks(&fleet, "AaBBbcA D"));
    let read = |trip: &Trip| {
        (trip.frame.robot, word(&fleet, trip.places()), trip.frame.ends.map(|end| end.role))
    };
    let expected = [
        (0, "AaB".into(), [Role::Start, Role::Recharge]),
        (0, "BbcA".into(), [Role::Recharge, Role::Finish]),
        (1, "DD".into(), [Role::Start, Role::Finish]),
    ];
    assert_eq!(Vec::from_iter(trips.iter().map(read)), expected);
    assert_eq!(shape.walks(&fleet, &trips), walks(&fleet, "AaBbcA D"));
}

#[test]
fn a_circuit_is_begun_at_the_robots_start() {
    let mut map = with_legs(hexagon(99.0), &[("ab", 9.0)]);
    let shape = Shape::of(&map);
    let trips = shape.trips(&map, &walks(&map, "AabBdBcA"));
    map.robots[0].start = Some(map.depots().start + 1);
    assert!(
        ["BdBcAabB", "BcAabBdB"].map(|it| walks(&map, it)).contains(&shape.walks(&map, &trips))
    );
}

#[test]
fn fingerprints_tell_all_frames_apart_but_for_their_direction() {
    let roles = [Role::Recharge, Role::Start, Role::Finish];
    let stations =
        Vec::from_iter((0..4).flat_map(|place| roles.map(|role| Station { place, role })));
    let mut seen = BTreeSet::new();
    for (robot, at) in (0..4).flat_map(|robot| (0..stations.len()).map(move |at| (robot, at))) {
        for &other in &stations[at..] {
            let frame = Frame { robot, ends: [stations[at], other] };
            assert_eq!(frame.fingerprint(), frame.between(other, stations[at]).fingerprint());
            assert!(seen.insert(frame.fingerprint()), "{frame:?}");
        }
    }
}

#[test]
fn trips_in_any_order_make_a_route_of_the_same_cost() {
    let mut compared = 0;
    for seed in 0..300 {
        let mut rng = Rng::with_seed(seed);
        let instance = mixed_instance(&mut rng, 12, 4, 1);
        let order: Vec<Place> = instance.tasks().collect();
        let inserter = Inserter::exact(&instance, Objective::Time);
        let Some(route) = inserter.route(&instance.robots[0], &order) else { continue };
        let shape = Shape::of(&instance);
        let mut trips = shape.trips(&instance, &[route.walk]);
        rng.shuffle(&mut trips);
        for trip in trips.iter_mut().filter(|_| shape.is_reversible && rng.bool()) {
            trip.frame.ends.reverse();
            trip.tasks.reverse();
        }
        assert_eq!(instance.score(&shape.walks(&instance, &trips)), Some(route.score), "{seed}");
        compared += 1;
    }
    assert!(compared > 100);
}

#[test]
fn a_renumbered_trip_keeps_its_robot_and_its_roles() {
    let trip = |from, task, to| {
        let ends = [Station { place: from, role: Role::Start }, Station::recharge(to)];
        Trip { frame: Frame { robot: 2, ends }, tasks: vec![task] }
    };
    assert_eq!(trip(5, 1, 6).renumbered(|place| 10 * place), trip(50, 10, 60));
}
