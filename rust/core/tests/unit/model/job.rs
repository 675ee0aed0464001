//! The wider model's amounts and waits, against a robot that is simply followed step by step.

use fastrand::Rng;

use crate::model::Objective;
use crate::model::job::{Aim, Dock, Job};
use crate::tests::jobs::{all_walks, random_job};
use crate::{Place, Walk};

const TOLERANCE: f64 = 1e-6;

fn time_from_empty(dock: &Dock, battery: f64, level: f64) -> f64 {
    match dock.curve[..] {
        [(share, first), _] if level <= share * battery => first * level / (share * battery),
        [(share, first), (_, full)] => {
            first + (full - first) * (level / battery - share) / (1.0 - share)
        }
        _ => dock.rate * level,
    }
}

/// The cost and the finish of `walk`, unless it breaks a rule by more than `slack`.
fn follow(
    job: &Job,
    walk: &[Place],
    levels: &[f64],
    not_before: &[f64],
    slack: f64,
) -> Option<(f64, f64)> {
    let (kind, member) = (job.kind(0), job.fleet[0]);
    let (mut level, mut load) = (kind.battery * member.robot.charge, member.load_used);
    let set_out = member.busy_until.max(not_before[0]);
    let (mut now, mut fees, mut stops) = (set_out, 0.0, 0.0);
    for at in 1..walk.len() {
        let (from, to) = (job.exit(walk[at - 1]), job.entry(walk[at]));
        if from != to {
            if job.task(walk[at - 1]).is_none() {
                (now, level) = (now + kind.launch.time, level - kind.launch.energy.amount());
            }
            let time = kind.travel.time(from, to);
            now += time;
            level -= kind.energy.as_ref().map_or(kind.draw * time, |legs| legs.time(from, to));
            (now.is_finite() && level >= kind.battery * kind.reserve - slack).then_some(())?;
        }
        if let Some(task) = job.task(walk[at]).map(|task| job.tasks[task as usize]) {
            let (wait, work) = ((task.earliest - now).max(0.0), kind.work[walk[at] as usize]);
            load += task.load;
            (now <= task.latest + slack && load <= kind.capacity).then_some(())?;
            now += wait + work.time;
            level -= wait * kind.waiting_draw + work.energy.amount();
        } else if at + 1 < walk.len() {
            let (dock, mut stay) = (job.dock(walk[at])?, 0.0);
            if dock.recharges {
                let full = kind.battery * job.rules.charge_to;
                let next = level.max(if job.rules.partial { levels[at].min(full) } else { full });
                let time = |level| time_from_empty(dock, kind.battery, level);
                (stay, level, fees) =
                    (dock.recharge_time + time(next) - time(level), next, fees + dock.fee);
            }
            if dock.refills {
                (stay, load) = (dock.refill_time.max(stay), 0.0);
            }
            (now, stops) = (not_before[at].max(now + stay), stops + 1.0);
        }
    }
    (now <= job.rules.shift + slack && stops <= job.rules.max_recharges)
        .then_some((now - set_out + fees, now))
}

/// Random jobs, each with some walks that have two stops.
fn cases(count: u64) -> impl Iterator<Item = (u64, Job, Vec<Walk>)> {
    (0..count).map(|seed| {
        let rng = &mut Rng::with_seed(seed);
        let job = random_job(rng, 3, 2, 1, f64::INFINITY);
        let mut walks = all_walks(&job, 0, &[0, 1, 2], 2);
        walks.retain(|walk| walk.len() == 7);
        rng.shuffle(&mut walks);
        walks.truncate(8);
        (seed, job, walks)
    })
}

#[test]
fn the_decisions_achieve_what_the_account_says() {
    let mut valid = 0;
    for (seed, job, walks) in cases(600) {
        let job = job.aimed(Aim::Plain(Objective::Time));
        for walk in walks {
            let plan = std::slice::from_ref(&walk);
            let Some(account) = job.account(plan) else { continue };
            let decisions = &job.decisions(plan)[0];
            let followed = follow(&job, &walk, &decisions.levels, &decisions.not_before, 1e-9);
            let (cost, finish) = followed.unwrap_or_else(|| panic!("seed {seed}: {decisions:?}"));
            assert!((cost - account.score.cost).abs() < TOLERANCE, "seed {seed}");
            assert!((finish - account.score.duration).abs() < TOLERANCE, "seed {seed}");
            valid += 1;
        }
    }
    assert!(valid > 300, "{valid}");
}

#[test]
fn no_amounts_or_waits_on_a_grid_do_better() {
    const STEPS: usize = 12;
    let mut compared = 0;
    for (seed, job, walks) in cases(250) {
        let thrifty = job.aimed(Aim::Plain(Objective::Time));
        let amounts = if job.rules.partial { STEPS + 1 } else { 1 };
        let waits = if job.has_windows { STEPS } else { 1 };
        for walk in walks {
            let plan = std::slice::from_ref(&walk);
            let (soonest, cheapest) = (job.account(plan), thrifty.account(plan));
            let stops = Vec::from_iter((1..6).filter(|&at| job.task(walk[at]).is_none()));
            // The waits for later trips are the model's own, which spare the most energy.
            let mut not_before = job.decisions(plan).remove(0).not_before;
            for choice in 0..amounts * amounts * waits {
                let level = |step: usize| job.kind(0).battery * step as f64 / STEPS as f64;
                let mut levels = [0.0; 7];
                levels[stops[0]] = level(choice % amounts);
                levels[stops[1]] = level(choice / amounts % amounts);
                if job.dock(walk[0]).is_some() {
                    not_before[0] = 9.0 * (choice / amounts / amounts) as f64;
                }
                let Some((cost, finish)) = follow(&job, &walk, &levels, &not_before, 0.0) else {
                    continue;
                };
                assert!(
                    soonest.is_some_and(|it| it.score.duration < finish + TOLERANCE),
                    "seed {seed}"
                );
                assert!(cheapest.is_some_and(|it| it.score.cost < cost + TOLERANCE), "seed {seed}");
                compared += 1;
            }
        }
    }
    assert!(compared > 5000, "{compared}");
}
