//! Who regulates whom, and where the network is cut: what every format of the interaction graph shows.

use std::borrow::Cow;
use std::collections::BTreeMap;

use super::pictures::{Look, palette};
use crate::ids::{Id, Table};
use crate::ir::{Circuit, ComponentId, Interface, Level, Model, Naming, Network, NodeId, Space};
use crate::logic::{Sign, Targets, regulators};
use crate::passes::paper::Unfolding;
use crate::watch::{Stop, Watch};

type Regulators = Table<ComponentId, Vec<(ComponentId, Sign)>>;

pub struct Interactions {
    pub model: Model,
    pub naming: Naming,
    regulators: Regulators,
    /// The feedback vertex set.
    pub is_cut: Table<ComponentId, bool>,
    pub cut_description: String,
    /// Those of a module with inputs.
    pub interface: Option<Interface>,
    /// Those of a module, and the nodes that only keep their level.
    pub is_input: Table<ComponentId, bool>,
    pub paint: Option<Paint>,
}

/// The levels that a picture shows the nodes at.
pub struct Paint {
    /// What has them.
    pub source: String,
    pub space: Space,
}

#[derive(Clone, Copy)]
pub struct Regulation {
    pub regulator: ComponentId,
    pub target: ComponentId,
    pub sign: Sign,
}

impl Interactions {
    /// A component that moves a level at a time is regulated by what its target reads.
    pub fn new(
        model: &Model,
        interface: Option<&Interface>,
        cut: Option<&[NodeId]>,
        watch: &Watch,
    ) -> Result<Self, Stop> {
        let mut regulators = regulators(&Targets::of(model, watch).network, &model.levels, watch);
        let ports = interface.map_or(&[][..], |interface| &interface.ports);
        for &port in ports {
            regulators[port].clear();
        }
        let is_plain = model.levels.is_boolean() && ports.is_empty();
        let network = if is_plain { Cow::Borrowed(&model.network) } else { Cow::Owned(skeleton(&regulators)) };
        let cut: Option<Vec<NodeId>> = cut.map(|cut| {
            let first_bits = cut.iter().filter(|&&bit| model.levels.threshold_of(bit) == Level::ON);
            let nodes = first_bits.map(|&bit| model.levels.owner(bit)).filter(|node| !ports.contains(node));
            nodes.map(|node| NodeId::new(node.index())).collect()
        });
        let unfolding = Unfolding::new(&network, cut.as_deref(), watch);
        let is_cut = network.membership(&unfolding.module.outputs).iter().copied().collect();
        watch.check()?;
        let mut is_input = Table::filled(false, model.components.len());
        for input in model.levels.evident_inputs(&model.network) {
            is_input[input] = true;
        }
        Ok(Self {
            is_input,
            paint: None,
            model: model.clone(),
            naming: model.naming(),
            regulators,
            is_cut,
            cut_description: unfolding.cut.describe(),
            interface: interface.cloned(),
        })
    }

    /// The colour of a node, and what is written after its name.
    pub fn look(&self, node: ComponentId) -> (&'static str, String) {
        let Some(Paint { space, .. }) = &self.paint else {
            return (if self.is_cut[node] && !self.is_input[node] { palette::CUT } else { "white" }, String::new());
        };
        let Look { colour, mark } = Look::within(space, node, &self.model.levels);
        (colour, mark.map_or(String::new(), |mark| format!(" {mark}")))
    }

    pub fn is_bold(&self, node: ComponentId) -> bool {
        if self.interface.is_some() { self.is_output(node) } else { self.look(node).0 == palette::CUT }
    }

    /// An input keeps its level by no regulation, so pictures give it no loop.
    pub fn drawn(&self) -> impl Iterator<Item = Regulation> {
        self.regulations().filter(|regulation| !self.is_input[regulation.target])
    }

    fn is_output(&self, node: ComponentId) -> bool {
        let mut outputs = self.interface.iter().flat_map(|interface| &interface.outputs);
        outputs.any(|(name, _)| name == self.model.name_of(node))
    }

    /// What the marks on the nodes mean.
    pub fn key(&self) -> String {
        let has_inputs = self.is_input.contains(&true);
        if let Some(Paint { source, .. }) = &self.paint {
            return format!("{}Painted with {source}", if has_inputs { "Inputs are dashed. " } else { "" });
        }
        match &self.interface {
            None if has_inputs => format!("Inputs are dashed. With them, in yellow: {}", self.cut_description),
            None => format!("In yellow: {}", self.cut_description),
            Some(_) if self.is_cut.contains(&true) => {
                format!("Inputs are dashed, and outputs bold. In yellow: {}", self.cut_description)
            }
            Some(_) => "Inputs are dashed, and outputs bold".to_owned(),
        }
    }

    pub fn regulations(&self) -> impl Iterator<Item = Regulation> {
        self.regulators.entries().flat_map(|(target, regulators)| {
            regulators.iter().map(move |&(regulator, sign)| Regulation { regulator, target, sign })
        })
    }

    /// The components of each instance in order, under its path; those at the top are under the empty one.
    pub fn groups(&self) -> BTreeMap<&str, Vec<ComponentId>> {
        let mut groups: BTreeMap<&str, Vec<ComponentId>> = BTreeMap::new();
        for (id, component) in self.model.components.entries() {
            groups.entry(&component.instance).or_default().push(id);
        }
        groups
    }
}

/// A Boolean network with these regulations, and one node for each component.
fn skeleton(regulators: &Regulators) -> Network {
    let mut circuit = Circuit::default();
    let mut rules = Table::default();
    for incoming in regulators.iter() {
        let mut wires = Vec::new();
        for (regulator, _) in incoming {
            wires.push(circuit.var(NodeId::new(regulator.index())));
        }
        rules.push(circuit.any(wires));
    }
    Network::new(circuit, rules)
}
