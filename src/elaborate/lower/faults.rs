//! The errors of lowering, with the chain of instances and calls that led to each.

use rustc_hash::FxHashMap;

use super::frame::Frame;
use super::member::{Member, ThunkId};
use super::state::{Lowering, Required};
use super::value::Value;
use crate::diagnostics::{Diagnostic, Label, MOST_ERRORS, Span, quoted};

/// A long chain shows this many links from each end.
const LINKS_SHOWN: usize = 3;
/// A long cycle shows this many names.
const NAMES_SHOWN: usize = 12;

pub const DEFINE_FIRST: &str = "move what reads it below its definition, or use a constant for its length";

impl Lowering<'_> {
    /// Reports `error` unless its place has one already, as happens in a loop.
    pub fn fail(&mut self, mut error: Diagnostic, frame: &Frame) {
        if !self.may_go_on() {
            return;
        }
        let Some(span) = error.span() else { return };
        let is_first_here = self.faulty_places.insert(span);
        if !is_first_here {
            return;
        }
        error.labels.extend(self.chain_to(frame));
        self.errors.push(error);
        if self.errors.len() >= MOST_ERRORS {
            self.steps_left = 0;
        }
    }

    /// The value of an expression whose fault an earlier stage has reported.
    pub fn already_reported(&mut self) -> Value {
        self.is_poisoned = true;
        Value::Poison
    }

    /// When a statement is lost, the members that it would have made must not be reported as well.
    pub fn poison_if_lost<T>(&mut self, outcome: Option<T>) -> Option<T> {
        if outcome.is_none() {
            self.is_poisoned = true;
        }
        outcome
    }

    /// The calls and then the instances that led to `frame`, innermost first.
    fn chain_to(&self, frame: &Frame) -> Vec<Label> {
        let mut links = Vec::new();
        let mut outside_calls = frame;
        for caller in frame.callers() {
            links.push(Label { span: caller.span, message: "in this call".to_owned() });
            outside_calls = &caller.frame;
        }
        for instance in self.enclosing_instances(outside_calls.instance) {
            let name = quoted(&self.full_name(&instance.member));
            let module = quoted(&self.spelled(&Value::Item(instance.item)));
            links.push(Label { span: instance.span, message: format!("in the instance {name} of {module}") });
        }
        // Recursion passes one place many times.
        links.dedup_by_key(|link| link.span);
        if links.len() > 2 * LINKS_SHOWN {
            links.drain(LINKS_SHOWN..links.len() - LINKS_SHOWN);
        }
        links
    }

    pub fn report_missing_member(&mut self, member: &Member, span: Span, frame: &Frame) {
        // The second test spares a loop the search for a hint on each turn.
        if self.is_poisoned || self.faulty_places.contains(&span) {
            return;
        }
        let name = quoted(&self.full_name(member));
        let form = self.program.definitions[member.definition].form;
        let error = if self.is_declaring && member.indices.len() < form.fewest_indices {
            Diagnostic::error(format!("{name} is needed as an array before it is defined")).hint(DEFINE_FIRST)
        } else if form.most_indices == 0 && member.indices.first().is_some_and(|&index| index < 0) {
            Diagnostic::error(format!("{name} is not defined")).hint("a past value is written `x@-1`")
        } else if self.is_declaring {
            Diagnostic::error(format!("{name} is not a constant that is known here"))
                .hint("indices, ranges and parameters are fixed before the network runs")
        } else {
            Diagnostic::error(format!("{name} is not defined")).hint(self.which_indices_exist(member))
        };
        self.fail(error.at(span), frame);
    }

    fn which_indices_exist(&self, missing: &Member) -> String {
        let is_sibling = |other: &&Member| other.instance == missing.instance && other.definition == missing.definition;
        let siblings = self.members.keys().filter(is_sibling);
        let least = siblings.clone().min_by_key(|sibling| &sibling.indices);
        let greatest = siblings.max_by_key(|sibling| &sibling.indices);
        let (Some(least), Some(greatest)) = (least, greatest) else {
            return "no loop or condition around its definition produces it".to_owned();
        };
        let least = quoted(&self.full_name(least));
        let greatest = quoted(&self.full_name(greatest));
        if least == greatest {
            format!("only {least} is defined")
        } else {
            format!("the first is {least} and the last {greatest}; a range `a..b` excludes `b`")
        }
    }

    /// Each thunk of `cycle` reads the next, and the last reads the first.
    pub fn report_cycle(&mut self, cycle: &[ThunkId], frame: &Frame) {
        // Each parameter may take only some of the branches that close it.
        if self.is_generic {
            return;
        }
        // A wire is where the user of a module can mend it.
        let first = cycle
            .iter()
            .position(|&thunk| !matches!(self.thunks[thunk].required, Required::Anything | Required::Constant));
        let (before, from_wire) = cycle.split_at(first.unwrap_or(0));
        let cycle = [from_wire, before].concat();
        let name = |thunk: ThunkId| quoted(&self.full_name(&self.thunks[thunk].member));
        let mut names: Vec<String> = cycle.iter().copied().take(NAMES_SHOWN).map(name).collect();
        if cycle.len() > NAMES_SHOWN {
            names.push("…".to_owned());
        }
        let mut error = Diagnostic::error(format!("a cycle with no node on it: {} → {}", names.join(" → "), names[0]));
        for (place, &thunk) in cycle.iter().enumerate().take(NAMES_SHOWN) {
            let next = cycle[(place + 1) % cycle.len()];
            error = error.label(self.thunks[thunk].span, format!("reads {}", name(next)));
        }
        self.fail(error.hint("`let`s and wires take no time; make one of them a node, as in `x' = …;`"), frame);
    }

    pub fn report_duplicate(&mut self, member: &Member, first: Span, second: Span, frame: &Frame) {
        let error = Diagnostic::error(format!("{} is defined twice", quoted(&self.full_name(member))));
        let error = if first == second {
            error.label(second, "on each turn of the loop").hint("give it an index, as in `x[i]`")
        } else {
            error.label(second, "defined again here").label(first, "first defined here").hint("keep one definition")
        };
        self.fail(error, frame);
    }

    /// Backticks can spell the name that an instance or an index gives another node.
    pub fn check_full_names(&mut self) {
        let mut places = FxHashMap::default();
        for node in self.nodes.iter() {
            let Some(span) = node.component.span else { continue };
            let Some(first) = places.insert(&node.component.name, span) else { continue };
            let error = Diagnostic::error(format!("two nodes are named {}", quoted(&node.component.name)))
                .at(span)
                .label(first, "the other one")
                .hint("rename the one in backticks");
            self.errors.push(error);
            return;
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::elaborate::fixture::{checked, first_hint, messages};

    #[test]
    fn an_error_shows_its_calls_and_then_its_instances() {
        let text = "fn f(n) = 1 / n; module M<K>() { pub x' = f(K); } network N { inst m[2] = M<0>(); }";
        let diagnostics = checked(text).program.diagnostics;
        let labels: Vec<&str> = diagnostics[0].labels.iter().map(|label| label.message.as_str()).collect();
        assert_eq!(labels, ["", "in this call", "in the instance `m[2]` of `M<0>`"]);
    }

    #[test]
    fn a_missing_index_is_shown_the_ones_that_exist() {
        let hint =
            |count: u32| first_hint(&format!("network N {{ for i in 0..{count} {{ input x[i]; }} y' = x[9]; }}"));
        assert_eq!(hint(0), "no loop or condition around its definition produces it");
        assert_eq!(hint(1), "only `x[0]` is defined");
        assert_eq!(hint(9), "the first is `x[0]` and the last `x[8]`; a range `a..b` excludes `b`");
    }

    #[test]
    fn backticks_cannot_spell_the_name_of_another_node() {
        assert_eq!(messages("network N { x[0]' = `x[0]`; `x[0]`' = x[0]; }"), ["two nodes are named `x[0]`"]);
    }
}
