//! GINsim's regulatory graphs.
//!
//! An edge gives a source one or more thresholds on a target. Each is an *interaction*, which is active from its
//! threshold to just below the source's next one. A node's target level comes from its *parameters*, each for one exact
//! set of active interactions, and failing those from its formulas. The node moves one level towards it at each update.

mod interactions;
mod saved;
mod target;

use rustc_hash::FxHashSet;

use self::interactions::Interactions;
use super::Fault;
use super::draft::{Draft, Shorten};
use super::snippet::Snippet;
use super::xml::{self, Tree, root_name};
use crate::diagnostics::{Diagnostic, quoted};
use crate::formats::SAVED_COMMENT;
use crate::ids::Table;
use crate::ir::{ComponentId, Level};

pub fn is_ginml(text: &str) -> bool {
    root_name(text) == Some("gxl")
}

pub fn read(text: &str, draft: &mut Draft) {
    let mut start = 0;
    for document in text.split(SAVED_COMMENT) {
        let document = Snippet { text: document, start };
        if start == 0 {
            let outcome = xml::read(document, draft, read_graph);
            draft.record(outcome);
        } else if let Err(fault) = xml::read(document, draft, saved::read) {
            let note = Diagnostic::note("some of the states or mutants that the file saves cannot be read");
            draft.report(note.at(fault.span().unwrap_or(draft.start())).hint("save the model again in GINsim"));
        }
        start += document.text.len() + SAVED_COMMENT.len();
    }
}

fn read_graph(document: Tree, draft: &mut Draft) -> Result<(), Fault> {
    let graph = find_graph(document, draft)?;
    draft.may_be_empty = true;
    if let Some(name) = graph.usable("id")
        && !matches!(name, "default" | "default_name")
    {
        draft.name = name.to_owned();
    }
    let mut nodes = Table::default();
    for node in graph.children("node") {
        add_node(node, draft)?;
        nodes.push(node);
    }
    let interactions = Interactions::read(graph, nodes.len(), draft)?;
    for node in node_order(graph, &nodes, draft) {
        let outcome = define_node(node, nodes[node], &interactions, draft);
        draft.record(outcome);
        if draft.must_stop() {
            break;
        }
    }
    Ok(())
}

fn find_graph<'a>(document: Tree<'a>, draft: &Draft) -> Result<Tree<'a>, Fault> {
    let hint = "save the model itself in GINsim, not a state transition graph";
    match document.child("graph") {
        Some(graph) if graph.attribute("class") == Some("regulatory") => Ok(graph),
        Some(graph) => Err(draft.fault(graph.tag(), "this is not a regulatory graph", hint)),
        None => Err(draft.fault(document.tag(), "this XML holds no graph of GINsim's", hint)),
    }
}

fn add_node(node: Tree, draft: &mut Draft) -> Result<(), Fault> {
    let id = node.required("id", draft)?;
    if draft.find(id).is_some() {
        return Err(draft.fault(node.tag(), format!("two nodes have the id {}", quoted(id)), "ids must differ"));
    }
    let highest = node.required_level("maxvalue", draft)?;
    if highest == Level::OFF {
        return Err(draft.fault(
            node.tag(),
            format!("{} has the `maxvalue` 0", quoted(id)),
            "in GINsim it is at least 1",
        ));
    }
    let added = draft.add_node(id, highest, draft.span(node.tag()))?;
    draft.set_label(added, node.attribute("name").unwrap_or_default());
    if let Some(look) = node.child("nodevisualsetting") {
        // Older files have the place on a shape.
        let shape = ["rect", "ellipse", "point"].into_iter().find_map(|name| look.child(name)).unwrap_or(look);
        draft.set_position(
            added,
            ["x", "y"].map(|name| shape.attribute(name)),
            ["width", "height"].map(|name| shape.attribute(name)),
        );
    }
    Ok(())
}

