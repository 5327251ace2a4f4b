//! Names for the nodes of a module that stands in for another.

use crate::formats::{FreshNames, Infix};
use crate::ids::{Id, Table};
use crate::ir::{Component, Initial, Level, Model, Module, Network, NodeId};
use crate::logic::minimise_rules_until;
use crate::passes::paper::{Delayed, OutputFunctions};
use crate::syntax::spell_node;
use crate::watch::Watch;

/// `network` has the inputs and the signals of `old`, and `outputs` for its public nodes. Of several outputs that have
/// become one node, the first names it, and the others are signals. `origins` says which old nodes are still there.
pub fn renamed(
    old: &Module,
    network: Network,
    outputs: &[NodeId],
    origins: &Table<NodeId, Option<NodeId>>,
    watch: &Watch,
) -> Module {
    let old_component = |node: NodeId| &old.model.components[old.model.levels.owner(node)];
    // An output's name goes with the output, even if its old node is still there.
    let was_public = old.network().membership(&old.public);
    let mut sources = origins.map(|&origin| origin.filter(|&node| !was_public[node] && !old_component(node).is_memory));
    let mut is_public = Table::filled(false, network.size());
    let mut twins = Vec::new();
    for (&was, &is) in old.public.iter().zip(outputs) {
        if std::mem::replace(&mut is_public[is], true) {
            twins.push((old.name_of(was).to_owned(), is));
        } else {
            sources[is] = Some(was);
        }
    }
    // The nodes keep their order, as far as each can stand before those that read it.
    let is_acyclic = network.trailing_nodes(&[]).len() == network.size();
    let mut order = if is_acyclic { network.regulators_first() } else { network.nodes().collect() };
    let readers = first_readers(&network, &sources);
    order.sort_by_key(|&node| (sources[node].or(readers[node]), sources[node].is_some()));
    let places = network.renumbering(&order);
    let network = network.restricted(&order, |_| false);

    let names = old.model.names().chain(old.output_names());
    let mut fresh = FreshNames::avoiding(names.map(|name| name.split('[').next().unwrap_or(name)));
    let mut components = Table::default();
    for (node, &was) in network.nodes().zip(&order) {
        components.push(match sources[was] {
            Some(source) => {
                let initial = if old.starts_on(source) { Initial::Start(Level::ON) } else { Initial::Unstated };
                Component { initial, mentions: Vec::new(), ..old_component(source).clone() }
            }
            None => {
                let name = fresh.like("aux");
                let meaning = if is_acyclic { meaning(node, &network, old, watch) } else { None };
                let comment = meaning.map(|meaning| format!("{name} stands for {meaning}")).unwrap_or_default();
                Component { comment, ..Component::named(name) }
            }
        });
    }
    for input in old.inputs() {
        components.push(old_component(input).clone());
    }
    let public = network.nodes().filter(|node| is_public[order[node.index()]]).collect();
    let model = Model::boolean(old.model.name.clone(), components, network);
    let mut module = Module { model, public, signals: old.signals.clone() };
    for (name, node) in twins {
        let wire = module.model.network.circuit.var(places[node].expect("every node has a place"));
        module.add_signal(name, wire);
    }
    module
}

/// For each node, the first old node that reads it.
fn first_readers(network: &Network, sources: &Table<NodeId, Option<NodeId>>) -> Table<NodeId, Option<NodeId>> {
    let mut readers: Table<NodeId, Option<NodeId>> = Table::filled(None, network.size());
    for (reader, regulators) in network.supports().entries() {
        for &regulator in regulators.iter().filter(|&&regulator| network.is_node(regulator)) {
            readers[regulator] = readers[regulator].into_iter().chain(sources[reader]).min();
        }
    }
    readers
}

/// The output function of `node`, if it is short, and says more than its rule does.
fn meaning(node: NodeId, network: &Network, old: &Module, watch: &Watch) -> Option<String> {
    /// A longer formula would explain nothing.
    const MOST_GATES: usize = 14;
    const LARGEST_CIRCUIT: usize = 2_000;
    if network.circuit.size() > LARGEST_CIRCUIT {
        return None;
    }
    let mut functions = OutputFunctions::default();
    let function = functions.of_wires(network, &[network.rules[node]], 1)?;
    if functions.longest_delay <= 1 {
        return None;
    }
    let short = minimise_rules_until(&functions.as_rules(&function), watch).compacted();
    let spell = |var: NodeId| {
        let Delayed { input, delay } = functions.variables[var];
        let (base, indices) = spell_node(old.name_of(NodeId::new(old.network().size() + input)));
        format!("{base}{indices}@-{delay}")
    };
    let mut text = String::new();
    (short.circuit.logic_gates() <= MOST_GATES).then(|| {
        Infix::SYMBOLS.flat(&short.circuit, spell).write(short.rules[NodeId::new(0)], &mut text);
        text
    })
}
