//! A table of named mutants, as a spreadsheet saves it.

use std::sync::Arc;

use csv::StringRecord;
use rustc_hash::FxHashSet;

use super::holding::check_freed;
use super::mutation::Mutation;
use super::remaking::Remaking;
use super::start::{Entry, Stated, Value};
use super::{Error, ErrorKind, Experiment, Message, Model};
use crate::diagnostics::{Diagnostic, Sources, Span, one_line, plural, quoted};
use crate::ir::{Number, Variant};

enum Column {
    Name,
    /// Its cells are as `--set` takes them.
    Set,
    Start,
    /// Its cells are the values that `--set` takes for this.
    Node(String),
    StartOfNode(String),
    /// Without its `$`.
    Parameter(String),
    Remark,
    /// Its heading is empty, and so must its cells be.
    Blank,
}

const COLUMNS: &str =
    "after the names, a column is `set`, `start`, a node to hold, `start NODE`, `$parameter`, or `comment`";

/// Messages call the table `name`.
pub(super) fn read(name: &str, text: &str, remaking: &Remaking) -> Result<Vec<Variant>, Error> {
    let model = &remaking.experiment.model;
    let mut sources = Sources::default();
    let file = sources.add(name, None, text);
    let sources = Arc::new(sources);
    let placed = |error: Error, start: usize| {
        if matches!(error.kind(), ErrorKind::Stopped(_)) {
            return error;
        }
        let start = text.len() - text[start..].trim_start_matches(['\r', '\n']).len();
        let line = Span::new(file, start..start + text[start..].find(['\r', '\n']).unwrap_or(text.len() - start));
        let message = &error.messages()[0];
        let diagnostic = message.hints().into_iter().fold(Diagnostic::error(message.text()).at(line), Diagnostic::hint);
        Error::new(ErrorKind::Model, vec![Message::new(diagnostic, &sources)])
    };
    // Spreadsheets use a semicolon where the comma is a decimal point.
    let separator_of = |line: &str| [b'\t', b',', b';'].into_iter().find(|it| line.as_bytes().contains(it));
    let mut headings = text.lines().filter(|line| !line.starts_with('#') && !line.contains('='));
    let separator = headings.find_map(separator_of).unwrap_or(b',');
    let mut reader = csv::ReaderBuilder::new();
    reader.has_headers(false).flexible(true).trim(csv::Trim::All).delimiter(separator);
    let mut rows: Vec<StringRecord> = reader.from_reader(text.as_bytes()).records().flatten().collect();
    rows.retain(|row| filled_cells(row) > 0 && !is_comment(row));
    let is_heading = |row: &StringRecord| filled_cells(row) > 1 && columns_of(&Vec::from_iter(row), model).is_ok();
    let titles = rows.iter().take_while(|row| filled_cells(row) == 1).count();
    let titles = if rows.get(titles).is_some_and(is_heading) { titles } else { 0 };
    let no_mutant = || {
        let hint = "write a heading such as `name,set`, and then a row for each";
        placed(Error::usage("the table has no mutant", hint), 0)
    };
    let start_of = |row: &StringRecord| row.position().map_or(0, |place| place.byte() as usize);
    let (heading, rows) = rows[titles..].split_first().ok_or_else(no_mutant)?;
    let columns = columns_of(&Vec::from_iter(heading), model).map_err(|error| placed(error, start_of(heading)))?;
    let mut names = FxHashSet::default();
    let mut variants = Vec::new();
    for row in rows {
        let (start, cells) = (start_of(row), Vec::from_iter(row));
        let variant = variant(&columns, &cells, separator == b';', remaking).map_err(|error| placed(error, start))?;
        if !names.insert(variant.name.clone()) {
            return Err(placed(
                Error::usage(format!("two rows have the name {}", quoted(&variant.name)), "rename one"),
                start,
            ));
        }
        variants.push(variant);
    }
    if variants.is_empty() { Err(no_mutant()) } else { Ok(variants) }
}

/// A clone may be called `#1`. A table that is pasted from Markdown has a fence round it.
fn is_comment(row: &StringRecord) -> bool {
    row[0].starts_with("# ") || (row[0].starts_with('#') && row.len() == 1) || row[0].starts_with("```")
}

fn filled_cells(row: &StringRecord) -> usize {
    row.iter().filter(|cell| !cell.is_empty()).count()
}

fn columns_of(heading: &[&str], model: &Model) -> Result<Vec<Column>, Error> {
    let mut columns = Vec::new();
    for &cell in heading {
        let of_start =
            cell.split_once(' ').filter(|(word, _)| word.eq_ignore_ascii_case("start")).map(|(_, node)| node);
        let of_start = of_start.or(cell.strip_suffix(".istate"));
        let has_names = columns.iter().any(|column| matches!(column, Column::Name));
        let is_settable = |name: &str| model.matching_nodes(name).is_ok() || name.contains("->");
        columns.push(match cell.to_lowercase().as_str() {
            _ if cell.contains('=') && !is_settable(cell) => {
                return Err(Error::usage("the table has no heading", "put `name,set` above it"));
            }
            "name" | "mutant" | "" if columns.is_empty() => Column::Name,
            "set" | "mutations" | "intervention" if cell == "set" || !is_settable(cell) => Column::Set,
            "start" if cell == "start" || !is_settable(cell) => Column::Start,
            _ if is_settable(cell) => Column::Node(cell.to_owned()),
            _ if cell.starts_with('$') => Column::Parameter(cell[1..].to_owned()),
            _ if of_start.is_some() => {
                let nodes = of_start.unwrap_or(cell).trim();
                model.matching_nodes(nodes)?;
                Column::StartOfNode(nodes.to_owned())
            }
            _ if columns.is_empty() => Column::Name,
            "name" | "mutant" | "patient" if !has_names => Column::Name,
            "comment" | "note" => Column::Remark,
            "" => Column::Blank,
            _ => {
                let unknown = model.find_node(cell).expect_err("it is no node");
                return Err(Error::plain(ErrorKind::Usage, unknown.hint(COLUMNS)));
            }
        });
    }
    Ok(columns)
}

