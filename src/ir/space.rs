//! Spaces: all the states that have given values at some nodes.

use super::{Circuit, ComponentId, Level, Levels, Lit, NodeId, State};
use crate::ids::ids;

/// The states between two corners. A node is *free* if it is off in `low` and on in `high`, and otherwise *fixed*.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Space {
    pub low: State,
    pub high: State,
}

impl Space {
    pub fn of_state(state: &State) -> Self {
        Self { low: state.clone(), high: state.clone() }
    }

    pub fn is_one_state(&self) -> bool {
        self.low == self.high
    }

    /// `None` for a free node.
    pub fn value(&self, node: NodeId) -> Option<bool> {
        let value = self.low.get(node);
        if value == self.high.get(node) { Some(value) } else { None }
    }

    pub fn free_nodes(&self) -> usize {
        self.low.words().iter().zip(self.high.words()).map(|(low, high)| (low ^ high).count_ones() as usize).sum()
    }

    /// Whether a state is in it.
    pub fn wire(&self, circuit: &mut Circuit) -> Lit {
        let fixed = ids(self.low.size()).filter_map(|node| Some((node, self.value(node)?)));
        let values: Vec<Lit> = fixed.map(|(node, is_on)| circuit.var(node) ^ !is_on).collect();
        circuit.all(values)
    }

    /// On the `kept` nodes, in that order.
    pub fn on(&self, kept: &[NodeId]) -> Self {
        Self { low: self.low.on(kept), high: self.high.on(kept) }
    }

    pub fn free(&mut self, node: NodeId) {
        self.low.set(node, false);
        self.high.set(node, true);
    }

    pub fn holds(&self, state: &State) -> bool {
        let corners = self.low.words().iter().zip(self.high.words());
        corners.zip(state.words()).all(|((low, high), word)| low & !word == 0 && word & !high == 0)
    }
}

/// Spaces.
impl Levels {
    /// The lowest and the highest level that `component` has in `space`.
    pub fn range(&self, space: &Space, component: ComponentId) -> [Level; 2] {
        [&space.low, &space.high].map(|corner| self.level(corner, component))
    }

    pub fn free_components(&self, space: &Space) -> impl Iterator<Item = ComponentId> {
        self.components().filter(|&component| self.bits(component).any(|bit| space.value(bit).is_none()))
    }

    /// The range of a component that is free, but not over all its levels.
    pub fn narrower_range(&self, space: &Space, component: ComponentId) -> Option<[Level; 2]> {
        let [low, high] = self.range(space, component);
        let is_whole = low == Level::OFF && high == self.highest(component);
        if low == high || is_whole { None } else { Some([low, high]) }
    }

    /// A digit for each component, or `*` if it is free.
    pub fn spell_space(&self, space: &Space) -> String {
        let symbol = |[low, high]: [Level; 2]| if low == high { low.digit() } else { '*' };
        self.components().map(|component| symbol(self.range(space, component))).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ids::Id;

    #[test]
    fn a_space_lies_between_its_corners() {
        let levels: Levels = "121".chars().filter_map(Level::from_digit).collect();
        let state = |digits| levels.parse(digits).unwrap();
        let space = Space { low: state("110"), high: state("121") };
        assert_eq!((levels.spell_space(&space).as_str(), space.free_nodes()), ("1**", 2));
        assert_eq!(["120", "111", "101", "020"].map(|digits| space.holds(&state(digits))), [true, true, false, false]);
        let narrower = |component| levels.narrower_range(&space, ComponentId::new(component));
        assert_eq!([0, 1, 2].map(|component| narrower(component).is_some()), [false, true, false]);
    }
}
