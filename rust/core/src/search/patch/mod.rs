//! A few dozen neighbouring tasks, copied out of a state with the legs round them, and pasted back.
//!
//! In between, tasks move far more quickly than in the state: all is in the first cache, nothing is
//! journaled, and a change that comes to nothing never touches the state.

pub mod detours;
mod extent;
pub mod layout;
mod legs;

use arrayvec::ArrayVec;
use extent::Extent;
use layout::{LEGS, Layout, SPOTS, Spot, TRIPS};
use legs::Legs;

use super::evaluator::Evaluator;
use super::params::Params;
use super::state::{NONE, State, Subproblem, Tally};
use crate::model::Segment;

pub struct Patch<'a> {
    pub extent: Extent,
    pub legs: Legs<'a>,
    /// What serving each task takes.
    pub serving: ArrayVec<Segment, LEGS>,
    /// Each spot's node in the state. The ends of the spare loop have none yet.
    nodes: ArrayVec<u32, SPOTS>,
}

impl<'a> Patch<'a> {
    pub fn new(problem: &'a Subproblem) -> Self {
        let (extent, legs) = (Extent::new(problem.tasks), Legs::new(problem));
        Self { extent, legs, serving: ArrayVec::new(), nodes: ArrayVec::new() }
    }

    /// Moves to about `size` tasks round `seeds`, and returns how they lie.
    pub fn copy(
        &mut self,
        state: &State,
        params: &Params,
        evaluator: &Evaluator,
        seeds: [u32; 2],
        size: usize,
    ) -> Layout {
        let Self { extent, legs, serving, nodes } = self;
        extent.gather(state, params, seeds, size);
        extent.reach_depots(state, params, evaluator);
        *serving = extent.tasks.iter().map(|&task| state.serving[task as usize]).collect();
        *nodes = extent.tasks.iter().chain(&extent.entries).copied().collect();

        let mut layout = Layout::empty(evaluator.value(state.totals));
        let onward = |node: u32| state.nodes.get(node as usize);
        for (mut spot, mut node) in (extent.tasks.len() as Spot..).zip(extent.entries.clone()) {
            let (exit, trip) = (nodes.len() as Spot, onward(node).map_or(NONE, |node| node.trip));
            let host = extent.hosts.iter().take_while(|host| host.trip != trip).count();
            while spot != exit {
                let (after, leg) = onward(node).map_or((NONE, 0.0), |node| (node.after, node.leg));
                let next = extent.spot(after).unwrap_or(exit);
                layout.link(spot, next, leg);
                layout.trip[spot as usize] = host as u8;
                (spot, node) = (next, after);
            }
            nodes.push(node);
        }
        for (number, host) in extent.hosts.iter().enumerate() {
            let body = if host.trip == NONE { Segment::default() } else { state.body(host.trip) };
            layout.accounts[number] = host.account(evaluator, body);
            layout.delays[number] = state.delay(host.frame.robot).unwrap_or(f64::MIN);
        }
        legs.reset(nodes.iter().map(|&node| extent.place(state, node)));
        layout
    }

    /// Makes `state`, which has not changed since the copy, lie as `layout` does.
    pub fn paste(&mut self, state: &mut State, layout: &Layout) {
        let (legs, Self { extent: Extent { hosts, .. }, nodes, .. }) = (self.extent.legs(), self);
        for (host, account) in hosts.iter_mut().zip(&layout.accounts) {
            if host.trip == NONE && account.body.tasks > 0 {
                host.trip = state.put(host.frame, &[]);
                let ends = nodes.iter_mut().filter(|node| **node == NONE);
                ends.enumerate().for_each(|(side, end)| *end = state.end(host.trip, side));
            }
        }
        let mut is_changed = [false; TRIPS];
        for (spot, &node) in nodes[..legs].iter().enumerate().filter(|spot| *spot.1 != NONE) {
            let (host, after) = (layout.trip[spot] as usize, nodes[layout.after[spot] as usize]);
            if (state.nodes[node].after, state.nodes[node].trip) != (after, hosts[host].trip) {
                state.nodes.edit(node).trip = hosts[host].trip;
                state.link(node, after);
                is_changed[host] = true;
            }
        }
        for (number, host) in hosts.iter().enumerate().filter(|host| is_changed[host.0]) {
            let body = layout.accounts[number].body;
            state.grow(host.trip, body - state.body(host.trip));
            if host.is_loop && body.tasks == 0 {
                state.take(host.trip);
            }
        }
    }

    /// That of the trips that pass through.
    pub fn tally(&self, layout: &Layout) -> Tally {
        let hosts = self.extent.hosts.iter().zip(&layout.accounts);
        hosts.map(|(host, account)| host.tally(account.body)).sum()
    }

    /// How many of those are loops that serve a task.
    pub fn loops(&self, layout: &Layout) -> i32 {
        let hosts = self.extent.hosts.iter().zip(&layout.accounts);
        hosts.filter(|(host, account)| host.is_loop && account.body.tasks > 0).count() as i32
    }
}
