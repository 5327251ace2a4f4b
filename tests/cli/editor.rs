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
            let method = ["completion", "hover", "documentSymbol", "definition", "semanticTokens/full"][end % 5];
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
