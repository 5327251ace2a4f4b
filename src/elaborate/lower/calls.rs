//! Calls of functions, and modules with their arguments. Either may be named outright, or by a parameter that holds it.
//!
//! A function reads only its arguments and constants, so its value for a list of arguments is remembered.
//! `fn fib(n) = if n < 2 { n } else { fib(n - 1) + fib(n - 2) };` then evaluates its body 81 times for `fib(80)`.

use std::rc::Rc;

use super::frame::{Caller, Frame};
use super::stacks::{Stacks, Task};
use super::state::Lowering;
use super::steps::{CALL_COST, ELEMENT_COST};
use super::value::{Arrays, Given, Item, Slot, Value};
use crate::diagnostics::{Diagnostic, Span, plural, quoted};
use crate::elaborate::names::Builtin;
use crate::elaborate::{DefinitionId, Kind};
use crate::limits;
use crate::syntax::ast::{Expr, ExprId, Name};

/// Bounds the memory that remembered calls take.
const MOST_REMEMBERED: usize = 1 << 20;

/// `f(a, b)` or `M<a, b>`.
#[derive(Clone, Copy)]
struct Application<'a> {
    expr: ExprId,
    name: &'a Name,
    args: &'a [ExprId],
    is_call: bool,
}

impl<'a> Lowering<'a> {
    /// A function or a module that is named at `span`.
    pub fn item(&mut self, definition: DefinitionId, span: Span, frame: &Frame) -> Value {
        self.add_item(Item { definition, args: Vec::new(), span }, frame)
    }

    pub fn add_item(&mut self, item: Item, frame: &Frame) -> Value {
        self.spend(ELEMENT_COST * (1 + item.args.len() as u64), item.span, frame);
        Value::Item(self.items.push(item))
    }

