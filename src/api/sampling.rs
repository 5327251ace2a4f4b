//! The checks that all questions with random runs share.

use super::{Error, Question};
use crate::diagnostics::{option, words};

pub(super) const LENGTH_HINT: &str = "give a number above 0, such as 0.5 or 60";

/// Whether it can be a length of time.
pub(super) fn is_length(length: f64) -> bool {
    length > 0.0 && length.is_finite()
}

/// `name` is the option that gave it.
pub(super) fn check_length(name: &str, length: f64) -> Result<f64, Error> {
    if is_length(length) {
        return Ok(length);
    }
    Err(Error::usage(words!("{} cannot be {length}", option(name)), LENGTH_HINT))
}

pub(super) fn check_samples(samples: u64) -> Result<(), Error> {
    if (1..=Question::MOST_SAMPLES).contains(&samples) {
        return Ok(());
    }
    Err(Error::usage(format!("{samples} is no number of samples"), "ask for 1 to 2^53"))
}

/// For a question without samples. Each of `options` has its name, and whether it was given.
pub(super) fn refuse_options_of_samples(options: &[(&str, bool)]) -> Result<(), Error> {
    let Some((name, _)) = options.iter().find(|(_, is_given)| *is_given) else { return Ok(()) };
    Err(Error::usage(words!("{} is for {}", option(name), option("samples")), "give a number of samples too"))
}

pub(super) fn both_time_and_steps() -> Error {
    Error::usage(words!("{} takes the place of {}", option("time"), option("steps")), "give one of them")
}
