//! The passes, and the paper's intermediate forms.

use std::io::Result;

use serde_json::json;

use super::json::Document;
use super::table::{write_aligned, write_csv};
use super::{Format, Out};
use crate::formats::{FreshNames, Infix, write_ban_module};
use crate::ir::{Model, NodeId, NodeInfo};
use crate::logic::minimise_rules;
use crate::passes::Reduction;
use crate::passes::paper::{OutputFunctions, Unfolding};
use crate::syntax::spell_name;

/// `model` is the network that the reduction was given.
pub fn write_passes(model: &Model, reduction: &Reduction, format: Format, out: Out) -> Result<()> {
    let (before, after) = (model.network.size(), reduction.network.size());
    match format {
        Format::Json => {
            let mut document = Document::new(out)?;
            document.field("network", json!(model.name))?;
            document.field("nodes_before", json!(before))?;
            document.field("nodes_after", json!(after))?;
            let pass = |record: &crate::passes::Record| json!({"name": record.pass.name(), "nodes": record.nodes, "gates": record.gates, "seconds": record.time.as_secs_f64(), "remark": record.remark});
            document.values("passes", reduction.records.iter().map(pass))?;
            document.finish()
        }
        Format::Csv => write_csv(&passes_table(model, reduction, true), out),
        _ => {
            writeln!(out, "{}: from {before} nodes to {after}\n", model.name)?;
            write_aligned(&passes_table(model, reduction, false), out)
        }
    }
}

/// Unless `is_whole`, passes that changed nothing and have nothing to say are left out.
pub(super) fn passes_table(model: &Model, reduction: &Reduction, is_whole: bool) -> Vec<Vec<String>> {
    let mut size = (model.network.size(), model.network.circuit.logic_gates());
    let mut rows = vec![["pass", "nodes", "gates", "ms", "remark"].map(String::from).into()];
    rows.push(vec!["as written".to_owned(), size.0.to_string(), size.1.to_string(), String::new(), String::new()]);
    for record in &reduction.records {
        let has_changed = std::mem::replace(&mut size, (record.nodes, record.gates)) != size;
        if is_whole || has_changed || !record.remark.is_empty() {
            rows.push(vec![
                record.pass.name(),
                size.0.to_string(),
                size.1.to_string(),
                format!("{:.2}", 1e3 * record.time.as_secs_f64()),
                record.remark.clone(),
            ]);
        }
    }
    rows
}

/// `α` for a single input, and otherwise one named after each cut node.
fn input_names(model: &Model, unfolding: &Unfolding) -> Vec<String> {
    let (mut fresh, outputs) = (FreshNames::avoiding(model.names()), &unfolding.module.outputs);
    outputs
        .iter()
        .map(|&node| {
            fresh.like(&if outputs.len() == 1 { "α".to_owned() } else { format!("α_{}", model.name_of(node)) })
        })
        .collect()
}

/// The acyclic module and its wiring, as source that runs.
pub fn write_unfolded(model: &Model, unfolding: &Unfolding, out: Out) -> Result<()> {
    let (module, inputs) = (&unfolding.module, input_names(model, unfolding));
    let nodes = model.nodes.iter().cloned().chain(inputs.iter().map(NodeInfo::named)).collect();
    let open = Model { name: String::new(), nodes, network: module.network.clone() };
    let ports: Vec<NodeId> = open.nodes.ids().skip(module.network.size()).collect();
    let name = format!("Unfolded{}", model.name);
    writeln!(
        out,
        "// The network is cut at {}.\n{}",
        unfolding.describe_cut(),
        write_ban_module(&open, &name, &ports)
    )?;
    let spellings = crate::formats::spellings(&open, &ports);
    let wire = |(port, &output): (&NodeId, &NodeId)| format!("{}: unfolded.{}", spellings[*port], spellings[output]);
    let wires: Vec<String> = ports.iter().zip(&module.outputs).map(wire).collect();
    writeln!(
        out,
        "network {} {{\n    inst unfolded = {}({});\n}}",
        spell_name(&model.name),
        spell_name(&name),
        wires.join(", ")
    )
}

/// `functions` are those of the cut nodes, in `circuit`.
pub fn write_outputs(
    model: &Model,
    unfolding: &Unfolding,
    circuit: &OutputFunctions,
    functions: &[crate::ir::Lit],
    out: Out,
) -> Result<()> {
    let outputs = &unfolding.module.outputs;
    let subscript = |node: NodeId| model.name_of(node);
    let name_of = |var: NodeId| match circuit.variables[var] {
        delayed if outputs.len() == 1 => format!("α_{}", delayed.delay),
        delayed => format!("α_{{{},{}}}", subscript(outputs[delayed.input]), delayed.delay),
    };
    let (network, mut parts) = (minimise_rules(&circuit.as_rules(functions)), 0..);
    let formulas = Infix::PAPER.sharing(&network.circuit, network.rules.iter().copied(), name_of, || {
        format!("g_{}", parts.next().unwrap_or(0) + 1)
    });
    let legend = match outputs[..] {
        [only] => format!("α_d is {} as it was d updates ago", subscript(only)),
        _ => "α_{x,d} is x as it was d updates ago".to_owned(),
    };
    let mut text = format!("{}: cut at {}\n{legend}\n\n", model.name, unfolding.describe_cut());
    for &part in &formulas.shared {
        formulas.write(part, &mut text);
        text += " = ";
        formulas.write_definition(part, &mut text);
        text.push('\n');
    }
    for (&node, &function) in outputs.iter().zip(network.rules.iter()) {
        let name = subscript(node);
        text +=
            &if name.chars().all(char::is_alphanumeric) { format!("O_{name} = ") } else { format!("O_{{{name}}} = ") };
        formulas.write(function, &mut text);
        text.push('\n');
    }
    out.write_all(text.as_bytes())
}
