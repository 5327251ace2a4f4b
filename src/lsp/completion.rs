//! What can be typed at the cursor.
//!
//! | The statement so far | What is offered |
//! | --- | --- |
//! | Nothing | The words that start an item, or a statement |
//! | `use std::` | Libraries, and the items of the library named so far |
//! | `x' = logic::`, `x' = ring.cell[i].` | The items of an imported library; the outputs of an instance |
//! | `inst c = `, `test "…" for ` | Modules |
//! | `inst c = Cell(` | The inputs that are not wired yet |
//! | `update `, `assert every ` | The words that may follow |
//! | `let `, or a comment | Nothing |
//! | Anything else | The values and functions in scope |

use lsp_types::{CompletionItem, CompletionItemKind, Documentation, TextDocumentPositionParams};

use super::analysis::{Analysis, Cursor};
use super::foreign;
use super::typing::Typing;
use super::workspace::Workspace;
use crate::diagnostics::Lint;
use crate::elaborate::{Builtin, DefinitionId, Kind, Program, STANDARD_LIBRARY, SearchPath, folder_of};
use crate::syntax::ast::{FREQUENCIES, MODALITIES, QUANTIFIERS};
use crate::syntax::{Token, lexemes, spell_name};

const ITEM_WORDS: [&str; 8] = ["network", "module", "fn", "const", "use", "test", "pub", "for"];
const STATEMENT_WORDS: [&str; 11] =
    ["let", "inst", "input", "for", "if", "const", "pub", "levels", "set", "update", "rate"];
const TEST_WORDS: [&str; 4] = ["drive", "expect", "start", "assert"];
const EXPRESSION_WORDS: [&str; 5] = ["true", "false", "if", "else", "table"];

pub fn complete(workspace: &mut Workspace, place: &TextDocumentPositionParams) -> Option<Vec<CompletionItem>> {
    use Token::*;
    let search = workspace.search.clone();
    let cursor = workspace.cursor(place)?;
    if cursor.analysis.ast().is_none() {
        return Some(
            foreign::node_names(cursor.analysis)
                .iter()
                .map(|name| offer_word(name, CompletionItemKind::VARIABLE))
                .collect(),
        );
    }
    if is_in_comment_or_text(cursor) {
        return Some(Vec::new());
    }
    let typing = Typing::at(cursor);
    if let Some(words) = words_that_follow(&typing) {
        return Some(offer_keywords(words));
    }
    let program = cursor.analysis.program();
    let tokens = typing.tokens();
    let in_scope = |is_wanted: fn(&Kind) -> bool| {
        let names = typing.names_in_scope();
        offer_all(program, names.iter().filter(|&(_, &id)| is_wanted(&program.definitions[program.target(id)].kind)))
    };
    let open = typing.open_brackets();
    Some(match tokens[..] {
        [] if !typing.is_in_body => offer_keywords(ITEM_WORDS),
        [] => {
            let words = STATEMENT_WORDS.iter().chain(if typing.is_in_test { &TEST_WORDS[..] } else { &[] });
            [in_scope(|kind| matches!(kind, Kind::Node)), offer_keywords(words.copied())].concat()
        }
        [Use, ..] => {
            let start = typing.lexemes[0].end;
            let end = typing.lexemes.last()?.end;
            importable(&cursor.analysis.source().text[start..end], cursor.analysis, &search)
        }
        [.., Dot | PathSeparator] => {
            let names = typing.names_in(typing.meaning_before(tokens.len() - 1)?);
            let is_open = typing.is_in_test || matches!(tokens[0], Set | Update);
            let is_offered = |id: DefinitionId| {
                program.definitions[id].is_public
                    || tokens.last() == Some(&PathSeparator)
                    || (is_open && program.definitions[id].kind.is_member())
            };
            offer_all(program, names.iter().filter(|&(_, &id)| is_offered(id)))
        }
        [.., Assign | For] if typing.has_module() && open.is_empty() => {
            in_scope(|kind| matches!(kind, Kind::Module { .. } | Kind::Library(_) | Kind::Variable))
        }
        [.., OpenParen | Comma] if open.len() == 1 && open[0].token == OpenParen && typing.has_module() => {
            loose_ports(&typing)
        }
        _ if typing.has_module() && open.last().is_some_and(|open| open.token == Less) => {
            in_scope(|kind| !kind.is_member() || matches!(kind, Kind::Let))
        }
        _ => {
            let builtins = Builtin::all().map(|(name, _)| offer_word(name, CompletionItemKind::FUNCTION)).collect();
            [in_scope(|kind| !matches!(kind, Kind::Module { .. })), builtins, offer_keywords(EXPRESSION_WORDS)].concat()
        }
    })
}

