//! The `.cnet` truth tables of BNS and CANA.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Fault;
use super::clash::{Pattern, find_clash};
use super::draft::Draft;
use super::line::{Piece, raw_lines, statements};
use crate::diagnostics::{Diagnostic, plural, quoted};
use crate::ir::{Lit, NodeId};
use crate::limits;

/// A `.n` line and the rows under it.
struct Rule<'a> {
    heading: Piece<'a>,
    rows: Vec<Piece<'a>>,
}

#[derive(Default)]
struct Contents<'a> {
    size: Option<(usize, Piece<'a>)>,
    labels: Vec<Piece<'a>>,
    rules: Vec<Rule<'a>>,
}

pub fn read(text: &str, draft: &mut Draft) {
    let mut contents = Contents::default();
    let directive = |line: Piece| line.words().next().map_or(String::new(), |word| word.text.to_ascii_lowercase());
    let mut has_ended = false;
    draft.each(statements(text), |draft, line| {
        match directive(line).as_str() {
            _ if has_ended => {
                return Err(draft.fault(
                    line,
                    "this stands after `.e`, the end of the model",
                    "one file holds one model",
                ));
            }
            ".e" => has_ended = true,
            ".v" if contents.size.is_none() => contents.size = Some((read_size(line, draft)?, line)),
            other if contents.size.is_none() && !other.starts_with('.') => draft.skip_title(line),
            ".l" => contents.labels.push(line),
            ".n" => contents.rules.push(Rule { heading: line, rows: Vec::new() }),
            other => match contents.rules.last_mut().filter(|_| !other.starts_with('.')) {
                Some(rule) => rule.rows.push(line),
                None => {
                    return Err(draft.fault(
                        line,
                        "expected `.n`, `.l` or `.e`",
                        "a table starts with `.n id k r1 … rk`, and `.v` comes once",
                    ));
                }
            },
        }
        Ok(())
    });
    let Some((size, size_line)) = contents.size else {
        return draft.report(
            Diagnostic::error("no line gives the number of nodes").at(draft.start()).hint("start the file with `.v N`"),
        );
    };
    draft.may_be_empty = true;
    let mut names = names_in_comments(text, size).unwrap_or_else(|| (1..=size).map(|id| format!("x{id}")).collect());
    draft.each(contents.labels, |draft, line| {
        let id = line.words().nth(1).unwrap_or(line);
        let name = line.after(id.range().end - line.start).trimmed();
        let place = read_id(id, size, draft)?;
        if name.text.is_empty() || name.text.contains(char::is_control) {
            return Err(draft.fault(line, "expected a node's number and its name", "write `.l 1 name`"));
        }
        names[place] = name.text.to_owned();
        Ok(())
    });
    let mut nodes = Vec::new();
    draft.each(&names, |draft, name| match draft.find(name) {
        Some(_) => Err(draft.fault(
            size_line,
            format!("two nodes are labelled {}", quoted(name)),
            "give each `.l` line its own name",
        )),
        None => draft.node(name, draft.span(size_line)).map(|node| nodes.push(node)),
    });
    if nodes.len() == size {
        draft.each(contents.rules, |draft, rule| read_table(&rule, &nodes, draft));
    }
}

fn read_size(line: Piece, draft: &Draft) -> Result<usize, Fault> {
    match line.words().nth(1).and_then(|word| word.text.parse::<u128>().ok()) {
        Some(size) if size <= limits::NODES as u128 => Ok(size as usize),
        Some(_) => Err(draft.fault(line, "the model is past the limit of 1,000,000 nodes", "split it into parts")),
        None => Err(draft.fault(line, "expected the number of nodes", "write `.v 10`")),
    }
}

/// The place of a node from its number, which counts from 1.
fn read_id(word: Piece, size: usize, draft: &Draft) -> Result<usize, Fault> {
    let place = word.text.parse::<usize>().ok().and_then(|id| id.checked_sub(1)).filter(|&place| place < size);
    place.ok_or_else(|| {
        draft.fault(
            word,
            format!("{} is not the number of a node", quoted(word.text)),
            format!("nodes are numbered from 1 to {size}"),
        )
    })
}

