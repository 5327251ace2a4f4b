//! Irredundant sums of products, by the method of Minato and Morreale.

use super::Truth;

/// A product of variables and negated variables, as two sets of bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Cube {
    pub ones: u32,
    pub zeros: u32,
}

impl Cube {
    /// The value that the cube asks of `var`, if any.
    pub fn value(self, var: usize) -> Option<bool> {
        (self.vars() >> var & 1 == 1).then_some(self.ones >> var & 1 == 1)
    }

    pub fn vars(self) -> u32 {
        self.ones | self.zeros
    }

    pub fn literals(self) -> impl Iterator<Item = (usize, bool)> {
        let end = 32 - self.vars().leading_zeros() as usize;
        (0..end).filter_map(move |var| Some((var, self.value(var)?)))
    }

    pub fn without(self, var: usize) -> Self {
        Self { ones: self.ones & !(1 << var), zeros: self.zeros & !(1 << var) }
    }
}

/// Cubes whose union is `function`, or `None` if that takes more than `most`.
pub fn irredundant_cover(function: &Truth, most: usize) -> Option<Vec<Cube>> {
    let mut cubes = Vec::new();
    cover_between(function, function, Cube::default(), most, &mut cubes)?;
    Some(cubes)
}

/// Covers all of `needed` and nothing outside `allowed`, and returns what it covered.
fn cover_between(needed: &Truth, allowed: &Truth, prefix: Cube, most: usize, cubes: &mut Vec<Cube>) -> Option<Truth> {
    if needed.as_constant() == Some(false) {
        return Some(needed.clone());
    }
    if allowed.as_constant() == Some(true) {
        cubes.push(prefix);
        return (cubes.len() <= most).then(|| allowed.clone());
    }
    let bit = 1 << (needed.vars() - 1);
    let ([needed_low, needed_high], [allowed_low, allowed_high]) = (needed.split_last(), allowed.split_last());
    let except = |a: &Truth, b: &Truth| a.combine(b, |a, b| a & !b);
    let union = |a: &Truth, b: &Truth| a.combine(b, |a, b| a | b);
    let (with_zero, with_one) =
        (Cube { zeros: prefix.zeros | bit, ..prefix }, Cube { ones: prefix.ones | bit, ..prefix });
    let low = cover_between(&except(&needed_low, &allowed_high), &allowed_low, with_zero, most, cubes)?;
    let high = cover_between(&except(&needed_high, &allowed_low), &allowed_high, with_one, most, cubes)?;
    let left = union(&except(&needed_low, &low), &except(&needed_high, &high));
    let either = cover_between(&left, &allowed_low.combine(&allowed_high, |a, b| a & b), prefix, most, cubes)?;
    Some(Truth::join_last(&union(&low, &either), &union(&high, &either)))
}
