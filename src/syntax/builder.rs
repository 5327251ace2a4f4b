//! Builds the tree that the actions of `grammar/ban.lalrpop` describe. The tuples are the grammar's.

use lalrpop_util::ParseError;

use super::ast::*;
use super::lexer::{Token, unquote};
use super::mistakes::unexpected;
use super::recovery::UnusedTokens;
use super::repair::Unclosed;
use crate::diagnostics::{Diagnostic, FileId, Lint, MOST_ERRORS, Span, Speller, name_list, one_line, quoted};
use crate::limits;
use crate::logic::Way;

#[derive(Clone, Copy)]
enum Attribute {
    Allow,
    Label,
}

pub struct Builder<'text> {
    file: FileId,
    text: &'text str,
    ast: Ast,
    errors: Vec<Diagnostic>,
    /// Where the last syntax error was, since recovery can trip again over its remains.
    last_error_at: Option<usize>,
    /// Whether that error was outside any item, and no item has been read since.
    is_astray: bool,
    unused_tokens: UnusedTokens,
}

impl<'text> Builder<'text> {
    pub fn new(file: FileId, text: &'text str) -> Self {
        Self {
            file,
            text,
            ast: Ast::default(),
            errors: Vec::new(),
            last_error_at: None,
            is_astray: false,
            unused_tokens: UnusedTokens::default(),
        }
    }

    pub fn unused_tokens(&self) -> UnusedTokens {
        self.unused_tokens.clone()
    }

    pub fn finish(mut self, diagnostics: &mut Vec<Diagnostic>) -> Ast {
        self.ast.has_errors = !self.errors.is_empty();
        diagnostics.append(&mut self.errors);
        self.ast
    }

    pub fn report(&mut self, error: Diagnostic) {
        if self.errors.len() < MOST_ERRORS {
            self.errors.push(error);
        }
    }

    pub fn recovered(&mut self, error: ParseError<usize, Token, ()>) {
        match error {
            ParseError::UnrecognizedToken { token: (start, _, end), expected } => {
                self.syntax_error(start, end, &expected);
            }
            ParseError::ExtraToken { token: (start, _, end) } => self.syntax_error(start, end, &[]),
            ParseError::UnrecognizedEof { location, expected } => self.syntax_error(location, location, &expected),
            ParseError::InvalidToken { location } => self.syntax_error(location, location, &[]),
            ParseError::User { error: () } => self.syntax_error(0, 0, &[]),
        }
    }

    fn syntax_error(&mut self, start: usize, end: usize, expected: &[String]) {
        let wants_item = expected.iter().any(|token| token == "\"network\"");
        let is_echo = (wants_item && self.is_astray) || self.follows_from_last_error(start);
        self.is_astray = wants_item;
        if self.errors.len() < MOST_ERRORS && !is_echo {
            self.report(unexpected(self.text, self.span(start, end), expected));
        }
        self.last_error_at = Some(start);
    }

    pub fn has_syntax_error(&self) -> bool {
        self.last_error_at.is_some()
    }

    pub fn missing_semicolon(&mut self, offset: usize) {
        let span = self.span(offset, offset);
        self.report(
            Diagnostic::error("expected `;`")
                .at(span)
                .hint("every definition ends with `;`")
                .fixed("Add `;`", span, ";"),
        );
    }

    pub fn never_closed(&mut self, Unclosed { body, culprit }: Unclosed) {
        self.ast.unclosed.insert(body);
        let brace = self.span(culprit, self.text.ceil_char_boundary(culprit + 1));
        self.report(Diagnostic::error("this `{` is never closed").at(brace).hint("add `}` where the block ends"));
    }

    /// Whether no line or statement has ended since the last syntax error.
    fn follows_from_last_error(&self, offset: usize) -> bool {
        let Some(last) = self.last_error_at else { return false };
        last >= offset || !self.text[last..offset].contains(['\n', '\r', ';'])
    }

    /// The parser asks for a span whenever it builds something, which shows that it is not dropping tokens.
    pub fn span(&self, start: usize, end: usize) -> Span {
        self.unused_tokens.reset();
        Span::new(self.file, start..end.max(start))
    }

    pub fn mark_structural(&mut self, offset: usize) {
        self.ast.structural_tokens.insert(offset);
    }

    pub fn name(&self, span: Span) -> Name {
        Name { text: unquote(&self.text[span.range()]), span }
    }

    /// The text between double quotes.
    pub fn text(&self, span: Span) -> Name {
        Name { text: self.text[span.start() + 1..span.end() - 1].to_owned(), span }
    }

    /// The value of whichever of `choices` the name is. Any other name is reported.
    fn choose<T: Copy>(&mut self, name: &Name, choices: &[(&str, T)]) -> Option<T> {
        if let Some(&(_, value)) = choices.iter().find(|&&(word, _)| word == name.text) {
            return Some(value);
        }
        let words = choices.iter().map(|&(word, _)| word);
        let mut error = Diagnostic::error(format!("{} has no meaning here", quoted(&name.text))).at(name.span);
        if let Some(word) = Speller::default().closest(&name.text, words.clone()) {
            error = error.suggest(name.span, word);
        }
        self.report(error.hint(format!("the choices are {}", name_list(words))));
        None
    }

