//! The MathML of SBML-qual's function terms.
//!
//! Every value is a [`Sum`]; a condition is a sum that is 0 or 1. Elements are listed with each parent before its
//! children, so one pass from the last to the first meets every operand before its operator, and nothing recurses. In
//! `<apply><eq/><ci>a</ci><cn>1</cn></apply>`, the pass gives `cn` the value 1, `ci` the level of `a`, `eq` no value,
//! and `apply` the comparison of the two.

use rustc_hash::FxHashMap;

use super::species::Species;
use crate::diagnostics::quoted;
use crate::formats::read::Fault;
use crate::formats::read::draft::Draft;
use crate::formats::read::xml::{Element, PART_SEPARATOR, Tree};
use crate::ids::Table;
use crate::ir::{Circuit, Comparison, ComponentId, Connective, Lit, Sum};

/// What the names in a transition's formulas stand for.
pub struct Symbols<'a> {
    pub species: &'a Table<ComponentId, Species<'a>>,
    /// For the id of each input and output: its level, or else the attribute that should have given it.
    pub numbers: FxHashMap<&'a str, Result<i64, &'static str>>,
}

/// Keeps the arithmetic on levels far from overflow.
const LEVEL_BOUND: f64 = 1e9;

const LOGICAL: [&str; 5] = ["and", "or", "xor", "not", "implies"];

pub fn read_condition(math: Tree, symbols: &Symbols, draft: &mut Draft) -> Result<Lit, Fault> {
    let mut formula = Formula { math, symbols, is_annotation: mark_annotations(math), values: vec![None; math.size()] };
    for index in (0..math.size()).rev() {
        if !formula.is_annotation[index] {
            formula.values[index] = formula.evaluate(index, draft)?;
        }
    }
    if let Some(whole) = formula.values[0].as_ref().filter(|whole| whole.fraction.is_none()) {
        formula.refuse_named_number(whole, draft)?;
        if let Some(condition) = whole.sum.as_lit() {
            return Ok(condition);
        }
    }
    Err(draft.fault(math.tag(), "this is not one condition", "a function term holds one formula that is true or false"))
}

/// Whether each element is an annotation, or inside one.
fn mark_annotations(math: Tree) -> Vec<bool> {
    let mut is_annotation = vec![false; math.size()];
    for (index, element) in math.elements.iter().enumerate() {
        if !is_annotation[index] && matches!(element.name, "annotation" | "annotation-xml") {
            let end = index + math.subtree(index).size();
            is_annotation[index..end].fill(true);
        }
    }
    is_annotation
}

struct Formula<'a> {
    math: Tree<'a>,
    symbols: &'a Symbols<'a>,
    is_annotation: Vec<bool>,
    /// The value of each element, until its parent takes it.
    values: Vec<Option<Value>>,
}

#[derive(Clone)]
struct Value {
    sum: Sum,
    /// The index of the element, if the value is just a name.
    name: Option<usize>,
    /// The index of the element, if the value is a number that is not whole. The sum is then rounded down.
    fraction: Option<usize>,
}

