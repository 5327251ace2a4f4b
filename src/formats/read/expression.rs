//! Rules of the text formats, parsed straight into the circuit.
//!
//! A rule alternates between two things. An operand is any number of `!`, `(` and `function(`, then a name or a
//! constant. What follows it is any number of `)`, then a binary operator, a comma or the end. So `!(a | b) & c` is
//! read as `!(a`, `|`, `b`, `) &`, `c`, the end. [`OperatorStack`] decides what applies to what, and nothing recurses.
//!
//! A call over a range of times, such as `all[t=-3..-1](x[t])`, is read once for each time: at its `)`, the parser
//! goes back to its first argument with the next value of `t`.

use super::Fault;
use super::call::Call;
use super::counting::Function;
use super::draft::{Draft, too_many_gates};
use super::lexer::{Token, next_token};
use super::operand::Operand;
use super::operators::{OperatorStack, Xor};
use super::snippet::Snippet;
use super::time::TimeVariables;
use crate::diagnostics::quoted;
use crate::ir::{Connective, Lit};
use crate::limits;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dialect {
    /// BoolNet, and the equations that share its operators.
    Common,
    /// `Random` is a keyword.
    BooleanNet,
    /// `^` binds tighter than `&`, and every call is an unknown function.
    Aeon,
    /// `^` binds between `&` and `|`.
    TabularQual,
}

/// A format's own way of finding names in a formula, and of saying what they stand for.
pub trait Vocabulary {
    /// The length in bytes of the name that `text` starts with, if it starts with one.
    fn name_at(&self, text: &str) -> Option<usize>;

    fn meaning(&mut self, name: Snippet, draft: &mut Draft) -> Result<Lit, Fault>;
}

/// Reads `rule` as the rule of the node `target`. `definition` covers both.
pub fn read_rule(
    target: Snippet,
    rule: Snippet,
    definition: Snippet,
    dialect: Dialect,
    draft: &mut Draft,
) -> Result<(), Fault> {
    let node = draft.written_node(target)?;
    let rule = Parser::new(target, rule, dialect, None, draft).parse()?;
    draft.define(node, rule, draft.span(definition))
}

/// Reads a formula that belongs to the node `target`. Any word that `vocabulary` does not claim is a node.
pub fn read_formula(
    target: Snippet,
    formula: Snippet,
    dialect: Dialect,
    vocabulary: &mut dyn Vocabulary,
    draft: &mut Draft,
) -> Result<Lit, Fault> {
    Parser::new(target, formula, dialect, Some(vocabulary), draft).parse()
}

/// What the parser looks for next.
#[derive(Clone, Copy)]
enum Expect {
    Operand,
    Operator,
    Nothing,
}

/// A parenthesis that is still open.
struct Group<'a> {
    open: Snippet<'a>,
    call: Option<Box<Call<'a>>>,
}

struct Parser<'a, 'd> {
    draft: &'d mut Draft,
    dialect: Dialect,
    vocabulary: Option<&'d mut dyn Vocabulary>,
    target: Snippet<'a>,
    rest: Snippet<'a>,
    stack: OperatorStack,
    groups: Vec<Group<'a>>,
    times: TimeVariables<'a>,
    /// Nested ranges multiply the work without always adding gates, so it has a limit of its own.
    bytes_read_again: usize,
}

impl<'a, 'd> Parser<'a, 'd> {
    fn new(
        target: Snippet<'a>,
        rest: Snippet<'a>,
        dialect: Dialect,
        vocabulary: Option<&'d mut dyn Vocabulary>,
        draft: &'d mut Draft,
    ) -> Self {
        Self {
            draft,
            dialect,
            vocabulary,
            target,
            rest,
            stack: OperatorStack::new(if dialect == Dialect::Aeon { Xor::AboveAnd } else { Xor::BelowAnd }),
            groups: Vec::new(),
            times: TimeVariables::default(),
            bytes_read_again: 0,
        }
    }

    fn parse(&mut self) -> Result<Lit, Fault> {
        const OPERANDS_PER_CHECK: usize = 1_024;
        let mut operands = 0usize;
        let mut expect = Expect::Operand;
        loop {
            match expect {
                Expect::Operand => {
                    operands += 1;
                    if operands.is_multiple_of(OPERANDS_PER_CHECK) {
                        self.draft.check_watch()?;
                    }
                    let operand = self.read_operand()?;
                    self.stack.push_operand(Operand::leaf(operand));
                    expect = Expect::Operator;
                }
                Expect::Operator => expect = self.read_operator()?,
                Expect::Nothing => break,
            }
        }
        if let Some(group) = self.groups.last() {
            return Err(self.draft.fault(group.open, "this `(` is never closed", "add `)` where the group ends"));
        }
        Ok(self.stack.take_value(&mut self.draft.circuit).wire)
    }

