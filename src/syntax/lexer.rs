//! Tokens.

use logos::Logos;

/// Words that need backticks to be names. The words of tests, `as`, `levels`, `update` and `rate` do not.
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
    #[regex(r"[0-9][0-9_]*(\.[0-9][0-9_]*([eE][-+]?[0-9]+)?|[eE][-+]?[0-9]+)")] Decimal,
    #[regex(r#""[^"\x00-\x1f\x7f]*""#)] Text,
    Use, Pub, Const, Fn, Module, Network, Input, Inst, Let, For, In, If, Else, True, False,
    As, Levels, Update, Rate, Test, Drive, Expect, Start, Set, Assert, Underscore,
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
    #[token("..=")] RangeWithEnd,
    #[token("'")] Prime,
    #[token("#")] Hash,
    #[token("@")] At,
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
    /// To the parser, a `[` after an operand. It starts an index, where any other starts an array.
    OpenIndex,
    /// To the parser: an `assert` of a formula; a word such as `EF`; the `E` or `A` of an until; and its `U`.
    AssertFormula, Temporal, PathQuantifier, Until,
    /// These three are `repair`'s: a missing `;`, and the braces round statements.
    LineEnd, BlockStart, BlockEnd,

    /// Anything else. It is a token so that the parser can recover from it.
    #[token("&&")] #[token("||")] Invalid,
}

/// Takes the rest of a comment. One that is never closed runs to the end of the text, and is invalid.
fn block_comment(lexer: &mut logos::Lexer<Token>) -> bool {
    let rest = lexer.remainder();
    let Some(close) = rest.find("*/") else {
        lexer.bump(rest.len());
        return false;
    };
    lexer.bump(close + "*/".len());
    true
}

/// Takes the rest of a word, if its first character can start one.
fn word(lexer: &mut logos::Lexer<Token>) -> bool {
    if !lexer.slice().starts_with(starts_name) {
        return false;
    }
    let rest = lexer.remainder();
    lexer.bump(rest.find(|c| !unicode_ident::is_xid_continue(c)).unwrap_or(rest.len()));
    true
}

pub fn starts_name(c: char) -> bool {
    c == '_' || unicode_ident::is_xid_start(c)
}

impl Token {
    pub fn is_comment(self) -> bool {
        matches!(self, Self::Comment | Self::BlockComment)
    }

    /// Whether the token can be a name, as `as`, `levels`, `update`, `rate` and the words of tests can.
    pub fn is_name(self) -> bool {
        use Token::*;
        matches!(self, Word | QuotedName | As | Levels | Update | Rate | Test | Drive | Expect | Start | Set | Assert)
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
            "levels" => Self::Levels,
            "update" => Self::Update,
            "rate" => Self::Rate,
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

/// A token, and the bytes of the text that it covers.
#[derive(Clone, Copy)]
pub struct Lexeme {
    pub token: Token,
    pub start: usize,
    pub end: usize,
}

/// Every token, comments included.
pub fn lexemes(text: &str) -> impl Iterator<Item = Lexeme> {
    Token::lexer(text).spanned().map(|(token, range)| {
        let token = match token {
            Ok(Token::Word) => Token::of_word(&text[range.clone()]),
            Ok(token) => token,
            Err(()) => Token::Invalid,
        };
        Lexeme { token, start: range.start, end: range.end }
    })
}

/// Every token but comments.
pub fn code_lexemes(text: &str) -> impl Iterator<Item = Lexeme> {
    lexemes(text).filter(|lexeme| !lexeme.token.is_comment())
}

/// Tells the brackets of indices from those of arrays.
pub fn with_indices(lexemes: impl Iterator<Item = Lexeme>) -> impl Iterator<Item = Lexeme> {
    lexemes.scan(Token::Semicolon, |previous, mut lexeme| {
        let follows_operand = previous.is_name() || matches!(previous, Token::CloseBracket | Token::CloseParen);
        if follows_operand && lexeme.token == Token::OpenBracket {
            lexeme.token = Token::OpenIndex;
        }
        *previous = lexeme.token;
        Some(lexeme)
    })
}

/// Whether `text` opens as only `.ban` source does.
pub fn starts_with_item(text: &str) -> bool {
    use Token::*;
    let first: Vec<Token> =
        code_lexemes(text).map(|lexeme| lexeme.token).filter(|&token| token != Pub).take(4).collect();
    matches!(
        first[..],
        [Network, _, OpenBrace, ..]
            | [Module, _, OpenBrace | OpenParen | Less, ..]
            | [Use, _, PathSeparator | Semicolon | As, ..]
            | [Const, _, Assign, ..]
            | [Fn, _, OpenParen, ..]
            | [Test, Text, OpenBrace | For, ..]
            | [For, _, In, ..]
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

#[cfg(test)]
mod tests {
    use super::*;

    fn tokens(text: &str) -> Vec<Token> {
        lexemes(text).map(|lexeme| lexeme.token).collect()
    }

    #[test]
    fn keywords_are_whole_words() {
        assert_eq!(
            tokens("in input inputs κ1 _"),
            [Token::In, Token::Input, Token::Word, Token::Word, Token::Underscore]
        );
    }

    #[test]
    fn a_comment_that_is_never_closed_is_one_invalid_token() {
        assert_eq!(tokens("/* a */ b /* c d"), [Token::BlockComment, Token::Word, Token::Invalid]);
    }

    #[test]
    fn a_title_that_starts_with_a_keyword_is_no_item() {
        assert!(starts_with_item("// note\npub module M<N> {"));
        assert!(!starts_with_item("network of the cell cycle"));
    }
}
