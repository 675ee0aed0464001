//! One pass along a task order: a shortest path over (tasks served, depot).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use ordered_float::OrderedFloat;

use super::{Inserter, Route};
use crate::Place;
use crate::model::{Instance, Rank, Score};

/// A stay on a depot or at the start, with a link to the stay before it.
#[derive(Clone, Copy)]
struct Stay {
    place: Place,
    served: u32,
    before: Option<u32>,
}

/// A way of being under way, or of being ready to leave.
#[derive(Clone, Copy)]
struct Label {
    score: Score,
    /// The energy gone from the battery.
    spent: f64,
    /// The latest stay in `Sweep::stays`.
    stay: u32,
}

/// A depot in Dijkstra's queue, where the best rank comes first.
fn queued(Rank(first, second): Rank, depot: Place) -> Reverse<([OrderedFloat<f64>; 2], Place)> {
    Reverse(([first, second].map(OrderedFloat), depot))
}

/// The score of the fewest hops straight to `goal`, if all depots on the way were like it.
fn estimate(instance: &Instance, from: Place, goal: Place) -> Score {
    let time = instance.travel.time(from, goal);
    let hops = (time / (instance.capacity() - instance.launch)).ceil();
    if !(1.0..f64::INFINITY).contains(&hops) {
        return Score::default();
    }
    let hop = time / hops + instance.launch;
    let Score { cost, duration, .. } = Score::of_time(hop) + instance.charger(goal).recharge(hop);
    Score { cost: hops * cost, duration: hops * duration, recharges: hops }
}

pub(super) struct Sweep<'a> {
    inserter: &'a Inserter<'a>,
    order: &'a [Place],
    served: usize,
    stays: Vec<Stay>,
    /// The trips that have just served a task, by rising energy and so by improving rank.
    under_way: Vec<Label>,
    /// The robot at its possible starts, until the first task is served.
    unstarted: Vec<Label>,
    /// For each depot, the best way to be recharged there before the next task.
    recharged: Vec<Option<Label>>,
    /// The depots that have an entry in `recharged`.
    reached: Vec<Place>,
}

impl<'a> Sweep<'a> {
    pub fn new(
        inserter: &'a Inserter,
        starts: &[Place],
        deficit: f64,
        order: &'a [Place],
    ) -> Option<Self> {
        let at_start = |stay| Label { score: Score::default(), spent: deficit, stay };
        let mut sweep = Self {
            inserter,
            order,
            served: 0,
            stays: starts.iter().map(|&place| Stay { place, served: 0, before: None }).collect(),
            under_way: Vec::new(),
            unstarted: (0..starts.len() as u32).map(at_start).collect(),
            recharged: vec![None; inserter.instance.chargers.len()],
            reached: Vec::new(),
        };
        for &task in order {
            let first_new_stay = sweep.stays.len();
            sweep.recharge_before(Some(task), None);
            sweep.serve(task, first_new_stay);
            if sweep.under_way.is_empty()
                || (sweep.served.is_multiple_of(64) && inserter.stop.is_due())
            {
                return None;
            }
        }
        Some(sweep)
    }

    /// Finds the recharges after the last task that lead to `ends`.
    pub fn head_for(&mut self, ends: &[Place]) {
        let Inserter { instance, nearby, hurry, .. } = self.inserter;
        if ends.len() == 1 || (nearby.is_some() && hurry.is_some()) {
            for &end in ends.iter().filter(|&&end| instance.is_depot(end)) {
                self.recharge_before(None, Some(end));
            }
        } else {
            self.recharge_before(None, None);
        }
    }

    fn place(&self, label: &Label) -> Place {
        self.stays[label.stay as usize].place
    }

    fn last_task(&self) -> Option<Place> {
        self.order[..self.served].last().copied()
    }

    /// `label` after a leg of `time`, if the battery allows.
    fn advance(&self, label: &Label, time: f64) -> Option<Label> {
        let spent = label.spent + time;
        (spent <= self.inserter.instance.capacity()).then(|| Label {
            score: label.score + Score::of_time(time),
            spent,
            ..*label
        })
    }

