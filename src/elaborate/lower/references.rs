//! Reads what a reference such as `ring.cell[i + 1].out` stands for, once its indices are known.

use super::frame::{Frame, Local};
use super::member::{Binding, Bound, InstanceId, Member, push_segment};
use super::stacks::Stacks;
use super::state::Lowering;
use super::value::Value;
use crate::diagnostics::{Diagnostic, Span, Speller, Words, quoted, words};
use crate::elaborate::DefinitionId;
use crate::ir::ComponentId;
use crate::syntax::ast::{Indexed, Name, Reference};
use crate::syntax::spell_name;

impl Lowering<'_> {
    pub fn read_reference(&mut self, reference: &Reference, span: Span, frame: &Frame, stacks: &mut Stacks) {
        let Some(indices) = self.pop_indices(reference, frame, stacks) else {
            stacks.values.push(Value::Poison);
            return;
        };
        let Some(first) = self.program.meaning(&reference.segments[0].name) else {
            stacks.values.push(self.node_by_name(reference, &indices, span, frame));
            return;
        };
        if let Some(local) = frame.local(first) {
            self.read_local(local, span, frame, stacks);
        } else if let Some(constant) = self.constant_thunk(first) {
            self.read_thunk(constant, frame, stacks);
        } else if let Some(bound) = self.find_member(reference, first, &indices, span, frame) {
            self.read_member(bound, span, frame, stacks);
        } else {
            stacks.values.push(Value::Poison);
        }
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

    fn read_local(&mut self, local: &Local, span: Span, frame: &Frame, stacks: &mut Stacks) {
        match local {
            Local::Value(value) => {
                self.spend(value.weight(), span, frame);
                stacks.values.push(value.clone());
            }
            Local::Thunk(thunk) => self.read_thunk(*thunk, frame, stacks),
        }
    }

    fn read_member(&mut self, bound: Bound, span: Span, frame: &Frame, stacks: &mut Stacks) {
        match bound {
            Bound::Node(node) => {
                if stacks.running_thunks.is_empty() {
                    self.mention(node, span);
                }
                stacks.values.push(self.read_node(node));
            }
            Bound::Thunk(thunk) => self.read_thunk(thunk, frame, stacks),
            Bound::Instance(_) => stacks.values.push(self.already_reported()),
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

    /// Follows the segments from the frame's own instance inwards. `first` is what the first of them means.
    fn find_member(
        &mut self,
        reference: &Reference,
        first: DefinitionId,
        mut indices: &[i64],
        span: Span,
        frame: &Frame,
    ) -> Option<Bound> {
        if !self.program.definitions[first].kind.is_member() {
            self.is_poisoned = true;
            return None;
        }
        let own_indices = take_indices(&mut indices, &reference.segments[0]);
        let member = Member { instance: frame.instance, definition: first, indices: own_indices.into() };
        let mut bound = self.binding(&member, span, frame)?.bound;
        for segment in &reference.segments[1..] {
            let Some((instance, definition)) = self.output_of(bound, &segment.name) else {
                self.report_no_output(&segment.name, frame);
                return None;
            };
            let own_indices = take_indices(&mut indices, segment);
            let member = Member { instance: Some(instance), definition, indices: own_indices.into() };
            let binding = self.binding(&member, span, frame)?;
            self.check_privacy(&member, binding, span, frame);
            bound = binding.bound;
        }
        Some(bound)
    }

    fn binding(&mut self, member: &Member, span: Span, frame: &Frame) -> Option<Binding> {
        let binding = self.members.get(member).copied();
        if binding.is_none() {
            self.report_missing_member(member, span, frame);
        }
        binding
    }

    /// It goes by spelling, since the instances under one name may be of different modules.
    fn output_of(&self, owner: Bound, name: &Name) -> Option<(InstanceId, DefinitionId)> {
        let Bound::Instance(instance) = owner else { return None };
        let members = self.program.members(self.instances[instance].module)?;
        Some((instance, *members.get(&name.text)?))
    }

    fn report_no_output(&mut self, name: &Name, frame: &Frame) {
        // If no module of the owner's has it, resolving names has said so.
        if self.program.meaning(name).is_some() {
            let error = Diagnostic::error(format!("this instance has no output {}", quoted(&name.text)))
                .at(name.span)
                .hint("its name holds different modules, and only some have that output");
            self.fail(error, frame);
        }
        self.is_poisoned = true;
    }

    /// Resolving names lets `x[1]` pass if `x[0]` is public, since it does not tell indices apart.
    fn check_privacy(&mut self, member: &Member, binding: Binding, span: Span, frame: &Frame) {
        let has_passed_as_public = self.program.definitions[member.definition].is_public;
        if !binding.is_public && has_passed_as_public && !self.may_read_private(span) {
            let error = Diagnostic::error(format!("{} is private to its module", quoted(&self.full_name(member))))
                .at(span)
                .label(binding.span, "defined here")
                .hint("mark it `pub` to make it an output");
            self.fail(error, frame);
        }
    }

    fn may_read_private(&self, span: Span) -> bool {
        let is_in_test = self.program.tests(span.file).any(|test| test.body.span.touches(span.file, span.start()));
        is_in_test || self.phrase_file == Some(span.file)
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
        assert_eq!(messages(text), ["this instance has no output `b`"]);
    }
}
