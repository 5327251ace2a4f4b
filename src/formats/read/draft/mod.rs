//! A model while it is being read: names may be used before their rules come.

use rustc_hash::FxHashMap;

use super::Fault;
use super::lexer::check_name;
use super::line::Piece;
use crate::diagnostics::{Diagnostic, FileId, Lint, MOST_ERRORS, Span, Speller, name_list, plural, quoted};
use crate::ids::Table;
use crate::ir::{Circuit, Lit, Model, Network, NodeId, NodeInfo};
use crate::limits;
use crate::watch::Watch;

struct Entry {
    name: String,
    first_use: Span,
    definition: Option<(Span, Lit)>,
    mentions: Vec<(NodeId, Span)>,
    /// The number of the last rule that mentioned the node.
    mentioned_in: usize,
    /// Nodes that hold this one's value from 1, 2, … updates earlier.
    delays: Vec<NodeId>,
}

pub struct Draft {
    pub circuit: Circuit,
    pub name: String,
    /// Whether a file without a single node is a model all the same.
    pub may_be_empty: bool,
    pub watch: Watch,
    file: FileId,
    entries: Table<NodeId, Entry>,
    by_name: FxHashMap<String, NodeId>,
    defined: Vec<NodeId>,
    delay_nodes: Vec<NodeId>,
    mentions: Vec<(NodeId, Span)>,
    titles: Vec<(Span, String)>,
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

    pub fn span(&self, piece: Piece) -> Span {
        Span::new(self.file, piece.range())
    }

    pub fn start(&self) -> Span {
        Span::new(self.file, 0..0)
    }

    pub fn fault(&self, place: Piece, message: impl Into<String>, hint: impl Into<String>) -> Fault {
        Box::new(Diagnostic::error(message).at(self.span(place)).hint(hint))
    }

    pub fn report(&mut self, diagnostic: Diagnostic) {
        self.errors += usize::from(diagnostic.is_error());
        if diagnostic.is_error() || self.diagnostics.len() < MOST_ERRORS {
            self.diagnostics.push(diagnostic);
        }
    }

