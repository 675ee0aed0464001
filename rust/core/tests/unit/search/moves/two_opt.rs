use crate::search::Params;
use crate::tests::search::cases::sketched;
use crate::tests::search::checks::check_changes;
use crate::tests::sketch::{hexagon, rectangle};

#[test]
fn two_opt_joins_a_task_to_a_neighbour_on_its_trip() {
    // Only b is not yet beside a. Cutting ahead of both gives 16 - 5 - 5 + 4 + 4, and cutting
    // behind both 16 - 3 - 3 + 4 + 4. A kick may take either.
    let mut search = sketched(rectangle(99.0), "AacbA");
    let outcomes = search.outcomes(|search| search.kick_by_two_opt(search.at('a')).map(drop));
    assert_eq!(outcomes, ["AabcA = 14", "AbacA = 18"]);
}

#[test]
fn two_opt_star_uncrosses_two_trips() {
    // The diagonals give way to ab and cd: 40 - 10 - 10 + 8 + 8. The sides ac and bd would save 8,
    // but leave a loop at each depot and no way from one to the other.
    let mut search = sketched(hexagon(99.0), "AadBbcA");
    let outcomes = search.outcomes(|search| search.kick_by_two_opt(search.at('a')).map(drop));
    assert_eq!(outcomes[0], "AabB AcdB = 36");
}

#[test]
fn loops_at_two_depots_are_linked_up_by_the_cheapest_exchange() {
    // ac and bd give way to ab and cd: 32 - 6 - 6 + 8 + 8.
    let mut search = sketched(hexagon(99.0), "AacA BbdB");
    assert!(!search.is_linked());
    assert_eq!(search.outcomes(|search| search.link_up()), ["AabB AcdB = 36"]);
}

#[test]
fn any_exchange_leaves_a_sound_route() {
    check_changes(|search| {
        let task = search.some_task();
        let seeds = search.kick_by_two_opt(task)?;
        assert!(seeds[0] == task && search.state.is_task(seeds[1]) && search.is_linked());
        Some(())
    });
}

#[test]
fn an_exchange_adds_no_more_than_its_limit() {
    // The limit counts in mean legs of 3.5. The least that an exchange adds is 2.
    for (two_opt_detour, expected) in [(0.57, &[][..]), (0.58, &["AacbA = 16"])] {
        let mut search = sketched(rectangle(99.0), "AabcA");
        search.tune(Params { two_opt_detour, ..Params::DEFAULT });
        let outcomes = search.outcomes(|search| {
            let seeds = search.kick_by_two_opt(search.at('a'));
            seeds.map(|seeds| assert_eq!(seeds, [search.at('a'), search.at('b')]))
        });
        assert_eq!(outcomes, expected);
    }
}

#[test]
fn relief_of_both_trips_counts_towards_that_limit() {
    // Both trips lack 1. Uncrossing them gains 4, and 2 × 0.5 at a heedful price, where 4.9 is asked.
    let mut search = sketched(hexagon(19.0), "AadBbcA");
    let two_opt_detour = -4.9 / search.problem.unit;
    search.tune(Params { two_opt_detour, heedful_price: 0.5, ..Params::DEFAULT });
    let outcomes = search.outcomes(|search| search.kick_by_two_opt(search.at('a')).map(drop));
    assert_eq!(outcomes, ["AabB AcdB = 36"]);
}
