//! Between one word for each node and one word for each state.

/// Transposes `N` matrices of 64 by 64 bits at once, about the other diagonal: bit `c`
/// of row `r` becomes bit `63 - r` of row `63 - c`. So node 0 lands in the highest bit,
/// as states keep it, and lane `c` lands in row `63 - c`.
#[inline]
pub fn transpose<const N: usize>(rows: &mut [[u64; N]; 64]) {
    swap_quadrants::<N, 32>(rows, 0x0000_0000_ffff_ffff);
    swap_quadrants::<N, 16>(rows, 0x0000_ffff_0000_ffff);
    swap_quadrants::<N, 8>(rows, 0x00ff_00ff_00ff_00ff);
    swap_quadrants::<N, 4>(rows, 0x0f0f_0f0f_0f0f_0f0f);
    swap_quadrants::<N, 2>(rows, 0x3333_3333_3333_3333);
    swap_quadrants::<N, 1>(rows, 0x5555_5555_5555_5555);
}

#[inline(always)]
fn swap_quadrants<const N: usize, const SIDE: usize>(rows: &mut [[u64; N]; 64], mask: u64) {
    for square in rows.chunks_exact_mut(2 * SIDE) {
        let (upper, lower) = square.split_at_mut(SIDE);
        for (upper, lower) in upper.as_flattened_mut().iter_mut().zip(lower.as_flattened_mut()) {
            let change = (*upper ^ *lower >> SIDE) & mask;
            *upper ^= change;
            *lower ^= change << SIDE;
        }
    }
}
