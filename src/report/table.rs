//! Rows of cells, as CSV or as aligned text.

use std::io::Result;

use unicode_width::UnicodeWidthStr;

use super::Out;
use crate::ir::{Levels, State};

pub fn cells<const N: usize>(texts: [&str; N]) -> Vec<String> {
    texts.map(String::from).into()
}

pub struct Csv<'a>(csv::Writer<Out<'a>>);

impl<'a> Csv<'a> {
    pub fn new(out: Out<'a>) -> Self {
        Self(csv::Writer::from_writer(out))
    }

    /// A spreadsheet would run a cell that starts like a formula; an apostrophe keeps it text.
    pub fn row(&mut self, cells: impl IntoIterator<Item = impl AsRef<str>>) -> Result<()> {
        for cell in cells {
            let cell = cell.as_ref();
            let written = if cell.trim_start().starts_with(['=', '+', '-', '@']) && !is_negative_number(cell) {
                self.0.write_field(format!("'{cell}"))
            } else {
                self.0.write_field(cell)
            };
            written.map_err(into_io)?;
        }
        // An empty record ends the row that the fields began.
        self.0.write_record(None::<&[u8]>).map_err(into_io)
    }

    /// A row of `cells` and then a column for each node of `state`.
    pub fn row_with_state<'c>(
        &mut self,
        cells: impl IntoIterator<Item = &'c str>,
        state: &State,
        levels: &Levels,
    ) -> Result<()> {
        const DIGITS: [&str; 10] = ["0", "1", "2", "3", "4", "5", "6", "7", "8", "9"];
        let values = levels.decode(state).map(|level| DIGITS[usize::from(level.number())]);
        self.row(cells.into_iter().chain(values))
    }

    pub fn finish(mut self) -> Result<()> {
        self.0.flush()
    }
}

fn is_negative_number(cell: &str) -> bool {
    cell.strip_prefix('-')
        .is_some_and(|digits| digits.parse::<f64>().is_ok() && digits.starts_with(|c: char| c.is_ascii_digit()))
}

/// Keeps a closed pipe recognisable.
fn into_io(error: csv::Error) -> std::io::Error {
    match error.into_kind() {
        csv::ErrorKind::Io(error) => error,
        other => std::io::Error::other(format!("{other:?}")),
    }
}

pub fn write_csv(rows: &[Vec<String>], out: Out) -> Result<()> {
    let mut csv = Csv::new(out);
    for row in rows {
        csv.row(row)?;
    }
    csv.finish()
}

/// The first row decides the number of columns.
pub fn write_aligned(rows: &[Vec<String>], out: Out) -> Result<()> {
    const GAP: usize = 2;
    let Some(header) = rows.first() else { return Ok(()) };
    let mut widths = vec![0; header.len()];
    for row in rows {
        for (width, cell) in widths.iter_mut().zip(row) {
            *width = cell.width().max(*width);
        }
    }
    for row in rows {
        let mut line = String::new();
        for (cell, width) in row.iter().zip(&widths) {
            line += cell;
            line += &" ".repeat(width + GAP - cell.width());
        }
        writeln!(out, "{}", line.trim_end())?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn written(write: fn(&[Vec<String>], Out) -> Result<()>, rows: &[Vec<String>]) -> String {
        let mut bytes = Vec::new();
        write(rows, &mut bytes).unwrap();
        String::from_utf8(bytes).unwrap()
    }

    #[test]
    fn no_cell_runs_as_a_formula() {
        let row = cells(["=1", " +a", "-b", "@c", "d=1", "e,\"f\""]);
        assert_eq!(written(write_csv, &[row]), "'=1,' +a,'-b,'@c,d=1,\"e,\"\"f\"\"\"\n");
    }

    #[test]
    fn columns_align_by_width_on_screen_and_lines_end_without_spaces() {
        let rows = [cells(["a", "b"]), cells(["遺伝", "1"]), cells(["κ", ""])];
        assert_eq!(written(write_aligned, &rows), "a     b\n遺伝  1\nκ\n");
        assert_eq!(written(write_aligned, &[]), "");
    }
}
