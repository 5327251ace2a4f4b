//! Checks that an instance gives its module each parameter, and wires each input once.

use rustc_hash::FxHashMap;

use super::resolver::Resolver;
use crate::diagnostics::{Diagnostic, Span, name_list, plural, quoted};
use crate::syntax::ast::{Applied, Expr, Indexed, Instance, Name, Statement};
use crate::syntax::spell_name;

/// What an instance must match. It is a copy, since reporting changes the program that holds the module.
struct Interface<'a> {
    /// The module's name, as the instance writes it.
    name: &'a Name,
    defined_at: Span,
    params: Vec<Name>,
    ports: Vec<Indexed>,
}

impl Interface<'_> {
    fn port_names(&self) -> impl Iterator<Item = &str> {
        self.ports.iter().map(|port| port.name.text.as_str())
    }
}

impl Resolver<'_> {
    pub fn check_parameters(&mut self, applied: &Applied) {
        if let Some(interface) = self.interface(applied.path.last())
            && applied.args.len() != interface.params.len()
        {
            self.report_parameter_count(&interface, applied.args.len());
        }
    }

    pub fn check_wiring(&mut self, instance: &Instance, statement: &Statement) {
        let applied = self.ast().applied(instance.module);
        if let [only] = &applied.path.0[..]
            && self.program.meaning(only).is_none()
        {
            self.resolve_module(&applied.path);
        }
        let module = self.program.meaning(applied.path.last());
        if module.is_some_and(|module| self.program.definitions[module].kind.holds_anything()) {
            self.program.late_names.extend(instance.wires.iter().map(|(wire, _)| wire.span));
        }
        self.check_parameters(applied);
        let Some(interface) = self.interface(applied.path.last()) else { return };
        let ports: FxHashMap<&str, &Name> =
            interface.ports.iter().map(|port| (port.name.text.as_str(), &port.name)).collect();
        let mut wired = FxHashMap::default();
        let mut has_stray_wire = false;
        for (wire, _) in &instance.wires {
            if let Some(first) = wired.insert(wire.text.as_str(), wire.span) {
                self.program.report_duplicate(wire, first);
            }
            if let Some(port) = ports.get(wire.text.as_str()).and_then(|port| self.program.meaning(port)) {
                self.program.occurrences.insert(wire.span, port);
            } else {
                self.report_stray_wire(&interface, wire);
                has_stray_wire = true;
            }
        }
        let loose: Vec<&Indexed> =
            interface.ports.iter().filter(|port| !wired.contains_key(port.name.text.as_str())).collect();
        // A stray wire was most likely meant for a loose port.
        if !loose.is_empty() && !has_stray_wire {
            self.report_loose_ports(&interface, &loose, instance, statement);
        }
    }

    fn interface<'n>(&self, name: &'n Name) -> Option<Interface<'n>> {
        let module = self.module_syntax(self.program.meaning(name)?)?;
        let ports = module.inputs.clone();
        Some(Interface { name, defined_at: module.name.span, params: module.params.clone(), ports })
    }

    fn report_parameter_count(&mut self, interface: &Interface, given: usize) {
        let wanted = plural(interface.params.len(), "parameter");
        let error = Diagnostic::error(format!("{} takes {wanted}, not {given}", quoted(&interface.name.text)))
            .at(interface.name.span)
            .label(interface.defined_at, "defined here")
            .hint("parameters go between `<` and `>`, and inputs between parentheses");
        self.program.report(error);
    }

    fn report_stray_wire(&mut self, interface: &Interface, wire: &Name) {
        let message = format!("{} has no input {}", quoted(&interface.name.text), quoted(&wire.text));
        let hint = if interface.ports.is_empty() {
            "only a module has inputs to wire, in parentheses after its name".to_owned()
        } else {
            format!("its inputs are {}", name_list(interface.port_names()))
        };
        self.program.report_unknown(wire, message, interface.port_names(), hint);
    }

    fn report_loose_ports(
        &mut self,
        interface: &Interface,
        loose: &[&Indexed],
        instance: &Instance,
        statement: &Statement,
    ) {
        let ports = name_list(loose.iter().map(|port| port.name.text.as_str()));
        let mut error = Diagnostic::error(format!("nothing is wired to {ports} of {}", quoted(&interface.name.text)))
            .at(interface.name.span)
            .label(interface.defined_at, "defined here")
            .hint(format!("wire every input, as in `({}: …)`", spell_name(&loose[0].name.text)));
        let wires: Option<Vec<String>> =
            loose.iter().map(|port| self.wire_that_is_off(port, interface, instance)).collect();
        if let Some(wires) = wires {
            let wires = wires.join(", ");
            let (_, module) = self.ast().exprs[instance.module];
            let title = format!("Wire {ports} to `false`");
            let rest = &self.program.sources.snippet(statement.span)[module.end() - statement.span.start()..];
            error = match (instance.wires.first(), rest.rfind(')')) {
                (Some((first, _)), _) => error.fixed(title, first.span.before(), wires + ", "),
                (None, Some(at)) => {
                    error.fixed(title, Span::new(module.file, module.end() + at..module.end() + at), wires)
                }
                (None, None) => error.fixed(title, module.after(), format!("({wires})")),
            };
        }
        self.program.report(error);
    }

    /// `None` for an array whose length is neither a number nor a parameter.
    fn wire_that_is_off(&self, port: &Indexed, interface: &Interface, instance: &Instance) -> Option<String> {
        let home = self.program.files.get(&port.name.span.file).unwrap_or(self.file);
        let mut value = "false".to_owned();
        for &length in port.indices.iter().rev() {
            let span = match &home.ast.exprs[length] {
                (Expr::Integer(_), span) => *span,
                (_, span) => {
                    let place =
                        interface.params.iter().position(|param| param.text == self.program.sources.snippet(*span))?;
                    self.ast().exprs[*self.ast().applied(instance.module).args.get(place)?].1
                }
            };
            value = format!("[_i in 0..{}: {value}]", self.program.sources.snippet(span));
        }
        Some(format!("{}: {value}", spell_name(&port.name.text)))
    }
}

#[cfg(test)]
mod tests {
    use crate::elaborate::fixture::messages;

    fn faults_of(instance: &str) -> Vec<String> {
        messages(&format!("network N {{ inst m = {instance}; }} module M(a, b) {{ pub x' = a & b; }}"))
    }

    #[test]
    fn each_mistake_in_wiring_gives_one_error() {
        assert_eq!(faults_of("M(a: 1)"), ["nothing is wired to `b` of `M`"]);
        assert_eq!(faults_of("M(a: 1, c: 1)"), ["`M` has no input `c`"]);
        assert_eq!(faults_of("M(a: 1, a: 1, b: 1)"), ["`a` is defined twice"]);
        assert_eq!(faults_of("M<1>(a: 1, b: 1)"), ["`M` takes 0 parameters, not 1"]);
    }
}
