//! `.ban` source means what it says, and the formatter keeps it so.
//!
//! A random expression is built together with its value in every state, by plain arithmetic. Its text has only the
//! parentheses that the precedence of the language calls for, so a parser that groups otherwise gets other values.

use super::formats::read;
use super::generate::{any_network, numbered};
use super::{for_seeds, pick};
use crate::diagnostics::FileId;
use crate::formats::write_ban;
use crate::ids::Id;
use crate::ir::NodeId;
use crate::random::Random;
use crate::syntax::{format_source, parse_file};

const NODES: usize = 4;
const STATES: usize = 1 << NODES;

/// Loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Precedence {
    Iff,
    Implies,
    Or,
    Xor,
    And,
    Comparison,
    Sum,
    Product,
    Operand,
}

#[derive(Clone, Copy)]
struct Operator {
    symbol: &'static str,
    precedence: Precedence,
    apply: fn(i64, i64) -> i64,
}

const LOGIC: [Operator; 5] = [
    Operator { symbol: "<=>", precedence: Precedence::Iff, apply: |a, b| (a == b).into() },
    Operator { symbol: "=>", precedence: Precedence::Implies, apply: |a, b| (a <= b).into() },
    Operator { symbol: "|", precedence: Precedence::Or, apply: |a, b| a | b },
    Operator { symbol: "^", precedence: Precedence::Xor, apply: |a, b| a ^ b },
    Operator { symbol: "&", precedence: Precedence::And, apply: |a, b| a & b },
];
const COMPARISONS: [Operator; 4] = [
    Operator { symbol: "==", precedence: Precedence::Comparison, apply: |a, b| (a == b).into() },
    Operator { symbol: "!=", precedence: Precedence::Comparison, apply: |a, b| (a != b).into() },
    Operator { symbol: "<", precedence: Precedence::Comparison, apply: |a, b| (a < b).into() },
    Operator { symbol: ">=", precedence: Precedence::Comparison, apply: |a, b| (a >= b).into() },
];
const ADD: Operator = Operator { symbol: "+", precedence: Precedence::Sum, apply: |a, b| a + b };
const SUBTRACT: Operator = Operator { symbol: "-", precedence: Precedence::Sum, apply: |a, b| a - b };
const MULTIPLY: Operator = Operator { symbol: "*", precedence: Precedence::Product, apply: |a, b| a * b };
const REMAINDER: Operator = Operator { symbol: "%", precedence: Precedence::Product, apply: i64::rem_euclid };

#[derive(Clone, Copy, PartialEq, Eq)]
enum Side {
    Left,
    Right,
}

impl Operator {
    /// The side on which an operator of the same precedence needs no parentheses.
    fn groups_to(self) -> Option<Side> {
        match self.precedence {
            Precedence::Implies => Some(Side::Right),
            Precedence::Comparison => None,
            _ => Some(Side::Left),
        }
    }
}

/// An expression, the precedence of its outermost operator, and its value in each state.
struct Sample {
    text: String,
    precedence: Precedence,
    values: Vec<i64>,
}

impl Sample {
    fn operand(text: String, value_in: impl Fn(usize) -> i64) -> Self {
        Self { text, precedence: Precedence::Operand, values: (0..STATES).map(value_in).collect() }
    }

    fn constant(value: i64) -> Self {
        Self::operand(value.to_string(), |_| value)
    }

    fn node(node: usize) -> Self {
        Self::operand(format!("x[{node}]"), |state| is_on(node, state).into())
    }

    fn negated(&self) -> Self {
        let text = if self.precedence == Precedence::Operand {
            format!("!{}", self.text)
        } else {
            format!("!({})", self.text)
        };
        Self::operand(text, |state| 1 - self.values[state])
    }

    fn join(&self, operator: Operator, right: &Self) -> Self {
        let left_text = self.text_beside(operator, Side::Left);
        let right_text = right.text_beside(operator, Side::Right);
        Self {
            text: format!("{left_text} {} {right_text}", operator.symbol),
            precedence: operator.precedence,
            values: self.values.iter().zip(&right.values).map(|(&a, &b)| (operator.apply)(a, b)).collect(),
        }
    }

    fn text_beside(&self, operator: Operator, side: Side) -> String {
        let continues_chain = self.precedence == operator.precedence && operator.groups_to() == Some(side);
        if self.precedence > operator.precedence || continues_chain {
            self.text.clone()
        } else {
            format!("({})", self.text)
        }
    }
}

