//! Synthesis against a search through every tiny module, and equivalence against one through every pair of states.

use std::cell::Cell;
use std::collections::{BTreeMap, BTreeSet};

use super::generate::{formula, variables};
use super::{for_seeds, pick};
use crate::elaborate::{Elaborated, SearchPath};
use crate::formats::{Format, ModuleSource};
use crate::ids::{Id, ids};
use crate::ir::{Circuit, Component, Initial, Level, Model, Module, Network, NodeId, State, bit};
use crate::load::Document;
use crate::passes::Plan;
use crate::passes::paper::Steps;
use crate::random::Random;
use crate::report::reduction::{Outputs, unfolded_source};
use crate::report::{self, Report, text_of};
use crate::study::modules::{Basis, Demand, ModuleVerdict, Smallest, Unfolded, compare_modules};
use crate::watch::Watch;

/// A value for each history, whose low bits are the latest inputs.
type Function = Vec<bool>;

fn module(random: &mut Random, size: usize, inputs: usize, is_acyclic: bool) -> Module {
    let mut circuit = Circuit::default();
    let vars = variables(&mut circuit, size + inputs);
    let mut rules = Vec::new();
    for node in 0..size {
        let leaves = [&vars[..if is_acyclic { node } else { size }], &vars[size..]].concat();
        let length = 1 + random.below(3);
        rules.push(formula(random, &mut circuit, &leaves, length));
    }
    let signal = formula(random, &mut circuit, &vars, 3);
    let components = (0..size + inputs)
        .map(|var| Component::named(if var < size { format!("n{var}") } else { format!("x[{}]", var - size) }));
    let network = Network { open_inputs: inputs, ..Network::new(circuit, rules.into()) };
    let public = ids(size).filter(|node: &NodeId| node.index() + 1 == size || random.below(4) == 0).collect();
    let mut module =
        Module { model: Model::boolean("M".to_owned(), components.collect(), network), public, signals: Vec::new() };
    if random.below(4) == 0 {
        module.add_signal("signal".to_owned(), signal);
    }
    module
}

fn read_back(text: &str) -> Module {
    let mut document =
        Document::new("m.ban".to_owned(), None, text, Some(Format::Ban), &SearchPath::default(), &Watch::default());
    let (model, interface) = document.model_and_interface(Some("M")).unwrap_or_else(|| panic!("{text}"));
    Module::new(&model, &interface.unwrap())
}

/// The nodes after an update under `letter`, and the value of each named wire before it.
fn step(module: &Module, nodes: &State, letter: usize) -> (State, BTreeMap<String, bool>) {
    let network = module.network();
    let value_of = |var: NodeId| {
        var.index().checked_sub(network.size()).map_or_else(|| nodes.get(var), |input| bit(letter, input))
    };
    let values = network.circuit.evaluate(value_of);
    let mut seen: BTreeMap<String, bool> =
        network.nodes().map(|node| (module.name_of(node).to_owned(), nodes.get(node))).collect();
    seen.extend(module.signals.iter().cloned().zip(network.probes.iter().map(|probe| values.of(probe.wire))));
    (network.rules.iter().map(|&rule| values.of(rule)).collect(), seen)
}

/// Of each node and signal, for each value that the inputs may have now, over histories of `depth` updates.
fn functions(module: &Module, depth: usize) -> BTreeMap<String, Vec<Function>> {
    let inputs = module.inputs().len();
    let mut functions: BTreeMap<String, Vec<Function>> = BTreeMap::new();
    for history in 0..1 << (inputs * depth) {
        let mut nodes = State::zeros(module.network().size());
        for age in (0..depth).rev() {
            nodes = step(module, &nodes, history >> (inputs * age)).0;
        }
        for now in 0..1 << inputs {
            for (name, value) in step(module, &nodes, now).1 {
                functions.entry(name).or_insert_with(|| vec![Vec::new(); 1 << inputs])[now].push(value);
            }
        }
    }
    functions
}

/// What any equal module must compute.
struct Wanted {
    inputs: usize,
    histories: usize,
    nodes: BTreeSet<Function>,
    signals: Vec<Function>,
}

impl Wanted {
    fn new(module: &Module, kept: impl IntoIterator<Item = NodeId>, depth: usize) -> Self {
        let functions = functions(module, depth);
        Self {
            inputs: module.inputs().len(),
            histories: 1 << (module.inputs().len() * depth),
            nodes: kept.into_iter().map(|node| functions[module.name_of(node)][0].clone()).collect(),
            signals: module.signals.iter().flat_map(|name| functions[name].clone()).collect(),
        }
    }

