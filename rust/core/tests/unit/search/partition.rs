use fastrand::Rng;
use petgraph::unionfind::UnionFind;

use crate::model::{Frame, Instance, Objective, Station, Trip};
use crate::search::Params;
use crate::search::context::Context;
use crate::search::population::partition::{members, partition};
use crate::search::state::Subproblem;
use crate::stop::Stop;
use crate::testing::scattered;

const TASKS: u32 = 6;
const PLACES: u32 = 10;

/// A closed route through the tasks in some order, cut at random depots.
fn some_route(rng: &mut Rng) -> Vec<Trip> {
    let mut order: Vec<u32> = (0..TASKS).collect();
    rng.shuffle(&mut order);
    let shares: Vec<&[u32]> = order.chunks(rng.usize(1..=3)).collect();
    let depots: Vec<_> = shares.iter().map(|_| Station::recharge(rng.u32(TASKS..PLACES))).collect();
    let trip = |(at, tasks): (usize, &[u32])| Trip {
        frame: Frame { robot: 0, ends: [depots[at], depots[(at + 1) % depots.len()]] },
        tasks: tasks.to_vec(),
    };
    shares.into_iter().enumerate().map(trip).collect()
}

fn is_route(trips: &[&Trip], start: Option<u32>) -> bool {
    let mut served: Vec<u32> = trips.iter().flat_map(|trip| trip.tasks.clone()).collect();
    served.sort_unstable();
    let ends: Vec<u32> =
        trips.iter().flat_map(|trip| trip.frame.ends).map(|end| end.place).collect();
    let mut groups = UnionFind::new(PLACES as usize);
    ends.chunks(2).for_each(|ends| _ = groups.union(ends[0], ends[1]));
    served.into_iter().eq(0..TASKS)
        && ends.iter().all(|end| ends.iter().filter(|&other| other == end).count() % 2 == 0)
        && ends.iter().chain(&start).all(|&end| groups.equiv(end, ends[0]))
}

#[test]
fn few_trips_are_chosen_as_well_as_by_enumeration() {
    let mut routes = 0;
    for seed in 0..150 {
        let rng = &mut Rng::with_seed(seed);
        let travel = scattered(rng, PLACES as usize, 40);
        let mut instance = Instance::plain(travel, TASKS as usize, 500.0);
        let (start, most_trips) = (rng.bool().then_some(TASKS), rng.usize(2..=6));
        instance.robots[0].start = start;
        let context = Context::new(&instance, Objective::Time, &Params::DEFAULT, Stop::default());
        let whole = Trip { tasks: (0..TASKS).collect(), ..some_route(rng).remove(0) };
        let problem = Subproblem::new(&context, &[whole], None, 0.0);

        let pool: Vec<Trip> = (0..5).flat_map(|_| some_route(rng)).take(11).collect();
        let regret = |trip: &Trip| f64::from(trip.frame.ends[0].place * (trip.tasks[0] + 3) % 17);
        let subsets = (0..1 << pool.len())
            .map(|chosen: u32| -> Vec<&Trip> { members(chosen).map(|at| &pool[at]).collect() });
        let least = subsets
            .filter(|trips| trips.len() <= most_trips && is_route(trips, start))
            .map(|trips| trips.into_iter().map(regret).sum())
            .reduce(f64::min);

        let columns: Vec<_> = pool.iter().map(|trip| (trip, regret(trip))).collect();
        let (chosen_trips, _) =
            partition(&problem, &columns, most_trips as i32, &context.stop, rng);
        assert!(chosen_trips.iter().all(|trips| is_route(&Vec::from_iter(trips), start)), "{seed}");
        assert_eq!(chosen_trips.map(|trips| trips.iter().map(regret).sum()), least, "seed {seed}");
        routes += usize::from(least.is_some());
    }
    assert!(routes > 75);
}
