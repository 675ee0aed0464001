//! A way of getting to where a sweep is, and when one such way makes another needless.

use std::rc::Rc;

use super::trail::Trail;
use crate::charging::label::keep_best;
use crate::model::job::{Account, Aim, Charge, Kind, Progress, Standing, Stint};
use crate::model::{Objective, Rank, Time};

/// Times and costs that differ by no more than this share are the same.
const NOISE: f64 = 1e-13;

#[derive(Clone)]
pub struct Label<'a, C> {
    /// The robot as it left its latest depot, and the legs and tasks since.
    pub left: Rc<Progress<'a, C>>,
    pub body: Stint,
    pub merit: Merit<C>,
    pub trail: Trail,
    /// Whether the hops from it are yet to be tried.
    pub is_fresh: bool,
}

/// What labels are compared on.
#[derive(Clone)]
pub struct Merit<C> {
    pub standing: Standing<C>,
    /// That of the robots before this one, with all the value that has been passed over.
    pub before: Account,
}

/// The rules of dominance for one robot: `a` covers `b` if nothing is lost by dropping `b` for `a`.
pub struct Dominance<'a> {
    pub aim: Aim,
    pub kind: &'a Kind,
    /// No window opens after this.
    pub horizon: Time,
    pub heeds_clock: bool,
    pub counts_stops: bool,
    /// The least time that a unit of energy takes to charge.
    pub rate: f64,
}

impl Dominance<'_> {
    /// The terms of the aim that come before cost. They simply add up.
    #[inline(always)]
    fn lead<C>(&self, Merit { standing, before }: &Merit<C>) -> Rank {
        let travel = before.travel + standing.bill.travel;
        match self.aim {
            Aim::Plain(Objective::Time | Objective::Makespan) => Rank(0.0, 0.0),
            Aim::Plain(Objective::Recharges) => {
                Rank(before.score.recharges + f64::from(standing.bill.stops), 0.0)
            }
            Aim::Travel => Rank(travel, 0.0),
            Aim::Robots => Rank(before.robots, travel),
            Aim::Value => Rank(before.lost, 0.0),
        }
    }

    /// Lower is better, with the energy in hand worth `rate`.
    pub fn key<C: Charge>(&self, merit: &Merit<C>, rate: f64) -> (Rank, f64) {
        let Standing { bill, charge, .. } = &merit.standing;
        (self.lead(merit), merit.before.score.cost + bill.cost - rate * charge.lowest())
    }

    /// Fewer recharges settle a tie.
    #[inline(always)]
    pub fn covers<C: Charge>(&self, a: &Merit<C>, b: &Merit<C>) -> bool {
        let (mine, theirs) = (&a.standing, &b.standing);
        let (lead_a, lead_b) = (self.lead(a), self.lead(b));
        if (mine.load > theirs.load && self.kind.capacity.is_finite())
            || (self.counts_stops && mine.bill.stops > theirs.bill.stops)
            || lead_b.beats(lead_a)
        {
            return false;
        }
        let noise = NOISE * (b.before.score.cost + theirs.bill.cost + theirs.bill.finish);
        let leads = lead_a.beats(lead_b);
        let allowance = b.before.score.cost - a.before.score.cost;
        // The cheapest tests first: most pairs fail them.
        if (self.heeds_clock && mine.bill.finish > theirs.bill.finish + noise)
            || (!leads && mine.bill.cost - theirs.bill.cost > allowance + noise)
        {
            return false;
        }
        let Some(lag) = mine.behind(theirs, self.kind, self.horizon) else { return false };
        let stops = |it: &Merit<C>| it.before.score.recharges + f64::from(it.standing.bill.stops);
        (!self.heeds_clock || lag.clock <= noise)
            && (leads || lag.cost <= allowance + if stops(a) <= stops(b) { noise } else { -noise })
    }

    #[inline(always)]
    pub fn is_covered<C: Charge>(&self, front: &[Label<C>], merit: &Merit<C>) -> bool {
        front.iter().rev().any(|known| self.covers(&known.merit, merit))
    }

    /// Adds `label`, which nothing in `front` covers.
    #[inline(always)]
    pub fn add<'a, C: Charge>(&self, front: &mut Vec<Label<'a, C>>, label: Label<'a, C>) {
        front.retain(|known| !self.covers(&label.merit, &known.merit));
        front.push(label);
    }

    pub fn admit<'a, C: Charge>(&self, front: &mut Vec<Label<'a, C>>, label: Label<'a, C>) {
        keep_best(front, label, |a, b| self.covers(&a.merit, &b.merit));
    }

    /// Cuts `front` down to about `room` labels. The best stays, and so do the fullest, the
    /// lightest, the soonest and the one with fewest stops. Those go that have least in hand over a
    /// better one.
    pub fn thin<C: Charge>(&self, front: &mut Vec<Label<C>>, room: usize) {
        if front.len() <= room {
            return;
        }
        let by_key = |rate: f64| {
            move |a: &Label<C>, b: &Label<C>| {
                let (a, b) = (self.key(&a.merit, rate), self.key(&b.merit, rate));
                a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1))
            }
        };
        front.sort_by(by_key(self.rate));
        let used = |label: &Label<C>| {
            let Standing { charge, load, bill, .. } = &label.merit.standing;
            let clock = if self.heeds_clock { bill.finish } else { 0.0 };
            [-charge.top(), *load, clock, if self.counts_stops { bill.stops.into() } else { 0.0 }]
        };
        let mut used: Vec<[f64; 4]> = front.iter().map(used).collect();
        let mut kept =
            Vec::from_iter((0..front.len()).min_by(|&a, &b| by_key(0.0)(&front[a], &front[b])));
        for axis in 0..4 {
            let (mut least, mut most) = (0, 0);
            for at in 0..used.len() {
                least = if used[at][axis] < used[least][axis] { at } else { least };
                most = if used[at][axis] > used[most][axis] { at } else { most };
            }
            let range = (used[most][axis] - used[least][axis]).max(f64::MIN_POSITIVE);
            let low = used[least][axis];
            used.iter_mut().for_each(|used| used[axis] = (used[axis] - low) / range);
            kept.push(least);
        }
        let edge = |at: usize| {
            let over = |better: &[f64; 4]| -> f64 {
                better.iter().zip(used[at]).map(|(theirs, mine)| (theirs - mine).max(0.0)).sum()
            };
            let better = if kept.contains(&at) { &[] } else { &used[..at] };
            better.iter().map(over).fold(f64::INFINITY, f64::min)
        };
        let edges: Vec<f64> = (0..front.len()).map(edge).collect();
        let dropped = front.len() - room * 3 / 4;
        let bar = *edges.clone().select_nth_unstable_by(dropped - 1, f64::total_cmp).1;
        let mut edges = edges.into_iter();
        front.retain(|_| edges.next().is_some_and(|edge| edge > bar || edge.is_infinite()));
    }
}
