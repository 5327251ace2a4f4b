//! MaBoSS's two files. The network has its rates as numbers, so it means the same under any configuration.

use rustc_hash::FxHashSet;

use super::infix::Infix;
use super::names::{FreshNames, legal_names};
use super::rates::spell_term;
use crate::formats::Format;
use crate::ids::{Id, Table};
use crate::ir::{
    Circuit, ComponentId, Cones, Draw, DrawnLevels, Kinetics, Level, Lit, Model, Network, NodeId, Rates, Real,
    RunSettings, Start,
};

/// `model` is Boolean, and `network` has its rules as formulas.
pub fn write_network(model: &Model, network: &Network, names: &Table<ComponentId, String>) -> String {
    let even = Kinetics { circuit: Circuit::default(), rates: Rates::even(names.len()), barred: Vec::new() };
    let Kinetics { circuit, rates, .. } = model.kinetics.as_deref().unwrap_or(&even);
    let name_of = |bit: NodeId| names[model.levels.owner(bit)].clone();
    let rules = Infix::SYMBOLS.flat(&network.circuit, name_of);
    let mut fresh = FreshNames::avoiding([]);
    let wires = names.ids().flat_map(|node| rates.conditions(node));
    let conditions = Infix::SYMBOLS.sharing(circuit, wires, name_of, || format!("@{}", fresh.like("part")));
    let shared: FxHashSet<Lit> = conditions.shared.iter().copied().collect();
    let mut cones = Cones::new(circuit);
    let mut out = String::new();
    for (node, name) in names.entries() {
        out += &format!("node {name} {{\n  logic = ");
        rules.write(network.rules[model.levels.first_bit(node)], &mut out);
        // An attribute belongs to its node, so each has the parts that its own rates read.
        for part in cones.gates(rates.conditions(node)).into_iter().map(Lit::of).filter(|part| shared.contains(part)) {
            let mut attribute = String::new();
            conditions.write(part, &mut attribute);
            out += &format!(";\n  {} = ", &attribute[1..]);
            conditions.write_definition(part, &mut out);
        }
        let [up, down] = rates.of[node].map(|rate| {
            spell_term(rate, &rates.terms, &conditions, |wire, then, otherwise| {
                format!("{wire} ? {then} : {otherwise}")
            })
        });
        out += &format!(";\n  rate_up = @logic ? {up} : 0;\n  rate_down = @logic ? 0 : {down};\n}}\n\n");
    }
    out
}

/// For the network that is written of `model`. A node that is `held` has no schedule.
pub fn write_config(model: &Model, start: &Start, held: &Table<ComponentId, Option<Level>>) -> String {
    let names = legal_names(&model.in_bits(), Format::Maboss).names;
    let names_of = |node| model.levels.bits(node).map(|bit| names[ComponentId::new(bit.index())].as_str());
    let mut out = String::new();
    for Draw { components, outcomes } in start.draws() {
        let spell = |(levels, weight): &(DrawnLevels, f64)| {
            let bits = components.iter().zip(levels).flat_map(|(&node, level)| level.bits(model.levels.highest(node)));
            format!(
                "{} [{}]",
                Real(*weight),
                Vec::from_iter(bits.map(|is_on| if is_on { "1" } else { "0" })).join(", ")
            )
        };
        let group: Vec<&str> = components.iter().flat_map(|&node| names_of(node)).collect();
        out += &format!("[{}].istate = {};\n", group.join(", "), Vec::from_iter(outcomes.iter().map(spell)).join(", "));
    }
    let Some(RunSettings { time, tick, is_discrete, seed, visible, schedule }) = &model.saved.run else { return out };
    for node in model.components.ids() {
        let name = &names[node];
        if visible.binary_search(&node).is_err() {
            out += &format!("{name}.is_internal = 1;\n");
        }
        let chance = |draw: &Draw| {
            draw.outcomes.iter().filter(|(levels, _)| levels[0] == Level::ON).fold(0.0, |sum, (_, weight)| sum + weight)
        };
        let events = schedule.iter().filter(|(_, draw, _)| draw.components[0] == node && held[node].is_none());
        let changes: Vec<String> =
            events.map(|(time, draw, _)| format!("{}: {}", Real(*time), Real(chance(draw)))).collect();
        if !changes.is_empty() {
            out += &format!("{name}.schedule = {};\n", changes.join(", "));
        }
    }
    out + &format!(
        "max_time = {};\ntime_tick = {};\ndiscrete_time = {};\nseed_pseudorandom = {seed};\n",
        Real(*time),
        Real(*tick),
        u8::from(*is_discrete)
    )
}
