//! Printing a long list takes time too, so it can be stopped.

use crate::engines::Attractor;
use crate::study::Findings;
use crate::watch::{Stop, Watch};

const SHORT_IN_CHARACTERS: usize = 2_000_000;

/// The attractors to print, until a stop. A short list is always printed whole.
pub struct List<'a> {
    rest: std::slice::Iter<'a, Attractor>,
    watch: &'a Watch,
    pub is_long: bool,
    /// What ended the list early.
    pub cut: Option<Stop>,
}

impl<'a> List<'a> {
    pub fn new(findings: &'a Findings, watch: &'a Watch) -> Self {
        let states: usize = findings.attractors.iter().map(|attractor| attractor.states().len()).sum();
        let is_long = states * (findings.heading.roster.names.len() + 32) > SHORT_IN_CHARACTERS;
        Self { rest: findings.attractors.iter(), watch, is_long, cut: None }
    }
}

impl<'a> Iterator for List<'a> {
    type Item = &'a Attractor;

    fn next(&mut self) -> Option<Self::Item> {
        let next = self.rest.next()?;
        if self.is_long
            && let Err(stop) = self.watch.check()
        {
            self.cut = Some(stop);
            return None;
        }
        Some(next)
    }
}
