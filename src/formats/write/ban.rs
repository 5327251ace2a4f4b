//! `.ban` source that a person would keep editing.

use super::Infix;
use super::names::FreshNames;
use crate::ids::Table;
use crate::ir::{Model, NodeId};
use crate::syntax::{spell_name, spell_node};

pub fn write_ban(model: &Model) -> String {
    write(model, &model.name, None)
}

/// The model as a public module called `name`, whose inputs are the nodes `ports`.
pub fn write_ban_module(model: &Model, name: &str, ports: &[NodeId]) -> String {
    format!("pub {}", write(model, name, Some(ports)))
}

fn write(model: &Model, name: &str, ports: Option<&[NodeId]>) -> String {
    let network = &model.network;
    let (is_port, spellings) = (marked(model, ports.unwrap_or_default()), spellings(model, ports.unwrap_or_default()));
    let mut out = match ports {
        None => format!("network {} {{\n", spell_name(name)),
        Some(ports) => {
            let ports: Vec<&str> = ports.iter().map(|&port| spellings[port].as_str()).collect();
            format!("module {}({}) {{\n", spell_name(name), ports.join(", "))
        }
    };
    let mut fresh = FreshNames::avoiding(model.names().map(|name| name.split('[').next().unwrap_or(name)));
    let style = Infix { wraps: true, ..Infix::SYMBOLS };
    let formulas = style.sharing(
        &network.circuit,
        network.rules.iter().copied(),
        |node| spellings[node].clone(),
        || fresh.like("part"),
    );
    for &part in &formulas.shared {
        out += "    let ";
        formulas.write(part, &mut out);
        out += " = ";
        formulas.write_definition(part, &mut out);
        out += ";\n";
    }
    out.extend((!formulas.shared.is_empty()).then_some('\n'));
    for node in network.nodes().filter(|&node| !is_port[node]) {
        out.extend(model.nodes[node].comment.lines().map(|line| format!("    // {line}\n")));
        out += if ports.is_some() { "    pub " } else { "    " };
        if network.is_input(node) {
            out.extend(["input ", &spellings[node]]);
        } else {
            out.extend([&spellings[node], "' = "]);
            formulas.write(network.rules[node], &mut out);
        }
        out += ";\n";
    }
    match out.strip_suffix("{\n") {
        Some(heading) => format!("{heading}{{}}\n"),
        None => out + "}\n",
    }
}

fn marked(model: &Model, nodes: &[NodeId]) -> Table<NodeId, bool> {
    let mut is_marked = Table::filled(false, model.nodes.len());
    nodes.iter().for_each(|&node| is_marked[node] = true);
    is_marked
}

/// Each name as source. `x[2]` is written with an index, unless its base is taken by a port or has other shapes.
pub fn spellings(model: &Model, ports: &[NodeId]) -> Table<NodeId, String> {
    let (is_port, mut shapes) = (marked(model, ports), rustc_hash::FxHashMap::default());
    for (node, info) in model.nodes.entries() {
        let (base, indices) = spell_node(&info.name);
        let shape = Some(indices.matches('[').count()).filter(|_| !is_port[node]);
        shapes
            .entry(base)
            .and_modify(|known: &mut Option<usize>| *known = known.filter(|_| *known == shape))
            .or_insert(shape);
    }
    model.nodes.map(|info| match spell_node(&info.name) {
        (base, indices) if shapes[&base].is_some() => format!("{base}{indices}"),
        _ => spell_name(&info.name).into_owned(),
    })
}
