//! The search for small problems: many short runs of annealing, bred with each other.

use fastrand::Rng;
use rayon::prelude::*;

use super::Context;
use super::anneal::{Annealer, Draft, Schedule};
use super::arena::Arena;
use super::budget::{Budget, Span};
use super::crossover::{Links, Swap};
use super::first_plan::Router;
use super::goal::Goal;
use super::incumbent::Incumbent;
use super::layout::Layout;
use super::trip::{Role, Station, Trip};
use crate::instance::End;
use crate::objective::{Objective, Rank};
use crate::{Place, Walk};

/// Whether there is work enough for a population.
pub fn suits(tasks: usize, budget: &Budget) -> bool {
    let tasks = tasks as f64;
    tasks <= 400.0_f64
        || (tasks <= 1400.0_f64 && budget.left().expected_iterations() >= 3000.0_f64 * tasks)
}

pub fn evolve(
    context: &Context,
    starts: &[Vec<Walk>],
    budget: &mut Budget,
    incumbent: &mut Incumbent,
    rng: &mut Rng,
) {
    let as_trips = |walks: &[Walk]| context.shape.trips(context.instance, walks);
    let first = as_trips(incumbent.walks().unwrap_or(&starts[0]));
    let arena = Arena::new(context, &first, budget.left().expected_iterations());
    let first = arena.import(&first);
    let breeder = Breeder { context, arena: &arena, router: Router::new(context) };
    let mut hunt = Hunt::default();
    while !budget.is_spent() && !context.stop.is_due() {
        let mut sources: Vec<&[Walk]> = incumbent.walks().into_iter().collect();
        if sources.is_empty() || context.instance.robots.len() > 1 {
            sources.extend(starts.iter().map(|walks| &walks[..]));
        }
        let mut sources: Vec<Vec<Trip>> =
            sources.into_iter().filter_map(|walks| arena.try_import(&as_trips(walks))).collect();
        if sources.is_empty() {
            sources.push(first.clone());
        }
        let mut goal = Goal::new(context.objective, anchors(&arena));
        let mut share = 1.0;
        let trips = sources[0].len() as u32;
        match context.objective {
            Objective::Time => {}
            Objective::Makespan => goal.hasten(&Layout::new(&arena, &sources[0]), rng),
            Objective::Recharges if incumbent.walks().is_none() => {}
            Objective::Recharges => {
                sources.truncate(1);
                (goal.most_trips, share) = hunt.next(trips, context.instance.robots.len() as u32);
            }
        }
        let before = budget.left();
        let best = breeder.era(&goal, &sources, share, budget, incumbent, rng);
        hunt.record(&goal, trips, best.overload / arena.room);
    }
}

/// The choice between shortening the best plan and trying to save one of its trips.
#[derive(Default)]
struct Hunt {
    /// The tries in a row that have failed, and how near the best of them came.
    failures: u32,
    nearest: f64,
    is_due_a_rest: bool,
}

impl Hunt {
    /// The most trips for the next era, and its share of the work left.
    fn next(&self, trips: u32, robots: u32) -> (u32, f64) {
        let is_hopeless = self.failures >= 2 && self.nearest > 0.15_f64;
        if trips <= robots || is_hopeless {
            (trips, 1.0)
        } else if self.is_due_a_rest {
            (trips, 0.3_f64)
        } else {
            (trips - 1, if self.failures == 0 { 0.0 } else { 0.2_f64 })
        }
    }

    fn record(&mut self, goal: &Goal, trips: u32, overload: f64) {
        if goal.most_trips >= trips {
            self.is_due_a_rest = false;
        } else if overload == 0.0 {
            *self = Self::default();
        } else {
            self.nearest = if self.failures == 0 { overload } else { self.nearest.min(overload) };
            self.failures += 1;
            self.is_due_a_rest = self.failures >= 2;
        }
    }
}

fn anchors(arena: &Arena) -> Vec<Vec<(u32, Station)>> {
    let robots = &arena.instance.robots;
    if arena.shape.is_circuit {
        return robots[0]
            .start
            .map(|start| vec![(0, Station::recharge(arena.number(start)))])
            .into_iter()
            .collect();
    }
    (0..robots.len() as u32)
        .map(|robot| vec![(robot, Station { place: 0, role: Role::Start })])
        .collect()
}

struct Breeder<'a> {
    context: &'a Context<'a>,
    arena: &'a Arena<'a>,
    router: Router<'a>,
}

