//! Formulas of CTL, whose largest parts without a temporal operator become wires.

use std::rc::Rc;

use super::frame::Frame;
use super::state::Lowering;
use crate::diagnostics::Diagnostic;
use crate::ir::{Connective, Formula, Lit};
use crate::limits;
use crate::syntax::ast::{Expr, ExprId, Modality, Operator, Time};

impl Lowering<'_> {
    pub fn formula(&mut self, expr: ExprId, frame: &Rc<Frame>) -> Option<Formula> {
        self.formula_at(expr, frame, 0)
    }

    fn formula_at(&mut self, expr: ExprId, frame: &Rc<Frame>, depth: usize) -> Option<Formula> {
        if !self.is_temporal(expr, frame) {
            return self.boolean(expr, frame).map(Formula::Atom);
        }
        let (syntax, span) = self.syntax(expr, frame);
        if depth > limits::NESTING_DEPTH {
            let error = Diagnostic::error("temporal operators are nested past the limit of 256 deep").at(*span);
            self.fail(error.hint("ask several shorter questions"), frame);
            return None;
        }
        let mut part = |operand: ExprId| self.formula_at(operand, frame, depth + 1);
        Some(match *syntax {
            Expr::Not(inner) => !part(inner)?,
            Expr::Binary(Operator::Logic(connective), left, right) => {
                let [p, q] = [part(left), part(right)];
                connected(connective, p?, q?)
            }
            Expr::Temporal(modality, ref operands) => {
                modal(modality, operands.iter().copied().map(part).collect::<Option<_>>()?)
            }
            _ => unreachable!("nothing else is temporal"),
        })
    }

    fn is_temporal(&self, expr: ExprId, frame: &Frame) -> bool {
        let mut pending = vec![expr];
        while let Some(expr) = pending.pop() {
            match self.syntax(expr, frame).0 {
                Expr::Temporal(..) => return true,
                Expr::Not(inner) => pending.push(inner),
                Expr::Binary(Operator::Logic(_), left, right) => pending.extend([left, right]),
                _ => {}
            }
        }
        false
    }
}

fn connected(connective: Connective, p: Formula, q: Formula) -> Formula {
    let and = |p, q| Formula::And(Box::new([p, q]));
    match connective {
        Connective::And => and(p, q),
        Connective::Or => !and(!p, !q),
        Connective::Implies => !and(p, !q),
        Connective::Xor => Formula::Xor(Box::new([p, q])),
        Connective::Iff => !Formula::Xor(Box::new([p, q])),
    }
}

fn modal(Modality { is_of_every_path, time }: Modality, mut operands: Vec<Formula>) -> Formula {
    let last = operands.pop().expect("an operator has an operand");
    let through = operands.pop().unwrap_or(Formula::Atom(Lit::TRUE));
    match (is_of_every_path, time) {
        (false, Time::Next) => Formula::Next(Box::new(last)),
        (true, Time::Next) => !Formula::Next(Box::new(!last)),
        (false, Time::Finally | Time::Until) => Formula::Until(Box::new([through, last])),
        (true, Time::Finally) => !Formula::Forever(Box::new(!last)),
        (true, Time::Until) => Formula::SurelyUntil(Box::new([through, last])),
        (false, Time::Globally) => Formula::Forever(Box::new(last)),
        (true, Time::Globally) => !(!last).possibly(),
    }
}
