//! Names, lists and numbers, as messages show them.

/// A user's text in backticks, cut short and without control characters.
pub fn quoted(text: &str) -> String {
    const LONGEST: usize = 80;
    let text = text.trim_matches('`');
    let shown: String = printable(text).take(LONGEST).collect();
    let ellipsis = if text.chars().nth(LONGEST).is_some() { "…" } else { "" };
    format!("`{shown}{ellipsis}`")
}

/// Control characters could drive the user's terminal.
pub fn printable(text: &str) -> impl Iterator<Item = char> {
    text.chars().map(|c| if c.is_control() && c != '\n' && c != '\t' { char::REPLACEMENT_CHARACTER } else { c })
}

/// Space of any kind becomes one blank, so that no format can take part of `text` for a line of its own.
pub fn one_line(text: &str) -> String {
    let words = text.split(|c: char| c.is_whitespace() || c.is_control()).filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join(" ")
}

/// The first few of `names`, quoted, and how many more there are.
pub fn name_list<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    short_list(names, quoted)
}

/// The first few of `items`, and how many more there are.
pub fn short_list<T>(items: impl IntoIterator<Item = T>, show: impl Fn(T) -> String) -> String {
    const SHOWN: usize = 12;
    let mut items = items.into_iter();
    let shown = items.by_ref().take(SHOWN).map(show).collect::<Vec<_>>().join(", ");
    match items.count() {
        0 => shown,
        more => format!("{shown} and {more} more"),
    }
}

/// `3 nodes`, `1 node`.
pub fn plural(count: impl ToString, noun: &str) -> String {
    let count = count.to_string();
    let ending = if count == "1" { "" } else { "s" };
    format!("{} {noun}{ending}", grouped(count))
}

/// A whole number with commas between its thousands.
pub fn grouped(number: impl ToString) -> String {
    let digits = number.to_string();
    let mut text = String::new();
    for (index, digit) in digits.chars().enumerate() {
        let digits_left = digits.len() - index;
        if index > 0 && digits_left.is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quoted_text_is_short_and_safe_for_a_terminal() {
        assert_eq!(quoted("`a\u{1b}[0m`"), "`a\u{fffd}[0m`");
        assert_eq!(quoted(&"κ".repeat(80)), format!("`{}`", "κ".repeat(80)));
        assert_eq!(quoted(&"κ".repeat(81)), format!("`{}…`", "κ".repeat(80)));
    }

    #[test]
    fn a_long_list_counts_what_it_leaves_out() {
        assert_eq!(name_list(["a", "b"]), "`a`, `b`");
        assert_eq!(short_list(1..=14, |number| number.to_string()), "1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12 and 2 more");
    }

    #[test]
    fn counts_are_grouped_and_agree_with_their_noun() {
        assert_eq!(
            [0, 1, 100, 1_000].map(|count| plural(count, "node")),
            ["0 nodes", "1 node", "100 nodes", "1,000 nodes"]
        );
    }
}
