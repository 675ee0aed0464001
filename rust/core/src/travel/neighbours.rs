//! Finding the places near a given one, without looking at them all.

use std::num::NonZero;
use std::ops::Range;

use kiddo::{ImmutableKdTree, SquaredEuclidean};
use rayon::prelude::*;

use crate::Place;
use crate::travel::{Point, Travel};

/// Up to this many places, looking at each is quicker than a tree.
const SCANNED_PLACES: usize = 64;

/// A set of places that can be searched by nearness.
pub struct PlaceIndex<'a> {
    travel: &'a Travel,
    /// With `sites`, places that share a position stand together, in rising order.
    places: Vec<Place>,
    sites: Option<Sites>,
}

/// The distinct positions: a tree cannot split a crowd that stands in one spot.
struct Sites {
    tree: Tree,
    starts: Vec<usize>,
}

enum Tree {
    Flat(ImmutableKdTree<f64, 2>),
    Solid(ImmutableKdTree<f64, 3>),
}

impl Tree {
    fn new(points: &[Point]) -> Option<Self> {
        if points.iter().all(|point| point[2] == points[0][2]) {
            let flat: Vec<_> = points.iter().map(|&[x, y, _]| [x, y]).collect();
            ImmutableKdTree::new_from_slice(&flat).ok().map(Self::Flat)
        } else {
            ImmutableKdTree::new_from_slice(points).ok().map(Self::Solid)
        }
    }

    fn nearest(&self, point: Point, count: NonZero<usize>) -> Vec<u32> {
        let found = match self {
            Self::Flat(tree) => tree
                .query(&[point[0], point[1]])
                .nearest_n::<SquaredEuclidean<f64>>(count)
                .execute(),
            Self::Solid(tree) => {
                tree.query(&point).nearest_n::<SquaredEuclidean<f64>>(count).execute()
            }
        };
        found.into_iter().map(|site| site.item).collect()
    }
}

impl Sites {
    fn new(travel: &Travel, places: &mut [Place]) -> Option<Self> {
        let mut located: Vec<(Point, Place)> = places
            .iter()
            .map(|&place| Some((travel.position(place)?, place)))
            .collect::<Option<_>>()?;
        located.par_sort_unstable_by_key(|&(point, place)| (point.map(f64::to_bits), place));
        let (mut points, mut starts) = (Vec::new(), Vec::new());
        for (index, &(point, place)) in located.iter().enumerate() {
            places[index] = place;
            if points.last() != Some(&point) {
                points.push(point);
                starts.push(index);
            }
        }
        starts.push(places.len());
        Some(Self { tree: Tree::new(&points)?, starts })
    }
}

impl<'a> PlaceIndex<'a> {
    pub fn new(travel: &'a Travel, places: impl IntoIterator<Item = Place>) -> Self {
        let mut places: Vec<Place> = places.into_iter().collect();
        let sites = (places.len() > SCANNED_PLACES).then(|| Sites::new(travel, &mut places));
        Self { travel, places, sites: sites.flatten() }
    }

    /// The `count` places nearest to `from` by [`Travel::gap`], nearest first, `from` left out.
    ///
    /// Exact wherever [`Travel::position`] ranks places as travel does.
    pub fn nearest(&self, from: Place, count: usize) -> Vec<Place> {
        self.nearest_with_crowds_thinned(from, count, count)
    }

    fn nearest_with_crowds_thinned(&self, from: Place, count: usize, crowd: usize) -> Vec<Place> {
        let mut found: Vec<(f64, Place)> = Vec::with_capacity(count + 1);
        let measure = |&place: &Place| (self.travel.gap(from, place), place);
        let is_other = |&&place: &&Place| place != from;
        if let (Some(sites), Some(point)) = (&self.sites, self.travel.position(from)) {
            for site in sites.tree.nearest(point, NonZero::<usize>::MIN.saturating_add(count)) {
                let site = site as usize;
                let members = &self.places[sites.starts[site]..sites.starts[site + 1]];
                // Each member of a crowd looks first to the next, so that the crowd links up.
                let (before, after) = members.split_at(members.partition_point(|&p| p < from));
                found.extend(after.iter().chain(before).filter(is_other).take(crowd).map(measure));
            }
        } else {
            found.extend(self.places.iter().filter(is_other).map(measure));
            if found.len() > count {
                found.select_nth_unstable_by(count, |a, b| a.0.total_cmp(&b.0));
                found.truncate(count);
            }
        }
        found.sort_by(|a, b| a.0.total_cmp(&b.0));
        found.into_iter().take(count).map(|(_, place)| place).collect()
    }

