//! The entries of `--start`, and the start that they come to.

use rustc_hash::FxHashMap;
use smallvec::smallvec;

use super::{Error, Model, names};
use crate::diagnostics::{option, plural, quoted, words};
use crate::ir::{ComponentId, Draw, Level, Start};
use crate::study::spell_draw;

#[derive(Clone, Debug)]
pub enum Entry {
    /// A level for each node, or `None` for any.
    Whole(Vec<Option<u8>>),
    Saved(String),
    Named(String, Value),
    /// For every node that is not named.
    Rest(Value),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Any,
    /// Each level has a weight.
    Among(Vec<(u8, f64)>),
    OnWith(f64),
}

/// What some entries say of a model's nodes.
#[derive(Clone, Default)]
pub struct Stated {
    /// Those of a whole state, or of saved ones. A named node wins over them.
    pub whole: Vec<Draw>,
    pub named: Vec<Draw>,
    pub rest: Option<Value>,
}

impl Value {
    pub fn at(level: u8) -> Self {
        Self::Among(vec![(level, 1.0)])
    }

    pub fn parse(text: &str) -> Option<Self> {
        let weighted = |text: &str| {
            let (level, weight) = text.split_once(':').unwrap_or((text, "1"));
            Some((names::level(level)?, weight.trim().parse().ok().filter(|&weight| (0.0..1e100).contains(&weight))?))
        };
        if text.trim() == "*" {
            Some(Self::Any)
        } else if let Some([low, high]) = names::range(text) {
            Some(Self::Among((low..=high).map(|level| (level, 1.0)).collect()))
        } else if let Some(levels) = text.split('|').map(weighted).collect::<Option<Vec<_>>>() {
            levels.iter().any(|&(_, weight)| weight > 0.0).then_some(Self::Among(levels))
        } else {
            text.trim().parse().ok().filter(|chance| (0.0..=1.0).contains(chance)).map(Self::OnWith)
        }
    }

    pub fn draw(&self, node: ComponentId, model: &Model) -> Result<Draw, Error> {
        let levels = &model.ir.levels;
        Ok(match self {
            Self::Any => Draw::among(node, levels.highest(node).and_below()),
            Self::Among(weights) => {
                let outcome = |&(number, weight): &(u8, f64)| Ok((smallvec![model.level(node, number)?], weight));
                Draw::weighted(&[node], weights.iter().map(outcome).collect::<Result<Vec<_>, Error>>()?)
            }
            &Self::OnWith(chance) if levels.is_multi_valued(node) && chance.fract() != 0.0 => {
                let message = format!("{} has several levels to be on at", quoted(model.ir.name_of(node)));
                return Err(Error::usage(message, "give each level a weight, as in `x=0:0.7|2:0.3`"));
            }
            &Self::OnWith(chance) => Draw::on_with(node, chance),
        })
    }
}

impl Entry {
    pub fn list(texts: &[impl AsRef<str>], model: &Model) -> Result<Vec<Self>, Error> {
        let is_saved = |text: &str| model.ir.saved.starts.iter().any(|(name, _)| name == text.trim());
        let digit = |symbol: char| if symbol == '*' { Some(None) } else { Some(Some(symbol.to_digit(10)? as u8)) };
        let mut entries = Vec::new();
        for text in texts
            .iter()
            .map(AsRef::as_ref)
            .flat_map(|text| if is_saved(text) { vec![text] } else { names::entries(Some(model), text) })
        {
            let digits: Option<Vec<Option<u8>>> = text.trim().chars().map(digit).collect();
            entries.push(match (digits, text.rsplit_once('=')) {
                (Some(digits), _) if digits.len() == model.ir.components.len() || !is_saved(text) => {
                    Self::Whole(digits)
                }
                _ if is_saved(text) => Self::Saved(text.trim().to_owned()),
                _ if text.trim() == "random" => Self::Rest(Value::Any),
                (_, Some((name, value))) => match Value::parse(value) {
                    Some(value) if name.trim() == "*" => Self::Rest(value),
                    Some(value) => Self::Named(name.to_owned(), value),
                    None => return Err(no_value(text)),
                },
                _ if model.ir.saved.is_empty() || model.node(text).is_ok() => return Err(no_value(text)),
                _ => {
                    return Err(model.not_saved(
                        "start",
                        text,
                        model.ir.saved.starts.iter().map(|(name, _)| name.as_str()),
                    ));
                }
            });
        }
        Ok(entries)
    }
}

