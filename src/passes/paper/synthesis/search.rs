//! Looks for a module with a given number of hidden nodes, or proves that there is none.
//!
//! A node may have any rule, so rules need not be guessed. The solver chooses an order of the nodes, and the values of
//! the hidden ones after each of some histories. Rules exist if histories of different classes differ before their
//! limit (`order`), and if two that are given the same letter then first differ at a later node than they did. These
//! conditions are added only as a choice breaks them.
//!
//! A *closed* search takes each state of an automaton for one history, whatever led there. It finds modules quickly, but
//! its failure proves nothing, since a module may need two codes for one state. An *open* search has real histories, so
//! its failure is a proof. When its choice breaks no condition, `fit` either completes it to a module or names histories
//! that cannot all be continued by some letter, and their continuations are added.

use std::rc::Rc;

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::bounds::largest_images;
use super::fit::{Code, Codes};
use super::machine::{Automaton, Letter, Machine, StateId};
use super::order::{Limits, Reader, Unordered};
use super::rules::Design;
use super::steps::Steps;
use crate::ids::{Id, Table, define_id, ids};
use crate::passes::paper::AcyclicModule;
use crate::sat::{Answer, Conflicts, SatLit, Solver};

define_id!(History);

/// Each round looks at every two classes.
pub const MOST_CLASSES: usize = 512;

pub enum Outcome<T = AcyclicModule> {
    Found(T),
    Impossible,
    OutOfSteps,
}

pub struct Search {
    machine: Rc<Machine>,
    solver: Solver,
    unordered: Unordered,
    /// For the order last chosen.
    limits: Option<Limits>,
    /// Lengths of words, with the classes that one such word can lead to.
    images: Vec<(usize, FixedBitSet)>,
    classes: Table<History, StateId>,
    hidden_values: Table<History, Vec<SatLit>>,
    /// Histories, each with what the letter makes of it.
    continued: Table<Letter, Vec<[History; 2]>>,
    is_continued: FxHashSet<(History, Letter)>,
    /// Whether two histories differ at each hidden node.
    differences: FxHashMap<[History; 2], Vec<SatLit>>,
    /// The letter from which `fit` is next asked.
    next_letter: usize,
}

impl Search {
    fn new(machine: &Rc<Machine>, hidden: usize, steps: &mut Steps) -> Self {
        let mut solver = Solver::new(&steps.watch);
        // They are the measure of its work.
        solver.keep_lemmas(i32::MAX as usize);
        let automaton = &machine.minimal;
        let image = |letter| ids(automaton.size()).map(|class| automaton.next(class, letter).index()).collect();
        let mut images: Vec<(usize, FixedBitSet)> = largest_images(automaton).into_iter().enumerate().collect();
        images.extend(ids(automaton.letters.min(64)).map(|letter| (1, image(letter))));
        steps.spend(50 + (machine.output_count() + hidden).pow(3) / 8);
        Self {
            unordered: Unordered::new(machine.output_count(), hidden, &mut solver),
            solver,
            limits: None,
            images,
            classes: Table::default(),
            hidden_values: Table::default(),
            continued: Table::filled(Vec::new(), automaton.letters),
            is_continued: FxHashSet::default(),
            differences: FxHashMap::default(),
            next_letter: 0,
            machine: machine.clone(),
        }
    }

    /// With one code for each class.
    pub fn closed(machine: &Rc<Machine>, hidden: usize, steps: &mut Steps) -> Self {
        Self::new(machine, hidden, steps).with_states_of(&machine.minimal, ids(machine.minimal.size()))
    }

    /// With one code for each state of the module that the machine was made from.
    pub fn closed_over_own_states(machine: &Rc<Machine>, hidden: usize, steps: &mut Steps) -> Self {
        Self::new(machine, hidden, steps).with_states_of(&machine.own, machine.classes.iter().copied())
    }

    fn with_states_of(mut self, automaton: &Automaton, classes: impl Iterator<Item = StateId>) -> Self {
        for class in classes {
            let history = self.add_history(class);
            for (letter, next) in ids(automaton.letters).zip(automaton.successors(StateId::new(history.index()))) {
                self.continued[letter].push([history, History::new(next.index())]);
            }
        }
        self
    }

