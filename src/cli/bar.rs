//! The progress bar, on standard error.

use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use indicatif::{HumanDuration, ProgressBar, ProgressStyle};

const STEPS: u64 = 10_000;

static SHOWN: Mutex<Option<ProgressBar>> = Mutex::new(None);

pub struct Bar;

impl Bar {
    /// For a stage whose length is not known.
    pub fn show_stage(stage: &str, elapsed: Duration) {
        Self::show("{spinner} {msg}", 0.0, format!("{stage}, after {}; Ctrl-C stops", HumanDuration(elapsed)));
    }

    /// `done` is a share of the whole.
    pub fn show_search(done: f64, left: Option<Duration>, elapsed: Duration) {
        let message = match left {
            Some(left) => format!("about {} left", HumanDuration(left)),
            None => format!("searching for {}; Ctrl-C prints what is found", HumanDuration(elapsed)),
        };
        Self::show("{spinner} [{bar:30}] {percent:>3}%  {msg}", done, message);
    }

    fn show(template: &str, done: f64, message: String) {
        let mut shown = SHOWN.lock().unwrap_or_else(PoisonError::into_inner);
        let bar = shown.get_or_insert_with(|| ProgressBar::new(STEPS));
        if let Ok(style) = ProgressStyle::with_template(template) {
            bar.set_style(style.progress_chars("=> "));
        }
        bar.set_message(message);
        bar.set_position((done * STEPS as f64) as u64);
    }

    pub fn clear() {
        if let Some(bar) = SHOWN.lock().unwrap_or_else(PoisonError::into_inner).take() {
            bar.finish_and_clear();
        }
    }

    /// Takes the bar off the terminal while `print` writes to it.
    pub fn hidden_during(print: impl FnOnce()) {
        let shown = SHOWN.lock().unwrap_or_else(PoisonError::into_inner).clone();
        match shown {
            Some(bar) => bar.suspend(print),
            None => print(),
        }
    }
}
