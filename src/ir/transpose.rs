//! Between one word for each node and one word for each state.
//!
//! A matrix of four quadrants is transposed by swapping two opposite ones and then transposing each of the four:
//! `[A B; C D]` becomes `[D' B'; C' A']` about the other diagonal. One shift and one mask swap the quadrants of all
//! the squares along a row at once, so six rounds, with sides from 32 down to 1, do the whole matrix. The method is
//! in Warren's *Hacker's Delight*.

/// Transposes `N` matrices of 64 by 64 bits at once, about the other diagonal: bit `c`
/// of row `r` becomes bit `63 - r` of row `63 - c`. So node 0 lands in the highest bit,
/// as states keep it, and lane `c` lands in row `63 - c`.
#[inline(always)]
pub fn transpose<const N: usize>(rows: &mut [[u64; N]; 64]) {
    swap_quadrants::<N, 32>(rows, 0x0000_0000_ffff_ffff);
    for half in rows.as_chunks_mut().0 {
        transpose_halves(half);
    }
}

/// The same for two squares of 32 bits, which lie side by side in the high and the low halves of the words.
#[inline(always)]
pub fn transpose_halves<const N: usize>(rows: &mut [[u64; N]; 32]) {
    swap_quadrants::<N, 16>(rows, 0x0000_ffff_0000_ffff);
    for quarter in rows.as_chunks_mut().0 {
        transpose_quarters(quarter);
    }
}

/// The same for four squares of 16 bits.
#[inline(always)]
pub fn transpose_quarters<const N: usize>(rows: &mut [[u64; N]; 16]) {
    swap_quadrants::<N, 8>(rows, 0x00ff_00ff_00ff_00ff);
    transpose_bytes(rows);
}

/// The same for eight squares of 8 bits, in each eight rows.
#[inline(always)]
pub fn transpose_bytes<const N: usize>(rows: &mut [[u64; N]]) {
    swap_quadrants::<N, 4>(rows, 0x0f0f_0f0f_0f0f_0f0f);
    swap_quadrants::<N, 2>(rows, 0x3333_3333_3333_3333);
    swap_quadrants::<N, 1>(rows, 0x5555_5555_5555_5555);
}

/// `mask` has the low `SIDE` columns of each square.
#[inline(always)]
fn swap_quadrants<const N: usize, const SIDE: usize>(rows: &mut [[u64; N]], mask: u64) {
    for square in rows.chunks_exact_mut(2 * SIDE) {
        let (upper, lower) = square.split_at_mut(SIDE);
        for (upper, lower) in upper.as_flattened_mut().iter_mut().zip(lower.as_flattened_mut()) {
            let difference = (*upper ^ (*lower >> SIDE)) & mask;
            *upper ^= difference;
            *lower ^= difference << SIDE;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bit_crosses_the_other_diagonal() {
        let mut rows = [[0]; 64];
        rows[2] = [1 << 40];
        transpose(&mut rows);
        let mut expected = [[0]; 64];
        expected[63 - 40] = [1 << (63 - 2)];
        assert_eq!(rows, expected);
    }
}
