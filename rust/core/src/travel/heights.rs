//! What climbing and descending add to a leg's ground track.

use std::sync::Arc;

use super::terrain::Flights;
use crate::Place;

#[derive(Clone, Copy, Debug)]
pub struct Level {
    /// A depot's is that of the ground that it is on.
    pub height: f64,
    /// Whether a robot takes off from here and lands here.
    pub is_grounded: bool,
    /// A leg between places of different groups is a transit.
    pub group: i64,
}

/// How a robot changes height, and at what heights it cruises.
#[derive(Clone, Copy, Debug)]
pub struct Climbing {
    /// How high to climb over a depot, where the leg's other end is no higher than it.
    pub hop: f64,
    pub transit: Option<f64>,
    pub climb_rate: f64,
    pub descent_rate: f64,
}

/// What some flying takes: its time, and the metres that it climbs.
#[derive(Clone, Copy, Debug, Default)]
pub struct Effort {
    pub time: f64,
    pub rise: f64,
}

impl std::ops::Add for Effort {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self { time: self.time + other.time, rise: self.rise + other.rise }
    }
}

impl Climbing {
    /// The heights at which the ground track from `a` to `b` begins and ends.
    #[inline]
    pub fn cruising(&self, a: &Level, b: &Level) -> [f64; 2] {
        if let Some(transit) = self.transit.filter(|_| a.group != b.group) {
            let pads = [a, b].into_iter().filter(|end| end.is_grounded);
            return [pads.map(|pad| pad.height).reduce(f64::max).unwrap_or(0.0) + transit; 2];
        }
        let over = |pad: f64, other: f64| if other > pad { other } else { pad + self.hop };
        match (a.is_grounded, b.is_grounded) {
            (false, false) => [a.height, b.height],
            (true, false) => [over(a.height, b.height), b.height],
            (false, true) => [a.height, over(b.height, a.height)],
            (true, true) => [a.height.max(b.height) + self.hop; 2],
        }
    }

    /// A straight piece lasts as long as the slower of its track and its change of height needs.
    #[inline]
    pub fn piece(&self, track: f64, change: f64) -> Effort {
        let rate = if change > 0.0 { self.climb_rate } else { -self.descent_rate };
        Effort { time: track.max(change / rate), rise: change.max(0.0) }
    }

    /// The moves on the spot, before and after a track that is flown between the heights `cruise`.
    #[inline]
    pub fn verticals(&self, a: &Level, b: &Level, cruise: [f64; 2]) -> Effort {
        self.piece(0.0, cruise[0] - a.height) + self.piece(0.0, b.height - cruise[1])
    }
}

/// Each place's height, and the price of a leg among them: its time, or its energy.
#[derive(Clone, Debug)]
pub struct Heights {
    pub levels: Vec<Level>,
    pub climbing: Climbing,
    /// The price of a unit of time, and that of a metre's climb on top of it.
    pub draw: f64,
    pub surcharge: f64,
    /// Over a terrain: its legs, and each place's number among theirs.
    pub flights: Option<(Arc<Flights>, Vec<Place>)>,
}

impl Heights {
    #[inline]
    pub(super) fn price(&self, from: usize, to: usize, track: f64) -> f64 {
        let (a, b, climbing) = (&self.levels[from], &self.levels[to], &self.climbing);
        let effort = if let Some((flights, numbers)) = &self.flights {
            flights.effort(numbers[from] as usize, numbers[to] as usize)
        } else {
            let cruise = climbing.cruising(a, b);
            climbing.verticals(a, b, cruise) + climbing.piece(track, cruise[1] - cruise[0])
        };
        effort.time * self.draw + effort.rise * self.surcharge
    }

    pub(super) fn among(&self, places: &[Place]) -> Self {
        let levels = places.iter().map(|&place| self.levels[place as usize]).collect();
        let flights = self.flights.as_ref().map(|(flights, numbers)| {
            (flights.clone(), places.iter().map(|&place| numbers[place as usize]).collect())
        });
        Self { levels, flights, ..*self }
    }

    /// The least that a unit of a track's time is priced at.
    pub(super) fn least_draw(&self) -> f64 {
        self.draw + (self.surcharge * self.climbing.climb_rate).min(0.0)
    }

    /// Whether a leg that is as quick either way stays so.
    pub(super) fn are_symmetric(&self) -> bool {
        let Climbing { climb_rate, descent_rate, .. } = self.climbing;
        let is_level = || self.levels.windows(2).all(|two| two[0].height == two[1].height);
        (climb_rate == descent_rate && self.surcharge == 0.0)
            || (self.flights.is_none() && is_level())
    }

    /// Whether all depots are level, and every track is flown at one height. If not, a detour can
    /// be quicker than a leg: it may climb on the way, where the leg climbs on the spot.
    pub(super) fn are_uniform(&self) -> bool {
        let Climbing { hop, transit, .. } = self.climbing;
        let flown = |level: &Level| level.height + if level.is_grounded { hop } else { 0.0 };
        let is_alike = |two: &[Level]| flown(&two[0]) == flown(&two[1]);
        let is_transit = |level: &Level| transit.is_none_or(|at| at == hop && at == flown(level));
        self.flights.is_none()
            && self.levels.windows(2).all(is_alike)
            && self.levels.iter().all(is_transit)
    }
}
