//! Ways round zones, each found when it is asked for. For more places than a table can hold.
//!
//! A search knows only of the zones that one of its lines has run into. The way that it finds is
//! the shortest among those, and is clear of all others, so no way is shorter.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::{Post, Standing, Zones};
use crate::Place;
use crate::stop::Stop;
use crate::travel::Travel;
use crate::travel::ground::network::Queue;
use crate::travel::ground::{Ground, Node};

const SLOTS_PER_PLACE: usize = 64;
const MOST_SLOTS: usize = 1 << 22;

#[derive(Clone)]
pub struct Detours {
    zones: Arc<Zones>,
    known: Arc<Known>,
    /// Each place's number among those of the zones.
    places: Vec<Place>,
}

impl fmt::Debug for Detours {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Detours").finish_non_exhaustive()
    }
}

impl Detours {
    pub fn new(zones: Zones) -> Self {
        let places: Vec<Place> = (0..zones.standings.len() as Place).collect();
        let slots = (places.len() * SLOTS_PER_PLACE).next_power_of_two().clamp(2, MOST_SLOTS);
        Self { zones: zones.into(), known: Known::new(slots).into(), places }
    }

    pub fn among(&self, places: &[Place]) -> Self {
        let places = places.iter().map(|&place| self.places[place as usize]).collect();
        Self { zones: self.zones.clone(), known: self.known.clone(), places }
    }

    /// The time of a leg, unless it is straight.
    pub fn time(&self, from: usize, to: usize) -> Option<f64> {
        let (from, to) = (self.places[from], self.places[to]);
        if self.zones.is_straight(from, to) {
            return None;
        }
        let (from, to) = if self.is_turned(from, to) { (to, from) } else { (from, to) };
        Some(self.known.get_or(u64::from(from) << 32 | u64::from(to), || {
            let path = self.bent_path(from, to);
            if path.is_empty() { f64::INFINITY } else { self.zones.straight.length(&path) }
        }))
    }

    /// In calm air, both ways of a leg are found from the same end, so that they agree.
    fn is_turned(&self, from: Place, to: Place) -> bool {
        from > to && self.zones.straight.is_symmetric()
    }

    fn bent_path(&self, from: Place, to: Place) -> Vec<Node> {
        let entrance = |place: Place| match self.zones.standings[place as usize] {
            Standing::Free => Some(place),
            Standing::Behind(node) => Some(node),
            Standing::Barred => None,
        };
        let ends = entrance(from).zip(entrance(to));
        let Some(inner) = ends.and_then(|(first, last)| Search::run(&self.zones, first, last))
        else {
            return Vec::new();
        };
        let mut path = [&[from], &inner[..], &[to]].concat();
        path.dedup();
        path
    }
}

impl Ground for Detours {
    fn places(&self) -> usize {
        self.places.len()
    }

    fn times(&self, stop: &Stop) -> Vec<f64> {
        self.travel(stop).table(&(0..self.places() as Place).collect::<Vec<_>>())
    }

    fn path(&self, from: Place, to: Place) -> Vec<Node> {
        let (from, to) = (self.places[from as usize], self.places[to as usize]);
        if self.zones.is_straight(from, to) {
            vec![from, to]
        } else if self.is_turned(from, to) {
            self.bent_path(to, from).into_iter().rev().collect()
        } else {
            self.bent_path(from, to)
        }
    }

    fn travel(&self, _: &Stop) -> Travel {
        self.zones.straight.among(&self.places).round(self.clone())
    }
}

/// The times found lately. A slot holds a time, and its key mixed with it: so a slot that two
/// threads wrote at once matches no key.
struct Known(Vec<[AtomicU64; 2]>);

impl Known {
    fn new(slots: usize) -> Self {
        Self((0..slots).map(|_| Default::default()).collect())
    }

    fn get_or(&self, key: u64, find: impl FnOnce() -> f64) -> f64 {
        let hash = key.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let [mixed, time] = &self.0[(hash >> (64 - self.0.len().ilog2())) as usize];
        let bits = time.load(Relaxed);
        if mixed.load(Relaxed) ^ bits == hash {
            return f64::from_bits(bits);
        }
        let found = find();
        time.store(found.to_bits(), Relaxed);
        mixed.store(found.to_bits() ^ hash, Relaxed);
        found
    }
}

/// A* that looks whether a line is clear only when its turn comes.
struct Search<'a> {
    zones: &'a Zones,
    rings: Vec<u32>,
    /// The start, the goal, and the corners of `rings`.
    visits: Vec<Visit>,
    /// From one visit to another, with the time on arrival. The queue holds their numbers.
    lines: Vec<(usize, usize, f64)>,
    queue: Queue,
}

