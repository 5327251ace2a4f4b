//! The `.cnet` truth tables of BNS and CANA.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Fault;
use super::draft::Draft;
use super::line::{Piece, raw_lines, statements};
use crate::diagnostics::{Diagnostic, plural, quoted};
use crate::ir::{Lit, NodeId};
use crate::limits;
use crate::sat::{Conflicts, find_witness};
use crate::watch::Watch;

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
    let mut gives = [Lit::FALSE; 2];
    for &row in &rule.rows {
        let cells: Vec<char> = row.words().flat_map(|word| word.text.chars()).collect();
        let is_pattern = |pattern: &[char]| {
            pattern.len() == regulators.len() && pattern.iter().all(|c| matches!(c, '0' | '1' | '-'))
        };
        let Some((&value @ ('0' | '1'), pattern)) = cells.split_last().filter(|(_, pattern)| is_pattern(pattern))
        else {
            let hint =
                format!("a row has {} from `0`, `1` and `-`, then `0` or `1`", plural(regulators.len(), "character"));
            return Err(draft.fault(row, "this is not a row of the table", hint));
        };
        let literals = pattern.iter().zip(&regulators).filter(|(c, _)| **c != '-').map(|(&c, &wire)| wire ^ (c == '0'));
        let (cube, value) = (draft.circuit.all(literals), usize::from(value == '1'));
        gives[value] = draft.circuit.or(gives[value], cube);
    }
    // With no rows and no regulators there is no rule: CANA writes free inputs so.
    if rule.rows.is_empty() && regulators.is_empty() {
        return Ok(());
    }
    let clash = draft.circuit.and(gives[0], gives[1]);
    if clash != Lit::FALSE
        && find_witness(&draft.circuit, clash, 0, Conflicts::AtMost(100_000), &Watch::default()) != Ok(None)
    {
        let message = format!("rows of the table of {} contradict each other", quoted(draft.name_of(node)));
        return Err(draft.fault(rule.heading, message, "no pattern may give both 0 and 1; check the wildcards"));
    }
    draft.define(node, gives[1], draft.span(rule.heading))
}
