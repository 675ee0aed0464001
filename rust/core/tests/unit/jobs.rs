//! Small random jobs with any mix of the wider model's features, and all the walks through them.

use std::sync::Arc;

use fastrand::Rng;

use crate::model::job::{Account, Aim, Dock, Job, Kind, Member, Rules, Task, Work};
use crate::model::{End, Objective, Robot};
use crate::travel::Travel;
use crate::{Place, Walk};

pub const AIMS: [Aim; 6] = [
    Aim::Plain(Objective::Time),
    Aim::Plain(Objective::Recharges),
    Aim::Plain(Objective::Makespan),
    Aim::Travel,
    Aim::Robots,
    Aim::Value,
];

const NEVER: f64 = f64::INFINITY;

fn whole(rng: &mut Rng, low: u32, high: u32) -> f64 {
    rng.u32(low..=high).into()
}

/// A whole number, or in half of the cases `plain`.
fn maybe(rng: &mut Rng, plain: f64, low: u32, high: u32) -> f64 {
    if rng.bool() { plain } else { whole(rng, low, high) }
}

fn travel(rng: &mut Rng, places: usize) -> Arc<Travel> {
    let points: Vec<_> = (0..places).map(|_| (20.0 * rng.f64(), 20.0 * rng.f64())).collect();
    let is_uneven = rng.u8(..3) == 0;
    let leg = |at: usize| {
        let (a, b) = (points[at / places], points[at % places]);
        let time = (a.0 - b.0).hypot(a.1 - b.1);
        match is_uneven {
            true if rng.u8(..12) == 0 => NEVER,
            true => (time * (0.5 + rng.f64())).round(),
            false => time,
        }
    };
    Arc::new(Travel::from_matrix(places, (0..places * places).map(leg).collect()))
}

fn dock(rng: &mut Rng, has_loads: bool, plugs: f64) -> Dock {
    let (first, second) = (whole(rng, 0, 20), whole(rng, 0, 20));
    Dock {
        recharges: rng.u8(..6) > 0,
        refills: has_loads && rng.u8(..3) > 0,
        recharge_time: maybe(rng, 0.0, 1, 6),
        rate: maybe(rng, 1.0, 0, 8) / 4.0,
        curve: if rng.u8(..3) > 0 { vec![] } else { vec![(0.6, first), (1.0, first + second)] },
        refill_time: maybe(rng, 0.0, 1, 12),
        fee: maybe(rng, 0.0, 0, 8),
        plugs,
    }
}

pub fn random_job(rng: &mut Rng, tasks: usize, depots: usize, robots: usize, plugs: f64) -> Job {
    let [has_loads, has_windows, has_passes, partial] = [(); 4].map(|()| rng.bool());
    let passes: Vec<Place> = (0..tasks as Place).filter(|_| has_passes && rng.bool()).collect();
    let (off_depot, places) = (tasks + depots, tasks + depots + 1 + passes.len());
    let legs = travel(rng, places);
    let kind = |rng: &mut Rng| {
        let work = |place: usize| match place {
            _ if (tasks..=off_depot).contains(&place) => Work::new(0.0, 0.0, 0.0),
            _ if rng.u8(..30) == 0 => Work::new(NEVER, 0.0, 0.0),
            _ => Work::new(whole(rng, 2, 5), whole(rng, 0, 2), whole(rng, 0, 6)),
        };
        Kind {
            work: (0..places).map(work).collect(),
            travel: legs.clone(),
            energy: (rng.u8(..4) == 0).then(|| travel(rng, places)),
            draw: maybe(rng, 4.0, 3, 5) / 4.0,
            waiting_draw: maybe(rng, 0.0, 1, 4) / 4.0,
            battery: whole(rng, 22, 50),
            reserve: maybe(rng, 0.0, 1, 2) / 16.0,
            capacity: if has_loads { whole(rng, 4, 9) } else { NEVER },
            launch: Work::new(maybe(rng, 0.0, 1, 2), 0.0, maybe(rng, 0.0, 1, 2)),
            no_leg: NEVER,
        }
    };
    let kinds = vec![kind(rng), kind(rng)];
    let mut feature = 0;
    let task = |at: usize| {
        let earliest = if has_windows { maybe(rng, 0.0, 0, 40 * (at as u32 + 1)) } else { 0.0 };
        let open = if has_windows { maybe(rng, NEVER, 5, 40 * (at as u32 + 1)) } else { NEVER };
        feature = if rng.u8(..4) == 0 { feature } else { at as u32 };
        let load = if has_loads { whole(rng, 0, 4) } else { 0.0 };
        Task { load, value: whole(rng, 1, 5), feature, earliest, latest: earliest + open }
    };
    let all = (0..tasks).map(task).collect();
    let docks = (0..depots).map(|_| dock(rng, has_loads, plugs)).collect();
    let member = |_| {
        let depot = |rng: &mut Rng| rng.usize(tasks..off_depot) as Place;
        let start =
            [None, Some(depot(rng)), Some(depot(rng)), Some(off_depot as Place)][rng.usize(..4)];
        let ends = [End::Any, End::At(depot(rng)), End::Start];
        let end = ends[rng.usize(..if start == Some(off_depot as Place) { 2 } else { 3 })];
        Member {
            robot: Robot { start, end, charge: maybe(rng, 8.0, 3, 8) / 8.0 },
            kind: rng.usize(..2),
            load_used: if has_loads { maybe(rng, 0.0, 0, 3) } else { 0.0 },
            busy_until: maybe(rng, 0.0, 0, 5),
        }
    };
    let fleet = (0..robots).map(member).collect();
    let rules = Rules {
        shift: maybe(rng, NEVER, 70, 200),
        max_recharges: maybe(rng, NEVER, 1, 4),
        partial,
        charge_to: maybe(rng, 8.0, 6, 8) / 8.0,
        spares: false,
    };
    Job::new(kinds, all, &passes, docks, fleet, rules)
}

