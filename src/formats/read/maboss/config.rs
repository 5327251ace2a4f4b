//! The settings of MaBoSS's `.cfg` files. A later one takes the place of an earlier.

use std::collections::BTreeMap;

use super::syntax::{ExprId, Name, Parsed, Setting};
use super::values::{Evaluator, fault, unknown};
use crate::diagnostics::{Span, plural, quoted};
use crate::formats::read::Fault;
use crate::ids::Table;
use crate::ir::{ComponentId, Draw, Level, Levels, RunSettings, Start};

/// They choose further outputs, the number of runs or the generator, and change no probability.
const IDLE: [&str; 9] = [
    "sample_count",
    "thread_count",
    "use_physrandgen",
    "use_glibcrandgen",
    "use_mtrandgen",
    "display_traj",
    "statdist_traj_count",
    "statdist_cluster_threshold",
    "statdist_similarity_cache_max_size",
];

pub struct Configuration {
    run: RunSettings,
    draws: Vec<Draw>,
    is_hidden: Table<ComponentId, bool>,
    schedules: BTreeMap<ComponentId, Vec<(f64, Draw, Span)>>,
}

impl Configuration {
    /// With MaBoSS's defaults.
    pub fn new(nodes: usize) -> Self {
        let run = RunSettings {
            time: 1000.0,
            tick: 0.5,
            is_discrete: false,
            seed: 0,
            visible: Vec::new(),
            schedule: Vec::new(),
        };
        Self { run, draws: Vec::new(), is_hidden: Table::filled(false, nodes), schedules: BTreeMap::new() }
    }

    /// The parameters that are `defined` keep their values.
    pub fn apply<'a>(
        &mut self,
        setting: &Setting<'a>,
        parsed: &Parsed<'a>,
        evaluator: &mut Evaluator<'a>,
        defined: &[(String, f64)],
    ) -> Result<(), Fault> {
        let no_attribute = |name: Name, choices: &str| {
            fault(format!("{} cannot be set so", quoted(name.text)), parsed.span_of(name), choices)
        };
        match *setting {
            Setting::Parameter(name, expr) => {
                let value = evaluator.constant(expr, parsed)?;
                if defined.iter().all(|(given, _)| *given != name.text[1..]) {
                    evaluator.parameters.insert(&name.text[1..], value);
                }
            }
            Setting::Run(name, expr) => self.set_run(name, evaluator.constant(expr, parsed)?, parsed)?,
            Setting::OfNode(name, attribute, expr) => {
                let (node, value) =
                    (evaluator.node(name.text, parsed.span_of(name))?, evaluator.constant(expr, parsed)?);
                match attribute.text.to_lowercase().as_str() {
                    "istate" if value < 0.0 => self.draws.push(Draw::on_with(node, 0.5)),
                    "istate" => self.draws.push(Draw::among(node, [Level::from(value != 0.0)])),
                    "is_internal" => self.is_hidden[node] = value != 0.0,
                    "refstate" | "in_graph" => {}
                    _ => {
                        return Err(no_attribute(
                            attribute,
                            "a node has `istate`, `is_internal`, `refstate`, `in_graph` and `schedule`",
                        ));
                    }
                }
            }
            Setting::Schedule(name, attribute, ref changes) if attribute.text.eq_ignore_ascii_case("schedule") => {
                let node = evaluator.node(name.text, parsed.span_of(name))?;
                let mut events = Vec::new();
                for &(time, chance) in changes {
                    let draw = Draw::on_with(node, weight((chance, "probability", name), parsed, evaluator)?.min(1.0));
                    events.push((weight((time, "time", name), parsed, evaluator)?, draw, parsed.span_of(attribute)));
                }
                self.schedules.insert(node, events);
            }
            Setting::Joint(ref names, attribute, ref outcomes) if attribute.text.eq_ignore_ascii_case("istate") => {
                self.draws.push(joint_draw(names, outcomes, parsed, evaluator)?);
            }
            Setting::Schedule(_, attribute, _) => return Err(no_attribute(attribute, "only `schedule` takes times")),
            Setting::Joint(_, attribute, _) => {
                return Err(no_attribute(attribute, "a group of nodes has only `istate`"));
            }
        }
        Ok(())
    }

    fn set_run(&mut self, name: Name, value: f64, parsed: &Parsed) -> Result<(), Fault> {
        let (span, shown) = (parsed.span_of(name), quoted(name.text));
        match name.text.to_lowercase().as_str() {
            "max_time" | "time_tick" if !(value > 0.0 && value.is_finite()) => {
                return Err(fault(format!("{shown} is {value}"), span, "it must be above 0"));
            }
            "max_time" => self.run.time = value,
            "time_tick" => self.run.tick = value,
            "discrete_time" => self.run.is_discrete = value != 0.0,
            "seed_pseudorandom" => self.run.seed = value.abs() as u64,
            "init_pop" | "pop_base" | "custom_pop_output" => {
                return Err(fault(
                    format!("{shown} is for a population of cells that divide and die"),
                    span,
                    "banc runs single cells; remove it",
                ));
            }
            idle if IDLE.contains(&idle) => {}
            _ => {
                let known = IDLE.into_iter().chain(["max_time", "time_tick", "discrete_time", "seed_pseudorandom"]);
                return Err(unknown(
                    format!("there is no setting {shown}"),
                    (name.text, span),
                    known,
                    "a parameter starts with `$`",
                ));
            }
        }
        Ok(())
    }

    /// A node without an `istate` is a fair coin.
    pub fn finish(self, levels: &Levels) -> (Start, RunSettings) {
        let visible = self.is_hidden.ids().filter(|&node| !self.is_hidden[node]).collect();
        let schedule = self.schedules.into_values().flatten().collect();
        (Start::anywhere(levels).with(self.draws), RunSettings { visible, schedule, ..self.run })
    }
}

