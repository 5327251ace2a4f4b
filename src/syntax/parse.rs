//! Runs the generated parser.

use super::ast::{Ast, ExprId};
pub(super) use super::builder::Builder;
use super::grammar::{ConditionParser, FileParser};
use super::lexer::{Lexeme, Token, code_lexemes, with_indices};
use super::nesting::unclosed_braces;
use super::recovery::{SkipWreckage, names_in_defining_places};
use super::repair::repair;
use super::temporal::with_formulas;
use crate::diagnostics::{Diagnostic, FileId};
use crate::watch::Watch;

/// Always returns a tree: what could be read of a broken file still serves the editor.
/// After a stop, the tree is of only part of the file.
pub fn parse_file(file: FileId, text: &str, watch: &Watch, diagnostics: &mut Vec<Diagnostic>) -> Ast {
    let mut tree = Builder::new(file, text);
    match unclosed_braces(file, watch.guard(code_lexemes(text))) {
        Ok(unclosed) => {
            parse_items(with_formulas(watch.guard(code_lexemes(text)), text), &mut tree);
            if tree.has_syntax_error() {
                tree = Builder::new(file, text);
                parse_repaired(text, unclosed, watch, &mut tree);
            }
        }
        Err(error) => tree.report(*error),
    }
    finish(tree, text, watch, diagnostics)
}

fn parse_items(lexemes: impl Iterator<Item = Lexeme>, tree: &mut Builder) {
    let shown = SkipWreckage { lexemes: with_indices(lexemes), unused: tree.unused_tokens() };
    if let Err(error) = FileParser::new().parse(tree, shown.map(parser_input)) {
        tree.recovered(error);
    }
}

/// A repair goes by layout, which means nothing in a sound file. So only a broken one gets it.
fn parse_repaired(text: &str, unclosed: isize, watch: &Watch, tree: &mut Builder) {
    let repaired = repair(text, &Vec::from_iter(watch.guard(code_lexemes(text))), unclosed);
    parse_items(with_formulas(watch.guard(repaired.lexemes), text), tree);
    for block in repaired.unclosed {
        tree.never_closed(block);
    }
}

/// Parses an expression from each list of lexemes.
pub(super) fn parse_expressions(
    file: FileId,
    text: &str,
    parts: &[&[Lexeme]],
    diagnostics: &mut Vec<Diagnostic>,
) -> (Ast, Vec<ExprId>) {
    let mut tree = Builder::new(file, text);
    let mut roots = Vec::new();
    if let Err(error) = unclosed_braces(file, code_lexemes(text)) {
        tree.report(*error);
    } else {
        for part in parts {
            match ConditionParser::new().parse(&mut tree, with_indices(part.iter().copied()).map(parser_input)) {
                Ok(expression) => roots.push(expression),
                Err(error) => tree.recovered(error),
            }
        }
    }
    (finish(tree, text, &Watch::default(), diagnostics), roots)
}

/// The form in which LALRPOP takes a token.
fn parser_input(lexeme: Lexeme) -> (usize, Token, usize) {
    (lexeme.start, lexeme.token, lexeme.end)
}

fn finish(tree: Builder, text: &str, watch: &Watch, diagnostics: &mut Vec<Diagnostic>) -> Ast {
    let mut ast = tree.finish(diagnostics);
    if ast.has_errors && !watch.is_stopped() {
        ast.maybe_defined = names_in_defining_places(text);
    }
    ast
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parsed(text: &str) -> (Ast, Vec<String>) {
        let mut errors = Vec::new();
        let ast = parse_file(FileId::default(), text, &Watch::default(), &mut errors);
        (ast, errors.into_iter().map(|error| error.message.to_string()).collect())
    }

    #[test]
    fn an_item_that_is_still_being_typed_survives() {
        let (ast, errors) = parsed("network N { x' = x;");
        assert_eq!(errors, ["this `{` is never closed"]);
        assert_eq!((ast.items.len(), ast.statements.len()), (1, 1));
    }

    #[test]
    fn a_missing_semicolon_belongs_after_the_code_of_the_line_before() {
        let mut errors = Vec::new();
        parse_file(FileId::default(), "test \"\" { x' = a // note\n  y' = a; }", &Watch::default(), &mut errors);
        assert_eq!((&*errors[0].message, errors[0].span().unwrap().range()), ("expected `;`", 16..16));
    }

    #[test]
    fn each_broken_statement_gives_one_error() {
        let (ast, errors) = parsed("network N { x' = & & a; y' = |; z' = x; }");
        assert_eq!(errors, ["expected an expression, found `&`", "expected an expression, found `|`"]);
        assert_eq!(ast.statements.len(), 3);
    }
}
