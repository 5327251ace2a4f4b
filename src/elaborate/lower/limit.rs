//! Paying for the work of lowering, and refusing a model that is past a limit.
//!
//! Every step is paid for from one budget, so every expansion ends. `turns` sees sooner that the budget will not last.

use std::ops::Range;

use super::frame::Frame;
use super::state::Lowering;
use super::steps::Effort;
use crate::diagnostics::{Diagnostic, Span};
use crate::limits;
use crate::syntax::ast::ExprId;

/// The watch is checked after this many steps.
const STEPS_PER_CHECK: u64 = 1 << 16;

impl Lowering<'_> {
    /// Reports a limit, and ends all work.
    pub fn abandon(&mut self, message: &str, span: Span, hint: &str, frame: &Frame) {
        self.faulty_places.remove(&span);
        self.fail(Diagnostic::error(message).at(span).hint(hint), frame);
        self.end_work();
    }

    pub fn end_work(&mut self) {
        self.steps_left = 0;
        self.is_poisoned = true;
    }

    pub fn too_many_nodes(&mut self, span: Span, frame: &Frame) {
        let hint = "check the ranges of its loops, and the parameters of its instances";
        self.abandon("the model is past the limit of 1,000,000 nodes", span, hint, frame);
    }

    pub fn run_out(&mut self, span: Span, frame: &Frame) {
        let hint = "check the ranges of loops and folds, and that recursion ends";
        match self.effort {
            Effort::Full => {
                self.abandon("expanding the model is past the limit of 200,000,000 steps", span, hint, frame);
            }
            // The model may well be within the real limit.
            Effort::Interactive => self.end_work(),
        }
    }

    pub fn may_go_on(&self) -> bool {
        self.steps_left > 0
    }

    /// Pays for work at `span`. Past a limit, this ends all work.
    pub fn spend(&mut self, steps: u64, span: Span, frame: &Frame) {
        if self.circuit.size() > limits::GATES {
            let hint = "check the ranges of its loops and folds";
            self.abandon("the model is past the limit of 50,000,000 gates", span, hint, frame);
        } else if steps < self.steps_left {
            let checks_left = self.steps_left / STEPS_PER_CHECK;
            self.steps_left -= steps;
            if self.steps_left / STEPS_PER_CHECK != checks_left && self.program.watch.is_stopped() {
                self.end_work();
            }
        } else {
            self.run_out(span, frame);
        }
    }

    /// Refuses a loop or a fold that has too many turns, whatever they cost.
    pub fn check_range(&mut self, range: &Range<i64>, end: ExprId, frame: &Frame) {
        if range.end.saturating_sub(range.start) > limits::GATES as i64 {
            let hint = "a model has at most 1,000,000 nodes and 50,000,000 gates";
            self.abandon("this range is past the limit of 50,000,000 turns", self.span_of(end, frame), hint, frame);
        }
    }
}