    fn application(&self, expr: ExprId, frame: &Frame) -> Application<'a> {
        match self.syntax(expr, frame) {
            (Expr::Call { function, args }, _) => Application { expr, name: function.last(), args, is_call: true },
            (Expr::Applied(applied), _) => {
                Application { expr, name: applied.path.last(), args: &applied.args, is_call: false }
            }
            _ => unreachable!("nothing else has arguments"),
        }
    }

    /// The arguments are on the stack.
    pub fn apply_name(&mut self, name: &Name, expr: ExprId, frame: Rc<Frame>, stacks: &mut Stacks) {
        let meaning = self.program.meaning(name);
        if let Some(holder) = meaning.filter(|&found| self.program.definitions[found].kind.holds_anything()) {
            let slot = self.slot_of(holder, &mut &[][..], name.span, &frame);
            stacks.tasks.push(Task::Apply(expr, frame.clone()));
            return self.read_slot(slot, name.span, &frame, stacks);
        }
        self.apply_definition(meaning, self.application(expr, &frame), frame, stacks);
    }

    fn apply_definition(
        &mut self,
        definition: Option<DefinitionId>,
        application: Application,
        frame: Rc<Frame>,
        stacks: &mut Stacks,
    ) {
        let args = stacks.pop_values(application.args.len());
        match (definition, Builtin::named(&application.name.text)) {
            (Some(definition), _) if self.fits(definition, application) => {
                let item = Item { definition, args: Vec::new(), span: self.span_of(application.expr, &frame) };
                self.apply_item(item, args, application, frame, stacks);
            }
            (None, Some(builtin)) if application.is_call && builtin.takes(args.len()) => {
                self.call_builtin(builtin, args, application, frame, stacks);
            }
            _ => stacks.values.push(self.already_reported()),
        }
    }

    fn fits(&self, definition: DefinitionId, application: Application) -> bool {
        match self.program.definitions[definition].kind {
            Kind::Function { .. } => application.is_call,
            Kind::Module { .. } => !application.is_call,
            _ => false,
        }
    }

    /// The value of the name is on the stack, above the arguments.
    pub fn apply_value(&mut self, expr: ExprId, frame: Rc<Frame>, stacks: &mut Stacks) {
        let application = self.application(expr, &frame);
        let Application { name, args, is_call, .. } = application;
        let held = stacks.pop_value();
        let is_item = matches!(held, Value::Item(_) | Value::Poison);
        let hidden = self.program.hidden_items.get(&name.span).map(|&hidden| self.program.target(hidden));
        let hidden = hidden.filter(|&hidden| self.fits(hidden, application));
        let is_builtin = is_call && Builtin::named(&name.text).is_some_and(|builtin| builtin.takes(args.len()));
        if !is_item && (hidden.is_some() || is_builtin) {
            return self.apply_definition(hidden, application, frame, stacks);
        }
        let args = stacks.pop_values(args.len());
        if let Value::Item(item) = held
            && self.fits(self.items[item].definition, application)
        {
            return self.apply_item(self.items[item].clone(), args, application, frame, stacks);
        }
        self.report_mismatch(if is_call { "a function" } else { "a module" }, &held, expr, &frame);
        stacks.values.push(Value::Poison);
    }

    fn apply_item(
        &mut self,
        mut item: Item,
        args: Vec<Value>,
        application: Application,
        frame: Rc<Frame>,
        stacks: &mut Stacks,
    ) {
        if args.iter().any(Arrays::is_unknown) {
            return stacks.values.push(self.already_reported());
        }
        if application.is_call {
            return self.start_call(&item, args, application, frame, stacks);
        }
        for (value, &expr) in args.into_iter().zip(application.args) {
            let Some(value) = self.require_constant(value, expr, &frame) else {
                return stacks.values.push(Value::Poison);
            };
            item.args.push(Given { value, span: self.span_of(expr, &frame) });
        }
        stacks.values.push(self.add_item(item, &frame));
    }

    fn start_call(
        &mut self,
        item: &Item,
        args: Vec<Value>,
        application: Application,
        frame: Rc<Frame>,
        stacks: &mut Stacks,
    ) {
        let function = item.definition;
        let span = self.span_of(application.expr, &frame);
        let definition = &self.program.definitions[function];
        let Kind::Function { params, body } = &definition.kind else { unreachable!("it fits a call") };
        if params.len() != args.len() {
            // Resolving names has reported it if the function is named outright.
            if self.program.meaning(application.name) != Some(function) {
                let message = format!(
                    "{} takes {}, not {}",
                    quoted(&definition.name),
                    plural(params.len(), "argument"),
                    args.len()
                );
                let error =
                    Diagnostic::error(message).hint(format!("give a function of {}", plural(args.len(), "argument")));
                self.fail_at_argument(error, Some(item.span), span, &frame);
            }
            return stacks.values.push(self.already_reported());
        }
        let weight: u64 = args.iter().map(Value::weight).sum();
        self.spend(CALL_COST + weight, span, &frame);
        let call = (function, args);
        if let Some(known) = self.calls.get(&call).cloned() {
            self.spend(known.weight(), span, &frame);
            stacks.values.push(known);
            return;
        }
        if stacks.call_depth >= limits::NESTING_DEPTH {
            let hint = "a function that calls itself needs an `if` on a constant to end";
            self.abandon("calls are nested past the limit of 256 deep", span, hint, &frame);
        }
        stacks.call_depth += 1;
        let (_, args) = call;
        let inner = Frame {
            file: self.program.definitions[function].span.file,
            instance: None,
            locals: params.iter().copied().zip(args.iter().cloned().map(Slot::Value)).collect(),
            outer: None,
            caller: Some(Caller { span, frame }),
        };
        stacks.tasks.push(Task::EndCall { function, args });
        stacks.tasks.push(Task::Start(*body, Rc::new(inner)));
    }

    fn call_builtin(
        &mut self,
        builtin: Builtin,
        mut args: Vec<Value>,
        application: Application,
        frame: Rc<Frame>,
        stacks: &mut Stacks,
    ) {
        let Application { expr, args: exprs, .. } = application;
        if builtin == Builtin::Group {
            let grouped = args.try_into().ok().and_then(|args| self.group(args, exprs, &frame));
            return stacks.values.push(grouped.unwrap_or(Value::Poison));
        }
        let elements =
            if args.len() == 1 { args.remove(0) } else { self.array_of(args, self.span_of(expr, &frame), &frame) };
        let array = self.require_array(elements, exprs[0], &frame).filter(|&array| array != Arrays::unknown());
        match (array, builtin) {
            (None, _) => stacks.values.push(Value::Poison),
            (Some(array), Builtin::Fold(kind)) => self.fold(kind, self.elements_of(array), None, expr, frame, stacks),
            (Some(array), _) => stacks.values.push(Value::number(self.arrays[array].len() as i64)),
        }
    }

    pub fn end_call(&mut self, function: DefinitionId, args: Vec<Value>, stacks: &mut Stacks) {
        stacks.call_depth -= 1;
        if self.calls.len() < MOST_REMEMBERED
            && let Some(value) = stacks.values.last()
        {
            self.calls.insert((function, args), value.clone());
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::elaborate::fixture::{constant, messages};

    #[test]
    fn calls_are_remembered() {
        let text = "fn fib(n) = if n < 2 { n } else { fib(n - 1) + fib(n - 2) }; const C = fib(80);";
        assert_eq!(constant(text), 23_416_728_348_467_685);
    }

    #[test]
    fn calls_nest_up_to_the_limit() {
        let function = "fn depth(n) = if n == 1 { 1 } else { 1 + depth(n - 1) };";
        assert_eq!(constant(&format!("{function} const C = depth(256);")), 256);
        let too_deep = messages(&format!("{function} const C = depth(257);"));
        assert_eq!(too_deep, ["calls are nested past the limit of 256 deep"]);
    }
}
