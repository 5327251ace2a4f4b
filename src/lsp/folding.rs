//! The parts of a document that an editor can fold: brackets, and runs of comments.

use lsp_types::{FoldingRange, FoldingRangeKind};

use super::analysis::Analysis;
use crate::syntax::{Lexeme, Token, lexemes};

pub fn ranges(analysis: &Analysis) -> Vec<FoldingRange> {
    let source = analysis.source();
    let mut ranges: Vec<FoldingRange> = Vec::new();
    let mut open = Vec::new();
    let mut previous: Option<Lexeme> = None;
    let range = |start: usize, end: usize, kind| FoldingRange {
        start_line: start as u32,
        end_line: end as u32,
        kind,
        ..FoldingRange::default()
    };
    for lexeme in lexemes(&source.text) {
        let line = source.line_of(lexeme.start);
        let starts_line = previous.is_none_or(|previous| source.line_of(previous.end) < line);
        match lexeme.token {
            Token::OpenBrace | Token::OpenBracket | Token::OpenParen => open.push(line),
            // A closer that starts its line stays in sight.
            Token::CloseBrace | Token::CloseBracket | Token::CloseParen => {
                let end = line.saturating_sub(starts_line.into());
                ranges.extend(open.pop().filter(|&start| start < end).map(|start| range(start, end, None)));
            }
            Token::Comment | Token::BlockComment if starts_line => {
                let end = source.line_of(lexeme.end);
                match ranges.last_mut().filter(|last| last.kind.is_some() && last.end_line as usize + 1 == line) {
                    Some(run) => run.end_line = end as u32,
                    None => ranges.push(range(line, end, Some(FoldingRangeKind::Comment))),
                }
            }
            _ => {}
        }
        previous = Some(lexeme);
    }
    ranges.retain(|range| range.start_line < range.end_line);
    ranges
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lsp::fixture::{open, uri};

    #[test]
    fn blocks_and_runs_of_comments_fold() {
        let mut workspace = open("// a\n// b\nnetwork N {\n  // c\n  for i in 0..2 {\n    x[i]' = 0;\n  }\n}\n");
        let found = ranges(workspace.analysis(&uri()).unwrap());
        assert_eq!(
            Vec::from_iter(found.iter().map(|range| (range.start_line, range.end_line))),
            [(0, 1), (4, 5), (2, 6)]
        );
    }
}
