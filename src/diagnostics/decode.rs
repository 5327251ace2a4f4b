//! The one place where bytes become text.
//!
//! A file rarely says how it is encoded, so the surest evidence is tried first: a byte order mark, then the zeros that
//! ASCII leaves in UTF-16, then whether the bytes are valid UTF-8, then an XML declaration. What is left is read as
//! Windows-1252, in which spreadsheets often save, and in which every byte is a character.

use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::{Diagnostic, printable};
use crate::limits;

#[derive(Debug, thiserror::Error)]
pub enum ReadError {
    #[error("{0}")]
    Io(#[from] std::io::Error),
    #[error("it is larger than the limit of 256 MiB a file")]
    TooLarge,
    #[error("it is {0}, not a text file")]
    NotText(&'static str),
    #[error("it is marked as {0} but holds bytes that are not")]
    Malformed(&'static str),
    #[error("it is a folder")]
    Folder,
    #[error("it is a zip archive (as .xlsx files are), and holds no model of GINsim's or Cell Collective's")]
    NoModelInArchive,
    #[error("it is a zip archive that holds several models")]
    SeveralModelsInArchive,
    #[error("it is a zip archive that cannot be unpacked: {}", printable(.0).collect::<String>())]
    DamagedArchive(String),
}

impl ReadError {
    pub fn diagnostic(&self, name: &str) -> Diagnostic {
        let hint = match self {
            Self::Io(error) if error.kind() == std::io::ErrorKind::IsADirectory => "name the files in it",
            Self::Io(_) => "check the path and its permissions",
            Self::TooLarge => "name repeated parts once, with `let`, functions or modules",
            Self::NotText(_) | Self::NoModelInArchive => "unpack it, or export it as plain text or CSV",
            Self::Folder => {
                "name the files in it; only Cell Collective's folder with `expressions.ALL.txt` is read whole"
            }
            Self::SeveralModelsInArchive => "unpack it, and name one",
            Self::DamagedArchive(_) => "the file may be cut short; save or download it again",
            Self::Malformed(_) => "the file may be cut short; save it again as UTF-8",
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

/// Reads UTF-8, UTF-16, UTF-32 or Windows-1252.
pub fn as_text(bytes: Vec<u8>) -> Result<String, ReadError> {
    if let Some(kind) = archive_kind(&bytes) {
        return Err(ReadError::NotText(kind));
    }
    let mut text = decode(bytes)?;
    // DOS editors end a file with Ctrl-Z, and some tools pad it with zeros.
    text.truncate(text.trim_end_matches(['\u{1a}', '\0']).len());
    if text.contains('\0') {
        return Err(ReadError::NotText("binary data"));
    }
    // A second mark is left when one tool has re-saved another's file.
    let marks_length = text.len() - text.trim_start_matches('\u{feff}').len();
    text.drain(..marks_length);
    Ok(text)
}

fn archive_kind(bytes: &[u8]) -> Option<&'static str> {
    match bytes {
        [b'P', b'K', 3, 4, ..] => Some("a zip archive"),
        [0x1f, 0x8b, ..] => Some("a gzip archive"),
        [0xd0, 0xcf, 0x11, 0xe0, ..] => Some("an Office document"),
        _ => None,
    }
}

fn decode(bytes: Vec<u8>) -> Result<String, ReadError> {
    // These come first, since UTF-32's little-endian mark starts with UTF-16's.
    match &bytes[..] {
        [0xff, 0xfe, 0, 0, rest @ ..] => return decode_utf32(rest, u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, rest @ ..] => return decode_utf32(rest, u32::from_be_bytes),
        _ => {}
    }
    if let Some((encoding, mark_length)) = Encoding::for_bom(&bytes) {
        return decode_strictly(&bytes[mark_length..], encoding);
    }
    if let Some(encoding) = unmarked_utf16(&bytes) {
        return decode_strictly(&bytes, encoding);
    }
    match String::from_utf8(bytes) {
        Ok(text) => Ok(text),
        Err(error) => Ok(decode_legacy(error.as_bytes())),
    }
}

fn decode_strictly(bytes: &[u8], encoding: &'static Encoding) -> Result<String, ReadError> {
    match encoding.decode_without_bom_handling_and_without_replacement(bytes) {
        Some(text) => Ok(text.into_owned()),
        None => Err(ReadError::Malformed(encoding.name())),
    }
}

fn decode_utf32(bytes: &[u8], read_unit: fn([u8; 4]) -> u32) -> Result<String, ReadError> {
    let (units, left_over) = bytes.as_chunks();
    let text: Option<String> = units.iter().map(|&unit| char::from_u32(read_unit(unit))).collect();
    match text {
        Some(text) if left_over.is_empty() => Ok(text),
        _ => Err(ReadError::Malformed("UTF-32")),
    }
}

/// Models are mostly ASCII, so in UTF-16 every other byte is mostly zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    const SAMPLE_BYTES: usize = 512;
    let sample = &bytes[..bytes.len().min(SAMPLE_BYTES)];
    let is_mostly_zero_from = |first: usize| {
        let zeros = sample.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
        zeros * 4 > sample.len()
    };
    match (is_mostly_zero_from(0), is_mostly_zero_from(1)) {
        (true, false) => Some(UTF_16BE),
        (false, true) => Some(UTF_16LE),
        _ => None,
    }
}

/// For bytes that are in no encoding of Unicode.
fn decode_legacy(bytes: &[u8]) -> String {
    let encoding = match declared_in_xml(bytes) {
        // The output encoding of UTF-16 is UTF-8 too, so this passes over a false claim of either.
        Some(declared) if declared.output_encoding() != UTF_8 => declared,
        _ => WINDOWS_1252,
    };
    let (text, _had_errors) = encoding.decode_without_bom_handling(bytes);
    text.into_owned()
}

fn declared_in_xml(bytes: &[u8]) -> Option<&'static Encoding> {
    const LONGEST_DECLARATION: usize = 200;
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(LONGEST_DECLARATION)]);
    let (_, rest) = head.strip_prefix("<?xml")?.split_once("encoding")?;
    let label = rest.split(['"', '\'']).nth(1)?;
    Encoding::for_label(label.as_bytes())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(bytes: &[u8]) -> String {
        read_text(bytes).unwrap_or_else(|error| error.to_string())
    }

    #[test]
    fn unicode_is_read_with_or_without_a_mark() {
        assert_eq!(read(b"\xef\xbb\xbf\xef\xbb\xbfa\x1a"), "a");
        assert_eq!(read(b"\xff\xfe\0\0a\0\0\0"), "a");
        assert_eq!(read(b"a\0b\0"), "ab");
        assert_eq!(read(b"\0a\0b"), "ab");
    }

    #[test]
    fn other_bytes_are_windows_1252_unless_xml_knows_better() {
        assert_eq!(read(b"\xe1"), "á");
        assert!(read(b"<?xml encoding='ISO-8859-7'?>\xe1").ends_with('α'));
        assert!(read(b"<?xml encoding='UTF-8'?>\xe1").ends_with('á'));
    }

    #[test]
    fn what_is_not_text_is_named() {
        assert_eq!(read(b"\x1f\x8b\x08"), "it is a gzip archive, not a text file");
        assert_eq!(read(b"some\0bytes"), "it is binary data, not a text file");
        assert_eq!(read(b"\xff\xfe\0\0a\0"), "it is marked as UTF-32 but holds bytes that are not");
    }
}
