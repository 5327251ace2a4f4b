//! Modules: models with inputs that the outside drives, and outputs that it reads.

use rustc_hash::FxHashMap;

use super::{Circuit, ComponentId, Initial, Level, Lit, Model, Network, NodeId, Probe, ReadoutId, Role};
use crate::ids::{Id, ids};

/// What makes a module of a model.
#[derive(Clone, Default)]
pub struct Interface {
    /// Its inputs, which stand in the model as free inputs.
    pub ports: Vec<ComponentId>,
    /// Its public members that are Booleans or levels, each as its wires for "at least 1", "at least 2", and so on.
    pub outputs: Vec<(String, Vec<Lit>)>,
}

/// A Boolean module whose inputs are open.
#[derive(Clone)]
pub struct Module {
    /// Its components are the nodes, and then the inputs.
    pub model: Model,
    /// The nodes that are outputs.
    pub public: Vec<NodeId>,
    /// The names of the other outputs, which are the network's probes.
    pub signals: Vec<String>,
}

impl Model {
    /// The network whose open inputs are the bits of `ports` and whose probes are `wires`, with the bit that each of its
    /// variables was.
    pub fn opened_at(&self, ports: &[ComponentId], wires: &[Lit]) -> (Network, Vec<NodeId>) {
        let port_bits = self.levels.all_bits(ports);
        let is_port = self.network.membership(&port_bits);
        let mut bits: Vec<NodeId> = self.network.nodes().filter(|&bit| !is_port[bit]).collect();
        let given = self.levels.spread(&self.components.map(|component| component.initial.given()));
        let mut rules: Vec<Lit> =
            bits.iter().map(|&bit| given[bit].map_or(self.network.rules[bit], Lit::from)).collect();
        let size = rules.len();
        rules.extend(wires);
        bits.extend(&port_bits);
        let places = self.network.renumbering(&bits);
        let read = |circuit: &mut Circuit, bit: NodeId| circuit.var(places[bit].expect("every bit has a place"));
        let rebuilt = self.network.rebuilt(&rules, Lit::TRUE, read);
        let (rules, wires) = rebuilt.rules.split_at(size);
        let probes = wires.iter().copied().map(output_probe).collect();
        (Network { probes, open_inputs: port_bits.len(), ..Network::new(rebuilt.circuit, rules.to_vec().into()) }, bits)
    }
}

fn output_probe(wire: Lit) -> Probe {
    Probe { role: Role::Readout(ReadoutId::default()), wire }
}

impl Module {
    /// Levels become bits, with the names that [`Model::in_bits`] gives.
    pub fn new(model: &Model, interface: &Interface) -> Self {
        let in_bits = model.in_bits();
        let nodes: FxHashMap<&str, ComponentId> = model.names().zip(ids(model.components.len())).collect();
        let (mut public, mut signals, mut wires) = (Vec::new(), Vec::new(), Vec::new());
        for (name, at_least) in &interface.outputs {
            if let Some(&node) = nodes.get(name.as_str()) {
                public.extend(model.levels.bits(node));
                continue;
            }
            let needed = at_least.iter().rposition(|&wire| wire != Lit::FALSE).map_or(1, |last| last + 1);
            for (threshold, &wire) in Level::HIGHEST.thresholds().zip(&at_least[..needed]) {
                signals.push(if at_least.len() == 1 { name.clone() } else { format!("{name}_b{threshold}") });
                wires.push(wire);
            }
        }
        let (network, bits) = model.opened_at(&interface.ports, &wires);
        let places = model.network.renumbering(&bits);
        let components = bits.iter().map(|&bit| in_bits.components[in_bits.levels.owner(bit)].clone()).collect();
        let public = public.into_iter().filter_map(|bit| places[bit]).collect();
        Self { model: Model::boolean(model.name.clone(), components, network), public, signals }
    }

    /// The inverse of [`Self::new`].
    pub fn closed(&self) -> (Model, Interface) {
        let mut model = self.model.clone();
        let Network { mut circuit, mut rules, probes, .. } = model.network;
        let ports: Vec<ComponentId> = model.components.ids().skip(rules.len()).collect();
        for &port in &ports {
            rules.push(circuit.var(model.levels.first_bit(port)));
        }
        let mut outputs = Vec::new();
        for &node in &self.public {
            outputs.push((self.name_of(node).to_owned(), vec![circuit.var(node)]));
        }
        outputs.extend(self.signals.iter().cloned().zip(probes.iter().map(|probe| vec![probe.wire])));
        model.network = Network::new(circuit, rules);
        (model, Interface { ports, outputs })
    }

    pub fn is_network(&self) -> bool {
        self.network().open_inputs == 0 && self.output_names().next().is_none()
    }

    pub fn network(&self) -> &Network {
        &self.model.network
    }

    pub fn name_of(&self, var: NodeId) -> &str {
        self.model.name_of_owner(var)
    }

    pub fn inputs(&self) -> impl ExactSizeIterator<Item = NodeId> + Clone + use<> {
        (self.network().size()..self.network().variables()).map(NodeId::new)
    }

    /// The public nodes, and then the signals.
    pub fn output_names(&self) -> impl Iterator<Item = &str> {
        self.public.iter().map(|&node| self.name_of(node)).chain(self.signals.iter().map(String::as_str))
    }

    /// Makes `wire` an output.
    pub fn add_signal(&mut self, name: String, wire: Lit) {
        self.model.network.probes.push(output_probe(wire));
        self.signals.push(name);
    }

    pub fn starts_on(&self, node: NodeId) -> bool {
        self.model.components[self.model.levels.owner(node)].initial == Initial::Start(Level::ON)
    }
}
