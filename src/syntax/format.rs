//! The formatter. It only changes the space between tokens, so comments and meaning
//! cannot be lost. Line breaks that the author put inside a statement are kept.
//!
//! It makes one pass over the tokens, and decides each gap from the tokens on its two sides: first how many line breaks
//! it holds, and if none, whether it holds a space. Tokens alone do not tell a block's braces from those of an `if`
//! expression, or `M<2>` from a comparison, so the parser marks those as structural. Thus `network N{x'=a<-b;}` becomes
//!
//! ```text
//! network N {
//!     x' = a < -b;
//! }
//! ```

use super::ast::Ast;
use super::lexer::{Lexeme, Token, lexemes};
use super::temporal::with_formulas;

const INDENT: &str = "    ";

/// Brackets indent a statement's later lines, up to this many levels.
const MOST_BRACKET_INDENTS: usize = 4;

/// Formats `text`, whose tree `ast` has no errors.
pub fn format_source(text: &str, ast: &Ast) -> String {
    let mut formatter = Formatter::default();
    let mut previous_end = 0;
    for Lexeme { token, start, end } in with_formulas(lexemes(text), text) {
        let role = if ast.structural_tokens.contains(&start) {
            Role::Structural
        } else if token == Token::Not || (token == Token::Minus && !formatter.is_after_operand) {
            Role::Prefix
        } else {
            Role::Ordinary
        };
        let written_breaks = count_line_breaks(&text[previous_end..start]);
        formatter.push(TokenUse { token, role }, text[start..end].trim_end(), written_breaks);
        previous_end = end;
    }
    if !formatter.out.is_empty() {
        formatter.out.push('\n');
    }
    formatter.out
}

/// `\r\n` counts once.
fn count_line_breaks(gap: &str) -> usize {
    gap.matches('\n').count().max(gap.matches('\r').count())
}

/// A token, and what it does where it stands.
#[derive(Clone, Copy)]
struct TokenUse {
    token: Token,
    role: Role,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    /// A brace around statements, or an angle bracket.
    Structural,
    /// `!`, or a `-` that negates.
    Prefix,
    Ordinary,
}

impl TokenUse {
    fn opens_block(self) -> bool {
        self.role == Role::Structural && self.token == Token::OpenBrace
    }

    fn closes_block(self) -> bool {
        self.role == Role::Structural && self.token == Token::CloseBrace
    }

    fn opens_bracket(self) -> bool {
        self.role != Role::Structural && matches!(self.token, Token::OpenParen | Token::OpenBracket | Token::OpenBrace)
    }

    fn closes_bracket(self) -> bool {
        self.role != Role::Structural
            && matches!(self.token, Token::CloseParen | Token::CloseBracket | Token::CloseBrace)
    }

    fn is_angle(self) -> bool {
        self.role == Role::Structural && matches!(self.token, Token::Less | Token::Greater)
    }

    fn ends_operand(self) -> bool {
        use Token::*;
        self.token.is_name()
            || matches!(self.token, Integer | Decimal | True | False | CloseParen | CloseBracket | CloseBrace)
    }
}

#[derive(Default)]
struct Formatter {
    out: String,
    open_blocks: usize,
    open_brackets: usize,
    in_statement: bool,
    in_attribute: bool,
    /// Whether the statement starts with the word `update`, and has no rule.
    in_schedule: bool,
    /// Whether the last token, comments aside, ended an operand, so that a `-` subtracts.
    is_after_operand: bool,
    previous: Option<TokenUse>,
}

impl Formatter {
    fn push(&mut self, next: TokenUse, text: &str, written_breaks: usize) {
        // A closer lines up with its opener, so it counts before its line is indented.
        if next.closes_block() {
            self.open_blocks -= 1;
        }
        if next.closes_bracket() {
            self.open_brackets -= 1;
        }
        if let Some(previous) = self.previous {
            self.write_gap(previous, next, written_breaks);
        }
        self.out.push_str(&text.replace("\r\n", "\n"));
        self.previous = Some(next);
        if !next.token.is_comment() {
            self.step_over(next);
        }
    }

    fn step_over(&mut self, code: TokenUse) {
        if code.opens_block() {
            self.open_blocks += 1;
        }
        if code.opens_bracket() {
            self.open_brackets += 1;
        }
        if !self.in_statement || matches!(code.token, Token::Assign | Token::Semicolon) {
            self.in_schedule = code.token == Token::Update;
        }
        match code.token {
            Token::Hash => {
                self.in_attribute = true;
                self.in_statement = true;
            }
            Token::CloseBracket if self.in_attribute => {
                self.in_attribute = false;
                self.in_statement = false;
            }
            Token::Semicolon => self.in_statement = false,
            _ => self.in_statement = !code.opens_block() && !code.closes_block(),
        }
        self.is_after_operand = code.ends_operand();
    }

