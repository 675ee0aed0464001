//! What must hold of a state after any move, and the loops that hold moves to that.

use std::collections::BTreeMap;

use super::cases::{Search, mixed_searches};
use crate::model::{Energy, Role, Segment, Trip};
use crate::search::evaluator::forecast;
use crate::search::moves::LocalSearch;
use crate::search::state::{NONE, Proposal, State, Tally};

/// Holds what `propose` comes up with to its forecast, on mixed instances.
pub fn check_proposals(mut propose: impl FnMut(&mut Search) -> Option<Proposal>) {
    check_changes(|search| propose(search).map(|proposal| apply_as_forecast(search, &proposal)));
}

/// Holds that `change` leaves a sound state, unless it gives up, and that it can be taken back.
pub fn check_changes(mut change: impl FnMut(&mut Search) -> Option<()>) {
    let mut made = 0;
    for mut search in mixed_searches(60) {
        for _ in 0..8 {
            let (mark, before) = (search.state.mark(), snapshot(&search.state));
            let is_made = change(&mut search).is_some();
            if is_made {
                assert_sound(&search);
                made += 1;
            }
            if !is_made || !search.is_linked() || search.rng.bool() {
                search.state.roll_back(mark);
                assert_eq!(snapshot(&search.state), before);
            }
        }
        assert_sound(&search);
    }
    assert!(made >= 20, "only {made} changes were put to the test");
}

fn snapshot(state: &State) -> (Vec<Trip>, Tally, Vec<f64>, u64) {
    (state.trips(), state.totals, state.durations.to_vec(), state.network)
}

pub fn apply_as_forecast(search: &mut Search, proposal: &Proposal) {
    let (totals, value) = (search.state.totals, search.value());
    let (change, price) = (forecast(&search.state, proposal), search.price(proposal));
    search.state.apply(proposal);
    assert_same(search.state.totals - totals, change);
    assert_close(search.value() - value, price);
}

/// The tolerance is for penalties, which have single precision.
#[track_caller]
pub fn assert_close(found: f64, expected: f64) {
    assert!((found - expected).abs() < 1e-2, "{found} is not {expected}");
}

#[track_caller]
fn assert_same(found: Tally, expected: Tally) {
    let off = found - expected;
    let numbers =
        [off.cost, off.duration, off.lateness / 1e3, off.overload.amount(), off.penalty / 1e4];
    let is_same =
        numbers.iter().all(|off| off.abs() < 1e-6) && [off.overloaded, off.trips] == [0; 2];
    assert!(is_same, "{found:?} is not {expected:?}");
}

pub fn assert_sound(search: &LocalSearch) {
    let (state, trips) = (&search.state, search.state.trips());
    let mut served: Vec<u32> = trips.iter().flat_map(|trip| trip.tasks.clone()).collect();
    served.sort_unstable();
    assert_eq!(served, Vec::from_iter(0..search.problem.tasks));
    assert_linked_lists(state);
    assert_ends_are_listed(state);
    // On a copy, or else the check would bring the index up to date for the next move.
    assert_index(&mut state.clone());
    assert_same_afresh(search, &trips);
    assert_balanced(search, &trips);
    if search.goal.is_linked(state) {
        assert_model_agrees(search, &trips);
    }
}

fn assert_linked_lists(state: &State) {
    for trip in state.live_trips() {
        let (mut here, mut body) = (state.end(trip, 0), Segment::default());
        for next in state.tasks_of(trip).chain([state.end(trip, 1)]) {
            let (from, to) = (state.nodes[here], state.nodes[next]);
            let leg = state.problem.leg(from.place, to.place);
            assert_eq!((from.after, to.before, from.trip, to.trip), (next, here, trip, trip));
            assert_eq!(from.leg, leg);
            body += Segment::travel(leg);
            body += state.serving.get(next as usize).copied().unwrap_or_default();
            here = next;
        }
        assert_close(state.body(trip).time, body.time);
        assert_close(state.body(trip).energy.amount(), body.energy.amount());
        assert_close(state.body(trip).penalty.into(), body.penalty.into());
    }
}

