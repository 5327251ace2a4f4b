//! Models that come in an archive or a folder, as one text.
//!
//! GINsim's `.zginml` is a zip with the model as one entry, and its saved states and mutants as others. Cell Collective exports a zip of a folder, with the
//! equations in one file and the names of the inputs in another. TabularQual has a workbook, or a file for each table.

use std::io::{Cursor, Read};
use std::path::{Path, PathBuf};

use zip::ZipArchive;

use super::workbook::tables_of;
use super::{EXTERNAL_COMMENT, SAVED_COMMENT, SPECIES_COMMENT};
use crate::diagnostics::{ReadError, as_text, read_bytes, read_text};
use crate::limits;

const GRAPH: &str = "regulatoryGraph.ginml";
/// What GINsim's first versions called it.
const OLD_GRAPH: &str = "ginml";
const SAVED_WITH_GRAPH: [&str; 2] = ["initialState", "mutant"];
const EXPRESSIONS: &str = "expressions.ALL.txt";
const EXTERNALS: &str = "external_components.ALL.txt";
const WORKBOOK: &str = "xl/workbook.xml";
const TRANSITIONS: &str = "Transitions.csv";
const SPECIES: &str = "Species.csv";

type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

/// Where a model is on the disk.
struct Files {
    rules: PathBuf,
    /// Cell Collective's list of inputs.
    externals: Option<PathBuf>,
    /// TabularQual's table of species.
    species: Option<PathBuf>,
}

impl Files {
    /// `None` for a folder without a model.
    fn of(path: &Path) -> Option<Self> {
        let mut rules = path.to_owned();
        if path.is_dir() {
            let candidates = [path.join(EXPRESSIONS), path.join("expr").join(EXPRESSIONS)];
            rules = candidates.into_iter().find(|candidate| candidate.is_file()).or_else(|| only_transitions(path))?;
        }
        let externals =
            Some(rules.with_file_name(EXTERNALS)).filter(|list| rules.ends_with(EXPRESSIONS) && list.is_file());
        let species = model_prefix(&rules).map(|prefix| rules.with_file_name(format!("{prefix}{SPECIES}")));
        Some(Self { externals, species: species.filter(|table| table.is_file()), rules })
    }
}

/// `Faure_` for `Faure_Transitions.csv`.
fn model_prefix(path: &Path) -> Option<&str> {
    path.file_name()?.to_str()?.strip_suffix(TRANSITIONS)
}

fn only_transitions(folder: &Path) -> Option<PathBuf> {
    let mut tables =
        folder.read_dir().ok()?.flatten().map(|entry| entry.path()).filter(|path| model_prefix(path).is_some());
    let first = tables.next();
    if tables.next().is_none() { first } else { None }
}

/// The files that [`read_model_text`] reads.
pub fn files_of_model(path: &Path) -> Vec<PathBuf> {
    let Some(Files { rules, externals, species }) = Files::of(path) else { return Vec::new() };
    [Some(rules), externals, species].into_iter().flatten().collect()
}

/// The text of the model at `path`, which may be a file, an archive or a folder. `-` is standard input.
pub fn read_model_text(path: &Path) -> Result<String, ReadError> {
    let Files { rules, externals, species } = Files::of(path).ok_or(ReadError::Folder)?;
    let mut text = unpack(read_bytes(&rules)?)?;
    if let Some(table) = species {
        text += SPECIES_COMMENT;
        text += &as_text(read_bytes(&table)?)?;
    }
    match externals {
        Some(list) => with_externals(text, &as_text(read_bytes(&list)?)?),
        None => Ok(text),
    }
}

