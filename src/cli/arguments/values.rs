//! How the value of each option is spelled.

use std::time::Duration;

use clap::ValueEnum;
use clap::builder::{PossibleValue, PossibleValuesParser, RangedU64ValueParser, TypedValueParser};

use crate::api::{Engine, Format, Lint, ModelFormat, Optimisation, Pass, ShardJob};

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Emit {
    /// Every attractor
    Attractors,
    /// Every attractor, with the exact size of its basin
    Basins,
    /// The number of attractors of each period
    Count,
    /// Nodes, gates and time after each pass
    Passes,
    /// The circuit
    Ir,
    /// The acyclic module and its wiring
    Unfolded,
    /// The output functions of that module
    Outputs,
    /// Cranelift's input
    Clif,
    /// Cranelift's output
    Asm,
    /// The model as `.ban` source
    Ban,
    /// The model for BoolNet
    Bnet,
    /// The model as SBML-qual
    Sbml,
    /// The model for AEON
    Aeon,
    /// The model for BooleanNet
    Booleannet,
    /// The model for BNS and CANA
    Cnet,
    /// The signed interaction graph
    Graph,
    /// The state graph
    Dynamics,
}

/// Part `part` of `parts`, from 1.
#[derive(Clone, Copy)]
pub struct PartOfJob {
    pub part: u64,
    pub parts: u64,
}

/// A parser of the names in `choices`, each to the value beside it.
fn one_of<T: Copy + Send + Sync + 'static>(
    choices: impl IntoIterator<Item = (PossibleValue, T)>,
) -> impl TypedValueParser<Value = T> {
    let choices: Vec<(PossibleValue, T)> = choices.into_iter().collect();
    let names = PossibleValuesParser::new(choices.iter().map(|(name, _)| name.clone()));
    names.try_map(move |given| {
        let chosen = choices.iter().find(|(name, _)| name.matches(&given, false));
        chosen.map(|&(_, value)| value).ok_or("it is none of the choices")
    })
}

fn explained(name: &'static str, help: &'static str) -> PossibleValue {
    PossibleValue::new(name).help(help)
}

pub fn format() -> impl TypedValueParser<Value = Format> {
    one_of(Format::ALL.map(|format| (format.name().into(), format)))
}

pub fn lint() -> impl TypedValueParser<Value = Lint> {
    one_of(Lint::ALL.map(|lint| (lint.code().into(), lint)))
}

pub fn model_format() -> impl TypedValueParser<Value = ModelFormat> {
    one_of(ModelFormat::ALL.map(|format| {
        let aliases: &[&str] = if format == ModelFormat::Bnet { &["boolnet", "csv"] } else { &[] };
        (PossibleValue::new(format.name()).aliases(aliases), format)
    }))
}

pub fn engine() -> impl TypedValueParser<Value = Engine> {
    let help = |engine| match engine {
        Engine::Auto => "Choose for each independent part of the network",
        Engine::Jit => "Enumerate the states with compiled code",
        Engine::Sat => "Search with a SAT solver",
        Engine::Bdd => "Use binary decision diagrams (BDDs)",
    };
    one_of(Engine::all().iter().map(move |&engine| (explained(engine.name(), help(engine)), engine)))
}

pub fn optimisation() -> impl TypedValueParser<Value = Optimisation> {
    one_of([
        (explained("0", "No pass"), Optimisation::None),
        (explained("1", "The cheap passes"), Optimisation::Cheap),
        (explained("2", "All passes"), Optimisation::Full),
    ])
}

pub fn pass() -> impl TypedValueParser<Value = Pass> {
    let help = |pass| match pass {
        Pass::Simplify => "Rewrite each rule with fewer gates and only its essential regulators",
        Pass::Constants => "Propagate constants",
        Pass::Merge => "Merge nodes whose rules are equal or opposite",
        Pass::Inputs => "Drop nodes that read only free inputs",
        Pass::Prune => "Drop nodes that feed no cycle",
        Pass::Paper => "Unfold, compute output functions, synthesise and rewire",
        Pass::Retime => "Move delays across gates to where fewer are needed",
        Pass::Depend => "Drop nodes that the others determine after one update",
        Pass::Fuse => "Recode groups of nodes in one fewer",
    };
    one_of(Pass::ALL.map(|pass| (explained(pass.name(), help(pass)), pass)))
}

pub fn positive<T: TryFrom<u64> + Clone + Send + Sync + 'static>(most: u64) -> RangedU64ValueParser<T> {
    RangedU64ValueParser::new().range(1..=most)
}

pub fn part_of_job(text: &str) -> Result<PartOfJob, &'static str> {
    if let Some((part, parts)) = text.split_once('/')
        && let (Ok(part), Ok(parts)) = (part.parse(), parts.parse())
        && (1..=parts).contains(&part)
        && parts <= ShardJob::MOST_PARTS
    {
        return Ok(PartOfJob { part, parts });
    }
    Err("write it as I/N, with I from 1 to N, and N up to 1,000,000")
}

/// Reads `N=5`.
pub fn definition(text: &str) -> Result<(String, i64), &'static str> {
    const HINT: &str = "write it as NAME=5, with a whole number, `true` or `false`";
    let (name, value) = text.rsplit_once('=').ok_or(HINT)?;
    let value = match value.trim() {
        "false" => 0,
        "true" => 1,
        number => number.parse().map_err(|_| HINT)?,
    };
    Ok((name.trim().to_owned(), value))
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    const HINT: &str = "give a number of seconds, such as 0.5 or 60";
    let seconds = text.parse().map_err(|_| HINT)?;
    Duration::try_from_secs_f64(seconds).map_err(|_| HINT)
}

/// `4G`, `4GB` and `4000` are the same, and `4GiB` is 4 × 2^30.
pub fn bytes(text: &str) -> Result<u64, &'static str> {
    const HINT: &str = "give a size, such as 500M or 4G";
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let number: f64 = number.trim().parse().map_err(|_| HINT)?;
    let unit = if unit.is_empty() { "M".to_owned() } else { unit.to_ascii_uppercase() };
    let base: f64 = if unit.contains('I') { 1024.0 } else { 1000.0 };
    let prefix = unit.trim_end_matches('B').trim_end_matches('I');
    let power = ["", "K", "M", "G", "T"].iter().position(|&known| known == prefix).ok_or(HINT)?;
    let bytes = number * base.powi(power as i32);
    if bytes >= 1.0 { Ok(bytes as u64) } else { Err(HINT) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_size_is_in_megabytes_unless_it_has_a_unit() {
        assert_eq!(bytes("4000"), Ok(4_000_000_000));
        assert_eq!(bytes("4 gb"), Ok(4_000_000_000));
        assert_eq!(bytes("1.5KiB"), Ok(1_536));
        assert!(["", "0", "-1G", "4X", "G"].iter().all(|text| bytes(text).is_err()));
    }

    #[test]
    fn parts_count_from_one() {
        assert!(part_of_job("1/1").is_ok());
        assert!(["0/2", "3/2", "1/1000001", "1", "a/b"].iter().all(|text| part_of_job(text).is_err()));
    }
}
