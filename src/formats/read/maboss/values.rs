//! What MaBoSS's expressions come to. Every value is a double, and any but 0 is true.

use rustc_hash::FxHashMap;

use super::syntax::{Expr, ExprId, Name, Operator, Parsed};
use crate::diagnostics::{Diagnostic, Span, Speller, option, quoted, words};
use crate::formats::read::Fault;
use crate::ir::{Arithmetic, Comparison, ComponentId, Lit, TermId};
use crate::limits;
use crate::logic::{Algebra, TooIntricate};

/// Logic stays in wires, since as numbers a wide rule would have too many cases.
#[derive(Clone, Copy)]
pub enum Value {
    Truth(Lit),
    Number(TermId),
}

pub struct Evaluator<'a> {
    pub algebra: Algebra<'a>,
    pub nodes: FxHashMap<&'a str, ComponentId>,
    pub parameters: FxHashMap<&'a str, f64>,
}

/// The attributes of one node, each of which is evaluated once.
#[derive(Default)]
pub struct Scope<'a> {
    written: FxHashMap<&'a str, ExprId>,
    known: FxHashMap<&'a str, Value>,
    running: Vec<&'a str>,
}

impl<'a> Scope<'a> {
    /// As in MaBoSS, the last of two attributes stands.
    pub fn new(attributes: &[(Name<'a>, ExprId)]) -> Self {
        Self { written: attributes.iter().map(|(name, expr)| (name.text, *expr)).collect(), ..Self::default() }
    }

    pub fn expr(&self, attribute: &str) -> Option<ExprId> {
        self.written.get(attribute).copied()
    }
}

pub fn fault(message: String, span: Span, hint: &str) -> Fault {
    Box::new(Diagnostic::error(message).at(span).hint(hint))
}

pub fn unknown<'n>(
    message: String,
    (name, span): (&str, Span),
    known: impl Iterator<Item = &'n str>,
    otherwise: &str,
) -> Fault {
    let mut known: Vec<&str> = known.collect();
    known.sort_unstable();
    match Speller::default().closest(name, known) {
        Some(similar) => fault(message, span, &format!("did you mean {}?", quoted(similar))),
        None => fault(message, span, otherwise),
    }
}

impl<'a> Evaluator<'a> {
    pub fn node(&self, name: &str, span: Span) -> Result<ComponentId, Fault> {
        let missing = || {
            unknown(
                format!("there is no node {}", quoted(name)),
                (name, span),
                self.nodes.keys().copied(),
                "the network must declare it, as in `node A { }`",
            )
        };
        self.nodes.get(name).copied().ok_or_else(missing)
    }

