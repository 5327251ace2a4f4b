//! A look at the brackets before parsing.

use super::lexer::{Lexeme, Token};
use crate::diagnostics::{Diagnostic, FileId, Span};
use crate::limits;

/// How many more braces are opened than closed, or an error if nesting is past the limit.
pub fn unclosed_braces(file: FileId, lexemes: impl Iterator<Item = Lexeme>) -> Result<isize, Box<Diagnostic>> {
    let mut unclosed = 0;
    let mut braces = 0usize;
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
            Token::OpenBrace => {
                unclosed += 1;
                braces += 1;
            }
            Token::CloseBrace => {
                unclosed -= 1;
                braces = braces.saturating_sub(1);
            }
            _ => {}
        }
        if brackets + prefixes > limits::EXPRESSION_DEPTH || braces > limits::EXPRESSION_DEPTH {
            let error = Diagnostic::error("this is nested past the limit of 100,000 levels deep");
            return Err(Box::new(error.at(Span::new(file, start..end)).hint("name its parts with `let`")));
        }
    }
    Ok(unclosed)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::lexer::lexemes;

    fn unclosed(text: &str) -> Option<isize> {
        unclosed_braces(FileId::default(), lexemes(text)).ok()
    }

    #[test]
    fn a_stray_closer_counts_against_an_opener() {
        assert_eq!(unclosed("} { {} {"), Some(1));
    }

    #[test]
    fn prefixes_add_to_the_depth_of_brackets_until_the_statement_ends() {
        let at_limit = "(".repeat(limits::EXPRESSION_DEPTH);
        assert_eq!(unclosed(&format!("{at_limit}!")), None);
        assert_eq!(unclosed(&format!("{at_limit};!")), Some(0));
    }
}
