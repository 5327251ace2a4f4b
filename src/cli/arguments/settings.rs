//! The API's options, as the command line's.

use std::ffi::OsStr;

use clap::builder::{PossibleValue, StringValueParser, TypedValueParser};
use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches, Command};

use crate::api::front_end::{FrontEnd, Group, Setting, Shape};

/// Any text passes, since the request checks it. Help and completions still get the choices.
#[derive(Clone)]
struct Unchecked(Shape);

impl TypedValueParser for Unchecked {
    type Value = String;

    fn parse_ref(&self, command: &Command, arg: Option<&Arg>, value: &OsStr) -> Result<String, clap::Error> {
        StringValueParser::new().parse_ref(command, arg, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        let (Shape::Choice(choices) | Shape::Choices(choices)) = self.0 else { return None };
        let explained = |(name, help): (&'static str, &'static str)| match help {
            "" => PossibleValue::new(name),
            _ => PossibleValue::new(name).help(help),
        };
        Some(Box::new(choices().into_iter().map(explained)))
    }
}

pub fn argument(setting: &Setting) -> Arg {
    let Setting { name, shape, value_name, help, .. } = *setting;
    let mut arg = match FrontEnd::LETTERS.iter().find(|(long, _)| *long == name) {
        Some(&(_, letter)) => Arg::new(name).short(letter).overrides_with_all((!shape.is_repeatable()).then_some(name)),
        None => Arg::new(name).long(name).short((name == "verbose").then_some('v')),
    };
    arg = arg.help(help);
    if matches!(shape, Shape::Flag) {
        return arg.action(ArgAction::SetTrue);
    }
    arg.action(if shape.is_repeatable() { ArgAction::Append } else { ArgAction::Set })
        .value_name(value_name)
        .value_parser(Unchecked(shape))
        // An expression may start with a minus.
        .allow_hyphen_values(matches!(shape, Shape::Conditions) || name == "readout")
}

pub fn with_groups(mut command: Command, groups: &[&Group]) -> Command {
    for Group { heading, settings } in groups {
        let heading = Some(*heading).filter(|&heading| heading != "Options");
        command = command.args(settings.iter().map(|setting| argument(setting).help_heading(heading)));
    }
    command
}

/// The text of each value that was given for `setting`.
pub fn given<'a>(setting: &Setting, matches: &'a ArgMatches) -> Vec<&'a str> {
    let is_offered = matches.ids().any(|id| id == setting.name);
    if !is_offered || matches.value_source(setting.name) != Some(ValueSource::CommandLine) {
        return Vec::new();
    }
    match setting.shape {
        Shape::Flag => vec![""],
        _ => matches.get_many::<String>(setting.name).into_iter().flatten().map(String::as_str).collect(),
    }
}