fn variant(
    columns: &[Column],
    cells: &[&str],
    has_decimal_commas: bool,
    remaking: &Remaking,
) -> Result<Variant, Error> {
    let model = &remaking.experiment.model;
    let mut name = None;
    let mut settings: Vec<String> = Vec::new();
    let mut entries = Vec::new();
    let mut defined: Vec<(String, Number)> = Vec::new();
    // The commas of a last list need no quotes.
    let overflow = columns.last().filter(|last| matches!(last, Column::Set | Column::Start | Column::Remark));
    for (place, &cell) in cells.iter().enumerate().filter(|(_, cell)| !matches!(**cell, "" | "NA")) {
        let number = if has_decimal_commas { cell.replace(',', ".") } else { cell.to_owned() };
        match columns.get(place).or(overflow) {
            Some(Column::Name) => name = Some(one_line(cell)),
            Some(Column::Set) => settings.extend(items(cell).map(String::from)),
            Some(Column::Node(node)) => {
                settings.push(format!("{node}={}", number.strip_suffix(".0").unwrap_or(&number)));
            }
            Some(Column::Start) => entries.extend(Entry::list(&items_of_start(cell, model), model)?),
            Some(Column::StartOfNode(node)) => {
                let unread = || {
                    Error::usage(
                        format!("{} is no start of {}", quoted(cell), quoted(node)),
                        "give a level, `*`, or a probability",
                    )
                };
                entries.push(Entry::Named(node.clone(), Value::parse(&number).ok_or_else(unread)?));
            }
            Some(Column::Parameter(parameter)) if defined.iter().any(|(earlier, _)| earlier == parameter) => {
                return Err(Error::usage(format!("{} has two values", quoted(parameter)), "keep one of its columns"));
            }
            Some(Column::Parameter(parameter)) => {
                let unread =
                    || Error::usage(format!("{} is no value of {}", quoted(cell), quoted(parameter)), "give a number");
                defined.push((parameter.clone(), Number::parse(&number).ok_or_else(unread)?));
            }
            Some(Column::Remark) => {}
            Some(Column::Blank) => {
                return Err(Error::usage(format!("{} stands under no heading", quoted(cell)), COLUMNS));
            }
            None => {
                return Err(Error::usage(
                    format!("this row has more than {}", plural(columns.len(), "cell")),
                    "put a list in double quotes",
                ));
            }
        }
    }
    if let ([Column::Name], Some(name)) = (columns, &name) {
        settings.extend(items(name).filter(|&item| item != "wild type").map(String::from));
    }
    // Which node regulates which, and which is an input, may depend on the row's parameters.
    let remade = if defined.is_empty() { None } else { Some(remaking.experiment_with(&defined)?.0) };
    let Experiment { model, options, .. } = remade.as_ref().unwrap_or(&remaking.experiment);
    let mutations = Mutation::list(&Vec::from_iter(settings.iter().map(String::as_str)), Some(model))?;
    let variant = model.variant(&mutations)?;
    check_freed(model, &variant, options.control.watch())?;
    let stated = Stated::new(&entries, model)?;
    let name = name.or_else(|| Some(settings.join(" ")).filter(|name| !name.is_empty()));
    Ok(Variant {
        name: name.ok_or_else(|| Error::usage("this row has no name", "put the names in the first column"))?,
        // What a saved state leaves out is as in the wild type.
        rest: if entries.iter().any(|entry| matches!(entry, Entry::Rest(_))) {
            stated.others(model)?
        } else {
            Vec::new()
        },
        start: stated.draws().cloned().collect(),
        defined,
        ..variant
    })
}

/// Results put spaces between entries, and people semicolons too. A name may have spaces of its own.
fn items(list: &str) -> impl Iterator<Item = &str> {
    let mut has_value = false;
    let mut last = ' ';
    let ends_item = move |symbol: char| {
        let is_end = symbol == ';' || (symbol == ' ' && has_value && !matches!(last, '=' | ' '));
        has_value = (has_value || symbol == '=') && !is_end && symbol != ',';
        last = symbol;
        is_end
    };
    list.split(ends_item).map(str::trim).filter(|item| !item.is_empty())
}

/// A space also ends the name of a saved state.
fn items_of_start<'a>(list: &'a str, model: &Model) -> Vec<&'a str> {
    let is_saved = |text: &str| model.ir.saved.starts.iter().any(|(name, _)| name == text);
    let mut found = Vec::new();
    for mut item in items(list) {
        while !is_saved(item)
            && let Some((end, _)) = item.rmatch_indices(' ').find(|&(end, _)| is_saved(&item[..end]))
        {
            found.push(&item[..end]);
            item = item[end..].trim_start();
        }
        found.push(item);
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_space_ends_an_entry_only_after_its_value() {
        assert_eq!(Vec::from_iter(items("Cyclin D = 0 b=1..2; c=1, d e=0")), ["Cyclin D = 0", "b=1..2", "c=1, d e=0"]);
    }
}
