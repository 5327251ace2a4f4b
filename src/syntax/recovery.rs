//! What keeps a file with syntax errors quick to parse, and useful to the editor.

use std::cell::Cell;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::lexer::{Lexeme, Token, code_lexemes, unquote};

const MOST_UNUSED_TOKENS: usize = 100;

/// The number of tokens read since the parser last built anything. The token stream counts, and the builder resets.
#[derive(Clone, Default)]
pub struct UnusedTokens(Rc<Cell<usize>>);

impl UnusedTokens {
    pub fn reset(&self) {
        self.0.set(0);
    }

    fn count_one(&self) {
        self.0.set(self.0.get() + 1);
    }

    fn are_too_many(&self) -> bool {
        self.0.get() >= MOST_UNUSED_TOKENS
    }
}

/// Recovery tries each token against the parser's whole stack, which can be very deep. Once it has
/// dropped many in a row, it is only shown those at which it could resume.
pub struct SkipWreckage<I> {
    pub lexemes: I,
    pub unused: UnusedTokens,
}

impl<I: Iterator<Item = Lexeme>> Iterator for SkipWreckage<I> {
    type Item = Lexeme;

    #[inline]
    fn next(&mut self) -> Option<Lexeme> {
        use Token::*;
        loop {
            let lexeme = self.lexemes.next()?;
            match lexeme.token {
                Semicolon | LineEnd | BlockStart | BlockEnd | CloseBrace | Use | Pub | Const | Fn | Module
                | Network | Test => self.unused.reset(),
                _ if self.unused.are_too_many() => continue,
                // Sound source can have any number of these in a row before anything is built.
                OpenParen | OpenBracket | OpenIndex | OpenBrace | Not | Minus | If => {}
                _ => self.unused.count_one(),
            }
            return Some(lexeme);
        }
    }
}

/// Names after a defining keyword, before a prime, or anywhere in a `use` or `input`.
pub fn names_in_defining_places(text: &str) -> FxHashSet<String> {
    use Token::*;
    let mut names = FxHashSet::default();
    let mut previous = Semicolon;
    let mut in_list = false;
    // Names in brackets are indices: `x[i]'` defines `x`.
    let mut open_brackets = 0usize;
    let mut last_name = None;
    for Lexeme { token, start, end } in code_lexemes(text) {
        match token {
            Use | Input => in_list = true,
            Semicolon | OpenBrace if previous != PathSeparator => {
                in_list = false;
                open_brackets = 0;
            }
            OpenBracket => open_brackets += 1,
            CloseBracket => open_brackets = open_brackets.saturating_sub(1),
            Prime => {
                if let Some(name) = last_name.take() {
                    names.insert(unquote(name));
                }
            }
            _ if token.is_name() && open_brackets == 0 => {
                let name = &text[start..end];
                last_name = Some(name);
                if in_list || matches!(previous, Pub | Let | Const | Fn | Module | Network | Inst | Drive | For) {
                    names.insert(unquote(name));
                }
            }
            _ => {}
        }
        previous = token;
    }
    names
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wreckage_is_skipped_up_to_the_end_of_its_statement() {
        let text = format!("{} ( ; a", "x ".repeat(2 * MOST_UNUSED_TOKENS));
        let shown = SkipWreckage { lexemes: code_lexemes(&text), unused: UnusedTokens::default() };
        let tokens: Vec<Token> = shown.map(|lexeme| lexeme.token).collect();
        assert_eq!(tokens[MOST_UNUSED_TOKENS..], [Token::Semicolon, Token::Word]);
    }

    #[test]
    fn definitions_are_found_without_parsing() {
        let found = names_in_defining_places("use a::{b}; input c[i]; let d = e + ; `f g`[j]' = h");
        let mut names: Vec<String> = found.into_iter().collect();
        names.sort();
        assert_eq!(names, ["a", "b", "c", "d", "f g"]);
    }
}
