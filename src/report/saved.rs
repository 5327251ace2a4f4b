//! The starts and the mutants that a file saves.

use std::io::Result;

use serde::Serialize;

use super::table::{cells, write_aligned, write_csv};
use super::{Format, Out, Report};
use crate::diagnostics::{one_line, plural};
use crate::ir::{Draw, Model};
use crate::study::spell_draw;

#[derive(Serialize)]
pub struct SavedList {
    network: String,
    saved: Vec<Entry>,
}

#[derive(Serialize)]
struct Entry {
    kind: &'static str,
    name: String,
    /// As `--start` or `--set` takes it, or why it cannot be used.
    meaning: String,
}

impl SavedList {
    pub fn of(model: &Model) -> Self {
        let naming = model.naming();
        let entry =
            |kind, name: &String, meaning: Vec<String>| Entry { kind, name: name.clone(), meaning: meaning.join(",") };
        let mut saved = Vec::new();
        for (name, draws) in &model.saved.starts {
            let spell =
                |draw: &Draw| format!("{}={}", model.name_of(draw.components[0]), spell_draw(draw, &model.levels));
            saved.push(entry("start", name, draws.iter().map(spell).chain(["*=*".to_owned()]).collect()));
        }
        for mutant in &model.saved.mutants {
            let held = mutant.held.iter().map(|&(node, level)| format!("{}={level}", model.name_of(node)));
            saved.push(entry(
                "mutant",
                &mutant.name,
                held.chain(mutant.edits.iter().map(|edit| edit.spell(&naming))).collect(),
            ));
        }
        saved.extend(model.saved.unread.iter().map(|(name, reason)| entry("unread", name, vec![reason.clone()])));
        Self { network: model.name.clone(), saved }
    }
}

impl Report for SavedList {
    fn formats(&self) -> &'static [Format] {
        Format::TABLES
    }

    fn write(&self, format: Format, out: Out) -> Result<()> {
        let mut rows = vec![cells(["kind", "name", "meaning"])];
        rows.extend(self.saved.iter().map(|entry| cells([entry.kind, &one_line(&entry.name), &entry.meaning])));
        if format == Format::Csv {
            return write_csv(&rows, out);
        }
        let count = |kind| plural(self.saved.iter().filter(|entry| entry.kind == kind).count(), kind);
        writeln!(out, "{}: the file saves {} and {}", self.network, count("start"), count("mutant"))?;
        if self.saved.is_empty() {
            return Ok(());
        }
        writeln!(out)?;
        write_aligned(&rows, out)
    }
}
