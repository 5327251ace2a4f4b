//! Components with more than two levels, as bits.
//!
//! A *component* is what users call a node. One with the levels 0 to m has m bits, and bit i says that its level is at
//! least i (Van Ham, 1979). So the levels 0, 1 and 2 are `00`, `10` and `11`, and states sort as their digits do.
//!
//! The pattern `01` is no level. Two habits keep it harmless. A rule reads "at least i" as the first i bits together,
//! so `01` acts as level 0 does, and whatever holds for all patterns holds for all levels. And a rule that turns a bit
//! on turns on those before it, so no update leads to `01`. The network of bits then has exactly the model's
//! attractors. Only basins need care, since they must count the *real* states alone.

use std::fmt;

use num_bigint::BigUint;

use super::{Circuit, Cones, Lit, Network, NodeId, State, Sum};
use crate::ids::{Id, Table, define_id, ids};
use crate::random::Random;

define_id!(
    /// A node of a model, as its author sees it. In the network it is one bit or several.
    ComponentId
);

/// From 0 to 9, so that it is one digit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Level(u8);

impl Level {
    pub const OFF: Self = Self(0);
    pub const ON: Self = Self(1);
    pub const HIGHEST: Self = Self(9);

    pub fn new(number: impl TryInto<u8>) -> Option<Self> {
        Self::up_to(Self::HIGHEST, number)
    }

    /// `None` unless `number` is from 0 to `highest`.
    pub fn up_to(highest: Self, number: impl TryInto<u8>) -> Option<Self> {
        let level = Self(number.try_into().ok()?);
        if level <= highest { Some(level) } else { None }
    }

    pub fn from_digit(digit: char) -> Option<Self> {
        Self::new(digit.to_digit(10)?)
    }

    /// The level whose bits these are.
    pub fn from_bits(bits: impl IntoIterator<Item = bool>) -> Self {
        Self(bits.into_iter().take_while(|&is_on| is_on).count() as u8)
    }

    pub fn number(self) -> u8 {
        self.0
    }

    pub fn digit(self) -> char {
        char::from(b'0' + self.0)
    }

    /// Every level from 0 to this one.
    pub fn and_below(self) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator + Clone {
        (0..self.0 + 1).map(Self)
    }

    /// The levels from 1 to this one. As a highest level, it has a bit for each.
    pub fn thresholds(self) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator + Clone {
        (1..self.0 + 1).map(Self)
    }

    /// Its bits in a component whose highest level is `highest`.
    pub fn bits(self, highest: Self) -> impl Iterator<Item = bool> {
        highest.thresholds().map(move |threshold| self >= threshold)
    }

    /// The wire for "at least this level", among those for 1 and above.
    pub fn among(self, at_least: &[Lit]) -> Lit {
        match usize::from(self.0).checked_sub(1) {
            None => Lit::TRUE,
            Some(place) => at_least.get(place).copied().unwrap_or(Lit::FALSE),
        }
    }

    /// The wire for "above this level", among the same.
    pub fn exceeded_among(self, at_least: &[Lit]) -> Lit {
        at_least.get(usize::from(self.0)).copied().unwrap_or(Lit::FALSE)
    }
}

impl From<bool> for Level {
    fn from(is_on: bool) -> Self {
        Self(is_on.into())
    }
}

impl fmt::Display for Level {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(out)
    }
}

/// The highest level of each component, and so which bits are whose.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Levels {
    /// For each component, the number of bits up to and including its own.
    ends: Vec<u32>,
}

impl FromIterator<Level> for Levels {
    fn from_iter<I: IntoIterator<Item = Level>>(highest_levels: I) -> Self {
        let mut levels = Self::default();
        for highest in highest_levels {
            levels.push(highest);
        }
        levels
    }
}

impl Levels {
    pub fn boolean(count: usize) -> Self {
        Self { ends: (1..=count as u32).collect() }
    }

    /// `highest` is at least 1.
    pub fn push(&mut self, highest: Level) -> ComponentId {
        debug_assert!(highest >= Level::ON);
        self.ends.push(self.bit_count() as u32 + u32::from(highest.0));
        ComponentId::new(self.ends.len() - 1)
    }

    pub fn components(&self) -> impl DoubleEndedIterator<Item = ComponentId> + ExactSizeIterator + Clone + use<> {
        ids(self.ends.len())
    }

    pub fn bit_count(&self) -> usize {
        self.ends.last().map_or(0, |&end| end as usize)
    }

    pub fn is_boolean(&self) -> bool {
        self.bit_count() == self.ends.len()
    }

    pub fn first_bit(&self, component: ComponentId) -> NodeId {
        NodeId::new(component.index().checked_sub(1).map_or(0, |before| self.ends[before] as usize))
    }

    pub fn bits(&self, component: ComponentId) -> impl DoubleEndedIterator<Item = NodeId> + Clone + use<> {
        (self.first_bit(component).index()..self.ends[component.index()] as usize).map(NodeId::new)
    }

