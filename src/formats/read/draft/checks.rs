//! What can be judged only once every line is read: titles, and names without a rule.

use super::{Draft, Entry};
use crate::diagnostics::{Diagnostic, Lint, Speller, name_list, option, option_at, plural, quoted, words};
use crate::ir::ComponentId;
use crate::logic::empty_model;

/// Some tools write or as `+`, and and as `*`. Here they are letters, as in `Ca2+`.
const ARITHMETIC_OPERATORS: [char; 2] = ['+', '*'];

impl Draft {
    pub(super) fn check_whole(&mut self, ruleless: &[ComponentId]) {
        self.check_titles();
        let mut speller = Speller::default();
        for &node in ruleless {
            let entry = &self.entries[node];
            if entry.is_declared {
                continue;
            }
            if let Some(doubt) = self.doubt_as_formula(entry) {
                self.report(doubt);
            } else if let Some(doubt) = self.doubt_as_misspelling(entry, &mut speller) {
                self.report(doubt);
            }
        }
        if self.errors > 0 {
            return;
        }
        let free: Vec<ComponentId> =
            ruleless.iter().copied().filter(|&node| self.entries[node].initial.given().is_none()).collect();
        if !free.is_empty() {
            self.note_free_inputs(&free);
        }
        if self.entries.is_empty() && self.may_be_empty {
            self.report(empty_model(self.start()));
        } else if self.entries.is_empty() {
            let error = Diagnostic::error("the file holds no rules").at(self.start());
            self.report(error.hint(words!(
                "a rule looks like `a, b & !c`; {} names the format if it was misjudged",
                option("from")
            )));
        }
    }

    fn check_titles(&mut self) {
        for title in std::mem::take(&mut self.titles) {
            let diagnostic = match self.find(&title.first_cell) {
                Some(node) if !self.has_rule(node) => Diagnostic::error("this line could be a title or a rule")
                    .label(title.span, format!("{} is a node with no other rule", quoted(&title.first_cell)))
                    .hint("move a rule among the others; start a title with `#`"),
                _ => Diagnostic::note("this line is skipped as a title").at(title.span),
            };
            self.report(diagnostic);
        }
    }

    /// An error for `a+b` if both `a` and `b` have rules, and a warning if one has.
    fn doubt_as_formula(&self, entry: &Entry) -> Option<Diagnostic> {
        if let Some((node, level)) = entry.name.rsplit_once(':')
            && level.parse::<u8>().is_ok()
            && self.find(node).is_some()
        {
            let message = format!("{} could be one name, or a level of {}", quoted(&entry.name), quoted(node));
            let hint = "a table with levels has the header `Target, Level, Rule`; a free input needs a rule that repeats its name";
            return Some(Diagnostic::error(message).at(entry.first_use).hint(hint));
        }
        if !entry.name.contains(ARITHMETIC_OPERATORS) {
            return None;
        }
        let operands = || entry.name.split(ARITHMETIC_OPERATORS);
        let has_rule = |operand: &str| self.find(operand).is_some_and(|node| self.has_rule(node));
        if operands().all(has_rule) {
            let message = format!("{} could be one name or a formula", quoted(&entry.name));
            let hint = "write `&` for and, `|` for or; if it is a free input, give it a rule that repeats its name";
            return Some(Diagnostic::error(message).at(entry.first_use).hint(hint));
        }
        if operands().any(has_rule) && !operands().any(str::is_empty) {
            let message = format!("{} has no rule, and looks like a formula", quoted(&entry.name));
            let warning = Diagnostic::warning(Lint::SimilarName, message);
            return Some(
                warning.label(entry.first_use, "read as one free input").hint("write `&` for and, `|` for or"),
            );
        }
        None
    }

    fn doubt_as_misspelling(&self, entry: &Entry, speller: &mut Speller) -> Option<Diagnostic> {
        let defined = self.defined.iter().map(|&node| self.name_of(node));
        let similar = speller.one_slip_from(&entry.name, defined)?;
        let message = format!("{} has no rule, but {} has", quoted(&entry.name), quoted(similar));
        let warning = Diagnostic::warning(Lint::SimilarName, message).label(entry.first_use, "read as a free input");
        Some(warning.suggest(entry.first_use, similar))
    }

    fn note_free_inputs(&mut self, ruleless: &[ComponentId]) {
        let names = name_list(ruleless.iter().map(|&node| self.name_of(node)));
        let mut note = Diagnostic::note(format!("{} without a rule: {names}", plural(ruleless.len(), "free input")));
        if self.diagnostics.iter().any(|diagnostic| diagnostic.lint == Some(Lint::SimilarName)) {
            note = note
                .hint(words!("if they are all meant, {} silences the warnings", option_at("allow", "similar_name")));
        }
        // `report` would drop it after many warnings, which is when it helps most.
        self.diagnostics.push(note);
    }
}

#[cfg(test)]
mod tests {
    use crate::formats::Format;
    use crate::formats::read::fixture::messages;

    fn first_message(text: &str) -> String {
        messages(Format::Bnet, text).remove(0)
    }

    #[test]
    fn a_name_with_a_plus_is_doubted_as_far_as_its_parts_are_nodes() {
        assert_eq!(first_message("a, a+b\nb, b"), "`a+b` could be one name or a formula");
        assert_eq!(first_message("a, a+b"), "`a+b` has no rule, and looks like a formula");
        assert_eq!(first_message("a, Ca2+"), "1 free input without a rule: `Ca2+`");
    }

    #[test]
    fn an_input_one_slip_from_a_node_is_doubted() {
        assert_eq!(first_message("CycD, cycD"), "`cycD` has no rule, but `CycD` has");
    }

    #[test]
    fn a_title_may_not_be_a_node_without_a_rule() {
        assert_eq!(first_message("Yeast\na, a"), "this line is skipped as a title");
        assert_eq!(first_message("b\na, b"), "this line could be a title or a rule");
    }
}
