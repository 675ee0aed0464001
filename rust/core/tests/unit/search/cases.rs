//! Searches to test on: sketched ones, and seeded ones with a random pick of the model's options.

use fastrand::Rng;

use super::checks::{apply_as_forecast, assert_sound};
use crate::feasibility::witness;
use crate::model::{Charger, End, Energy, Instance, Objective, Robot, Trip};
use crate::search::Params;
use crate::search::construct::Splitter;
use crate::search::context::Context;
use crate::search::goal::Goal;
use crate::search::moves::LocalSearch;
use crate::search::population::breeder::Breeder;
use crate::search::state::{Proposal, State, Subproblem};
use crate::stop::Stop;
use crate::testing::mixed_instance;
use crate::tests::sketch::{place, rounded, walks, word};
use crate::{Place, Walk};

pub type Search = LocalSearch<'static>;

/// A search borrows its setting, which may as well last until the tests end.
fn kept<T>(value: T) -> &'static T {
    Box::leak(Box::new(value))
}

/// The setting for searches on `instance`, in which tasks and depots keep their numbers.
pub fn breeder(instance: Instance, objective: Objective, walks: &[Walk]) -> Breeder<'static> {
    let context = kept(Context::new(kept(instance), objective, &Params::DEFAULT, Stop::default()));
    let (mut trips, mut tasks) = (context.shape.trips(context.instance, walks), 0..);
    trips.iter_mut().for_each(|trip| trip.tasks.fill_with(|| tasks.next().unwrap()));
    Breeder {
        context,
        splitter: kept(Splitter::new(context)),
        problem: kept(Subproblem::new(context, &trips, None, 1e6)),
        objective,
        most_trips: i32::MAX,
        penalties: Vec::new(),
        tightness: 1.0,
    }
}

/// A search from `plan`, which has a word for each robot. Any further words are the last robot's
/// too. Each unit of overload costs 10.
pub fn sketched(instance: Instance, plan: &str) -> Search {
    sketched_with(instance, plan, |_| ())
}

pub fn sketched_with(instance: Instance, plan: &str, adjust: impl FnOnce(&mut Goal)) -> Search {
    let (walks, last_robot) = (walks(&instance, plan), instance.robots.len() as u32 - 1);
    let (breeder, rng) = (breeder(instance, Objective::Time, &walks), Rng::with_seed(0));
    let mut trips = breeder.trips(&walks).unwrap();
    trips.iter_mut().for_each(|trip| trip.frame.robot = trip.frame.robot.min(last_robot));
    let mut goal = breeder.goal();
    goal.prices.least_overload = Energy::ZERO;
    adjust(&mut goal);
    LocalSearch::new(breeder.problem, &trips, kept(goal), 10.0, rng)
}

/// Trips as words in alphabetical order, each turned to come earliest if it may be turned.
pub fn words(problem: &Subproblem, trips: &[Trip]) -> String {
    let spelt = |trip: &Trip| {
        let forward = word(problem.instance, trip.places());
        let backward = forward.chars().rev().collect();
        if problem.shape.is_reversible { forward.min(backward) } else { forward }
    };
    let mut words: Vec<String> = trips.iter().map(spelt).collect();
    words.sort();
    words.join(" ")
}

/// A sketched search, by its letters.
impl Search {
    pub fn at(&self, letter: char) -> Place {
        place(self.problem.instance, letter)
    }

    pub fn node_before(&self, task: char) -> u32 {
        self.state.nodes[self.at(task)].before
    }

    pub fn node_after(&self, task: char) -> u32 {
        self.state.nodes[self.at(task)].after
    }

    /// A state that lacks `tasks` takes the place of the present one.
    pub fn take_out(&mut self, tasks: &[u32]) {
        let mut trips = self.state.trips();
        trips.iter_mut().for_each(|trip| trip.tasks.retain(|task| !tasks.contains(task)));
        let penalties = Vec::from_iter(self.state.serving.iter().map(|task| task.penalty));
        self.state = State::new(self.problem, &trips, &self.goal.elsewhere, &penalties);
    }

    /// The trips and their value, as in `"AaB AbB = 20"`.
    pub fn shown(&self) -> String {
        format!("{} = {}", words(self.problem, &self.state.trips()), rounded(self.value()))
    }

