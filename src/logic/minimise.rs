//! Rewrites each rule with fewer gates and only its essential variables.

use rustc_hash::FxHashMap;

use super::influence::{Analyst, is_read_once};
use super::{Truth, resynthesise};
use crate::ir::{Circuit, Copier, Lit, Network, NodeId};

/// The same update function. Rules that are equal or opposite as truth tables become one wire.
pub fn minimise_rules(network: &Network) -> Network {
    let mut minimiser = Minimiser {
        source: &network.circuit,
        analyst: Analyst::new(&network.circuit),
        copier: Copier::new(&network.circuit),
        target: Circuit::with_capacity(network.circuit.size().min(16 * network.size())),
        by_function: FxHashMap::default(),
        work_left: 2_000_000 + 20 * network.circuit.size(),
    };
    let rules = network.rules.map(|&rule| minimiser.rewrite(rule));
    let invariant = minimiser.rewrite(network.invariant);
    Network { circuit: minimiser.target, rules, invariant, open_inputs: network.open_inputs }
}

struct Minimiser<'a> {
    source: &'a Circuit,
    analyst: Analyst<'a>,
    copier: Copier<'a>,
    target: Circuit,
    by_function: FxHashMap<(Vec<NodeId>, Truth), Lit>,
    /// Rules that share a large cone would make the whole quadratic.
    work_left: usize,
}

impl Minimiser<'_> {
    fn rewrite(&mut self, rule: Lit) -> Lit {
        if self.work_left == 0 || !self.source.gate(rule).is_logic() {
            return self.copier.copy_as_is(rule, &mut self.target);
        }
        let cone = self.analyst.tabulator.cones.gates([rule]);
        self.work_left = self.work_left.saturating_sub(cone.len());
        let mentioned = self.analyst.tabulator.cones.vars(&cone);
        let is_minimal = is_read_once(&cone, &mentioned);
        if is_minimal && mentioned.len() > 8 {
            return self.copier.copy_as_is(rule, &mut self.target);
        }
        let mut vars = mentioned.clone();
        if vars.len() > Truth::MOST_VARS {
            vars = self.analyst.essential(rule).into_iter().map(|(var, _)| var).collect();
        }
        if vars.len() == mentioned.len() && vars.len() > Truth::MOST_VARS {
            return self.copier.copy_as_is(rule, &mut self.target);
        }
        if vars.len() > Truth::MOST_VARS {
            self.work_left = self.work_left.saturating_sub(self.source.size() / 16);
            let keep =
                |target: &mut Circuit, var| if vars.binary_search(&var).is_ok() { target.var(var) } else { Lit::FALSE };
            return Copier::new(self.source).copy(rule, &mut self.target, keep);
        }
        let mut table = self.analyst.tabulator.tables(&cone, &[rule], &vars).remove(0);
        if !is_minimal && table.support().count() < vars.len() {
            vars = table.support().map(|place| vars[place]).collect();
            table = self.analyst.tabulator.tables(&cone, &[rule], &vars).remove(0);
        }
        let negated = table.row(0);
        let key = (vars, if negated { !&table } else { table });
        if let Some(&known) = self.by_function.get(&key) {
            return known ^ negated;
        }
        let (vars, table) = &key;
        let better = (!is_minimal).then(|| resynthesise(table));
        let lit =
            match better.filter(|formula| vars.len() < mentioned.len() || formula.gates() < cone.len() - vars.len()) {
                Some(formula) => formula.apply(&mut self.target, |target, place| target.var(vars[place])),
                None => self.copier.copy_as_is(rule, &mut self.target) ^ negated,
            };
        self.by_function.insert(key, lit);
        lit ^ negated
    }
}
