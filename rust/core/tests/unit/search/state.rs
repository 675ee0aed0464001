use super::cases::{breeder, sketched};
use super::checks::{assert_sound, check_changes};
use crate::model::Objective;
use crate::search::state::{State, Subproblem};
use crate::tests::sketch::{hexagon, rectangle, walks, with_legs};

#[test]
fn an_overloaded_trip_shares_a_penalty_among_its_tasks() {
    // The first trip is 16 and lacks 4. The others are 10 each and fit.
    let mut search = sketched(hexagon(12.0), "AacA BbBdB");
    let penalties = |state: &State| Vec::from_iter(state.serving.iter().map(|task| task.penalty));
    search.state.penalise(8.0);
    assert_eq!(penalties(&search.state), [4.0, 0.0, 4.0, 0.0]);
    // 36 + 10 × (4 + 8), and with a quarter forgiven, 36 + 10 × (4 + 6).
    assert_eq!(search.shown(), "AacA BbB BdB = 156");
    search.state.forgive(0.25);
    assert_eq!(penalties(&search.state), [3.0, 0.0, 3.0, 0.0]);
    assert_eq!(search.shown(), "AacA BbB BdB = 136");
    // On a trip that fits, a penalty costs nothing.
    search.take_out(&[search.at('c')]);
    assert_eq!(search.shown(), "AaA BbB BdB = 30");
}

#[test]
fn a_missing_leg_is_four_batteries_long_and_longer_the_further_apart_its_ends_are() {
    let instance = with_legs(rectangle(20.0), &[("ab", f64::INFINITY), ("ac", f64::INFINITY)]);
    let search = sketched(instance, "AabcA");
    let leg = |to| search.problem.leg(search.at('a'), search.at(to));
    assert!(leg('b') > 80.0 && leg('c') > 80.0 && leg('b') != leg('c'));
    assert_eq!(
        search.state.totals.overload.range().round(),
        (3.0 + leg('b') + 3.0 + 4.0 - 20.0).round()
    );
}

#[test]
fn earlier_trips_can_be_read_without_going_back() {
    let mut search = sketched(rectangle(99.0), "AabcA");
    search.take_out(&[search.at('b')]);
    let (mark, trips) = (search.state.mark(), search.state.trips());
    search.state.insert(search.at('b'), search.at('a'));
    assert_eq!(search.state.trips_at(mark), trips);
    assert_eq!(search.shown(), "AabcA = 14");
}

#[test]
fn any_penalties_keep_the_totals_right() {
    check_changes(|search| {
        // Penalties are never taken back, so they go on a copy.
        let state = search.state.clone();
        search.state.penalise(3.0);
        search.state.forgive(0.25);
        assert_sound(search);
        search.state = state;
        let task = search.some_task();
        search.step(task, search.problem.unit, None).then_some(())
    });
}

#[test]
fn freed_slots_are_used_again_and_forgetting_empties_the_journal() {
    let mut search = sketched(rectangle(99.0), "AaAbAcA");
    search.take_out(&[0, 1]);
    let (frame, nodes) = (search.state.frame(0), search.state.nodes.len());
    (0..2).for_each(|trip| search.state.take(trip));
    (0..2).for_each(|task| _ = search.state.put(frame, &[task]));
    search.state.forget();
    assert_eq!((search.state.nodes.len(), search.state.nodes.mark()), (nodes, 0));
}

#[test]
fn a_part_of_a_plan_has_its_own_numbers_and_its_own_mean_leg() {
    // The loop at B is 5 + 6 + 5, and pays B's fee of 7.
    let mut map = hexagon(99.0);
    map.chargers[1].fee = 7.0;
    let walks = walks(&map, "AaBbdBcA");
    let context = breeder(map, Objective::Time, &walks).context;
    let part = &context.shape.trips(context.instance, &walks)[1..2];
    let problem = Subproblem::new(context, part, None, 0.0);
    let state = State::new(&problem, &problem.import(part).unwrap(), &[], &[]);
    assert_eq!((problem.tasks, problem.unit, state.totals.cost), (2, 16.0 / 3.0, 23.0));
    assert_eq!(problem.export(&state.trips()), part);
}
