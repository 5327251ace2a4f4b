//! What the server can do, and which function does it.

use lsp_server::{ErrorCode, Response};
use lsp_types::notification::{
    DidChangeTextDocument, DidChangeWatchedFiles, DidCloseTextDocument, DidOpenTextDocument, DidSaveTextDocument,
    Notification,
};
use lsp_types::request::{
    CodeActionRequest, CodeLensRequest, Completion, DocumentHighlightRequest, DocumentSymbolRequest, ExecuteCommand,
    FoldingRangeRequest, Formatting, GotoDefinition, HoverRequest, References, Rename, Request,
    SemanticTokensFullRequest, SignatureHelpRequest, WorkspaceSymbolRequest,
};
use lsp_types::{
    CodeLensOptions, CompletionOptions, ExecuteCommandOptions, OneOf, ServerCapabilities, SignatureHelpOptions,
    TextDocumentSyncKind, TextDocumentSyncOptions, WorkspaceSymbolResponse,
};

use super::workspace::Workspace;
use super::{completion, findings, folding, formatting, hover, lens, navigate, outline, rename, signature, tokens};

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
        signature_help_provider: Some(SignatureHelpOptions {
            trigger_characters: Some(["(", "<", ","].map(String::from).into()),
            ..Default::default()
        }),
        workspace_symbol_provider: Some(OneOf::Left(true)),
        document_highlight_provider: Some(OneOf::Left(true)),
        folding_range_provider: Some(true.into()),
        code_lens_provider: Some(CodeLensOptions { resolve_provider: None }),
        execute_command_provider: Some(ExecuteCommandOptions {
            commands: vec![lens::RUN_TEST.to_owned()],
            ..Default::default()
        }),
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
            Ok(analysis.filter(|analysis| analysis.ast().is_some()).map(tokens::classify).map(Into::into))
        }),
        Formatting::METHOD => respond::<Formatting>(request, |params| {
            let analysis = workspace.analysis(&params.text_document.uri);
            Ok(analysis.and_then(formatting::format))
        }),
        CodeActionRequest::METHOD => respond::<CodeActionRequest>(request, |params| {
            let analysis = workspace.analysis(&params.text_document.uri);
            Ok(analysis.map(|analysis| findings::quick_fixes(analysis, params.range)))
        }),
        SignatureHelpRequest::METHOD => respond::<SignatureHelpRequest>(request, |params| {
            Ok(workspace.cursor(&params.text_document_position_params).and_then(signature::help))
        }),
        DocumentHighlightRequest::METHOD => respond::<DocumentHighlightRequest>(request, |params| {
            Ok(workspace.cursor(&params.text_document_position_params).and_then(navigate::highlights))
        }),
        WorkspaceSymbolRequest::METHOD => respond::<WorkspaceSymbolRequest>(request, |params| {
            Ok(Some(WorkspaceSymbolResponse::Nested(outline::search(workspace, &params.query))))
        }),
        FoldingRangeRequest::METHOD => respond::<FoldingRangeRequest>(request, |params| {
            Ok(workspace.analysis(&params.text_document.uri).map(folding::ranges))
        }),
        CodeLensRequest::METHOD => respond::<CodeLensRequest>(request, |params| {
            Ok(workspace.analysis(&params.text_document.uri).map(lens::lenses))
        }),
        ExecuteCommand::METHOD => {
            respond::<ExecuteCommand>(request, |params| Ok(Some(lens::execute(workspace, params)?.into())))
        }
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
        DidSaveTextDocument::METHOD => receive::<DidSaveTextDocument>(notification, |params| {
            workspace.note_changes_on_disk([&params.text_document.uri]);
        }),
        DidChangeWatchedFiles::METHOD => receive::<DidChangeWatchedFiles>(notification, |params| {
            workspace.note_changes_on_disk(params.changes.iter().map(|change| &change.uri));
        }),
        _ => {}
    }
}

/// A notification has no answer, so a malformed one can only be dropped.
fn receive<N: Notification>(notification: lsp_server::Notification, handle: impl FnOnce(N::Params)) {
    if let Ok(params) = serde_json::from_value(notification.params) {
        handle(params);
    }
}
