//! The order of the nodes of a module that is being designed, and what follows from it for each two classes.
//!
//! Each node reads only earlier ones. So if two histories first differ at some node, and are given the same input, they
//! next first differ at a later node. Going backwards from the outputs, each two classes get a *limit*: their histories
//! must differ before that position. Say the order is `h0 h1 y`, and two classes give different `y` after two more
//! inputs. After one they must differ before `y`, so now they must before `h1`.
//!
//! The order is the solver's to choose. So each such argument is given to it as a clause that names the parts of the
//! order that it used, and holds of every order.

use fixedbitset::FixedBitSet;

use super::machine::{Letter, Machine, StateId};
use crate::ids::{Id, Table, define_id, ids};
use crate::sat::{SatLit, Solver};

define_id!(
    /// A node of the design: first the outputs, and then the hidden nodes, which keep their order.
    Slot
);

pub type Pair = [StateId; 2];

/// A total order, as the solver's variables.
pub struct Unordered {
    outputs: usize,
    pub hidden: usize,
    before: Table<Slot, Table<Slot, SatLit>>,
}

/// What an argument ends with.
#[derive(Clone, Copy)]
pub enum Reader {
    Node(Slot),
    /// The module as a whole, which must tell any two classes apart.
    Whole,
}

/// Two histories must differ at a node that `reader` can read, once they have been given some letters.
pub struct Argument {
    /// The outputs at which they differ now, and after each of those letters.
    pub differing_outputs: Vec<u64>,
    pub reader: Reader,
}

impl Unordered {
    pub fn new(outputs: usize, hidden: usize, solver: &mut Solver) -> Self {
        let size = outputs + hidden;
        let mut before: Table<Slot, _> = Table::filled(Table::filled(SatLit::FALSE, size), size);
        for last in ids::<Slot>(size) {
            for middle in ids::<Slot>(last.index()) {
                let is_before = if middle.index() < outputs { !solver.fresh() } else { SatLit::TRUE };
                before[middle][last] = is_before;
                before[last][middle] = !is_before;
                for first in ids::<Slot>(middle.index()) {
                    let circle = [before[first][middle], is_before, before[last][first]];
                    solver.add(circle);
                    solver.add(circle.map(|lit| !lit));
                }
            }
        }
        Self { outputs, hidden, before }
    }

    pub fn hidden_slot(&self, hidden: usize) -> Slot {
        Slot::new(self.outputs + hidden)
    }

    /// The one that the solver has just chosen.
    pub fn chosen(&self, solver: &Solver) -> Vec<Slot> {
        let mut order: Vec<Slot> = self.before.ids().collect();
        order.sort_by_cached_key(|&slot| self.before[slot].iter().filter(|&&lit| !solver.value(lit)).count());
        order
    }

    /// That one of `outputs` comes before `reader`, as literals.
    pub fn reads(&self, reader: Slot, outputs: u64) -> impl Iterator<Item = SatLit> {
        let slots = ids::<Slot>(self.outputs).filter(move |slot| (outputs >> slot.index()) & 1 == 1);
        slots.map(move |slot| self.before[slot][reader])
    }

    /// Unless one of the literals holds, the two histories differ at one of that many first hidden nodes.
    /// The argument is for orders in which its reader has at most `readable` hidden nodes before it.
    pub fn consequence(&self, argument: &Argument, mut readable: usize) -> (Vec<SatLit>, usize) {
        let mut excuses = Vec::new();
        let mut differing = argument.differing_outputs.iter().rev();
        match (argument.reader, differing.next()) {
            (Reader::Node(reader), Some(&outputs)) => {
                excuses.extend((readable < self.hidden).then(|| self.before[self.hidden_slot(readable)][reader]));
                excuses.extend(self.reads(reader, outputs));
            }
            _ => readable = self.hidden,
        }
        for &outputs in differing {
            let Some(fewer) = readable.checked_sub(1) else { break };
            readable = fewer;
            excuses.extend(self.reads(self.hidden_slot(readable), outputs));
        }
        (excuses, readable)
    }
}

/// What one order asks of each two classes.
pub struct Limits {
    pub order: Vec<Slot>,
    pub hidden_positions: Vec<usize>,
    /// For each class, its outputs at their positions.
    pub outputs: Table<StateId, u64>,
    /// For each position and the end, the number of hidden nodes before it.
    hidden_before: Vec<usize>,
    /// For each pair, its limit and the letter that leads to the reason for it.
    known: Vec<Option<(u8, Option<Letter>)>>,
}

impl Limits {
    pub fn new(machine: &Machine, order: Vec<Slot>) -> Self {
        let is_hidden = |slot: Slot| slot.index() >= machine.output_count();
        let hidden_positions: Vec<usize> = (0..order.len()).filter(|&position| is_hidden(order[position])).collect();
        let placed =
            |outputs: &u64| order.iter().rev().fold(0, |word, slot| (word << 1) | ((outputs >> slot.index()) & 1));
        let classes = machine.minimal.size();
        let mut limits = Self {
            outputs: machine.outputs.map(placed),
            hidden_before: (0..=order.len()).map(|end| hidden_positions.partition_point(|&at| at < end)).collect(),
            hidden_positions,
            order,
            known: vec![None; classes * classes / 2 + 1],
        };
        for pair in pairs(classes) {
            limits.work_out(pair, machine);
        }
        limits
    }

