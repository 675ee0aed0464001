//! Where a robot starts and ends, and with how much charge.

use crate::Place;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Role {
    #[default]
    Recharge,
    Start,
    Finish,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum End {
    Start,
    Any,
    At(Place),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Robot {
    /// `None` leaves the choice of depot to the solver.
    pub start: Option<Place>,
    pub end: End,
    /// The share of a full battery in hand at the start.
    pub charge: f64,
}

impl Robot {
    /// A closed route from any depot, on a full battery: the paper's robot.
    pub const FREE: Self = Self { start: None, end: End::Start, charge: 1.0 };

    /// Where the route must end, unless the solver chooses that.
    pub fn last_depot(&self) -> Option<Place> {
        match self.end {
            End::Start => self.start,
            End::Any => None,
            End::At(depot) => Some(depot),
        }
    }

    /// Whether a route from `start` may finish on the depot `end`.
    pub fn may_end(&self, start: Place, end: Place) -> bool {
        match self.end {
            End::Start => end == start,
            End::Any => true,
            End::At(depot) => end == depot,
        }
    }

    /// Whether the solver chooses the depot that has `role` in this robot's route.
    pub fn is_free(&self, role: Role) -> bool {
        match (role, self.end) {
            (Role::Recharge, _) | (Role::Finish, End::Any) => true,
            (Role::Finish, End::At(_)) => false,
            (Role::Start, _) | (Role::Finish, End::Start) => self.start.is_none(),
        }
    }
}
