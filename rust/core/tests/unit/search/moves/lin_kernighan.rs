use crate::tests::search::cases::{Search, sketched};
use crate::tests::search::checks::check_changes;
use crate::tests::sketch::{hexagon, rectangle, with_legs};

fn chains(search: &mut Search, task: char, leeway: f64) -> Vec<String> {
    search.outcomes(|search| search.lin_kernighan(search.at(task), leeway).map(drop))
}

#[test]
fn a_chain_may_run_through_a_depot() {
    // Cut ac (5), join c to A (4), cut Ab (5) and close with ba (4): 16 - 2.
    assert_eq!(chains(&mut sketched(rectangle(99.0), "AacbA"), 'a', 0.0), ["AabcA = 14"]);
}

#[test]
fn a_chain_may_run_across_trips() {
    // Cut ad (10), join d to c (8), cut cb (10) and close with ba (8): 40 - 4.
    assert_eq!(chains(&mut sketched(hexagon(20.0), "AadBbcA"), 'a', 0.0), ["AabB AcdB = 36"]);
}

#[test]
fn a_chain_of_three_cuts_turns_no_leg() {
    // Ab, ba and ac give way to Aa, ab and bc: 18 - 14 + 10. Any 2-opt move would use ca or cb.
    let one_way = with_legs(rectangle(99.0), &[("ca", 50.0), ("cb", 50.0)]);
    assert_eq!(chains(&mut sketched(one_way, "AbacA"), 'a', 0.0), ["AabcA = 14"]);
}

#[test]
fn a_chain_loses_no_more_than_its_share_of_the_leeway() {
    // The next best tour is longer by 2, which is between 0.3 × 6 and 0.3 × 7.
    let mut search = sketched(rectangle(99.0), "AabcA");
    let worse = "AacbA = 16".to_string();
    assert!(!chains(&mut search, 'a', 6.0).contains(&worse));
    assert!(chains(&mut search, 'a', 7.0).contains(&worse));
}

#[test]
fn any_chain_without_leeway_gains_or_changes_nothing() {
    check_changes(|search| {
        let (task, value, trips) = (search.some_task(), search.value(), search.state.trips());
        if search.lin_kernighan(task, 0.0).is_none() {
            assert_eq!(search.state.trips(), trips);
            return None;
        }
        assert!(search.value() < value && search.is_linked());
        Some(())
    });
}
