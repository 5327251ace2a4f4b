//! Which variable to decide next: the one that has been in most of the recent conflicts.
//!
//! Each conflict counts a tenth more than the one before it, so old ones fade. Only a few hundred variables are active
//! at a time, and sorting those after each conflict is quicker than keeping a heap of all.

use super::window::{Variable, Window};
use crate::ids::{Id, Table};

pub struct Activity {
    /// It is zero unless the variable is active.
    scores: Table<Variable, f64>,
    /// The most active comes first.
    active: Vec<Variable>,
    /// This many of those have values.
    searched: usize,
    /// What the next conflict counts for.
    increment: f64,
    /// The variables from this number on have values.
    end_of_open: usize,
}

impl Activity {
    pub fn new() -> Self {
        Self { scores: Table::default(), active: Vec::new(), searched: 0, increment: 1.0, end_of_open: usize::MAX }
    }

    pub fn count_conflict(&mut self, variables: impl Iterator<Item = Variable>) {
        for variable in variables {
            if self.scores[variable] == 0.0 {
                self.active.push(variable);
            }
            self.scores[variable] += self.increment;
        }
        // Those that score less than this conflict gives were not in it, and are still in order.
        let mut leaders: Vec<Variable> =
            self.active.extract_if(.., |variable| self.scores[*variable] >= self.increment).collect();
        leaders.sort_by(|&a, &b| self.scores[b].total_cmp(&self.scores[a]));
        self.active.splice(..0, leaders);
        self.increment *= 1.1;
        self.search_anew();
    }

    /// Forgets the variables that have faded, and scales the scores back down.
    pub fn restart(&mut self, window: &Window) {
        const FADED: f64 = 1e-4;
        self.scores.resize(window.variables().end, 0.0);
        for &variable in &self.active {
            let score = self.scores[variable] / self.increment;
            self.scores[variable] = if score < FADED { 0.0 } else { score };
        }
        self.active.retain(|&variable| self.scores[variable] > 0.0);
        self.increment = 1.0;
        self.search_anew();
    }

    /// For when values have been taken back.
    fn search_anew(&mut self) {
        self.searched = 0;
        self.end_of_open = usize::MAX;
    }

    /// The caller must decide it. If no active variable is open, it is the oldest open one, since the first state decides all the others.
    pub fn next(&mut self, window: &Window) -> Option<Variable> {
        while let Some(&variable) = self.active.get(self.searched) {
            self.searched += 1;
            if window.is_open(variable) {
                return Some(variable);
            }
        }
        let variables = window.variables();
        let unsearched = variables.start..variables.end.min(self.end_of_open);
        let oldest = unsearched.rev().map(Variable::new).find(|&variable| window.is_open(variable))?;
        self.end_of_open = oldest.index();
        Some(oldest)
    }
}