    fn hop(&self, label: &Label, to: Place) -> Option<Label> {
        match self.place(label) {
            from if from == to => Some(*label),
            from => self.advance(label, self.inserter.instance.hop(from, to)),
        }
    }

    /// The ways to land on `depot` without a recharge since the last task or the start.
    fn landings(&self, depot: Place) -> impl Iterator<Item = Label> {
        let travel = &self.inserter.instance.travel;
        let leg = self.last_task().map_or(0.0, |task| travel.time(task, depot));
        let from_task = self.under_way.iter().map_while(move |label| self.advance(label, leg));
        from_task.chain(self.unstarted.iter().filter_map(move |label| self.hop(label, depot)))
    }

    fn best(
        &self,
        labels: impl Iterator<Item = Label>,
        score: impl Fn(&Label) -> Score,
    ) -> Option<Label> {
        let rank = |label: &Label| self.inserter.rank(score(label));
        labels.reduce(|best, label| if rank(&label).beats(rank(&best)) { label } else { best })
    }

    /// Records a recharge at `depot` after `landing`, and says so, if it is the best yet.
    fn offer(&mut self, depot: Place, landing: Label) -> bool {
        let instance = self.inserter.instance;
        let score = landing.score + instance.charger(depot).recharge(landing.spent);
        let (rank, slot) =
            (self.inserter.rank(score), &mut self.recharged[instance.depot_index(depot)]);
        let stay = Stay { place: depot, served: self.served as u32, before: Some(landing.stay) };
        match slot {
            Some(known) if !rank.beats(self.inserter.rank(known.score)) => return false,
            Some(_) => {}
            None => self.reached.push(depot),
        }
        *slot = Some(Label { score, spent: 0.0, stay: self.stays.len() as u32 });
        self.stays.push(stay);
        true
    }

    fn recharged_at(&self, depot: Place) -> Option<Label> {
        self.recharged[self.inserter.instance.depot_index(depot)]
    }

    fn land_and_recharge(&mut self, depot: Place) {
        let charger = self.inserter.instance.charger(depot);
        let recharged = |label: &Label| label.score + charger.recharge(label.spent);
        if let Some(landing) = self.best(self.landings(depot), recharged) {
            self.offer(depot, landing);
        }
    }

    /// Finds the ways to be recharged before `next`, or else on the way to `end` or to any depot.
    fn recharge_before(&mut self, next: Option<Place>, end: Option<Place>) {
        let Inserter { instance, nearby, .. } = self.inserter;
        let (Some(nearby), true) = (nearby, next.or(end).is_some()) else {
            instance.depots().for_each(|depot| self.land_and_recharge(depot));
            return self.hop_onward(None);
        };
        let mut starts: Vec<Place> = self.unstarted.iter().map(|label| self.place(label)).collect();
        if !starts.iter().all(|&start| instance.is_depot(start)) {
            starts = instance.depots().collect();
        }
        let behind = self.last_task().map_or(&starts[..], |task| nearby.of(task));
        let ahead = next.map_or(end.as_slice(), |task| nearby.of(task));
        for &depot in behind.iter().chain(ahead.iter().filter(|depot| !behind.contains(depot))) {
            self.land_and_recharge(depot);
        }
        if self.recharged_at(ahead[0]).is_none() {
            self.hop_onward(Some(ahead[0]));
        }
    }

