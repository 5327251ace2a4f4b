//! A module as an automaton, whose letters are the values of its inputs.
//!
//! Only the states that the module can be in once it has forgotten its start matter. Two of them are in one *class* if
//! they give the same outputs now and after any inputs, which Moore's refinement finds. The classes depend on the output
//! functions alone, so any equal module has to tell them apart. With `p' = a; q' = b; pub y' = p ^ q`, there are eight
//! states and four classes, since only `p ^ q` and `y` matter.

use std::hash::Hash;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::steps::Steps;
use crate::ids::{Id, Table, define_id, ids};
use crate::ir::NodeId;
use crate::logic::Truth;
use crate::passes::paper::AcyclicModule;
use crate::random::Random;

define_id!(
    /// A state of an automaton. The first is the one that the first letter leaves as it is.
    StateId
);
define_id!(Letter);

/// With this many inputs, a state and a letter fit one word.
pub const MOST_NODES: usize = 48;
pub const MOST_INPUTS: usize = 12;

/// Values of the first inputs of a module. Any others are off.
pub struct Alphabet {
    letters: usize,
    /// For each 64 letters, a word for each input.
    blocks: Vec<Vec<u64>>,
}

impl Alphabet {
    /// Input `i` is bit `i` of the letter's number.
    pub fn every(inputs: usize) -> Self {
        let block = |block| (0..inputs).map(|input| Truth::column(input, block)).collect();
        Self { letters: 1 << inputs, blocks: (0..(1usize << inputs).div_ceil(64)).map(block).collect() }
    }

    pub fn random(inputs: usize, letters: usize, random: &mut Random) -> Self {
        let first = random.below(4);
        let mut blocks = Vec::new();
        for block in 0..letters.div_ceil(64) {
            // Letters that differ in few inputs share most of their outputs, which is when hidden nodes show.
            let usual: Vec<u64> = (0..inputs).map(|_| u64::from(random.bit()).wrapping_neg()).collect();
            blocks.push(usual.into_iter().map(|usual| usual ^ random.skewed_word(first + block)).collect());
        }
        Self { letters, blocks }
    }

    /// For each block, the word of each variable when the nodes have `values`, and the number of its letters.
    fn blocks_at(&self, values: u64, nodes: usize) -> impl Iterator<Item = (impl Fn(NodeId) -> u64, usize)> {
        self.blocks.iter().enumerate().map(move |(place, block)| {
            let word = move |var: NodeId| match var.index().checked_sub(nodes) {
                Some(input) => block.get(input).copied().unwrap_or(0),
                None => ((values >> var.index()) & 1).wrapping_neg(),
            };
            (word, (self.letters - 64 * place).min(64))
        })
    }
}

pub struct Automaton {
    pub letters: usize,
    /// By state, and then by letter.
    next: Vec<StateId>,
}

impl Automaton {
    pub fn size(&self) -> usize {
        self.next.len() / self.letters
    }

    pub fn successors(&self, state: StateId) -> &[StateId] {
        &self.next[state.index() * self.letters..][..self.letters]
    }

    pub fn next(&self, state: StateId, letter: Letter) -> StateId {
        self.successors(state)[letter.index()]
    }

    /// Two states share a block if each letter takes them to one block of `partition`.
    pub fn before(&self, partition: &Partition) -> Partition {
        let targets = |state| Vec::from_iter(self.successors(state).iter().map(|&next| partition.blocks[next]));
        Partition::by(ids(self.size()).map(targets))
    }
}

pub struct Partition {
    /// They are numbered as they first come.
    pub blocks: Table<StateId, StateId>,
    pub size: usize,
}

impl Partition {
    pub fn by<K: Hash + Eq>(keys: impl Iterator<Item = K>) -> Self {
        let mut seen = IndexSet::with_hasher(FxBuildHasher);
        let mut blocks = Table::default();
        for key in keys {
            blocks.push(StateId::new(seen.insert_full(key).0));
        }
        Self { blocks, size: seen.len() }
    }

    fn first_members(&self) -> Table<StateId, StateId> {
        let mut members = Table::default();
        for (member, block) in self.blocks.entries() {
            if block.index() == members.len() {
                members.push(member);
            }
        }
        members
    }
}

