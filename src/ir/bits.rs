//! Numbers as lists of bits, such as the rows of a truth table.

/// Bit `place` of `number`, counting from the lowest.
#[inline]
pub fn bit(number: usize, place: usize) -> bool {
    (number >> place) & 1 == 1
}

/// The number that has these bits, lowest first.
#[inline]
pub fn pack_bits(bits: impl IntoIterator<Item = bool>) -> usize {
    let mut number = 0;
    for (place, is_set) in bits.into_iter().enumerate() {
        number |= usize::from(is_set) << place;
    }
    number
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_lowest_bit_comes_first() {
        assert_eq!(pack_bits([false, true, true]), 6);
        assert_eq!([0, 1, 2, 3].map(|place| bit(6, place)), [false, true, true, false]);
    }
}
