//! `banc check`, `banc test`, `banc fmt` and `banc doc`.

use std::path::Path;

use serde_json::json;

use super::arguments::{self, MessageFormat};
use super::session::Session;
use super::supervisor::{self, Stage};
use super::{Failure, Outcome, output, progress};
use crate::diagnostics::{Diagnostic, Severity, Sources, quoted, read_text, read_text_file, render_json, render_short};
use crate::elaborate::{Effort, STANDARD_LIBRARY, lower_test};
use crate::formats::Format;
use crate::load::Document;
use crate::report::documentation::library_page;
use crate::report::verdicts::evidence;
use crate::study::run_test;
use crate::syntax::{format_source, parse_file};
use crate::watch::Watch;

/// Runs `command` on every file, even after one has failed.
fn for_each_file(files: &[std::path::PathBuf], mut command: impl FnMut(&Path) -> Outcome) -> Outcome {
    let mut outcome = Ok(());
    for file in files {
        progress::check(&supervisor::watch(None))?;
        match command(file) {
            Ok(()) => {}
            Err(Failure::Model(error)) => {
                error.into_iter().for_each(|error| output::show(&error, &Sources::default()));
                outcome = Err(Failure::REPORTED);
            }
            ending => return ending,
        }
    }
    outcome
}

pub fn check(arguments: arguments::Check) -> Outcome {
    let (mut messages, mut counts) = (Vec::new(), [0; 2]);
    let outcome = for_each_file(&arguments.files, |file| {
        let mut session = Session::open(file, &arguments.reading, &supervisor::watch(None));
        if let Ok(session) = &mut session {
            session.check()?;
        }
        let (diagnostics, sources) = match session {
            Ok(mut session) if arguments.format != MessageFormat::Text => {
                (session.take_diagnostics(), session.document.program.sources)
            }
            Err(Failure::Model(Some(error))) if arguments.format != MessageFormat::Text => {
                (vec![*error], Sources::default())
            }
            session => return session?.flush(),
        };
        for diagnostic in &diagnostics {
            counts[0] += usize::from(diagnostic.is_error());
            counts[1] += usize::from(diagnostic.severity == Severity::Warning);
            if arguments.format == MessageFormat::Json {
                messages.push(render_json(diagnostic, &sources))
            } else {
                output::tell(&render_short(diagnostic, &sources))
            }
        }
        if diagnostics.iter().any(Diagnostic::is_error) { Err(Failure::REPORTED) } else { Ok(()) }
    });
    if arguments.format == MessageFormat::Json && !matches!(outcome, Err(Failure::StoppedEarly(_))) {
        let document = json!({"schema": 1, "errors": counts[0], "warnings": counts[1], "diagnostics": messages});
        return outcome.and(output::write(None, |out| writeln!(out, "{document:#}")));
    }
    outcome
}

pub fn test(arguments: arguments::Test) -> Outcome {
    let (mut passed, mut failed) = (0, 0);
    // The exit status is the verdict, so a reader that has left does not end the tests.
    let print = |text: String| _ = output::write(None, |out| out.write_all(text.as_bytes()));
    let outcome = for_each_file(&arguments.files, |file| {
        let mut session = open_source(file, &arguments.reading, &supervisor::watch(arguments.search.timeout))?;
        session.check()?;
        session.flush()?;
        // Each test has a time-out of its own, and all of them have been expanded once within one.
        session.document.program.watch = supervisor::watch(None);
        let program = &session.document.program;
        for test in program.tests(session.document.file).filter(|test| test.title.text.contains(&arguments.filter)) {
            let watch = supervisor::watch(arguments.search.timeout);
            supervisor::enter(Stage::Expanding);
            let lowered = lower_test(program, test, Effort::Full, &mut Vec::new());
            session.check_watch()?;
            let lowered = lowered.ok_or(Failure::REPORTED)?;
            let settings = arguments.search.settings();
            let max_states = settings.max_states;
            let failures = arguments.search.run(settings, &watch, |context| run_test(&lowered, context));
            let verdict =
                failures.as_ref().map_or("INCOMPLETE", |failures| if failures.is_empty() { "ok" } else { "FAILED" });
            print(format!("test {} ... {verdict}\n", test.title.text));
            let failures = failures.map_err(|stop| progress::search_stopped(stop, max_states))?;
            *if failures.is_empty() { &mut passed } else { &mut failed } += 1;
            for failure in failures {
                session.show(
                    &Diagnostic::error(format!("test \"{}\" failed", test.title.text))
                        .label(failure.span, failure.message),
                );
                output::tell(&(evidence(&failure.evidence, &lowered.model, &program.sources) + "\n"));
            }
        }
        Ok(())
    });
    if outcome.is_ok() && passed + failed == 0 && !arguments.filter.is_empty() {
        return Err(Failure::usage(
            format!("no test has {} in its title", quoted(&arguments.filter)),
            "check `--filter`",
        ));
    }
    print(format!("{passed} passed, {failed} failed\n"));
    outcome.and(if failed == 0 { Ok(()) } else { Err(Failure::REPORTED) })
}

