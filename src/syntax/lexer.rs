//! Tokens.

use std::borrow::Cow;

use logos::Logos;

/// Words that need backticks to be names. The words of tests, and `as`, do not.
pub const KEYWORDS: [&str; 15] = [
    "use", "pub", "const", "fn", "module", "network", "input", "inst", "let", "for", "in", "if", "else", "true",
    "false",
];

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[\s\u{feff}\u{200b}]+")]
#[rustfmt::skip]
pub enum Token {
    #[regex(r"//[^\r\n]*", allow_greedy = true)] Comment,
    #[token("/*", block_comment)] BlockComment,
    #[regex(r"[a-zA-Z_]|[^\x00-\x7f]", word, priority = 0)] Word,
    #[regex(r"`([^`\x00-\x1f\x7f]|``)+`")] QuotedName,
    #[regex(r"[0-9][0-9_]*")] Integer,
    #[regex(r#""[^"\x00-\x1f\x7f]*""#)] Text,
    Use, Pub, Const, Fn, Module, Network, Input, Inst, Let, For, In, If, Else, True, False,
    As, Test, Drive, Expect, Start, Set, Assert, Underscore,
    #[token("(")] OpenParen,
    #[token(")")] CloseParen,
    #[token("[")] OpenBracket,
    #[token("]")] CloseBracket,
    #[token("{")] OpenBrace,
    #[token("}")] CloseBrace,
    #[token(",")] Comma,
    #[token(";")] Semicolon,
    #[token(":")] Colon,
    #[token("::")] PathSeparator,
    #[token(".")] Dot,
    #[token("..")] Range,
    #[token("'")] Prime,
    #[token("#")] Hash,
    #[token("=")] Assign,
    #[token("!")] Not,
    #[token("&")] And,
    #[token("|")] Or,
    #[token("^")] Xor,
    #[token("=>")] Implies,
    #[token("<=>")] Iff,
    #[token("+")] Plus,
    #[token("-")] Minus,
    #[token("*")] Star,
    #[token("/")] Slash,
    #[token("%")] Percent,
    #[token("==")] Equal,
    #[token("!=")] NotEqual,
    #[token("<")] Less,
    #[token("<=")] LessOrEqual,
    #[token(">")] Greater,
    #[token(">=")] GreaterOrEqual,
    /// Anything else. It is a token so that the parser can recover from it.
    #[token("&&")] #[token("||")] Invalid,
}

fn block_comment(lexer: &mut logos::Lexer<Token>) -> bool {
    let end = lexer.remainder().find("*/");
    lexer.bump(end.map_or(lexer.remainder().len(), |end| end + 2));
    end.is_some()
}

fn word(lexer: &mut logos::Lexer<Token>) -> bool {
    if !lexer.slice().starts_with(starts_name) {
        return false;
    }
    let rest = lexer.remainder();
    lexer.bump(rest.find(|c| !unicode_ident::is_xid_continue(c)).unwrap_or(rest.len()));
    true
}

fn starts_name(c: char) -> bool {
    c == '_' || unicode_ident::is_xid_start(c)
}

impl Token {
    pub fn is_comment(self) -> bool {
        matches!(self, Self::Comment | Self::BlockComment)
    }

    fn of_word(word: &str) -> Self {
        match word {
            "use" => Self::Use,
            "pub" => Self::Pub,
            "const" => Self::Const,
            "fn" => Self::Fn,
            "module" => Self::Module,
            "network" => Self::Network,
            "input" => Self::Input,
            "inst" => Self::Inst,
            "let" => Self::Let,
            "for" => Self::For,
            "in" => Self::In,
            "if" => Self::If,
            "else" => Self::Else,
            "true" => Self::True,
            "false" => Self::False,
            "as" => Self::As,
            "test" => Self::Test,
            "drive" => Self::Drive,
            "expect" => Self::Expect,
            "start" => Self::Start,
            "set" => Self::Set,
            "assert" => Self::Assert,
            "_" => Self::Underscore,
            _ => Self::Word,
        }
    }
}

/// Every token with its start and end, comments included.
pub fn tokens(text: &str) -> impl Iterator<Item = (usize, Token, usize)> {
    Token::lexer(text).spanned().map(|(token, range)| {
        let token = match token {
            Ok(Token::Word) => Token::of_word(&text[range.clone()]),
            other => other.unwrap_or(Token::Invalid),
        };
        (range.start, token, range.end)
    })
}

/// Whether `text` opens as only `.ban` source does.
pub fn starts_with_item(text: &str) -> bool {
    use Token::*;
    let first: Vec<Token> =
        tokens(text).map(|token| token.1).filter(|token| !token.is_comment() && *token != Pub).take(4).collect();
    matches!(
        first[..],
        [Network, _, OpenBrace, ..]
            | [Module, _, OpenBrace | OpenParen | Less, ..]
            | [Use, _, PathSeparator | Semicolon | As, ..]
            | [Const, _, Assign, ..]
            | [Fn, _, OpenParen, ..]
            | [Test, Text, OpenBrace | For, ..]
            | [Hash, OpenBracket, Word, OpenParen]
    )
}

/// The name that a name token stands for.
pub fn unquote(token: &str) -> String {
    match token.strip_prefix('`').and_then(|rest| rest.strip_suffix('`')) {
        Some(inside) => inside.replace("``", "`"),
        None => token.to_owned(),
    }
}

fn is_plain_name(name: &str) -> bool {
    name.starts_with(starts_name)
        && name.chars().all(unicode_ident::is_xid_continue)
        && name != "_"
        && !KEYWORDS.contains(&name)
}

/// `name` as source text, in backticks if it needs them.
pub fn spell_name(name: &str) -> Cow<'_, str> {
    if is_plain_name(name) { name.into() } else { format!("`{}`", name.replace('`', "``")).into() }
}

/// A node's name split into the source text of its base and its indices: `x[2]` stays indexed.
pub fn spell_node(name: &str) -> (Cow<'_, str>, &str) {
    let (base, indices) = name.split_at(name.find('[').unwrap_or(name.len()));
    let is_index = |part: &str| {
        let digits = part.strip_prefix('[').and_then(|part| part.strip_suffix(']'));
        digits.is_some_and(|digits| digits.parse::<u32>().is_ok_and(|index| index.to_string() == digits))
    };
    if is_plain_name(base) && indices.split_inclusive(']').all(is_index) {
        (base.into(), indices)
    } else {
        (spell_name(name), "")
    }
}
