//! Work on a thread of its own, so that Python stays free to hear Ctrl-C and to show progress.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, Receiver};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;
use std::time::Duration;

use banc::{Control, Error, Message, Rendering};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;

use crate::values::{Fault, MessageFields};

/// Splitting recurses, and some systems give a thread very little.
const STACK_BYTES: usize = 32 << 20;

/// What a job can give.
pub trait Value: for<'py> IntoPyObject<'py> + Send + 'static {}

impl<T: for<'py> IntoPyObject<'py> + Send + 'static> Value for T {}

/// Makes the Python value of a result, once the interpreter is at hand.
type Product = Box<dyn FnOnce(Python<'_>) -> PyResult<Py<PyAny>> + Send>;

/// What the work is given, and where it leaves all but its result.
pub struct Task {
    pub control: Control,
    /// The control, with the log.
    pub verbose: Control,
    notes: Vec<Message>,
    /// Why the result is partial.
    stop: Option<Error>,
}

struct Ending {
    product: Option<Product>,
    fault: Option<Fault>,
    notes: Vec<Message>,
}

struct Running {
    ending: Receiver<Ending>,
    thread: JoinHandle<()>,
}

#[pyclass(frozen, module = "banc._native")]
pub struct Job {
    control: Control,
    log: Arc<Mutex<Vec<String>>>,
    /// `None` once the ending has been taken.
    running: Mutex<Option<Running>>,
}

/// A value or a fault, or both if the value is partial.
#[derive(IntoPyObject)]
struct Outcome {
    value: Option<Py<PyAny>>,
    fault: Option<Fault>,
    notes: Vec<MessageFields>,
}

pub fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Task {
    pub fn note(&mut self, messages: &[Message]) {
        self.notes.extend_from_slice(messages);
    }

    /// The result, whole or not. It fails only if there is none.
    pub fn whatever_is_found<T>(&mut self, answer: banc::Answer<T>) -> Result<T, Error> {
        match answer.map_err(banc::Incomplete::into_parts) {
            Ok(whole) => Ok(whole),
            Err((error, None)) => Err(error),
            Err((error, Some(partial))) => {
                self.stop = Some(error);
                Ok(partial)
            }
        }
    }

    /// It breaks off if the job is cancelled, and no one looks at the text then.
    pub fn text_of(&mut self, rendering: &Rendering) -> String {
        self.note(rendering.notes());
        let mut buffer = Buffer { bytes: Vec::new(), control: &self.control };
        _ = rendering.write(&mut buffer);
        String::from_utf8(buffer.bytes).unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned())
    }
}

struct Buffer<'a> {
    bytes: Vec<u8>,
    control: &'a Control,
}

impl std::io::Write for Buffer<'_> {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        if self.control.stop().is_some() {
            return Err(std::io::Error::other("cancelled"));
        }
        self.bytes.write(bytes)
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}

impl Job {
    pub fn start<T: Value>(work: impl FnOnce(&mut Task) -> Result<T, Error> + Send + 'static) -> PyResult<Self> {
        let control = Control::default();
        let log: Arc<Mutex<Vec<String>>> = Arc::default();
        let lines = log.clone();
        let verbose = control.with_log(move |line| locked(&lines).push(line.to_owned()));
        let mut task = Task { control: control.clone(), verbose, notes: Vec::new(), stop: None };
        let (sender, ending) = mpsc::channel();
        let run = move || {
            let (product, fault) = match catch_unwind(AssertUnwindSafe(|| work(&mut task))) {
                Ok(Ok(result)) => {
                    let product: Product = Box::new(move |py| result.into_py_any(py));
                    (Some(product), task.stop.as_ref().map(Fault::of))
                }
                Ok(Err(error)) => (None, Some(Fault::of(&error))),
                Err(payload) => (None, Some(Fault::of_panic(panic_message(&*payload)))),
            };
            // No one is listening if the job has been dropped.
            _ = sender.send(Ending { product, fault, notes: task.notes });
        };
        let thread = std::thread::Builder::new().name("banc".to_owned()).stack_size(STACK_BYTES).spawn(run)?;
        Ok(Self { control, log, running: Mutex::new(Some(Running { ending, thread })) })
    }

    fn take_ending(&self, patience: Duration) -> Option<Ending> {
        let mut running = locked(&self.running);
        let ending = running.as_ref()?.ending.recv_timeout(patience).ok()?;
        _ = running.take()?.thread.join();
        Some(ending)
    }
}

#[pymethods]
impl Job {
    /// `None` if the work goes on. The outcome is given once.
    fn wait(&self, py: Python<'_>, milliseconds: u64) -> PyResult<Option<Outcome>> {
        let Some(Ending { product, fault, notes }) =
            py.detach(|| self.take_ending(Duration::from_millis(milliseconds)))
        else {
            return Ok(None);
        };
        let value = product.map(|make| make(py)).transpose()?;
        Ok(Some(Outcome { value, fault, notes: notes.iter().map(MessageFields::of).collect() }))
    }

    /// Stops the work, and waits at most this long for its thread to end.
    fn cancel(&self, py: Python<'_>, milliseconds: u64) {
        self.control.cancel();
        py.detach(|| drop(self.take_ending(Duration::from_millis(milliseconds))));
    }

    /// The stage, and during a search the share of it that is done.
    fn progress(&self) -> (&'static str, Option<f64>) {
        (self.control.stage().name(), self.control.progress())
    }

    fn take_log(&self) -> Vec<String> {
        std::mem::take(&mut locked(&self.log))
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        self.control.cancel();
    }
}

fn panic_message(payload: &(dyn Any + Send)) -> &str {
    let formatted = payload.downcast_ref::<String>().map(String::as_str);
    formatted.or(payload.downcast_ref::<&str>().copied()).unwrap_or("a panic")
}

/// Lets the tests see what becomes of a bug.
#[pyfunction]
pub fn panic() -> PyResult<Job> {
    Job::start(|_| -> Result<bool, Error> { panic!("a test asked for this panic") })
}
