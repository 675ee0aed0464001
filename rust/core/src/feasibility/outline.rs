//! The search for a plain plan: every task has a trip of its own, or rides on a passage.
//!
//! Under the triangle inequality a task can be taken off any trip, so where there is a plan there
//! is a plain one. What remains to choose is each robot's itinerary, and the tasks of its passages.

use super::islands::Island;
use super::reach::{Group, Reach};
use crate::model::Energy;
use crate::stop::Stop;
use crate::{Place, Walk};

/// About how many legs or islands the search may look at. Filling passages is NP-hard.
const EFFORT: usize = 20_000_000;
/// The share of that for each need that a partial outline adds.
const EFFORT_PER_ADDITION: usize = EFFORT / 100;
/// The search recurses for each need that it meets, and must fit a thread's stack.
const DEEPEST: usize = 1500;

/// A trip that cannot be repeated: from a start off a depot, or from one island to another.
#[derive(Clone)]
struct Passage {
    robot: usize,
    from: Option<Island>,
    to: Island,
    tasks: Vec<Place>,
}

/// A task that the search must see served.
#[derive(Clone, Copy)]
struct Need<'a> {
    task: Place,
    islands: &'a [Island],
    fits_a_passage: bool,
}

#[derive(Clone)]
pub struct Outline<'a> {
    reach: &'a Reach<'a>,
    /// For each kind of robot, the itineraries of those that have one yet.
    chosen: Vec<Vec<&'a [Island]>>,
    /// For each island, the number of robots that pass it.
    visitors: Vec<usize>,
    passages: Vec<Passage>,
    effort_left: usize,
}

/// Why there is no outline.
#[derive(Clone, Copy, PartialEq)]
pub enum Failure {
    NoPlainPlan,
    GaveUp,
}

/// The tasks that stand for `group`: if one of them needs an island, the rest come with it.
fn needs<'a>(reach: &Reach, group: &'a Group) -> Vec<Need<'a>> {
    let islands = &group.islands;
    match group.tasks.iter().find(|&&task| !reach.fits_a_passage(task)) {
        Some(&task) => vec![Need { task, islands, fits_a_passage: false }],
        None => riders(reach, group),
    }
}

/// The tasks of `group` that might fit on a passage, the most remote first.
fn riders<'a>(reach: &Reach, group: &'a Group) -> Vec<Need<'a>> {
    let mut tasks = group.tasks.clone();
    tasks.retain(|&task| reach.fits_a_passage(task));
    tasks.sort_by(|&a, &b| reach.remoteness(b).total_cmp(&reach.remoteness(a)));
    let need = |task| Need { task, islands: &group.islands, fits_a_passage: true };
    tasks.into_iter().map(need).collect()
}

impl<'a> Outline<'a> {
    /// The outline in which only the robots that have no choice have an itinerary.
    fn new(reach: &'a Reach) -> Option<Self> {
        let mut outline = Self {
            reach,
            chosen: vec![Vec::new(); reach.kinds.len()],
            visitors: vec![0; reach.islands.count()],
            passages: Vec::new(),
            effort_left: EFFORT,
        };
        for (number, kind) in reach.kinds.iter().enumerate() {
            if let (only, []) = kind.itineraries.list.split_first()? {
                kind.numbers.iter().for_each(|_| outline.send(number, only));
            }
        }
        Some(outline)
    }

    /// An outline that serves every task.
    pub fn whole(reach: &'a Reach) -> Result<Self, Failure> {
        let mut outline = Self::new(reach).ok_or(Failure::NoPlainPlan)?;
        let open = reach.groups.iter().filter(|group| !outline.passes_any(&group.islands));
        let mut needs: Vec<Need> = open.flat_map(|group| needs(reach, group)).collect();
        needs.sort_by_key(|need| (need.fits_a_passage, need.islands.len()));
        let is_hopeless = |need: &Need| {
            !need.fits_a_passage && !need.islands.iter().any(|&island| reach.is_usable[island])
        };
        if needs.iter().any(is_hopeless) {
            return Err(Failure::NoPlainPlan);
        }
        if outline.meet(&needs, 0) {
            return Ok(outline.with_every_robot());
        }
        let saw_all = reach.kinds.iter().all(|kind| kind.itineraries.is_complete);
        Err(if saw_all && outline.effort_left > 0 { Failure::NoPlainPlan } else { Failure::GaveUp })
    }

