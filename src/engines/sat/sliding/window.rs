//! The values of every wire along a path, and how each came about.
//!
//! Literals are numbered state by state, from the end of the path backwards. So adding the same number to each literal
//! of a clause slides it along the path. On both sides lies a margin in which every literal is true, and a clause that
//! sticks out of the path is satisfied without any test for that.

use std::ops::{Add, BitXor, Not, Sub};

use crate::ids::{Id, Table, define_id};

/// The states in each margin. A clause that slides must span fewer updates than this.
pub const MARGIN: usize = 32;

define_id!(
    /// A node, or after the nodes a gate of a wide rule.
    Wire
);
define_id!(
    /// A wire in one state.
    Variable
);
define_id!(ClauseId);

/// Twice a variable, plus one if it is negated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Literal(u32);

/// A whole number of states, in literals.
#[derive(Clone, Copy, Debug, Default)]
pub struct Shift(u32);

impl Literal {
    pub fn of(variable: Variable) -> Self {
        Self(2 * variable.index() as u32)
    }

    #[inline]
    pub fn variable(self) -> Variable {
        Variable::new(self.index() / 2)
    }

    #[inline]
    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// What takes `other` here. It is the same wire with the same sign, and no older.
    #[inline]
    pub fn shift_from(self, other: Self) -> Shift {
        Shift(self.0 - other.0)
    }
}

impl Not for Literal {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

impl BitXor<bool> for Literal {
    type Output = Self;

    fn bitxor(self, negate: bool) -> Self {
        Self(self.0 ^ u32::from(negate))
    }
}

impl Add<Shift> for Literal {
    type Output = Self;

    #[inline]
    fn add(self, shift: Shift) -> Self {
        Self(self.0 + shift.0)
    }
}

impl Sub<Shift> for Literal {
    type Output = Self;

    fn sub(self, shift: Shift) -> Self {
        Self(self.0 - shift.0)
    }
}

/// How literals are numbered.
#[derive(Clone, Copy)]
pub struct Layout {
    pub wires: usize,
}

impl Layout {
    /// `wire` is on, `age` states after the first of the numbering.
    pub fn literal(self, wire: Wire, age: usize) -> Literal {
        Literal::of(Variable::new(wire.index())) + self.shift(age)
    }

    pub fn shift(self, states: usize) -> Shift {
        Shift((2 * self.wires * states) as u32)
    }

    pub fn age(self, literal: Literal) -> usize {
        literal.variable().index() / self.wires
    }

    pub fn wire(self, literal: Literal) -> Wire {
        Wire::new(literal.variable().index() % self.wires)
    }

    /// The same wire and sign, at age 0.
    #[inline]
    pub fn ageless(self, literal: Literal) -> Literal {
        Literal(literal.0 % self.shift(1).0)
    }
}

/// If two values add up to at least `True`, a clause that has them can force nothing yet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Value {
    False = 0,
    Open = 1,
    True = 2,
}

/// A clause at one place on the path.
#[derive(Clone, Copy, Debug)]
pub struct Instance {
    pub clause: ClauseId,
    pub shift: Shift,
}

#[derive(Clone, Copy, Default)]
pub struct Origin {
    /// The number of decisions that had been made.
    pub level: u32,
    /// The clause that forced the value. Decisions and facts have none.
    pub reason: Option<Instance>,
}

pub struct Window {
    pub layout: Layout,
    /// The states of the path.
    states: usize,
    /// By literal.
    values: Vec<Value>,
    origins: Table<Variable, Origin>,
    /// The value that each variable had last.
    was_on: Table<Variable, bool>,
    /// The true literals, in the order in which they became so.
    trail: Vec<Literal>,
    /// The place of each decision on the trail.
    decisions: Vec<usize>,
    /// The literals of the trail whose consequences have been drawn.
    propagated: usize,
    /// How many literals have been made true in all, which measures the solver's work.
    pub assignments: usize,
}

impl Window {
    pub fn new(layout: Layout) -> Self {
        Self {
            layout,
            states: 0,
            values: vec![Value::True; 4 * MARGIN * layout.wires],
            origins: Table::default(),
            was_on: Table::default(),
            trail: Vec::new(),
            decisions: Vec::new(),
            propagated: 0,
            assignments: 0,
        }
    }