    /// It starts with a shortest history of each class. The first is the first letter, for ever.
    pub fn open(machine: &Rc<Machine>, hidden: usize, steps: &mut Steps) -> Self {
        let mut search = Self::new(machine, hidden, steps);
        let first = search.add_history(StateId::new(0));
        search.continued[Letter::new(0)].push([first, first]);
        search.is_continued.insert((first, Letter::new(0)));
        let mut is_met = FixedBitSet::with_capacity(machine.minimal.size());
        is_met.insert(0);
        for history in ids::<History>(machine.minimal.size()) {
            for (letter, next) in ids(machine.minimal.letters).zip(machine.minimal.successors(search.classes[history]))
            {
                if !is_met.put(next.index()) {
                    search.continue_by(history, letter);
                }
            }
        }
        search
    }

    pub fn nodes(&self) -> usize {
        self.machine.output_count() + self.unordered.hidden
    }

    fn add_history(&mut self, class: StateId) -> History {
        let hidden = self.unordered.hidden;
        // A hidden node may as well be off after the first history.
        let values = if self.classes.is_empty() { vec![SatLit::FALSE; hidden] } else { self.solver.fresh_many(hidden) };
        self.hidden_values.push(values);
        self.classes.push(class)
    }

    fn continue_by(&mut self, history: History, letter: Letter) {
        if self.is_continued.insert((history, letter)) {
            let longer = self.add_history(self.machine.minimal.next(self.classes[history], letter));
            self.continued[letter].push([history, longer]);
        }
    }

    /// It can be called again if the steps run out.
    pub fn run(&mut self, steps: &mut Steps) -> Outcome {
        match self.design(steps) {
            Outcome::Found(design) => Outcome::Found(design.module(&self.machine, steps)),
            Outcome::Impossible => Outcome::Impossible,
            Outcome::OutOfSteps => Outcome::OutOfSteps,
        }
    }

    /// For a machine that lacks some letters, and so gives no rules.
    pub fn refutes(mut self, steps: &mut Steps) -> bool {
        matches!(self.design(steps), Outcome::Impossible)
    }

    fn design(&mut self, steps: &mut Steps) -> Outcome<Design> {
        while steps.remain() {
            let bytes = self.solver.bytes() as usize;
            // A larger problem propagates more for each conflict.
            let steps_per_conflict = 15 + bytes.isqrt() / 60;
            let conflicts = (steps.left() / steps_per_conflict as u64).clamp(1, i32::MAX as u64) as i32;
            let answer = self.solver.solve([], Conflicts::AtMost(conflicts.min(50_000)));
            steps.spend(5 + bytes / 6_000 + steps_per_conflict * self.solver.take_lemmas().len());
            match answer {
                Answer::Unsatisfiable => return Outcome::Impossible,
                Answer::Unknown => continue,
                Answer::Satisfiable => {}
            }
            let design = self.judge_choice(steps);
            steps.spend((self.solver.bytes() as usize - bytes) / 400);
            if let Some(design) = design {
                return Outcome::Found(design);
            }
        }
        Outcome::OutOfSteps
    }

    /// The solver's choice as a design. If it is none, clauses or histories have been added that rule it out.
    fn judge_choice(&mut self, steps: &mut Steps) -> Option<Design> {
        let order = self.unordered.chosen(&self.solver);
        let limits = match self.limits.take().filter(|limits| limits.order == order) {
            Some(limits) => limits,
            None => {
                let automaton = &self.machine.minimal;
                steps.spend_operations(automaton.size().pow(2) * (automaton.letters + 8) + 500 * self.images.len());
                let limits = Limits::new(&self.machine, order);
                if let Some(clause) = limits.refutation(&self.machine, &self.images, &self.unordered) {
                    self.solver.add(clause);
                    return None;
                }
                limits
            }
        };
        let word = |history| {
            let values = self.hidden_values[history].iter().zip(&limits.hidden_positions);
            let hidden = values.map(|(&lit, position)| u64::from(self.solver.value(lit)) << position);
            hidden.fold(limits.outputs[self.classes[history]], |word, bit| word | bit)
        };
        let words: Table<History, u64> = self.classes.ids().map(word).collect();
        let pairs: usize = self.continued.iter().map(|continued| continued.len().pow(2)).sum();
        steps.spend_operations((words.len().pow(2) + pairs) / 2);
        let broken = self.require_limits(&words, &limits) + self.require_later_differences(&words, &limits);
        let design = if broken == 0 { self.complete(&words, &limits, steps) } else { None };
        self.limits = Some(limits);
        design
    }

    /// Enough to move every history, and few enough to leave out most of the pairs that never matter.
    fn most_mended(&self) -> usize {
        100 + 2 * self.classes.len()
    }