    /// Dijkstra's algorithm over hops, up to `goal` if there is one.
    ///
    /// Where the inserter may be hurried it is A*, and once it is, the depot nearest to the goal
    /// goes first and none is reached twice.
    fn hop_onward(&mut self, goal: Option<Place>) {
        let inserter @ &Inserter { instance, .. } = self.inserter;
        let lure = goal.filter(|_| inserter.hurry.is_some());
        let is_greedy = lure.is_some() && inserter.is_hurried();
        let key = |score: Score, depot: Place| match lure {
            Some(goal) if is_greedy => Rank(instance.travel.time(depot, goal), 0.0),
            Some(goal) => inserter.rank(score + estimate(instance, depot, goal)),
            None => inserter.rank(score),
        };
        let entry = |sweep: &Self, depot: Place| {
            Some(queued(key(sweep.recharged_at(depot)?.score, depot), depot))
        };
        let mut queue: BinaryHeap<_> =
            self.reached.iter().filter_map(|&depot| entry(self, depot)).collect();
        while let Some(Reverse(([first, second], from))) = queue.pop()
            && Some(from) != goal
            && !inserter.stop.is_requested()
        {
            let is_current = |label: &Label| key(label.score, from) == Rank(first.0, second.0);
            let Some(label) = self.recharged_at(from).filter(is_current) else { continue };
            let rank = inserter.rank(label.score);
            for &to in inserter.graph.hops_from(from) {
                let is_no_worse = |known: Label| is_greedy || inserter.rank(known.score) <= rank;
                if !self.recharged_at(to).is_some_and(is_no_worse)
                    && self.hop(&label, to).is_some_and(|landing| self.offer(to, landing))
                {
                    queue.extend(entry(self, to));
                }
            }
        }
    }

    fn serve(&mut self, task: Place, first_new_stay: usize) {
        let instance = self.inserter.instance;
        let service = Score::of_time(instance.service[task as usize]);
        let served = |sweep: &Self, label: &Label, leg: f64| {
            let label = Label {
                spent: label.spent + instance.drain(task),
                score: label.score + service,
                ..*label
            };
            sweep.advance(&label, leg)
        };
        let mut front = std::mem::take(&mut self.under_way);
        let leg = self.last_task().map_or(0.0, |last| instance.travel.time(last, task));
        front.retain_mut(|label| served(self, label, leg).map(|next| *label = next).is_some());
        let recharged = self.reached.iter().filter_map(|&depot| self.recharged_at(depot));
        for label in self.unstarted.iter().copied().chain(recharged) {
            let leg = instance.launch + instance.travel.time(self.place(&label), task);
            if let Some(label) = served(self, &label, leg) {
                self.admit(&mut front, label);
            }
        }
        if front.iter().all(|label| (label.stay as usize) < first_new_stay) {
            self.stays.truncate(first_new_stay);
        }
        self.under_way = front;
        self.unstarted.clear();
        for depot in self.reached.drain(..) {
            self.recharged[instance.depot_index(depot)] = None;
        }
        self.served += 1;
    }

    /// Adds `label` to `front` unless another is as good on both rank and energy.
    fn admit(&self, front: &mut Vec<Label>, label: Label) {
        let rank = |label: &Label| self.inserter.rank(label.score);
        let at = front.partition_point(|other| other.spent <= label.spent);
        if at == 0 || rank(&label).beats(rank(&front[at - 1])) {
            let outdone =
                front[at..].iter().take_while(|other| !rank(other).beats(rank(&label))).count();
            front.splice(at..at + outdone, [label]);
        }
    }

    fn finish_at(&self, end: Place) -> Option<Label> {
        let others = self.reached.iter().filter(|&&depot| depot != end);
        let hops = others.filter_map(|&depot| self.hop(&self.recharged_at(depot)?, end));
        self.best(self.landings(end).chain(hops), |label| label.score)
    }

    pub fn score_to(&self, end: Place) -> Option<Score> {
        self.finish_at(end).map(|label| label.score)
    }

    pub fn route_to(&self, end: Place) -> Option<Route> {
        let label = self.finish_at(end)?;
        let stays_home = self.order.is_empty() && self.place(&label) == end;
        let mut walk = if stays_home { Vec::new() } else { vec![end] };
        let (mut served, mut next) = (self.order.len(), Some(label.stay));
        while let Some(stay) = next.map(|stay| self.stays[stay as usize]) {
            walk.extend(self.order[stay.served as usize..served].iter().rev());
            walk.push(stay.place);
            (served, next) = (stay.served as usize, stay.before);
        }
        walk.reverse();
        Some(Route { walk, score: label.score })
    }
}
