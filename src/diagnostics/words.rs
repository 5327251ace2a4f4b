//! Words that name options and questions, which each front end spells in its own way.

use std::fmt;
use std::ops::Deref;

/// Where a message is read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum FrontEnd {
    /// Rust programs get this spelling too.
    #[default]
    CommandLine,
    /// Options are keywords, and questions are methods.
    Python,
    /// Options are arguments, and questions are functions.
    R,
}

/// As a `str`, they are the command line's.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Words {
    text: String,
    /// For Python and for R, unless they name nothing.
    others: Option<Box<[String; 2]>>,
}

/// As `format!`, where each argument after the text is [`Words`].
macro_rules! words {
    ($text:literal $(, $part:expr)* $(,)?) => {
        $crate::diagnostics::Words::for_each(|_front_end| format!($text $(, $part.spelled(_front_end))*))
    };
}
pub(crate) use words;

impl Words {
    pub fn for_each(spell: impl Fn(FrontEnd) -> String) -> Self {
        Self { text: spell(FrontEnd::CommandLine), others: Some(Box::new([FrontEnd::Python, FrontEnd::R].map(spell))) }
    }

    /// For the command line, Python and R, where those follow no rule.
    pub fn each(spellings: [&str; 3]) -> Self {
        Self::for_each(|front_end| spellings[front_end as usize].to_owned())
    }

    pub fn spelled(&self, front_end: FrontEnd) -> &str {
        match (&self.others, front_end) {
            (Some(others), FrontEnd::Python) => &others[0],
            (Some(others), FrontEnd::R) => &others[1],
            _ => &self.text,
        }
    }

    /// `a, b, or c`.
    pub fn alternatives(items: &[Self]) -> Self {
        Self::for_each(|front_end| match &Vec::from_iter(items.iter().map(|item| item.spelled(front_end)))[..] {
            [others @ .., last] if !others.is_empty() => format!("{}, or {last}", others.join(", ")),
            few => few.concat(),
        })
    }
}

impl FrontEnd {
    /// The options that the command line has only a letter for.
    pub(crate) const LETTERS: [(&str, char); 3] = [("define", 'D'), ("libraries", 'L'), ("optimisation", 'O')];

    /// How it writes the option of that name.
    pub fn option(self, name: &str) -> String {
        match (self, Self::LETTERS.iter().find(|(long, _)| *long == name)) {
            (Self::CommandLine, Some((_, letter))) => format!("-{letter}"),
            (Self::CommandLine, None) => format!("--{name}"),
            // It is a keyword of Python's own.
            (Self::Python, _) if name == "from" => "format".to_owned(),
            (Self::Python | Self::R, _) => name.replace('-', "_"),
        }
    }
}

pub fn option(name: &str) -> Words {
    Words::for_each(|front_end| format!("`{}`", front_end.option(name)))
}

pub fn option_at(name: &str, value: &str) -> Words {
    let literal = if value.parse::<f64>().is_ok() { value.to_owned() } else { format!("\"{value}\"") };
    Words::for_each(|front_end| match front_end {
        FrontEnd::CommandLine => format!("`{} {value}`", front_end.option(name)),
        FrontEnd::Python => format!("`{}={literal}`", front_end.option(name)),
        FrontEnd::R => format!("`{} = {literal}`", front_end.option(name)),
    })
}

/// A question that `--emit` asks.
pub fn emission(name: &str) -> Words {
    Words::each([&format!("`--emit {name}`"), &format!("`{name}()`"), &format!("`banc_{name}()`")])
}

/// A question that has a command of its own.
pub fn subcommand(name: &str) -> Words {
    Words::each([&format!("`banc {name}`"), &format!("`{name}()`"), &format!("`banc_{name}()`")])
}

pub fn conversion(format: &str) -> Words {
    Words::each([&format!("`--emit {format}`"), &format!("`convert(\"{format}\")`"), &format!("`emit = \"{format}\"`")])
}

impl From<String> for Words {
    fn from(text: String) -> Self {
        Self { text, others: None }
    }
}

impl From<&str> for Words {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl Deref for Words {
    type Target = str;

    fn deref(&self) -> &str {
        &self.text
    }
}

impl fmt::Display for Words {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.text)
    }
}

#[cfg(test)]
impl PartialEq<&str> for Words {
    fn eq(&self, other: &&str) -> bool {
        self.text == *other
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn options_are_respelled_and_a_users_text_is_not() {
        let node = "`--set`";
        let hint = words!("{node} needs {} or {}", option_at("max-period", "1"), option("define"));
        assert_eq!(hint, "`--set` needs `--max-period 1` or `-D`");
        assert_eq!(hint.spelled(FrontEnd::Python), "`--set` needs `max_period=1` or `define`");
        assert_eq!(hint.spelled(FrontEnd::R), "`--set` needs `max_period = 1` or `define`");
    }
}
