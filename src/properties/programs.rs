//! Random `.ban` programs whose loops, folds, calls and instances depend on each other.

use super::pick;
use crate::random::Random;

/// A valid program, whose last item is its network.
pub fn program(random: &mut Random) -> String {
    let mut writer = Writer { random, constants: vec!["C".to_owned()], names: 0, may_call: false };
    writer.constants.push("n".to_owned());
    let function = writer.boolean(3);
    writer.may_call = true;
    writer.constants.push("k".to_owned());
    let inside = writer.statements(2, "", false);
    writer.constants.truncate(1);
    let top = writer.statements(3, "", true);
    format!(
        "const C = 3; fn twice(n) = 2 * n; fn f(n, a) = {function};
         module M<n, k>(a) {{ {inside} if k > 0 {{ inst l = M<n, k - 1>(a: a); inst r = M<n + 1, k - 1>(a: !a); }} }}
         network N {{ input a; {top} }}"
    )
}

struct Writer<'a> {
    random: &'a mut Random,
    constants: Vec<String>,
    names: usize,
    may_call: bool,
}

impl Writer<'_> {
    fn fresh(&mut self) -> String {
        self.names += 1;
        format!("v{}", self.names)
    }

    fn small(&mut self) -> String {
        let constant = pick(self.random, &self.constants);
        match self.random.below(5) {
            0 => self.random.below(4).to_string(),
            1 => format!("twice({constant}) % 3"),
            2 => format!("(if {constant} > 1 {{ 1 }} else {{ 3 }})"),
            _ => format!("{constant} % 4"),
        }
    }

    /// Writes `body` with a new constant in scope.
    fn with_constant(&mut self, body: impl FnOnce(&mut Self, &str) -> String) -> String {
        let name = self.fresh();
        self.constants.push(name.clone());
        let text = body(self, &name);
        self.constants.pop();
        text
    }

    fn boolean(&mut self, depth: usize) -> String {
        let Some(depth) = depth.checked_sub(1) else { return "a".to_owned() };
        match self.random.below(6) {
            0 => format!("({} ^ !{})", self.boolean(depth), self.boolean(depth)),
            1 if self.may_call => format!("f({}, {})", self.small(), self.boolean(depth)),
            2 => {
                let constant = format!("{} == 1", self.small());
                let condition = pick(self.random, &["a", "a & !a", &constant]).to_owned();
                format!("(if {condition} {{ {} }} else {{ {} }})", self.boolean(depth), self.boolean(depth))
            }
            _ => {
                let end = self.small();
                self.with_constant(|this, var| format!("any({var} in 0..{end}: {})", this.boolean(depth)))
            }
        }
    }

    /// `indices` tell apart what each turn of the loops around defines.
    fn statements(&mut self, depth: usize, indices: &str, may_instantiate: bool) -> String {
        let statement = |this: &mut Self| match (this.random.below(6), depth.checked_sub(1)) {
            (0, _) if may_instantiate => {
                format!("inst {}{indices} = M<{}, {}>(a: a);", this.fresh(), this.small(), this.small())
            }
            (1, Some(depth)) => {
                let [then, otherwise] = [(); 2].map(|()| this.statements(depth, indices, may_instantiate));
                format!("if {} > 1 {{ {then} }} else {{ {otherwise} }}", this.small())
            }
            (2..=4, Some(depth)) => {
                let end = this.small();
                this.with_constant(|this, var| {
                    let value = this.small();
                    let is_defined_first = this.random.bit();
                    this.with_constant(|this, local| {
                        let body = this.statements(depth, &format!("{indices}[{var}]"), may_instantiate);
                        let definition = format!("let {local} = {value};");
                        let (first, second) = if is_defined_first { (definition, body) } else { (body, definition) };
                        format!("for {var} in 0..{end} {{ {first} {second} }}")
                    })
                })
            }
            _ => format!("{}{indices}' = {};", this.fresh(), this.boolean(3)),
        };
        format!("{} {}", statement(self), statement(self))
    }
}