    /// Takes the next token if it is `wanted`.
    fn accept(&mut self, wanted: Token) -> Option<Snippet<'a>> {
        let mut ahead = self.rest;
        let (token, written) = next_token(&mut ahead);
        if token != wanted {
            return None;
        }
        self.rest = ahead;
        Some(written)
    }

    /// Reads prefixes up to and including one name or constant, whose value it returns.
    fn read_operand(&mut self) -> Result<Lit, Fault> {
        loop {
            if let Some(vocabulary) = &mut self.vocabulary
                && let unread = self.rest.without_leading(char::is_whitespace)
                && let Some(length) = vocabulary.name_at(unread.text)
            {
                self.rest = unread.after(length);
                return vocabulary.meaning(unread.before(length), self.draft);
            }
            let (token, written) = next_token(&mut self.rest);
            match token {
                Token::Not => self.stack.push_not(),
                Token::Open => self.open_group(written, None)?,
                Token::Constant(value) => return Ok(value.into()),
                Token::Word => {
                    // Most words are bare names, which need no look at the next token.
                    if !self.rest.text.trim_start().starts_with(['(', '[']) {
                        return self.read_name(written, None);
                    }
                    let time = self.accept(Token::Bracketed);
                    let Some(open) = self.accept(Token::Open) else { return self.read_name(written, time) };
                    self.open_call(written, time, open)?;
                }
                Token::End => {
                    let hint = "complete the rule on this line";
                    return Err(self.draft.fault(written, "the rule ends where a name is expected", hint));
                }
                _ => {
                    let message = format!("expected a name, found {}", quoted(written.text));
                    let hint = "a rule is built from names, `0`, `1`, `!`, `&`, `|` and parentheses";
                    return Err(self.draft.fault(written, message, hint));
                }
            }
        }
    }

    fn read_name(&mut self, name: Snippet<'a>, time: Option<Snippet<'a>>) -> Result<Lit, Fault> {
        if self.dialect == Dialect::BooleanNet && name.text.eq_ignore_ascii_case("random") {
            let hint = "banc's updates are deterministic; use a free input";
            return Err(self.draft.fault(name, "`Random` makes this rule probabilistic", hint));
        }
        let span = self.draft.span(name);
        let mut node = match self.draft.find(name.text) {
            Some(node) => node,
            None => self.draft.written_node(name)?,
        };
        if let Some(time) = time {
            let updates = self.updates_back(time)?;
            node = self.draft.delayed(node, updates, span)?;
        }
        let wire = self.draft.mention(node, span);
        if self.draft.has_too_many_gates() {
            return Err(too_many_gates(span));
        }
        Ok(wire)
    }

    /// 2 for `[-2]`.
    fn updates_back(&self, time: Snippet) -> Result<usize, Fault> {
        match self.times.evaluate(inside_brackets(time)) {
            Some(offset) if offset < 0 => Ok(offset.unsigned_abs() as usize),
            _ => {
                let hint = "`x[-1]` is the value now, `x[-2]` the one before";
                Err(self.draft.fault(time, format!("{} is not a time in the past", quoted(time.text)), hint))
            }
        }
    }

    fn open_group(&mut self, open: Snippet<'a>, call: Option<Box<Call<'a>>>) -> Result<(), Fault> {
        if self.times.depth() > limits::NESTING_DEPTH {
            return Err(self.too_deep(open, "256 ranges"));
        }
        if self.groups.len() >= limits::EXPRESSION_DEPTH {
            return Err(self.too_deep(open, "100,000 levels"));
        }
        self.groups.push(Group { open, call });
        self.stack.open_parenthesis();
        Ok(())
    }

    fn too_deep(&self, open: Snippet, limit: &str) -> Fault {
        self.draft.fault(open, format!("this is nested past the limit of {limit} deep"), "flatten the rule")
    }

    fn open_call(&mut self, name: Snippet<'a>, range: Option<Snippet<'a>>, open: Snippet<'a>) -> Result<(), Fault> {
        let function = match Function::named(name.text) {
            Some(function) if self.dialect != Dialect::Aeon => function,
            _ => return Err(self.unknown_function(name)),
        };
        let mut call = Call::new(function, self.rest);
        if let Some(range) = range {
            let Some(variable) = self.times.read_range(inside_brackets(range)) else {
                return Err(self.draft.fault(range, "this is not a range of times", "write it as `[t=-3..-1]`"));
            };
            self.times.open(variable);
            call.body = Some(self.rest);
        }
        self.open_group(open, Some(Box::new(call)))
    }

    fn unknown_function(&self, name: Snippet) -> Fault {
        let function = quoted(name.text);
        let target = quoted(self.target.text);
        if ["timeis", "timegt", "timelt"].iter().any(|timed| timed.eq_ignore_ascii_case(name.text)) {
            let message = format!("{function} makes the rule of {target} depend on absolute time");
            let hint = "attractors have no starting time; use a free input, or a chain of delay nodes";
            return self.draft.fault(name, message, hint);
        }
        let hint = match self.dialect {
            Dialect::Aeon => "banc needs every rule in full: choose one instance of the parameters",
            _ => "the functions are `all`, `any`, `maj`, `sumgt`, `sumlt` and `sumis`; an operator may be missing",
        };
        self.draft.fault(name, format!("the rule of {target} calls the unknown function {function}"), hint)
    }

    /// Reads one token after an operand.
    fn read_operator(&mut self) -> Result<Expect, Fault> {
        let (token, written) = next_token(&mut self.rest);
        match token {
            Token::Binary(connective) => self.read_binary(connective, written),
            // It is no keyword, so that a node may still be called `xor`.
            Token::Word if written.text.eq_ignore_ascii_case("xor") => self.read_binary(Connective::Xor, written),
            Token::Comma => self.read_comma(written),
            Token::Close => self.read_close(written),
            Token::End => Ok(Expect::Nothing),
            _ => {
                let hint = "the operators are `&`, `|` and `!`, and a name holds no spaces";
                Err(self.draft.fault(written, format!("expected an operator, found {}", quoted(written.text)), hint))
            }
        }
    }

    fn read_binary(&mut self, connective: Connective, written: Snippet) -> Result<Expect, Fault> {
        if matches!(self.dialect, Dialect::Common | Dialect::BooleanNet)
            && let Some(earlier) = self.stack.waiting_binary()
            && (earlier == Connective::Xor) != (connective == Connective::Xor)
        {
            return Err(self.draft.fault(written, "tools disagree on how tightly xor binds", "add parentheses"));
        }
        self.stack.push_binary(connective, &mut self.draft.circuit);
        Ok(Expect::Operand)
    }

    fn read_comma(&mut self, comma: Snippet) -> Result<Expect, Fault> {
        let value = self.stack.take_value(&mut self.draft.circuit);
        let Some(Group { open, call }) = self.groups.pop() else {
            return Err(self.draft.fault(comma, "expected an operator, found `,`", "one line holds one rule"));
        };
        let Some(mut call) = call else {
            return Err(self.draft.fault(open, "this `(` is not closed before the `,`", "add `)`, or use `&` or `|`"));
        };
        call.add_argument(value, comma.start, self.draft);
        if call.function.takes_threshold() {
            call.threshold = self.accept_threshold();
        }
        if call.threshold.is_some() {
            return self.close_call(open, call, comma);
        }
        Ok(self.next_argument(open, call))
    }

    /// Takes a number and `)`, if those come next.
    fn accept_threshold(&mut self) -> Option<(i32, Snippet<'a>)> {
        let mut ahead = self.rest;
        let (_, number) = next_token(&mut ahead);
        let threshold = number.text.parse().ok()?;
        let (token, _) = next_token(&mut ahead);
        if token != Token::Close {
            return None;
        }
        self.rest = ahead;
        Some((threshold, number))
    }

    fn read_close(&mut self, close: Snippet) -> Result<Expect, Fault> {
        let value = self.stack.take_value(&mut self.draft.circuit);
        let Some(Group { open, call }) = self.groups.pop() else {
            return Err(self.draft.fault(close, "this `)` closes nothing", "remove it, or add the missing `(`"));
        };
        let Some(mut call) = call else {
            self.stack.close_parenthesis(value);
            return Ok(Expect::Operator);
        };
        call.add_argument(value, close.start, self.draft);
        self.close_call(open, call, close)
    }

    fn next_argument(&mut self, open: Snippet<'a>, mut call: Box<Call<'a>>) -> Expect {
        call.from_argument = self.rest;
        self.groups.push(Group { open, call: Some(call) });
        Expect::Operand
    }

    /// Ends `call`, or goes back to its first argument if it has times left. `end` follows the last argument.
    fn close_call(&mut self, open: Snippet<'a>, mut call: Box<Call<'a>>, end: Snippet) -> Result<Expect, Fault> {
        if let Some(body) = call.body {
            if self.times.can_advance() {
                self.bytes_read_again += self.rest.start - body.start;
                if self.bytes_read_again > limits::GATES {
                    return Err(too_many_gates(self.draft.span(open)));
                }
                self.times.advance();
                self.rest = body;
                call.is_reading_again = true;
                return Ok(self.next_argument(open, call));
            }
            self.times.close();
        }
        let Some(value) = call.value(self.draft) else {
            let message = "the last argument must be a whole number to compare with";
            return Err(self.draft.fault(end, message, "write it as `sumgt(a, b, c, 1)`"));
        };
        self.stack.close_parenthesis(value);
        Ok(Expect::Operator)
    }
}