/// BNS names nodes in comments, `# 3 = FUL`. They are used if they name every node, and differently.
fn names_in_comments(text: &str, size: usize) -> Option<Vec<String>> {
    let mut names = FxHashMap::default();
    for (id, name) in raw_lines(text).filter_map(|line| line.text.trim().strip_prefix('#')?.split_once('=')) {
        if let (Ok(id), name) = (id.trim().parse::<usize>(), name.trim()) {
            names.entry(id).or_insert(name);
        }
    }
    let names: Vec<&str> = (1..=size).map(|id| names.get(&id).copied()).collect::<Option<_>>()?;
    let is_name = |name: &&&str| !name.is_empty() && !name.contains(|c: char| c.is_whitespace() || c.is_control());
    (names.iter().filter(is_name).collect::<FxHashSet<_>>().len() == size)
        .then(|| names.into_iter().map(String::from).collect())
}

fn read_table(rule: &Rule, nodes: &[NodeId], draft: &mut Draft) -> Result<(), Fault> {
    let words: Vec<Piece> = rule.heading.words().collect();
    if words.get(2).and_then(|count| count.text.parse::<usize>().ok()) != Some(words.len().wrapping_sub(3)) {
        return Err(draft.fault(
            rule.heading,
            "the number of regulators does not match those listed",
            "write `.n id k r1 … rk`",
        ));
    }
    let node = nodes[read_id(words[1], nodes.len(), draft)?];
    let mut regulators = Vec::new();
    for &word in &words[3..] {
        regulators.push(draft.mention(nodes[read_id(word, nodes.len(), draft)?], draft.span(word)));
    }
    // With no rows and no regulators there is no rule: CANA writes free inputs so.
    if rule.rows.is_empty() && regulators.is_empty() {
        return Ok(());
    }
    let (mut off, mut on) = (Rows::default(), Rows::default());
    for &row in &rule.rows {
        draft.check_watch()?;
        let (pattern, value) = read_row(row, regulators.len(), draft)?;
        let rows = if value { &mut on } else { &mut off };
        rows.patterns.push(pattern);
        rows.places.push(row);
    }
    if let Ok(Some((gives_off, gives_on))) = find_clash(&off.patterns, &on.patterns, &draft.watch) {
        let message = format!("rows of the table of {} contradict each other", quoted(draft.name_of(node)));
        let error = Diagnostic::error(message)
            .at(draft.span(rule.heading))
            .label(draft.span(off.places[gives_off]), "this gives 0")
            .label(draft.span(on.places[gives_on]), "and this gives 1");
        return Err(Box::new(error.hint("no pattern may give both 0 and 1; check the wildcards")));
    }
    let mut wire = Lit::FALSE;
    for pattern in draft.watch.guard(&on.patterns) {
        let literals = pattern.iter().zip(&regulators).filter_map(|(&value, &regulator)| Some(regulator ^ !value?));
        let cube = draft.circuit.all(literals);
        wire = draft.circuit.or(wire, cube);
    }
    draft.define(node, wire, draft.span(rule.heading))
}

/// The rows of a table that give one value.
#[derive(Default)]
struct Rows<'a> {
    patterns: Vec<Pattern>,
    places: Vec<Piece<'a>>,
}

fn read_row(row: Piece, regulators: usize, draft: &Draft) -> Result<(Pattern, bool), Fault> {
    let cell = |c: char| match c {
        '0' => Some(Some(false)),
        '1' => Some(Some(true)),
        '-' => Some(None),
        _ => None,
    };
    let cells: Option<Pattern> = row.words().flat_map(|word| word.text.chars()).map(cell).collect();
    if let Some(mut pattern) = cells
        && let Some(Some(value)) = pattern.pop()
        && pattern.len() == regulators
    {
        return Ok((pattern, value));
    }
    let hint = format!("a row has {} from `0`, `1` and `-`, then `0` or `1`", plural(regulators, "character"));
    Err(draft.fault(row, "this is not a row of the table", hint))
}
