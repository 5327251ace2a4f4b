//! The section of a page that has the result.

use super::markup::table;
use crate::diagnostics::grouped;
use crate::report::pictures::xml_text;
use crate::report::{findings, phenotypes};
use crate::study::{Findings, Phenotype, Phenotypes, Question};

const MOST_LISTED: usize = 200;
/// With more attractors than this, each starts folded.
const MOST_UNFOLDED: usize = 8;

pub fn attractors(found: &Findings) -> String {
    let mut html = table(&findings::counts(found));
    if found.question != Question::Count {
        html += &format!("\n<figure>{}</figure>", findings::picture(found));
    }
    let open = if found.attractors.len() <= MOST_UNFOLDED { " open" } else { "" };
    for (place, attractor) in found.attractors.iter().enumerate().take(MOST_LISTED) {
        let title = xml_text(&findings::title(found, place, attractor));
        let nodes = xml_text(&findings::nodes(found, attractor));
        html += &format!("\n<details{open}><summary>{title}</summary><pre>{nodes}</pre></details>");
    }
    html + &what_is_left_out(found.attractors.len())
}

pub fn phenotypes(found: &Phenotypes) -> String {
    const LONGEST_FORMULA: usize = 2_000;
    let listed: Vec<&Phenotype> = found.list.iter().take(MOST_LISTED).collect();
    let rows = table(&phenotypes::table(found, &listed, LONGEST_FORMULA));
    format!("<figure>{}</figure>\n{rows}{}", phenotypes::picture(found), what_is_left_out(found.list.len()))
}

fn what_is_left_out(count: usize) -> String {
    if count <= MOST_LISTED {
        return String::new();
    }
    let more = grouped(count - MOST_LISTED);
    format!("\n<p>{more} more are not on this page; <code>--format json</code> or <code>csv</code> lists them all.</p>")
}
