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
use crate::ir::{ComponentId, Level, Lit, Model, Network, NodeId, State};
use crate::logic::minimise_rules;
use crate::passes::paper::{OutputFunctions, find_cycle};
use crate::sat::{Conflicts, Witness};
use crate::watch::{Stop, Watch};

pub enum ModuleVerdict {
    Equivalent,
    /// After `inputs`, each with its values from the oldest to the present, `output` has `values` in the two modules.
    Different {
        inputs: Vec<(String, Vec<Level>)>,
        output: String,
        values: [Level; 2],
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
    let right_ports: Vec<ComponentId> = inputs.iter().map(|&place| right.ports[place]).collect();
    check_same_levels(left, right, &right_ports).map_err(on_left)?;
    // An output has a wire for each threshold that it has in either module.
    let mut wires = [Vec::new(), Vec::new()];
    let mut widths = Vec::new();
    for ((_, own), &place) in left.outputs.iter().zip(&outputs) {
        let (_, partner) = &right.outputs[place];
        let width = own.len().max(partner.len());
        for (side, at_least) in wires.iter_mut().zip([own, partner]) {
            side.extend(Level::HIGHEST.thresholds().take(width).map(|threshold| threshold.among(at_least)));
        }
        widths.push(width);
    }
    let mut functions = OutputFunctions::default();
    let left_functions = output_functions(&left.model, &left.ports, &wires[0], &mut functions).map_err(on_left)?;
    let right_functions = output_functions(&right.model, &right_ports, &wires[1], &mut functions)
        .map_err(|error| (Side::Right, error))?;
    Ok(match functions.difference(&left_functions, &right_functions, Conflicts::Unlimited, watch) {
        Witness::Found(history) => {
            difference_on(&history, left, &functions, [&left_functions, &right_functions], &widths)
        }
        Witness::Impossible => ModuleVerdict::Equivalent,
        Witness::Unknown => ModuleVerdict::Stopped(watch.reason()),
    })
}

fn check_same_levels(
    left: &Elaborated,
    right: &Elaborated,
    right_ports: &[ComponentId],
) -> Result<(), Box<Diagnostic>> {
    for (&own, &partner) in left.ports.iter().zip(right_ports) {
        let [one, other] = [left.model.levels.highest(own), right.model.levels.highest(partner)];
        if one != other {
            let name = quoted(left.model.name_of(own));
            let message =
                format!("the modules are not equivalent: {name} goes up to {one} in one, and {other} in the other");
            return Err(Box::new(Diagnostic::error(message).hint("give the input the same `levels` in both")));
        }
    }
    Ok(())
}

/// `history` has a value for each delayed input of `functions`. Each output takes its width in wires from `outputs`.
fn difference_on(
    history: &State,
    left: &Elaborated,
    functions: &OutputFunctions,
    outputs: [&[Lit]; 2],
    widths: &[usize],
) -> ModuleVerdict {
    let wires = functions.circuit.evaluate(|var| history.get(var));
    let levels = &left.model.levels;
    let port_bits = levels.all_bits(&left.ports);
    let length = 1 + functions.longest_delay;
    let mut states = vec![State::zeros(levels.bit_count()); length];
    for (var, delayed) in functions.variables.entries() {
        states[length - 1 - delayed.delay].set(port_bits[delayed.input], history.get(var));
    }
    let levels_of = |&port: &ComponentId| states.iter().map(|state| levels.level(state, port)).collect();
    let inputs = input_names(left).into_iter().zip(left.ports.iter().map(levels_of)).collect();
    let mut start = 0;
    for (output, width) in output_names(left).into_iter().zip(widths) {
        let values =
            outputs.map(|side| Level::from_bits(side[start..start + width].iter().map(|&wire| wires.of(wire))));
        if values[0] != values[1] {
            return ModuleVerdict::Different { inputs, output, values };
        }
        start += width;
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
    ports: &[ComponentId],
    wires: &[Lit],
    functions: &mut OutputFunctions,
) -> Result<Vec<Lit>, Box<Diagnostic>> {
    let closed = &model.network;
    let ports = &model.levels.all_bits(ports);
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
        cycle.iter().chain(&cycle[..1]).take(20).map(|&node| quoted(model.name_of_owner(node))).collect();
    let mut error = Diagnostic::error(format!("{} is not acyclic: {}", quoted(&model.name), names.join(" → ")));
    if let Some(span) = model.components[model.levels.owner(cycle[0])].span {
        error = error.at(span);
    }
    error.hint("a module with memory has no output functions; compare networks that use it instead")
}
