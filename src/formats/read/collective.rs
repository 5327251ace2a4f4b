//! Cell Collective's equations, when its list of external components comes with them.
//!
//! Its names may hold spaces and parentheses, as `Cyclin D` and `G(alpha)` do. With the list, every name is known before
//! any rule is read, so a name in a rule is the longest known one that stands there.

use rustc_hash::FxHashSet;

use super::Fault;
use super::draft::Draft;
use super::expression::{Dialect, Vocabulary, read_formula};
use super::line::{Assignment, raw_lines, statements};
use super::snippet::Snippet;
use crate::formats::EXTERNAL_COMMENT;
use crate::ir::{ComponentId, Lit};

/// In bytes. It bounds the search for a name.
const LONGEST_NAME: usize = 200;

pub struct Components<'a> {
    names: FxHashSet<&'a str>,
    externals: Vec<Snippet<'a>>,
}

impl<'a> Components<'a> {
    /// `None` if `text` has no list of external components.
    pub fn of(text: &'a str) -> Option<Self> {
        let comments = raw_lines(text).filter(|line| line.text.starts_with(EXTERNAL_COMMENT));
        let mut externals: Vec<Snippet> = comments.map(|line| line.after(EXTERNAL_COMMENT.len()).trimmed()).collect();
        if externals.is_empty() {
            return None;
        }
        externals.retain(|name| !name.text.is_empty());
        let with_rules = statements(text).filter_map(|line| Some(line.split_once('=')?.0));
        let names = with_rules.chain(externals.iter().copied()).map(|name| name.text).collect();
        Some(Self { names, externals })
    }

    pub fn read_rule(&mut self, Assignment { line, left, right }: Assignment, draft: &mut Draft) -> Result<(), Fault> {
        let node = node(left, draft)?;
        let rule = read_formula(left, right, Dialect::Common, self, draft)?;
        draft.define(node, rule, draft.span(line))
    }

    /// An external component is a free input, even if no rule reads it.
    pub fn add_externals(&self, draft: &mut Draft) {
        for &name in &self.externals {
            if draft.must_stop() {
                break;
            }
            match node(name, draft) {
                Ok(external) => draft.declare(external),
                Err(fault) => draft.report(*fault),
            }
        }
    }
}

fn node(name: Snippet, draft: &mut Draft) -> Result<ComponentId, Fault> {
    if name.text.is_empty() || name.text.len() > LONGEST_NAME || name.text.contains(char::is_control) {
        return Err(draft.fault(name, "this is not a name", "a name has 1 to 200 characters, and no tab"));
    }
    draft.node(name.text, draft.span(name))
}

impl Vocabulary for Components<'_> {
    fn name_at(&self, text: &str) -> Option<usize> {
        let near = &text[..text.floor_char_boundary(LONGEST_NAME + 1)];
        let boundaries = near.rmatch_indices(|c: char| c.is_whitespace() || c == ')' || c == '(').map(|(at, _)| at);
        let mut longest_first = [text.len()].into_iter().chain(boundaries);
        longest_first.find(|&end| (1..=LONGEST_NAME).contains(&end) && self.names.contains(&text[..end]))
    }

    fn meaning(&mut self, name: Snippet, draft: &mut Draft) -> Result<Lit, Fault> {
        let node = node(name, draft)?;
        Ok(draft.mention(node, draft.span(name)))
    }
}

#[cfg(test)]
mod tests {
    use crate::formats::Format;
    use crate::formats::read::fixture::{model, names, truth_table};

    #[test]
    fn the_longest_known_name_is_read() {
        let text = "Cyclin = ( Cyclin D  ) AND NOT ( G(alpha))\nCyclin D = Cyclin
# external component: idle\n# external component: G(alpha)";
        let model = model(Format::Equations, text);
        assert_eq!(names(&model), ["Cyclin", "Cyclin D", "G(alpha)", "idle"]);
        assert_eq!(truth_table(&model, "Cyclin", 3), "00110000");
    }
}
