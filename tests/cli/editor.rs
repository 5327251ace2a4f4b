//! The language server, under a real editor and under a minimal client.

use std::io::BufReader;
use std::process::{Child, ChildStdout, Stdio};

use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};

use crate::support::{BANC, Folder, Ran, files, project};

#[test]
fn neovim_opens_breaks_fixes_and_renames_across_files() {
    let folder = Folder::with_models();
    let mut neovim = folder.command("nvim");
    neovim
        .args(["--headless", "-n", "-i", "NONE", "-u"])
        .arg(project("editors/neovim/banc.lua"))
        .arg("-S")
        .arg(project("tests/editor/neovim.lua"));
    Ran::of(&mut neovim).exits(0);
    assert!(folder.read("examples/signalling/cell.ban").contains("`κ😀`' = stress;"));
    assert_eq!(folder.read("examples/signalling/receptors.ban").matches("phosphorylated").count(), 2);
    folder.banc("examples/signalling/cell.ban").exits(0).prints("egfr.phosphorylated");
}

struct Client {
    folder: Folder,
    server: Child,
    replies: BufReader<ChildStdout>,
}

impl Client {
    fn start(folder: Folder) -> Self {
        let mut server = folder.command(BANC).arg("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut client = Self { replies: BufReader::new(server.stdout.take().unwrap()), folder, server };
        client.request("initialize", json!({"capabilities": {}, "rootUri": client.uri("")})).unwrap();
        client.send(Notification::new("initialized".to_owned(), json!({})));
        client
    }

    fn uri(&self, name: &str) -> String {
        format!("file://{}", self.folder.path(name).display())
    }

    fn send(&mut self, message: impl Into<Message>) {
        message.into().write(self.server.stdin.as_mut().unwrap()).unwrap();
    }

    fn receive<T>(&mut self, wanted: impl Fn(Message) -> Option<T>) -> T {
        std::iter::repeat_with(|| Message::read(&mut self.replies).unwrap().expect("the server has ended"))
            .find_map(wanted)
            .unwrap()
    }

    fn request(&mut self, method: &str, params: Value) -> Result<Value, String> {
        self.send(Request::new(1.into(), method.to_owned(), params));
        self.receive(|message| {
            if let Message::Response(response) = message {
                Some(response.response_result.map_err(|error| error.message))
            } else {
                None
            }
        })
    }

    /// Sets the text of `name`, and returns the next diagnostics of `watched`.
    fn edit(&mut self, name: &str, text: &str, watched: &str) -> Value {
        let document = json!({"uri": self.uri(name), "languageId": "ban", "version": 1, "text": text});
        self.send(Notification::new("textDocument/didOpen".to_owned(), json!({"textDocument": document})));
        let uri = self.uri(watched);
        self.receive(|message| match message {
            Message::Notification(note) if note.params["uri"] == uri => Some(note.params["diagnostics"].clone()),
            _ => None,
        })
    }

    /// Opens `text` without its `$`, and makes a request there.
    fn at_cursor(&mut self, name: &str, text: &str, method: &str, more: Value) -> Result<Value, String> {
        let (before, after) = text.rsplit_once('$').unwrap();
        self.edit(name, &format!("{before}{after}"), name);
        let position = json!({"line": before.matches('\n').count(), "character": before.rsplit('\n').next().unwrap().encode_utf16().count()});
        let mut params = json!({"textDocument": {"uri": self.uri(name)}, "position": position});
        params.as_object_mut().unwrap().extend(more.as_object().cloned().unwrap_or_default());
        self.request(&format!("textDocument/{method}"), params)
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        _ = self.server.kill();
        _ = self.server.wait();
    }
}

#[test]
fn no_prefix_of_an_example_stops_the_server() {
    let mut client = Client::start(Folder::with_models());
    for path in files("examples", "ban") {
        let (name, text) = (
            path.strip_prefix(project("")).unwrap().to_str().unwrap().to_owned(),
            std::fs::read_to_string(&path).unwrap(),
        );
        for (end, _) in text.char_indices() {
            let method = [
                "completion",
                "hover",
                "documentSymbol",
                "definition",
                "semanticTokens/full",
                "signatureHelp",
                "foldingRange",
            ][end % 7];
            client.at_cursor(&name, &format!("{}$", &text[..end]), method, Value::Null).unwrap();
        }
        assert_eq!(client.edit(&name, &text, &name), json!([]));
    }
}

#[test]
fn an_unsaved_library_changes_the_diagnostics_of_its_importer() {
    let mut client = Client::start(Folder::with(&[]));
    assert!(
        client.edit("m.ban", "use lib::N;\nnetwork M { x[N]' = 0; }", "m.ban")[0]["message"]
            .as_str()
            .unwrap()
            .contains("cannot find")
    );
    assert_eq!(client.edit("lib.ban", "pub const N = 1;", "m.ban"), json!([]));
    let found = client.edit("lib.ban", "pub const N = 1 / 0;", "m.ban");
    assert!(found[0]["message"].as_str().unwrap().contains("lib.ban:1: division by zero"));
    assert_eq!(found[0]["range"]["start"], json!({"line": 0, "character": 4}));
}

#[test]
fn hover_shows_documentation_and_signed_regulators() {
    let text = "network N {\n    /// The guardian.\n    p53' = `😀` & !mdm2;\n    input `😀`; mdm2' = p$53;\n}";
    let hover = Client::start(Folder::with(&[])).at_cursor("m.ban", text, "hover", Value::Null).unwrap();
    assert!(
        hover["contents"]["value"]
            .as_str()
            .unwrap()
            .ends_with("The guardian.\n\n- `p53`: activated (+) by `😀`; inhibited (-) by `mdm2`"),
        "{hover}"
    );
    assert_eq!(hover["range"]["start"], json!({"line": 3, "character": 24}));
}

#[test]
fn hover_shows_levels_and_the_regulators_of_the_target() {
    let text = "use std::levels::*;\nnetwork N { levels d$ose in 0..=2; dose' = towards(dose, 2 * !a); input a; }";
    let hover = Client::start(Folder::with(&[])).at_cursor("m.ban", text, "hover", Value::Null).unwrap();
    let shown = hover["contents"]["value"].as_str().unwrap();
    assert!(shown.ends_with("- `dose`, levels 0 to 2: inhibited (-) by `a`"), "{shown}");
}

#[test]
fn completion_knows_scopes_members_and_libraries() {
    let mut client = Client::start(Folder::with(&[]));
    let mut labels = |text: &str| -> Vec<Value> {
        client
            .at_cursor("m.ban", text, "completion", Value::Null)
            .unwrap()
            .as_array()
            .unwrap()
            .iter()
            .map(|item| item["label"].clone())
            .collect()
    };
    assert_eq!(
        labels("use std::timing::Counter;\nnetwork N {\n inst c[0] = Counter<2>(enable: 1);\n x' = c[0].$\n}"),
        ["bit", "carry"]
    );
    assert!(labels("use std::timing::{Latch, Cl$").contains(&json!("Clock")));
    let in_scope = labels("network A { other' = 0; }\nnetwork N {\n own' = 0;\n x' = o$");
    assert!(in_scope.contains(&json!("own")) && !in_scope.contains(&json!("other")));
}

#[test]
fn navigation_crosses_files_and_a_clashing_rename_is_refused() {
    let mut client = Client::start(Folder::with(&[
        ("lib.ban", "\npub fn gate(a) = a;"),
        ("deep/other.ban", ""),
        ("user.ban", "use lib::gate as g;\nconst A = g(1);"),
    ]));
    let text = "use lib::gate;\nfn taken(a) = a;\nnetwork N { x' = ga$te(x); }";
    let found = client.at_cursor("m.ban", text, "definition", Value::Null).unwrap();
    assert_eq!(
        (&found["uri"], &found["range"]["start"]),
        (&json!(client.uri("lib.ban")), &json!({"line": 1, "character": 7}))
    );
    assert_eq!(
        client
            .at_cursor("m.ban", text, "references", json!({"context": {"includeDeclaration": true}}))
            .unwrap()
            .as_array()
            .unwrap()
            .len(),
        4
    );
    assert_eq!(
        client.at_cursor("m.ban", text, "rename", json!({"newName": "if"})).unwrap()["changes"][client.uri("user.ban")]
            [0]["newText"],
        "`if`"
    );
    assert!(client.at_cursor("m.ban", text, "rename", json!({"newName": "taken"})).unwrap_err().contains("clash"));
    assert_eq!(client.at_cursor("m.ban", text, "documentSymbol", Value::Null).unwrap()[1]["children"][0]["name"], "x");
    let edits = client
        .at_cursor("m.ban", "const  A=1;$", "formatting", json!({"options": {"tabSize": 4, "insertSpaces": true}}))
        .unwrap();
    assert_eq!(edits[0]["newText"], "const A = 1;\n");
    assert!(
        client.at_cursor("m.ban", "use std::logic::no$r;", "definition", Value::Null).unwrap()["uri"]
            .as_str()
            .unwrap()
            .ends_with("std_logic.ban")
    );
}

#[test]
fn a_rename_may_not_capture_a_name_in_a_file_that_imports_everything() {
    let mut client = Client::start(Folder::with(&[
        ("lib.ban", "pub const A = 1;"),
        ("other.ban", "pub const B = 0;"),
        ("user.ban", "use lib::*;\nuse other::*;\nconst C = B;"),
    ]));
    let mut rename = |name| client.at_cursor("lib.ban", "pub const $A = 1;", "rename", json!({"newName": name}));
    assert!(rename("B").unwrap_err().contains("clash"));
    assert!(rename("D").is_ok());
}

#[test]
fn messages_between_shutdown_and_exit_do_no_harm() {
    let mut client = Client::start(Folder::with(&[]));
    assert_eq!(client.request("shutdown", Value::Null), Ok(Value::Null));
    let document = json!({"textDocument": {"uri": client.uri("m.ban")}});
    client.send(Notification::new("textDocument/didClose".to_owned(), document.clone()));
    assert!(client.request("textDocument/documentSymbol", document).unwrap_err().contains("shut down"));
    client.send(Notification::new("exit".to_owned(), Value::Null));
    assert_eq!(client.server.wait().unwrap().code(), Some(0));
}

#[test]
fn semantic_tokens_tell_names_apart_and_count_in_utf16() {
    let mut client = Client::start(Folder::with(&[]));
    let text = "/* a\nb */ network N { `😀`' = !always; always' = 1; }$";
    let tokens = client.at_cursor("m.ban", text, "semanticTokens/full", Value::Null).unwrap();
    let [comment, keyword, number, operator, module, node] = [0, 1, 2, 4, 6, 9];
    let expected = [
        (0, 0, 4, comment),
        (1, 0, 4, comment),
        (0, 5, 7, keyword),
        (0, 8, 1, module),
        (0, 4, 4, node),
        (0, 4, 1, operator),
        (0, 2, 1, operator),
        (0, 2, 1, operator),
        (0, 1, 6, node),
        (0, 8, 6, node),
        (0, 6, 1, operator),
        (0, 2, 1, operator),
        (0, 2, 1, number),
    ];
    let expected: Vec<u32> =
        expected.into_iter().flat_map(|(line, start, length, class)| [line, start, length, class, 0]).collect();
    assert_eq!(tokens["data"], json!(expected));
}

/// `text` after the one quick fix that it is offered, which may be in `lib.ban`.
fn fixed(client: &mut Client, text: &str) -> String {
    client.edit("m.ban", text, "m.ban");
    let whole = json!({"start": {"line": 0, "character": 0}, "end": {"line": 99, "character": 0}});
    let params = json!({"textDocument": {"uri": client.uri("m.ban")}, "range": whole, "context": {"diagnostics": []}});
    let actions = client.request("textDocument/codeAction", params).unwrap();
    let [action] = &actions.as_array().unwrap()[..] else { panic!("{text}: {actions}") };
    let (uri, edits) = action["edit"]["changes"].as_object().unwrap().iter().next().unwrap();
    let mut changed = if *uri == client.uri("m.ban") { text.to_owned() } else { client.folder.read("lib.ban") };
    let offset = |end: &str| {
        let [line, column] = ["line", "character"].map(|part| edits[0]["range"][end][part].as_u64().unwrap() as usize);
        changed.split_inclusive('\n').take(line).map(str::len).sum::<usize>() + column
    };
    let range = offset("start")..offset("end");
    changed.replace_range(range, edits[0]["newText"].as_str().unwrap());
    changed
}

#[test]
fn a_hint_that_spells_the_fix_is_a_quick_fix_that_leaves_no_error() {
    let mut client = Client::start(Folder::with(&[("lib.ban", "fn f(a) = a;")]));
    let vote = "module V<N>(a, b[N]) { pub y' = a & any(b); }";
    for (wrong, right) in [
        ("//! Doc.\nnetwork N { x' = nor(x, 0); }", "//! Doc.\nuse std::logic::nor;\nnetwork N { x' = nor(x, 0); }"),
        ("network N { x[0] = !x[0]; }", "network N { x[0]' = !x[0]; }"),
        ("network N { x' = !x // on\n y' = x; }", "network N { x' = !x; // on\n y' = x; }"),
        ("network N { x' = light; }", "network N {\n    input light; x' = light; }"),
        (
            "module M { x' = !x; } network N { inst m = M; y' = m.x; }",
            "module M { pub x' = !x; } network N { inst m = M; y' = m.x; }",
        ),
        ("use std::logic::nor;\nnetwork N { x' = x; }", "network N { x' = x; }"),
        ("use std::logic::{nor as n, bit}; const C = bit(1, 0);", "use std::logic::{bit}; const C = bit(1, 0);"),
        ("use std::logic::{bit, nor}; const C = bit(1, 0);", "use std::logic::{bit}; const C = bit(1, 0);"),
        (
            &format!("{vote} network N {{ inst v = V<2>; }}"),
            &format!("{vote} network N {{ inst v = V<2>(a: false, b: [_i in 0..2: false]); }}"),
        ),
        (
            &format!("{vote} network N {{ inst v = V<0>(b: []); }}"),
            &format!("{vote} network N {{ inst v = V<0>(a: false, b: []); }}"),
        ),
    ] {
        assert_eq!(fixed(&mut client, wrong), right);
        assert_eq!(client.edit("m.ban", right, "m.ban"), json!([]));
    }
    assert_eq!(fixed(&mut client, "use lib::f; const C = f(1);"), "pub fn f(a) = a;");
}

#[test]
fn a_file_that_is_not_open_hears_of_a_change_in_what_it_imports() {
    let library = "pub fn f(a) = a;";
    let files =
        [("lib.ban", library), ("middle.ban", "pub use lib::*;"), ("top.ban", "use middle::f; const C = f(1);")];
    let mut client = Client::start(Folder::with(&files));
    let broken = client.edit("lib.ban", "pub fn f(a, b) = a & b;", "top.ban");
    assert!(broken[0]["message"].as_str().unwrap().contains("takes 2 arguments"));
    assert_eq!(client.edit("lib.ban", &format!("{library}\n"), "top.ban"), json!([]));
}

#[test]
fn a_lens_runs_its_test_on_the_unsaved_text() {
    let mut client = Client::start(Folder::with(&[]));
    let text = "network N { a' = !a; }\nfor p in 2..4 { test \"t\" for N { assert every period <= p; } }\ntest \"u\" for N { assert periods == [1]; }$";
    let lenses = client.at_cursor("m.ban", text, "codeLens", Value::Null).unwrap();
    let outcomes =
        [0, 1].map(|lens| client.request("workspace/executeCommand", lenses[lens]["command"].clone()).unwrap());
    assert_eq!(outcomes, [true, false]);
    let shown =
        client.receive(|message| if let Message::Notification(note) = message { Some(note.params) } else { None });
    assert!(shown["message"].as_str().unwrap().contains("1 of period 2"));
}

#[test]
fn symbols_highlights_and_the_values_of_constants() {
    let mut client = Client::start(Folder::with_models());
    let symbols = client.request("workspace/symbol", json!({"query": "redund"})).unwrap();
    assert_eq!(symbols[0]["location"]["uri"], client.uri("examples/signalling/parts/kinases.ban"));
    let text = "const K = [i in 0..3: i * i]; network N { const last = K[2]; x[last]' = x[last]; }";
    let mut ask = |name: &str, method| {
        client.at_cursor("m.ban", &text.replacen(name, &format!("${name}"), 1), method, Value::Null).unwrap()
    };
    assert!(ask("K[", "hover")["contents"]["value"].as_str().unwrap().contains("`[0, 1, 4]`"));
    assert!(ask("last]", "hover")["contents"]["value"].as_str().unwrap().contains("is `4`"));
    assert_eq!(ask("last]", "documentHighlight").as_array().unwrap().len(), 3);
}

#[test]
fn an_imported_model_opens_as_itself_and_is_served() {
    let model = "targets, factors\n# p53 is the guardian\np53, !mdm2\nmdm2, p53 | (p53 & mdm2)\n";
    let mut client = Client::start(Folder::with(&[("p.bnet", model)]));
    let user = "use \"p.bnet\" as P; network N { inst p = P; x' = p.$mdm2; }";
    let place = client.at_cursor("m.ban", user, "definition", Value::Null).unwrap();
    assert_eq!((&place["uri"], &place["range"]["start"]["line"]), (&json!(client.uri("p.bnet")), &json!(3)));
    let mut ask = |method, more| client.at_cursor("p.bnet", &model.replace("(p53", "($p53"), method, more).unwrap();
    assert_eq!(ask("hover", Value::Null)["contents"]["value"], "- `p53`: inhibited (-) by `mdm2`");
    assert_eq!(ask("references", json!({"context": {"includeDeclaration": false}})).as_array().unwrap().len(), 2);
    assert_eq!(
        Vec::from_iter(ask("completion", Value::Null).as_array().unwrap().iter().map(|offer| &offer["label"])),
        ["mdm2", "p53"]
    );
}

#[test]
fn an_output_that_a_generic_module_names_is_not_renamed() {
    let mut client = Client::start(Folder::with(&[]));
    let text = "use std::tissues::Chain; module C(neighbours[2]) { pub $out' = any(neighbours); } network N { inst t = Chain<C, 3, 0>; }";
    assert!(
        client
            .at_cursor("m.ban", text, "rename", json!({"newName": "on"}))
            .unwrap_err()
            .contains("through a parameter")
    );
}
