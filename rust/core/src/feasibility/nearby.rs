//! Finding the depots near a place, exactly, whatever the metric and the wind.

use super::relaxation::most_saved;
use crate::Place;
use crate::neighbours::PlaceIndex;
use crate::travel::{Metric, Motion, Point, Travel};

pub struct Nearby<'a> {
    travel: &'a Travel,
    index: PlaceIndex<'a>,
    /// Sorted along `axis`, the one on which they spread widest.
    depots: Vec<(Point, Place)>,
    axis: usize,
}

/// The longest straight line between two positions that one unit of time can cover.
fn top_speed(motion: Motion) -> f64 {
    let scale = match motion.metric {
        Metric::Euclidean | Metric::Manhattan | Metric::Geodesic => 1.0,
        Metric::Maximum => 3_f64.sqrt(),
        Metric::Att => 10_f64.sqrt(),
        Metric::TsplibGeo => 1.0 / 6378.0,
    };
    scale * (motion.speed + motion.wind[0].hypot(motion.wind[1]))
}

impl<'a> Nearby<'a> {
    /// There must be at least one depot.
    pub fn new(travel: &'a Travel, depots: impl IntoIterator<Item = Place>) -> Self {
        let locate = |depot| (travel.position(depot).unwrap_or_default(), depot);
        let mut depots: Vec<_> = depots.into_iter().map(locate).collect();
        let spread = |axis: &usize| {
            let values = depots.iter().map(|(point, _)| point[*axis]);
            values.clone().fold(f64::MIN, f64::max) - values.fold(f64::MAX, f64::min)
        };
        let axis = (0..3).max_by(|a, b| spread(a).total_cmp(&spread(b))).unwrap_or(0);
        depots.sort_by(|a, b| a.0[axis].total_cmp(&b.0[axis]));
        let index = PlaceIndex::new(travel, depots.iter().map(|&(_, depot)| depot));
        Self { travel, index, depots, axis }
    }

    /// A quick guess at the depot nearest to `place`.
    pub fn guess(&self, place: Place) -> Place {
        self.index.nearest(place, 1).first().copied().unwrap_or(place)
    }

    /// Every depot within `time` of `place` in either direction, and perhaps some more.
    pub fn within(&self, place: Place, time: f64) -> impl Iterator<Item = Place> + Clone {
        let centre = self.travel.position(place).unwrap_or_default();
        let radius = self.travel.motion().map_or(f64::INFINITY, |motion| {
            let most_rounded_off = most_saved(motion.rounding);
            (time + most_rounded_off).max(0.0) * top_speed(motion) * (1.0 + 1e-6) + 1e-7
        });
        let offset = move |point: &Point| point[self.axis] - centre[self.axis];
        let first = self.depots.partition_point(|(point, _)| offset(point) < -radius);
        let strip = self.depots[first..].iter().take_while(move |(at, _)| offset(at) <= radius);
        strip.filter_map(move |&(point, depot)| {
            let squared: f64 = (0..3).map(|axis| (point[axis] - centre[axis]).powi(2)).sum();
            (squared <= radius * radius).then_some(depot)
        })
    }

    /// The depot from which `place` is soonest reached, and the one soonest reached from it.
    pub fn nearest_both_ways(&self, place: Place) -> (Place, Place) {
        let (travel, guess) = (self.travel, self.guess(place));
        let depots = self.within(place, travel.time(guess, place).max(travel.time(place, guess)));
        let from = quickest(depots.clone(), |depot| travel.time(depot, place));
        let to = quickest(depots, |depot| travel.time(place, depot));
        (from.map_or(guess, |(_, depot)| depot), to.map_or(guess, |(_, depot)| depot))
    }
}

/// The least `time` among `options`, and the option that has it.
pub fn quickest<T: Copy>(
    options: impl IntoIterator<Item = T>,
    time: impl Fn(T) -> f64,
) -> Option<(f64, T)> {
    options.into_iter().map(|option| (time(option), option)).min_by(|a, b| a.0.total_cmp(&b.0))
}
