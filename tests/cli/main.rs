//! The command line, as users and their scripts see it.

mod api;
mod cases;
mod conditions;
mod control;
mod destinations;
mod diagnostics;
mod docs;
mod editor;
mod formats;
mod levels;
mod libraries;
mod limits;
mod memory;
mod modelling;
mod paper;
mod passes;
mod phenotypes;
mod runs;
mod shards;
mod statuses;
mod stops;
mod support;
mod sweeps;
mod terminal;
mod updates;
mod verify;
