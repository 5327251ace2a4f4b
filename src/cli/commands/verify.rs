//! `banc verify`.

use super::prepare;
use crate::api::{Answer, Options, SavedResult, Verdict};
use crate::cli::arguments::Verify;
use crate::cli::failure::{Ending, Failure, conclude};
use crate::cli::{output, supervisor, terminal};

pub fn run(arguments: &Verify) -> Ending {
    let format = arguments.output.format("a verdict", Verdict::FORMATS)?;
    let path = arguments.output.path();
    let cnf = arguments.cnf.as_deref();
    let control = supervisor::control(arguments.timeout);
    let mut file = prepare::open(&arguments.model, &arguments.reading, &control)?;
    for destination in [path, cnf] {
        output::check_destination(destination, file.paths().into_iter().chain([arguments.result.as_path()]))?;
    }
    if cnf.is_some() && cnf == path {
        return Err(Failure::usage("`--cnf` and `-o` name the same file", "give each its own"));
    }
    let saved = supervisor::reading(&arguments.result, || SavedResult::load(&arguments.result))?;
    // In a file with several networks, the result says which one it is about.
    let network = if file.networks().len() > 1 { Some(saved.network()) } else { None };
    let model = file.model(network)?;
    terminal::show(model.warnings());
    let mut options = Options::default().control(&control);
    if let Some(bytes) = arguments.max_memory {
        options = options.max_memory(bytes);
    }
    // The solver can be slow to notice a stop. If the supervisor has to end it, there is still a verdict to read.
    let last_path = arguments.output.path.clone();
    supervisor::before_ending_the_search(move |stop| {
        if let Ok(rendering) = Verdict::undecided(stop).render(format) {
            _ = output::write_rendering(last_path.as_deref(), &rendering);
        }
    });
    conclude_verdict(model.verify(&saved, &options), |verdict| {
        output::ignoring_closed_pipe(output::write_rendering(path, &verdict.render(format)?))?;
        match (cnf, verdict.formula()) {
            (Some(_), Some(formula)) => output::write_rendering(cnf, &formula)?,
            (Some(_), None) => terminal::note("no formula was written, since none had been made"),
            (None, _) => {}
        }
        Ok(())
    })
}

/// Writes a verdict, and makes it the exit status.
pub fn conclude_verdict(answer: Answer<Verdict>, write: impl FnOnce(&Verdict) -> Ending) -> Ending {
    conclude(answer, |verdict| {
        output::ignoring_closed_pipe(write(verdict))?;
        if verdict.holds() == Some(false) { Err(Failure::Reported) } else { Ok(()) }
    })
}