impl Formula<'_> {
    /// `None` for an element without a value, which is a fault only if its parent needs one.
    fn evaluate(&mut self, index: usize, draft: &mut Draft) -> Result<Option<Value>, Fault> {
        let element = &self.math.elements[index];
        let sum = match element.name {
            "true" => Lit::TRUE.into(),
            "false" => Lit::FALSE.into(),
            "cn" => {
                let number = read_number(self.math.subtree(index), draft)?;
                let fraction = if number.fract() == 0.0 { None } else { Some(index) };
                return Ok(Some(Value { sum: (number.floor() as i64).into(), name: None, fraction }));
            }
            "ci" => {
                let sum = read_identifier(element, self.symbols, draft)?;
                return Ok(Some(Value { sum, name: Some(index), fraction: None }));
            }
            "math" | "semantics" => {
                let mut contents = self.take_values(self.math.child_indices(index), draft)?;
                return if contents.len() == 1 { Ok(contents.pop()) } else { Ok(None) };
            }
            "apply" => {
                let mut children = self.math.child_indices(index);
                let Some(first) = children.find(|&child| !self.is_annotation[child]) else { return Ok(None) };
                let operator = &self.math.elements[first];
                let operands = self.take_values(children, draft)?;
                // CellNOptR writes no operator round a lone condition.
                if operator.name == "apply" && operands.is_empty() {
                    return Ok(self.values[first].take());
                }
                self.check_operands(operator, &operands, draft)?;
                let sums = self.whole_numbers(operator, operands, draft)?;
                apply(operator.name, sums, &mut draft.circuit).ok_or_else(|| unsupported(operator, draft))?
            }
            _ => return Ok(None),
        };
        Ok(Some(Value { sum, name: None, fraction: None }))
    }

    /// A fraction can only be one side of an inequality. It lies between two levels, so `x > 0.3` is `2x > 1`.
    fn whole_numbers(&self, operator: &Element, operands: Vec<Value>, draft: &Draft) -> Result<Vec<Sum>, Fault> {
        let fractions: Vec<usize> = operands.iter().filter_map(|operand| operand.fraction).collect();
        match (&fractions[..], operator.name) {
            ([], _) => Ok(operands.into_iter().map(|operand| operand.sum).collect()),
            ([_], "lt" | "leq" | "gt" | "geq") => {
                let doubled = |value: Value| value.sum.times(2)?.plus(i64::from(value.fraction.is_some()).into());
                operands.into_iter().map(doubled).collect::<Option<_>>().ok_or_else(|| unsupported(operator, draft))
            }
            (&[first, ..], _) => Err(no_level(self.math.subtree(first), draft)),
        }
    }

    fn take_values(&mut self, indices: impl Iterator<Item = usize>, draft: &Draft) -> Result<Vec<Value>, Fault> {
        let mut values = Vec::new();
        for index in indices {
            if self.is_annotation[index] {
                continue;
            }
            match self.values[index].take() {
                Some(value) => values.push(value),
                None => return Err(unsupported(&self.math.elements[index], draft)),
            }
        }
        Ok(values)
    }

    fn species_of(&self, value: &Value, draft: &Draft) -> Option<&Species<'_>> {
        Some(&self.symbols.species[draft.find(self.math.elements[value.name?].text.trim())?])
    }

    fn check_operands(&self, operator: &Element, operands: &[Value], draft: &Draft) -> Result<(), Fault> {
        if LOGICAL.contains(&operator.name) {
            for operand in operands {
                self.refuse_named_number(operand, draft)?;
            }
        }
        let ([left, right], "eq" | "neq" | "lt" | "leq" | "gt" | "geq") = (operands, operator.name) else {
            return Ok(());
        };
        for (named, number, above) in [(left, right, "gt"), (right, left, "lt")] {
            if let (Some(species), Some(bound)) = (self.species_of(named, draft), number.sum.constant()) {
                let is_exceeded = operator.name == above || number.fraction.is_some();
                let level = if is_exceeded { bound.saturating_add(1) } else { bound };
                species.check_known_level(level, operator.tag, draft)?;
            }
        }
        Ok(())
    }

    /// Where a condition is wanted, one tool reads an input's id as "at its threshold", and another as the threshold.
    fn refuse_named_number(&self, value: &Value, draft: &Draft) -> Result<(), Fault> {
        let Some(index) = value.name else { return Ok(()) };
        if self.species_of(value, draft).is_some() && value.sum.as_lit().is_some() {
            return Ok(());
        }
        let element = &self.math.elements[index];
        let message =
            format!("{} is a number, and tools disagree on what it means as a condition", quoted(element.text.trim()));
        Err(draft.fault(element.tag, message, "compare the species with a level, as in `geq`"))
    }
}

fn unsupported(element: &Element, draft: &Draft) -> Fault {
    let hint = "banc reads `and`, `or`, `xor`, `not` and `implies` of conditions, and comparisons of sums";
    draft.fault(element.tag, format!("MathML {} cannot be read here", quoted(element.name)), hint)
}

/// A number of the type `e-notation` or `rational` has two parts.
fn read_number(number: Tree, draft: &Draft) -> Result<f64, Fault> {
    let parts = parts_of(number);
    let parse = |text: &str| text.parse::<f64>().ok();
    let value = match (number.attribute("type"), &parts[..]) {
        _ if number.attribute("base").is_some_and(|base| base != "10") => None,
        (Some("e-notation"), [_, _]) => parse(&parts.join("e")),
        (Some("rational"), [top, bottom]) => parse(top).zip(parse(bottom)).map(|(top, bottom)| top / bottom),
        (_, [only]) => parse(only),
        _ => None,
    };
    value.filter(|value| value.abs() < LEVEL_BOUND).ok_or_else(|| no_level(number, draft))
}

fn parts_of(number: Tree<'_>) -> Vec<&str> {
    number.root().text.split(PART_SEPARATOR).map(str::trim).collect()
}

