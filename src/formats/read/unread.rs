//! The formats that users bring and banc does not read. Each gets one message, which says what to export instead.

use super::header::is_bnet_header;
use super::line::{lines, raw_lines};
use crate::diagnostics::{Diagnostic, Span, option, words};

/// A format shows within this many lines.
const MOST_LINES: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unread {
    Bma,
    Json,
    MabossSettings,
    CellNetAnalyzer,
    EdgeList,
    Sif,
    /// DOT, GraphML and their like, by name.
    Drawing(&'static str),
    PetriNet,
}

impl Unread {
    pub fn error(self, span: Span) -> Diagnostic {
        const NO_RULES: &str = "it says who regulates whom, but not how; give each node a rule, as in `a, b & !c`, \
                                or export SBML-qual or `.bnet` from the tool that has the rules";
        let (what, hint) = match self {
            Self::Bma => ("a model of BMA's (BioModelAnalyzer)", "convert it to SBML-qual or `.bnet`, as AEON can"),
            Self::Json => {
                ("JSON", "export the model as SBML-qual or `.bnet`; a result of banc's goes to `banc verify`")
            }
            Self::MabossSettings => {
                let error = Diagnostic::error("this is a MaBoSS configuration, not a model").at(span);
                return error.hint(words!(
                    "give the `.bnd` file, and this one with {} unless it has the same name",
                    option("config")
                ));
            }
            Self::CellNetAnalyzer => ("a CellNetAnalyzer network", "export it from CellNetAnalyzer as SBML-qual"),
            Self::EdgeList => ("an edge list", NO_RULES),
            Self::Sif => ("an edge list in SIF (the simple interaction format)", NO_RULES),
            Self::Drawing(name) => (name, NO_RULES),
            Self::PetriNet => ("a Petri net (PNML)", "export the logical model that it came from, as SBML-qual"),
        };
        Diagnostic::error(format!("this is {what}, which banc does not read")).at(span).hint(hint)
    }

    /// By the name of the root element.
    pub fn of_xml(root: &str) -> Option<Self> {
        match root {
            "Model" | "AnalysisInput" => Some(Self::Bma),
            "graphml" => Some(Self::Drawing("GraphML")),
            "graph" => Some(Self::Drawing("XGMML")),
            "sbgn" => Some(Self::Drawing("an SBGN map")),
            "pathway" | "Pathway" => Some(Self::Drawing("a pathway map")),
            "pnml" => Some(Self::PetriNet),
            _ => None,
        }
    }

    /// By marks that no format which banc reads can have.
    pub fn of_text(text: &str) -> Option<Self> {
        let start = text.trim_start();
        if start.strip_prefix(['{', '[']).is_some_and(|rest| rest.trim_start().starts_with(['"', '{'])) {
            let is_bma = ["\"Variables\"", "\"variables\""].iter().any(|key| text.contains(key))
                && ["\"Relationships\"", "\"relationships\""].iter().any(|key| text.contains(key));
            return Some(if is_bma { Self::Bma } else { Self::Json });
        }
        if lines(text).next().is_some_and(|header| is_edge_header(header.text)) && has_no_formula(text) {
            return Some(Self::EdgeList);
        }
        let mut previous = "";
        for line in raw_lines(text).map(|line| line.text.trim()).filter(|line| !line.is_empty()).take(MOST_LINES) {
            if line.starts_with('#') || line.starts_with("//") {
                continue;
            }
            if let Some(format) = Self::of_line(line, previous) {
                return Some(format);
            }
            previous = line;
        }
        None
    }

    fn of_line(line: &str, previous: &str) -> Option<Self> {
        if let Some((head, _)) = line.split_once('{') {
            let head = if head.is_empty() { previous } else { head };
            match head.to_ascii_lowercase().split_whitespace().collect::<Vec<_>>()[..] {
                ["digraph" | "graph"] | ["digraph" | "graph", _] | ["strict", "digraph", ..] => {
                    return Some(Self::Drawing("a Graphviz graph"));
                }
                _ => {}
            }
        }
        let (left, right) = line.split_once('=')?;
        if left.trim_end().ends_with(".istate") || left.trim_end().ends_with(".is_internal") {
            return Some(Self::MabossSettings);
        }
        if has_reaction_columns(right) { Some(Self::CellNetAnalyzer) } else { None }
    }
}

/// After its equation and a `|`, a reaction of CellNetAnalyzer's has columns of numbers, with `#` for none.
fn has_reaction_columns(text: &str) -> bool {
    const FEWEST_COLUMNS: usize = 5;
    let Some((_, columns)) = text.rsplit_once('|') else { return false };
    let is_number = |word: &&str| *word == "#" || word.parse::<f64>().is_ok();
    columns.split_whitespace().take_while(is_number).count() >= FEWEST_COLUMNS
}

fn fields(row: &str) -> Vec<&str> {
    row.split([' ', '\t', ',', ';', '"']).filter(|field| !field.is_empty()).take(10).collect()
}

/// `source, target, sign`. With a column of rules too, the source is a reference.
fn is_edge_header(row: &str) -> bool {
    let headings = fields(row);
    let has =
        |words: &[&str]| headings.iter().any(|heading| words.iter().any(|word| word.eq_ignore_ascii_case(heading)));
    let has_ends = has(&["source", "from"]) && has(&["target", "to"]);
    let has_signs =
        has(&["regulator", "tf"]) && has(&["target"]) && has(&["sign", "effect", "interaction", "type", "weight"]);
    let has_rules = has(&["factor", "factors", "function", "functions", "rule", "rules", "expression", "formula"]);
    (has_ends || has_signs) && !has_rules
}

fn has_no_formula(text: &str) -> bool {
    lines(text)
        .take(MOST_LINES)
        .all(|line| !line.text.contains(['&', '!', '~', '=', '*', '$']) && !line.text.contains(" | "))
}

/// Whether text that could not be read as rules is rows of two nodes, with or without a sign. The first may be a header.
pub fn is_edge_list(text: &str) -> bool {
    const FEWEST_WITHOUT_SIGNS: usize = 3;
    if !has_no_formula(text) || lines(text).next().is_some_and(|header| is_bnet_header(header.text)) {
        return false;
    }
    let rows: Vec<Vec<&str>> = lines(text).take(MOST_LINES).map(|line| fields(line.text)).collect();
    let is_signed = |row: &Vec<&str>| (3..=4).contains(&row.len()) && row[1..].iter().any(|field| is_sign(field));
    let is_pair = |row: &Vec<&str>| row.len() == 2 && row.iter().all(|field| field.starts_with(char::is_alphanumeric));
    let edges = &rows[usize::from(rows.len() > 1)..];
    let are_pairs = rows.len() > FEWEST_WITHOUT_SIGNS && rows.iter().all(is_pair);
    are_pairs || (!edges.is_empty() && edges.iter().all(is_signed))
}

fn is_sign(field: &str) -> bool {
    const BEGINNINGS: [&str; 9] = ["activ", "inhib", "repress", "stimul", "pos", "neg", "up", "down", "promot"];
    let field = field.to_ascii_lowercase();
    let is_symbol = ["1", "+1", "-1", "2", "+", "-", "->", "-|", "pp", "pd"].contains(&field.as_str());
    is_symbol || BEGINNINGS.iter().any(|beginning| field.starts_with(beginning))
}

#[cfg(test)]
mod tests {
    use crate::properties::read;

    fn assert_named(text: &str, name: &str) {
        let error = read(text).unwrap_err();
        assert!(error.contains(name) && error.matches("Diagnostic").count() == 1, "{error}");
    }

    #[test]
    fn each_format_gets_one_message_with_its_name() {
        assert_named(r#"{"Model": {"Name": "m", "Variables": [], "Relationships": []}}"#, "BMA");
        assert_named(r#"<?xml version="1.0"?><AnalysisInput ModelName="m"/>"#, "BMA");
        assert_named("$u_A = 1;\nA.istate = 0;", "MaBoSS configuration");
        assert_named("r1\t1 !A + 1 B = 1 C\t|\t#\t1 0 1\t56 102 1 1\t0.01", "CellNetAnalyzer");
        assert_named("digraph G {\n a -> b\n}", "Graphviz");
    }

    #[test]
    fn an_edge_list_is_named_with_or_without_signs() {
        for text in
            ["A 1 B\nB -1 C", "a,b,1\nb,c,-1", "Source,Target,Sign\na,b,1", "a\tactivates\tb", "a,b\na,c\nb,c\nc,a"]
        {
            assert_named(text, "edge list");
        }
    }

    #[test]
    fn rules_that_only_look_like_edges_are_read() {
        assert!(read("a,b,1\nb,c,1").is_ok());
        assert!(read("source, targets, factors\nSmith, a, !a").is_ok());
    }
}
