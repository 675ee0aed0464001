//! What stands in the way of a plan, and the battery that would clear it.

use super::islands::Islands;
use super::outline::Outline;
use super::plan::find_plan;
use super::reach::{Layout, Reach};
use super::relaxation;
use super::subsets::{self, Fullest};
use crate::model::{Instance, Stopwatch};
use crate::stop::Stop;
use crate::{Place, Walk, distinct};

/// More than any trip can use, as times are at most 1e100.
const BOUNDLESS_BATTERY: f64 = 1e150;
/// Batteries that differ by a smaller share count as the same.
const PRECISION: f64 = 1e-8;
/// Steps of bisection between two tests of whether the battery at hand is already the least.
const HALVINGS_PER_TEST: usize = 3;

#[derive(Clone, Debug, Default)]
pub struct Shortfall {
    /// The robots that cannot get from their start to their end. With any, no task is looked at.
    pub stranded: Vec<usize>,
    /// The tasks missing from the fullest plan found.
    pub left_out: Vec<Place>,
    /// The depots that the robots can use in that plan.
    pub usable: Vec<Place>,
    /// Whether a matrix has ways through other tasks that might overcome all of this, or the time
    /// ran out before that was known.
    pub is_doubtful: bool,
}

impl Shortfall {
    fn of(reach: &Reach, walks: Option<Vec<Walk>>) -> Self {
        let Some(walks) = walks else {
            return Self { stranded: reach.stranded(), ..Self::default() };
        };
        let Islands { members, .. } = &reach.islands;
        let passed = walks.iter().flat_map(|walk| reach.islands.passed_by(walk));
        let usable = distinct(passed.flat_map(|at| members[at].iter().copied()));
        Self { left_out: reach.instance.left_out(&walks), usable, ..Self::default() }
    }

    fn of_plain_plans(reach: &Reach, stop: &Stop) -> Self {
        let outline = Outline::whole(reach).ok().or_else(|| Outline::partial(reach, stop));
        Self::of(reach, outline.map(|outline| outline.walks()))
    }

    fn is_empty(&self) -> bool {
        self.stranded.is_empty() && self.left_out.is_empty()
    }
}

pub fn shortfall(instance: &Instance, stop: &Stop) -> Shortfall {
    let layout = Layout::new(instance);
    let reach = Reach::new(instance, &layout);
    let plain = Shortfall::of_plain_plans(&reach, stop);
    if plain.is_empty() {
        return plain;
    }
    if let Some(Fullest(walks)) = subsets::fullest(&reach.islands, &stop.without_deadline()) {
        return Shortfall::of(&reach, walks);
    }
    // A matrix may lack the very legs that plain plans need.
    let instance = &Stopwatch::of(instance);
    let is_matrix = instance.travel.direct_motion().is_none();
    let are_all_stray = |is_stray: Vec<bool>| {
        plain.stranded.is_empty() && plain.left_out.iter().all(|&task| is_stray[task as usize])
    };
    if !is_matrix || relaxation::out_of_all_reach(instance, stop).is_some_and(are_all_stray) {
        return plain;
    }
    let Some(easier) = relaxation::with_shortcuts(instance, stop) else {
        return Shortfall { is_doubtful: stop.is_due(), ..plain };
    };
    let certain = Shortfall::of_plain_plans(&Reach::new(&easier, &Layout::new(&easier)), stop);
    if certain.is_empty() { Shortfall { is_doubtful: true, ..plain } } else { certain }
}

/// The least battery for which a plan is found, given that the instance's own is too small.
pub fn least_battery(instance: &Instance, stop: &Stop) -> Option<f64> {
    let (layout, mut trial) = (Layout::new(instance), instance.clone());
    let mut needed_with = |battery| {
        trial.battery = battery;
        Some(instance.battery_needed(&find_plan(&Reach::new(&trial, &layout), stop)?))
    };
    let (mut too_small, mut enough) = (instance.battery, needed_with(BOUNDLESS_BATTERY)?);
    // Bisection. Each plan found brings `enough` down to what it needs, which is soon the least.
    while enough.is_finite() && !stop.is_due() {
        match needed_with(enough * (1.0 - PRECISION)) {
            Some(needed) if needed < enough => enough = needed,
            _ => return Some(enough).filter(|_| !stop.is_due()),
        }
        for _ in (0..HALVINGS_PER_TEST).take_while(|_| !stop.is_due()) {
            let middle = (too_small * enough).sqrt();
            match needed_with(middle) {
                Some(needed) => enough = enough.min(needed),
                None => too_small = middle,
            }
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{End, Robot};
    use crate::travel::{Metric, Motion, Rounding, Travel};

    #[test]
    fn no_more_tasks_are_tried_after_a_request_to_stop() {
        // Task 0 fits only on the way from the start to the depot, and task 1 nowhere.
        let points = [2.0, 99.0, 10.0, 0.0].map(|x| [x, 0.0, 0.0]).to_vec();
        let travel = Travel::from_points(points, Motion::new(Metric::Euclidean, Rounding::None));
        let mut instance = Instance::plain(travel, 2, 10.0);
        instance.chargers.truncate(1);
        instance.robots = vec![Robot { start: Some(3), end: End::Any, charge: 1.0 }];
        let (layout, stop) = (Layout::new(&instance), Stop::default());
        let reach = Reach::new(&instance, &layout);
        assert_eq!(Shortfall::of_plain_plans(&reach, &stop).left_out, [1]);
        stop.request();
        assert_eq!(Shortfall::of_plain_plans(&reach, &stop).left_out, [0, 1]);
    }
}
