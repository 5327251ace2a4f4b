//! The update as gates of three inputs, each with any truth table.
//!
//! A *cut* of a gate is up to three gates below it that decide its value, so one instruction can compute it from them.
//! `(a & b) | (!a & c)` is three gates, and one instruction on the cut `a, b, c`. Each gate gets the cut with the least *area
//! flow*: its own instruction, and a share of those under each leaf, which divides them among its readers.
//!
//! A rule that is a random table has no good cuts. It is cheaper as a tree of choices between tables of three variables:
//! one on five variables is four tables and three choices, whatever its circuit is.

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::program::{Slot, SlotLit};
use crate::ids::{Id, Table};
use crate::ir::{Cones, Gate, GateId, Lit, Network, NodeId};
use crate::logic::{Tabulator, Truth};

/// The tables of the three operands themselves. The first operand is the highest bit of a row's number.
pub const COLUMNS: [u8; 3] = [0xf0, 0xcc, 0xaa];
/// Past this many variables, a tree of choices has more instructions than any circuit that is worth running.
const WIDEST_TREE: usize = 8;
/// More cuts for each gate seldom save an instruction.
const CUTS_KEPT: usize = 6;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Ternary {
    pub table: u8,
    /// One that the table does not read repeats another.
    pub operands: [Slot; 3],
}

/// The slots are the nodes, and then one for each gate.
pub struct TernaryProgram {
    pub gates: Vec<Ternary>,
    pub results: Table<NodeId, Slot>,
}

/// The value of `table` in eight cases at once, where the operands have the values `columns`.
pub fn applied(table: u8, columns: [u8; 3]) -> u8 {
    let mut result = 0;
    for case in 0..8 {
        let row = columns.iter().fold(0, |row, column| (row << 1) | ((column >> case) & 1));
        result |= ((table >> row) & 1) << case;
    }
    result
}

fn negated_if(table: u8, is_negated: bool) -> u8 {
    if is_negated { !table } else { table }
}

#[derive(Clone)]
struct Cut {
    /// In order.
    leaves: SmallVec<[GateId; 3]>,
    table: u8,
    flow: f32,
}

impl Cut {
    /// Its table over `leaves`, which take in its own.
    fn table_over(&self, leaves: &[GateId]) -> u8 {
        let mut columns = [0; 3];
        for (column, leaf) in columns.iter_mut().zip(&self.leaves) {
            *column = COLUMNS[leaves.partition_point(|other| other < leaf)];
        }
        applied(self.table, columns)
    }
}

/// How a gate is best computed.
#[derive(Clone, Default)]
struct Choices {
    /// The best first. A variable has none.
    cuts: Vec<Cut>,
    /// `None` if they are too many for a tree.
    variables: Option<SmallVec<[NodeId; WIDEST_TREE]>>,
    is_tree: bool,
    /// Its area flow, for each reader.
    share: f32,
}

impl TernaryProgram {
    /// `network` has at least one node.
    pub fn new(network: &Network) -> Self {
        let order = Cones::new(&network.circuit).gates(network.rules.iter().copied());
        let choices = choose(network, &order);
        let mut is_needed = Table::filled(false, network.circuit.size());
        for rule in network.rules.iter() {
            is_needed[rule.gate()] = true;
        }
        for &id in order.iter().rev() {
            if let (true, false, Some(cut)) = (is_needed[id], choices[id].is_tree, choices[id].cuts.first()) {
                for &leaf in &cut.leaves {
                    is_needed[leaf] = true;
                }
            }
        }

        let mut builder = Builder { size: network.size(), gates: Vec::new(), known: FxHashMap::default() };
        let mut tabulator = Tabulator::new(&network.circuit);
        let mut slots = Table::filled(SlotLit::default(), network.circuit.size());
        // A gate is stored as its rule wants it, so that no instruction only negates.
        let mut is_stored_negated = Table::filled(false, network.circuit.size());
        for rule in network.rules.iter() {
            is_stored_negated[rule.gate()] = rule.is_negated();
        }
        for id in order.into_iter().filter(|&id| is_needed[id]) {
            let wire = Lit::of(id) ^ is_stored_negated[id];
            let stored = match (network.circuit.gates()[id], &choices[id]) {
                (Gate::Var(node), _) => plain(Slot::new(node.index())).negated_if(wire.is_negated()),
                (Gate::False, _) => builder.gate(negated_if(0, wire.is_negated()), &[]),
                (_, Choices { is_tree: true, variables: Some(variables), .. }) => {
                    builder.tree(&tabulator.table(wire, variables), variables)
                }
                (_, Choices { cuts, .. }) => {
                    let leaves: Vec<SlotLit> = cuts[0].leaves.iter().map(|&leaf| slots[leaf]).collect();
                    builder.gate(negated_if(cuts[0].table, wire.is_negated()), &leaves)
                }
            };
            slots[id] = stored.negated_if(wire.is_negated());
        }
        let results = network.rules.map(|rule| builder.in_a_slot(slots[rule.gate()].negated_if(rule.is_negated())));
        Self { gates: builder.gates, results }
    }
}

fn plain(slot: Slot) -> SlotLit {
    SlotLit { slot, is_negated: false }
}

