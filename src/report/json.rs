//! Results as data, and as JSON with one field, and one object of a list, on each line. Lists are streamed.

use std::io::{BufWriter, Result, Write};

use num_bigint::BigUint;
use serde::{Serialize, Serializer};
use serde_json::ser::Formatter;

use super::Out;
use crate::engines::runs::Runs;
use crate::engines::{Attractor, Basins, Census};
use crate::ir::{Levels, Mode, Naming, Number, Space, State};
use crate::schema::{self, About, Big, Named, Nodes, Sampling, Wholeness};
use crate::study::{Details, Estimate, Extent, Heading, Mutant, Probability, Readout, SignalName, Unsettled};
use crate::watch::Stop;

/// A result's fields, for a caller that does not know its type.
pub trait Data {
    fn write_json(&self, out: Out) -> Result<()>;

    fn tree(&self) -> ciborium::Value;
}

impl<T: Serialize> Data for T {
    fn write_json(&self, out: Out) -> Result<()> {
        #[derive(Serialize)]
        struct Document<'a, T> {
            schema: u32,
            #[serde(flatten)]
            fields: &'a T,
        }
        // A result is written in very many small pieces, which should not each go through `dyn Write`.
        let mut out = BufWriter::with_capacity(1 << 16, out);
        let mut serializer = serde_json::Serializer::with_formatter(&mut out, Layout::default());
        Document { schema: schema::VERSION, fields: self }.serialize(&mut serializer)?;
        out.flush()
    }

    fn tree(&self) -> ciborium::Value {
        ciborium::Value::serialized(self).expect("a result has only numbers, text, lists and maps")
    }
}

#[derive(Default)]
struct Layout {
    /// The objects and lists that are open.
    depth: usize,
    is_in_a_list: bool,
    /// Whether that list, which is one of the result's own fields, has broken lines.
    has_lines: bool,
}

impl Formatter for Layout {
    fn begin_object<W: Write + ?Sized>(&mut self, out: &mut W) -> Result<()> {
        self.depth += 1;
        let is_item = self.depth == 3 && self.is_in_a_list;
        self.has_lines |= is_item;
        out.write_all(if is_item { b"\n    {" } else { b"{" })
    }

    fn end_object<W: Write + ?Sized>(&mut self, out: &mut W) -> Result<()> {
        self.depth -= 1;
        out.write_all(if self.depth == 0 { b"\n}\n" } else { b"}" })
    }

    fn begin_object_key<W: Write + ?Sized>(&mut self, out: &mut W, is_first: bool) -> Result<()> {
        out.write_all(match (self.depth, is_first) {
            (1, true) => b"\n  ",
            (1, false) => b",\n  ",
            (_, true) => b"",
            (_, false) => b", ",
        })
    }

    fn begin_object_value<W: Write + ?Sized>(&mut self, out: &mut W) -> Result<()> {
        out.write_all(b": ")
    }

    fn begin_array<W: Write + ?Sized>(&mut self, out: &mut W) -> Result<()> {
        self.depth += 1;
        self.is_in_a_list |= self.depth == 2;
        out.write_all(b"[")
    }

    fn begin_array_value<W: Write + ?Sized>(&mut self, out: &mut W, is_first: bool) -> Result<()> {
        match (is_first, self.depth) {
            (true, _) => Ok(()),
            (false, 2) => out.write_all(b","),
            (false, _) => out.write_all(b", "),
        }
    }

    fn end_array<W: Write + ?Sized>(&mut self, out: &mut W) -> Result<()> {
        self.depth -= 1;
        self.is_in_a_list &= self.depth > 1;
        let ends_lines = self.depth == 1 && std::mem::take(&mut self.has_lines);
        out.write_all(if ends_lines { b"\n  ]" } else { b"]" })
    }
}

/// A list whose items are made as they are written.
pub struct Items<F>(pub F);

impl<F: Fn() -> I, I: IntoIterator<Item: Serialize>> Serialize for Items<F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0())
    }
}

/// Each is a string of digits.
pub struct States<'a>(pub &'a [State], pub &'a Levels);

impl Serialize for States<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        use serde::ser::{Error, SerializeSeq};
        let mut list = serializer.serialize_seq(Some(self.0.len()))?;
        let mut digits = Vec::new();
        for state in self.0 {
            digits.clear();
            self.1.write_digits(state, &mut digits);
            list.serialize_element(str::from_utf8(&digits).map_err(S::Error::custom)?)?;
        }
        list.end()
    }
}

pub fn nodes(network: &str, naming: &Naming) -> Nodes {
    let labels = naming.labels().map(|labels| labels.to_vec());
    Nodes { network: network.to_owned(), nodes: naming.names.to_vec(), labels, levels: naming.highest_levels() }
}

pub fn about(heading: &Heading) -> About {
    About {
        model: nodes(&heading.network, &heading.naming),
        defined: numbers_by_name(&heading.defined),
        held: levels_by_name(&heading.held, &heading.naming),
        altered: heading.edits.clone(),
        start: heading.start.as_ref().map(|(text, _)| text.clone()),
        starts: heading.start.as_ref().map(|(_, states)| states.into()),
        update: Some(heading.update.spell(&heading.naming.names)),
        condition: heading.condition.clone(),
        max_period: heading.max_period.and_then(std::num::NonZero::new),
    }
}

