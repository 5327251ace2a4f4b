//! Names that other formats can hold.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::diagnostics::{Diagnostic, plural, quoted};
use crate::formats::Format;
use crate::ids::Table;
use crate::ir::{ComponentId, Model};

/// Words that some reader takes as an operator, a constant or a heading, in any letter case.
const RESERVED: [&str; 18] = [
    "and",
    "or",
    "not",
    "true",
    "false",
    "random",
    "all",
    "any",
    "maj",
    "sumgt",
    "sumlt",
    "sumis",
    "timeis",
    "timegt",
    "timelt",
    "targets",
    "factors",
    "functions",
];

/// From `α` to `ω`. Unicode has both the final and the ordinary sigma among them.
#[rustfmt::skip]
const GREEK: [&str; 25] = [
    "alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "iota", "kappa", "lambda", "mu", "nu",
    "xi", "omicron", "pi", "rho", "sigma", "sigma", "tau", "upsilon", "phi", "chi", "psi", "omega",
];

/// Of a small letter.
pub fn greek_name(letter: char) -> Option<&'static str> {
    GREEK.get((letter as usize).checked_sub('α' as usize)?).copied()
}

fn is_legal(name: &str, format: Format) -> bool {
    if format == Format::Cnet {
        return !name.contains(|c: char| c.is_whitespace() || "#\"“”,;\u{200b}\u{feff}".contains(c));
    }
    name.starts_with(|c| may_start_name(c, format))
        && name.chars().all(|c| may_be_in_name(c, format))
        && (format != Format::Maboss || !["node", "xor", "single_expression"].contains(&name.to_lowercase().as_str()))
        && !RESERVED.iter().any(|word| word.eq_ignore_ascii_case(name))
}

fn may_start_name(c: char, format: Format) -> bool {
    match c {
        '_' => !matches!(format, Format::Bnet | Format::Sbml),
        _ => c.is_ascii_alphabetic(),
    }
}

fn may_be_in_name(c: char, format: Format) -> bool {
    match c {
        '_' => true,
        '+' | '-' => format == Format::Booleannet,
        _ => c.is_ascii_alphanumeric(),
    }
}

/// An ASCII identifier that resembles `name`.
pub fn identifier_like(name: &str) -> String {
    let mut text = String::new();
    for c in name.chars() {
        if c.is_ascii_alphanumeric() {
            text.push(c);
        } else if let Some(letter) = greek_name(c) {
            text.push_str(letter);
        } else if !text.ends_with('_') {
            text.push('_');
        }
    }
    let text = text.trim_matches('_');
    // No format is stricter than BoolNet's.
    if is_legal(text, Format::Bnet) { text.to_owned() } else { format!("n_{text}") }
}

/// Hands out names that differ from all those taken so far.
#[derive(Default)]
pub struct FreshNames {
    taken: FxHashSet<String>,
    /// Where the search for each wish left off, so that many wishes for one name take linear time.
    last_suffix: FxHashMap<String, usize>,
}

impl FreshNames {
    pub fn avoiding<'a>(names: impl IntoIterator<Item = &'a str>) -> Self {
        Self { taken: names.into_iter().map(String::from).collect(), ..Self::default() }
    }

    /// The first of `wish`, `wish_2`, `wish_3`, … that is not taken.
    pub fn like(&mut self, wish: &str) -> String {
        let mut name = wish.to_owned();
        let suffix = self.last_suffix.entry(name.clone()).or_insert(1);
        while self.taken.contains(&name) {
            *suffix += 1;
            name = format!("{wish}_{suffix}");
        }
        self.taken.insert(name.clone());
        name
    }
}

pub struct LegalNames {
    pub names: Table<ComponentId, String>,
    /// Lists every name that had to change.
    pub note: Option<Diagnostic>,
}

pub fn legal_names(model: &Model, format: Format) -> LegalNames {
    let mut fresh = FreshNames::avoiding(model.names());
    let mut names = Table::default();
    let mut changes = Vec::new();
    for name in model.names() {
        if is_legal(name, format) {
            names.push(name.to_owned());
            continue;
        }
        let legal = fresh.like(&identifier_like(name));
        changes.push(format!("{} is written {}", quoted(name), quoted(&legal)));
        names.push(legal);
    }
    if changes.is_empty() {
        return LegalNames { names, note: None };
    }
    let message = format!("the format cannot hold {}:\n  {}", plural(changes.len(), "name"), changes.join("\n  "));
    LegalNames { names, note: Some(Diagnostic::note(message)) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_identifier_keeps_what_it_can_of_the_name() {
        assert_eq!(identifier_like("NF-κB"), "NF_kappaB");
        assert_eq!(identifier_like("(α, ω)"), "alpha_omega");
        assert_eq!(identifier_like("14-3-3"), "n_14_3_3");
        assert_eq!(identifier_like("AND"), "n_AND");
    }

    #[test]
    fn fresh_names_step_over_those_taken() {
        let mut fresh = FreshNames::avoiding(["part_2"]);
        assert_eq!([fresh.like("part"), fresh.like("part"), fresh.like("part")], ["part", "part_3", "part_4"]);
    }
}
