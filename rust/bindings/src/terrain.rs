use std::sync::Arc;

use chargeroute_core::Place;
use chargeroute_core::travel::ground::Node;
use chargeroute_core::travel::terrain::{Flights, Follower, POWERS, Surface};
use chargeroute_core::travel::{Heights, Point, Travel};
use numpy::{PyArray1, PyReadonlyArray2};
use pyo3::prelude::*;
use rayon::prelude::*;

use crate::ground::Ways;
use crate::interrupt::interruptible;
use crate::require;
use crate::travel::{PyLevels, PyTravel, heights_of, levels_of};

/// In metres: these bound the work that one leg can ask for.
const LEAST_CLEARANCE: f64 = 0.1;
const MOST_HEIGHT: f32 = 1e5;
const MOST_PLACES: usize = 1 << 15;

type Table<'py> = Bound<'py, PyArray1<f64>>;

#[pyclass(frozen, name = "Surface", module = "chargeroute._core")]
pub struct PySurface(Arc<Surface>);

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
        Ok(Self(Surface { heights, columns, origin, axes, warp }.into()))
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

    fn flights(
        &self,
        open: &PyTravel,
        places: Vec<Place>,
        levels: PyLevels,
        ceiling: f64,
    ) -> PyResult<PyFlights> {
        require(places.len() <= MOST_PLACES, "too many places")?;
        require_open(&open.0, places.iter())?;
        let (levels, climbing) = levels_of(levels, places.len())?;
        let flown = levels.iter().filter(|level| !level.is_grounded).map(|level| level.height);
        let flown = flown.chain(climbing.transit).chain([climbing.hop]);
        require(is_flyable(flown, ceiling), "a height is out of range")?;
        let reach = places.iter().max().map_or(0, |&last| last as usize + 1);
        let places = places.into_iter().zip(levels).collect();
        let flights = Flights::new(self.0.clone(), open.0.clone(), places, climbing, ceiling);
        Ok(PyFlights { flights: flights.into(), reach })
    }
}

#[pyclass(frozen, name = "Flights", module = "chargeroute._core")]
pub struct PyFlights {
    flights: Arc<Flights>,
    /// How many places some ways must have, to hold all of these.
    reach: usize,
}

#[pymethods]
impl PyFlights {
    fn tables<'py>(&self, py: Python<'py>, ways: Option<&Ways>) -> PyResult<[Table<'py>; 2]> {
        let (flights, ways) = (&self.flights, ways.map(|ways| &*ways.0));
        require(ways.is_none_or(|ways| ways.places() >= self.reach), "no such place")?;
        interruptible(py, |stop| flights.work_out(ways, stop))?;
        let count = flights.places();
        let efforts = || (0..count * count).map(|leg| flights.effort(leg / count, leg % count));
        let times = PyArray1::from_iter(py, efforts().map(|effort| effort.time));
        Ok([times, PyArray1::from_iter(py, efforts().map(|effort| effort.rise))])
    }

    fn on_demand(
        &self,
        open: &PyTravel,
        numbers: Vec<Place>,
        levels: PyLevels,
        draw: f64,
        surcharge: f64,
    ) -> PyResult<PyTravel> {
        let heights = heights_of(levels, open.0.places(), draw, surcharge)?;
        require(numbers.len() == open.0.places(), "each place needs a number")?;
        require(numbers.iter().all(|&at| (at as usize) < self.flights.places()), "no such place")?;
        let flights = Some((self.flights.clone(), numbers));
        Ok(PyTravel(open.0.at_heights(Heights { flights, ..heights }).into()))
    }
}

fn is_flyable(heights: impl IntoIterator<Item = f64>, ceiling: f64) -> bool {
    heights.into_iter().all(|height| (LEAST_CLEARANCE..=ceiling).contains(&height))
}

fn require_open<'a>(open: &Travel, mut nodes: impl Iterator<Item = &'a Node>) -> PyResult<()> {
    require(nodes.all(|&node| open.position(node).is_some()), "no such position")
}
