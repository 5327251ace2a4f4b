//! TabularQual's tables (sys-bio/TabularQual).
//!
//! A row of transitions is `Target, Level, Rule`. A node moves one level at each update, towards the highest level whose
//! rule holds, or else towards 0. A table of species may follow, with each node's name, highest level and initial level.
//! Without one, a node goes up to the highest level of its rows.

mod rule;
mod table;

use rustc_hash::FxHashMap;

use self::rule::Names;
use self::table::{Row, Table};
use super::Fault;
use super::draft::Draft;
use super::expression::{Dialect, read_formula};
use super::snippet::Snippet;
use crate::diagnostics::{Diagnostic, quoted};
use crate::formats::SPECIES_COMMENT;
use crate::ir::{ComponentId, Initial, Level, Lit};

const TARGET: &[&str] = &["Target"];
const LEVEL: &[&str] = &["Level"];
const RULE: &[&str] = &["Rule"];
const TRANSITION_ID: &[&str] = &["Transitions_ID", "Transition_ID"];
const SPECIES_ID: &[&str] = &["Species_ID"];

struct Transition<'a> {
    row: Snippet<'a>,
    target: Snippet<'a>,
    level: Level,
    /// `None` for a level that always holds.
    rule: Option<Snippet<'a>>,
}

struct Species<'a> {
    node: ComponentId,
    row: Snippet<'a>,
    initial: Option<Level>,
    is_constant: bool,
}

/// A table with only `Target` and `Rule` is read as BoolNet's.
pub fn is_tabularqual(text: &str) -> bool {
    let table = Table::with_columns(Snippet::whole(text), &[TARGET, RULE]);
    table.is_some_and(|table| table.has(LEVEL) || table.has(TRANSITION_ID) || text.contains(SPECIES_COMMENT))
}

pub fn read(text: &str, draft: &mut Draft) {
    let outcome = read_tables(Snippet::whole(text), draft);
    draft.record(outcome);
}

fn read_tables(text: Snippet, draft: &mut Draft) -> Result<(), Fault> {
    let (of_transitions, of_species) = match text.text.rfind(SPECIES_COMMENT) {
        Some(at) => (text.before(at), Some(text.after(at))),
        None => (text, None),
    };
    let transitions = read_transitions(of_transitions, draft)?;
    let mut highest: FxHashMap<&str, Level> = FxHashMap::default();
    for Transition { target, level, .. } in &transitions {
        highest.entry(target.text).and_modify(|so_far| *so_far = (*so_far).max(*level)).or_insert(*level);
    }
    let mut names = Names::default();
    let species = match of_species {
        Some(text) => read_species(text, &highest, &mut names, draft)?,
        None => targets_as_species(&transitions, &highest, draft)?,
    };
    names.prefer_labels = transitions.iter().any(|transition| draft.find(transition.target.text).is_none());
    let mut by_node: FxHashMap<ComponentId, Vec<&Transition>> = FxHashMap::default();
    for transition in &transitions {
        by_node.entry(names.node(transition.target, draft)?).or_default().push(transition);
    }
    for species in &species {
        let outcome = define(species, by_node.get(&species.node).map_or(&[], Vec::as_slice), &mut names, draft);
        draft.record(outcome);
        if draft.must_stop() {
            break;
        }
    }
    Ok(())
}

fn read_transitions<'a>(text: Snippet<'a>, draft: &mut Draft) -> Result<Vec<Transition<'a>>, Fault> {
    let table = Table::expected(text, &[TARGET, RULE], draft)?;
    for title in table.titles() {
        draft.skip_title(title);
    }
    let mut transitions = Vec::new();
    for row in table.rows() {
        let target = row.name(TARGET, draft)?;
        let level = row.level(LEVEL, draft)?.unwrap_or(Level::ON);
        let Some(rule) = row.cell(RULE) else {
            let message = format!("this row of {} has no rule", quoted(target.text));
            return Err(draft.fault(
                row.whole,
                message,
                "add one, or remove the row; a node without a row is an input",
            ));
        };
        transitions.push(match rule.text.parse::<u64>() {
            Ok(_) => {
                Transition { row: row.whole, target, level: row.level(RULE, draft)?.unwrap_or_default(), rule: None }
            }
            Err(_) if rule.text.eq_ignore_ascii_case("true") => {
                Transition { row: row.whole, target, level: Level::ON, rule: None }
            }
            Err(_) => Transition { row: row.whole, target, level, rule: Some(rule) },
        });
    }
    Ok(transitions)
}

fn read_species<'a>(
    text: Snippet<'a>,
    highest: &FxHashMap<&str, Level>,
    names: &mut Names<'a>,
    draft: &mut Draft,
) -> Result<Vec<Species<'a>>, Fault> {
    let table = Table::expected(text, &[SPECIES_ID], draft)?;
    let mut species = Vec::new();
    for row in table.rows() {
        species.push(add_species(&row, highest, names, draft)?);
    }
    names.are_all_known = true;
    Ok(species)
}

