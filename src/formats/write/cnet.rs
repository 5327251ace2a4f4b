//! `.cnet` tables.

use crate::diagnostics::{Diagnostic, quoted};
use crate::ids::{Id, Table};
use crate::ir::{Model, NodeId};
use crate::logic::{Tabulator, irredundant_cover, minimise_rules_until};
use crate::watch::Watch;

const MOST_REGULATORS: usize = 22;
const MOST_ROWS: usize = 2_000_000;

/// BNS wants rows for both values, so each table covers the rule and its negation.
pub fn write(model: &Model, names: &Table<NodeId, String>, watch: &Watch) -> Result<String, Box<Diagnostic>> {
    let network = minimise_rules_until(&model.network, watch);
    let mut tabulator = Tabulator::new(&network.circuit);
    let mut out = format!(".v {}\n", network.size());
    out.extend(names.entries().map(|(node, name)| format!(".l {} {name}\n", node.index() + 1)));
    let mut rows_left = MOST_ROWS;
    for (node, &rule) in network.rules.entries() {
        let too_large = || {
            let error = Diagnostic::error(format!(
                "the rule of {} is too large to write as a table",
                quoted(model.name_of(node))
            ));
            let error = model.nodes[node].span.into_iter().fold(error, Diagnostic::at);
            Box::new(
                error.hint("`.cnet` is written with up to 22 regulators a node and 2,000,000 rows; try `--emit bnet`"),
            )
        };
        let regulators =
            Some(tabulator.cones.support(rule)).filter(|vars| vars.len() <= MOST_REGULATORS).ok_or_else(too_large)?;
        out += &format!("\n.n {} {}", node.index() + 1, regulators.len());
        out.extend(regulators.iter().map(|var| format!(" {}", var.index() + 1)));
        out.push('\n');
        let table = tabulator.table(rule, &regulators);
        for (function, value) in [(&table, "1\n"), (&!&table, "0\n")] {
            let cubes = irredundant_cover(function, rows_left).ok_or_else(too_large)?;
            rows_left -= cubes.len();
            for cube in cubes {
                out.extend(
                    (0..regulators.len()).map(|var| cube.value(var).map_or('-', |bit| if bit { '1' } else { '0' })),
                );
                out.extend([if regulators.is_empty() { "" } else { " " }, value]);
            }
        }
    }
    Ok(out + "\n.e\n")
}
