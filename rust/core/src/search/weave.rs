//! Weaves a closed route out of whole trips from many plans, by a beam search that sweeps the map.

use std::iter::successors;
use std::ops::Range;

use fastrand::Rng;
use foldhash::HashSet;
use ordered_float::OrderedFloat;

use super::arena::Arena;
use super::pool::Tasks;
use super::trip::Trip;
use crate::stop::Stop;

/// A set of depots, a bit for each.
type Depots = u32;
const MOST_DEPOTS: usize = Depots::BITS as usize;

/// The partial plans that are carried past each task, and how many times more are looked at closely.
const WIDTH: usize = 300;
const SPARE: usize = 3;
/// In mean legs, what it is expected to cost to tie a ring of trips to the others.
const RING: f64 = 1.2;
/// The partial plans that take as long as a step of annealing.
const PARTS_PER_ITERATION: f64 = 6.0;

/// Whether the problem is small enough, and its trips can be flown in any order and direction.
pub fn applies(arena: &Arena) -> bool {
    arena.shape.is_circuit
        && arena.shape.is_reversible
        && arena.tasks <= Tasks::BITS
        && arena.places() - arena.tasks <= Depots::BITS
}

/// A route of little regret out of at most `most_trips` of `trips`, and the iterations that it took.
pub fn weave(
    arena: &Arena,
    trips: &[(&Trip, f64)],
    most_trips: u32,
    stop: &Stop,
    rng: &mut Rng,
) -> (Option<Vec<Trip>>, f64) {
    let mut loom = Loom::new(arena, trips, rng);
    let mut beam = 0..1;
    for task in 0..arena.tasks as usize {
        if stop.is_due() {
            return (None, 0.0);
        }
        beam.for_each(|part| loom.extend(part, task, most_trips));
        beam = loom.select(task + 1);
    }
    let work = (loom.parts.len() + trips.len()) as f64 / PARTS_PER_ITERATION;
    (beam.next().map(|whole| loom.trips(whole)), work)
}

fn members(set: Depots) -> impl Iterator<Item = usize> {
    successors(Some(set), |set| Some(set & set.wrapping_sub(1)))
        .take_while(|&set| set != 0)
        .map(|set| set.trailing_zeros() as usize)
}

/// A trip whose tasks are numbered along the sweep.
#[derive(Clone)]
struct Strand<'a> {
    tasks: Tasks,
    depots: [Depots; 2],
    regret: f32,
    trip: &'a Trip,
}

/// All that matters, for the rest of the sweep, of the trips chosen so far.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Part {
    served: Tasks,
    trips: u32,
    /// The depots at which an odd number of trips end.
    odd: Depots,
    /// For each depot that is called at, those that it hangs together with.
    linked: [Depots; MOST_DEPOTS],
}

impl Part {
    fn with(mut self, Strand { tasks, depots: [from, to], .. }: &Strand) -> Self {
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

/// A part and a strand, which make a larger part.
#[derive(Clone, Copy, Default)]
struct Step {
    part: u32,
    strand: u32,
    regret: f32,
    /// The regret with what the loose ends and rings are expected to add.
    outlook: OrderedFloat<f32>,
}

/// What concerns the parts whose first unserved task is the same.
#[derive(Clone)]
struct Stage<'a> {
    /// The trips that have this task and no earlier one.
    strands: Vec<Strand<'a>>,
    /// For each depot, the least regret of a trip from here on that leads to another.
    exits: [f32; MOST_DEPOTS],
    steps: Vec<Step>,
    /// The outlook that a further step must be under.
    bar: f32,
}

struct Loom<'a> {
    stages: Vec<Stage<'a>>,
    /// The parts that were ever in the beam, and how each was made.
    parts: Vec<(Part, Step)>,
    ring: f32,
}

