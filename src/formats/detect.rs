//! Tells formats apart by content, since most files are named `.txt`.
//!
//! A file may open with a title, which can look like anything, so the first line cannot decide. Each line votes for
//! the format that it looks like, and the most votes win: in `Cell cycle, v2`, `a = b`, `b = a`, one vote for a table
//! loses to two for equations. A line that only one format can hold, such as `targets, factors`, decides at once.

use std::path::Path;

use super::read::{
    is_arrow_rule, is_bnet_header, is_ginml, is_inside_name, is_maboss, is_table_with_header, is_tabularqual,
    is_unread_format, lines, split_regulation,
};
use super::{BOOLEANNET_HEADING, EXTERNAL_COMMENT, Format};
use crate::syntax::starts_with_item;

pub fn detect(path: Option<&Path>, text: &str) -> Format {
    let extension = path.and_then(Path::extension).unwrap_or_default().to_string_lossy().to_lowercase();
    if extension == "ban" || starts_with_item(text) {
        return Format::Ban;
    }
    if text.trim_start().starts_with('<') {
        return if is_ginml(text) { Format::Ginml } else { Format::Sbml };
    }
    if extension == "bnd" || is_maboss(text) {
        return Format::Maboss;
    }
    if is_tabularqual(text) {
        return Format::TabularQual;
    }
    // Every reader but that of `.ban` begins by naming a format that banc does not read.
    if is_unread_format(text) {
        return Format::Bnet;
    }
    // Its names may hold any character, which would mislead the vote.
    if text.trim_end().ends_with(EXTERNAL_COMMENT) {
        return Format::Equations;
    }
    // Its other columns hold prose, which would too.
    if is_table_with_header(text) {
        return Format::Bnet;
    }
    if let Some(format) = elect(text) {
        return format;
    }
    // A model without nodes has only its opening comment, or its file's name, to go by.
    if text.starts_with("#name:") {
        return Format::Aeon;
    }
    if text.starts_with(BOOLEANNET_HEADING) {
        return Format::Booleannet;
    }
    match extension.as_str() {
        "aeon" => Format::Aeon,
        "cnet" => Format::Cnet,
        "ginml" | "zginml" => Format::Ginml,
        "sbml" | "xml" => Format::Sbml,
        _ => Format::Bnet,
    }
}

struct Candidate {
    format: Format,
    votes: usize,
}

/// `None` if no line votes.
fn elect(text: &str) -> Option<Format> {
    // A tie goes to the later candidate.
    let mut candidates =
        [Format::Bnet, Format::Equations, Format::Aeon, Format::Ban].map(|format| Candidate { format, votes: 0 });
    for line in lines(text) {
        let Some(format) = format_of_line(line.text) else { continue };
        let decides = match format {
            Format::Cnet | Format::Booleannet => true,
            Format::Bnet => is_bnet_header(line.text),
            _ => false,
        };
        if decides {
            return Some(format);
        }
        if let Some(candidate) = candidates.iter_mut().find(|candidate| candidate.format == format) {
            candidate.votes += 1;
        }
    }
    let winner = candidates.iter().filter(|candidate| candidate.votes > 0).max_by_key(|candidate| candidate.votes)?;
    Some(winner.format)
}

fn format_of_line(line: &str) -> Option<Format> {
    let line = line.trim_start_matches('"');
    let mut marks = line.match_indices(['=', ',', ';', '{', '(']).map(|(at, _)| at);
    let (head, rest) = line.split_at(marks.find(|&at| !is_inside_name(line, at)).unwrap_or(line.len()));
    let first_word = head.split_whitespace().next().unwrap_or("");
    let is_assignment = rest.starts_with('=');
    let is_ban_rule = is_assignment && head.trim_end().ends_with('\'');
    if is_ban_rule || line.starts_with("//") || line.starts_with('}') {
        Some(Format::Ban)
    } else if first_word.eq_ignore_ascii_case(".v") {
        Some(Format::Cnet)
    } else if line.starts_with('$') || split_regulation(line).is_some() {
        Some(Format::Aeon)
    } else if is_assignment && head.trim_end().ends_with('*') {
        Some(Format::Booleannet)
    } else if (is_assignment && !head.contains('[')) || is_arrow_rule(line) {
        Some(Format::Equations)
    } else if line.contains([',', ';', '\t']) {
        Some(Format::Bnet)
    } else {
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rules_outvote_a_title() {
        assert_eq!(detect(None, "Cell cycle, v2\na = b\nb = a"), Format::Equations);
        assert_eq!(detect(None, "k = 2\na, b\nb, a"), Format::Bnet);
    }

    #[test]
    fn a_line_that_only_one_format_can_hold_decides() {
        assert_eq!(detect(None, "k = 2\nn = 1\ntargets, factors"), Format::Bnet);
        assert_eq!(detect(None, "a = True\nb = True\na* = b"), Format::Booleannet);
    }

    #[test]
    fn the_extension_counts_only_when_no_line_votes() {
        assert_eq!(detect(Some(Path::new("model.AEON")), "# nothing"), Format::Aeon);
        assert_eq!(detect(Some(Path::new("model.aeon")), "a, b"), Format::Bnet);
    }
}