    /// Like [`Self::nearest`], but looks `reach` places out for one in every direction: the edges
    /// that join clusters are seldom among the very nearest.
    pub fn around(&self, from: Place, count: usize, reach: usize) -> Vec<Place> {
        let mut pool = self.nearest_with_crowds_thinned(from, reach.max(count), count.div_ceil(3));
        let direction = |place| match (self.travel.position(from), self.travel.position(place)) {
            (Some(a), Some(b)) => (0..3).map(|axis| usize::from(b[axis] > a[axis]) << axis).sum(),
            _ => 0,
        };
        let mut seen = [false; 8];
        let is_first: Vec<bool> = pool
            .iter()
            .map(|&place| !std::mem::replace(&mut seen[direction(place)], true))
            .collect();
        let mut spare = count.saturating_sub(seen.iter().filter(|&&seen| seen).count());
        let mut is_first = is_first.into_iter();
        pool.retain(|_| {
            is_first.next() == Some(true) || spare.checked_sub(1).map(|left| spare = left).is_some()
        });
        pool.truncate(count);
        pool
    }
}

/// A list of equal length for each of the places `0..n`, in one allocation.
pub struct Lists<Item = Place> {
    width: usize,
    items: Vec<Item>,
}

impl<Item: Copy + Default + Send> Lists<Item> {
    /// Lists shorter than `width` repeat their last place; with `width > 0` none may be empty.
    pub fn new(count: usize, width: usize, list: impl Fn(Place) -> Vec<Item> + Sync) -> Self {
        let mut items = vec![Item::default(); count * width];
        let rows = items.par_chunks_mut(width.max(1)).with_min_len(256);
        rows.enumerate().for_each(|(place, row)| {
            let found = list(place as Place);
            for (rank, item) in row.iter_mut().enumerate() {
                *item = found[rank.min(found.len() - 1)];
            }
        });
        Self { width, items }
    }

    #[inline]
    pub fn of(&self, place: Place) -> &[Item] {
        &self.items[place as usize * self.width..][..self.width]
    }
}

impl Lists {
    /// For each of the places `0..count`, its nearest of `among`.
    pub fn nearest(travel: &Travel, count: usize, among: Range<Place>, width: usize) -> Self {
        let (width, index) = (width.min(among.len()), PlaceIndex::new(travel, among));
        Self::new(count, width, |place| index.nearest(place, width))
    }

    /// For each of the places `0..count`, the others [around](PlaceIndex::around) it.
    pub fn around_each(travel: &Travel, count: usize, width: usize, reach: usize) -> Self {
        let index = PlaceIndex::new(travel, 0..count as Place);
        let width = width.min(count.saturating_sub(1));
        Self::new(count, width, |place| index.around(place, width, reach))
    }
}

/// A place near another, and a time that the legs between them are not under.
#[derive(Clone, Copy, Default)]
pub struct Near {
    pub place: Place,
    pub time: f32,
}

impl Lists<Near> {
    /// For each place, its nearest of `among`. `known` spares looking for them unless it lists too few.
    pub fn timed(
        travel: &Travel,
        among: Range<Place>,
        width: usize,
        known: impl Fn(Place) -> Vec<Place> + Sync,
    ) -> Self {
        let (width, index) = (width.min(among.len()), PlaceIndex::new(travel, among));
        Self::new(travel.places(), width, |from| {
            let near = |place| {
                let back = if travel.is_symmetric() { f64::MAX } else { travel.time(place, from) };
                Near { place, time: travel.time(from, place).min(back) as f32 }
            };
            let found = Some(known(from)).filter(|known| 2 * known.len() > width);
            let found = found.unwrap_or_else(|| index.nearest(from, width));
            let mut list: Vec<Near> = found.into_iter().map(near).collect();
            list.sort_by(|a, b| a.time.total_cmp(&b.time));
            // The place itself fills a short list.
            list.resize(width, Near { place: from, time: f32::MAX });
            list
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::scattered;

    #[test]
    fn nearest_matches_a_full_scan_even_in_crowds() {
        for side in [1, 3, 20, 1000] {
            let travel = scattered(&mut fastrand::Rng::with_seed(side), 500, side);
            let index = PlaceIndex::new(&travel, 0..500);
            for from in (0..500).step_by(7) {
                let gaps = |places: Vec<Place>| places.into_iter().map(|to| travel.gap(from, to));
                let mut all: Vec<f64> = gaps((0..500).filter(|&to| to != from).collect()).collect();
                all.sort_by(f64::total_cmp);
                assert_eq!(gaps(index.nearest(from, 9)).collect::<Vec<_>>(), all[..9]);
            }
        }
    }
}
