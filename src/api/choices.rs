//! Every value of the options that are chosen by name, for a front end to offer.

use super::{Engine, Lint, ModelFormat, Pass};

impl Engine {
    /// Every engine.
    pub fn all() -> &'static [Self] {
        &[Self::Auto, Self::Jit, Self::Sat, Self::Bdd]
    }

    /// Its name in options.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Jit => "jit",
            Self::Sat => "sat",
            Self::Bdd => "bdd",
        }
    }
}

impl Lint {
    /// Every kind of warning.
    pub fn all() -> &'static [Self] {
        &Self::ALL
    }
}

impl ModelFormat {
    /// Every format that is read.
    pub fn all() -> &'static [Self] {
        &Self::ALL
    }
}

impl Pass {
    /// Every pass.
    pub fn all() -> &'static [Self] {
        &Self::ALL
    }
}