fn assert_ends_are_listed(state: &State) {
    let ends = || state.live_trips().flat_map(|trip| [0, 1].map(|side| state.end(trip, side)));
    for place in state.problem.tasks..state.problem.places() {
        let mut listed: Vec<u32> = state.ends_at(place).take(state.nodes.len()).collect();
        listed.sort_unstable();
        assert_eq!(listed, Vec::from_iter(ends().filter(|&end| state.station(end).place == place)));
    }
    for end in ends() {
        let (robot, station) = (state.robot(end), state.station(end));
        let found = state.find(robot, station).unwrap_or(NONE);
        assert_eq!((state.robot(found), state.station(found)), (robot, station));
        assert_eq!(state.nodes[end].place, station.place);
    }
}

fn assert_index(state: &mut State) {
    for trip in Vec::from_iter(state.live_trips()) {
        for (nth, task) in (0..).zip(Vec::from_iter(state.tasks_of(trip))) {
            let [behind, _] = state.cut_after(task);
            assert_eq!((behind.trip, behind.len()), (trip, nth + 1));
            assert_eq!(state.task(behind, nth), Some(task));
        }
    }
}

fn assert_same_afresh(LocalSearch { problem, state, goal, .. }: &LocalSearch, trips: &[Trip]) {
    let penalties: Vec<f32> = state.serving.iter().map(|task| task.penalty).collect();
    let mut fresh = State::new(problem, trips, &goal.elsewhere, &penalties);
    let deadline = |robot| Some(state.durations.get(robot as usize)? - state.delay(robot)?);
    fresh.set_deadlines((0..).map_while(deadline));
    assert_same(state.totals, fresh.totals);
    assert_eq!(state.network, fresh.network);
    state
        .durations
        .iter()
        .zip(&*fresh.durations)
        .for_each(|(&own, &fresh)| assert_close(own, fresh));
}

/// As many of a robot's trips leave a recharge as arrive, and one is at each of its terminals.
fn assert_balanced(search: &LocalSearch, trips: &[Trip]) {
    let mut counts = BTreeMap::<_, [u32; 2]>::new();
    for (trip, side) in trips.iter().flat_map(|trip| [(trip, 0), (trip, 1)]) {
        counts.entry((trip.frame.robot, trip.frame.ends[side])).or_default()[side] += 1;
    }
    for ((_, station), [leaving, arriving]) in counts {
        let is_balanced = match (station.role, search.problem.shape.is_reversible) {
            (Role::Recharge, true) => (leaving + arriving) % 2 == 0,
            (Role::Recharge, false) => leaving == arriving,
            (_, true) => leaving + arriving == 1,
            (Role::Start, false) => (leaving, arriving) == (1, 0),
            (Role::Finish, false) => (leaving, arriving) == (0, 1),
        };
        assert!(is_balanced, "{station:?} in {trips:?}");
    }
}

/// The model scores whole walks, and knows nothing of the state's running totals.
fn assert_model_agrees(LocalSearch { problem, state, .. }: &LocalSearch, trips: &[Trip]) {
    let (instance, totals) = (problem.instance, state.totals);
    let walks = problem.shape.walks(instance, &problem.export(trips));
    let score = instance.score(&walks);
    assert_eq!(score.is_some(), totals.overloaded == 0, "{walks:?}");
    let Some(mut score) = score else { return };
    assert_eq!(score.recharges as usize + instance.robots.len(), totals.trips as usize);
    if problem.shape.is_circuit {
        // A circuit's trips also pay for a recharge where it closes.
        score += instance.chargers[0].stay(Energy::ZERO);
    }
    assert_close(totals.cost, score.cost);
    let durations = state.durations.iter().copied();
    durations.reduce(f64::max).inspect(|&longest| assert_close(longest, score.duration));
}
