//! The `.cnet` truth tables of BNS and CANA. In this one, node 1 is called `a` and follows `a & !x2`:
//!
//! ```text
//! .v 2         the number of nodes
//! .l 1 a       a label
//! .n 1 2 1 2   node 1 has two regulators, nodes 1 and 2
//! 10 1         their values, and the node's next value
//! 0- 0         `-` is either value
//! .e
//! ```
//!
//! A pattern that no row covers gives 0. The tools differ on a table with no regulators and no rows: to BNS it is the
//! constant 0, and to CANA a free input. Only CANA's files have labels, so those decide.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Fault;
use super::clash::{Pattern, find_clash};
use super::draft::Draft;
use super::line::{raw_lines, statements};
use super::snippet::Snippet;
use crate::diagnostics::{Diagnostic, plural, quoted};
use crate::formats::FreshNames;
use crate::ir::{ComponentId, Lit};
use crate::limits;

/// The lines of a file, sorted by kind. Labels may follow the tables that need them.
#[derive(Default)]
struct Outline<'a> {
    size: Option<Size<'a>>,
    labels: Vec<Snippet<'a>>,
    rules: Vec<Rule<'a>>,
    has_ended: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Tool {
    Bns,
    Cana,
}

/// The `.v` line.
#[derive(Clone, Copy)]
struct Size<'a> {
    nodes: usize,
    line: Snippet<'a>,
}

/// A `.n` line and the rows under it.
struct Rule<'a> {
    heading: Snippet<'a>,
    rows: Vec<Snippet<'a>>,
}

struct Row {
    pattern: Pattern,
    value: bool,
}

/// The rows of a table that give one value.
#[derive(Default)]
struct Rows<'a> {
    patterns: Vec<Pattern>,
    lines: Vec<Snippet<'a>>,
}

pub fn read(text: &str, draft: &mut Draft) {
    let mut outline = Outline::default();
    for line in statements(text) {
        let outcome = outline.add(line, draft);
        draft.record(outcome);
        if draft.must_stop() {
            break;
        }
    }
    let Some(size) = outline.size else {
        let error = Diagnostic::error("no line gives the number of nodes").at(draft.start());
        draft.report(error.hint("start the file with `.v N`"));
        return;
    };
    draft.may_be_empty = true;
    let names = read_names(text, size.nodes, &outline.labels, draft);
    let nodes = add_nodes(&names, size.line, draft);
    let tool = if outline.labels.is_empty() { Tool::Bns } else { Tool::Cana };
    if nodes.len() != size.nodes {
        return;
    }
    for rule in outline.rules {
        let outcome = read_table(&rule, &nodes, tool, draft);
        draft.record(outcome);
        if draft.must_stop() {
            break;
        }
    }
}

impl<'a> Outline<'a> {
    fn add(&mut self, line: Snippet<'a>, draft: &mut Draft) -> Result<(), Fault> {
        if self.has_ended {
            return Err(draft.fault(line, "this stands after `.e`, the end of the model", "one file holds one model"));
        }
        let first_word = line.words().next().map_or(String::new(), |word| word.text.to_ascii_lowercase());
        match first_word.as_str() {
            ".e" => self.has_ended = true,
            ".v" if self.size.is_none() => self.size = Some(Size { nodes: read_size(line, draft)?, line }),
            ".l" => self.labels.push(line),
            ".n" => self.rules.push(Rule { heading: line, rows: Vec::new() }),
            _ if first_word.starts_with('.') => return Err(misplaced(line, draft)),
            _ if self.size.is_none() => draft.skip_title(line),
            _ => {
                let Some(rule) = self.rules.last_mut() else { return Err(misplaced(line, draft)) };
                rule.rows.push(line);
            }
        }
        Ok(())
    }
}

fn misplaced(line: Snippet, draft: &Draft) -> Fault {
    draft.fault(line, "expected `.n`, `.l` or `.e`", "a table starts with `.n id k r1 … rk`, and `.v` comes once")
}

fn read_size(line: Snippet, draft: &Draft) -> Result<usize, Fault> {
    match line.words().nth(1).and_then(|word| word.text.parse::<u128>().ok()) {
        Some(size) if size <= limits::NODES as u128 => Ok(size as usize),
        Some(_) => Err(draft.fault(line, "the model is past the limit of 1,000,000 nodes", "split it into parts")),
        None => Err(draft.fault(line, "expected the number of nodes", "write `.v 10`")),
    }
}

