//! The equations of the fixed points, as constraints on a few variables each.
//!
//! A rule that reads too many nodes for a table is cut at gates, each of which becomes a variable with an equation of
//! its own. That keeps the number of solutions, since the nodes decide the gates.
//!
//! Many variables can then go. `b = a & c` *defines* `b`: whatever `a` and `c` are, one value of `b` fits. So if the
//! other constraints can say `a & c` in its place, `b` is set aside, to be worked out when a solution is listed.

use std::collections::BTreeSet;

use super::relation::{Relation, defines};
use super::{ConstraintId, Variable};
use crate::engines::Context;
use crate::ids::{Id, Table};
use crate::ir::{Cones, Gate, GateId, Lit, Network};
use crate::logic::Truth;
use crate::watch::Halt;

pub struct Equations {
    pub variables: usize,
    pub constraints: Vec<Relation>,
    /// Each variable that was set aside, with the constraint that defines it. That reads only those set aside later.
    pub set_aside: Vec<(Variable, Relation)>,
}

impl Equations {
    pub fn of(network: &Network, context: &Context) -> Result<Self, Halt> {
        let widest = context.thresholds().widest_equation;
        let mut equations = Self { variables: network.size(), constraints: Vec::new(), set_aside: Vec::new() };
        let mut gates: Table<GateId, Relation> = Table::filled(Relation::constant(false), network.circuit.size());
        let read = |gates: &Table<GateId, Relation>, wire: Lit| gates[wire.gate()].negated_if(wire.is_negated());
        for id in Cones::new(&network.circuit).gates(network.roots()) {
            context.watch.check_turn()?;
            gates[id] = match network.circuit.gates()[id] {
                Gate::False => continue,
                Gate::Var(node) => Relation::of_variable(Variable::new(node.index())),
                gate @ (Gate::And(a, b) | Gate::Xor(a, b)) => {
                    while gates[a.gate()].variables_with(&gates[b.gate()]).len() >= widest {
                        let is_wider = gates[a.gate()].variables.len() > gates[b.gate()].variables.len();
                        equations.cut(&mut gates[if is_wider { a } else { b }.gate()]);
                    }
                    let operation = if matches!(gate, Gate::And(..)) { Truth::and } else { Truth::xor };
                    read(&gates, a).combined(&read(&gates, b), operation)
                }
            };
        }
        for (node, &rule) in network.rules.entries() {
            equations.equate(Variable::new(node.index()), &read(&gates, rule));
        }
        // On a fixed point, what is true at some time is true always.
        equations.constraints.extend(network.observed().map(|wire| read(&gates, wire)));
        equations.set_defined_variables_aside(widest, context)?;
        Ok(equations)
    }

    /// Replaces a function by a new variable that equals it.
    fn cut(&mut self, function: &mut Relation) {
        let variable = Variable::new(self.variables);
        self.variables += 1;
        self.equate(variable, function);
        *function = Relation::of_variable(variable);
    }

    fn equate(&mut self, variable: Variable, function: &Relation) {
        self.constraints.push(function.combined(&Relation::of_variable(variable), |a, b| !&a.xor(b)));
    }

    fn set_defined_variables_aside(&mut self, widest: usize, context: &Context) -> Result<(), Halt> {
        let mut constraints: Table<ConstraintId, Relation> = std::mem::take(&mut self.constraints).into();
        let mut readers: Table<Variable, BTreeSet<ConstraintId>> = Table::filled(BTreeSet::new(), self.variables);
        for (id, constraint) in constraints.entries() {
            for &variable in &constraint.variables {
                readers[variable].insert(id);
            }
        }
        let mut pending: BTreeSet<ConstraintId> = constraints.ids().collect();
        while let Some(id) = pending.pop_first() {
            context.watch.check_turn()?;
            let Some(variable) = removable_variable(id, &constraints, &readers, widest) else { continue };
            let definition = constraints[id].clone();
            for reader in readers[variable].clone() {
                let rewritten = constraints[reader].combined(&definition, Truth::and).without(variable);
                for &old in &constraints[reader].variables {
                    readers[old].remove(&reader);
                    // With fewer readers, its own definition may now go.
                    if readers[old].len() <= 2 {
                        pending.extend(&readers[old]);
                    }
                }
                for &new in &rewritten.variables {
                    readers[new].insert(reader);
                }
                constraints[reader] = rewritten;
                pending.insert(reader);
            }
            self.set_aside.push((variable, definition));
        }
        self.constraints = constraints.iter().filter(|left| left.table.as_constant() != Some(true)).cloned().collect();
        Ok(())
    }

    /// A solution of the constraints, with the variables that were set aside.
    pub fn completed(&self, values: &Table<Variable, Option<bool>>) -> Table<Variable, bool> {
        let mut values = values.map(|&value| value == Some(true));
        for (variable, definition) in self.set_aside.iter().rev() {
            values[*variable] = definition.holds(|other| other == *variable || values[other]);
        }
        values
    }
}

/// One that the constraint defines, and that is a mere copy or has at most one other reader, which has room.
/// To repeat a larger definition in several readers would tie more variables together.
fn removable_variable(
    id: ConstraintId,
    constraints: &Table<ConstraintId, Relation>,
    readers: &Table<Variable, BTreeSet<ConstraintId>>,
    widest: usize,
) -> Option<Variable> {
    let definition = &constraints[id];
    let fits_in = |&reader: &ConstraintId| definition.variables_with(&constraints[reader]).len() <= widest + 1;
    let is_copy = definition.variables.len() <= 2;
    let is_removable = |&(place, variable): &(usize, Variable)| {
        let has_room = is_copy || (readers[variable].len() <= 2 && readers[variable].iter().all(fits_in));
        has_room && defines(&definition.table, place)
    };
    definition.variables.iter().copied().enumerate().find(is_removable).map(|(_, variable)| variable)
}
