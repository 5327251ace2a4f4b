//! Whether one acyclic module may replace another: the paper's theorem as a tool.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::diagnostics::{Diagnostic, name_list, plural, quoted};
use crate::elaborate::Elaborated;
use crate::ids::{Id, Table};
use crate::ir::{Lit, Network, NodeId};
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

/// Inputs and outputs are matched by name, and those left over in order.
/// An error comes with the side whose file it points into: 0 for `left`, 1 for `right`.
pub fn compare_modules(
    left: &Elaborated,
    right: &Elaborated,
    watch: &Watch,
) -> Result<ModuleVerdict, (usize, Box<Diagnostic>)> {
    let about = |side: usize| move |error| (side, error);
    let inputs = matching("input", &input_names(left), &input_names(right)).map_err(about(0))?;
    let outputs = matching("output", &output_names(left), &output_names(right)).map_err(about(0))?;
    if outputs.is_empty() {
        return Err((
            0,
            Box::new(Diagnostic::error("the modules have no outputs to compare").hint("mark their outputs `pub`")),
        ));
    }
    let mut functions = OutputFunctions::default();
    let left_wires: Vec<Lit> = left.outputs.iter().map(|output| output.1).collect();
    let left_functions = output_functions(left, &left.ports, &left_wires, &mut functions).map_err(about(0))?;
    let right_ports: Vec<NodeId> = inputs.iter().map(|&place| right.ports[place]).collect();
    let right_wires: Vec<Lit> = outputs.iter().map(|&place| right.outputs[place].1).collect();
    let right_functions = output_functions(right, &right_ports, &right_wires, &mut functions).map_err(about(1))?;
    let history = match functions.difference(&left_functions, &right_functions, Conflicts::Unlimited, watch) {
        Witness::Found(history) => history,
        Witness::Impossible => return Ok(ModuleVerdict::Equivalent),
        Witness::Unknown => return Ok(ModuleVerdict::Stopped(watch.reason())),
    };
    let values = functions.circuit.evaluate(|var| history.get(var));
    let differing = (0..outputs.len())
        .find(|&place| values.of(left_functions[place]) != values.of(right_functions[place]))
        .expect("the witness shows a difference");
    let length = 1 + functions.longest_delay;
    let mut inputs: Vec<(String, Vec<bool>)> =
        input_names(left).into_iter().map(|name| (name, vec![false; length])).collect();
    functions
        .variables
        .entries()
        .for_each(|(var, delayed)| inputs[delayed.input].1[length - 1 - delayed.delay] = history.get(var));
    let values = [left_functions[differing], right_functions[differing]].map(|function| values.of(function));
    Ok(ModuleVerdict::Different { inputs, output: left.outputs[differing].0.clone(), values })
}

/// For each of `left`, the place of its partner in `right`.
fn matching(noun: &str, left: &[String], right: &[String]) -> Result<Vec<usize>, Box<Diagnostic>> {
    if left.len() != right.len() {
        let names = |names: &[String]| {
            format!("{} ({})", plural(names.len(), noun), name_list(names.iter().map(String::as_str)))
        };
        let error = Diagnostic::error(format!(
            "the modules are not equivalent: one has {}, the other {}",
            names(left),
            names(right)
        ));
        return Err(Box::new(error.hint("wrap one in a module that has only the inputs and `pub` outputs to compare")));
    }
    let places: FxHashMap<&String, usize> = right.iter().zip(0..).collect();
    let named: FxHashSet<&String> = left.iter().collect();
    let mut spare = (0..right.len()).filter(|&place| !named.contains(&right[place]));
    Ok(left.iter().filter_map(|name| places.get(name).copied().or_else(|| spare.next())).collect())
}

fn input_names(module: &Elaborated) -> Vec<String> {
    module.ports.iter().map(|&port| module.model.name_of(port).to_owned()).collect()
}

fn output_names(module: &Elaborated) -> Vec<String> {
    module.outputs.iter().map(|output| output.0.clone()).collect()
}

/// The inputs and outputs that are matched by their order alone.
pub fn pairs_of_other_names(left: &Elaborated, right: &Elaborated) -> Vec<(String, String)> {
    let pairs = |names: fn(&Elaborated) -> Vec<String>| {
        let (left, right) = (names(left), names(right));
        let places = matching("", &left, &right).unwrap_or_default();
        left.into_iter().zip(places).map(move |(name, place)| (name, right[place].clone()))
    };
    pairs(input_names).chain(pairs(output_names)).filter(|(one, other)| one != other).collect()
}

fn output_functions(
    module: &Elaborated,
    ports: &[NodeId],
    wires: &[Lit],
    functions: &mut OutputFunctions,
) -> Result<Vec<Lit>, Box<Diagnostic>> {
    // The outputs ride along as extra rules, which nothing reads.
    let closed = &module.model.network;
    let port_of = closed.renumbering(ports);
    let nodes: Vec<NodeId> = closed.nodes().filter(|&node| port_of[node].is_none()).collect();
    let (place, size) = (closed.renumbering(&nodes), nodes.len() + wires.len());
    let rules: Vec<Lit> = nodes.iter().map(|&node| closed.rules[node]).chain(wires.iter().copied()).collect();
    let variable: Table<NodeId, NodeId> = closed
        .nodes()
        .filter_map(|node| place[node].or(port_of[node].map(|port| NodeId::new(size + port.index()))))
        .collect();
    let open = minimise_rules(&Network {
        open_inputs: ports.len(),
        ..closed.rebuilt(&rules, Lit::TRUE, |circuit, node| circuit.var(variable[node]))
    });
    if let Some(cycle) = find_cycle(&open, &[]) {
        let names: Vec<String> = cycle
            .iter()
            .chain(&cycle[..1])
            .take(20)
            .map(|node| quoted(module.model.name_of(nodes[node.index()])))
            .collect();
        let error = Diagnostic::error(format!("{} is not acyclic: {}", quoted(&module.model.name), names.join(" → ")));
        let error = module.model.nodes[nodes[cycle[0].index()]].span.into_iter().fold(error, Diagnostic::at);
        return Err(Box::new(
            error.hint("a module with memory has no output functions; compare networks that use it instead"),
        ));
    }
    let too_large = || {
        Box::new(
            Diagnostic::error("the output functions are past the limit of 50,000,000 gates")
                .hint("compare smaller parts"),
        )
    };
    functions.of_wires(&open, &open.rules.iter().as_slice()[nodes.len()..], 0).ok_or_else(too_large)
}
