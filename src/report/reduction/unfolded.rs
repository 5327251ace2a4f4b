//! An unfolded module with its wiring, as source that runs.

use crate::formats::{FreshNames, ModuleSource};
use crate::study::modules::Unfolded;
use crate::syntax::spell_name;

/// `body` is that of the acyclic module.
pub fn unfolded_source(unfolded: &Unfolded, body: &str) -> String {
    let Unfolded { whole, acyclic, cut } = unfolded;
    let source = ModuleSource::new(acyclic);
    let module = format!("{} {body}\n", source.heading(&acyclic.model.name));
    if !whole.is_network() && cut.nodes.is_empty() {
        return module;
    }
    let instance = FreshNames::avoiding(whole.model.names().chain(whole.output_names())).like("unfolded");
    let (own_ports, new_ports) = source.ports.split_at(source.ports.len() - cut.nodes.len());
    let mut wires: Vec<String> = own_ports.iter().map(|(port, _)| format!("{port}: {port}")).collect();
    for ((port, _), &node) in new_ports.iter().zip(&cut.nodes) {
        wires.push(format!("{port}: {instance}.{}", source.variables[node]));
    }
    let mut wiring = format!("    inst {instance} = {}({});\n", spell_name(&acyclic.model.name), wires.join(", "));
    let outside = ModuleSource::new(whole);
    let inner_names = whole.public.iter().map(|&node| &source.variables[node]).chain(&source.signals);
    let outer_names = whole.public.iter().map(|&node| &outside.variables[node]).chain(&outside.signals);
    for (outer, inner) in outer_names.zip(inner_names) {
        wiring += &format!("    pub let {outer} = {instance}.{inner};\n");
    }
    let (noun, heading) = if whole.is_network() {
        ("network", format!("network {}", spell_name(&whole.model.name)))
    } else {
        ("module", outside.heading(&whole.model.name))
    };
    format!("// The {noun} is cut at {}.\n{module}\n{heading} {{\n{wiring}}}\n", cut.describe())
}
