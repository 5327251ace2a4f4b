//! The tokens of rules, in the union of the text formats' dialects.

use super::Fault;
use super::draft::Draft;
use super::line::{Piece, is_padding};
use crate::diagnostics::quoted;
use crate::ir::Connective;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Token {
    Word,
    Constant(bool),
    Not,
    Binary(Connective),
    Open,
    Close,
    Comma,
    /// `[…]`, whole.
    Bracketed,
    Invalid,
    End,
}

fn ends_word(c: char) -> bool {
    let is_symbol = matches!(
        c,
        '&' | '|' | '!' | '~' | '^' | '(' | ')' | '[' | ']' | ',' | ';' | '=' | '<' | '>' | '¬' | '∧' | '∨'
    );
    is_symbol || is_padding(c) || c.is_control()
}

/// Splits the next token from `rest`.
pub fn next_token<'a>(rest: &mut Piece<'a>) -> (Token, Piece<'a>) {
    *rest = rest.after(rest.text.len() - rest.text.trim_start_matches(is_padding).len());
    let text = rest.text;
    let doubled = |symbol| if text[1..].starts_with(symbol) { 2 } else { 1 };
    let (token, length) = match text.chars().next() {
        None => (Token::End, 0),
        Some('(') => (Token::Open, 1),
        Some(')') => (Token::Close, 1),
        Some(',') => (Token::Comma, 1),
        Some('&') => (Token::Binary(Connective::And), doubled('&')),
        Some('|') => (Token::Binary(Connective::Or), doubled('|')),
        Some('^') => (Token::Binary(Connective::Xor), 1),
        Some(c @ '∧') => (Token::Binary(Connective::And), c.len_utf8()),
        Some(c @ '∨') => (Token::Binary(Connective::Or), c.len_utf8()),
        Some(c @ ('!' | '~' | '¬')) => (Token::Not, c.len_utf8()),
        Some('=') if text.starts_with("=>") => (Token::Binary(Connective::Implies), 2),
        Some('<') if text.starts_with("<=>") => (Token::Binary(Connective::Iff), 3),
        Some('[') => text.find(']').map_or((Token::Invalid, 1), |end| (Token::Bracketed, end + 1)),
        Some(c) if ends_word(c) => (Token::Invalid, c.len_utf8()),
        Some(_) => {
            let word = &text[..text.find(ends_word).unwrap_or(text.len())];
            (word_token(word), word.len())
        }
    };
    let piece = rest.before(length);
    *rest = rest.after(length);
    (token, piece)
}

fn word_token(word: &str) -> Token {
    const KEYWORDS: [(&str, Token); 7] = [
        ("0", Token::Constant(false)),
        ("1", Token::Constant(true)),
        ("false", Token::Constant(false)),
        ("true", Token::Constant(true)),
        ("not", Token::Not),
        ("and", Token::Binary(Connective::And)),
        ("or", Token::Binary(Connective::Or)),
    ];
    match KEYWORDS.iter().find(|(keyword, _)| keyword.eq_ignore_ascii_case(word)) {
        Some(&(_, token)) => token,
        None if word.chars().any(char::is_alphanumeric) || word.contains('_') || !word.is_ascii() => Token::Word,
        None => Token::Invalid,
    }
}

/// Refuses a name that a rule could not spell, or would read as something else.
pub fn check_name(name: Piece, draft: &Draft) -> Result<(), Fault> {
    let mut rest = name;
    let (token, _) = next_token(&mut rest);
    let (message, hint) = match token {
        Token::Word if rest.text.is_empty() && !is_number(name.text) && !name.text.starts_with('-') => return Ok(()),
        Token::End => ("a name is missing".to_owned(), "each rule starts with the name of its node"),
        _ if is_number(name.text) && token == Token::Word => (
            format!("{} is a number, not a Boolean value or a name", quoted(name.text)),
            "banc reads Boolean models only: levels are 0 and 1",
        ),
        Token::Word if name.text.starts_with('-') => {
            (format!("{} starts with a minus sign", quoted(name.text)), "negation is written `!`")
        }
        _ if rest.text.is_empty() && token != Token::Invalid => {
            (format!("{} is a keyword, so it cannot name a node", quoted(name.text)), "rename the node")
        }
        _ => (
            format!("{} is not a name", quoted(name.text)),
            "a name holds no spaces, operators or brackets; start a remark with `#`",
        ),
    };
    Err(draft.fault(name, message, hint))
}

fn is_number(text: &str) -> bool {
    text.contains(|c: char| c.is_ascii_digit())
        && text.chars().all(|c| c.is_ascii_digit() || matches!(c, '.' | '-' | '+'))
}
