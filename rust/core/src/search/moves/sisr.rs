//! SISR, the ruin and recreate of Christiaens and Vanden Berghe: take out a few strings of nearby
//! tasks, and put each task back where it is cheapest. It works on a patch, many steps at a time.

use arrayvec::ArrayVec;

use super::LocalSearch;
use crate::model::Segment;
use crate::search::patch::detours::Detours;
use crate::search::patch::layout::{Account, LEGS, Layout, NO_LEG, Spot};
use crate::search::work;

pub struct Sisr<'s, 'a> {
    pub search: &'s mut LocalSearch<'a>,
    /// The layout after the last step that was kept, and the one under change.
    pub kept: Layout,
    pub layout: Layout,
    pub removed: ArrayVec<Spot, LEGS>,
    detours: Detours,
    longest_string: u32,
    most_strings: u32,
    most_loops: i32,
    /// In scans of all the legs.
    work: u32,
}

impl<'s, 'a> Sisr<'s, 'a> {
    /// On about `size` tasks round `seeds`.
    pub fn new(search: &'s mut LocalSearch<'a>, seeds: [u32; 2], size: f64) -> Self {
        let LocalSearch { patch, params, evaluator, state, goal, .. } = search;
        let layout = patch.copy(state, params, evaluator, seeds, size as usize);
        // Short trips give up shorter strings, and more of them.
        let per_trip = f64::from(state.problem.tasks) / f64::from(state.totals.trips);
        let longest_string = (2.0 * per_trip).min(params.longest_string).max(2.0) as u32;
        Self {
            kept: layout.clone(),
            removed: ArrayVec::new(),
            detours: Detours::new(patch.extent.legs()),
            longest_string,
            most_strings: (params.most_removed as u32 / (1 + longest_string)).max(1),
            most_loops: patch.loops(&layout).saturating_add(goal.most_trips - state.totals.trips),
            work: 0,
            layout,
            search,
        }
    }

    /// Books the work, and brings the state up to date if there is a `layout` for it.
    pub fn finish(&mut self, layout: Option<&Layout>) {
        let LocalSearch { patch, state, iterations, .. } = self.search;
        *iterations += work::patch(patch.extent.legs(), self.work, patch.legs.known());
        layout.inspect(|layout| patch.paste(state, layout));
    }

    /// One of the tasks nearer to the seeds, round which the patch has all that a step needs.
    pub fn inner_task(&mut self) -> Spot {
        let LocalSearch { patch, rng, .. } = self.search;
        rng.usize(..patch.extent.tasks.len().div_ceil(2)) as Spot
    }

    /// Says whether it made a change, which it does if the value comes under `limit`.
    #[inline(never)]
    pub fn step(&mut self, seeds: [Spot; 2], limit: f64) -> bool {
        self.ruin(seeds);
        let is_new = self.recreate(limit) && self.layout.after != self.kept.after;
        match is_new {
            true => self.kept.clone_from(&self.layout),
            false => self.layout.clone_from(&self.kept),
        }
        is_new
    }

    pub fn ruin(&mut self, seeds: [Spot; 2]) {
        self.removed.clear();
        self.work += work::SCANS_TO_RUIN;
        let LocalSearch { problem, params, .. } = *self.search;
        let mut strings_left = self.search.rng.u32(..self.most_strings);
        let mut ruined = self.remove_string(seeds[0]);
        if self.layout.holds(seeds[1]) {
            ruined |= self.remove_string(seeds[1]);
        }
        for near in problem.near_tasks.of(self.search.patch.extent.tasks[seeds[0] as usize]) {
            if strings_left == 0 {
                break;
            }
            if let Some(spot) = self.search.patch.extent.spot(near.place)
                && self.layout.holds(spot)
                && (ruined >> self.layout.trip[spot as usize] & 1 == 0
                    || self.search.chance(params.same_trip))
            {
                ruined |= self.remove_string(spot);
                strings_left -= 1;
            }
        }
    }

    /// Returns a bit for the trip that it was on.
    #[inline(always)]
    fn remove_string(&mut self, through: Spot) -> u32 {
        let (tasks, rng) = (self.search.patch.serving.len() as Spot, &mut self.search.rng);
        let (length, mut first) = (rng.u32(1..=self.longest_string), through);
        for _ in 0..rng.u32(..length) {
            let before = self.layout.before[first as usize];
            first = if before < tasks { before } else { first };
        }
        self.remove(first, length);
        1 << self.layout.trip[through as usize]
    }

