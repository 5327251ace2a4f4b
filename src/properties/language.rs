use super::formats::read;
use super::{for_seeds, pick};
use crate::diagnostics::FileId;
use crate::ids::Id;
use crate::ir::NodeId;
use crate::random::Random;
use crate::syntax::{format_source, parse_file};

const NODES: usize = 4;

/// Source with only the parentheses that it needs, its tightness, and its value in each state.
struct Sample {
    text: String,
    tightness: usize,
    values: Vec<i64>,
}

impl Sample {
    fn within(&self, tightness: usize) -> String {
        if self.tightness < tightness { format!("({})", self.text) } else { self.text.clone() }
    }

    fn join(&self, (symbol, tightness, apply): (&str, usize, fn(i64, i64) -> i64), right: &Self) -> Self {
        let (left_needs, right_needs) = match symbol {
            "=>" => (tightness + 1, tightness),
            _ if tightness == 5 => (tightness + 1, tightness + 1),
            _ => (tightness, tightness + 1),
        };
        let values = self.values.iter().zip(&right.values).map(|(&a, &b)| apply(a, b)).collect();
        Self { text: format!("{} {symbol} {}", self.within(left_needs), right.within(right_needs)), tightness, values }
    }
}

fn constant(value: i64) -> Sample {
    Sample { text: value.to_string(), tightness: 8, values: vec![value; 1 << NODES] }
}

fn choice(random: &mut Random, depth: usize, branch: fn(&mut Random, usize) -> Sample) -> Sample {
    let (condition, then, otherwise) = (boolean(random, depth), branch(random, depth), branch(random, depth));
    let values = (0..1 << NODES)
        .map(|state| if condition.values[state] == 1 { then.values[state] } else { otherwise.values[state] })
        .collect();
    Sample {
        text: format!("if {} {{ {} }} else {{ {} }}", condition.text, then.text, otherwise.text),
        tightness: 8,
        values,
    }
}

fn boolean(random: &mut Random, depth: usize) -> Sample {
    type Operator = (&'static str, usize, fn(i64, i64) -> i64);
    let logic: [Operator; 5] = [
        ("<=>", 0, |a, b| 1 ^ a ^ b),
        ("=>", 1, |a, b| 1 ^ a | b),
        ("|", 2, |a, b| a | b),
        ("^", 3, |a, b| a ^ b),
        ("&", 4, |a, b| a & b),
    ];
    let order: [Operator; 4] = [
        ("==", 5, |a, b| (a == b).into()),
        ("!=", 5, |a, b| (a != b).into()),
        ("<", 5, |a, b| (a < b).into()),
        (">=", 5, |a, b| (a >= b).into()),
    ];
    let (node, Some(depth)) = (random.below(NODES), depth.checked_sub(1)) else {
        let node = random.below(NODES);
        return Sample {
            text: format!("x[{node}]"),
            tightness: 8,
            values: (0..1 << NODES).map(|state| state >> node & 1).collect(),
        };
    };
    match random.below(8) {
        0 => constant(node as i64 % 2),
        1 => Some(boolean(random, depth))
            .map(|inner| Sample {
                text: format!("!{}", inner.within(8)),
                tightness: 8,
                values: inner.values.iter().map(|value| 1 - value).collect(),
            })
            .unwrap(),
        2 => choice(random, depth, boolean),
        3 | 4 => integer(random, depth).join(pick(random, &order), &integer(random, depth)),
        _ => boolean(random, depth).join(pick(random, &logic), &boolean(random, depth)),
    }
}

fn integer(random: &mut Random, depth: usize) -> Sample {
    let (number, Some(depth)) = (constant(random.below(13) as i64 - 6), depth.checked_sub(1)) else {
        return boolean(random, 0);
    };
    match random.below(7) {
        0 => number.join(("%", 7, i64::rem_euclid), &constant(4)),
        1 => number.join(("*", 7, |a, b| a * b), &integer(random, depth)),
        2 => choice(random, depth, integer),
        3 => boolean(random, depth),
        4 => integer(random, depth).join(("-", 6, |a, b| a - b), &integer(random, depth)),
        _ => integer(random, depth).join(("+", 6, |a, b| a + b), &integer(random, depth)),
    }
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
        let model =
            read(&format!("network N {{ for i in 0..{NODES} {{ input x[i]; }} y' = {}; }}", sample.text)).unwrap();
        for (state, &value) in sample.values.iter().enumerate() {
            let next = model.network.update(&(0..=NODES).map(|node| state >> node & 1 == 1).collect());
            assert_eq!(i64::from(next.get(NodeId::new(NODES))), value, "{}", sample.text);
        }
    });
}

#[test]
fn formatting_keeps_comments_and_meaning_and_is_stable() {
    for_seeds(200, |random| {
        let source = format!(
            "use std :: timing :: {{ Delay , Latch as L }} ; module M < N > ( a ) {{ if N > 0 {{ pub o ' = - a < 0 ; }} else {{ pub let o = a ; }} }} \
             network N {{ for i in 0 .. {NODES} {{ input x [ i ] ; }} # [ allow ( unused_let ) ] let u = any ( i in 0 .. 2 : x [ i ] ) ; \
             inst m = M < 2 - 1 > ( a : y ) ; y ' = m . o ^ ( {} ) ; }} test \"t\" for N {{ expect y = [ _ , 1 ] ; }}",
            boolean(random, 3).text
        );
        let gaps = [" ", " ", " ", "  ", "\n", "\n\n\n", "\t", "\r\n", " // note\n", "\n// note\n", " /* note */ "];
        let text: String = source.split(' ').map(|token| format!("{token}{}", pick(random, &gaps))).collect();
        let once = formatted(&text);
        assert_eq!(formatted(&once), once);
        assert_eq!(once.split_whitespace().collect::<String>(), text.split_whitespace().collect::<String>());
        assert_eq!(read(&once).unwrap().to_string(), read(&text).unwrap().to_string());
    });
}

#[test]
fn written_source_is_already_formatted() {
    for_seeds(60, |random| {
        let text = crate::formats::write_ban(&super::generate::numbered(super::generate::any_network(random, 0..=30)));
        assert_eq!(formatted(&text), text);
    });
}
