//! `banc control`.

use std::path::Path;

use super::prepare;
use crate::api::{Format, Goal, Interventions, Model};
use crate::cli::arguments::{self, Mutation};
use crate::cli::failure::{Ending, conclude};
use crate::cli::{names, output, supervisor};

pub fn run(arguments: &arguments::Control) -> Ending {
    let path = arguments.output.path();
    let format = arguments.output.format("interventions", Interventions::FORMATS)?;
    let control = supervisor::control(arguments.search.timeout);
    let model = prepare::model(&arguments.file, &arguments.setup, path, &control)?;
    let experiment = prepare::experiment(&model, &arguments.setup, arguments.search.options(&control))?;
    let goal = goal(arguments, &model);
    // If the supervisor has to end the search, programs that read the output still get a result marked incomplete.
    let (last_path, last_goal) = (path.map(Path::to_owned), goal.clone());
    supervisor::before_ending_the_search(move |stop| {
        _ = write(&experiment.no_interventions(&last_goal, stop), format, last_path.as_deref());
    });
    conclude(experiment.interventions(&goal), |interventions| write(interventions, format, path))
}

fn write(interventions: &Interventions, format: Format, path: Option<&Path>) -> Ending {
    let rendering =
        if output::is_for_terminal(path, format) { interventions.screenful() } else { interventions.render(format)? };
    output::write_rendering(path, &rendering)
}

fn goal(arguments: &arguments::Control, model: &Model) -> Goal {
    let (first, others) = arguments.goal.split_first().expect("`--goal` is required");
    let mut goal = others.iter().fold(Goal::new(first), |goal, other| goal.and(other)).up_to(arguments.up_to);
    if !arguments.nodes.is_empty() {
        goal = goal.nodes(names::in_lists(model, &arguments.nodes));
    }
    if let Some(mutation) = arguments.only {
        goal = goal.only(mutation == Mutation::Overexpression);
    }
    goal
}
