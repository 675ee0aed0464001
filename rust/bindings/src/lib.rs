//! The private module `chargeroute._core`: arrays in, arrays out.

mod bounds;
mod bundles;
mod feasibility;
mod ground;
mod instance;
mod interrupt;
mod job;
mod paper;
mod searching;
mod siting;
mod terrain;
mod travel;

use pyo3::prelude::*;

#[pymodule]
mod _core {
    #[pymodule_export]
    use crate::{
        bounds::{PyTripNetwork, lower_bound},
        bundles::{PyForests, PyPlanner, PyRanked, PyServed, spread},
        feasibility::{
            any_plan, depot_islands, fewest_hops, insert_depots, keep_job_order, keep_order,
            least_battery, nearest_depots, plan_exists, shortfall,
        },
        ground::{Ways, nearest_clear_cells, nearest_nodes},
        instance::PyInstance,
        interrupt::set_threads,
        job::{PyJob, PyKind, schedule},
        paper::{PyGroups, PyIsland, is_complete, is_two_way},
        searching::{run, search_job},
        siting::choose_sites,
        terrain::{PyFlights, PySurface},
        travel::PyTravel,
    };

    #[pymodule_export]
    #[expect(non_upper_case_globals, reason = "Python's name for it")]
    const __version__: &str = env!("CARGO_PKG_VERSION");
}

/// A `ValueError` saying `fault`, unless `holds`.
fn require(holds: bool, fault: &str) -> PyResult<()> {
    if holds { Ok(()) } else { Err(pyo3::exceptions::PyValueError::new_err(fault.to_owned())) }
}

/// The value that `options` lists under `name`.
fn named<T: Copy>(name: &str, options: &[(&str, T)]) -> PyResult<T> {
    let found = options.iter().find(|option| option.0 == name).map(|option| option.1);
    found.ok_or_else(|| pyo3::exceptions::PyValueError::new_err(format!("unknown option {name:?}")))
}
