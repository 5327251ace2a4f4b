//! Rates as text, in `.ban` and for MaBoSS.

use super::infix::Formulas;
use crate::ir::{Arithmetic, Real, Term, TermId, Terms};

/// `choice` spells a condition and its two branches. All but a plain number is in parentheses.
pub fn spell_term(
    root: TermId,
    terms: &Terms,
    conditions: &Formulas,
    choice: fn(&str, &str, &str) -> String,
) -> String {
    terms.map(root, |term, operands: &[&String]| match term {
        Term::Number(Real(number)) if number.is_nan() => "(0.0 / 0.0)".to_owned(),
        Term::Number(Real(number)) if number.is_infinite() => format!("({} / 0.0)", Real(number.signum())),
        Term::Number(number) if number.0.is_sign_negative() => format!("({number})"),
        Term::Number(number) => number.to_string(),
        Term::Select(wire, _) => {
            let mut condition = String::new();
            conditions.write(wire, &mut condition);
            format!("({})", choice(&condition, operands[0], operands[1]))
        }
        Term::Binary(operation, _) => {
            let sign = match operation {
                Arithmetic::Add => '+',
                Arithmetic::Subtract => '-',
                Arithmetic::Multiply => '*',
                Arithmetic::Divide => '/',
            };
            format!("({} {sign} {})", operands[0], operands[1])
        }
    })
}
