//! `banc check`.

use rustc_hash::FxHashSet;

use super::prepare::{self, fail_at_an_error};
use crate::api::front_end::Request;
use crate::api::{ErrorKind, Message};
use crate::cli::arguments::{Check, MessageFormat};
use crate::cli::failure::{Ending, Failure, Status};
use crate::cli::{output, supervisor, terminal};

pub fn run(arguments: &Check, request: &Request) -> Ending {
    let mut for_json = Vec::new();
    let mut shown = FxHashSet::default();
    let ending = prepare::for_each_file(&arguments.files, |path| {
        let mut messages = match prepare::open(path, request, supervisor::untimed()) {
            Ok(mut file) => file.check()?,
            Err(Failure::Library(error)) if error.kind() == ErrorKind::Model => error.messages().to_vec(),
            Err(failure) => return Err(failure),
        };
        let verdict = fail_at_an_error(&messages);
        // Every file that imports a broken one has its errors too.
        messages.retain(|message| !shown.contains(&message.to_line()));
        shown.extend(messages.iter().map(Message::to_line));
        match arguments.format {
            MessageFormat::Text => terminal::show(&messages),
            MessageFormat::Short => terminal::tell(&messages.iter().map(Message::to_line).collect::<String>()),
            MessageFormat::Json => for_json.extend(messages),
        }
        verdict
    });
    let was_stopped = ending.as_ref().is_err_and(|failure| failure.status() == Status::StoppedEarly);
    if arguments.format == MessageFormat::Json && !was_stopped {
        let written = output::write_text(None, &Message::list_as_json(&for_json));
        return ending.and(written);
    }
    ending
}
