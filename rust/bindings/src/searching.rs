use std::collections::HashMap;

use chargeroute_core::Walk;
use chargeroute_core::model::Score;
use chargeroute_core::search::{self, Params, Settings};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::instance::{PyInstance, objective_named};
use crate::interrupt::{anytime, deadline_after};
use crate::require;

#[pyfunction(name = "search")]
#[pyo3(signature = (instance, objective, *, time_limit, iterations, seed, threads, initial, on_progress, parameters = HashMap::new()))]
#[expect(clippy::too_many_arguments, reason = "they are keywords in Python")]
pub fn run(
    py: Python,
    instance: &PyInstance,
    objective: &str,
    time_limit: Option<f64>,
    iterations: Option<u64>,
    seed: u64,
    threads: Option<usize>,
    initial: Vec<Vec<Walk>>,
    on_progress: Option<Py<PyAny>>,
    parameters: HashMap<String, f64>,
) -> PyResult<(Option<Vec<Walk>>, bool)> {
    let (instance, objective) = (&instance.0, objective_named(objective)?);
    let places = instance.travel.places();
    require(initial.iter().flatten().flatten().all(|&at| (at as usize) < places), "no such place")?;
    let deadline = deadline_after(time_limit)?;
    let mut params = Params::DEFAULT;
    for (name, value) in parameters {
        let unknown = || PyValueError::new_err(format!("the search has no parameter {name}"));
        *params.named(&name).ok_or_else(unknown)? = value;
    }
    let settings = Settings { objective, deadline, iterations, seed, initial, params };
    anytime(
        py,
        threads,
        |stop, reports| search::search(instance, &settings, stop, &|score| _ = reports.send(score)),
        |py, Score { cost, duration, recharges }| match &on_progress {
            Some(listen) => listen.call1(py, (cost, duration, recharges as u64))?.is_truthy(py),
            None => Ok(false),
        },
    )
}
