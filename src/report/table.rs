//! Rows of cells, as CSV or as aligned text.

use std::io::Result;

use unicode_width::UnicodeWidthStr;

use super::Out;

pub struct Csv<'a>(csv::Writer<Out<'a>>);

impl<'a> Csv<'a> {
    pub fn new(out: Out<'a>) -> Self {
        Self(csv::Writer::from_writer(out))
    }

    /// A spreadsheet would run a cell that starts like a formula; an apostrophe keeps it text.
    pub fn row(&mut self, cells: impl IntoIterator<Item = impl AsRef<str>>) -> Result<()> {
        for cell in cells {
            let cell = cell.as_ref();
            let written = if cell.trim_start().starts_with(['=', '+', '-', '@']) {
                self.0.write_field(format!("'{cell}"))
            } else {
                self.0.write_field(cell)
            };
            written.map_err(into_io)?;
        }
        self.0.write_record(None::<&[u8]>).map_err(into_io)
    }

    pub fn finish(mut self) -> Result<()> {
        self.0.flush()
    }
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
    rows.iter().try_for_each(|row| csv.row(row))?;
    csv.finish()
}

pub fn write_aligned(rows: &[Vec<String>], out: Out) -> Result<()> {
    let width =
        |column: usize| rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.width()).max().unwrap_or(0);
    let widths: Vec<usize> = (0..rows.first().map_or(0, Vec::len)).map(width).collect();
    rows.iter().try_for_each(|row| {
        let line: String = row
            .iter()
            .zip(&widths)
            .map(|(cell, width)| format!("{cell}{}", " ".repeat(width + 2 - cell.width())))
            .collect();
        writeln!(out, "{}", line.trim_end())
    })
}
