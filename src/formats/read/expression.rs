//! Rules of the text formats, parsed by operator precedence straight into the circuit.
//! The stacks are on the heap, so depth costs no more than length.

use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashMap, FxHasher};

use super::Fault;
use super::counting::{Function, evaluate_time};
use super::draft::Draft;
use super::lexer::{Token, next_token};
use super::line::Piece;
use crate::diagnostics::{Diagnostic, Lint, quoted};
use crate::ir::Connective;
use crate::ir::Lit;
use crate::limits;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dialect {
    /// BoolNet, and the equations that share its operators.
    Common,
    /// `Random` is a keyword.
    BooleanNet,
    /// `^` binds tighter than `&`, and every call is an unknown function.
    Aeon,
}

/// Reads `rule` as the rule of the node `target`. `definition` covers both.
pub fn read_rule(
    target: Piece,
    rule: Piece,
    definition: Piece,
    dialect: Dialect,
    draft: &mut Draft,
) -> Result<(), Fault> {
    let node = draft.written_node(target)?;
    let mut parser = Parser {
        draft,
        dialect,
        target,
        rest: rule,
        values: Vec::new(),
        operators: Vec::new(),
        groups: Vec::new(),
        times: Vec::new(),
        replayed: 0,
    };
    let rule = parser.parse()?;
    draft.define(node, rule, draft.span(definition))
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Pending {
    Not,
    Binary(Connective),
    /// The bottom of a group.
    Open,
}

/// An open parenthesis.
struct Group<'a> {
    open: Piece<'a>,
    call: Option<Box<Call<'a>>>,
}

struct Call<'a> {
    function: Function,
    args: Vec<Lit>,
    /// The text of each argument by its value, to find repeats.
    seen: FxHashMap<Lit, Vec<Piece<'a>>>,
    threshold: Option<i32>,
    argument_start: Piece<'a>,
    /// For `all[t=-3..-1](…)`: the text to read again for each time.
    body: Option<Piece<'a>>,
}

struct Time<'a> {
    name: &'a str,
    value: i64,
    last: i64,
}

struct Parser<'a, 'd> {
    draft: &'d mut Draft,
    dialect: Dialect,
    target: Piece<'a>,
    rest: Piece<'a>,
    values: Vec<Lit>,
    operators: Vec<Pending>,
    groups: Vec<Group<'a>>,
    times: Vec<Time<'a>>,
    replayed: usize,
}

