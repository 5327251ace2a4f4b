//! Diagnostics for people, for line-oriented tools and for programs.

use std::ops::Range;

use codespan_reporting::diagnostic as codespan;
use codespan_reporting::files::{Error, Files};
use codespan_reporting::term::{self, termcolor::Buffer};
use serde_json::{Value, json};

use super::{Diagnostic, FileId, Severity, Sources, Span, printable};

/// A rule can fill a megabyte on one line, which no terminal should be sent.
const LONGEST_LINE: usize = 400;

/// The message with the source lines that it points at.
pub fn render_rich(diagnostic: &Diagnostic, sources: &Sources, colour: bool) -> String {
    let severity = match diagnostic.severity {
        Severity::Error => codespan::Severity::Error,
        Severity::Warning => codespan::Severity::Warning,
        Severity::Note => codespan::Severity::Note,
    };
    let mut report = codespan::Diagnostic::new(severity).with_message(&diagnostic.message);
    report.code = diagnostic.lint.map(|lint| lint.code().to_owned());
    for (position, label) in diagnostic.labels.iter().enumerate() {
        let source = &sources[label.span.file];
        let number = source.line_of(label.span.start());
        let content = |number: usize| source.text[source.line_range(number)].trim_end_matches(['\n', '\r']);
        let is_unfit = |number: usize| {
            content(number).len() > LONGEST_LINE || content(number).contains(|c: char| c.is_control() && c != '\t')
        };
        let range = label.span.start()
            ..label.span.end().min(source.line_range(number).start + content(number).len()).max(label.span.start());
        // A single line between two labels is shown too.
        if is_unfit(number) || diagnostic.labels.len() > 1 && is_unfit(number + 1) {
            report.notes.push(excerpt(label.span, &label.message, sources));
            continue;
        }
        let style = if position == 0 { codespan::LabelStyle::Primary } else { codespan::LabelStyle::Secondary };
        report.labels.push(codespan::Label::new(style, label.span.file, range).with_message(&label.message));
    }
    report.notes.extend(diagnostic.hints.iter().map(|hint| format!("hint: {hint}")));
    let mut buffer = if colour { Buffer::ansi() } else { Buffer::no_color() };
    // Neighbouring lines are left out, since they too may be of any length.
    let config = term::Config { before_label_lines: 0, after_label_lines: 0, ..term::Config::default() };
    match term::emit_to_write_style(&mut buffer, &config, sources, &report) {
        Ok(()) => String::from_utf8_lossy(buffer.as_slice()).into_owned(),
        Err(_) => render_short(diagnostic, sources),
    }
}

fn excerpt(span: Span, message: &str, sources: &Sources) -> String {
    const CONTEXT: usize = 40;
    let source = &sources[span.file];
    let line = source.line_range(source.line_of(span.start()));
    let start = source.text.floor_char_boundary(span.start().saturating_sub(CONTEXT).max(line.start));
    let end = source.text.floor_char_boundary((span.start() + CONTEXT).min(line.end));
    let text: String = printable(source.text[start..end].trim_end()).collect();
    format!("{}: {message}\n… {text} …", place(span, sources))
}

fn place(span: Span, sources: &Sources) -> String {
    let source = &sources[span.file];
    let (line, column) = source.position(span.start());
    format!("{}:{line}:{column}", source.name)
}

/// One line: `file:line:column: severity[code]: message (hint)`.
pub fn render_short(diagnostic: &Diagnostic, sources: &Sources) -> String {
    let place = diagnostic.span().map_or("banc".to_owned(), |span| place(span, sources));
    let code = diagnostic.lint.map_or(String::new(), |lint| format!("[{}]", lint.code()));
    let hint = diagnostic.hints.first().map_or(String::new(), |hint| format!(" ({hint})"));
    let line = format!("{place}: {}{code}: {}{hint}", diagnostic.severity.name(), diagnostic.message);
    line.replace('\n', " ") + "\n"
}

pub fn render_json(diagnostic: &Diagnostic, sources: &Sources) -> Value {
    let located = |span: Span, key: &str, text: &str| {
        let source = &sources[span.file];
        let ((line, column), (end_line, end_column)) = (source.position(span.start()), source.position(span.end()));
        json!({"file": source.name, "line": line, "column": column, "end_line": end_line, "end_column": end_column, key: text})
    };
    let labels: Vec<Value> =
        diagnostic.labels.iter().map(|label| located(label.span, "message", &label.message)).collect();
    let first = |key: &str| labels.first().map_or(Value::Null, |label| label[key].clone());
    json!({
        "severity": diagnostic.severity.name(),
        "code": diagnostic.lint.map(|lint| lint.code()),
        "message": diagnostic.message,
        "file": first("file"),
        "line": first("line"),
        "column": first("column"),
        "labels": labels,
        "hints": diagnostic.hints,
        "fix": diagnostic.fix.as_ref().map(|fix| located(fix.span, "replacement", &fix.replacement)),
    })
}

impl<'a> Files<'a> for Sources {
    type FileId = FileId;
    type Name = &'a str;
    type Source = &'a str;

    fn name(&'a self, file: FileId) -> Result<&'a str, Error> {
        Ok(&self[file].name)
    }

    fn source(&'a self, file: FileId) -> Result<&'a str, Error> {
        Ok(&self[file].text)
    }

    fn line_index(&'a self, file: FileId, offset: usize) -> Result<usize, Error> {
        Ok(self[file].line_of(offset))
    }

    fn line_range(&'a self, file: FileId, line: usize) -> Result<Range<usize>, Error> {
        Ok(self[file].line_range(line))
    }
}
