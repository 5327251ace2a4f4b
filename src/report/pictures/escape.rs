//! Names are chosen by whoever wrote the model, so none may be read as markup.

use crate::diagnostics::printable;

/// Text that XML and HTML show as it is.
pub fn xml_text(text: &str) -> String {
    let legal: String = printable(text).map(legal_in_xml).collect();
    quick_xml::escape::escape(legal).into_owned()
}

fn legal_in_xml(c: char) -> char {
    match c {
        '\u{fffe}' | '\u{ffff}' => char::REPLACEMENT_CHARACTER,
        _ => c,
    }
}

/// `text` as a quoted DOT string. Graphviz expands backslashes and entities even inside quotes.
pub fn dot_text(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markup_is_shown_as_text() {
        assert_eq!(xml_text("<a b=\"c\">&'"), "&lt;a b=&quot;c&quot;&gt;&amp;&apos;");
    }

    #[test]
    fn characters_that_xml_forbids_are_replaced() {
        assert_eq!(xml_text("κ\0\u{1b}\u{fffe}\u{ffff}B"), "κ\u{fffd}\u{fffd}\u{fffd}\u{fffd}B");
    }

    #[test]
    fn nothing_ends_or_expands_a_dot_string() {
        assert_eq!(dot_text(r#"a\"b\N&lt;"#), r#""a\\\"b\\N&amp;lt;""#);
    }
}