fn no_level(number: Tree, draft: &Draft) -> Fault {
    let separator = match number.attribute("type") {
        Some("e-notation") => "e",
        Some("rational") => "/",
        _ => " ",
    };
    let message = format!("{} is not a level", quoted(&parts_of(number).join(separator)));
    draft.fault(
        number.tag(),
        message,
        "levels are whole numbers, in base 10; a fraction can only be a bound, as in `gt`",
    )
}

/// The level of a species, an input or an output.
fn read_identifier(element: &Element, symbols: &Symbols, draft: &mut Draft) -> Result<Sum, Fault> {
    let name = element.text.trim();
    if let Some(species) = draft.find(name) {
        return Ok(Sum::count(draft.mention_levels(species, draft.span(element.tag))));
    }
    match symbols.numbers.get(name) {
        Some(&Ok(level)) => Ok(level.into()),
        Some(Err(attribute)) => Err(draft.fault(
            element.tag,
            format!("{} has no `{attribute}`", quoted(name)),
            "add one, or name the species",
        )),
        None => {
            let message = format!("{} is neither a species nor an input or output of this transition", quoted(name));
            Err(draft.fault(element.tag, message, "check its spelling against their ids"))
        }
    }
}

/// `None` if the operator is unknown, or cannot take these operands.
fn apply(operator: &str, operands: Vec<Sum>, circuit: &mut Circuit) -> Option<Sum> {
    let condition = match operator {
        "plus" => return operands.into_iter().try_fold(Sum::default(), Sum::plus),
        "times" => return operands.into_iter().try_fold(Sum::from(1), Sum::product),
        "minus" => return subtract(operands),
        "eq" => compare(Comparison::Equal, &operands, circuit),
        "neq" => compare(Comparison::NotEqual, &operands, circuit),
        "lt" => compare(Comparison::Less, &operands, circuit),
        "leq" => compare(Comparison::LessOrEqual, &operands, circuit),
        "gt" => compare(Comparison::Greater, &operands, circuit),
        "geq" => compare(Comparison::GreaterOrEqual, &operands, circuit),
        _ => connect(operator, &operands, circuit),
    };
    condition.map(Sum::from)
}

/// `-a`, or `a - b`.
fn subtract(mut operands: Vec<Sum>) -> Option<Sum> {
    let last = operands.pop()?;
    match operands.len() {
        0 => last.times(-1),
        1 => operands.remove(0).minus(last),
        _ => None,
    }
}

/// Comparisons chain: `a < b < c` is `a < b & b < c`.
fn compare(comparison: Comparison, operands: &[Sum], circuit: &mut Circuit) -> Option<Lit> {
    if operands.len() < 2 {
        return None;
    }
    let mut links = Vec::new();
    for pair in operands.windows(2) {
        links.push(pair[0].clone().compare(comparison, pair[1].clone(), circuit)?);
    }
    Some(circuit.all(links))
}

fn connect(operator: &str, operands: &[Sum], circuit: &mut Circuit) -> Option<Lit> {
    let conditions: Vec<Lit> = operands.iter().map(Sum::as_lit).collect::<Option<_>>()?;
    match (operator, &conditions[..]) {
        ("and", _) => Some(circuit.all(conditions)),
        ("or", _) => Some(circuit.any(conditions)),
        ("not", &[only]) => Some(!only),
        ("implies", &[premise, conclusion]) => Some(circuit.connect(Connective::Implies, premise, conclusion)),
        ("xor", _) => {
            let mut parity = Lit::FALSE;
            for condition in conditions {
                parity = circuit.xor(parity, condition);
            }
            Some(parity)
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn applied(operator: &str, operands: &[i64]) -> Option<i64> {
        let operands = operands.iter().map(|&number| Sum::from(number)).collect();
        apply(operator, operands, &mut Circuit::default())?.constant()
    }

    #[test]
    fn minus_takes_one_operand_or_two() {
        assert_eq!(applied("minus", &[3]), Some(-3));
        assert_eq!(applied("minus", &[3, 1]), Some(2));
        assert_eq!(applied("minus", &[3, 1, 1]), None);
    }

    #[test]
    fn comparisons_chain() {
        assert_eq!(applied("lt", &[1, 2, 3]), Some(1));
        assert_eq!(applied("lt", &[1, 3, 2]), Some(0));
        assert_eq!(applied("lt", &[1]), None);
    }

    #[test]
    fn logic_takes_only_conditions() {
        assert_eq!(applied("xor", &[1, 1, 1]), Some(1));
        assert_eq!(applied("implies", &[1, 0]), Some(0));
        assert_eq!(applied("and", &[]), Some(1));
        assert_eq!(applied("and", &[1, 2]), None);
    }
}