/// As in GINsim, a `nodeorder` that does not list each node once is ignored.
fn node_order(graph: Tree, nodes: &Table<ComponentId, Tree>, draft: &Draft) -> Vec<ComponentId> {
    let listed = graph.attribute("nodeorder").unwrap_or_default().split_whitespace();
    let order: Vec<ComponentId> = listed.map(|id| draft.find(id)).collect::<Option<_>>().unwrap_or_default();
    let distinct: FxHashSet<&ComponentId> = order.iter().collect();
    if order.len() == nodes.len() && distinct.len() == nodes.len() { order } else { nodes.ids().collect() }
}

fn define_node(node: ComponentId, tree: Tree, interactions: &Interactions, draft: &mut Draft) -> Result<(), Fault> {
    let span = draft.span(tree.tag());
    if tree.is_true("input") {
        return draft.define_input(node, span);
    }
    if tree.child("parameter").is_some() || tree.attribute("basevalue").is_some() {
        return draft.define_tabulated_target(node, span, Shorten::Always, |draft| {
            target::read_cases(node, tree, interactions, draft)
        });
    }
    let cases = target::read_cases(node, tree, interactions, draft)?;
    draft.define_target(node, &cases, span)
}

#[cfg(test)]
mod tests {
    use crate::formats::Format;
    use crate::formats::read::fixture::{messages, model, names, successor};

    /// `y` has this content, and the inputs `A-1`, with thresholds 1 and 3, and `not` regulate it.
    fn document(content: &str) -> String {
        format!(
            r#"<!DOCTYPE gxl SYSTEM "http://example.invalid/GINML.dtd"><gxl><graph class="regulatory" nodeorder="A-1 not y">
              <node id="y" maxvalue="2">{content}</node>
              <node id="not" maxvalue="1" input="true"><parameter val="1"/></node><node id="A-1" maxvalue="3" input="true"/>
              <edge id="e" from="A-1" to="y" effects="1:positive 3:negative"/><edge id="f" from="not" to="y" sign="negative"/>
            </graph></gxl>"#
        )
    }

    /// The target of `y` at each level of `A-1`, first with `not` off and then with it on.
    fn targets(content: &str) -> String {
        let model = model(Format::Ginml, &document(content));
        assert_eq!(names(&model), ["A-1", "not", "y"]);
        let inputs = ["00", "10", "20", "30", "01", "11", "21", "31"];
        inputs.map(|inputs| successor(&model, &format!("{inputs}1")).replacen(inputs, "", 1)).concat()
    }

    fn formula(level: u8, text: &str) -> String {
        format!(r#"<value val="{level}"><exp str="{text}"/></value>"#)
    }

    #[test]
    fn a_parameter_is_for_exactly_its_interactions() {
        assert_eq!(targets(r#"<parameter idActiveInteractions="e:1" val="2"/>"#), "02200000");
        assert_eq!(targets(r#"<parameter idActiveInteractions=" f e:3" val="1"/><parameter val="2"/>"#), "20000001");
        assert_eq!(targets(r#"<parameter idActiveInteractions="e:1 e:3" val="1"/>"#), "00000000");
    }

    #[test]
    fn a_formula_names_a_source_or_one_of_its_intervals() {
        assert_eq!(targets(&formula(1, "A-1")), "01110111");
        assert_eq!(targets(&formula(2, "A-1:1 &amp; !not | A-1#2")), "02220002");
    }

    #[test]
    fn the_first_parameter_wins_even_with_zero() {
        let parameters =
            r#"<parameter idActiveInteractions="f" val="0"/><parameter idActiveInteractions="f" val="2"/>"#;
        assert_eq!(targets(&(formula(1, "not") + parameters)), "00000111");
    }

    #[test]
    fn two_levels_at_once_give_zero_and_a_warning() {
        let content = formula(1, "A-1") + &formula(2, "not");
        assert_eq!(targets(&content), "01112000");
        assert!(messages(Format::Ginml, &document(&content))[0].starts_with("formulas give `y` two levels when"));
    }

    #[test]
    fn a_formula_names_only_regulators_and_their_thresholds() {
        let fault = |text| messages(Format::Ginml, &document(&formula(1, text))).remove(0);
        assert_eq!(fault("y"), "`y` is no regulator of `y`");
        assert_eq!(fault("A-1:2"), "`A-1:2` is no interaction on `y`");
        assert_eq!(fault("(not"), "this `(` is never closed");
    }
}
