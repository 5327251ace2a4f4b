//! How an option is declared, and how its values are read from their text.

use std::time::Duration;

use super::mutation::Mutation;
use super::names::in_lists;
use super::sampling::{LENGTH_HINT, is_length};
use super::task::Task;
use super::{Error, Model, Options};
use crate::diagnostics::{Speller, Words, grouped, option, quoted, words};
use crate::ir::Number;

/// An option, as every front end offers it.
#[derive(Clone, Copy)]
pub struct Setting {
    /// As the command line has it.
    pub name: &'static str,
    /// What it takes.
    pub shape: Shape,
    /// What stands for its value in help.
    pub value_name: &'static str,
    /// Its line of help.
    pub help: &'static str,
    /// For one of [`Options`].
    pub(super) apply: Option<Apply>,
    /// For one of those that some tasks have no use for.
    pub(super) scope: Option<Scope>,
}

/// There is no model where options are for a whole file.
type Apply = fn(Options, Values, Option<&Model>) -> Result<Options, Error>;

#[derive(Clone, Copy)]
pub(super) struct Scope {
    pub is_given: fn(&Options) -> bool,
    pub is_used: fn(Task, &Options) -> bool,
    /// What it is for.
    pub purpose: &'static str,
}

/// Each name with its line of help, which may be empty.
pub type Choices = fn() -> Vec<(&'static str, &'static str)>;

/// The kinds of value that options take. Each front end knows how its own values become the text of each.
#[derive(Clone, Copy)]
pub enum Shape {
    /// None: it is given or not.
    Flag,
    /// A whole number, from the first to the second.
    Number(u64, u64),
    /// A number above 0, which need not be whole.
    Decimal,
    /// A time.
    Seconds,
    /// A size, such as `4G`.
    Bytes,
    /// One of some names.
    Choice(Choices),
    /// Several of them, between commas.
    Choices(Choices),
    /// Any text.
    Text,
    /// A folder each time.
    Folders,
    /// A file each time.
    Files,
    /// A condition each time.
    Conditions,
    /// Nodes or expressions, between commas.
    Names,
    /// `a=1`, or several of those between commas.
    Levels,
    /// `N=5`.
    Constants,
    /// Some states.
    Start,
    /// A word, the path of a CSV file, or the lines of one.
    Table,
    /// `light=1@0,0@12`.
    Schedules,
}

#[derive(Clone)]
pub(super) enum Value {
    Flag,
    Number(u64),
    Decimal(f64),
    Time(Duration),
    /// A place among the choices.
    Choice(usize),
    Constant(String, Number),
    Text(String),
}

/// What was given for one option. There is at least one value, unless it takes a list.
#[derive(Clone, Copy)]
pub(super) struct Values<'a>(pub &'a [Value]);

/// Options that help shows together.
pub struct Group {
    /// What it shows above them.
    pub heading: &'static str,
    /// In order.
    pub settings: &'static [&'static Setting],
}

impl Setting {
    pub(crate) const fn new(name: &'static str, shape: Shape, value_name: &'static str, help: &'static str) -> Self {
        Self { name, shape, value_name, help, apply: None, scope: None }
    }

    pub(crate) const fn flag(name: &'static str, help: &'static str) -> Self {
        Self::new(name, Shape::Flag, "", help)
    }

    pub(super) const fn applied(self, apply: Apply) -> Self {
        Self { apply: Some(apply), ..self }
    }

    pub(super) const fn only_for(
        self,
        is_given: fn(&Options) -> bool,
        is_used: fn(Task, &Options) -> bool,
        purpose: &'static str,
    ) -> Self {
        Self { scope: Some(Scope { is_given, is_used, purpose }), ..self }
    }

    /// The same option, as one command explains it.
    pub(super) const fn explained(self, help: &'static str) -> Self {
        Self { help, ..self }
    }

    pub(super) fn parse(&self, text: &str) -> Result<Vec<Value>, Error> {
        let values = match self.shape {
            Shape::Choices(choices) => {
                text.split(',').filter(|name| !name.is_empty()).map(|name| choice(name, choices)).collect()
            }
            _ => self.parse_one(text).map(|value| vec![value]),
        };
        let text = quoted(text);
        values.map_err(|hint| Error::usage(words!("{} cannot be {text}", option(self.name)), hint))
    }

