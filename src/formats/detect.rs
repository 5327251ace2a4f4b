//! Tells formats apart by content, since most files are named `.txt`.

use std::path::Path;

use super::read::{is_bnet_header, lines, split_regulation};
use super::{BOOLEANNET_HEADING, Format};
use crate::syntax::starts_with_item;

pub fn detect(path: Option<&Path>, text: &str) -> Format {
    let extension = path.and_then(Path::extension).map(|extension| extension.to_string_lossy().to_lowercase());
    if extension.as_deref() == Some("ban") || starts_with_item(text) {
        return Format::Ban;
    }
    if text.trim_start().starts_with('<') {
        return Format::Sbml;
    }
    // A title can look like anything, so lines vote and a header decides.
    let mut votes = [Format::Bnet, Format::Equations, Format::Aeon, Format::Ban].map(|format| (format, 0));
    for line in lines(text) {
        match format_of_line(line.text) {
            Some(Format::Bnet) if is_bnet_header(line.text) => return Format::Bnet,
            Some(format @ (Format::Cnet | Format::Booleannet)) => return format,
            format => votes.iter_mut().filter(|vote| Some(vote.0) == format).for_each(|vote| vote.1 += 1),
        }
    }
    match (votes.into_iter().max_by_key(|vote| vote.1), extension.as_deref()) {
        (Some((format, 1..)), _) => format,
        _ if text.starts_with("#name:") => Format::Aeon,
        _ if text.starts_with(BOOLEANNET_HEADING) => Format::Booleannet,
        (_, Some("aeon")) => Format::Aeon,
        (_, Some("cnet")) => Format::Cnet,
        (_, Some("sbml" | "xml")) => Format::Sbml,
        _ => Format::Bnet,
    }
}

fn format_of_line(line: &str) -> Option<Format> {
    let line = line.trim_start_matches('"');
    let head = &line[..line.find(['=', ',', ';', '{', '(']).unwrap_or(line.len())];
    let (next, first_word) = (line[head.len()..].chars().next(), head.split_whitespace().next().unwrap_or(""));
    let is_ban_rule = next == Some('=') && head.trim_end().ends_with('\'');
    Some(match next {
        _ if line.starts_with("//") || line.starts_with('}') || is_ban_rule => Format::Ban,
        _ if first_word.eq_ignore_ascii_case(".v") => Format::Cnet,
        _ if line.starts_with('$') || split_regulation(line).is_some() => Format::Aeon,
        Some('=') if head.trim_end().ends_with('*') => Format::Booleannet,
        Some('=') if !head.contains('[') => Format::Equations,
        _ if line.contains([',', ';', '\t']) => Format::Bnet,
        _ => return None,
    })
}