impl Breeder<'_> {
    /// Founds a population on `sources`, breeds it until it stops improving, and returns its best.
    fn era(
        &self,
        goal: &Goal,
        sources: &[Vec<Trip>],
        share: f64,
        budget: &mut Budget,
        incumbent: &mut Incumbent,
        rng: &mut Rng,
    ) -> Draft {
        let (tasks, threads) = (f64::from(self.arena.tasks), budget.threads);
        let founding = 100.0_f64 * tasks;
        let affordable = budget.left().expected_iterations() * share * 0.4_f64 / founding;
        let size = (affordable.min(60.0_f64).min(tasks) as usize).max(2).next_multiple_of(threads);
        let span = budget.left().times(0.8 / size as f64).at_most(founding);

        let mut members: Vec<Draft> = Vec::new();
        while members.len() < size && (members.is_empty() || !self.context.stop.is_due()) {
            let batch = members.len()..size.min((2 * members.len()).max(threads));
            let seeds: Vec<_> = batch.map(|number| (number, rng.u64(..))).collect();
            let found = |(number, seed): (usize, u64)| {
                self.found(goal, &sources[number % sources.len()], span, seed)
            };
            for (member, iterations) in
                seeds.into_par_iter().with_max_len(1).map(found).collect::<Vec<_>>()
            {
                budget.spend(iterations);
                members.push(member);
            }
            self.offer_best(&members, incumbent);
            let is_saved = goal.most_trips < sources[0].len() as u32
                && share == 0.0
                && members.iter().any(|member| member.overload == 0.0);
            if is_saved {
                return best(&members).clone();
            }
        }
        let mut idle = 0;
        while idle < 4.0_f64 as u32 && !budget.is_spent() && !self.context.stop.is_due() {
            rng.shuffle(&mut members);
            let seeds: Vec<u64> = members.iter().map(|_| rng.u64(..)).collect();
            let breed = |(at, seed): (usize, u64)| {
                self.breed(goal, &members[at], &members[(at + 1) % members.len()], seed)
            };
            let children: Vec<_> =
                seeds.into_par_iter().enumerate().with_max_len(1).map(breed).collect();
            idle += 1;
            for (at, (child, iterations)) in children.into_iter().enumerate() {
                budget.spend(iterations);
                let is_new = |child: &Draft| {
                    members.iter().all(|member| child.beats(member) || member.beats(child))
                };
                if let Some(child) = child.filter(is_new) {
                    idle = if child.beats(best(&members)) { 0 } else { idle.min(1) };
                    members[at] = child;
                }
            }
            self.offer_best(&members, incumbent);
        }
        best(&members).clone()
    }

    fn offer_best(&self, members: &[Draft], incumbent: &mut Incumbent) {
        let Context { instance, shape, .. } = self.context;
        let walks = shape.walks(instance, &self.arena.export(&best(members).trips));
        if incumbent.offer(&walks) || incumbent.walks().is_none() {
            let tasks = |walk: &Walk| {
                walk.iter().copied().filter(|&place| instance.is_task(place)).collect()
            };
            let orders: Vec<Vec<Place>> = walks.iter().map(tasks).collect();
            if let Some(walks) = self.router.in_given_order(&orders) {
                incumbent.offer(&walks);
            }
        }
    }

    fn found(&self, goal: &Goal, source: &[Trip], span: Span, seed: u64) -> (Draft, f64) {
        let mut annealer = Annealer::new(self.arena, goal, source, 1.0_f64, seed);
        annealer.shed_trips();
        let temperatures = [1.0_f64, 0.08_f64].map(|heat| heat * self.arena.unit);
        let mut schedule = Schedule::new(
            span.times(0.3),
            [temperatures[0], super::anneal::between(temperatures, 0.3)],
        );
        schedule.most_price = [10.0_f64, 100.0_f64];
        // What a run is started from must not come back as its best, or all members would be alike.
        let warm = annealer.run(&schedule, &[], &self.context.stop);
        let mut schedule =
            Schedule::new(span.times(0.7), [schedule.temperatures[1], temperatures[1]]);
        schedule.most_price = [100.0_f64, 1000.0_f64];
        let cooled = annealer.run(&schedule, &[], &self.context.stop);
        let is_cut_short = self.context.stop.is_due() && warm.beats(&cooled);
        (if is_cut_short { warm } else { cooled }, annealer.iterations.max(1.0))
    }

    /// The best of a few children that beat `parent`, and the work that they took.
    fn breed(&self, goal: &Goal, parent: &Draft, donor: &Draft, seed: u64) -> (Option<Draft>, f64) {
        let (arena, mut rng) = (self.arena, Rng::with_seed(seed));
        let (mut best, mut iterations): (Option<Draft>, f64) = (None, 0.0);
        let mut swaps = Vec::new();
        let mut links = Links::new(arena, &parent.trips);
        if arena.instance.robots.len() == 1 {
            swaps = links.swaps_towards(arena, &donor.trips, &mut rng);
            rng.shuffle(&mut swaps);
        }
        let price = parent.price.min(10.0_f64) * 1.0_f64;
        let mut parent_value = Annealer::new(arena, goal, &parent.trips, price, 0).value();
        for swap in swaps.iter().take(12.0_f64 as usize) {
            let mut chosen = vec![swap];
            if rng.f64() < 0.4_f64 {
                let touches = |other: &&Swap| {
                    let is_near = |a: Place| {
                        a < arena.tasks
                            && other.dropped.iter().flatten().any(|b| {
                                b.place == a
                                    || arena.near_tasks(a)[..3.min(arena.near_tasks(a).len())]
                                        .contains(&b.place)
                            })
                    };
                    !std::ptr::eq(*other, swap)
                        && swap.dropped.iter().flatten().any(|a| is_near(a.place))
                };
                chosen.extend(swaps.iter().filter(touches).take(4.0_f64 as usize));
            }
            if chosen.iter().map(|swap| swap.detour(arena)).sum::<f64>() > 1.0_f64 * arena.unit
                && parent.overload == 0.0
            {
                continue;
            }
            let Some((trips, rings)) = links.swapped(arena, &chosen) else { continue };
            iterations += 2.0 + f64::from(arena.tasks) / 50.0;
            if trips.is_empty() || !is_closed_as_needed(arena, &trips) {
                continue;
            }
            let mut annealer = Annealer::new(arena, goal, &trips, price, rng.u64(..));
            rings.iter().for_each(|ring| annealer.splice(ring));
            if !annealer.link_up() {
                continue;
            }
            annealer.shed_trips();
            annealer.relieve();
            let legs = chosen.iter().flat_map(|swap| swap.added.iter().chain(&swap.dropped));
            let focus: Vec<u32> =
                legs.flatten().map(|end| end.place).filter(|&place| place < arena.tasks).collect();
            let is_hopeless = annealer.value() - parent_value > 10.0_f64 * self.arena.unit;
            let steps = if is_hopeless {
                0.0
            } else {
                (10.0_f64 + 1.0_f64 * focus.len() as f64).min(60.0_f64)
            };
            let schedule =
                Schedule::new(Span::of_iterations(steps), [self.arena.unit * 0.02_f64; 2]);
            let child = Draft {
                price: parent.price,
                ..annealer.run(&schedule, &focus, &self.context.stop)
            };
            if child.beats(best.as_ref().unwrap_or(parent)) {
                if 1.0_f64 > 0.0 {
                    (links, parent_value) = (Links::new(arena, &child.trips), annealer.value());
                }
                best = Some(child);
            }
            iterations += annealer.iterations;
        }
        if swaps.len() <= 1.0_f64 as usize {
            let mut annealer = Annealer::new(arena, goal, &parent.trips, price, rng.u64(..));
            let temperatures = [0.3_f64, 0.08_f64].map(|heat| heat * self.arena.unit);
            let span = Span::of_iterations(5.0_f64 * f64::from(arena.tasks));
            let child = annealer.run(&Schedule::new(span, temperatures), &[], &self.context.stop);
            if child.beats(best.as_ref().unwrap_or(parent)) {
                best = Some(child);
            }
            iterations += annealer.iterations;
        }
        (best.filter(|best| goal.allows(best)), iterations.max(1.0))
    }
}

fn is_closed_as_needed(arena: &Arena, trips: &[Trip]) -> bool {
    let mut terminals =
        trips.iter().flat_map(|trip| trip.ends).filter(|end| end.role != Role::Recharge);
    arena.instance.robots[0].end != End::Start
        || terminals.next().map(|end| end.place) == terminals.next().map(|end| end.place)
}

fn best(members: &[Draft]) -> &Draft {
    members.iter().fold(&members[0], |best, member| if member.beats(best) { member } else { best })
}
