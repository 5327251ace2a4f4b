//! What the server can do, and which function does it.

use lsp_server::{ErrorCode, Response};
use lsp_types::notification::{
    DidChangeTextDocument, DidChangeWatchedFiles, DidCloseTextDocument, DidOpenTextDocument, DidSaveTextDocument,
    Notification,
};
use lsp_types::request::{
    CodeActionRequest, Completion, DocumentSymbolRequest, Formatting, GotoDefinition, HoverRequest, References, Rename,
    Request, SemanticTokensFullRequest,
};
use lsp_types::{CompletionOptions, OneOf, ServerCapabilities, TextDocumentSyncKind, TextDocumentSyncOptions};

use super::workspace::Workspace;
use super::{completion, findings, formatting, hover, navigate, outline, rename, tokens};

pub fn capabilities() -> ServerCapabilities {
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::FULL),
        save: Some(true.into()),
        ..Default::default()
    };
    ServerCapabilities {
        text_document_sync: Some(sync.into()),
        hover_provider: Some(true.into()),
        definition_provider: Some(OneOf::Left(true)),
        references_provider: Some(OneOf::Left(true)),
        rename_provider: Some(OneOf::Left(true)),
        completion_provider: Some(CompletionOptions {
            trigger_characters: Some(vec![".".to_owned(), ":".to_owned()]),
            ..Default::default()
        }),
        document_symbol_provider: Some(OneOf::Left(true)),
        document_formatting_provider: Some(OneOf::Left(true)),
        semantic_tokens_provider: Some(tokens::capability()),
        code_action_provider: Some(true.into()),
        ..Default::default()
    }
}

pub fn answer(request: lsp_server::Request, workspace: &mut Workspace) -> Response {
    match request.method.as_str() {
        HoverRequest::METHOD => respond::<HoverRequest>(request, |params| {
            let cursor = workspace.cursor(&params.text_document_position_params);
            Ok(cursor.and_then(hover::hover))
        }),
        GotoDefinition::METHOD => respond::<GotoDefinition>(request, |params| {
            let cursor = workspace.cursor(&params.text_document_position_params);
            Ok(cursor.and_then(navigate::definition).map(Into::into))
        }),
        Completion::METHOD => respond::<Completion>(request, |params| {
            Ok(completion::complete(workspace, &params.text_document_position).map(Into::into))
        }),
        References::METHOD => respond::<References>(request, |params| Ok(navigate::references(workspace, &params))),
        Rename::METHOD => respond::<Rename>(request, |params| rename::rename(workspace, &params).map(Some)),
        DocumentSymbolRequest::METHOD => respond::<DocumentSymbolRequest>(request, |params| {
            let analysis = workspace.analysis(&params.text_document.uri);
            Ok(analysis.map(outline::outline).map(Into::into))
        }),
        SemanticTokensFullRequest::METHOD => respond::<SemanticTokensFullRequest>(request, |params| {
            let analysis = workspace.analysis(&params.text_document.uri);
            Ok(analysis.map(tokens::classify).map(Into::into))
        }),
        Formatting::METHOD => respond::<Formatting>(request, |params| {
            let analysis = workspace.analysis(&params.text_document.uri);
            Ok(analysis.and_then(formatting::format))
        }),
        CodeActionRequest::METHOD => respond::<CodeActionRequest>(request, |params| {
            let analysis = workspace.analysis(&params.text_document.uri);
            Ok(analysis.map(|analysis| findings::quick_fixes(analysis, params.range)))
        }),
        other => {
            let message = format!("banc does not handle {other}");
            Response::new_err(request.id, ErrorCode::MethodNotFound as i32, message)
        }
    }
}

/// `handle` gives the result, or the reason for refusing.
fn respond<R: Request>(
    request: lsp_server::Request,
    handle: impl FnOnce(R::Params) -> Result<R::Result, String>,
) -> Response {
    let params = match serde_json::from_value(request.params) {
        Ok(params) => params,
        Err(error) => return Response::new_err(request.id, ErrorCode::InvalidParams as i32, error.to_string()),
    };
    match handle(params) {
        Ok(result) => Response::new_ok(request.id, result),
        Err(refusal) => Response::new_err(request.id, ErrorCode::RequestFailed as i32, refusal),
    }
}

pub fn apply(notification: lsp_server::Notification, workspace: &mut Workspace) {
    match notification.method.as_str() {
        DidOpenTextDocument::METHOD => receive::<DidOpenTextDocument>(notification, |params| {
            let document = params.text_document;
            workspace.set_text(document.uri, document.version, document.text);
        }),
        DidChangeTextDocument::METHOD => {
            receive::<DidChangeTextDocument>(notification, |params| workspace.change(params));
        }
        DidCloseTextDocument::METHOD => {
            receive::<DidCloseTextDocument>(notification, |params| workspace.close(params.text_document.uri));
        }
        DidSaveTextDocument::METHOD | DidChangeWatchedFiles::METHOD => workspace.forget_analyses(),
        _ => {}
    }
}

/// A notification has no answer, so a malformed one can only be dropped.
fn receive<N: Notification>(notification: lsp_server::Notification, handle: impl FnOnce(N::Params)) {
    if let Ok(params) = serde_json::from_value(notification.params) {
        handle(params);
    }
}
