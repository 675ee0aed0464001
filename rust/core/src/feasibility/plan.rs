//! Any plan at all: a plain one if there is one, and else by the search over sets of tasks.

use super::outline::{Failure, Outline};
use super::reach::Reach;
use super::{relaxation, subsets};
use crate::Walk;
use crate::stop::Stop;

pub fn find_plan(reach: &Reach, stop: &Stop) -> Option<Vec<Walk>> {
    match Outline::whole(reach) {
        Ok(outline) => Some(outline.walks()),
        Err(Failure::NoPlainPlan) if relaxation::is_metric(&reach.instance.travel) => None,
        Err(_) => {
            let walks = subsets::fullest(&reach.islands, stop)?.0?;
            reach.instance.left_out(&walks).is_empty().then_some(walks)
        }
    }
}