    /// Takes out up to `count` tasks from `first` on.
    #[inline(always)]
    pub fn remove(&mut self, first: Spot, count: u32) {
        let (layout, patch) = (&mut self.layout, &self.search.patch);
        let (before, trip) = (layout.before[first as usize], layout.trip[first as usize]);
        let (mut after, mut gone) = (first, Segment::travel(layout.leg[before as usize]));
        while gone.tasks < count as i32
            && let Some(&serving) = patch.serving.get(after as usize)
        {
            self.removed.push(after);
            let leg = std::mem::replace(&mut layout.leg[after as usize], NO_LEG);
            (after, gone) = (layout.after[after as usize], gone + serving + Segment::travel(leg));
        }
        let leg = patch.legs.between(before, after);
        layout.link(before, after, leg);
        self.book(trip, self.price(trip, Segment::travel(leg) - gone));
    }

    /// Puts the removed tasks back, unless the value cannot then be under `limit`.
    #[inline(always)]
    pub fn recreate(&mut self, limit: f64) -> bool {
        self.search.rng.shuffle(&mut self.removed);
        let mut limit = limit - self.removed.iter().map(|&task| self.service(task)).sum::<f64>();
        for at in 0..self.removed.len() {
            let task = self.removed[at];
            if !self.insert(task, limit - self.layout.value) {
                return false;
            }
            limit += self.service(task);
        }
        true
    }

    /// What `task` costs wherever it goes.
    #[inline(always)]
    fn service(&self, task: Spot) -> f64 {
        self.search.evaluator.cost * self.search.patch.serving[task as usize].time
    }

    /// Puts `task` where it is cheapest, if the price beyond its service is under `bar`.
    #[inline(always)]
    pub fn insert(&mut self, task: Spot, mut bar: f64) -> bool {
        self.work += 1;
        self.detours.measure(&self.layout, self.search.patch.legs.at(task));
        let (weight, mut best) = (self.search.evaluator.cost, None);
        // A trip's shortest detour is its cheapest, and no price is under that of the detour alone.
        while let Some((spot, _)) = self.detours.least().filter(|least| weight * least.1 < bar) {
            let (at, patch) = (spot as usize, &mut self.search.patch);
            let (after, trip, serving) =
                (self.layout.after[at], self.layout.trip[at], patch.serving[task as usize]);
            let [into, out] = patch.legs.at(task);
            let legs = [into[at], out[after as usize]];
            let detour = legs[0] + legs[1] - self.layout.leg[at];
            let (price, account) = self.price(trip, Segment::travel(detour) + serving);
            if price - self.service(task) < bar && self.has_room_for(trip, account) {
                (bar, best) = (price - self.service(task), Some((spot, legs, price, account)));
                if bar <= weight * detour + 1e-6 * self.search.problem.unit {
                    break;
                }
            }
            self.detours.rule_out(&self.layout, trip);
        }
        let Some((spot, legs, price, account)) = best else { return false };
        let (after, trip) = (self.layout.after[spot as usize], self.layout.trip[spot as usize]);
        self.layout.link(spot, task, legs[0]);
        self.layout.link(task, after, legs[1]);
        self.layout.trip[task as usize] = trip;
        self.book(trip, (price, account));
        true
    }

    /// False if `account` would open a loop, and no trip may be added.
    #[inline(always)]
    fn has_room_for(&self, trip: u8, account: Account) -> bool {
        let patch = &self.search.patch;
        let opens = account.body.tasks == 1 && patch.extent.hosts[trip as usize].is_loop;
        !opens || patch.loops(&self.layout) < self.most_loops
    }

    /// The price of adding `more` to a trip, and its account then.
    #[inline(always)]
    fn price(&self, trip: u8, more: Segment) -> (f64, Account) {
        let LocalSearch { patch, evaluator, .. } = &*self.search;
        let (host, old) = (&patch.extent.hosts[trip as usize], self.layout.accounts[trip as usize]);
        let (new, delay) =
            (host.account(evaluator, old.body + more), self.layout.delays[host.robot]);
        (new.value - old.value + evaluator.price_delay(delay, new.duration - old.duration), new)
    }

    #[inline(always)]
    fn book(&mut self, trip: u8, (price, new): (f64, Account)) {
        let old = std::mem::replace(&mut self.layout.accounts[trip as usize], new);
        let robot = self.search.patch.extent.hosts[trip as usize].robot;
        self.layout.delays[robot] += new.duration - old.duration;
        self.layout.value += price;
    }
}
