//! Whether one acyclic module may replace another.
//!
//! After enough updates an acyclic module has forgotten its state, so each output is a function of the recent
//! values of the inputs: its *output function*. Two modules with the same output functions give isomorphic
//! attractors in any network around them (Perrot, Perrotin and Sené, 2020). So both modules' functions are built
//! over the same delayed inputs, and a SAT solver looks for a history of the inputs on which they differ.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::diagnostics::{Diagnostic, name_list, plural, quoted};
use crate::elaborate::Elaborated;
use crate::ids::{Id, Table};
use crate::ir::{Lit, Model, Network, NodeId, State};
use crate::logic::minimise_rules;
use crate::passes::paper::{OutputFunctions, find_cycle};
use crate::sat::{Conflicts, Witness};
use crate::watch::{Stop, Watch};

pub enum ModuleVerdict {
    Equivalent,
    /// After `inputs`, each with its values from the oldest to the present, `output` has `values` in the two modules.
    Different {
        inputs: Vec<(String, Vec<bool>)>,
        output: String,
        values: [bool; 2],
    },
    Stopped(Stop),
}

/// Whose file an error points into.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Left,
    Right,
}

/// Inputs and outputs are matched by name, and those left over in order.
pub fn compare_modules(
    left: &Elaborated,
    right: &Elaborated,
    watch: &Watch,
) -> Result<ModuleVerdict, (Side, Box<Diagnostic>)> {
    let on_left = |error| (Side::Left, error);
    let inputs = matching("input", &input_names(left), &input_names(right)).map_err(on_left)?;
    let outputs = matching("output", &output_names(left), &output_names(right)).map_err(on_left)?;
    if outputs.is_empty() {
        let error = Diagnostic::error("the modules have no outputs to compare").hint("mark their outputs `pub`");
        return Err(on_left(Box::new(error)));
    }
    let mut functions = OutputFunctions::default();
    let left_wires: Vec<Lit> = left.outputs.iter().map(|&(_, wire)| wire).collect();
    let left_functions = output_functions(&left.model, &left.ports, &left_wires, &mut functions).map_err(on_left)?;
    let right_ports: Vec<NodeId> = inputs.iter().map(|&place| right.ports[place]).collect();
    let right_wires: Vec<Lit> = outputs.iter().map(|&place| right.outputs[place].1).collect();
    let right_functions = output_functions(&right.model, &right_ports, &right_wires, &mut functions)
        .map_err(|error| (Side::Right, error))?;
    Ok(match functions.difference(&left_functions, &right_functions, Conflicts::Unlimited, watch) {
        Witness::Found(history) => difference_on(&history, left, &functions, [&left_functions, &right_functions]),
        Witness::Impossible => ModuleVerdict::Equivalent,
        Witness::Unknown => ModuleVerdict::Stopped(watch.reason()),
    })
}

/// `history` has a value for each delayed input of `functions`.
fn difference_on(
    history: &State,
    left: &Elaborated,
    functions: &OutputFunctions,
    outputs: [&[Lit]; 2],
) -> ModuleVerdict {
    let wires = functions.circuit.evaluate(|var| history.get(var));
    let length = 1 + functions.longest_delay;
    let mut inputs: Vec<(String, Vec<bool>)> =
        input_names(left).into_iter().map(|name| (name, vec![false; length])).collect();
    for (var, delayed) in functions.variables.entries() {
        let (_, values) = &mut inputs[delayed.input];
        values[length - 1 - delayed.delay] = history.get(var);
    }
    for (place, output) in output_names(left).into_iter().enumerate() {
        let values = outputs.map(|side| wires.of(side[place]));
        if values[0] != values[1] {
            return ModuleVerdict::Different { inputs, output, values };
        }
    }
    ModuleVerdict::Stopped(Stop::Inconsistent("a difference between two modules does not show when they are run"))
}

