//! Calls of functions.
//!
//! A function reads only its arguments and constants, so its value for a list of arguments is remembered.
//! `fn fib(n) = if n < 2 { n } else { fib(n - 1) + fib(n - 2) };` then evaluates its body 81 times for `fib(80)`.

use std::rc::Rc;

use super::frame::{Caller, Frame, Local};
use super::stacks::{Stacks, Task};
use super::state::Lowering;
use super::steps::CALL_COST;
use super::value::Value;
use crate::diagnostics::Span;
use crate::elaborate::{DefinitionId, Kind};
use crate::limits;
use crate::syntax::ast::{ExprId, Name};

/// Bounds the memory that remembered calls take.
const MOST_REMEMBERED: usize = 1 << 20;

struct Callee<'a> {
    function: DefinitionId,
    params: &'a [DefinitionId],
    body: ExprId,
}

impl<'a> Lowering<'a> {
    pub fn start_call(&mut self, name: &Name, args: Vec<Value>, span: Span, frame: Rc<Frame>, stacks: &mut Stacks) {
        let Some(Callee { function, params, body }) = self.callee(name, &args) else {
            stacks.values.push(self.already_reported());
            return;
        };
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
            locals: params.iter().copied().zip(args.iter().cloned().map(Local::Value)).collect(),
            outer: None,
            caller: Some(Caller { span, frame }),
        };
        stacks.tasks.push(Task::EndCall { function, args });
        stacks.tasks.push(Task::Start(body, Rc::new(inner)));
    }

    /// `None` if the call has a fault, which has then been reported.
    fn callee(&self, name: &Name, args: &[Value]) -> Option<Callee<'a>> {
        let function = self.program.meaning(name)?;
        let Kind::Function { params, body } = &self.program.definitions[function].kind else { return None };
        if params.len() != args.len() || args.contains(&Value::Poison) {
            return None;
        }
        Some(Callee { function, params, body: *body })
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
