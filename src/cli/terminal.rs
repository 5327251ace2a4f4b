//! Messages, on standard error.

use std::io::{self, IsTerminal, Write};

use super::bar::Bar;
use crate::api::Message;
use crate::diagnostics::{Diagnostic, FrontEnd, MOST_ERRORS, Sources, plural, render_rich};

/// Messages are best effort: there is nowhere left to report that one was lost.
pub fn tell(text: &str) {
    Bar::hidden_during(|| _ = io::stderr().write_all(text.as_bytes()));
}

/// The R package runs the command, and says so.
pub fn front_end() -> FrontEnd {
    if std::env::var_os("BANC_FRONT_END").is_some_and(|name| name == "r") { FrontEnd::R } else { FrontEnd::CommandLine }
}

fn has_colour() -> bool {
    io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

/// Of a long list about a file, only the first are shown.
pub fn show(messages: &[Message]) {
    let is_about_a_file = messages.first().is_some_and(|first| first.place().is_some());
    let shown = if is_about_a_file { messages.len().min(MOST_ERRORS) } else { messages.len() };
    for message in &messages[..shown] {
        let message = message.spelled_for(front_end());
        tell(&if has_colour() { message.to_coloured() } else { message.to_string() });
    }
    if shown < messages.len() {
        let rest = Diagnostic::note(format!("{} not shown", plural(messages.len() - shown, "further message")));
        show_own(&rest.hint("`banc check --format short` lists them"));
    }
}

pub fn show_own(diagnostic: &Diagnostic) {
    tell(&render_rich(&diagnostic.clone().spelled_for(front_end()), &Sources::default(), has_colour()));
}

pub fn note(message: impl Into<String>) {
    show_own(&Diagnostic::note(message.into()));
}
