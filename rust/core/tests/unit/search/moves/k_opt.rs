use crate::model::{Instance, Robot};
use crate::search::moves::k_opt::{Cut, MOST_CUTS, reconnect};
use crate::search::state::Proposal;
use crate::tests::search::cases::{Search, sketched};
use crate::tests::search::checks::check_proposals;
use crate::tests::sketch::{hexagon, rectangle, rounded, with_legs};

const AHEAD: bool = true;
const BEHIND: bool = false;

/// The chain that comes to each task in turn, and cuts the leg ahead of it or behind it.
fn chain(search: &mut Search, cuts: &[(char, bool)]) -> Option<Proposal> {
    let cut = |&(task, is_ahead): &(char, bool)| Cut::at(&search.state, search.at(task), is_ahead);
    let cuts: Vec<Cut> = cuts.iter().map(cut).collect();
    reconnect(&mut search.state, &cuts)
}

#[test]
fn two_cuts_in_a_trip_turn_the_piece_between_them() {
    // The diagonals ac and bA give way to the sides ab and cA: 16 - 5 - 5 + 4 + 4.
    let mut search = sketched(rectangle(99.0), "AacbA");
    let proposal = chain(&mut search, &[('c', BEHIND), ('b', AHEAD)]);
    assert_eq!(search.after(proposal), "AabcA = 14");
}

#[test]
fn a_turned_piece_pays_for_its_legs_in_their_new_direction() {
    // As above, but cb was 3 and bc is 10: 14 + 7.
    let mut search = sketched(with_legs(rectangle(99.0), &[("bc", 10.0)]), "AacbA");
    let proposal = chain(&mut search, &[('c', BEHIND), ('b', AHEAD)]);
    assert_eq!(search.after(proposal), "AabcA = 21");
}

#[test]
fn three_cuts_make_an_or_opt_move() {
    // b moves behind a. Ab, ba and ac give way to Aa, ab and bc: 18 - (5 + 4 + 5) + (3 + 4 + 3).
    let mut search = sketched(rectangle(99.0), "AbacA");
    let proposal = chain(&mut search, &[('a', BEHIND), ('c', BEHIND), ('b', BEHIND)]);
    assert_eq!(search.after(proposal), "AabcA = 14");
}

#[test]
fn cuts_in_two_trips_swap_their_tails() {
    // The diagonals ad and bc give way to ab and cd: 40 - 10 - 10 + 8 + 8.
    let mut search = sketched(hexagon(99.0), "AadBbcA");
    let proposal = chain(&mut search, &[('d', BEHIND), ('b', AHEAD)]);
    assert_eq!(search.after(proposal), "AabB AcdB = 36");
}

#[test]
fn no_ring_of_tasks_is_left() {
    // Joining c to b, and A to a, would leave b and c with no depot.
    let mut search = sketched(rectangle(99.0), "AacbA");
    assert!(chain(&mut search, &[('a', AHEAD), ('b', AHEAD)]).is_none());
}

#[test]
fn two_heads_are_not_joined_where_travel_is_one_way() {
    let mut search = sketched(with_legs(hexagon(99.0), &[("ba", 9.0)]), "AadBbcA");
    assert!(chain(&mut search, &[('d', BEHIND), ('b', AHEAD)]).is_none());
}

#[test]
fn two_robots_swap_tasks_and_keep_their_own_stations() {
    // ac and bd give way to ab and cd. Each robot then comes home from the far side, over √153.
    let fleet = Instance { robots: vec![Robot::FREE; 2], ..hexagon(99.0) };
    let mut search = sketched(fleet, "AacA BbdB");
    let proposal = chain(&mut search, &[('c', BEHIND), ('b', AHEAD)]);
    let cost = rounded(2.0 * (5.0 + 8.0 + 153_f64.sqrt()));
    assert_eq!(search.after(proposal), format!("AabA BcdB = {cost}"));
}

#[test]
fn any_chain_changes_what_was_forecast() {
    for count in 2..=MOST_CUTS {
        check_proposals(|search| {
            let heads = search.state.live_trips().map(|trip| search.state.end(trip, 0));
            let mut nodes: Vec<u32> = heads.chain(0..search.problem.tasks).collect();
            (0..10).find_map(|_| {
                search.rng.shuffle(&mut nodes);
                let cut = |&node: &u32| Cut { node, is_ahead: search.rng.bool() };
                let cuts: Vec<Cut> = nodes.get(..count)?.iter().map(cut).collect();
                reconnect(&mut search.state, &cuts)
            })
        });
    }
}
