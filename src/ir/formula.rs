//! Formulas of computation tree logic (CTL).

use super::Lit;

/// The other operators are written with these.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Formula {
    Atom(Lit),
    Not(Box<Formula>),
    And(Box<[Formula; 2]>),
    Xor(Box<[Formula; 2]>),
    /// `EX p`: some successor has it.
    Next(Box<Formula>),
    /// `E[p U q]`: some path has `p` until it has `q`.
    Until(Box<[Formula; 2]>),
    /// `A[p U q]`: every path does.
    SurelyUntil(Box<[Formula; 2]>),
    /// `EG p`: some path has it for ever.
    Forever(Box<Formula>),
}

impl std::ops::Not for Formula {
    type Output = Self;

    fn not(self) -> Self {
        match self {
            Self::Atom(wire) => Self::Atom(!wire),
            Self::Not(inner) => *inner,
            other => Self::Not(Box::new(other)),
        }
    }
}

impl Formula {
    /// `EF`.
    pub fn possibly(self) -> Self {
        Self::Until(Box::new([Self::Atom(Lit::TRUE), self]))
    }

    /// The `p` of `EF p`.
    pub fn as_possibly(&self) -> Option<&Self> {
        match self {
            Self::Until(parts) if parts[0] == Self::Atom(Lit::TRUE) => Some(&parts[1]),
            _ => None,
        }
    }

    /// Whether it is `EF` or `AG` of an atom.
    pub fn is_reachability(&self) -> bool {
        matches!(self.unsigned().0.as_possibly(), Some(Self::Atom(_)))
    }

    /// Without a negation at its top, and whether it had one.
    pub fn unsigned(&self) -> (&Self, bool) {
        if let Self::Not(inner) = self { (inner, true) } else { (self, false) }
    }

    pub fn parts(&self) -> &[Self] {
        match self {
            Self::Atom(_) => &[],
            Self::Not(part) | Self::Next(part) | Self::Forever(part) => std::slice::from_ref(part),
            Self::And(parts) | Self::Xor(parts) | Self::Until(parts) | Self::SurelyUntil(parts) => &parts[..],
        }
    }

    pub fn parts_mut(&mut self) -> &mut [Self] {
        match self {
            Self::Atom(_) => &mut [],
            Self::Not(part) | Self::Next(part) | Self::Forever(part) => std::slice::from_mut(part),
            Self::And(parts) | Self::Xor(parts) | Self::Until(parts) | Self::SurelyUntil(parts) => &mut parts[..],
        }
    }

    pub fn atoms(&self) -> Vec<Lit> {
        if let Self::Atom(wire) = self { vec![*wire] } else { self.parts().iter().flat_map(Self::atoms).collect() }
    }

    pub fn replace_atoms(&mut self, replace: &mut impl FnMut(Lit) -> Lit) {
        if let Self::Atom(wire) = self {
            *wire = replace(*wire);
        }
        for part in self.parts_mut() {
            part.replace_atoms(replace);
        }
    }

    /// Whether it matters how many steps a path takes, or whether it can go on for ever.
    pub fn counts_steps(&self) -> bool {
        matches!(self, Self::Next(_) | Self::Forever(_) | Self::SurelyUntil(_))
            || self.parts().iter().any(Self::counts_steps)
    }
}
