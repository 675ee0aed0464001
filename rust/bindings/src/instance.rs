use std::ops::Range;

use chargeroute_core::Place;
use chargeroute_core::model::{Charger, End, Instance, Objective, Robot};
use numpy::PyReadonlyArray1;
use pyo3::prelude::*;

use crate::travel::{LARGEST_NUMBER, PyTravel};
use crate::{named, require};

#[pyclass(frozen, name = "Instance", module = "chargeroute._core")]
pub struct PyInstance(pub Instance);

#[derive(FromPyObject)]
pub enum PyEnd {
    Depot(Place),
    Rule(String),
}

#[pymethods]
impl PyInstance {
    #[new]
    #[pyo3(signature = (
        travel, *, battery, reserve, service, service_drain, launch, recharge_time, recharge_rate,
        fee, robots
    ))]
    #[expect(clippy::too_many_arguments, reason = "they are keywords in Python")]
    fn new(
        travel: &PyTravel,
        battery: f64,
        reserve: f64,
        service: PyReadonlyArray1<f64>,
        service_drain: f64,
        launch: f64,
        recharge_time: PyReadonlyArray1<f64>,
        recharge_rate: PyReadonlyArray1<f64>,
        fee: PyReadonlyArray1<f64>,
        robots: Vec<(Option<Place>, PyEnd, f64)>,
    ) -> PyResult<Self> {
        let (times, rates, fees) =
            (recharge_time.as_array(), recharge_rate.as_array(), fee.as_array());
        require(
            times.len() == rates.len() && times.len() == fees.len(),
            "depot values differ in number",
        )?;
        let charger = |at| Charger { time: times[at], rate: rates[at], fee: fees[at] };
        let instance = Instance {
            travel: travel.0.clone(),
            battery,
            reserve,
            service: service.as_array().to_vec(),
            service_drain,
            launch,
            chargers: (0..times.len()).map(charger).collect(),
            robots: robots.into_iter().map(robot_of).collect::<PyResult<_>>()?,
        };
        validate(&instance)?;
        Ok(Self(instance))
    }
}

/// The core relies on all of this. Python checks first, with messages meant for users.
fn validate(instance: &Instance) -> PyResult<()> {
    let places = instance.travel.places();
    require(instance.service.len() + instance.chargers.len() <= places, "too few places")?;
    require(!instance.chargers.is_empty(), "there is no depot")?;
    require(!instance.robots.is_empty(), "there is no robot")?;
    require(instance.battery > 0.0 && instance.battery.is_finite(), "battery is out of range")?;
    require((0.0..1.0).contains(&instance.reserve), "reserve is out of range")?;
    let mut amounts =
        (instance.chargers.iter().flat_map(|charger| [charger.time, charger.rate, charger.fee]))
            .chain(instance.service.iter().copied())
            .chain([instance.service_drain, instance.launch]);
    require(
        amounts.all(|amount| (0.0..=LARGEST_NUMBER).contains(&amount)),
        "a time is out of range",
    )?;
    instance.robots.iter().try_for_each(|robot| validate_robot(robot, &instance.depots(), places))
}

pub fn robot_of((start, end, charge): (Option<Place>, PyEnd, f64)) -> PyResult<Robot> {
    let end = match end {
        PyEnd::Depot(depot) => End::At(depot),
        PyEnd::Rule(rule) => named(&rule, &[("start", End::Start), ("any", End::Any)])?,
    };
    Ok(Robot { start, end, charge })
}

/// The starts that are off a depot follow `depots`, up to `places`.
pub fn validate_robot(robot: &Robot, depots: &Range<Place>, places: usize) -> PyResult<()> {
    let starts = depots.start..places as Place;
    require(robot.start.is_none_or(|start| starts.contains(&start)), "no such start")?;
    require((0.0..=1.0).contains(&robot.charge), "charge is out of range")?;
    let end = robot.last_depot();
    require(end.is_none_or(|end| depots.contains(&end)), "a route must end on a depot")
}

pub fn objective_named(name: &str) -> PyResult<Objective> {
    use Objective::{Makespan, Recharges, Time};
    named(name, &[("time", Time), ("recharges", Recharges), ("makespan", Makespan)])
}
