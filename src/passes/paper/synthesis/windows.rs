//! Shrinks a module that is too large to search, a few nodes at a time.
//!
//! A *window* is some nodes that lie close together. It is a module of its own: its inputs are what its nodes read
//! outside it, and its probes are the rules outside it that read its hidden nodes. If an equal one with a node fewer is
//! found, it takes the window's place, and those rules become its probes.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::bounds;
use super::draft::Draft;
use super::machine::{Alphabet, Machine};
use super::search::{Outcome, Search};
use super::steps::Steps;
use crate::ids::{Id, Table};
use crate::ir::{Circuit, Cones, Copier, Lit, Network, NodeId, Probe, ReadoutId, Role};
use crate::passes::paper::AcyclicModule;
use crate::random::Random;

/// A window has at most 2^7 states and 2^8 letters, so that most are dismissed in under a millisecond.
const MOST_NODES: usize = 7;
const MOST_INPUTS: usize = 8;

/// The wiring of one draft, and the windows of it that have been tried.
pub struct Windows {
    regulators: Table<NodeId, Vec<NodeId>>,
    /// Of every variable.
    readers: Table<NodeId, Vec<NodeId>>,
    is_output: Table<NodeId, bool>,
    hidden: Vec<NodeId>,
    /// Nodes that one probe reads.
    probed: Vec<Vec<NodeId>>,
    tried: FxHashSet<Vec<NodeId>>,
    random: Random,
}

struct Window {
    module: AcyclicModule,
    nodes: Vec<NodeId>,
    /// What its inputs are outside it. Its nodes read the first `inputs`, and only its probes the rest.
    outside: Vec<NodeId>,
    inputs: usize,
    /// Their rules are its first probes. The others are the whole module's.
    readers: Vec<NodeId>,
}

impl Windows {
    pub fn new(draft: &Draft) -> Self {
        let network = &draft.module.network;
        let regulators = network.supports();
        let mut readers = Table::filled(Vec::new(), network.variables());
        for (node, regulators) in regulators.entries() {
            for &regulator in regulators {
                readers[regulator].push(node);
            }
        }
        let is_output = network.membership(&draft.module.outputs);
        let hidden = network.nodes().filter(|&node| !is_output[node]).collect();
        let mut cones = Cones::new(&network.circuit);
        let probed = network.probes.iter().map(|probe| cones.support(probe.wire)).collect();
        Self { regulators, readers, is_output, hidden, probed, tried: FxHashSet::default(), random: Random::new(0) }
    }

    /// `None` when the steps run out, or hardly a window is left to try.
    pub fn smaller(&mut self, draft: &Draft, steps: &mut Steps) -> Option<Draft> {
        /// The search of one window, which takes some 200 steps if it is easy.
        const STEPS_PER_WINDOW: u64 = 10_000;
        let mut repeats = 0;
        while steps.remain() && repeats < 20 * self.hidden.len() {
            steps.spend(1);
            let nodes = self.draw();
            if !self.tried.insert(nodes.clone()) {
                repeats += 1;
                continue;
            }
            let Some(window) = self.cut_out(nodes, &draft.module, steps) else { continue };
            repeats = 0;
            if let Some(smaller) = steps.lend(STEPS_PER_WINDOW, |steps| window.smaller(&mut self.random, steps)) {
                return Some(window.replaced_in(draft, &smaller));
            }
        }
        None
    }

    /// A hidden node, and others that are an arc or two from those chosen. Small windows come first.
    fn draw(&mut self) -> Vec<NodeId> {
        let largest = (2 + self.tried.len() / (2 * self.hidden.len())).min(MOST_NODES);
        let size = 2 + self.random.below(largest - 1);
        let mut nodes = vec![self.hidden[self.random.below(self.hidden.len())]];
        for _ in 0..4 * size {
            let mut var = nodes[self.random.below(nodes.len())];
            for _ in 0..=self.random.below(2) {
                var = self.neighbour(var);
            }
            if nodes.len() < size && var.index() < self.regulators.len() && !nodes.contains(&var) {
                nodes.push(var);
            }
        }
        nodes.sort_unstable();
        nodes
    }

    fn neighbour(&mut self, var: NodeId) -> NodeId {
        let regulators = self.regulators.get(var.index()).map_or(&[][..], Vec::as_slice);
        let beside = self.probed.iter().find(|probed| probed.contains(&var)).map_or(&[][..], Vec::as_slice);
        let lists = [regulators, &self.readers[var], beside];
        let place = self.random.below(lists.iter().map(|list| list.len()).sum());
        lists.into_iter().flatten().nth(place).copied().unwrap_or(var)
    }

