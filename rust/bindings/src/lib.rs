//! The private module `chargeroute._core`: arrays in, arrays out.

mod bounds;
mod bundles;
mod feasibility;
mod ground;
mod instance;
mod interrupt;
mod paper;
mod searching;
mod siting;
mod travel;

use pyo3::prelude::*;

#[pymodule]
fn _core(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<travel::PyTravel>()?;
    module.add_class::<instance::PyInstance>()?;
    bounds::register(module)?;
    bundles::register(module)?;
    feasibility::register(module)?;
    ground::register(module)?;
    interrupt::register(module)?;
    paper::register(module)?;
    searching::register(module)?;
    siting::register(module)?;
    Ok(())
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
