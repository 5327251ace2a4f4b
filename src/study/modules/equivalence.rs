//! Whether one module may replace another.
//!
//! After enough updates an acyclic module has forgotten its state, so each output is a function of the recent
//! values of the inputs: its *output function*. Two modules with the same output functions give isomorphic
//! attractors in any network around them (Perrot, Perrotin and Sené, 2020). So both modules' functions are built
//! over the same delayed inputs, and a SAT solver looks for a history of the inputs on which they differ.
//! A module with a cycle may never forget, so then the two are run side by side (`runs`).

use rustc_hash::{FxHashMap, FxHashSet};

use super::comparison::{Basis, Counterexample, Opened};
use super::runs::compare_runs;
use crate::diagnostics::{Diagnostic, emission, name_list, plural, quoted, words};
use crate::elaborate::Elaborated;
use crate::ids::Id;
use crate::ir::{ComponentId, Level, Levels, Lit, Model, NodeId, State};
use crate::logic::minimise_rules_until;
use crate::passes::paper::{Delayed, OutputFunctions, find_cycle};
use crate::sat::{Conflicts, Witness, find_witness};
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
) -> Result<(Basis, ModuleVerdict), (Side, Box<Diagnostic>)> {
    let on_left = |error| (Side::Left, error);
    let inputs = matching("input", &input_names(left), &input_names(right)).map_err(on_left)?;
    let outputs = matching("output", &output_names(left), &output_names(right)).map_err(on_left)?;
    if outputs.is_empty() {
        let error = Diagnostic::error("the modules have no outputs to compare").hint("mark their outputs `pub`");
        return Err(on_left(Box::new(error)));
    }
    let right_ports: Vec<ComponentId> = inputs.iter().map(|&place| right.interface.ports[place]).collect();
    check_same_levels(left, right, &right_ports).map_err(on_left)?;
    // An output has a wire for each threshold that it has in either module.
    let mut wires = [Vec::new(), Vec::new()];
    let mut widths = Vec::new();
    for ((_, own), &place) in left.interface.outputs.iter().zip(&outputs) {
        let (_, partner) = &right.interface.outputs[place];
        let width = own.len().max(partner.len());
        for (side, at_least) in wires.iter_mut().zip([own, partner]) {
            side.extend(Level::HIGHEST.thresholds().take(width).map(|threshold| threshold.among(at_least)));
        }
        widths.push(width);
    }
    let sides =
        [(left, &left.interface.ports, &wires[0]), (right, &right_ports, &wires[1])].map(|(side, ports, wires)| {
            let (network, bits) = side.model.opened_at(ports, wires);
            Opened { model: &side.model, network: minimise_rules_until(&network, watch), bits }
        });
    let levels: Levels = left.interface.ports.iter().map(|&port| left.model.levels.highest(port)).collect();
    let (basis, found) = if sides.iter().all(|side| find_cycle(&side.network, &[]).is_none()) {
        (Basis::OutputFunctions, compare_functions(&sides, &levels, watch)?)
    } else {
        compare_runs(&sides, &levels, watch)
    };
    let verdict = match found {
        Ok(Some(counterexample)) => difference_on(&counterexample, left, &levels, &widths),
        Ok(None) => ModuleVerdict::Equivalent,
        Err(stop) => ModuleVerdict::Stopped(stop),
    };
    Ok((basis, verdict))
}

/// `levels` are those of the inputs.
fn compare_functions(
    sides: &[Opened; 2],
    levels: &Levels,
    watch: &Watch,
) -> Result<Result<Option<Counterexample>, Stop>, (Side, Box<Diagnostic>)> {
    let mut functions = OutputFunctions::default();
    let mut outputs = [Vec::new(), Vec::new()];
    for ((Opened { network, .. }, outputs), side) in sides.iter().zip(&mut outputs).zip([Side::Left, Side::Right]) {
        let wires: Vec<Lit> = network.probes.iter().map(|probe| probe.wire).collect();
        let too_large = || Diagnostic::error(OutputFunctions::TOO_LARGE).hint("compare smaller parts");
        *outputs = functions.of_wires(network, &wires, 0).ok_or_else(|| (side, Box::new(too_large())))?;
    }
    let mut differs = Lit::FALSE;
    for (&one, &other) in outputs[0].iter().zip(&outputs[1]) {
        let difference = functions.circuit.xor(one, other);
        differs = functions.circuit.or(differs, difference);
    }
    // An input is at one of its levels at each update.
    for delay in 0..=functions.longest_delay {
        for port in levels.multi_valued() {
            let bits: Vec<Lit> =
                levels.bits(port).map(|bit| functions.delayed(Delayed { input: bit.index(), delay })).collect();
            for pair in bits.windows(2) {
                let is_real = functions.circuit.or(pair[0], !pair[1]);
                differs = functions.circuit.and(differs, is_real);
            }
        }
    }
    let history =
        match find_witness(&functions.circuit, differs, functions.variables.len(), Conflicts::Unlimited, watch) {
            Witness::Found(history) => history,
            Witness::Impossible => return Ok(Ok(None)),
            Witness::Unknown => return Ok(Err(watch.reason())),
        };
    let mut inputs = vec![State::zeros(levels.bit_count()); 1 + functions.longest_delay];
    for (var, delayed) in functions.variables.entries() {
        inputs[functions.longest_delay - delayed.delay].set(NodeId::new(delayed.input), history.get(var));
    }
    let values = functions.circuit.evaluate(|var| history.get(var));
    Ok(Ok(Some(Counterexample {
        inputs,
        outputs: outputs.map(|wires| wires.iter().map(|&wire| values.of(wire)).collect()),
    })))
}

fn check_same_levels(
    left: &Elaborated,
    right: &Elaborated,
    right_ports: &[ComponentId],
) -> Result<(), Box<Diagnostic>> {
    for (&own, &partner) in left.interface.ports.iter().zip(right_ports) {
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

/// `levels` are those of the inputs. Each output takes its width in wires.
fn difference_on(found: &Counterexample, left: &Elaborated, levels: &Levels, widths: &[usize]) -> ModuleVerdict {
    let levels_of = |port: ComponentId| found.inputs.iter().map(|state| levels.level(state, port)).collect();
    let inputs = input_names(left).into_iter().zip(levels.components().map(levels_of)).collect();
    let mut start = 0;
    for (output, width) in output_names(left).into_iter().zip(widths) {
        let values = found.outputs.each_ref().map(|side| Level::from_bits(side[start..start + width].iter().copied()));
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
    module.interface.ports.iter().map(|&port| module.model.name_of(port).to_owned()).collect()
}

fn output_names(module: &Elaborated) -> Vec<String> {
    module.interface.outputs.iter().map(|(name, _)| name.clone()).collect()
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

pub(super) fn not_acyclic(model: &Model, cycle: &[NodeId]) -> Diagnostic {
    let names: Vec<String> =
        cycle.iter().chain(&cycle[..1]).take(20).map(|&node| quoted(model.name_of_owner(node))).collect();
    let mut error = Diagnostic::error(format!("{} is not acyclic: {}", quoted(&model.name), names.join(" → ")));
    if let Some(span) = model.components[model.levels.owner(cycle[0])].span {
        error = error.at(span);
    }
    error.hint(words!("a module with memory has no output functions; {} cuts it open", emission("unfolded")))
}
