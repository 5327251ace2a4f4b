//! `.ban` source that a person would keep editing.

use rustc_hash::FxHashMap;

use super::infix::{Formulas, Infix};
use super::levels::{negations, spell_bit, with_single_bits};
use super::names::FreshNames;
use super::rates::spell_term;
use crate::ids::{Id, Table};
use crate::ir::{ComponentId, Initial, Kinetics, Level, Lit, Model, Network, NodeId, Update};
use crate::logic::{Motion, Targets};
use crate::syntax::{spell_name, spell_node};
use crate::watch::Watch;

pub fn write_ban(model: &Model, watch: &Watch) -> String {
    let heading = format!("network {}", spell_name(&model.name));
    write(model, &heading, &spellings(model, &[]), &[], "", watch)
}

/// The model as a public module called `name`, whose inputs are the components `ports`.
pub fn write_ban_module(model: &Model, name: &str, ports: &[ComponentId], watch: &Watch) -> String {
    let spellings = spellings(model, ports);
    let port_names: Vec<&str> = ports.iter().map(|&port| spellings[port].as_str()).collect();
    let heading = format!("pub module {}({})", spell_name(name), port_names.join(", "));
    write(model, &heading, &spellings, ports, "pub ", watch)
}

/// The levels, a `let` for each shared part, and the definition of each component but `ports`. Then the update mode.
fn write(
    model: &Model,
    heading: &str,
    spellings: &Table<ComponentId, String>,
    ports: &[ComponentId],
    visibility: &str,
    watch: &Watch,
) -> String {
    let bases = model.names().map(|name| name.split('[').next().unwrap_or(name));
    let mut fresh = FreshNames::avoiding(bases.chain([model.name.as_str()]));
    let Targets { network, motions } = Targets::of(model, watch);
    let network = with_single_bits(&network, &model.levels);
    let formulas = formulas(model, &network, spellings, &mut fresh);
    let source = Source { model, spellings, network: &network, formulas, motions, towards: fresh.like("towards") };

    let mut body = String::new();
    for component in model.levels.multi_valued() {
        body += &format!("    levels {} in 0..={};\n", spellings[component], model.levels.highest(component));
    }
    if !body.is_empty() {
        body.push('\n');
    }
    write_shared_parts(&source.formulas, &mut body);
    let is_port = marked(model, ports);
    for component in model.components.ids().filter(|&component| !is_port[component]) {
        source.write_definition(component, visibility, &mut body);
    }
    for (id, component) in model.components.entries().filter(|&(id, _)| !is_port[id]) {
        if let Initial::Start(level) = component.initial
            && (level != Level::OFF || model.kinetics.is_some())
        {
            body += &format!("    start {} = {level};\n", spellings[id]);
        }
    }
    if let Some(kinetics) = &model.kinetics {
        let nodes: Vec<ComponentId> = model.components.ids().filter(|&node| !is_port[node]).collect();
        source.write_rates(kinetics, &nodes, &mut fresh, &mut body);
    }
    if model.update != Update::Parallel {
        let mode = model.update.spell_with(", ", |component| spellings[component].clone());
        body += &format!("\n    update {mode};\n");
    }
    let import = source.import();
    if body.is_empty() { format!("{heading} {{}}\n") } else { format!("{import}{heading} {{\n{body}}}\n") }
}

fn formulas<'a>(
    model: &Model,
    network: &'a Network,
    spellings: &Table<ComponentId, String>,
    fresh: &mut FreshNames,
) -> Formulas<'a> {
    let spelling_of = |bit: NodeId| spell_bit(bit, &model.levels, spellings);
    let style = Infix { wraps: true, ..Infix::SYMBOLS };
    let mut formulas =
        style.sharing(&network.circuit, network.rules.iter().copied(), spelling_of, || fresh.like("part"));
    formulas.negations = negations(&model.levels, spellings);
    formulas
}

struct Source<'a> {
    model: &'a Model,
    spellings: &'a Table<ComponentId, String>,
    /// Its rules are the targets.
    network: &'a Network,
    formulas: Formulas<'a>,
    motions: Table<ComponentId, Motion>,
    /// What `std::levels::towards` is called here.
    towards: String,
}