    /// Makes `proposal`, and shows the result.
    pub fn after(&mut self, proposal: Option<Proposal>) -> String {
        apply_as_forecast(self, &proposal.expect("there is a proposal"));
        self.shown()
    }

    /// All that a random `change` makes of the present state in many tries, the best first.
    pub fn outcomes(&mut self, mut change: impl FnMut(&mut Self) -> Option<()>) -> Vec<String> {
        let (mark, mut outcomes) = (self.state.mark(), Vec::new());
        for _ in 0..200 {
            if change(self).is_some() && outcomes.iter().all(|(_, known)| *known != self.shown()) {
                assert_sound(self);
                outcomes.push((rounded(self.value()), self.shown()));
            }
            self.state.roll_back(mark);
        }
        outcomes.sort_by(|a, b| a.partial_cmp(b).unwrap());
        outcomes.into_iter().map(|outcome| outcome.1).collect()
    }
}

/// Routes with the right ends, but with no regard for the battery.
pub fn random_walks(instance: &Instance, rng: &mut Rng) -> Vec<Walk> {
    let depot = |rng: &mut Rng| rng.u32(instance.depots());
    let start = |robot: &Robot| vec![robot.start.unwrap_or_else(|| depot(rng))];
    let mut walks: Vec<Walk> = instance.robots.iter().map(start).collect();
    let (mut tasks, busy) = (Vec::from_iter(instance.tasks()), rng.usize(1..=walks.len()));
    rng.shuffle(&mut tasks);
    for task in tasks {
        let walk = &mut walks[rng.usize(..busy)];
        while rng.u8(..3) == 0 {
            walk.push(depot(rng));
        }
        walk.push(task);
    }
    for (walk, robot) in walks.iter_mut().zip(&instance.robots) {
        walk.push(match robot.end {
            End::Start => walk[0],
            End::Any => depot(rng),
            End::At(end) => end,
        });
    }
    walks
}

/// A mixed instance. One in four is a circuit, which chance alone would seldom give.
pub fn mixed(rng: &mut Rng, robots: usize) -> Instance {
    let (tasks, depots) = (rng.usize(2..14), rng.usize(1..6));
    let mut instance = mixed_instance(rng, tasks, depots, robots);
    if rng.u8(..4) == 0 {
        let charger = Charger { rate: 0.0, ..instance.chargers[0] };
        instance.chargers.fill(charger);
        let start = rng.bool().then_some(instance.depots().start);
        instance.robots = vec![Robot { start, ..Robot::FREE }];
    }
    instance
}

/// Searches from valid plans and from random ones, half of them with deadlines.
pub fn mixed_searches(count: u64) -> impl Iterator<Item = Search> {
    (0..count).map(|seed| {
        // A failing test shows this.
        println!("seed {seed}");
        let mut rng = Rng::with_seed(seed);
        let instance = mixed(&mut rng, 1 + seed as usize % 3);
        let valid = rng.bool().then(|| witness(&instance, &Stop::default())).flatten();
        let walks = valid.unwrap_or_else(|| random_walks(&instance, &mut rng));
        let penalties = instance.tasks().map(|_| rng.u8(..3).into()).collect();
        let objective = if rng.bool() { Objective::Time } else { Objective::Makespan };
        let breeder = Breeder { penalties, ..breeder(instance, objective, &walks) };
        let trips = breeder.trips(&walks).unwrap();
        let mut goal = breeder.goal();
        (goal.prices.trip, goal.prices.lateness) = (rng.u8(..3).into(), 0.0625);
        let mut search = LocalSearch::new(breeder.problem, &trips, kept(goal), 4.0, rng.fork());
        let robots = search.state.durations.len();
        search.state.set_deadlines((0..robots).map(|_| rng.u8(..).into()));
        search
    })
}

impl Search {
    pub fn any_end(&mut self) -> u32 {
        let trip = self.rng.choice(Vec::from_iter(self.state.live_trips())).unwrap();
        self.some_end(trip)
    }

    pub fn relieve_all(&mut self) {
        Vec::from_iter(self.state.live_trips()).into_iter().for_each(|trip| self.relieve(trip));
    }

    pub fn tune(&mut self, params: Params) {
        self.params = kept(params);
    }

    pub fn aim_at(&mut self, goal: Goal) {
        self.goal = kept(goal);
    }

    pub fn any_depot(&mut self) -> Place {
        self.rng.u32(self.problem.instance.depots())
    }
}
