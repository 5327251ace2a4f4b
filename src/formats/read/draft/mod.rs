//! A model while it is being read: names may be used before their rules come.

mod checks;
mod finish;
mod targets;

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

pub use self::targets::Shorten;
use super::Fault;
use super::name::check_name;
use super::snippet::Snippet;
use crate::diagnostics::{Diagnostic, FileId, MOST_ERRORS, Span, Words, one_line, quoted};
use crate::ids::Table;
use crate::ir::{Circuit, ComponentId, Initial, Kinetics, Level, Levels, Lit, Saved, Update};
use crate::limits;
use crate::logic::{Sign, find_example, signs_of_wires};
use crate::sat::Conflicts;
use crate::watch::Watch;

/// What is known of one node.
struct Entry {
    name: String,
    label: Option<String>,
    initial: Initial,
    position: Option<[f64; 2]>,
    /// For each bit, if it has levels and steps towards a target.
    target: Option<Vec<Lit>>,
    /// Whether the file lists it apart from the rules, so that it is no misspelling.
    is_declared: bool,
    first_use: Span,
    definition: Option<Definition>,
    /// The nodes that its rule mentions, each where it first does.
    mentions: Vec<(ComponentId, Span)>,
    /// The number, from 1, of the last rule that mentioned the node.
    mentioned_in: usize,
    /// Nodes that hold this one's value from 1, 2, … updates earlier.
    delays: Vec<ComponentId>,
}

struct Definition {
    /// One for each bit.
    rules: SmallVec<[Lit; 1]>,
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
    pub saved: Saved,
    /// A reader that gives these defines the nodes in the order in which it adds them.
    pub kinetics: Option<Kinetics>,
    pub update: Update,
    file: FileId,
    /// In the order of first use.
    entries: Table<ComponentId, Entry>,
    levels: Levels,
    by_name: FxHashMap<String, ComponentId>,
    /// In the order of their rules.
    defined: Vec<ComponentId>,
    delay_nodes: Vec<ComponentId>,
    /// Those of the rule that is being read.
    mentions: Vec<(ComponentId, Span)>,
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
            saved: Saved::default(),
            kinetics: None,
            update: Update::Parallel,
            file,
            entries: Table::default(),
            levels: Levels::default(),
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