fn inside_brackets(bracketed: Snippet<'_>) -> &str {
    &bracketed.text[1..bracketed.text.len() - 1]
}

#[cfg(test)]
mod tests {
    use crate::formats::Format;
    use crate::formats::read::fixture::{messages, model, names, truth_table};

    /// `a` changes fastest, then `b`, then `c`.
    fn table(rule: &str) -> String {
        truth_table(&model(Format::Bnet, &format!("a, a\nb, b\nc, c\ny, {rule}")), "y", 3)
    }

    fn faults(rule: &str) -> Vec<String> {
        messages(Format::Equations, &format!("a = a\nb = b\ny = {rule}"))
    }

    #[test]
    fn not_binds_tighter_than_and_and_that_than_or() {
        assert_eq!(table("a | b & c"), "01010111");
        assert_eq!(table("!a & b"), "00100010");
        assert_eq!(table("!(a | b) & !!c"), "00001000");
        assert_eq!(table("!!!(!a)"), "01010101");
    }

    #[test]
    fn implication_groups_to_the_right() {
        assert_eq!(table("a => b => c"), "11101111");
    }

    #[test]
    fn only_aeon_may_mix_xor_with_other_operators() {
        assert_eq!(faults("a & b xor a"), ["tools disagree on how tightly xor binds"]);
        assert_eq!(faults("a ^ !b | a"), ["tools disagree on how tightly xor binds"]);
        let aeon = model(Format::Aeon, "$a: a\n$b: b\n$c: c\n$y: a & b ^ c");
        assert_eq!(truth_table(&aeon, "y", 3), "00010100");
    }

