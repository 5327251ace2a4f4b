//! A call such as `maj(a, b, c)`, while its arguments are being read.

use rustc_hash::FxHashSet;

use super::counting::Function;
use super::draft::Draft;
use super::operand::Operand;
use super::snippet::Snippet;
use crate::diagnostics::{Diagnostic, Lint, quoted};
use crate::ir::{Connective, Lit};

pub struct Call<'a> {
    pub function: Function,
    /// The number to compare with, and its text.
    pub threshold: Option<(i32, Snippet<'a>)>,
    /// The rest of the rule, from the argument that is being read.
    pub from_argument: Snippet<'a>,
    /// For `all[t=-3..-1](…)`: the rest of the rule from the first argument, to read again for each time.
    pub body: Option<Snippet<'a>>,
    /// Whether the arguments are being read for a later time than the first.
    pub is_reading_again: bool,
    arguments: Vec<Operand>,
    seen: FxHashSet<Operand>,
    /// The last argument of the first time that was no repeat.
    last_new: Option<Operand>,
}

impl<'a> Call<'a> {
    pub fn new(function: Function, from_argument: Snippet<'a>) -> Self {
        Self {
            function,
            threshold: None,
            from_argument,
            body: None,
            is_reading_again: false,
            arguments: Vec::new(),
            seen: FxHashSet::default(),
            last_new: None,
        }
    }

    /// Adds the argument that ends at the offset `end`. As in BoolNet, one that is written twice counts once.
    pub fn add_argument(&mut self, argument: Operand, end: usize, draft: &mut Draft) {
        if self.seen.insert(argument) {
            self.arguments.push(argument);
            if !self.is_reading_again {
                self.last_new = Some(argument);
            }
        } else if self.function.counts() {
            warn_of_repeat(self.from_argument.before(end - self.from_argument.start).trimmed(), draft);
        }
    }

    /// `None` if the function needs a threshold and has none.
    pub fn value(mut self, draft: &mut Draft) -> Option<Operand> {
        let threshold = if self.function.takes_threshold() { self.final_threshold(draft)? } else { 0 };
        let wires: Vec<Lit> = self.arguments.iter().map(|argument| argument.wire).collect();
        let wire = self.function.apply(&wires, threshold, &mut draft.circuit);
        Some(match self.function {
            Function::All => Operand::operation(wire, Connective::And, &self.arguments),
            Function::Any => Operand::operation(wire, Connective::Or, &self.arguments),
            function => Operand::operation(wire, (function, threshold), &self.arguments),
        })
    }

    /// To BoolNet the threshold is an argument too. If it repeats one, it is dropped, and the one before takes its place.
    /// Where that is no number BoolNet has no meaning for the call, and it is read as it is written.
    fn final_threshold(&mut self, draft: &mut Draft) -> Option<i32> {
        let (written, text) = self.threshold?;
        if self.arguments.iter().any(|argument| argument.as_number() == Some(written))
            && let Some(last) = self.last_new
            && let Some(number) = last.as_number()
        {
            warn_of_repeat(text, draft);
            self.arguments.retain(|&argument| argument != last);
            return Some(number);
        }
        Some(written)
    }
}

fn warn_of_repeat(text: Snippet, draft: &mut Draft) {
    let message = format!("{} is repeated, and counts once", quoted(text.text));
    let hint = "BoolNet drops it too; `.ban` can give a regulator a weight, as in `2 * a + b > 1`";
    draft.report(Diagnostic::warning(Lint::RepeatedArgument, message).at(draft.span(text)).hint(hint));
}
