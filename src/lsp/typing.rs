//! What is being typed at the cursor.
//!
//! The statement there rarely parses, so it is read as tokens, from its start up to the cursor. Its first word and the
//! brackets that are still open say enough: after `inst c = Cell(left: a, ` the innermost is a `(` that follows the
//! name `Cell` and has one comma in it.

use std::collections::BTreeMap;

use super::analysis::Cursor;
use crate::elaborate::{DefinitionId, Kind};
use crate::syntax::{Lexeme, Token, code_lexemes, unquote};

pub type Names = BTreeMap<String, DefinitionId>;

/// Bounds the recursion through `a.b.c` and `a::b::c`.
const MOST_OWNERS: usize = 16;

pub struct Typing<'a> {
    pub cursor: Cursor<'a>,
    /// Of the statement so far, without `pub`, attributes, or the word that the cursor touches.
    pub lexemes: Vec<Lexeme>,
    /// Whether it is in a network, a module or a test.
    pub is_in_body: bool,
    pub is_in_test: bool,
}

/// A bracket that is open at the cursor.
pub struct Open {
    pub token: Token,
    /// Among the lexemes.
    pub place: usize,
    /// The place of the first lexeme of each item in it so far. The last may be yet to come.
    pub items: Vec<usize>,
}

impl<'a> Typing<'a> {
    pub fn at(cursor: Cursor<'a>) -> Self {
        let analysis = cursor.analysis;
        let ast = analysis.ast();
        let mut lexemes: Vec<Lexeme> = Vec::new();
        // The first token of the head of each block that is open.
        let mut heads = Vec::new();
        for lexeme in code_lexemes(&analysis.source().text[..cursor.offset]) {
            let is_structural = ast.is_some_and(|ast| ast.structural_tokens.contains(&lexeme.start));
            let first = lexemes.first().map(|first| first.token);
            match lexeme.token {
                Token::OpenBrace if is_structural => heads.push(first),
                Token::CloseBrace if is_structural => _ = heads.pop(),
                Token::CloseBracket if first == Some(Token::Hash) => {}
                Token::Semicolon => {}
                Token::Pub if lexeme.end < cursor.offset => {}
                _ => {
                    lexemes.push(lexeme);
                    continue;
                }
            }
            lexemes.clear();
        }
        let text = &analysis.source().text;
        lexemes.pop_if(|last| {
            last.end == cursor.offset && text[last.start..last.end].starts_with(|c: char| c == '_' || c.is_alphabetic())
        });
        let is_in_body = heads.iter().any(|&head| head != Some(Token::For));
        Self { cursor, lexemes, is_in_body, is_in_test: heads.contains(&Some(Token::Test)) }
    }

    pub fn tokens(&self) -> Vec<Token> {
        self.lexemes.iter().map(|lexeme| lexeme.token).collect()
    }

    /// A name without its backticks.
    pub fn word(&self, place: usize) -> Option<String> {
        let lexeme = self.lexemes.get(place).filter(|lexeme| lexeme.token.is_name())?;
        Some(unquote(&self.cursor.analysis.source().text[lexeme.start..lexeme.end]))
    }

    /// Whether it names a module: it is an `inst`, or the head of a test.
    pub fn has_module(&self) -> bool {
        self.lexemes
            .first()
            .is_some_and(|first| first.token == Token::Inst || (first.token == Token::Test && !self.is_in_body))
    }

    /// Outermost first.
    pub fn open_brackets(&self) -> Vec<Open> {
        let mut open: Vec<Open> = Vec::new();
        for (place, &Lexeme { token, .. }) in self.lexemes.iter().enumerate() {
            let is_among_parameters = self.has_module() && open.iter().all(|open| open.token == Token::Less);
            match token {
                Token::OpenParen | Token::OpenBracket => open.push(Open { token, place, items: vec![place + 1] }),
                Token::Less if is_among_parameters => open.push(Open { token, place, items: vec![place + 1] }),
                Token::CloseParen | Token::CloseBracket => _ = open.pop(),
                Token::Greater if is_among_parameters => _ = open.pop(),
                Token::Comma => {
                    if let Some(innermost) = open.last_mut() {
                        innermost.items.push(place + 1);
                    }
                }
                _ => {}
            }
        }
        open
    }

