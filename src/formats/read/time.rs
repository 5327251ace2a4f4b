//! BoolNet's times: `x[-2]` is `x` one update ago, and `all[t=-3..-1](x[t])` ranges over three times.

/// The variables of the ranges that are open, the innermost last.
#[derive(Default)]
pub struct TimeVariables<'a> {
    open: Vec<Variable<'a>>,
}

pub struct Variable<'a> {
    name: &'a str,
    value: i64,
    last: i64,
}

impl<'a> TimeVariables<'a> {
    pub fn depth(&self) -> usize {
        self.open.len()
    }

    /// The variable of a range such as `t=-3..-1`, at its earliest time.
    pub fn read_range(&self, text: &'a str) -> Option<Variable<'a>> {
        let (name, ends) = text.split_once('=')?;
        let (from, to) = ends.split_once("..")?;
        let from = self.evaluate(from)?;
        let to = self.evaluate(to)?;
        Some(Variable { name: name.trim(), value: from.min(to), last: from.max(to) })
    }

    pub fn open(&mut self, variable: Variable<'a>) {
        self.open.push(variable);
    }

    pub fn close(&mut self) {
        self.open.pop();
    }

    /// Whether the innermost range has times left.
    pub fn can_advance(&self) -> bool {
        self.open.last().is_some_and(|variable| variable.value < variable.last)
    }

    pub fn advance(&mut self) {
        if let Some(variable) = self.open.last_mut() {
            variable.value += 1;
        }
    }

    /// The value of a time such as `-2` or `t - 1`.
    pub fn evaluate(&self, text: &str) -> Option<i64> {
        let mut total = 0i64;
        let mut sign = 1;
        let mut rest = text;
        while let Some(at) = rest.find(['+', '-']) {
            let term = rest[..at].trim();
            // Signs may follow one another, as in `t - -1`.
            if !term.is_empty() {
                total = total.checked_add(sign * self.term(term)?)?;
                sign = 1;
            }
            if rest[at..].starts_with('-') {
                sign = -sign;
            }
            rest = &rest[at + 1..];
        }
        let last_term = rest.trim();
        if last_term.is_empty() {
            return None;
        }
        total.checked_add(sign * self.term(last_term)?)
    }

    fn term(&self, term: &str) -> Option<i64> {
        if let Ok(number) = term.parse::<i32>() {
            return Some(number.into());
        }
        let variable = self.open.iter().rfind(|variable| variable.name == term)?;
        Some(variable.value)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_time_is_a_sum_that_ends_with_a_term() {
        let times = TimeVariables::default();
        assert_eq!(times.evaluate("-2"), Some(-2));
        assert_eq!(times.evaluate(" 1 - -2 + - 7"), Some(-4));
        for faulty in ["", "-", "1 + ", "t", "1 2"] {
            assert_eq!(times.evaluate(faulty), None, "{faulty}");
        }
    }

    #[test]
    fn a_range_runs_upwards_and_hides_an_outer_one_of_its_name() {
        let mut times = TimeVariables::default();
        times.open(times.read_range("t = -1..-2").unwrap());
        times.open(times.read_range("t=t-3..t-3").unwrap());
        assert_eq!(times.evaluate("t"), Some(-5));
        assert!(!times.can_advance());
        times.close();
        assert!(times.can_advance());
        times.advance();
        assert_eq!(times.evaluate("t"), Some(-1));
    }
}
