use chargeroute_core::Place;
use chargeroute_core::travel::ground::graph::{self, Graph};
use chargeroute_core::travel::ground::grid::{Cells, Grid};
use chargeroute_core::travel::ground::keep_out::{Detours, KeepOut, Standing, Zones};
use chargeroute_core::travel::ground::{Ground, Node};
use numpy::{PyReadonlyArray1, PyReadonlyArray2};
use pyo3::prelude::*;
use rayon::prelude::*;

use crate::interrupt::interruptible;
use crate::require;
use crate::travel::{LARGEST_NUMBER, PyTravel, is_rate};

/// Few enough nodes to number, and few enough places for a table of times to be allocated.
const MOST_NODES: usize = 1 << 30;
const MOST_PLACES: usize = 1 << 15;

#[pyclass(frozen, module = "chargeroute._core")]
pub struct Ways(pub Box<dyn Ground>);

#[pymethods]
impl Ways {
    #[staticmethod]
    fn on_graph(
        nodes: usize,
        arcs: PyReadonlyArray2<i64>,
        times: PyReadonlyArray1<f64>,
        places: Vec<Node>,
    ) -> PyResult<Self> {
        let (arcs, times) = (arcs.as_array(), times.as_array());
        require(nodes <= MOST_NODES, "too many nodes")?;
        require(arcs.dim() == (times.len(), 2), "each arc needs two nodes and a time")?;
        require(arcs.iter().all(|node| (0..nodes as i64).contains(node)), "no such node")?;
        require(times.iter().all(is_length), "a travel time is out of range")?;
        require_among(&places, nodes)?;
        let arcs = arcs.outer_iter().zip(times);
        let arcs = arcs.map(|(arc, &time)| (arc[0] as Node, arc[1] as Node, time));
        Ok(Self(Box::new(Graph::new(nodes, arcs, places))))
    }

    #[staticmethod]
    #[pyo3(signature = (free, radius, places, time_per_cell, acceleration=None))]
    fn on_grid(
        py: Python,
        free: PyReadonlyArray2<bool>,
        radius: f64,
        places: Vec<Node>,
        time_per_cell: f64,
        acceleration: Option<f64>,
    ) -> PyResult<Self> {
        let free = free_cells(free, radius, &places)?;
        require(is_length(&time_per_cell) && time_per_cell > 0.0, "the time is out of range")?;
        require(acceleration.is_none_or(is_rate), "the acceleration is out of range")?;
        let grid = interruptible(py, |stop| {
            let grid = Grid::new(free.clear_by(radius), places, time_per_cell, stop);
            acceleration.into_iter().fold(grid, Grid::with_stops)
        });
        Ok(Self(Box::new(grid?)))
    }

    #[staticmethod]
    #[pyo3(signature = (straight, chart, entrances, rings, hair, on_demand=false))]
    fn round_zones(
        py: Python,
        straight: &PyTravel,
        chart: PyReadonlyArray2<f64>,
        entrances: Vec<Option<Node>>,
        rings: Vec<u32>,
        hair: f64,
        on_demand: bool,
    ) -> PyResult<Self> {
        let (straight, chart) = (&*straight.0, chart.as_array());
        require(chart.dim() == (straight.places(), 2), "each node needs a spot on the chart")?;
        require(chart.iter().all(|x| is_length(&x.abs())), "a coordinate is out of range")?;
        let rings: Vec<usize> = rings.into_iter().map(|size| size as usize).collect();
        require(entrances.len() + rings.iter().sum::<usize>() <= chart.nrows(), "too few nodes")?;
        require(on_demand || entrances.len() <= MOST_PLACES, "too many places")?;
        require(
            entrances.iter().flatten().all(|&at| (at as usize) < chart.nrows()),
            "no such node",
        )?;
        require(!on_demand || straight.is_open(), "ways on demand need open ground")?;
        let standings = entrances.into_iter().zip(0..).map(|(entrance, place)| match entrance {
            Some(node) if node == place => Standing::Free,
            Some(node) => Standing::Behind(node),
            None => Standing::Barred,
        });
        let chart = chart.outer_iter().map(|spot| [spot[0], spot[1]]).collect();
        let zones = Zones::new(straight.clone(), chart, standings.collect(), &rings, hair);
        if on_demand {
            return Ok(Self(Box::new(Detours::new(zones))));
        }
        Ok(Self(Box::new(interruptible(py, |stop| KeepOut::new(zones, stop))?)))
    }

    fn travel(&self, py: Python) -> PyResult<PyTravel> {
        interruptible(py, |stop| PyTravel(self.0.travel(stop).into()))
    }

    fn paths(&self, py: Python, legs: Vec<(Place, Place)>) -> PyResult<Vec<Vec<Node>>> {
        let is_leg = |&(from, to): &(Place, Place)| (from.max(to) as usize) < self.0.places();
        require(legs.iter().all(is_leg), "no such place")?;
        interruptible(py, |stop| {
            let wanted = legs.into_par_iter().filter(|_| !stop.is_requested());
            wanted.map(|(from, to)| self.0.path(from, to)).collect()
        })
    }
}

#[pyfunction]
pub fn nearest_nodes(py: Python, straight: &PyTravel, nodes: Node) -> PyResult<Vec<Node>> {
    require((1..=straight.0.places()).contains(&(nodes as usize)), "no such node")?;
    interruptible(py, |_| graph::nearest_nodes(&straight.0, nodes))
}

#[pyfunction]
pub fn nearest_clear_cells(
    py: Python,
    free: PyReadonlyArray2<bool>,
    radius: f64,
    cells: Vec<Node>,
    steps: usize,
) -> PyResult<Vec<Option<Node>>> {
    let free = free_cells(free, radius, &cells)?;
    interruptible(py, |stop| {
        let clear = free.clear_by(radius);
        let wanted = cells.into_par_iter().filter(|_| !stop.is_requested());
        wanted.map(|cell| free.nearest_in(&clear, cell, steps)).collect()
    })
}

fn free_cells(free: PyReadonlyArray2<bool>, radius: f64, places: &[Node]) -> PyResult<Cells> {
    let free = free.as_array();
    require((1..=MOST_NODES).contains(&free.len()), "the grid is empty or too large")?;
    require(is_length(&radius), "the radius is out of range")?;
    require_among(places, free.len())?;
    Ok(Cells::new(free.ncols(), free.iter().copied().collect()))
}

fn require_among(places: &[Node], nodes: usize) -> PyResult<()> {
    require(places.len() <= MOST_PLACES, "too many places")?;
    require(places.iter().all(|&node| (node as usize) < nodes), "no such node")
}

fn is_length(value: &f64) -> bool {
    (0.0..=LARGEST_NUMBER).contains(value)
}
