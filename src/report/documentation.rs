//! A library's reference in Markdown, from its doc comments.

use crate::diagnostics::FileId;
use crate::elaborate::{DefinitionId, Kind, Program};

/// The public items and the networks of `file`, in the order of the file, under a heading of `level`.
pub fn library_page(program: &Program, file: FileId, title: &str, level: usize) -> String {
    let mut page = format!("{} {}\n", "#".repeat(level), code(title));
    page += &paragraph(&program.file_documentation(file));
    let networks =
        program.modules(file).filter(|(_, module)| module.is_network).map(|(id, module)| (&module.name.text, id));
    let mut items: Vec<(&String, DefinitionId)> =
        program.files[&file].exports.iter().map(|(name, &id)| (name, id)).chain(networks).collect();
    items.sort_by_key(|&(_, id)| program.definitions[id].span);
    items.dedup();
    for (name, id) in items {
        let id = program.target(id);
        let signature = program.signature(id);
        let fence = "`".repeat(longest_backticks(&signature).max(2) + 1);
        page += &format!("\n{} {}\n\n{fence}text\n{}\n{fence}\n", "#".repeat(level + 1), code(name), signature.trim());
        page += &paragraph(&program.documentation(id));
        if let Kind::Module { members, .. } = &program.definitions[id].kind {
            page += &outputs(program, members.values().copied().collect());
        }
    }
    page
}

fn outputs(program: &Program, mut members: Vec<DefinitionId>) -> String {
    members.retain(|&member| program.definitions[member].is_public);
    members.sort_by_key(|&member| program.definitions[member].span);
    let name = |member: DefinitionId| {
        let definition = &program.definitions[member];
        let is_indexed = program.sources[definition.span.file].text[definition.span.end()..].starts_with('[');
        code(&format!("{}{}", definition.name, if is_indexed { "[…]" } else { "" }))
    };
    let describe = |&member: &DefinitionId| match program.documentation(member) {
        text if text.is_empty() => name(member),
        text => format!("{} ({})", name(member), text.replace('\n', " ").trim_end_matches('.')),
    };
    if members.is_empty() {
        String::new()
    } else {
        paragraph(&format!("Outputs: {}.", members.iter().map(describe).collect::<Vec<_>>().join(", ")))
    }
}

fn paragraph(text: &str) -> String {
    if text.is_empty() { String::new() } else { format!("\n{text}\n") }
}

fn longest_backticks(text: &str) -> usize {
    text.split(|c| c != '`').map(str::len).max().unwrap_or(0)
}

/// A name as a code span, which no character in it can end.
fn code(name: &str) -> String {
    let (fence, padding) = ("`".repeat(longest_backticks(name) + 1), if name.contains('`') { " " } else { "" });
    format!("{fence}{padding}{name}{padding}{fence}")
}
