//! What a sweep knows of a partial route, and when one such route makes another needless.

use crate::Place;
use crate::model::{Charger, Energy, Instance, Objective, Rank, Score, Segment};

/// A way of getting to where a sweep is.
#[derive(Clone, Copy, Default)]
pub struct Label {
    pub score: Score,
    /// The energy gone from the battery.
    pub spent: Energy,
    /// The latest of its stays in [`Stays`](super::stays::Stays).
    pub stay: u32,
}

impl Label {
    /// This label after `segment`, if the battery allows.
    #[inline]
    pub fn after(self, segment: Segment, instance: &Instance) -> Option<Self> {
        let (score, spent) =
            (self.score + Score::of_time(segment.time), self.spent + segment.energy);
        instance.fits(spent).then_some(Self { score, spent, ..self })
    }

    /// This label after a hop. Staying put is possible however low the battery is.
    #[inline]
    pub fn after_hop(self, from: Place, to: Place, instance: &Instance) -> Option<Self> {
        if from == to { Some(self) } else { self.after(instance.hopping(from, to), instance) }
    }

    #[inline]
    pub fn recharged(self, charger: &Charger) -> Self {
        Self { score: self.score + charger.stay(self.spent), spent: Energy::ZERO, ..self }
    }
}

/// A recharge straight after a task, for whichever label takes it.
#[derive(Clone, Copy)]
pub struct Landing {
    pub depot: Place,
    /// What the leg to the depot takes.
    energy: Energy,
    /// For the fullest battery and for the emptiest. Between them the score is linear.
    scores: [Score; 2],
}

impl Landing {
    /// None if the depot is out of reach. `then` is the score of whatever follows the recharge.
    pub fn new(instance: &Instance, task: Place, depot: Place, then: Score) -> Option<Self> {
        let (leg, charger) = (instance.leg(task, depot), instance.charger(depot));
        let score = |spent| Score::of_time(leg.time) + charger.stay(spent + leg.energy) + then;
        let landing = || Self {
            depot,
            energy: leg.energy,
            scores: [Energy::ZERO, instance.usable()].map(score),
        };
        instance.fits(leg.energy).then(landing)
    }
}

/// The rules of dominance: `a` covers `b` if nothing is lost by dropping `b` for `a`.
#[derive(Clone, Copy)]
pub struct Dominance {
    pub objective: Objective,
    /// Whether to keep slower routes that cost less: a fleet's makespan may have time for them.
    pub keeps_trade_offs: bool,
}

impl Dominance {
    /// For scores with the same battery in hand. Fewer recharges settle a tie.
    #[inline]
    pub fn covers(self, a: Score, b: Score) -> bool {
        let cost = |score: Score| Rank(score.cost, 0.0);
        let (rank_a, rank_b) = (self.objective.rank(a), self.objective.rank(b));
        if rank_b.beats(rank_a) || (self.keeps_trade_offs && cost(b).beats(cost(a))) {
            return false;
        }
        a.recharges <= b.recharges || rank_a.beats(rank_b)
    }

    pub fn covers_landing(self, a: &Landing, b: &Landing) -> bool {
        a.energy <= b.energy && a.scores.iter().zip(b.scores).all(|(&a, b)| self.covers(a, b))
    }

    /// Adds `label` to `front`, which is sorted by energy spent, unless a label there covers it.
    ///
    /// A label covers another if it has spent no more and scores no worse. Where a recharge must
    /// still come, the energy that it has saved is worth `rate(other)` in time.
    #[inline]
    pub fn admit(self, front: &mut Vec<Label>, label: Label, rate: impl Fn(&Label) -> f64) {
        let covers = |a: &Label, b: &Label| {
            let saved = Charger { rate: rate(b), ..Charger::default() }.stay(b.spent - a.spent);
            self.covers(a.score, b.score + Score::of_time(saved.duration))
        };
        let at = front.partition_point(|other| other.spent <= label.spent);
        if !front[..at].iter().rev().any(|other| covers(other, &label)) {
            let covered = front[at..].iter().take_while(|other| covers(&label, other)).count();
            front.splice(at..at + covered, [label]);
        }
    }
}

/// Adds `item` to `list` unless something there covers it, drops what it covers, and says if it did.
#[inline]
pub fn keep_best<T>(list: &mut Vec<T>, item: T, covers: impl Fn(&T, &T) -> bool) -> bool {
    if list.iter().any(|known| covers(known, &item)) {
        return false;
    }
    list.retain(|known| !covers(&item, known));
    list.push(item);
    true
}
