use chargeroute_core::proof::bound::{self, Budget};
use chargeroute_core::proof::pricing::{self, Memory, Network, Pricer, Trip};
use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;

use crate::instance::{PyInstance, objective_named};
use crate::interrupt::polled;
use crate::require;

#[pyfunction]
#[pyo3(signature = (instance, objective, *, seconds, by_clock))]
pub fn lower_bound(
    py: Python,
    instance: &PyInstance,
    objective: &str,
    seconds: f64,
    by_clock: bool,
) -> PyResult<Option<(f64, f64, f64)>> {
    let (instance, objective) = (&instance.0, objective_named(objective)?);
    let score = polled(py, f64::INFINITY, |is_interrupted| {
        bound::lower_bound(instance, objective, &mut Budget::new(seconds, by_clock, is_interrupted))
    })?;
    Ok(score.map(|score| (score.cost, score.duration, score.recharges)))
}

#[pyclass(name = "TripNetwork", module = "chargeroute._core")]
pub struct PyTripNetwork {
    network: Network,
    memory: Memory,
}

impl PyTripNetwork {
    fn for_each_arc(&self, values: PyReadonlyArray1<f64>) -> PyResult<Vec<f64>> {
        let values = values.as_array().to_vec();
        require(values.len() == self.network.energy.len(), "there must be a value for each arc")?;
        Ok(values)
    }

    fn price<T: Send>(
        &mut self,
        py: Python,
        prices: PyReadonlyArray1<f64>,
        seconds: f64,
        work: impl FnOnce(Pricer) -> T + Send,
    ) -> PyResult<T> {
        let prices = &self.for_each_arc(prices)?;
        let Self { network, memory } = self;
        polled(py, seconds, |should_stop| work(Pricer { network, memory, prices, should_stop }))
    }
}

#[pymethods]
impl PyTripNetwork {
    #[new]
    fn new(
        tasks: usize,
        energy: PyReadonlyArray1<f64>,
        capacity: f64,
        rate: Vec<f64>,
    ) -> PyResult<Self> {
        let (energy, nodes) = (energy.as_array().to_vec(), rate.len());
        require(tasks < nodes && nodes < u16::MAX.into(), "the number of nodes is out of range")?;
        require(energy.len() == nodes * nodes, "there must be a value for each arc")?;
        let network = Network::new(tasks, energy, capacity, rate);
        Ok(Self { memory: Memory::new(&network), network })
    }

    fn least_energies(&self) -> (Vec<f64>, Vec<f64>) {
        (self.network.before.clone(), self.network.after.clone())
    }

    #[pyo3(signature = (prices, *, limit, count, width, seconds))]
    fn cheapest_trips(
        &mut self,
        py: Python,
        prices: PyReadonlyArray1<f64>,
        limit: f64,
        count: usize,
        width: Option<usize>,
        seconds: f64,
    ) -> PyResult<Option<Vec<Trip>>> {
        self.price(py, prices, seconds, |mut pricer| pricer.cheapest(limit, count, width))
    }

    #[pyo3(signature = (prices, *, limit, seconds))]
    fn useful_arcs<'py>(
        &mut self,
        py: Python<'py>,
        prices: PyReadonlyArray1<f64>,
        limit: f64,
        seconds: f64,
    ) -> PyResult<Option<Bound<'py, PyArray1<bool>>>> {
        let is_useful = self.price(py, prices, seconds, |mut pricer| pricer.useful_arcs(limit))?;
        Ok(is_useful.map(|is_useful| PyArray1::from_vec(py, is_useful)))
    }

    fn forbid_cycles(&mut self, path: Vec<u32>, most: usize) -> PyResult<bool> {
        require(path.iter().all(|&node| (node as usize) < self.network.nodes), "no such node")?;
        Ok(self.memory.forbid_cycles(&path, most))
    }

    fn cut_off_sets(&self, flow: PyReadonlyArray1<f64>, root: usize) -> PyResult<Vec<Vec<usize>>> {
        let Network { nodes, tasks, .. } = self.network;
        require(root < nodes, "no such node")?;
        Ok(pricing::cut_off_sets(&self.for_each_arc(flow)?, nodes, tasks, root))
    }

    #[pyo3(signature = (flow, *, seconds))]
    fn crowded_sets(
        &self,
        py: Python,
        flow: PyReadonlyArray1<f64>,
        seconds: f64,
    ) -> PyResult<Vec<Vec<usize>>> {
        let flow = self.for_each_arc(flow)?;
        polled(py, seconds, |should_stop| pricing::crowded_sets(&self.network, &flow, should_stop))
    }
}
