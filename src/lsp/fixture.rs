//! Workspaces for unit tests, with one document that has no file.

use lsp_types::{TextDocumentIdentifier, TextDocumentPositionParams, Url};

use super::positions::position_of;
use super::workspace::Workspace;

pub fn uri() -> Url {
    Url::parse("untitled:m").unwrap()
}

pub fn open(text: &str) -> Workspace {
    let mut workspace = Workspace::new(&serde_json::Value::Null, Vec::new());
    workspace.set_text(uri(), 1, text.to_owned());
    workspace
}

/// Opens `text` without its `$`, and returns the place of that.
pub fn open_at_cursor(text: &str) -> (Workspace, TextDocumentPositionParams) {
    let mut workspace = open(&text.replace('$', ""));
    let position = position_of(workspace.analysis(&uri()).unwrap().source(), text.find('$').unwrap());
    (workspace, TextDocumentPositionParams::new(TextDocumentIdentifier::new(uri()), position))
}
