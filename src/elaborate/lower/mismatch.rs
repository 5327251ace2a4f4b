//! Values in words, and the errors for one of the wrong kind.

use super::frame::Frame;
use super::state::Lowering;
use super::value::{Arrays, ItemId, Slot, Value};
use crate::diagnostics::{Diagnostic, Span, plural, quoted};
use crate::elaborate::Kind;
use crate::syntax::ast::{Expr, ExprId};

/// Of an array or of a module's arguments, this many are shown, and this many levels.
const MOST_SHOWN: usize = 8;
const DEEPEST_SHOWN: usize = 3;

impl Lowering<'_> {
    /// A constant as source would give it, cut short if it is large.
    pub fn spelled(&self, value: &Value) -> String {
        self.spelled_at(value, 0)
    }

    fn spelled_at(&self, value: &Value, depth: usize) -> String {
        match value {
            Value::Boolean(wire) => wire.constant().map_or("…".to_owned(), |value| value.to_string()),
            Value::Integer(sum) => sum.constant().map_or("…".to_owned(), |number| number.to_string()),
            Value::Array(array) => {
                let known = self.arrays[*array]
                    .iter()
                    .map(|slot| if let Slot::Value(value) = slot { value } else { &Value::Poison });
                format!("[{}]", self.spelled_list(known, depth))
            }
            Value::Item(item) => {
                let item = &self.items[*item];
                let name = &self.program.definitions[item.definition].name;
                if item.args.is_empty() {
                    return name.clone();
                }
                format!("{name}<{}>", self.spelled_list(item.args.iter().map(|arg| &arg.value), depth))
            }
            Value::Instance(instance) => self.full_name(&self.instances[*instance].member),
            Value::Decimal(number) => number.to_string(),
            Value::Term(_) | Value::Poison => "…".to_owned(),
        }
    }

    fn spelled_list<'v>(&self, mut values: impl Iterator<Item = &'v Value>, depth: usize) -> String {
        let room = if depth < DEEPEST_SHOWN { MOST_SHOWN } else { 0 };
        let mut shown: Vec<String> =
            values.by_ref().take(room).map(|value| self.spelled_at(value, depth + 1)).collect();
        if values.next().is_some() {
            shown.push("…".to_owned());
        }
        shown.join(", ")
    }

    pub fn described(&self, value: &Value) -> String {
        match value {
            Value::Boolean(_) => "a Boolean".to_owned(),
            Value::Integer(sum) => sum.constant().map_or("a sum".to_owned(), |number| format!("the number {number}")),
            Value::Array(array) if *array == Arrays::unknown() => "an array".to_owned(),
            Value::Array(array) => format!("an array of {}", plural(self.arrays[*array].len(), "element")),
            Value::Instance(_) => format!("the instance {}", quoted(&self.spelled(value))),
            Value::Item(item) => format!("the {} {}", self.kind_of(*item).noun(), quoted(&self.spelled(value))),
            Value::Decimal(number) => format!("the decimal {number}"),
            Value::Term(_) => "a decimal".to_owned(),
            Value::Poison => "nothing".to_owned(),
        }
    }

    fn kind_of(&self, item: ItemId) -> &Kind {
        &self.program.definitions[self.items[item].definition].kind
    }

    /// Reports that `expr` gives `found`, unless that is the outcome of an earlier fault.
    pub fn report_mismatch(&mut self, wanted: &str, found: &Value, expr: ExprId, frame: &Frame) {
        if *found == Value::Poison {
            return;
        }
        let given_at = match found {
            Value::Item(item) => Some(self.items[*item].span),
            _ => self.argument_behind(expr, frame),
        };
        let hint = match (wanted, found) {
            ("a module", Value::Item(_)) => "a function has no state; give a module whose rule calls it",
            ("a function", Value::Item(_)) => "a module has state, so it needs `inst`; give a `fn` here",
            ("a module" | "a function", _) if given_at.is_some() => "check the order of the arguments",
            ("a module" | "a function", _) => "an index goes in `[…]`, and an operator may be missing",
            ("an instance", Value::Array(_)) => "take one by its index, or each in turn, as in `[c in cells: c.out]`",
            ("an instance", _) => "only an instance has outputs; a name that holds a `.` goes in backticks",
            ("an array", _) if given_at.is_some() => {
                "an array is written `[a, b, c]`; check the order of the arguments"
            }
            ("an array", _) => "an array is written `[a, b, c]`, and a range `0..N`; only an array takes an index",
            (_, Value::Decimal(_) | Value::Term(_)) => "only rates and comparisons take decimals",
            (_, Value::Array(_)) => "take one element by its index, or fold them all, as in `any(xs)` or `sum(xs)`",
            (_, Value::Instance(_)) => "read one of its outputs, as in `cell.out`",
            _ => "a function needs its arguments, and a module an `inst`; check the order of the arguments",
        };
        let error = Diagnostic::error(format!("expected {wanted}, found {}", self.described(found))).hint(hint);
        self.fail_at_argument(error, given_at, self.span_of(expr, frame), frame);
    }

    /// Where the instance was given the parameter that `expr` names or applies.
    fn argument_behind(&self, expr: ExprId, frame: &Frame) -> Option<Span> {
        let name = match self.syntax(expr, frame) {
            (Expr::Reference(reference), _) => &reference.segments[0].name,
            (Expr::Call { function, .. }, _) => function.last(),
            (Expr::Applied(applied), _) => applied.path.last(),
            _ => return None,
        };
        let meant = self.program.meaning(name)?;
        let item = &self.items[frame.instance.map(|instance| self.instances[instance].item).or(self.top)?];
        let (module, _) = self.program.module(item.definition)?;
        let place = module.params.iter().position(|param| self.program.meaning(param) == Some(meant))?;
        Some(item.args.get(place)?.span)
    }

    /// Shows `error` both where an argument is given and where it does not fit.
    pub fn fail_at_argument(&mut self, error: Diagnostic, given_at: Option<Span>, used_at: Span, frame: &Frame) {
        let error = match given_at.filter(|given_at| !given_at.touches(used_at.file, used_at.start())) {
            Some(given_at) => error.label(given_at, "given here").label(used_at, "used here"),
            None => error.at(used_at),
        };
        self.fail(error, frame);
    }
}