    pub fn all_bits(&self, components: &[ComponentId]) -> Vec<NodeId> {
        components.iter().flat_map(|&component| self.bits(component)).collect()
    }

    pub fn highest(&self, component: ComponentId) -> Level {
        Level((self.ends[component.index()] as usize - self.first_bit(component).index()) as u8)
    }

    pub fn is_multi_valued(&self, component: ComponentId) -> bool {
        self.highest(component) > Level::ON
    }

    pub fn multi_valued(&self) -> impl Iterator<Item = ComponentId> {
        self.components().filter(|&component| self.is_multi_valued(component))
    }

    pub fn owner(&self, bit: NodeId) -> ComponentId {
        if self.is_boolean() {
            return ComponentId::new(bit.index());
        }
        ComponentId::new(self.ends.partition_point(|&end| end as usize <= bit.index()))
    }

    /// The level from which `bit` is on.
    pub fn threshold_of(&self, bit: NodeId) -> Level {
        Level((bit.index() - self.first_bit(self.owner(bit)).index()) as u8 + 1)
    }

    /// The levels of a network of just these bits, which must hold each of their components whole and in order.
    pub fn of_bits(&self, kept: &[NodeId]) -> Self {
        let first_bits = kept.iter().filter(|&&bit| self.threshold_of(bit) == Level::ON);
        let levels: Self = first_bits.map(|&bit| self.highest(self.owner(bit))).collect();
        debug_assert_eq!(levels.bit_count(), kept.len());
        levels
    }

    /// For each bit, its value if its component has a level.
    pub fn spread(&self, levels: &[Option<Level>]) -> Table<NodeId, Option<bool>> {
        let mut bits = Vec::with_capacity(self.bit_count());
        for (component, level) in self.components().zip(levels) {
            bits.extend(self.highest(component).thresholds().map(|threshold| level.map(|level| level >= threshold)));
        }
        bits.into()
    }

    /// Each number of levels that occurs, with how many components have it.
    pub fn factors(&self) -> Vec<(u8, u32)> {
        let mut factors: Vec<(u8, u32)> = Level::HIGHEST.and_below().map(|highest| (highest.0 + 1, 0)).collect();
        for component in self.components() {
            let (_, components) = &mut factors[usize::from(self.highest(component).0)];
            *components += 1;
        }
        factors.retain(|&(_, components)| components > 0);
        factors
    }

    /// The number of real states.
    pub fn state_count(&self) -> BigUint {
        let mut count = BigUint::from(1u8);
        for (levels, components) in self.factors() {
            if levels == 2 {
                count <<= components;
            } else {
                count *= BigUint::from(levels).pow(components);
            }
        }
        count
    }
}

/// States.
impl Levels {
    pub fn level(&self, state: &State, component: ComponentId) -> Level {
        Level::from_bits(self.bits(component).map(|bit| state.get(bit)))
    }

    /// The level that `component` has in all of `states`, unless it changes.
    pub fn steady_level(&self, states: &[State], component: ComponentId) -> Option<Level> {
        let (first, rest) = states.split_first()?;
        let level = self.level(first, component);
        if rest.iter().all(|state| self.level(state, component) == level) { Some(level) } else { None }
    }

    pub fn set(&self, state: &mut State, component: ComponentId, level: Level) {
        for (bit, is_on) in self.bits(component).zip(level.bits(self.highest(component))) {
            state.set(bit, is_on);
        }
    }

    pub fn decode(&self, state: &State) -> impl Iterator<Item = Level> {
        self.components().map(|component| self.level(state, component))
    }

    /// `None` unless there is a level for each component, and none is too high.
    pub fn encode(&self, levels: &[Level]) -> Option<State> {
        if levels.len() != self.ends.len() {
            return None;
        }
        let mut state = State::zeros(self.bit_count());
        for (component, &level) in self.components().zip(levels) {
            if level > self.highest(component) {
                return None;
            }
            self.set(&mut state, component, level);
        }
        Some(state)
    }

    /// Reads a digit for each component.
    pub fn parse(&self, digits: &str) -> Option<State> {
        self.encode(&digits.chars().map(Level::from_digit).collect::<Option<Vec<Level>>>()?)
    }

    pub fn spell(&self, state: &State) -> String {
        if self.is_boolean() { state.to_string() } else { self.decode(state).map(Level::digit).collect() }
    }

    /// Appends the same digits.
    pub fn write_digits(&self, state: &State, out: &mut Vec<u8>) {
        if self.is_boolean() {
            state.write_digits(out);
        } else {
            out.extend(self.decode(state).map(|level| level.digit() as u8));
        }
    }

    pub fn random_level(&self, component: ComponentId, random: &mut Random) -> Level {
        Level(random.below(usize::from(self.highest(component).0) + 1) as u8)
    }

    /// Each real state is as likely as any other.
    pub fn random_state(&self, random: &mut Random) -> State {
        let mut state = State::zeros(self.bit_count());
        for component in self.components() {
            self.set(&mut state, component, self.random_level(component, random));
        }
        state
    }
}