/// `order` has the gates of the rules, operands first.
fn choose(network: &Network, order: &[GateId]) -> Table<GateId, Choices> {
    let circuit = &network.circuit;
    let mut readers = Table::filled(0u32, circuit.size());
    for wire in order.iter().flat_map(|&id| circuit.gates()[id].operands()).chain(network.rules.iter().copied()) {
        readers[wire.gate()] += 1;
    }
    let mut choices = Table::filled(Choices::default(), circuit.size());
    for &id in order {
        let (a, b) = match circuit.gates()[id] {
            Gate::False => continue,
            Gate::Var(node) => {
                choices[id].variables = Some(smallvec![node]);
                continue;
            }
            Gate::And(a, b) | Gate::Xor(a, b) => (a, b),
        };
        let cuts = best_cuts(circuit.gates()[id], [a, b], &choices);
        let variables = match (&choices[a.gate()].variables, &choices[b.gate()].variables) {
            (Some(left), Some(right)) => Some(union(left, right)).filter(|all: &SmallVec<_>| all.len() <= WIDEST_TREE),
            _ => None,
        };
        let tree = variables.as_ref().map_or(f32::INFINITY, |all| ((1 << all.len().max(3)) / 4 - 1) as f32);
        let share = cuts[0].flow.min(tree) / readers[id] as f32;
        choices[id] = Choices { is_tree: tree < cuts[0].flow, cuts, variables, share };
    }
    choices
}

fn union<Items: smallvec::Array<Item: Copy + Ord>>(left: &[Items::Item], right: &[Items::Item]) -> SmallVec<Items> {
    let mut all: SmallVec<[Items::Item; 2 * WIDEST_TREE]> = left.iter().chain(right).copied().collect();
    all.sort_unstable();
    all.dedup();
    SmallVec::from_slice(&all)
}

fn best_cuts(gate: Gate, [a, b]: [Lit; 2], choices: &Table<GateId, Choices>) -> Vec<Cut> {
    let alone = |wire: Lit| Cut { leaves: smallvec![wire.gate()], table: COLUMNS[0], flow: 0.0 };
    let [a_alone, b_alone] = [alone(a), alone(b)];
    let mut cuts: Vec<Cut> = Vec::new();
    for left in choices[a.gate()].cuts.iter().chain([&a_alone]) {
        for right in choices[b.gate()].cuts.iter().chain([&b_alone]) {
            let leaves: SmallVec<[GateId; 3]> = union(&left.leaves, &right.leaves);
            if leaves.len() > 3 || cuts.iter().any(|cut| cut.leaves == leaves) {
                continue;
            }
            let left = negated_if(left.table_over(&leaves), a.is_negated());
            let right = negated_if(right.table_over(&leaves), b.is_negated());
            let table = if matches!(gate, Gate::And(..)) { left & right } else { left ^ right };
            let flow = 1.0 + leaves.iter().map(|&leaf| choices[leaf].share).sum::<f32>();
            cuts.push(Cut { leaves, table, flow });
        }
    }
    cuts.sort_by(|one, other| one.flow.total_cmp(&other.flow).then(one.leaves.len().cmp(&other.leaves.len())));
    cuts.truncate(CUTS_KEPT);
    cuts
}

/// Makes equal gates only once.
struct Builder {
    size: usize,
    gates: Vec<Ternary>,
    known: FxHashMap<Ternary, Slot>,
}

impl Builder {
    /// Of up to three operands.
    fn gate(&mut self, table: u8, operands: &[SlotLit]) -> SlotLit {
        let operand = |place: usize| operands.get(place).or(operands.first()).copied().unwrap_or_default();
        let columns = std::array::from_fn(|place| negated_if(COLUMNS[place], operand(place).is_negated));
        let gate =
            Ternary { table: applied(table, columns), operands: std::array::from_fn(|place| operand(place).slot) };
        let slot = *self.known.entry(gate).or_insert_with(|| {
            self.gates.push(gate);
            Slot::new(self.size + self.gates.len() - 1)
        });
        plain(slot)
    }

    fn in_a_slot(&mut self, wire: SlotLit) -> Slot {
        if wire.is_negated { self.gate(COLUMNS[0], &[wire]).slot } else { wire.slot }
    }

    /// `table` is over `variables`.
    fn tree(&mut self, table: &Truth, variables: &[NodeId]) -> SlotLit {
        let wire = |place: usize| plain(Slot::new(variables[place].index()));
        let support: Vec<usize> = table.support().collect();
        if support.len() <= 3 {
            let mut rows = 0;
            for case in 0..8 {
                let is_on = |&(&_, column): &(&usize, u8)| (column >> case) & 1 == 1;
                let row: usize = support.iter().zip(COLUMNS).filter(is_on).map(|(place, _)| 1 << place).sum();
                rows |= u8::from(table.row(row)) << case;
            }
            let operands: Vec<SlotLit> = support.iter().map(|&place| wire(place)).collect();
            return self.gate(rows, &operands);
        }
        let halves = |place: usize| [false, true].map(|value| table.cofactor(place, value));
        let size = |&place: &usize| halves(place).iter().map(|half| 1usize << half.support().count()).sum::<usize>();
        let chooser = support.into_iter().min_by_key(size).expect("it has four variables or more");
        let [off, on] = halves(chooser).map(|half| self.tree(&half, variables));
        let [is_chosen, when_on, when_off] = COLUMNS;
        self.gate((is_chosen & when_on) | (!is_chosen & when_off), &[wire(chooser), on, off])
    }
}
