//! Names as `.ban` source.

use std::borrow::Cow;

use super::lexer::{KEYWORDS, starts_name};

fn is_plain_name(name: &str) -> bool {
    name.starts_with(starts_name)
        && name.chars().all(unicode_ident::is_xid_continue)
        && name != "_"
        && !KEYWORDS.contains(&name)
}

/// `name` as source text, in backticks if it needs them.
pub fn spell_name(name: &str) -> Cow<'_, str> {
    if is_plain_name(name) { name.into() } else { format!("`{}`", name.replace('`', "``")).into() }
}

/// A node's name split into the source text of its base and its indices: `x[2]` stays indexed.
pub fn spell_node(name: &str) -> (Cow<'_, str>, &str) {
    let (base, indices) = name.split_at(name.find('[').unwrap_or(name.len()));
    if is_plain_name(base) && indices.split_inclusive(']').all(is_index) {
        (base.into(), indices)
    } else {
        (spell_name(name), "")
    }
}

/// `[01]` is none, since it would be read back as `[1]`.
fn is_index(text: &str) -> bool {
    let Some(digits) = text.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) else { return false };
    digits.parse::<u32>().is_ok_and(|index| index.to_string() == digits)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_names_that_would_be_misread_get_backticks() {
        assert_eq!(
            ["κB", "test", "if", "_", "IL-2", "a`b"].map(spell_name),
            ["κB", "test", "`if`", "`_`", "`IL-2`", "`a``b`"]
        );
    }

    #[test]
    fn indices_are_split_off_only_if_they_would_be_read_back() {
        assert_eq!(spell_node("x[2][10]"), ("x".into(), "[2][10]"));
        assert_eq!(spell_node("x[01]"), ("`x[01]`".into(), ""));
        assert_eq!(spell_node("x[-2]"), ("`x[-2]`".into(), ""));
    }
}
