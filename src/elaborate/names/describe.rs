//! The signatures and doc comments of definitions, read from the text around them.

use super::definition::{Definition, DefinitionId, Kind};
use super::program::Program;
use crate::diagnostics::FileId;
use crate::syntax::ast::Indexed;
use crate::syntax::{Token, lexemes, spell_name};

/// A signature is cut after this many bytes.
const LONGEST_SIGNATURE: usize = 400;

impl Program {
    /// The `///` lines above a definition.
    pub fn documentation(&self, definition: DefinitionId) -> String {
        let Definition { extent, kind, .. } = &self.definitions[self.target(definition)];
        match kind {
            Kind::Library(file) => self.file_documentation(*file),
            Kind::Variable | Kind::Port => String::new(),
            _ => comment_at_end(&self.sources[extent.file].text[..extent.start()]),
        }
    }

    /// The `//!` lines at the top of a file.
    pub fn file_documentation(&self, file: FileId) -> String {
        let lines = self.sources[file].text.trim_start().lines();
        join_comment(lines.map_while(|line| line.trim().strip_prefix("//!")))
    }

    /// An input of a module with its lengths, as in `voters[N]`.
    pub fn spelled_port(&self, port: &Indexed) -> String {
        let exprs = &self.ast(port.name.span.file).exprs;
        let lengths =
            port.indices.iter().map(|&length| format!("[{}]", on_one_line(self.sources.snippet(exprs[length].1))));
        spell_name(&port.name.text).into_owned() + &String::from_iter(lengths)
    }

    /// A definition's source up to its body, on one line.
    pub fn signature(&self, definition: DefinitionId) -> String {
        let Definition { extent, kind, name, .. } = &self.definitions[definition];
        if matches!(kind, Kind::Library(_) | Kind::Variable | Kind::Port) {
            return format!("{} {}", kind.noun(), spell_name(name));
        }
        let end = match self.module(definition) {
            Some((module, _)) => module.body.span.start(),
            None => extent.end(),
        };
        on_one_line(&self.sources[extent.file].text[extent.start()..end])
    }
}

/// The doc comment of whatever follows `before`.
fn comment_at_end(before: &str) -> String {
    let before = before.trim_end_matches([' ', '\t']);
    // A comment belongs to the first definition on the line below it.
    if !before.ends_with('\n') {
        return String::new();
    }
    let upwards = before.lines().rev().map(str::trim).filter(|line| !line.starts_with("#["));
    let lines: Vec<&str> = upwards.map_while(|line| line.strip_prefix("///")).collect();
    join_comment(lines.into_iter().rev())
}

fn join_comment<'a>(lines: impl Iterator<Item = &'a str>) -> String {
    let lines: Vec<&str> = lines.map(|line| line.strip_prefix(' ').unwrap_or(line)).collect();
    lines.join("\n")
}

fn on_one_line(source: &str) -> String {
    let shown = &source[..source.floor_char_boundary(LONGEST_SIGNATURE)];
    let lines: Vec<&str> = shown.lines().map(|line| without_comment(line).trim()).collect();
    let mut line = lines.join(" ");
    if source.len() > LONGEST_SIGNATURE {
        line.push_str(" …");
    }
    line
}

fn without_comment(line: &str) -> &str {
    let comment = lexemes(line).find(|lexeme| lexeme.token == Token::Comment);
    comment.map_or(line, |comment| &line[..comment.start])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_comment_reaches_over_attributes_but_not_over_code_or_gaps() {
        assert_eq!(comment_at_end("/// Old.\n\n/// One.\n///  Two.\n#[allow(unused_let)]\n    "), "One.\n Two.");
        assert_eq!(comment_at_end("/// One.\ninput a; "), "");
        assert_eq!(comment_at_end("/// One.\n\n"), "");
    }

    #[test]
    fn a_signature_loses_its_comments_and_is_cut_between_characters() {
        assert_eq!(on_one_line("x' = a // why\n    & b;"), "x' = a & b;");
        assert_eq!(on_one_line("`a//b`' = 1; // why"), "`a//b`' = 1;");
        assert_eq!(on_one_line(&"€".repeat(200)), "€".repeat(133) + " …");
    }
}
