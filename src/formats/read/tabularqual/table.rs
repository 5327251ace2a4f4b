//! A table whose cells are found by their headings.

use crate::diagnostics::quoted;
use crate::formats::read::Fault;
use crate::formats::read::cells::{find_separator, split_cells_at};
use crate::formats::read::draft::Draft;
use crate::formats::read::header::{MOST_TITLE_LINES, column_of};
use crate::formats::read::rows::{check_quotes, rows};
use crate::formats::read::snippet::Snippet;
use crate::ir::Level;

/// The spellings of one heading.
type Heading<'a> = &'a [&'a str];

pub struct Table<'a> {
    text: Snippet<'a>,
    titles: usize,
    separator: Option<char>,
    headings: Vec<Snippet<'a>>,
}

pub struct Row<'a, 't> {
    pub whole: Snippet<'a>,
    cells: Vec<Snippet<'a>>,
    table: &'t Table<'a>,
}

impl<'a> Table<'a> {
    /// `None` unless one of the first rows has all of `wanted`. Those above it are titles.
    pub fn with_columns(text: Snippet<'a>, wanted: &[Heading]) -> Option<Self> {
        for (titles, header) in rows(text).take(MOST_TITLE_LINES + 1).enumerate() {
            let separator = find_separator(header);
            let table = Self { text, titles, separator, headings: split_cells_at(header, separator) };
            if wanted.iter().all(|heading| table.has(heading)) {
                return Some(table);
            }
        }
        None
    }

    pub fn titles(&self) -> impl Iterator<Item = Snippet<'a>> {
        rows(self.text).take(self.titles)
    }

    pub fn expected(text: Snippet<'a>, wanted: &[Heading], draft: &Draft) -> Result<Self, Fault> {
        for row in rows(text) {
            check_quotes(row, draft)?;
        }
        Self::with_columns(text, wanted).ok_or_else(|| {
            let headings: Vec<String> = wanted.iter().map(|spellings| quoted(spellings[0])).collect();
            let hint = format!("its first row names the columns, with {}", headings.join(" and "));
            draft.fault(rows(text).next().unwrap_or(text), "this table lacks its header", hint)
        })
    }

    pub fn has(&self, heading: Heading) -> bool {
        column_of(&self.headings, heading).is_some()
    }

    pub fn rows(&self) -> impl Iterator<Item = Row<'a, '_>> {
        rows(self.text).skip(self.titles + 1).map(|whole| Row {
            whole,
            cells: split_cells_at(whole, self.separator),
            table: self,
        })
    }
}

impl<'a> Row<'a, '_> {
    /// `None` if it is empty.
    pub fn cell(&self, heading: Heading) -> Option<Snippet<'a>> {
        let cell = self.cells.get(column_of(&self.table.headings, heading)?)?;
        if cell.trimmed().text.is_empty() { None } else { Some(*cell) }
    }

    pub fn name(&self, heading: Heading, draft: &Draft) -> Result<Snippet<'a>, Fault> {
        match self.cell(heading).map(Snippet::trimmed) {
            Some(name) if !name.text.contains(char::is_control) => Ok(name),
            _ => {
                let message = format!("this row has no usable {}", quoted(heading[0]));
                Err(draft.fault(self.whole, message, "give it a name on one line; start a remark with `#`"))
            }
        }
    }

    pub fn level(&self, heading: Heading, draft: &Draft) -> Result<Option<Level>, Fault> {
        let Some(cell) = self.cell(heading) else { return Ok(None) };
        // pandas writes whole numbers as `2.0` in a column with an empty cell.
        let number = cell.text.parse::<f64>().ok().filter(|number| number.fract() == 0.0);
        match number.and_then(|number| Level::new(number as i64)) {
            Some(level) => Ok(Some(level)),
            None => {
                let message = format!("{} is not a level that banc reads", quoted(cell.text));
                Err(draft.fault(cell, message, "levels are whole numbers from 0 to 9"))
            }
        }
    }
}