/// The index of a node from its number, which counts from 1.
fn read_index(word: Snippet, size: usize, draft: &Draft) -> Result<usize, Fault> {
    match word.text.parse::<usize>() {
        Ok(number) if (1..=size).contains(&number) => Ok(number - 1),
        _ => {
            let message = format!("{} is not the number of a node", quoted(word.text));
            Err(draft.fault(word, message, format!("nodes are numbered from 1 to {size}")))
        }
    }
}

/// Each node's name: its label, or else its name in the comments, or else `x1`, `x2`, ….
fn read_names(text: &str, size: usize, labels: &[Snippet], draft: &mut Draft) -> Vec<String> {
    let mut names = match names_in_comments(text, size) {
        Some(names) => names,
        None => (1..=size).map(|number| format!("x{number}")).collect(),
    };
    for &line in labels {
        let outcome = read_label(line, &mut names, draft);
        draft.record(outcome);
        if draft.must_stop() {
            break;
        }
    }
    names
}

fn read_label(line: Snippet, names: &mut [String], draft: &Draft) -> Result<(), Fault> {
    let number = line.words().nth(1).unwrap_or(line);
    let index = read_index(number, names.len(), draft)?;
    let name = line.after(number.range().end - line.start).trimmed();
    if name.text.is_empty() || name.text.contains(char::is_control) {
        return Err(draft.fault(line, "expected a node's number and its name", "write `.l 1 name`"));
    }
    names[index] = name.text.to_owned();
    Ok(())
}

/// BNS names nodes in comments, `# 3 = FUL`. They are used if they name every node, and differently.
fn names_in_comments(text: &str, size: usize) -> Option<Vec<String>> {
    let mut by_number = FxHashMap::default();
    for line in raw_lines(text) {
        if let Some(comment) = line.text.trim().strip_prefix('#')
            && let Some((number, name)) = comment.split_once('=')
            && let Ok(number) = number.trim().parse::<usize>()
        {
            by_number.entry(number).or_insert(name.trim());
        }
    }
    let mut names = Vec::new();
    let mut taken = FxHashSet::default();
    for number in 1..=size {
        let name = *by_number.get(&number)?;
        let is_name = !name.is_empty() && !name.contains(|c: char| c.is_whitespace() || c.is_control());
        let is_new = taken.insert(name);
        if !is_name || !is_new {
            return None;
        }
        names.push(name.to_owned());
    }
    Some(names)
}

/// CANA repeats a label for each cell of a tissue. Such nodes are named `wg_1`, `wg_2`, and so on, and keep the label.
/// After a fault there are fewer nodes than names.
fn add_nodes(names: &[String], size_line: Snippet, draft: &mut Draft) -> Vec<ComponentId> {
    let mut uses: FxHashMap<&str, usize> = FxHashMap::default();
    for name in names {
        *uses.entry(name).or_default() += 1;
    }
    let mut fresh = FreshNames::avoiding(names.iter().map(String::as_str));
    let mut seen: FxHashMap<&str, usize> = FxHashMap::default();
    let mut nodes = Vec::new();
    for label in names {
        let mut name = label.clone();
        if uses[label.as_str()] > 1 {
            let number = seen.entry(label).or_default();
            *number += 1;
            name = fresh.like(&format!("{label}_{number}"));
        }
        match draft.node(&name, draft.span(size_line)) {
            Ok(node) => {
                draft.set_label(node, label);
                // Nodes go by number, so no name can be a misspelling.
                draft.declare(node);
                nodes.push(node);
            }
            Err(fault) => draft.report(*fault),
        }
        if draft.must_stop() {
            break;
        }
    }
    nodes
}

fn read_table(rule: &Rule, nodes: &[ComponentId], tool: Tool, draft: &mut Draft) -> Result<(), Fault> {
    let words: Vec<Snippet> = rule.heading.words().collect();
    let (target, listed) = match &words[..] {
        [_, target, count, listed @ ..] if count.text.parse() == Ok(listed.len()) => (*target, listed),
        _ => {
            let message = "the number of regulators does not match those listed";
            return Err(draft.fault(rule.heading, message, "write `.n id k r1 … rk`"));
        }
    };
    let node = nodes[read_index(target, nodes.len(), draft)?];
    let mut regulators = Vec::new();
    for &word in listed {
        let regulator = nodes[read_index(word, nodes.len(), draft)?];
        regulators.push(draft.mention(regulator, draft.span(word)));
    }
    if rule.rows.is_empty() && regulators.is_empty() {
        if tool == Tool::Cana {
            return Ok(());
        }
        let message = format!("{} has no rows, so it is always 0, as in BNS", quoted(draft.name_of(node)));
        let hint = "CANA would leave it free; so does banc, in a file with `.l` lines";
        draft.report(Diagnostic::note(message).at(draft.span(rule.heading)).hint(hint));
    }
    let mut off = Rows::default();
    let mut on = Rows::default();
    for &line in &rule.rows {
        draft.check_watch()?;
        let row = read_row(line, regulators.len(), draft)?;
        let rows = if row.value { &mut on } else { &mut off };
        rows.patterns.push(row.pattern);
        rows.lines.push(line);
    }
    if let Ok(Some(clash)) = find_clash(&off.patterns, &on.patterns, &draft.watch) {
        let message = format!("rows of the table of {} contradict each other", quoted(draft.name_of(node)));
        let error = Diagnostic::error(message)
            .at(draft.span(rule.heading))
            .label(draft.span(off.lines[clash.left]), "this gives 0")
            .label(draft.span(on.lines[clash.right]), "and this gives 1");
        return Err(Box::new(error.hint("no pattern may give both 0 and 1; check the wildcards")));
    }
    let wire = matches_any(&on.patterns, &regulators, draft);
    draft.define(node, wire, draft.span(rule.heading))
}

