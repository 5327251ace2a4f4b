//! The Module Synthesis Problem: the fewest nodes that compute given output functions.
//!
//! The answer is closed in from both sides. From above, the passes shrink the module (`draft`), and then a SAT solver
//! looks for one with a node fewer: for a few nodes at a time (`windows`), and for the whole (`search`). From below,
//! counting gives a bound (`bounds`), and the solver refutes one size after another. These take turns, each twice as long
//! as its last, until the two sides meet or the steps run out.

mod bounds;
mod draft;
mod fit;
mod machine;
mod order;
mod rules;
mod search;
mod simulation;
mod steps;
mod twins;
mod windows;

use std::rc::Rc;

pub use draft::{Draft, Origins};
use machine::{Alphabet, MOST_INPUTS, MOST_NODES, Machine};
use search::{MOST_CLASSES, Outcome, Search};
pub use steps::Steps;
pub use twins::find_twins;
use windows::Windows;

use super::AcyclicModule;
use crate::diagnostics::{grouped, plural};
use crate::ids::Id;
use crate::ir::NodeId;
use crate::random::Random;

pub struct Synthesis {
    /// Outputs with the same function are one node.
    pub module: AcyclicModule,
    pub origins: Origins,
    /// No equal module has fewer nodes.
    pub lower_bound: usize,
}

impl Synthesis {
    pub fn bounds(&self) -> String {
        match self.module.network.size() {
            size if size == self.lower_bound => format!("the module's {} proved minimal", nodes_are(size)),
            size => format!("the module needs from {} to {}", grouped(self.lower_bound), plural(size, "node")),
        }
    }
}

fn nodes_are(size: usize) -> String {
    format!("{} {}", plural(size, "node"), if size == 1 { "is" } else { "are" })
}

/// When to stop.
#[derive(Clone, Copy)]
pub enum Aim {
    Fewest,
    /// As soon as it is known whether this many nodes will do.
    AtMost(usize),
}

pub fn synthesise(module: &AcyclicModule, aim: Aim, steps: &mut Steps) -> Synthesis {
    const FIRST_TURN: u64 = 2_000;
    // An earlier node never reads a later one, so it is the one to keep.
    let is_output = module.network.membership(&module.outputs);
    let mut outputs: Vec<NodeId> = module.network.regulators_first();
    outputs.retain(|&node| is_output[node]);
    let twins = steps.lend(steps.left() / 2, |steps| find_twins(&module.network, &outputs, steps));
    let distinct: Vec<usize> = (0..outputs.len()).filter(|&place| twins.first[place] == place).collect();
    let network = module.network.clone();
    let first = AcyclicModule { network, outputs: distinct.iter().map(|&place| outputs[place]).collect() };
    let draft = Draft::new(first).shrunk(&steps.watch);
    let mut race = Race {
        lower_bound: steps.lend(steps.left() / 2, |steps| bounds::of_runs(&draft.module, steps)),
        windows: Windows::new(&draft),
        draft,
        aim,
        machine: None,
        finders: None,
        refuter: None,
        letters: 4,
        random: Random::new(0),
    };
    let mut turn = FIRST_TURN;
    while race.is_open() && steps.remain() {
        let before = steps.left();
        for take_turn in [Race::count, Race::try_windows, Race::find, Race::refute] {
            if race.is_open() {
                steps.lend(turn, |steps| take_turn(&mut race, steps));
            }
        }
        if race.draft.size() > MOST_NODES && before - steps.left() < turn {
            // The windows have all been tried, and nothing else takes such a module.
            break;
        }
        steps.spend(1);
        turn = turn.saturating_mul(2);
    }
    let Draft { module: AcyclicModule { network, outputs: kept }, origins } = race.draft;
    let places = module.network.renumbering(&outputs);
    let node_of = |&output: &NodeId| {
        let first = twins.first[places[output].expect("it is an output").index()];
        kept[distinct.partition_point(|&place| place < first)]
    };
    Synthesis {
        module: AcyclicModule { network, outputs: module.outputs.iter().map(node_of).collect() },
        origins,
        // The bounds have taken each output for a node of its own.
        lower_bound: race.lower_bound - twins.undecided,
    }
}

struct Race {
    draft: Draft,
    lower_bound: usize,
    aim: Aim,
    windows: Windows,
    /// That of the draft, over every letter.
    machine: Option<Rc<Machine>>,
    /// The closed searches that have not failed.
    finders: Option<Vec<Search>>,
    refuter: Option<Search>,
    /// The size of the next part of the alphabet to try, where the whole is too much.
    letters: usize,
    random: Random,
}

impl Race {
    fn is_open(&self) -> bool {
        let [least, most] = self.sizes_in_question();
        self.lower_bound <= least && least <= most && most < self.draft.size()
    }

