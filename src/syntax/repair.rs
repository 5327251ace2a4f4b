//! Marks where the statements and blocks of a broken file end, so that one mistake gives one error.
//!
//! After an error the parser drops tokens until it can go on. By itself it would drop too many, taking the next rule
//! with a half-typed one, or too few, taking the `}` of an `if` for the end of the network. So one pass first follows
//! the statements by their first words and their layout. In
//!
//! ```text
//! module A(a) {
//!     pub x' = a &
//!     pub y' = a;
//! module B {}
//! ```
//!
//! the third line can only start a statement, so the second gets a [`Token::LineEnd`]. The last can only start an item,
//! and the file lacks a `}`, so that goes before it. Braces round statements become tokens of their own, and the
//! parser resumes only at those and at the end of a statement.

use super::lexer::{Lexeme, Token};

/// Bounds the look at the attributes or the indices that start a line.
const MOST_AHEAD: usize = 64;

#[derive(Default)]
pub struct Repaired {
    pub lexemes: Vec<Lexeme>,
    pub unclosed: Vec<Unclosed>,
}

/// The offsets of two opening braces, which may be the same.
pub struct Unclosed {
    /// That of the item.
    pub body: usize,
    /// The one that lacks its `}`, to judge by indentation.
    pub culprit: usize,
}

struct Block {
    start: usize,
    indentation: usize,
    /// Whether it is a loop round tests.
    holds_items: bool,
}

#[derive(Default)]
struct Statement {
    /// Its first token, `pub` aside.
    first: Option<Token>,
    indentation: usize,
    has_assign: bool,
    open_brackets: usize,
    /// Those of expressions, schedules and imports.
    open_braces: usize,
    /// The `if`s and `else`s of expressions that still wait for their `{`.
    open_choices: usize,
}

struct Repair {
    done: Repaired,
    blocks: Vec<Block>,
    statement: Option<Statement>,
    /// How many more braces the file opens than it closes, less those that are accounted for.
    unclosed: isize,
    /// The first block of this item whose `}` is further left than its head.
    misaligned: Option<usize>,
}

/// `unclosed` is how many more braces `lexemes` open than they close.
pub fn repair(text: &str, lexemes: &[Lexeme], unclosed: isize) -> Repaired {
    let mut repair =
        Repair { done: Repaired::default(), blocks: Vec::new(), statement: None, unclosed, misaligned: None };
    let mut previous_end = 0;
    let mut indentation = 0;
    for (place, &lexeme) in lexemes.iter().enumerate() {
        let ahead = &lexemes[place..lexemes.len().min(place + MOST_AHEAD)];
        if let Some(line_end) = text[previous_end..lexeme.start].rfind(['\n', '\r']) {
            indentation = lexeme.start - (previous_end + line_end + 1);
            if repair.statement.as_ref().is_some_and(|statement| statement.is_ended_by(ahead)) {
                repair.end_line();
            }
        }
        if repair.statement.is_none()
            && repair.unclosed > 0
            && let Some(item) = item_at(ahead)
        {
            repair.close_blocks(item == Token::Test);
        }
        repair.take(lexeme, ahead, indentation);
        previous_end = lexeme.end;
    }
    if repair.statement.is_some() {
        repair.end_line();
    }
    repair.close_blocks(false);
    repair.done
}

impl Repair {
    /// Adds a token that the text lacks, just after the last.
    fn insert(&mut self, token: Token) {
        let end = self.done.lexemes.last().map_or(0, |last| last.end);
        self.done.lexemes.push(Lexeme { token, start: end, end });
    }

    fn end_line(&mut self) {
        let Some(statement) = self.end_statement() else { return };
        if statement.has_block() && self.unclosed < 0 {
            self.unclosed += 1;
            self.insert(Token::Invalid);
            let start = self.done.lexemes.last().map_or(0, |last| last.end);
            self.open_block(start, &statement);
            self.insert(Token::BlockStart);
        } else {
            self.insert(Token::LineEnd);
        }
    }

    fn end_statement(&mut self) -> Option<Statement> {
        let statement = self.statement.take()?;
        self.unclosed -= statement.open_braces as isize;
        Some(statement)
    }

    fn open_block(&mut self, start: usize, head: &Statement) {
        let holds_items = !self.is_in_body() && head.first == Some(Token::For);
        self.blocks.push(Block { start, indentation: head.indentation, holds_items });
    }

    fn is_in_body(&self) -> bool {
        self.blocks.last().is_some_and(|block| !block.holds_items)
    }

    fn close_blocks(&mut self, keeps_loops: bool) {
        let kept = self.blocks.iter().take_while(|block| keeps_loops && block.holds_items).count();
        let closed = self.blocks.split_off(kept);
        let (Some(outermost), Some(innermost)) = (closed.first(), closed.last()) else { return };
        let culprit = self.misaligned.take().unwrap_or(innermost.start);
        self.done.unclosed.push(Unclosed { body: outermost.start, culprit });
        for _ in closed {
            self.unclosed -= 1;
            self.insert(Token::BlockEnd);
        }
    }

