//! Syntax errors in words, with hints for the habits that users bring from other tools.

use super::lexer::KEYWORDS;
use crate::diagnostics::{Diagnostic, Span, quoted};

/// The error for the token at `span`, given the parser's names for what could have come.
pub fn unexpected(text: &str, span: Span, expected: &[String]) -> Diagnostic {
    let before = text[..span.start()].trim_end();
    let mistake = Mistake {
        found: &text[span.range()],
        before,
        after: text[span.end()..].trim_start(),
        expected: as_written(expected),
    };
    let message = format!("expected {}, found {}", mistake.describe_expected(), mistake.describe_found());
    let error = Diagnostic::error(message).at(span);
    if let Some(replacement) = mistake.replacement() {
        return error.suggest(span, replacement);
    }
    let hint = mistake.hint_at_form().or_else(|| mistake.hint_at_habit());
    error.hint(hint.unwrap_or_else(|| mistake.hint_at_place()))
}

/// Without the tokens that only a repair makes.
fn as_written(expected: &[String]) -> Vec<&str> {
    let mut tokens = Vec::new();
    for name in expected {
        match name.trim_matches('"') {
            "line_end" | "block_start" | "block_end" | "assert_formula" | "temporal" | "path_quantifier" | "until" => {}
            "open_index" => tokens.push("["),
            token => tokens.push(token),
        }
    }
    tokens
}

struct Mistake<'a> {
    /// The text of the token, which is empty at the end of the file or of an unfinished statement.
    found: &'a str,
    /// All the text before it, without trailing space.
    before: &'a str,
    /// And all after it.
    after: &'a str,
    /// Keywords and symbols as they are written, and `word`, `quoted`, `integer` and `text` for the other tokens.
    expected: Vec<&'a str>,
}