    pub fn fault(&self, place: Snippet, message: impl Into<Words>, hint: impl Into<Words>) -> Fault {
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

    pub fn find(&self, name: &str) -> Option<ComponentId> {
        self.by_name.get(name).copied()
    }

    pub fn name_of(&self, node: ComponentId) -> &str {
        &self.entries[node].name
    }

    pub fn has_rule(&self, node: ComponentId) -> bool {
        self.entries[node].definition.is_some()
    }

    pub fn highest(&self, node: ComponentId) -> Level {
        self.levels.highest(node)
    }

    /// A label that says nothing new is dropped.
    pub fn set_label(&mut self, node: ComponentId, label: &str) {
        let label = one_line(label);
        if !label.is_empty() && label != self.entries[node].name {
            self.entries[node].label = Some(label);
        }
    }

    pub fn set_initial(&mut self, node: ComponentId, initial: Initial) {
        self.entries[node].initial = initial;
    }

    /// The texts are the numbers of a corner, and of a size if there is one. A layout means nothing to a model, so a faulty one is passed over.
    pub fn set_position(&mut self, node: ComponentId, corner: [Option<&str>; 2], size: [Option<&str>; 2]) {
        let number = |text: Option<&str>| text?.trim().parse::<f64>().ok().filter(|number| number.abs() < 1e6);
        if let [Some(x), Some(y)] = corner.map(number) {
            let [width, height] = size.map(|text| number(text).unwrap_or(0.0));
            self.entries[node].position = Some([x + width / 2.0, y + height / 2.0]);
        }
    }

    pub fn declare(&mut self, node: ComponentId) {
        self.entries[node].is_declared = true;
    }

    /// Words for a state in which `wire` is true, if there is one.
    pub fn example(&self, wire: Lit) -> Option<String> {
        let example = find_example(&self.circuit, wire, &self.levels, Conflicts::Unlimited, &self.watch)?;
        Some(example.describe(&self.levels, |node| self.name_of(node)))
    }

    /// The sign of each regulator and target in the Boolean rules so far. `None` after a stop.
    pub fn signs(&self) -> Option<FxHashMap<(ComponentId, ComponentId), Sign>> {
        let rules = self.defined.iter().filter_map(|&node| Some(self.entries[node].definition.as_ref()?.rules[0]));
        let mut signs = FxHashMap::default();
        for (&target, of_rule) in self.defined.iter().zip(signs_of_wires(&self.circuit, rules, &self.watch).ok()?) {
            signs.extend(of_rule.into_iter().map(|(bit, sign)| ((self.levels.owner(bit), target), sign)));
        }
        Some(signs)
    }

    /// The node of that name, which is new and Boolean if this is its first use.
    pub fn node(&mut self, name: &str, span: Span) -> Result<ComponentId, Fault> {
        match self.find(name) {
            Some(node) => Ok(node),
            None => self.add_node(name, Level::ON, span),
        }
    }

    /// No node may have that name yet.
    pub fn add_node(&mut self, name: &str, highest: Level, span: Span) -> Result<ComponentId, Fault> {
        if self.entries.len() >= limits::NODES {
            let error = Diagnostic::error("the model is past the limit of 1,000,000 nodes").at(span);
            return Err(Box::new(error.hint("split it into parts")));
        }
        let entry = Entry {
            name: name.to_owned(),
            label: None,
            initial: Initial::Unstated,
            position: None,
            target: None,
            is_declared: false,
            first_use: span,
            definition: None,
            mentions: Vec::new(),
            mentioned_in: 0,
            delays: Vec::new(),
        };
        let node = self.entries.push(entry);
        self.levels.push(highest);
        self.by_name.insert(name.to_owned(), node);
        Ok(node)
    }

    /// The same for a name written in a text format, which must be one that rules can spell.
    pub fn written_node(&mut self, name: Snippet) -> Result<ComponentId, Fault> {
        let span = self.span(name);
        check_name(name.text, span)?;
        self.node(name.text, span)
    }

    /// The wire of a Boolean `node`, as the rule being read mentions it.
    pub fn mention(&mut self, node: ComponentId, span: Span) -> Lit {
        self.note_mention(node, span);
        self.circuit.var(self.levels.first_bit(node))
    }

    /// The same for any node: its wires for "at least 1", "at least 2", and so on.
    pub fn mention_levels(&mut self, node: ComponentId, span: Span) -> Vec<Lit> {
        self.note_mention(node, span);
        self.levels.at_least(node, &mut self.circuit)
    }

    fn note_mention(&mut self, node: ComponentId, span: Span) {
        let rule_number = self.defined.len() + 1;
        let entry = &mut self.entries[node];
        if entry.mentioned_in != rule_number {
            entry.mentioned_in = rule_number;
            self.mentions.push((node, span));
        }
    }

    /// The node that `name[-updates]` reads. `x[-1]` is `x` itself, `x[-2]` is a node that copies `x`,
    /// `x[-3]` one that copies `x[-2]`, and so on.
    pub fn delayed(&mut self, node: ComponentId, updates: usize, span: Span) -> Result<ComponentId, Fault> {
        if updates <= 1 {
            return Ok(node);
        }
        let chain_length = updates - 1;
        while self.entries[node].delays.len() < chain_length {
            self.add_delay(node, span)?;
        }
        Ok(self.entries[node].delays[chain_length - 1])
    }

    fn add_delay(&mut self, node: ComponentId, span: Span) -> Result<(), Fault> {
        let chain = &self.entries[node].delays;
        let source = chain.last().copied().unwrap_or(node);
        let name = format!("{}[-{}]", self.name_of(node), chain.len() + 2);
        let delay = self.node(&name, span)?;
        self.entries[delay].definition =
            Some(Definition { rules: smallvec![self.circuit.var(self.levels.first_bit(source))], span });
        self.entries[node].delays.push(delay);
        self.delay_nodes.push(delay);
        Ok(())
    }

    /// Gives a Boolean `node` the rule that has just been read. `span` covers the definition.
    pub fn define(&mut self, node: ComponentId, rule: Lit, span: Span) -> Result<(), Fault> {
        self.define_bits(node, smallvec![rule], span)
    }

    /// Lets `node` keep its level.
    pub fn define_input(&mut self, node: ComponentId, span: Span) -> Result<(), Fault> {
        let present = self.levels.at_least(node, &mut self.circuit);
        self.define_bits(node, present.into(), span)
    }

    fn define_bits(&mut self, node: ComponentId, rules: SmallVec<[Lit; 1]>, span: Span) -> Result<(), Fault> {
        let mentions = std::mem::take(&mut self.mentions);
        if let Some(first) = &self.entries[node].definition {
            let error = Diagnostic::error(format!("{} has two rules", quoted(self.name_of(node))));
            let error = error.label(span, "the second rule").label(first.span, "the first rule");
            return Err(Box::new(error.hint("keep one, or join them with `|`")));
        }
        self.entries[node].definition = Some(Definition { rules, span });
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
