//! `banc test`, `banc fmt` and `banc doc`.

use std::path::Path;

use super::prepare::{self, fail_at_an_error};
use crate::api::front_end::{READING, Request};
use crate::api::{FileKind, Formatted, source_files, standard_library_reference};
use crate::cli::arguments::{Doc, Fmt, Test};
use crate::cli::failure::{Ending, Failure, Status};
use crate::cli::{output, supervisor, terminal};
use crate::diagnostics::{Diagnostic, quoted};

#[derive(Default)]
struct Score {
    passed: usize,
    failed: usize,
}

pub fn test(arguments: &Test, request: &Request) -> Ending {
    let mut score = Score::default();
    let ending = prepare::for_each_file(&arguments.files, |path| test_file(path, arguments, request, &mut score));
    let Score { passed, failed } = score;
    if ending.is_ok() && passed + failed == 0 && !arguments.filter.is_empty() {
        let message = format!("no test has {} in its title", quoted(&arguments.filter));
        return Err(Failure::usage(message, "check `--filter`"));
    }
    print(&format!("{passed} passed, {failed} failed\n"))?;
    ending?;
    if failed == 0 { Ok(()) } else { Err(Failure::Reported) }
}

/// Reading and checking have the time-out once, and then each test has it afresh.
fn test_file(path: &Path, arguments: &Test, request: &Request, score: &mut Score) -> Ending {
    let timeout = request.timeout();
    let mut file = prepare::open(path, request, &supervisor::control(timeout))?;
    let titles = file.tests()?;
    let messages = file.check()?;
    terminal::show(&messages);
    fail_at_an_error(&messages)?;
    if !arguments.files.iter().any(|named| named == path)
        && titles.iter().any(|title| title.contains(&arguments.filter))
    {
        print(&format!("{}:\n", path.display()))?;
    }
    for (position, title) in titles.iter().enumerate() {
        if !title.contains(&arguments.filter) {
            continue;
        }
        let failures = match file.run_test(position, &prepare::options(request, None, &supervisor::control(timeout))?) {
            Ok(failures) => failures,
            Err(error) => {
                print(&format!("test {title} ... INCOMPLETE\n"))?;
                return Err(error.into());
            }
        };
        if failures.is_empty() {
            print(&format!("test {title} ... ok\n"))?;
            score.passed += 1;
        } else {
            print(&format!("test {title} ... FAILED\n"))?;
            score.failed += 1;
        }
        for failure in failures {
            terminal::show(&[failure.message]);
            terminal::tell(&format!("{}\n", failure.evidence));
        }
    }
    Ok(())
}

fn print(text: &str) -> Ending {
    output::write_text(None, text)
}

pub fn format(arguments: &Fmt) -> Ending {
    prepare::for_each_file(&arguments.files, |path| {
        let formatted = supervisor::reading(path, || Formatted::load(path))?;
        let is_piped = path == Path::new("-");
        match formatted.first_changed_line() {
            Some(line) if arguments.check => {
                let error = Diagnostic::error(format!("{} is not formatted, from line {line}", path.display()));
                Err(Failure::new(Status::Failed, error.hint("run `banc fmt` on it")))
            }
            None if arguments.check || !is_piped => Ok(()),
            _ => output::write_text(Some(path), formatted.text()),
        }
    })
}

pub fn document(arguments: &Doc, request: &Request) -> Ending {
    let destination = arguments.path.as_deref();
    output::check_name(destination, FileKind::Markdown)?;
    let control = supervisor::control(None);
    if !arguments.file.is_file()
        && let Some(page) = standard_library_reference(&arguments.file.to_string_lossy())
    {
        if READING.settings.iter().any(|setting| request.has(setting)) {
            return Err(Failure::usage("the options of reading have no effect on the standard library", "drop them"));
        }
        return output::write_text(destination, &page);
    }
    let mut pages = Vec::new();
    for path in source_files(&arguments.file)? {
        let mut file = prepare::open(&path, request, &control)?;
        let page = file.reference_within(&arguments.file)?;
        output::check_destination(destination, file.paths())?;
        terminal::show(page.notes());
        pages.push(page.to_string());
    }
    output::write_text(destination, &pages.join("\n"))
}
