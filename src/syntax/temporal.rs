//! The words of CTL. Each is a keyword only in a formula, and only where no name could stand: `EF x` is a formula, and
//! `EF & x` reads a node called `EF`.

use std::collections::VecDeque;

use super::ast::{MODALITIES, QUANTIFIERS};
use super::lexer::{Lexeme, Token};

fn starts_operand(token: Token) -> bool {
    use Token::{False, If, Integer, Not, OpenParen, True};
    token.is_name() || matches!(token, Not | OpenParen | Integer | True | False | If)
}

/// Marks the keywords among the lexemes of one formula, and returns whether there are any.
pub fn mark_formula(lexemes: &mut [Lexeme], text: &str) -> bool {
    use Token::{CloseBrace, CloseBracket, CloseParen, Dot, False, Integer, OpenBracket, PathSeparator, True, Word};
    let tokens: Vec<Token> = lexemes.iter().map(|lexeme| lexeme.token).collect();
    let spans: Vec<_> = lexemes.iter().map(|lexeme| lexeme.start..lexeme.end).collect();
    let word = |place: usize| {
        let is_member = place > 0 && matches!(tokens[place - 1], Dot | PathSeparator);
        if tokens[place] == Word && !is_member { &text[spans[place].clone()] } else { "" }
    };
    // For each open bracket, the `E` or `A` before it that still lacks its `U`.
    let mut quantifiers = Vec::new();
    for (place, &token) in tokens.iter().enumerate().skip(1) {
        let follows_operand = tokens[place - 1].is_name()
            || matches!(tokens[place - 1], CloseParen | CloseBracket | CloseBrace | Integer | True | False);
        match token {
            OpenBracket => quantifiers.push(Some(place - 1).filter(|&before| ["E", "A"].contains(&word(before)))),
            CloseBracket => _ = quantifiers.pop(),
            _ if word(place) == "U"
                && follows_operand
                && tokens.get(place + 1).is_some_and(|&next| starts_operand(next)) =>
            {
                if let Some(quantifier) = quantifiers.last_mut().and_then(Option::take) {
                    lexemes[quantifier].token = Token::PathQuantifier;
                    lexemes[place].token = Token::Until;
                }
            }
            _ => {}
        }
    }
    for place in 1..lexemes.len() {
        let is_operand = starts_operand(lexemes[place].token) || lexemes[place].token == Token::PathQuantifier;
        if is_operand && MODALITIES.iter().any(|(modality, _)| *modality == word(place - 1)) {
            lexemes[place - 1].token = Token::Temporal;
        }
    }
    lexemes.iter().zip(tokens).any(|(lexeme, was)| lexeme.token != was)
}

/// Marks the formulas of a file's `assert`s. Comments are passed on as they are.
pub fn with_formulas(mut lexemes: impl Iterator<Item = Lexeme>, text: &str) -> impl Iterator<Item = Lexeme> {
    use Token::{Assert, BlockEnd, BlockStart, CloseBrace, CloseBracket, LineEnd, OpenBrace, Semicolon};
    let mut ahead = VecDeque::new();
    let mut previous = Semicolon;
    std::iter::from_fn(move || {
        let is_fresh = ahead.is_empty();
        let mut lexeme = ahead.pop_front().or_else(|| lexemes.next())?;
        let starts_statement =
            matches!(previous, Semicolon | LineEnd | BlockStart | BlockEnd | OpenBrace | CloseBrace | CloseBracket);
        if is_fresh && starts_statement && lexeme.token == Assert {
            while ahead.back().is_none_or(|last: &Lexeme| !matches!(last.token, Semicolon | LineEnd))
                && let Some(next) = lexemes.next()
            {
                ahead.push_back(next);
            }
            let mut code: Vec<Lexeme> = ahead.iter().copied().filter(|lexeme| !lexeme.token.is_comment()).collect();
            if may_be_formula(&code, text) && mark_formula(&mut code, text) {
                lexeme.token = Token::AssertFormula;
                for (lexeme, marked) in ahead.iter_mut().filter(|lexeme| !lexeme.token.is_comment()).zip(code) {
                    *lexeme = marked;
                }
            }
        }
        previous = if lexeme.token.is_comment() { previous } else { lexeme.token };
        Some(lexeme)
    })
}

/// The other assertions, and the rule of a node called `assert`, may call a function of such a name.
fn may_be_formula(code: &[Lexeme], text: &str) -> bool {
    let [first, second, ..] = code else { return false };
    let word = &text[first.start..first.end];
    let is_quantified = QUANTIFIERS.iter().any(|(quantifier, _)| *quantifier == word) && second.token.is_name();
    starts_operand(first.token) && !is_quantified && !["attractors", "periods"].contains(&word)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::lexer::code_lexemes;

    fn keywords(text: &str) -> String {
        let marked = with_formulas(code_lexemes(text), text);
        let keywords =
            marked.filter(|lexeme| matches!(lexeme.token, Token::Temporal | Token::PathQuantifier | Token::Until));
        Vec::from_iter(keywords.map(|lexeme| lexeme.start.to_string())).join(" ")
    }

    #[test]
    fn a_node_may_have_the_name_of_an_operator() {
        assert_eq!(keywords("assert EF EF & m.AG;"), "7");
        assert_eq!(keywords("assert E[EF U A[U]];"), "7 12");
        assert_eq!(keywords("assert some attractor always EF(x); y' = EF(x); assert' = EF(x);"), "");
    }
}
