//! The search for large jobs: in each epoch the plan is divided into regions, anew, and each region
//! is annealed on a thread of its own.

use fastrand::Rng;
use rayon::prelude::*;

use super::anneal::Draft;
use super::context::Context;
use super::incumbent::Incumbent;
use super::moves::LocalSearch;
use super::near::quickest;
use super::state::{Piece, State};
use crate::model::job::Bill;
use crate::search::budget::Budget;
use crate::search::epochs::{Epochs, bisect};
use crate::search::schedule::Schedule;
use crate::{Place, Walk};

pub fn improve(mut draft: Draft, budget: &mut Budget, incumbent: &mut Incumbent, rng: &mut Rng) {
    let context @ Context { params, stop, .. } = incumbent.context;
    let epochs = Epochs::new(budget, context.tasks().into(), params);
    let hot = params.route_hot * epochs.melting(params.route_melting);
    epochs.run(budget, [hot, params.route_cold.min(hot / 2.0)], stop, |schedule| {
        if !schedule.keeps_latest
            && epochs.count > 1.0
            && let Some(walks) = incumbent.walks()
        {
            draft.walks = walks;
        }
        draft = epoch(context, &draft, schedule, rng);
        incumbent.offer(&draft.walks);
    });
}

/// Some pieces of routes, by their numbers, and some absent tasks.
#[derive(Default)]
struct Region {
    pieces: Vec<usize>,
    absent: Vec<Place>,
}

fn epoch(context: &Context, draft: &Draft, mut schedule: Schedule, rng: &mut Rng) -> Draft {
    let (job, threads) = (&*context.job, rayon::current_num_threads());
    let (pieces, regions) = divide(context, &draft.walks, rng);
    let is_cut = |piece: &Piece| !(piece.opens && piece.closes);
    let whole = || State::new(job, &Piece::whole(&draft.walks), |_| Bill::default());
    let whole = pieces.iter().any(is_cut).then(whole);
    // Threads to spare try the same regions again.
    let tries = (threads / regions.len()).max(1);
    schedule.span =
        schedule.span.times(1.0 / (regions.len() * tries).next_multiple_of(threads) as f64);
    let anneal = |(region, rngs): (&Region, Vec<Rng>)| {
        let own: Vec<Piece> = region.pieces.iter().map(|&at| pieces[at].clone()).collect();
        let mut state = State::new(job, &own, |_| Bill::default());
        if let Some(whole) = whole.as_ref().filter(|_| own.iter().any(is_cut)) {
            let elsewhere = |robot: usize| {
                let part =
                    state.routes[state.robots.partition_point(|&other| other < robot) as u32];
                outside(whole, robot, part, context.must_balance())
            };
            state = State::new(job, &own, elsewhere);
        }
        let attempt = |rng| {
            let mut search = LocalSearch::new(
                context,
                state.clone(),
                &region.absent,
                (draft.prices, draft.unit),
                rng,
            );
            search.hold_fleet();
            search.anneal(&schedule)
        };
        Draft::best(&rngs.into_par_iter().map(attempt).collect::<Vec<_>>(), context.aim).clone()
    };
    let rngs: Vec<Vec<Rng>> =
        regions.iter().map(|_| (0..tries).map(|_| rng.fork()).collect()).collect();
    let drafts: Vec<Draft> = regions.par_iter().zip(rngs).with_max_len(1).map(anneal).collect();

    let mut parts: Vec<(usize, &Walk)> = regions
        .iter()
        .zip(&drafts)
        .flat_map(|(region, draft)| region.pieces.iter().copied().zip(&draft.walks))
        .collect();
    parts.sort_unstable_by_key(|part| part.0);
    let mut walks = vec![Walk::new(); job.fleet.len()];
    for (at, part) in parts {
        let walk = &mut walks[pieces[at].robot];
        // A piece that has been emptied would leave the same stop twice running.
        let is_void = !pieces[at].opens && part.len() == 2 && part[0] == part[1];
        walk.extend(part.iter().skip(usize::from(!pieces[at].opens)).filter(|_| !is_void));
    }
    Draft { walks, ..drafts[rng.usize(..drafts.len())].clone() }
}