fn is_on(node: usize, state: usize) -> bool {
    (state >> node) & 1 == 1
}

fn choice(random: &mut Random, depth: usize, branch: fn(&mut Random, usize) -> Sample) -> Sample {
    let condition = boolean(random, depth);
    let then = branch(random, depth);
    let otherwise = branch(random, depth);
    let text = format!("if {} {{ {} }} else {{ {} }}", condition.text, then.text, otherwise.text);
    Sample::operand(
        text,
        |state| if condition.values[state] == 1 { then.values[state] } else { otherwise.values[state] },
    )
}

fn boolean(random: &mut Random, depth: usize) -> Sample {
    if depth == 0 {
        return Sample::node(random.below(NODES));
    }
    let depth = depth - 1;
    match random.below(8) {
        0 => Sample::constant(random.bit().into()),
        1 => boolean(random, depth).negated(),
        2 => choice(random, depth, boolean),
        3 | 4 => integer(random, depth).join(pick(random, &COMPARISONS), &integer(random, depth)),
        _ => boolean(random, depth).join(pick(random, &LOGIC), &boolean(random, depth)),
    }
}

fn integer(random: &mut Random, depth: usize) -> Sample {
    if depth == 0 {
        return boolean(random, 0);
    }
    let depth = depth - 1;
    match random.below(7) {
        0 => small_number(random).join(REMAINDER, &Sample::constant(4)),
        1 => small_number(random).join(MULTIPLY, &integer(random, depth)),
        2 => choice(random, depth, integer),
        3 => boolean(random, depth),
        4 => integer(random, depth).join(SUBTRACT, &integer(random, depth)),
        _ => integer(random, depth).join(ADD, &integer(random, depth)),
    }
}

/// From -6 to 6.
fn small_number(random: &mut Random) -> Sample {
    Sample::constant(random.below(13) as i64 - 6)
}

fn formatted(text: &str) -> String {
    let mut errors = Vec::new();
    let ast = parse_file(FileId::default(), text, &Default::default(), &mut errors);
    assert_eq!(errors, [], "{text}");
    format_source(text, &ast)
}

#[test]
fn expressions_mean_what_arithmetic_says() {
    for_seeds(400, |random| {
        let sample = boolean(random, 4);
        let source = format!("network N {{ for i in 0..{NODES} {{ input x[i]; }} y' = {}; }}", sample.text);
        let model = read(&source).unwrap();
        let y = NodeId::new(NODES);
        for (state, &value) in sample.values.iter().enumerate() {
            let next = model.network.update(&(0..=NODES).map(|node| is_on(node, state)).collect());
            assert_eq!(i64::from(next.get(y)), value, "{}", sample.text);
        }
    });
}

#[test]
fn formatting_keeps_comments_and_meaning_and_is_stable() {
    for_seeds(200, |random| {
        let source = format!(
            "use std :: timing :: {{ Delay , Latch as L }} ; module M < N > ( a ) {{ if N > 0 {{ pub o ' = - a < 0 ; }} else {{ pub let o = a ; }} }} \
             network N {{ for i in 0 .. {NODES} {{ input x [ i ] ; }} # [ allow ( unused_let ) ] let u = any ( i in 0 .. 2 : x [ i ] ) ; \
             inst m = M < 2 - 1 > ( a : y ) ; y ' = m . o ^ ( {} ) ^ [ v in x : v @ - 1 ] [ 0 ] ; }} for n in 0 ..= 1 {{ test \"u\" for M < n > {{ update ( v in [ a ] : {{ v }} , {{ * }} ) ; }} }} test \"t\" for N {{ expect y = [ _ , 1 ] ; }}",
            boolean(random, 3).text
        );
        let gaps = [" ", " ", " ", "  ", "\n", "\n\n\n", "\t", "\r\n", " // note\n", "\n// note\n", " /* note */ "];
        let mut text = String::new();
        for token in source.split(' ') {
            text += token;
            text += pick(random, &gaps);
        }
        let once = formatted(&text);
        assert_eq!(formatted(&once), once);
        assert_eq!(once.split_whitespace().collect::<String>(), text.split_whitespace().collect::<String>());
        assert_eq!(read(&once).unwrap().to_string(), read(&text).unwrap().to_string());
    });
}

#[test]
fn written_source_is_already_formatted() {
    for_seeds(60, |random| {
        let text = write_ban(&numbered(any_network(random, 0..=30)), &Default::default());
        assert_eq!(formatted(&text), text);
    });
}
