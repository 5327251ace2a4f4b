//! The options with which a file is read.

use super::setting::{Group, Setting, Shape};
use super::{Lint, ModelFormat};

/// The options with which a file is read.
pub static READING: Group =
    Group { heading: "Reading", settings: &[&FROM, &LIBRARIES, &DEFINE, &CONFIG, &ALLOW, &DENY_WARNINGS] };

pub(super) const FROM: Setting = Setting::new(
    "from",
    Shape::Choice(|| {
        ModelFormat::ALL
            .iter()
            .map(|format| format.name())
            .chain(["boolnet", "csv", "maboss"])
            .map(|name| (name, ""))
            .collect()
    }),
    "FORMAT",
    "The file's format, if its content should not decide",
);
pub(super) const LIBRARIES: Setting = Setting::new(
    "libraries",
    Shape::Folders,
    "FOLDER",
    "Also look for imports in this folder, before those of BAN_PATH",
);
pub(super) const DEFINE: Setting = Setting::new(
    "define",
    Shape::Constants,
    "NAME=VALUE",
    "Give a constant of a `.ban` file, or a parameter of a MaBoSS model, another value",
);
pub(super) const CONFIG: Setting = Setting::new(
    "config",
    Shape::Files,
    "FILE",
    "The settings of a MaBoSS model. Repeatable [default: the `.cfg` file of the same name]",
);
pub(super) const ALLOW: Setting = Setting::new(
    "allow",
    Shape::Choices(|| Lint::ALL.map(|lint| (lint.code(), "")).into()),
    "CODE",
    "Silence a kind of warning",
);
pub(super) const DENY_WARNINGS: Setting = Setting::flag("deny-warnings", "Fail on any warning");
