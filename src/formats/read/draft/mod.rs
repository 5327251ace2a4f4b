//! A model while it is being read: names may be used before their rules come.

mod checks;
mod finish;

use rustc_hash::FxHashMap;

use super::Fault;
use super::name::check_name;
use super::snippet::Snippet;
use crate::diagnostics::{Diagnostic, FileId, MOST_ERRORS, Span, quoted};
use crate::ids::Table;
use crate::ir::{Circuit, Lit, NodeId};
use crate::limits;
use crate::watch::Watch;

/// What is known of one node.
struct Entry {
    name: String,
    first_use: Span,
    definition: Option<Definition>,
    /// The nodes that its rule mentions, each where it first does.
    mentions: Vec<(NodeId, Span)>,
    /// The number, from 1, of the last rule that mentioned the node.
    mentioned_in: usize,
    /// Nodes that hold this one's value from 1, 2, … updates earlier.
    delays: Vec<NodeId>,
}

#[derive(Clone, Copy)]
struct Definition {
    rule: Lit,
    span: Span,
}

/// A line that was skipped above the model.
struct Title {
    span: Span,
    first_cell: String,
}

pub struct Draft {
    pub circuit: Circuit,
    pub name: String,
    /// Whether a file without a single node is a model all the same.
    pub may_be_empty: bool,
    pub watch: Watch,
    file: FileId,
    /// In the order of first use.
    entries: Table<NodeId, Entry>,
    by_name: FxHashMap<String, NodeId>,
    /// In the order of their rules.
    defined: Vec<NodeId>,
    delay_nodes: Vec<NodeId>,
    /// Those of the rule that is being read.
    mentions: Vec<(NodeId, Span)>,
    titles: Vec<Title>,
    diagnostics: Vec<Diagnostic>,
    errors: usize,
}

impl Draft {
    pub fn new(file: FileId, name: &str, watch: &Watch) -> Self {
        Self {
            circuit: Circuit::default(),
            name: name.to_owned(),
            may_be_empty: false,
            watch: watch.clone(),
            file,
            entries: Table::default(),
            by_name: FxHashMap::default(),
            defined: Vec::new(),
            delay_nodes: Vec::new(),
            mentions: Vec::new(),
            titles: Vec::new(),
            diagnostics: Vec::new(),
            errors: 0,
        }
    }

    pub fn span(&self, snippet: Snippet) -> Span {
        Span::new(self.file, snippet.range())
    }

    pub fn start(&self) -> Span {
        Span::new(self.file, 0..0)
    }

    pub fn fault(&self, place: Snippet, message: impl Into<String>, hint: impl Into<String>) -> Fault {
        Box::new(Diagnostic::error(message).at(self.span(place)).hint(hint))
    }

    pub fn report(&mut self, diagnostic: Diagnostic) {
        if diagnostic.is_error() {
            self.errors += 1;
            self.diagnostics.push(diagnostic);
        } else if self.diagnostics.len() < MOST_ERRORS {
            self.diagnostics.push(diagnostic);
        }
    }

    /// Takes the outcome of one line or element. Reading goes on after a fault, so that one run shows several.
    pub fn record(&mut self, outcome: Result<(), Fault>) {
        if let Err(fault) = outcome {
            self.report(*fault);
        }
        if self.errors == 0 && self.has_too_many_gates() {
            self.report(*too_many_gates(self.start()));
        }
    }

    /// Whether it is of no use to read another line or element.
    pub fn must_stop(&self) -> bool {
        // A model may have exactly as many nodes as the limit. One more is an error.
        let is_out_of_nodes = self.entries.len() >= limits::NODES && self.errors > 0;
        self.errors >= MOST_ERRORS || is_out_of_nodes || self.has_too_many_gates() || self.watch.is_stopped()
    }

    pub fn has_too_many_gates(&self) -> bool {
        self.circuit.size() > limits::GATES
    }

    /// For the loops inside one rule. The fault is never shown, since a stop is reported as such.
    pub fn check_watch(&self) -> Result<(), Fault> {
        self.watch.check().map_err(|_| Box::new(Diagnostic::error("reading was stopped")))
    }

    /// Skips a line above the model, unless it turns out to be about one of its nodes.
    pub fn skip_title(&mut self, line: Snippet) {
        let first_cell = line.split(|c| matches!(c, ',' | ';' | '\t')).next().unwrap_or(line).trimmed();
        self.titles.push(Title { span: self.span(line), first_cell: first_cell.text.to_owned() });
    }

