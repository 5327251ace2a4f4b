//! The MathML of SBML-qual's function terms.
//!
//! Every value is a [`Sum`]; a condition is a sum that is 0 or 1. Elements are listed with each parent before its
//! children, so one pass from the last to the first meets every operand before its operator, and nothing recurses. In
//! `<apply><eq/><ci>a</ci><cn>1</cn></apply>`, the pass gives `cn` the value 1, `ci` the level of `a`, `eq` no value,
//! and `apply` the comparison of the two.

use rustc_hash::FxHashMap;

use super::Fault;
use super::draft::Draft;
use super::xml::{Element, Tree};
use crate::diagnostics::quoted;
use crate::ir::{Circuit, Comparison, Connective, Lit, Sum};

/// The `thresholdLevel` of each input of a transition, by its id.
pub type ThresholdLevels<'a> = FxHashMap<&'a str, Option<i64>>;

/// Keeps the arithmetic on levels far from overflow.
const LEVEL_BOUND: f64 = 1e9;

pub fn read_condition(math: Tree, thresholds: &ThresholdLevels, draft: &mut Draft) -> Result<Lit, Fault> {
    let mut formula = Formula { math, is_annotation: mark_annotations(math), values: vec![None; math.size()] };
    for index in (0..math.size()).rev() {
        if !formula.is_annotation[index] {
            formula.values[index] = formula.evaluate(index, thresholds, draft)?;
        }
    }
    let Some(condition) = formula.values[0].as_ref().and_then(Sum::as_lit) else {
        let hint = "a function term holds one formula that is true or false";
        return Err(draft.fault(math.tag(), "this is not one condition", hint));
    };
    Ok(condition)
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
    is_annotation: Vec<bool>,
    /// The value of each element, until its parent takes it.
    values: Vec<Option<Sum>>,
}

impl Formula<'_> {
    /// `None` for an element without a value, which is a fault only if its parent needs one.
    fn evaluate(
        &mut self,
        index: usize,
        thresholds: &ThresholdLevels,
        draft: &mut Draft,
    ) -> Result<Option<Sum>, Fault> {
        let element = &self.math.elements[index];
        match element.name {
            "true" => Ok(Some(Lit::TRUE.into())),
            "false" => Ok(Some(Lit::FALSE.into())),
            "cn" => Ok(Some(read_number(element, draft)?.into())),
            "ci" => Ok(Some(read_identifier(element, thresholds, draft)?)),
            "math" | "semantics" => {
                let mut contents = self.take_values(self.math.child_indices(index), draft)?;
                if contents.len() == 1 { Ok(contents.pop()) } else { Ok(None) }
            }
            "apply" => {
                let mut children = self.math.child_indices(index);
                let Some(first) = children.find(|&child| !self.is_annotation[child]) else { return Ok(None) };
                let operator = &self.math.elements[first];
                let operands = self.take_values(children, draft)?;
                match apply(operator.name, operands, &mut draft.circuit) {
                    Some(value) => Ok(Some(value)),
                    None => Err(unsupported(operator, draft)),
                }
            }
            _ => Ok(None),
        }
    }

    fn take_values(&mut self, indices: impl Iterator<Item = usize>, draft: &Draft) -> Result<Vec<Sum>, Fault> {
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
}

fn unsupported(element: &Element, draft: &Draft) -> Fault {
    let hint = "banc reads `and`, `or`, `xor`, `not` and `implies` of conditions, and comparisons of sums";
    draft.fault(element.tag, format!("MathML {} cannot be read here", quoted(element.name)), hint)
}

fn read_number(element: &Element, draft: &Draft) -> Result<i64, Fault> {
    let text = element.text.trim();
    match text.parse::<f64>() {
        Ok(number) if number.fract() == 0.0 && number.abs() < LEVEL_BOUND => Ok(number as i64),
        _ => Err(draft.fault(element.tag, format!("{} is not a level", quoted(text)), "levels are whole numbers")),
    }
}

/// The level of a species, or the threshold of an input.
fn read_identifier(element: &Element, thresholds: &ThresholdLevels, draft: &mut Draft) -> Result<Sum, Fault> {
    let name = element.text.trim();
    if let Some(species) = draft.find(name) {
        return Ok(draft.mention(species, draft.span(element.tag)).into());
    }
    let Some(&threshold) = thresholds.get(name) else {
        let message = format!("{} is neither a species nor an input", quoted(name));
        return Err(draft.fault(element.tag, message, "check its spelling against their ids"));
    };
    let Some(level) = threshold else {
        let message = format!("the input {} has no `thresholdLevel`", quoted(name));
        return Err(draft.fault(element.tag, message, "add one, or name the species"));
    };
    Ok(level.into())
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
