//! The formats with one formula on each line: BoolNet, BooleanNet, equations and AEON.

use super::Infix;
use crate::formats::{BOOLEANNET_HEADING, Format};
use crate::ids::Table;
use crate::ir::{Model, Network, NodeId};
use crate::logic::{Sign, regulators};
use crate::watch::Watch;

pub fn write(model: &Model, network: &Network, names: &Table<NodeId, String>, format: Format, watch: &Watch) -> String {
    let words = Infix { not: "not ", and: "and", or: "or", constants: ["False", "True"], ..Infix::SYMBOLS };
    let (style, before, between) = match format {
        Format::Aeon => (Infix { constants: ["false", "true"], ..Infix::SYMBOLS }, "$", ": "),
        Format::Booleannet => (words, "", "* = "),
        Format::Equations => (words, "", " = "),
        _ => (Infix::SYMBOLS, "", ", "),
    };
    let mut out = match format {
        Format::Bnet => "targets, factors\n".to_owned(),
        Format::Aeon => format!("#name:{}\n", model.name) + &regulations(model, network, names, watch),
        // BooleanNet refuses to run a node that has no initial value.
        Format::Booleannet => format!(
            "{BOOLEANNET_HEADING}\n{}\n",
            names.iter().map(|name| format!("{name} = Random\n")).collect::<String>()
        ),
        _ => String::new(),
    };
    let formulas = style.flat(&network.circuit, |node| names[node].clone());
    for (node, &rule) in network.rules.entries() {
        out.extend([before, &names[node], between]);
        formulas.write(rule, &mut out);
        out.push('\n');
    }
    out
}

/// AEON checks that each arrow is true of the rule, and that each name in the rule has one.
fn regulations(model: &Model, network: &Network, names: &Table<NodeId, String>, watch: &Watch) -> String {
    let (essential, mentioned) = (regulators(&model.network, watch), network.supports());
    let mut out = String::new();
    for target in network.nodes() {
        for &regulator in &mentioned[target] {
            let place = essential[target].binary_search_by_key(&regulator, |&(var, _)| var);
            let arrow = match place.map(|place| essential[target][place].1) {
                Ok(Sign::Positive) => " -> ",
                Ok(Sign::Negative) => " -| ",
                Ok(Sign::Mixed) => " -? ",
                Ok(Sign::Undecided) | Err(_) => " -?? ",
            };
            out.extend([&names[regulator], arrow, &names[target], "\n"]);
        }
    }
    out
}
