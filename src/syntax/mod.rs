//! The text of `.ban` files: tokens, syntax trees and the formatter.

pub mod ast;
mod format;
mod lexer;
mod mistakes;
mod parse;

pub use format::format_source;
pub use lexer::{KEYWORDS, spell_name, spell_node, starts_with_item};
pub use parse::{parse_expression, parse_file};

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, reason = "generated code")]
    grammar,
    "/ban.rs"
);