    /// An outline that serves what it can, the largest groups first, unless a robot is stranded.
    pub fn partial(reach: &'a Reach, stop: &Stop) -> Option<Self> {
        let mut blank = Self::new(reach)?;
        let (mut best, mut met) = (blank.clone(), Vec::new());
        let mut add = |needs: &[Need<'a>]| {
            if stop.is_requested() {
                return false;
            }
            met.extend(needs);
            best.effort_left = EFFORT_PER_ADDITION;
            if best.meet(needs, 0) {
                return true;
            }
            // Earlier choices may be in the way. All fresh starts share one allowance of effort.
            if blank.spend(blank.visitors.len() + met.len()) {
                let mut fresh = blank.clone();
                let is_met = fresh.meet(&met, 0);
                blank.effort_left = fresh.effort_left;
                if is_met {
                    best = fresh;
                    return true;
                }
            }
            met.truncate(met.len() - needs.len());
            false
        };
        let (served, unserved): (Vec<_>, Vec<_>) =
            reach.groups.iter().partition(|group| !group.islands.is_empty());
        let mut refused: Vec<&Group> = served;
        refused.retain(|group| !add(&needs(reach, group)));
        for group in unserved.into_iter().chain(refused) {
            for &need in riders(reach, group).iter().rev().take(DEEPEST) {
                add(&[need]);
            }
        }
        Some(best.with_every_robot())
    }

    fn passes_any(&self, islands: &[Island]) -> bool {
        islands.iter().any(|&island| self.visitors[island] > 0)
    }

    fn spend(&mut self, effort: usize) -> bool {
        self.effort_left = self.effort_left.saturating_sub(effort);
        self.effort_left > 0
    }

    /// Gives `itinerary` to the next robot of a kind.
    fn send(&mut self, kind: usize, itinerary: &'a [Island]) {
        let reach = self.reach;
        let robot = reach.kinds[kind].numbers[self.chosen[kind].len()];
        self.chosen[kind].push(itinerary);
        itinerary.iter().for_each(|&island| self.visitors[island] += 1);
        let first = reach.islands.adrift(&reach.kinds[kind].robot).map(|_| (None, itinerary[0]));
        let crossings = itinerary.windows(2).map(|pair| (Some(pair[0]), pair[1]));
        let passage = |(from, to)| Passage { robot, from, to, tasks: Vec::new() };
        self.passages.extend(first.into_iter().chain(crossings).map(passage));
    }

    /// Meets all of `needs`, or leaves the outline as it was.
    fn meet(&mut self, needs: &[Need], depth: usize) -> bool {
        let open = needs.iter().position(|need| !self.passes_any(need.islands));
        let Some(open) = open else { return true };
        let (need, rest) = (needs[open], &needs[open + 1..]);
        if !self.spend(if depth < DEEPEST { open + self.chosen.len() } else { usize::MAX }) {
            return false;
        }
        let serves = |islands: &[Island]| islands.iter().any(|at| need.islands.contains(at));
        self.try_robots(serves, |outline, _| outline.meet(rest, depth + 1))
            || (need.fits_a_passage
                && (self.try_passages(0, need.task, rest, depth)
                    || self.try_robots(
                        |islands| !serves(islands),
                        |outline, first| outline.try_passages(first, need.task, rest, depth),
                    )))
    }

    /// Sends one more robot on each `wanted` itinerary in turn, until `then` succeeds. That is
    /// told where the robot's passages begin.
    fn try_robots(
        &mut self,
        wanted: impl Fn(&[Island]) -> bool,
        then: impl Fn(&mut Self, usize) -> bool,
    ) -> bool {
        let passages = self.passages.len();
        for (number, kind) in self.reach.kinds.iter().enumerate() {
            let is_free = self.chosen[number].len() < kind.numbers.len();
            for itinerary in kind.itineraries.list.iter().take_while(|_| is_free) {
                if self.spend(itinerary.len()) && wanted(itinerary) {
                    self.send(number, itinerary);
                    if then(self, passages) {
                        return true;
                    }
                    self.chosen[number].pop();
                    itinerary.iter().for_each(|&island| self.visitors[island] -= 1);
                    self.passages.truncate(passages);
                }
            }
        }
        false
    }