/// The model in `bytes` if they are a zip archive, and otherwise they themselves.
pub fn unpack(bytes: Vec<u8>) -> Result<String, ReadError> {
    if !bytes.starts_with(b"PK\x03\x04") {
        return as_text(bytes);
    }
    let mut archive = ZipArchive::new(Cursor::new(&bytes[..])).map_err(ReadError::damaged)?;
    if archive.index_for_name(WORKBOOK).is_some() {
        check_unpacked_size(&mut archive)?;
        return tables_of(&bytes);
    }
    for name in [GRAPH, OLD_GRAPH] {
        if let Some(mut graph) = read_entry(&mut archive, name)? {
            for name in SAVED_WITH_GRAPH {
                graph.extend(read_entry(&mut archive, name)?.iter().flat_map(|entry| [SAVED_COMMENT, entry]));
            }
            return Ok(graph);
        }
    }
    let Some(expressions) = read_entry(&mut archive, EXPRESSIONS)? else { return Err(ReadError::NoModelInArchive) };
    with_externals(expressions, &read_entry(&mut archive, EXTERNALS)?.unwrap_or_default())
}

/// The sizes that an archive states may be false, so its entries are unpacked and counted.
fn check_unpacked_size(archive: &mut Archive) -> Result<(), ReadError> {
    let mut room = limits::FILE_BYTES;
    for place in 0..archive.len() {
        let mut entry = archive.by_index(place).map_err(ReadError::damaged)?.take(room + 1);
        let size = std::io::copy(&mut entry, &mut std::io::sink()).map_err(ReadError::damaged)?;
        room = room.checked_sub(size).ok_or(ReadError::TooLarge)?;
    }
    Ok(())
}

/// The entry with this name, in whichever folder.
fn read_entry(archive: &mut Archive, name: &str) -> Result<Option<String>, ReadError> {
    let mut places = Vec::new();
    for place in 0..archive.len() {
        let entry = archive.by_index_raw(place).map_err(ReadError::damaged)?;
        if entry.name_raw().rsplit(|byte| b"/\\".contains(byte)).next() == Some(name.as_bytes()) {
            places.push(place);
        }
    }
    let place = match places[..] {
        [] => return Ok(None),
        [only] => only,
        _ => return Err(ReadError::SeveralModelsInArchive),
    };
    let entry = archive.by_index(place).map_err(ReadError::damaged)?;
    if entry.size() > limits::FILE_BYTES {
        return Err(ReadError::TooLarge);
    }
    // The size may be false, so reading has the limit too.
    match read_text(entry) {
        Err(ReadError::Io(error)) => Err(ReadError::damaged(error)),
        other => other.map(Some),
    }
}

fn with_externals(mut text: String, externals: &str) -> Result<String, ReadError> {
    // Even with no name, the comment says that the names are all known.
    for name in externals.split(['\n', '\r']).filter(|name| !name.trim().is_empty()).chain([""]) {
        text.extend(["\n", EXTERNAL_COMMENT, " ", name]);
        if text.len() as u64 > limits::FILE_BYTES {
            return Err(ReadError::TooLarge);
        }
    }
    Ok(text)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::properties::zipped;

    fn unpacked(entries: &[(&str, &str)]) -> String {
        unpack(zipped(entries)).unwrap_or_else(|error| error.to_string())
    }

    #[test]
    fn an_archive_gives_its_one_model() {
        assert_eq!(
            unpacked(&[("GINsim-data/mutant", "x"), ("GINsim-data/regulatoryGraph.ginml", "<gxl/>")]),
            format!("<gxl/>{SAVED_COMMENT}x")
        );
        assert!(unpacked(&[("word/document.xml", "x")]).contains("no model"));
        assert!(unpacked(&[("a/expressions.ALL.txt", "x"), ("b/expressions.ALL.txt", "y")]).contains("several models"));
    }

    #[test]
    fn the_limit_is_on_what_is_unpacked() {
        const SIZE_IN_DIRECTORY_ENTRY: usize = 24;
        let mut bytes = zipped(&[("ginml", "<gxl/>")]);
        let entry = bytes.windows(4).position(|mark| mark == b"PK\x01\x02").unwrap();
        bytes[entry + SIZE_IN_DIRECTORY_ENTRY..][..4].copy_from_slice(&(1u32 << 30).to_le_bytes());
        assert!(matches!(unpack(bytes), Err(ReadError::TooLarge)));
    }

    #[test]
    fn an_archive_that_is_cut_short_is_damaged() {
        let mut bytes = zipped(&[("ginml", "<gxl/>")]);
        bytes.truncate(40);
        assert!(matches!(unpack(bytes), Err(ReadError::DamagedArchive(_))));
    }
}
