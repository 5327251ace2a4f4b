//! The language server. The only code that knows LSP types.

mod analysis;
mod completion;
mod dispatch;
mod files;
mod findings;
#[cfg(test)]
mod fixture;
mod folding;
mod foreign;
mod formatting;
mod hover;
mod lens;
mod mentions;
mod navigate;
mod outline;
mod positions;
mod rename;
mod signature;
mod tokens;
mod typing;
mod workspace;

use std::error::Error;
use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver};

use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{Exit, Notification as _, PublishDiagnostics, ShowMessage};
use lsp_types::request::{Request as _, Shutdown};
use lsp_types::{InitializeResult, ServerInfo};
use workspace::Workspace;

type Ending = Result<(), Box<dyn Error + Send + Sync>>;

pub fn serve(libraries: Vec<PathBuf>) -> Ending {
    let (connection, threads) = Connection::stdio();
    let (id, parameters) = connection.initialize_start()?;
    let info = ServerInfo { name: "banc".to_owned(), version: Some(env!("CARGO_PKG_VERSION").to_owned()) };
    let greeting = InitializeResult { capabilities: dispatch::capabilities(), server_info: Some(info) };
    connection.initialize_finish(id, serde_json::to_value(greeting)?)?;
    // The connection hands over one message at a time, so a queue of our own shows how many are waiting.
    let Connection { sender, receiver } = connection;
    let (to_queue, queue) = mpsc::channel();
    std::thread::spawn(move || {
        for message in receiver {
            // Once the queue has gone, the connection's reader must still be relieved of its messages to end.
            to_queue.send(message).ok();
        }
    });
    let mut workspace = Workspace::new(&parameters, libraries);
    run(&queue, &mut workspace, |message| Ok(sender.send(message)?))?;
    drop(sender);
    Ok(threads.join()?)
}

/// Handles messages until `exit`, or until the editor has gone.
fn run(queue: &Receiver<Message>, workspace: &mut Workspace, mut send: impl FnMut(Message) -> Ending) -> Ending {
    let mut is_shut_down = false;
    while let Ok(first) = queue.recv() {
        for message in std::iter::once(first).chain(queue.try_iter()) {
            match message {
                Message::Request(request) if is_shut_down => send(refuse_after_shutdown(request).into())?,
                Message::Request(request) if request.method == Shutdown::METHOD => {
                    is_shut_down = true;
                    send(Response::new_ok(request.id, ()).into())?;
                }
                Message::Request(request) => send(dispatch::answer(request, workspace).into())?,
                Message::Notification(notification) if notification.method == Exit::METHOD => {
                    return if is_shut_down { Ok(()) } else { Err("exit without shutdown".into()) };
                }
                Message::Notification(notification) if !is_shut_down => dispatch::apply(notification, workspace),
                Message::Notification(_) | Message::Response(_) => {}
            }
        }
        for message in workspace.messages.drain(..) {
            send(Notification::new(ShowMessage::METHOD.to_owned(), message).into())?;
        }
        // Only now, since the diagnostics of an edit that another has followed would be stale on arrival.
        if !is_shut_down {
            for report in workspace.fresh_diagnostics() {
                send(Notification::new(PublishDiagnostics::METHOD.to_owned(), report).into())?;
            }
        }
    }
    Ok(())
}

fn refuse_after_shutdown(request: Request) -> Response {
    Response::new_err(request.id, ErrorCode::InvalidRequest as i32, "the server has been shut down".to_owned())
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
            to_queue.send(Notification::new("textDocument/didChange".to_owned(), params).into()).unwrap();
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