    /// Puts `task` in each place on the passages from `first` on, until `rest` is met too.
    fn try_passages(&mut self, first: usize, task: Place, rest: &[Need], depth: usize) -> bool {
        let members = &self.reach.islands.members;
        let mut options = Vec::new();
        for number in first..self.passages.len() {
            let Passage { from, to, ref tasks, .. } = self.passages[number];
            let depots = members[to].len() + from.map_or(0, |from| members[from].len());
            let (before, legs) = (self.spare(&self.passages[number]), depots + tasks.len());
            for at in 0..=tasks.len() {
                if !self.spend(legs) {
                    return false;
                }
                self.passages[number].tasks.insert(at, task);
                let after = self.spare(&self.passages[number]);
                self.passages[number].tasks.remove(at);
                options.extend((after >= Energy::ZERO).then_some((before - after, number, at)));
            }
        }
        options.sort_by(|a, b| a.0.total_cmp(&b.0));
        options.into_iter().any(|(_, number, at)| {
            self.passages[number].tasks.insert(at, task);
            self.meet(rest, depth + 1) || {
                self.passages[number].tasks.remove(at);
                false
            }
        })
    }

    /// The energy left after `passage`. An empty crossing is taken to use none.
    fn spare(&self, passage: &Passage) -> Energy {
        let instance = self.reach.instance;
        let room = match passage.from {
            None => instance.first_room(&instance.robots[passage.robot]),
            Some(_) if passage.tasks.is_empty() => return instance.room(),
            Some(_) => instance.room(),
        };
        let service: Energy = passage.tasks.iter().map(|&task| instance.serving(task).energy).sum();
        room - instance.legs(&self.trip(passage)).energy - service
    }

    fn trip(&self, passage: &Passage) -> Walk {
        let robot = &self.reach.instance.robots[passage.robot];
        self.reach.islands.trip(robot, passage.from, &passage.tasks, passage.to)
    }

    /// Sends the robots that were not needed to wherever there is most work for each.
    fn with_every_robot(mut self) -> Self {
        let mut work = vec![0.0; self.visitors.len()];
        for group in &self.reach.groups {
            group.islands.iter().for_each(|&island| work[island] += group.tasks.len() as f64);
        }
        for (number, kind) in self.reach.kinds.iter().enumerate() {
            for _ in self.chosen[number].len()..kind.numbers.len() {
                let share = |islands: &[Island]| -> f64 {
                    islands.iter().map(|&at| work[at] / (self.visitors[at] + 1) as f64).sum()
                };
                let itineraries = kind.itineraries.list.iter();
                let best = itineraries.max_by(|a, b| share(a).total_cmp(&share(b)));
                self.send(number, best.expect("no robot is stranded"));
            }
        }
        self
    }

    pub fn walks(&self) -> Vec<Walk> {
        let Reach { instance, islands, kinds, groups, .. } = self.reach;
        let mut rides = vec![false; instance.service.len()];
        for &task in self.passages.iter().flat_map(|passage| &passage.tasks) {
            rides[task as usize] = true;
        }
        let mut work: Vec<Vec<Walk>> = vec![Vec::new(); islands.count()];
        for group in groups {
            if let Some(&island) = group.islands.iter().find(|&&at| self.visitors[at] > 0) {
                let tasks = group.tasks.iter().filter(|&&task| !rides[task as usize]);
                work[island].extend(tasks.map(|&task| self.reach.lone_trip(task, island)));
            }
        }
        let mut walks = vec![Walk::new(); instance.robots.len()];
        for (kind, chosen) in kinds.iter().zip(&self.chosen) {
            for (&robot, &itinerary) in kind.numbers.iter().zip(chosen) {
                let own = self.passages.iter().filter(|passage| passage.robot == robot);
                let (mut passages, mut trips) = (own.peekable(), Vec::new());
                for &island in itinerary {
                    let arrival = passages.next_if(|passage| passage.to == island);
                    trips.extend(arrival.map(|passage| self.trip(passage)));
                    work[island].sort_by_cached_key(|trip| trip[0]);
                    trips.append(&mut work[island]);
                }
                walks[robot] = islands.walk(&kind.robot, itinerary[0], &trips);
            }
        }
        walks
    }
}
