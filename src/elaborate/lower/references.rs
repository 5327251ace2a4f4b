//! Reads what a reference such as `ring.cell[i + 1].out` stands for, once its indices are known.
//!
//! The reference is a name and then some steps, each an index or an output. A member takes as many of the indices after
//! its name as it was defined with, and the rest go into its value. So `row[2][0]` may be a node, or the first element of
//! `let row[2] = [a, b];`. If that `let` has not been evaluated, the steps that are left wait for it as a task.

use std::rc::Rc;

use smallvec::SmallVec;

use super::frame::Frame;
use super::member::{Bound, InstanceId, Member, push_segment};
use super::stacks::{Stacks, Task};
use super::state::{Lowering, Required, ThunkState};
use super::value::{Slot, Value};
use crate::diagnostics::{Diagnostic, Span, Speller, Words, name_list, quoted, words};
use crate::elaborate::{DefinitionId, Kind};
use crate::ir::ComponentId;
use crate::syntax::ast::{Expr, ExprId, Indexed, Name, Reference};
use crate::syntax::spell_name;

#[derive(Clone, Copy)]
pub enum Step<'a> {
    Index(i64, ExprId),
    Output(&'a Name),
}

/// A member, or a family as an array.
struct Found {
    slot: Slot,
    /// Where it is defined, if it is private.
    private: Option<Span>,
}

impl<'a> Lowering<'a> {
    fn reference(&self, expr: ExprId, frame: &Frame) -> (&'a Reference, Span) {
        let (Expr::Reference(reference), span) = self.syntax(expr, frame) else { unreachable!("it is a reference") };
        (reference, *span)
    }

    pub fn read_reference(&mut self, expr: ExprId, frame: Rc<Frame>, stacks: &mut Stacks) {
        let (reference, span) = self.reference(expr, &frame);
        let indices = self.pop_indices(reference, &frame, stacks);
        let first = self.program.meaning(&reference.segments[0].name);
        if self.is_generic && first.is_some_and(|first| self.is_member_in(first, &frame)) {
            return stacks.values.push(self.any_value_of(reference, span, &frame));
        }
        let Some(indices) = indices else { return stacks.values.push(Value::Poison) };
        let Some(first) = first else {
            return stacks.values.push(self.node_by_name(reference, &indices, span, &frame));
        };
        let steps = steps_of(reference, &indices);
        let mut rest = &steps[..];
        let slot = self.slot_of(first, &mut rest, span, &frame);
        self.follow(slot, rest, (expr, indices), frame, stacks);
    }

    pub fn resume_reference(
        &mut self,
        expr: ExprId,
        frame: Rc<Frame>,
        indices: Vec<i64>,
        steps_left: usize,
        stacks: &mut Stacks,
    ) {
        let (reference, span) = self.reference(expr, &frame);
        let steps = steps_of(reference, &indices);
        self.spend(steps.len() as u64, span, &frame);
        let slot = Slot::Value(stacks.pop_value());
        self.follow(Some(slot), &steps[steps.len() - steps_left..], (expr, indices), frame, stacks);
    }

    /// The indices of all segments, in order.
    fn pop_indices(&mut self, reference: &Reference, frame: &Frame, stacks: &mut Stacks) -> Option<Vec<i64>> {
        let values = stacks.pop_values(reference.indices().count());
        let mut indices = Vec::with_capacity(values.len());
        for (value, expr) in values.into_iter().zip(reference.indices()) {
            indices.push(self.require_integer(value, expr, frame)?);
        }
        Some(indices)
    }

    fn is_member_in(&self, definition: DefinitionId, frame: &Frame) -> bool {
        self.program.definitions[definition].kind.is_member() && frame.local(definition).is_none()
    }

    /// What a name holds. A member takes its own indices off `steps`.
    pub fn slot_of(
        &mut self,
        definition: DefinitionId,
        steps: &mut &[Step],
        span: Span,
        frame: &Frame,
    ) -> Option<Slot> {
        if let Some(local) = frame.local(definition) {
            return Some(local.clone());
        }
        match self.program.definitions[definition].kind {
            Kind::Const(_) => self.constant_thunk(definition).map(Slot::Thunk),
            Kind::Function { .. } | Kind::Module { .. } => Some(Slot::Value(self.item(definition, span, frame))),
            ref kind if kind.is_member() && !self.is_generic => {
                Some(self.find_member(frame.instance, definition, steps, span, frame)?.slot)
            }
            _ => Some(Slot::Value(self.already_reported())),
        }
    }

