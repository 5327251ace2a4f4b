//! Syntax errors in words, with hints for the habits that users bring from other tools.

use super::lexer::{KEYWORDS, Token};
use crate::diagnostics::{Diagnostic, FileId, Span, quoted};
use crate::limits;

/// Refuses nesting past the limit. Otherwise returns the offsets of braces that stay open.
pub fn nesting_fault(
    file: FileId,
    tokens: impl Iterator<Item = (usize, Token, usize)>,
) -> Result<Vec<usize>, Box<Diagnostic>> {
    let (mut braces, mut depth, mut prefixes) = (Vec::new(), 0usize, 0);
    for (start, token, end) in tokens {
        prefixes = if matches!(token, Token::Not | Token::Minus) { prefixes + 1 } else { 0 };
        match token {
            Token::OpenParen | Token::OpenBracket => depth += 1,
            Token::CloseParen | Token::CloseBracket => depth = depth.saturating_sub(1),
            Token::Semicolon => depth = 0,
            Token::OpenBrace => braces.push(start),
            Token::CloseBrace => drop(braces.pop()),
            _ => {}
        }
        if (depth + prefixes).max(braces.len()) > limits::EXPRESSION_DEPTH {
            let error = Diagnostic::error("this is nested past the limit of 100,000 levels deep");
            return Err(Box::new(error.at(Span::new(file, start..end)).hint("name its parts with `let`")));
        }
    }
    Ok(braces)
}

/// The error for the token at `span`, given the parser's names for what could have come.
pub fn unexpected(text: &str, span: Span, expected: &[String]) -> Diagnostic {
    let found = &text[span.range()];
    let before = text[..span.start()].trim_end();
    let allows = |token: &str| expected.iter().any(|name| name.trim_matches('"') == token);
    let starts_line = text[before.len()..span.start()].contains(['\n', '\r']);
    if allows(";") && (starts_line || found == "}" || found.is_empty()) {
        let line_start = before.rfind(['\n', '\r']).map_or(0, |at| at + 1);
        let end = before[line_start..].find("//").map_or(before.len(), |at| before[..line_start + at].trim_end().len());
        let place = Span::new(span.file, end..end);
        return Diagnostic::error("expected `;`").at(place).hint("every definition ends with `;`");
    }
    let wanted = if allows("network") {
        "`network`, `module`, `fn`, `const`, `use` or `test`".to_owned()
    } else if allows("let") {
        "a rule such as `x' = …;`, or `let`, `inst`, `input` or `for`".to_owned()
    } else if allows("integer") {
        "an expression".to_owned()
    } else {
        choices(expected)
    };
    let shown =
        if found.is_empty() { "the end of the text".to_owned() } else { quoted(found.lines().next().unwrap_or(found)) };
    let shown = if found.starts_with('`') && found.len() < 3 { "a backtick".to_owned() } else { shown };
    let error = Diagnostic::error(format!("expected {wanted}, found {shown}")).at(span);
    let replacement = match found {
        "&&" | "and" | "AND" | "∧" => "&",
        "||" | "or" | "OR" | "∨" => "|",
        "~" | "¬" => "!",
        "’" | "′" | "‘" | "´" => "'",
        "−" | "–" => "-",
        "=" if allows("==") => "==",
        _ => return error.hint(hint(found, before, allows)),
    };
    error.suggest(span, replacement)
}

fn hint(found: &str, before: &str, allows: impl Fn(&str) -> bool) -> &'static str {
    match found {
        _ if found.starts_with('`') && (found.len() < 3 || !found.ends_with('`')) => {
            "a name in backticks needs a closing backtick on the same line"
        }
        _ if found.starts_with("/*") => "close the comment with `*/`",
        "." if before.ends_with(|c: char| c.is_ascii_digit()) => {
            "numbers are whole; multiply both sides of a comparison to clear fractions"
        }
        "=" if before.ends_with("..") => "a range excludes its end: write `0..4` for 0 to 3",
        "'" if allows("&") => "a prime marks only the node being defined; a rule reads present values",
        "?" => "a choice is written `if a { b } else { c }`",
        ")" | "," if allows(":") && !allows("&") => "inputs are wired by name, as in `(signal: a)`",
        _ if before.ends_with('#') => "comments start with `//`",
        _ if before.ends_with("not") || before.ends_with("NOT") => "negation is written `!`",
        _ if KEYWORDS.contains(&found) && allows("word") => "to use a keyword as a name, put it in backticks",
        _ if allows("network") => "rules go inside a network: `network Name { x' = …; }`",
        "<" | "<=" | ">" | ">=" | "==" | "!=" if allows("&") => "comparisons do not chain: write `a < b & b < c`",
        "-" | "+" | "*" | "/" | "." if allows("'") => "a name with other characters goes in backticks, as in `IL-2`",
        _ if allows("word") && found.starts_with(|c: char| c.is_ascii_digit()) => {
            "a name that starts with a digit goes in backticks"
        }
        _ if allows(")") => "check that every `(` is closed, and that an operator stands between operands",
        _ if allows("&") => "an operator may be missing before this",
        _ if allows("else") => "an `if` in an expression needs an `else`",
        _ if allows("integer") => "an expression is built from names, `0`, `1`, `!`, `&`, `|`, `^` and parentheses",
        _ if allows("'") => "a rule is written `name' = expression;`, and a name with spaces goes in backticks",
        _ => "check the punctuation just before this",
    }
}

fn choices(expected: &[String]) -> String {
    const CLOSERS: [&str; 8] = [";", ")", "]", "}", "{", ",", "..", ":"];
    let names: Vec<&str> = expected.iter().map(|name| name.trim_matches('"')).collect();
    let mut words = Vec::new();
    if names.contains(&"word") {
        words.push("a name".to_owned());
    }
    if names.contains(&"text") {
        words.push("text in double quotes".to_owned());
    }
    let continues_expression = names.contains(&"+");
    if continues_expression {
        words.push("an operator".to_owned());
    }
    let is_shown = |name: &&&str| match continues_expression {
        true => CLOSERS.contains(name),
        false => !name.starts_with(char::is_alphabetic) || !names.contains(&"word") && **name != "text",
    };
    words.extend(names.iter().filter(is_shown).map(|name| format!("`{name}`")));
    match words.pop() {
        None => "nothing more".to_owned(),
        Some(last) if words.is_empty() => last,
        Some(last) => format!("{} or {last}", words.join(", ")),
    }
}