/// `noun` says what it is, in a setting of `node`.
fn weight<'a>(
    (expr, noun, node): (ExprId, &str, Name),
    parsed: &Parsed<'a>,
    evaluator: &mut Evaluator<'a>,
) -> Result<f64, Fault> {
    /// `1 - 0.9 - 0.1` is a little below 0.
    const ROUNDING: f64 = 1e-12;
    let weight = evaluator.constant(expr, parsed)?;
    if (-ROUNDING..1e300).contains(&weight) {
        return Ok(weight.max(0.0));
    }
    let message = format!("a {noun} of {} is {weight}", quoted(node.text));
    Err(fault(message, parsed.span(expr), "it must be a finite number, and not negative"))
}

fn joint_draw<'a>(
    names: &[Name],
    outcomes: &[(ExprId, Vec<ExprId>)],
    parsed: &Parsed<'a>,
    evaluator: &mut Evaluator<'a>,
) -> Result<Draw, Fault> {
    let mut nodes = indexmap::IndexSet::new();
    for &name in names {
        if !nodes.insert(evaluator.node(name.text, parsed.span_of(name))?) {
            return Err(fault(
                format!("{} is named twice", quoted(name.text)),
                parsed.span_of(name),
                "name each node of a group once",
            ));
        }
    }
    let mut weights = Vec::new();
    for (chance, values) in outcomes {
        if values.len() != nodes.len() {
            let message = format!("this gives {} to {}", plural(values.len(), "value"), plural(nodes.len(), "node"));
            return Err(fault(message, parsed.span(*chance), "give one for each"));
        }
        let levels = values
            .iter()
            .map(|&value| Ok(Level::from(evaluator.constant(value, parsed)? != 0.0)))
            .collect::<Result<_, Fault>>()?;
        weights.push((levels, weight((*chance, "weight", names[0]), parsed, evaluator)?));
    }
    if weights.iter().all(|(_, weight)| *weight == 0.0) {
        return Err(fault(
            "every weight of this start is 0".to_owned(),
            parsed.span_of(names[0]),
            "give one a weight above 0",
        ));
    }
    Ok(Draw::weighted(&Vec::from_iter(nodes), weights))
}