fn add_species<'a>(
    row: &Row<'a, '_>,
    highest: &FxHashMap<&str, Level>,
    names: &mut Names<'a>,
    draft: &mut Draft,
) -> Result<Species<'a>, Fault> {
    let id = row.name(SPECIES_ID, draft)?;
    if draft.find(id.text).is_some() {
        return Err(draft.fault(id, format!("two species have the id {}", quoted(id.text)), "ids must differ"));
    }
    let label = row.cell(&["Name"]).map(|label| label.trimmed().text);
    let stated = row.level(&["MaxLevel"], draft)?;
    let of_rows = highest.get(id.text).or_else(|| highest.get(label?)).copied();
    let node = draft.add_node(id.text, stated.or(of_rows).unwrap_or_default().max(Level::ON), draft.span(id))?;
    if let Some(label) = label {
        draft.set_label(node, label);
        names.add_label(label, node);
    }
    if stated.is_some() {
        names.with_stated_levels.insert(node);
    }
    let initial = row.level(&["InitialLevel"], draft)?;
    if initial.is_some_and(|initial| initial > draft.highest(node)) {
        let message = format!("the `InitialLevel` of {} is above its highest level", quoted(id.text));
        return Err(draft.fault(row.whole, message, "correct it, or the `MaxLevel`"));
    }
    let is_constant =
        row.cell(&["Constant"]).is_some_and(|cell| cell.text.eq_ignore_ascii_case("true") || cell.text == "1");
    Ok(Species { node, row: row.whole, initial, is_constant })
}

fn targets_as_species<'a>(
    transitions: &[Transition<'a>],
    highest: &FxHashMap<&str, Level>,
    draft: &mut Draft,
) -> Result<Vec<Species<'a>>, Fault> {
    let mut species = Vec::new();
    for &Transition { row, target, .. } in transitions {
        if draft.find(target.text).is_none() {
            let node = draft.add_node(target.text, highest[target.text].max(Level::ON), draft.span(target))?;
            species.push(Species { node, row, initial: None, is_constant: false });
        }
    }
    Ok(species)
}

fn define(species: &Species, transitions: &[&Transition], names: &mut Names, draft: &mut Draft) -> Result<(), Fault> {
    let node = species.node;
    let mut cases = Vec::new();
    for &&Transition { row, target, level, rule } in transitions {
        if level > draft.highest(node) {
            let message = format!("the level {level} is above the `MaxLevel` of {}", quoted(target.text));
            return Err(draft.fault(row, message, "correct one of the two"));
        }
        cases.push(match rule {
            Some(rule) => (level, read_formula(target, rule, Dialect::TabularQual, names, draft)?),
            None => (level, Lit::TRUE),
        });
    }
    let span = draft.span(transitions.first().map_or(species.row, |transition| transition.row));
    let is_input = transitions.is_empty() || (species.is_constant && keeps_level(node, &cases, draft));
    if species.is_constant && !is_input {
        let message = format!("{} is constant, but this rule can change it", quoted(draft.name_of(node)));
        return Err(Box::new(Diagnostic::error(message).at(span).hint("remove the rule, or the mark `Constant`")));
    }
    if is_input {
        draft.set_initial(node, species.initial.map_or(Initial::Unstated, Initial::Given));
        return draft.define_input(node, span);
    }
    draft.set_initial(node, species.initial.map_or(Initial::Unstated, Initial::Start));
    draft.define_target(node, &cases, span)
}

/// Whether `cases` only repeat the level of `node`.
fn keeps_level(node: ComponentId, cases: &[(Level, Lit)], draft: &mut Draft) -> bool {
    let present = draft.mention_levels(node, draft.start());
    let target = draft.thresholds(node, cases);
    let differences: Vec<Lit> = present.into_iter().zip(target).map(|(a, b)| draft.circuit.xor(a, b)).collect();
    let changes = draft.circuit.any(differences);
    draft.example(changes).is_none()
}

#[cfg(test)]
mod tests {
    use crate::formats::Format;
    use crate::formats::read::fixture::{messages, model, names, successor, truth_table};
    use crate::ir::{Initial, Level};

    #[test]
    fn xor_binds_between_and_and_or() {
        let table = |rule: &str| {
            let text = format!("Target,Level,Rule\na,1,a\nb,1,b\nc,1,c\ny,,{rule}");
            truth_table(&model(Format::TabularQual, &text), "y", 3)
        };
        assert_eq!(table("a ^ b & c"), table("a ^ (b & c)"));
        assert_eq!(table("a | b ^ c"), table("a | (b ^ c)"));
        assert_ne!(table("a ^ b & c"), table("(a ^ b) & c"));
    }

    #[test]
    fn a_node_steps_towards_the_highest_level_whose_rule_holds() {
        let text = "Target,Level,Rule\nx,3,x:3\ny,1,!x:3\ny,2,x <= 1 & x != 0\nz,,2";
        let model = model(Format::TabularQual, text);
        assert_eq!(["010", "112", "222", "310"].map(|state| successor(&model, state)), ["011", "022", "112", "301"]);
    }

    #[test]
    fn species_give_the_order_the_names_and_the_levels() {
        let text = "Target,Rule\n\"\"\"Ras GTP\"\"\",EGF:2\n# species\n\
                    Species_ID,Name,Constant,MaxLevel,InitialLevel\ns1,EGF,True,2,2\ns2,Ras GTP,False,,0";
        let model = model(Format::TabularQual, text);
        assert_eq!(names(&model), ["s1", "s2"]);
        assert_eq!(["10", "20"].map(|state| successor(&model, state)), ["10", "21"]);
        let initials: Vec<Initial> = model.components.iter().map(|component| component.initial).collect();
        assert_eq!(initials, [Initial::Given(Level::new(2).unwrap()), Initial::Start(Level::OFF)]);
    }

    #[test]
    fn a_level_that_no_table_gives_is_not_guessed() {
        let fault = |rows: &str| messages(Format::TabularQual, &format!("Target,Level,Rule\n{rows}")).remove(0);
        assert_eq!(fault("a,1,b:2"), "`b` has no `MaxLevel`, but this speaks of its level 2");
        assert_eq!(fault("a,high,a"), "`high` is not a level that banc reads");
        assert_eq!(fault("a,1,b\n# species\nSpecies_ID\na"), "`b` is neither the id nor the name of one species");
    }
}
