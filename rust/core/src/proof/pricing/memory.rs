//! The ng-route rule: a trip may come back to a task only once it has forgotten it.

use super::network::Network;

const FIRST_NEIGHBOURS: usize = 8;
const UNKNOWN: u8 = u8::MAX;

/// Tasks remembered at a node, as bits by their position among that node's neighbours.
pub type Recall = u64;

/// Which tasks can be remembered at each task. The task itself comes first.
pub struct Memory {
    nodes: usize,
    neighbours: Vec<Vec<u32>>,
    positions: Vec<u8>,
}

impl Memory {
    pub fn new(network: &Network) -> Self {
        let nodes = network.nodes;
        let mut memory = Self {
            nodes,
            neighbours: vec![Vec::new(); nodes],
            positions: vec![UNKNOWN; nodes * nodes],
        };
        for task in 0..network.tasks {
            let loop_energy =
                |&other: &usize| network.energy(task, other) + network.energy(other, task);
            let mut others: Vec<usize> = (0..network.tasks).collect();
            others.sort_by(|a, b| loop_energy(a).total_cmp(&loop_energy(b)));
            for other in [task].into_iter().chain(others) {
                memory.remember(task, other, FIRST_NEIGHBOURS);
            }
        }
        memory
    }

    fn remember(&mut self, at: usize, task: usize, most: usize) -> bool {
        let position = &mut self.positions[at * self.nodes + task];
        let is_new = *position == UNKNOWN && self.neighbours[at].len() < most;
        if is_new {
            *position = self.neighbours[at].len() as u8;
            self.neighbours[at].push(task as u32);
        }
        is_new
    }

    /// Rules out the cycles of `path`, as far as `most` neighbours allow. Tells if it learnt any.
    pub fn forbid_cycles(&mut self, path: &[u32], most: usize) -> bool {
        let most = most.min(Recall::BITS as usize);
        let tasks = path.get(1..path.len().saturating_sub(1)).unwrap_or_default();
        let mut has_learnt = false;
        for (first, &task) in tasks.iter().enumerate() {
            let later = &tasks[first + 1..];
            let cycle = &later[..later.iter().position(|&next| next == task).unwrap_or(0)];
            let has_room = |&at: &u32| {
                self.bit(at as usize, task as usize) != 0
                    || self.neighbours[at as usize].len() < most
            };
            if cycle.iter().all(has_room) {
                for &at in cycle {
                    has_learnt |= self.remember(at as usize, task as usize, most);
                }
            }
        }
        has_learnt
    }

    #[inline]
    fn bit(&self, at: usize, task: usize) -> Recall {
        Recall::checked_shl(1, u32::from(self.positions[at * self.nodes + task])).unwrap_or(0)
    }

    /// What is still remembered on arriving at `to`, before `to` itself is added; `None` if `to`
    /// is among the tasks remembered.
    #[inline]
    pub fn carry(&self, mut recall: Recall, from: usize, to: usize) -> Option<Recall> {
        if recall & self.bit(from, to) != 0 {
            return None;
        }
        let mut carried = 0;
        while recall != 0 {
            carried |=
                self.bit(to, self.neighbours[from][recall.trailing_zeros() as usize] as usize);
            recall &= recall - 1;
        }
        Some(carried)
    }
}
