//! The one place where bytes become text.

use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::Diagnostic;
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
}

impl ReadError {
    pub fn diagnostic(&self, name: &str) -> Diagnostic {
        let hint = match self {
            Self::Io(error) if error.kind() == std::io::ErrorKind::IsADirectory => "name the files in it",
            Self::Io(_) => "check the path and its permissions",
            Self::TooLarge => "name repeated parts once, with `let`, functions or modules",
            Self::NotText(_) => "unpack it, or export it as plain text or CSV",
            Self::Malformed(_) => "the file may be cut short; save it again as UTF-8",
        };
        Diagnostic::error(format!("cannot read {name}: {self}")).hint(hint)
    }
}

pub fn read_text_file(path: &Path) -> Result<String, ReadError> {
    let file = std::fs::File::open(path)?;
    if file.metadata()?.len() > limits::FILE_BYTES {
        return Err(ReadError::TooLarge);
    }
    read_text(file)
}

/// Reads what banc has written, from standard input if `path` is `-`. A file may be larger than a model may.
pub fn read_result(path: &Path) -> Result<String, ReadError> {
    if path == Path::new("-") {
        return read_text(std::io::stdin().lock());
    }
    let file = std::fs::File::open(path)?;
    let size = file.metadata()?.len();
    // Decoding and parsing each make a copy.
    let is_affordable = size > limits::FILE_BYTES && size < crate::machine::memory_cap(None) / 4;
    read_at_most(file, if is_affordable { size } else { limits::FILE_BYTES })
}

/// Reads UTF-8, UTF-16, UTF-32 or Windows-1252.
pub fn read_text(reader: impl Read) -> Result<String, ReadError> {
    read_at_most(reader, limits::FILE_BYTES)
}

fn read_at_most(reader: impl Read, most_bytes: u64) -> Result<String, ReadError> {
    let mut bytes = Vec::new();
    reader.take(most_bytes + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > most_bytes {
        return Err(ReadError::TooLarge);
    }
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
    text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
    Ok(text)
}

fn archive_kind(bytes: &[u8]) -> Option<&'static str> {
    match bytes {
        [b'P', b'K', 3, 4, ..] => Some("a zip archive (as .xlsx and .zginml files are)"),
        [0x1f, 0x8b, ..] => Some("a gzip archive"),
        [0xd0, 0xcf, 0x11, 0xe0, ..] => Some("an Office document"),
        _ => None,
    }
}

fn decode(bytes: Vec<u8>) -> Result<String, ReadError> {
    match &bytes[..] {
        [0xff, 0xfe, 0, 0, rest @ ..] => return decode_utf32(rest, u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, rest @ ..] => return decode_utf32(rest, u32::from_be_bytes),
        _ => {}
    }
    if let Some((encoding, mark)) = Encoding::for_bom(&bytes).or_else(|| Some((unmarked_utf16(&bytes)?, 0))) {
        let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]);
        return text.map(String::from).ok_or(ReadError::Malformed(encoding.name()));
    }
    Ok(String::from_utf8(bytes).unwrap_or_else(|error| {
        let encoding = declared_in_xml(error.as_bytes()).unwrap_or(WINDOWS_1252);
        encoding.decode_without_bom_handling(error.as_bytes()).0.into_owned()
    }))
}

fn decode_utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Result<String, ReadError> {
    let (units, rest) = bytes.as_chunks();
    let text: Option<String> = units.iter().map(|&bytes| char::from_u32(unit(bytes))).collect();
    text.filter(|_| rest.is_empty()).ok_or(ReadError::Malformed("UTF-32"))
}

/// Models are mostly ASCII, so in UTF-16 every other byte is mostly zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = &bytes[..bytes.len().min(512)];
    let zeros = |parity| head.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let (even, odd) = (zeros(0), zeros(1));
    match (even * 4 > head.len(), odd * 4 > head.len()) {
        (true, false) => Some(UTF_16BE),
        (false, true) => Some(UTF_16LE),
        _ => None,
    }
}

fn declared_in_xml(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]);
    let (_, rest) = head.strip_prefix("<?xml")?.split_once("encoding")?;
    let label = rest.split(['"', '\'']).nth(1)?;
    Encoding::for_label(label.as_bytes()).filter(|encoding| encoding.output_encoding() != encoding_rs::UTF_8)
}
