//! The wider model, and the decisions for given walks.

use chargeroute_core::model::job::{Aim, Decisions, Dock, Job, Kind, Member, Rules, Task, Work};
use chargeroute_core::{Place, Walk};
use numpy::{PyReadonlyArray1, PyReadonlyArray2};
use pyo3::prelude::*;

use crate::instance::{PyEnd, objective_named, robot_of, validate_robot};
use crate::require;
use crate::travel::{LARGEST_NUMBER, PyTravel};

fn is_amount(number: f64) -> bool {
    (0.0..=LARGEST_NUMBER).contains(&number)
}

/// An amount, or infinity for none.
fn is_limit(number: f64) -> bool {
    is_amount(number) || number == f64::INFINITY
}

#[pyclass(frozen, name = "Kind", module = "chargeroute._core")]
pub struct PyKind(Kind);

#[pymethods]
impl PyKind {
    #[new]
    #[pyo3(signature = (
        travel, *, energy, draw, battery, reserve, capacity, launch_time, launch_energy,
        waiting_draw, work
    ))]
    #[expect(clippy::too_many_arguments, reason = "they are keywords in Python")]
    fn new(
        travel: &PyTravel,
        energy: Option<&PyTravel>,
        draw: f64,
        battery: f64,
        reserve: f64,
        capacity: f64,
        launch_time: f64,
        launch_energy: f64,
        waiting_draw: f64,
        work: PyReadonlyArray2<f64>,
    ) -> PyResult<Self> {
        let (places, work) = (travel.0.places(), work.as_array());
        require(energy.is_none_or(|legs| legs.0.places() == places), "the tables differ in size")?;
        require(work.dim() == (places, 3), "each place needs three figures of work")?;
        let is_work = |row: [f64; 3]| row[0] == f64::INFINITY || row.into_iter().all(is_amount);
        let rows = || work.outer_iter().map(|row| [row[0], row[1], row[2]]);
        require(rows().all(is_work), "some work is out of range")?;
        let amounts = [draw, battery, launch_time, launch_energy, waiting_draw];
        require(amounts.into_iter().all(is_amount) && battery > 0.0, "an amount is out of range")?;
        require((0.0..1.0).contains(&reserve), "reserve is out of range")?;
        require(is_limit(capacity), "capacity is out of range")?;
        Ok(Self(Kind {
            travel: travel.0.clone(),
            energy: energy.map(|legs| legs.0.clone()),
            draw,
            waiting_draw,
            battery,
            reserve,
            capacity,
            launch: Work::new(launch_time, 0.0, launch_energy),
            work: rows().map(|[time, travel, energy]| Work::new(time, travel, energy)).collect(),
            no_leg: f64::INFINITY,
        }))
    }
}

#[pyclass(frozen, name = "Job", module = "chargeroute._core")]
pub struct PyJob(pub Job);

type PyDepot = (bool, bool, f64, f64, Vec<(f64, f64)>, f64, f64, f64);
type PyMember = (Option<Place>, PyEnd, f64, usize, f64, f64);

#[pymethods]
impl PyJob {
    #[new]
    #[pyo3(signature = (
        kinds, *, far_ends, load, value, earliest, latest, feature, depots, robots, shift,
        max_recharges, partial, charge_to, spares = false
    ))]
    #[expect(clippy::too_many_arguments, reason = "they are keywords in Python")]
    fn new(
        kinds: Vec<PyRef<PyKind>>,
        far_ends: PyReadonlyArray1<i64>,
        load: PyReadonlyArray1<f64>,
        value: PyReadonlyArray1<f64>,
        earliest: PyReadonlyArray1<f64>,
        latest: PyReadonlyArray1<f64>,
        feature: PyReadonlyArray1<i64>,
        depots: Vec<PyDepot>,
        robots: Vec<PyMember>,
        shift: f64,
        max_recharges: f64,
        partial: bool,
        charge_to: f64,
        spares: bool,
    ) -> PyResult<Self> {
        let tasks = tasks_of([load, value, earliest, latest], feature)?;
        let kinds: Vec<Kind> = kinds.iter().map(|kind| kind.0.clone()).collect();
        require(!robots.is_empty() && !kinds.is_empty(), "there is no robot")?;
        require(!depots.is_empty(), "there is no depot")?;
        let places = kinds[0].travel.places();
        require(kinds.iter().all(|kind| kind.travel.places() == places), "the grounds differ")?;

        let mut is_pass = vec![false; tasks.len()];
        let is_new = |&task: &i64| {
            is_pass.get_mut(task as usize).is_some_and(|it| !std::mem::replace(it, true))
        };
        require(far_ends.as_array().iter().all(is_new), "a far end has no task of its own")?;
        let passes: Vec<Place> = far_ends.as_array().iter().map(|&task| task as Place).collect();
        require(tasks.len() + depots.len() + passes.len() <= places, "too few places")?;

        let at_depots = tasks.len() as Place..(tasks.len() + depots.len()) as Place;
        let member = |(start, end, charge, kind, load_used, busy_until): PyMember| {
            let robot = robot_of((start, end, charge))?;
            validate_robot(&robot, &at_depots, places - passes.len())?;
            require(kind < kinds.len(), "no such kind")?;
            require(
                is_amount(load_used) && is_amount(busy_until),
                "a robot's state is out of range",
            )?;
            Ok(Member { robot, kind, load_used, busy_until })
        };
        let fleet = robots.into_iter().map(member).collect::<PyResult<_>>()?;
        let docks = depots.into_iter().map(dock_of).collect::<PyResult<_>>()?;
        require(is_limit(shift) && is_limit(max_recharges), "a limit is out of range")?;
        require(charge_to > 0.0 && charge_to <= 1.0, "charge_to is out of range")?;
        let rules = Rules { shift, max_recharges, partial, charge_to, spares };
        Ok(Self(Job::new(kinds, tasks, &passes, docks, fleet, rules)))
    }
}