fn is_in_comment_or_text(cursor: Cursor) -> bool {
    let last = lexemes(&cursor.analysis.source().text).take_while(|lexeme| lexeme.start < cursor.offset).last();
    last.is_some_and(|last| match last.token {
        Token::Comment => cursor.offset <= last.end,
        Token::BlockComment | Token::Text => cursor.offset < last.end,
        _ => false,
    })
}

/// `None` where names may stand too. There are none where a new name is being made up.
fn words_that_follow(typing: &Typing) -> Option<Vec<&'static str>> {
    use Token::*;
    let quantifiers = QUANTIFIERS.map(|(word, _)| word);
    let is_quantified = typing.word(1).is_some_and(|word| quantifiers.contains(&word.as_str()));
    let tokens = typing.tokens();
    Some(match tokens[..] {
        [Update] => crate::ir::Update::NAMED.iter().map(|&(word, _)| word).collect(),
        [Assert] => [&["attractors", "periods"][..], &quantifiers, &MODALITIES.map(|(word, _)| word)].concat(),
        [Assert, _] if is_quantified => vec!["attractor", "period"],
        [Assert, _, Word] if is_quantified && typing.word(2)? == "attractor" => {
            FREQUENCIES.map(|(word, _)| word).into()
        }
        [Assert, Word, OpenParen] => vec!["period"],
        [Test, Text] => vec!["for"],
        [For, _] => vec!["in"],
        [Const] if typing.is_in_body => vec!["assert"],
        [Hash, OpenBracket] => vec!["allow", "label"],
        [Hash, OpenBracket, _, OpenParen, ..] if typing.word(2)? == "allow" => Lint::ALL.map(Lint::code).into(),
        [Let | Const | Inst | Input | For | Test | Hash] | [Network, ..] | [Hash, ..] => Vec::new(),
        [Fn, ..] if !tokens.contains(&Assign) => Vec::new(),
        [Module, ..] if typing.open_brackets().last().is_none_or(|open| open.token != OpenBracket) => Vec::new(),
        _ => return None,
    })
}

fn loose_ports(typing: &Typing) -> Vec<CompletionItem> {
    let program = typing.cursor.analysis.program();
    let open = typing.open_brackets();
    let Some((module, _)) = typing.wired_module(&open).and_then(|module| program.module(module)) else {
        return Vec::new();
    };
    let wired: Vec<String> = open[0].items.iter().filter_map(|&item| typing.word(item)).collect();
    let mut offers = Vec::new();
    for (place, port) in module.inputs.iter().enumerate().filter(|(_, port)| !wired.contains(&port.name.text)) {
        offers.push(CompletionItem {
            insert_text: Some(format!("{}: ", spell_name(&port.name.text))),
            detail: Some(format!("input {}", program.spelled_port(port))),
            sort_text: Some(format!("{place:06}")),
            ..offer_word(&port.name.text, CompletionItemKind::FIELD)
        });
    }
    offers
}

fn offer_keywords<'a>(words: impl IntoIterator<Item = &'a str>) -> Vec<CompletionItem> {
    words.into_iter().map(|word| offer_word(word, CompletionItemKind::KEYWORD)).collect()
}

/// What can follow `use` and `path`: libraries, and the items of the library that it names.
fn importable(path: &str, analysis: &Analysis, search: &SearchPath) -> Vec<CompletionItem> {
    let prefix = path.split('{').next().unwrap_or(path).trim().trim_end_matches("::");
    let libraries = libraries_under(prefix, analysis, search);
    let mut offers: Vec<CompletionItem> =
        libraries.iter().map(|name| offer_word(&spell_name(name), CompletionItemKind::FILE)).collect();
    // A file beside this one that imports everything has the library's items as its own.
    let beside = analysis.uri.join("~.ban").unwrap_or_else(|_| analysis.uri.clone());
    let importer = Analysis::of_names(beside, &format!("use {prefix}::*;"), search);
    offers.extend(offer_all(importer.program(), importer.items()));
    offers
}

fn libraries_under(prefix: &str, analysis: &Analysis, search: &SearchPath) -> Vec<String> {
    if prefix == "std" {
        return STANDARD_LIBRARY.map(|(name, _)| name.to_owned()).into();
    }
    let folder = folder_of(prefix.split("::"));
    let mut libraries = search.libraries_in(&folder, analysis.source().path.as_deref());
    if prefix.is_empty() {
        libraries.extend(["std", "super"].map(String::from));
    }
    libraries
}

