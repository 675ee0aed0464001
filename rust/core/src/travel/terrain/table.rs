//! What the legs among some places take over the terrain: all at once, or each when it is asked for.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use rayon::prelude::*;

use super::{Follower, Surface, Waypoint};
use crate::Place;
use crate::stop::Stop;
use crate::travel::ground::{Ground, Node};
use crate::travel::{Climbing, Effort, Level, Travel};

/// A leg over unknown ground, or one with no path.
const NEVER: Effort = Effort { time: f64::INFINITY, rise: 0.0 };

pub struct Flights {
    surface: Arc<Surface>,
    open: Arc<Travel>,
    /// Each place's number on `open`, and its height above the ground.
    places: Vec<(Place, Level)>,
    climbing: Climbing,
    ceiling: f64,
    /// Row by row, as `packed`. Zero for a leg that is not worked out yet.
    known: Vec<AtomicU64>,
}

impl Flights {
    pub fn new(
        surface: Arc<Surface>,
        open: Arc<Travel>,
        places: Vec<(Place, Level)>,
        climbing: Climbing,
        ceiling: f64,
    ) -> Self {
        let known = vec![0; places.len().pow(2)].into_iter().map(AtomicU64::new).collect();
        Self { surface, open, places, climbing, ceiling, known }
    }

    pub fn places(&self) -> usize {
        self.places.len()
    }

    /// A leg that `work_out` has not seen is straight. Both figures are rounded up a little.
    #[inline]
    pub fn effort(&self, from: usize, to: usize) -> Effort {
        let known = &self.known[from * self.places() + to];
        if known.load(Relaxed) == 0 {
            self.fly(&mut self.follower(), from, to, &self.straight(from, to));
        }
        unpacked(known.load(Relaxed))
    }

    /// Works out every leg, on all threads: straight, or by the `ways` through `open`'s places.
    pub fn work_out(&self, ways: Option<&dyn Ground>, stop: &Stop) {
        let rows = (0..self.places()).into_par_iter().with_max_len(1);
        rows.filter(|_| !stop.is_requested()).for_each(|from| {
            let paths = ways.map(|ways| ways.paths_from(self.places[from].0));
            let mut follower = self.follower();
            for to in 0..self.places() {
                let straight = self.straight(from, to);
                let path = paths.as_ref().map_or(&straight[..], |all| &all[straight[1] as usize]);
                if path != straight || from <= to {
                    self.fly(&mut follower, from, to, path);
                }
            }
        });
    }

    fn follower(&self) -> Follower<'_> {
        Follower::new(&self.surface, &self.open, self.ceiling)
    }

    fn straight(&self, from: usize, to: usize) -> [Node; 2] {
        [self.places[from].0, self.places[to].0]
    }

    /// Notes the leg, and if it is straight the way back, which has the same waypoints.
    #[inline(never)]
    fn fly(&self, follower: &mut Follower, from: usize, to: usize, path: &[Node]) {
        let (climbing, a, b) = (&self.climbing, &self.places[from].1, &self.places[to].1);
        let piece = |a: &Waypoint, b: &Waypoint| {
            climbing.piece(self.open.motion.track(&a.point, &b.point), b.height - a.height)
        };
        let cruise = climbing.cruising(a, b);
        let [there, back] = follower.follow(path, cruise).map_or([NEVER; 2], |waypoints| {
            let verticals = [
                climbing.verticals(a, b, cruise),
                climbing.verticals(b, a, [cruise[1], cruise[0]]),
            ];
            waypoints.windows(2).fold(verticals, |[there, back], two| {
                [there + piece(&two[0], &two[1]), back + piece(&two[1], &two[0])]
            })
        });
        self.known[from * self.places() + to].store(packed(there), Relaxed);
        if path == self.straight(from, to) {
            self.known[to * self.places() + from].store(packed(back), Relaxed);
        }
    }
}

impl fmt::Debug for Flights {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "Flights among {} places", self.places())
    }
}

/// In half the room, never as zero, and never under what another sum of the same pieces gives.
fn packed(effort: Effort) -> u64 {
    // The time has more to spare, for a climb that draws less than level flight.
    let [time, rise] = [effort.time * (1.0 + 4e-7), effort.rise * (1.0 + 1e-7)];
    !(u64::from((time as f32).to_bits()) << 32 | u64::from((rise as f32).to_bits()))
}

#[inline]
fn unpacked(bits: u64) -> Effort {
    let [time, rise] = [!bits >> 32, !bits].map(|half| f64::from(f32::from_bits(half as u32)));
    Effort { time, rise }
}