    pub fn attribute(
        &mut self,
        (name, span): (&'a str, Span),
        parsed: &Parsed<'a>,
        scope: &mut Scope<'a>,
    ) -> Result<Value, Fault> {
        if let Some(&value) = scope.known.get(name) {
            return Ok(value);
        }
        let Some(expr) = scope.expr(name) else {
            return Err(unknown(
                format!("there is no attribute {} here", quoted(name)),
                (name, span),
                scope.written.keys().copied(),
                "`@` reads an attribute of the same node",
            ));
        };
        if scope.running.contains(&name) || scope.running.len() >= limits::NESTING_DEPTH {
            return Err(fault(
                format!("{} depends on itself, or on over 256 others in a row", quoted(name)),
                span,
                "write its value out",
            ));
        }
        scope.running.push(name);
        let value = self.value(expr, parsed, scope);
        scope.running.pop();
        scope.known.insert(name, *value.as_ref().map_err(Clone::clone)?);
        value
    }

    /// Of a setting.
    pub fn constant(&mut self, expr: ExprId, parsed: &Parsed<'a>) -> Result<f64, Fault> {
        let value = self.value(expr, parsed, &mut Scope::default())?;
        let term = self.term(value);
        let varying =
            || fault("a setting cannot depend on a node".to_owned(), parsed.span(expr), "a parameter starts with `$`");
        self.algebra.terms.as_number(term).ok_or_else(varying)
    }

    fn value(&mut self, root: ExprId, parsed: &Parsed<'a>, scope: &mut Scope<'a>) -> Result<Value, Fault> {
        let (mut pending, mut values) = (vec![(root, false)], Vec::new());
        while let Some((id, has_operands)) = pending.pop() {
            let operands = parsed.exprs[id].0.operands();
            if has_operands || operands.is_empty() {
                let operands = values.split_off(values.len() - operands.len());
                values.push(self.of_operands(id, &operands, parsed, scope)?);
            } else {
                pending.push((id, true));
                pending.extend(operands.iter().rev().map(|&operand| (operand, false)));
            }
        }
        Ok(values[0])
    }

    fn of_operands(
        &mut self,
        id: ExprId,
        operands: &[Value],
        parsed: &Parsed<'a>,
        scope: &mut Scope<'a>,
    ) -> Result<Value, Fault> {
        let span = parsed.span(id);
        match parsed.exprs[id].0 {
            Expr::Word(name) => match name.to_lowercase().parse::<bool>() {
                Ok(truth) if !self.nodes.contains_key(name) => Ok(Value::Truth(truth.into())),
                _ => {
                    let bit = self.algebra.levels.first_bit(self.node(name, span)?);
                    Ok(Value::Truth(self.algebra.circuit.var(bit)))
                }
            },
            Expr::Parameter(name) => {
                let Some(&number) = self.parameters.get(name) else {
                    let hint = words!(
                        "set it in MaBoSS's `.cfg` file of the same name, in one that {} names, or with {}",
                        option("config"),
                        option("define")
                    );
                    return Err(Box::new(Diagnostic::error(format!("`${name}` has no value")).at(span).hint(hint)));
                };
                Ok(Value::Number(self.algebra.terms.number(number)))
            }
            Expr::Number(number) if number.is_nan() => {
                Err(fault("this number does not fit a float".to_owned(), span, "write it in decimal"))
            }
            Expr::Attribute(name) => self.attribute((name, span), parsed, scope),
            Expr::Call(name, _) if !matches!((name, operands.len()), ("log" | "exp", 1 | 2)) => Err(fault(
                format!("there is no such function {}", quoted(name)),
                span,
                "there are `log` and `exp`, each with or without a base",
            )),
            ref expr => self.computed(expr, operands).map_err(|fault| Box::new(fault.at(span))),
        }
    }

    fn computed(&mut self, expr: &Expr, operands: &[Value]) -> Result<Value, TooIntricate> {
        Ok(match (expr, operands) {
            (&Expr::Number(number), _) => Value::Number(self.algebra.terms.number(number)),
            (Expr::Not(_), &[only]) => Value::Truth(!self.truth(only)?),
            (Expr::Negate(_), &[only]) => {
                let terms = [self.algebra.terms.number(0.0), self.term(only)];
                Value::Number(self.algebra.terms.binary(Arithmetic::Subtract, terms))
            }
            (&Expr::Binary(Operator::Logic(connective), _), &[a, b]) => {
                let [a, b] = [self.truth(a)?, self.truth(b)?];
                Value::Truth(self.algebra.circuit.connect(connective, a, b))
            }
            (&Expr::Binary(Operator::Compare(comparison), _), &[a, b]) => {
                let terms = [self.term(a), self.term(b)];
                Value::Truth(self.algebra.compare(comparison, terms)?)
            }
            (&Expr::Binary(Operator::Arithmetic(operation), _), &[a, b]) => {
                let terms = [self.term(a), self.term(b)];
                Value::Number(self.algebra.terms.binary(operation, terms))
            }
            (Expr::Choice(_), &[condition, Value::Truth(then), Value::Truth(otherwise)]) => {
                let condition = self.truth(condition)?;
                Value::Truth(self.algebra.circuit.select(condition, then, otherwise))
            }
            (Expr::Choice(_), &[condition, then, otherwise]) => {
                let (condition, branches) = (self.truth(condition)?, [self.term(then), self.term(otherwise)]);
                Value::Number(self.algebra.terms.select(condition, branches))
            }
            (&Expr::Call(function, _), _) => Value::Number(self.called(function == "log", operands)?),
            _ => unreachable!("nothing else has operands"),
        })
    }

    fn called(&mut self, is_log: bool, arguments: &[Value]) -> Result<TermId, TooIntricate> {
        let terms: Vec<TermId> = arguments.iter().map(|&argument| self.term(argument)).collect();
        let algebra = &mut self.algebra;
        let [value, base] = terms[..] else { return algebra.mapped(terms[0], if is_log { f64::ln } else { f64::exp }) };
        if let Some(base) = algebra.terms.as_number(base) {
            // These are MaBoSS's formulas, whose last digit a comparison can see.
            return algebra.mapped(value, |it| if is_log { it.ln() / base.ln() } else { (it * base.ln()).exp() });
        }
        let log_of_base = algebra.mapped(base, f64::ln)?;
        if is_log {
            let log = algebra.mapped(value, f64::ln)?;
            return Ok(algebra.terms.binary(Arithmetic::Divide, [log, log_of_base]));
        }
        let exponent = algebra.terms.binary(Arithmetic::Multiply, [value, log_of_base]);
        algebra.mapped(exponent, f64::exp)
    }

    pub fn term(&mut self, value: Value) -> TermId {
        match value {
            Value::Truth(wire) => self.algebra.terms.weighted(wire, 1.0),
            Value::Number(term) => term,
        }
    }

    pub fn truth(&mut self, value: Value) -> Result<Lit, TooIntricate> {
        match value {
            Value::Truth(wire) => Ok(wire),
            Value::Number(term) => {
                let zero = self.algebra.terms.number(0.0);
                self.algebra.compare(Comparison::NotEqual, [term, zero])
            }
        }
    }
}
