//! Set partitioning: a closed route out of whole trips from many plans, by a beam search that sweeps
//! the map.

use std::iter::successors;
use std::ops::Range;

use fastrand::Rng;
use foldhash::HashSet;
use ordered_float::OrderedFloat;

use crate::model::Trip;
use crate::search::pool::Tasks;
use crate::search::state::Subproblem;
use crate::stop::Stop;

/// A set of depots, a bit for each.
type Depots = u32;
const MOST_DEPOTS: usize = Depots::BITS as usize;

/// The partial plans that are carried past each task, and how many times more are looked at closely.
const WIDTH: usize = 300;
const SPARE: usize = 3;
/// The partial plans that take as long as a step of annealing.
const PARTS_PER_ITERATION: f64 = 6.0;

/// Whether the problem is small enough, and its trips can be flown in any order and direction.
pub fn applies(problem: &Subproblem) -> bool {
    problem.shape.is_circuit
        && problem.shape.is_reversible
        && problem.tasks <= Tasks::BITS
        && problem.places() - problem.tasks <= Depots::BITS
}

/// A route of little regret out of at most `most_trips` of `trips`, and the iterations that it took.
pub fn partition(
    problem: &Subproblem,
    trips: &[(&Trip, f64)],
    most_trips: i32,
    stop: &Stop,
    rng: &mut Rng,
) -> (Option<Vec<Trip>>, f64) {
    let mut search = Beam::new(problem, trips, rng);
    let mut beam = 0..1;
    for task in 0..problem.tasks as usize {
        if stop.is_due() {
            return (None, 0.0);
        }
        beam.for_each(|part| search.extend(part, task, most_trips));
        beam = search.select(task + 1);
    }
    let work = (search.parts.len() + trips.len()) as f64 / PARTS_PER_ITERATION;
    (beam.next().map(|whole| search.trips(whole)), work)
}

pub fn members(set: Depots) -> impl Iterator<Item = usize> {
    successors(Some(set), |set| Some(set & set.wrapping_sub(1)))
        .take_while(|&set| set != 0)
        .map(|set| set.trailing_zeros() as usize)
}

/// A trip whose tasks are numbered along the sweep.
#[derive(Clone)]
struct Column<'a> {
    tasks: Tasks,
    depots: [Depots; 2],
    regret: f32,
    trip: &'a Trip,
}

/// All that matters, for the rest of the sweep, of the trips chosen so far.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Part {
    served: Tasks,
    trips: i32,
    /// The depots at which an odd number of trips end.
    odd: Depots,
    /// For each depot that is called at, those that it hangs together with.
    linked: [Depots; MOST_DEPOTS],
}

impl Part {
    fn with(mut self, Column { tasks, depots: [from, to], .. }: &Column) -> Self {
        let group = members(from | to).fold(from | to, |group, depot| group | self.linked[depot]);
        members(group).for_each(|depot| self.linked[depot] = group);
        Self {
            served: self.served | tasks,
            trips: self.trips + 1,
            odd: self.odd ^ from ^ to,
            ..self
        }
    }

    /// The groups of depots that no loose end will tie to the others.
    fn rings(&self) -> impl Iterator<Item = Depots> {
        let called_at = self.linked.iter().fold(0, |all, group| all | group);
        let rest = move |left: &Depots| Some(left & !self.linked[members(*left).next()?]);
        let groups = successors(Some(called_at), rest).filter_map(|left| members(left).next());
        groups
            .map(|depot| self.linked[depot])
            .filter(move |&group| group != called_at && group & self.odd == 0)
    }
}

/// A part and a column, which make a larger part.
#[derive(Clone, Copy, Default)]
struct Step {
    part: u32,
    column: u32,
    regret: f32,
    /// The regret with what the loose ends and rings are expected to add.
    outlook: OrderedFloat<f32>,
}

/// What concerns the parts whose first unserved task is the same.
#[derive(Clone)]
struct Stage<'a> {
    /// The trips that have this task and no earlier one.
    columns: Vec<Column<'a>>,
    /// For each depot, the least regret of a trip from here on that leads to another.
    exits: [f32; MOST_DEPOTS],
    steps: Vec<Step>,
    /// The outlook that a further step must be under.
    bar: f32,
}

struct Beam<'a> {
    stages: Vec<Stage<'a>>,
    /// The parts that were ever in the beam, and how each was made.
    parts: Vec<(Part, Step)>,
    ring: f32,
}

