//! `.cnet` tables.

use crate::diagnostics::{Diagnostic, conversion, quoted, words};
use crate::ids::Id;
use crate::ir::{Model, NodeId};
use crate::logic::{Tabulator, irredundant_cover, minimise_rules_until};
use crate::watch::Watch;

const MOST_REGULATORS: usize = 22;
const MOST_ROWS: usize = 2_000_000;

/// `model` is Boolean. BNS wants rows for both values, so each table covers the rule and its negation.
pub fn write(model: &Model, names: &[String], watch: &Watch) -> Result<String, Box<Diagnostic>> {
    let network = minimise_rules_until(&model.network, watch);
    let mut tabulator = Tabulator::new(&network.circuit);
    let mut out = format!(".v {}\n", network.size());
    for (node, name) in network.nodes().zip(names) {
        out += &format!(".l {} {name}\n", number(node));
    }
    let mut rows_left = MOST_ROWS;
    for (node, &rule) in network.rules.entries() {
        let regulators = tabulator.cones.support(rule);
        if regulators.len() > MOST_REGULATORS {
            return Err(too_large(model, node));
        }
        write_heading(node, &regulators, &mut out);
        let on = tabulator.table(rule, &regulators);
        let off = !&on;
        for (function, value) in [(on, '1'), (off, '0')] {
            let Some(cubes) = irredundant_cover(&function, rows_left) else { return Err(too_large(model, node)) };
            rows_left -= cubes.len();
            for cube in cubes {
                write_row((0..regulators.len()).map(|column| cube.value(column)), value, &mut out);
            }
        }
    }
    Ok(out + "\n.e\n")
}

/// The format counts nodes from 1.
fn number(node: NodeId) -> usize {
    node.index() + 1
}

fn write_heading(node: NodeId, regulators: &[NodeId], out: &mut String) {
    *out += &format!("\n.n {} {}", number(node), regulators.len());
    for &regulator in regulators {
        *out += &format!(" {}", number(regulator));
    }
    out.push('\n');
}

fn write_row(pattern: impl ExactSizeIterator<Item = Option<bool>>, value: char, out: &mut String) {
    let has_regulators = pattern.len() > 0;
    for cell in pattern {
        match cell {
            Some(false) => out.push('0'),
            Some(true) => out.push('1'),
            None => out.push('-'),
        }
    }
    if has_regulators {
        out.push(' ');
    }
    out.push(value);
    out.push('\n');
}

fn too_large(model: &Model, node: NodeId) -> Box<Diagnostic> {
    let message = format!("the rule of {} is too large to write as a table", quoted(model.name_of_owner(node)));
    let mut error = Diagnostic::error(message);
    if let Some(span) = model.components[model.levels.owner(node)].span {
        error = error.at(span);
    }
    Box::new(error.hint(words!(
        "`.cnet` is written with up to 22 regulators a node and 2,000,000 rows; try {}",
        conversion("bnet")
    )))
}

#[cfg(test)]
mod tests {
    use crate::formats::{Format, write_model};
    use crate::properties::read;
    use crate::watch::Watch;

    #[test]
    fn tables_have_rows_for_both_values_and_a_constant_has_no_pattern() {
        let model = read("a, !b\nb, 1").unwrap();
        let text = write_model(&model, Format::Cnet, &Watch::default()).unwrap().text;
        assert_eq!(text, ".v 2\n.l 1 a\n.l 2 b\n\n.n 1 1 2\n0 1\n1 0\n\n.n 2 0\n1\n\n.e\n");
    }
}