    fn write_gap(&mut self, previous: TokenUse, next: TokenUse, written_breaks: usize) {
        let breaks = self.line_breaks(previous, next, written_breaks);
        if breaks > 0 {
            self.out.push_str(&"\n".repeat(breaks));
            self.out.push_str(&INDENT.repeat(self.indents(next)));
        } else if self.is_spaced(previous, next) {
            self.out.push(' ');
        }
    }

    /// The indentation of a line that starts with `next`.
    fn indents(&self, next: TokenUse) -> usize {
        let continues_statement = self.in_statement && !next.closes_bracket();
        let fewest = if continues_statement { 1 } else { 0 };
        self.open_blocks + self.open_brackets.clamp(fewest, MOST_BRACKET_INDENTS)
    }

    /// Two line breaks are a blank line. The first case that applies decides.
    fn line_breaks(&self, previous: TokenUse, next: TokenUse, written: usize) -> usize {
        if next.token.is_comment() && written == 0 {
            return 0;
        }
        if previous.opens_block() && next.closes_block() {
            return 0;
        }
        if previous.opens_block() || next.closes_block() {
            return 1;
        }
        if previous.token.is_comment() {
            let most = if self.in_statement { 1 } else { 2 };
            return written.min(most);
        }
        if previous.closes_block() && next.token == Token::Else {
            return 0;
        }
        let ends_item = previous.closes_block() && self.open_blocks == 0;
        if ends_item {
            return 2;
        }
        if !self.in_statement {
            return written.clamp(1, 2);
        }
        if next.opens_block() || matches!(next.token, Token::Semicolon | Token::Comma | Token::Prime) {
            return 0;
        }
        written.min(1)
    }

    fn is_spaced(&self, previous: TokenUse, next: TokenUse) -> bool {
        use Token::*;
        if previous.token.is_comment() || next.token.is_comment() {
            return true;
        }
        if previous.role == Role::Prefix || next.is_angle() {
            return false;
        }
        match (previous.token, next.token) {
            (OpenParen | OpenBracket | Dot | Range | RangeWithEnd | PathSeparator | Hash | At, _) | (_, At) => false,
            (
                _,
                CloseParen | CloseBracket | Comma | Semicolon | Colon | Dot | Range | RangeWithEnd | PathSeparator
                | Prime,
            ) => false,
            (Less, _) if previous.is_angle() => false,
            (OpenBrace, CloseBrace) => false,
            (OpenBrace, _) | (_, CloseBrace) => !self.is_in_import() && !self.in_schedule,
            (Update, OpenParen) => self.in_schedule,
            // These two are keywords at the start of a statement, and names of functions elsewhere.
            (Expect, OpenParen) => self.out.trim_end_matches("expect").trim_end_matches(' ').ends_with('\n'),
            (Temporal | Until | AssertFormula, _) => true,
            (PathQuantifier, _) => false,
            (Assert, OpenParen) => self.out.ends_with("const assert"),
            (_, OpenParen) => !previous.token.is_name() && !previous.is_angle(),
            (_, OpenBracket) => !previous.token.is_name() && !matches!(previous.token, CloseBracket | CloseParen),
            _ => true,
        }
    }

    /// The braces of `use a::{b, c};` hold names, where those of an `if` hold an expression.
    fn is_in_import(&self) -> bool {
        self.out.rfind('{').is_some_and(|brace| self.out[..brace].ends_with("::"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::diagnostics::FileId;
    use crate::syntax::parse_file;
    use crate::watch::Watch;

    fn formatted(text: &str) -> String {
        let ast = parse_file(FileId::default(), text, &Watch::default(), &mut Vec::new());
        assert!(!ast.has_errors, "{text}");
        format_source(text, &ast)
    }

    #[test]
    fn one_token_is_spaced_by_what_it_does() {
        assert_eq!(formatted("network N{x'=a<-b;}"), "network N {\n    x' = a < -b;\n}\n");
        assert_eq!(formatted("module M < N > ( a ) { }"), "module M<N>(a) {}\n");
        assert_eq!(
            formatted("use a::{ b,c };const k=if b{1-2}else{3};"),
            "use a::{b, c};\nconst k = if b { 1 - 2 } else { 3 };\n"
        );
    }

    #[test]
    fn a_schedule_is_spaced_as_a_list_and_a_function_called_update_as_a_call() {
        assert_eq!(
            formatted("network N{update({ a,b },{ * });update{(a),(*)};update'=if a{update(a)}else{0};}"),
            "network N {\n    update ({a, b}, {*});\n    update {(a), (*)};\n    update' = if a { update(a) } else { 0 };\n}\n"
        );
    }

    #[test]
    fn breaks_inside_a_statement_are_kept_and_indented() {
        assert_eq!(formatted("const k = f(\r\n\r\na,\nb\n)\n+ 1\n;"), "const k = f(\n    a,\n    b\n)\n    + 1;\n");
    }

    #[test]
    fn a_comment_stays_on_its_line_and_blank_lines_shrink_to_one() {
        assert_eq!(formatted("const a = 1;// one\n\n\n\nconst b = 2;"), "const a = 1; // one\n\nconst b = 2;\n");
    }
}
