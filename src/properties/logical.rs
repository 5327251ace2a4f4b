//! Random multi-valued networks, as tables of digits that know nothing of bits, and as the files that mean them.

use std::collections::BTreeMap;

use super::pick;
use crate::random::Random;

/// A level for each node.
pub type Digits = Vec<u8>;

/// A cycle from its least state, with the size of its basin.
pub type Basin = (Vec<String>, usize);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Jumps {
    /// Every node moves a level at a time, as in other tools' files.
    Never,
    Sometimes,
}

#[derive(Clone)]
pub struct Node {
    pub highest: u8,
    /// In order.
    regulators: Vec<usize>,
    /// For each combination of the regulators' levels. An input has none.
    targets: BTreeMap<Digits, u8>,
    jumps: bool,
}

#[derive(Clone)]
pub struct Logical {
    pub nodes: Vec<Node>,
    pub held: Vec<Option<u8>>,
}

/// In order.
fn combinations(choices: impl IntoIterator<Item = Digits>) -> Vec<Digits> {
    let mut all = vec![Digits::new()];
    for levels in choices {
        let mut longer = Vec::new();
        for start in &all {
            longer.extend(levels.iter().map(|&level| [start, &[level][..]].concat()));
        }
        all = longer;
    }
    all
}

pub fn spelled(state: &[u8]) -> String {
    state.iter().map(u8::to_string).collect()
}

impl Logical {
    /// Some have two independent halves.
    pub fn random(random: &mut Random, most_bits: usize, jumps: Jumps) -> Self {
        let bits = 2 + random.below(most_bits - 1);
        let mut highest_levels = vec![2];
        loop {
            let highest: u8 = pick(random, &[1, 1, 1, 2, 2, 3, 4]);
            if usize::from(highest_levels.iter().sum::<u8>() + highest) > bits {
                break;
            }
            highest_levels.insert(random.below(highest_levels.len() + 1), highest);
        }
        let size = highest_levels.len();
        let border = if random.below(3) == 0 { size / 2 } else { 0 };
        let mut nodes = Vec::new();
        for (place, &highest) in highest_levels.iter().enumerate() {
            let half: Vec<usize> = if place < border { (0..border).collect() } else { (border..size).collect() };
            let mut regulators: Vec<usize> =
                (0..pick(random, &[0, 1, 1, 2, 2, 3])).map(|_| pick(random, &half)).collect();
            regulators.sort_unstable();
            regulators.dedup();
            let mut targets = BTreeMap::new();
            if !regulators.is_empty() || random.below(3) == 0 {
                for levels in
                    combinations(regulators.iter().map(|&regulator| (0..=highest_levels[regulator]).collect()))
                {
                    targets.insert(levels, random.below(usize::from(highest) + 1) as u8);
                }
            }
            nodes.push(Node { highest, regulators, targets, jumps: jumps == Jumps::Sometimes && random.below(3) == 0 });
        }
        Self { nodes, held: vec![None; size] }
    }

    pub fn hold_some(&mut self, random: &mut Random) {
        for (node, held) in self.nodes.iter().zip(&mut self.held) {
            if random.below(6) == 0 {
                *held = Some(random.below(usize::from(node.highest) + 1) as u8);
            }
        }
    }

    pub fn states(&self) -> Vec<Digits> {
        let choices =
            |(node, held): (&Node, &Option<u8>)| held.map_or((0..=node.highest).collect(), |level| vec![level]);
        combinations(self.nodes.iter().zip(&self.held).map(choices))
    }

    pub fn update(&self, state: &[u8]) -> Digits {
        let mut next = Digits::new();
        for ((node, held), &level) in self.nodes.iter().zip(&self.held).zip(state) {
            let regulators: Digits = node.regulators.iter().map(|&regulator| state[regulator]).collect();
            let target = held.or(node.targets.get(&regulators).copied()).unwrap_or(level);
            next.push(if node.jumps { target } else { target.clamp(level.saturating_sub(1), level + 1) });
        }
        next
    }

    /// In the order of results.
    pub fn basins(&self) -> Vec<Basin> {
        let next: BTreeMap<Digits, Digits> =
            self.states().into_iter().map(|state| (state.clone(), self.update(&state))).collect();
        let mut sizes: BTreeMap<(usize, Vec<String>), usize> = BTreeMap::new();
        for start in next.keys() {
            let mut path = Vec::new();
            let mut at = start;
            while !path.contains(&at) {
                path.push(at);
                at = &next[at];
            }
            let mut cycle: Vec<String> =
                path.into_iter().skip_while(|&state| state != at).map(|state| spelled(state)).collect();
            let least = (0..cycle.len()).min_by_key(|&phase| &cycle[phase]).unwrap();
            cycle.rotate_left(least);
            *sizes.entry((cycle.len(), cycle)).or_default() += 1;
        }
        sizes.into_iter().map(|((_, cycle), size)| (cycle, size)).collect()
    }
}

