//! The ways to make a member of a population out of two others.

use fastrand::Rng;

use super::anneal::{Annealer, Draft, Schedule};
use super::breeder::{Breeder, Brood, LAST_PRICE};
use super::budget::Span;
use super::crossover::{Links, Swap};
use super::goal::Goal;
use super::trip::Role;
use crate::model::End;

/// The share of swaps that take their neighbours along.
const BLOCK_SHARE: f64 = 0.4;
/// In mean legs at full tightness: the most that a swap may add and be tried, and a child be worse
/// and be mended.
const MOST_DETOUR: f64 = 5.0;
const MOST_HARM: f64 = 15.0;
/// The swaps tried on one parent, and the steps of annealing that mend each at full tightness.
const CHILDREN: f64 = 12.0;
const MENDING_ITERATIONS: f64 = 45.0;
/// Mutants' least price of overload, and the factor over which their prices are spread. High prices
/// get them away from plans that all but fit.
const MUTANT_PRICE: f64 = 3.3;
const STERNNESS: f64 = 4.0;
/// For each task, at full tightness.
const MUTANT_ITERATIONS: f64 = 7.5;
const MUTANT_HOT: f64 = 1.15;
const MUTANT_WARM: f64 = 0.55;
const MUTANT_COLD: f64 = 0.1;
/// The share of mutants that take a district from a donor.
const DISTRICT_SHARE: f64 = 0.8;
/// The share of a mutant's annealing in which its trips keep their depots.
const HOLDING_SHARE: f64 = 0.7;

