//! JSON with one field, and one item of a long list, on each line. Lists are streamed.

use std::io::Result;

use num_bigint::BigUint;
use serde_json::{Value, json};

use super::Out;
use crate::engines::{Attractor, Census};
use crate::ir::{Levels, Mode, Roster, Space, State};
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
        writer.field("update", json!(heading.update.spell(&heading.roster.names)))?;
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
        mut write_item: impl FnMut(T, &mut Line) -> Result<()>,
    ) -> Result<()> {
        write!(self.out, ",\n  \"{key}\": [")?;
        let mut line = Line { bytes: Vec::new(), out: &mut *self.out };
        let mut is_empty = true;
        for item in items {
            line.push(if is_empty { "\n    " } else { ",\n    " })?;
            write_item(item, &mut line)?;
            is_empty = false;
        }
        line.push(if is_empty { "]" } else { "\n  ]" })?;
        line.flush()
    }

    pub fn values(&mut self, key: &str, items: impl IntoIterator<Item = Value>) -> Result<()> {
        self.list(key, items, |value, line| line.push(&value.to_string()))
    }

    pub fn finish(self) -> Result<()> {
        self.out.write_all(b"\n}\n")
    }
}

/// Text on its way out. It goes in pieces, since one attractor may take hundreds of megabytes.
pub struct Line<'a> {
    bytes: Vec<u8>,
    out: Out<'a>,
}

impl Line<'_> {
    #[inline]
    pub fn push(&mut self, text: &str) -> Result<()> {
        const PIECE_BYTES: usize = 1 << 16;
        self.bytes.extend_from_slice(text.as_bytes());
        if self.bytes.len() >= PIECE_BYTES { self.flush() } else { Ok(()) }
    }

    fn flush(&mut self) -> Result<()> {
        self.out.write_all(&self.bytes)?;
        self.bytes.clear();
        Ok(())
    }
}

pub fn push_state(state: &State, levels: &Levels, line: &mut Line) -> Result<()> {
    line.bytes.push(b'"');
    levels.write_digits(state, &mut line.bytes);
    line.push("\"")
}

/// `more` holds any further fields, each after a comma.
pub fn push_attractor(attractor: &Attractor, heading: &Heading, more: &str, line: &mut Line) -> Result<()> {
    let levels = &heading.roster.levels;
    line.push("{")?;
    if heading.has_periods() {
        push_cycle(attractor.states(), levels, line)?;
    } else {
        push_space(&attractor.enclosure(), &heading.roster, line)?;
    }
    if heading.update.mode() == Mode::Asynchronous {
        line.push(", \"state\": ")?;
        push_state(&attractor.states()[0], levels, line)?;
    }
    line.push(more)?;
    line.push("}")
}

fn push_cycle(states: &[State], levels: &Levels, line: &mut Line) -> Result<()> {
    line.push("\"period\": ")?;
    line.push(&states.len().to_string())?;
    line.push(", \"states\": [")?;
    for (phase, state) in states.iter().enumerate() {
        if phase > 0 {
            line.push(", ")?;
        }
        push_state(state, levels, line)?;
    }
    line.push("]")
}

fn push_space(space: &Space, roster: &Roster, line: &mut Line) -> Result<()> {
    line.push(&format!("\"space\": \"{}\"", roster.levels.spell_space(space)))?;
    match ranges(space, roster) {
        Some(ranges) => line.push(&format!(", \"ranges\": {ranges}")),
        None => Ok(()),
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
        let attractor = Attractor::cycle(states, Some(3u8.into()));
        let mut line = Line { bytes: Vec::new(), out: &mut std::io::sink() };
        let heading = Subject::new(&read("a, b\nb, a").unwrap()).heading(Periods::Any);
        push_attractor(&attractor, &heading, &basin_field(&attractor), &mut line).unwrap();
        assert_eq!(String::from_utf8_lossy(&line.bytes), r#"{"period": 2, "states": ["01", "10"], "basin": "3"}"#);
    }
}
