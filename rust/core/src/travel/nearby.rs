//! Finding the places within some travel time of another: exactly, whatever the metric and the wind.

use crate::Place;
use crate::travel::Travel;
use crate::travel::boxes::{Boxes, Quest};
use crate::travel::ruler::Bounds;

/// Up to this many places, looking at each is quicker than building boxes.
const SCANNED_PLACES: usize = 16;
/// Searches look further by this share, so that no last digit hides a place.
const MARGIN: f64 = 1e-6;
/// A time that nothing is within.
const DONE: f64 = f64::NEG_INFINITY;

/// A set of places. "Within" is in either direction, and may include some that are further off.
pub struct Nearby<'a> {
    travel: &'a Travel,
    /// With a `tree`, in the order of its points.
    places: Vec<Place>,
    tree: Option<Tree>,
}

struct Tree {
    boxes: Boxes,
    is_taken: Vec<bool>,
    /// For each box, how many of its points are not taken.
    left: Vec<u32>,
}

impl<'a> Nearby<'a> {
    pub fn new(travel: &'a Travel, places: impl IntoIterator<Item = Place>) -> Self {
        let places: Vec<Place> = places.into_iter().collect();
        let boxes = (places.len() > SCANNED_PLACES).then(|| Boxes::new(travel, places.clone()));
        let Some(boxes) = boxes.flatten() else { return Self { travel, places, tree: None } };
        let places: Vec<Place> = boxes.points.iter().map(|&(_, at)| places[at as usize]).collect();
        let (is_taken, left) = (vec![false; places.len()], boxes.summarise(|_| 1, |a, b| a + b));
        Self { travel, places, tree: Some(Tree { boxes, is_taken, left }) }
    }

    /// The places within `time` of any of `group`.
    pub fn within(&self, group: &[Place], time: f64) -> Vec<Place> {
        let mut found = Vec::new();
        self.search(group, time, |at| {
            found.push(self.places[at]);
            time
        });
        found
    }

    /// The first answer that `ask` gives for a place within `time` of `from`. Near ones come early.
    pub fn find_map<T>(
        &self,
        from: Place,
        time: f64,
        mut ask: impl FnMut(Place) -> Option<T>,
    ) -> Option<T> {
        self.first(from, time, |at| ask(self.places[at]))
    }

    /// Whether `accept` holds for a place within `time` of `from`.
    pub fn any(&self, from: Place, time: f64, accept: impl Fn(Place) -> bool) -> bool {
        self.find_map(from, time, |place| accept(place).then_some(())).is_some()
    }

    /// Takes out of the set a place within `time` of `from` for which `accept` holds.
    pub fn take(
        &mut self,
        from: Place,
        time: f64,
        accept: impl Fn(Place) -> bool,
    ) -> Option<Place> {
        let at = self.first(from, time, |at| accept(self.places[at]).then_some(at))?;
        let Some(Tree { boxes, is_taken, left }) = &mut self.tree else {
            return Some(self.places.swap_remove(at));
        };
        is_taken[at] = true;
        boxes.holding(at).for_each(|cell| left[cell] -= 1);
        Some(self.places[at])
    }

    /// Whether `place` was in the set.
    pub fn remove(&mut self, place: Place) -> bool {
        self.take(place, 0.0, |other| other == place).is_some()
    }

    /// The place from which `goal` is soonest reached.
    pub fn nearest_before(&self, goal: Place) -> Place {
        self.nearest(goal, |place| self.travel.time(place, goal))
    }

    /// The place that is soonest reached from `start`.
    pub fn nearest_after(&self, start: Place) -> Place {
        self.nearest(start, |place| self.travel.time(start, place))
    }

    /// The place with the least `time`, which is never under the quicker way to or from `from`.
    pub fn nearest(&self, from: Place, time: impl Fn(Place) -> f64) -> Place {
        assert!(!self.places.is_empty(), "an empty set has no nearest place");
        let mut best = (f64::INFINITY, Place::MAX);
        self.search(&[from], best.0, |at| {
            let offer = (time(self.places[at]), self.places[at]);
            if offer < best {
                best = offer;
            }
            best.0.next_down()
        });
        best.1
    }

