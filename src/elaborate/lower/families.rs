//! Indexed members as arrays.
//!
//! Each member with indices joins the family of those that differ from it only in the last, and that family joins the
//! one above: `x[2][0]` joins `x[2]`, which joins `x`. A family that is named without its index becomes an array of its
//! members. They are not read until they are asked for, so a `let` may take the length of its own family.

use super::faults::DEFINE_FIRST;
use super::frame::Frame;
use super::member::Member;
use super::state::Lowering;
use super::steps::{ELEMENT_COST, MEMBER_COST};
use super::value::{ArrayId, Slot, Value};
use crate::diagnostics::{Diagnostic, Span, quoted};
use crate::limits;

impl Lowering<'_> {
    /// `span` is where `member` is defined.
    pub fn join_family(&mut self, member: &Member, is_public: bool, span: Span, frame: &Frame) {
        // An array is built by recursion over the indices.
        if member.indices.len() > limits::NESTING_DEPTH {
            return;
        }
        let mut name = member.clone();
        while let Some(index) = name.indices.pop() {
            let is_new = !self.families.contains_key(&name);
            if is_new {
                self.spend(MEMBER_COST, span, frame);
            }
            let family = self.families.entry(name.clone()).or_default();
            family.length = family.length.max(index.saturating_add(1));
            family.has_negative_index |= index < 0;
            let is_first_private = !is_public && family.private.is_none();
            if is_first_private {
                family.private = Some(span);
            }
            if let Some((_, read_at)) = family.array {
                let message =
                    format!("{} is needed as an array before all of it is defined", quoted(&self.full_name(&name)));
                let error = Diagnostic::error(message).at(read_at).label(span, "this comes later");
                self.fail(error.hint(DEFINE_FIRST), frame);
                self.is_poisoned = true;
            }
            if !is_new && !is_first_private {
                break;
            }
        }
    }

    /// `span` is where it is read.
    pub fn family_as_array(&mut self, name: &Member, span: Span, frame: &Frame) -> Option<ArrayId> {
        let family = self.families.entry(name.clone()).or_default();
        if let Some((array, _)) = family.array {
            return Some(array);
        }
        // Some of its members may have been lost.
        if self.is_poisoned || self.faulty_places.contains(&span) {
            return None;
        }
        if family.has_negative_index {
            self.report_no_array(name, "an index of it is negative", span, frame);
            return None;
        }
        let mut slots = Vec::new();
        for index in 0..family.length {
            let element = name.at(index);
            self.spend(ELEMENT_COST, span, frame);
            if let Some(binding) = self.members.get(&element) {
                slots.push(binding.bound.into());
            } else if self.families.contains_key(&element) {
                slots.push(Slot::Value(Value::Array(self.family_as_array(&element, span, frame)?)));
            } else {
                self.report_no_array(name, &format!("there is no {}", quoted(&self.full_name(&element))), span, frame);
                return None;
            }
        }
        let array = self.arrays.add(slots);
        self.families.get_mut(name)?.array = Some((array, span));
        Some(array)
    }

    fn report_no_array(&mut self, name: &Member, reason: &str, span: Span, frame: &Frame) {
        let error = Diagnostic::error(format!("{} is no array, since {reason}", quoted(&self.full_name(name))));
        self.fail(
            error.at(span).hint("an array has every index from 0; pick the others out, as in `[i in 1..N: x[i]]`"),
            frame,
        );
    }
}
