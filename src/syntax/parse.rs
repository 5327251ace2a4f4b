//! Runs the generated parser, and builds the tree that its actions describe.

use std::cell::Cell;
use std::rc::Rc;

use lalrpop_util::ParseError;

use super::ast::*;
use super::grammar::{ConditionParser, FileParser};
use super::lexer::{Token, tokens, unquote};
use super::mistakes::{nesting_fault, unexpected};
use crate::diagnostics::{Diagnostic, FileId, Lint, MOST_ERRORS, Span, Speller, quoted};
use crate::watch::Watch;

/// Always returns a tree: what could be read of a broken file still serves the editor.
/// After a stop, the tree is of only part of the file.
pub fn parse_file(file: FileId, text: &str, watch: &Watch, diagnostics: &mut Vec<Diagnostic>) -> Ast {
    let mut tree = Builder::new(file, text, watch);
    if let Some(unclosed) = tree.check_nesting() {
        // Closing what is open lets the last item survive while it is being typed.
        let closers = std::iter::repeat_n((text.len(), Token::CloseBrace, text.len()), unclosed.len());
        let input = skipping_wreckage(watch.guard(significant_tokens(text)), tree.unused_tokens.clone()).chain(closers);
        if let Err(error) = FileParser::new().parse(&mut tree, input.map(Ok)) {
            tree.recovered(error);
        }
        if let Some(&open) = unclosed.last() {
            let error = Diagnostic::error("this `{` is never closed").at(tree.span(open, open + 1));
            tree.report(error.hint("add `}` where the block ends"));
        }
    }
    tree.finish(diagnostics)
}

/// Parses text that is one expression.
pub fn parse_expression(file: FileId, text: &str, diagnostics: &mut Vec<Diagnostic>) -> (Ast, Option<ExprId>) {
    let mut tree = Builder::new(file, text, &Watch::default());
    let parsed =
        tree.check_nesting().map(|_| ConditionParser::new().parse(&mut tree, significant_tokens(text).map(Ok)));
    let root = parsed.and_then(|parsed| parsed.map_err(|error| tree.recovered(error)).ok());
    (tree.finish(diagnostics), root)
}

fn significant_tokens(text: &str) -> impl Iterator<Item = (usize, Token, usize)> {
    tokens(text).filter(|(_, token, _)| !token.is_comment())
}

/// Recovery tries each token against the parser's whole stack, which can be very deep. Once it has
/// dropped many in a row, it is only shown those at which it could resume.
fn skipping_wreckage(
    tokens: impl Iterator<Item = (usize, Token, usize)>,
    unused: Rc<Cell<usize>>,
) -> impl Iterator<Item = (usize, Token, usize)> {
    const MOST_DROPPED: usize = 100;
    use Token::*;
    tokens.filter(move |(_, token, _)| match token {
        Semicolon | CloseBrace | Use | Pub | Const | Fn | Module | Network | Test => {
            unused.set(0);
            true
        }
        OpenParen | OpenBracket | OpenBrace | Not | Minus | If => unused.get() < MOST_DROPPED,
        _ => unused.replace(unused.get() + 1) < MOST_DROPPED,
    })
}

pub struct Builder<'text> {
    file: FileId,
    text: &'text str,
    watch: Watch,
    ast: Ast,
    errors: Vec<Diagnostic>,
    /// Where the last syntax error was, since recovery can trip again over its remains.
    last_error_at: Option<usize>,
    /// Tokens read since the parser last built anything.
    unused_tokens: Rc<Cell<usize>>,
}

impl<'text> Builder<'text> {
    fn new(file: FileId, text: &'text str, watch: &Watch) -> Self {
        Self {
            file,
            text,
            watch: watch.clone(),
            ast: Ast::default(),
            errors: Vec::new(),
            last_error_at: None,
            unused_tokens: Rc::default(),
        }
    }

    /// The offsets of braces that stay open, or `None` if nesting is past the limit.
    fn check_nesting(&mut self) -> Option<Vec<usize>> {
        nesting_fault(self.file, self.watch.guard(significant_tokens(self.text)))
            .map_err(|error| self.report(*error))
            .ok()
    }