/// Files, in which node i is `n<i>`.
impl Logical {
    pub fn as_ban(&self) -> String {
        let mut text = "use std::levels::*;\nnetwork N {\n".to_owned();
        for (place, node) in self.nodes.iter().enumerate() {
            let mut target = "0".to_owned();
            for (levels, level) in &node.targets {
                let tests =
                    node.regulators.iter().zip(levels).map(|(regulator, level)| format!(" & n{regulator} == {level}"));
                target += &format!(" + {level} * (true{})", tests.collect::<String>());
            }
            text += &format!("levels n{place} in 0..={};\n", node.highest);
            text += &match (node.targets.is_empty(), node.jumps) {
                (true, _) => format!("input n{place};\n"),
                (false, true) => format!("n{place}' = {target};\n"),
                (false, false) => format!("n{place}' = towards(n{place}, {target});\n"),
            };
        }
        text + "}\n"
    }

    pub fn as_sbml(&self) -> String {
        let mut species = String::new();
        let mut transitions = String::new();
        for (place, node) in self.nodes.iter().enumerate() {
            species += &format!(r#"<qualitativeSpecies id="n{place}" maxLevel="{}" constant="false"/>"#, node.highest);
            let Some(default) = node.targets.values().next() else { continue };
            transitions +=
                &format!(r#"<transition><listOfOutputs><output qualitativeSpecies="n{place}"/></listOfOutputs>"#);
            transitions += &format!(r#"<listOfFunctionTerms><defaultTerm resultLevel="{default}"/>"#);
            for (levels, level) in node.targets.iter().skip(1) {
                let test = |(regulator, level)| format!("<apply><eq/><ci>n{regulator}</ci><cn>{level}</cn></apply>");
                let tests: String = node.regulators.iter().zip(levels).map(test).collect();
                transitions += &format!(
                    r#"<functionTerm resultLevel="{level}"><math><apply><and/>{tests}</apply></math></functionTerm>"#
                );
            }
            transitions += "</listOfFunctionTerms></transition>\n";
        }
        format!(
            "<sbml><model><listOfQualitativeSpecies>{species}</listOfQualitativeSpecies>\n\
             <listOfTransitions>{transitions}</listOfTransitions></model></sbml>"
        )
    }

    /// Each regulator has a threshold at each of its levels. A row is a parameter or an expression, at random.
    pub fn as_ginml(&self, random: &mut Random) -> String {
        let mut elements = String::new();
        for (place, node) in self.nodes.iter().enumerate().rev() {
            let is_input = node.targets.is_empty();
            elements += &format!(r#"<node id="n{place}" maxvalue="{}" input="{is_input}">"#, node.highest);
            let mut formulas: BTreeMap<u8, String> = BTreeMap::new();
            for (levels, level) in &node.targets {
                let regulators = node.regulators.iter().zip(levels);
                if node.regulators.is_empty() || random.bit() {
                    let active = regulators.filter(|&(_, &level)| level > 0);
                    let ids: String =
                        active.map(|(regulator, level)| format!(" n{regulator}:n{place}:{level}")).collect();
                    elements += &format!(r#"<parameter idActiveInteractions="{ids}" val="{level}"/>"#);
                } else {
                    let test = |(regulator, &level)| {
                        if level == 0 { format!("!n{regulator}") } else { format!("n{regulator}:{level}") }
                    };
                    let tests: Vec<String> = regulators.map(test).collect();
                    *formulas.entry(*level).or_default() += &format!(r#"<exp str="{}"/>"#, tests.join(" &amp; "));
                }
            }
            for (level, alternatives) in formulas {
                elements += &format!(r#"<value val="{level}">{alternatives}</value>"#);
            }
            elements += "</node>\n";
            for regulator in &node.regulators {
                let effects: String =
                    (1..=self.nodes[*regulator].highest).map(|level| format!("{level}:unknown ")).collect();
                elements += &format!(
                    r#"<edge id="n{regulator}:n{place}" from="n{regulator}" to="n{place}" effects="{effects}"/>"#
                );
            }
        }
        let order: String = (0..self.nodes.len()).map(|place| format!("n{place} ")).collect();
        format!(r#"<gxl><graph class="regulatory" id="N" nodeorder="{order}">{elements}</graph></gxl>"#)
    }
}
