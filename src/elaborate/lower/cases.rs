//! The tests of a file, with one case for each turn of the loops round them.

use std::rc::Rc;

use super::finish::Elaborated;
use super::frame::Frame;
use super::state::Lowering;
use super::steps::Effort;
use super::value::Slot;
use crate::diagnostics::{Diagnostic, FileId};
use crate::elaborate::Program;
use crate::limits;
use crate::syntax::ast::{Each, ItemKind, Test};

#[derive(Clone)]
pub struct TestCase {
    /// With the value of each variable, as in `it settles (n = 3)`.
    pub title: String,
    pub file: FileId,
    /// The place of the test among the items of its file.
    pub item: usize,
    /// Of each loop, outermost first.
    turns: Vec<i64>,
}

/// The turns that have been chosen so far.
struct Partial {
    frame: Rc<Frame>,
    turns: Vec<i64>,
    values: Vec<String>,
}

/// In the order of the file. A test whose loops have a fault has none.
pub fn test_cases(program: &Program, file: FileId, effort: Effort, diagnostics: &mut Vec<Diagnostic>) -> Vec<TestCase> {
    let mut lowering = Lowering::new(program, effort);
    let mut cases = Vec::new();
    let mut in_loops = 0;
    for (item, written) in program.ast(file).items.iter().enumerate() {
        let ItemKind::Test(test) = &written.kind else { continue };
        let mut partials = vec![Partial { frame: Frame::top(file), turns: Vec::new(), values: Vec::new() }];
        for each in test.loops.iter().rev() {
            partials = lowering.with_turns_of(each, &partials, limits::TEST_CASES - in_loops).unwrap_or_default();
        }
        if !test.loops.is_empty() {
            in_loops += partials.len();
        }
        for Partial { turns, values, .. } in partials {
            let title = if values.is_empty() {
                test.title.text.clone()
            } else {
                format!("{} ({})", test.title.text, values.join(", "))
            };
            cases.push(TestCase { title, file, item, turns });
        }
    }
    diagnostics.append(&mut lowering.errors);
    cases
}

pub fn lower_test(
    program: &Program,
    case: &TestCase,
    effort: Effort,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Elaborated> {
    let ItemKind::Test(test) = &program.ast(case.file).items[case.item].kind else { return None };
    let mut lowering = Lowering::new(program, effort);
    let declared = lowering.declare_test(test, case);
    lowering.poison_if_lost(declared);
    lowering.finish(&case.title, Vec::new(), diagnostics)
}

impl<'a> Lowering<'a> {
    fn with_turns_of(&mut self, each: &Each, partials: &[Partial], room: usize) -> Option<Vec<Partial>> {
        let var = self.program.meaning(&each.var)?;
        let mut longer = Vec::new();
        for partial in partials {
            let domain = self.domain(each.over, &partial.frame)?;
            for turn in domain.turns.clone() {
                if longer.len() == room {
                    let message = "the loops of this file are past the limit of 10,000 tests";
                    self.abandon(message, each.var.span, "check their ranges", &partial.frame);
                    return None;
                }
                let slot = self.slot_on(&domain, turn);
                let value = if let Slot::Value(value) = &slot { self.spelled(value) } else { turn.to_string() };
                let values = [&partial.values[..], &[format!("{} = {value}", each.var.text)]].concat();
                longer.push(Partial {
                    frame: partial.frame.with(var, slot),
                    turns: [&partial.turns[..], &[turn]].concat(),
                    values,
                });
            }
        }
        Some(longer)
    }

    fn declare_test(&mut self, test: &'a Test, case: &TestCase) -> Option<()> {
        let mut frame = Frame::top(case.file);
        for (each, &turn) in test.loops.iter().rev().zip(&case.turns) {
            let domain = self.domain(each.over, &frame)?;
            frame = frame.with(self.program.meaning(&each.var)?, self.slot_on(&domain, turn));
        }
        if let Some(subject) = test.subject {
            let (item, module) = self.whole_module(subject, &frame)?;
            self.declare_top(item);
            frame = frame.inner(self.module_frame(module, None, item).locals.clone());
        }
        let networks_update = self.update_statement.take();
        self.networks_update = networks_update.as_ref().map(|(statement, _)| (statement.span, self.nodes.len()));
        self.is_in_test = true;
        self.declare(&test.body, frame);
        self.update_statement = self.update_statement.take().or(networks_update);
        Some(())
    }
}
