//! The formats with one formula on each line: BoolNet, BooleanNet, equations and AEON. Their models are Boolean.

use super::infix::Infix;
use super::regulations::regulations;
use crate::diagnostics::one_line;
use crate::formats::BOOLEANNET_HEADING;
use crate::ids::Table;
use crate::ir::{ComponentId, Level, Model, Network};
use crate::logic::Sign;
use crate::watch::Watch;

/// How a format lays out a node's line.
struct Layout {
    before_name: &'static str,
    after_name: &'static str,
    style: Infix,
}

const WORDS: Infix = Infix { not: "not ", and: "and", or: "or", constants: ["False", "True"], ..Infix::SYMBOLS };

type Names = Table<ComponentId, String>;

pub fn write_bnet(model: &Model, network: &Network, names: &Names) -> String {
    let layout = Layout { before_name: "", after_name: ", ", style: Infix::SYMBOLS };
    "targets, factors\n".to_owned() + &layout.write(names.ids(), model, network, names)
}

pub fn write_booleannet(model: &Model, network: &Network, names: &Names) -> String {
    let mut out = format!("{BOOLEANNET_HEADING}\n");
    // BooleanNet refuses to run a node that has no initial value.
    for (name, component) in names.iter().zip(model.components.iter()) {
        let value = match component.initial.level() {
            None => "Random",
            Some(Level::OFF) => "False",
            Some(_) => "True",
        };
        out += &format!("{name} = {value}\n");
    }
    out.push('\n');
    let with_rules = names.ids().filter(|&component| model.components[component].initial.given().is_none());
    out + &Layout { before_name: "", after_name: "* = ", style: WORDS }.write(with_rules, model, network, names)
}

pub fn write_equations(model: &Model, network: &Network, names: &Names) -> String {
    Layout { before_name: "", after_name: " = ", style: WORDS }.write(names.ids(), model, network, names)
}

pub fn write_aeon(model: &Model, network: &Network, names: &Names, watch: &Watch) -> String {
    let mut out = format!("#name:{}\n", one_line(&model.name));
    // AEON checks that each arrow is true of the rule, and that each name in the rule has one.
    for (target, incoming) in regulations(&model.network, network, &model.levels, watch).entries() {
        for regulation in incoming {
            out.extend([&names[regulation.regulator], arrow(regulation.sign), &names[target], "\n"]);
        }
    }
    let style = Infix { constants: ["false", "true"], ..Infix::SYMBOLS };
    out + &Layout { before_name: "$", after_name: ": ", style }.write(names.ids(), model, network, names)
}

fn arrow(sign: Sign) -> &'static str {
    match sign {
        Sign::Positive => " -> ",
        Sign::Negative => " -| ",
        Sign::Mixed => " -? ",
        Sign::Undecided => " -?? ",
    }
}

impl Layout {
    /// A line for each of `components`, with its rule in `network`.
    fn write(
        &self,
        components: impl Iterator<Item = ComponentId>,
        model: &Model,
        network: &Network,
        names: &Names,
    ) -> String {
        let formulas = self.style.flat(&network.circuit, |bit| names[model.levels.owner(bit)].clone());
        let mut out = String::new();
        for component in components {
            out.extend([self.before_name, &names[component], self.after_name]);
            formulas.write(network.rules[model.levels.first_bit(component)], &mut out);
            out.push('\n');
        }
        out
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
