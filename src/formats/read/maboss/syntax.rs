//! The tokens and the trees of MaBoSS's files.

use std::ops::Range;

use lalrpop_util::{ParseError, lalrpop_mod};
use logos::Logos;

use crate::diagnostics::{Diagnostic, FileId, Span, quoted};
use crate::formats::read::Fault;
use crate::ids::{Table, define_id};
use crate::ir::{Arithmetic, Comparison, Connective};
use crate::watch::Watch;

lalrpop_mod!(
    #[allow(clippy::all, clippy::pedantic, clippy::restriction, reason = "generated")]
    grammar,
    "/maboss.rs"
);

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[\s\u{feff}\u{200b}]+")]
#[logos(skip(r"(//|#)[^\r\n]*", allow_greedy = true))]
#[logos(skip r"/\*([^*]|\*+[^*/])*\*+/")]
#[rustfmt::skip]
pub enum Token {
    #[regex(r"[a-zA-Z_][a-zA-Z_0-9]*")] Word,
    #[regex(r"\$[a-zA-Z_][a-zA-Z_0-9]*")] Parameter,
    #[regex(r"([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?")]
    #[regex(r"0[xX][0-9a-fA-F]+(\.[0-9a-fA-F]*)?[pP][-+]?[0-9]+")] Number,
    #[regex(r#""([^"\\]|\\.)*""#)] Text,
    #[token("node", ignore(case))] Node,
    #[token("not", ignore(case))] #[token("!")] Not,
    #[token("and", ignore(case))] #[token("&&")] #[token("&")] And,
    #[token("or", ignore(case))] #[token("||")] #[token("|")] Or,
    #[token("xor", ignore(case))] #[token("^")] Xor,
    #[token("(")] OpenParen,
    #[token(")")] CloseParen,
    #[token("[")] OpenBracket,
    #[token("]")] CloseBracket,
    #[token("{")] OpenBrace,
    #[token("}")] CloseBrace,
    #[token(",")] Comma,
    #[token(";")] Semicolon,
    #[token(":")] Colon,
    #[token(".")] Dot,
    #[token("?")] Question,
    #[token("@")] At,
    #[token("=")] Assign,
    #[token("+")] Plus,
    #[token("-")] Minus,
    #[token("*")] Star,
    #[token("/")] Slash,
    #[token("==")] Equal,
    #[token("!=")] NotEqual,
    #[token("<")] Less,
    #[token("<=")] LessOrEqual,
    #[token(">")] Greater,
    #[token(">=")] GreaterOrEqual,
    Invalid,
}

define_id!(ExprId);

/// Each with the bytes that it covers.
pub type Exprs<'a> = Table<ExprId, (Expr<'a>, Range<usize>)>;

#[derive(Clone, Copy)]
pub struct Name<'a> {
    pub text: &'a str,
    pub start: usize,
}

#[derive(Clone, Copy)]
pub enum Operator {
    Logic(Connective),
    Compare(Comparison),
    Arithmetic(Arithmetic),
}

pub enum Expr<'a> {
    Number(f64),
    /// A node, `TRUE` or `FALSE`.
    Word(&'a str),
    /// Without its `$`.
    Parameter(&'a str),
    /// Of the node that it is written in.
    Attribute(&'a str),
    Not(ExprId),
    Negate(ExprId),
    Binary(Operator, [ExprId; 2]),
    /// The condition, and the two branches.
    Choice([ExprId; 3]),
    Call(&'a str, Vec<ExprId>),
}

pub struct Declaration<'a> {
    pub name: Name<'a>,
    pub attributes: Vec<(Name<'a>, ExprId)>,
}

pub enum Setting<'a> {
    Parameter(Name<'a>, ExprId),
    /// `max_time = 5`.
    Run(Name<'a>, ExprId),
    /// `A.istate = 1`.
    OfNode(Name<'a>, Name<'a>, ExprId),
    /// `A.schedule = 5: 1, 8: 0`.
    Schedule(Name<'a>, Name<'a>, Vec<(ExprId, ExprId)>),
    /// `[A, B].istate = 1[0, 0], 2[1, 1]`.
    Joint(Vec<Name<'a>>, Name<'a>, Vec<(ExprId, Vec<ExprId>)>),
}

/// The expressions of one file.
pub struct Parsed<'a> {
    pub file: FileId,
    pub exprs: Exprs<'a>,
}

impl Expr<'_> {
    pub fn operands(&self) -> &[ExprId] {
        match self {
            Self::Number(_) | Self::Word(_) | Self::Parameter(_) | Self::Attribute(_) => &[],
            Self::Not(only) | Self::Negate(only) => std::slice::from_ref(only),
            Self::Binary(_, operands) => operands,
            Self::Choice(operands) => operands,
            Self::Call(_, arguments) => arguments,
        }
    }
}

impl Parsed<'_> {
    pub fn span(&self, expr: ExprId) -> Span {
        Span::new(self.file, self.exprs[expr].1.clone())
    }

    pub fn span_of(&self, name: Name) -> Span {
        Span::new(self.file, name.start..name.start + name.text.len())
    }
}

/// MaBoSS writes its numbers in hexadecimal if asked to. One of those that is no float gives NaN.
pub fn number_of(text: &str) -> f64 {
    text.parse().or_else(|_| hexf_parse::parse_hexf64(text, false)).unwrap_or(f64::NAN)
}

pub fn tokens(text: &str) -> impl Iterator<Item = (usize, Token, usize)> {
    Token::lexer(text).spanned().map(|(token, range)| (range.start, token.unwrap_or(Token::Invalid), range.end))
}

pub fn parse_network<'a>(
    (file, text): (FileId, &'a str),
    watch: &Watch,
) -> Result<(Parsed<'a>, Vec<Declaration<'a>>), Fault> {
    let mut exprs = Exprs::default();
    let nodes = grammar::NetworkParser::new().parse(text, &mut exprs, watch.guard(tokens(text)));
    let hint = "a node is written `node A { logic = B & !C; rate_up = @logic ? 2 : 0; }`, and models of populations are not read";
    Ok((Parsed { file, exprs }, nodes.map_err(|error| unexpected(error, file, text).hint(hint))?))
}

pub fn parse_configuration<'a>(
    (file, text): (FileId, &'a str),
    watch: &Watch,
) -> Result<(Parsed<'a>, Vec<Setting<'a>>), Fault> {
    let mut exprs = Exprs::default();
    let settings = grammar::ConfigurationParser::new().parse(text, &mut exprs, watch.guard(tokens(text)));
    let hint = "a setting is written `$k = 0.5;`, `max_time = 10;` or `A.istate = 1;`, with its semicolon";
    Ok((Parsed { file, exprs }, settings.map_err(|error| unexpected(error, file, text).hint(hint))?))
}

fn unexpected(error: ParseError<usize, Token, ()>, file: FileId, text: &str) -> Diagnostic {
    match error {
        ParseError::UnrecognizedToken { token: (start, _, end), .. }
        | ParseError::ExtraToken { token: (start, _, end) } => {
            let range = text.floor_char_boundary(start)..text.ceil_char_boundary(end);
            Diagnostic::error(format!("{} cannot stand here", quoted(&text[range.clone()]))).at(Span::new(file, range))
        }
        _ => Diagnostic::error("the file ends too soon")
            .at(Span::new(file, text.trim_end().len()..text.trim_end().len())),
    }
}