/// The bill of what `robot` does outside a region, where it has `part`.
fn outside(whole: &State, robot: usize, part: Bill, must_balance: bool) -> Bill {
    let route = whole.routes[robot as u32];
    let mut rest = Bill {
        tasks: route.tasks - part.tasks,
        stops: route.stops - part.stops,
        movers: route.movers - part.movers,
        ..Bill::default()
    };
    if must_balance {
        // A robot that is in several regions leaves to each a part of its catching up.
        let mean = whole.totals.finish / whole.robots.len() as f64;
        let share = if route.finish > 0.0 { (part.finish / route.finish).sqrt() } else { 1.0 };
        rest.finish = mean + share * (route.finish - mean) - part.finish;
    }
    rest
}

/// The routes in pieces, in order, and the regions that they fall into.
fn divide(context: &Context, walks: &[Walk], rng: &mut Rng) -> (Vec<Piece>, Vec<Region>) {
    let (job, params) = (context.given, context.params);
    let most = (f64::from(context.tasks()) / params.least_route_tasks) as usize;
    let count = if job.has_plugs || context.has_mates {
        1
    } else {
        rayon::current_num_threads().min(most).max(1)
    };
    let may_cut = count > 1 && job.rules.shift.min(job.rules.max_recharges).is_infinite();
    let mut runs = Vec::new();
    for (robot, walk) in walks.iter().enumerate() {
        let cuts = (1..walk.len() - 1).filter(|&at| may_cut && job.resets(walk[at]));
        let cuts: Vec<usize> = [0].into_iter().chain(cuts).chain([walk.len() - 1]).collect();
        runs.extend(cuts.windows(2).map(|cut| (robot, cut[0], cut[1])));
    }
    // Runs come first among the things to share out, and then the absent tasks.
    let absent = context.left_out(walks);
    let middle = |&(robot, from, to): &(usize, usize, usize)| {
        (job.entry(walks[robot][(from + to) / 2]), (to - from).saturating_sub(1))
    };
    let things = runs.iter().map(middle).chain(absent.iter().map(|&task| (task, 1)));
    let mut things = Vec::from_iter(things.enumerate());
    let mut homes = Vec::from_iter((0..things.len()).map(|at| at % count));
    things.retain(|&(at, (_, tasks))| tasks > 0 || walks[runs[at].0].len() > 1);
    let shares = bisect(&quickest(job).travel, things, &|thing| thing.1, count, rng);
    for (home, share) in shares.into_iter().enumerate() {
        share.into_iter().for_each(|(at, _)| homes[at] = home);
    }

    let (mut pieces, mut regions) =
        (Vec::<Piece>::new(), Vec::from_iter((0..count).map(|_| Region::default())));
    for (at, &(robot, from, to)) in runs.iter().enumerate() {
        let (walk, closes) = (&walks[robot], to + 1 == walks[robot].len());
        match pieces.last_mut().filter(|_| from > 0 && homes[at - 1] == homes[at]) {
            Some(piece) => {
                piece.walk.extend(&walk[from + 1..=to]);
                piece.closes = closes;
            }
            None => {
                regions[homes[at]].pieces.push(pieces.len());
                pieces.push(Piece {
                    robot,
                    walk: walk[from..=to].to_vec(),
                    opens: from == 0,
                    closes,
                });
            }
        }
    }
    absent
        .iter()
        .zip(&homes[runs.len()..])
        .for_each(|(&task, &home)| regions[home].absent.push(task));
    let works = |region: &Region| region.pieces.iter().any(|&at| pieces[at].walk.len() > 2);
    if !regions.iter().all(works) {
        return (Piece::whole(walks), vec![Region { pieces: (0..walks.len()).collect(), absent }]);
    }
    (pieces, regions)
}
