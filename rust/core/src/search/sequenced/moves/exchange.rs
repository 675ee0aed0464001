//! Exchanging two legs. Within a run that is 2-opt; between two, 2-opt*, it swaps their tails.

use super::LocalSearch;
use crate::Place;

/// Two legs to cut, each named by the node that it leaves.
#[derive(Clone, Copy)]
struct Cuts {
    nodes: [u32; 2],
    /// Whether those two nodes are joined, so that what lies between them is turned round.
    is_turned: bool,
}

impl LocalSearch<'_> {
    /// Joins an end of `task` to one nearby, by a random one of the exchanges that add less than
    /// `most` to the legs. On failure the caller must roll back.
    pub fn exchange(&mut self, task: u32, most: f64) -> Option<()> {
        let (context, state, kind) = (self.context, &self.state, self.state.kind(task));
        let (nodes, is_ahead) = (&state.nodes, self.rng.bool());
        let own = if is_ahead { task } else { nodes[task].before };
        let end = if is_ahead { nodes[task].exit } else { nodes[task].entry };
        let (mut found, mut best) = (0, None);
        for near in context.near_ends.of(end).iter().take(self.params.two_opt_neighbours as usize) {
            let other = state.job.task(near.place).filter(|&other| state.is_in(other));
            let Some(other) = other.filter(|_| f64::from(near.time) < f64::from(f32::MAX)) else {
                continue;
            };
            let sides = [
                (nodes[other].exit, other, is_ahead),
                (nodes[other].entry, nodes[other].before, !is_ahead),
            ];
            for (_, cut, is_turned) in
                sides.into_iter().filter(|side| side.0 == near.place && side.1 != own)
            {
                if (!is_turned && state.run(cut) == state.run(own))
                    || (is_turned && state.job.has_windows && self.rng.u8(..4) > 0)
                {
                    continue;
                }
                let [a, b] =
                    [own, cut].map(|node| (nodes[node].exit, nodes[nodes[node].after].entry));
                let legs =
                    if is_turned { [(a.0, b.0), (a.1, b.1)] } else { [(a.0, b.1), (b.0, a.1)] };
                let added: f64 = legs.iter().map(|&(from, to)| kind.travel.gap(from, to)).sum();
                if added - kind.travel.gap(a.0, a.1) - kind.travel.gap(b.0, b.1) < most {
                    found += 1;
                    best = if self.rng.u32(..found) == 0 {
                        Some(Cuts { nodes: [own, cut], is_turned })
                    } else {
                        best
                    };
                }
            }
        }
        let Cuts { nodes: cuts, is_turned } = best?;
        let is_one_lane = state.lane(cuts[0]).head == state.lane(cuts[1]).head;
        if state.run(cuts[0]) == state.run(cuts[1]) || (is_turned && is_one_lane && self.rng.bool())
        {
            self.turn(cuts)
        } else {
            self.swap_tails(cuts, is_turned)
        }
    }

    fn turn(&mut self, cuts: [u32; 2]) -> Option<()> {
        let state = &self.state;
        let onward = |side: usize| state.onward(cuts[side]).chain(std::iter::repeat(cuts[side]));
        let steps = || onward(0).zip(onward(1)).take(self.params.longest_turn as usize);
        let meeting = steps().find(|&(a, b)| a == cuts[1] || b == cuts[0])?;
        let [before, last] = if meeting.0 == cuts[1] { cuts } else { [cuts[1], cuts[0]] };
        let after = state.nodes[last].after;
        let visits = self.suited(before, state.between(before, after).collect(), true)?;
        self.state.replace(before, after, &visits);
        self.gaps.extend([before, self.state.nodes[after].before]);
        Some(())
    }

    /// The first run keeps its beginning. With `is_turned` the second keeps its end.
    fn swap_tails(&mut self, cuts: [u32; 2], is_turned: bool) -> Option<()> {
        let state = &self.state;
        let tail = |cut: u32| Some([cut, state.stop(state.trips_of(state.run(cut)).last()?).next]);
        let head = [state.run(cuts[1]), state.nodes[cuts[1]].after];
        let ranges = [tail(cuts[0])?, if is_turned { head } else { tail(cuts[1])? }];
        let taken = |side: usize| {
            let [before, after] = ranges[1 - side];
            let visits: Vec<Place> =
                state.between(before, after).take(self.params.longest_turn as usize + 1).collect();
            (visits.len() <= self.params.longest_turn as usize).then_some(())?;
            self.suited(ranges[side][0], visits, is_turned)
        };
        let visits = [taken(0)?, taken(1)?];
        self.state.replace(ranges[0][0], ranges[0][1], &[]);
        self.state.replace(ranges[1][0], ranges[1][1], &visits[1]);
        self.state.replace(ranges[0][0], ranges[0][1], &visits[0]);
        for [before, after] in ranges {
            self.gaps.extend([before, self.state.nodes[after].before]);
        }
        Some(())
    }

    /// `visits` for the robot of `node`, if it can serve them: backwards if `is_turned`, and each
    /// pass then the other way round if it may be.
    fn suited(&self, node: u32, mut visits: Vec<Place>, is_turned: bool) -> Option<Vec<Place>> {
        let (job, kind) = (self.state.job, self.state.kind(node));
        for visit in visits.iter_mut().filter(|visit| job.task(**visit).is_some()) {
            let ways = if is_turned { [job.reversed(*visit), *visit] } else { [*visit; 2] };
            *visit = ways.into_iter().find(|&way| job.serving(kind, way).is_some())?;
        }
        if is_turned {
            visits.reverse();
        }
        Some(visits)
    }
}
