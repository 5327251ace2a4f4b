//! The HTML of the sections after the attractors. Each runs a small study of its own.

use crate::diagnostics::{grouped, plural};
use crate::engines::{Context, Settings};
use crate::formats::write_ban;
use crate::ir::Model;
use crate::passes::{Purpose, Reduction};
use crate::random::Random;
use crate::report::graph::{Interactions, MOST_DRAWN};
use crate::report::markup::{fitted, table};
use crate::report::pictures::xml_text;
use crate::report::reduction::Passes;
use crate::report::{Report, dynamics, trajectory};
use crate::study::{Dynamics, Subject, Trajectory, Transitions, Wandering, reduced_model};
use crate::watch::{Stop, Watch};

const TOO_LARGE: &str = "<p>The model is too large for this picture.</p>";

pub fn interaction_graph(subject: &Subject, watch: &Watch) -> Result<String, Stop> {
    if subject.model.components.len() > MOST_DRAWN {
        return Ok(TOO_LARGE.to_owned());
    }
    let model = subject.mutated();
    let interactions = Interactions::new(&model, None, None, watch)?;
    Ok(fitted(&interactions.picture(watch)?.to_string()))
}

pub fn state_graph(subject: &Subject, watch: &Watch) -> Result<String, Stop> {
    const MOST_STATES: usize = 1 << 11;
    if subject.condition.is_some() || subject.starts_somewhere() {
        return Ok(
            "<p>The state graph shows every attractor, so it is left out under a condition or a start.</p>".to_owned()
        );
    }
    let is_deterministic = subject.model.update.is_deterministic();
    let most_states = if is_deterministic { MOST_STATES } else { dynamics::MOST_DRAWN_ASYNCHRONOUS };
    if subject.state_count() > most_states.into() {
        return Ok(TOO_LARGE.to_owned());
    }
    if is_deterministic {
        return Ok(fitted(&Dynamics::of(subject)?.picture(watch)?.to_string()));
    }
    Ok(fitted(&Transitions::of(subject)?.picture(watch)?.to_string()))
}

pub fn random_trajectory(subject: &Subject, settings: &Settings, watch: &Watch) -> String {
    const LONGEST: usize = 200;
    const RANDOM_STEPS: usize = 60;
    let context = Context::new(Settings { max_states: LONGEST, ..settings.clone() }, watch.clone(), Default::default());
    let (levels, random) = (&subject.model.levels, &mut Random::new(0));
    let start = match &subject.start {
        Some(start) => start.pick(levels, random),
        None => levels.random_state(random),
    };
    let picture = trajectory::picture(&if subject.model.update.is_deterministic() {
        Trajectory::follow(subject, &start, &[], &context)
    } else {
        Trajectory::wander(subject, &start, &[], Wandering { seed: 0, steps: Some(RANDOM_STEPS) }, &context)
    });
    format!("<p>From the random state of seed 0.</p>\n<figure>{picture}</figure>")
}

pub fn reduction(subject: &Subject, settings: &Settings, watch: &Watch) -> Result<String, Stop> {
    let free = subject.free_model();
    let free = free.in_bits();
    let reduction = Reduction::run(free.network.clone(), &settings.plan, Purpose::Smallest, watch);
    watch.check()?;
    let before = plural(free.network.size(), if subject.model.levels.is_boolean() { "node" } else { "Boolean node" });
    let after = grouped(reduction.network.size());
    let passes = table(&Passes::new(&free, &reduction.records).notable());
    let reduced = source(&reduced_model(&reduction, &free), watch);
    Ok(format!(
        "<p>The passes take {before} to {after} and keep the attractors.</p>\n{passes}\n\
         <details><summary>The reduced network</summary>{reduced}</details>"
    ))
}

pub fn source(model: &Model, watch: &Watch) -> String {
    const MOST_BYTES: usize = 2 << 20;
    let text = write_ban(model, watch);
    if text.len() > MOST_BYTES {
        return "<p>The source is too long for this page; <code>--emit ban</code> writes it.</p>".to_owned();
    }
    format!("<pre>{}</pre>", xml_text(&text))
}
