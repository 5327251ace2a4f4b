//! Which names a node of a text format may have.

use super::Fault;
use super::lexer::{Token, next_token};
use super::snippet::Snippet;
use crate::diagnostics::{Diagnostic, Span, quoted};

/// Refuses a name that a rule could not spell, or would read as something else.
pub fn check_name(name: &str, span: Span) -> Result<(), Fault> {
    let refuse = |problem: &str, hint: &str| {
        Err(Box::new(Diagnostic::error(format!("{} {problem}", quoted(name))).at(span).hint(hint)))
    };
    let mut rest = Snippet::whole(name);
    let (token, _) = next_token(&mut rest);
    let is_one_token = rest.text.is_empty();
    match token {
        Token::End => {
            let error = Diagnostic::error("a name is missing").at(span);
            Err(Box::new(error.hint("each rule starts with the name of its node")))
        }
        Token::Word if is_number(name) => refuse(
            "is a number, not a Boolean value or a name",
            "this format has only the levels 0 and 1; SBML-qual, GINsim and `.ban` have more",
        ),
        Token::Word if name.starts_with('-') => refuse("starts with a minus sign", "negation is written `!`"),
        Token::Word if name.starts_with('{') || name.matches('{').count() != name.matches('}').count() => {
            refuse("has a brace that is no part of a name", "group with `(` and `)`, not with `{` and `}`")
        }
        Token::Word if is_one_token => Ok(()),
        _ if is_one_token && token != Token::Invalid => {
            refuse("is a keyword, so it cannot name a node", "rename the node")
        }
        _ => refuse("is not a name", "a name holds no spaces, operators or brackets; start a remark with `#`"),
    }
}

fn is_number(text: &str) -> bool {
    text.contains(|c: char| c.is_ascii_digit())
        && text.chars().all(|c| c.is_ascii_digit() || matches!(c, '.' | '-' | '+'))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn refusal(name: &str) -> String {
        check_name(name, Span::default()).unwrap_err().message.to_string()
    }

    #[test]
    fn names_may_hold_signs_and_start_with_digits() {
        for name in ["IL-2", "Ca2+", "14_3_3", "NF-κB"] {
            assert_eq!(check_name(name, Span::default()), Ok(()));
        }
    }

    #[test]
    fn each_refusal_says_what_the_name_would_be_read_as() {
        assert_eq!(refusal(""), "a name is missing");
        assert_eq!(refusal("-0.5"), "`-0.5` is a number, not a Boolean value or a name");
        assert_eq!(refusal("-a"), "`-a` starts with a minus sign");
        assert_eq!(refusal("AND"), "`AND` is a keyword, so it cannot name a node");
        assert_eq!(refusal("a b"), "`a b` is not a name");
    }
}
