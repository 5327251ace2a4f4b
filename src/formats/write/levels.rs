//! Rules over levels, as a person would write them.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::infix::Infix;
use crate::ids::{Id, Table};
use crate::ir::{Circuit, ComponentId, Copier, Levels, Lit, Network, NodeId};
use crate::logic::{Tabulator, resynthesise_over_levels};

/// `wire` as a condition in the syntax of `.ban`, where the components have these `spellings`.
pub fn write_condition(
    circuit: &Circuit,
    wire: Lit,
    levels: &Levels,
    spellings: &Table<ComponentId, String>,
) -> String {
    let network = Network::new(circuit.clone(), vec![wire].into());
    let network = with_single_bits(&network, levels);
    let mut formulas = Infix::SYMBOLS.flat(&network.circuit, |bit| spell_bit(bit, levels, spellings));
    formulas.negations = negations(levels, spellings);
    let mut text = String::new();
    formulas.write(network.rules[NodeId::new(0)], &mut text);
    text
}

pub fn spell_bit(bit: NodeId, levels: &Levels, spellings: &Table<ComponentId, String>) -> String {
    let component = levels.owner(bit);
    let name = &spellings[component];
    if levels.is_multi_valued(component) { format!("{name} >= {}", levels.threshold_of(bit)) } else { name.clone() }
}

/// `x < 2` for each bit such as `x >= 2`.
pub fn negations(levels: &Levels, spellings: &Table<ComponentId, String>) -> FxHashMap<NodeId, String> {
    let bits = levels.multi_valued().flat_map(|component| levels.bits(component));
    bits.map(|bit| (bit, format!("{} < {}", spellings[levels.owner(bit)], levels.threshold_of(bit)))).collect()
}

/// The same rules on the real states, where one bit is enough to say `x >= 2`. Rules read it as `x >= 1 & x >= 2`.
pub fn with_single_bits<'a>(network: &'a Network, levels: &Levels) -> Cow<'a, Network> {
    if levels.is_boolean() {
        return Cow::Borrowed(network);
    }
    let mut source = network.circuit.clone();
    let mut circuit = Circuit::default();
    let mut replacements = Vec::new();
    for component in levels.multi_valued() {
        for (bit, wire) in levels.bits(component).zip(levels.at_least(component, &mut source)) {
            replacements.push((wire, circuit.var(bit)));
        }
    }
    let mut copier = Copier::new(&source);
    for (wire, bit) in replacements {
        copier.bind(wire, bit);
    }
    let mut rules = Table::default();
    for &rule in network.rules.iter() {
        rules.push(copier.copy_as_is(rule, &mut circuit));
    }
    Cow::Owned(shortened(&Network::new(circuit, rules), levels))
}

/// One level implies those below it, so `x < 1 | x < 3` is `x < 3`.
fn shortened(network: &Network, levels: &Levels) -> Network {
    const MOST_BITS: usize = 12;
    let mut shorter = network.clone();
    let mut tabulator = Tabulator::new(&network.circuit);
    for (node, &rule) in network.rules.entries() {
        let cone = tabulator.cones.gates([rule]);
        let bits = tabulator.cones.vars(&cone);
        let has_two_of_one = bits.windows(2).any(|pair| levels.owner(pair[0]) == levels.owner(pair[1]));
        if !has_two_of_one || bits.len() > MOST_BITS {
            continue;
        }
        if let Some(formula) = resynthesise_over_levels(&tabulator.table(rule, &bits), &bits, levels)
            && formula.gates() < cone.len() - bits.len()
        {
            shorter.rules[node] = formula.apply(&mut shorter.circuit, |circuit, place| circuit.var(bits[place]));
        }
    }
    shorter.compacted()
}
