//! What shows above a name: its signature, its value, its documentation and its regulators.

use lsp_types::{Hover, HoverContents, MarkupContent, MarkupKind};

use super::analysis::{Analysis, Cursor};
use super::foreign;
use crate::diagnostics::{name_list, quoted};
use crate::elaborate::{DefinitionId, spelled_constant};
use crate::ir::{ComponentId, Model};
use crate::logic::{Motion, Sign, Targets, regulators_of};
use crate::watch::Watch;

/// A name with indices can stand for thousands.
const MOST_NODES: usize = 4;

const PHRASES: [(Sign, &str); 4] = [
    (Sign::Positive, "activated (+) by"),
    (Sign::Negative, "inhibited (-) by"),
    (Sign::Mixed, "regulated both ways (±) by"),
    (Sign::Undecided, "reads"),
];

pub fn hover(cursor: Cursor) -> Option<Hover> {
    let analysis = cursor.analysis;
    let program = analysis.program();
    let (parts, span) = if analysis.ast().is_none() {
        let (node, span) = foreign::node_at(cursor)?;
        (vec![regulation(&analysis.lowered[0].model, [node])], span)
    } else {
        let name = cursor.name()?;
        let definition = program.target(name.definition);
        let signature = program.signature(definition);
        let value = spelled_constant(program, definition).filter(|value| !signature.ends_with(&format!("= {value};")));
        let value = value.map_or(String::new(), |value| format!("Its value is `{value}`."));
        (
            vec![
                code_block(&signature),
                value,
                program.documentation(definition),
                regulation_of_name(analysis, definition),
            ],
            name.span,
        )
    };
    let paragraphs: Vec<String> = parts.into_iter().filter(|part| !part.is_empty()).collect();
    let content = MarkupContent { kind: MarkupKind::Markdown, value: paragraphs.join("\n\n") };
    Some(Hover { contents: HoverContents::Markup(content), range: Some(analysis.range(span)) })
}

/// The fence is longer than any run of backticks in the code, which would otherwise end it.
fn code_block(code: &str) -> String {
    const SHORTEST_FENCE: usize = 3;
    let longest_run = code.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(SHORTEST_FENCE.max(longest_run + 1));
    format!("{fence}ban\n{}\n{fence}", code.trim())
}

/// The signed regulators of the first few nodes that the name stands for.
fn regulation_of_name(analysis: &Analysis, definition: DefinitionId) -> String {
    let Some(lowered) = analysis.lowered.iter().find(|lowered| lowered.definitions.contains(&Some(definition))) else {
        return String::new();
    };
    let named = lowered.definitions.ids().filter(|&node| lowered.definitions[node] == Some(definition));
    regulation(&lowered.model, named.filter(|node| !lowered.interface.ports.contains(node)).take(MOST_NODES))
}

fn regulation(model: &Model, nodes: impl IntoIterator<Item = ComponentId>) -> String {
    let targets = Targets::of(model, &Watch::default());
    let lines: Vec<String> = nodes
        .into_iter()
        .map(|node| format!("- {}: {}", heading(model, node), describe_rule(model, &targets, node)))
        .collect();
    lines.join("\n")
}

fn heading(model: &Model, node: ComponentId) -> String {
    let name = quoted(model.name_of(node));
    if model.levels.is_multi_valued(node) {
        format!("{name}, levels 0 to {}", model.levels.highest(node))
    } else {
        name
    }
}

fn describe_rule(model: &Model, targets: &Targets, node: ComponentId) -> String {
    if let Some(level) = model.components[node].initial.given() {
        let is_set = model.network.rules[model.levels.first_bit(node)].constant().is_some();
        return format!("{}held at {level}", if is_set { "" } else { "an input, " });
    }
    if targets.motions[node] == Motion::None {
        return "a free input".to_owned();
    }
    let regulators = regulators_of(&targets.network, &model.levels, node);
    let mut clauses = Vec::new();
    for (wanted, phrase) in PHRASES {
        let with_sign = regulators.iter().filter(|&&(_, sign)| sign == wanted);
        let names = name_list(with_sign.map(|&(regulator, _)| model.name_of(regulator)));
        if !names.is_empty() {
            clauses.push(format!("{phrase} {names}"));
        }
    }
    if clauses.is_empty() { "constant".to_owned() } else { clauses.join("; ") }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lsp::fixture::open_at_cursor;

    #[test]
    fn backticks_in_the_code_cannot_end_its_block() {
        assert_eq!(code_block("`a`"), "```ban\n`a`\n```");
        assert_eq!(code_block("`a```"), "````ban\n`a```\n````");
    }

    #[test]
    fn each_node_of_a_name_has_a_line() {
        let (mut workspace, place) = open_at_cursor("network N { input $x[0]; x[1]' = 1; x[2]' = x[0] ^ x[1]; }");
        let cursor = workspace.cursor(&place).unwrap();
        assert_eq!(
            regulation_of_name(cursor.analysis, cursor.name().unwrap().definition),
            "- `x[0]`: a free input\n- `x[1]`: constant\n- `x[2]`: regulated both ways (±) by `x[0]`, `x[1]`"
        );
    }
}
