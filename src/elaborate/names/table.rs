//! Reads the whole numbers of a `table("…")`.

use crate::diagnostics::{Diagnostic, FileId, Span, plural, quoted};
use crate::limits;

/// Every row has `width` cells.
#[derive(Default)]
pub struct Rows {
    pub width: usize,
    pub cells: Vec<i64>,
}

/// Commas come last, since a file with semicolons or tabs may have decimal commas.
const SEPARATORS: [char; 3] = ['\t', ';', ','];

/// A cell holds only a number, so a separator is never quoted. Blank lines are skipped.
pub fn read_table(file: FileId, text: &str) -> Result<Rows, Box<Diagnostic>> {
    let separator = SEPARATORS.into_iter().find(|&separator| lines(text).any(|line| line.contains(separator)));
    let span_of = |part: &str| {
        let start = part.as_ptr().addr() - text.as_ptr().addr();
        Span::new(file, start..start + part.len())
    };
    let mut rows = Rows::default();
    for line in lines(text) {
        let cells: Box<dyn Iterator<Item = &str>> = match separator {
            Some(separator) => Box::new(line.trim_end().trim_end_matches(separator).split(separator).map(str::trim)),
            None => Box::new(line.split_whitespace()),
        };
        let before = rows.cells.len();
        for cell in cells {
            if rows.cells.len() == limits::TABLE_CELLS {
                let error = Diagnostic::error("the table is past the limit of 10,000,000 cells").at(span_of(cell));
                return Err(Box::new(error.hint("give a sparse matrix as a list of its edges")));
            }
            let Some(number) = whole_number(cell) else { return Err(Box::new(no_number(cell).at(span_of(cell)))) };
            rows.cells.push(number);
        }
        let width = rows.cells.len() - before;
        if before == 0 {
            rows.width = width;
        } else if width != rows.width {
            let message = format!("this row has {}, but the first has {}", plural(width, "cell"), rows.width);
            return Err(Box::new(Diagnostic::error(message).at(span_of(line)).hint("give every row as many")));
        }
    }
    if rows.cells.is_empty() {
        let error = Diagnostic::error("the table is empty").at(Span::new(file, 0..0));
        return Err(Box::new(error.hint("write a row of whole numbers on each line, with commas between them")));
    }
    Ok(rows)
}

/// Without those that hold only separators, as a spreadsheet writes below its table.
fn lines(text: &str) -> impl Iterator<Item = &str> {
    let is_filled = |line: &&str| line.contains(|c: char| !c.is_whitespace() && !SEPARATORS.contains(&c));
    text.split(['\n', '\r']).filter(is_filled)
}

/// NumPy and pandas write 2 as `2.000e+00` and `2.0`.
fn whole_number(cell: &str) -> Option<i64> {
    const LARGEST_EXACT: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;
    let cell = cell.trim_matches('"').replace('−', "-");
    if let Ok(number) = cell.parse() {
        return Some(number);
    }
    let number: f64 = cell.parse().ok()?;
    (number.fract() == 0.0 && number.abs() < LARGEST_EXACT).then_some(number as i64)
}

fn no_number(cell: &str) -> Diagnostic {
    const ONLY_NUMBERS: &str = "a table holds only numbers: save it without a header and without names for its rows";
    if cell.trim_matches('"').is_empty() {
        return Diagnostic::error("this cell is empty").hint(format!("write 0 for none; {ONLY_NUMBERS}"));
    }
    let error = Diagnostic::error(format!("{} is no whole number", quoted(cell)));
    if cell.replace(',', ".").parse().is_ok_and(f64::is_finite) {
        return error.hint("numbers are whole and below 2^63; multiply the whole table to clear fractions");
    }
    error.hint(ONLY_NUMBERS)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Result<(usize, Vec<i64>), String> {
        let rows = read_table(FileId::default(), text).map_err(|error| error.message.to_string())?;
        Ok((rows.width, rows.cells))
    }

    #[test]
    fn a_table_is_the_same_however_it_was_saved() {
        for text in [
            "0,2\n-1,3",
            "0,2,\n−1,3,\n",
            "0; 2\r\n-1; 3\r\n;\r\n",
            "0\t2\r-1\t+3\r",
            "\n 0  2\n-1  3\n\n",
            "\"0\",2.0\n-1.0e+00,3\n",
        ] {
            assert_eq!(read(text), Ok((2, vec![0, 2, -1, 3])), "{text:?}");
        }
    }

    #[test]
    fn what_is_no_table_of_whole_numbers_is_refused() {
        assert_eq!(read("a,b\n1,2").unwrap_err(), "`a` is no whole number");
        assert_eq!(read("0,5;1").unwrap_err(), "`0,5` is no whole number");
        assert_eq!(read(",0,1\n0,1,2").unwrap_err(), "this cell is empty");
        assert_eq!(read("1,2\n3").unwrap_err(), "this row has 1 cell, but the first has 2");
        assert_eq!(read("\n").unwrap_err(), "the table is empty");
    }
}
