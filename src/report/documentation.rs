//! A library's reference in Markdown, from its doc comments.

use crate::diagnostics::FileId;
use crate::elaborate::{DefinitionId, Kind, Program};

/// The public items and the networks of `file`, in the order of the file, under a heading of `level`.
pub fn library_page(program: &Program, file: FileId, title: &str, level: usize) -> String {
    let mut page = format!("{} {}\n", "#".repeat(level), code(title));
    page += &paragraph(&program.file_documentation(file));
    for (name, id) in items(program, file) {
        let id = program.target(id);
        page += &format!("\n{} {}\n\n", "#".repeat(level + 1), code(name));
        page += &code_block(&program.signature(id));
        page += &paragraph(&program.documentation(id));
        if let Kind::Module { members, .. } = &program.definitions[id].kind {
            page += &outputs(program, members.values().copied().collect());
        }
    }
    page
}

fn items(program: &Program, file: FileId) -> Vec<(&String, DefinitionId)> {
    let mut items = Vec::new();
    for (name, &id) in &program.files[&file].exports {
        items.push((name, id));
    }
    for (id, module) in program.modules(file) {
        if module.is_network {
            items.push((&module.name.text, id));
        }
    }
    items.sort_by_key(|&(_, id)| program.definitions[id].span);
    // A public network is listed twice by now.
    items.dedup();
    items
}

fn outputs(program: &Program, mut members: Vec<DefinitionId>) -> String {
    members.retain(|&member| program.definitions[member].is_public);
    if members.is_empty() {
        return String::new();
    }
    members.sort_by_key(|&member| program.definitions[member].span);
    let descriptions: Vec<String> = members.iter().map(|&member| describe_output(program, member)).collect();
    paragraph(&format!("Outputs: {}.", descriptions.join(", ")))
}

fn describe_output(program: &Program, output: DefinitionId) -> String {
    let definition = &program.definitions[output];
    let after_name = &program.sources[definition.span.file].text[definition.span.end()..];
    let index = if after_name.starts_with('[') { "[…]" } else { "" };
    let name = code(&format!("{}{index}", definition.name));
    let documentation = program.documentation(output);
    if documentation.is_empty() {
        return name;
    }
    format!("{name} ({})", documentation.replace('\n', " ").trim_end_matches('.'))
}

fn paragraph(text: &str) -> String {
    if text.is_empty() { String::new() } else { format!("\n{text}\n") }
}

fn longest_backticks(text: &str) -> usize {
    text.split(|c| c != '`').map(str::len).max().unwrap_or(0)
}

/// A name as a code span, which no character in it can end.
fn code(name: &str) -> String {
    let fence = "`".repeat(longest_backticks(name) + 1);
    let padding = if name.contains('`') { " " } else { "" };
    format!("{fence}{padding}{name}{padding}{fence}")
}

/// The same for a block, whose fence has at least three backticks.
fn code_block(text: &str) -> String {
    let fence = "`".repeat(longest_backticks(text).max(2) + 1);
    format!("{fence}text\n{}\n{fence}\n", text.trim())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fence_is_longer_than_any_backticks_inside_it() {
        assert_eq!(code("a"), "`a`");
        assert_eq!(code("`a``"), "``` `a`` ```");
        assert_eq!(code_block(" a` "), "```text\na`\n```\n");
        assert_eq!(code_block("a```"), "````text\na```\n````\n");
    }
}
