//! `banc equiv`.

use std::path::Path;

use super::arguments::{Equiv, Reading};
use super::session::Session;
use super::supervisor::{self, Stage};
use super::{Failure, Outcome, output, progress};
use crate::diagnostics::{Diagnostic, name_list, plural, quoted};
use crate::elaborate::{Effort, Elaborated, lower_module};
use crate::formats;
use crate::load::unknown_name;
use crate::report::{Format, verdicts};
use crate::study::{ModuleVerdict, Question, Subject, compare_modules, pairs_of_other_names};
use crate::watch::{Stop, Watch};

struct Operand<'a> {
    session: Session<'a>,
    label: String,
    lowered: Elaborated,
    is_network: bool,
}

pub fn run(arguments: Equiv) -> Outcome {
    let (path, format) =
        (arguments.output.path.as_deref(), arguments.output.format("a comparison", &[Format::Text, Format::Json])?);
    let in_file = |text: &'_ str| match text.rsplit_once(':').filter(|_| !Path::new(text).exists()) {
        Some((file, item)) => (file.trim_end_matches(':').to_owned(), Some(item.to_owned())),
        None => (text.to_owned(), None),
    };
    let [left, right] = match &arguments.operands[..] {
        [file, left, right] => [left, right].map(|item| (file.clone(), Some(item.clone()))),
        operands => [in_file(&operands[0]), in_file(&operands[1])],
    };
    let watch = supervisor::watch(arguments.search.timeout);
    let [left, right] = [
        operand(&left.0, left.1.as_deref(), &arguments.reading, &watch)?,
        operand(&right.0, right.1.as_deref(), &arguments.reading, &watch)?,
    ];
    left.session.check_destination(path).and(right.session.check_destination(path))?;
    let names = [left.label.as_str(), &right.label];
    let (is_equivalent, stop) = if left.is_network && right.is_network {
        let count = |context: &_| {
            [&left, &right].map(|operand| Subject::new(&operand.lowered.model).answer(Question::Count, context))
        };
        let counts = arguments.search.run(arguments.search.settings(), &watch, count);
        if let Some(refused) = counts.iter().find(|count| matches!(count.stop, Some(Stop::Inconsistent(_)))) {
            return progress::conclude(refused.stop, 0);
        }
        output::ignoring_closed_pipe(output::write(path, |out| verdicts::write_networks(names, &counts, format, out)))?;
        (counts[0].census == counts[1].census, counts[0].stop.or(counts[1].stop))
    } else if left.is_network == right.is_network {
        for (one, other) in pairs_of_other_names(&left.lowered, &right.lowered) {
            left.session.show(&Diagnostic::note(format!(
                "{} of {} is compared with {} of {}",
                quoted(&one),
                names[0],
                quoted(&other),
                names[1]
            )));
        }
        let verdict = compare_modules(&left.lowered, &right.lowered, &watch)
            .map_err(|(side, error)| [&left, &right][side].session.fail(&error))?;
        output::ignoring_closed_pipe(output::write(path, |out| verdicts::write_modules(names, &verdict, format, out)))?;
        (
            matches!(verdict, ModuleVerdict::Equivalent),
            if let ModuleVerdict::Stopped(stop) = verdict { Some(stop) } else { None },
        )
    } else {
        return Err(Failure::usage("one is a network and the other a module", "compare two networks, or two modules"));
    };
    progress::conclude(stop, 0)?;
    if is_equivalent { Ok(()) } else { Err(Failure::REPORTED) }
}

/// `item` may have parameters, as in `Delay<3>`. Without one, the file must leave no choice.
fn operand<'a>(file: &str, item: Option<&str>, reading: &'a Reading, watch: &Watch) -> Outcome<Operand<'a>> {
    let mut session = Session::open(file.as_ref(), reading, watch)?;
    let label = item.unwrap_or(file).to_owned();
    if session.document.format != formats::Format::Ban {
        let lowered = Elaborated { model: session.model(None)?, ..Elaborated::default() };
        return Ok(Operand { session, label, lowered, is_network: true });
    }
    session.document.program.diagnostics.retain(|diagnostic| diagnostic.is_error());
    session.flush()?;
    let (program, main) = (&session.document.program, session.document.file);
    let (name, args) = item
        .map_or(("", ""), |item| item.strip_suffix('>').and_then(|item| item.split_once('<')).unwrap_or((item, "")));
    let args: Result<Vec<i64>, _> =
        args.split(',').filter(|arg| !arg.trim().is_empty()).map(|arg| arg.trim().parse()).collect();
    let args = args.map_err(|_| {
        Failure::usage(
            format!("{} has a parameter that is not a whole number", quoted(&label)),
            "write it as `Delay<3>`",
        )
    })?;
    let scope = &program.files[&main].scope;
    let names =
        || scope.iter().filter(|&(_, &id)| program.module(program.target(id)).is_some()).map(|(name, _)| name.as_str());
    let has_network = program.modules(main).any(|(_, module)| module.is_network);
    let own: Vec<_> =
        program.modules(main).filter(|(_, module)| module.is_network == has_network).map(|(id, _)| id).collect();
    let definition = match (item, &own[..]) {
        (None, &[only]) => Some(only),
        (None, _) => {
            return Err(Failure::usage(
                format!("say which item of {file} to compare"),
                format!("write `{file}:NAME`; it has {}", name_list(names())),
            ));
        }
        _ => scope.get(name).map(|&id| program.target(id)),
    };
    let found = definition.and_then(|id| Some((id, program.module(id)?.0)));
    let (definition, module) =
        found.ok_or_else(|| Failure::Usage(Some(Box::new(unknown_name("module or network", name, names())))))?;
    if module.params.len() != args.len() {
        return Err(Failure::usage(
            format!("{} takes {}", quoted(&module.name.text), plural(module.params.len(), "parameter")),
            "write them as in `Delay<3>`",
        ));
    }
    let (mut errors, is_network) = (Vec::new(), module.is_network);
    supervisor::enter(Stage::Expanding);
    let lowered = lower_module(program, definition, &args, Effort::Full, &mut errors);
    session.check_watch()?;
    supervisor::enter(Stage::Analysing);
    errors.iter().for_each(|error| session.show(error));
    Ok(Operand { lowered: lowered.ok_or(Failure::REPORTED)?, session, label, is_network })
}
