//! A reduced network as a model: names for its nodes, and words for what each new one stands for.

use crate::diagnostics::name_list;
use crate::formats::{FreshNames, Infix};
use crate::ids::Table;
use crate::ir::{Cones, Lit, Model, Network, NodeId, NodeInfo};
use crate::logic::minimise_rules;
use crate::passes::{History, Reduction};
use crate::syntax::spell_name;

/// A longer formula would explain nothing.
const MOST_GATES: usize = 14;

/// A node keeps its name where it keeps its values. `original` names the nodes that `reduction` was first given.
pub fn reduced_model(reduction: &Reduction, original: &Model) -> Model {
    let History { circuit, variables, meanings, .. } = History::of(reduction, original.nodes.len());
    let functions = minimise_rules(&Network::new(circuit, meanings.map(|meaning| meaning.unwrap_or(Lit::FALSE))));
    let spelling = |var: NodeId| {
        let name = spell_name(original.name_of(variables[var].node));
        match variables[var].updates_ago {
            0 => name.into_owned(),
            updates => format!("{name}@-{updates}"),
        }
    };
    let formulas = Infix::SYMBOLS.flat(&functions.circuit, spelling);
    let mut cones = Cones::new(&functions.circuit);
    let mut fresh = FreshNames::avoiding(original.names());
    let mut is_taken = Table::filled(false, original.nodes.len());
    let mut nodes = Table::default();
    for (node, &wire) in functions.rules.entries() {
        if let Some(var) = functions.circuit.as_var(wire)
            && let same = variables[var]
            && same.updates_ago == 0
            && !wire.is_negated()
            && !is_taken[same.node]
        {
            is_taken[same.node] = true;
            let instance = original.nodes[same.node].instance.clone();
            nodes.push(NodeInfo { instance, ..NodeInfo::named(original.name_of(same.node)) });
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
        nodes.push(NodeInfo { comment, ..NodeInfo::named(name) });
    }
    Model { name: original.name.clone(), nodes, network: reduction.network.clone() }
}
