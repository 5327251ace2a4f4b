//! A qualitative species, and its levels.

use crate::diagnostics::quoted;
use crate::formats::read::Fault;
use crate::formats::read::draft::Draft;
use crate::formats::read::snippet::Snippet;
use crate::formats::read::xml::Tree;
use crate::ir::Level;

pub struct Species<'a> {
    pub id: &'a str,
    pub tree: Tree<'a>,
    /// Those that give it a function.
    pub transitions: &'a [Tree<'a>],
    /// It may be 0, though the node has a bit even then.
    pub highest: Level,
    /// Whether that is its `maxLevel`. If not, it is the highest level that its function gives, as in bioLQM.
    pub states_highest: bool,
    pub initial: Option<Level>,
}

impl<'a> Species<'a> {
    /// Adds its node to `draft`.
    pub fn read(tree: Tree<'a>, transitions: &'a [Tree<'a>], draft: &mut Draft) -> Result<Self, Fault> {
        let id = tree.required("id", draft)?;
        if draft.find(id).is_some() {
            return Err(draft.fault(tree.tag(), format!("two species have the id {}", quoted(id)), "ids must differ"));
        }
        if tree.is_true("constant") && !transitions.is_empty() {
            let message = format!("{} is constant, but a transition gives it a function", quoted(id));
            return Err(draft.fault(tree.tag(), message, "SBML-qual forbids that; remove one of the two"));
        }
        let stated = tree.level("maxLevel", draft)?;
        let highest = match stated {
            Some(level) => level,
            None => highest_result(transitions, draft)?,
        };
        let initial = tree.level("initialLevel", draft)?;
        let transitions = if is_held_at(initial, tree, transitions, draft)? { &[] } else { transitions };
        let species = Self { id, tree, transitions, highest, states_highest: stated.is_some(), initial };
        if let Some(initial) = initial {
            species.check_known_level(initial.number().into(), tree.tag(), draft)?;
            if initial > highest {
                let message = format!("the `initialLevel` of {} is above its `maxLevel`", quoted(id));
                return Err(draft.fault(tree.tag(), message, "correct one of the two"));
            }
        }
        let node = draft.add_node(id, highest.max(Level::ON), draft.span(tree.tag()))?;
        draft.set_label(node, tree.attribute("name").unwrap_or_default());
        Ok(species)
    }

    /// The level that it keeps, if the file says which.
    pub fn given(&self) -> Option<Level> {
        if self.highest == Level::OFF {
            return Some(Level::OFF);
        }
        if self.transitions.is_empty() { self.initial } else { None }
    }

    /// Fails if `place` speaks of a level that shows the species to have more than was assumed, but not how many.
    pub fn check_known_level(&self, level: i64, place: Snippet, draft: &Draft) -> Result<(), Fault> {
        if self.states_highest || level <= self.highest.number().into() {
            return Ok(());
        }
        let message = format!("{} has no `maxLevel`, but this speaks of its level {level}", quoted(self.id));
        Err(draft.fault(place, message, "give the species a `maxLevel`"))
    }
}

/// Whether banc wrote the species as held at its `initial` level, and its transition still says no more than that.
fn is_held_at(initial: Option<Level>, species: Tree, transitions: &[Tree], draft: &Draft) -> Result<bool, Fault> {
    let ([transition], Some(_)) = (transitions, species.listed("annotation", "held").next()) else { return Ok(false) };
    let Some(default) = transition.listed("listOfFunctionTerms", "defaultTerm").next() else { return Ok(false) };
    let is_constant = transition.listed("listOfFunctionTerms", "functionTerm").next().is_none();
    Ok(is_constant && Some(default.required_level("resultLevel", draft)?) == initial)
}

fn highest_result(transitions: &[Tree], draft: &Draft) -> Result<Level, Fault> {
    let mut highest = Level::ON;
    for &transition in transitions {
        let terms = transition.listed("listOfFunctionTerms", "functionTerm");
        for term in terms.chain(transition.listed("listOfFunctionTerms", "defaultTerm")) {
            highest = highest.max(term.required_level("resultLevel", draft)?);
        }
    }
    Ok(highest)
}
