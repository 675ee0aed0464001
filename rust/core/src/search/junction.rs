//! Two trips that meet, and where else they could: judged before anything is changed.

use super::anneal::Annealer;
use super::layout::positive;
use crate::Place;

/// One of the two trips, without its leg to the depot where they meet.
#[derive(Clone, Copy)]
pub struct Half {
    pub end: u32,
    /// Its last node on the way there.
    node: u32,
    /// What it uses beyond its room: mostly negative.
    excess: f64,
}

pub struct Junction {
    /// The trip that arrives, and the one that leaves.
    pub halves: [Half; 2],
    /// The leg that would join the halves.
    bridge: f64,
    present: Cut,
}

/// A recharge `shift` tasks after the present one. With no depot, the trips are one.
#[derive(Clone, Copy)]
pub struct Cut {
    pub shift: isize,
    pub depot: Option<Place>,
    /// What it costs beyond the joined trip, without and with the price of overload.
    cost: f64,
    pub value: f64,
    overload: f64,
}

impl Annealer<'_> {
    pub fn junction(&self, end: u32, partner: u32) -> Junction {
        let (arena, layout) = (self.arena, &self.layout);
        let ends = if layout.side(end) == 1 { [end, partner] } else { [partner, end] };
        let inward = ends.map(|end| layout.onward(end, layout.side(end) == 0));
        let halves = [0, 1].map(|half| {
            let (end, (node, leg)) = (ends[half], inward[half]);
            let load = &layout.loads[layout.nodes[end].trip];
            let energy = if load.tasks == 0 { arena.instance.launch } else { load.energy - leg };
            let far_end = layout.end(layout.nodes[end].trip, 1 - layout.side(end));
            Half { end, node, excess: energy - layout.room(load.robot, layout.station(far_end)) }
        });
        let [from, to] = halves.map(|half| layout.nodes[half.node].place);
        let bridge = arena.leg(from, to);
        let (legs, excesses) = (inward.map(|step| step.1), halves.map(|half| half.excess));
        let present = self.cut_at(0, layout.nodes[end].place, legs, bridge, excesses);
        Junction { halves, bridge, present }
    }

    /// A recharge at `depot`, whose `legs` take the place of `skipped`.
    #[inline(always)]
    fn cut_at(
        &self,
        shift: isize,
        depot: Place,
        legs: [f64; 2],
        skipped: f64,
        excesses: [f64; 2],
    ) -> Cut {
        let stop = self.arena.charger(depot);
        let fixed = stop.time + stop.fee + self.arena.instance.launch + self.goal.trip_fee;
        let (cost, one, two) =
            (legs[0] + legs[1] - skipped + fixed, excesses[0] + legs[0], excesses[1] + legs[1]);
        let value = cost + self.penalty(one) + self.penalty(two);
        Cut { shift, depot: Some(depot), cost, value, overload: positive(one) + positive(two) }
    }

    pub fn uncut(&self, &Junction { halves: [first, second], bridge, .. }: &Junction) -> Cut {
        let excess =
            first.excess + second.excess + bridge + self.arena.room - self.arena.instance.launch;
        Cut {
            shift: 0,
            depot: None,
            cost: 0.0,
            value: self.penalty(excess),
            overload: positive(excess),
        }
    }

    /// What `cut` adds in cost and overload, as a kick is judged.
    pub fn harm(&self, Junction { present, .. }: &Junction, cut: &Cut) -> f64 {
        cut.cost - present.cost + self.price.min(1.0) * (cut.overload - present.overload)
    }

    /// The best recharge, at `depot` if that is given. It may stay as it is if all do `most_harm`.
    pub fn best_cut(&self, junction: &Junction, depot: Option<Place>, most_harm: f64) -> Cut {
        let (arena, layout, mut best) = (self.arena, &self.layout, junction.present);
        if depot.is_some() && depot != best.depot {
            best.value += most_harm * self.price.max(1.0);
        }
        // Outward from the present recharge, until the trip that grows is too long.
        for (half, step) in [(0, -1), (1, 1)] {
            let (own, other) = (junction.halves[half], junction.halves[1 - half]);
            let is_forward = layout.side(own.end) == 0;
            let (mut node, mut inner) = (own.node, layout.nodes[other.node].place);
            let (mut shift, mut leg, mut excesses) =
                (0, junction.bridge, [own.excess, other.excess]);
            while self.penalty(excesses[1]) < best.value {
                let outer = layout.nodes[node].place;
                let spare = best.value - self.penalty(excesses[0]) - self.penalty(excesses[1]);
                let beside =
                    if layout.is_task(node) || inner >= arena.tasks { outer } else { inner };
                if spare > 0.0 {
                    for depot in self.depots_to_try(beside, depot, leg + spare / 2.0) {
                        let legs = match is_forward {
                            true => [arena.leg(depot, outer), arena.leg(inner, depot)],
                            false => [arena.leg(outer, depot), arena.leg(depot, inner)],
                        };
                        let cut = self.cut_at(shift, depot, legs, leg, excesses);
                        best = if cut.value < best.value { cut } else { best };
                    }
                }
                let Some((drain, _)) = arena.work.get(node as usize) else { break };
                excesses[1] += leg + drain;
                (inner, shift, (node, leg)) =
                    (outer, shift + step, layout.onward(node, is_forward));
                excesses[0] -= leg + drain;
            }
        }
        best
    }
}
