//! The tokens of rules, in the union of the text formats' dialects.

use super::snippet::{Snippet, is_padding};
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
        '&' | '|' | '!' | '~' | '^' | '(' | ')' | '[' | ']' | ',' | ';' | '=' | '<' | '>' | '#' | '¬' | '∧' | '∨'
    );
    is_symbol || is_padding(c) || c.is_control()
}

/// Whether there is a semicolon at the offset `at` that belongs to a name, as in the plant gene `CYCD3;1`.
pub fn is_inside_name(text: &str, at: usize) -> bool {
    let Some(after) = text[at..].strip_prefix(';') else { return false };
    text[..at].ends_with(|c: char| c.is_alphanumeric()) && after.starts_with(|c: char| c.is_ascii_digit())
}

/// Splits the next token from `rest`, and returns it with its text.
pub fn next_token<'a>(rest: &mut Snippet<'a>) -> (Token, Snippet<'a>) {
    let mut unread = rest.without_leading(is_padding);
    // A quoted cell keeps its comments, and may go on in the next line.
    while unread.text.starts_with('#') {
        unread = unread.without_leading(|c| c != '\n' && c != '\r').without_leading(is_padding);
    }
    let (token, length) = first_token(unread.text);
    *rest = unread.after(length);
    (token, unread.before(length))
}

/// The token that `text` starts with, and its length in bytes.
fn first_token(text: &str) -> (Token, usize) {
    let Some(first) = text.chars().next() else { return (Token::End, 0) };
    let one_character = first.len_utf8();
    match first {
        '(' => (Token::Open, one_character),
        ')' => (Token::Close, one_character),
        ',' => (Token::Comma, one_character),
        '&' if text.starts_with("&&") => (Token::Binary(Connective::And), "&&".len()),
        '|' if text.starts_with("||") => (Token::Binary(Connective::Or), "||".len()),
        '=' if text.starts_with("=>") => (Token::Binary(Connective::Implies), "=>".len()),
        '<' if text.starts_with("<=>") => (Token::Binary(Connective::Iff), "<=>".len()),
        '&' | '∧' => (Token::Binary(Connective::And), one_character),
        '|' | '∨' => (Token::Binary(Connective::Or), one_character),
        '^' => (Token::Binary(Connective::Xor), one_character),
        '!' | '~' | '¬' => (Token::Not, one_character),
        '[' => match text.find(']') {
            Some(close) => (Token::Bracketed, close + 1),
            None => (Token::Invalid, one_character),
        },
        _ if ends_word(first) => (Token::Invalid, one_character),
        _ => {
            // Most of a name is letters, digits and underscores, which are quicker to pass as bytes.
            let plain = text.bytes().take_while(|byte| byte.is_ascii_alphanumeric() || *byte == b'_').count();
            let mut ends = text[plain..].match_indices(ends_word).map(|(at, _)| plain + at);
            let length = ends.find(|&at| !is_inside_name(text, at)).unwrap_or(text.len());
            (word_token(&text[..length]), length)
        }
    }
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dialects_spell_one_operator_in_several_ways() {
        assert_eq!(first_token("&&&"), (Token::Binary(Connective::And), 2));
        assert_eq!(first_token("∧b"), (Token::Binary(Connective::And), 3));
        assert_eq!(first_token("AND b"), (Token::Binary(Connective::And), 3));
    }

    #[test]
    fn a_word_runs_to_the_next_symbol_and_is_more_than_punctuation() {
        assert_eq!(first_token("android"), (Token::Word, 7));
        assert_eq!(first_token("IL-2+&b"), (Token::Word, 5));
        assert_eq!(first_token("CYCD3;1;"), (Token::Word, 7));
        assert_eq!(first_token("+- b"), (Token::Invalid, 2));
    }

    #[test]
    fn brackets_are_one_token_if_they_close() {
        assert_eq!(first_token("[t - 1]]"), (Token::Bracketed, 7));
        assert_eq!(first_token("[t"), (Token::Invalid, 1));
    }
}
