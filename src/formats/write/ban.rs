//! `.ban` source that a person would keep editing.

use rustc_hash::FxHashMap;

use super::infix::{Formulas, Infix};
use super::names::FreshNames;
use crate::ids::Table;
use crate::ir::{Model, NodeId};
use crate::syntax::{spell_name, spell_node};

pub fn write_ban(model: &Model) -> String {
    let heading = format!("network {}", spell_name(&model.name));
    let body = statements(model, &spellings(model, &[]), model.network.nodes(), "");
    block(heading, &body)
}

/// The model as a public module called `name`, whose inputs are the nodes `ports`.
pub fn write_ban_module(model: &Model, name: &str, ports: &[NodeId]) -> String {
    let spellings = spellings(model, ports);
    let port_names: Vec<&str> = ports.iter().map(|&port| spellings[port].as_str()).collect();
    let heading = format!("pub module {}({})", spell_name(name), port_names.join(", "));
    let is_port = marked(model, ports);
    let body = statements(model, &spellings, model.network.nodes().filter(|&node| !is_port[node]), "pub ");
    block(heading, &body)
}

fn block(heading: String, body: &str) -> String {
    if body.is_empty() { heading + " {}\n" } else { heading + " {\n" + body + "}\n" }
}

/// A `let` for each shared part, then the definition of each of `nodes`, which starts with `visibility`.
fn statements(
    model: &Model,
    spellings: &Table<NodeId, String>,
    nodes: impl Iterator<Item = NodeId>,
    visibility: &str,
) -> String {
    let network = &model.network;
    let mut fresh = FreshNames::avoiding(model.names().map(|name| name.split('[').next().unwrap_or(name)));
    let style = Infix { wraps: true, ..Infix::SYMBOLS };
    let spelling_of = |node: NodeId| spellings[node].clone();
    let formulas = style.sharing(&network.circuit, network.rules.iter().copied(), spelling_of, || fresh.like("part"));
    let mut out = String::new();
    write_shared_parts(&formulas, &mut out);
    for node in nodes {
        for line in model.nodes[node].comment.lines() {
            out += &format!("    // {line}\n");
        }
        out += "    ";
        out += visibility;
        if network.is_input(node) {
            out += "input ";
            out += &spellings[node];
        } else {
            out += &spellings[node];
            out += "' = ";
            formulas.write(network.rules[node], &mut out);
        }
        out += ";\n";
    }
    out
}

fn write_shared_parts(formulas: &Formulas, out: &mut String) {
    for &part in &formulas.shared {
        *out += "    let ";
        formulas.write(part, out);
        *out += " = ";
        formulas.write_definition(part, out);
        *out += ";\n";
    }
    if !formulas.shared.is_empty() {
        out.push('\n');
    }
}

fn marked(model: &Model, nodes: &[NodeId]) -> Table<NodeId, bool> {
    let mut is_marked = Table::filled(false, model.nodes.len());
    for &node in nodes {
        is_marked[node] = true;
    }
    is_marked
}

/// How the nodes that share a base, as `x[0]` and `x[1]` do, can be written.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Family {
    /// All have this many indices.
    Indexed(usize),
    /// Each is a name of its own, in backticks if it has an index.
    Separate,
}

/// Each name as source. `x[2]` is written with an index, unless its base is taken by a port or has other shapes.
pub fn spellings(model: &Model, ports: &[NodeId]) -> Table<NodeId, String> {
    let is_port = marked(model, ports);
    let mut families = FxHashMap::default();
    for (node, info) in model.nodes.entries() {
        let (base, indices) = spell_node(&info.name);
        let own = if is_port[node] { Family::Separate } else { Family::Indexed(indices.matches('[').count()) };
        let family = families.entry(base).or_insert(own);
        if *family != own {
            *family = Family::Separate;
        }
    }
    model.nodes.map(|info| {
        let (base, indices) = spell_node(&info.name);
        match families[&base] {
            Family::Indexed(_) => format!("{base}{indices}"),
            Family::Separate => spell_name(&info.name).into_owned(),
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ids::Id;
    use crate::ir::NodeInfo;
    use crate::properties::read;

    #[test]
    fn indices_are_kept_where_a_family_has_one_shape_and_no_port() {
        let names = ["x[0]", "x[1]", "y", "y[0]", "z[0]", "z[1]"];
        let model = Model { nodes: names.into_iter().map(NodeInfo::named).collect(), ..Model::default() };
        assert_eq!(spellings(&model, &[NodeId::new(5)]).join(" "), "x[0] x[1] y `y[0]` `z[0]` `z[1]`");
    }

    #[test]
    fn a_module_does_not_declare_its_ports() {
        let model = read("network N { input a; b' = !a; }").unwrap();
        assert_eq!(write_ban(&model), "network N {\n    input a;\n    b' = !a;\n}\n");
        assert_eq!(write_ban_module(&model, "M", &[NodeId::new(0)]), "pub module M(a) {\n    pub b' = !a;\n}\n");
        assert_eq!(write_ban_module(&Model::default(), "M", &[]), "pub module M() {}\n");
    }
}