    /// Whether `spare` more nodes after those `made` can do it. Each may have any rule.
    fn fits(&self, made: &[Function], spare: usize) -> bool {
        let key = |history: usize| made.iter().fold(0, |key, function| 2 * key + usize::from(function[history]));
        let follows = |function: &Function, keys: &[usize]| {
            let mut values = BTreeMap::new();
            keys.iter().zip(function).all(|(key, value)| *values.entry(key).or_insert(value) == value)
        };
        let missing: Vec<&Function> = self.nodes.iter().filter(|function| !made.contains(function)).collect();
        let now: Vec<usize> = (0..self.histories).map(key).collect();
        if missing.is_empty() && self.signals.iter().all(|signal| follows(signal, &now)) {
            return true;
        }
        if spare == 0 || missing.len() > spare {
            return false;
        }
        let letters = 1 << self.inputs;
        let read: Vec<usize> =
            (0..self.histories).map(|history| key(history / letters) * letters + history % letters).collect();
        let with = |function: Function| self.fits(&[made, &[function]].concat(), spare - 1);
        if let Some(&next) = missing.iter().find(|function| follows(function, &read)) {
            return with(next.clone());
        }
        // A rule and its negation are as good as each other.
        let tables = (0..1usize << (letters << made.len())).step_by(2);
        missing.len() < spare && tables.into_iter().any(|table| with(read.iter().map(|&row| bit(table, row)).collect()))
    }
}

fn tiny(random: &mut Random) -> Module {
    let (size, inputs) = pick(random, &[(3, 1), (4, 1), (5, 1), (3, 2), (4, 2)]);
    let mut module = module(random, size, inputs, true);
    // The last node of a module with a signal may be hidden, which would make the search 65,536 times as long.
    if size + inputs == 6 {
        module.signals.clear();
        module.model.network.probes.clear();
    }
    module
}

fn searched(module: &Module, demand: &Demand) -> Smallest {
    let found = Smallest::search(module, demand, &mut Steps::new(5_000_000, &Watch::default())).unwrap();
    Smallest { module: read_back(&ModuleSource::new(&found.module).text()), ..found }
}

fn assert_alike<'a>(given: &Module, made: &Module, names: impl Iterator<Item = &'a str>) {
    let [before, after] = [given, made].map(|module| functions(module, given.network().size()));
    for name in names {
        assert_eq!(before[name], after[name], "{name}\n{}", ModuleSource::new(made).text());
    }
}

#[test]
fn the_fewest_nodes_are_those_of_an_exhaustive_search() {
    let shrunk = Cell::new(0);
    for_seeds(300, |random| {
        let module = tiny(random);
        let size = module.network().size();
        let wanted = Wanted::new(&module, module.public.clone(), size);
        let fewest = (0..size).find(|&nodes| wanted.fits(&[], nodes)).unwrap_or(size);
        let found = searched(&module, &Demand::Fewest);
        assert_eq!(
            [found.module.network().size(), found.lower_bound],
            [fewest; 2],
            "{}",
            ModuleSource::new(&module).text()
        );
        assert_alike(&module, &found.module, module.output_names());
        let bound = random.below(size + 1);
        assert_eq!(searched(&module, &Demand::AtMost(bound)).is_possible(), Some(bound >= fewest));
        shrunk.set(shrunk.get() + usize::from(fewest < size));
    });
    assert!(shrunk.get() >= 100);
}

#[test]
fn a_fusion_is_possible_when_an_exhaustive_search_finds_one() {
    let verdicts = Cell::new([0; 2]);
    for_seeds(300, |random| {
        let module = tiny(random);
        let size = module.network().size();
        let mut nodes: Vec<NodeId> = ids(size).collect();
        random.shuffle(&mut nodes);
        let (fused, others) = nodes.split_at(2);
        let room = Wanted::new(&module, others.to_vec(), size).nodes.len() + 1;
        let is_possible = Wanted::new(&module, others.iter().chain(&module.public).copied(), size).fits(&[], room);
        let found = searched(&module, &Demand::Fusion(fused.to_vec()));
        assert_eq!(found.is_possible(), Some(is_possible), "{fused:?} {}", ModuleSource::new(&module).text());
        assert_alike(
            &module,
            &found.module,
            module.output_names().chain(others.iter().map(|&node| module.name_of(node))),
        );
        assert!(others.iter().all(|&node| found.module.model.find(module.name_of(node)).is_some()));
        let mut counts = verdicts.get();
        counts[usize::from(is_possible)] += 1;
        verdicts.set(counts);
    });
    assert!(verdicts.get().iter().all(|&count| count >= 20), "{verdicts:?}");
}

fn elaborated(module: &Module) -> Elaborated {
    let (model, interface) = module.closed();
    Elaborated { model, interface, ..Elaborated::default() }
}

fn compared(one: &Module, other: &Module) -> (Basis, ModuleVerdict) {
    compare_modules(&elaborated(one), &elaborated(other), &Watch::default()).unwrap()
}

