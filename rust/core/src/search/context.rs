//! What every part of a search knows, and the best plan so far.

use std::sync::Arc;

use super::params::Params;
use crate::model::{Energy, Instance, Objective, Score, Shape};
use crate::stop::Stop;
use crate::travel::Travel;
use crate::travel::bridges::bridged;
use crate::travel::neighbours::Lists;
use crate::{Place, Walk};

pub struct Context<'a> {
    pub instance: &'a Instance,
    pub objective: Objective,
    pub params: &'a Params,
    pub shape: Shape,
    /// What a trip may use. A missing leg is priced from this, so too much would drown the others.
    pub room: Energy,
    /// The instance's own, with each missing leg as one that no trip has room for.
    pub travel: Arc<Travel>,
    pub near_depots: Lists,
    pub stop: Stop,
}

impl<'a> Context<'a> {
    pub fn new(
        instance: &'a Instance,
        objective: Objective,
        params: &'a Params,
        stop: Stop,
    ) -> Self {
        let (tasks, width) = (instance.tasks().len(), params.near_depots as usize);
        let (shape, room) = (Shape::of(instance), instance.most_used());
        let bridged = bridged(&instance.travel, params.missing_leg * room.range(), &stop);
        let travel = bridged.map_or_else(|| instance.travel.clone(), Arc::new);
        let near_depots = Lists::nearest(&travel, tasks, instance.depots(), width);
        Self { instance, objective, params, shape, room, travel, near_depots, stop }
    }

    /// Whether there is a fleet whose last robot is to be done soonest.
    pub fn must_balance(&self) -> bool {
        self.objective == Objective::Makespan && self.instance.robots.len() > 1
    }

    /// The tasks of a walk, in order.
    pub fn order(&self, walk: &[Place]) -> Vec<Place> {
        walk.iter().copied().filter(|&place| self.instance.is_task(place)).collect()
    }
}

/// The best valid plan so far. Nothing leaves the search but through its check.
pub struct Incumbent<'a> {
    pub context: &'a Context<'a>,
    pub report: &'a (dyn Fn(Score) + Sync),
    pub best: Option<(Vec<Walk>, Score)>,
}

impl Incumbent<'_> {
    pub fn walks(&self) -> Option<Vec<Walk>> {
        self.best.as_ref().map(|best| best.0.clone())
    }

    /// Keeps `walks`, and says so, if they are a valid plan and the best yet.
    pub fn offer(&mut self, walks: &[Walk]) {
        let rank = |score| self.context.objective.rank(score);
        if let Some(score) = self.context.instance.score(walks)
            && self.best.as_ref().is_none_or(|best| rank(score).beats(rank(best.1)))
        {
            self.best = Some((walks.to_vec(), score));
            (self.report)(score);
        }
    }
}
