//! The kernels of Algorithm 3. Its tours and walks stay on this side until Python asks for them.

use std::sync::{Arc, OnceLock};

use chargeroute_core::paper::Island;
use chargeroute_core::paper::bundles::{self, Planner, Ranked, Served};
use chargeroute_core::paper::forest::Forests;
use chargeroute_core::paper::preorder::Preorders;
use chargeroute_core::stop::Stop;
use chargeroute_core::{Place, Walk};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::instance::objective_named;
use crate::interrupt::deadline_after;
use crate::paper::PyIsland;
use crate::require;

#[pyfunction]
pub fn spread(first: u32, end: u32, most: u16) -> Vec<usize> {
    bundles::spread(first as usize..end as usize, most.into()).into_iter().collect()
}

self_cell::self_cell!(
    struct OwnedPlanner {
        owner: Arc<Island>,
        #[covariant]
        dependent: Planner,
    }
);

/// It is called from several threads and many times, so it keeps one pool, and hears no Ctrl-C.
#[pyclass(frozen, name = "Planner", module = "chargeroute._core")]
pub struct PyPlanner {
    island: PyIsland,
    planner: OwnedPlanner,
    pool: ThreadPool,
    stop: Stop,
}

impl PyPlanner {
    fn run<T: Send>(&self, py: Python, work: impl FnOnce(&Planner) -> T + Send) -> T {
        py.detach(|| self.pool.install(|| work(self.planner.borrow_dependent())))
    }

    fn require_tour(&self, tour: &[Place]) -> PyResult<()> {
        require(!tour.is_empty(), "a tour needs a task")?;
        self.island.require_tasks(tour)
    }

    /// What another planner made may not be for this island.
    fn require_walk(&self, walk: &[Place]) -> PyResult<()> {
        let island = &self.island.island;
        let is_depot = |place: &Place| island.depots().binary_search(place).is_ok();
        let is_known = |place: &Place| island.instance().is_task(*place) || is_depot(place);
        let has_ends = walk.first().is_some_and(is_depot) && walk.last().is_some_and(is_depot);
        require(has_ends && walk.iter().all(is_known), "the walk is for another island")
    }
}

#[pymethods]
impl PyPlanner {
    #[new]
    #[pyo3(signature = (island, objective, time_limit=None))]
    fn new(
        py: Python,
        island: &PyIsland,
        objective: &str,
        time_limit: Option<f64>,
    ) -> PyResult<Self> {
        let objective = objective_named(objective)?;
        let stop = Stop::default().by(deadline_after(time_limit)?);
        let pool = ThreadPoolBuilder::new().num_threads(island.threads.unwrap_or(0)).build();
        let pool = pool.map_err(|error| PyRuntimeError::new_err(error.to_string()))?;
        let build = || {
            OwnedPlanner::new(island.island.clone(), |island| {
                Planner::new(island, objective, &stop)
            })
        };
        let planner = py.detach(|| pool.install(build));
        Ok(Self { island: island.clone(), planner, pool, stop })
    }

    fn threads(&self) -> usize {
        self.pool.current_num_threads()
    }

    fn stop(&self) {
        self.stop.request();
    }

    fn is_due(&self) -> bool {
        self.stop.is_due()
    }

    fn forests(&self, py: Python, tasks: Vec<Place>) -> PyResult<PyForests> {
        self.island.require_distinct_tasks(&tasks)?;
        Ok(self.run(py, |_| {
            let forests = Forests::new(self.island.island.instance(), &tasks, &self.stop);
            PyForests { preorders: OnceLock::new(), forests }
        }))
    }

    fn shortened(&self, py: Python, tour: Vec<Place>) -> PyResult<Vec<Place>> {
        self.require_tour(&tour)?;
        Ok(self.run(py, |planner| planner.shortened(&tour)))
    }

    fn opened(&self, tour: Vec<Place>) -> PyResult<Vec<Place>> {
        self.require_tour(&tour)?;
        Ok(self.planner.borrow_dependent().opened(tour))
    }

    fn insert_depots(&self, py: Python, tour: Vec<Place>) -> PyResult<PyServed> {
        self.require_tour(&tour)?;
        Ok(PyServed(py.detach(|| self.planner.borrow_dependent().insert_depots(&tour))))
    }

    fn insert_best_depots(&self, py: Python, tour: Vec<Place>) -> PyResult<PyServed> {
        self.require_tour(&tour)?;
        Ok(PyServed(self.run(py, |planner| planner.insert_best_depots(&tour))))
    }

    fn traverse(&self, py: Python, served: Vec<Py<PyServed>>) -> PyResult<Option<PyRanked>> {
        let pieces: Vec<Walk> = served.iter().flat_map(|tour| tour.get().pieces()).collect();
        pieces.iter().try_for_each(|piece| self.require_walk(piece))?;
        Ok(self.run(py, |planner| planner.traverse(pieces)).map(PyRanked))
    }

    fn single_tour(&self, py: Python, tasks: Vec<Place>) -> PyResult<Option<PyRanked>> {
        self.island.require_tasks(&tasks)?;
        Ok(self.run(py, |planner| planner.single_tour(&tasks)).map(PyRanked))
    }

    fn polished(&self, py: Python, walk: &PyRanked) -> PyResult<PyRanked> {
        self.require_walk(&walk.0.walk)?;
        Ok(PyRanked(self.run(py, |planner| planner.polished(walk.0.clone()))))
    }
}

#[pyclass(frozen, name = "Forests", module = "chargeroute._core")]
pub struct PyForests {
    forests: Forests,
    preorders: OnceLock<Preorders>,
}

#[pymethods]
impl PyForests {
    fn edges(&self) -> Vec<(Place, Place)> {
        self.forests.edges().map(|(a, b, _)| (a, b)).collect()
    }

    fn preorders(&self, py: Python, count: usize) -> Vec<Vec<Place>> {
        py.detach(|| self.preorders.get_or_init(|| Preorders::new(&self.forests)).tours(count))
    }

    fn walks(&self, py: Python, count: usize) -> Vec<Vec<Place>> {
        py.detach(|| self.forests.trees(count))
    }
}

#[pyclass(frozen, name = "Served", module = "chargeroute._core")]
pub struct PyServed(Served);

#[pymethods]
impl PyServed {
    fn pieces(&self) -> Vec<Walk> {
        self.0.pieces.clone()
    }

    #[getter]
    fn trips(&self) -> usize {
        self.0.trips
    }

    #[getter]
    fn cost(&self) -> f64 {
        self.0.cost
    }
}

#[pyclass(frozen, name = "Ranked", module = "chargeroute._core")]
pub struct PyRanked(Ranked);

#[pymethods]
impl PyRanked {
    fn walk(&self) -> Walk {
        self.0.walk.clone()
    }

    #[getter]
    fn rank(&self) -> (f64, f64) {
        (self.0.rank.0, self.0.rank.1)
    }
}