    fn parse_one(&self, text: &str) -> Result<Value, Words> {
        match self.shape {
            Shape::Flag => Ok(Value::Flag),
            Shape::Number(least, most) => match text.parse() {
                Ok(number) if (least..=most).contains(&number) => Ok(Value::Number(number)),
                _ => Err(format!("give a whole number from {least} to {}", grouped(most)).into()),
            },
            Shape::Decimal => match text.parse() {
                Ok(length) if is_length(length) => Ok(Value::Decimal(length)),
                _ => Err(LENGTH_HINT.into()),
            },
            Shape::Seconds => {
                seconds(text).map(Value::Time).ok_or("give a number of seconds, such as 0.5 or 60".into())
            }
            Shape::Bytes => bytes(text).map(Value::Number).ok_or("give a size, such as 500M or 4G".into()),
            Shape::Choice(choices) => choice(text, choices),
            Shape::Constants => constant(text).ok_or("write it as NAME=5, with a number, `true` or `false`".into()),
            Shape::Levels if Mutation::parse(text, None).is_none() => Err(Mutation::HINT.into()),
            _ => Ok(Value::Text(text.to_owned())),
        }
    }
}

impl Shape {
    /// What Python and R know it by.
    pub fn name(self) -> &'static str {
        match self {
            Self::Flag => "flag",
            Self::Number(..) => "number",
            Self::Decimal | Self::Seconds => "decimal",
            Self::Bytes => "bytes",
            Self::Choice(_) => "choice",
            Self::Choices(_) | Self::Names => "names",
            Self::Text => "text",
            Self::Folders | Self::Files => "paths",
            Self::Conditions => "conditions",
            Self::Levels => "levels",
            Self::Constants => "constants",
            Self::Start => "start",
            Self::Table => "table",
            Self::Schedules => "schedules",
        }
    }

    /// Whether it may be given several times.
    pub fn is_repeatable(self) -> bool {
        !matches!(
            self,
            Self::Flag
                | Self::Number(..)
                | Self::Decimal
                | Self::Seconds
                | Self::Bytes
                | Self::Choice(_)
                | Self::Text
                | Self::Table
        )
    }
}

/// The shape of an option has decided what its values are.
impl<'a> Values<'a> {
    pub fn number(self) -> u64 {
        let [Value::Number(number)] = self.0 else { unreachable!("it takes a number") };
        *number
    }

    pub fn size(self) -> usize {
        self.number().try_into().unwrap_or(usize::MAX)
    }

    pub fn decimal(self) -> f64 {
        let [Value::Decimal(number)] = self.0 else { unreachable!("it takes a decimal") };
        *number
    }

    pub fn time(self) -> Duration {
        let [Value::Time(time)] = self.0 else { unreachable!("it takes a time") };
        *time
    }

    /// `all` are in the order of its choices.
    pub fn chosen<T: Copy>(self, all: &[T]) -> Vec<T> {
        self.0
            .iter()
            .filter_map(|value| if let Value::Choice(place) = value { Some(all[*place]) } else { None })
            .collect()
    }

    pub fn texts(self) -> Vec<&'a str> {
        self.0
            .iter()
            .filter_map(|value| if let Value::Text(text) = value { Some(text.as_str()) } else { None })
            .collect()
    }

    pub fn names(self, model: Option<&Model>) -> Vec<&'a str> {
        in_lists(model, &self.texts())
    }
}

fn choice(name: &str, choices: Choices) -> Result<Value, Words> {
    let names: Vec<&str> = choices().into_iter().map(|(name, _)| name).collect();
    if let Some(place) = names.iter().position(|known| *known == name) {
        return Ok(Value::Choice(place));
    }
    Err(match Speller::default().closest(name, names.iter().copied()) {
        Some(similar) => format!("did you mean `{similar}`?").into(),
        None => format!("it can be {}", names.join(", ")).into(),
    })
}

fn constant(text: &str) -> Option<Value> {
    let (name, value) = text.rsplit_once('=')?;
    Some(Value::Constant(name.trim().trim_start_matches('$').to_owned(), Number::parse(value)?))
}

fn seconds(text: &str) -> Option<Duration> {
    let seconds: f64 = text.parse().ok()?;
    (seconds >= 0.0).then(|| Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

/// `4G`, `4GB` and `4000` are the same, and `4GiB` is 4 × 2^30.
fn bytes(text: &str) -> Option<u64> {
    let (number, unit) = text.split_at(text.trim_end_matches(char::is_alphabetic).len());
    let number: f64 = number.trim().parse().ok()?;
    let unit = if unit.is_empty() { "M".to_owned() } else { unit.to_ascii_uppercase() };
    let base: f64 = if unit.contains('I') { 1024.0 } else { 1000.0 };
    let prefix = unit.trim_end_matches('B').trim_end_matches('I');
    let power = ["", "K", "M", "G", "T"].iter().position(|&known| known == prefix)?;
    let bytes = number * base.powi(power as i32);
    (bytes >= 1.0).then_some(bytes as u64)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_size_is_in_megabytes_unless_it_has_a_unit() {
        assert_eq!(bytes("4000"), Some(4_000_000_000));
        assert_eq!(bytes("4 gb"), Some(4_000_000_000));
        assert_eq!(bytes("1.5KiB"), Some(1_536));
        assert!(["", "0", "-1G", "4X", "G"].iter().all(|text| bytes(text).is_none()));
    }
}
