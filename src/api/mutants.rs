//! Which mutants a screen tries.

use super::remaking::Remaking;
use super::screen::{Named, ScreenOptions};
use super::start::only_level;
use super::{Error, Experiment, Message, mutant_table};
use crate::diagnostics::{Diagnostic, as_text, emission, grouped, name_list, option, quoted, read_bytes, words};
use crate::ir::{ComponentId, Draw, Edit, Level, Variant};
use crate::load::display_name;
use crate::report::Remedies;
use crate::study::{Mutation, Trial, mutants_of_size};

impl Experiment {
    /// Those that are named, or else all that are not held.
    pub(super) fn nodes_to_mutate(&self, names: Option<&[String]>) -> Result<Vec<ComponentId>, Error> {
        let subject = self.subject();
        let Some(names) = names else { return Ok(subject.free_components()) };
        let nodes = self.model.distinct_nodes(names)?;
        if let Some(&held) = nodes.iter().find(|&&node| subject.held[node].is_some()) {
            let message = format!("{} is held, so it cannot be mutated", quoted(subject.model.name_of(held)));
            return Err(Error::usage(message, words!("drop it from {}, or leave it free", option("nodes"))));
        }
        Ok(nodes)
    }

    /// With `only`, just those above 0, or just those at 0.
    pub(super) fn mutations(&self, nodes: &[ComponentId], only: Option<bool>) -> Vec<Mutation> {
        let is_wanted = |&level: &Level| only.is_none_or(|is_on| is_on == (level > Level::OFF));
        let mut mutations = Vec::new();
        for &node in nodes {
            let levels = self.model.ir.levels.highest(node).and_below();
            mutations.extend(levels.filter(is_wanted).map(|level| (node, level)));
        }
        mutations
    }

    pub(super) fn named_mutants(
        &self,
        named: &Named,
        options: &ScreenOptions,
        remaking: &Remaking,
    ) -> Result<(Vec<Trial>, Vec<Message>), Error> {
        let others = [
            ("nodes", options.nodes.is_some()),
            ("only", options.only.is_some()),
            ("double", options.is_double),
            ("up-to", options.up_to.is_some()),
        ];
        if let Some((other, _)) = others.iter().find(|(_, is_given)| *is_given) {
            return Err(Error::usage(
                words!("{} has no effect beside {}", option(other), option("mutants")),
                "drop one of the two",
            ));
        }
        let mut variants = match named {
            Named::Saved if self.model.ir.saved.mutants.is_empty() => {
                return Err(self.model.not_saved("mutant", "", [].into_iter()));
            }
            Named::Saved => self.model.ir.saved.mutants.clone(),
            Named::Text(text) => mutant_table::read("the table of mutants", text, remaking)?,
            Named::File(path) => {
                let name = display_name(path);
                let text = read_bytes(path).and_then(as_text).map_err(|error| Error::model(error.diagnostic(&name)))?;
                mutant_table::read(&name, &text, remaking)?
            }
        };
        let notes = [self.note_unread(named), self.overrule(&mut variants)?];
        Ok((variants.into_iter().map(Trial::from).collect(), notes.into_iter().flatten().map(Message::plain).collect()))
    }

    /// A node that an option names stays held in every row. Gives a note of the rows in which something has no effect.
    fn overrule(&self, variants: &mut [Variant]) -> Result<Option<Diagnostic>, Error> {
        let mut is_set = self.model.ir.components.map(|_| false);
        for (node, _) in self.model.variant_in(&self.options)?.held {
            is_set[node] = true;
        }
        let held = self.subject().held;
        let mut overruled = Vec::new();
        for variant in variants {
            let cannot_start = |draw: &Draw| {
                let node = draw.components[0];
                let is_own = variant.nodes().any(|own| own == node);
                let stays = is_set[node] || (self.model.ir.has_constant_rule(node) && !is_own);
                stays && held[node].is_some() && held[node] != only_level(draw)
            };
            let is_as_set =
                |node: ComponentId| variant.held.iter().any(|&(own, level)| own == node && held[node] == Some(level));
            if variant.nodes().any(|node| is_set[node] && !is_as_set(node)) || variant.start.iter().any(cannot_start) {
                overruled.push(variant.name.clone());
            }
            variant.held.retain(|&(node, _)| !is_set[node]);
            variant.start.retain(|draw| !is_set[draw.components[0]]);
            variant.freed.retain(|&node| !is_set[node]);
            variant.edits.retain(|edit| !matches!(*edit, Edit::Range(node, _) if is_set[node]));
        }
        let names = name_list(overruled.iter().map(String::as_str));
        let note = Diagnostic::note(format!("a node that is held stays so, whatever these rows say of it: {names}"));
        Ok((!overruled.is_empty()).then(|| note.hint(words!("to let them decide, leave it out of {}", option("set")))))
    }

    pub(super) fn every_mutant(&self, options: &ScreenOptions) -> Result<Vec<Trial>, Error> {
        const MOST_MUTANTS: usize = 10_000_000;
        let nodes = self.nodes_to_mutate(options.nodes.as_deref())?;
        let mutations = self.mutations(&nodes, options.only);
        let sizes = match (options.is_double, options.up_to) {
            (true, Some(_)) => {
                return Err(Error::usage(
                    words!("{} takes the place of {}", option("up-to"), option("double")),
                    "give one of them",
                ));
            }
            (true, None) if nodes.len() < 2 => {
                return Err(Error::usage(
                    "a double screen needs two nodes or more",
                    words!("name more, or drop {}", option("double")),
                ));
            }
            (true, None) => 2..=2,
            (false, most) => 1..=most.unwrap_or(1).min(nodes.len()),
        };
        // For each size, the mutants of the nodes so far.
        let mut counts = vec![0usize; sizes.end().min(&64) + 1];
        counts[0] = 1;
        for of_one_node in mutations.chunk_by(|a, b| a.0 == b.0) {
            for size in (1..counts.len()).rev() {
                counts[size] = counts[size].saturating_add(counts[size - 1].saturating_mul(of_one_node.len()));
            }
        }
        let count = counts.into_iter().fold(0, usize::saturating_add);
        if count > MOST_MUTANTS {
            let hint = if options.nodes.is_some() {
                "name fewer nodes".into()
            } else {
                words!("name fewer with {}", option("nodes"))
            };
            return Err(Error::usage(format!("that is more than {} mutants", grouped(MOST_MUTANTS)), hint));
        }
        self.check_room_for(count)?;
        Ok(sizes.flat_map(|size| mutants_of_size(&mutations, size)).collect())
    }

    /// A note of the saved mutants that a screen of those leaves out.
    fn note_unread(&self, named: &Named) -> Option<Diagnostic> {
        let unread = &self.model.ir.saved.unread;
        let note = Diagnostic::note(format!(
            "{} of what the file saves cannot be used: {}",
            grouped(unread.len()),
            name_list(unread.iter().map(|(name, _)| name.as_str()))
        ));
        let is_due = matches!(named, Named::Saved) && !unread.is_empty();
        is_due.then(|| note.hint(words!("{} says why", emission("saved"))))
    }

    /// The list of mutants is made before the search, whose own cap would come too late for it.
    fn check_room_for(&self, mutants: usize) -> Result<(), Error> {
        /// A vector, and the smallest block that an allocator hands out.
        const BYTES_PER_MUTANT: u64 = 64;
        let fits = self.options.search().context.memory.fit(2 * mutants as u64 * BYTES_PER_MUTANT);
        fits.map_err(|stop| Error::of_search(stop, Remedies::default()))
    }
}
