//! What the fuzz targets and their seeded twin check of any bytes. It is in no normal build.

use crate::diagnostics::{Diagnostic, FileId, Sources, render_json, render_rich};
use crate::elaborate::{Effort, check_file};
use crate::formats::{Format, unpack, write_ban};
use crate::ir::Model;
use crate::load::Document;
use crate::syntax::{format_source, parse_file};
use crate::watch::Watch;

/// Reads `bytes` in the format of that name, or else in the one detected, and panics at any fault of the reader's.
pub fn read(format: &str, bytes: &[u8]) {
    let Ok(text) = unpack(bytes.to_vec()) else { return };
    // What follows `%%` is a MaBoSS model's configuration.
    let (text, config) = text.split_once("%%").filter(|_| format == "bnd").unwrap_or((&text, ""));
    let mut document = Document::new(
        "input".to_owned(),
        None,
        text,
        Format::from_name(format),
        &Default::default(),
        &Watch::default(),
    );
    document.add_config("config".to_owned(), None, config.into());
    if document.format == Format::Ban {
        check_file(&mut document.program, document.file, Effort::Interactive);
        check_formatting(text);
    } else if let Some(model) = document.model(None) {
        assert_eq!(model.network.verify(), Ok(()));
        check_written_source(&model);
    } else {
        assert!(document.program.has_errors());
    }
    for diagnostic in &document.program.diagnostics {
        check_diagnostic(diagnostic, &document.program.sources);
    }
}

/// The model can be written as `.ban`, and is read back with the same names, labels and levels.
fn check_written_source(model: &Model) {
    let source = write_ban(model, &Watch::default());
    let mut document =
        Document::new("written".to_owned(), None, &source, Some(Format::Ban), &Default::default(), &Watch::default());
    let Some(again) = document.model(None) else { panic!("{:?}", document.program.diagnostics) };
    assert_eq!(again.naming(), model.naming(), "{source}");
}

fn check_diagnostic(diagnostic: &Diagnostic, sources: &Sources) {
    const ESCAPE: char = '\u{1b}';
    if diagnostic.is_error() {
        assert!(diagnostic.span().is_some(), "{diagnostic:?}");
        assert!(!diagnostic.hints.is_empty(), "{diagnostic:?}");
    }
    assert!(!render_rich(diagnostic, sources, false).contains(ESCAPE), "{diagnostic:?}");
    assert!(render_json(diagnostic, sources)["message"].is_string());
}

/// Formatting what is already formatted changes nothing.
fn check_formatting(text: &str) {
    if let Some(once) = formatted(text) {
        assert_eq!(formatted(&once), Some(once));
    }
}

fn formatted(text: &str) -> Option<String> {
    let ast = parse_file(FileId::default(), text, &Watch::default(), &mut Vec::new());
    if ast.has_errors {
        return None;
    }
    Some(format_source(text, &ast))
}