/// Every walk of `robot` through `order` with at most `spare` stops, valid or not.
pub fn all_walks(job: &Job, robot: usize, order: &[Place], spare: usize) -> Vec<Walk> {
    let member = job.fleet[robot].robot;
    let starts = member.start.map_or(job.depots(), |start| start..start + 1);
    let mut open: Vec<_> = starts.map(|start| (vec![start], order, spare)).collect();
    let mut walks = Vec::new();
    while let Some((walk, rest, spare)) = open.pop() {
        let with = |visit: Place| [&walk[..], &[visit]].concat();
        match rest.split_first() {
            Some((&task, rest)) => open.extend(job.ways(task).map(|way| (with(way), rest, spare))),
            None => {
                let ends = job.depots().filter(|&end| member.may_end(walk[0], end));
                walks.extend(ends.map(|end| if walk == [end] { vec![end] } else { with(end) }));
            }
        }
        open.extend(job.stops().filter(|_| spare > 0).map(|stop| (with(stop), rest, spare - 1)));
    }
    walks
}

/// The best of all plans in which the robots serve `orders`, each with at most `spare` stops.
pub fn best_account(job: &Job, aim: Aim, orders: &[Vec<Place>], spare: usize) -> Option<Account> {
    let mut plans = vec![Vec::new()];
    for (robot, order) in orders.iter().enumerate() {
        let bill = |walk: &Walk| Some(job.close(robot, job.shortest_itinerary(robot, walk)?.bill));
        let walks = all_walks(job, robot, order, spare).into_iter();
        let mut walks: Vec<_> = walks.filter_map(|walk| Some((bill(&walk)?, walk))).collect();
        walks.retain(|(bill, _)| bill.faults == 0);
        if !job.has_plugs {
            // Only what is best in some way can be part of the best plan.
            let terms = |bill: crate::model::job::Bill| {
                [bill.cost, bill.finish, bill.travel, bill.stops.into(), bill.movers.into()]
            };
            walks.sort_by(|a, b| terms(a.0).partial_cmp(&terms(b.0)).unwrap());
            let mut kept: Vec<[f64; 5]> = Vec::new();
            walks.retain(|(bill, _)| {
                let covers =
                    |known: &[f64; 5]| known.iter().zip(terms(*bill)).all(|(a, b)| *a <= b);
                !kept.iter().any(covers) && (kept.push(terms(*bill)), true).1
            });
        }
        let longer = |plan: &Vec<Walk>| {
            Vec::from_iter(walks.iter().map(|it| [&plan[..], std::slice::from_ref(&it.1)].concat()))
        };
        plans = plans.iter().flat_map(longer).collect();
    }
    best_of(aim, plans.iter().filter_map(|walks| job.account(walks)))
}

pub fn best_of(aim: Aim, accounts: impl Iterator<Item = Account>) -> Option<Account> {
    accounts.reduce(|best, other| if aim.prefers(&other, &best) { other } else { best })
}

/// Whether `found` is worse than `expected` by more than rounding.
pub fn falls_short(aim: Aim, found: Option<Account>, expected: Option<Account>) -> bool {
    let (Some(found), Some(expected)) = (found, expected) else { return expected.is_some() };
    let (a, b) = (aim.rank(&found), aim.rank(&expected));
    a.0 > b.0 + 1e-6 || (a.0 > b.0 - 1e-6 && a.1 > b.1 + 1e-6)
}
