//! The text of `.ban` files: tokens, syntax trees and the formatter.

pub mod ast;
mod builder;
mod condition;
mod format;
mod lexer;
mod mistakes;
mod nesting;
mod parse;
mod recovery;
mod repair;
mod spelling;
mod temporal;

pub use condition::{Phrase, is_bare_condition, parse_phrase};
pub use format::format_source;
pub use lexer::{KEYWORDS, Lexeme, Token, code_lexemes, lexemes, starts_with_item, unquote};
pub use parse::parse_file;
pub use spelling::{spell_name, spell_node};

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, clippy::pedantic, clippy::restriction, reason = "generated code")]
    grammar,
    "/ban.rs"
);
pub use temporal::with_formulas;
