use chargeroute_core::Place;
use chargeroute_core::travel::ground::Node;
use chargeroute_core::travel::terrain::{self, Follower, POWERS, Surface};
use chargeroute_core::travel::{Point, Travel};
use numpy::{PyArray1, PyReadonlyArray2};
use pyo3::prelude::*;
use rayon::prelude::*;

use crate::ground::Ways;
use crate::interrupt::interruptible;
use crate::require;
use crate::travel::{PyLevels, PyTravel, levels_of};

/// In metres: these bound the work that one leg can ask for.
const LEAST_CLEARANCE: f64 = 0.1;
const MOST_HEIGHT: f32 = 1e5;

type Table<'py> = Bound<'py, PyArray1<f64>>;

#[pyclass(frozen, name = "Surface", module = "chargeroute._core")]
pub struct PySurface(Surface);

#[pymethods]
impl PySurface {
    #[new]
    fn new(
        heights: PyReadonlyArray2<f32>,
        origin: Point,
        axes: [Point; 2],
        warp: [[[f64; POWERS]; POWERS]; 2],
    ) -> PyResult<Self> {
        let heights = heights.as_array();
        let is_height = |height: &f32| height.is_nan() || height.abs() <= MOST_HEIGHT;
        require(heights.iter().all(is_height), "a height is out of range")?;
        let (columns, heights) = (heights.ncols(), heights.iter().copied().collect());
        Ok(Self(Surface { heights, columns, origin, axes, warp }))
    }

    fn follow(
        &self,
        py: Python,
        open: &PyTravel,
        paths: Vec<(Vec<Node>, f64, f64)>,
        ceiling: f64,
    ) -> PyResult<Vec<Vec<(f64, f64)>>> {
        let open = &*open.0;
        require_open(open, paths.iter().flat_map(|path| &path.0))?;
        let are_flyable = |path: &(_, f64, f64)| is_flyable([path.1, path.2], ceiling);
        require(paths.iter().all(are_flyable), "a height is out of range")?;
        interruptible(py, |stop| {
            let follow = |follower: &mut Follower, (path, first, last): (Vec<Node>, f64, f64)| {
                let waypoints = follower.follow(&path, [first, last]).unwrap_or_default();
                waypoints.iter().map(|waypoint| (waypoint.along, waypoint.height)).collect()
            };
            let wanted = paths.into_par_iter().filter(|_| !stop.is_requested());
            wanted.map_init(|| Follower::new(&self.0, open, ceiling), follow).collect()
        })
    }

    fn efforts<'py>(
        &self,
        py: Python<'py>,
        open: &PyTravel,
        ways: Option<&Ways>,
        places: Vec<Place>,
        levels: PyLevels,
        ceiling: f64,
    ) -> PyResult<[Table<'py>; 2]> {
        let (open, ways) = (&*open.0, ways.map(|ways| &*ways.0));
        let (levels, climbing) = levels_of(levels, ways.map_or(open.places(), |all| all.places()))?;
        require_open(open, places.iter())?;
        require(places.iter().all(|&place| (place as usize) < levels.len()), "no such place")?;
        let flown = levels.iter().filter(|level| !level.is_grounded).map(|level| level.height);
        let flown = flown.chain(climbing.transit).chain([climbing.hop]);
        require(is_flyable(flown, ceiling), "a height is out of range")?;
        let places = Vec::from_iter(places.iter().map(|&place| (place, levels[place as usize])));
        let tables = interruptible(py, |stop| {
            terrain::efforts(&self.0, (open, ways), &places, (&climbing, ceiling), stop)
        });
        Ok(tables?.map(|table| PyArray1::from_vec(py, table)))
    }
}

fn is_flyable(heights: impl IntoIterator<Item = f64>, ceiling: f64) -> bool {
    heights.into_iter().all(|height| (LEAST_CLEARANCE..=ceiling).contains(&height))
}

fn require_open<'a>(open: &Travel, mut nodes: impl Iterator<Item = &'a Node>) -> PyResult<()> {
    require(nodes.all(|&node| open.position(node).is_some()), "no such position")
}
