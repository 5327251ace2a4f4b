//! The language server. The only code that knows LSP types.

mod analysis;
mod assist;
mod navigate;
mod workspace;

use std::error::Error;
use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver};

use lsp_server::{Connection, ErrorCode, Message, Response};
use lsp_types::notification::{self, Notification as _};
use lsp_types::request;
use lsp_types::*;
use workspace::Workspace;

type Outcome = Result<(), Box<dyn Error + Send + Sync>>;

pub fn serve(libraries: Vec<PathBuf>) -> Outcome {
    let (connection, threads) = Connection::stdio();
    let (id, parameters) = connection.initialize_start()?;
    let info = ServerInfo { name: "banc".to_owned(), version: Some(env!("CARGO_PKG_VERSION").to_owned()) };
    connection.initialize_finish(
        id,
        serde_json::to_value(InitializeResult { capabilities: capabilities(), server_info: Some(info) })?,
    )?;
    // The connection hands over one message at a time, so a queue of our own shows how many are waiting.
    let Connection { sender, receiver } = connection;
    let (to_queue, queue) = mpsc::channel();
    std::thread::spawn(move || {
        for message in receiver {
            _ = to_queue.send(message);
        }
    });
    run(&queue, &mut Workspace::new(&parameters, libraries), |message| Ok(sender.send(message)?))?;
    drop(sender);
    Ok(threads.join()?)
}

/// Handles messages until `exit`, or until the editor has gone.
fn run(queue: &Receiver<Message>, workspace: &mut Workspace, mut send: impl FnMut(Message) -> Outcome) -> Outcome {
    let mut is_shut_down = false;
    while let Ok(first) = queue.recv() {
        for message in std::iter::once(first).chain(queue.try_iter()) {
            match message {
                Message::Request(request) if is_shut_down => {
                    let refusal = "the server has been shut down".to_owned();
                    send(Response::new_err(request.id, ErrorCode::InvalidRequest as i32, refusal).into())?;
                }
                Message::Request(request) if request.method == <request::Shutdown as request::Request>::METHOD => {
                    is_shut_down = true;
                    send(Response::new_ok(request.id, ()).into())?;
                }
                Message::Request(request) => send(answer(request, workspace).into())?,
                Message::Notification(notification) if notification.method == notification::Exit::METHOD => {
                    return if is_shut_down { Ok(()) } else { Err("exit without shutdown".into()) };
                }
                Message::Notification(notification) if !is_shut_down => _ = note(notification, workspace),
                Message::Notification(_) | Message::Response(_) => {}
            }
        }
        // Only now, since the diagnostics of an edit that another has followed would be stale on arrival.
        if !is_shut_down {
            for report in workspace.fresh_diagnostics() {
                let method = notification::PublishDiagnostics::METHOD.to_owned();
                send(lsp_server::Notification::new(method, report).into())?;
            }
        }
    }
    Ok(())
}

fn capabilities() -> ServerCapabilities {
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
        code_action_provider: Some(true.into()),
        ..Default::default()
    }
}

fn answer(request: lsp_server::Request, workspace: &mut Workspace) -> Response {
    fn with<R: request::Request>(
        request: lsp_server::Request,
        handle: impl FnOnce(R::Params) -> Result<R::Result, String>,
    ) -> Response {
        match serde_json::from_value(request.params).map(handle) {
            Ok(Ok(result)) => Response::new_ok(request.id, result),
            Ok(Err(refusal)) => Response::new_err(request.id, ErrorCode::RequestFailed as i32, refusal),
            Err(error) => Response::new_err(request.id, ErrorCode::InvalidParams as i32, error.to_string()),
        }
    }
    use request::*;
    match request.method.as_str() {
        HoverRequest::METHOD => with::<HoverRequest>(request, |params| {
            Ok(workspace.cursor(&params.text_document_position_params).and_then(assist::hover))
        }),
        GotoDefinition::METHOD => with::<GotoDefinition>(request, |params| {
            Ok(workspace.cursor(&params.text_document_position_params).and_then(navigate::definition).map(Into::into))
        }),
        Completion::METHOD => with::<Completion>(request, |params| {
            Ok(assist::complete(workspace, &params.text_document_position).map(Into::into))
        }),
        References::METHOD => with::<References>(request, |params| Ok(navigate::references(workspace, &params))),
        Rename::METHOD => with::<Rename>(request, |params| navigate::rename(workspace, &params).map(Some)),
        DocumentSymbolRequest::METHOD => with::<DocumentSymbolRequest>(request, |params| {
            Ok(workspace.analysis(&params.text_document.uri).map(navigate::symbols))
        }),
        Formatting::METHOD => with::<Formatting>(request, |params| {
            Ok(workspace.analysis(&params.text_document.uri).and_then(assist::format))
        }),
        CodeActionRequest::METHOD => with::<CodeActionRequest>(request, |params| {
            Ok(workspace
                .analysis(&params.text_document.uri)
                .map(|analysis| assist::quick_fixes(analysis, params.range)))
        }),
        other => Response::new_err(
            request.id.clone(),
            ErrorCode::MethodNotFound as i32,
            format!("banc does not handle {other}"),
        ),
    }
}

/// A notification has no answer, so a malformed one can only be dropped.
fn note(notification: lsp_server::Notification, workspace: &mut Workspace) -> serde_json::Result<()> {
    use notification::*;
    match notification.method.as_str() {
        DidOpenTextDocument::METHOD => {
            let TextDocumentItem { uri, version, text, .. } =
                serde_json::from_value::<DidOpenTextDocumentParams>(notification.params)?.text_document;
            workspace.set_text(uri, version, text);
        }
        DidChangeTextDocument::METHOD => workspace.change(serde_json::from_value(notification.params)?),
        DidCloseTextDocument::METHOD => workspace
            .close(serde_json::from_value::<DidCloseTextDocumentParams>(notification.params)?.text_document.uri),
        DidSaveTextDocument::METHOD | DidChangeWatchedFiles::METHOD => workspace.forget_analyses(),
        _ => {}
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn of_many_queued_edits_only_the_last_is_analysed() {
        let (to_queue, queue) = mpsc::channel();
        for version in 1..=50 {
            let text = format!("network N {{ a' = b{version}; }}");
            let params =
                json!({"textDocument": {"uri": "untitled:m", "version": version}, "contentChanges": [{"text": text}]});
            to_queue.send(lsp_server::Notification::new("textDocument/didChange".to_owned(), params).into()).unwrap();
        }
        drop(to_queue);
        let mut sent = Vec::new();
        let record = |message| {
            sent.push(message);
            Ok(())
        };
        run(&queue, &mut Workspace::new(&json!({}), Vec::new()), record).unwrap();
        let [Message::Notification(report)] = &sent[..] else { panic!("{sent:?}") };
        assert_eq!(report.params["version"], 50);
        assert!(report.params["diagnostics"][0]["message"].as_str().unwrap().contains("`b50`"));
    }
}
