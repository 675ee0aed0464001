//! The best recharges, hops included, for tasks in a given order. It uses `model` and `travel`.
//!
//! One dynamic program does the work. A `sweep` carries labels along the order, `stays` finds
//! their recharges between two tasks, and `label` says what a label holds and when one is dropped.
//! An [`Inserter`] chooses the depots and starts to try, and [`keep_order`] cuts an order for a fleet.
//! A [`Labeller`] and [`keep_job_order`] do the same in the wider model, whose labels hold more.

pub mod division;
mod given_order;
mod inserter;
mod label;
mod labeller;
mod stays;
mod sweep;

pub use given_order::{Ordered, keep_order};
pub use inserter::{FEW_DEPOTS, Inserter};
pub use labeller::{Labeller, keep_job_order};

use crate::Walk;
use crate::model::Score;

#[derive(Clone, Debug)]
pub struct Route {
    pub walk: Walk,
    pub score: Score,
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Place;
    use crate::model::{Instance, Objective, Rank, Robot};
    use crate::stop::Stop;
    use crate::testing::mixed_instance;

    const OBJECTIVES: [Objective; 3] = [Objective::Time, Objective::Recharges, Objective::Makespan];

    /// The scores of all walks through `order` with at most `spare` more depots in them.
    fn scores_by_enumeration(
        instance: &Instance,
        robot: &Robot,
        order: &[Place],
        spare: usize,
    ) -> Vec<Score> {
        let starts = robot.start.map_or(instance.depots(), |start| start..start + 1);
        let mut open: Vec<_> = starts.map(|start| (vec![start], order, spare)).collect();
        let mut scores = Vec::new();
        while let Some((walk, rest, spare)) = open.pop() {
            scores.extend(instance.score_route(robot, &walk).filter(|_| rest.is_empty()));
            let task = rest.split_first().map(|(&task, rest)| (task, rest, spare));
            let depots =
                instance.depots().filter(|_| spare > 0).map(|depot| (depot, rest, spare - 1));
            open.extend(
                depots
                    .chain(task)
                    .map(|(place, rest, spare)| ([&walk[..], &[place]].concat(), rest, spare)),
            );
        }
        scores
    }

    #[test]
    fn exact_insertion_matches_enumeration() {
        const SPARE: usize = 5;
        let mut compared = 0;
        for seed in 0..300 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let instance = mixed_instance(&mut rng, 3, 3, 1);
            let (robot, order) = (instance.robots[0], [2, 0, 1]);
            let objective = OBJECTIVES[seed as usize % 3];
            let scores = scores_by_enumeration(&instance, &robot, &order, SPARE);
            let ranks = scores.into_iter().map(|score| objective.rank(score));
            let expected = ranks.min_by(Rank::total_cmp).unwrap_or(Rank::WORST);
            let Some(route) = Inserter::exact(&instance, objective).route(&robot, &order) else {
                assert_eq!(expected, Rank::WORST, "seed {seed}");
                continue;
            };
            assert_eq!(instance.score_route(&robot, &route.walk), Some(route.score), "seed {seed}");
            assert!(objective.rank(route.score) <= expected, "seed {seed}");
            if route.walk.len() <= 1 + order.len() + SPARE {
                assert_eq!(objective.rank(route.score), expected, "seed {seed}");
                compared += 1;
            }
        }
        assert!(compared > 100);
    }

    #[test]
    fn a_fleet_in_the_given_order_matches_enumeration() {
        const SPARE: usize = 4;
        let mut compared = 0;
        for seed in 0..150 {
            let instance = mixed_instance(&mut fastrand::Rng::with_seed(seed), 3, 3, 2);
            let (objective, order) = (OBJECTIVES[seed as usize % 3], [0, 1, 2]);
            let mut expected = Rank::WORST;
            for (first, second) in (0..=order.len()).map(|cut| order.split_at(cut)) {
                let others = scores_by_enumeration(&instance, &instance.robots[1], second, SPARE);
                for score in scores_by_enumeration(&instance, &instance.robots[0], first, SPARE) {
                    let ranks = others.iter().map(|&other| objective.rank(score.beside(other)));
                    expected = ranks.chain([expected]).min_by(Rank::total_cmp).unwrap();
                }
            }
            let Ordered { walks, is_proven } =
                keep_order(&instance, objective, None, &Stop::default());
            assert!(is_proven, "seed {seed}");
            let rank = walks
                .as_ref()
                .map_or(Rank::WORST, |walks| objective.rank(instance.score(walks).unwrap()));
            assert!(rank <= expected, "seed {seed}");
            let depots =
                |walk: &Walk| walk[1..].iter().filter(|&&at| instance.is_depot(at)).count();
            if walks.is_some_and(|walks| walks.iter().all(|walk| depots(walk) <= SPARE)) {
                assert_eq!(rank, expected, "seed {seed}");
                compared += 1;
            }
        }
        assert!(compared > 50);
    }

    /// With every depot nearest and one start, no shortlist and no bound on starts is in play.
    #[test]
    fn no_start_or_depot_that_is_passed_over_would_do_better() {
        let mut compared = 0;
        for seed in 0..200 {
            let mut instance = mixed_instance(&mut fastrand::Rng::with_seed(seed), 20, 8, 1);
            instance.robots[0] = Robot { charge: instance.robots[0].charge, ..Robot::FREE };
            let (objective, order) =
                (OBJECTIVES[seed as usize % 3], Vec::from_iter(instance.tasks()));
            let narrow =
                Inserter::narrow(&instance, objective, &Vec::from_iter(instance.depots()), 8);
            let from =
                |start| narrow.route(&Robot { start: Some(start), ..instance.robots[0] }, &order);
            let walks = keep_order(&instance, objective, None, &Stop::default()).walks;
            let rank =
                walks.map_or(Rank::WORST, |walks| objective.rank(instance.score(&walks).unwrap()));
            for route in instance.depots().filter_map(from) {
                assert!(rank <= objective.rank(route.score), "seed {seed}");
                compared += 1;
            }
        }
        assert!(compared > 200);
    }
}
