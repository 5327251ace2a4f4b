//! The paper's intermediate forms: the unfolded module, and its output functions.

use std::io::Result;

use crate::formats::{FreshNames, Infix, spellings, write_ban_module};
use crate::ir::{Component, ComponentId, Lit, Model, NodeId};
use crate::logic::minimise_rules;
use crate::passes::paper::{OutputFunctions, Unfolding};
use crate::report::Out;
use crate::syntax::spell_name;
use crate::watch::Watch;

/// The acyclic module and its wiring, as source that runs. `model` is Boolean, here and below.
pub fn write_unfolded(model: &Model, unfolding: &Unfolding, out: Out) -> Result<()> {
    let module = &unfolding.module;
    let inputs = input_names(model, &module.outputs);
    let components = model.components.iter().cloned().chain(inputs.iter().map(Component::named)).collect();
    let open = Model::boolean(String::new(), components, module.network.clone());
    let ports: Vec<ComponentId> = open.components.ids().skip(module.network.size()).collect();
    let name = format!("Unfolded{}", model.name);
    writeln!(out, "// The network is cut at {}.", unfolding.describe_cut())?;
    writeln!(out, "{}", write_ban_module(&open, &name, &ports, &Watch::default()))?;

    let spellings = spellings(&open, &ports);
    let mut wires = Vec::new();
    for (&port, &output) in ports.iter().zip(&module.outputs) {
        wires.push(format!("{}: unfolded.{}", spellings[port], spellings[open.levels.owner(output)]));
    }
    writeln!(out, "network {} {{", spell_name(&model.name))?;
    writeln!(out, "    inst unfolded = {}({});", spell_name(&name), wires.join(", "))?;
    writeln!(out, "}}")
}

/// `α` for a single input, and otherwise one named after each cut node.
fn input_names(model: &Model, cut: &[NodeId]) -> Vec<String> {
    let mut fresh = FreshNames::avoiding(model.names());
    let mut names = Vec::new();
    for &node in cut {
        let wanted = if cut.len() == 1 { "α".to_owned() } else { format!("α_{}", model.name_of_owner(node)) };
        names.push(fresh.like(&wanted));
    }
    names
}

/// `functions` are those of the cut nodes, in `circuit`.
pub fn write_outputs(
    model: &Model,
    unfolding: &Unfolding,
    circuit: &OutputFunctions,
    functions: &[Lit],
    out: Out,
) -> Result<()> {
    let cut = &unfolding.module.outputs;
    let variable_name = |var: NodeId| {
        let delayed = circuit.variables[var];
        if cut.len() == 1 {
            format!("α_{}", delayed.delay)
        } else {
            format!("α_{{{},{}}}", model.name_of_owner(cut[delayed.input]), delayed.delay)
        }
    };
    let mut parts = 0;
    let next_part_name = || {
        parts += 1;
        format!("g_{parts}")
    };
    let network = minimise_rules(&circuit.as_rules(functions));
    let formulas = Infix::PAPER.sharing(&network.circuit, network.rules.iter().copied(), variable_name, next_part_name);

    let mut text = format!("{}: cut at {}\n{}\n\n", model.name, unfolding.describe_cut(), legend(model, cut));
    for &part in &formulas.shared {
        formulas.write(part, &mut text);
        text += " = ";
        formulas.write_definition(part, &mut text);
        text.push('\n');
    }
    for (&node, &function) in cut.iter().zip(network.rules.iter()) {
        text += &output_name(model.name_of_owner(node));
        text += " = ";
        formulas.write(function, &mut text);
        text.push('\n');
    }
    out.write_all(text.as_bytes())
}

fn legend(model: &Model, cut: &[NodeId]) -> String {
    match cut {
        [only] => format!("α_d is {} as it was d updates ago", model.name_of_owner(*only)),
        _ => "α_{x,d} is x as it was d updates ago".to_owned(),
    }
}

fn output_name(node: &str) -> String {
    if node.chars().all(char::is_alphanumeric) { format!("O_{node}") } else { format!("O_{{{node}}}") }
}
