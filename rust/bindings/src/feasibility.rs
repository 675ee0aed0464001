use chargeroute_core::charging::{self, Inserter, Ordered};
use chargeroute_core::feasibility::{self, Shortfall, Verdict};
use chargeroute_core::model::{DepotGraph, Instance};
use chargeroute_core::stop::Stop;
use chargeroute_core::travel::nearby::Nearby;
use chargeroute_core::{Place, Walk};
use pyo3::prelude::*;

use crate::instance::{PyInstance, objective_named};
use crate::interrupt::{anytime, at_once, deadline_after, interruptible, interruptible_within};
use crate::job::{PyJob, Routes, aim_named, routes_of};
use crate::require;

#[pyfunction]
#[pyo3(signature = (instance, time_limit=None))]
pub fn plan_exists(
    py: Python,
    instance: &PyInstance,
    time_limit: Option<f64>,
) -> PyResult<Option<bool>> {
    Ok(
        match interruptible_within(py, time_limit, |stop| feasibility::verdict(&instance.0, stop))?
        {
            Verdict::Exists => Some(true),
            Verdict::Impossible => Some(false),
            Verdict::Unknown => None,
        },
    )
}

#[pyfunction]
pub fn any_plan(py: Python, instance: &PyInstance) -> PyResult<Option<Vec<Walk>>> {
    interruptible(py, |stop| feasibility::witness(&instance.0, stop))
}

type PyShortfall = (Vec<usize>, Vec<Place>, Vec<Place>, bool);

#[pyfunction]
#[pyo3(signature = (instance, time_limit=None))]
pub fn shortfall(
    py: Python,
    instance: &PyInstance,
    time_limit: Option<f64>,
) -> PyResult<PyShortfall> {
    let Shortfall { stranded, left_out, usable, is_doubtful } =
        interruptible_within(py, time_limit, |stop| feasibility::shortfall(&instance.0, stop))?;
    Ok((stranded, left_out, usable, is_doubtful))
}

#[pyfunction]
#[pyo3(signature = (instance, time_limit=None))]
pub fn least_battery(
    py: Python,
    instance: &PyInstance,
    time_limit: Option<f64>,
) -> PyResult<Option<f64>> {
    interruptible_within(py, time_limit, |stop| feasibility::least_battery(&instance.0, stop))
}

fn require_depots(instance: &Instance, depots: &[Place]) -> PyResult<()> {
    require(!depots.is_empty(), "there is no depot")?;
    require(depots.iter().all(|&depot| instance.is_depot(depot)), "no such depot")
}

#[pyfunction]
pub fn nearest_depots(
    py: Python,
    instance: &PyInstance,
    places: Vec<Place>,
    depots: Vec<Place>,
) -> PyResult<Vec<(Place, f64, Place, f64)>> {
    let travel = &instance.0.travel;
    require(places.iter().all(|&place| (place as usize) < travel.places()), "no such place")?;
    require_depots(&instance.0, &depots)?;
    interruptible(py, |stop| {
        let nearby = Nearby::new(travel, depots);
        let legs = places.into_iter().take_while(|_| !stop.is_requested()).map(|place| {
            let (from, to) = (nearby.nearest_before(place), nearby.nearest_after(place));
            (from, travel.time(from, place), to, travel.time(place, to))
        });
        legs.collect()
    })
}

#[pyfunction]
pub fn depot_islands(py: Python, instance: &PyInstance) -> Vec<Vec<Place>> {
    py.detach(|| DepotGraph::new(&instance.0).islands())
}

#[pyfunction]
pub fn fewest_hops(
    py: Python,
    instance: &PyInstance,
    sources: Vec<Place>,
) -> PyResult<Vec<Option<u32>>> {
    let instance = &instance.0;
    require_depots(instance, &sources)?;
    Ok(py.detach(|| {
        let tree = DepotGraph::new(instance).fewest_hops_from(&sources);
        instance.depots().map(|depot| tree.hops_to(depot)).collect()
    }))
}

#[pyfunction]
pub fn insert_depots(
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

#[pyfunction]
#[pyo3(signature = (instance, objective, *, time_limit, threads))]
pub fn keep_order(
    py: Python,
    instance: &PyInstance,
    objective: &str,
    time_limit: Option<f64>,
    threads: Option<usize>,
) -> PyResult<(Option<Vec<Walk>>, bool, bool)> {
    let objective = objective_named(objective)?;
    let deadline = deadline_after(time_limit)?;
    let (Ordered { walks, is_proven }, is_interrupted) = anytime(
        py,
        threads,
        |stop, _| charging::keep_order(&instance.0, objective, deadline, stop),
        |_, ()| Ok(false),
    )?;
    Ok((walks, is_proven, is_interrupted))
}

/// With no more places than this, a given order is likely to be planned at once.
const FEW_PLACES: usize = 50;

#[pyfunction]
#[pyo3(signature = (job, objective, *, time_limit, threads))]
pub fn keep_job_order(
    py: Python,
    job: &PyJob,
    objective: &str,
    time_limit: Option<f64>,
    threads: Option<usize>,
) -> PyResult<(Option<Routes>, bool, bool)> {
    let (aim, deadline) = (aim_named(objective)?, deadline_after(time_limit)?);
    let job = &*job.0.aimed(aim);
    let work = |stop: &Stop| charging::keep_job_order(job, aim, deadline, stop);
    let quick =
        (job.visits().len() <= FEW_PLACES).then(|| at_once(py, threads, work)).transpose()?;
    let (Ordered { walks, is_proven }, is_interrupted) = match quick.flatten() {
        Some(ordered) => (ordered, false),
        None => anytime(py, threads, |stop, _| work(stop), |_, ()| Ok(false))?,
    };
    Ok((walks.map(|walks| routes_of(job, &walks)), is_proven, is_interrupted))
}