    fn finish(mut self, diagnostics: &mut Vec<Diagnostic>) -> Ast {
        self.ast.has_errors = !self.errors.is_empty();
        if self.ast.has_errors && !self.watch.is_stopped() {
            self.ast.maybe_defined = names_in_defining_places(self.text);
        }
        diagnostics.append(&mut self.errors);
        self.ast
    }

    fn report(&mut self, error: Diagnostic) {
        if self.errors.len() < MOST_ERRORS {
            self.errors.push(error);
        }
    }

    pub fn recovered(&mut self, error: ParseError<usize, Token, ()>) {
        let (start, end, expected) = match error {
            ParseError::UnrecognizedToken { token: (start, _, end), expected } => (start, end, expected),
            ParseError::ExtraToken { token: (start, _, end) } => (start, end, Vec::new()),
            ParseError::UnrecognizedEof { location, expected } => (location, location, expected),
            ParseError::InvalidToken { location } => (location, location, Vec::new()),
            ParseError::User { error: () } => (0, 0, Vec::new()),
        };
        let previous = self.last_error_at.replace(start);
        let is_same_line = previous.is_some_and(|at| at >= start || !self.text[at..start].contains(['\n', '\r', ';']));
        if !is_same_line && self.errors.len() < MOST_ERRORS {
            self.report(unexpected(self.text, self.span(start, end), &expected));
        }
    }

    pub fn span(&self, start: usize, end: usize) -> Span {
        self.unused_tokens.set(0);
        Span::new(self.file, start..end.max(start))
    }

    pub fn mark_structural(&mut self, offset: usize) {
        self.ast.structural_tokens.insert(offset);
    }

    pub fn name(&self, span: Span) -> Name {
        Name { text: unquote(&self.text[span.range()]), span }
    }

    pub fn text(&self, span: Span) -> Name {
        Name { text: self.text[span.start() + 1..span.end() - 1].to_owned(), span }
    }

    /// The value of whichever of `choices` the name is.
    fn choose<T: Copy>(&mut self, name: &Name, choices: &[(&str, T)]) -> Option<T> {
        let chosen = choices.iter().find(|choice| choice.0 == name.text).map(|choice| choice.1);
        if chosen.is_none() {
            let words = || choices.iter().map(|choice| choice.0);
            let mut error = Diagnostic::error(format!("{} has no meaning here", quoted(&name.text))).at(name.span);
            if let Some(word) = Speller::default().closest(&name.text, words()) {
                error = error.suggest(name.span, word);
            }
            self.report(error.hint(format!("the choices are {}", crate::diagnostics::name_list(words()))));
        }
        chosen
    }

    pub fn attribute(&mut self, name: Name, codes: Vec<Name>) -> Vec<Lint> {
        self.choose(&name, &[("allow", ())]);
        codes.iter().filter_map(|code| self.choose(code, &Lint::ALL.map(|lint| (lint.code(), lint)))).collect()
    }

    pub fn allow(&mut self, lints: Vec<Lint>, span: Span) {
        self.ast.allowed.extend(lints.into_iter().map(|lint| (lint, span)));
    }

    pub fn item(&mut self, (is_public, kind, span): (bool, ItemKind, Span)) {
        self.ast.items.push(Item { is_public, kind, span });
    }

    pub fn statement(&mut self, (is_public, kind, span): (bool, StatementKind, Span)) -> StatementId {
        use StatementKind::{Check, Drive, For, If, Require};
        if is_public && matches!(kind, For { .. } | If { .. } | Drive { .. } | Check(_) | Require(_)) {
            let error =
                Diagnostic::error("this statement cannot be `pub`").at(self.span(span.start(), span.start() + 3));
            self.report(error.hint("put `pub` on each node, input, `let` or instance that users may read"));
        }
        self.ast.statements.push(Statement { is_public, kind, span })
    }

    pub fn missing_prime(&mut self, target: Indexed, assign: Span, rule: ExprId) -> StatementKind {
        let name = &self.text[target.name.span.range()];
        let hint = format!("write `{name}' = …` for a node, or `let {name} = …` to name an expression");
        self.report(Diagnostic::error("a rule needs a prime after its node's name").at(assign).hint(hint));
        StatementKind::Node { target, rule }
    }

