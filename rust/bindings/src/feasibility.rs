use chargeroute_core::insertion::Inserter;
use chargeroute_core::{Place, Walk};
use pyo3::prelude::*;

use crate::instance::{PyInstance, objective_named};
use crate::interrupt::interruptible;
use crate::require;

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(insert_depots, module)?)
}

#[pyfunction]
fn insert_depots(
    py: Python,
    instance: &PyInstance,
    order: Vec<Place>,
    objective: &str,
) -> PyResult<Option<Vec<Walk>>> {
    let (instance, objective) = (&instance.0, objective_named(objective)?);
    require(order.iter().all(|&task| instance.is_task(task)), "no such task")?;
    require(instance.robots.len() == 1, "a given order takes one robot")?;
    interruptible(py, |stop| {
        let route =
            Inserter::exact(instance, objective).until(stop).route(&instance.robots[0], &order);
        route.map(|route| vec![route.walk])
    })
}
