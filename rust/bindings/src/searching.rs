use std::collections::HashMap;

use chargeroute_core::Walk;
use chargeroute_core::model::Score;
use chargeroute_core::search::{self, Params, Settings, sequenced};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::instance::{PyInstance, objective_named};
use crate::interrupt::{anytime, deadline_after};
use crate::job::{PyJob, Routes, aim_named, require_places, routes_of};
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
    let (deadline, params) = (deadline_after(time_limit)?, params_of(parameters)?);
    let settings = Settings { objective, deadline, iterations, seed, initial, params };
    anytime(
        py,
        threads,
        |stop, reports| search::search(instance, &settings, stop, &|score| _ = reports.send(score)),
        |py, score| tell(py, on_progress.as_ref(), score),
    )
}

#[pyfunction]
#[pyo3(signature = (job, objective, *, time_limit, iterations, seed, threads, initial, on_progress, may_skip = false, parameters = HashMap::new()))]
#[expect(clippy::too_many_arguments, reason = "they are keywords in Python")]
pub fn search_job(
    py: Python,
    job: &PyJob,
    objective: &str,
    time_limit: Option<f64>,
    iterations: Option<u64>,
    seed: u64,
    threads: Option<usize>,
    initial: Vec<Vec<Walk>>,
    on_progress: Option<Py<PyAny>>,
    may_skip: bool,
    parameters: HashMap<String, f64>,
) -> PyResult<(Option<Routes>, bool)> {
    let (job, objective) = (&job.0, aim_named(objective)?);
    let job = &*job.aimed(objective);
    initial.iter().try_for_each(|walks| require_places(job, walks))?;
    let (deadline, params) = (deadline_after(time_limit)?, params_of(parameters)?);
    let settings = Settings { objective, deadline, iterations, seed, initial, params };
    anytime(
        py,
        threads,
        |stop, reports| {
            let report = |score| _ = reports.send(score);
            let walks = sequenced::search(job, &settings, may_skip, stop, &report);
            walks.map(|walks| routes_of(job, &walks))
        },
        |py, score| tell(py, on_progress.as_ref(), score),
    )
}

fn params_of(parameters: HashMap<String, f64>) -> PyResult<Params> {
    let mut params = Params::DEFAULT;
    for (name, value) in parameters {
        let unknown = || PyValueError::new_err(format!("the search has no parameter {name}"));
        *params.named(&name).ok_or_else(unknown)? = value;
    }
    Ok(params)
}

/// Whether `listener` asks to stop.
fn tell(py: Python, listener: Option<&Py<PyAny>>, score: Score) -> PyResult<bool> {
    let figures = (score.cost, score.duration, score.recharges as u64);
    listener.map_or(Ok(false), |listen| listen.call1(py, figures)?.is_truthy(py))
}
