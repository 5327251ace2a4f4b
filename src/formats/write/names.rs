//! Names that other formats can hold.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::diagnostics::{Diagnostic, plural, quoted};
use crate::formats::Format;
use crate::ids::Table;
use crate::ir::{Model, NodeId};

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

fn is_legal(name: &str, format: Format) -> bool {
    if format == Format::Cnet {
        return !name.contains(|c: char| c.is_whitespace() || "#\"“”,;\u{200b}\u{feff}".contains(c));
    }
    let is_inner = |c: char| c.is_ascii_alphanumeric() || c == '_' || format == Format::Booleannet && "+-".contains(c);
    let starts_well = name
        .starts_with(|c: char| c.is_ascii_alphabetic() || c == '_' && format != Format::Bnet && format != Format::Sbml);
    starts_well && name.chars().all(is_inner) && !RESERVED.iter().any(|word| word.eq_ignore_ascii_case(name))
}

/// An ASCII identifier that resembles `name`.
pub fn identifier_like(name: &str) -> String {
    const GREEK: &str = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma sigma tau upsilon phi chi psi omega";
    let mut text = String::new();
    for c in name.chars() {
        match c {
            _ if c.is_ascii_alphanumeric() => text.push(c),
            'α'..='ω' => text.extend(GREEK.split(' ').nth(c as usize - 'α' as usize)),
            _ if !text.ends_with('_') => text.push('_'),
            _ => {}
        }
    }
    let text = text.trim_matches('_');
    if is_legal(text, Format::Bnet) { text.to_owned() } else { format!("n_{text}") }
}

/// Hands out names that differ from all those taken so far.
#[derive(Default)]
pub struct FreshNames {
    taken: FxHashSet<String>,
    next_suffix: FxHashMap<String, usize>,
}

impl FreshNames {
    pub fn avoiding<'a>(names: impl IntoIterator<Item = &'a str>) -> Self {
        Self { taken: names.into_iter().map(String::from).collect(), ..Self::default() }
    }

    pub fn like(&mut self, wish: &str) -> String {
        let mut name = wish.to_owned();
        let suffix = self.next_suffix.entry(name.clone()).or_insert(1);
        while !self.taken.insert(name.clone()) {
            *suffix += 1;
            name = format!("{wish}_{suffix}");
        }
        name
    }
}

/// A legal name for each node, and a note that lists every change.
pub fn legal_names(model: &Model, format: Format) -> (Table<NodeId, String>, Option<Diagnostic>) {
    let mut fresh = FreshNames::avoiding(model.names());
    let mut changes = Vec::new();
    let mut legalise = |name: &str| {
        if is_legal(name, format) {
            return name.to_owned();
        }
        let legal = fresh.like(&identifier_like(name));
        changes.push(format!("{} is written {}", quoted(name), quoted(&legal)));
        legal
    };
    let names = model.names().map(&mut legalise).collect();
    let note = (!changes.is_empty()).then(|| {
        Diagnostic::note(format!(
            "the format cannot hold {}:\n  {}",
            plural(changes.len(), "name"),
            changes.join("\n  ")
        ))
    });
    (names, note)
}