    fn first<T>(
        &self,
        from: Place,
        time: f64,
        mut ask: impl FnMut(usize) -> Option<T>,
    ) -> Option<T> {
        let mut answer = None;
        self.search(&[from], time, |at| {
            answer = ask(at);
            if answer.is_some() { DONE } else { time }
        });
        answer
    }

    /// Shows `visit` positions in `places`. It returns the time within which to look on.
    fn search(&self, group: &[Place], time: f64, mut visit: impl FnMut(usize) -> f64) {
        let Some(tree) = &self.tree else {
            (0..self.places.len()).any(|at| visit(at) == DONE);
            return;
        };
        let positions = group.iter().filter_map(|&place| self.travel.position(place));
        if let Some(from) = Bounds::of(positions) {
            tree.boxes.search(&from, &mut Within { tree, time, visit });
        }
    }
}

struct Within<'a, Visit> {
    tree: &'a Tree,
    time: f64,
    visit: Visit,
}

impl<Visit: FnMut(usize) -> f64> Quest for Within<'_, Visit> {
    #[inline]
    fn is_worth(&self, cell: usize, distance: f64) -> bool {
        // No rule rounds up the time from a place to itself.
        let rounding = self.tree.boxes.ruler.rounding;
        let least = if distance > 0.0 { rounding.apply(distance * (1.0 - MARGIN)) } else { 0.0 };
        least <= self.time && self.tree.left[cell] > 0
    }

    #[inline]
    fn visit(&mut self, point: usize) {
        if self.time != DONE && !self.tree.is_taken[point] {
            self.time = (self.visit)(point);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::travel::{Metric, Motion, Rounding};

    const PLACES: Place = 150;

    fn every_kind_of_travel() -> impl Iterator<Item = Travel> {
        use Metric::{Att, Euclidean, Geodesic, Manhattan, Maximum, TsplibGeo};
        let rules = [(Rounding::None, 1.5), (Rounding::Nearest, 0.0), (Rounding::Next, 0.0)];
        let metrics = [Euclidean, Manhattan, Maximum, Att, TsplibGeo, Geodesic].into_iter();
        metrics.flat_map(move |metric| {
            rules.map(|(rounding, wind)| {
                let mut rng = fastrand::Rng::with_seed(1);
                let step = if matches!(metric, TsplibGeo | Geodesic) { 1e-4 } else { 1.0 };
                let mut coordinate = || f64::from(rng.u8(..30)) * step;
                let points = (0..PLACES).map(|_| [coordinate(), coordinate(), 0.0]).collect();
                Travel::from_points(
                    points,
                    Motion { speed: 2.0, wind: [wind, 0.0], ..Motion::new(metric, rounding) },
                )
            })
        })
    }

    #[test]
    fn nearest_matches_a_full_scan() {
        for travel in every_kind_of_travel() {
            let nearby = Nearby::new(&travel, 50..PLACES);
            let least =
                |time: &dyn Fn(Place) -> f64| (50..PLACES).map(time).fold(f64::INFINITY, f64::min);
            for place in 0..50 {
                assert_eq!(
                    travel.time(nearby.nearest_before(place), place),
                    least(&|from| travel.time(from, place))
                );
                assert_eq!(
                    travel.time(place, nearby.nearest_after(place)),
                    least(&|to| travel.time(place, to))
                );
            }
        }
    }

    #[test]
    fn each_place_in_range_is_taken_once() {
        for travel in every_kind_of_travel() {
            let (mut nearby, mut left) =
                (Nearby::new(&travel, 0..PLACES), Vec::from_iter(0..PLACES));
            for from in 0..20 {
                let time = travel.time(from, ranked(&travel, from, 9));
                let is_near = |to| travel.time(from, to) <= time;
                let expected: Vec<Place> = left.extract_if(.., |&mut to| is_near(to)).collect();
                let within = nearby.within(&[from, from + 1], time);
                assert!(expected.iter().all(|place| within.contains(place)));
                let mut taken =
                    Vec::from_iter(std::iter::from_fn(|| nearby.take(from, time, is_near)));
                taken.sort_unstable();
                assert_eq!(taken, expected);
            }
        }
    }

    fn ranked(travel: &Travel, from: Place, rank: usize) -> Place {
        let mut places = Vec::from_iter(0..PLACES);
        places.sort_by(|&a, &b| travel.time(from, a).total_cmp(&travel.time(from, b)));
        places[rank]
    }
}
