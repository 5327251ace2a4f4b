//! An update mode as options and results spell it: a word, `({a,b},{c},{*})` or `{(a,b),(c,d,e)}`.

use super::{ComponentId, Entry, Schedule, ScheduleShape, Update};
use crate::diagnostics::{Diagnostic, Speller, quoted};
use crate::ids::Table;

const PUNCTUATION: [char; 5] = ['(', ')', '{', '}', ','];
const FORMS: &str = "write `parallel`, `sequential`, `async`, `permissive`, blocks in turn as `({a,b},{c},{*})`, \
                     or sequences side by side as `{(a,b),(c,d,e)}`";

type Refusal = Box<Diagnostic>;

impl ScheduleShape {
    /// Those round the whole schedule, and those round each group.
    fn brackets(self) -> [[char; 2]; 2] {
        match self {
            Self::BlockSequential => [['(', ')'], ['{', '}']],
            Self::BlockParallel => [['{', '}'], ['(', ')']],
        }
    }
}

impl Update {
    /// `find` gives the component that a name stands for.
    pub fn parse(
        text: &str,
        names: &Table<ComponentId, String>,
        find: impl Fn(&str) -> Result<ComponentId, Refusal>,
    ) -> Result<Self, Refusal> {
        let text = text.trim();
        let shape = match text.chars().next() {
            Some('(') => ScheduleShape::BlockSequential,
            Some('{') => ScheduleShape::BlockParallel,
            _ => return Self::named(text),
        };
        let [outer, inner] = shape.brackets();
        let mut reader = Reader { rest: text };
        let entry = |reader: &mut Reader| match reader.item()? {
            Item::Name(name) => Ok((Entry::Component(find(&name)?), None)),
            Item::Star => Ok((Entry::Rest, None)),
        };
        let groups = reader.list(outer, |reader| reader.list(inner, entry))?;
        if !reader.rest.trim().is_empty() {
            let message = format!("{} stands after the end of the schedule", quoted(reader.rest.trim()));
            return Err(Box::new(Diagnostic::error(message).hint(FORMS)));
        }
        Ok(Self::Scheduled(Schedule::new(shape, &groups, names)?))
    }

    fn named(word: &str) -> Result<Self, Refusal> {
        if let Some((_, update)) = Self::NAMED.into_iter().find(|&(name, _)| name == word) {
            return Ok(update);
        }
        let meant = match word {
            "sync" | "synchronous" => Some("parallel"),
            "asynchronous" => Some("async"),
            "mp" | "most-permissive" | "most permissive" => Some("permissive"),
            _ => Speller::default().closest(word, Self::NAMED.iter().map(|&(name, _)| name)),
        };
        let hint = meant.map_or(FORMS.to_owned(), |name| format!("did you mean `{name}`?"));
        Err(Box::new(Diagnostic::error(format!("there is no update mode {}", quoted(word))).hint(hint)))
    }

    /// The text that [`Self::parse`] reads.
    pub fn spell(&self, names: &Table<ComponentId, String>) -> String {
        self.spell_with(",", |component| in_backticks_if_needed(&names[component]))
    }

    pub fn spell_with(&self, comma: &str, spelling: impl Fn(ComponentId) -> String) -> String {
        let Self::Scheduled(Schedule { shape, groups }) = self else {
            return Self::NAMED.iter().filter(|(_, update)| update == self).map(|&(name, _)| name).collect();
        };
        let [outer, inner] = shape.brackets();
        let enclosed = |[open, close]: [char; 2], items: Vec<String>| format!("{open}{}{close}", items.join(comma));
        let entry = |&entry: &Entry| match entry {
            Entry::Component(component) => spelling(component),
            Entry::Rest => "*".to_owned(),
        };
        enclosed(outer, groups.iter().map(|group| enclosed(inner, group.iter().map(entry).collect())).collect())
    }
}

fn in_backticks_if_needed(name: &str) -> String {
    let is_plain = !name.contains(PUNCTUATION) && !name.contains('`') && name != "*" && name.trim() == name;
    if is_plain { name.to_owned() } else { format!("`{}`", name.replace('`', "``")) }
}

enum Item {
    Name(String),
    Star,
}

struct Reader<'a> {
    rest: &'a str,
}

impl Reader<'_> {
    fn take(&mut self, symbol: char) -> bool {
        let Some(rest) = self.rest.trim_start().strip_prefix(symbol) else { return false };
        self.rest = rest;
        true
    }

    fn expected(&self, what: &str) -> Refusal {
        let rest = self.rest.trim();
        let place = if rest.is_empty() { "at its end".to_owned() } else { format!("before {}", quoted(rest)) };
        Box::new(Diagnostic::error(format!("the schedule needs {what} {place}")).hint(FORMS))
    }

    fn list<T>(
        &mut self,
        [open, close]: [char; 2],
        read: impl Fn(&mut Self) -> Result<T, Refusal>,
    ) -> Result<Vec<T>, Refusal> {
        if !self.take(open) {
            return Err(self.expected(&format!("`{open}`")));
        }
        let mut items = Vec::new();
        while !self.take(close) {
            items.push(read(self)?);
            if !self.take(',') && !self.rest.trim_start().starts_with(close) {
                return Err(self.expected(&format!("`,` or `{close}`")));
            }
        }
        Ok(items)
    }

    fn item(&mut self) -> Result<Item, Refusal> {
        if self.take('`') {
            return self.rest_of_quoted_name().map(Item::Name);
        }
        let (word, rest) = self.rest.split_at(self.rest.find(PUNCTUATION).unwrap_or(self.rest.len()));
        let item = match word.trim() {
            "" => return Err(self.expected("a node")),
            "*" => Item::Star,
            name => Item::Name(name.to_owned()),
        };
        self.rest = rest;
        Ok(item)
    }

    /// Two backticks stand for one.
    fn rest_of_quoted_name(&mut self) -> Result<String, Refusal> {
        let mut name = String::new();
        loop {
            let Some((part, rest)) = self.rest.split_once('`') else {
                self.rest = "";
                return Err(self.expected("a closing backtick"));
            };
            name += part;
            self.rest = rest;
            let Some(rest) = rest.strip_prefix('`') else { return Ok(name) };
            name.push('`');
            self.rest = rest;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read_back(text: &str) -> Result<String, String> {
        let names: Table<ComponentId, String> = ["x[0]", "IL-2 R", "a,`b`"].map(String::from).into_iter().collect();
        let find = |name: &str| Ok(names.ids().find(|&id| names[id] == name).unwrap());
        Update::parse(text, &names, find).map(|update| update.spell(&names)).map_err(|error| error.message.to_string())
    }

    #[test]
    fn names_need_backticks_only_for_the_schedules_own_punctuation() {
        assert_eq!(read_back(" ( { x[0] , IL-2 R, } , {`a,``b```} ) ").unwrap(), "({x[0],IL-2 R},{`a,``b```})");
        assert_eq!(read_back("{(`x[0]`,*)}").unwrap(), "{(x[0],*)}");
        assert_eq!(read_back("async").unwrap(), "async");
    }

    #[test]
    fn a_broken_schedule_says_where() {
        assert_eq!(read_back("(x[0],*)").unwrap_err(), "the schedule needs `{` before `x[0],*)`");
        assert_eq!(read_back("({*}").unwrap_err(), "the schedule needs `,` or `)` at its end");
        assert_eq!(read_back("({,})").unwrap_err(), "the schedule needs a node before `,})`");
        assert_eq!(read_back("({`x})").unwrap_err(), "the schedule needs a closing backtick at its end");
    }
}
