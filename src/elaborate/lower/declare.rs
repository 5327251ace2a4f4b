//! Walks statements in order, unrolling loops and instances, to learn what exists.
//!
//! Each node, `let`, wire and instance is bound to its member, with its expression kept for later. The blocks and
//! loops that have been entered wait on a stack, innermost on top, so nothing recurses. On entering a block, its
//! `let`s without indices are declared ahead, since a range may read one from further down:
//!
//! ```text
//! for i in 0..n { inst d[i] = Delay<1>(signal: x); }
//! let n = 2;
//! ```
//!
//! This declares `n`, then `d[0]`, `d[0].signal` and all that is inside `d[0]`, and then the same for `d[1]`.
//!
//! A statement that cannot be declared poisons the lowering, so that the members which it would have made are not
//! reported as missing too.

use std::rc::Rc;

use super::frame::Frame;
use super::member::{Member, ThunkId};
use super::stacks::Domain;
use super::state::{Hold, Lowering, Required, Rule, TestStatement};
use super::steps::{MEMBER_COST, turn_cost};
use super::value::{ItemId, Slot};
use crate::diagnostics::{Diagnostic, Span};
use crate::elaborate::names::{BlockKind, DefinitionId};
use crate::ids::Id;
use crate::ir::ComponentId;
use crate::syntax::ast::{Block, Check, Each, ExprId, Instance, Statement, StatementId, StatementKind};