    pub fn count_check(
        &mut self,
        subject: Name,
        period: Option<(Name, ExprId)>,
        relation: Comparison,
        count: ExprId,
    ) -> Option<Check> {
        self.choose(&subject, &[("attractors", ())])?;
        if let Some((word, _)) = &period {
            self.choose(word, &[("period", ())])?;
        }
        Some(Check::Count { period: period.map(|(_, period)| period), relation, count })
    }

    pub fn periods_check(
        &mut self,
        subject: Name,
        relation: Comparison,
        periods: Vec<Option<ExprId>>,
    ) -> Option<Check> {
        self.choose(&subject, &[("periods", ())])?;
        if relation != Comparison::Equal || periods.contains(&None) {
            let error = Diagnostic::error("`periods` can only equal a list of numbers").at(subject.span);
            self.report(error.hint("give one period for each attractor: `assert periods == [1, 1, 2];`"));
        }
        Some(Check::Periods(periods))
    }

    pub fn holds_check(
        &mut self,
        quantifier: Name,
        subject: Name,
        frequency: Name,
        condition: ExprId,
    ) -> Option<Check> {
        let quantifier = self
            .choose(&quantifier, &[("every", Quantifier::Every), ("some", Quantifier::Some), ("no", Quantifier::No)])?;
        self.choose(&subject, &[("attractor", ())])?;
        let frequency =
            self.choose(&frequency, &[("always", Frequency::Always), ("sometimes", Frequency::Sometimes)])?;
        Some(Check::Holds { quantifier, frequency, condition })
    }

    pub fn expr(&mut self, spanned: (Expr, Span)) -> ExprId {
        self.ast.exprs.push(spanned)
    }

    pub fn parenthesised(&mut self, (inner, span): (ExprId, Span)) -> ExprId {
        // A name keeps its own span, which is what an editor points at.
        if !matches!(self.ast.exprs[inner].0, Expr::Reference(_)) {
            self.ast.exprs[inner].1 = span;
        }
        inner
    }

    pub fn integer(&mut self, span: Span) -> Expr {
        self.text[span.range()].replace('_', "").parse().map(Expr::Integer).unwrap_or_else(|_| {
            self.report(Diagnostic::error("this number is too large").at(span).hint("integers must be below 2^63"));
            Expr::Error
        })
    }

    pub fn fold(&mut self, kind: Path, var: Name, from: ExprId, to: ExprId, body: ExprId) -> Expr {
        let kinds = [("any", FoldKind::Any), ("all", FoldKind::All), ("sum", FoldKind::Sum)];
        self.choose(&kind.0[0], &kinds).map_or(Expr::Error, |kind| Expr::Fold { kind, var, from, to, body })
    }

    pub fn reference(&self, path: Path, indices: Vec<ExprId>, members: Vec<Indexed>) -> Expr {
        let mut library = path.0;
        let first = library.pop().map(|name| Indexed { name, indices });
        library.shrink_to_fit();
        Expr::Reference(Reference { library, segments: first.into_iter().chain(members).collect() })
    }
}

/// Names after a defining keyword, before a prime, or anywhere in a `use` or `input`.
fn names_in_defining_places(text: &str) -> rustc_hash::FxHashSet<String> {
    use Token::*;
    let mut names = rustc_hash::FxHashSet::default();
    let (mut previous, mut in_list, mut brackets, mut last_name) = (Semicolon, false, 0usize, None);
    for (start, token, end) in significant_tokens(text) {
        match token {
            Use | Input => in_list = true,
            Semicolon | OpenBrace if previous != PathSeparator => (in_list, brackets) = (false, 0),
            OpenBracket => brackets += 1,
            CloseBracket => brackets = brackets.saturating_sub(1),
            Prime => names.extend(last_name.take().map(unquote)),
            Word | QuotedName | As | Test | Drive | Expect | Start | Set | Assert if brackets == 0 => {
                last_name = Some(&text[start..end]);
                if in_list || matches!(previous, Let | Const | Fn | Module | Network | Inst | Drive) {
                    names.insert(unquote(&text[start..end]));
                }
            }
            _ => {}
        }
        previous = token;
    }
    names
}
