//! Formulas with infix operators.
//!
//! A circuit stores a shared part once, but a formula repeats it at every use, so the text can be exponentially longer.
//! [`Infix::sharing`] prevents that. It goes through the gates, operands first, and names each one that is used more
//! than once and whose text is long; a named gate then counts as one leaf in the gates above it. What is still repeated
//! is short, so the text is linear in the circuit. If two rules hold the same or of nine nodes, it is written once as
//! `part`, and they become `part & a` and `part & b`. Had it three nodes, both would spell it out.

use rustc_hash::FxHashMap;

use super::tree::{Event, Shape, walk};
use crate::ids::Table;
use crate::ir::{Circuit, Connective, GateId, Lit, NodeId};

const MOST_REPEATED_LEAVES: u64 = 8;
const DEEPEST: u32 = 64;

/// A line is broken at the first operator past this many bytes.
const WIDTH: usize = 90;
/// The same outside all parentheses, which is the better place to break.
const OUTERMOST_WIDTH: usize = 60;
const INDENT: &str = "    ";
const MOST_EXTRA_INDENTS: usize = 4;

/// How a dialect spells things.
#[derive(Clone, Copy)]
pub struct Infix {
    pub not: &'static str,
    pub and: &'static str,
    pub or: &'static str,
    pub xor: &'static str,
    /// False, then true.
    pub constants: [&'static str; 2],
    /// Whether a long formula may go on over several lines.
    pub wraps: bool,
}

/// A formula's text, and the definitions of the parts that it names.
pub struct Formulas<'a> {
    style: Infix,
    circuit: &'a Circuit,
    names: Table<GateId, Option<String>>,
    /// For the variables whose negation has a spelling of its own, as `x >= 2` has `x < 2`.
    pub negations: FxHashMap<NodeId, String>,
    /// The named gates, each after those that it uses.
    pub shared: Vec<Lit>,
}

impl Infix {
    pub const SYMBOLS: Self = Self { not: "!", and: "&", or: "|", xor: "^", constants: ["0", "1"], wraps: false };
    pub const PAPER: Self = Self { not: "¬", and: "∧", or: "∨", xor: "⊕", ..Self::SYMBOLS };

    /// Formulas in which every part is written out.
    pub fn flat<'a>(self, circuit: &'a Circuit, name_of: impl Fn(NodeId) -> String) -> Formulas<'a> {
        let names = circuit.gates().ids().map(|id| circuit.as_var(Lit::of(id)).map(&name_of)).collect();
        Formulas { style: self, circuit, names, negations: FxHashMap::default(), shared: Vec::new() }
    }

    /// Formulas for `roots` that name what is shared or very deep, and so stay linear in the circuit.
    pub fn sharing<'a>(
        self,
        circuit: &'a Circuit,
        roots: impl IntoIterator<Item = Lit>,
        name_of: impl Fn(NodeId) -> String,
        mut fresh_name: impl FnMut() -> String,
    ) -> Formulas<'a> {
        let mut formulas = self.flat(circuit, name_of);
        let uses = count_uses(circuit, roots);
        let mut shapes = Table::filled(Shape::LEAF, circuit.size());
        for (id, &gate) in circuit.gates().entries() {
            if uses[id] == 0 {
                continue;
            }
            let shape = Shape::of(gate, &shapes);
            let is_long_repeat = uses[id] > 1 && shape.leaves > MOST_REPEATED_LEAVES;
            if is_long_repeat || shape.depth > DEEPEST {
                formulas.names[id] = Some(fresh_name());
                formulas.shared.push(Lit::of(id));
            } else {
                shapes[id] = shape;
            }
        }
        formulas
    }

    fn operator(&self, connective: Connective) -> &'static str {
        match connective {
            Connective::And => self.and,
            Connective::Or => self.or,
            // A circuit has no other gates.
            _ => self.xor,
        }
    }
}

