//! The MathML of SBML-qual's function terms.

use rustc_hash::FxHashMap;

use super::Fault;
use super::draft::Draft;
use super::xml::{Element, Tree};
use crate::diagnostics::quoted;
use crate::ir::{Circuit, Comparison, Connective, Lit, Sum};

/// The condition in `math`. `levels` holds the ids of the transition's inputs and outputs.
pub fn read_condition(math: Tree, levels: &FxHashMap<&str, Option<i64>>, draft: &mut Draft) -> Result<Lit, Fault> {
    // Children follow their parent, so going backwards meets them first.
    let mut values: Vec<Option<Sum>> = vec![None; math.0.len()];
    let mut ignored = vec![false; math.0.len()];
    for place in 0..math.0.len() {
        if !ignored[place] && matches!(math.0[place].name, "annotation" | "annotation-xml") {
            ignored[place..][..math.at(place).0.len()].fill(true);
        }
    }
    for place in (0..math.0.len()).rev().filter(|&place| !ignored[place]) {
        let (tree, element) = (math.at(place), &math.0[place]);
        let mut children = tree.child_places().map(|child| place + child).filter(|&child| !ignored[child]);
        let operator = if element.name == "apply" { children.next().map(|child| &math.0[child]) } else { None };
        let args: Result<Vec<Sum>, Fault> =
            children.map(|child| values[child].take().ok_or_else(|| unsupported(&math.0[child], draft))).collect();
        values[place] = match (element.name, operator) {
            ("true" | "false", _) => Some(Lit::from(element.name == "true").into()),
            ("cn", _) => Some(number(element, draft)?.into()),
            ("ci", _) => Some(identifier(element, levels, draft)?),
            ("math" | "semantics", _) => <[Sum; 1]>::try_from(args?).ok().map(|[only]| only),
            (_, Some(operator)) => {
                Some(apply(operator.name, args?, &mut draft.circuit).ok_or_else(|| unsupported(operator, draft))?)
            }
            _ => None,
        };
    }
    let condition = values[0].as_ref().and_then(Sum::as_lit);
    condition.ok_or_else(|| {
        draft.fault(
            math.root().tag,
            "this is not one condition",
            "a function term holds one formula that is true or false",
        )
    })
}

fn unsupported(element: &Element, draft: &Draft) -> Fault {
    let hint = "banc reads `and`, `or`, `xor`, `not` and `implies` of conditions, and comparisons of sums";
    draft.fault(element.tag, format!("MathML {} cannot be read here", quoted(element.name)), hint)
}

fn number(element: &Element, draft: &Draft) -> Result<i64, Fault> {
    let whole = element.text.trim().parse::<f64>().ok().filter(|number| number.fract() == 0.0 && number.abs() < 1e9);
    whole.map(|number| number as i64).ok_or_else(|| {
        draft.fault(element.tag, format!("{} is not a level", quoted(element.text.trim())), "levels are whole numbers")
    })
}

fn identifier(element: &Element, levels: &FxHashMap<&str, Option<i64>>, draft: &mut Draft) -> Result<Sum, Fault> {
    let name = element.text.trim();
    match (draft.find(name), levels.get(name)) {
        (Some(species), _) => Ok(draft.mention(species, draft.span(element.tag)).into()),
        (None, Some(&Some(level))) => Ok(level.into()),
        (None, Some(None)) => Err(draft.fault(
            element.tag,
            format!("the input {} has no `thresholdLevel`", quoted(name)),
            "add one, or name the species",
        )),
        (None, None) => Err(draft.fault(
            element.tag,
            format!("{} is neither a species nor an input", quoted(name)),
            "check its spelling against their ids",
        )),
    }
}

fn apply(operator: &str, args: Vec<Sum>, circuit: &mut Circuit) -> Option<Sum> {
    let conditions = || args.iter().map(Sum::as_lit).collect::<Option<Vec<Lit>>>();
    let comparison = match operator {
        "and" => return Some(circuit.all(conditions()?).into()),
        "or" => return Some(circuit.any(conditions()?).into()),
        "xor" => return Some(conditions()?.into_iter().fold(Lit::FALSE, |a, b| circuit.xor(a, b)).into()),
        "not" => return <[Lit; 1]>::try_from(conditions()?).ok().map(|[only]| (!only).into()),
        "implies" => {
            return <[Lit; 2]>::try_from(conditions()?)
                .ok()
                .map(|[a, b]| circuit.connect(Connective::Implies, a, b).into());
        }
        "plus" => return args.into_iter().try_fold(Sum::default(), Sum::plus),
        "times" => return args.into_iter().try_fold(Sum::from(1), Sum::product),
        "minus" if args.len() == 1 => return args.into_iter().next()?.times(-1),
        "minus" => return <[Sum; 2]>::try_from(args).ok().and_then(|[a, b]| a.minus(b)),
        "eq" => Comparison::Equal,
        "neq" => Comparison::NotEqual,
        "lt" => Comparison::Less,
        "leq" => Comparison::LessOrEqual,
        "gt" => Comparison::Greater,
        "geq" => Comparison::GreaterOrEqual,
        _ => return None,
    };
    let links: Option<Vec<Lit>> =
        args.windows(2).map(|pair| pair[0].clone().compare(comparison, pair[1].clone(), circuit)).collect();
    Some(circuit.all(links.filter(|links| !links.is_empty())?).into())
}
