//! A routine, step by step. The interpreter does each step, and the compiler writes it down, so they agree to the last bit.

use smallvec::SmallVec;

use super::plan::{Plan, Routine};
use super::tree::{Group, Place, add_up};
use crate::ids::{Id, Table};
use crate::ir::{Arithmetic, ComponentId, Gate, GateId, Lit, Process, Term, TermId, usable_rate};

pub trait Machine {
    type Bit: Copy;
    type Number: Copy;

    fn off(&mut self) -> Self::Bit;
    fn load_bit(&mut self, byte: usize) -> Self::Bit;
    fn store_bit(&mut self, byte: usize, bit: Self::Bit);
    fn not(&mut self, bit: Self::Bit) -> Self::Bit;
    fn and(&mut self, a: Self::Bit, b: Self::Bit) -> Self::Bit;
    fn xor(&mut self, a: Self::Bit, b: Self::Bit) -> Self::Bit;
    fn zero(&mut self) -> Self::Number;
    fn load(&mut self, place: Place) -> Self::Number;
    fn store(&mut self, place: Place, number: Self::Number);
    fn calculate(&mut self, operation: Arithmetic, a: Self::Number, b: Self::Number) -> Self::Number;
    fn select(&mut self, condition: Self::Bit, then: Self::Number, otherwise: Self::Number) -> Self::Number;
    /// As [`usable_rate`].
    fn usable(&mut self, rate: Self::Number) -> Self::Number;
}

/// The value of each gate and term, as far as the present routine has worked them out.
#[derive(Clone)]
pub struct Scratch<Bit, Number> {
    gates: Table<GateId, Bit>,
    terms: Table<TermId, Number>,
}

impl<Bit: Copy, Number: Copy> Scratch<Bit, Number> {
    pub fn new(plan: &Plan, bit: Bit, number: Number) -> Self {
        let Process { network, rates, .. } = &plan.process;
        Self { gates: Table::filled(bit, network.circuit.size()), terms: Table::filled(number, rates.terms.0.len()) }
    }

    pub fn perform(&mut self, routine: &Routine, plan: &Plan, machine: &mut impl Machine<Bit = Bit, Number = Number>) {
        let Process { network, levels, rates } = &plan.process;
        if let Some(moved) = routine.moved {
            self.evaluate(&routine.gates_before, plan, machine);
            for bit in levels.bits(moved) {
                let next = if levels.is_multi_valued(moved) {
                    self.wire(network.rules[bit], machine)
                } else {
                    let present = machine.load_bit(bit.index());
                    machine.not(present)
                };
                machine.store_bit(bit.index(), next);
            }
        }
        self.evaluate(&routine.gates, plan, machine);
        for &id in &routine.terms {
            self.terms[id] = match rates.terms.0[id] {
                Term::Number(_) => machine.load(plan.term_place(id)),
                Term::Select(wire, branches) => {
                    select(self.gates[wire.gate()], wire, branches.map(|it| self.terms[it]), machine)
                }
                Term::Binary(operation, [a, b]) => machine.calculate(operation, self.terms[a], self.terms[b]),
            };
        }
        for &component in &routine.components {
            let rate = self.rate(component, plan, machine);
            machine.store(Place::new(component.index()), rate);
        }
        for &id in &routine.watched {
            let value = self.wire(plan.watched[id], machine);
            machine.store_bit(network.size() + id.index(), value);
        }
        for &group in &routine.groups {
            add_group(&plan.tree.groups[group], machine);
        }
    }

    fn evaluate(&mut self, gates: &[GateId], plan: &Plan, machine: &mut impl Machine<Bit = Bit>) {
        for &id in gates {
            self.gates[id] = match plan.process.network.circuit.gates()[id] {
                Gate::False => machine.off(),
                Gate::Var(bit) => machine.load_bit(bit.index()),
                Gate::And(a, b) => {
                    let (a, b) = (self.wire(a, machine), self.wire(b, machine));
                    machine.and(a, b)
                }
                Gate::Xor(a, b) => {
                    let (a, b) = (self.wire(a, machine), self.wire(b, machine));
                    machine.xor(a, b)
                }
            };
        }
    }

    fn wire(&self, wire: Lit, machine: &mut impl Machine<Bit = Bit>) -> Bit {
        let value = self.gates[wire.gate()];
        if wire.is_negated() { machine.not(value) } else { value }
    }

    fn rate(
        &self,
        component: ComponentId,
        plan: &Plan,
        machine: &mut impl Machine<Bit = Bit, Number = Number>,
    ) -> Number {
        let rates = &plan.process.rates;
        let [down, up] = [1, 0].map(|way| {
            let (root, factor) = (rates.of[component][way], machine.load(plan.factor_place(component, way)));
            if rates.terms.as_number(root).is_some() {
                return factor;
            }
            let rate = machine.usable(self.terms[root]);
            machine.calculate(Arithmetic::Multiply, rate, factor)
        });
        let [moves, falls] = plan.moves[component];
        let either = select(self.gates[falls.gate()], falls, [down, up], machine);
        select(self.gates[moves.gate()], moves, [either, machine.zero()], machine)
    }
}

/// `gate` is the value of the gate of `wire`.
fn select<M: Machine>(gate: M::Bit, wire: Lit, [then, otherwise]: [M::Number; 2], machine: &mut M) -> M::Number {
    if wire.is_negated() { machine.select(gate, otherwise, then) } else { machine.select(gate, then, otherwise) }
}

fn add_group<M: Machine>(group: &Group, machine: &mut M) {
    let mut sums: SmallVec<[M::Number; 8]> =
        group.weights.clone().map(|place| machine.load(Place::new(place))).collect();
    add_up(&mut sums, |a, b| machine.calculate(Arithmetic::Add, a, b));
    machine.store(group.total, sums.pop().expect("no group is empty"));
    for (place, sum) in (group.sums + 1..).zip(sums) {
        machine.store(Place::new(place), sum);
    }
}

/// All that a run keeps. It is the interpreter too.
#[derive(Clone)]
pub struct Store {
    pub bytes: Vec<u8>,
    pub numbers: Vec<f64>,
}

impl Machine for Store {
    type Bit = u8;
    type Number = f64;

    fn off(&mut self) -> u8 {
        0
    }

    fn load_bit(&mut self, byte: usize) -> u8 {
        self.bytes[byte]
    }

    fn store_bit(&mut self, byte: usize, bit: u8) {
        self.bytes[byte] = bit;
    }

    fn not(&mut self, bit: u8) -> u8 {
        bit ^ 1
    }

    fn and(&mut self, a: u8, b: u8) -> u8 {
        a & b
    }

    fn xor(&mut self, a: u8, b: u8) -> u8 {
        a ^ b
    }

    fn zero(&mut self) -> f64 {
        0.0
    }

    fn load(&mut self, place: Place) -> f64 {
        self.numbers[place.index()]
    }

    fn store(&mut self, place: Place, number: f64) {
        self.numbers[place.index()] = number;
    }

    fn calculate(&mut self, operation: Arithmetic, a: f64, b: f64) -> f64 {
        operation.of(a, b)
    }

    fn select(&mut self, condition: u8, then: f64, otherwise: f64) -> f64 {
        if condition != 0 { then } else { otherwise }
    }

    fn usable(&mut self, rate: f64) -> f64 {
        usable_rate(rate)
    }
}
