//! Findings as JSON.

use std::io::Result;

use serde_json::json;

use super::list::List;
use crate::engines::Attractor;
use crate::report::Out;
use crate::report::json::{JsonWriter, basin_field, periods, push_attractor};
use crate::study::{Estimate, Findings, Question};
use crate::watch::Stop;

pub fn write(findings: &Findings, list: &mut List, out: Out) -> Result<()> {
    let mut writer = JsonWriter::about(&findings.heading, out)?;
    // Whether a long list is complete is only known once it has been printed.
    if !list.is_long {
        write_completeness(findings, None, &mut writer)?;
    }
    writer.sampling(findings.question, &findings.total)?;
    if findings.question == Question::Count {
        writer.field("count", json!(findings.census.attractors().to_string()))?;
        if findings.heading.has_periods() {
            writer.field("periods", periods(&findings.census))?;
        }
        return writer.finish();
    }
    writer.list("attractors", list.enumerate(), |(place, attractor), line| {
        let mut more = basin_or_estimate(findings, attractor);
        if let Some(is_in) = findings.is_in_minimal_trap_space(place) {
            more += &format!(", \"in_minimal_trap_space\": {is_in}");
        }
        push_attractor(attractor, &findings.heading, &more, line)
    })?;
    if list.is_long {
        write_completeness(findings, list.cut, &mut writer)?;
    }
    writer.finish()
}

fn write_completeness(findings: &Findings, cut: Option<Stop>, writer: &mut JsonWriter) -> Result<()> {
    writer.field("complete", json!(findings.is_complete() && cut.is_none()))?;
    if let Some(stop) = findings.stop().or(cut) {
        writer.field("stopped", json!(stop.reason()))?;
    }
    Ok(())
}

/// Fields, each after a comma.
fn basin_or_estimate(findings: &Findings, attractor: &Attractor) -> String {
    match &attractor.basin {
        Some(hits) if findings.is_estimate() => {
            let Estimate { share, low, high } = findings.estimate(hits);
            format!(", \"hits\": {hits}, \"share\": {}, \"interval\": {}", json!(share), json!([low, high]))
        }
        _ => basin_field(attractor),
    }
}
