//! JSON with one field, and one item of a long list, on each line. Lists are streamed.

use std::io::Result;

use num_bigint::BigUint;
use serde_json::{Value, json};

use super::Out;
use crate::engines::{Attractor, Census};
use crate::ir::{Levels, Mode, Roster, Space, State, Update};
use crate::study::{Heading, Question};

const SCHEMA: u32 = 1;

/// Writes one object, a field at a time.
pub struct JsonWriter<'a> {
    out: Out<'a>,
}

impl<'a> JsonWriter<'a> {
    pub fn new(out: Out<'a>) -> Result<Self> {
        write!(out, "{{\n  \"schema\": {SCHEMA}")?;
        Ok(Self { out })
    }

    /// Starts with the fields that say what the result is about.
    pub fn about(heading: &Heading, out: Out<'a>) -> Result<Self> {
        let mut writer = Self::new(out)?;
        writer.field("network", json!(heading.network))?;
        writer.roster(&heading.roster)?;
        if !heading.defined.is_empty() {
            let defined = heading.defined.iter().map(|(name, value)| (name.clone(), json!(value)));
            writer.field("defined", Value::Object(defined.collect()))?;
        }
        if !heading.held.is_empty() {
            let held = heading
                .held
                .iter()
                .map(|&(component, level)| (heading.roster.names[component].clone(), json!(level.number())));
            writer.field("held", Value::Object(held.collect()))?;
        }
        if heading.update != Update::Parallel {
            writer.field("update", json!(heading.update.spell(&heading.roster.names)))?;
        }
        if let Some(condition) = &heading.condition {
            writer.field("where", json!(condition))?;
        }
        if let Some(most) = heading.max_period {
            writer.field("max_period", json!(most))?;
        }
        Ok(writer)
    }

    /// `levels` and `labels` are there only where they say something.
    pub fn roster(&mut self, roster: &Roster) -> Result<()> {
        self.field("nodes", json!(*roster.names))?;
        if let Some(labels) = roster.labels() {
            self.field("labels", json!(**labels))?;
        }
        if let Some(levels) = roster.highest_levels() {
            self.field("levels", json!(levels))?;
        }
        Ok(())
    }

    /// The fields that mark a result as an estimate, if it is one.
    pub fn sampling(&mut self, question: Question, samples: &BigUint) -> Result<()> {
        let Question::Samples { seed, .. } = question else { return Ok(()) };
        self.field("estimated", json!(true))?;
        self.field("samples", json!(u64::try_from(samples).ok()))?;
        self.field("seed", json!(seed.to_string()))
    }

    pub fn field(&mut self, key: &str, value: Value) -> Result<()> {
        write!(self.out, ",\n  \"{key}\": {value}")
    }

    /// `write_item` appends one item's JSON.
    pub fn list<T>(
        &mut self,
        key: &str,
        items: impl IntoIterator<Item = T>,
        mut write_item: impl FnMut(T, &mut Vec<u8>),
    ) -> Result<()> {
        write!(self.out, ",\n  \"{key}\": [")?;
        let mut line = Vec::new();
        let mut is_empty = true;
        for item in items {
            line.clear();
            if !is_empty {
                line.push(b',');
            }
            line.extend_from_slice(b"\n    ");
            write_item(item, &mut line);
            self.out.write_all(&line)?;
            is_empty = false;
        }
        self.out.write_all(if is_empty { b"]" } else { b"\n  ]" })
    }

    pub fn values(&mut self, key: &str, items: impl IntoIterator<Item = Value>) -> Result<()> {
        self.list(key, items, |value, line| line.extend(value.to_string().bytes()))
    }

    pub fn finish(self) -> Result<()> {
        self.out.write_all(b"\n}\n")
    }
}

pub fn push_state(state: &State, levels: &Levels, line: &mut Vec<u8>) {
    line.push(b'"');
    levels.write_digits(state, line);
    line.push(b'"');
}

/// `more` holds any further fields, each after a comma.
pub fn push_attractor(attractor: &Attractor, heading: &Heading, more: &str, line: &mut Vec<u8>) {
    let levels = &heading.roster.levels;
    line.push(b'{');
    match &attractor.space {
        None => push_cycle(&attractor.states, levels, line),
        Some(space) => push_space(space, &heading.roster, line),
    }
    if heading.update.mode() == Mode::Asynchronous {
        line.extend_from_slice(b", \"state\": ");
        push_state(&attractor.states[0], levels, line);
    }
    line.extend_from_slice(more.as_bytes());
    line.push(b'}');
}

fn push_cycle(states: &[State], levels: &Levels, line: &mut Vec<u8>) {
    line.extend_from_slice(b"\"period\": ");
    line.extend_from_slice(states.len().to_string().as_bytes());
    line.extend_from_slice(b", \"states\": [");
    for (phase, state) in states.iter().enumerate() {
        if phase > 0 {
            line.extend_from_slice(b", ");
        }
        push_state(state, levels, line);
    }
    line.push(b']');
}

fn push_space(space: &Space, roster: &Roster, line: &mut Vec<u8>) {
    line.extend(format!("\"space\": \"{}\"", roster.levels.spell_space(space)).bytes());
    if let Some(ranges) = ranges(space, roster) {
        line.extend(format!(", \"ranges\": {ranges}").bytes());
    }
}

/// The lowest and the highest level of each node that is free in `space`, but not over all its levels. `None` if there is none.
pub fn ranges(space: &Space, roster: &Roster) -> Option<Value> {
    let mut ranges = serde_json::Map::new();
    for component in roster.levels.multi_valued() {
        if let Some(range) = roster.levels.narrower_range(space, component) {
            ranges.insert(roster.names[component].clone(), json!(range.map(|level| level.number())));
        }
    }
    if ranges.is_empty() { None } else { Some(ranges.into()) }
}

/// Counts are strings, since they can be too large for a reader's numbers.
pub fn periods(census: &Census) -> Value {
    Value::Object(census.periods().map(|(period, count)| (period.to_string(), json!(count.to_string()))).collect())
}

/// For the `more` of [`push_attractor`].
pub fn basin_field(attractor: &Attractor) -> String {
    match &attractor.basin {
        Some(basin) => format!(", \"basin\": \"{basin}\""),
        None => String::new(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engines::Periods;
    use crate::properties::read;
    use crate::study::Subject;

    #[test]
    fn each_item_has_a_line_and_an_empty_list_has_none() -> Result<()> {
        let mut bytes = Vec::new();
        let mut writer = JsonWriter::new(&mut bytes)?;
        writer.values("none", [])?;
        writer.values("two", [json!(1), json!("\"")])?;
        writer.finish()?;
        let expected = "{\n  \"schema\": 1,\n  \"none\": [],\n  \"two\": [\n    1,\n    \"\\\"\"\n  ]\n}\n";
        assert_eq!(String::from_utf8_lossy(&bytes), expected);
        Ok(())
    }

    #[test]
    fn an_attractor_is_one_line_with_its_basin_as_a_string() {
        let states = vec![State::parse("01").unwrap(), State::parse("10").unwrap()];
        let attractor = Attractor { states, basin: Some(3u8.into()), space: None };
        let mut line = Vec::new();
        let heading = Subject::new(&read("a, b\nb, a").unwrap()).heading(Periods::Any);
        push_attractor(&attractor, &heading, &basin_field(&attractor), &mut line);
        assert_eq!(String::from_utf8_lossy(&line), r#"{"period": 2, "states": ["01", "10"], "basin": "3"}"#);
    }
}
