//! Printing a long list takes time too, so it can be stopped.

use std::cell::Cell;

use crate::engines::Attractor;
use crate::study::Findings;
use crate::watch::{Stop, Watch};

const SHORT_IN_CHARACTERS: usize = 2_000_000;

/// The attractors to print, until a stop. A short list is always printed whole.
pub struct List<'a> {
    attractors: &'a [Attractor],
    watch: &'a Watch,
    pub is_long: bool,
    cut: Cell<Option<Stop>>,
}

impl<'a> List<'a> {
    pub fn new(findings: &'a Findings, watch: &'a Watch) -> Self {
        let states: usize = findings.attractors.iter().map(|attractor| attractor.states().len()).sum();
        let states = states + findings.details.iter().flat_map(|details| &details.states).map(Vec::len).sum::<usize>();
        let is_long = states * (findings.heading.naming.names.len() + 32) > SHORT_IN_CHARACTERS;
        Self { attractors: &findings.attractors, watch, is_long, cut: Cell::default() }
    }

    /// Each with its place.
    pub fn enumerate(&self) -> impl Iterator<Item = (usize, &Attractor)> {
        self.attractors.iter().take_while(|_| self.may_go_on()).enumerate()
    }

    fn may_go_on(&self) -> bool {
        if self.is_long {
            self.cut.set(self.watch.check().err());
        }
        self.cut().is_none()
    }

    /// What ended the list early.
    pub fn cut(&self) -> Option<Stop> {
        self.cut.get()
    }
}