    /// Where the name ends that the lexemes before `end` give parameters or indices to.
    pub fn before_brackets(&self, mut end: usize, [opener, closer]: [Token; 2]) -> usize {
        let mut depth = 0;
        while let Some(last) = end.checked_sub(1).map(|last| self.lexemes[last].token)
            && (depth > 0 || last == closer)
        {
            depth += i32::from(last == closer) - i32::from(last == opener);
            end -= 1;
        }
        end
    }

    /// The module that the outermost parentheses of an `inst` wire.
    pub fn wired_module(&self, open: &[Open]) -> Option<DefinitionId> {
        let wires = open.first().filter(|open| open.token == Token::OpenParen && self.has_module())?;
        self.meaning_before(self.before_brackets(wires.place, [Token::Less, Token::Greater]))
    }

    /// What the path that ends before `end` means, as `logic::bit` or `ring.cell[i].out`.
    pub fn meaning_before(&self, end: usize) -> Option<DefinitionId> {
        self.meaning_within(end, MOST_OWNERS)
    }

    fn meaning_within(&self, end: usize, owners: usize) -> Option<DefinitionId> {
        let place = self.before_brackets(end, [Token::OpenBracket, Token::CloseBracket]).checked_sub(1)?;
        let names = match place.checked_sub(1).map(|before| self.lexemes[before].token) {
            Some(Token::Dot | Token::PathSeparator) => {
                self.names_in(self.meaning_within(place - 1, owners.checked_sub(1)?)?)
            }
            _ => self.names_in_scope(),
        };
        Some(self.cursor.analysis.program().target(*names.get(&self.word(place)?)?))
    }

    /// The items of a library, or the members of an instance, private ones too.
    pub fn names_in(&self, owner: DefinitionId) -> Names {
        let program = self.cursor.analysis.program();

        let modules = match &program.definitions[owner].kind {
            Kind::Library(file) => return program.files[file].exports.clone(),
            Kind::Instance(modules) if !program.definitions[owner].form.has_open_module => modules.clone(),
            Kind::Instance(_) | Kind::Variable => self.modules_in_arguments(),
            _ => Vec::new(),
        };
        modules.iter().filter_map(|&module| program.members(module)).flat_map(Names::clone).collect()
    }

    /// Where a parameter decides what an instance is, these are the likely ones.
    fn modules_in_arguments(&self) -> Vec<DefinitionId> {
        let program = self.cursor.analysis.program();
        let lexemes: Vec<Lexeme> = code_lexemes(&self.cursor.analysis.source().text).collect();
        let arguments = lexemes.windows(2).filter(|pair| matches!(pair[0].token, Token::Less | Token::Comma));
        let names = self.names_in_scope();
        let text = &self.cursor.analysis.source().text;
        arguments
            .filter_map(|pair| names.get(&unquote(&text[pair[1].start..pair[1].end])))
            .map(|&found| program.target(found))
            .collect()
    }

    pub fn names_in_scope(&self) -> Names {
        let analysis = self.cursor.analysis;
        let program = analysis.program();
        let mut names: Names = analysis.items().map(|(name, &id)| (name.clone(), id)).collect();
        if let Some(members) = self.subject_of_test().and_then(|subject| program.members(subject)) {
            names.extend(members.clone());
        }
        for (id, definition) in program.definitions.entries() {
            let is_local = definition.kind.is_member() || matches!(definition.kind, Kind::Variable | Kind::LocalLet);
            if is_local && self.cursor.touches(definition.visible_in) {
                names.insert(definition.name.clone(), id);
            }
        }
        names
    }

    fn subject_of_test(&self) -> Option<DefinitionId> {
        let analysis = self.cursor.analysis;
        let ast = analysis.ast()?;
        let test = analysis.program().tests(analysis.file()).find(|test| self.cursor.touches(test.body.span))?;
        analysis.program().meaning(ast.applied(test.subject?).path.last())
    }
}
