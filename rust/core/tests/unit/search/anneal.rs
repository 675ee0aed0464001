use super::cases::mixed_searches;
use super::checks::assert_sound;
use crate::search::budget::Span;
use crate::search::schedule::Schedule;
use crate::search::state::State;
use crate::stop::Stop;

#[test]
fn thousands_of_steps_keep_a_state_sound() {
    let (mut kept, mut valid) = (0, 0);
    for mut search in mixed_searches(60) {
        for _ in 0..100 {
            let (task, trips) = (search.some_task(), search.state.trips());
            if search.step(task, search.problem.unit, None) {
                assert!(search.goal.is_linked(&search.state));
                assert_sound(&search);
                kept += 1;
                valid += i32::from(search.state.totals.overloaded == 0);
            } else {
                assert_eq!(search.state.trips(), trips);
            }
        }
    }
    assert!(kept > 2000 && valid > 500, "{kept} steps were kept, and {valid} of them valid");
}

#[test]
fn a_run_returns_the_trips_that_it_vouches_for() {
    for mut search in mixed_searches(30) {
        let first = search.goal.standing(&search.state);
        let draft =
            search.anneal(&Schedule::new(Span::of(300.0), [1.0, 0.1]), &[], &Stop::default());
        assert_sound(&search);
        assert!(!first.beats(draft.standing));
        let state = State::new(search.problem, &draft.trips, &search.goal.elsewhere, &[]);
        let standing = search.goal.standing(&state);
        assert_eq!(
            (standing.is_valid(), state.network),
            (draft.standing.is_valid(), draft.network)
        );
        assert!(!standing.is_valid() || (standing.rank.0 - draft.standing.rank.0).abs() < 1e-6);
    }
}
