//! The one place where bytes become text.

use std::io::Read;
use std::path::Path;

use encoding_rs::WINDOWS_1252;

use super::{Diagnostic, printable};
use crate::limits;

#[derive(Debug, thiserror::Error)]
pub enum ReadError {
    #[error("{0}")]
    Io(#[from] std::io::Error),
    #[error("it is larger than the limit of 256 MiB a file")]
    TooLarge,
    #[error("it is not text in UTF-8, Windows-1252, or UTF-16 with a byte order mark")]
    NotText,
    #[error("it is a folder")]
    Folder,
    #[error("it is a zip archive, and holds no workbook, and no model of GINsim's or Cell Collective's")]
    NoModelInArchive,
    #[error("it is a workbook with several sheets, of which none is called `Transitions`")]
    SeveralSheets,
    #[error("it is a zip archive that holds several models")]
    SeveralModelsInArchive,
    #[error("it is a zip archive that cannot be unpacked: {}", printable(.0).collect::<String>())]
    DamagedArchive(String),
}

impl ReadError {
    pub fn damaged(cause: impl ToString) -> Self {
        Self::DamagedArchive(cause.to_string())
    }

    pub fn diagnostic(&self, name: &str) -> Diagnostic {
        let hint = match self {
            Self::Io(error) if error.kind() == std::io::ErrorKind::IsADirectory => "name the files in it",
            Self::Io(_) => "check the path and its permissions",
            Self::TooLarge => "name repeated parts once, with `let`, functions or modules",
            Self::NotText | Self::NoModelInArchive => "unpack it, or save it as text or CSV in UTF-8, or as .xlsx",
            Self::SeveralSheets => "give the sheet with the rules that name, or save it alone as CSV",
            Self::Folder => "name the files in it; only Cell Collective's and TabularQual's folders are read whole",
            Self::SeveralModelsInArchive => "unpack it, and name one",
            Self::DamagedArchive(_) => "the file may be cut short; save or download it again",
        };
        Diagnostic::error(format!("cannot read {name}: {self}")).hint(hint)
    }
}

pub fn is_standard_input(path: &Path) -> bool {
    path == Path::new("-")
}

/// `-` is standard input.
pub fn read_bytes(path: &Path) -> Result<Vec<u8>, ReadError> {
    read_up_to(path, |_| limits::FILE_BYTES)
}

/// Reads what banc has written. A file may be larger than a model may.
pub fn read_result(path: &Path) -> Result<String, ReadError> {
    // Decoding and parsing each make a copy.
    let limit_for =
        |size| if size > limits::FILE_BYTES { crate::machine::memory_cap(None) / 4 } else { limits::FILE_BYTES };
    as_text(read_up_to(path, limit_for)?)
}

/// `limit_for` is given the size of the file, or 0 if that is not known.
fn read_up_to(path: &Path, limit_for: impl Fn(u64) -> u64) -> Result<Vec<u8>, ReadError> {
    if is_standard_input(path) {
        return read_at_most(std::io::stdin().lock(), limit_for(0));
    }
    let file = std::fs::File::open(path)?;
    let size = file.metadata()?.len();
    let limit = limit_for(size);
    if size > limit { Err(ReadError::TooLarge) } else { read_at_most(file, limit) }
}

pub fn read_text(reader: impl Read) -> Result<String, ReadError> {
    as_text(read_at_most(reader, limits::FILE_BYTES)?)
}

fn read_at_most(reader: impl Read, most_bytes: u64) -> Result<Vec<u8>, ReadError> {
    let mut bytes = Vec::new();
    reader.take(most_bytes + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > most_bytes { Err(ReadError::TooLarge) } else { Ok(bytes) }
}

/// UTF-8, or else Windows-1252, in which spreadsheets often save, unless a byte order mark says UTF-16.
pub fn as_text(bytes: Vec<u8>) -> Result<String, ReadError> {
    let (text, is_malformed) = match String::from_utf8(bytes) {
        Ok(text) => (text, false),
        Err(error) => {
            let (text, _, is_malformed) = WINDOWS_1252.decode(error.as_bytes());
            (text.into_owned(), is_malformed)
        }
    };
    // DOS editors end a file with Ctrl-Z.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\u{1a}', '\0']);
    if is_malformed || text.contains('\0') { Err(ReadError::NotText) } else { Ok(text.to_owned()) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_is_utf8_or_what_its_mark_says_or_windows_1252() {
        for bytes in [&b"\xef\xbb\xbf\xc3\xa1\x1a"[..], b"\xff\xfe\xe1\0", b"\xfe\xff\0\xe1", b"\xe1"] {
            assert_eq!(read_text(bytes).unwrap(), "á");
        }
    }

    #[test]
    fn anything_else_is_refused() {
        for bytes in [&b"\x1f\x8b\x08\0\x01"[..], b"a\0b\0", b"\xff\xfe\0\0a\0\0\0", b"\xff\xfea\0b"] {
            assert!(matches!(read_text(bytes), Err(ReadError::NotText)));
        }
    }
}
