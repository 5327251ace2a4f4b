//! A reduced network as a model: names for its nodes, and words for what each new one stands for.

use crate::diagnostics::name_list;
use crate::formats::{FreshNames, Infix};
use crate::ids::Table;
use crate::ir::{Component, Cones, Lit, Model, Network, NodeId};
use crate::logic::minimise_rules;
use crate::passes::{History, Reduction};
use crate::syntax::spell_name;

/// A longer formula would explain nothing.
const MOST_GATES: usize = 14;

/// A node keeps its name where it keeps its values. `original` names the nodes that `reduction` was first given.
pub fn reduced_model(reduction: &Reduction, original: &Model) -> Model {
    let original = original.in_bits();
    let History { circuit, variables, meanings, .. } = History::of(reduction, original.components.len());
    let functions = minimise_rules(&Network::new(circuit, meanings.map(|meaning| meaning.unwrap_or(Lit::FALSE))));
    let spelling = |var: NodeId| {
        let name = spell_name(original.name_of_owner(variables[var].node));
        match variables[var].updates_ago {
            0 => name.into_owned(),
            updates => format!("{name}@-{updates}"),
        }
    };
    let formulas = Infix::SYMBOLS.flat(&functions.circuit, spelling);
    let mut cones = Cones::new(&functions.circuit);
    let mut fresh = FreshNames::avoiding(original.names());
    let mut is_taken = Table::filled(false, original.components.len());
    let mut components = Table::default();
    for (node, &wire) in functions.rules.entries() {
        if let Some(var) = functions.circuit.as_var(wire)
            && let same = variables[var]
            && same.updates_ago == 0
            && !wire.is_negated()
            && !is_taken[same.node]
        {
            is_taken[same.node] = true;
            let Component { name, label, instance, comment, .. } =
                original.components[original.levels.owner(same.node)].clone();
            components.push(Component { label, instance, comment, ..Component::named(name) });
            continue;
        }
        let name = fresh.like("aux");
        let cone = cones.gates([wire]);
        let vars = cones.vars(&cone);
        let mut comment = format!("{name} stands for ");
        if meanings[node].is_none() {
            comment += "a long function of the model's nodes at earlier updates";
        } else if cone.len() - vars.len() > MOST_GATES {
            let names: Vec<String> = vars.iter().map(|&var| spelling(var)).collect();
            comment += &format!("a function of {}", name_list(names.iter().map(String::as_str)));
        } else {
            formulas.write(wire, &mut comment);
        }
        if vars.iter().any(|&var| variables[var].updates_ago > 0) {
            comment += ", where x@-n is x as it was n updates ago";
        }
        components.push(Component { comment, ..Component::named(name) });
    }
    Model::boolean(original.name.clone(), components, reduction.network.clone())
}
