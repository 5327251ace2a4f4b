//! Formatting a whole document.

use lsp_types::TextEdit;

use super::analysis::Analysis;
use crate::diagnostics::Span;
use crate::syntax::format_source;

/// Text that does not parse is left alone.
pub fn format(analysis: &Analysis) -> Option<Vec<TextEdit>> {
    let ast = analysis.ast()?;
    if ast.has_errors {
        return None;
    }
    let text: &str = &analysis.source().text;
    let formatted = format_source(text, ast);
    if formatted == text {
        return Some(Vec::new());
    }
    let whole = Span::new(analysis.file(), 0..text.len());
    Some(vec![TextEdit::new(analysis.range(whole), formatted)])
}
