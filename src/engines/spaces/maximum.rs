//! The greatest value of a wire, where some of its variables each range over one value or both.
//!
//! An `or` can be true if either operand can. An `and` can be true if both can, provided that they do not pull one
//! variable two ways. If they do, that variable is given each value in turn, which simplifies the wire:
//! `(x | a) & (!x | b)` can be true if `x` can be off and `a` can be true, or `x` can be on and `b` can be true.
//! Equal wires are done once. In the worst case this is exponential, as it must be, since it decides satisfiability.

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Range;
use crate::engines::Context;
use crate::ids::{Id, Table};
use crate::ir::{Circuit, Gate, GateId, Lit};
use crate::watch::Halt;

pub struct Maximiser<'a> {
    circuit: &'a mut Circuit,
    /// The number of the first variable that ranges. The others follow it.
    first: usize,
    ranges: &'a [Range],
    /// For each gate, the places in `ranges` of the variables that may lower it, and of those that may raise it.
    pulls: Table<GateId, [FixedBitSet; 2]>,
    known: FxHashMap<Lit, Lit>,
}

/// How the greatest value of a wire comes from those of two simpler ones.
#[derive(Clone, Copy)]
enum Recipe {
    Either([Lit; 2]),
    Both([Lit; 2]),
    /// The wire with the variable at this place off, and on.
    Cases(usize, [Lit; 2]),
}

impl<'a> Maximiser<'a> {
    pub fn new(circuit: &'a mut Circuit, first: usize, ranges: &'a [Range]) -> Self {
        Self { circuit, first, ranges, pulls: Table::default(), known: FxHashMap::default() }
    }

    /// A wire of the same circuit that reads no ranging variable.
    pub fn greatest(mut self, root: Lit, context: &Context) -> Result<Lit, Halt> {
        let bytes_per_gate = 250 + self.ranges.len() as u64 / 4;
        let mut pending: Vec<(Lit, Option<Recipe>)> = vec![(root, None)];
        while let Some((wire, recipe)) = pending.pop() {
            if let Some(recipe) = recipe {
                let greatest = self.follow(recipe);
                self.known.insert(wire, greatest);
                continue;
            }
            if self.known.contains_key(&wire) {
                continue;
            }
            context.memory.reserve(self.circuit.size() as u64 * bytes_per_gate)?;
            self.find_pulls_of_new_gates();
            if let Some(greatest) = self.at_once(wire) {
                self.known.insert(wire, greatest);
                continue;
            }
            context.watch.check_turn()?;
            let recipe = self.recipe(wire);
            let (Recipe::Either(parts) | Recipe::Both(parts) | Recipe::Cases(_, parts)) = recipe;
            pending.push((wire, Some(recipe)));
            pending.extend(parts.map(|part| (part, None)));
        }
        Ok(self.known[&root])
    }

    fn place_of(&self, gate: Gate) -> Option<usize> {
        let Gate::Var(var) = gate else { return None };
        var.index().checked_sub(self.first)
    }

    /// Those that may lower `wire`, and those that may raise it.
    fn pulls_on(&self, wire: Lit) -> [&FixedBitSet; 2] {
        let [lowering, raising] = &self.pulls[wire.gate()];
        if wire.is_negated() { [raising, lowering] } else { [lowering, raising] }
    }

    fn find_pulls_of_new_gates(&mut self) {
        while let Some(&gate) = self.circuit.gates().get(self.pulls.len()) {
            let mut lowering = FixedBitSet::with_capacity(self.ranges.len());
            let mut raising = lowering.clone();
            raising.extend(self.place_of(gate));
            for operand in gate.operands() {
                let [down, up] = self.pulls_on(operand);
                lowering.union_with(down);
                raising.union_with(up);
            }
            if let Gate::Xor(..) = gate {
                lowering.union_with(&raising);
                raising.clone_from(&lowering);
            }
            self.pulls.push([lowering, raising]);
        }
    }

    fn at_once(&self, wire: Lit) -> Option<Lit> {
        if let Some(place) = self.place_of(self.circuit.gate(wire)) {
            let Range { low, high } = self.ranges[place];
            return Some(if wire.is_negated() { !low } else { high });
        }
        if self.pulls_on(wire).iter().all(|pulls| pulls.is_clear()) { Some(wire) } else { None }
    }

    fn recipe(&mut self, wire: Lit) -> Recipe {
        let (a, b) = match self.circuit.gate(wire) {
            Gate::And(a, b) if wire.is_negated() => return Recipe::Either([!a, !b]),
            Gate::And(a, b) => (a, b),
            Gate::Xor(a, b) => {
                let b = b ^ wire.is_negated();
                return Recipe::Either([self.circuit.and(a, !b), self.circuit.and(!a, b)]);
            }
            Gate::False | Gate::Var(_) => unreachable!("those are known at once"),
        };
        let [a_down, a_up] = self.pulls_on(a);
        let [b_down, b_up] = self.pulls_on(b);
        let pulled_two_ways = [a_down.intersection(b_up).next(), a_up.intersection(b_down).next()];
        match pulled_two_ways.into_iter().flatten().min() {
            Some(place) => Recipe::Cases(place, self.cofactors(wire, place)),
            None => Recipe::Both([a, b]),
        }
    }

    fn follow(&mut self, recipe: Recipe) -> Lit {
        let greatest = |parts: [Lit; 2]| parts.map(|part| self.known[&part]);
        match recipe {
            Recipe::Either(parts) => self.circuit.any(greatest(parts)),
            Recipe::Both(parts) => self.circuit.all(greatest(parts)),
            Recipe::Cases(place, parts) => {
                let [if_off, if_on] = greatest(parts);
                let Range { low, high } = self.ranges[place];
                let cases = [self.circuit.and(!low, if_off), self.circuit.and(high, if_on)];
                self.circuit.any(cases)
            }
        }
    }

    /// `wire` with the variable at `place` off, and on.
    fn cofactors(&mut self, wire: Lit, place: usize) -> [Lit; 2] {
        let mut readers = FxHashSet::default();
        let mut pending = vec![wire];
        while let Some(next) = pending.pop() {
            let reads_it = self.pulls_on(next).iter().any(|pulls| pulls.contains(place));
            if reads_it && readers.insert(next.gate()) {
                pending.extend(self.circuit.gate(next).operands());
            }
        }
        let mut readers = Vec::from_iter(readers);
        readers.sort_unstable();
        [false, true].map(|value| self.rebuilt(wire, &readers, value))
    }

    /// `readers` are in order, and the only variable among them gets `value`.
    fn rebuilt(&mut self, wire: Lit, readers: &[GateId], value: bool) -> Lit {
        let mut copies: Vec<Lit> = Vec::with_capacity(readers.len());
        let copy_of = |copies: &[Lit], wire: Lit| match readers.binary_search(&wire.gate()) {
            Ok(place) => copies[place] ^ wire.is_negated(),
            Err(_) => wire,
        };
        for &id in readers {
            let copy = match self.circuit.gates()[id] {
                Gate::Var(_) => value.into(),
                gate => self.circuit.add(gate, |operand| copy_of(&copies, operand)),
            };
            copies.push(copy);
        }
        copy_of(&copies, wire)
    }
}
