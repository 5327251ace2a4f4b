//! Rules that are given as a target level, towards which the node steps.

use super::Draft;
use crate::diagnostics::Span;
use crate::formats::read::Fault;
use crate::ir::{Circuit, ComponentId, Copier, Level, Lit, step_towards};
use crate::logic::{Tabulator, Truth, resynthesise_over_levels};

/// Which rules are not kept as their file writes them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shorten {
    Always,
    /// Those that read like a list of states, as a tool exports them.
    IfListed,
}

impl Draft {
    /// Lets `node` move one level at each update, towards the highest level in `cases` whose condition holds, or else
    /// towards 0.
    pub fn define_target(&mut self, node: ComponentId, cases: &[(Level, Lit)], span: Span) -> Result<(), Fault> {
        let target = self.thresholds(node, cases);
        self.define_steps(node, target, span)
    }

    /// The same for cases that `read_cases` may give state by state. They are kept as short formulas.
    pub fn define_tabulated_target(
        &mut self,
        node: ComponentId,
        span: Span,
        shorten: Shorten,
        read_cases: impl FnOnce(&mut Self) -> Result<Vec<(Level, Lit)>, Fault>,
    ) -> Result<(), Fault> {
        // The long form is built in a circuit of its own, which keeps the work on it independent of the model's size.
        let whole = std::mem::take(&mut self.circuit);
        let long_target = read_cases(self).map(|cases| self.thresholds(node, &cases));
        let own = std::mem::replace(&mut self.circuit, whole);
        let mut target = Vec::new();
        for wire in long_target? {
            target.push(self.add_shortened(wire, &own, shorten));
        }
        self.define_steps(node, target, span)
    }

    fn add_shortened(&mut self, wire: Lit, source: &Circuit, shorten: Shorten) -> Lit {
        /// No one writes a rule that names each regulator this often.
        const GATES_PER_BIT_IN_A_LIST: usize = 4;
        let mut tabulator = Tabulator::new(source);
        let cone = tabulator.cones.gates([wire]);
        let bits = tabulator.cones.vars(&cone);
        let is_wanted = shorten == Shorten::Always || cone.len() > GATES_PER_BIT_IN_A_LIST * bits.len();
        if is_wanted
            && bits.len() <= Truth::MOST_VARS
            && let Some(formula) = resynthesise_over_levels(&tabulator.table(wire, &bits), &bits, &self.levels)
            && formula.gates() < cone.len()
        {
            return formula.apply(&mut self.circuit, |circuit, place| {
                let at_least = self.levels.at_least(self.levels.owner(bits[place]), circuit);
                self.levels.threshold_of(bits[place]).among(&at_least)
            });
        }
        Copier::new(source).copy_as_is(wire, &mut self.circuit)
    }

    /// The wires for a target of at least 1, at least 2, and so on.
    pub fn thresholds(&mut self, node: ComponentId, cases: &[(Level, Lit)]) -> Vec<Lit> {
        let mut target = Vec::new();
        for threshold in self.highest(node).thresholds() {
            let high_enough = cases.iter().filter(|&&(level, _)| level >= threshold);
            target.push(self.circuit.any(high_enough.map(|&(_, holds)| holds)));
        }
        target
    }

    fn define_steps(&mut self, node: ComponentId, mut target: Vec<Lit>, span: Span) -> Result<(), Fault> {
        if self.levels.is_multi_valued(node) {
            let present = self.levels.at_least(node, &mut self.circuit);
            self.entries[node].target = Some(target.clone());
            target = step_towards(&present, &target, &mut self.circuit);
        }
        self.define_bits(node, target.into(), span)
    }
}
