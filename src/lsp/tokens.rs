//! Semantic tokens, by which editors highlight a document. Names are coloured by what they stand for.

use lsp_types::{SemanticToken, SemanticTokenType, SemanticTokens, SemanticTokensFullOptions, SemanticTokensLegend};
use lsp_types::{SemanticTokensOptions, SemanticTokensServerCapabilities};

use super::analysis::Analysis;
use crate::diagnostics::Span;
use crate::elaborate::Kind;
use crate::syntax::{KEYWORDS, Token, lexemes, with_formulas};

/// In the order of [`LEGEND`].
#[derive(Clone, Copy)]
enum Class {
    Comment,
    Keyword,
    Number,
    Text,
    Operator,
    Library,
    Module,
    Function,
    Parameter,
    Node,
    Name,
    Constant,
}

const LEGEND: [SemanticTokenType; 12] = [
    SemanticTokenType::COMMENT,
    SemanticTokenType::KEYWORD,
    SemanticTokenType::NUMBER,
    SemanticTokenType::STRING,
    SemanticTokenType::OPERATOR,
    SemanticTokenType::NAMESPACE,
    SemanticTokenType::TYPE,
    SemanticTokenType::FUNCTION,
    SemanticTokenType::PARAMETER,
    SemanticTokenType::PROPERTY,
    SemanticTokenType::VARIABLE,
    SemanticTokenType::ENUM_MEMBER,
];

/// They are keywords wherever they are not the name of something.
const SOFT_KEYWORDS: [&str; 26] = [
    "up",
    "down",
    "xor",
    "min",
    "max",
    "len",
    "group",
    "table",
    "period",
    "super",
    "parallel",
    "sequential",
    "async",
    "permissive",
    "any",
    "all",
    "sum",
    "every",
    "some",
    "no",
    "attractor",
    "attractors",
    "periods",
    "always",
    "sometimes",
    "oscillates",
];

pub fn capability() -> SemanticTokensServerCapabilities {
    let legend = SemanticTokensLegend { token_types: LEGEND.to_vec(), token_modifiers: Vec::new() };
    SemanticTokensOptions { legend, full: Some(SemanticTokensFullOptions::Bool(true)), ..Default::default() }.into()
}

/// Each token's place is given from the one before, in UTF-16 units. A token that spans lines is given line by line.
pub fn classify(analysis: &Analysis) -> SemanticTokens {
    let source = analysis.source();
    let mut data = Vec::new();
    let (mut last_line, mut last_start) = (0, 0);
    for lexeme in with_formulas(lexemes(&source.text), &source.text) {
        let span = Span::new(analysis.file(), lexeme.start..lexeme.end);
        let Some(class) = class_of(lexeme.token, span, analysis) else { continue };
        for line in source.line_of(lexeme.start)..=source.line_of(lexeme.end) {
            let line_range = source.line_range(line);
            let start = lexeme.start.max(line_range.start);
            let piece = source.text[start..lexeme.end.min(line_range.end)].trim_end_matches(['\r', '\n']);
            if piece.is_empty() {
                continue;
            }
            let from = if line == last_line { last_start } else { line_range.start };
            data.push(SemanticToken {
                delta_line: (line - last_line) as u32,
                delta_start: units(&source.text[from..start]),
                length: units(piece),
                token_type: class as u32,
                token_modifiers_bitset: 0,
            });
            (last_line, last_start) = (line, start);
        }
    }
    SemanticTokens { result_id: None, data }
}

fn units(text: &str) -> u32 {
    text.encode_utf16().count() as u32
}

/// `None` for punctuation, and for a name that means nothing.
fn class_of(token: Token, span: Span, analysis: &Analysis) -> Option<Class> {
    let program = analysis.program();
    if let Some(&definition) = program.occurrences.get(&span) {
        return Some(match program.definitions[program.target(definition)].kind {
            Kind::Library(_) | Kind::Alias(_) => Class::Library,
            Kind::Const(_) => Class::Constant,
            Kind::Function { .. } => Class::Function,
            Kind::Module { .. } => Class::Module,
            Kind::Variable | Kind::Port => Class::Parameter,
            Kind::Node | Kind::Input => Class::Node,
            Kind::Let | Kind::LocalLet | Kind::Instance(_) => Class::Name,
        });
    }
    if program.late_names.contains(&span) {
        return Some(Class::Node);
    }
    let text = &analysis.source().text[span.range()];
    match token {
        _ if token.is_comment() => Some(Class::Comment),
        Token::Integer | Token::Decimal => Some(Class::Number),
        Token::Text => Some(Class::Text),
        Token::Temporal | Token::PathQuantifier | Token::Until => Some(Class::Keyword),
        Token::Word | Token::QuotedName => SOFT_KEYWORDS.contains(&text).then_some(Class::Keyword),
        _ if token.is_name() || KEYWORDS.contains(&text) => Some(Class::Keyword),
        _ => text.starts_with(|c: char| "!&|^=<>+-*/%'@".contains(c)).then_some(Class::Operator),
    }
}