    /// Adds open states at the old end of the path, until it has `states`.
    pub fn grow(&mut self, states: usize) {
        let literals_per_state = 2 * self.layout.wires;
        self.values.truncate((MARGIN + self.states) * literals_per_state);
        self.values.resize((MARGIN + states) * literals_per_state, Value::Open);
        self.values.resize((2 * MARGIN + states) * literals_per_state, Value::True);
        self.states = states;
        self.origins.resize(self.variables().end, Origin::default());
        self.was_on.resize(self.variables().end, false);
    }

    /// The numbers of the variables of the path.
    pub fn variables(&self) -> std::ops::Range<usize> {
        MARGIN * self.layout.wires..(MARGIN + self.states) * self.layout.wires
    }

    /// What takes a literal of age 0 to each state of the path.
    pub fn shifts(&self) -> impl Iterator<Item = Shift> + use<> {
        let layout = self.layout;
        (MARGIN..MARGIN + self.states).map(move |age| layout.shift(age))
    }

    /// `wire` is on at the end of the path.
    pub fn at_end(&self, wire: Wire) -> Literal {
        self.layout.literal(wire, MARGIN)
    }

    #[inline]
    pub fn value(&self, literal: Literal) -> Value {
        self.values[literal.index()]
    }

    #[inline]
    pub fn is_open(&self, variable: Variable) -> bool {
        self.value(Literal::of(variable)) == Value::Open
    }

    /// It is only of use while the variable has a value.
    #[inline]
    pub fn origin(&self, variable: Variable) -> Origin {
        self.origins[variable]
    }

    pub fn level(&self) -> u32 {
        self.decisions.len() as u32
    }

    pub fn trail(&self) -> &[Literal] {
        &self.trail
    }

    /// The trail up to the end of `level`.
    pub fn trail_through(&self, level: u32) -> &[Literal] {
        let end = self.decisions.get(level as usize).copied().unwrap_or(self.trail.len());
        &self.trail[..end]
    }

    #[inline]
    pub fn assign(&mut self, literal: Literal, reason: Option<Instance>) {
        self.values[literal.index()] = Value::True;
        self.values[(!literal).index()] = Value::False;
        self.origins[literal.variable()] = Origin { level: self.level(), reason };
        self.trail.push(literal);
        self.assignments += 1;
    }

    /// Gives `variable` the value that it had last, on a new level.
    pub fn decide(&mut self, variable: Variable) {
        self.decisions.push(self.trail.len());
        self.assign(Literal::of(variable) ^ !self.was_on[variable], None);
    }

    /// A literal that has become false, and whose clauses have not been looked at since.
    #[inline]
    pub fn next_false(&mut self) -> Option<Literal> {
        let literal = *self.trail.get(self.propagated)?;
        self.propagated += 1;
        Some(!literal)
    }

    /// Takes back the decisions after `level`, and all that followed from them.
    pub fn backtrack(&mut self, level: u32) {
        let kept = self.trail_through(level).len();
        for literal in self.trail.drain(kept..) {
            self.values[literal.index()] = Value::Open;
            self.values[(!literal).index()] = Value::Open;
            self.was_on[literal.variable()] = !literal.is_negated();
        }
        self.decisions.truncate(level as usize);
        self.propagated = self.propagated.min(kept);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_margins_are_true_both_ways_and_the_old_one_moves_as_the_path_grows() {
        let layout = Layout { wires: 3 };
        let mut window = Window::new(layout);
        let values = |window: &Window, age: usize| {
            let literal = layout.literal(Wire::new(2), age);
            [window.value(literal), window.value(!literal)]
        };
        window.grow(1);
        window.assign(window.at_end(Wire::new(2)), None);
        assert_eq!(values(&window, MARGIN + 1), [Value::True; 2]);
        window.grow(2);
        assert_eq!(values(&window, MARGIN - 1), [Value::True; 2]);
        assert_eq!(values(&window, MARGIN), [Value::True, Value::False]);
        assert_eq!(values(&window, MARGIN + 1), [Value::Open; 2]);
        assert_eq!(values(&window, 2 * MARGIN + 1), [Value::True; 2]);
    }
}
