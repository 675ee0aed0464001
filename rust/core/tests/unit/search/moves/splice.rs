use crate::model::Segment;
use crate::search::state::{Node, State};
use crate::tests::search::cases::{Search, mixed_searches, sketched};
use crate::tests::search::checks::{assert_close, assert_sound};
use crate::tests::sketch::sketch;

#[test]
fn a_ring_is_opened_where_it_joins_a_trip_most_cheaply() {
    // a  b--c   The trip is 6 and the ring 14. aA and eb give way to ab and eA:
    // A  e--d   6 + 14 - 3 - 3 + 4 + 4, whichever way the ring runs.
    for ring in [[1, 2, 3, 4], [3, 2, 1, 4]] {
        let map = sketch(&[[0, 3], [4, 3], [8, 3], [8, 0], [4, 0]], &[[0, 0]], 99.0);
        let mut search = sketched(map, "AabcdeA");
        search.take_out(&ring);
        search.splice(&ring);
        assert_eq!(search.shown(), "AabcdeA = 22");
    }
}

/// Takes out up to `count` tasks at random.
fn some_ring(search: &mut Search, count: usize) -> Vec<u32> {
    let ring = search.rng.choose_multiple(0..search.problem.tasks, count);
    search.take_out(&ring);
    ring
}

#[test]
fn any_ring_is_spliced_in_one_piece() {
    for mut search in mixed_searches(60) {
        let ring = some_ring(&mut search, 4);
        search.splice(&ring);
        assert_sound(&search);
        let tasks = search.state.trips().into_iter().flat_map(|trip| trip.tasks);
        let rest = tasks.skip_while(|task| !ring.contains(task));
        assert_eq!(rest.take_while(|task| ring.contains(task)).count(), ring.len());
    }
}

/// What putting `string` after each node at a task adds in travel, besides its own legs.
fn detours(state: &State, [first, last]: [u32; 2]) -> impl Iterator<Item = f64> {
    let tasks = state.live_trips().flat_map(|trip| state.tasks_of(trip));
    tasks.flat_map(|task| [state.nodes[task].before, task]).map(move |node| {
        let Node { place, after, leg, .. } = state.nodes[node];
        state.problem.leg(place, first) + state.problem.leg(last, state.nodes[after].place) - leg
    })
}

#[test]
fn any_ring_is_spliced_as_cheaply_as_by_trying_every_leg() {
    // With more tasks, the furthest are not tried.
    for mut search in mixed_searches(120).filter(|it| (4..=11).contains(&it.problem.tasks)) {
        let (ring, problem) = (some_ring(&mut search, 3), search.problem);
        let (mut least, mut round) = (f64::INFINITY, Segment::default());
        for (&last, &first) in ring.iter().zip(ring.iter().cycle().skip(1)) {
            round += Segment::travel(problem.leg(last, first)) + problem.serving[last as usize];
            for &string in &[[first, last], [last, first]][..problem.shape.directions()] {
                let detour = detours(&search.state, string).fold(f64::INFINITY, f64::min);
                least = least.min(detour - problem.leg(last, first));
            }
        }
        let time =
            |state: &State| state.live_trips().map(|trip| state.body(trip).time).sum::<f64>();
        let before = time(&search.state);
        search.splice(&ring);
        assert_close(time(&search.state) - before, round.time + least);
    }
}
