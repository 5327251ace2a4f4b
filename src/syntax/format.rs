//! The formatter. It only changes the space between tokens, so comments and meaning
//! cannot be lost. Line breaks that the author put inside a statement are kept.

use super::ast::Ast;
use super::lexer::{Token, tokens};

const INDENT: &str = "    ";

/// Formats `text`, whose tree `ast` has no errors.
pub fn format_source(text: &str, ast: &Ast) -> String {
    let mut formatter = Formatter {
        out: String::new(),
        blocks: 0,
        brackets: 0,
        in_statement: false,
        in_attribute: false,
        previous: None,
        previous_code: None,
    };
    let mut previous_end = 0;
    for (start, token, end) in tokens(text) {
        let gap = &text[previous_end..start];
        let line_breaks = gap.matches('\n').count().max(gap.matches('\r').count());
        let is_structural = ast.structural_tokens.contains(&start);
        let is_prefix =
            token == Token::Not || token == Token::Minus && !formatter.previous_code.is_some_and(Piece::ends_operand);
        formatter.push(Piece { token, is_structural, is_prefix }, text[start..end].trim_end(), line_breaks);
        previous_end = end;
    }
    if !formatter.out.is_empty() {
        formatter.out.push('\n');
    }
    formatter.out
}

#[derive(Clone, Copy)]
struct Piece {
    token: Token,
    /// A brace around statements, or an angle bracket.
    is_structural: bool,
    is_prefix: bool,
}

impl Piece {
    fn is_block(self, brace: Token) -> bool {
        self.is_structural && self.token == brace
    }

    fn is_name(self) -> bool {
        use Token::*;
        matches!(self.token, Word | QuotedName | As | Test | Drive | Expect | Start | Set | Assert)
    }

    fn ends_operand(self) -> bool {
        use Token::*;
        self.is_name() || matches!(self.token, Integer | True | False | CloseParen | CloseBracket | CloseBrace)
    }
}

struct Formatter {
    out: String,
    blocks: usize,
    brackets: usize,
    in_statement: bool,
    in_attribute: bool,
    previous: Option<Piece>,
    previous_code: Option<Piece>,
}

impl Formatter {
    fn push(&mut self, piece: Piece, text: &str, line_breaks: usize) {
        use Token::*;
        let closes_bracket = matches!(piece.token, CloseParen | CloseBracket | CloseBrace) && !piece.is_structural;
        self.blocks -= usize::from(piece.is_block(CloseBrace));
        self.brackets -= usize::from(closes_bracket);
        if let Some(previous) = self.previous {
            match self.line_breaks(previous, piece, line_breaks) {
                0 if self.is_spaced(previous, piece) => self.out.push(' '),
                0 => {}
                count => {
                    let continues = if self.in_statement && !closes_bracket {
                        self.brackets.clamp(1, 4)
                    } else {
                        self.brackets.min(4)
                    };
                    self.out.push_str(&"\n".repeat(count));
                    self.out.push_str(&INDENT.repeat(self.blocks + continues));
                }
            }
        }
        self.out.push_str(&text.replace("\r\n", "\n"));
        self.previous = Some(piece);
        if piece.token.is_comment() {
            return;
        }
        self.blocks += usize::from(piece.is_block(OpenBrace));
        self.brackets +=
            usize::from(matches!(piece.token, OpenParen | OpenBracket | OpenBrace) && !piece.is_structural);
        let ends_attribute = self.in_attribute && piece.token == CloseBracket;
        self.in_attribute = (self.in_attribute || piece.token == Hash) && !ends_attribute;
        self.in_statement =
            !(piece.token == Semicolon || piece.is_block(OpenBrace) || piece.is_block(CloseBrace) || ends_attribute);
        self.previous_code = Some(piece);
    }

    fn line_breaks(&self, previous: Piece, piece: Piece, written: usize) -> usize {
        use Token::*;
        match piece.token {
            Comment | BlockComment if written == 0 => 0,
            _ if piece.is_block(CloseBrace) => usize::from(!previous.is_block(OpenBrace)),
            _ if previous.is_block(OpenBrace) => 1,
            _ if previous.token.is_comment() => written.min(if self.in_statement { 1 } else { 2 }),
            Else if previous.is_block(CloseBrace) => 0,
            _ if previous.is_block(CloseBrace) && self.blocks == 0 => 2,
            _ if !self.in_statement => written.clamp(1, 2),
            Semicolon | Comma | Prime => 0,
            _ if piece.is_block(OpenBrace) => 0,
            _ => written.min(1),
        }
    }

    fn is_spaced(&self, previous: Piece, piece: Piece) -> bool {
        use Token::*;
        let is_angle = |piece: Piece| piece.is_structural && matches!(piece.token, Less | Greater);
        // The braces of `use a::{b, c};` hold names, where those of an `if` hold an expression.
        let in_import = || self.out[..self.out.rfind('{').unwrap_or(0)].ends_with("::");
        match (previous.token, piece.token) {
            _ if previous.token.is_comment() || piece.token.is_comment() => true,
            _ if previous.is_prefix || is_angle(piece) => false,
            (OpenParen | OpenBracket | Dot | Range | PathSeparator | Hash, _) => false,
            (_, CloseParen | CloseBracket | Comma | Semicolon | Colon | Dot | Range | PathSeparator | Prime) => false,
            (Less, _) if previous.is_structural => false,
            (OpenBrace, CloseBrace) => false,
            (OpenBrace, _) | (_, CloseBrace) => !in_import(),
            (Expect, OpenParen) if self.out.trim_end_matches("expect").trim_end_matches(' ').ends_with('\n') => true,
            (Assert, OpenParen) if self.out.ends_with("const assert") => true,
            (_, OpenParen) => !previous.is_name() && !is_angle(previous),
            (_, OpenBracket) => !previous.is_name() && previous.token != CloseBracket,
            _ => true,
        }
    }
}