#[test]
fn a_bound_never_passes_a_module_that_exists_whenever_the_search_stops() {
    for_seeds(60, |random| {
        let (size, inputs) = (4 + random.below(8), 1 + random.below(4));
        let given = module(random, size, inputs, true);
        let outputs = Outputs::new(Unfolded::new(given.clone(), None, &Watch::default()), &Watch::default()).unwrap();
        let stated = read_back(&text_of(|out| outputs.write(report::Format::Ban, out)));
        let found = [&given, &stated].map(|module| {
            let watch = Watch::default().after_checks(random.below(20_000), crate::watch::Stop::TimedOut);
            Smallest::search(module, &Demand::Fewest, &mut Steps::new(1 << random.below(18), &watch)).unwrap()
        });
        for Smallest { module, lower_bound, .. } in &found {
            assert!(matches!(compared(&given, module), (Basis::OutputFunctions, ModuleVerdict::Equivalent)));
            assert!(found.iter().all(|other| *lower_bound <= other.module.network().size()));
        }
    });
}

/// The fewest updates after which an output differs.
fn first_difference(sides: [&Module; 2], starts: Vec<[State; 2]>) -> Option<usize> {
    let mut seen: BTreeSet<[State; 2]> = starts.iter().cloned().collect();
    let mut layer = starts;
    for updates in 0.. {
        let mut next = Vec::new();
        for (states, letter) in
            layer.iter().flat_map(|states| (0..1 << sides[0].inputs().len()).map(move |letter| (states, letter)))
        {
            let [(one, own), (other, others)] = [0, 1].map(|side| step(sides[side], &states[side], letter));
            if sides[0].output_names().any(|name| own[name] != others[name]) {
                return Some(updates);
            }
            next.extend(Some([one, other]).filter(|pair| seen.insert(pair.clone())));
        }
        if next.is_empty() {
            break;
        }
        layer = next;
    }
    None
}

#[test]
fn modules_with_cycles_are_equivalent_when_no_run_tells_them_apart() {
    let bases = std::cell::RefCell::new(Vec::new());
    for_seeds(400, |random| {
        let (size, inputs) = (2 + random.below(5), 1 + random.below(2));
        let mut one = module(random, size, inputs, false);
        for component in one.model.components.iter_mut().take(size) {
            component.initial = Initial::Start(Level::from(random.below(4) == 0));
        }
        let mut other = one.clone();
        let Network { circuit, rules, .. } = &mut other.model.network;
        let vars = variables(circuit, size + inputs);
        let rare: Vec<_> = (0..3).map(|_| pick(random, &vars) ^ random.bit()).collect();
        let (rare, node) = (circuit.all(rare), NodeId::new(random.below(size)));
        rules[node] = circuit.xor(rules[node], rare);
        let other = read_back(&ModuleSource::new(&other).text());
        let start: State = ids(size).map(|node| one.starts_on(node)).collect();
        let all_alike = (0..1 << size).map(|code| [(); 2].map(|()| (0..size).map(|node| bit(code, node)).collect()));
        let (basis, verdict) = compared(&one, &other);
        match (basis, verdict) {
            (Basis::OutputFunctions, _) => {}
            (_, ModuleVerdict::Different { inputs, .. }) => {
                assert_eq!(first_difference([&one, &other], vec![[start.clone(), start]]), Some(inputs[0].1.len() - 1));
            }
            (_, verdict) => {
                assert!(matches!(verdict, ModuleVerdict::Equivalent));
                assert_eq!(first_difference([&one, &other], vec![[start.clone(), start]]), None);
                assert_eq!(
                    first_difference([&one, &other], all_alike.collect()).is_none(),
                    basis == Basis::AllStatesAlike
                );
                bases.borrow_mut().push(basis);
            }
        }
    });
    assert!([Basis::StartValues, Basis::AllStatesAlike].iter().all(|basis| bases.borrow().contains(basis)));
}

#[test]
fn a_module_with_cycles_is_equal_to_its_unfolding_and_reduces_to_the_same_functions() {
    for_seeds(100, |random| {
        let (size, inputs) = (2 + random.below(7), 1 + random.below(3));
        let given = module(random, size, inputs, false);
        let unfolded = Unfolded::new(given.clone(), None, &Watch::default());
        let wired = read_back(&unfolded_source(&unfolded, &ModuleSource::new(&unfolded.acyclic).body()));
        assert!(matches!(compared(&given, &wired).1, ModuleVerdict::Equivalent));
        // Wired to a ring, both give networks with as many attractors of each period.
        let periods = |module: &Module| {
            let (mut model, interface) = module.closed();
            let last = interface.outputs.iter().find(|(name, _)| *name == format!("n{}", size - 1)).unwrap().1[0];
            for (&port, negated) in interface.ports.iter().zip([true, false, true]) {
                model.network.rules[model.levels.first_bit(port)] = last ^ negated;
            }
            let mut periods =
                Vec::from_iter(super::oracle::basins(&model.network).iter().map(|cycle| cycle.states().len()));
            periods.sort_unstable();
            periods
        };
        let reduced = read_back(&ModuleSource::new(&unfolded.reduced(&Plan::default(), &Watch::default()).0).text());
        assert_eq!(periods(&given), periods(&reduced));
    });
}
