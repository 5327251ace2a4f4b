//! Names for the nodes of a reduced network, and words for what each new one stands for.

use rustc_hash::FxHashMap;

use super::wave_map::Source;
use super::{Reduction, WaveMap};
use crate::diagnostics::name_list;
use crate::formats::{FreshNames, Infix};
use crate::ids::{Id, Table};
use crate::ir::{Circuit, Cones, Gate, GateId, Lit, Model, Network, NodeId, NodeInfo};
use crate::logic::minimise_rules;
use crate::syntax::spell_name;

/// A longer formula would explain nothing.
const MOST_GATES: usize = 14;
const MOST_TRACKED_GATES: usize = 400;

/// Functions of the original nodes at this update and earlier ones.
#[derive(Default)]
struct History {
    circuit: Circuit,
    variables: Table<NodeId, (NodeId, usize)>,
    known: FxHashMap<(NodeId, usize), NodeId>,
}

/// `None` where the function has grown too large to follow.
type Meaning = Option<Lit>;

impl History {
    fn node(&mut self, node: NodeId, updates_ago: usize) -> Lit {
        let var = *self.known.entry((node, updates_ago)).or_insert_with(|| self.variables.push((node, updates_ago)));
        self.circuit.var(var)
    }

    fn delayed(&mut self, wire: Lit, fuel: &mut usize) -> Meaning {
        *fuel = fuel.checked_sub(1)?;
        let positive = match self.circuit.gate(wire) {
            Gate::False => Lit::FALSE,
            Gate::Var(var) => self.node(self.variables[var].0, self.variables[var].1 + 1),
            gate @ (Gate::And(a, b) | Gate::Xor(a, b)) => {
                let (a, b) = (self.delayed(a, fuel)?, self.delayed(b, fuel)?);
                self.combine(gate, a, b)
            }
        };
        Some(positive ^ wire.is_negated())
    }

    fn combine(&mut self, gate: Gate, a: Lit, b: Lit) -> Lit {
        if let Gate::And(..) = gate { self.circuit.and(a, b) } else { self.circuit.xor(a, b) }
    }

    fn through(&mut self, map: &WaveMap, inputs: &Table<NodeId, Meaning>) -> Table<NodeId, Meaning> {
        let mut values: Table<GateId, Meaning> = Table::default();
        let read = |values: &Table<GateId, Meaning>, lit: Lit| Some(values[lit.gate()]? ^ lit.is_negated());
        for &gate in map.circuit.gates().iter() {
            values.push(match gate {
                Gate::False => Some(Lit::FALSE),
                Gate::Var(var) => match var.index().checked_sub(map.inputs) {
                    Some(delay) => read(&values, map.delays[delay])
                        .and_then(|wire| self.delayed(wire, &mut { MOST_TRACKED_GATES })),
                    None => inputs[var],
                },
                Gate::And(a, b) | Gate::Xor(a, b) => {
                    read(&values, a).zip(read(&values, b)).map(|(a, b)| self.combine(gate, a, b))
                }
            });
        }
        map.outputs.map(|&source| match source {
            Source::Node(node) => inputs[node],
            Source::Wire(wire) => read(&values, wire),
        })
    }
}

impl Reduction {
    /// The reduced network as a model. `original` names the nodes of the network first given.
    pub fn model(&self, original: &Model) -> Model {
        let mut history = History::default();
        let start = original.nodes.ids().map(|node| Some(history.node(node, 0))).collect();
        let meanings = self.steps.iter().fold(start, |meanings, (_, map)| history.through(map, &meanings));
        let functions =
            minimise_rules(&Network::new(history.circuit, meanings.map(|meaning| meaning.unwrap_or(Lit::FALSE))));
        let spelling = |var: NodeId| match history.variables[var] {
            (node, 0) => spell_name(original.name_of(node)).into_owned(),
            (node, updates) => format!("{}@-{updates}", spell_name(original.name_of(node))),
        };
        let (formulas, mut cones) = (Infix::SYMBOLS.flat(&functions.circuit, spelling), Cones::new(&functions.circuit));
        let mut fresh = FreshNames::avoiding(original.names());
        let mut is_taken = Table::filled(false, original.nodes.len());
        let mut describe = |(node, &wire): (NodeId, &Lit)| {
            let same = functions
                .circuit
                .as_var(wire)
                .map(|var| history.variables[var])
                .filter(|same| same.1 == 0 && !wire.is_negated());
            if let Some((same, _)) = same.filter(|&(same, _)| !std::mem::replace(&mut is_taken[same], true)) {
                return NodeInfo {
                    instance: original.nodes[same].instance.clone(),
                    ..NodeInfo::named(original.name_of(same))
                };
            }
            let name = fresh.like("aux");
            let cone = cones.gates([wire]);
            let vars = cones.vars(&cone);
            let mut comment = format!("{name} stands for ");
            if meanings[node].is_none() {
                comment += "a long function of the model's nodes at earlier updates";
            } else if cone.len() - vars.len() > MOST_GATES {
                comment += &format!(
                    "a function of {}",
                    name_list(vars.iter().map(|&var| spelling(var)).collect::<Vec<_>>().iter().map(String::as_str))
                );
            } else {
                formulas.write(wire, &mut comment);
            }
            if vars.iter().any(|&var| history.variables[var].1 > 0) {
                comment += ", where x@-n is x as it was n updates ago";
            }
            NodeInfo { comment, ..NodeInfo::named(name) }
        };
        Model {
            name: original.name.clone(),
            nodes: functions.rules.entries().map(&mut describe).collect(),
            network: self.network.clone(),
        }
    }
}
