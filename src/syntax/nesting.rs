//! A look at the brackets before parsing.

use super::lexer::{Lexeme, Token};
use crate::diagnostics::{Diagnostic, FileId, Span};
use crate::limits;

/// The offsets of the braces that stay open, or an error if nesting is past the limit.
pub fn unclosed_braces(file: FileId, lexemes: impl Iterator<Item = Lexeme>) -> Result<Vec<usize>, Box<Diagnostic>> {
    let mut braces = Vec::new();
    let mut brackets = 0usize;
    // Each `!` of `!!!a` nests like a bracket.
    let mut prefixes = 0;
    for Lexeme { token, start, end } in lexemes {
        if matches!(token, Token::Not | Token::Minus) {
            prefixes += 1;
        } else {
            prefixes = 0;
        }
        match token {
            Token::OpenParen | Token::OpenBracket => brackets += 1,
            Token::CloseParen | Token::CloseBracket => brackets = brackets.saturating_sub(1),
            Token::Semicolon => brackets = 0,
            Token::OpenBrace => braces.push(start),
            Token::CloseBrace => {
                braces.pop();
            }
            _ => {}
        }
        if brackets + prefixes > limits::EXPRESSION_DEPTH || braces.len() > limits::EXPRESSION_DEPTH {
            let error = Diagnostic::error("this is nested past the limit of 100,000 levels deep");
            return Err(Box::new(error.at(Span::new(file, start..end)).hint("name its parts with `let`")));
        }
    }
    Ok(braces)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::lexer::lexemes;

    fn unclosed(text: &str) -> Option<Vec<usize>> {
        unclosed_braces(FileId::default(), lexemes(text)).ok()
    }

    #[test]
    fn a_stray_closer_closes_nothing_after_it() {
        assert_eq!(unclosed("} { {} {"), Some(vec![2, 7]));
    }

    #[test]
    fn prefixes_add_to_the_depth_of_brackets_until_the_statement_ends() {
        let at_limit = "(".repeat(limits::EXPRESSION_DEPTH);
        assert_eq!(unclosed(&format!("{at_limit}!")), None);
        assert_eq!(unclosed(&format!("{at_limit};!")), Some(Vec::new()));
    }
}