    /// Reports `name` and gives `None`, unless it is `word`.
    fn require(&mut self, name: &Name, word: &str) -> Option<()> {
        self.choose(name, &[(word, ())])
    }

    /// Applies each `#[name(words)]` to the item or the statement at `span`.
    pub fn decorate(&mut self, attributes: Vec<(Name, Vec<Name>)>, span: Span) {
        for (name, words) in attributes {
            match self.choose(&name, &[("allow", Attribute::Allow), ("label", Attribute::Label)]) {
                Some(Attribute::Allow) => self.allow(&words, span),
                Some(Attribute::Label) => self.label(&name, &words, span),
                None => {}
            }
        }
    }

    fn allow(&mut self, codes: &[Name], span: Span) {
        let choices = Lint::ALL.map(|lint| (lint.code(), lint));
        for code in codes {
            if let Some(lint) = self.choose(code, &choices) {
                self.ast.allowed.push((lint, span));
            }
        }
    }

    fn label(&mut self, attribute: &Name, words: &[Name], span: Span) {
        if let [label] = words
            && self.ast.labels.insert(span, label.clone()).is_none()
        {
            return;
        }
        let error = Diagnostic::error("a node has one label").at(attribute.span);
        self.report(error.hint("write `#[label(p53)]`, in backticks if the label is not one word"));
    }

    fn refuse_label(&mut self, span: Span) {
        if let Some(label) = self.ast.labels.remove(&span) {
            let error = Diagnostic::error("this label is on no single node").at(label.span);
            self.report(error.hint("put it before a rule, or before an `input` of one name"));
        }
    }

    pub fn item(&mut self, (is_public, kind, span): (bool, ItemKind, Span)) {
        self.refuse_label(span);
        self.is_astray = false;
        self.ast.items.push(Item { is_public, kind, span });
    }

    /// Puts the loop at `span` round each item in it.
    pub fn repeat_tests(&mut self, (each, span): (Each, Span)) {
        let first = self.ast.items.partition_point(|item| item.span.start() < span.start());
        let mut error = None;
        for item in &mut self.ast.items[first..] {
            match &mut item.kind {
                ItemKind::Test(test) if test.loops.len() < limits::NESTING_DEPTH => test.loops.push(each.clone()),
                ItemKind::Test(_) => {
                    error = Some(
                        Diagnostic::error("loops are nested past the limit of 256 deep")
                            .at(each.var.span)
                            .hint("flatten them"),
                    );
                }
                _ => {
                    error = Some(
                        Diagnostic::error("a loop outside a network can only repeat tests")
                            .at(item.span)
                            .hint("move this out of the loop, and give it a parameter"),
                    );
                }
            }
            if error.is_some() {
                break;
            }
        }
        if let Some(error) = error {
            self.ast.items.truncate(first);
            self.report(error);
        }
    }

    pub fn statement(&mut self, (is_public, kind, span): (bool, StatementKind, Span)) -> StatementId {
        use StatementKind::{Error, Inputs, Instance, Let, Node};
        if is_public && !matches!(kind, Node { .. } | Inputs(_) | Let { .. } | Instance(_) | Error) {
            let keyword = self.span(span.start(), span.start() + "pub".len());
            let error = Diagnostic::error("this statement cannot be `pub`").at(keyword);
            self.report(error.hint("put `pub` on each node, input, `let` or instance that users may read"));
        }
        match &kind {
            Node { .. } => {}
            Inputs(inputs) if inputs.len() == 1 => {}
            _ => self.refuse_label(span),
        }
        self.ast.statements.push(Statement { is_public, kind, span })
    }

    pub fn missing_prime(&mut self, (target, whole): (Indexed, Span), assign: Span, rule: ExprId) -> StatementKind {
        let name = one_line(&self.text[whole.range()]);
        let hint = format!("write `{name}' = …` for a node, or `let {name} = …` to name an expression");
        let error = Diagnostic::error("a rule needs a prime after its node's name").at(assign).hint(hint);
        self.report(error.fixed("Add the prime", whole.after(), "'"));
        StatementKind::Node { target, rule }
    }

    pub fn named_update(&mut self, name: &Name) -> StatementKind {
        let modes = Update::NAMED;
        let choices: Vec<(&str, &Update)> = modes.iter().map(|(word, update)| (*word, update)).collect();
        self.choose(name, &choices).cloned().map_or(StatementKind::Error, StatementKind::Update)
    }

    pub fn count_check(
        &mut self,
        subject: Name,
        period: Option<(Name, ExprId)>,
        relation: Comparison,
        count: ExprId,
    ) -> Option<Check> {
        let is_about_periods = self.choose(&subject, &[("attractors", false), ("periods", period.is_none())])?;
        if is_about_periods {
            return self.periods_check(&subject, relation, count);
        }
        self.require(&subject, "attractors")?;
        if let Some((word, _)) = &period {
            self.require(word, "period")?;
        }
        Some(Check::Count { period: period.map(|(_, period)| period), relation, count })
    }