pub fn numbers_by_name(defined: &[(String, Number)]) -> Named<serde_json::Number> {
    let in_json = |number| match number {
        Number::Whole(whole) => whole.into(),
        Number::Real(real) => serde_json::Number::from_f64(real.0).expect("a definition is finite"),
    };
    defined.iter().map(|(name, number)| (name.clone(), in_json(*number))).collect()
}

pub fn levels_by_name(held: &Mutant, naming: &Naming) -> Named<u8> {
    held.iter().map(|&(component, level)| (naming.names[component].clone(), level.number())).collect()
}

pub fn wholeness(complete: bool, stop: Option<Stop>) -> Wholeness {
    Wholeness { complete, stopped: stop.map(Stop::reason) }
}

/// What marks a result as an estimate, if it is one.
pub fn sampling(runs: Option<Runs>, samples: &BigUint, unsettled: Option<Unsettled>) -> Option<Sampling> {
    Some(Sampling {
        estimated: true,
        samples: samples.try_into().ok(),
        seed: runs?.seed.to_string(),
        unsettled: unsettled.map(|unsettled| unsettled.share),
        lists_all: unsettled.map(|unsettled| unsettled.lists_all),
    })
}

pub fn estimate_of(probability: Probability) -> Option<schema::Estimate> {
    let Probability::Estimated { hits, runs } = probability else { return None };
    Some(estimate(&hits.into(), &runs.into()))
}

/// What the read-outs do in one phenotype.
#[derive(Default, Serialize)]
pub struct Kind {
    readouts: Named<&'static str>,
    #[serde(skip_serializing_if = "Named::is_empty")]
    levels: Named<i64>,
    #[serde(skip_serializing_if = "Named::is_empty")]
    ranges: Named<[i64; 2]>,
}

pub fn kind(names: &[SignalName], extents: &[Extent]) -> Kind {
    let mut kind = Kind::default();
    for (name, readout) in Readout::by_name(names, extents) {
        kind.readouts.insert(name.to_owned(), readout.activity.name());
        kind.levels.extend(readout.level.map(|level| (name.to_owned(), level)));
        kind.ranges.extend(readout.range.map(|range| (name.to_owned(), range)));
    }
    kind
}

pub fn estimate(hits: &BigUint, samples: &BigUint) -> schema::Estimate {
    let Estimate { share, low, high } = Estimate::of(hits, samples);
    schema::Estimate { hits: hits.try_into().ok(), share, interval: [low, high] }
}

pub fn basins(basins: &Basins) -> schema::Basins {
    schema::Basins { weak_basin: (&basins.weak).into(), strong_basin: (&basins.strong).into() }
}

pub fn attractor<'a>(
    attractor: &'a Attractor,
    details: &'a Details,
    heading: &'a Heading,
) -> schema::Attractor<States<'a>> {
    let (states, levels) = (attractor.states(), &heading.naming.levels);
    let mode = heading.update.mode();
    schema::Attractor {
        period: heading.has_periods().then_some(states.len()),
        states: heading
            .has_periods()
            .then_some(states)
            .or(details.states.as_deref())
            .map(|states| States(states, levels)),
        size: details.size.as_ref().map(Big::from),
        hull: details.hull.as_ref().map(|hull| space(hull, &heading.naming)),
        basins: details.basins.as_ref().map(basins),
        space: (mode != Mode::Deterministic).then(|| space(&attractor.enclosure(), &heading.naming)),
        state: (mode == Mode::Asynchronous).then(|| levels.spell(&states[0])),
        basin: attractor.basin.as_ref().map(Big::from),
        probability: details.probability.map(Probability::value),
        estimate: details.probability.and_then(estimate_of),
        in_minimal_trap_space: None,
    }
}

pub fn space(space: &Space, naming: &Naming) -> schema::Space {
    let mut ranges = Named::new();
    for component in naming.levels.multi_valued() {
        if let Some(range) = naming.levels.narrower_range(space, component) {
            ranges.insert(naming.names[component].clone(), range.map(|level| level.number()));
        }
    }
    schema::Space { space: naming.levels.spell_space(space), ranges }
}

pub fn periods(census: &Census) -> Named<Big> {
    census.periods().map(|(period, count)| (period.to_string(), count.into())).collect()
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn each_field_and_each_object_of_a_list_has_a_line() {
        let mut bytes = Vec::new();
        let fields = json!({"none": [], "two": [{"a": [1, 2], "b": {}}, {}], "map": {"c": {}}, "names": ["\"", "d"]});
        fields.write_json(&mut bytes).unwrap();
        let expected = r#"{
  "schema": 1,
  "none": [],
  "two": [
    {"a": [1, 2], "b": {}},
    {}
  ],
  "map": {"c": {}},
  "names": ["\"","d"]
}
"#;
        assert_eq!(String::from_utf8_lossy(&bytes), expected);
    }
}
