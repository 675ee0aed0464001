//! The private module `chargeroute._core`: arrays in, arrays out.

mod instance;
mod interrupt;
mod travel;

use pyo3::prelude::*;

#[pymodule]
mod _core {
    #[pymodule_export]
    use crate::instance::{PyInstance, insert_depots};
    #[pymodule_export]
    use crate::travel::PyTravel;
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