/// What has been entered and is not finished.
enum Pending<'a> {
    Block { rest: &'a [StatementId], kind: BlockKind, frame: Rc<Frame> },
    Loop { var: DefinitionId, domain: Domain, body: &'a Block, frame: Rc<Frame> },
}

/// A `let` that belongs to one turn of a loop.
struct LocalLet {
    definition: DefinitionId,
    span: Span,
    required: Required,
    value: ExprId,
}

impl<'a> Lowering<'a> {
    /// Declares a module with no instance around it, and returns the nodes that stand for its inputs.
    pub fn declare_top(&mut self, item: ItemId) -> Vec<ComponentId> {
        let Some((module, _)) = self.program.module(self.items[item].definition) else { return Vec::new() };
        self.top = Some(item);
        let frame = self.module_frame(module, None, item);
        let body = self.enter_block(&module.body, frame.clone());
        let ports = self.add_ports_as_nodes(module, &frame);
        if ports.is_some() {
            self.walk(body);
        }
        self.poison_if_lost(ports).unwrap_or_default()
    }

    pub fn declare(&mut self, body: &'a Block, frame: Rc<Frame>) {
        let body = self.enter_block(body, frame);
        self.walk(body);
    }

    fn walk(&mut self, body: Pending<'a>) {
        let mut pending = vec![body];
        while self.may_go_on() {
            match pending.last_mut() {
                Some(Pending::Block { rest, kind, frame }) => {
                    let Some(&id) = rest.split_off_first() else {
                        pending.pop();
                        continue;
                    };
                    let statement = &self.program.ast(frame.file).statements[id];
                    if is_declared_ahead(statement, *kind) {
                        continue;
                    }
                    if let Some(entered) = self.declare_statement(statement, frame) {
                        pending.push(entered);
                    }
                }
                Some(Pending::Loop { var, domain, body, frame }) => {
                    let Some(turn) = domain.turns.next() else {
                        pending.pop();
                        continue;
                    };
                    let entered = self.enter_turn(*var, self.slot_on(domain, turn), body, frame);
                    pending.push(entered);
                }
                None => break,
            }
        }
    }

    pub fn statements(&self, block: &'a Block) -> impl Iterator<Item = &'a Statement> + use<'a> {
        let ast = self.program.ast(block.span.file);
        block.statements.iter().map(|&id| &ast.statements[id])
    }

    fn enter_block(&mut self, block: &'a Block, frame: Rc<Frame>) -> Pending<'a> {
        // Its statements may be in the wrong blocks, which would give errors of their own.
        if self.program.ast(block.span.file).unclosed.contains(&block.span.start()) {
            self.end_work();
        }
        for statement in self.statements(block) {
            if is_declared_ahead(statement, BlockKind::Plain) {
                self.declare_statement(statement, &frame);
            }
        }
        Pending::Block { rest: &block.statements, kind: BlockKind::Plain, frame }
    }

    fn enter_turn(&mut self, var: DefinitionId, slot: Slot, body: &'a Block, outer: &Rc<Frame>) -> Pending<'a> {
        self.spend(turn_cost(body), body.span, outer);
        let frame = self.with_lets_of(body, vec![(var, slot)], outer);
        Pending::Block { rest: &body.statements, kind: BlockKind::LoopBody, frame }
    }

    /// A frame inside `outer`, with `locals` and with the private `let`s that stand directly in `body`.
    pub fn with_lets_of(
        &mut self,
        body: &'a Block,
        mut locals: Vec<(DefinitionId, Slot)>,
        outer: &Rc<Frame>,
    ) -> Rc<Frame> {
        let lets: Vec<LocalLet> = self.statements(body).filter_map(|statement| self.local_let(statement)).collect();
        // The frame holds the thunks and each thunk holds the frame, so their ids are worked out before they exist.
        for (place, local) in lets.iter().enumerate() {
            locals.push((local.definition, Slot::Thunk(ThunkId::new(self.thunks.len() + place))));
        }
        locals.sort_by_key(|&(definition, _)| definition);
        let frame = outer.inner(locals);
        for local in lets {
            self.spend(MEMBER_COST, local.span, outer);
            let member = Member::without_indices(frame.instance, local.definition);
            self.add_thunk(member, local.span, local.required, frame.defer(local.value));
        }
        frame
    }

    fn local_let(&self, statement: &Statement) -> Option<LocalLet> {
        let StatementKind::Let { target, value, is_const } = &statement.kind else { return None };
        if !statement.is_plain_let() {
            return None;
        }
        let definition = self.program.meaning(&target.name)?;
        Some(LocalLet { definition, span: target.name.span, required: required_of_let(*is_const), value: *value })
    }

    /// Declares what `statement` defines, and returns the block or the loop that it enters.
    fn declare_statement(&mut self, statement: &'a Statement, frame: &Rc<Frame>) -> Option<Pending<'a>> {
        match &statement.kind {
            StatementKind::Node { target, rule } => {
                let declaration = self.declaration(target, statement, frame)?;
                self.add_node(declaration, Rule::Written(frame.defer(*rule)), frame);
            }
            StatementKind::Inputs(inputs) => {
                for input in inputs {
                    if let Some(declaration) = self.declaration(&input.target, statement, frame) {
                        self.add_node(declaration, Rule::Input(input.value.map(|value| frame.defer(value))), frame);
                    }
                }
            }
            StatementKind::Levels { targets, lowest, highest } => {
                let noted = self.note_levels(targets, [*lowest, *highest], statement, frame);
                self.poison_if_lost(noted);
            }
            StatementKind::Update(_) | StatementKind::Schedule { .. } => self.note_update(statement, frame),
            StatementKind::Drive { target, .. } => {
                let driven = self.driven_node(target, statement, frame);
                self.test_statements.push(TestStatement { statement, driven, frame: frame.clone() });
            }
            &StatementKind::Check(Check::Set { node, value }) if !self.is_in_test || frame.instance.is_some() => {
                self.spend(MEMBER_COST, statement.span, frame);
                self.holds.push(Hold { nodes: node, value, frame: frame.clone() });
            }
            &StatementKind::Check(Check::Start { node, value }) if !self.is_in_test || frame.instance.is_some() => {
                self.spend(MEMBER_COST, statement.span, frame);
                self.starts.push(Hold { nodes: node, value, frame: frame.clone() });
            }
            &StatementKind::Rate { way, node, value } => {
                self.spend(MEMBER_COST, statement.span, frame);
                self.rates.push((way, Hold { nodes: node, value, frame: frame.clone() }));
            }
            StatementKind::Check(_) => {
                self.spend(MEMBER_COST, statement.span, frame);
                self.test_statements.push(TestStatement { statement, driven: None, frame: frame.clone() });
            }
            StatementKind::Let { target, value, is_const } => {
                let declaration = self.declaration(target, statement, frame)?;
                self.bind_thunk(declaration, required_of_let(*is_const), *value, frame);
            }
            StatementKind::Instance(instance) => {
                let entered = self.enter_instance(instance, statement, frame);
                return self.poison_if_lost(entered);
            }
            StatementKind::For { each, body } => {
                let entered = self.enter_loop(each, body, frame);
                return self.poison_if_lost(entered);
            }
            StatementKind::If { condition, then, otherwise } => {
                let holds = self.condition(*condition, frame)?;
                let branch = if holds { then } else { otherwise.as_ref()? };
                return Some(self.enter_block(branch, frame.clone()));
            }
            StatementKind::Require(condition) => self.check_requirement(*condition, frame),
            StatementKind::Error => self.is_poisoned = true,
        }
        None
    }

    fn condition(&mut self, condition: ExprId, frame: &Rc<Frame>) -> Option<bool> {
        let holds = self.known_boolean(condition, frame);
        self.poison_if_lost(holds)
    }

    fn check_requirement(&mut self, condition: ExprId, frame: &Rc<Frame>) {
        let Some(holds) = self.condition(condition, frame) else { return };
        if !holds {
            let error = Diagnostic::error("this requirement does not hold").at(self.span_of(condition, frame));
            self.fail(error.hint("change the parameters or constants that it reads"), frame);
            // What follows was written on its strength.
            self.end_work();
        }
    }

    fn enter_loop(&mut self, each: &Each, body: &'a Block, frame: &Rc<Frame>) -> Option<Pending<'a>> {
        let domain = self.domain(each.over, frame)?;
        Some(Pending::Loop { var: self.program.meaning(&each.var)?, domain, body, frame: frame.clone() })
    }

    fn enter_instance(&mut self, instance: &Instance, statement: &Statement, frame: &Rc<Frame>) -> Option<Pending<'a>> {
        let declaration = self.declaration(&instance.target, statement, frame)?;
        let (module, inner) = self.add_instance(declaration, instance, frame)?;
        // The length of an input may be one of the constants that entering the body declares.
        let body = self.enter_block(&module.body, inner.clone());
        self.wire(module, instance, &inner, frame)?;
        Some(body)
    }
}

/// Whether entering its block declares `statement`.
fn is_declared_ahead(statement: &Statement, block: BlockKind) -> bool {
    match block {
        BlockKind::Plain => matches!(&statement.kind, StatementKind::Let { target, .. } if target.indices.is_empty()),
        BlockKind::LoopBody => statement.is_plain_let(),
    }
}

fn required_of_let(is_const: bool) -> Required {
    if is_const { Required::Constant } else { Required::Anything }
}

#[cfg(test)]
mod tests {
    use crate::elaborate::fixture::{first_hint, messages, resolved};

    fn node_names(text: &str) -> Vec<String> {
        let model = resolved(text, &[]).model(None).unwrap();
        model.names().map(str::to_owned).collect()
    }

    #[test]
    fn nodes_come_in_the_order_of_the_unrolled_source() {
        let text = "use std::timing::Delay;
                    network N { for i in 0..n { inst d[i] = Delay<1>(signal: x); y[i]' = x; } let n = 2; input x; }";
        assert_eq!(node_names(text), ["d[0].stage[0]", "y[0]", "d[1].stage[0]", "y[1]", "x"]);
    }

    #[test]
    fn each_turn_has_its_own_lets() {
        let text = "network N { for i in 0..3 { x[b]' = 0; let b = a * a; let a = i + 1; } }";
        assert_eq!(node_names(text), ["x[1]", "x[4]", "x[9]"]);
    }

    #[test]
    fn a_duplicate_in_a_loop_lacks_an_index() {
        assert_eq!(first_hint("network N { for i in 0..2 { x' = 0; } }"), "give it an index, as in `x[i]`");
        assert_eq!(first_hint("network N { x' = 0; x' = 1; }"), "keep one definition");
    }

    #[test]
    fn what_a_faulty_loop_would_have_declared_is_not_missed() {
        assert_eq!(messages("network N { for i in 0..1 / 0 { x[i]' = 0; } y' = x[0]; }"), ["division by zero"]);
    }
}
