//! What turning a variable on can do to a rule.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Effects {
    pub raises: bool,
    pub lowers: bool,
}

impl Effects {
    pub const NONE: Self = Self { raises: false, lowers: false };
    pub const RAISES: Self = Self { raises: true, lowers: false };
    pub const BOTH: Self = Self { raises: true, lowers: true };

    pub fn reversed_if(self, reverse: bool) -> Self {
        if reverse { Self { raises: self.lowers, lowers: self.raises } } else { self }
    }

    pub fn or(self, other: Self) -> Self {
        Self { raises: self.raises || other.raises, lowers: self.lowers || other.lowers }
    }
}
