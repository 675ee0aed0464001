//! The best valid plan so far. Nothing leaves the search but through its check.

use super::Context;
use crate::Walk;
use crate::model::Score;

pub struct Incumbent<'a> {
    context: &'a Context<'a>,
    report: &'a (dyn Fn(Score) + Sync),
    best: Option<(Vec<Walk>, Score)>,
}

impl<'a> Incumbent<'a> {
    pub fn new(context: &'a Context, report: &'a (dyn Fn(Score) + Sync)) -> Self {
        Self { context, report, best: None }
    }

    pub fn walks(&self) -> Option<&[Walk]> {
        self.best.as_ref().map(|best| &best.0[..])
    }

    pub fn score(&self) -> Option<Score> {
        self.best.as_ref().map(|best| best.1)
    }

    /// Keeps `walks`, and says so, if they are a valid plan and the best yet.
    pub fn offer(&mut self, walks: &[Walk]) -> bool {
        let Context { instance, objective, .. } = self.context;
        let is_better = |&score: &Score| {
            self.score().is_none_or(|best| objective.rank(score).beats(objective.rank(best)))
        };
        let Some(score) = instance.score(walks).filter(is_better) else { return false };
        self.best = Some((walks.to_vec(), score));
        (self.report)(score);
        true
    }
}
