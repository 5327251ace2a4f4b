//! The formats with one formula on each line: BoolNet, BooleanNet, equations and AEON.

use super::infix::Infix;
use super::regulations::regulations;
use crate::formats::BOOLEANNET_HEADING;
use crate::ids::Table;
use crate::ir::{Model, Network, NodeId};
use crate::logic::Sign;
use crate::watch::Watch;

/// How a format lays out a node's line.
struct Layout {
    before_name: &'static str,
    after_name: &'static str,
    style: Infix,
}

const WORDS: Infix = Infix { not: "not ", and: "and", or: "or", constants: ["False", "True"], ..Infix::SYMBOLS };

pub fn write_bnet(network: &Network, names: &Table<NodeId, String>) -> String {
    let mut out = "targets, factors\n".to_owned();
    write_rules(network, names, &Layout { before_name: "", after_name: ", ", style: Infix::SYMBOLS }, &mut out);
    out
}

pub fn write_booleannet(network: &Network, names: &Table<NodeId, String>) -> String {
    let mut out = format!("{BOOLEANNET_HEADING}\n");
    // BooleanNet refuses to run a node that has no initial value.
    for name in names.iter() {
        out += &format!("{name} = Random\n");
    }
    out.push('\n');
    write_rules(network, names, &Layout { before_name: "", after_name: "* = ", style: WORDS }, &mut out);
    out
}

pub fn write_equations(network: &Network, names: &Table<NodeId, String>) -> String {
    let mut out = String::new();
    write_rules(network, names, &Layout { before_name: "", after_name: " = ", style: WORDS }, &mut out);
    out
}

pub fn write_aeon(model: &Model, network: &Network, names: &Table<NodeId, String>, watch: &Watch) -> String {
    let mut out = format!("#name:{}\n", model.name);
    // AEON checks that each arrow is true of the rule, and that each name in the rule has one.
    for (target, incoming) in regulations(model, network, watch).entries() {
        for regulation in incoming {
            out.extend([&names[regulation.regulator], arrow(regulation.sign), &names[target], "\n"]);
        }
    }
    let style = Infix { constants: ["false", "true"], ..Infix::SYMBOLS };
    write_rules(network, names, &Layout { before_name: "$", after_name: ": ", style }, &mut out);
    out
}

fn arrow(sign: Sign) -> &'static str {
    match sign {
        Sign::Positive => " -> ",
        Sign::Negative => " -| ",
        Sign::Mixed => " -? ",
        Sign::Undecided => " -?? ",
    }
}

fn write_rules(network: &Network, names: &Table<NodeId, String>, layout: &Layout, out: &mut String) {
    let formulas = layout.style.flat(&network.circuit, |node| names[node].clone());
    for (node, &rule) in network.rules.entries() {
        out.extend([layout.before_name, &names[node], layout.after_name]);
        formulas.write(rule, out);
        out.push('\n');
    }
}

#[cfg(test)]
mod tests {
    use crate::formats::{Format, write_model};
    use crate::properties::read;
    use crate::watch::Watch;

    #[test]
    fn each_format_has_its_own_heading_and_spelling() {
        let model = read("a, a & !b\nb, 1").unwrap();
        let written = |format| write_model(&model, format, &Watch::default()).unwrap().text;
        assert_eq!(written(Format::Bnet), "targets, factors\na, a & !b\nb, 1\n");
        assert_eq!(written(Format::Equations), "a = a and not b\nb = True\n");
        assert!(written(Format::Booleannet).ends_with("\na = Random\nb = Random\n\na* = a and not b\nb* = True\n"));
        assert!(written(Format::Aeon).ends_with("\na -> a\nb -| a\n$a: a & !b\n$b: true\n"));
    }
}
