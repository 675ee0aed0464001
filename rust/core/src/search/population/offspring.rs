//! The ways to make a member of a population out of two others.

use fastrand::Rng;
use ordered_float::OrderedFloat;

use super::breeder::{Birth, Breeder};
use super::eax::{Cycle, Links, cycles, reframed};
use crate::model::{End, Role, Trip};
use crate::search::anneal::Draft;
use crate::search::budget::Span;
use crate::search::context::Context;
use crate::search::goal::Goal;
use crate::search::moves::LocalSearch;
use crate::search::params::between;
use crate::search::schedule::Schedule;

impl Breeder<'_> {
    /// The parent with `cycles` swapped, made whole again, though perhaps overloaded.
    pub fn child<'g>(
        &'g self,
        (parent, links): (&[Trip], &Links),
        cycles: &[Cycle],
        goal: &'g Goal,
        price: f64,
        rng: Rng,
    ) -> Option<LocalSearch<'g>> {
        let (mut trips, mut rings) = links.swapped(self.problem, cycles)?;
        let ends = trips.iter().flat_map(|trip| trip.frame.ends);
        let mut terminals = ends.filter(|end| end.role != Role::Recharge).map(|end| end.place);
        match self.context.instance.robots[..] {
            [robot] if robot.end == End::Start && terminals.next() != terminals.next() => {
                return None;
            }
            [_] => trips.first().map(drop)?,
            _ => trips = reframed(self.problem, parent, trips, &mut rings),
        }
        let mut search = LocalSearch::new(self.problem, &trips, goal, price, rng);
        rings.iter().for_each(|ring| search.splice(ring));
        search.link_up()?;
        search.shed_trips();
        Some(search)
    }

    /// The parent with each of a few small parts of the donor that improves it, if any does.
    pub fn assemble(&self, parent: &Draft, donor: &Draft, mut rng: Rng) -> Birth {
        let (problem, Context { params, stop, .. }) = (self.problem, self.context);
        let (goal, leeway) = (self.goal(), problem.unit * self.tightness);
        let price = parent.price.clamp(params.mutant_price, 3.0 * params.mutant_price);
        let mut links = Links::new(problem, &parent.trips);
        let mut value = LocalSearch::new(problem, &parent.trips, &goal, price, rng.fork()).value();
        let mut cycles = cycles(problem, &parent.trips, &donor.trips, &mut rng);
        cycles.retain(|cycle| cycle.detour(problem) <= params.child_detour * leeway);
        let (mut best, mut work) = (None::<Draft>, 0.0);
        for cycle in cycles.chunks(1).take(params.children as usize).filter(|_| !stop.is_due()) {
            work += self.tasks() / 30.0;
            let Some(mut search) = self.child(
                (&best.as_ref().unwrap_or(parent).trips, &links),
                cycle,
                &goal,
                price,
                rng.fork(),
            ) else {
                continue;
            };
            let is_shorter = search.state.totals.overloaded > 0
                && search.evaluator.lenient(0.0).value(search.state.totals) < value;
            Vec::from_iter(search.state.live_trips())
                .into_iter()
                .for_each(|trip| search.relieve(trip));
            if is_shorter && search.value() >= value && rng.f64() > self.tightness {
                work += self.tasks() / 10.0;
                if let Some(walks) =
                    self.splitter.recharged(&self.walks(&search.state.trips()), true)
                    && let Some(trips) = self.trips(&walks)
                    && trips.len() <= self.most_trips as usize
                {
                    search = LocalSearch::new(problem, &trips, &goal, price, rng.fork());
                }
            }
            let focus: Vec<u32> = cycle[0].tasks(problem).collect();
            let is_hopeful = search.value() - value < params.child_harm * leeway * self.tightness;
            let steps =
                params.repair_iterations * self.tightness + focus.len().min(30) as f64 / 2.0;
            let span = Span::of(if is_hopeful { steps } else { 0.0 });
            let child = search.anneal(&Schedule::new(span, [params.repair_heat; 2]), &focus, stop);
            work += search.iterations;
            if child.beats(best.as_ref().unwrap_or(parent)) {
                (links, value) = (Links::new(problem, &child.trips), search.value());
                best = Some(Draft { price: parent.price, ..child });
            }
        }
        Birth { draft: best, work, ..Birth::default() }
    }

    /// The parent with a whole district of the donor, which is then annealed.
    pub fn mutate(&self, parent: &Draft, donor: &Draft, mut rng: Rng) -> Birth {
        let (problem, params) = (self.problem, self.problem.params);
        let (goal, links) = (self.goal(), Links::new(problem, &parent.trips));
        let price = params.mutant_price * between([1.0, params.mutant_price_spread], rng.f64());
        let (centre, count) = (rng.u32(..problem.tasks), self.tasks().min(params.mutant_tasks));
        let mut focus = Vec::from_iter(0..problem.tasks);
        let distance = |&task: &u32| OrderedFloat(problem.leg(centre, task));
        let reach = distance(focus.select_nth_unstable_by_key(count as usize - 1, distance).1);
        focus.truncate(count as usize);
        let mut cycles = cycles(problem, &parent.trips, &donor.trips, &mut rng);
        cycles.sort_by_cached_key(|cycle| OrderedFloat(cycle.distance(centre, problem)));
        cycles.truncate((cycles.len() as f64 * params.district * rng.f64()).ceil() as usize);
        cycles.retain(|cycle| cycle.distance(centre, problem) <= reach.0);
        focus.extend(cycles.iter().flat_map(|cycle| cycle.tasks(problem)));
        let child = (!cycles.is_empty())
            .then(|| self.child((&parent.trips, &links), &cycles, &goal, price, rng.fork()));
        let unchanged = || LocalSearch::new(problem, &parent.trips, &goal, price, rng);
        let search = child.flatten().unwrap_or_else(unchanged);
        let span = Span::of(params.mutant_iterations * count * self.tightness.sqrt());
        self.cool(search, &focus, span, params.mutant_heat, 2.0 * price)
    }
}
