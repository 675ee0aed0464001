use std::time::{Duration, Instant};

use chargeroute_core::Walk;
use chargeroute_core::objective::Score;
use chargeroute_core::search::{self, Settings};
use pyo3::exceptions::PyKeyboardInterrupt;
use pyo3::prelude::*;

use crate::instance::{PyInstance, objective_named};
use crate::interrupt::supervised;
use crate::require;

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(run, module)?)
}

#[pyfunction(name = "search")]
#[pyo3(signature = (instance, objective, *, time_limit, iterations, seed, threads, initial, on_progress))]
#[expect(clippy::too_many_arguments, reason = "they are keywords in Python")]
fn run(
    py: Python,
    instance: &PyInstance,
    objective: &str,
    time_limit: Option<f64>,
    iterations: Option<u64>,
    seed: u64,
    threads: Option<usize>,
    initial: Vec<Vec<Walk>>,
    on_progress: Option<Py<PyAny>>,
) -> PyResult<(Option<Vec<Walk>>, bool)> {
    const LONGEST_LIMIT: f64 = 1e9;
    let (instance, objective) = (&instance.0, objective_named(objective)?);
    require(time_limit.is_none_or(|limit| limit >= 0.0), "time_limit is out of range")?;
    let places = instance.travel.places();
    require(initial.iter().flatten().flatten().all(|&at| (at as usize) < places), "no such place")?;
    let deadline = |limit: f64| Instant::now() + Duration::from_secs_f64(limit.min(LONGEST_LIMIT));
    let settings =
        Settings { objective, deadline: time_limit.map(deadline), iterations, seed, initial };
    let (walks, raised) = supervised(
        py,
        threads,
        |stop, reports| search::search(instance, &settings, stop, &|score| _ = reports.send(score)),
        |py, Score { cost, duration, recharges }| match &on_progress {
            Some(listen) => listen.call1(py, (cost, duration, recharges as u64))?.is_truthy(py),
            None => Ok(false),
        },
    )?;
    match raised {
        Some(error) if !error.is_instance_of::<PyKeyboardInterrupt>(py) => Err(error),
        raised => Ok((walks, raised.is_some())),
    }
}