    fn cut_out(&self, nodes: Vec<NodeId>, whole: &AcyclicModule, steps: &mut Steps) -> Option<Window> {
        let is_outside = |var: &NodeId| !nodes.contains(var);
        let mut outside = distinct(nodes.iter().flat_map(|&node| &self.regulators[node]).copied().filter(is_outside));
        let inputs = outside.len();
        if inputs > MOST_INPUTS || self.leads_back(&nodes, &outside, steps) {
            return None;
        }
        let network = &whole.network;
        steps.spend_operations(2_000 + network.circuit.size() / 4);
        let hidden = nodes.iter().filter(|&&node| !self.is_output[node]);
        let readers = distinct(hidden.flat_map(|&node| &self.readers[node]).copied().filter(is_outside));
        let mut places: FxHashMap<NodeId, usize> = nodes.iter().chain(&outside).copied().zip(0..).collect();
        let mut circuit = Circuit::default();
        let mut copier = Copier::new(&network.circuit);
        let mut copy = |wire| {
            copier.copy(wire, &mut circuit, |circuit, var| {
                let place = *places.entry(var).or_insert_with(|| {
                    outside.push(var);
                    nodes.len() + outside.len() - 1
                });
                circuit.var(NodeId::new(place))
            })
        };
        let rules = nodes.iter().map(|&node| copy(network.rules[node])).collect();
        let wires = readers.iter().map(|&reader| network.rules[reader]).chain(network.probes.iter().map(|it| it.wire));
        let probes = wires.map(|wire| Probe { role: Role::Readout(ReadoutId::default()), wire: copy(wire) }).collect();
        let outputs = (0..nodes.len()).filter(|&place| self.is_output[nodes[place]]).map(NodeId::new).collect();
        let network = Network { probes, open_inputs: outside.len(), ..Network::new(circuit, rules) };
        Some(Window { module: AcyclicModule { network, outputs }, nodes, outside, inputs, readers })
    }

    /// Whether a path goes from `nodes` to one of their `inputs`. New rules might then close a loop.
    fn leads_back(&self, nodes: &[NodeId], inputs: &[NodeId], steps: &mut Steps) -> bool {
        let mut seen: FxHashSet<NodeId> = nodes.iter().copied().collect();
        let mut pending = nodes.to_vec();
        while let Some(node) = pending.pop() {
            for &reader in &self.readers[node] {
                if seen.insert(reader) {
                    pending.push(reader);
                }
            }
        }
        steps.spend_operations(10 * seen.len());
        inputs.iter().any(|input| seen.contains(input))
    }
}

fn distinct(vars: impl Iterator<Item = NodeId>) -> Vec<NodeId> {
    let mut vars: Vec<NodeId> = vars.collect();
    vars.sort_unstable();
    vars.dedup();
    vars
}

impl Window {
    fn smaller(&self, random: &mut Random, steps: &mut Steps) -> Option<AcyclicModule> {
        let module = &self.module;
        // A test that is left out can only merge classes, which the check below then finds.
        let tests = match self.outside.len() {
            few @ ..=MOST_INPUTS => Alphabet::every(few),
            many => Alphabet::random(many, 1 << MOST_INPUTS, random),
        };
        let machine = Rc::new(Machine::of(module, &Alphabet::every(self.inputs), &tests, steps)?);
        if bounds::of_machine(&machine, steps) >= self.nodes.len() {
            return None;
        }
        let hidden = self.nodes.len() - module.outputs.len() - 1;
        let Outcome::Found(smaller) = Search::closed(&machine, hidden, steps).run(steps) else { return None };
        module.is_proved_equal_to(&smaller, &steps.watch).then_some(smaller)
    }

    fn replaced_in(&self, draft: &Draft, smaller: &AcyclicModule) -> Draft {
        let old = &draft.module.network;
        let kept: Vec<NodeId> = old.nodes().filter(|node| !self.nodes.contains(node)).collect();
        let size = kept.len() + smaller.network.size();
        let mut renamed = old.renumbering(&kept);
        for (&was, &is) in self.module.outputs.iter().zip(&smaller.outputs) {
            renamed[self.nodes[was.index()]] = Some(NodeId::new(kept.len() + is.index()));
        }
        let new_var = |var: NodeId| match var.index().checked_sub(old.size()) {
            Some(input) => NodeId::new(size + input),
            None => renamed[var].expect("only the probes read the hidden nodes of a window"),
        };
        let mut circuit = Circuit::default();
        let mut copier = Copier::new(&smaller.network.circuit);
        let inner_wires = smaller.network.rules.iter().copied().chain(smaller.network.probes.iter().map(|it| it.wire));
        let mut inner: Vec<Lit> = Vec::new();
        for wire in inner_wires {
            inner.push(copier.copy(wire, &mut circuit, |circuit, var| {
                let input = var.index().checked_sub(smaller.network.size());
                circuit.var(input.map_or(NodeId::new(kept.len() + var.index()), |input| new_var(self.outside[input])))
            }));
        }
        let (own_rules, wires) = inner.split_at(smaller.network.size());
        let mut copier = Copier::new(&old.circuit);
        let mut rules = Vec::new();
        for node in &kept {
            rules.push(match self.readers.binary_search(node) {
                Ok(place) => wires[place],
                Err(_) => copier.copy(old.rules[*node], &mut circuit, |circuit, var| circuit.var(new_var(var))),
            });
        }
        rules.extend(own_rules);
        let probes = old.probes.iter().zip(&wires[self.readers.len()..]);
        let probes = probes.map(|(probe, &wire)| Probe { wire, ..*probe }).collect();
        let mut origins = Table::filled(None, size);
        for (was, is) in renamed.entries().filter_map(|(was, &is)| Some((was, is?))) {
            origins[is] = draft.origins[was];
        }
        let network = Network { probes, open_inputs: old.open_inputs, ..Network::new(circuit, rules.into()) };
        let outputs = draft.module.outputs.iter().map(|&output| new_var(output)).collect();
        Draft { module: AcyclicModule { network, outputs }, origins }
    }
}