    fn take(&mut self, lexeme: Lexeme, ahead: &[Lexeme], indentation: usize) {
        let token = match lexeme.token {
            Token::CloseBrace if self.statement.as_ref().is_none_or(|statement| statement.open_braces == 0) => {
                self.close_block(indentation)
            }
            _ => self.take_into_statement(lexeme, ahead, indentation),
        };
        self.done.lexemes.push(Lexeme { token, ..lexeme });
    }

    fn close_block(&mut self, indentation: usize) -> Token {
        if self.end_statement().is_some() {
            self.insert(Token::LineEnd);
        }
        let Some(block) = self.blocks.pop() else {
            self.unclosed += 1;
            return Token::BlockEnd;
        };
        if self.blocks.is_empty() {
            self.misaligned = None;
        } else if indentation < block.indentation {
            self.misaligned.get_or_insert(block.start);
        }
        Token::BlockEnd
    }

    /// Returns the token that the parser is to see.
    fn take_into_statement(&mut self, lexeme: Lexeme, ahead: &[Lexeme], indentation: usize) -> Token {
        use Token::*;
        let is_in_body = self.is_in_body();
        let previous = self.done.lexemes.last().map(|last| last.token);
        let is_new = self.statement.is_none();
        let statement = self.statement.get_or_insert(Statement { indentation, ..Statement::default() });
        let is_first = statement.first.is_none();
        if is_first && lexeme.token != Pub {
            statement.first = Some(lexeme.token);
        }
        let next = ahead.get(1).map(|next| next.token);
        match lexeme.token {
            // The parser would drop all that is open to resume at what can start an item.
            Module | Network | Fn | Use if is_in_body || !is_first => return Invalid,
            Test if is_in_body || !is_first => return Word,
            For if statement.first == Some(Test) => {}
            Const | For | Hash if !is_first => return Invalid,
            Pub if !is_new => return Invalid,
            Assign => statement.has_assign = true,
            If if statement.first == Some(Else) && previous == Some(Else) => {}
            If if !is_first => statement.open_choices += 1,
            Else if !is_first && next != Some(If) => statement.open_choices += 1,
            OpenParen | OpenBracket => statement.open_brackets += 1,
            CloseBracket if statement.first == Some(Hash) => self.statement = None,
            CloseParen | CloseBracket => statement.open_brackets = statement.open_brackets.saturating_sub(1),
            OpenBrace if statement.is_before_own_brace() => {
                statement.open_braces += 1;
                statement.open_choices = statement.open_choices.saturating_sub(1);
            }
            OpenBrace => {
                let head = self.statement.take().unwrap_or_default();
                self.open_block(lexeme.start, &head);
                return BlockStart;
            }
            CloseBrace => statement.open_braces -= 1,
            // As in C's `for (…; …; …)` and `if a { b; }`.
            Semicolon if statement.first == Some(For) && statement.open_brackets > 0 => return Invalid,
            Semicolon if statement.open_braces > 0 && self.unclosed <= 0 => return Invalid,
            Semicolon => _ = self.end_statement(),
            _ => {}
        }
        lexeme.token
    }
}

impl Statement {
    fn has_block(&self) -> bool {
        use Token::*;
        matches!(self.first, Some(For | If | Else | Module | Network)) || (self.first == Some(Test) && !self.has_assign)
    }

    /// Whether a `{` would now be part of the statement, and not the start of a block.
    fn is_before_own_brace(&self) -> bool {
        let has_lists = matches!(self.first, Some(Token::Use | Token::Update));
        has_lists || self.open_choices > 0 || self.open_braces > 0 || (self.has_assign && !self.has_block())
    }

    /// Whether a line that starts with `ahead` cannot belong to this statement.
    fn is_ended_by(&self, ahead: &[Lexeme]) -> bool {
        use Token::*;
        let tokens: Vec<Token> = ahead.iter().map(|lexeme| lexeme.token).collect();
        match tokens[..] {
            _ if self.first.is_none() => false,
            [For, ..] if self.first == Some(Test) => false,
            [Pub | Hash, ..] | [Test, Text, ..] => true,
            [
                Let | Const | Inst | Input | For | Module | Network | Fn | Use | Levels | Drive | Start | Set | Assert
                | Expect,
                next,
                ..,
            ] if next.is_name() => true,
            [first, ref rest @ ..] => first.is_name() && after_indices(rest) == Some(Prime),
            [] => false,
        }
    }
}

/// The first token that is in no `[…]`.
fn after_indices(tokens: &[Token]) -> Option<Token> {
    let mut depth = 0;
    for &token in tokens {
        match token {
            Token::OpenBracket => depth += 1,
            Token::CloseBracket if depth > 0 => depth -= 1,
            _ if depth == 0 => return Some(token),
            _ => {}
        }
    }
    None
}

/// The keyword of the item that starts here, if no statement could.
fn item_at(mut ahead: &[Lexeme]) -> Option<Token> {
    use Token::*;
    while ahead.first()?.token == Hash {
        ahead = &ahead[ahead.iter().position(|lexeme| lexeme.token == CloseBracket)? + 1..];
    }
    let mut tokens = ahead.iter().map(|lexeme| lexeme.token).skip_while(|&token| token == Pub);
    match (tokens.next()?, tokens.next()?) {
        (keyword @ (Module | Network | Fn | Use), next) if next.is_name() || next == Text => Some(keyword),
        (Test, Text) => Some(Test),
        _ => None,
    }
}