fn tasks_of(
    columns: [PyReadonlyArray1<f64>; 4],
    feature: PyReadonlyArray1<i64>,
) -> PyResult<Vec<Task>> {
    let (columns, feature) = (columns.each_ref().map(|it| it.as_array()), feature.as_array());
    require(columns.iter().all(|it| it.len() == feature.len()), "task values differ in number")?;
    let mut numbers = std::collections::HashMap::new();
    let task = |at: usize| {
        let [load, value, earliest, latest] = columns.map(|column| column[at]);
        let holds = [load, value, earliest].into_iter().all(is_amount) && is_limit(latest);
        require(holds && earliest <= latest, "a task's figure is out of range")?;
        let feature = *numbers.entry(feature[at]).or_insert(at as u32);
        Ok(Task { load, value, feature, earliest, latest })
    };
    (0..feature.len()).map(task).collect()
}

fn dock_of(depot: PyDepot) -> PyResult<Dock> {
    let (recharges, refills, recharge_time, rate, mut curve, refill_time, fee, plugs) = depot;
    let amounts = [recharge_time, rate, refill_time, fee];
    require(
        amounts.into_iter().all(is_amount) && plugs >= 1.0,
        "a depot's figure is out of range",
    )?;
    curve.retain(|&corner| corner != (0.0, 0.0));
    let lows = [(0.0, 0.0)].into_iter().chain(curve.iter().copied());
    let rises = |(low, high): ((f64, f64), &(f64, f64))| {
        low.0 + 1e-12 < high.0 && high.0 <= 1.0 && low.1 <= high.1 && is_amount(high.1)
    };
    require(lows.zip(&curve).all(rises), "a curve must rise")?;
    Ok(Dock { recharges, refills, recharge_time, rate, curve, refill_time, fee, plugs })
}

pub fn aim_named(name: &str) -> PyResult<Aim> {
    Ok(match name {
        "travel" => Aim::Travel,
        "robots" => Aim::Robots,
        "value" => Aim::Value,
        _ => Aim::Plain(objective_named(name)?),
    })
}

pub type Routes = Vec<(Walk, Vec<f64>, Vec<f64>)>;

pub fn routes_of(job: &Job, walks: &[Walk]) -> Routes {
    let route = |Decisions { walk, levels, not_before }| (walk, levels, not_before);
    job.decisions(walks).into_iter().map(route).collect()
}

pub fn require_places(job: &Job, walks: &[Walk]) -> PyResult<()> {
    let places = job.kinds[0].travel.places();
    require(walks.iter().flatten().all(|&at| (at as usize) < places), "no such place")
}

#[pyfunction]
pub fn schedule(py: Python, job: &PyJob, walks: Vec<Walk>) -> PyResult<Routes> {
    let job = &job.0;
    require_places(job, &walks)?;
    require(walks.len() <= job.fleet.len(), "there are more walks than robots")?;
    require(walks.iter().all(|walk| !walk.is_empty()), "a walk is empty")?;
    let settled = |(robot, walk)| job.without_needless_charges(robot, walk);
    Ok(py.detach(|| routes_of(job, &Vec::from_iter(walks.into_iter().enumerate().map(settled)))))
}