    /// Returns the number of pairs that broke the condition, as does the next.
    fn require_limits(&mut self, words: &Table<History, u64>, limits: &Limits) -> usize {
        let mut broken = 0;
        for pair in words.ids().flat_map(|later| ids(later.index()).map(move |earlier| [earlier, later])) {
            let classes = pair.map(|history| self.classes[history]);
            if classes[0] == classes[1] || first_difference(pair, words) < limits.limit(classes) {
                continue;
            }
            let (argument, readable) = limits.argument(classes, &self.machine);
            let differences = self.differences(pair);
            // The argument holds as well if its reader is put later.
            let most = if matches!(argument.reader, Reader::Whole) { readable } else { self.unordered.hidden };
            for readable in readable..=most {
                let (excuses, hidden) = self.unordered.consequence(&argument, readable);
                self.solver.add(excuses.into_iter().chain(differences[..hidden].iter().copied()));
            }
            broken += 1;
            if broken == self.most_mended() {
                break;
            }
        }
        broken
    }

    fn require_later_differences(&mut self, words: &Table<History, u64>, limits: &Limits) -> usize {
        let hidden_mask: u64 = limits.hidden_positions.iter().map(|position| 1 << position).sum();
        let mut broken = FxHashSet::default();
        let mut in_order = Vec::new();
        let longest = self.continued.iter().map(Vec::len).max().unwrap_or(0);
        for later in 1..longest {
            for continued in self.continued.iter().filter(|continued| later < continued.len()) {
                for earlier in &continued[..later] {
                    let [before, after] = [0, 1].map(|time| [earlier[time], continued[later][time]]);
                    let differing = (words[after[0]] ^ words[after[1]]) & hidden_mask;
                    let is_too_early = differing.trailing_zeros() as usize <= first_difference(before, words);
                    if differing != 0 && is_too_early && broken.insert([before, after]) {
                        in_order.push([before, after]);
                    }
                }
            }
            if in_order.len() >= self.most_mended() {
                break;
            }
        }
        for &[before, after] in &in_order {
            let [earlier, later] = [before, after].map(|pair| self.differences(pair));
            let [one, other] = before.map(|history| self.machine.outputs[self.classes[history]]);
            for (hidden, &differs) in later.iter().enumerate() {
                let outputs = self.unordered.reads(self.unordered.hidden_slot(hidden), one ^ other);
                self.solver.add(outputs.chain(earlier[..hidden].iter().copied()).chain([!differs]));
            }
        }
        in_order.len()
    }

    fn differences(&mut self, [a, b]: [History; 2]) -> Vec<SatLit> {
        let define = || {
            let differences = self.solver.fresh_many(self.unordered.hidden);
            for (&differs, (&one, &other)) in
                differences.iter().zip(self.hidden_values[a].iter().zip(&self.hidden_values[b]))
            {
                self.solver.equate_if(differs, one, !other);
                self.solver.equate_if(!differs, one, other);
            }
            differences
        };
        self.differences.entry([a.min(b), a.max(b)]).or_insert_with(define).clone()
    }

    fn complete(&mut self, words: &Table<History, u64>, limits: &Limits, steps: &mut Steps) -> Option<Design> {
        /// A proof seldom needs more letters, and each history makes every later round slower.
        const MOST_FAILED_LETTERS: usize = 4;
        let mut owners: FxHashMap<u64, History> = FxHashMap::default();
        for (history, &word) in words.entries() {
            owners.entry(word).or_insert(history);
        }
        let codes = owners.iter().map(|(&word, &history)| Code { word, class: self.classes[history] });
        let codes = Codes::new(codes.collect(), limits.order.len());
        let letters = self.machine.minimal.letters;
        let mut successors = Table::filled(Vec::new(), letters);
        let mut failed = 0;
        for letter in (self.next_letter..).take(letters).map(|letter| Letter::new(letter % letters)) {
            match codes.successors(|class| self.machine.minimal.next(class, letter), steps) {
                Ok(found) => successors[letter] = found,
                Err(stuck) => {
                    for code in stuck {
                        self.continue_by(owners[&code.word], letter);
                    }
                    failed += 1;
                }
            }
            if failed == MOST_FAILED_LETTERS {
                self.next_letter = letter.index() + 1;
                break;
            }
        }
        (failed == 0).then(|| Design { order: limits.order.clone(), codes: codes.into_list(), successors })
    }
}

/// The position of the first node at which they differ, or more than any.
fn first_difference([a, b]: [History; 2], words: &Table<History, u64>) -> usize {
    (words[a] ^ words[b]).trailing_zeros() as usize
}