    /// Reads each of `items`, going on after a fault so that one run shows several.
    pub fn each<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        mut read: impl FnMut(&mut Self, T) -> Result<(), Fault>,
    ) {
        for item in items {
            if let Err(fault) = read(self, item) {
                self.report(*fault);
            }
            if self.errors >= MOST_ERRORS
                || self.entries.len() >= limits::NODES && self.errors > 0
                || self.circuit.size() > limits::GATES
                || self.watch.is_stopped()
            {
                break;
            }
        }
        if self.errors == 0 && self.circuit.size() > limits::GATES {
            self.report(*self.too_many_gates(self.start()));
        }
    }

    /// For the loops inside one rule. The fault is never shown, since a stop is reported as such.
    pub fn check_watch(&self) -> Result<(), Fault> {
        self.watch.check().map_err(|_| Box::new(Diagnostic::error("reading was stopped")))
    }

    pub fn too_many_gates(&self, span: Span) -> Fault {
        Box::new(
            Diagnostic::error("the model is past the limit of 50,000,000 gates")
                .at(span)
                .hint("simplify its largest rules"),
        )
    }

    /// Skips a line above the model, unless it turns out to be about one of its nodes.
    pub fn skip_title(&mut self, line: Piece) {
        let first_cell = line.split(|c| matches!(c, ',' | ';' | '\t')).next().unwrap_or(line).trimmed();
        self.titles.push((self.span(line), first_cell.text.to_owned()));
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
            return Err(Box::new(
                Diagnostic::error("the model is past the limit of 1,000,000 nodes")
                    .at(span)
                    .hint("split it into parts"),
            ));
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
    pub fn written_node(&mut self, name: Piece) -> Result<NodeId, Fault> {
        check_name(name, self)?;
        self.node(name.text, self.span(name))
    }

    /// The wire of `node`, as the rule being read mentions it.
    pub fn mention(&mut self, node: NodeId, span: Span) -> Lit {
        let rule_number = self.defined.len() + 1;
        if std::mem::replace(&mut self.entries[node].mentioned_in, rule_number) != rule_number {
            self.mentions.push((node, span));
        }
        self.circuit.var(node)
    }

    /// The node that `name[-updates]` reads.
    pub fn delayed(&mut self, node: NodeId, updates: usize, span: Span) -> Result<NodeId, Fault> {
        while self.entries[node].delays.len() + 1 < updates {
            let source = self.entries[node].delays.last().copied().unwrap_or(node);
            let name = format!("{}[-{}]", self.name_of(node), self.entries[node].delays.len() + 2);
            let delay = self.node(&name, span)?;
            self.entries[delay].definition = Some((span, self.circuit.var(source)));
            self.entries[node].delays.push(delay);
            self.delay_nodes.push(delay);
        }
        Ok(updates.checked_sub(2).map_or(node, |place| self.entries[node].delays[place]))
    }

    /// Gives `node` the rule that has just been read. `span` covers the definition.
    pub fn define(&mut self, node: NodeId, rule: Lit, span: Span) -> Result<(), Fault> {
        let mentions = std::mem::take(&mut self.mentions);
        if let Some((first, _)) = self.entries[node].definition {
            let error = Diagnostic::error(format!("{} has two rules", quoted(self.name_of(node))));
            let error = error.label(span, "the second rule").label(first, "the first rule");
            return Err(Box::new(error.hint("keep one, or join them with `|`")));
        }
        self.entries[node].definition = Some((span, rule));
        self.entries[node].mentions = mentions;
        self.defined.push(node);
        Ok(())
    }

    pub fn finish(mut self, diagnostics: &mut Vec<Diagnostic>) -> Option<Model> {
        self.watch.check().ok()?;
        let ruleless: Vec<NodeId> = self.entries.ids().filter(|&node| !self.has_rule(node)).collect();
        if self.errors == 0 {
            self.check_titles();
            self.check_ruleless(&ruleless);
        }
        if self.errors == 0 && self.entries.is_empty() && !self.may_be_empty {
            let error = Diagnostic::error("the file holds no rules").at(self.start());
            self.report(error.hint("a rule looks like `a, b & !c`; `--from` names the format if it was misjudged"));
        }
        diagnostics.append(&mut self.diagnostics);
        if self.errors > 0 {
            return None;
        }
        let order: Vec<NodeId> = [self.defined, self.delay_nodes, ruleless].concat();
        let rule_of =
            |(node, entry): (NodeId, &Entry)| entry.definition.map_or_else(|| self.circuit.var(node), |(_, rule)| rule);
        let rules = self.entries.entries().map(rule_of).collect();
        let network = Network::new(self.circuit, rules);
        let renamed = network.renumbering(&order);
        let describe = |&node: &NodeId| {
            let entry = &mut self.entries[node];
            NodeInfo {
                span: Some(entry.definition.map_or(entry.first_use, |(span, _)| span)),
                mentions: entry.mentions.iter().filter_map(|&(node, span)| Some((renamed[node]?, span))).collect(),
                ..NodeInfo::named(std::mem::take(&mut entry.name))
            }
        };
        Some(Model {
            name: self.name,
            nodes: order.iter().map(describe).collect(),
            network: network.restricted(&order, |_| false),
        })
    }

    fn check_titles(&mut self) {
        for (span, first_cell) in std::mem::take(&mut self.titles) {
            self.report(match self.find(&first_cell) {
                Some(node) if !self.has_rule(node) => Diagnostic::error("this line could be a title or a rule")
                    .label(span, format!("{} is a node with no other rule", quoted(&first_cell)))
                    .hint("move a rule among the others; start a title with `#`"),
                _ => Diagnostic::note("this line is skipped as a title").at(span),
            });
        }
    }

    fn check_ruleless(&mut self, ruleless: &[NodeId]) {
        let mut speller = Speller::default();
        for &node in ruleless {
            let Entry { name, first_use, .. } = &self.entries[node];
            let is_node = |part: &str| self.find(part).is_some_and(|node| self.has_rule(node));
            let defined = self.defined.iter().map(|&node| self.name_of(node));
            let diagnostic = if name.contains(['+', '*']) && name.split(['+', '*']).all(is_node) {
                let error = Diagnostic::error(format!("{} could be one name or a formula", quoted(name)));
                error
                    .at(*first_use)
                    .hint("write `&` for and, `|` for or; if it is a free input, give it a rule that repeats its name")
            } else if name.contains(['+', '*'])
                && name.split(['+', '*']).all(|part| !part.is_empty())
                && name.split(['+', '*']).any(is_node)
            {
                let warning = Diagnostic::warning(
                    Lint::SimilarName,
                    format!("{} has no rule, and looks like a formula", quoted(name)),
                );
                warning.label(*first_use, "read as one free input").hint("write `&` for and, `|` for or")
            } else if let Some(similar) = speller.one_slip_from(name, defined) {
                let message = format!("{} has no rule, but {} has", quoted(name), quoted(similar));
                Diagnostic::warning(Lint::SimilarName, message)
                    .label(*first_use, "read as a free input")
                    .suggest(*first_use, similar)
            } else {
                continue;
            };
            self.report(diagnostic);
        }
        if !ruleless.is_empty() && self.errors == 0 {
            let names = name_list(ruleless.iter().map(|&node| self.name_of(node)));
            let note = Diagnostic::note(format!("{} without a rule: {names}", plural(ruleless.len(), "free input")));
            let has_warned = self.diagnostics.iter().any(|diagnostic| diagnostic.lint == Some(Lint::SimilarName));
            self.diagnostics.push(if has_warned {
                note.hint("if they are all meant, `--allow similar_name` silences the warnings")
            } else {
                note
            });
        }
    }
}