    fn follow(
        &mut self,
        mut slot: Option<Slot>,
        mut steps: &[Step],
        (expr, indices): (ExprId, Vec<i64>),
        frame: Rc<Frame>,
        stacks: &mut Stacks,
    ) {
        let span = self.span_of(expr, &frame);
        while let Some((&step, rest)) = steps.split_first() {
            let value = match slot {
                None => break,
                Some(Slot::Value(value)) => value,
                Some(Slot::Node(node)) => self.read_node(node),
                Some(Slot::Thunk(thunk)) => match &self.thunks[thunk].state {
                    ThunkState::Done(value) => value.clone(),
                    _ => {
                        stacks.tasks.push(Task::Follow {
                            expr,
                            frame: frame.clone(),
                            indices,
                            steps_left: steps.len(),
                        });
                        return self.read_thunk(thunk, &frame, stacks);
                    }
                },
            };
            steps = rest;
            slot = match step {
                Step::Index(index, index_expr) => self.element(value, index, [expr, index_expr], &frame),
                Step::Output(name) => self.output(value, name, &mut steps, expr, &frame),
            };
        }
        self.read_slot(slot, span, &frame, stacks);
    }

    /// `None` is a fault that has been reported.
    pub fn read_slot(&mut self, slot: Option<Slot>, span: Span, frame: &Frame, stacks: &mut Stacks) {
        match slot {
            None => stacks.values.push(Value::Poison),
            Some(Slot::Value(value)) => {
                self.spend(value.weight(), span, frame);
                stacks.values.push(value);
            }
            Some(Slot::Node(node)) => {
                if stacks.running_thunks.is_empty() && stacks.call_depth == 0 && stacks.muted == 0 {
                    self.mention(node, span);
                }
                stacks.values.push(self.read_node(node));
            }
            Some(Slot::Thunk(thunk)) => self.read_thunk(thunk, frame, stacks),
        }
    }

    fn mention(&mut self, node: ComponentId, span: Span) {
        // A fold may name a few nodes millions of times.
        if self.mentions.len() == self.mentions.capacity() {
            self.mentions.sort();
            self.mentions.dedup_by_key(|&mut (mentioned, _)| mentioned);
            self.mentions.reserve(self.mentions.len());
        }
        self.mentions.push((node, span));
    }

    fn find_member(
        &mut self,
        instance: Option<InstanceId>,
        definition: DefinitionId,
        steps: &mut &[Step],
        span: Span,
        frame: &Frame,
    ) -> Option<Found> {
        let whole = Member { instance, definition, indices: leading_indices(steps) };
        let given = whole.indices.len();
        let form = self.program.definitions[definition].form;
        if let Some(binding) = self.members.get(&whole) {
            *steps = &steps[given..];
            return Some(Found { slot: binding.bound.into(), private: (!binding.is_public).then_some(binding.span) });
        }
        // A loop with no turns leaves a family with no members.
        if self.families.contains_key(&whole) || (given == 0 && form.fewest_indices > 0 && !self.is_declaring) {
            *steps = &steps[given..];
            let array = self.family_as_array(&whole, span, frame)?;
            return Some(Found { slot: Slot::Value(Value::Array(array)), private: self.families[&whole].private });
        }
        let mut shorter = whole.clone();
        for taken in (0..given.min(form.most_indices + 1)).rev() {
            shorter.indices.truncate(taken);
            if let Some(binding) = self.members.get(&shorter)
                && let Bound::Thunk(thunk) = binding.bound
                && matches!(self.thunks[thunk].required, Required::Anything | Required::Constant)
            {
                *steps = &steps[taken..];
                return Some(Found { slot: Slot::Thunk(thunk), private: (!binding.is_public).then_some(binding.span) });
            }
        }
        self.report_missing_member(&whole, span, frame);
        None
    }

    /// It goes by spelling, since the instances under one name may be of different modules.
    fn output(&mut self, owner: Value, name: &Name, steps: &mut &[Step], expr: ExprId, frame: &Frame) -> Option<Slot> {
        let is_late = self.program.late_names.contains(&name.span);
        if !is_late && self.program.meaning(name).is_none() {
            return Some(Slot::Value(self.already_reported()));
        }
        let span = self.span_of(expr, frame);
        let Value::Instance(instance) = owner else {
            self.report_mismatch("an instance", &owner, expr, frame);
            return None;
        };
        let found = self.program.members(self.instances[instance].module)?.get(&name.text);
        let Some(&definition) = found.filter(|&&found| self.program.definitions[found].kind.is_member()) else {
            self.report_no_output(instance, name, frame);
            return None;
        };
        let before = *steps;
        let Found { slot, private } = self.find_member(Some(instance), definition, steps, span, frame)?;
        // Resolving names has refused the others. It lets `x[1]` pass if `x[0]` is public.
        let has_passed =
            is_late || self.program.meaning(name).is_some_and(|meant| self.program.definitions[meant].is_public);
        if let Some(defined_at) = private
            && has_passed
            && !self.program.may_be_private.contains(&name.span)
        {
            let indices = leading_indices(&before[..before.len() - steps.len()]);
            let member = Member { instance: Some(instance), definition, indices };
            let error = Diagnostic::error(format!("{} is private to its module", quoted(&self.full_name(&member))))
                .at(span)
                .label(defined_at, "defined here")
                .hint("mark it `pub` to make it an output");
            self.fail(self.program.made_public(error, definition), frame);
        }
        Some(slot)
    }