fn no_value(text: &str) -> Error {
    let hint = "write it as NAME=1 for a level, NAME=* for any, or NAME=0.3 for the probability of being on";
    Error::usage(format!("{} gives no node a value", quoted(text)), hint)
}

impl Stated {
    pub fn new(entries: &[Entry], model: &Model) -> Result<Self, Error> {
        let ir = &model.ir;
        let twice = || Error::usage(words!("{} gives two whole states", option("start")), "keep one");
        let mut stated = Self::default();
        let (mut has_digits, mut has_saved) = (false, false);
        let [mut named, mut saved] = [(); 2].map(|()| FxHashMap::default());
        let add = |draw: Draw, draws: &mut Vec<Draw>, places: &mut FxHashMap<ComponentId, usize>| {
            let place = *places.entry(draw.components[0]).or_insert(draws.len());
            let Some(other) = draws.get(place) else {
                draws.push(draw);
                return Ok(());
            };
            let [name, first, second] =
                [quoted(ir.name_of(draw.components[0])), spell_draw(other, &ir.levels), spell_draw(&draw, &ir.levels)];
            if *other == draw {
                Ok(())
            } else {
                Err(Error::usage(format!("{name} starts at both {first} and {second}"), "keep one"))
            }
        };
        for entry in entries {
            match entry {
                Entry::Whole(digits) if digits.len() != ir.components.len() => {
                    let [digits, nodes] = [plural(digits.len(), "digit"), plural(ir.components.len(), "node")];
                    let hint = "give one digit for each node in order, or a list such as `a=1,b=0`";
                    return Err(Error::usage(words!("{} has {digits}, and the model {nodes}", option("start")), hint));
                }
                Entry::Whole(_) if std::mem::replace(&mut has_digits, true) => return Err(twice()),
                Entry::Whole(digits) => {
                    for (node, digit) in ir.components.ids().zip(digits) {
                        stated.whole.push(digit.map_or(Value::Any, Value::at).draw(node, model)?);
                    }
                }
                Entry::Saved(name) => {
                    has_saved = true;
                    for draw in
                        ir.saved.starts.iter().filter(|(saved, _)| saved == name).take(1).flat_map(|(_, draws)| draws)
                    {
                        add(draw.clone(), &mut stated.whole, &mut saved)?;
                    }
                }
                Entry::Named(name, value) => {
                    for node in model.matching_nodes(name)? {
                        add(value.draw(node, model)?, &mut stated.named, &mut named)?;
                    }
                }
                Entry::Rest(value) if stated.rest.get_or_insert(value.clone()) != value => return Err(twice()),
                Entry::Rest(_) => {}
            }
        }
        if has_digits && (has_saved || stated.rest.is_some()) {
            return Err(twice());
        }
        // As in GINsim, a node that a saved state leaves out may have any level.
        stated.rest = stated.rest.or(has_saved.then_some(Value::Any));
        Ok(stated)
    }

    /// Those of the nodes that it speaks of. A later one wins.
    pub fn draws(&self) -> impl Iterator<Item = &Draw> {
        self.whole.iter().chain(&self.named)
    }

    /// The draws of all the other nodes, if it has an entry for them.
    pub fn others(&self, model: &Model) -> Result<Vec<Draw>, Error> {
        let Some(value) = &self.rest else { return Ok(Vec::new()) };
        let mut is_stated = model.ir.components.map(|_| false);
        for draw in self.draws() {
            is_stated[draw.components[0]] = true;
        }
        is_stated.ids().filter(|&node| !is_stated[node]).map(|node| value.draw(node, model)).collect()
    }

    pub fn start(&self, model: &Model) -> Result<Start, Error> {
        Ok(model.ir.initial_start().with(self.others(model)?.into_iter().chain(self.draws().cloned())))
    }
}

/// The level of its node, if it has only one.
pub fn only_level(draw: &Draw) -> Option<Level> {
    if let [(levels, _)] = &draw.outcomes[..] { Some(levels[0]) } else { None }
}
