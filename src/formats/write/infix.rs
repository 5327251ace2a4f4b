//! Formulas with infix operators.

use super::formula::{Event, walk};
use crate::ids::Table;
use crate::ir::{Circuit, Connective, GateId, Lit, NodeId};

/// How a dialect spells things.
#[derive(Clone, Copy)]
pub struct Infix {
    pub not: &'static str,
    pub and: &'static str,
    pub or: &'static str,
    pub xor: &'static str,
    pub constants: [&'static str; 2],
    /// Whether a long formula may go on over several lines.
    pub wraps: bool,
}

/// A formula's text, and the definitions of the parts that it names.
pub struct Formulas<'a> {
    style: Infix,
    circuit: &'a Circuit,
    names: Table<GateId, Option<String>>,
    /// The named gates, each after those that it uses.
    pub shared: Vec<Lit>,
}

impl Infix {
    pub const SYMBOLS: Self = Self { not: "!", and: "&", or: "|", xor: "^", constants: ["0", "1"], wraps: false };
    pub const PAPER: Self = Self { not: "¬", and: "∧", or: "∨", xor: "⊕", ..Self::SYMBOLS };

    /// Formulas in which every part is written out.
    pub fn flat<'a>(self, circuit: &'a Circuit, name_of: impl Fn(NodeId) -> String) -> Formulas<'a> {
        let names = circuit.gates().ids().map(|id| circuit.as_var(Lit::of(id)).map(&name_of)).collect();
        Formulas { style: self, circuit, names, shared: Vec::new() }
    }

    /// Formulas for `roots` that name what is shared or very deep, and so stay linear in the circuit.
    pub fn sharing<'a>(
        self,
        circuit: &'a Circuit,
        roots: impl IntoIterator<Item = Lit>,
        name_of: impl Fn(NodeId) -> String,
        mut fresh_name: impl FnMut() -> String,
    ) -> Formulas<'a> {
        const MOST_REPEATED_LEAVES: usize = 8;
        const DEEPEST: usize = 64;
        let mut formulas = self.flat(circuit, name_of);
        let mut uses = Table::<GateId, u32>::filled(0, circuit.size());
        roots.into_iter().for_each(|root| uses[root.gate()] += 1);
        for (id, gate) in circuit.gates().entries().rev() {
            gate.operands()
                .filter(|_| uses[id] > 0)
                .collect::<Vec<_>>()
                .into_iter()
                .for_each(|lit| uses[lit.gate()] += 1);
        }
        let mut shapes = Table::<GateId, (usize, usize)>::filled((1, 0), circuit.size());
        for (id, gate) in circuit.gates().entries().filter(|&(id, gate)| gate.is_logic() && uses[id] > 0) {
            let shape = |lit: Lit| (shapes[lit.gate()].0, shapes[lit.gate()].1 + usize::from(lit.is_negated()));
            let (leaves, depth) = gate.operands().map(shape).fold((0, 0), |a, b| (a.0 + b.0, a.1.max(b.1)));
            if uses[id] > 1 && leaves > MOST_REPEATED_LEAVES || depth > DEEPEST {
                formulas.names[id] = Some(fresh_name());
                formulas.shared.push(Lit::of(id));
            } else {
                shapes[id] = (leaves, depth);
            }
        }
        formulas
    }
}

impl Formulas<'_> {
    /// Appends the formula of `root`, or its name if it has one.
    pub fn write(&self, root: Lit, out: &mut String) {
        if self.names[root.gate()].is_some() { self.write_leaf(root, out) } else { self.write_definition(root, out) }
    }

    pub fn write_definition(&self, root: Lit, out: &mut String) {
        const WIDTH: usize = 90;
        let (mut depth, mut line_start) = (0usize, out.len());
        walk(
            self.circuit,
            root,
            |id| self.names[id].is_some(),
            |event| match event {
                Event::Leaf(lit) => self.write_leaf(lit, out),
                Event::Open(_) => {
                    out.extend((depth > 0).then_some('('));
                    depth += 1;
                }
                Event::Close => {
                    depth -= 1;
                    out.extend((depth > 0).then_some(')'));
                }
                Event::Between(connective) => {
                    // Shallow operators are the better places to break.
                    if self.style.wraps && out.len() - line_start > WIDTH - 30 * usize::from(depth == 1) {
                        line_start = out.len();
                        out.push('\n');
                        out.push_str(&"    ".repeat(1 + (depth - 1).clamp(1, 4)));
                    } else {
                        out.push(' ');
                    }
                    out.push_str(match connective {
                        Connective::And => self.style.and,
                        Connective::Or => self.style.or,
                        _ => self.style.xor,
                    });
                    out.push(' ');
                }
            },
        );
    }

    fn write_leaf(&self, lit: Lit, out: &mut String) {
        match &self.names[lit.gate()] {
            Some(name) => out.extend([if lit.is_negated() { self.style.not } else { "" }, name]),
            None => out.push_str(self.style.constants[usize::from(lit == Lit::TRUE)]),
        }
    }
}