    pub fn find(&self, name: &str) -> Option<NodeId> {
        self.by_name.get(name).copied()
    }

    pub fn name_of(&self, node: NodeId) -> &str {
        &self.entries[node].name
    }

    pub fn has_rule(&self, node: NodeId) -> bool {
        self.entries[node].definition.is_some()
    }

    /// The node of that name, which is new if this is its first use.
    pub fn node(&mut self, name: &str, span: Span) -> Result<NodeId, Fault> {
        if let Some(node) = self.find(name) {
            return Ok(node);
        }
        if self.entries.len() >= limits::NODES {
            let error = Diagnostic::error("the model is past the limit of 1,000,000 nodes").at(span);
            return Err(Box::new(error.hint("split it into parts")));
        }
        let entry = Entry {
            name: name.to_owned(),
            first_use: span,
            definition: None,
            mentions: Vec::new(),
            mentioned_in: 0,
            delays: Vec::new(),
        };
        let node = self.entries.push(entry);
        self.by_name.insert(name.to_owned(), node);
        Ok(node)
    }

    /// The same for a name written in a text format, which must be one that rules can spell.
    pub fn written_node(&mut self, name: Snippet) -> Result<NodeId, Fault> {
        let span = self.span(name);
        check_name(name.text, span)?;
        self.node(name.text, span)
    }

    /// The wire of `node`, as the rule being read mentions it.
    pub fn mention(&mut self, node: NodeId, span: Span) -> Lit {
        let rule_number = self.defined.len() + 1;
        let entry = &mut self.entries[node];
        if entry.mentioned_in != rule_number {
            entry.mentioned_in = rule_number;
            self.mentions.push((node, span));
        }
        self.circuit.var(node)
    }

    /// The node that `name[-updates]` reads. `x[-1]` is `x` itself, `x[-2]` is a node that copies `x`,
    /// `x[-3]` one that copies `x[-2]`, and so on.
    pub fn delayed(&mut self, node: NodeId, updates: usize, span: Span) -> Result<NodeId, Fault> {
        if updates <= 1 {
            return Ok(node);
        }
        let chain_length = updates - 1;
        while self.entries[node].delays.len() < chain_length {
            self.add_delay(node, span)?;
        }
        Ok(self.entries[node].delays[chain_length - 1])
    }

    fn add_delay(&mut self, node: NodeId, span: Span) -> Result<(), Fault> {
        let chain = &self.entries[node].delays;
        let source = chain.last().copied().unwrap_or(node);
        let name = format!("{}[-{}]", self.name_of(node), chain.len() + 2);
        let delay = self.node(&name, span)?;
        self.entries[delay].definition = Some(Definition { rule: self.circuit.var(source), span });
        self.entries[node].delays.push(delay);
        self.delay_nodes.push(delay);
        Ok(())
    }

    /// Gives `node` the rule that has just been read. `span` covers the definition.
    pub fn define(&mut self, node: NodeId, rule: Lit, span: Span) -> Result<(), Fault> {
        let mentions = std::mem::take(&mut self.mentions);
        if let Some(first) = self.entries[node].definition {
            let error = Diagnostic::error(format!("{} has two rules", quoted(self.name_of(node))));
            let error = error.label(span, "the second rule").label(first.span, "the first rule");
            return Err(Box::new(error.hint("keep one, or join them with `|`")));
        }
        self.entries[node].definition = Some(Definition { rule, span });
        self.entries[node].mentions = mentions;
        self.defined.push(node);
        Ok(())
    }
}

pub fn too_many_gates(span: Span) -> Fault {
    let error = Diagnostic::error("the model is past the limit of 50,000,000 gates").at(span);
    Box::new(error.hint("simplify its largest rules"))
}

#[cfg(test)]
mod tests {
    use crate::diagnostics::MOST_ERRORS;
    use crate::formats::Format;
    use crate::formats::read::fixture::messages;

    #[test]
    fn reading_goes_on_after_a_fault_but_not_for_ever() {
        let two_faults = messages(Format::Bnet, "a, a\na, !a\nb, (a");
        assert_eq!(two_faults, ["`a` has two rules", "this `(` is never closed"]);
        assert_eq!(messages(Format::Bnet, &"a, (\n".repeat(2 * MOST_ERRORS)).len(), MOST_ERRORS);
    }
}
