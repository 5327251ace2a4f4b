//! `banc verify`.

use std::path::Path;

use super::arguments::Verify;
use super::session::Session;
use super::supervisor::{self, Stage};
use super::{Failure, Outcome, output};
use crate::diagnostics::{Diagnostic, read_result};
use crate::machine::memory_cap;
use crate::report::verification::Verification;
use crate::report::{Format, advice};
use crate::verify::{SavedResult, Verdict};

pub fn run(arguments: Verify) -> Outcome {
    let format = arguments.output.format("a verdict", &[Format::Text, Format::Json])?;
    let (path, cnf) = (arguments.output.path.as_deref(), arguments.cnf.as_deref());
    let watch = supervisor::watch(arguments.timeout);
    let mut session = Session::open(&arguments.model, &arguments.reading, &watch)?;
    for destination in [path, cnf] {
        session.check_destination(destination)?;
        output::check_destination(destination, [arguments.result.as_path()])?;
    }
    if cnf.is_some() && cnf == path {
        return Err(Failure::usage("`--cnf` and `-o` name the same file", "give each its own"));
    }
    let saved = read(&arguments.result)?;
    // In a file with several networks, the result says which one it is about.
    let has_several = session.document.wrong_choice(None).is_some();
    let mut model = session.model(has_several.then_some(&saved.network))?;
    if let Some(text) = &saved.condition {
        let wire = session.document.condition("the result's condition", text, &mut model);
        session.check_watch()?;
        session.flush()?;
        model.network.invariant = wire.ok_or(Failure::REPORTED)?;
    }
    let claim = saved.claim(&model).map_err(Failure::model)?;

    supervisor::enter(Stage::Verifying);
    let (verdict, formula) = claim.verify(memory_cap(arguments.max_memory), &watch);
    let updates = formula.as_ref().map(|formula| formula.updates);
    let verification = Verification { model: &model, claim: &claim, verdict, updates };
    output::ignoring_closed_pipe(output::write(path, |out| verification.write(format, out)))?;
    match (cnf, formula) {
        (Some(cnf), Some(formula)) => {
            output::ignoring_closed_pipe(output::write(Some(cnf), |out| formula.write_dimacs(out)))?
        }
        (Some(_), None) => session.show(&Diagnostic::note("no formula was written, since none had been made")),
        (None, _) => {}
    }
    match verification.verdict {
        Verdict::Proved => Ok(()),
        Verdict::Refuted(_) => Err(Failure::REPORTED),
        Verdict::Undecided(stop) => {
            let error = Diagnostic::error(format!("stopped early, so the list is not proved: {}", advice(stop, 0).0));
            Err(Failure::StoppedEarly(Box::new(error.hint("raise `--timeout` or `--max-memory`, or hold more nodes"))))
        }
    }
}

fn read(path: &Path) -> Outcome<SavedResult> {
    let name = if path == Path::new("-") { "<stdin>".to_owned() } else { path.display().to_string() };
    let text = read_result(path).map_err(|error| Failure::model(error.diagnostic(&name)))?;
    SavedResult::parse(&name, &text).map_err(Failure::model)
}
