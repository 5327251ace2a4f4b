//! Questions and options by name.

use std::collections::HashMap;
use std::time::Duration;

use banc::front_end::{self, FrontEnd, commands};
use banc::{Control, Error};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::job::Task;

/// Each option's name with the text of a value, as the package has made them of its keywords.
#[derive(FromPyObject)]
pub struct Words(Vec<(String, String)>);

pub fn empty_request(command: Option<&str>) -> PyResult<front_end::Request> {
    let Some(name) = command else { return Ok(front_end::Request::default()) };
    let command = commands().find(|command| command.name == name);
    command.map(front_end::Request::new).ok_or_else(|| PyValueError::new_err(format!("there is no question {name}")))
}

/// For each keyword that a question takes, or that work on a file does: the option's name and its shape.
#[pyfunction]
pub fn keywords(command: Option<&str>) -> PyResult<HashMap<String, (&'static str, &'static str)>> {
    let settings = empty_request(command)?.settings();
    Ok(settings.map(|setting| (FrontEnd::Python.option(setting.name), (setting.name, setting.shape.name()))).collect())
}

/// The keywords with which a file is read.
#[pyfunction]
pub fn keywords_of_reading() -> Vec<String> {
    front_end::READING.settings.iter().map(|setting| FrontEnd::Python.option(setting.name)).collect()
}

impl Words {
    pub fn added_to(&self, mut request: front_end::Request) -> Result<front_end::Request, Error> {
        for (name, text) in &self.0 {
            request.set(name, text)?;
        }
        Ok(request)
    }

    /// For work on a file.
    pub fn request(&self) -> Result<front_end::Request, Error> {
        self.added_to(front_end::Request::default())
    }
}

impl Task {
    /// With the log, if `request` is verbose.
    pub fn untimed_control(&self, request: &front_end::Request) -> Control {
        if request.is_verbose() { self.verbose.clone() } else { self.control.clone() }
    }

    /// The same, under a time-out that starts now.
    pub fn control_for(&self, request: &front_end::Request) -> Control {
        self.untimed_control(request).with_timeout(request.timeout().unwrap_or(Duration::MAX))
    }
}
