//! Whether two sets of table rows have a pattern in common.
//!
//! Two rows meet unless, in some column, one has `0` and the other `1`. Comparing every pair is too slow for a
//! table of 2^14 rows, so the rows are sorted out column by column: those with `0` can only meet rows with `0` or `-`,
//! and so on. Each pair stays in one group at most, and a table without wildcards takes time linear in its size.

use crate::watch::{Stop, Watch};

/// For each column, the value that the row asks for, or `None` for a wildcard.
pub type Pattern = Vec<Option<bool>>;

/// The places of a pattern of `left` and one of `right` that meet, if any do. All are of one length.
pub fn find_clash(left: &[Pattern], right: &[Pattern], watch: &Watch) -> Result<Option<(usize, usize)>, Stop> {
    let every = |patterns: &[Pattern]| (0..patterns.len()).collect::<Vec<usize>>();
    // Every pair in a group agrees on the columns before its own.
    let mut groups = vec![(0, every(left), every(right))];
    while let Some((column, of_left, of_right)) = groups.pop() {
        let (Some(&first_left), Some(&first_right)) = (of_left.first(), of_right.first()) else { continue };
        if column == left[first_left].len() {
            return Ok(Some((first_left, first_right)));
        }
        watch.check()?;
        for value in [Some(false), Some(true), None] {
            let with_value: Vec<usize> = of_left.iter().copied().filter(|&row| left[row][column] == value).collect();
            if with_value.is_empty() {
                continue;
            }
            let agrees = |row: &usize| value.is_none() || right[*row][column].is_none() || right[*row][column] == value;
            groups.push((column + 1, with_value, of_right.iter().copied().filter(agrees).collect()));
        }
    }
    Ok(None)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn clash(left: &str, right: &str) -> Option<(usize, usize)> {
        let pattern = |row: &str| row.chars().map(|c| c.to_digit(2).map(|bit| bit == 1)).collect();
        let patterns = |rows: &str| rows.split_terminator(' ').map(pattern).collect::<Vec<Pattern>>();
        find_clash(&patterns(left), &patterns(right), &Watch::default()).unwrap()
    }

    #[test]
    fn rows_meet_unless_some_column_parts_them() {
        assert_eq!(clash("00 11", "01 10"), None);
        assert_eq!(clash("1-- 01-", "00-"), None);
        assert_eq!(clash("000 1-0", "-11 -10"), Some((1, 1)));
        assert_eq!(clash("--", ""), None);
        // Two rows of a table with no regulators.
        assert_eq!(clash(" ", " "), Some((0, 0)));
    }
}
