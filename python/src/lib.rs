//! `banc._native`: the Rust API, as the Python package needs it. It only translates.
//!
//! Whatever may take long returns a [`job::Job`] at once. The package spells the options, waits for the job, and makes
//! its own objects of the plain values that come back. `banc/_native.pyi` has the types.

mod answer;
mod file;
mod job;
mod model;
mod request;
mod values;

#[pyo3::pymodule]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::answer::{Answer, merge};
    #[pymodule_export]
    use crate::file::{File, check_file_name, implied_format, source_files, standard_library_reference};
    #[pymodule_export]
    use crate::job::{Job, panic};
    #[pymodule_export]
    use crate::model::Model;
    #[pymodule_export]
    use crate::request::{keywords, keywords_of_reading};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pyfunction]
    fn run_command_line(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
        py.detach(|| banc::run_command_line(arguments))
    }
}
