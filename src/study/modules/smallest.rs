//! The paper's problems of synthesis: the fewest nodes, at most so many, and the fusion of some.

use super::equivalence::not_acyclic;
use super::renamed::renamed;
use crate::diagnostics::{Diagnostic, Lint, Severity, grouped, plural, quoted, subcommand, words};
use crate::elaborate::{Elaborated, Program};
use crate::formats::ModuleSource;
use crate::ids::{Id, Table};
use crate::ir::{Module, NodeId, Update};
use crate::logic::minimise_rules_until;
use crate::passes::paper::{
    AcyclicModule, Aim, Steps, Synthesis, find_cycle, find_twins, synthesise, synthesise_briefly,
};

#[derive(Clone)]
pub enum Demand {
    Fewest,
    AtMost(usize),
    /// These nodes become one fewer, and every other keeps its output function.
    Fusion(Vec<NodeId>),
}

pub struct Smallest {
    /// The best that was found, whether or not it meets the demand.
    pub module: Module,
    /// Under a fusion, it is of the modules that keep the other nodes.
    pub lower_bound: usize,
    /// The most nodes that meet the demand, if it is one of yes or no.
    pub allowed: Option<usize>,
}

impl Smallest {
    pub fn search(module: &Module, demand: &Demand, steps: &mut Steps) -> Result<Self, Box<Diagnostic>> {
        let network = minimise_rules_until(module.network(), &steps.watch);
        if let Some(cycle) = find_cycle(&network, &[]) {
            return Err(Box::new(not_acyclic(&module.model, &cycle)));
        }
        let acyclic = AcyclicModule { network, outputs: module.public.clone() };
        let (aim, allowed) = match demand {
            Demand::Fewest => (Aim::Fewest, None),
            Demand::AtMost(nodes) => (Aim::AtMost(*nodes), Some(*nodes)),
            Demand::Fusion(fused) => return Ok(fusion(module, acyclic, fused, steps)),
        };
        let Synthesis { module: found, origins, lower_bound } = synthesise(&acyclic, aim, steps);
        Ok(Self {
            module: renamed(module, found.network, &found.outputs, &origins, &steps.watch),
            lower_bound,
            allowed,
        })
    }

    /// Whether a demand of yes or no can be met, if that is known.
    pub fn is_possible(&self) -> Option<bool> {
        let allowed = self.allowed?;
        if self.module.network().size() <= allowed { Some(true) } else { (self.lower_bound > allowed).then_some(false) }
    }
}

/// The other nodes are outputs of the search. Those with one function are one node there, and are set apart again here.
fn fusion(module: &Module, acyclic: AcyclicModule, fused: &[NodeId], steps: &mut Steps) -> Smallest {
    let is_fused = acyclic.network.membership(fused);
    let others: Vec<NodeId> = acyclic.network.nodes().filter(|&node| !is_fused[node]).collect();
    let twins = steps.lend(steps.left() / 2, |steps| find_twins(&acyclic.network, &others, steps));
    let repeats = twins.first.iter().enumerate().filter(|&(place, &first)| first != place).count();
    let allowed = acyclic.network.size() - 1;
    let outputs: Vec<NodeId> =
        others.iter().chain(module.public.iter().filter(|&&node| is_fused[node])).copied().collect();
    let places = acyclic.network.renumbering(&outputs);
    let found = synthesise(&AcyclicModule { outputs, ..acyclic }, Aim::AtMost(allowed - repeats), steps);
    let AcyclicModule { network, mut outputs } = found.module;

    let is_public = module.network().membership(&module.public);
    let mut origins = found.origins.map(|origin| origin.filter(|&node| is_fused[node] && !is_public[node]));
    let mut rules = network.rules.to_vec();
    let mut is_taken = Table::filled(false, network.size());
    for (&other, output) in others.iter().zip(&mut outputs) {
        if std::mem::replace(&mut is_taken[*output], true) {
            rules.push(network.rules[*output]);
            *output = origins.push(None);
        }
        origins[*output] = Some(other);
    }
    let network = network.rebuilt(&rules, network.invariant, |circuit, node| circuit.var(node));
    // A fused output may have become another node, whose name must stand.
    let mut public = module.public.clone();
    public.sort_by_key(|&node| is_fused[node]);
    let mut old = Module { public: Vec::new(), ..module.clone() };
    let (mut kept, mut aliases) = (Vec::new(), Vec::new());
    for node in public {
        let now = outputs[places[node].expect("an output has a place").index()];
        match origins[now].filter(|&other| other != node && !is_fused[other]) {
            Some(other) => aliases.push((module.name_of(node).to_owned(), other)),
            None => {
                old.public.push(node);
                kept.push(now);
            }
        }
    }
    let mut made = renamed(&old, network, &kept, &origins, &steps.watch);
    for (name, other) in aliases {
        let node = made.model.find(module.name_of(other)).expect("the other nodes keep their names");
        let wire = made.model.network.circuit.var(made.model.levels.first_bit(node));
        made.add_signal(name, wire);
    }
    Smallest { module: made, lower_bound: found.lower_bound + repeats, allowed: Some(allowed) }
}

/// A note for each acyclic module of which a brief search finds a smaller equal. An editor can put that in its place.
pub fn smaller_equals(lowered: &[Elaborated], program: &Program) -> Vec<Diagnostic> {
    /// The passes alone would keep an editor waiting on a larger one.
    const MOST_GATES: usize = 2_000;
    let watch = &program.watch;
    let mut notes = Vec::new();
    for Elaborated { model, interface, item, .. } in watch.guard(lowered) {
        let Some((syntax, _)) = item.and_then(|item| program.module(item)) else { continue };
        // One that is made of instances, or states its functions with `@`, was not written to be small.
        let is_plain = model.components.iter().all(|component| component.instance.is_empty() && !component.is_memory);
        let is_suitable =
            model.levels.is_boolean() && model.update == Update::Parallel && model.network.circuit.size() <= MOST_GATES;
        if interface.ports.is_empty() || interface.outputs.is_empty() || !is_plain || !is_suitable {
            continue;
        }
        let module = Module::new(model, interface);
        let acyclic =
            AcyclicModule { network: minimise_rules_until(module.network(), watch), outputs: module.public.clone() };
        if find_cycle(&acyclic.network, &[]).is_some() {
            continue;
        }
        let Synthesis { module: found, origins, .. } = synthesise_briefly(&acyclic, watch);
        let [before, after] = [&acyclic, &found].map(|module| module.network.size());
        if after == before || !acyclic.is_proved_equal_to(&found, watch) {
            continue;
        }
        let smaller = renamed(&module, found.network, &found.outputs, &origins, watch);
        let message = format!(
            "{} has {}, and {} give the same outputs",
            quoted(&model.name),
            plural(before, "node"),
            grouped(after)
        );
        let note = Diagnostic { severity: Severity::Note, ..Diagnostic::warning(Lint::SmallerEqual, message) };
        let hint = words!(
            "{} writes that module; it keeps the attractors of parallel update, but not their basins",
            subcommand("synth")
        );
        let title = format!("Replace with the equal module of {}", plural(after, "node"));
        notes.push(note.at(syntax.name.span).hint(hint).fixed(
            title,
            syntax.body.span,
            ModuleSource::new(&smaller).body(),
        ));
    }
    notes
}