impl<'a> Loom<'a> {
    fn new(arena: &Arena, trips: &[(&'a Trip, f64)], rng: &mut Rng) -> Self {
        let (bits, depot) = (sweep(arena, rng), |place| (place - arena.tasks) as usize);
        let (exits, bar) = ([f32::INFINITY; MOST_DEPOTS], f32::INFINITY);
        let empty = Stage { strands: Vec::new(), exits, steps: Vec::new(), bar };
        let mut stages = vec![empty; bits.len() + 1];
        for &(trip, regret) in trips {
            let tasks: Tasks = trip.tasks.iter().map(|&task| bits[task as usize]).sum();
            let depots = trip.ends.map(|end| 1 << depot(end.place));
            let strand = Strand { tasks, depots, regret: regret as f32, trip };
            stages[tasks.trailing_zeros() as usize].strands.push(strand);
        }
        let mut exits = exits;
        for stage in stages.iter_mut().rev() {
            stage.strands.sort_by_key(|strand| OrderedFloat(strand.regret));
            for Strand { depots: [from, to], regret, .. } in &stage.strands {
                members(from ^ to).for_each(|depot| exits[depot] = exits[depot].min(*regret));
            }
            stage.exits = exits;
        }
        let mut root = Part::default();
        if let Some(start) = arena.instance.robots[0].start.map(|start| depot(arena.number(start)))
        {
            root.linked[start] = 1 << start;
        }
        Self { stages, parts: vec![(root, Step::default())], ring: (RING * arena.unit) as f32 }
    }

    /// Tries each way for the part `number` to serve `task`, the first that it has not.
    fn extend(&mut self, number: usize, task: usize, most_trips: u32) {
        let (part, made) = &self.parts[number];
        let (passed, ahead) = self.stages.split_at_mut(task + 1);
        let fits = |(_, strand): &(u32, &Strand)| strand.tasks & part.served == 0;
        let strands = if part.trips < most_trips { &passed[task].strands[..] } else { &[] };
        for (strand, Strand { tasks, depots: [from, to], regret, .. }) in
            (0..).zip(strands).filter(fits)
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
                steps.push(Step { part: number as u32, strand, regret, outlook });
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

    fn strand(&self, step: &Step) -> &Strand<'a> {
        let task = self.parts[step.part as usize].0.served.trailing_ones();
        &self.stages[task as usize].strands[step.strand as usize]
    }

    fn part(&self, step: &Step) -> Part {
        self.parts[step.part as usize].0.with(self.strand(step))
    }

    fn trips(&self, part: usize) -> Vec<Trip> {
        let earlier = |step: &&Step| (step.part > 0).then(|| &self.parts[step.part as usize].1);
        let steps = successors(Some(&self.parts[part].1), earlier);
        steps.map(|step| self.strand(step).trip.clone()).collect()
    }
}

/// Each task's bit, in the order that a line moving in some direction would meet them.
fn sweep(arena: &Arena, rng: &mut Rng) -> Vec<Tasks> {
    let furthest = |from| (0..arena.tasks).max_by_key(|&task| OrderedFloat(arena.leg(from, task)));
    let last = rng.u32(..arena.tasks);
    let first = furthest(last).unwrap_or(last);
    let mut order: Vec<u32> = (0..arena.tasks).collect();
    order.sort_by_key(|&task| {
        OrderedFloat(arena.leg(first, task).powi(2) - arena.leg(last, task).powi(2))
    });
    let mut bits = vec![0; order.len()];
    order.into_iter().enumerate().for_each(|(at, task)| bits[task as usize] = 1 << at);
    bits
}

#[cfg(test)]
mod tests {
    use petgraph::unionfind::UnionFind;

    use super::*;
    use crate::model::Instance;
    use crate::model::Objective;
    use crate::search::Context;
    use crate::search::trip::Station;
    use crate::testing::scattered;

    const TASKS: u32 = 6;
    const PLACES: u32 = 10;

    /// A closed route through the tasks in some order, cut at random depots.
    fn some_route(rng: &mut Rng) -> Vec<Trip> {
        let mut order: Vec<u32> = (0..TASKS).collect();
        rng.shuffle(&mut order);
        let shares: Vec<&[u32]> = order.chunks(rng.usize(1..=3)).collect();
        let depots: Vec<_> =
            shares.iter().map(|_| Station::recharge(rng.u32(TASKS..PLACES))).collect();
        let trip = |(at, tasks): (usize, &[u32])| Trip {
            robot: 0,
            ends: [depots[at], depots[(at + 1) % depots.len()]],
            tasks: tasks.to_vec(),
        };
        shares.into_iter().enumerate().map(trip).collect()
    }

    fn is_route(trips: &[&Trip], start: Option<u32>) -> bool {
        let mut served: Vec<u32> = trips.iter().flat_map(|trip| trip.tasks.clone()).collect();
        served.sort_unstable();
        let ends: Vec<u32> = trips.iter().flat_map(|trip| trip.ends).map(|end| end.place).collect();
        let mut groups = UnionFind::new(PLACES as usize);
        ends.chunks(2).for_each(|ends| _ = groups.union(ends[0], ends[1]));
        served.into_iter().eq(0..TASKS)
            && ends.iter().all(|end| ends.iter().filter(|&other| other == end).count() % 2 == 0)
            && ends.iter().chain(&start).all(|&end| groups.equiv(end, ends[0]))
    }

    #[test]
    fn few_trips_are_woven_as_well_as_by_enumeration() {
        let mut routes = 0;
        for seed in 0..150 {
            let rng = &mut Rng::with_seed(seed);
            let travel = scattered(rng, PLACES as usize, 40);
            let mut instance = Instance::plain(travel, TASKS as usize, 500.0);
            let (start, most_trips) = (rng.bool().then_some(TASKS), rng.usize(2..=6));
            instance.robots[0].start = start;
            let context = Context::new(&instance, Objective::Time, Stop::default());
            let whole = Trip { tasks: (0..TASKS).collect(), ..some_route(rng).remove(0) };
            let arena = Arena::new(&context, &[whole], None, 0.0);

            let pool: Vec<Trip> = (0..5).flat_map(|_| some_route(rng)).take(11).collect();
            let regret = |trip: &Trip| f64::from(trip.ends[0].place * (trip.tasks[0] + 3) % 17);
            let subsets = (0..1 << pool.len())
                .map(|chosen: u32| -> Vec<&Trip> { members(chosen).map(|at| &pool[at]).collect() });
            let least = subsets
                .filter(|trips| trips.len() <= most_trips && is_route(trips, start))
                .map(|trips| trips.into_iter().map(regret).sum())
                .reduce(f64::min);

            let strands: Vec<_> = pool.iter().map(|trip| (trip, regret(trip))).collect();
            let (woven, _) = weave(&arena, &strands, most_trips as u32, &context.stop, rng);
            assert!(woven.iter().all(|trips| is_route(&Vec::from_iter(trips), start)), "{seed}");
            assert_eq!(woven.map(|trips| trips.iter().map(regret).sum()), least, "seed {seed}");
            routes += usize::from(least.is_some());
        }
        assert!(routes > 75);
    }
}