impl Source<'_> {
    fn import(&self) -> String {
        let is_stepping = |(component, &motion): (ComponentId, &Motion)| {
            let is_held = self.model.components[component].initial.given().is_some();
            motion == Motion::Stepwise && !is_held && !self.is_always_one(component)
        };
        if !self.motions.entries().any(is_stepping) {
            return String::new();
        }
        let alias = if self.towards == "towards" { String::new() } else { format!(" as {}", self.towards) };
        format!("use std::levels::towards{alias};\n\n")
    }

    fn write_rates(
        &self,
        Kinetics { circuit, rates, .. }: &Kinetics,
        nodes: &[ComponentId],
        fresh: &mut FreshNames,
        out: &mut String,
    ) {
        let wires = nodes.iter().flat_map(|&node| rates.conditions(node));
        let spelling_of = |bit: NodeId| spell_bit(bit, &self.model.levels, self.spellings);
        let mut conditions = Infix::SYMBOLS.sharing(circuit, wires, spelling_of, || fresh.like("part"));
        conditions.negations = negations(&self.model.levels, self.spellings);
        let mut statements = String::new();
        write_shared_parts(&conditions, &mut statements);
        for &node in nodes {
            let spell = |rate| {
                spell_term(rate, &rates.terms, &conditions, |wire, then, otherwise| {
                    format!("if {wire} {{ {then} }} else {{ {otherwise} }}")
                })
            };
            let [up, down] = rates.of[node].map(spell);
            let ways = if up == down { vec![("", up)] } else { vec![("up ", up), ("down ", down)] };
            // The rule already has no move whose rate is 0.
            for (way, rate) in ways.into_iter().filter(|(_, rate)| !["0.0", "1.0"].contains(&rate.as_str())) {
                statements += &format!("    rate {way}{} = {rate};\n", self.spellings[node]);
            }
        }
        if !statements.is_empty() {
            out.extend(["\n", &statements]);
        }
    }

    /// Of the levels 0 to 2, the middle one is a step from each.
    fn is_always_one(&self, component: ComponentId) -> bool {
        self.model.levels.bits(component).map(|bit| self.network.rules[bit]).eq([Lit::TRUE, Lit::FALSE])
    }

    fn write_definition(&self, id: ComponentId, visibility: &str, out: &mut String) {
        let component = &self.model.components[id];
        let name = &self.spellings[id];
        for line in component.comment.lines() {
            *out += &format!("    // {line}\n");
        }
        if let Some(label) = &component.label {
            *out += &format!("    #[label({})]\n", spell_name(label));
        }
        out.extend(["    ", visibility]);
        match (component.initial.given(), self.motions[id]) {
            (Some(level), _) => *out += &format!("input {name} = {level}"),
            (None, Motion::None) => out.extend(["input ", name]),
            (None, Motion::Boolean) => {
                out.extend([name, "' = "]);
                self.formulas.write(self.network.rules[self.model.levels.first_bit(id)], out);
            }
            (None, Motion::Stepwise) if self.is_always_one(id) => out.extend([name, "' = 1"]),
            (None, Motion::Stepwise) => {
                *out += &format!("{name}' = {}({name}, ", self.towards);
                self.write_cases(id, out);
                out.push(')');
            }
            (None, Motion::Jumping) => {
                out.extend([name, "' = "]);
                self.write_cases(id, out);
            }
        }
        *out += ";\n";
    }

    /// `if … { 2 } else if … { 1 } else { 0 }`, without the levels that are never chosen.
    fn write_cases(&self, component: ComponentId, out: &mut String) {
        let mut higher = Lit::FALSE;
        let mut otherwise = Level::OFF;
        for bit in self.model.levels.bits(component).rev() {
            let reaches = self.network.rules[bit];
            let level = self.model.levels.threshold_of(bit);
            if reaches == Lit::TRUE {
                otherwise = level;
                break;
            }
            if reaches != higher && reaches != Lit::FALSE {
                *out += "if ";
                self.formulas.write(reaches, out);
                *out += &format!(" {{ {level} }} else ");
                higher = reaches;
            }
        }
        *out += &if higher == Lit::FALSE { otherwise.to_string() } else { format!("{{ {otherwise} }}") };
    }
}

pub(super) fn write_shared_parts(formulas: &Formulas, out: &mut String) {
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

fn marked(model: &Model, nodes: &[ComponentId]) -> Table<ComponentId, bool> {
    let mut is_marked = Table::filled(false, model.components.len());
    for &node in nodes {
        is_marked[node] = true;
    }
    is_marked
}

/// Each name as source. `x[2]` is written with an index, unless its base is taken by a port or has other shapes.
fn spellings(model: &Model, ports: &[ComponentId]) -> Table<ComponentId, String> {
    let is_port = marked(model, ports);
    let names: Vec<&str> = model.names().collect();
    spelled_in_families(&names, |place| (!is_port[ComponentId::new(place)]).then_some(())).into()
}

/// Names that share a base, as `x[0]` and `x[1]` do, keep their indices if all have as many, and the same kind.
/// Otherwise each is a name of its own, in backticks.
pub(super) fn spelled_in_families<K: PartialEq>(names: &[&str], kind_at: impl Fn(usize) -> Option<K>) -> Vec<String> {
    let mut families = FxHashMap::default();
    for (place, name) in names.iter().enumerate() {
        let (base, indices) = spell_node(name);
        let shape = || kind_at(place).map(|kind| (kind, indices.matches('[').count()));
        let family = families.entry(base).or_insert_with(shape);
        if *family != shape() {
            *family = None;
        }
    }
    let spelled = |name: &&str| match spell_node(name) {
        (base, indices) if families[&base].is_some() => format!("{base}{indices}"),
        _ => spell_name(name).into_owned(),
    };
    names.iter().map(spelled).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ir::Component;
    use crate::properties::read;

    #[test]
    fn indices_are_kept_where_a_family_has_one_shape_and_no_port() {
        let names = ["x[0]", "x[1]", "y", "y[0]", "z[0]", "z[1]"];
        let model = Model { components: names.into_iter().map(Component::named).collect(), ..Model::default() };
        assert_eq!(spellings(&model, &[ComponentId::new(5)]).join(" "), "x[0] x[1] y `y[0]` `z[0]` `z[1]`");
    }

    #[test]
    fn levels_labels_and_given_inputs_are_written_as_they_were_read() {
        let text = "use std::levels::towards;

network N {
    levels dose in 0..=3;
    levels x in 0..=2;

    #[label(`EGF dose`)]
    input dose = 2;
    x' = towards(x, if dose < 2 { 2 } else { 1 });
    y' = x >= 2;
}
";
        assert_eq!(write_ban(&read(text).unwrap(), &Watch::default()), text);
    }

    #[test]
    fn a_module_does_not_declare_its_ports() {
        let model = read("network N { input a; b' = !a; }").unwrap();
        assert_eq!(write_ban(&model, &Watch::default()), "network N {\n    input a;\n    b' = !a;\n}\n");
        assert_eq!(
            write_ban_module(&model, "M", &[ComponentId::new(0)], &Watch::default()),
            "pub module M(a) {\n    pub b' = !a;\n}\n"
        );
        assert_eq!(write_ban_module(&Model::default(), "M", &[], &Watch::default()), "pub module M() {}\n");
    }
}
