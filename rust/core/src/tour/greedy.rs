//! A first tour: take the shortest edges that still fit.

use rayon::prelude::*;

use crate::Place;
use crate::travel::Travel;
use crate::travel::neighbours::{Lists, PlaceIndex};

const NONE: Place = Place::MAX;

pub fn tour(travel: &Travel) -> Vec<Place> {
    let count = travel.places();
    let mut links = vec![[NONE; 2]; count];
    // For each end of a path, its other end.
    let mut far_end: Vec<Place> = (0..count as Place).collect();
    let mut ends = far_end.clone();
    let mut paths = count;
    while paths > 1 {
        for (a, b) in short_edges(travel, &ends) {
            let [a_at, b_at] = [a, b].map(|place| place as usize);
            if links[a_at][1] == NONE && links[b_at][1] == NONE && far_end[a_at] != b {
                for (at, other) in [(a_at, b), (b_at, a)] {
                    links[at] = [other, links[at][0]];
                }
                let (beyond_a, beyond_b) = (far_end[a_at], far_end[b_at]);
                far_end[beyond_a as usize] = beyond_b;
                far_end[beyond_b as usize] = beyond_a;
                paths -= 1;
            }
        }
        ends.retain(|&place| links[place as usize][1] == NONE);
    }
    let mut before = NONE;
    std::iter::successors(ends.first().copied(), |&here| {
        let came_from = std::mem::replace(&mut before, here);
        links[here as usize].into_iter().find(|&next| next != came_from && next != NONE)
    })
    .collect()
}

/// The edges from each of `ends` to its nearest few, shortest first.
fn short_edges(travel: &Travel, ends: &[Place]) -> impl Iterator<Item = (Place, Place)> + use<> {
    let index = PlaceIndex::new(travel, ends.iter().copied());
    let width = 5.min(ends.len() - 1);
    let nearest = Lists::new(ends.len(), width, |at| index.nearest(ends[at as usize], width));
    let mut edges: Vec<(f32, Place, Place)> = Vec::with_capacity(ends.len() * width);
    for (at, &a) in (0..).zip(ends) {
        edges.extend(nearest.of(at).iter().map(|&b| (travel.gap(a, b) as f32, a, b)));
    }
    edges.par_sort_unstable_by_key(|&(gap, a, b)| (gap.to_bits(), a, b));
    edges.into_iter().map(|(_, a, b)| (a, b))
}