/// For each of `left`, the place of its partner in `right`.
fn matching(noun: &str, left: &[String], right: &[String]) -> Result<Vec<usize>, Box<Diagnostic>> {
    if left.len() != right.len() {
        let [one, other] = [left, right]
            .map(|names| format!("{} ({})", plural(names.len(), noun), name_list(names.iter().map(String::as_str))));
        let error = Diagnostic::error(format!("the modules are not equivalent: one has {one}, the other {other}"));
        return Err(Box::new(error.hint("wrap one in a module that has only the inputs and `pub` outputs to compare")));
    }
    let places: FxHashMap<&String, usize> = right.iter().zip(0..).collect();
    let named: FxHashSet<&String> = left.iter().collect();
    let mut spare = (0..right.len()).filter(|&place| !named.contains(&right[place]));
    let mut partners = Vec::new();
    for name in left {
        match places.get(name) {
            Some(&place) => partners.push(place),
            None => partners.extend(spare.next()),
        }
    }
    Ok(partners)
}

fn input_names(module: &Elaborated) -> Vec<String> {
    module.ports.iter().map(|&port| module.model.name_of(port).to_owned()).collect()
}

fn output_names(module: &Elaborated) -> Vec<String> {
    module.outputs.iter().map(|(name, _)| name.clone()).collect()
}

/// The inputs and outputs that are matched by their order alone.
pub fn pairs_of_other_names(left: &Elaborated, right: &Elaborated) -> Vec<(String, String)> {
    let mut pairs = Vec::new();
    for (left, right) in [(input_names(left), input_names(right)), (output_names(left), output_names(right))] {
        let partners = matching("", &left, &right).unwrap_or_default();
        for (name, place) in left.into_iter().zip(partners) {
            if name != right[place] {
                pairs.push((name, right[place].clone()));
            }
        }
    }
    pairs
}

fn output_functions(
    model: &Model,
    ports: &[NodeId],
    wires: &[Lit],
    functions: &mut OutputFunctions,
) -> Result<Vec<Lit>, Box<Diagnostic>> {
    let closed = &model.network;
    let port_of = closed.renumbering(ports);
    let inner: Vec<NodeId> = closed.nodes().filter(|&node| port_of[node].is_none()).collect();
    // The outputs ride along as extra rules, which nothing reads. The ports become the open inputs, after them.
    let rules: Vec<Lit> = inner.iter().map(|&node| closed.rules[node]).chain(wires.iter().copied()).collect();
    let mut variable = Table::filled(NodeId::new(0), closed.size());
    for (place, &node) in inner.iter().enumerate() {
        variable[node] = NodeId::new(place);
    }
    for (place, &port) in ports.iter().enumerate() {
        variable[port] = NodeId::new(rules.len() + place);
    }
    let rebuilt = closed.rebuilt(&rules, Lit::TRUE, |circuit, node| circuit.var(variable[node]));
    let open = minimise_rules(&Network { open_inputs: ports.len(), ..rebuilt });
    if let Some(cycle) = find_cycle(&open, &[]) {
        let cycle: Vec<NodeId> = cycle.iter().map(|node| inner[node.index()]).collect();
        return Err(Box::new(not_acyclic(model, &cycle)));
    }
    let outputs = &open.rules.iter().as_slice()[inner.len()..];
    let too_large = Diagnostic::error("the output functions are past the limit of 50,000,000 gates");
    functions.of_wires(&open, outputs, 0).ok_or_else(|| Box::new(too_large.hint("compare smaller parts")))
}

fn not_acyclic(model: &Model, cycle: &[NodeId]) -> Diagnostic {
    let names: Vec<String> =
        cycle.iter().chain(&cycle[..1]).take(20).map(|&node| quoted(model.name_of(node))).collect();
    let mut error = Diagnostic::error(format!("{} is not acyclic: {}", quoted(&model.name), names.join(" → ")));
    if let Some(span) = model.nodes[cycle[0]].span {
        error = error.at(span);
    }
    error.hint("a module with memory has no output functions; compare networks that use it instead")
}