    fn report_no_output(&mut self, instance: InstanceId, name: &Name, frame: &Frame) {
        let info = &self.instances[instance];
        let members = self.program.members(info.module).into_iter().flatten();
        let outputs = name_list(
            members.filter(|&(_, &id)| self.program.definitions[id].is_public).map(|(name, _)| name.as_str()),
        );
        let hint = if outputs.is_empty() {
            "it has no `pub` outputs".to_owned()
        } else {
            format!("its outputs are {outputs}")
        };
        let message =
            format!("{} has no output {}", quoted(&self.program.definitions[info.module].name), quoted(&name.text));
        let error = Diagnostic::error(message).hint(hint);
        self.fail_at_argument(error, Some(self.items[info.item].span), name.span, frame);
        self.is_poisoned = true;
    }

    /// A condition names nodes as results show them.
    fn node_by_name(&mut self, reference: &Reference, mut indices: &[i64], span: Span, frame: &Frame) -> Value {
        // Outside a condition, a name without a meaning is a fault.
        if self.phrase_file != Some(span.file) || self.program.has_errors() {
            return self.already_reported();
        }
        let mut name = String::new();
        for segment in &reference.segments {
            let own_indices = take_indices(&mut indices, segment);
            push_segment(&mut name, &segment.name.text, own_indices);
        }
        if let Some(nodes) = self.nodes_by_name.get(name.as_str()) {
            if let [only] = nodes[..] {
                self.mentions.push((only, span));
                return self.read_node(only);
            }
            let error = Diagnostic::error(format!("several nodes have the label {}", quoted(&name))).at(span);
            self.fail(error.hint("name one by its id, which results show beside the label"), frame);
            return Value::Poison;
        }
        let error = Diagnostic::error(format!("the model has no node {}", quoted(&name))).at(span);
        let known = self.nodes_by_name.keys().chain(&self.lets_for_phrase).copied();
        let error = match Speller::default().closest(&name, known) {
            Some(similar) => error.suggest(span, spell_name(similar)),
            None => error.hint(words!(
                "a name such as `IL-2` goes in backticks{}",
                Words::each([", inside single quotes for the shell", "", ""])
            )),
        };
        self.fail(error, frame);
        Value::Poison
    }
}

fn leading_indices(steps: &[Step]) -> SmallVec<[i64; 2]> {
    steps.iter().map_while(|step| if let Step::Index(index, _) = step { Some(*index) } else { None }).collect()
}

fn steps_of<'a>(reference: &'a Reference, indices: &[i64]) -> SmallVec<[Step<'a>; 4]> {
    let mut steps = SmallVec::new();
    let mut indices = indices.iter();
    for (place, segment) in reference.segments.iter().enumerate() {
        if place > 0 {
            steps.push(Step::Output(&segment.name));
        }
        steps.extend(segment.indices.iter().zip(&mut indices).map(|(&expr, &index)| Step::Index(index, expr)));
    }
    steps
}

/// Takes the indices of `segment` from the front of those of a whole reference.
fn take_indices<'a>(indices: &mut &'a [i64], segment: &Indexed) -> &'a [i64] {
    let (own, rest) = indices.split_at(segment.indices.len());
    *indices = rest;
    own
}

#[cfg(test)]
mod tests {
    use crate::elaborate::fixture::messages;

    #[test]
    fn privacy_is_told_apart_by_index() {
        let text = "module M() { pub x[0]' = x[1]; x[1]' = x[0]; } network N { inst m = M(); y' = m.x[0] & m.x[1]; }";
        assert_eq!(messages(text), ["`m.x[1]` is private to its module"]);
    }

    #[test]
    fn an_output_must_be_of_the_module_at_that_index() {
        let text = "module A() { pub a' = !a; } module B() { pub b' = !b; }
                    network N { inst m[0] = A(); inst m[1] = B(); y' = m[0].a & m[1].b & m[0].b; }";
        assert_eq!(messages(text), ["`A` has no output `b`"]);
    }
}
