//! How results name a model's components, and spell its states.
//!
//! Programs get the file's ids, and people get labels where the file has them. A label takes the place of an id that
//! says nothing, as `S_1` does, or that says the same. Elsewhere a label is often a remark, so it stands beside the id.

use rustc_hash::FxHashMap;

use super::{ComponentId, Levels};
use crate::ids::Table;

/// What the tools that number their nodes put before the number, in lower case.
const STEMS: [&str; 10] = ["s", "sa", "csa", "species", "n", "node", "v", "var", "x", "id"];

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Naming {
    pub names: Table<ComponentId, String>,
    pub levels: Levels,
    /// `None` if no component has a label.
    labelling: Option<Labelling>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Labelling {
    labels: Table<ComponentId, String>,
    shown: Table<ComponentId, String>,
}

impl Naming {
    pub fn new(names: Table<ComponentId, String>, labels: Table<ComponentId, Option<String>>, levels: Levels) -> Self {
        if labels.iter().all(Option::is_none) {
            return Self { names, levels, labelling: None };
        }
        let mut uses: FxHashMap<&str, usize> = FxHashMap::default();
        for word in names.iter().chain(labels.iter().flatten()) {
            *uses.entry(word).or_default() += 1;
        }
        let show = |(name, label): (&String, &Option<String>)| match label {
            Some(label) => shown(name, label, uses[label.as_str()] == 1),
            None => name.clone(),
        };
        let shown = names.iter().zip(labels.iter()).map(show).collect();
        let labels = names.iter().zip(labels.iter()).map(|(name, label)| label.as_ref().unwrap_or(name).clone());
        let labelling = Some(Labelling { labels: labels.collect(), shown });
        Self { names, levels, labelling }
    }

    /// Each component's label, or its name if it has none. `None` if no component has one.
    pub fn labels(&self) -> Option<&Table<ComponentId, String>> {
        Some(&self.labelling.as_ref()?.labels)
    }

    /// Each component's highest level. `None` if they are all Boolean.
    pub fn highest_levels(&self) -> Option<Vec<u8>> {
        if self.levels.is_boolean() {
            return None;
        }
        Some(self.levels.components().map(|component| self.levels.highest(component).number()).collect())
    }

    /// What text and pictures call each component.
    pub fn shown(&self) -> &Table<ComponentId, String> {
        self.labelling.as_ref().map_or(&self.names, |labelling| &labelling.shown)
    }
}

fn shown(name: &str, label: &str, is_unique: bool) -> String {
    let [plain_name, plain_label] = [name, label].map(letters_and_digits);
    match (is_serial_number(name), is_unique) {
        (true, true) => label.to_owned(),
        (true, false) => format!("{label} ({name})"),
        (false, true) if plain_name == plain_label => label.to_owned(),
        (false, false) if plain_name.starts_with(&plain_label) => name.to_owned(),
        (false, _) => format!("{name} ({label})"),
    }
}

fn is_serial_number(name: &str) -> bool {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    stem.len() < name.len() && STEMS.contains(&letters_and_digits(stem).as_str())
}

fn letters_and_digits(text: &str) -> String {
    text.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shown_for(components: &[(&str, &str)]) -> String {
        let names = components.iter().map(|&(name, _)| name.to_owned()).collect();
        let label = |&(_, label): &(&str, &str)| if label.is_empty() { None } else { Some(label.to_owned()) };
        Naming::new(names, components.iter().map(label).collect(), Levels::boolean(components.len())).shown().join(", ")
    }

    #[test]
    fn a_label_replaces_only_an_id_that_says_nothing_more() {
        assert_eq!(
            shown_for(&[("S_1", "p53"), ("IL_2", "IL-2"), ("M", "Mitosis"), ("a", "")]),
            "p53, IL-2, M (Mitosis), a"
        );
    }

    #[test]
    fn no_two_components_are_shown_alike() {
        assert_eq!(shown_for(&[("S_1", "wg"), ("S_2", "wg")]), "wg (S_1), wg (S_2)");
        assert_eq!(shown_for(&[("wg_1", "wg"), ("wg_2", "wg")]), "wg_1, wg_2");
        assert_eq!(shown_for(&[("S_1", "a"), ("a", "")]), "a (S_1), a");
    }
}
