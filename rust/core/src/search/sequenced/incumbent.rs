//! The best valid plan so far. Nothing leaves the search but through its check.

use super::context::Context;
use crate::Walk;
use crate::model::Score;
use crate::model::job::Account;

pub struct Incumbent<'a> {
    pub context: &'a Context<'a>,
    pub report: &'a (dyn Fn(Score) + Sync),
    pub best: Option<(Vec<Walk>, Account)>,
}

impl Incumbent<'_> {
    pub fn walks(&self) -> Option<Vec<Walk>> {
        self.best.as_ref().map(|best| best.0.clone())
    }

    /// Keeps `walks`, and says so, if they are a valid plan and the best yet.
    pub fn offer(&mut self, walks: &[Walk]) {
        // A stop twice running may cost nothing, and then no move has had a reason to drop it.
        let mut tidied = walks.to_vec();
        for walk in tidied.iter_mut().filter(|walk| walk.len() > 2) {
            let mut rest = walk.split_off(1);
            rest.dedup();
            walk.extend(rest);
        }
        if tidied != walks {
            self.keep_if_best(tidied);
        }
        self.keep_if_best(walks.to_vec());
    }

    fn keep_if_best(&mut self, walks: Vec<Walk>) {
        let Context { given, aim, skips, .. } = self.context;
        if let Some(account) = given.account(&walks).filter(|it| *skips || it.skipped == 0)
            && self.best.as_ref().is_none_or(|best| aim.prefers(&account, &best.1))
        {
            self.best = Some((walks, account));
            (self.report)(account.score);
        }
    }
}
