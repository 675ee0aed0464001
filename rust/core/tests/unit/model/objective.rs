use crate::model::{Objective, Rank, Score};

const ONE: Score = Score { cost: 30.0, duration: 20.0, recharges: 3.0 };
const OTHER: Score = Score { cost: 40.0, duration: 15.0, recharges: 2.0 };

#[test]
fn durations_add_up_along_a_route_but_not_across_a_fleet() {
    assert_eq!(ONE + OTHER, Score { cost: 70.0, duration: 35.0, recharges: 5.0 });
    assert_eq!(ONE.beside(OTHER), Score { cost: 70.0, duration: 20.0, recharges: 5.0 });
}

#[test]
fn each_objective_has_its_own_first_term() {
    assert_eq!(Objective::Time.rank(ONE), Rank(30.0, 3.0));
    assert_eq!(Objective::Recharges.rank(ONE), Rank(3.0, 30.0));
    assert_eq!(Objective::Makespan.rank(ONE), Rank(20.0, 30.0));
}

#[test]
fn the_second_term_only_settles_ties() {
    for (better, worse) in [(Rank(1.0, 9.0), Rank(2.0, 0.0)), (Rank(0.0, 1.0), Rank(0.0, 2.0))] {
        assert!(better.beats(worse) && !worse.beats(better) && !better.beats(better));
        assert!(better.total_cmp(&worse).is_lt() && worse.beats(Rank::WORST));
    }
}

#[test]
fn rounding_noise_is_a_tie() {
    let (exact, noisy) = (0.3, 0.1 + 0.2);
    assert!(!Rank(exact, 1.0).beats(Rank(noisy, 1.0)));
    assert!(Rank(noisy, 1.0).beats(Rank(exact, 2.0)));
    assert!(Rank(exact, 2.0).beats(Rank(exact + 1e-9, 1.0)));
}
