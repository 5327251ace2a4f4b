//! Spelling suggestions.
//!
//! The suggestion is the candidate fewest edits away, ignoring case. An edit inserts, deletes or replaces a letter, or
//! swaps two neighbours (the optimal string alignment distance). That distance is slow to compute, so most candidates
//! are first ruled out by their sets of letters: one edit takes at most one letter out of the set and puts at most one
//! in. `CycD` and `Cdh1` differ in `y`, `h` and `1`, so they are more than one edit apart.

/// In characters. The distance takes time quadratic in the length.
const LONGEST_NAME: usize = 200;

/// How much one edit is taken to change a name's length, and its set of letters.
const BYTES_PER_EDIT: usize = 3;
const LETTERS_PER_EDIT: usize = 2;

/// Finds near misses among names, within a budget that keeps a file full of
/// unknown names from taking quadratic time.
pub struct Speller {
    comparisons_left: usize,
}

impl Default for Speller {
    fn default() -> Self {
        Self { comparisons_left: 2_000_000 }
    }
}

impl Speller {
    /// The candidate that `name` most likely misspells.
    pub fn closest<'a>(&mut self, name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
        // One edit for every three letters.
        let edits = (name.chars().count() / 3).clamp(1, 3);
        self.within(edits, name, candidates, |_| true)
    }

    /// A candidate that `name` is a slip of the fingers for, and not just like, as the genes of one family are.
    pub fn one_slip_from<'a>(&mut self, name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
        self.within(1, name, candidates, |candidate| is_slip(name, candidate))
    }

    fn within<'a>(
        &mut self,
        edits: usize,
        name: &str,
        candidates: impl IntoIterator<Item = &'a str>,
        is_likely: impl Fn(&str) -> bool,
    ) -> Option<&'a str> {
        let lowered = name.to_lowercase();
        let length = lowered.chars().count();
        if length > LONGEST_NAME {
            return None;
        }
        let letters = letter_set(name);
        let mut best: Option<NearMiss> = None;
        for candidate in candidates {
            let is_far = candidate.len().abs_diff(name.len()) > BYTES_PER_EDIT * edits
                || (letter_set(candidate) ^ letters).count_ones() as usize > LETTERS_PER_EDIT * edits;
            let cost = if is_far { 1 } else { length };
            if cost > self.comparisons_left {
                break;
            }
            self.comparisons_left -= cost;
            if is_far || candidate == name {
                continue;
            }
            let distance = strsim::osa_distance(&lowered, &candidate.to_lowercase());
            // Any one-letter name is one edit from any other.
            if distance > edits || distance >= length || !is_likely(candidate) {
                continue;
            }
            let near_miss = NearMiss { distance, candidate };
            if best.is_none_or(|best| near_miss < best) {
                best = Some(near_miss);
            }
        }
        best.map(|best| best.candidate)
    }
}

/// Whether two names that are at most one edit apart are unlikely to be two genes.
///
/// Relatives differ in a letter or a digit, mostly at the end: `EGF` and `EGFR`, `CycA` and `CycD`, `Smad2` and `Smad3`.
/// They do not differ in case alone, in two swapped letters, in a separator, or inside a long word.
fn is_slip(name: &str, other: &str) -> bool {
    const SHORTEST_WITH_A_SWAP: usize = 5;
    const SHORTEST_WORD: usize = 8;
    let [name, other]: [Vec<char>; 2] = [name, other].map(|text| text.to_lowercase().chars().collect());
    let before = name.iter().zip(&other).take_while(|(a, b)| a == b).count();
    let after = name[before..].iter().rev().zip(other[before..].iter().rev()).take_while(|(a, b)| a == b).count();
    let [own, others] = [&name, &other].map(|letters| &letters[before..letters.len() - after]);
    let are_letters = own.iter().chain(others).all(|c| c.is_alphabetic());
    let is_long_word = name.len() >= SHORTEST_WORD && name.iter().all(|c| c.is_alphabetic());
    match (own, others) {
        ([], []) | (['o'], ['0']) | (['0'], ['o']) | (['l' | 'i'], ['1']) | (['1'], ['l' | 'i']) => true,
        ([_, _], [_, _]) => are_letters && name.len() >= SHORTEST_WITH_A_SWAP,
        _ if own.iter().chain(others).all(|c| matches!(c, '_' | '-' | '.')) => before > 0 && after > 0,
        _ => are_letters && before >= 2 && after >= 2 && is_long_word,
    }
}

/// Ties in distance go to the first in alphabetical order, so that the order of the candidates does not matter.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct NearMiss<'a> {
    distance: usize,
    candidate: &'a str,
}

/// A bit for each ASCII letter and digit that occurs, in either case.
fn letter_set(name: &str) -> u64 {
    const DIGITS_AND_LETTERS: u32 = 36;
    let mut set = 0;
    for c in name.chars() {
        if let Some(bit) = c.to_digit(DIGITS_AND_LETTERS) {
            set |= 1 << bit;
        }
    }
    set
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_nearest_candidate_wins_and_ties_go_by_the_alphabet() {
        let mut speller = Speller::default();
        assert_eq!(speller.closest("netwrok", ["netwalk", "network"]), Some("network"));
        assert_eq!(speller.closest("CycX", ["CycE", "CycA"]), Some("CycA"));
        assert_eq!(speller.one_slip_from("CycD", ["CycD", "Cdh1"]), None);
    }

    #[test]
    fn a_slip_is_told_from_a_relative() {
        let is_found = |(name, other)| Speller::default().one_slip_from(name, [other]).is_some();
        let slips =
            [("CAS3", "Cas3"), ("sani2", "snai2"), ("Cdc2O", "Cdc20"), ("IL_2", "IL2"), ("Apoptsis", "Apoptosis")];
        let relatives = [("EGF", "EGFR"), ("CycD", "CycA"), ("IL12", "IL21"), ("pRb", "Rb"), ("MEK", "MKE")];
        assert_eq!((slips.map(is_found), relatives.map(is_found)), ([true; 5], [false; 5]));
    }

    #[test]
    fn a_one_letter_name_is_near_only_to_its_other_case() {
        assert_eq!(Speller::default().closest("a", ["b"]), None);
        assert_eq!(Speller::default().closest("a", ["b", "A"]), Some("A"));
    }

    #[test]
    fn a_spent_budget_suggests_nothing() {
        let mut speller = Speller { comparisons_left: 5 };
        assert_eq!(speller.closest("CycX", ["CycA"]), Some("CycA"));
        assert_eq!(speller.closest("CycX", ["CycA"]), None);
    }
}
