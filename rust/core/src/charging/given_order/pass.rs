//! One pass along the tasks: a shortest path that keeps each worthwhile mix of score and energy.

use std::ops::Range;

use super::detours::admit;
use super::stretch::Stretches;
use crate::model::Score;
use crate::{Place, Walk};

/// A way of being at the latest place of a pass.
#[derive(Clone, Copy)]
struct Label {
    score: Score,
    /// The energy gone from the battery.
    spent: f64,
    /// The latest of the route's detours in `Pass::turns`.
    turn: Option<u32>,
}

/// A detour taken: its number among those that lead from `from` to `to`.
#[derive(Clone, Copy)]
pub struct Turn {
    from: Place,
    to: Place,
    number: u32,
    before: Option<u32>,
}

/// All worthwhile ways from one start through the tasks so far.
pub struct Pass<'a, 'b> {
    stretches: &'a Stretches<'b>,
    deficit: f64,
    pub here: Place,
    /// By rising energy.
    front: Vec<Label>,
    turns: Vec<Turn>,
}

impl<'a, 'b> Pass<'a, 'b> {
    pub fn new(stretches: &'a Stretches<'b>, start: Place, deficit: f64) -> Self {
        let front = vec![Label { score: Score::default(), spent: deficit, turn: None }];
        Self { stretches, deficit, here: start, front, turns: Vec::new() }
    }

    pub fn scores(&self) -> impl Iterator<Item = Score> {
        self.front.iter().map(|label| label.score)
    }

    /// Goes on as if the fullest battery had come for free.
    pub fn keep_only_least_energy(&mut self) {
        self.front.truncate(1);
        self.front.iter_mut().for_each(|label| label.score = Score::default());
    }

    /// The ways to get to `to` and use `drain` there, each with the detour that it takes.
    fn arrivals(&self, to: Place, drain: f64) -> Vec<(Label, Option<Turn>)> {
        let Stretches { instance, judge, detours, .. } = self.stretches;
        let (from, capacity) = (self.here, instance.capacity());
        let leg = detours.leg(from, to);
        let direct = self.front.iter().map(|label| {
            let score = label.score + Score::of_time(leg);
            (Label { score, spent: label.spent + leg + drain, ..*label }, None)
        });
        let mut arrivals: Vec<_> =
            direct.take_while(|(label, _)| label.spent <= capacity || from == to).collect();
        let mut best = Vec::new();
        for (number, detour) in (0..).zip(self.stretches.between(from, to, self.deficit).iter()) {
            let spent = detour.back + drain;
            let can_land = |label: &&Label| label.spent + detour.terms.out <= capacity;
            for label in self.front.iter().take_while(can_land).filter(|_| spent <= capacity) {
                let score = label.score + detour.terms.score(label.spent);
                let label = Label { score, spent, ..*label };
                admit(&mut best, label, |a, b| judge.covers(a.score, b.score));
            }
            let turn = |label: Label| (label, Some(Turn { from, to, number, before: label.turn }));
            arrivals.extend(best.drain(..).map(turn));
        }
        arrivals
    }

    /// Serves `tasks`, and tells whether that can be done.
    pub fn serve_all(&mut self, tasks: Range<Place>) -> bool {
        let Stretches { instance, judge, stop, energy_through, least_rate, .. } = self.stretches;
        for task in tasks.clone() {
            if self.front.is_empty() || (task % 16 == 0 && stop.is_due()) {
                self.front.clear();
                break;
            }
            let mut arrivals = self.arrivals(task, instance.drain(task));
            arrivals.sort_by(|a, b| a.0.spent.total_cmp(&b.0.spent));
            self.front.clear();
            let ahead = energy_through[tasks.end as usize - 1] - energy_through[task as usize];
            for (mut label, turn) in arrivals {
                label.score += Score::of_time(instance.service[task as usize]);
                let rivals = if judge.keeps_trade_offs { self.front.len() } else { 1 };
                let mut rivals = self.front.iter().rev().take(rivals);
                // If a recharge must still come, the energy that a rival has saved is time saved.
                let must_recharge = label.spent + ahead > 1.001 * instance.capacity();
                let rate = if must_recharge { *least_rate } else { 0.0 };
                let surcharge = |rival: &Label| Score::of_time(rate * (label.spent - rival.spent));
                if rivals.any(|rival| judge.covers(rival.score, label.score + surcharge(rival))) {
                    continue;
                }
                if let Some(turn) = turn {
                    label.turn = Some(self.turns.len() as u32);
                    self.turns.push(turn);
                }
                self.front.push(label);
            }
            self.here = task;
        }
        !self.front.is_empty()
    }

    /// The worthwhile ways to end on the depot `end`, each with the last detour of its route.
    pub fn finishes(&self, end: Place) -> Vec<(Score, Option<Turn>)> {
        let mut best = Vec::new();
        if !self.front.is_empty() {
            for (label, turn) in self.arrivals(end, 0.0) {
                let turn = turn.or(label.turn.map(|turn| self.turns[turn as usize]));
                admit(&mut best, (label.score, turn), |a, b| self.stretches.judge.covers(a.0, b.0));
            }
        }
        best
    }

    /// None if the stop came due, as a list of detours may then have been cut short.
    pub fn walk(
        &self,
        start: Place,
        tasks: Range<Place>,
        end: Place,
        last: Option<Turn>,
    ) -> Option<Walk> {
        let earlier = |turn: &Turn| turn.before.map(|turn| self.turns[turn as usize]);
        let mut turns: Vec<Turn> = std::iter::successors(last, earlier).collect();
        let mut walk = vec![start];
        for place in tasks.chain([end]) {
            if let Some(turn) = turns.pop_if(|turn| turn.to == place) {
                let detours = self.stretches.between(turn.from, place, self.deficit);
                walk.extend(&detours.get(turn.number as usize)?.depots);
            }
            walk.push(place);
        }
        (!self.stretches.stop.is_due()).then(|| if walk == [start; 2] { vec![start] } else { walk })
    }
}
