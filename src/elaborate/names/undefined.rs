//! The error for a name that means nothing, with the way to define it that suits its place.

use super::builtins::Builtin;
use super::definition::Kind;
use super::resolver::{Place, Resolver, Sought, Within};
use crate::diagnostics::{Diagnostic, MOST_ERRORS, Span, quoted};
use crate::elaborate::stdlib::standard_library_with;
use crate::syntax::ast::Name;
use crate::syntax::{Token, lexemes, spell_name};

impl Resolver<'_> {
    pub(super) fn report_undefined(&mut self, name: &Name, sought: Sought) {
        let may_be_node = self.within == Within::Condition && sought != Sought::Item;
        if may_be_node || self.file.may_have_lost(&name.text) || self.program.error_count >= MOST_ERRORS {
            return;
        }
        let error = Diagnostic::error(format!("{} is not defined", quoted(&name.text))).at(name.span);
        let may_be_item = matches!(sought, Sought::Item | Sought::Operand(Place::Number | Place::Constant));
        let library = standard_library_with(&name.text).filter(|_| may_be_item);
        let error = if library.is_some() && self.within == Within::Condition {
            self.with_way_to_define(error, name, sought)
        } else if let Some(library) = library {
            let import = format!("use std::{library}::{};", name.text);
            let error = error.hint(format!("import it with `{import}`"));
            error.fixed(format!("Add `{import}`"), self.place_of_imports(name), import + "\n")
        } else if let Some(similar) = self.similar_name(name, sought) {
            error.suggest(name.span, spell_name(&similar))
        } else {
            self.with_way_to_define(error, name, sought)
        };
        self.program.report(error);
    }

    fn similar_name(&mut self, name: &Name, sought: Sought) -> Option<String> {
        let (local_scopes, words) = match sought {
            Sought::Operand(_) => (&self.scopes[..], vec!["true", "false"]),
            Sought::Item => (&[][..], Builtin::all().map(|(name, _)| name).collect()),
        };
        // A name of the wrong kind would only lead to another error.
        let fits = |kind: &Kind| match sought {
            Sought::Operand(place)
                if place.is_scalar() && matches!(kind, Kind::Module { .. } | Kind::Function { .. }) =>
            {
                false
            }
            Sought::Operand(Place::Number) => !matches!(kind, Kind::Node | Kind::Input),
            _ => true,
        };
        let entries = local_scopes.iter().chain([&self.file.scope]).flatten();
        let fitting = entries.filter(|&(_, &found)| fits(&self.program.definitions[found].kind));
        let known = fitting.map(|(name, _)| name.as_str());
        let others = known.chain(words).filter(|known| *known != name.text);
        self.program.speller.closest(&name.text, others).map(String::from)
    }

    fn with_way_to_define(&self, error: Diagnostic, name: &Name, sought: Sought) -> Diagnostic {
        let spelling = spell_name(&name.text);
        let text = &self.program.sources[name.span.file].text;
        let after = &text[name.span.end()..];
        match (sought, self.body) {
            _ if self.within == Within::Condition => {
                error.hint("only the functions that the model's `.ban` file defines or imports can be called here")
            }
            (Sought::Item, _) => error.hint(match name.text.as_str() {
                "range" | "seq" => "a range is written `0..4`, or `0..=3` with its end",
                "length" | "size" | "count" => {
                    "the length of an array is `len(xs)`, and the number of its elements that are on is `sum(xs)`"
                }
                "table" => "the name of its file goes in double quotes, as in `table(\"weights.csv\")`",
                _ => "define it, or import it with `use`",
            }),
            (Sought::Operand(_), _) if Builtin::named(&name.text).is_some() => {
                error.hint(format!("`{spelling}` must be called; to pass it on, define a `fn` that calls it"))
            }
            (Sought::Operand(_), _) if after.starts_with('.') => {
                error.hint(format!("make an instance, as in `inst {spelling} = …;`"))
            }
            (Sought::Operand(place), _) if place.is_constant() => {
                error.hint(format!("define it, as in `const {spelling} = …;`, or make it a parameter"))
            }
            (Sought::Operand(_), None) => error.hint("a function reads only its parameters and constants"),
            (Sought::Operand(_), Some(_)) if after.starts_with('[') => error
                .hint(format!("give each `{spelling}[i]` a rule in a loop, or define an array with `const` or `let`")),
            (Sought::Operand(_), Some(body)) => {
                let input = format!("input {spelling};");
                let inside = Span::new(body.file, body.start()..text.ceil_char_boundary(body.start() + 1)).after();
                let error = error.hint(format!("give it a rule, or declare it with `{input}`"));
                error.fixed(format!("Add `{input}`"), inside, format!("\n    {input}"))
            }
        }
    }

    /// The start of the file of `name`, below the comments that are about the whole file.
    fn place_of_imports(&self, name: &Name) -> Span {
        let text = &self.program.sources[name.span.file].text;
        let mut below_header =
            lexemes(text).skip_while(|it| it.token == Token::Comment && text[it.start..].starts_with("//!"));
        let start = below_header.next().map_or(0, |first| first.start);
        Span::new(name.span.file, start..start)
    }
}
