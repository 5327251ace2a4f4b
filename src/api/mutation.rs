//! The entries of `--set`, and the mutants that a file saves.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Error, ErrorKind, Model, Options, names};
use crate::diagnostics::{emission, option, quoted, words};
use crate::ir::{ComponentId, Cones, Edit, Kinetics, Variant};
use crate::load::unknown_name;

/// One entry of `--set`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Mutation {
    /// From the first level to the second, which may be the same.
    Within(String, [u8; 2]),
    Free(String),
    /// With its regulator first.
    Interaction([String; 2], u8),
}

impl Mutation {
    pub const HINT: &str =
        "write it as NAME=0 or NAME=1, with a higher level up to 9, as NAME=1..2, NAME=free or A->B=0";

    pub fn parse(text: &str, model: Option<&Model>) -> Option<Self> {
        let (name, value) = text.rsplit_once('=')?;
        if let Some((regulator, target)) = name.split_once("->")
            && model.is_none_or(|model| model.node(name).is_err())
        {
            return Some(Self::Interaction([regulator, target].map(String::from), names::level(value)?));
        }
        if value.trim() == "free" {
            return Some(Self::Free(name.to_owned()));
        }
        Some(Self::Within(
            name.to_owned(),
            names::level(value).map(|level| [level; 2]).or_else(|| names::range(value))?,
        ))
    }

    /// Fails if two of them are about one node, and differ.
    pub fn list(texts: &[&str], model: Option<&Model>) -> Result<Vec<Self>, Error> {
        let mut values = FxHashMap::default();
        let mut mutations = Vec::new();
        for entry in texts.iter().flat_map(|text| names::entries(model, text)) {
            let mutation = Self::parse(entry, model);
            let mutation =
                mutation.ok_or_else(|| Error::usage(format!("{} gives no node a value", quoted(entry)), Self::HINT))?;
            for subject in model.map(|model| mutation.subjects(model)).transpose()?.unwrap_or_default() {
                let value = mutation.value();
                if let Some(other) = values.insert(subject, value.clone()).filter(|other| *other != value) {
                    let name = quoted(entry.rsplit_once('=').map_or(entry, |(name, _)| name));
                    let message =
                        format!("{name} is set to both {} and {}", (&value).min(&other), (&value).max(&other));
                    return Err(Error::usage(message, words!("keep one {}", option("set"))));
                }
            }
            mutations.push(mutation);
        }
        Ok(mutations)
    }

    fn value(&self) -> String {
        match self {
            Self::Within(_, [low, high]) if low != high => format!("{low}..{high}"),
            Self::Within(_, [level, _]) | Self::Interaction(_, level) => level.to_string(),
            Self::Free(_) => "free".to_owned(),
        }
    }

    /// Each is a node, with the regulator if it is about an interaction.
    fn subjects(&self, model: &Model) -> Result<Vec<(ComponentId, Option<ComponentId>)>, Error> {
        Ok(match self {
            Self::Within(name, _) | Self::Free(name) => {
                model.matching_nodes(name)?.into_iter().map(|node| (node, None)).collect()
            }
            Self::Interaction([regulator, target], _) => vec![(model.node(target)?, Some(model.node(regulator)?))],
        })
    }
}

impl Model {
    /// A later mutation of a node takes the place of an earlier one.
    pub(super) fn variant(&self, mutations: &[Mutation]) -> Result<Variant, Error> {
        let mut last = indexmap::IndexMap::new();
        for mutation in mutations {
            last.extend(mutation.subjects(self)?.into_iter().map(|subject| (subject, mutation)));
        }
        let mut variant = Variant::default();
        for ((node, regulator), mutation) in last {
            match (mutation, regulator) {
                (&Mutation::Within(_, [low, high]), _) if low > high => {
                    return Err(Error::usage(
                        format!("the range {low}..{high} is empty"),
                        "give the lower level first",
                    ));
                }
                (&Mutation::Within(_, [low, high]), _) if low == high => {
                    variant.held.push((node, self.level(node, low)?));
                }
                (&Mutation::Within(_, [low, high]), _) => {
                    variant.edits.push(Edit::Range(node, [self.level(node, low)?, self.level(node, high)?]));
                }
                (&Mutation::Interaction(_, level), Some(regulator)) => {
                    self.check_interaction(regulator, node)?;
                    variant.edits.push(Edit::Interaction {
                        regulator,
                        target: node,
                        level: self.level(regulator, level)?,
                    });
                }
                _ => variant.freed.push(node),
            }
        }
        Ok(variant)
    }

    /// The saved mutant that `options` name, and then what they set.
    pub(super) fn variant_in(&self, options: &Options) -> Result<Variant, Error> {
        let mut variant = self.variant(&options.mutations)?;
        let Some(name) = &options.mutant else { return Ok(variant) };
        let saved = self.saved_mutant(name)?;
        let own: Vec<ComponentId> = variant.nodes().collect();
        variant.held.extend(saved.held.iter().filter(|(node, _)| !own.contains(node)));
        let edits = saved.edits.iter().filter(|edit| !matches!(edit, Edit::Range(node, _) if own.contains(node)));
        variant.edits.splice(..0, edits.copied());
        Ok(variant)
    }

    fn check_interaction(&self, regulator: ComponentId, target: ComponentId) -> Result<(), Error> {
        let ir = &self.ir;
        let [from, to] = [regulator, target].map(|node| quoted(ir.name_of(node)));
        let mut cones = Cones::new(&ir.network.circuit);
        let read = ir.levels.bits(target).flat_map(|bit| cones.support(ir.network.rules[bit]));
        let in_rates = |it: &Arc<Kinetics>| {
            Vec::from_iter(it.rates.conditions(target).flat_map(|wire| Cones::new(&it.circuit).support(wire)))
        };
        if !read.chain(ir.kinetics.iter().flat_map(in_rates)).any(|bit| ir.levels.owner(bit) == regulator) {
            return Err(Error::usage(
                format!("{from} does not regulate {to}"),
                words!("{} lists the interactions", emission("graph")),
            ));
        }
        if regulator == target && ir.kinetics.as_ref().is_some_and(|kinetics| kinetics.barred.contains(&target)) {
            let message =
                format!("{to} has rates that decide whether it moves, so its regulation of itself cannot be fixed");
            return Err(Error::usage(message, "change the rule in the file"));
        }
        if !ir.can_fix(regulator, target) {
            let message = format!("{to} has levels, and its rule does not tell its own regulation from its steps");
            return Err(Error::usage(message, "change the rule in the file"));
        }
        Ok(())
    }

    fn saved_mutant(&self, name: &str) -> Result<&Variant, Error> {
        let mutants = &self.ir.saved.mutants;
        mutants
            .iter()
            .find(|mutant| mutant.name == name.trim())
            .ok_or_else(|| self.not_saved("mutant", name, mutants.iter().map(|it| it.name.as_str())))
    }

    /// The error for a `noun` that is not among those that are `known`.
    pub(super) fn not_saved<'a>(&self, noun: &str, name: &str, known: impl Iterator<Item = &'a str> + Clone) -> Error {
        if let Some((_, reason)) = self.ir.saved.unread.iter().find(|(unread, _)| unread == name.trim()) {
            return Error::usage(
                format!("the saved {noun} {} cannot be used: {reason}", quoted(name)),
                "write it out, or mend it in GINsim",
            );
        }
        if known.clone().next().is_none() {
            return Error::usage(format!("the file saves no {noun}"), "GINsim's `.zginml` files save them");
        }
        Error::plain(ErrorKind::Usage, unknown_name(&format!("saved {noun}"), name, known))
    }
}
