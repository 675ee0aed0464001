//! Lemma 3.6: fly a group's segments on a walk round the spanning tree of its depots.

use std::collections::BTreeMap;

use super::{Segment, ends};
use crate::{Place, Walk};

/// For each depot, the edges that meet there, each with its other end. Loops come last.
pub(super) fn incidence(edges: &[[Place; 2]]) -> BTreeMap<Place, Vec<(usize, Place)>> {
    let mut incident: BTreeMap<Place, Vec<_>> = BTreeMap::new();
    for (edge, &[a, b]) in edges.iter().enumerate() {
        incident.entry(a).or_default().push((edge, b));
        incident.entry(b).or_default().push((edge, a));
    }
    for (depot, edges) in &mut incident {
        edges.sort_by_key(|(_, other)| other == depot);
    }
    incident
}

/// Pieces for `Island::join` that lead from `entry` to `exit`, and take no edge of `tree` thrice.
///
/// A segment is flown when the walk first goes its way. One off the tree is flown and hopped back.
pub(super) fn round_tree(
    segments: &[Segment],
    tree: &[[Place; 2]],
    [entry, exit]: [Place; 2],
) -> Vec<Walk> {
    let mut branches = incidence(tree);
    let way_out = parents(&branches, exit);
    let mut unflown = incidence(&segments.iter().map(|s| ends(s)).collect::<Vec<_>>());
    let mut is_flown = vec![false; segments.len()];
    let mut fly = |segment: usize, from: Place| {
        let mut piece = segments[segment].clone();
        if piece[0] != from {
            piece.reverse();
        }
        (!std::mem::replace(&mut is_flown[segment], true)).then_some(piece)
    };

    let (mut pieces, mut trail) = (vec![vec![entry]], vec![entry]);
    while let Some(&here) = trail.last() {
        let onward = branches.entry(here).or_default();
        let flights = unflown.entry(here).or_default();
        // One segment to each child waits, to be the way there.
        let mut waiting = BTreeMap::new();
        for (segment, to) in std::mem::take(flights) {
            if onward.iter().any(|edge| edge.1 == to) && !waiting.contains_key(&to) {
                waiting.insert(to, segment);
            } else if let Some(piece) = fly(segment, here) {
                pieces.extend([piece, vec![here]]);
            }
        }
        let is_way_out = |to: Place| way_out.get(&here) == Some(&to);
        let Some(next) = (0..onward.len()).min_by_key(|&at| is_way_out(onward[at].1)) else {
            trail.pop();
            pieces.extend(trail.last().map(|&parent| vec![parent]));
            continue;
        };
        let child = onward.remove(next).1;
        let piece = waiting.remove(&child).and_then(|segment| fly(segment, here));
        pieces.push(piece.unwrap_or_else(|| vec![child]));
        flights.extend(waiting.into_iter().map(|(to, segment)| (segment, to)));
        branches.entry(child).or_default().retain(|edge| edge.1 != here);
        if is_way_out(child) {
            trail.pop();
        }
        trail.push(child);
    }
    pieces
}

/// For each other depot of the tree, the next on its way to `root`.
fn parents(branches: &BTreeMap<Place, Vec<(usize, Place)>>, root: Place) -> BTreeMap<Place, Place> {
    let (mut parents, mut waiting) = (BTreeMap::new(), vec![root]);
    while let Some(here) = waiting.pop() {
        for &(_, to) in branches.get(&here).into_iter().flatten() {
            if parents.get(&here) != Some(&to) {
                parents.insert(to, here);
                waiting.push(to);
            }
        }
    }
    parents
}