pub struct Machine {
    pub module: AcyclicModule,
    /// Its states are the classes. Letters that act alike on them are one.
    pub minimal: Automaton,
    /// What each letter of the alphabet has become.
    pub merged_letters: Vec<Letter>,
    /// For each class, a bit for each output.
    pub outputs: Table<StateId, u64>,
    /// For each class, a bit for each node in one of its states.
    pub values: Table<StateId, u64>,
    /// The module's own states, over the same letters, with the class of each.
    pub own: Automaton,
    pub classes: Table<StateId, StateId>,
}

impl Machine {
    /// The probes are told apart on `tests`. `None` if the steps run out.
    pub fn of(module: &AcyclicModule, alphabet: &Alphabet, tests: &Alphabet, steps: &mut Steps) -> Option<Self> {
        let (states, values) = explore(module, alphabet, steps)?;
        let outputs = values.map(|values| {
            module.outputs.iter().rev().fold(0, |outputs, node| (outputs << 1) | ((values >> node.index()) & 1))
        });
        let network = &module.network;
        let mut partition = Partition::by(outputs.iter());
        if !network.probes.is_empty() {
            let work = values.len() * tests.blocks.len() * (network.circuit.size() + 20 * network.probes.len());
            if !steps.cover(work) {
                return None;
            }
            steps.spend_operations(work);
            partition = Partition::by(values.iter().map(|&values| probed(module, values, tests)).zip(outputs.iter()));
        }
        loop {
            steps.spend_operations(2 * states.next.len() + 30 * states.size());
            steps.watch.check().ok()?;
            let finer = Partition::by(partition.blocks.iter().zip(states.before(&partition).blocks.iter()));
            if finer.size == partition.size {
                break;
            }
            partition = finer;
        }
        let members = partition.first_members();
        let column = |letter| members.map(|&member| partition.blocks[states.next(member, letter)]);
        let alike = Partition::by(ids(states.letters).map(column));
        let letters = alike.first_members().map(|first| Letter::new(first.index()));
        let row = |state| letters.iter().map(|&letter| states.next(state, letter)).collect::<Vec<_>>();
        let class_row = |&member| row(member).into_iter().map(|next| partition.blocks[next]);
        Some(Self {
            module: module.clone(),
            minimal: Automaton { letters: letters.len(), next: members.iter().flat_map(class_row).collect() },
            merged_letters: alike.blocks.iter().map(|block| Letter::new(block.index())).collect(),
            outputs: members.map(|&member| outputs[member]),
            values: members.map(|&member| values[member]),
            own: Automaton { letters: letters.len(), next: values.ids().flat_map(row).collect() },
            classes: partition.blocks,
        })
    }

    pub fn output_count(&self) -> usize {
        self.module.outputs.len()
    }
}

/// The states that the letters lead to for ever, and the values of the nodes in each.
fn explore(module: &AcyclicModule, alphabet: &Alphabet, steps: &mut Steps) -> Option<(Automaton, Table<StateId, u64>)> {
    let network = &module.network;
    let successors = |values: u64| {
        let mut successors = Vec::with_capacity(alphabet.letters);
        for (word_of, lanes) in alphabet.blocks_at(values, network.size()) {
            let words = network.circuit.evaluate_words(word_of);
            let rules: Vec<u64> = network.rules.iter().rev().map(|&rule| words.of(rule)).collect();
            successors
                .extend((0..lanes).map(|lane| rules.iter().fold(0, |next, rule| (next << 1) | ((rule >> lane) & 1))));
        }
        successors
    };
    let work = alphabet.blocks.len() * (network.circuit.size() + 20) + alphabet.letters * (network.size() / 4 + 4);
    if !steps.cover(work * network.size()) {
        return None;
    }
    let mut seen = IndexSet::with_hasher(FxBuildHasher);
    seen.insert(network.nodes().fold(0, |values, _| successors(values)[0]));
    let mut next = Vec::new();
    while let Some(&values) = seen.get_index(next.len() / alphabet.letters) {
        steps.spend_operations(work);
        if !steps.remain() {
            return None;
        }
        for successor in successors(values) {
            next.push(StateId::new(seen.insert_full(successor).0));
        }
    }
    Some((Automaton { letters: alphabet.letters, next }, seen.into_iter().collect()))
}

fn probed(module: &AcyclicModule, values: u64, tests: &Alphabet) -> Vec<u64> {
    let network = &module.network;
    let mut seen = Vec::new();
    for (word_of, lanes) in tests.blocks_at(values, network.size()) {
        let words = network.circuit.evaluate_words(word_of);
        seen.extend(network.probes.iter().map(|probe| words.of(probe.wire) << (64 - lanes)));
    }
    seen
}
