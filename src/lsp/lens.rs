//! The lens above each test, and the command by which it runs the test.

use std::time::Duration;

use lsp_types::{CodeLens, Command, ExecuteCommandParams, MessageType, ShowMessageParams, Url};
use serde_json::{Value, json};

use super::analysis::Analysis;
use super::workspace::Workspace;
use crate::api::{Control, Error, ErrorKind, Loader, Options};
use crate::syntax::ast::ItemKind;

pub const RUN_TEST: &str = "banc.runTest";

/// The server answers nothing else while a test runs.
const LONGEST_RUN: Duration = Duration::from_secs(10);

/// The command takes the document, and the place of the test among its items.
pub fn lenses(analysis: &Analysis) -> Vec<CodeLens> {
    let mut lenses = Vec::new();
    for (place, item) in analysis.ast().iter().flat_map(|ast| &ast.items).enumerate() {
        let ItemKind::Test(test) = &item.kind else { continue };
        let command =
            Command::new("Run test".to_owned(), RUN_TEST.to_owned(), Some(vec![json!(analysis.uri), json!(place)]));
        lenses.push(CodeLens { range: analysis.range(test.title.span), command: Some(command), data: None });
    }
    lenses
}

/// Runs the text as the editor has it, and shows the outcome as a message. Returns whether the test passed.
pub fn execute(workspace: &mut Workspace, params: ExecuteCommandParams) -> Result<bool, String> {
    if params.command != RUN_TEST {
        return Err(format!("banc has no command {}", params.command));
    }
    let (uri, item): (Url, usize) =
        serde_json::from_value(Value::Array(params.arguments)).map_err(|error| error.to_string())?;
    let text = workspace.analysis(&uri).ok_or("the document is not open")?.source().text.clone();
    let outcome = run(Analysis::of_names(uri, &text, &workspace.search), item);
    let has_passed = matches!(outcome, Ok((_, true)));
    let message = match outcome {
        Ok((report, _)) => report,
        Err(error) if !matches!(error.kind(), ErrorKind::Stopped(_)) => error.to_string(),
        Err(error) => {
            format!("{error}\nThe editor gives a test {} s; `banc test` has no limit.", LONGEST_RUN.as_secs())
        }
    };
    workspace
        .messages
        .push(ShowMessageParams { typ: if has_passed { MessageType::INFO } else { MessageType::ERROR }, message });
    Ok(has_passed)
}

/// The report on each case up to the first that fails, and whether none did.
fn run(analysis: Analysis, item: usize) -> Result<(String, bool), Error> {
    let control = Control::default().with_timeout(LONGEST_RUN);
    let mut file = Loader::default().control(&control).holding(analysis.into_document())?;
    file.warnings()?;
    let cases = file.test_cases()?.to_vec();
    let mut lines = Vec::new();
    for (position, case) in cases.iter().enumerate().filter(|(_, case)| case.item == item) {
        let failures = file.run_test(position, &Options::default().control(&control))?;
        if !failures.is_empty() {
            return Ok((
                failures.iter().map(|failure| format!("{}{}", failure.message, failure.evidence)).collect(),
                false,
            ));
        }
        lines.push(format!("test {} ... ok", case.title));
    }
    Ok(if lines.is_empty() { ("there is no test to run here".to_owned(), false) } else { (lines.join("\n"), true) })
}