fn matches_any(patterns: &[Pattern], regulators: &[Lit], draft: &mut Draft) -> Lit {
    let mut wire = Lit::FALSE;
    for pattern in draft.watch.guard(patterns) {
        let literals = pattern.iter().zip(regulators).filter_map(|(&cell, &regulator)| match cell {
            Some(true) => Some(regulator),
            Some(false) => Some(!regulator),
            None => None,
        });
        let matches = draft.circuit.all(literals);
        wire = draft.circuit.or(wire, matches);
    }
    wire
}

fn read_row(line: Snippet, regulators: usize, draft: &Draft) -> Result<Row, Fault> {
    if let Some(row) = parse_row(line)
        && row.pattern.len() == regulators
    {
        return Ok(row);
    }
    let hint = format!("a row has {} from `0`, `1` and `-`, then `0` or `1`", plural(regulators, "character"));
    Err(draft.fault(line, "this is not a row of the table", hint))
}

fn parse_row(line: Snippet) -> Option<Row> {
    let mut cells = Pattern::new();
    for c in line.words().flat_map(|word| word.text.chars()) {
        match c {
            '0' => cells.push(Some(false)),
            '1' => cells.push(Some(true)),
            '-' => cells.push(None),
            _ => return None,
        }
    }
    let value = cells.pop().flatten()?;
    Some(Row { pattern: cells, value })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::Format;
    use crate::formats::read::fixture::{messages, model, names, truth_table};

    #[test]
    fn a_pattern_that_no_row_covers_gives_zero() {
        let model = model(Format::Cnet, ".v 2\n.l 1 a\n.n 1 2 1 2\n10 1\n0- 0\n.e");
        assert_eq!(names(&model), ["a", "x2"]);
        assert_eq!(truth_table(&model, "a", 2), "0100");
    }

    #[test]
    fn a_table_without_rows_is_zero_to_bns_and_an_input_to_cana() {
        assert_eq!(truth_table(&model(Format::Cnet, ".v 1\n.n 1 0"), "x1", 1), "00");
        assert_eq!(truth_table(&model(Format::Cnet, ".v 1\n.l 1 a\n.n 1 0"), "a", 1), "01");
    }

    #[test]
    fn a_repeated_label_is_numbered() {
        let model = model(Format::Cnet, ".v 3\n.l 1 wg\n.l 2 wg\n.l 3 wg_2");
        assert_eq!(names(&model), ["wg_1", "wg_2_2", "wg_2"]);
        assert_eq!(model.labelled("wg").len(), 2);
    }

    #[test]
    fn comments_name_the_nodes_only_if_they_name_all_of_them_differently() {
        assert_eq!(names_in_comments("# 2 = b\n# 1 = a\n# 1 = c", 2), Some(vec!["a".to_owned(), "b".to_owned()]));
        assert_eq!(names_in_comments("# 1 = a", 2), None);
        assert_eq!(names_in_comments("# 1 = a\n# 2 = a", 2), None);
        assert_eq!(names_in_comments("# 1 = the first", 1), None);
    }

    #[test]
    fn faulty_tables_are_refused() {
        let faults = |table: &str| messages(Format::Cnet, &format!(".v 1\n{table}"));
        assert_eq!(faults(".n 1 2 1"), ["the number of regulators does not match those listed"]);
        assert_eq!(faults(".n 1 1 0"), ["`0` is not the number of a node"]);
        assert_eq!(faults(".n 1 1 1\n1 -"), ["this is not a row of the table"]);
        assert_eq!(faults(".n 1 1 1\n- 1\n0 0"), ["rows of the table of `x1` contradict each other"]);
    }
}
