//! Whether two sets of table rows have a pattern in common.
//!
//! Two rows meet unless, in some column, one has `0` and the other `1`. Comparing every pair is too slow for a
//! table of 2^14 rows, so the rows are sorted out column by column: those with `0` can only meet rows with `0` or `-`,
//! and so on. Each pair stays in one group at most, and a table without wildcards takes time linear in its size.
//!
//! Take `00` and `11` against `01` and `-1`. The first column makes two groups: `00` with `01` and `-1`, and `11` with
//! `-1`. The second column leaves `00` with no partner, but `11` still has `-1`, so those two meet.

use crate::watch::{Stop, Watch};

/// For each column, the value that the row asks for, or `None` for a wildcard.
pub type Pattern = Vec<Option<bool>>;

/// The indices of two patterns that meet.
pub struct Clash {
    pub left: usize,
    pub right: usize,
}

/// Rows of both sides. Each of the left agrees with each of the right on the columns before `column`.
struct Group {
    column: usize,
    left: Vec<usize>,
    right: Vec<usize>,
}

/// All patterns are of one length.
pub fn find_clash(left: &[Pattern], right: &[Pattern], watch: &Watch) -> Result<Option<Clash>, Stop> {
    let mut groups = vec![Group { column: 0, left: (0..left.len()).collect(), right: (0..right.len()).collect() }];
    while let Some(group) = groups.pop() {
        if group.left.is_empty() || group.right.is_empty() {
            continue;
        }
        let column = group.column;
        if column == left[0].len() {
            return Ok(Some(Clash { left: group.left[0], right: group.right[0] }));
        }
        watch.check()?;
        for value in [Some(false), Some(true), None] {
            let with_value: Vec<usize> = group.left.iter().copied().filter(|&row| left[row][column] == value).collect();
            if with_value.is_empty() {
                continue;
            }
            let partners = group.right.iter().copied().filter(|&row| agree(value, right[row][column])).collect();
            groups.push(Group { column: column + 1, left: with_value, right: partners });
        }
    }
    Ok(None)
}

fn agree(a: Option<bool>, b: Option<bool>) -> bool {
    a.is_none() || b.is_none() || a == b
}

#[cfg(test)]
mod tests {
    use super::*;

    fn clash(left: &str, right: &str) -> Option<(usize, usize)> {
        let pattern = |row: &str| row.chars().map(|c| c.to_digit(2).map(|bit| bit == 1)).collect();
        let patterns = |rows: &str| rows.split_terminator(' ').map(pattern).collect::<Vec<Pattern>>();
        let clash = find_clash(&patterns(left), &patterns(right), &Watch::default()).unwrap()?;
        Some((clash.left, clash.right))
    }

    #[test]
    fn rows_meet_unless_some_column_parts_them() {
        assert_eq!(clash("00 11", "01 10"), None);
        assert_eq!(clash("1-- 01-", "00-"), None);
        assert_eq!(clash("000 1-0", "-11 -10"), Some((1, 1)));
        assert_eq!(clash("00 11", "01 -1"), Some((1, 1)));
        assert_eq!(clash("--", ""), None);
        // Two rows of a table with no regulators.
        assert_eq!(clash(" ", " "), Some((0, 0)));
    }
}