impl<'a> Parser<'a, '_> {
    fn parse(&mut self) -> Result<Lit, Fault> {
        const OPERANDS_PER_CHECK: usize = 1_024;
        let mut operands = 0usize;
        loop {
            operands += 1;
            if operands.is_multiple_of(OPERANDS_PER_CHECK) {
                self.draft.check_watch()?;
            }
            self.operand()?;
            loop {
                let (token, piece) = next_token(&mut self.rest);
                match token {
                    Token::Binary(connective) => break self.binary(connective, piece)?,
                    Token::Word if piece.text.eq_ignore_ascii_case("xor") => {
                        break self.binary(Connective::Xor, piece)?;
                    }
                    Token::Comma | Token::Close => {
                        if self.end_argument(token, piece)? {
                            break;
                        }
                    }
                    Token::End => return self.end(),
                    _ => {
                        let hint = "the operators are `&`, `|` and `!`, and a name holds no spaces";
                        return Err(self.draft.fault(
                            piece,
                            format!("expected an operator, found {}", quoted(piece.text)),
                            hint,
                        ));
                    }
                }
            }
        }
    }

    fn end(&mut self) -> Result<Lit, Fault> {
        if let Some(group) = self.groups.last() {
            return Err(self.draft.fault(group.open, "this `(` is never closed", "add `)` where the group ends"));
        }
        self.reduce_while(|_| true);
        Ok(self.pop())
    }

    fn pop(&mut self) -> Lit {
        self.values.pop().expect("every operator has its operands")
    }

    /// Reads prefixes up to and including one name or constant.
    fn operand(&mut self) -> Result<(), Fault> {
        loop {
            let (token, piece) = next_token(&mut self.rest);
            let mut ahead = self.rest;
            match token {
                Token::Not if self.operators.last() == Some(&Pending::Not) => drop(self.operators.pop()),
                Token::Not => self.operators.push(Pending::Not),
                Token::Open => self.open(piece, None)?,
                Token::Constant(value) => break self.values.push(value.into()),
                Token::Word
                    if !ahead.text.starts_with(['(', '[']) && !ahead.text.trim_start().starts_with(['(', '[']) =>
                {
                    break self.name(piece, None)?;
                }
                Token::Word => {
                    let time =
                        Some(next_token(&mut ahead)).filter(|next| next.0 == Token::Bracketed).map(|next| next.1);
                    if time.is_some() {
                        self.rest = ahead;
                    }
                    ahead = self.rest;
                    let (Token::Open, open) = next_token(&mut ahead) else { break self.name(piece, time)? };
                    self.rest = ahead;
                    self.call(piece, time, open)?;
                }
                Token::End => {
                    return Err(self.draft.fault(
                        piece,
                        "the rule ends where a name is expected",
                        "complete the rule on this line",
                    ));
                }
                _ => {
                    let hint = "a rule is built from names, `0`, `1`, `!`, `&`, `|` and parentheses";
                    return Err(self.draft.fault(
                        piece,
                        format!("expected a name, found {}", quoted(piece.text)),
                        hint,
                    ));
                }
            }
        }
        Ok(())
    }

    fn name(&mut self, name: Piece<'a>, time: Option<Piece<'a>>) -> Result<(), Fault> {
        if self.dialect == Dialect::BooleanNet && name.text.eq_ignore_ascii_case("random") {
            return Err(self.draft.fault(
                name,
                "`Random` makes this rule probabilistic",
                "banc's updates are deterministic; use a free input",
            ));
        }
        let span = self.draft.span(name);
        let mut node = match self.draft.find(name.text) {
            Some(node) => node,
            None => self.draft.written_node(name)?,
        };
        if let Some(time) = time {
            let Some(updates @ ..0) = self.time(&time.text[1..time.text.len() - 1]) else {
                let hint = "`x[-1]` is the value now, `x[-2]` the one before";
                return Err(self.draft.fault(time, format!("{} is not a time in the past", quoted(time.text)), hint));
            };
            node = self.draft.delayed(node, updates.unsigned_abs() as usize, span)?;
        }
        let wire = self.draft.mention(node, span);
        self.values.push(wire);
        if self.draft.circuit.size() > limits::GATES { Err(self.draft.too_many_gates(span)) } else { Ok(()) }
    }

    fn time(&self, text: &str) -> Option<i64> {
        evaluate_time(text, |name| self.times.iter().rev().find(|time| time.name == name).map(|time| time.value))
    }

    fn open(&mut self, open: Piece<'a>, call: Option<Box<Call<'a>>>) -> Result<(), Fault> {
        if self.groups.len() >= limits::EXPRESSION_DEPTH || self.times.len() > limits::NESTING_DEPTH {
            let limit = if self.times.len() > limits::NESTING_DEPTH { "256 ranges" } else { "100,000 levels" };
            return Err(self.draft.fault(
                open,
                format!("this is nested past the limit of {limit} deep"),
                "flatten the rule",
            ));
        }
        self.groups.push(Group { open, call });
        self.operators.push(Pending::Open);
        Ok(())
    }

    fn call(&mut self, name: Piece<'a>, range: Option<Piece<'a>>, open: Piece<'a>) -> Result<(), Fault> {
        let Some(function) = Function::named(name.text).filter(|_| self.dialect != Dialect::Aeon) else {
            return Err(self.unknown_function(name));
        };
        if let Some(range) = range {
            let parts = range.text[1..range.text.len() - 1]
                .split_once('=')
                .and_then(|(name, range)| Some((name, range.split_once("..")?)));
            let Some((name, first, last)) =
                parts.and_then(|(name, (first, last))| Some((name.trim(), self.time(first)?, self.time(last)?)))
            else {
                return Err(self.draft.fault(range, "this is not a range of times", "write it as `[t=-3..-1]`"));
            };
            self.times.push(Time { name, value: first.min(last), last: first.max(last) });
        }
        let body = range.map(|_| self.rest);
        let call = Call {
            function,
            args: Vec::new(),
            seen: FxHashMap::default(),
            threshold: None,
            argument_start: self.rest,
            body,
        };
        self.open(open, Some(Box::new(call)))
    }

    fn unknown_function(&self, name: Piece) -> Fault {
        let (function, target) = (quoted(name.text), quoted(self.target.text));
        if ["timeis", "timegt", "timelt"].iter().any(|timed| timed.eq_ignore_ascii_case(name.text)) {
            let message = format!("{function} makes the rule of {target} depend on absolute time");
            return self.draft.fault(
                name,
                message,
                "attractors have no starting time; use a free input, or a chain of delay nodes",
            );
        }
        let hint = match self.dialect {
            Dialect::Aeon => "banc needs every rule in full: choose one instance of the parameters",
            _ => "the functions are `all`, `any`, `maj`, `sumgt`, `sumlt` and `sumis`; an operator may be missing",
        };
        self.draft.fault(name, format!("the rule of {target} calls the unknown function {function}"), hint)
    }

    fn binary(&mut self, connective: Connective, piece: Piece) -> Result<(), Fault> {
        let tightness = |connective| match connective {
            Connective::Iff => 0,
            Connective::Implies => 1,
            Connective::Or => 2,
            Connective::And => 3,
            Connective::Xor => 4,
        };
        self.reduce_while(|pending| pending == Pending::Not);
        if let (Some(&Pending::Binary(earlier)), false) = (self.operators.last(), self.dialect == Dialect::Aeon)
            && (earlier == Connective::Xor) != (connective == Connective::Xor)
        {
            return Err(self.draft.fault(piece, "tools disagree on how tightly xor binds", "add parentheses"));
        }
        let binds_first = |earlier| {
            tightness(earlier) > tightness(connective) || earlier == connective && earlier != Connective::Implies
        };
        self.reduce_while(|pending| matches!(pending, Pending::Binary(earlier) if binds_first(earlier)));
        self.operators.push(Pending::Binary(connective));
        Ok(())
    }

    /// Applies pending operators of the innermost group.
    fn reduce_while(&mut self, applies: impl Fn(Pending) -> bool) {
        while let Some(pending) = self.operators.pop_if(|pending| *pending != Pending::Open && applies(*pending)) {
            let right = self.pop();
            let value = match pending {
                Pending::Binary(connective) => {
                    let left = self.pop();
                    self.draft.circuit.connect(connective, left, right)
                }
                _ => !right,
            };
            self.values.push(value);
        }
    }

    /// Handles `,` or `)` after an operand, and returns whether another operand follows.
    fn end_argument(&mut self, token: Token, piece: Piece<'a>) -> Result<bool, Fault> {
        self.reduce_while(|_| true);
        let (open, mut call) = match (self.groups.pop(), token) {
            (Some(Group { open, call: Some(call) }), _) => (open, call),
            (Some(_), Token::Close) => {
                self.operators.pop();
                return Ok(false);
            }
            (Some(group), _) => {
                return Err(self.draft.fault(
                    group.open,
                    "this `(` is not closed before the `,`",
                    "add `)`, or use `&` or `|`",
                ));
            }
            (None, Token::Close) => {
                return Err(self.draft.fault(piece, "this `)` closes nothing", "remove it, or add the missing `(`"));
            }
            (None, _) => {
                return Err(self.draft.fault(piece, "expected an operator, found `,`", "one line holds one rule"));
            }
        };
        let value = self.pop();
        self.add_argument(&mut call, value, piece);
        if token == Token::Comma && !self.read_threshold(&mut call) {
            call.argument_start = self.rest;
            self.groups.push(Group { open, call: Some(call) });
            return Ok(true);
        }
        if let Some(body) = call.body
            && let Some(mut time) = self.times.pop().filter(|time| time.value < time.last)
        {
            self.replayed += self.rest.start - body.start;
            if self.replayed > limits::GATES {
                return Err(self.draft.too_many_gates(self.draft.span(open)));
            }
            time.value += 1;
            (self.rest, call.argument_start) = (body, body);
            self.times.push(time);
            self.groups.push(Group { open, call: Some(call) });
            return Ok(true);
        }
        if call.function.takes_threshold() && call.threshold.is_none() {
            return Err(self.draft.fault(
                piece,
                "the last argument must be a whole number to compare with",
                "write it as `sumgt(a, b, c, 1)`",
            ));
        }
        self.operators.pop();
        self.values.push(call.function.apply(&call.args, call.threshold.unwrap_or(0), &mut self.draft.circuit));
        Ok(false)
    }

    /// Takes `3)` after a comma, if that is what follows.
    fn read_threshold(&mut self, call: &mut Call) -> bool {
        let mut ahead = self.rest;
        call.threshold = next_token(&mut ahead)
            .1
            .text
            .parse()
            .ok()
            .filter(|_| call.function.takes_threshold() && next_token(&mut ahead).0 == Token::Close);
        if call.threshold.is_some() {
            self.rest = ahead;
        }
        call.threshold.is_some()
    }

    fn add_argument(&mut self, call: &mut Call<'a>, value: Lit, end: Piece) {
        let text = call.argument_start.before(end.start - call.argument_start.start).trimmed();
        if call.function.counts() {
            let same_value = call.seen.entry(value).or_default();
            if same_value
                .iter()
                .take(16)
                .any(|&earlier| earlier.text == text.text || spelling(earlier) == spelling(text))
            {
                let warning = Diagnostic::warning(
                    Lint::RepeatedArgument,
                    format!("{} is repeated, and counts once", quoted(text.text)),
                );
                return self.draft.report(
                    warning
                        .at(self.draft.span(text))
                        .hint("BoolNet drops it too; `.ban` can weigh a regulator, as in `2 * a + b > 1`"),
                );
            }
            same_value.push(text);
        }
        call.args.push(value);
    }
}

/// A fingerprint of the names and operators of `text`, whatever its spaces and parentheses.
fn spelling(mut text: Piece) -> u64 {
    let mut hasher = FxHasher::default();
    loop {
        match next_token(&mut text) {
            (Token::End, _) => return hasher.finish(),
            (Token::Open | Token::Close | Token::Bracketed, _) => {}
            (Token::Word, word) => word.text.hash(&mut hasher),
            (token, _) => token.hash(&mut hasher),
        }
    }
}