    /// The size to refute, and the size to find.
    fn sizes_in_question(&self) -> [usize; 2] {
        match self.aim {
            Aim::Fewest => [self.lower_bound, self.draft.size().saturating_sub(1)],
            Aim::AtMost(nodes) => [nodes, nodes],
        }
    }

    fn accept(&mut self, draft: Draft, steps: &mut Steps) {
        // The passes take about this long.
        steps.spend(10 * draft.module.network.circuit.size());
        self.draft = draft.shrunk(&steps.watch);
        self.windows = Windows::new(&self.draft);
        self.machine = None;
        self.finders = None;
    }

    fn accept_whole(&mut self, module: AcyclicModule, steps: &mut Steps) {
        if self.draft.module.is_proved_equal_to(&module, &steps.watch) {
            self.accept(self.draft.replaced_by(module), steps);
        }
    }

    fn count(&mut self, steps: &mut Steps) {
        let inputs = self.draft.module.network.open_inputs;
        if self.machine.is_some() || inputs > MOST_INPUTS || self.draft.size() > MOST_NODES {
            return;
        }
        let alphabet = Alphabet::every(inputs);
        if let Some(machine) = Machine::of(&self.draft.module, &alphabet, &alphabet, steps) {
            self.lower_bound = self.lower_bound.max(bounds::of_machine(&machine, steps));
            self.machine = Some(Rc::new(machine));
        }
    }

    fn try_windows(&mut self, steps: &mut Steps) {
        while self.is_open()
            && let Some(smaller) = self.windows.smaller(&self.draft, steps)
        {
            self.accept(smaller, steps);
        }
    }

    fn searchable_machine(&self) -> Option<Rc<Machine>> {
        self.machine.clone().filter(|machine| machine.minimal.size() <= MOST_CLASSES)
    }

    fn find(&mut self, steps: &mut Steps) {
        let Some(machine) = self.searchable_machine() else { return };
        let hidden = self.sizes_in_question()[1] - machine.output_count();
        let mut finders = self.finders.take().unwrap_or_else(|| {
            let mut finders = vec![Search::closed(&machine, hidden, steps)];
            if (machine.minimal.size() + 1..=MOST_CLASSES).contains(&machine.own.size()) {
                finders.push(Search::closed_over_own_states(&machine, hidden, steps));
            }
            finders
        });
        let share = steps.left() / finders.len().max(1) as u64;
        let mut unfinished = Vec::new();
        for mut finder in finders.drain(..) {
            match steps.lend(share, |steps| finder.run(steps)) {
                Outcome::Found(module) => return self.accept_whole(module, steps),
                Outcome::Impossible => {}
                Outcome::OutOfSteps => unfinished.push(finder),
            }
        }
        self.finders = Some(unfinished);
    }

    fn refute(&mut self, steps: &mut Steps) {
        while self.is_open() && self.draft.size() <= MOST_NODES && steps.remain() {
            let Some(machine) = self.searchable_machine() else {
                steps.lend(steps.left() / 2 + 1, |steps| self.refute_on_some_letters(steps));
                continue;
            };
            let nodes = self.sizes_in_question()[0];
            let mut refuter = match self.refuter.take().filter(|refuter| refuter.nodes() == nodes) {
                Some(refuter) => refuter,
                None => Search::open(&machine, nodes - machine.output_count(), steps),
            };
            match refuter.run(steps) {
                Outcome::Found(module) => self.accept_whole(module, steps),
                Outcome::Impossible => self.lower_bound = nodes + 1,
                Outcome::OutOfSteps => self.refuter = Some(refuter),
            }
        }
    }

    /// A module that is right for all inputs is right for some, so those give a bound too.
    fn refute_on_some_letters(&mut self, steps: &mut Steps) {
        let alphabet = Alphabet::random(self.draft.module.network.open_inputs, self.letters, &mut self.random);
        steps.spend(1);
        let machine = Machine::of(&self.draft.module, &alphabet, &alphabet, steps);
        if let Some(machine) = &machine {
            self.lower_bound = self.lower_bound.max(bounds::of_machine(machine, steps));
        }
        let Some(machine) = machine.filter(|machine| machine.minimal.size() <= MOST_CLASSES) else {
            self.letters = (self.letters * 2 / 3).max(2);
            return;
        };
        self.letters = (self.letters * 3 / 2).min(1 << MOST_INPUTS);
        let machine = Rc::new(machine);
        while self.is_open() {
            let nodes = self.sizes_in_question()[0];
            if !Search::open(&machine, nodes - machine.output_count(), steps).refutes(steps) {
                break;
            }
            self.lower_bound = nodes + 1;
        }
    }
}
