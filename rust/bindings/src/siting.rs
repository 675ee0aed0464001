use chargeroute_core::Place;
use chargeroute_core::siting::{Budget, Fewest, Mission, fewest, spend};
use pyo3::prelude::*;

use crate::instance::{PyInstance, objective_named};
use crate::interrupt::interruptible_on;
use crate::require;

#[pyfunction]
#[pyo3(signature = (instance, candidates, *, budget, objective, keep_order, seed, threads))]
#[expect(clippy::too_many_arguments, reason = "they are keywords in Python")]
pub fn choose_sites(
    py: Python,
    instance: &PyInstance,
    candidates: Vec<Place>,
    budget: Option<usize>,
    objective: &str,
    keep_order: bool,
    seed: u64,
    threads: Option<usize>,
) -> PyResult<(Vec<Place>, usize, bool, Vec<Place>)> {
    let (instance, objective) = (&instance.0, objective_named(objective)?);
    require(!instance.tasks().is_empty(), "there is no task")?;
    require(candidates.iter().all(|&site| site < instance.depots().end), "no such candidate")?;
    let choose = |stop: &_| {
        let mission = Mission::new(instance, &candidates);
        match fewest(&mission, seed, stop) {
            Fewest::Impossible { missed } => (Vec::new(), 0, false, missed),
            Fewest::Found { mut new, is_proven } => {
                let least = new.len();
                if let Some(new_depots) = budget.filter(|&budget| budget >= least) {
                    let budget = Budget { new_depots, objective, keeps_order: keep_order, seed };
                    new = spend(&mission, new, budget, stop);
                }
                let least = least.min(new.len());
                (new, least, is_proven, Vec::new())
            }
        }
    };
    interruptible_on(py, threads, choose)
}