fn open_source<'a>(file: &Path, reading: &'a arguments::Reading, watch: &Watch) -> Outcome<Session<'a>> {
    let session = Session::open(file, reading, watch)?;
    if session.document.format == Format::Ban { Ok(session) } else { Err(not_source(file)) }
}

fn not_source(file: &Path) -> Failure {
    Failure::model(
        Diagnostic::error(format!("{} is not `.ban` source", file.display())).hint("`--emit ban` converts a model"),
    )
}

pub fn format(arguments: arguments::Fmt) -> Outcome {
    for_each_file(&arguments.files, |path| {
        let (is_piped, name) = (path == Path::new("-"), path.display().to_string());
        supervisor::enter(if is_piped { Stage::Typing } else { Stage::Reading });
        let text = if is_piped { read_text(std::io::stdin().lock()) } else { read_text_file(path) };
        let text = text.map_err(|error| Failure::model(error.diagnostic(&name)))?;
        if !is_piped && crate::formats::detect(Some(path), &text) != Format::Ban {
            return Err(not_source(path));
        }
        let (mut sources, mut errors) = (Sources::default(), Vec::new());
        let ast = parse_file(sources.add(&name, None, text.as_str()), &text, &Watch::default(), &mut errors);
        errors.iter().for_each(|error| output::show(error, &sources));
        let formatted = if errors.is_empty() { format_source(&text, &ast) } else { return Err(Failure::REPORTED) };
        if arguments.check && formatted != text {
            let line = 1 + text.split('\n').zip(formatted.split('\n')).take_while(|(old, new)| old == new).count();
            return Err(Failure::model(
                Diagnostic::error(format!("{name} is not formatted, from line {line}")).hint("run `banc fmt` on it"),
            ));
        }
        if arguments.check || formatted == text && !is_piped {
            Ok(())
        } else {
            output::write(Some(path), |out| out.write_all(formatted.as_bytes()))
        }
    })
}

pub fn document(arguments: arguments::Doc) -> Outcome {
    let path = arguments.path.as_deref();
    let is_wanted =
        |name: &str| arguments.file == Path::new("std") || arguments.file == Path::new(&format!("std::{name}"));
    let standard: Vec<_> =
        STANDARD_LIBRARY.into_iter().filter(|(name, _)| is_wanted(name) && !arguments.file.is_file()).collect();
    let page = if !standard.is_empty() {
        let section = |(name, text): (&str, &str)| {
            let document =
                Document::new(name.to_owned(), None, text, Some(Format::Ban), &Default::default(), &Watch::default());
            format!("\n{}", library_page(&document.program, document.file, &format!("std::{name}"), 2))
        };
        "# The standard library\n\nMade by `banc doc std`. Import an item with `use std::LIBRARY::ITEM;`.\n".to_owned()
            + &standard.into_iter().map(section).collect::<String>()
    } else {
        let mut session = open_source(&arguments.file, &arguments.reading, &supervisor::watch(None))?;
        session.flush()?;
        session.check_destination(path)?;
        library_page(
            &session.document.program,
            session.document.file,
            &arguments.file.file_stem().unwrap_or_default().to_string_lossy(),
            1,
        )
    };
    output::write(path, |out| out.write_all(page.as_bytes()))
}