/// For each gate, how many roots and gates under the roots read it.
fn count_uses(circuit: &Circuit, roots: impl IntoIterator<Item = Lit>) -> Table<GateId, u32> {
    let mut uses = Table::filled(0, circuit.size());
    for root in roots {
        uses[root.gate()] += 1;
    }
    // Going backwards, a gate's count is final by the time it is reached.
    for (id, gate) in circuit.gates().entries().rev() {
        if uses[id] > 0 {
            for operand in gate.operands() {
                uses[operand.gate()] += 1;
            }
        }
    }
    uses
}

impl Formulas<'_> {
    /// Appends the formula of `root`, or its name if it has one.
    pub fn write(&self, root: Lit, out: &mut String) {
        if self.names[root.gate()].is_some() {
            self.write_leaf(root, out);
        } else {
            self.write_definition(root, out);
        }
    }

    /// Appends the formula of `root`, even if it has a name.
    pub fn write_definition(&self, root: Lit, out: &mut String) {
        // The outermost operator is at depth 1, and has no parentheses.
        let mut depth = 0usize;
        let mut line_start = out.len();
        for event in walk(self.circuit, root, |id| self.names[id].is_some()) {
            match event {
                Event::Leaf(lit) => self.write_leaf(lit, out),
                Event::Open(_) => {
                    if depth > 0 {
                        out.push('(');
                    }
                    depth += 1;
                }
                Event::Close => {
                    depth -= 1;
                    if depth > 0 {
                        out.push(')');
                    }
                }
                Event::Between(connective) => {
                    let width = if depth == 1 { OUTERMOST_WIDTH } else { WIDTH };
                    if self.style.wraps && out.len() - line_start > width {
                        line_start = out.len();
                        let extra_indents = (depth - 1).clamp(1, MOST_EXTRA_INDENTS);
                        out.push('\n');
                        out.push_str(&INDENT.repeat(1 + extra_indents));
                    } else {
                        out.push(' ');
                    }
                    out.push_str(self.style.operator(connective));
                    out.push(' ');
                }
            }
        }
    }

    fn write_leaf(&self, lit: Lit, out: &mut String) {
        let Some(name) = &self.names[lit.gate()] else {
            let [zero, one] = self.style.constants;
            out.push_str(if lit == Lit::TRUE { one } else { zero });
            return;
        };
        if lit.is_negated() {
            if let Some(negation) = self.circuit.as_var(lit).and_then(|var| self.negations.get(&var)) {
                out.push_str(negation);
                return;
            }
            out.push_str(self.style.not);
        }
        out.push_str(name);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ids::{Id, ids};

    fn letter(node: NodeId) -> String {
        char::from(b'a' + node.index() as u8).to_string()
    }

    fn variables(count: usize, circuit: &mut Circuit) -> Vec<Lit> {
        let mut variables = Vec::new();
        for node in ids(count) {
            variables.push(circuit.var(node));
        }
        variables
    }

    fn text(formulas: &Formulas, root: Lit) -> String {
        let mut out = String::new();
        formulas.write(root, &mut out);
        out
    }

    #[test]
    fn negations_reach_the_names_and_chains_lose_their_parentheses() {
        let mut circuit = Circuit::default();
        let variables = variables(4, &mut circuit);
        let chain = circuit.all(variables[..3].iter().copied());
        let root = circuit.or(chain, variables[3]);
        let formulas = Infix::SYMBOLS.flat(&circuit, letter);
        assert_eq!(text(&formulas, chain), "a & b & c");
        assert_eq!(text(&formulas, !root), "!d & (!a | !b | !c)");
        assert_eq!(text(&formulas, Lit::TRUE), "1");
    }

    #[test]
    fn only_a_part_that_is_both_long_and_repeated_gets_a_name() {
        let mut circuit = Circuit::default();
        let variables = variables(11, &mut circuit);
        let long = circuit.all(variables[..9].iter().copied());
        let short = circuit.and(variables[9], variables[10]);
        let shared = |roots: &[Lit]| {
            Infix::SYMBOLS.sharing(&circuit, roots.iter().copied(), letter, || "part".to_owned()).shared
        };
        assert_eq!(shared(&[long, short, short]), []);
        assert_eq!(shared(&[long, !long]), [long]);
    }
}
