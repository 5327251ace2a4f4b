//! JSON with one field, and one item of a long list, on each line. Lists are streamed.

use std::io::Result;

use serde_json::{Value, json};

use super::Out;
use crate::engines::{Attractor, Census};
use crate::ir::State;
use crate::study::Heading;

const SCHEMA: u32 = 1;

pub struct Document<'a> {
    out: Out<'a>,
}

impl<'a> Document<'a> {
    pub fn new(out: Out<'a>) -> Result<Self> {
        write!(out, "{{\n  \"schema\": {SCHEMA}")?;
        Ok(Self { out })
    }

    pub fn about(heading: &Heading, out: Out<'a>) -> Result<Self> {
        let mut document = Self::new(out)?;
        document.field("network", json!(heading.network))?;
        document.field("nodes", json!(heading.nodes))?;
        if !heading.held.is_empty() {
            document.field(
                "held",
                Value::Object(
                    heading.held.iter().map(|(name, value)| (name.clone(), u8::from(*value).into())).collect(),
                ),
            )?;
        }
        heading.condition.iter().try_for_each(|condition| document.field("where", json!(condition)))?;
        heading.max_period.iter().try_for_each(|most| document.field("max_period", json!(most)))?;
        Ok(document)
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
        let (mut line, mut is_empty) = (Vec::new(), true);
        for item in items {
            line.clear();
            line.extend_from_slice(if std::mem::take(&mut is_empty) { b"\n    " } else { b",\n    " });
            write_item(item, &mut line);
            self.out.write_all(&line)?;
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

pub fn push_state(state: &State, line: &mut Vec<u8>) {
    line.push(b'"');
    state.write_digits(line);
    line.push(b'"');
}

/// `more` holds any further fields, each after a comma.
pub fn push_attractor(attractor: &Attractor, more: &str, line: &mut Vec<u8>) {
    line.extend(b"{\"period\": ".iter().chain(attractor.period().to_string().as_bytes()).chain(b", \"states\": ["));
    for (phase, state) in attractor.states.iter().enumerate() {
        line.extend_from_slice(if phase > 0 { b", " } else { b"" });
        push_state(state, line);
    }
    line.extend(b"]".iter().chain(more.as_bytes()).chain(b"}"));
}

pub fn periods(census: &Census) -> Value {
    Value::Object(census.periods().map(|(period, count)| (period.to_string(), json!(count.to_string()))).collect())
}

pub fn basin_field(attractor: &Attractor) -> String {
    attractor.basin.as_ref().map_or(String::new(), |basin| format!(", \"basin\": \"{basin}\""))
}