impl Mistake<'_> {
    fn allows(&self, token: &str) -> bool {
        self.expected.contains(&token)
    }

    // Each of these places in the grammar is told by one token that may come there.

    fn wants_item(&self) -> bool {
        self.allows("network")
    }

    fn wants_statement(&self) -> bool {
        self.allows("let")
    }

    fn wants_expression(&self) -> bool {
        self.allows("integer")
    }

    fn wants_name(&self) -> bool {
        self.allows("word")
    }

    fn follows_operand(&self) -> bool {
        self.allows("&")
    }

    fn follows_target(&self) -> bool {
        self.allows("'")
    }

    /// A backtick with too little after it to be a name.
    fn is_lone_backtick(&self) -> bool {
        self.found.starts_with('`') && self.found.len() < "`x`".len()
    }

    fn describe_found(&self) -> String {
        if self.found.is_empty() && self.after.is_empty() {
            "the end of the text".to_owned()
        } else if self.found.is_empty() {
            "the end of the statement".to_owned()
        } else if self.is_lone_backtick() {
            "a backtick".to_owned()
        } else {
            quoted(self.found.lines().next().unwrap_or(self.found))
        }
    }

    fn describe_expected(&self) -> String {
        if self.wants_item() {
            "`network`, `module`, `fn`, `const`, `use` or `test`".to_owned()
        } else if self.wants_statement() {
            "a rule such as `x' = …;`, or `let`, `inst`, `input` or `for`".to_owned()
        } else if self.wants_expression() {
            "an expression".to_owned()
        } else {
            one_of(&self.choices())
        }
    }

    /// What could have come, with whole classes of tokens put as one.
    fn choices(&self) -> Vec<String> {
        const CLOSERS: [&str; 9] = [";", ")", "]", "}", "{", ",", "..", "..=", ":"];
        let allows_operator = self.allows("+") || self.follows_operand();
        let mut choices = Vec::new();
        if self.wants_name() {
            choices.push("a name".to_owned());
        }
        if self.allows("text") {
            choices.push("text in double quotes".to_owned());
        }
        if allows_operator {
            choices.push("an operator".to_owned());
        }
        for &token in &self.expected {
            let is_shown = if allows_operator {
                CLOSERS.contains(&token)
            } else if token.starts_with(char::is_alphabetic) {
                // The words of tests are names too, so "a name" covers them.
                !self.wants_name() && token != "text"
            } else {
                true
            };
            if is_shown {
                choices.push(format!("`{token}`"));
            }
        }
        choices
    }

    /// What the user meant, if the token is another tool's or a word processor's spelling of it.
    fn replacement(&self) -> Option<&'static str> {
        match self.found {
            "&&" | "and" | "AND" | "∧" => Some("&"),
            "||" | "or" | "OR" | "∨" => Some("|"),
            "~" | "¬" => Some("!"),
            "’" | "′" | "‘" | "´" => Some("'"),
            "−" | "–" => Some("-"),
            "=" if self.allows("==") || (self.allows("{") && self.statement_so_far().contains("if ")) => Some("=="),
            _ => None,
        }
    }

    /// The hint for a wrong guess at how arrays, loops, tables or past values are written.
    fn hint_at_form(&self) -> Option<&'static str> {
        let Self { found, before, after, .. } = *self;
        let first_word = self.statement_so_far().split(|c: char| !c.is_alphabetic()).next();
        let hint = if before.ends_with('@') {
            "a past value is written `x@-1`, for `x` as it was one update ago"
        } else if found == "*" && before.ends_with('[') {
            "in a file, name each with a loop, as in `for c in r.c { set c.on = 0; }`"
        } else if found == "]" && before.ends_with('[') {
            "an input that is an array states its length, as in `module Vote<N>(x[N])`"
        } else if found == "for" && !self.wants_name() && self.allows("]") {
            "the variable comes first, as in `[i in 0..N: x[i]]`"
        } else if found == "for" && (before.ends_with(['[', '(']) || self.allows(")")) {
            "a fold has no `for`: write `[i in 0..N: x[i]]`, or `any(i in 0..N: x[i])`"
        } else if first_word == Some("for")
            && (self.allows("in") || before.ends_with("for"))
            && !KEYWORDS.contains(&found)
        {
            "a loop has one variable and no parentheses, as in `for i in 0..4 { … }` or `for v in xs { … }`"
        } else if found == "{" && self.wants_expression() && before.ends_with(':') {
            "a fold gives the blocks of a schedule without `[` and `]`, as in `update (i in 0..3: {x[i], y[i]});`"
        } else if found == "{" && self.wants_expression() && before.ends_with('=') && first_word != Some("fn") {
            "an array is written `[a, b, c]`"
        } else if matches!(found, ".." | "..=") && self.allows(",") && self.allows("]") {
            "the numbers of a range are the array `[i in 0..4: i]`"
        } else if found.starts_with('"') && self.wants_expression() {
            "a table is read from a file with `table(\"weights.csv\")`"
        } else if self.wants_statement()
            && (matches!(found, "fn" | "module" | "network" | "use") && !after.starts_with('\''))
        {
            "functions, modules, networks and imports stand outside any network or module"
        } else if found.starts_with('"') && before.ends_with("test") && !self.allows("text") {
            "a test stands outside any network or module"
        } else {
            return None;
        };
        Some(hint)
    }

    /// The hint for a mistake that we can recognise. The first case that applies decides.
    fn hint_at_habit(&self) -> Option<&'static str> {
        let Self { found, before, .. } = *self;
        let hint = if self.is_lone_backtick() || (found.starts_with('`') && !found.ends_with('`')) {
            "a name in backticks needs a closing backtick on the same line"
        } else if found.starts_with("/*") {
            "close the comment with `*/`"
        } else if found == "." && before.ends_with(|c: char| c.is_ascii_digit()) {
            "numbers are whole; multiply both sides of a comparison to clear fractions"
        } else if found == ".." && self.allows("..=") {
            "levels include the highest: write `0..=2` for 0, 1 and 2"
        } else if found == "'" && self.follows_operand() {
            "a prime marks only the node being defined; a rule reads present values"
        } else if found == "?" {
            "a choice is written `if a { b } else { c }`"
        } else if self.is_in_wire_without_name() {
            "inputs are wired by name, as in `inst m = Module(signal: a);`"
        } else if found == ">" && self.follows_instance_in_rule() {
            "a module is no function: write `inst m = Module<2>(signal: a);`, and read its output, as in `x' = m.out;`"
        } else if matches!(found, "<" | "(") && self.follows_network_name() {
            "a network has no parameters or inputs: write `module Name<N>(a) { … }`, or a `const`, which each run can change"
        } else if found == "," && self.is_in_index() {
            "each index has its own brackets, as in `x[0][1]`"
        } else if matches!(found, ".." | "..=" | ":") && self.is_in_index() && self.statement_so_far().contains('=') {
            "an index is one number; a part of an array is written `[i in 1..4: x[i]]`"
        } else if matches!(found, ".." | "..=") && self.is_in_index() {
            "an index is one number; repeat the statement with a loop, as in `for i in 0..4 { input x[i]; }`"
        } else if before.ends_with('#') {
            "comments start with `//`"
        } else if before.ends_with("not") || before.ends_with("NOT") {
            "negation is written `!`"
        } else if KEYWORDS.contains(&found) && self.wants_name() {
            "to use a keyword as a name, put it in backticks"
        } else if self.wants_item() {
            "rules go inside a network: `network Name { x' = …; }`"
        } else if matches!(found, "<" | "<=" | ">" | ">=" | "==" | "!=") && self.follows_operand() {
            "comparisons do not chain: write `a < b & b < c`"
        } else if matches!(found, "-" | "+" | "*" | "/" | ".") && self.follows_target() {
            "a name with other characters goes in backticks, as in `IL-2`"
        } else if found.starts_with(|c: char| c.is_ascii_digit()) && self.wants_name() {
            "a name that starts with a digit goes in backticks"
        } else {
            return None;
        };
        Some(hint)
    }

    /// The text of this statement, up to the mistake.
    fn statement_so_far(&self) -> &str {
        self.before.rsplit([';', '{', '}']).next().unwrap_or("").trim_start()
    }

    fn is_in_wire_without_name(&self) -> bool {
        let is_in_instance = self.statement_so_far().split_whitespace().take(2).any(|word| word == "inst");
        let wants_wire = self.allows(":") || self.before.ends_with(['(', ',']);
        is_in_instance && wants_wire && self.statement_so_far().contains('(') && !KEYWORDS.contains(&self.found)
    }

    /// After `x' = Shift<2`. A comparison would have spaces round its `<`.
    fn follows_instance_in_rule(&self) -> bool {
        let Some((head, parameter)) = self.statement_so_far().rsplit_once('<') else { return false };
        head.ends_with(char::is_alphanumeric) && parameter.starts_with(char::is_alphanumeric)
    }

    fn follows_network_name(&self) -> bool {
        self.before.split_whitespace().nth_back(1) == Some("network")
    }

    fn is_in_index(&self) -> bool {
        self.allows("]") && !self.allows(",")
    }

    /// The hint for any other mistake, by where in the grammar it is.
    fn hint_at_place(&self) -> &'static str {
        if self.allows(")") {
            "check that every `(` is closed, and that an operator stands between operands"
        } else if self.found == ";" && self.allows("}") {
            "an `if` in an expression has no `;` inside its braces"
        } else if self.found.is_empty() && self.allows("{") {
            "a block starts with `{`"
        } else if self.follows_operand() {
            "an operator may be missing before this"
        } else if self.allows("else") {
            "an `if` in an expression needs an `else`"
        } else if self.wants_expression() {
            "an expression is built from names, `0`, `1`, `!`, `&`, `|`, `^` and parentheses"
        } else if self.follows_target() {
            "a rule is written `name' = expression;`, and a name with spaces goes in backticks"
        } else {
            "check the punctuation just before this"
        }
    }
}

/// `a, b or c`.
fn one_of(choices: &[String]) -> String {
    match choices {
        [] => "nothing more".to_owned(),
        [only] => only.clone(),
        [others @ .., last] => format!("{} or {last}", others.join(", ")),
    }
}
