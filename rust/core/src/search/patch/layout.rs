//! How the tasks of a patch lie, in arrays that are quick to scan and to copy.

use crate::model::{Segment, Time};

/// A task of a patch, or a fixed node at which a trip enters or leaves it. Tasks come first, then
/// entries, then exits.
pub type Spot = u8;
pub const SPOTS: usize = 1 << Spot::BITS;

/// The most spots that a leg leaves, and the most trips that they lie on.
pub const LEGS: usize = 96;
pub const TRIPS: usize = 20;

/// Where no leg leaves a spot. Any detour from there is too long.
pub const NO_LEG: Time = -1e30;

/// A whole trip, with what it does outside the patch.
#[derive(Clone, Copy, Default)]
pub struct Account {
    pub body: Segment,
    /// Without lateness, which is a matter of the robot.
    pub value: f64,
    pub duration: Time,
}

#[derive(Clone)]
pub struct Layout {
    pub after: [Spot; LEGS],
    pub before: [Spot; 2 * LEGS],
    pub trip: [u8; LEGS],
    pub leg: [Time; LEGS],
    pub accounts: [Account; TRIPS],
    /// The time by which each robot passes its deadline, under the number of its first trip.
    pub delays: [Time; TRIPS],
    /// That of the whole state.
    pub value: f64,
}

impl Layout {
    pub fn empty(value: f64) -> Self {
        Self {
            after: [0; _],
            before: [0; _],
            trip: [0; _],
            leg: [NO_LEG; _],
            accounts: Default::default(),
            delays: [f64::MIN; _],
            value,
        }
    }

    /// Whether `spot` is on a trip, with a leg ahead of it.
    pub fn holds(&self, spot: Spot) -> bool {
        self.leg.get(spot as usize).is_some_and(|&leg| leg != NO_LEG)
    }

    #[inline(always)]
    pub fn link(&mut self, from: Spot, to: Spot, leg: Time) {
        (self.after[from as usize], self.leg[from as usize]) = (to, leg);
        self.before[to as usize] = from;
    }
}
