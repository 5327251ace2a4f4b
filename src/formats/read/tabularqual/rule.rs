//! The terms of TabularQual's rules: `A`, `A:2`, `A >= 2`, and each with a name in quotes.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::diagnostics::quoted;
use crate::formats::read::Fault;
use crate::formats::read::draft::Draft;
use crate::formats::read::expression::Vocabulary;
use crate::formats::read::lexer::{Token, next_token};
use crate::formats::read::snippet::Snippet;
use crate::ir::{Comparison, ComponentId, Lit, Sum};

/// Each comes before those that it starts with.
const COMPARISONS: [(&str, Comparison); 8] = [
    (":", Comparison::GreaterOrEqual),
    (">=", Comparison::GreaterOrEqual),
    ("<=", Comparison::LessOrEqual),
    ("==", Comparison::Equal),
    ("!=", Comparison::NotEqual),
    (">", Comparison::Greater),
    ("<", Comparison::Less),
    ("=", Comparison::Equal),
];

#[derive(Default)]
pub struct Names<'a> {
    /// `None` for a label that several species have.
    by_label: FxHashMap<&'a str, Option<ComponentId>>,
    /// Whether the rules are written with the species' names, and not with their ids.
    pub prefer_labels: bool,
    /// If not, a new name is a free input.
    pub are_all_known: bool,
    pub with_stated_levels: FxHashSet<ComponentId>,
}

struct Term<'a> {
    name: Snippet<'a>,
    comparison: Comparison,
    level: u8,
    /// In bytes.
    length: usize,
}

impl<'a> Names<'a> {
    pub fn add_label(&mut self, label: &'a str, node: ComponentId) {
        self.by_label.entry(label).and_modify(|only| *only = None).or_insert(Some(node));
    }

    pub fn node(&self, name: Snippet, draft: &mut Draft) -> Result<ComponentId, Fault> {
        let (by_id, by_label) = (draft.find(name.text), self.by_label.get(name.text).copied().flatten());
        match if self.prefer_labels { by_label.or(by_id) } else { by_id.or(by_label) } {
            Some(node) => Ok(node),
            None if self.are_all_known => {
                let message = format!("{} is neither the id nor the name of one species", quoted(name.text));
                Err(draft.fault(name, message, "check its spelling against the table of species"))
            }
            None => draft.node(name.text, draft.span(name)),
        }
    }
}

impl Vocabulary for Names<'_> {
    fn name_at(&self, text: &str) -> Option<usize> {
        Term::at(Snippet::whole(text)).map(|term| term.length)
    }

    fn meaning(&mut self, written: Snippet, draft: &mut Draft) -> Result<Lit, Fault> {
        let Term { name, comparison, level, .. } = Term::at(written).expect("it has been found there");
        let node = self.node(name, draft)?;
        let spoken_of = u16::from(level) + u16::from(comparison == Comparison::Greater);
        if spoken_of > draft.highest(node).number().into() && !self.with_stated_levels.contains(&node) {
            let message = format!("{} has no `MaxLevel`, but this speaks of its level {spoken_of}", quoted(name.text));
            let hint = "give it one in the table of species, or give it a row for its highest level";
            return Err(draft.fault(written, message, hint));
        }
        let present = Sum::count(draft.mention_levels(node, draft.span(name)));
        Ok(present.compare(comparison, i64::from(level).into(), &mut draft.circuit).expect("levels are small"))
    }
}

impl<'a> Term<'a> {
    fn at(text: Snippet<'a>) -> Option<Self> {
        let (name, length) = in_quotes(text).or_else(|| bare_name(text))?;
        let rest = text.text[length..].trim_start();
        for (symbol, comparison) in COMPARISONS {
            let Some(number) = rest.strip_prefix(symbol).map(str::trim_start) else { continue };
            let after = number.trim_start_matches(|c: char| c.is_ascii_digit());
            if let Ok(level) = number[..number.len() - after.len()].parse() {
                return Some(Self { name, comparison, level, length: text.text.len() - after.len() });
            }
        }
        Some(Self { name, comparison: Comparison::GreaterOrEqual, level: 1, length })
    }
}

/// With its length. In a quoted cell the quotes are doubled.
fn in_quotes(text: Snippet) -> Option<(Snippet, usize)> {
    let quote = ["\"\"", "\""].into_iter().find(|quote| text.text.starts_with(quote))?;
    let inside = text.after(quote.len());
    let name = inside.before(inside.text.find(quote)?);
    Some((name.trimmed(), name.text.len() + 2 * quote.len()))
}

/// With its length. It may hold a colon, unless only digits follow.
fn bare_name(text: Snippet) -> Option<(Snippet, usize)> {
    let (Token::Word, word) = next_token(&mut text.clone()) else { return None };
    let length = match word.text.rsplit_once(':') {
        Some((name, level)) if level.bytes().all(|byte| byte.is_ascii_digit()) => name.len(),
        _ => word.text.len(),
    };
    Some((word.before(length), word.start - text.start + length))
}
