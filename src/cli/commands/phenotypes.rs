//! `banc FILE --readout A,B`.

use std::path::Path;

use crate::api::{Experiment, Format, Phenotypes, Question};
use crate::cli::failure::{Ending, conclude};
use crate::cli::invocation::command_line;
use crate::cli::{output, supervisor};

pub fn run(
    experiment: &'static Experiment,
    readouts: &[&str],
    question: Question,
    format: Format,
    path: Option<&Path>,
) -> Ending {
    let find = || experiment.phenotypes(readouts.iter().copied(), question);
    if format == Format::Html {
        return conclude(find(), |phenotypes| {
            conclude(experiment.phenotype_report(phenotypes, &command_line()), |page| {
                output::write_rendering(path, page)
            })
        });
    }
    // If the supervisor has to end the search, programs that read the output still get a result marked incomplete.
    let last_path = path.map(Path::to_owned);
    supervisor::before_ending_the_search(move |stop| {
        _ = write(&experiment.no_phenotypes(question, stop), format, last_path.as_deref());
    });
    conclude(find(), |phenotypes| write(phenotypes, format, path))
}

fn write(phenotypes: &Phenotypes, format: Format, path: Option<&Path>) -> Ending {
    let rendering =
        if output::is_for_terminal(path, format) { phenotypes.screenful() } else { phenotypes.render(format)? };
    output::write_rendering(path, &rendering)
}
