//! A Boolean module as `.ban` source.

use super::ban::{spelled_in_families, write_shared_parts};
use super::infix::Infix;
use super::names::FreshNames;
use crate::ids::{Id, Table};
use crate::ir::{Circuit, Lit, Module, NodeId};
use crate::syntax::{spell_name, spell_node};

/// How a module's names are written.
pub struct ModuleSource<'a> {
    module: &'a Module,
    pub variables: Table<NodeId, String>,
    pub signals: Vec<String>,
    /// The name of each input, with the lengths of one that is an array.
    pub ports: Vec<(String, String)>,
}

/// A definition: its comment, the words before its formula, and that formula.
pub struct Statement<'a> {
    pub comment: &'a str,
    pub head: String,
    pub wire: Lit,
}

impl<'a> ModuleSource<'a> {
    pub fn new(module: &'a Module) -> Self {
        let names: Vec<&str> = module.model.names().chain(module.signals.iter().map(String::as_str)).collect();
        let network = module.network();
        let mut is_alone = vec![false; names.len()];
        let mut ports = Vec::new();
        let mut place = network.size();
        for family in names[network.size()..network.variables()].chunk_by(|a, b| spell_node(a).0 == spell_node(b).0) {
            match array_lengths(family) {
                Some(lengths) => ports.push((spell_node(family[0]).0.into_owned(), lengths)),
                None => {
                    is_alone[place..][..family.len()].fill(true);
                    ports.extend(family.iter().map(|name| (spell_name(name).into_owned(), String::new())));
                }
            }
            place += family.len();
        }
        // A family is all of one kind: public or not, and nodes, inputs or signals.
        let is_public = network.membership(&module.public);
        let kind = |place: usize| (is_public.get(place).copied(), place < network.variables());
        let mut variables = spelled_in_families(&names, |place| (!is_alone[place]).then(|| kind(place)));
        let signals = variables.split_off(network.variables());
        Self { module, variables: variables.into(), signals, ports }
    }

    /// All that comes before the body.
    pub fn heading(&self, name: &str) -> String {
        let ports: Vec<String> = self.ports.iter().map(|(name, lengths)| format!("{name}{lengths}")).collect();
        format!("pub module {}({})", spell_name(name), ports.join(", "))
    }

    /// With a rule for each node.
    pub fn body(&self) -> String {
        let Module { model, public, .. } = self.module;
        let is_public = model.network.membership(public);
        let mut statements = Vec::new();
        for (node, &wire) in model.network.rules.entries() {
            let head = format!("{}{}'", if is_public[node] { "pub " } else { "" }, self.variables[node]);
            statements.push(Statement { comment: &model.components[model.levels.owner(node)].comment, head, wire });
        }
        for (signal, probe) in self.signals.iter().zip(&model.network.probes) {
            statements.push(Statement { comment: "", head: format!("pub let {signal}"), wire: probe.wire });
        }
        for node in model.network.nodes().filter(|&node| self.module.starts_on(node)) {
            statements.push(Statement {
                comment: "",
                head: format!("start {}", self.variables[node]),
                wire: Lit::TRUE,
            });
        }
        self.block(&statements, &model.network.circuit, |var| self.variables[var].clone())
    }

    pub fn block(&self, statements: &[Statement], circuit: &Circuit, spell: impl Fn(NodeId) -> String) -> String {
        let names = self.module.model.names().chain(self.module.signals.iter().map(String::as_str));
        let mut fresh = FreshNames::avoiding(names.map(|name| name.split('[').next().unwrap_or(name)));
        let wires = statements.iter().map(|statement| statement.wire);
        let formulas = Infix { wraps: true, ..Infix::SYMBOLS }.sharing(circuit, wires, spell, || fresh.like("part"));
        let mut body = String::new();
        write_shared_parts(&formulas, &mut body);
        for Statement { comment, head, wire } in statements {
            body.extend(comment.lines().map(|line| format!("    // {line}\n")));
            body += &format!("    {head} = ");
            formulas.write(*wire, &mut body);
            body += ";\n";
        }
        if body.is_empty() { "{}".to_owned() } else { format!("{{\n{body}}}") }
    }

    pub fn text(&self) -> String {
        format!("{} {}\n", self.heading(&self.module.model.name), self.body())
    }

    /// Input number `input`.
    pub fn input(&self, input: usize) -> &str {
        &self.variables[NodeId::new(self.module.network().size() + input)]
    }
}

/// `[2][3]`, if the names are all the elements of such an array, in order.
fn array_lengths(family: &[&str]) -> Option<String> {
    let indices =
        |name| -> Vec<usize> { spell_node(name).1.split(['[', ']']).filter_map(|it| it.parse().ok()).collect() };
    let lengths: Vec<usize> = indices(family.last()?).into_iter().map(|last| last + 1).collect();
    let place_of = |name| {
        let indices = indices(name);
        let is_inside =
            indices.len() == lengths.len() && indices.iter().zip(&lengths).all(|(index, length)| index < length);
        is_inside.then(|| {
            indices
                .iter()
                .zip(&lengths)
                .fold(0usize, |place, (index, length)| place.saturating_mul(*length).saturating_add(*index))
        })
    };
    let is_whole = family.iter().enumerate().all(|(place, name)| place_of(name) == Some(place));
    is_whole.then(|| lengths.iter().map(|length| format!("[{length}]")).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn inputs_are_an_array_only_if_none_is_missing() {
        assert_eq!(array_lengths(&["x[0][0]", "x[0][1]", "x[1][0]", "x[1][1]"]).unwrap(), "[2][2]");
        assert_eq!(array_lengths(&["x"]).unwrap(), "");
        assert_eq!(array_lengths(&["x[0]", "x[2]"]), None);
        assert_eq!(array_lengths(&["x", "x[1]"]), None);
    }
}