impl<'a> Beam<'a> {
    fn new(problem: &Subproblem, trips: &[(&'a Trip, f64)], rng: &mut Rng) -> Self {
        let (bits, depot) = (sweep(problem, rng), |place| (place - problem.tasks) as usize);
        let (exits, bar) = ([f32::INFINITY; MOST_DEPOTS], f32::INFINITY);
        let empty = Stage { columns: Vec::new(), exits, steps: Vec::new(), bar };
        let mut stages = vec![empty; bits.len() + 1];
        for &(trip, regret) in trips {
            let tasks: Tasks = trip.tasks.iter().map(|&task| bits[task as usize]).sum();
            let depots = trip.frame.ends.map(|end| 1 << depot(end.place));
            let column = Column { tasks, depots, regret: regret as f32, trip };
            stages[tasks.trailing_zeros() as usize].columns.push(column);
        }
        let mut exits = exits;
        for stage in stages.iter_mut().rev() {
            stage.columns.sort_by_key(|column| OrderedFloat(column.regret));
            for Column { depots: [from, to], regret, .. } in &stage.columns {
                members(from ^ to).for_each(|depot| exits[depot] = exits[depot].min(*regret));
            }
            stage.exits = exits;
        }
        let mut root = Part::default();
        if let Some(start) =
            problem.instance.robots[0].start.map(|start| depot(problem.numbers[&start]))
        {
            root.linked[start] = 1 << start;
        }
        Self {
            stages,
            parts: vec![(root, Step::default())],
            ring: (problem.params.ring_cost * problem.unit) as f32,
        }
    }

    /// Tries each way for the part `number` to serve `task`, the first that it has not.
    fn extend(&mut self, number: usize, task: usize, most_trips: i32) {
        let (part, made) = &self.parts[number];
        let (passed, ahead) = self.stages.split_at_mut(task + 1);
        let fits = |(_, column): &(u32, &Column)| column.tasks & part.served == 0;
        let columns = if part.trips < most_trips { &passed[task].columns[..] } else { &[] };
        for (column, Column { tasks, depots: [from, to], regret, .. }) in
            (0..).zip(columns).filter(fits)
        {
            let next = (part.served | tasks).trailing_ones() as usize;
            let (Stage { exits, steps, bar, .. }, regret) =
                (&mut ahead[next - task - 1], made.regret + regret);
            if regret >= *bar {
                continue;
            }
            let loose: f32 = members(part.odd ^ from ^ to).map(|depot| exits[depot]).sum();
            let outlook = OrderedFloat(regret + loose / 2.0);
            if outlook.0 < *bar {
                steps.push(Step { part: number as u32, column, regret, outlook });
            }
            if steps.len() > 2 * SPARE * WIDTH {
                *bar = steps
                    .select_nth_unstable_by_key(SPARE * WIDTH, |step| step.outlook)
                    .1
                    .outlook
                    .0;
                steps.truncate(SPARE * WIDTH);
            }
        }
    }

    /// Keeps the best different parts whose first unserved task is `task`, and returns their numbers.
    fn select(&mut self, task: usize) -> Range<usize> {
        let (mut steps, exits) =
            (std::mem::take(&mut self.stages[task].steps), self.stages[task].exits);
        let tying = |ring| {
            members(ring).map(|depot| exits[depot]).fold(f32::INFINITY, f32::min) + self.ring
        };
        for step in &mut steps {
            step.outlook += self.part(step).rings().map(tying).sum::<f32>();
        }
        steps.retain(|step| step.outlook.is_finite());
        steps.sort_unstable_by_key(|step| step.outlook);
        let (first, mut seen) = (self.parts.len(), HashSet::default());
        let made = steps.iter().map(|step| (self.part(step), *step));
        let kept: Vec<_> = made.filter(|(part, _)| seen.insert(*part)).take(WIDTH).collect();
        self.parts.extend(kept);
        first..self.parts.len()
    }

    fn column(&self, step: &Step) -> &Column<'a> {
        let task = self.parts[step.part as usize].0.served.trailing_ones();
        &self.stages[task as usize].columns[step.column as usize]
    }

    fn part(&self, step: &Step) -> Part {
        self.parts[step.part as usize].0.with(self.column(step))
    }

    fn trips(&self, part: usize) -> Vec<Trip> {
        let earlier = |step: &&Step| (step.part > 0).then(|| &self.parts[step.part as usize].1);
        let steps = successors(Some(&self.parts[part].1), earlier);
        steps.map(|step| self.column(step).trip.clone()).collect()
    }
}

/// Each task's bit, in the order that a line moving in some direction would meet them.
fn sweep(problem: &Subproblem, rng: &mut Rng) -> Vec<Tasks> {
    let furthest =
        |from| (0..problem.tasks).max_by_key(|&task| OrderedFloat(problem.leg(from, task)));
    let last = rng.u32(..problem.tasks);
    let first = furthest(last).unwrap_or(last);
    let mut order: Vec<u32> = (0..problem.tasks).collect();
    order.sort_by_key(|&task| {
        OrderedFloat(problem.leg(first, task).powi(2) - problem.leg(last, task).powi(2))
    });
    let mut bits = vec![0; order.len()];
    order.into_iter().enumerate().for_each(|(at, task)| bits[task as usize] = 1 << at);
    bits
}