    #[test]
    fn functions_count_their_arguments() {
        assert_eq!(table("maj(a, b, c)"), "00010111");
        assert_eq!(table("!sumis(a, b, c, 1)"), "10010111");
        // The first `1` is an argument, since no `)` follows it.
        assert_eq!(table("sumgt(a, 1, b, 1)"), "01110111");
        assert_eq!(faults("sumgt(a, b)"), ["the last argument must be a whole number to compare with"]);
    }

    #[test]
    fn a_repeated_argument_counts_once() {
        assert_eq!(table("sumgt(a, (a), b, 1)"), "00010001");
        assert_eq!(faults("maj(a, a, b)"), ["`a` is repeated, and counts once"]);
    }

    #[test]
    fn repeats_are_found_by_boolnets_parse_trees() {
        let is_repeat = |(first, second)| !faults(&format!("maj({first}, {second}, b)")).is_empty();
        let same = [("a", "!(!a)"), ("a", "a[-1]"), ("1", "true"), ("a & b", "all(a, a, b)"), ("a&b | a", "(a&b) | a")];
        let different = [("a & b & y", "(a & b) & y"), ("a & b", "b & a"), ("a", "all(a)"), ("1", "!0"), ("a", "!a")];
        assert_eq!((same.map(is_repeat), different.map(is_repeat)), ([true; 5], [false; 5]));
    }

    #[test]
    fn a_threshold_that_repeats_an_argument_is_dropped() {
        assert_eq!(table("sumgt(a, b, 1, 1)"), table("sumgt(a, b, 1)"));
        assert_eq!(table("sumis(a, 1, 0, 1)"), table("0"));
    }

    #[test]
    fn a_range_reads_its_arguments_once_for_each_time() {
        let model = model(Format::Bnet, "a, sumis[t=-3..-1](a[t], 2)");
        assert_eq!(names(&model), ["a", "a[-2]", "a[-3]"]);
        assert_eq!(truth_table(&model, "a", 3), "00010110");
        assert_eq!(truth_table(&model, "a[-3]", 3), "00110011");
        assert_eq!(faults("a[0]"), ["`[0]` is not a time in the past"]);
    }

    #[test]
    fn parentheses_must_match() {
        assert_eq!(faults("(a"), ["this `(` is never closed"]);
        assert_eq!(faults("a)"), ["this `)` closes nothing"]);
        assert_eq!(faults("(a, b)"), ["this `(` is not closed before the `,`"]);
    }
}
