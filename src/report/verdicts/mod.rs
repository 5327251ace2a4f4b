//! Why a check failed or passed: for `banc test`, `banc equiv` and `banc verify`.

mod equivalence;
mod failures;
mod verification;

use std::io::Result;

pub use equivalence::{Compared, Reason, of_attractors, of_modules, of_rules};
pub use failures::evidence;
use serde::Serialize;
pub use verification::{Verification, undecided};

use super::{Format, Out, Report, text_of};

/// The answer to a question of yes or no.
#[derive(Serialize)]
#[serde(transparent)]
pub struct Judgement<F> {
    fields: F,
    #[serde(skip)]
    holds: Option<bool>,
    #[serde(skip)]
    text: String,
}

impl<F> Judgement<F> {
    pub fn new(holds: Option<bool>, fields: F, write_text: impl FnOnce(Out) -> Result<()>) -> Self {
        Self { fields, holds, text: text_of(write_text) }
    }
}

impl<F: Serialize + Send + Sync + 'static> Report for Judgement<F> {
    fn formats(&self) -> &'static [Format] {
        &[Format::Text, Format::Json]
    }

    fn write(&self, _: Format, out: Out) -> Result<()> {
        out.write_all(self.text.as_bytes())
    }

    fn holds(&self) -> Option<bool> {
        self.holds
    }
}
