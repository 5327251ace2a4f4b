//! Errors and warnings as the editor shows them, and their quick fixes.

use std::collections::HashMap;

use lsp_types::{
    CodeAction, CodeActionKind, CodeActionResponse, DiagnosticRelatedInformation, DiagnosticSeverity, NumberOrString,
    Range, TextEdit, WorkspaceEdit,
};

use super::analysis::Analysis;
use crate::diagnostics::{Diagnostic, FileId, Label, Severity, Span};
use crate::elaborate::{Kind, is_allowed};

const MOST_SHOWN: usize = 1_000;

/// A diagnostic that is not allowed, which may be about an imported file.
struct Finding<'a> {
    diagnostic: &'a Diagnostic,
    /// In the document itself.
    shown_at: Span,
}

pub fn diagnostics(analysis: &Analysis) -> Vec<lsp_types::Diagnostic> {
    findings(analysis).map(|finding| convert(analysis, &finding)).collect()
}

pub fn quick_fixes(analysis: &Analysis, selection: Range) -> CodeActionResponse {
    findings(analysis).filter_map(|finding| quick_fix(analysis, &finding, selection)).map(Into::into).collect()
}

fn findings(analysis: &Analysis) -> impl Iterator<Item = Finding<'_>> {
    let program = analysis.program();
    let shown = program.diagnostics.iter().filter(|diagnostic| !is_allowed(diagnostic, program, analysis.file()));
    shown.take(MOST_SHOWN).map(|diagnostic| Finding { diagnostic, shown_at: place_to_show(analysis, diagnostic) })
}

fn place_to_show(analysis: &Analysis, diagnostic: &Diagnostic) -> Span {
    if let Some(own) = diagnostic.labels.iter().find(|label| label.span.file == analysis.file()) {
        return own.span;
    }
    let import = diagnostic.span().and_then(|span| import_of(analysis, span.file));
    import.unwrap_or(Span::new(analysis.file(), 0..0))
}

/// The import through which `file` was reached. Files are numbered as they are reached, so it is the one with the
/// highest number that is not above that of `file`.
fn import_of(analysis: &Analysis, file: FileId) -> Option<Span> {
    let own = analysis.program().definitions.iter().filter(|definition| definition.span.file == analysis.file());
    let earlier_imports = own.filter_map(|definition| match definition.kind {
        Kind::Library(library) if library <= file => Some((library, definition.span)),
        _ => None,
    });
    let (_, span) = earlier_imports.max()?;
    Some(span)
}

fn convert(analysis: &Analysis, finding: &Finding) -> lsp_types::Diagnostic {
    let diagnostic = finding.diagnostic;
    let severity = match diagnostic.severity {
        Severity::Error => DiagnosticSeverity::ERROR,
        Severity::Warning => DiagnosticSeverity::WARNING,
        Severity::Note => DiagnosticSeverity::INFORMATION,
    };
    let other_labels = diagnostic.labels.iter().filter(|label| label.span != finding.shown_at);
    lsp_types::Diagnostic {
        range: analysis.range(finding.shown_at),
        severity: Some(severity),
        code: diagnostic.lint.map(|lint| NumberOrString::String(lint.code().to_owned())),
        source: Some("banc".to_owned()),
        message: message(analysis, diagnostic),
        related_information: Some(other_labels.filter_map(|label| related(analysis, diagnostic, label)).collect()),
        ..Default::default()
    }
}

fn message(analysis: &Analysis, diagnostic: &Diagnostic) -> String {
    let mut message = String::new();
    if let Some(span) = diagnostic.span()
        && span.file != analysis.file()
    {
        let source = &analysis.program().sources[span.file];
        let (line, _) = source.position(span.start());
        message += &format!("in {}:{line}: ", source.name);
    }
    message += &diagnostic.message;
    for hint in &diagnostic.hints {
        message += &format!("\nhint: {hint}");
    }
    message
}

fn related(analysis: &Analysis, diagnostic: &Diagnostic, label: &Label) -> Option<DiagnosticRelatedInformation> {
    let message = if label.message.is_empty() { &diagnostic.message } else { label.message.as_str() };
    Some(DiagnosticRelatedInformation { location: analysis.location(label.span)?, message: message.to_owned() })
}

fn quick_fix(analysis: &Analysis, finding: &Finding, selection: Range) -> Option<CodeAction> {
    let fix = finding.diagnostic.fix.as_ref()?;
    if !overlap(analysis.range(finding.shown_at), selection) {
        return None;
    }
    let edit = TextEdit::new(analysis.range(fix.span), fix.replacement.clone());
    Some(CodeAction {
        title: fix.title.clone(),
        kind: Some(CodeActionKind::QUICKFIX),
        diagnostics: Some(vec![convert(analysis, finding)]),
        edit: Some(WorkspaceEdit::new(HashMap::from([(analysis.uri_of(fix.span.file)?, vec![edit])]))),
        is_preferred: Some(true),
        ..Default::default()
    })
}

/// Touching counts, since a cursor is an empty range.
fn overlap(a: Range, b: Range) -> bool {
    a.start <= b.end && b.start <= a.end
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lsp::fixture::{open_at_cursor, uri};

    fn fixes_offered(text: &str) -> usize {
        let (mut workspace, place) = open_at_cursor(text);
        quick_fixes(workspace.analysis(&uri()).unwrap(), Range::new(place.position, place.position)).len()
    }

    #[test]
    fn a_fix_is_offered_where_the_cursor_touches_its_fault() {
        assert_eq!(fixes_offered("network N { cyclin' = cyclim$ ; }"), 1);
        assert_eq!(fixes_offered("network N { cyclin' = cyclim $; }"), 0);
    }
}
