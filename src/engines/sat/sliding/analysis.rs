//! From a broken clause to a short lemma.
//!
//! Each forced literal has a reason: a clause whose other literals were false. Putting a literal's reason in its place
//! gives another clause that holds and is broken. That is done, newest first, until only one literal of the last level is
//! left. Taking back that level then makes the lemma force it.
//!
//! Only a short lemma can slide, so two more steps shorten it. A literal is dropped if the others imply it through the
//! reasons. Then each earlier level is brought down to one literal in the same way as the last, where that adds nothing
//! else (Fleury and Biere, doi:10.1007/978-3-030-80223-3_12).

use std::cmp::Reverse;

use super::clauses::Clauses;
use super::window::{Instance, Literal, Variable, Window};
use crate::ids::Table;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Mark {
    #[default]
    None,
    /// Its value follows from the lemma's being broken.
    Implied,
    NotImplied,
}

/// Working space, which is clean between two analyses.
#[derive(Default)]
pub struct Marks {
    of_variable: Table<Variable, Mark>,
    marked: Vec<Variable>,
}

impl Marks {
    fn set(&mut self, variable: Variable, mark: Mark) {
        self.of_variable[variable] = mark;
        self.marked.push(variable);
    }
}

pub struct Lesson {
    /// False literals, from the latest level down. Only the first is of the last level.
    pub lemma: Vec<Literal>,
    /// The variables of the last level that led to the broken clause.
    pub culprits: Vec<Variable>,
}

/// `broken` has a literal of the present level, which is not 0.
pub fn analyse(broken: Instance, clauses: &Clauses, window: &Window, marks: &mut Marks) -> Lesson {
    marks.of_variable.resize(window.variables().end, Mark::None);
    let mut analysis = Analysis { clauses, window, marks };
    let mut lesson = analysis.resolve_last_level(broken);
    let mut earlier = lesson.lemma.split_off(1);
    earlier.retain(|literal| !analysis.has_implied_reason(literal.variable(), 0));
    earlier.sort_by_key(|&literal| Reverse(analysis.level(literal)));
    for same_level in earlier.chunk_by(|a, b| window.origin(a.variable()).level == window.origin(b.variable()).level) {
        match analysis.one_for(same_level) {
            Some(literal) => lesson.lemma.push(literal),
            None => lesson.lemma.extend(same_level),
        }
    }
    for variable in marks.marked.drain(..) {
        marks.of_variable[variable] = Mark::None;
    }
    lesson
}

struct Analysis<'a> {
    clauses: &'a Clauses,
    window: &'a Window,
    marks: &'a mut Marks,
}

impl<'a> Analysis<'a> {
    fn level(&self, literal: Literal) -> u32 {
        self.window.origin(literal.variable()).level
    }

    /// The false literals that forced `variable`, or `None` if it was decided.
    fn causes(&self, variable: Variable) -> Option<impl Iterator<Item = Literal> + use<'a>> {
        let clauses = self.clauses;
        let reason = self.window.origin(variable).reason?;
        Some(clauses.literals(reason).filter(move |literal| literal.variable() != variable))
    }

    fn resolve_last_level(&mut self, broken: Instance) -> Lesson {
        let window = self.window;
        let mut lesson = Lesson { lemma: Vec::new(), culprits: Vec::new() };
        let mut newest_first = window.trail().iter().rev();
        let mut clause = broken;
        for resolved in 1.. {
            for literal in self.clauses.literals(clause) {
                // What holds on level 0 always holds, so a lemma need not name it.
                if self.level(literal) == 0 || self.marks.of_variable[literal.variable()] == Mark::Implied {
                    continue;
                }
                self.marks.set(literal.variable(), Mark::Implied);
                if self.level(literal) == window.level() {
                    lesson.culprits.push(literal.variable());
                } else {
                    lesson.lemma.push(literal);
                }
            }
            let is_marked = |literal: &&Literal| self.marks.of_variable[literal.variable()] == Mark::Implied;
            let newest = *newest_first.find(is_marked).expect("each culprit is on the trail");
            if resolved == lesson.culprits.len() {
                lesson.lemma.insert(0, !newest);
                break;
            }
            clause = window.origin(newest.variable()).reason.expect("only the first of a level is decided");
        }
        lesson
    }

    fn is_implied(&mut self, literal: Literal, depth: usize) -> bool {
        /// Bounds the stack, and the work.
        const DEEPEST: usize = 30;
        let variable = literal.variable();
        match self.marks.of_variable[variable] {
            Mark::Implied => return true,
            Mark::NotImplied => return false,
            Mark::None => {}
        }
        let is_implied = self.level(literal) == 0 || (depth < DEEPEST && self.has_implied_reason(variable, depth + 1));
        self.marks.set(variable, if is_implied { Mark::Implied } else { Mark::NotImplied });
        is_implied
    }

    fn has_implied_reason(&mut self, variable: Variable, depth: usize) -> bool {
        let Some(mut causes) = self.causes(variable) else { return false };
        causes.all(|cause| self.is_implied(cause, depth))
    }

    /// One literal that can stand for `literals`, which are of one level.
    fn one_for(&mut self, literals: &[Literal]) -> Option<Literal> {
        let level = self.level(literals[0]);
        let mut open = literals.to_vec();
        let mut newest_first = self.window.trail_through(level).iter().rev();
        while open.len() > 1 {
            let place = newest_first.find_map(|&literal| open.iter().position(|&other| other == !literal))?;
            let newest = open.swap_remove(place);
            for cause in self.causes(newest.variable())? {
                if self.level(cause) < level {
                    if !self.is_implied(cause, 0) {
                        return None;
                    }
                } else if !open.contains(&cause) {
                    open.push(cause);
                }
            }
        }
        open.pop()
    }
}
