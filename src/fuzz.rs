//! What the fuzz targets and their seeded twin check of any bytes. It is in no normal build.

use clap::ValueEnum;

use crate::diagnostics::{read_text, render_json, render_rich};
use crate::elaborate::{Effort, check_file};
use crate::formats::{Format, write_ban};
use crate::load::Document;
use crate::syntax::{format_source, parse_file};
use crate::watch::Watch;

/// Reads `bytes` in the format of that name, or else in the one detected, and panics at any fault of the reader's.
pub fn read(format: &str, bytes: &[u8]) {
    let Ok(text) = read_text(bytes) else { return };
    let mut document = Document::new(
        "input".to_owned(),
        None,
        &text,
        Format::from_str(format, false).ok(),
        &Default::default(),
        &Watch::default(),
    );
    if document.format == Format::Ban {
        check_file(&mut document.program, document.file, Effort::Interactive);
        check_formatting(&text);
    } else if let Some(model) = document.model(None) {
        assert_eq!(model.network.verify(), Ok(()));
        let mut again = Document::new(
            "written".to_owned(),
            None,
            &write_ban(&model),
            Some(Format::Ban),
            &Default::default(),
            &Watch::default(),
        );
        assert!(
            again.model(None).is_some_and(|again| again.names().eq(model.names())),
            "{:?}",
            again.program.diagnostics
        );
    } else {
        assert!(document.program.has_errors());
    }
    for diagnostic in &document.program.diagnostics {
        assert!(
            !diagnostic.is_error() || diagnostic.span().is_some() && !diagnostic.hints.is_empty(),
            "{diagnostic:?}"
        );
        assert!(!render_rich(diagnostic, &document.program.sources, false).contains('\u{1b}'), "{diagnostic:?}");
        assert!(render_json(diagnostic, &document.program.sources)["message"].is_string());
    }
}

fn check_formatting(text: &str) {
    let formatted = |text: &str| {
        Some(parse_file(Default::default(), text, &Watch::default(), &mut Vec::new()))
            .filter(|ast| !ast.has_errors)
            .map(|ast| format_source(text, &ast))
    };
    if let Some(once) = formatted(text) {
        assert_eq!(formatted(&once), Some(once));
    }
}
