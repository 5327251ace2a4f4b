//! Runs the examples of the README and the manual.
//!
//! A `ban` block must pass `banc check` and `banc test`; with a name after `ban`, it is saved for later blocks.
//! An `r` block has the R package at hand. The Python tests run the `pycon` blocks.
//! In a `console` block each `$` line is run, and must print what follows it, where a line `…` stands for any lines.

use std::path::{Path, PathBuf};

use crate::support::{Folder, files, project};

fn matches(expected: &[&str], actual: &[&str]) -> bool {
    match expected.split_first() {
        None => actual.is_empty(),
        Some((&"…", rest)) => (0..=actual.len()).any(|skipped| matches(rest, &actual[skipped..])),
        Some((line, rest)) => {
            actual.first().is_some_and(|first| first.trim_end() == *line) && matches(rest, &actual[1..])
        }
    }
}

#[test]
fn examples_in_the_docs_do_what_they_say() {
    let mut commands = 0;
    for page in files("docs", "md").into_iter().chain([project("README.md")]) {
        let (folder, text) = (Folder::with_models(), std::fs::read_to_string(&page).unwrap());
        for (language, block) in text.split("\n```").skip(1).step_by(2).filter_map(|block| block.split_once('\n')) {
            let (language, name) = language.split_once(' ').unwrap_or((language, "block.ban"));
            folder.write(name, &format!("{block}\n"));
            if language == "r" && !folder.path("library").exists() {
                folder
                    .shell(&format!("mkdir library && R CMD INSTALL -l library '{}'", project("r").display()))
                    .exits(0);
                folder.write(".Renviron", "R_LIBS=library:${R_LIBS}\n");
            }
            if language == "ban" {
                folder.shell(&format!("banc fmt --check {name} && banc test --deny-warnings {name}")).exits(0);
            }
            for example in format!("\n{block}").split("\n$ ").skip(1).filter(|_| language == "console") {
                let (command, expected) = example.split_once('\n').unwrap_or((example, ""));
                let actual = folder.shell(&format!("exec 2>&1; {command}")).out;
                let [expected, actual] = [expected, &actual].map(|text| text.trim_end().lines().collect::<Vec<_>>());
                assert!(matches(&expected, &actual), "{}: `{command}` printed:\n{}", page.display(), actual.join("\n"));
                commands += 1;
            }
        }
    }
    assert!(commands >= 20, "only {commands} commands were found");
}

#[test]
fn links_between_pages_lead_somewhere() {
    for page in files("docs", "md").into_iter().chain([project("README.md")]) {
        let text = std::fs::read_to_string(&page).unwrap();
        for target in text
            .split("](")
            .skip(1)
            .filter_map(|rest| rest.split([')', '#']).next())
            .filter(|target| !target.contains([':', ' ', '[']))
        {
            assert!(page.parent().unwrap().join(target).exists(), "{} links to {target}", page.display());
        }
    }
}

#[test]
fn the_standard_library_page_is_what_doc_writes() {
    assert_eq!(
        Folder::with(&[]).banc("doc std").exits(0).out,
        std::fs::read_to_string(project("docs/stdlib.md")).unwrap()
    );
}

#[test]
fn the_pictures_in_the_docs_are_what_banc_draws() {
    for (arguments, picture) in [("yeast.ban", "yeast.svg"), ("fate.ban --readout growth,death", "fate.svg")] {
        let drawn =
            Folder::with_models().banc(&format!("examples/{arguments} --emit basins --format svg")).exits(0).out;
        assert_eq!(drawn, std::fs::read_to_string(project("docs").join(picture)).unwrap());
    }
}

#[test]
fn the_picture_of_a_course_is_what_banc_draws() {
    let drawn = Folder::with_models().banc("simulate examples/apoptosis.bnd --samples 2000 --format svg").exits(0).out;
    assert_eq!(drawn, std::fs::read_to_string(project("docs/course.svg")).unwrap());
}

