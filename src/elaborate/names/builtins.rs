//! The functions that need no import. A file's own function of the same name wins.

use crate::syntax::ast::FoldKind;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Builtin {
    Len,
    Group,
    /// Over one array, or over its arguments.
    Fold(FoldKind),
}

impl Builtin {
    pub fn all() -> impl Iterator<Item = (&'static str, Self)> {
        let folds = FoldKind::NAMED.into_iter().map(|(name, kind)| (name, Self::Fold(kind)));
        folds.chain([("len", Self::Len), ("group", Self::Group)])
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::all().find(|&(known, _)| known == name).map(|(_, builtin)| builtin)
    }

    pub fn params(self) -> &'static [&'static str] {
        match self {
            Self::Len | Self::Fold(_) => &["array"],
            Self::Group => &["rows", "column", "count"],
        }
    }

    pub fn takes(self, arguments: usize) -> bool {
        if matches!(self, Self::Fold(_)) { arguments > 0 } else { arguments == self.params().len() }
    }
}