struct Visit {
    post: Post,
    time: f64,
    previous: usize,
    /// The least time that is left to the goal.
    rest: f64,
}

const START: usize = 0;
const GOAL: usize = 1;

impl<'a> Search<'a> {
    fn run(zones: &'a Zones, from: Node, to: Node) -> Option<Vec<Node>> {
        let (rings, visits, lines, queue) = Default::default();
        let mut search = Self { zones, rings, visits, lines, queue };
        for node in [from, to] {
            search.add(Post::plain(node, zones.chart[node as usize]), to);
        }
        search.visits[START].time = 0.0;
        search.offer(START, GOAL);
        while let Some((_, line)) = search.queue.pop() {
            let (tail, head, time) = search.lines[line as usize];
            let visits = &mut search.visits;
            if time >= visits[head].time {
                continue;
            }
            if let Some(ring) =
                zones.walls.blocker(visits[tail].post.lookout, visits[head].post.lookout)
            {
                search.heed(ring);
                continue;
            }
            (visits[head].time, visits[head].previous) = (time, tail);
            if head == GOAL {
                return Some(search.path());
            }
            (GOAL..search.visits.len()).for_each(|next| search.offer(head, next));
        }
        None
    }

    fn add(&mut self, post: Post, goal: Node) {
        let rest = self.zones.straight.time(post.node, goal);
        self.visits.push(Visit { post, time: f64::INFINITY, previous: START, rest });
    }

    fn heed(&mut self, ring: u32) {
        if self.rings.contains(&ring) {
            return;
        }
        self.rings.push(ring);
        let (known, goal) = (self.visits.len(), self.visits[GOAL].post.node);
        self.zones.corners[ring as usize].iter().for_each(|&corner| self.add(corner, goal));
        for tail in 0..known {
            if self.visits[tail].time.is_finite() {
                (known..self.visits.len()).for_each(|head| self.offer(tail, head));
            }
        }
    }

    fn offer(&mut self, tail: usize, head: usize) {
        let (from, to) = (&self.visits[tail], &self.visits[head]);
        if to.time > from.time && from.post.may_join(&to.post, self.zones.hair) {
            let time = from.time + self.zones.straight.time(from.post.node, to.post.node);
            if time < to.time {
                self.queue.push(time + to.rest, self.lines.len() as Node);
                self.lines.push((tail, head, time));
            }
        }
    }

    fn path(&self) -> Vec<Node> {
        let back = |&at: &usize| (at != START).then(|| self.visits[at].previous);
        let visited = std::iter::successors(Some(GOAL), back);
        let mut path: Vec<Node> = visited.map(|at| self.visits[at].post.node).collect();
        path.reverse();
        path
    }
}

#[cfg(test)]
mod tests {
    use super::super::KeepOut;
    use super::*;
    use crate::travel::{Metric, Motion, Rounding};

    /// A grid of L-shaped zones, with places in their nooks and between them.
    fn zones(wind: [f64; 2]) -> Zones {
        const L: [[f64; 2]; 6] = [[0., 0.], [6., 0.], [6., 2.], [2., 2.], [2., 6.], [0., 6.]];
        let at = |cell: usize, [x, y]: [f64; 2]| {
            let shift = (cell as f64 * 1.7).sin();
            [x + (cell % 5) as f64 * 10.0 + shift, y + (cell / 5) as f64 * 10.0 - shift]
        };
        let places = (0..25).flat_map(|cell| [[3.0, 3.1], [7.3, 0.9]].map(|spot| at(cell, spot)));
        let chart: Vec<_> =
            places.chain((0..25).flat_map(|cell| L.map(|spot| at(cell, spot)))).collect();
        let motion = Motion { wind, ..Motion::new(Metric::Euclidean, Rounding::None) };
        let straight =
            Travel::from_points(chart.iter().map(|&[x, y]| [x, y, 0.0]).collect(), motion);
        let mut standings = vec![Standing::Free; 50];
        standings[7] = Standing::Barred;
        Zones::new(straight, chart, standings, &[6; 25], 1e-7)
    }

    #[test]
    fn ways_on_demand_are_as_short_as_those_of_the_table() {
        for wind in [[0.0, 0.0], [0.4, -0.2]] {
            let stop = Stop::default();
            let (table, detours) = (KeepOut::new(zones(wind), &stop), Detours::new(zones(wind)));
            for (leg, (exact, found)) in
                table.times(&stop).into_iter().zip(detours.times(&stop)).enumerate()
            {
                assert!(exact == found || (exact - found).abs() < 1e-9, "{leg}: {exact} {found}");
                let path = detours.path(leg as Place / 50, leg as Place % 50);
                assert!(
                    path.is_empty() || (detours.zones.straight.length(&path) - found).abs() < 1e-9
                );
            }
        }
    }
}