#[test]
fn the_pictures_of_b_are_what_banc_draws() {
    let folder = Folder::with_models();
    folder.shell("banc examples/paper_b.ban --emit unfolded -o b-before.ban && banc synth b-before.ban UnfoldedB -o b-after.ban").exits(0);
    for name in ["b-before", "b-after"] {
        let drawn = folder.banc(&format!("{name}.ban --network UnfoldedB --emit graph --format svg")).exits(0).out;
        assert_eq!(drawn, std::fs::read_to_string(project(&format!("docs/{name}.svg"))).unwrap());
    }
}

#[test]
fn help_manual_and_completions_cover_the_subcommands() {
    let folder = Folder::with(&[]);
    folder.banc("--help").exits(0).prints("Examples:").prints("simulate");
    folder.banc("man").exits(0).prints(".TH banc").prints("BANC SCREEN").prints("readout");
    folder.shell("banc completions bash > script && bash -n script && cat script").exits(0).prints("--max-period");
}

/// The modules that a source file names after `crate::`. Unit tests may use anything, so they are left out.
fn imports_of(path: &Path) -> Vec<String> {
    let source = std::fs::read_to_string(path).unwrap();
    let mut imports = Vec::new();
    for rest in source.split("mod tests {").next().unwrap().split("crate::").skip(1) {
        let names = match rest.strip_prefix('{') {
            Some(list) => list.split('}').next().unwrap(),
            None => rest.split(|c: char| !c.is_alphanumeric()).next().unwrap(),
        };
        imports.extend(names.split(',').map(|name| name.trim().to_owned()));
    }
    imports
}

#[test]
fn the_command_line_asks_everything_through_the_api() {
    for path in files("src/cli", "rs") {
        for used in imports_of(&path) {
            // It words its own messages, starts the language server, and reads `ulimit`.
            let allowed = ["api", "cli", "diagnostics", "lsp", "machine"];
            assert!(allowed.contains(&used.as_str()), "{} imports {used}", path.display());
        }
    }
}

#[test]
fn modules_import_only_from_those_above_them_in_the_code_map() {
    let map = std::fs::read_to_string(project("docs/code-map.md")).unwrap();
    let rows: Vec<&str> =
        map.lines().take_while(|line| *line != "## Tests").filter_map(|line| line.split('|').nth(1)).collect();
    let rank = |module: &str| rows.iter().position(|row| row.contains(&format!("`{module}`")));
    for path in files("src", "rs") {
        let top = path.strip_prefix(project("src")).unwrap().iter().next().unwrap();
        let module = top.to_str().unwrap().trim_end_matches(".rs");
        let is_for_tests = ["properties", "fuzz"].contains(&module) || path.ends_with("fixture.rs");
        if is_for_tests || ["lib", "main"].contains(&module) {
            continue;
        }
        assert!(rank(module).is_some(), "the map has no {module}");
        for used in imports_of(&path) {
            assert!(rank(&used) <= rank(module), "{} imports {used}", path.display());
        }
    }
}

#[test]
fn the_files_of_a_folder_import_each_other_in_no_circle() {
    let sources = files("src", "rs");
    // Each file with the files beside it that it imports from. Those that import from none that is left are taken off.
    let mut left: Vec<(&PathBuf, Vec<PathBuf>)> = Vec::new();
    for path in sources.iter().filter(|path| !path.ends_with("mod.rs")) {
        let source = std::fs::read_to_string(path).unwrap();
        let imports = source.split("mod tests {").next().unwrap().split("use super::").skip(1);
        let beside = |rest: &str| path.with_file_name(format!("{}.rs", rest.split([':', ';']).next().unwrap()));
        left.push((path, imports.map(beside).collect()));
    }
    while let Some(place) = left.iter().position(|(_, used)| left.iter().all(|(other, _)| !used.contains(other))) {
        left.swap_remove(place);
    }
    assert_eq!(left, []);
}
