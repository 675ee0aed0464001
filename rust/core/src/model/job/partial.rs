//! Partial charging: the earliest time at which each level can be had, after Froger and others
//! (2019). No amount is chosen until the route is whole, so the choice is exact.

use smallvec::{SmallVec, smallvec};

use super::charge::Charge;
use super::dock::Socket;
use super::kind::Kind;
use super::stint::{Timing, least, most};
use crate::model::segment::{Energy, Time};

type Corners = SmallVec<[(f64, Time); 8]>;

#[derive(Debug)]
pub struct Partial {
    /// Rising levels with their times, straight between. Any lower level takes the first time.
    corners: Corners,
    /// The robot waits at its start for its first trip's sake, but not for later ones.
    set_out: Option<Time>,
    warp: Time,
}

/// A derived one would copy the corners one by one.
impl Clone for Partial {
    #[inline]
    fn clone(&self) -> Self {
        Self { corners: Corners::from_slice(&self.corners), ..*self }
    }
}

impl Partial {
    #[inline(always)]
    pub fn time_at(&self, level: f64) -> Time {
        let corners = &self.corners[..];
        time_before(corners, corners.iter().take_while(|corner| corner.0 < level).count(), level)
    }

    /// The highest level that can be had by `time`, which is not before the first.
    #[inline(always)]
    fn level_by(&self, time: Time) -> f64 {
        let flipped = |at: usize| (self.corners[at].1, self.corners[at].0);
        let later = self.corners.iter().position(|corner| corner.1 > time);
        later.map_or(self.top(), |at| between(flipped(at - 1), flipped(at), time))
    }

    #[inline(always)]
    fn begin_at(&mut self, corner: (f64, Time)) {
        let corners = &mut self.corners[..];
        let passed = corners[1..].iter().take_while(|other| other.0 <= corner.0).count();
        corners[0] = corner;
        if passed > 0 {
            let kept = corners.len() - passed;
            (1..kept).for_each(|at| corners[at] = corners[at + passed]);
            self.corners.truncate(kept);
        }
    }

    /// The level on which amounts are planned to land. Rounding must not take it under the floor.
    #[inline(always)]
    pub(super) fn landing_level(kind: &Kind) -> f64 {
        kind.floor() + 0.98 * kind.hair()
    }

    /// The level to arrive on, so as to leave `socket` with `level` soonest.
    pub(super) fn best_arrival(&self, socket: Socket, level: f64) -> f64 {
        let refill = socket.dock.refilling();
        let in_passing = socket.level_after(level, least(socket.dock.recharge_time - refill, 0.0));
        let corners = self.corners.iter().map(|corner| corner.0).chain(socket.corners());
        let arrivals = corners.chain([level, in_passing]).map(|at| at.min(level).min(self.top()));
        let done = |at: f64| self.time_at(at) + most(socket.plugged(at, level), refill);
        let is_sooner = |a: f64, b: f64| done(a) < done(b) * (1.0 - 1e-14);
        arrivals.reduce(|best, at| if is_sooner(at, best) { at } else { best }).unwrap_or(level)
    }

    /// The usual case of [`Self::charged`], done in place: up to some corner it was best to charge
    /// earlier, and from there on it is best to charge here. Returns false if that is not so.
    #[inline(always)]
    fn carry_on(&mut self, socket: Socket) -> bool {
        let (mut kept, mut best) = (0, f64::INFINITY);
        for (at, &(level, time)) in self.corners.iter().enumerate() {
            let lead = time - socket.time_from_empty(level);
            if lead < best - 1e-14 * time {
                if at > kept || (at > 0 && !socket.dock.curve.is_empty()) {
                    return false;
                }
                (kept, best) = (at + 1, lead);
            }
        }
        // None is kept after a leg that does not exist, as every time is then infinite.
        if kept == 0 || !socket.dock.slows_down() {
            return false;
        }
        let mut last = self.corners[kept - 1].0;
        self.corners.truncate(kept);
        for level in socket.corners().chain([socket.top]).map(|level| least(level, socket.top)) {
            if level > last {
                self.corners.push((level, best + socket.time_from_empty(level)));
                last = level;
            }
        }
        true
    }

    /// Each level is reached from the arrival that is furthest ahead of the socket's curve.
    fn charged(&self, socket: Socket) -> Corners {
        let lead = |level: f64, time: Time| time - socket.time_from_empty(level);
        let mut last = (self.corners[0].0, lead(self.corners[0].0, self.corners[0].1));
        let (mut corners, mut best): (Corners, _) = (smallvec![self.corners[0]], last.1);
        let mut bends = socket.corners().chain([socket.top]).peekable();
        let mut own = self.corners[1..].iter().map(|corner| corner.0).peekable();
        while last.0 < socket.top {
            while bends.next_if(|&bend| bend <= last.0).is_some() {}
            while own.next_if(|&level| level <= last.0).is_some() {}
            let bend = bends.peek().map_or(socket.top, |&bend| least(bend, socket.top));
            let level = own.peek().map_or(bend, |&level| least(level, bend));
            let next = if own.peek().is_some() { lead(level, self.time_at(level)) } else { best };
            if next < best && last.1 > best {
                let crossing = between((last.1, last.0), (next, level), best);
                push(&mut corners, (crossing, best + socket.time_from_empty(crossing)));
            }
            (best, last) = (least(best, next), (level, next));
            push(&mut corners, (level, best + socket.time_from_empty(level)));
        }
        corners
    }
}

