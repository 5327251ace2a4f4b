//! `banc verify`.

use super::prepare;
use crate::api::front_end::Request;
use crate::api::{ErrorKind, FileKind, ModelFormat, SavedResult, Verdict};
use crate::cli::arguments::Verify;
use crate::cli::failure::{Ending, Failure, conclude};
use crate::cli::{output, supervisor, terminal};

pub fn run(arguments: &Verify, request: &Request) -> Ending {
    let format = arguments.output.format("a verdict", Verdict::FORMATS)?;
    let path = arguments.output.path();
    let cnf = arguments.cnf.as_deref();
    output::check_name(cnf, FileKind::Dimacs)?;
    let control = supervisor::control(request.timeout());
    let saved = supervisor::reading(&arguments.result, || SavedResult::load(&arguments.result))?;
    let mut loader = request.loader(&control)?;
    for (name, value) in saved.defined() {
        // If `-D` gives another value, verifying says so.
        if !loader.defines(name) {
            loader = loader.define(name, value);
        }
    }
    for (name, value) in saved.defined_decimals() {
        if !loader.defines(name) {
            loader = loader.define_decimal(name, value);
        }
    }
    let mut file = supervisor::reading(&arguments.model, || loader.open(&arguments.model))?;
    for destination in [path, cnf] {
        output::check_destination(destination, file.paths().into_iter().chain([arguments.result.as_path()]))?;
    }
    if cnf.is_some() && cnf == path {
        return Err(Failure::usage("`--cnf` and `-o` name the same file", "give each its own"));
    }
    // The result says which network or module it is about, but it may have been made from another file of the model.
    let has_no_choice = file.format() != ModelFormat::Ban || file.networks().len() == 1;
    let model = match file.model(Some(saved.network())) {
        Err(error) if error.kind() == ErrorKind::Usage && has_no_choice => file.model(None)?,
        model => model?,
    };
    terminal::show(model.warnings());
    let options = prepare::options(request, None, &control)?;
    // The solver can be slow to notice a stop. If the supervisor has to end it, there is still a verdict to read.
    let last_path = arguments.output.path.clone();
    supervisor::before_ending_the_search(move |stop| {
        if let Ok(rendering) = Verdict::undecided(stop).render(format) {
            _ = output::write_rendering(last_path.as_deref(), &rendering);
        }
    });
    conclude(model.verify(&saved, &options), |verdict| {
        match (cnf, verdict.formula()) {
            (Some(_), Some(formula)) => output::write_rendering(cnf, &formula)?,
            (Some(_), None) => terminal::note("no formula was written, since none had been made"),
            (None, _) => {}
        }
        output::write_reply(&arguments.output, &verdict.into(), format, &control)
    })
}
