//! Quick lower bounds on every plan of an instance. docs/proofs.md says why they hold.

mod ascent;
mod budget;
mod candidates;
mod links;
mod nearest;
mod prices;
mod relaxation;
mod spanning;

pub use budget::Budget;

use crate::Place;
use crate::model::{Charger, Instance, Objective, Score, Stopwatch};
use crate::travel::paths::dijkstra;
use crate::travel::{Rounding, Travel};
use links::{Detours, Links, starts_and_ends};

/// With fewer nanoseconds than this for each place, not even nearest neighbours would be found.
const LEAST_WORK_PER_PLACE: f64 = 700.0;
/// Up to this many places, every leg is looked at to see whether all are whole numbers.
const MOST_SCANNED_PLACES: usize = 500;

/// A score that no plan undercuts in any term, or `None` if the budget allows none.
pub fn lower_bound(
    instance: &Instance,
    objective: Objective,
    budget: &mut Budget,
) -> Option<Score> {
    if instance.tasks().is_empty() {
        return Some(Score::default());
    }
    if budget.left() < LEAST_WORK_PER_PLACE * instance.travel.places() as f64 {
        return None;
    }
    let instance = &Stopwatch::of(instance);
    let ticks = ticks_per_unit(&instance.travel);
    let links = Links::new(instance, budget)?;
    let is_fleet_race = objective == Objective::Makespan && instance.robots.len() > 1;
    let farthest = is_fleet_race.then(|| farthest_errand(instance, &links, budget)).flatten();
    let travel = ascent::least_travel(instance, &links, budget);
    let travel = ticks.map_or(travel, |ticks| (travel * ticks * (1.0 - 1e-15)).ceil() / ticks);
    let score = forced_by(instance, travel);
    Some(Score { duration: score.duration.max(farthest.unwrap_or(0.0)), ..score })
}

/// Every leg is a whole number of ticks, if there are any.
fn ticks_per_unit(travel: &Travel) -> Option<f64> {
    match travel.motion().map(|motion| motion.rounding) {
        Some(Rounding::Nearest | Rounding::Up | Rounding::Down | Rounding::Next) => Some(1.0),
        Some(Rounding::Tenths) => Some(10.0),
        _ if travel.places() > MOST_SCANNED_PLACES => None,
        _ => {
            let places = 0..travel.places() as Place;
            let is_whole = |time: f64| time as i64 as f64 == time || time.is_infinite();
            let is_whole_from = |a| places.clone().all(|b| is_whole(travel.time(a, b)));
            places.clone().all(is_whole_from).then_some(1.0)
        }
    }
}

/// The least score of a plan that travels this far: it needs the launches and recharges for it.
fn forced_by(instance: &Stopwatch, travel: f64) -> Score {
    let at_least = |count: f64| if count > 0.0 { (count * (1.0 - 1e-11)).ceil() } else { 0.0 };
    let (capacity, robots) = (instance.capacity(), instance.robots.len() as f64);
    let service: f64 = instance.service.iter().sum();
    let work = travel + service * instance.service_drain;
    let room = instance.range();
    let trips = if room > 0.0 { at_least(work / room).max(1.0) } else { 1.0 };
    let launches = trips * instance.launch;
    let in_hand = instance.robots.iter().map(|robot| (capacity - instance.deficit(robot)).max(0.0));
    let recharged = ((work + launches) * (1.0 - 1e-11) - in_hand.sum::<f64>()).max(0.0);
    let recharges = at_least(recharged / capacity).max(trips - robots);

    let least = |of: fn(&Charger) -> f64| instance.chargers.iter().map(of).fold(f64::MAX, f64::min);
    let busy = travel + service + launches + recharged * least(|charger| charger.rate);
    Score {
        cost: busy + recharges * least(|charger| charger.time + charger.fee),
        duration: (busy + recharges * least(|charger| charger.time)) / robots,
        recharges,
    }
}

/// The time that the most remote task takes, even for a robot that serves no other.
fn farthest_errand(instance: &Stopwatch, links: &Links, budget: &mut Budget) -> Option<f64> {
    let travel = &instance.travel;
    let errand = |task: Place, way: f64| instance.launch + way + instance.service[task as usize];
    match &links.detours {
        Detours::Table(_) => {
            let [starts, ends] = starts_and_ends(instance);
            let mut ways = |sources: &[Place], leg: &dyn Fn(Place, Place) -> f64| {
                let mut ways = vec![f64::INFINITY; travel.places()];
                sources.iter().for_each(|&source| ways[source as usize] = 0.0);
                let onward = |way: f64, a: usize, b: usize| way + leg(a as Place, b as Place);
                dijkstra(ways, f64::INFINITY, onward, |waiting| budget.spend(5 * waiting))
            };
            let out = ways(&starts, &|a, b| travel.time(a, b))?;
            let back = ways(&ends, &|a, b| travel.time(b, a))?;
            let way = |task: Place| out[task as usize] + back[task as usize];
            instance.tasks().map(|task| errand(task, way(task))).reduce(f64::max)
        }
        // Where legs are rounded down, a way through other tasks can beat the straight line.
        Detours::Straight(boxes, _) if boxes.ruler.rounding.loss() == 0.0 => {
            let ways = links.from_start.iter().zip(&links.to_end).map(|(out, back)| out + back);
            boxes
                .points
                .iter()
                .zip(ways)
                .map(|(&(_, task), way)| errand(task, way))
                .reduce(f64::max)
        }
        _ => None,
    }
}