impl Charge for Partial {
    const PUTS_OFF_START: bool = false;

    #[inline(always)]
    fn new(level: f64, time: Time) -> Self {
        Self { corners: smallvec![(level, time)], set_out: None, warp: 0.0 }
    }

    #[inline(always)]
    fn fly(&mut self, kind: &Kind, energy: Energy, timing: Timing) -> Energy {
        let needed = Self::landing_level(kind) + energy.0;
        let lack = most(needed - self.top(), 0.0);
        if needed > self.corners[0].0 {
            self.begin_at((needed, self.time_at(needed)));
        }
        if self.corners[0].1 < timing.earliest {
            self.begin_at((self.level_by(timing.earliest), timing.earliest));
        }
        let (lowest, soonest) = self.corners[0];
        self.set_out.get_or_insert(soonest);
        self.warp += timing.warp + most(soonest - timing.latest, 0.0);
        if self.corners[self.corners.len() - 1].1 > timing.latest {
            let level = if soonest > timing.latest { lowest } else { self.level_by(timing.latest) };
            self.corners.truncate(self.corners.iter().take_while(|it| it.0 < level).count());
            self.corners.push((level, timing.latest));
        }
        for corner in &mut self.corners {
            *corner = (corner.0 - energy.0, corner.1 + timing.elapsed());
        }
        Energy(lack)
    }

    #[inline(always)]
    fn recharge(&mut self, socket: Socket) {
        self.set_out.get_or_insert(self.corners[0].1);
        if !self.carry_on(socket) {
            self.corners = self.charged(socket);
        }
        // While a refill goes on, charging takes no time of its own.
        let (fixed, refill) = (socket.dock.recharge_time, socket.dock.refilling());
        if refill > fixed && self.corners[0].0 < socket.top {
            let onward = |corner: &(f64, Time)| socket.level_after(corner.0, refill - fixed);
            let range = onward(&self.corners[0])..socket.top;
            let bends = socket.corners().filter(|bend| range.contains(bend));
            let mut levels: Vec<f64> = self.corners.iter().map(onward).chain(bends).collect();
            levels.sort_by(f64::total_cmp);
            levels.dedup();
            let time = |level| self.time_at(socket.level_after(level, fixed - refill));
            self.corners = levels.into_iter().map(|level| (level, time(level))).collect();
        }
        self.wait(most(fixed, refill));
    }

    #[inline(always)]
    fn wait(&mut self, time: Time) {
        self.set_out.get_or_insert(self.corners[0].1);
        self.corners.iter_mut().for_each(|corner| corner.1 += time);
    }

    #[inline(always)]
    fn timing(&self) -> Timing {
        let (now, warp) = (self.corners[0].1, self.warp);
        let set_out = self.set_out.unwrap_or(now);
        Timing { duration: now + warp - set_out, warp, earliest: set_out, latest: set_out }
    }

    #[inline(always)]
    fn lowest(&self) -> f64 {
        self.corners[0].0
    }

    #[inline(always)]
    fn top(&self) -> f64 {
        self.corners[self.corners.len() - 1].0
    }

    #[inline(always)]
    fn lag(&self, other: &Self, spare: f64) -> Time {
        let (mine, theirs) = (&self.corners[..], &other.corners[..]);
        let (mut lag, mut next) = (f64::NEG_INFINITY, 0);
        // The two lists of corners are walked together, by rising level.
        for (at, &(level, time)) in theirs.iter().enumerate() {
            while let Some(corner) = mine.get(next).filter(|corner| corner.0 < level + spare) {
                lag = most(lag, corner.1 - time_before(theirs, at, corner.0 - spare));
                next += 1;
            }
            lag = most(lag, time_before(mine, next, level + spare) - time);
        }
        lag
    }

    #[inline(always)]
    fn time_to(&self, level: f64, rate: f64) -> Time {
        let lower = self.corners.iter().take_while(|corner| corner.0 < level);
        let own = if level <= self.top() { self.time_at(level) } else { Time::INFINITY };
        lower.map(|corner| corner.1 + rate * (level - corner.0)).fold(own, least)
            - self.corners[0].1
    }
}

/// The time for `level`, where the corner `next` is the first that is not under it.
#[inline(always)]
fn time_before(corners: &[(f64, Time)], next: usize, level: f64) -> Time {
    match corners.get(next) {
        Some(&corner) if next == 0 || corner.0 == level => corner.1,
        Some(&corner) => between(corners[next - 1], corner, level),
        None => corners[next - 1].1,
    }
}

/// The height at `x` of the line through two points.
#[inline(always)]
fn between(a: (f64, f64), b: (f64, f64), x: f64) -> f64 {
    a.1 + (b.1 - a.1) * (x - a.0) / (b.0 - a.0)
}

/// Adds `corner` in the place of a last one that is no corner any more.
#[inline(always)]
fn push(corners: &mut Corners, corner: (f64, Time)) {
    if let [.., a, b] = corners[..]
        && (corner.0 <= b.0 || (between(a, corner, b.0) - b.1).abs() <= 1e-14 * b.1)
    {
        corners.pop();
    }
    corners.push(corner);
}
