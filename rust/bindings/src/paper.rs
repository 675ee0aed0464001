use std::sync::Arc;

use chargeroute_core::paper::cover::{Class, Improvements, Partition};
use chargeroute_core::paper::forest::{Forests, tour_of};
use chargeroute_core::paper::groups::Groups;
use chargeroute_core::paper::{self, Island, Segment, cover, orienteering};
use chargeroute_core::stop::Stop;
use chargeroute_core::{Place, Walk};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::instance::PyInstance;
use crate::interrupt::interruptible_on;
use crate::require;

#[pyfunction]
pub fn is_two_way(instance: &PyInstance) -> bool {
    paper::is_two_way(&instance.0.travel)
}

#[pyfunction]
pub fn is_complete(instance: &PyInstance) -> bool {
    paper::is_complete(&instance.0)
}

#[pyclass(frozen, name = "Island", module = "chargeroute._core")]
#[derive(Clone)]
pub struct PyIsland {
    pub island: Arc<Island>,
    pub threads: Option<usize>,
}

impl PyIsland {
    fn run<T: Send>(
        &self,
        py: Python,
        work: impl FnOnce(&Island, &Stop) -> T + Send,
    ) -> PyResult<T> {
        interruptible_on(py, self.threads, |stop| work(&self.island, stop))
    }

    pub fn require_tasks(&self, places: &[Place]) -> PyResult<()> {
        require(places.iter().all(|&place| self.island.instance().is_task(place)), "no such task")
    }

    pub fn require_distinct_tasks(&self, places: &[Place]) -> PyResult<()> {
        self.require_tasks(places)?;
        let mut sorted = places.to_vec();
        sorted.sort();
        require(sorted.windows(2).all(|pair| pair[0] != pair[1]), "a task comes twice")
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
        self.partition(py).3.into_iter().map(|class| class.0).collect()
    }

    fn partition(&self, py: Python) -> (f64, f64, f64, Vec<(Vec<Place>, f64)>) {
        let Partition { battery, farthest, slack, classes } =
            py.detach(|| cover::partition(&self.island));
        let classes = classes.into_iter().map(|class| (class.tasks, class.path_bound));
        (battery, farthest, slack, classes.collect())
    }

    #[pyo3(signature = (tasks, path_bound, *, estimate_paths, two_opt, open_tours))]
    fn path_cover(
        &self,
        py: Python,
        tasks: Vec<Place>,
        path_bound: f64,
        estimate_paths: bool,
        two_opt: bool,
        open_tours: bool,
    ) -> PyResult<Vec<Vec<Place>>> {
        self.require_distinct_tasks(&tasks)?;
        let on = Improvements { estimate_paths, two_opt, open_tours };
        self.run(py, |island, stop| {
            cover::path_cover(island, &Class { tasks, path_bound }, on, stop)
        })
    }

    fn segment(&self, path: Vec<Place>) -> PyResult<Segment> {
        self.require_tasks(&path)?;
        require(!path.is_empty(), "a path needs a task")?;
        Ok(self.island.segment(&path))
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
}

#[pyclass(frozen, name = "Groups", module = "chargeroute._core")]
pub struct PyGroups {
    island: PyIsland,
    groups: Groups,
}

impl PyGroups {
    fn require_order(&self, order: &[usize]) -> PyResult<()> {
        let mut sorted = order.to_vec();
        sorted.sort_unstable();
        require(sorted.into_iter().eq(0..self.groups.count()), "each group must come once")
    }
}

#[pymethods]
impl PyGroups {
    fn __len__(&self) -> usize {
        self.groups.count()
    }

    fn members(&self) -> Vec<Vec<Segment>> {
        self.groups.members()
    }

    fn trees(&self) -> Vec<Vec<[Place; 2]>> {
        self.groups.members().iter().map(|segments| self.groups.tree_of(segments)).collect()
    }

    fn direct_hops(&self) -> Vec<Vec<u32>> {
        self.groups.direct_hops()
    }

    fn hops(&self) -> Vec<Vec<u32>> {
        self.groups.hops()
    }

    fn tour(&self, py: Python) -> PyResult<Vec<usize>> {
        self.island.run(py, |_, stop| self.groups.tour(stop))
    }

    fn traverse(&self, py: Python, order: Vec<usize>) -> PyResult<Option<Walk>> {
        self.require_order(&order)?;
        self.island.run(py, |island, _| self.groups.traverse(island, &order))
    }

    fn walk(&self, py: Python, order: Vec<usize>) -> PyResult<Option<Walk>> {
        self.require_order(&order)?;
        self.island.run(py, |island, _| self.groups.walk(island, &order))
    }
}
