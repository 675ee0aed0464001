//! Lin–Kernighan moves within trips, which outdo annealing where trips are long.

use fastrand::Rng;
use rayon::prelude::*;

use super::Context;
use crate::tour::{self, Effort};
use crate::{Place, Walk};

/// A longer trip is cut into stretches, so that the threads can share it.
const LONGEST_STRETCH: usize = 20_000;
/// The iterations of annealing that take as long as one kick.
const ITERATIONS_PER_KICK: f64 = 12.0;

/// Shortens the trips of `walks` with `work` iterations' worth of kicks. A shorter trip always still fits the battery.
pub fn round(context: &Context, walks: &mut [Walk], work: f64, rng: &mut Rng) {
    let instance = context.instance;
    let tasks = instance.service.len();
    let longest = (tasks / rayon::current_num_threads()).clamp(1000, LONGEST_STRETCH);
    let mut stretches: Vec<(usize, usize, &[Place], u64)> = Vec::new();
    for (robot, walk) in walks.iter().enumerate() {
        let (mut first, mut most) = (0, rng.usize(longest / 2..=longest));
        for last in 1..walk.len() {
            if !instance.is_task(walk[last]) || last - first >= most {
                stretches.push((robot, first, &walk[first..=last], rng.u64(..)));
                (first, most) = (last, longest);
            }
        }
    }
    let shorten = |(robot, first, stretch, seed): (usize, usize, &[Place], u64)| {
        let kicks = (work / ITERATIONS_PER_KICK * stretch.len() as f64 / tasks as f64) as usize;
        let effort = Effort { kicks, seed, ..Effort::LIN_KERNIGHAN };
        let path = tour::improve_path(&instance.travel, stretch, effort, &context.stop);
        (instance.travel.length(&path) < instance.travel.length(stretch))
            .then_some((robot, first, path))
    };
    let shorter: Vec<_> = stretches.into_par_iter().with_max_len(1).filter_map(shorten).collect();
    for (robot, first, path) in shorter {
        walks[robot][first..first + path.len()].copy_from_slice(&path);
    }
}
