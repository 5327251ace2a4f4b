//! A workbook (`.xlsx`) as the text of its tables. A row of a sheet keeps its number as a line, up to a cell with a line break.

use std::io::Cursor;

use calamine::{DataRef, Reader, Xlsx};
use csv::WriterBuilder;

use super::SPECIES_COMMENT;
use crate::diagnostics::ReadError;
use crate::limits;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

/// TabularQual's transitions and species, or else the only sheet.
pub fn tables_of(bytes: &[u8]) -> Result<String, ReadError> {
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(ReadError::damaged)?;
    let sheets = workbook.sheet_names();
    let named = |wanted: &str| sheets.iter().find(|name| name.trim().eq_ignore_ascii_case(wanted));
    let Some(transitions) = named("Transitions") else {
        let mut tables = Vec::new();
        for sheet in &sheets {
            tables.extend(Some(as_csv(&mut workbook, sheet)?).filter(|table| !table.is_empty()));
            if tables.len() > 1 {
                return Err(ReadError::SeveralSheets);
            }
        }
        return Ok(tables.concat());
    };
    let mut text = as_csv(&mut workbook, transitions)?;
    if let Some(species) = named("Species") {
        text += SPECIES_COMMENT;
        text += &as_csv(&mut workbook, species)?;
    }
    Ok(text)
}

/// The cells are streamed, since a sheet with one far cell would be huge as a grid.
fn as_csv(workbook: &mut Workbook, sheet: &str) -> Result<String, ReadError> {
    /// Those of a sheet in Excel.
    const MOST_ROWS_AND_COLUMNS: (u32, u32) = (1 << 20, 1 << 14);
    let mut cells = workbook.worksheet_cells_reader(sheet).map_err(ReadError::damaged)?;
    let mut text = Vec::new();
    let mut row: Vec<String> = Vec::new();
    let mut row_number = 0;
    while let Some(cell) = cells.next_cell().map_err(ReadError::damaged)? {
        let (own_row, column) = cell.get_position();
        let content = match cell.get_value() {
            DataRef::Empty => continue,
            DataRef::String(content) => content.clone(),
            DataRef::SharedString(content) => (*content).to_owned(),
            DataRef::Int(number) => number.to_string(),
            DataRef::Float(number) => number.to_string(),
            DataRef::Bool(value) => value.to_string(),
            // Excel turns genes such as SEPT2 into dates. These are no names, so a rule or a target that is one is refused.
            DataRef::Error(_) => "<an error>".to_owned(),
            DataRef::DateTime(_) | DataRef::DateTimeIso(_) | DataRef::DurationIso(_) => "<a date>".to_owned(),
        };
        if own_row < row_number || own_row >= MOST_ROWS_AND_COLUMNS.0 || column >= MOST_ROWS_AND_COLUMNS.1 {
            return Err(ReadError::damaged("a cell is out of its place"));
        }
        for _ in row_number..own_row {
            end_row(&mut row, &mut text)?;
        }
        row_number = own_row;
        row.resize(row.len().max(column as usize + 1), String::new());
        row[column as usize] = content;
    }
    if !row.is_empty() {
        end_row(&mut row, &mut text)?;
    }
    String::from_utf8(text).map_err(ReadError::damaged)
}

fn end_row(row: &mut Vec<String>, text: &mut Vec<u8>) -> Result<(), ReadError> {
    if (text.len() + row.iter().map(String::len).sum::<usize>()) as u64 > limits::FILE_BYTES {
        return Err(ReadError::TooLarge);
    }
    if row.is_empty() {
        text.push(b'\n');
        return Ok(());
    }
    let mut writer = WriterBuilder::new().comment(Some(b'#')).buffer_capacity(256).from_writer(text);
    writer.write_record(row.drain(..)).map_err(ReadError::damaged)?;
    Ok(writer.flush()?)
}
