//! The effects of each variable on a rule that has too many for a truth table.
//!
//! A variable raises the rule if, in some state, turning it on turns the rule on. Each effect is first
//! ruled out by the rule's `outline`, if no path could have it; else shown by one of the `samples`; and
//! only else put to the solver.
//!
//! Sums are what make this near linear for threshold rules. Turning on `x` in `3x + … >= 50` gives
//! `3x + … >= 47` over the very same sum, so a variable costs a comparison, and not another tree of adders.
//! That the first implies the second is then plain whatever the digits of the sum are, so the solver is first
//! asked with the digits left free.

mod outline;
mod samples;

use outline::{Outline, PartId};
use rustc_hash::FxHashSet;
use samples::Samples;

use super::Effects;
use crate::ids::Id;
use crate::ir::{Circuit, Lit, NodeId};
use crate::sat::{Answer, Conflicts, Encoder, Solver};
use crate::watch::Watch;

/// What wide rules may still spend. It counts steps, so the answers are the same on every machine.
pub struct Budget {
    gates: usize,
    /// Questions that the solver may fail to answer.
    failures: usize,
}

impl Default for Budget {
    fn default() -> Self {
        Self { gates: 1_000_000, failures: 8 }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Query {
    /// One effect is enough to show that a variable matters.
    WhetherEssential,
    Sign,
}

/// The effects of each of `vars` on `rule`, which reads no others and has `gates` gates. `None` is undecided.
pub fn effects_on_wide_rule(
    circuit: &Circuit,
    rule: Lit,
    vars: &[NodeId],
    gates: usize,
    query: Query,
    budget: &mut Budget,
    watch: &Watch,
) -> Vec<Option<Effects>> {
    const STEPS_EARNED_PER_GATE: usize = 32;
    budget.gates += STEPS_EARNED_PER_GATE * gates;
    let outline = Outline::new(circuit, rule, vars);
    let possible = outline.possible_effects();
    let most_gates = 1_000_000 + 5 * outline.circuit.size();
    let samples = Samples::new(&outline, watch);
    let mut inquiry = Inquiry { outline, samples, query, impossible: FxHashSet::default(), budget, watch };
    let mut effects = Vec::with_capacity(vars.len());
    for &var in vars {
        let is_spent = inquiry.budget.gates == 0 || inquiry.outline.circuit.size() > most_gates;
        effects.push(match inquiry.outline.part_of(var) {
            None => Some(Effects::NONE),
            Some(_) if is_spent || watch.is_stopped() => None,
            Some(part) => inquiry.effects(part, possible[part]),
        });
    }
    effects
}

/// Whether the rule can be `before`, and then change to the value of `after`, which is its opposite.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Change {
    before: Lit,
    after: Lit,
}

struct Inquiry<'a> {
    outline: Outline,
    samples: Samples,
    query: Query,
    /// Variables of the same weight make the same query, so it is answered once.
    impossible: FxHashSet<Change>,
    budget: &'a mut Budget,
    watch: &'a Watch,
}

impl Inquiry<'_> {
    fn effects(&mut self, var: PartId, possible: Effects) -> Option<Effects> {
        let rule = self.outline.root;
        let wire = self.outline.wire(var);
        let mut seen = self.effects_in_samples(var, possible);
        if self.is_answered(seen, possible) {
            return Some(seen);
        }
        let raised = self.rule_after(var, true);
        if possible.raises && !seen.raises && !self.is_answered(seen, possible) {
            seen.raises = self.can_change(wire, Change { before: !rule, after: raised })?;
        }
        if possible.lowers && !seen.lowers && !self.is_answered(seen, possible) {
            seen.lowers = self.can_change(wire, Change { before: rule, after: !raised })?;
        }
        Some(seen)
    }

    fn effects_in_samples(&mut self, var: PartId, possible: Effects) -> Effects {
        let rule = self.outline.root;
        let wire = self.outline.wire(var);
        // Without adders to spare, evaluating the rule again is quicker than building it again.
        if !self.outline.has_sums() {
            self.budget.gates = self.budget.gates.saturating_sub(rule.gate().index() / 4);
            return self.samples.effects_by_evaluation(&self.outline.circuit, rule, wire);
        }
        let raised = self.rule_after(var, true);
        let mut seen = Effects {
            raises: self.samples.show([!wire, !rule, raised]),
            lowers: self.samples.show([!wire, rule, !raised]),
        };
        if !self.is_answered(seen, possible) {
            let lowered = self.rule_after(var, false);
            seen.raises |= self.samples.show([wire, rule, !lowered]);
            seen.lowers |= self.samples.show([wire, !rule, lowered]);
        }
        seen
    }

    fn is_answered(&self, seen: Effects, possible: Effects) -> bool {
        seen == possible || (self.query == Query::WhetherEssential && seen != Effects::NONE)
    }

    fn rule_after(&mut self, var: PartId, value: bool) -> Lit {
        let (rule, steps) = self.outline.after_flipping(var, value);
        self.budget.gates = self.budget.gates.saturating_sub(steps);
        self.samples.catch_up(&self.outline.circuit);
        rule
    }

    /// Whether `change` happens in a state in which `var` is off. `None` if the solver cannot say.
    fn can_change(&mut self, var: Lit, change: Change) -> Option<bool> {
        if self.impossible.contains(&change) {
            return Some(false);
        }
        let digits = self.outline.digits();
        if !digits.is_empty() && self.solve(var, change, &digits) == Answer::Unsatisfiable {
            return Some(false);
        }
        if self.budget.failures == 0 {
            return None;
        }
        match self.solve(var, change, &[]) {
            Answer::Satisfiable => Some(true),
            Answer::Unsatisfiable => Some(false),
            Answer::Unknown => {
                self.budget.failures -= 1;
                None
            }
        }
    }

    /// The wires `left_free` may take any values, whatever the variables are.
    fn solve(&mut self, var: Lit, change: Change, left_free: &[Lit]) -> Answer {
        let mut solver = Solver::new(self.watch);
        let mut encoder = Encoder::new(&self.outline.circuit);
        for &wire in left_free {
            encoder.leave_free(wire, &mut solver);
        }
        let before = encoder.encode(change.before, &mut solver);
        let after = encoder.encode(change.after, &mut solver);
        let is_off = encoder.encode(!var, &mut solver);
        self.budget.gates = self.budget.gates.saturating_sub(encoder.gates_encoded());
        let answer = solver.solve([before, after, is_off], Conflicts::AtMost(2_000));
        match answer {
            Answer::Unsatisfiable if !solver.needed(is_off) => {
                self.impossible.insert(change);
            }
            // A state in which one variable decides is likely to show others too.
            Answer::Satisfiable if left_free.is_empty() => {
                self.samples.adopt(&self.outline.circuit, |node| encoder.value_of(node, &solver));
            }
            _ => {}
        }
        answer
    }
}
