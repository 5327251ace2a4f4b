//! The `update` statement.

use std::rc::Rc;

use super::checks::Expectation;
use super::frame::Frame;
use super::state::{Lowering, Rule};
use super::steps::MEMBER_COST;
use super::value::Value;
use crate::diagnostics::{Diagnostic, Span};
use crate::ir::{ComponentId, Entry, Mode, Model, Schedule, Update, WrittenEntry};
use crate::syntax::ast::{ExprId, ScheduleEntry, ScheduleGroup, Statement, StatementKind};

impl<'a> Lowering<'a> {
    /// It is lowered once all nodes exist.
    pub fn note_update(&mut self, statement: &'a Statement, frame: &Rc<Frame>) {
        if frame.instance.is_some() {
            let error = Diagnostic::error("an instance cannot have an update mode of its own").at(statement.span);
            self.fail(error.hint("state it in the network or the test that holds the instance"), frame);
        } else if let Some((first, _)) = self.update_statement {
            let error = Diagnostic::error("the update mode is stated twice").at(statement.span);
            self.fail(error.label(first.span, "first here").hint("keep one `update`"), frame);
        } else {
            self.update_statement = Some((statement, frame.clone()));
        }
    }

    /// With the place of its statement, if it has one that is sound.
    pub fn stated_update(&mut self) -> Option<(Update, Span)> {
        let (statement, frame) = self.update_statement.take()?;
        let (shape, groups) = match &statement.kind {
            StatementKind::Schedule { shape, groups } => (*shape, groups),
            StatementKind::Update(update) => return Some((update.clone(), statement.span)),
            _ => return None,
        };
        let groups = self.groups(groups, &frame);
        let mut groups = self.poison_if_lost(groups)?;
        if !groups.iter().flatten().any(|&(entry, _)| entry == Entry::Rest) {
            groups
                .extend(self.inputs_of_test(statement).into_iter().map(|input| vec![(Entry::Component(input), None)]));
        }
        match Schedule::new(shape, &groups, &self.nodes.map(|node| node.component.name.clone())) {
            Ok(schedule) => Some((Update::Scheduled(schedule), statement.span)),
            Err(error) => {
                self.fail(if error.span().is_some() { *error } else { error.at(statement.span) }, &frame);
                None
            }
        }
    }

    /// Those that a test has added to the network whose schedule is `statement`. They never change, so any place serves.
    fn inputs_of_test(&self, statement: &Statement) -> Vec<ComponentId> {
        let Some((_, nodes)) = self.networks_update.filter(|&(span, _)| span == statement.span) else {
            return Vec::new();
        };
        self.nodes.ids().skip(nodes).filter(|&node| matches!(self.nodes[node].rule, Rule::Input(_))).collect()
    }

    fn groups(&mut self, groups: &[ScheduleGroup], frame: &Rc<Frame>) -> Option<Vec<Vec<WrittenEntry>>> {
        let mut lowered = Vec::new();
        for group in groups {
            match group {
                ScheduleGroup::One(entries) => lowered.push(self.entries(entries, frame)?),
                ScheduleGroup::Each(each, entries) => {
                    let var = self.program.meaning(&each.var)?;
                    let domain = self.domain(each.over, frame)?;
                    for turn in domain.turns.clone() {
                        self.spend(MEMBER_COST, each.var.span, frame);
                        if !self.may_go_on() {
                            return None;
                        }
                        lowered.push(self.entries(entries, &frame.with(var, self.slot_on(&domain, turn)))?);
                    }
                }
                ScheduleGroup::Array(array) => {
                    for nodes in self.list(*array, frame)? {
                        lowered.push(self.entries_of(nodes, *array, frame)?);
                    }
                }
            }
        }
        Some(lowered)
    }

    fn entries(&mut self, entries: &[ScheduleEntry], frame: &Rc<Frame>) -> Option<Vec<WrittenEntry>> {
        let mut lowered = Vec::new();
        for &entry in entries {
            match entry {
                ScheduleEntry::Rest(span) => lowered.push((Entry::Rest, Some(span))),
                ScheduleEntry::Nodes(expr) => {
                    let nodes = self.evaluate(expr, frame);
                    lowered.extend(self.entries_of(nodes, expr, frame)?);
                }
            }
        }
        Some(lowered)
    }

    fn entries_of(&mut self, nodes: Value, expr: ExprId, frame: &Frame) -> Option<Vec<WrittenEntry>> {
        let span = Some(self.span_of(expr, frame));
        Some(self.nodes_in(nodes, expr, frame)?.into_iter().map(|node| (Entry::Component(node), span)).collect())
    }
}

/// What keeps `model` from being run, or tested, under the update mode that is stated at `span`.
pub fn faults_of_update(model: &Model, span: Span, expectations: &[(Expectation, Span)]) -> Vec<Diagnostic> {
    if let Err(error) = model.check_update(&model.update) {
        return vec![error.at(span)];
    }
    if model.update.is_deterministic() {
        return Vec::new();
    }
    let mut faults = Vec::new();
    for (expectation, own_span) in expectations {
        let lacking = match expectation {
            Expectation::Drive(..) | Expectation::Trace(_) => "single trace",
            Expectation::Temporal(formula) if model.update.mode() == Mode::Permissive && !formula.is_reachability() => {
                "formula but `EF` or `AG` of an expression"
            }
            Expectation::Start(..) | Expectation::Temporal(_) => continue,
            Expectation::Periods(_) | Expectation::Period { .. } | Expectation::Count { period: Some(_), .. } => {
                "period"
            }
            Expectation::Set(..) | Expectation::Count { period: None, .. } | Expectation::Holds { .. } => continue,
        };
        let error = Diagnostic::error(format!("there is no {lacking} under {} update", model.update.adjective()));
        let hint = "count the attractors or state a condition on them, or give this test `update parallel;`";
        faults.push(error.at(*own_span).label(span, "the mode is stated here").hint(hint));
    }
    faults
}

#[cfg(test)]
mod tests {
    use crate::elaborate::fixture::messages;

    #[test]
    fn only_the_outermost_body_states_the_mode_and_only_once() {
        let in_instance = "module M() { pub x' = !x; update async; } network N { inst m = M(); }";
        assert_eq!(messages(in_instance), ["an instance cannot have an update mode of its own"]);
        assert_eq!(messages("network N { x' = !x; update async; update async; }"), ["the update mode is stated twice"]);
    }

    #[test]
    fn a_schedule_has_each_node_once() {
        assert_eq!(messages("network N { x[0]' = y; y' = x[0]; update ({x[0]}); }"), ["the schedule misses `y`"]);
        assert_eq!(messages("network N { y' = !y; update {(y), (y)}; }"), ["the schedule has `y` twice"]);
    }

    #[test]
    fn the_inputs_that_a_test_adds_need_no_place_in_its_networks_schedule() {
        let network = "network N { y' = !y; update ({y}); }";
        assert!(messages(&format!("{network} test \"t\" for N {{ drive x = [1]; expect x & y = [0]; }}")).is_empty());
    }

    #[test]
    fn a_test_has_its_networks_mode_unless_it_states_its_own() {
        let test =
            |body| messages(&format!("network N {{ update' = !update; update async; }} test \"t\" for N {{ {body} }}"));
        assert_eq!(test("assert periods == [2];"), ["there is no period under asynchronous update"]);
        assert!(test("update sequential; assert periods == [2];").is_empty());
    }
}