    fn place([a, b]: Pair) -> usize {
        let (low, high) = (a.min(b).index(), a.max(b).index());
        high * (high - 1) / 2 + low
    }

    /// The recursion is no deeper than the module, which forgets.
    fn work_out(&mut self, pair: Pair, machine: &Machine) {
        if self.known[Self::place(pair)].is_some() {
            return;
        }
        let mut tightest = (self.order.len() as u8, None);
        let [ones, others] = pair.map(|class| machine.minimal.successors(class));
        for (letter, (&one, &other)) in ids(ones.len()).zip(ones.iter().zip(others)) {
            if one == other {
                continue;
            }
            self.work_out([one, other], machine);
            let latest = match self.hidden_needed([one, other]) {
                None => self.first_differing_output([one, other]),
                Some(0) => 0,
                Some(hidden) => self.hidden_positions[hidden - 1],
            };
            if latest < tightest.0.into() {
                tightest = (latest as u8, Some(letter));
            }
        }
        self.known[Self::place(pair)] = Some(tightest);
    }

    fn entry(&self, pair: Pair) -> (u8, Option<Letter>) {
        self.known[Self::place(pair)].expect("it has been worked out")
    }

    /// Of two different classes.
    pub fn limit(&self, pair: Pair) -> usize {
        self.entry(pair).0.into()
    }

    fn first_differing_output(&self, [a, b]: Pair) -> usize {
        (self.outputs[a] ^ self.outputs[b]).trailing_zeros() as usize
    }

    /// The number of first hidden nodes that must tell them apart, if no output does in time.
    fn hidden_needed(&self, pair: Pair) -> Option<usize> {
        let limit = self.limit(pair);
        (self.first_differing_output(pair) >= limit).then(|| self.hidden_before[limit])
    }

    /// Why the pair has its limit, and the hidden nodes that its reader can read in this order.
    pub fn argument(&self, mut pair: Pair, machine: &Machine) -> (Argument, usize) {
        let mut differing_outputs = Vec::new();
        loop {
            differing_outputs.push(machine.outputs[pair[0]] ^ machine.outputs[pair[1]]);
            let Some(letter) = self.entry(pair).1 else {
                return (Argument { differing_outputs, reader: Reader::Whole }, self.hidden_positions.len());
            };
            pair = pair.map(|class| machine.minimal.next(class, letter));
            if self.hidden_needed(pair).is_none() {
                let position = self.first_differing_output(pair);
                let reader = Reader::Node(self.order[position]);
                return (Argument { differing_outputs, reader }, self.hidden_before[position]);
            }
        }
    }

    /// A clause against this order, if it leaves too few hidden nodes for some classes that they must all tell apart.
    /// Each of `images` is a number of letters, and the classes that some one word of that length can lead to.
    pub fn refutation(
        &self,
        machine: &Machine,
        images: &[(usize, FixedBitSet)],
        unordered: &Unordered,
    ) -> Option<Vec<SatLit>> {
        let classes = machine.minimal.size();
        let mut by_need = vec![Vec::new(); unordered.hidden + 1];
        for pair in pairs(classes) {
            if let Some(hidden) = self.hidden_needed(pair) {
                by_need[hidden].push(pair.map(Id::index));
            }
        }
        let mut apart = vec![FixedBitSet::with_capacity(classes); classes];
        for (hidden, pairs) in by_need.into_iter().enumerate() {
            for [a, b] in pairs {
                apart[a].insert(b);
                apart[b].insert(a);
            }
            for (length, image) in images {
                // Those histories agree on the first nodes.
                let alike = self.hidden_before[self.order.len().min(*length)].min(hidden);
                let Some(clique) = clique(&apart, image, (1 << (hidden - alike)) + 1) else { continue };
                let mut clause = Vec::new();
                for [a, b] in self::pairs(clique.len()) {
                    let (argument, readable) = self.argument([clique[a.index()], clique[b.index()]], machine);
                    clause.extend(unordered.consequence(&argument, readable).0);
                }
                if let Some(last) = alike.checked_sub(1) {
                    let later = self.order[self.hidden_positions[last]..].iter();
                    clause.extend(later.map(|&slot| unordered.before[slot][unordered.hidden_slot(last)]));
                }
                clause.sort_unstable();
                clause.dedup();
                return Some(clause);
            }
        }
        None
    }
}

fn pairs(count: usize) -> impl Iterator<Item = Pair> {
    ids(count).flat_map(|high: StateId| ids(high.index()).map(move |low| [low, high]))
}

/// That many of `among` that are all `apart`, if taking the first that fits finds them.
fn clique(apart: &[FixedBitSet], among: &FixedBitSet, size: usize) -> Option<Vec<StateId>> {
    let mut untried = among.clone();
    while let Some(start) = untried.minimum() {
        untried.remove(start);
        let mut candidates = &apart[start] & among;
        let mut clique = vec![StateId::new(start)];
        while clique.len() + candidates.count_ones(..) >= size {
            let Some(next) = candidates.minimum().filter(|_| clique.len() < size) else { return Some(clique) };
            clique.push(StateId::new(next));
            candidates.intersect_with(&apart[next]);
        }
    }
    None
}