impl Breeder<'_> {
    fn swaps(&self, parent: &Links, donor: &Draft, rng: &mut Rng) -> Vec<Swap> {
        let is_alone = self.context.instance.robots.len() == 1;
        let mut swaps =
            if is_alone { parent.swaps_towards(self.arena, &donor.trips, rng) } else { Vec::new() };
        rng.shuffle(&mut swaps);
        swaps
    }

    /// The parent after `swaps`, made whole again, though perhaps overloaded.
    fn child<'g>(
        &'g self,
        parent: &Links,
        swaps: &[&Swap],
        goal: &'g Goal,
        price: f64,
        seed: u64,
    ) -> Option<Annealer<'g>> {
        let (trips, rings) = parent.swapped(self.arena, swaps)?;
        let mut terminals = trips
            .iter()
            .flat_map(|trip| trip.ends)
            .filter(|end| end.role != Role::Recharge)
            .map(|end| end.place);
        let is_torn = self.context.instance.robots[0].end == End::Start
            && terminals.next() != terminals.next();
        if trips.is_empty() || is_torn {
            return None;
        }
        let mut annealer = self.annealer(&trips, goal, price, seed);
        rings.iter().for_each(|ring| annealer.splice(ring));
        annealer.link_up().then_some(())?;
        annealer.shed_trips();
        Some(annealer)
    }

    /// The parent with each of a few small parts of the donor that improves it, if any does.
    pub fn assemble(&self, parent: &Draft, donor: &Draft, seed: u64) -> Brood {
        let (arena, mut rng) = (self.arena, Rng::with_seed(seed));
        let goal = self.goal(&parent.trips, &mut rng);
        let price = parent.price.clamp(3.0, 10.0);
        let mut links = Links::new(arena, &parent.trips);
        let mut value = self.annealer(&parent.trips, &goal, price, 0).value();
        let swaps = self.swaps(&links, donor, &mut rng);
        let (mut best, mut iterations, mut tried) = (None, 0.0, 0.0);
        for swap in &swaps {
            let mut chosen = vec![swap];
            if rng.f64() < BLOCK_SHARE {
                chosen.extend(swaps.iter().filter(|other| swap.adjoins(other, arena)).take(4));
            }
            let detour: f64 = chosen.iter().map(|swap| swap.detour(arena)).sum();
            let leeway = arena.unit * self.tightness;
            if detour > MOST_DETOUR * leeway || tried >= CHILDREN || self.context.stop.is_due() {
                continue;
            }
            (tried, iterations) = (tried + 1.0, iterations + f64::from(arena.tasks) / 30.0);
            let Some(mut annealer) = self.child(&links, &chosen, &goal, price, rng.u64(..)) else {
                continue;
            };
            let is_shorter = goal.value(&annealer.layout) < value;
            annealer.relieve();
            if is_shorter && annealer.value() >= value && rng.f64() > self.tightness {
                iterations += f64::from(arena.tasks) / 10.0;
                let walks = self.router.recharged_anew(&self.walks(&annealer.layout.trips()));
                if let Some(trips) = walks
                    .and_then(|walks| self.trips(&walks))
                    .filter(|trips| trips.len() <= self.most_trips as usize)
                {
                    annealer = self.annealer(&trips, &goal, price, rng.u64(..));
                }
            }
            let focus: Vec<u32> = chosen.iter().flat_map(|swap| swap.tasks(arena)).collect();
            let is_hopeful = annealer.value() - value < MOST_HARM * leeway * self.tightness;
            let steps = if is_hopeful {
                (MENDING_ITERATIONS * self.tightness + 0.5 * focus.len() as f64).min(60.0)
            } else {
                0.0
            };
            let schedule = Schedule::new(Span::of_iterations(steps), [arena.unit * 0.02; 2]);
            let child = Draft {
                price: parent.price,
                ..annealer.run(&schedule, &focus, &self.context.stop)
            };
            iterations += annealer.iterations;
            if child.beats(best.as_ref().unwrap_or(parent)) {
                (links, value) = (Links::new(arena, &child.trips), annealer.value());
                best = Some(child);
            }
        }
        Brood { draft: best, work: iterations, ..Brood::default() }
    }

    /// The parent with a whole district of the donor, or else jolted, and then annealed.
    pub fn mutate(&self, parent: &Draft, donor: &Draft, seed: u64) -> Brood {
        let (arena, stop, mut rng) = (self.arena, &self.context.stop, Rng::with_seed(seed));
        let (goal, price) =
            (self.goal(&parent.trips, &mut rng), MUTANT_PRICE * STERNNESS.powf(rng.f64()));
        let links = Links::new(arena, &parent.trips);
        let swaps = if rng.f64() < DISTRICT_SHARE {
            self.swaps(&links, donor, &mut rng)
        } else {
            Vec::new()
        };
        let (centre, mut district): (_, Vec<&Swap>) =
            (rng.u32(..arena.tasks), swaps.iter().collect());
        district.sort_by_cached_key(|swap| swap.distance(centre, arena).to_bits());
        district.truncate((swaps.len() as f64 * (0.1 + 0.5 * rng.f64())).ceil() as usize);
        let child = (swaps.len() > 1)
            .then(|| self.child(&links, &district, &goal, price, rng.u64(..)))
            .flatten();
        let mut annealer = child.unwrap_or_else(|| {
            let mut annealer = self.annealer(&parent.trips, &goal, price, rng.u64(..));
            (0..rng.usize(1..=2)).for_each(|_| annealer.jolt());
            annealer
        });
        // The new network of depots is held at first, or it would be undone before it could pay.
        let span =
            Span::of_iterations(MUTANT_ITERATIONS * f64::from(arena.tasks) * self.tightness.sqrt());
        let [hot, warm, cold] =
            [MUTANT_HOT, MUTANT_WARM, MUTANT_COLD].map(|heat| heat * arena.unit * self.tightness);
        let (held, most_price) = (HOLDING_SHARE, [2.0 * price, LAST_PRICE]);
        let holding = Schedule::new(span.times(held), [hot, warm]);
        let kicks = std::mem::take(&mut annealer.mix.kicks);
        annealer.run(&Schedule { most_price: [most_price[0]; 2], ..holding }, &[], stop);
        annealer.mix.kicks = kicks;
        let mutant = annealer.run(
            &Schedule { most_price, ..Schedule::new(span.times(1.0 - held), [warm, cold]) },
            &[],
            stop,
        );
        Brood::of(mutant, annealer, 0.0)
    }
}
