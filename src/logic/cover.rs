//! Irredundant sums of products, by the method of Minato and Morreale.
//!
//! The recursion covers all the rows that are *needed*, with cubes that stay within the rows that are *allowed*. It
//! splits on the last variable, `x`. A row that is needed with `x` off and not allowed with `x` on can only be covered
//! by a cube with `!x`, and likewise for `x`. Whatever those cubes leave is covered without `x`, within what both
//! halves allow. A cube thus gets a literal only when it must, and is made only for a row that no other covers.
//!
//! For `a | b`, the row `!a & b` is needed and `!a & !b` is not allowed, which gives the cube `b`. That leaves
//! `a & !b`, and `a` is allowed in both halves, so the other cube is `a`.

use super::Truth;

/// A product of variables and negated variables, as two sets of bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Cube {
    pub ones: u32,
    pub zeros: u32,
}

impl Cube {
    pub fn literal(var: usize, value: bool) -> Self {
        if value { Self { ones: 1 << var, zeros: 0 } } else { Self { ones: 0, zeros: 1 << var } }
    }

    /// The value that the cube asks of `var`, if any.
    pub fn value(self, var: usize) -> Option<bool> {
        let mask = 1 << var;
        if (self.vars() & mask) == 0 { None } else { Some((self.ones & mask) != 0) }
    }

    pub fn vars(self) -> u32 {
        self.ones | self.zeros
    }

    pub fn literals(self) -> impl Iterator<Item = (usize, bool)> {
        let end = 32 - self.vars().leading_zeros() as usize;
        (0..end).filter_map(move |var| Some((var, self.value(var)?)))
    }

    /// The literals of either cube.
    pub fn times(self, other: Self) -> Self {
        Self { ones: self.ones | other.ones, zeros: self.zeros | other.zeros }
    }

    /// The literals that `other` lacks.
    pub fn divided_by(self, other: Self) -> Self {
        Self { ones: self.ones & !other.ones, zeros: self.zeros & !other.zeros }
    }

    /// The literals of both cubes.
    pub fn common_factor(self, other: Self) -> Self {
        Self { ones: self.ones & other.ones, zeros: self.zeros & other.zeros }
    }

    pub fn has_factor(self, other: Self) -> bool {
        self.times(other) == self
    }
}

/// Cubes whose union is `function`, or `None` if that takes more than `most`.
pub fn irredundant_cover(function: &Truth, most: usize) -> Option<Vec<Cube>> {
    cover_with_slack(function, function, most)
}

/// The same for any function that is true where `needed` is, and only where `allowed` is.
pub fn cover_with_slack(needed: &Truth, allowed: &Truth, most: usize) -> Option<Vec<Cube>> {
    let mut cubes = Vec::new();
    cover_between(needed, allowed, Cube::default(), most, &mut cubes)?;
    Some(cubes)
}

/// Covers all of `needed` and nothing outside `allowed`, and returns what it covered.
fn cover_between(needed: &Truth, allowed: &Truth, prefix: Cube, most: usize, cubes: &mut Vec<Cube>) -> Option<Truth> {
    if needed.as_constant() == Some(false) {
        return Some(needed.clone());
    }
    if allowed.as_constant() == Some(true) {
        cubes.push(prefix);
        if cubes.len() > most {
            return None;
        }
        return Some(allowed.clone());
    }
    let last = needed.vars() - 1;
    let [needed_low, needed_high] = needed.split_last();
    let [allowed_low, allowed_high] = allowed.split_last();
    let when_off = prefix.times(Cube::literal(last, false));
    let when_on = prefix.times(Cube::literal(last, true));
    let low = cover_between(&needed_low.and_not(&allowed_high), &allowed_low, when_off, most, cubes)?;
    let high = cover_between(&needed_high.and_not(&allowed_low), &allowed_high, when_on, most, cubes)?;
    let uncovered = needed_low.and_not(&low).or(&needed_high.and_not(&high));
    let either = cover_between(&uncovered, &allowed_low.and(&allowed_high), prefix, most, cubes)?;
    Some(Truth::join_last(&low.or(&either), &high.or(&either)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cube_has_only_the_literals_that_it_needs() {
        let either = Truth::from_rows(2, |row| row != 0);
        assert_eq!(irredundant_cover(&either, 2), Some(vec![Cube::literal(1, true), Cube::literal(0, true)]));
        assert_eq!(irredundant_cover(&either, 1), None);
    }

    #[test]
    fn false_has_no_cube_and_true_has_the_empty_one() {
        assert_eq!(irredundant_cover(&Truth::constant(3, false), 1), Some(vec![]));
        assert_eq!(irredundant_cover(&Truth::constant(3, true), 1), Some(vec![Cube::default()]));
    }
}
