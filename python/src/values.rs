//! Plain values for Python. Each struct becomes a dict.

use banc::front_end::{Fields, FrontEnd};
use banc::{Attractor, Count, Error, ErrorKind, Estimate, Findings, Message, Severity};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict, PyInt};

/// It becomes an `int` of any size.
pub struct Integer(pub Count);

impl<'py> IntoPyObject<'py> for Integer {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        if let Some(Ok(small)) = self.0.to_u128().map(u64::try_from) {
            return Ok(PyInt::new(py, small).into_any());
        }
        integer_of_bytes(py, &self.0.to_bytes_le())
    }
}

fn integer_of_bytes<'py>(py: Python<'py>, bytes: &[u8]) -> PyResult<Bound<'py, PyAny>> {
    py.get_type::<PyInt>().call_method1("from_bytes", (PyBytes::new(py, bytes), "little"))
}

/// The fields of a result. They become dicts, lists, numbers and strings.
pub struct Objects(pub Fields);

impl<'py> IntoPyObject<'py> for Objects {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        match self.0 {
            Fields::Bool(value) => value.into_bound_py_any(py),
            Fields::Integer(number) => i128::from(number).into_bound_py_any(py),
            Fields::Bytes(bytes) => integer_of_bytes(py, &bytes),
            Fields::Float(number) => number.into_bound_py_any(py),
            Fields::Text(text) => text.into_bound_py_any(py),
            Fields::Array(items) => Vec::from_iter(items.into_iter().map(Self)).into_bound_py_any(py),
            Fields::Map(entries) => {
                let dict = PyDict::new(py);
                for (key, value) in entries {
                    dict.set_item(Self(key), Self(value))?;
                }
                Ok(dict.into_any())
            }
            _ => Ok(py.None().into_bound(py)),
        }
    }
}

#[derive(IntoPyObject)]
pub struct MessageFields {
    severity: &'static str,
    code: Option<&'static str>,
    text: String,
    hints: Vec<String>,
    /// The file, the line and the column.
    place: Option<(String, usize, usize)>,
    shown: String,
}

impl MessageFields {
    pub fn of(message: &Message) -> Self {
        let message = message.spelled_for(FrontEnd::Python);
        Self {
            severity: message.severity().name(),
            code: message.lint().map(banc::Lint::code),
            text: message.text().to_owned(),
            hints: message.hints().into_iter().map(String::from).collect(),
            place: message.place().map(|place| (place.file, place.line, place.column)),
            shown: message.to_string(),
        }
    }
}

#[derive(IntoPyObject)]
pub struct Fault {
    kind: &'static str,
    messages: Vec<MessageFields>,
}

impl Fault {
    pub fn of(error: &Error) -> Self {
        let kind = match error.kind() {
            ErrorKind::Model => "model",
            ErrorKind::Usage => "usage",
            ErrorKind::Stopped(_) => "stopped",
            _ => "internal",
        };
        let errors = error.messages().iter().filter(|message| message.severity() == Severity::Error);
        Self { kind, messages: errors.map(MessageFields::of).collect() }
    }

    pub fn of_panic(cause: &str) -> Self {
        let text = format!("internal error: {cause}");
        let hint = "this is a bug in banc; please report it with the model and the call".to_owned();
        let shown = format!("error: {text}\n = hint: {hint}");
        let message = MessageFields { severity: "error", code: None, text, hints: vec![hint], place: None, shown };
        Self { kind: "internal", messages: vec![message] }
    }
}

#[derive(IntoPyObject)]
pub struct AttractorFields {
    states: Vec<String>,
    basin: Option<Integer>,
    /// The share, and the two ends of its interval.
    estimate: Option<(f64, f64, f64)>,
    /// The lowest and the highest level of each node in its space.
    ranges: Option<Vec<(u8, u8)>>,
    in_minimal_trap_space: Option<bool>,
    size: Option<Integer>,
    hull: Option<Vec<(u8, u8)>>,
    weak_basin: Option<Integer>,
    strong_basin: Option<Integer>,
    probability: Option<f64>,
}

fn digits_of(states: impl Iterator<Item = banc::State>) -> Vec<String> {
    states.map(|state| state.to_string()).collect()
}

impl AttractorFields {
    pub fn of(attractor: &Attractor, findings: &Findings) -> Self {
        Self {
            states: match attractor.all_states() {
                Some(all) => digits_of(all),
                None => digits_of(attractor.cycle()),
            },
            size: attractor.size().map(Integer),
            hull: attractor.hull(),
            weak_basin: attractor.weak_basin().map(Integer),
            strong_basin: attractor.strong_basin().map(Integer),
            probability: attractor.probability(),
            basin: attractor.basin_size().cloned().map(Integer),
            estimate: findings.estimate(attractor).map(|Estimate { share, low, high, .. }| (share, low, high)),
            ranges: attractor.ranges(),
            in_minimal_trap_space: attractor.is_in_minimal_trap_space(),
        }
    }
}

#[derive(IntoPyObject)]
pub struct CensusFields {
    nodes: Vec<String>,
    periods: Vec<(Integer, Integer)>,
    count: Integer,
    listed: usize,
    total: Integer,
    complete: bool,
    counted: bool,
    unsettled: Option<f64>,
    update: String,
    max_period: Option<usize>,
    levels: Vec<u8>,
}

impl CensusFields {
    pub fn of(findings: &Findings) -> Self {
        Self {
            nodes: findings.nodes().to_vec(),
            periods: findings.periods().map(|(period, count)| (Integer(period), Integer(count))).collect(),
            count: Integer(findings.count()),
            listed: findings.attractors().len(),
            total: Integer(findings.total()),
            complete: findings.is_complete(),
            counted: findings.is_counted(),
            unsettled: findings.unsettled(),
            update: findings.update(),
            max_period: findings.max_period(),
            levels: findings.levels(),
        }
    }
}
