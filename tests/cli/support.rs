use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

pub const BANC: &str = env!("CARGO_BIN_EXE_banc");

/// A counter that stops at its top. No engine outlasts its transient, but every random start shows its end.
/// It is a module because instances are not linted, and a search has to begin before a short time-out passes.
pub const ENDLESS: &str = "module Counter(on) { let full = all(i in 0..70: x[i]);
    for i in 0..70 { x[i]' = on & (x[i] ^ (!full & all(j in 0..i: x[j]))); } }
    network N { on' = on; inst counter = Counter(on: on); }";

pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// Every file under a folder of the project with that extension.
pub fn files(folder: &str, extension: &str) -> Vec<PathBuf> {
    let (mut found, mut pending) = (Vec::new(), vec![project(folder)]);
    while let Some(folder) = pending.pop() {
        for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
            if path.is_dir() {
                pending.push(path);
            } else if path.extension().is_some_and(|found| found == extension) {
                found.push(path);
            }
        }
    }
    found.sort();
    found
}

#[derive(Debug)]
pub struct Ran {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Ran {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"));
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self { status: output.status.code().unwrap_or(-1), out: text(output.stdout), err: text(output.stderr) }
    }

    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, status, "{:.2000}\n{:.2000}", self.out, self.err);
        self
    }

    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(self.err.contains(text), "no {text:?} in:\n{:.2000}", self.err);
        self
    }

    #[track_caller]
    pub fn prints(self, text: &str) -> Self {
        assert!(self.out.contains(text), "no {text:?} in:\n{:.2000}", self.out);
        self
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap_or_else(|error| panic!("{error}: {self:?}"))
    }
}

/// A working directory with some files in it.
pub struct Folder(TempDir);

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(TempDir::new().unwrap());
        for (name, text) in files {
            folder.write(name, text);
        }
        folder
    }

    /// Holds the project's examples and test models, under the same paths.
    pub fn with_models() -> Self {
        let folder = Self::with(&[]);
        for path in ["examples", "tests/synthetic", "tests/stalls", "tests/faults", "tests/modules"]
            .into_iter()
            .flat_map(|root| {
                ["ban", "bnet", "sh", "json", "ginml", "aeon", "bnd", "cfg", "csv"]
                    .into_iter()
                    .flat_map(move |extension| files(root, extension))
            })
        {
            folder.write(
                path.strip_prefix(project("")).unwrap().to_str().unwrap(),
                &std::fs::read_to_string(&path).unwrap(),
            );
        }
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, text: &str) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), text).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// A program that runs here and finds `banc` on its path.
    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        let path =
            format!("{}:{}", Path::new(BANC).parent().unwrap().display(), std::env::var("PATH").unwrap_or_default());
        command
            .current_dir(self.0.path())
            .env("PATH", path)
            .env("XDG_CACHE_HOME", self.path(".cache"))
            .env_remove("BAN_PATH");
        command
    }

    pub fn shell(&self, script: &str) -> Ran {
        Ran::of(self.command("bash").args(["-o", "pipefail", "-c", script]))
    }

    /// `arguments` are split as a shell splits them.
    pub fn banc(&self, arguments: &str) -> Ran {
        self.shell(&format!("exec banc {arguments}"))
    }
}

/// Runs banc on one file of that name and text.
pub fn run(name: &str, text: &str, arguments: &str) -> Ran {
    Folder::with(&[(name, text)]).banc(&format!("{name} {arguments}"))
}
