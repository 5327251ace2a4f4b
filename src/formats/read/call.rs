//! A call such as `maj(a, b, c)`, while its arguments are being read.

use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashMap, FxHasher};

use super::counting::Function;
use super::draft::Draft;
use super::lexer::{Token, next_token};
use super::snippet::Snippet;
use crate::diagnostics::{Diagnostic, Lint, quoted};
use crate::ir::{Circuit, Lit};

/// Keeps the search for repeats linear when many arguments have one value.
const MOST_COMPARISONS: usize = 16;

pub struct Call<'a> {
    pub function: Function,
    pub threshold: Option<i32>,
    /// The rest of the rule, from the argument that is being read.
    pub from_argument: Snippet<'a>,
    /// For `all[t=-3..-1](…)`: the rest of the rule from the first argument, to read again for each time.
    pub body: Option<Snippet<'a>>,
    arguments: Vec<Lit>,
    /// The text of each argument by its value, to find repeats.
    texts: FxHashMap<Lit, Vec<Snippet<'a>>>,
}

impl<'a> Call<'a> {
    pub fn new(function: Function, from_argument: Snippet<'a>) -> Self {
        Self {
            function,
            threshold: None,
            from_argument,
            body: None,
            arguments: Vec::new(),
            texts: FxHashMap::default(),
        }
    }

    /// Adds the argument that ends at the offset `end`. As in BoolNet, one that is written twice counts once.
    pub fn add_argument(&mut self, value: Lit, end: usize, draft: &mut Draft) {
        if self.function.counts() {
            let text = self.from_argument.before(end - self.from_argument.start).trimmed();
            let with_same_value = self.texts.entry(value).or_default();
            if with_same_value.iter().take(MOST_COMPARISONS).any(|&earlier| is_spelled_alike(earlier, text)) {
                let message = format!("{} is repeated, and counts once", quoted(text.text));
                let hint = "BoolNet drops it too; `.ban` can give a regulator a weight, as in `2 * a + b > 1`";
                draft.report(Diagnostic::warning(Lint::RepeatedArgument, message).at(draft.span(text)).hint(hint));
                return;
            }
            with_same_value.push(text);
        }
        self.arguments.push(value);
    }

    /// `None` if the function needs a threshold and has none.
    pub fn value(&self, circuit: &mut Circuit) -> Option<Lit> {
        if self.function.takes_threshold() && self.threshold.is_none() {
            return None;
        }
        Some(self.function.apply(&self.arguments, self.threshold.unwrap_or(0), circuit))
    }
}

fn is_spelled_alike(a: Snippet, b: Snippet) -> bool {
    a.text == b.text || fingerprint(a) == fingerprint(b)
}

/// A hash of the names and operators of `text`, whatever its spaces and parentheses.
fn fingerprint(mut text: Snippet) -> u64 {
    let mut hasher = FxHasher::default();
    loop {
        let (token, written) = next_token(&mut text);
        match token {
            Token::End => return hasher.finish(),
            Token::Open | Token::Close | Token::Bracketed => {}
            Token::Word => written.text.hash(&mut hasher),
            _ => token.hash(&mut hasher),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spelling_ignores_spaces_and_parentheses_but_not_order() {
        let alike = |a, b| is_spelled_alike(Snippet::whole(a), Snippet::whole(b));
        assert!(alike("a&!b", "(a and not (b))"));
        assert!(!alike("a & b", "b & a"));
    }
}
