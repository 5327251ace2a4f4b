//! Brings one member into being, and pays for it.

use std::rc::Rc;

use smallvec::SmallVec;

use super::frame::Frame;
use super::member::{Binding, Bound, Member};
use super::state::{Lowering, PendingNode, Required, Rule};
use super::steps::MEMBER_COST;
use crate::diagnostics::Span;
use crate::diagnostics::one_line;
use crate::ids::Id;
use crate::ir::{Component, ComponentId};
use crate::limits;
use crate::syntax::ast::{ExprId, Indexed, Statement};

/// A member, as a statement introduces it.
pub struct Declaration {
    pub member: Member,
    pub span: Span,
    pub is_public: bool,
    pub label: Option<String>,
}

impl Lowering<'_> {
    pub fn declaration(&mut self, target: &Indexed, statement: &Statement, frame: &Rc<Frame>) -> Option<Declaration> {
        let member = self.member_of(target, frame);
        let member = self.poison_if_lost(member)?;
        let label = self.program.ast(frame.file).labels.get(&statement.span).map(|label| label.text.clone());
        Some(Declaration { member, span: target.name.span, is_public: statement.is_public, label })
    }

    fn member_of(&mut self, target: &Indexed, frame: &Rc<Frame>) -> Option<Member> {
        let mut indices = SmallVec::new();
        for &index in &target.indices {
            indices.push(self.integer(index, frame)?);
        }
        Some(Member { instance: frame.instance, definition: self.program.meaning(&target.name)?, indices })
    }

    /// Returns whether the member was free.
    pub fn bind(&mut self, declaration: Declaration, bound: Bound, frame: &Frame) -> bool {
        let Declaration { member, span, is_public, .. } = declaration;
        self.spend(MEMBER_COST + member.indices.len() as u64, span, frame);
        if let Some(first) = self.members.get(&member) {
            self.report_duplicate(&member, first.span, span, frame);
            return false;
        }
        self.join_family(&member, is_public, span, frame);
        self.members.insert(member, Binding { bound, is_public, span });
        true
    }

    /// Returns whether the member was free.
    pub fn bind_thunk(
        &mut self,
        declaration: Declaration,
        required: Required,
        value: ExprId,
        frame: &Rc<Frame>,
    ) -> bool {
        let thunk = self.add_thunk(declaration.member.clone(), declaration.span, required, frame.defer(value));
        self.bind(declaration, Bound::Thunk(thunk), frame)
    }

    pub fn add_node(&mut self, declaration: Declaration, rule: Rule, frame: &Rc<Frame>) -> Option<ComponentId> {
        const NAME_BYTES_PER_STEP: u64 = 2;
        let span = declaration.span;
        if self.nodes.len() >= limits::NODES {
            self.too_many_nodes(span, frame);
        }
        let Member { definition, instance: owner, .. } = declaration.member;
        let name = self.full_name(&declaration.member);
        let instance = match declaration.member.instance {
            Some(owner) => self.full_name(&self.instances[owner].member),
            None => String::new(),
        };
        self.spend(name.len() as u64 / NAME_BYTES_PER_STEP, span, frame);
        let mut label = declaration.label.clone();
        if let Some(label) = &mut label
            && !instance.is_empty()
        {
            *label = format!("{instance}.{label}");
        }
        let label = label.as_deref().map(one_line).filter(|label| !label.is_empty() && *label != name);
        self.spend(label.as_ref().map_or(0, String::len) as u64 / NAME_BYTES_PER_STEP, span, frame);
        let node = ComponentId::new(self.nodes.len());
        if !self.bind(declaration, Bound::Node(node), frame) {
            return None;
        }
        let component = Component { span: Some(span), instance, label, ..Component::named(name) };
        self.nodes.push(PendingNode {
            component,
            definition: Some(definition),
            owner,
            rule,
            highest: None,
            was_read_early: false,
        });
        Some(node)
    }

    /// `drive` takes over the node of that name, or makes an input if there is none.
    pub fn driven_node(&mut self, target: &Indexed, statement: &Statement, frame: &Rc<Frame>) -> Option<ComponentId> {
        let declaration = self.declaration(target, statement, frame)?;
        if let Some(&Binding { bound: Bound::Node(existing), .. }) = self.members.get(&declaration.member) {
            return Some(existing);
        }
        self.add_node(declaration, Rule::Input(None), frame)
    }
}