/// Wires.
impl Levels {
    /// The wires for "at least 1", "at least 2", and so on. Rules read a component through these alone.
    pub fn at_least(&self, component: ComponentId, circuit: &mut Circuit) -> Vec<Lit> {
        let mut wires = Vec::new();
        let mut all_so_far = Lit::TRUE;
        for bit in self.bits(component) {
            let is_on = circuit.var(bit);
            all_so_far = circuit.and(all_so_far, is_on);
            wires.push(all_so_far);
        }
        wires
    }

    /// Where `rules`, which has one for each of its bits, take `component` up, and where down.
    pub fn moves(&self, component: ComponentId, rules: &[Lit], circuit: &mut Circuit) -> [Lit; 2] {
        let present = self.at_least(component, circuit);
        [false, true].map(|is_on| {
            let turning: Vec<Lit> =
                present.iter().zip(rules).map(|(&now, &rule)| circuit.and(now ^ !is_on, rule ^ is_on)).collect();
            circuit.any(turning)
        })
    }

    pub fn as_sum(&self, component: ComponentId, circuit: &mut Circuit) -> Sum {
        Sum::count(self.at_least(component, circuit))
    }

    /// The components that read only themselves, and keep each of their levels.
    pub fn evident_inputs(&self, network: &Network) -> Vec<ComponentId> {
        if self.is_boolean() {
            return network.inputs().map(|bit| self.owner(bit)).collect();
        }
        // Lane k has every component at level k, or else at its highest.
        let lanes_of = |bit: NodeId| u64::MAX << self.threshold_of(bit).number();
        let values = network.circuit.evaluate_words(lanes_of);
        let mut cones = Cones::new(&network.circuit);
        let mut inputs = Vec::new();
        for component in self.components() {
            if !self.bits(component).all(|bit| values.of(network.rules[bit]) == lanes_of(bit)) {
                continue;
            }
            let cone = cones.gates(self.bits(component).map(|bit| network.rules[bit]));
            if cones.vars(&cone).into_iter().all(|read| self.owner(read) == component) {
                inputs.push(component);
            }
        }
        inputs
    }

    /// The wire that is true in the real states.
    pub fn is_real(&self, circuit: &mut Circuit) -> Lit {
        let mut is_real = Lit::TRUE;
        for component in self.multi_valued() {
            for (lower, higher) in self.bits(component).zip(self.bits(component).skip(1)) {
                let lower = circuit.var(lower);
                let higher = circuit.var(higher);
                let is_in_order = circuit.or(lower, !higher);
                is_real = circuit.and(is_real, is_in_order);
            }
        }
        is_real
    }
}

/// The level after one step from `present` towards `target`. All three are wires for "at least 1", "at least 2", ….
pub fn step_towards(present: &[Lit], target: &[Lit], circuit: &mut Circuit) -> Vec<Lit> {
    let mut next = Vec::new();
    for (place, &is_wanted) in target.iter().enumerate() {
        let is_within_reach = Level(place as u8).among(present);
        let cannot_fall_below = Level(place as u8 + 1).exceeded_among(present);
        let reaches = circuit.and(is_within_reach, is_wanted);
        next.push(circuit.or(cannot_fall_below, reaches));
    }
    next
}

#[cfg(test)]
mod tests {
    use super::*;

    fn levels(highest: &str) -> Levels {
        highest.chars().filter_map(Level::from_digit).collect()
    }

    #[test]
    fn a_state_has_a_digit_for_each_component_and_a_bit_for_each_threshold() {
        let levels = levels("213");
        let state = levels.parse("112").unwrap();
        assert_eq!((state.to_string(), levels.spell(&state)), ("101110".to_owned(), "112".to_owned()));
        assert!(["122", "11", "1120", "1a2"].iter().all(|digits| levels.parse(digits).is_none()));
        assert_eq!(levels.state_count(), 24u8.into());
    }

    #[test]
    fn each_bit_knows_its_component_and_its_threshold() {
        let levels = levels("213");
        let bits: Vec<NodeId> = ids(6).collect();
        assert_eq!(bits.iter().map(|&bit| levels.owner(bit).index()).collect::<Vec<_>>(), [0, 0, 1, 2, 2, 2]);
        assert_eq!(bits.iter().map(|&bit| levels.threshold_of(bit).digit()).collect::<String>(), "121123");
        assert_eq!(levels.of_bits(&bits[2..]), self::levels("13"));
    }

    #[test]
    fn a_step_moves_by_one_level_or_stays() {
        let highest = Level::HIGHEST;
        let wires = |level: Level| -> Vec<Lit> { level.bits(highest).map(Lit::from).collect() };
        for present in highest.and_below() {
            for target in highest.and_below() {
                let next = step_towards(&wires(present), &wires(target), &mut Circuit::default());
                let expected = i16::from(present.0) + (i16::from(target.0) - i16::from(present.0)).signum();
                assert_eq!(next, wires(Level::new(expected).unwrap()));
            }
        }
    }
}
