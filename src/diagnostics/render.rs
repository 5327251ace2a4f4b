//! Diagnostics for people, for line-oriented tools and for programs.

use std::ops::Range;

use codespan_reporting::diagnostic as codespan;
use codespan_reporting::files::{Error, Files};
use codespan_reporting::term::{self, termcolor::Buffer};
use serde_json::{Value, json};

use super::{Diagnostic, FileId, Severity, Source, Sources, Span, printable};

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
    for (index, label) in diagnostic.labels.iter().enumerate() {
        let source = &sources[label.span.file];
        let line = source.line_of(label.span.start());
        // A single line between two labels is shown too.
        let may_show_next_line = diagnostic.labels.len() > 1;
        if is_unfit_to_show(source, line) || (may_show_next_line && is_unfit_to_show(source, line + 1)) {
            report.notes.push(excerpt(label.span, &label.message, sources));
            continue;
        }
        let style = if index == 0 { codespan::LabelStyle::Primary } else { codespan::LabelStyle::Secondary };
        let range = on_first_line(label.span, source);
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

/// A line without its line end.
fn line_text(source: &Source, line: usize) -> &str {
    source.text[source.line_range(line)].trim_end_matches(['\n', '\r'])
}

fn is_unfit_to_show(source: &Source, line: usize) -> bool {
    let text = line_text(source, line);
    text.len() > LONGEST_LINE || text.contains(|c: char| c.is_control() && c != '\t')
}

/// The part of `span` that is on the line where it starts.
fn on_first_line(span: Span, source: &Source) -> Range<usize> {
    let line = source.line_of(span.start());
    let line_end = source.line_range(line).start + line_text(source, line).len();
    let end = span.end().min(line_end).max(span.start());
    span.start()..end
}

/// The text just around the start of `span`, in place of its whole line.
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
    let labels: Vec<Value> =
        diagnostic.labels.iter().map(|label| located(label.span, "message", &label.message, sources)).collect();
    let first = |key: &str| labels.first().map_or(Value::Null, |label| label[key].clone());
    json!({
        "severity": diagnostic.severity.name(),
        "code": diagnostic.lint.map(|lint| lint.code()),
        "message": *diagnostic.message,
        "file": first("file"),
        "line": first("line"),
        "column": first("column"),
        "labels": labels,
        "hints": Vec::from_iter(diagnostic.hints.iter().map(|hint| &**hint)),
        "fix": diagnostic.fix.as_ref().map(|fix| located(fix.span, "replacement", &fix.replacement, sources)),
    })
}

/// Where `span` is, with `text` under `key`.
fn located(span: Span, key: &str, text: &str, sources: &Sources) -> Value {
    let source = &sources[span.file];
    let (line, column) = source.position(span.start());
    let (end_line, end_column) = source.position(span.end());
    json!({
        "file": source.name,
        "line": line,
        "column": column,
        "end_line": end_line,
        "end_column": end_column,
        key: text,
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_line_is_shown_only_around_the_fault() {
        let mut sources = Sources::default();
        let file = sources.add("m", None, format!("{}?{}", "a".repeat(500), "b".repeat(500)));
        let rendered = render_rich(&Diagnostic::error("odd").label(Span::new(file, 500..501), "here"), &sources, false);
        assert!(rendered.contains("m:1:501: here"), "{rendered}");
        assert!(rendered.contains(&format!("… {}?{} …", "a".repeat(40), "b".repeat(39))), "{rendered}");
    }

    #[test]
    fn the_short_form_is_one_line_with_the_first_hint() {
        let mut sources = Sources::default();
        let file = sources.add("m", None, "a\nb");
        let error = Diagnostic::error("two\nlines").at(Span::new(file, 2..3)).hint("first").hint("second");
        assert_eq!(render_short(&error, &sources), "m:2:1: error: two lines (first)\n");
        assert_eq!(render_short(&Diagnostic::note("nowhere"), &sources), "banc: note: nowhere\n");
    }
}
