//! SISR's ruin: strings of tasks near one another are taken out, from different runs.

use super::LocalSearch;
use crate::Place;

impl LocalSearch<'_> {
    /// Adds to `removed`, where the absent tasks that get another try go as well.
    pub fn ruin(&mut self, seed: u32) {
        let (context, params, totals) = (self.context, self.params, self.state.totals);
        let present = (self.tasks.len() - self.absence.tasks.len()) as f64;
        let per_trip = present / f64::from(totals.movers + totals.stops).max(1.0);
        let longest = (2.0 * per_trip).min(params.string_tasks).max(2.0) as usize;
        let most_strings = 4.0 * params.mean_removed / (1 + longest) as f64 - 1.0;
        let strings = self.gaps.len() + (1.0 + self.rng.f64() * most_strings) as usize;
        let end = if self.rng.bool() { seed } else { context.job.reversed(seed) };
        let near = context.near_ends.of(end).iter().filter_map(|near| context.job.task(near.place));
        for task in [seed].into_iter().chain(near.clone()) {
            if self.gaps.len() < strings && self.state.is_in(task) {
                let (state, run) = (&self.state, self.state.run(task));
                let is_long =
                    state.body(state.nodes[task].trip).effort.tasks as usize > 3 * longest;
                let is_ruined =
                    self.gaps.iter().any(|&gap| state.is_in(gap) && state.run(gap) == run);
                if !is_ruined || is_long || self.chance(params.same_run) {
                    self.remove_string(task, longest);
                }
            }
        }
        if !self.absence.tasks.is_empty() {
            let most = self.removed.len() + self.rng.usize(1..=params.retried as usize);
            let is_few = self.absence.tasks.len() <= params.retried as usize && !context.skips;
            let everyone: Vec<Place> = if is_few { self.absence.tasks.clone() } else { Vec::new() };
            for task in [seed].into_iter().chain(near).chain(everyone) {
                if is_few || self.removed.len() < most {
                    self.retry(task);
                }
            }
        }
    }

    pub fn retry(&mut self, task: u32) {
        if self.absence.has(task) && !self.removed.contains(&task) {
            match self.context.mates(task) {
                [] => self.removed.push(task),
                mates => self.removed.extend(mates),
            }
        }
    }

    /// A string may run on past a stop, and may spare a stretch in its middle.
    fn remove_string(&mut self, through: u32, longest: usize) {
        let (length, is_split) =
            (self.rng.usize(1..=longest), self.chance(self.params.split_strings));
        let spared = if is_split && length > 1 { self.rng.usize(1..=2 * longest) } else { 0 };
        let (state, mut node) = (&self.state, through);
        let is_within = |node: u32| state.is_task(node) || state.stop(node).run != node;
        for _ in 0..self.rng.usize(..length + spared) {
            node =
                Some(state.nodes[node].before).filter(|&before| is_within(before)).unwrap_or(node);
        }
        let first = if spared > 0 { self.rng.usize(1..length) } else { length };
        node = self.remove_from(node, first);
        if spared > 0 {
            let state = &self.state;
            let is_within = |&node: &u32| state.is_task(node) || state.stop(node).run != node;
            if let Some(resumed) = state.onward(node).take_while(is_within).take(spared + 1).last()
            {
                let gaps = self.gaps.len();
                self.remove_from(resumed, length - first);
                self.gaps.truncate(gaps + 1);
            }
        }
    }

    /// Takes out up to `count` tasks of one run, and returns the node after them.
    fn remove_from(&mut self, mut node: u32, count: usize) -> u32 {
        let (state, enough) = (&mut self.state, self.removed.len() + count);
        while self.removed.len() < enough {
            if state.is_task(node) {
                let before = state.nodes[node].before;
                self.gaps.push(before);
                state.remove(node, enough - self.removed.len(), &mut self.removed);
                node = state.nodes[before].after;
            } else if state.stop(node).run != node {
                node = state.nodes[node].after;
            } else {
                break;
            }
        }
        node
    }

    /// Makes absent the whole run of `task`, and perhaps a second one nearby. Or else gives `task` to
    /// an idle robot. Single steps seldom change the number of routes.
    pub fn uproot(&mut self, task: u32) {
        let context = self.context;
        self.clear();
        let near = self
            .rng
            .choice(context.near_ends.of(task))
            .and_then(|near| context.job.task(near.place));
        for task in [task].into_iter().chain(near.filter(|_| self.rng.bool())) {
            if self.state.is_in(task) {
                self.remove_from(
                    self.state.nodes[self.state.run(task)].after,
                    self.params.district_tasks as usize,
                );
            }
        }
        self.left_out.clone_from(&self.removed);
        self.drop_broken_features();
        let idle = self
            .call_idle_robots(task)
            .first()
            .copied()
            .filter(|_| self.rng.bool() && !context.has_mates);
        if let Some(head) = idle.filter(|&head| {
            !self.state.is_in(task) && context.job.serving(self.state.kind(head), task).is_some()
        }) {
            self.left_out.push(task);
            self.state.insert(task, head);
            self.mend(task);
        }
        self.note_absence();
        self.list_idle();
    }

    /// Takes out the rest of each feature that has lost a task, since it earns nothing any more.
    pub fn drop_broken_features(&mut self) {
        let mut last = None;
        for at in 0..self.left_out.len() {
            let mates = self.context.mates(self.left_out[at]);
            let is_new = std::mem::replace(&mut last, mates.first()) != mates.first();
            for &mate in mates.iter().take_while(|_| is_new) {
                if self.state.is_in(mate) {
                    self.gaps.push(self.state.nodes[mate].before);
                    self.state.remove(mate, 1, &mut self.left_out);
                }
            }
        }
    }
}