    fn periods_check(&mut self, subject: &Name, relation: Comparison, periods: ExprId) -> Option<Check> {
        if relation == Comparison::Equal {
            return Some(Check::Periods(periods));
        }
        let error = Diagnostic::error("`periods` can only equal a list of numbers").at(subject.span);
        let hint = "write `assert periods == [1, 1, 2];`, or bound them all with `assert every period <= 2;`";
        self.report(error.hint(hint).fixed("Change to `every period`", subject.span, "every period"));
        None
    }

    pub fn period_check(
        &mut self,
        quantifier: Name,
        subject: Name,
        relation: Comparison,
        bound: ExprId,
    ) -> Option<Check> {
        let quantifier = self.choose(&quantifier, &QUANTIFIERS)?;
        self.require(&subject, "period")?;
        Some(Check::Period { quantifier, relation, bound })
    }

    pub fn holds_check(
        &mut self,
        quantifier: Name,
        subject: Name,
        frequency: Name,
        condition: ExprId,
    ) -> Option<Check> {
        let quantifier = self.choose(&quantifier, &QUANTIFIERS)?;
        self.require(&subject, "attractor")?;
        let frequency = self.choose(&frequency, &FREQUENCIES)?;
        Some(Check::Holds { quantifier, frequency, condition })
    }

    pub fn expr(&mut self, spanned: (Expr, Span)) -> ExprId {
        self.ast.exprs.push(spanned)
    }

    pub fn parenthesised(&mut self, (inner, span): (ExprId, Span)) -> ExprId {
        let (expr, own_span) = &mut self.ast.exprs[inner];
        // A name keeps its own span, which is what an editor points at.
        if !matches!(expr, Expr::Reference(_)) {
            *own_span = span;
        }
        inner
    }

    pub fn integer(&mut self, span: Span) -> Expr {
        let digits = self.text[span.range()].replace('_', "");
        let Ok(value) = digits.parse() else {
            self.report(Diagnostic::error("this number is too large").at(span).hint("integers must be below 2^63"));
            return Expr::Error;
        };
        Expr::Integer(value)
    }

    pub fn decimal(&mut self, span: Span) -> Expr {
        let Some(value) = self.text[span.range()].replace('_', "").parse().ok().filter(|value: &f64| value.is_finite())
        else {
            self.report(Diagnostic::error("this number is too large").at(span).hint("decimals must be below 1.8e308"));
            return Expr::Error;
        };
        Expr::Decimal(value)
    }

    /// `1 / 2` would be 0, and so no transition, if it rounded here as it does elsewhere.
    pub fn rate(&mut self, way: Option<Name>, node: ExprId, value: ExprId) -> StatementKind {
        let mut pending = vec![value];
        while let Some(expr) = pending.pop() {
            match &mut self.ast.exprs[expr].0 {
                Expr::Binary(
                    operator @ (Operator::Add | Operator::Subtract | Operator::Multiply | Operator::Divide),
                    left,
                    right,
                ) => {
                    *operator = if *operator == Operator::Divide { Operator::Ratio } else { *operator };
                    pending.extend([*left, *right]);
                }
                Expr::Negate(inner) | Expr::Fold { body: inner, .. } => pending.push(*inner),
                Expr::If { then, otherwise, .. } => pending.extend([*then, *otherwise]),
                Expr::Array(elements) => pending.extend(elements.iter()),
                _ => {}
            }
        }
        match way.map(|way| self.choose(&way, &Way::BOTH.map(|way| (way.name(), way)))) {
            Some(None) => StatementKind::Error,
            way => StatementKind::Rate { way: way.flatten(), node, value },
        }
    }

    pub fn fold(&mut self, Path(function): Path, each: Each, body: ExprId) -> Expr {
        match self.choose(&function[0], &FoldKind::NAMED) {
            Some(kind) => Expr::Fold { kind, each, body },
            None => Expr::Error,
        }
    }

    pub fn table(&mut self, Path(function): Path, file: Name) -> Expr {
        if self.require(&function[0], "table").is_none() {
            return Expr::Error;
        }
        self.ast.tables.push(file.clone());
        Expr::Table(file)
    }

    pub fn temporal(&mut self, word: Span, operands: Vec<ExprId>) -> Expr {
        let word = &self.text[word.range()];
        let until = Modality { is_of_every_path: word == "A", time: Time::Until };
        Expr::Temporal(
            MODALITIES.iter().find(|(name, _)| *name == word).map_or(until, |&(_, modality)| modality),
            operands,
        )
    }

    pub fn past(&mut self, signal: ExprId, age: ExprId) -> Expr {
        self.ast.reads_past = true;
        Expr::Past { signal, age }
    }

    pub fn reference(&self, Path(mut library): Path, indices: Vec<ExprId>, members: Vec<Indexed>) -> Expr {
        let name = library.pop().expect("a path is never empty");
        // Most references have no library, and a large model has millions of them.
        library.shrink_to_fit();
        let segments = std::iter::once(Indexed { name, indices }).chain(members).collect();
        Expr::Reference(Reference { library, segments })
    }
}
