//! Spelling suggestions.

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
        self.within((name.chars().count() / 3).clamp(1, 3), name, candidates)
    }

    /// A candidate that is one letter or a change of case away from `name`.
    pub fn one_slip_from<'a>(&mut self, name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
        self.within(1, name, candidates)
    }

    fn within<'a>(
        &mut self,
        edits: usize,
        name: &str,
        candidates: impl IntoIterator<Item = &'a str>,
    ) -> Option<&'a str> {
        const LONGEST: usize = 200;
        let lowered = name.to_lowercase();
        let (length, letters) = (lowered.chars().count(), letter_set(name));
        let mut best = None;
        for candidate in candidates.into_iter().take_while(|_| length <= LONGEST) {
            let is_far = candidate.len().abs_diff(name.len()) > 3 * edits
                || (letter_set(candidate) ^ letters).count_ones() as usize > 2 * edits;
            let Some(left) = self.comparisons_left.checked_sub(if is_far { 1 } else { length }) else { break };
            self.comparisons_left = left;
            if is_far || candidate == name {
                continue;
            }
            let distance = strsim::osa_distance(&lowered, &candidate.to_lowercase());
            // Any one-letter name is one edit from any other.
            if distance <= edits && distance < length {
                best = Some(best.unwrap_or((distance, candidate)).min((distance, candidate)));
            }
        }
        best.map(|(_, candidate)| candidate)
    }
}

/// Which ASCII letters and digits occur. One edit changes at most two of these bits.
fn letter_set(name: &str) -> u64 {
    name.chars().filter_map(|c| c.to_digit(36)).fold(0, |set, digit| set | 1 << digit)
}
