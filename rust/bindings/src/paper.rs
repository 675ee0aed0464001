use std::sync::Arc;

use chargeroute_core::paper::forest::{Forests, tour_of};
use chargeroute_core::paper::groups::Groups;
use chargeroute_core::paper::{self, Island, Segment, bundles, cover, orienteering};
use chargeroute_core::stop::Stop;
use chargeroute_core::{Place, Walk};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::instance::{PyInstance, objective_named};
use crate::interrupt::{anytime, deadline_after, interruptible_on};
use crate::require;

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_class::<PyIsland>()?;
    module.add_class::<PyGroups>()?;
    module.add_function(wrap_pyfunction!(is_two_way, module)?)?;
    module.add_function(wrap_pyfunction!(is_complete, module)?)
}

#[pyfunction]
fn is_two_way(instance: &PyInstance) -> bool {
    paper::is_two_way(&instance.0.travel)
}

#[pyfunction]
fn is_complete(instance: &PyInstance) -> bool {
    paper::is_complete(&instance.0)
}

#[pyclass(frozen, name = "Island", module = "chargeroute._core")]
#[derive(Clone)]
struct PyIsland {
    island: Arc<Island>,
    threads: Option<usize>,
}

impl PyIsland {
    fn run<T: Send>(
        &self,
        py: Python,
        work: impl FnOnce(&Island, &Stop) -> T + Send,
    ) -> PyResult<T> {
        interruptible_on(py, self.threads, |stop| work(&self.island, stop))
    }

    fn require_tasks(&self, places: &[Place]) -> PyResult<()> {
        require(places.iter().all(|&place| self.island.instance().is_task(place)), "no such task")
    }
}

#[pymethods]
impl PyIsland {
    #[staticmethod]
    #[pyo3(signature = (instance, threads=None))]
    fn serving(
        py: Python,
        instance: &PyInstance,
        threads: Option<usize>,
    ) -> PyResult<Option<Self>> {
        let island = interruptible_on(py, threads, |_| Island::serving(&instance.0))?;
        Ok(island.map(|island| Self { island: island.into(), threads }))
    }

    fn depots(&self) -> Vec<Place> {
        self.island.depots().to_vec()
    }

    fn spanning_tree(&self, py: Python, tasks: Vec<Place>) -> PyResult<Vec<(Place, Place, f64)>> {
        self.require_tasks(&tasks)?;
        self.run(py, |island, stop| Forests::new(island.instance(), &tasks, stop).edges().collect())
    }

    fn tree_tours(&self, py: Python, tasks: Vec<Place>, count: usize) -> PyResult<Vec<Walk>> {
        self.require_tasks(&tasks)?;
        self.run(py, |island, stop| {
            let trees = Forests::new(island.instance(), &tasks, stop).trees(count);
            trees.iter().map(|tree| tour_of(&island.instance().travel, tree, stop)).collect()
        })
    }

    fn split(&self, py: Python, path: Vec<Place>, bound: f64) -> PyResult<Vec<Segment>> {
        self.require_tasks(&path)?;
        Ok(py.detach(|| self.island.split(&path, bound)))
    }

    fn classes(&self, py: Python) -> Vec<Vec<Place>> {
        py.detach(|| cover::classes(&self.island).into_iter().map(|class| class.tasks).collect())
    }

    fn cover_by_classes(&self, py: Python) -> PyResult<Vec<Segment>> {
        self.run(py, cover::by_classes)
    }

    fn greedy_cover(&self, py: Python) -> PyResult<Vec<Segment>> {
        self.run(py, orienteering::greedy_cover)
    }

    fn groups(&self, py: Python, segments: Vec<Segment>) -> PyResult<PyGroups> {
        let is_usable = |end: Option<&Place>| {
            end.is_some_and(|end| self.island.depots().binary_search(end).is_ok())
        };
        require(
            segments.iter().all(|segment| is_usable(segment.first()) && is_usable(segment.last())),
            "a segment must end on usable depots",
        )?;
        let groups = self.run(py, |island, stop| Groups::new(island, segments, stop))?;
        let groups = groups.ok_or_else(|| PyValueError::new_err("no hops join the segments"))?;
        Ok(PyGroups { island: self.clone(), groups })
    }

    #[pyo3(signature = (objective, time_limit=None))]
    fn heuristic(
        &self,
        py: Python,
        objective: &str,
        time_limit: Option<f64>,
    ) -> PyResult<(Option<Walk>, bool)> {
        let objective = objective_named(objective)?;
        let deadline = deadline_after(time_limit)?;
        let work = |stop: &Stop, _| bundles::heuristic(&self.island, objective, &stop.by(deadline));
        anytime(py, self.threads, work, |_, ()| Ok(false))
    }
}

#[pyclass(frozen, name = "Groups", module = "chargeroute._core")]
struct PyGroups {
    island: PyIsland,
    groups: Groups,
}

#[pymethods]
impl PyGroups {
    fn __len__(&self) -> usize {
        self.groups.count()
    }

    fn members(&self) -> Vec<Vec<Segment>> {
        self.groups.members()
    }

    fn hops(&self) -> Vec<Vec<u32>> {
        self.groups.hops()
    }

    fn tour(&self, py: Python) -> PyResult<Vec<usize>> {
        self.island.run(py, |_, stop| self.groups.tour(stop))
    }

    fn walk(&self, py: Python, order: Vec<usize>) -> PyResult<Option<Walk>> {
        let mut sorted = order.clone();
        sorted.sort_unstable();
        require(sorted.into_iter().eq(0..self.groups.count()), "each group must come once")?;
        self.island.run(py, |island, _| self.groups.walk(island, &order))
    }
}
