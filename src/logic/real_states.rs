//! The signs of a rule's regulators, read from a table over their levels.
//!
//! Two components with ten levels have 18 bits, and so 262,144 patterns, but only 100 states. Each state gets a row, numbered
//! as digits are, so raising one component by a level moves down the table by that component's stride.

use rustc_hash::FxHashMap;

use super::Effects;
use crate::ir::{Circuit, ComponentId, Gate, GateId, Levels, Lit, pack_bits};

/// The effect of each of `regulators` on the level that `rules` give. `cone` has the rules' gates, each after its operands.
/// `None` if the regulators have more than `most_rows` states.
pub fn effects_on_level(
    (circuit, cone, rules): (&Circuit, &[GateId], &[Lit]),
    regulators: &[ComponentId],
    levels: &Levels,
    most_rows: usize,
) -> Option<Vec<Effects>> {
    let level_counts: Vec<usize> =
        regulators.iter().map(|&regulator| levels.highest(regulator).and_below().len()).collect();
    let mut strides = Vec::new();
    let mut rows = 1;
    for count in &level_counts {
        strides.push(rows);
        rows *= count;
        if rows > most_rows {
            return None;
        }
    }
    let level_in = |row: usize, place: usize| row / strides[place] % level_counts[place];
    let slots: FxHashMap<GateId, usize> = cone.iter().copied().zip(0..).collect();
    let slot = |wire: Lit| slots[&wire.gate()];
    let mut results: Vec<u8> = Vec::with_capacity(rows);
    let mut words: Vec<u64> = Vec::with_capacity(cone.len());
    for first in (0..rows).step_by(64) {
        let lanes = first..rows.min(first + 64);
        words.clear();
        for &id in cone {
            let read = |wire: Lit| words[slot(wire)] ^ wire.mask();
            words.push(match circuit.gates()[id] {
                Gate::False => 0,
                Gate::Var(bit) => {
                    let place = regulators.partition_point(|&regulator| regulator < levels.owner(bit));
                    let threshold = usize::from(levels.threshold_of(bit).number());
                    pack_bits(lanes.clone().map(|row| level_in(row, place) >= threshold)) as u64
                }
                Gate::And(a, b) => read(a) & read(b),
                Gate::Xor(a, b) => read(a) ^ read(b),
            });
        }
        let outputs: Vec<u64> = rules.iter().map(|&rule| words[slot(rule)] ^ rule.mask()).collect();
        results.extend((0..lanes.len()).map(|lane| outputs.iter().map(|word| (word >> lane) as u8 & 1).sum::<u8>()));
    }
    let mut all = Vec::new();
    for (place, &stride) in strides.iter().enumerate() {
        let mut effects = Effects::NONE;
        for row in (0..rows).filter(|&row| level_in(row, place) + 1 < level_counts[place]) {
            effects.raises |= results[row + stride] > results[row];
            effects.lowers |= results[row + stride] < results[row];
        }
        all.push(effects);
    }
    Some(all)
}

#[cfg(test)]
mod tests {
    use crate::logic::{Sign, regulators};
    use crate::properties::read;
    use crate::watch::Watch;

    #[test]
    fn rules_over_many_levels_have_their_signs() {
        let source = "network N { levels a, b, c, idle, x in 0..=9; input a, b, c, idle;
            x' = if c == 4 { 3 } else if a > b & (idle < 5 | idle > 2) { a } else { 0 }; }";
        let model = read(source).unwrap();
        let signs = regulators(&model.network, &model.levels, &Watch::default());
        let named: Vec<(&str, Sign)> =
            signs[model.find("x").unwrap()].iter().map(|&(node, sign)| (model.name_of(node), sign)).collect();
        assert_eq!(named, [("a", Sign::Positive), ("b", Sign::Negative), ("c", Sign::Mixed)]);
    }
}
