//! Conditions and read-outs, which users give outside a file.

use super::ast::{Ast, Clause, FREQUENCIES, Frequency};
use super::lexer::{Lexeme, Token, code_lexemes};
use super::parse::parse_expressions;
use super::temporal::mark_formula;
use crate::diagnostics::{Diagnostic, FileId};

/// What a text is to be read as.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Phrase {
    /// Clauses between semicolons, such as `a & b; sometimes c`.
    Condition,
    /// One expression, which may have levels.
    Readout,
    /// One expression, with the operators of CTL.
    Formula,
}

/// If the tree has errors, the clauses mean nothing.
pub fn parse_phrase(phrase: Phrase, file: FileId, text: &str, diagnostics: &mut Vec<Diagnostic>) -> (Ast, Vec<Clause>) {
    let mut lexemes: Vec<Lexeme> = code_lexemes(text).collect();
    if phrase == Phrase::Formula {
        mark_formula(&mut lexemes, text);
    }
    let (frequencies, parts): (Vec<Option<Frequency>>, Vec<&[Lexeme]>) = match phrase {
        Phrase::Readout | Phrase::Formula => (vec![None], vec![&lexemes]),
        Phrase::Condition => {
            lexemes.split(|lexeme| lexeme.token == Token::Semicolon).map(|part| split_frequency(part, text)).unzip()
        }
    };
    let (ast, roots) = parse_expressions(file, text, &parts, diagnostics);
    (ast, frequencies.into_iter().zip(roots).map(|(frequency, expr)| Clause { frequency, expr }).collect())
}

/// Whether a condition is one bare expression.
pub fn is_bare_condition(text: &str) -> bool {
    let lexemes: Vec<Lexeme> = code_lexemes(text).collect();
    split_frequency(&lexemes, text).0.is_none() && lexemes.iter().all(|lexeme| lexeme.token != Token::Semicolon)
}

/// A frequency is a keyword only before an operand, where no name could stand.
fn split_frequency<'a>(clause: &'a [Lexeme], text: &str) -> (Option<Frequency>, &'a [Lexeme]) {
    use Token::{False, If, Integer, Not, OpenParen, True};
    if let [first, second, ..] = clause
        && (second.token.is_name() || matches!(second.token, Not | OpenParen | Integer | True | False | If))
        && let Some(&(_, frequency)) = FREQUENCIES.iter().find(|(word, _)| *word == &text[first.start..first.end])
    {
        return (Some(frequency), &clause[1..]);
    }
    (None, clause)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_node_may_be_called_as_a_frequency_is() {
        assert!(
            ["always", "always & a", "oscillates[0]", "sometimes - 1 < 0", "always != 1"]
                .into_iter()
                .all(is_bare_condition)
        );
        assert!(!["always always", "sometimes !a", "oscillates (a)", "a; b"].into_iter().any(is_bare_condition));
    }
}