fn offer_word(label: &str, kind: CompletionItemKind) -> CompletionItem {
    CompletionItem { label: label.to_owned(), kind: Some(kind), ..Default::default() }
}

fn offer_all<'a>(
    program: &Program,
    names: impl IntoIterator<Item = (&'a String, &'a DefinitionId)>,
) -> Vec<CompletionItem> {
    names.into_iter().map(|(name, &id)| offer_definition(program, name, program.target(id))).collect()
}

fn offer_definition(program: &Program, name: &str, definition: DefinitionId) -> CompletionItem {
    let kind = match program.definitions[definition].kind {
        Kind::Module { .. } | Kind::Library(_) => CompletionItemKind::MODULE,
        Kind::Function { .. } => CompletionItemKind::FUNCTION,
        Kind::Const(_) | Kind::Variable => CompletionItemKind::CONSTANT,
        _ => CompletionItemKind::VARIABLE,
    };
    let mut offer = offer_word(name, kind);
    offer.insert_text = Some(spell_name(name).into_owned());
    offer.detail = Some(program.signature(definition));
    let documentation = program.documentation(definition);
    if !documentation.is_empty() {
        offer.documentation = Some(Documentation::String(documentation));
    }
    offer
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lsp::fixture::open_at_cursor;

    fn labels(text: &str) -> Vec<String> {
        let (mut workspace, place) = open_at_cursor(text);
        complete(&mut workspace, &place).unwrap().into_iter().map(|offer| offer.label).collect()
    }

    #[test]
    fn outputs_are_found_through_indices_and_backticks() {
        let text = "module A() { pub shown' = hidden; hidden' = 0; } module B() { pub inst `a-1`[0] = A(); }
                    network N { inst b = B();
                    x' = b.`a-1`[1 - 1].sh$;
                    }";
        assert_eq!(labels(text), ["shown"]);
    }

    #[test]
    fn the_modes_are_offered_after_update() {
        assert_eq!(labels("network N { x' = x; update a$ }"), ["parallel", "sequential", "async", "permissive"]);
    }

    #[test]
    fn the_dots_of_a_range_ask_for_no_member() {
        let offered = labels("const K = 2; network N { for i in 0..$K { x[i]' = 0; } }");
        assert_eq!(offered[..2], ["K", "x"]);
    }

    #[test]
    fn an_instance_is_offered_modules_and_then_its_loose_inputs() {
        let cell = "fn f(a) = a; module Cell<N>(left, right[N]) { pub on' = left; }";
        assert_eq!(labels(&format!("{cell} network M {{ x' = x; inst c = $ }}")), ["Cell", "M"]);
        assert_eq!(labels(&format!("{cell} network M {{ inst c = Cell<2>($ }}")), ["left", "right"]);
        assert_eq!(labels(&format!("{cell} network M {{\n inst c = Cell<2>(right: [1, f(0)],\n l$\n }}")), ["left"]);
    }

    #[test]
    fn an_assertion_is_offered_its_words_in_turn() {
        let after = |words: &str| labels(&format!("network N {{ x' = x; }} test \"t\" for N {{ assert {words}$ }}"));
        assert_eq!(after(""), ["attractors", "periods", "every", "some", "no", "EX", "EF", "EG", "AX", "AF", "AG"]);
        assert_eq!(after("no "), ["attractor", "period"]);
        assert_eq!(after("no attractor al"), ["always", "sometimes", "oscillates"]);
        assert_eq!(after("no attractor always ")[0], "x");
    }

    #[test]
    fn each_place_has_its_own_keywords() {
        let has = |text: &str, word: &str| labels(text).contains(&word.to_owned());
        assert!(has("pub m$", "module") && !has("network N { $ }", "module"));
        assert!(has("test \"t\" { $ }", "drive") && !has("network N { $ }", "drive"));
        assert!(!has("network N { x' = $; }", "inst"));
        assert!(labels("network N { let $ }").is_empty() && labels("// a $").is_empty());
    }

    #[test]
    fn the_outputs_of_a_cell_are_found_through_a_parameter() {
        let text = "use std::tissues::Chain; module Cell(neighbours[2]) { pub out' = any(neighbours); }
network N { inst t = Chain<Cell, 3, 0>; x' = t.cell[0].$ }";
        assert_eq!(labels(text), ["out"]);
    }
}
