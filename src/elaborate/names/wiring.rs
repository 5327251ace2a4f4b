//! Checks that an instance gives its module each parameter, and wires each input once.

use rustc_hash::FxHashMap;

use super::resolver::Resolver;
use crate::diagnostics::{Diagnostic, Span, name_list, plural, quoted};
use crate::syntax::ast::{Instance, Name};
use crate::syntax::spell_name;

/// What an instance must match. It is a copy, since reporting changes the program that holds the module.
struct Interface<'a> {
    /// The module's name, as the instance writes it.
    name: &'a Name,
    defined_at: Span,
    param_count: usize,
    ports: Vec<Name>,
}

impl Interface<'_> {
    fn port_names(&self) -> impl Iterator<Item = &str> {
        self.ports.iter().map(|port| port.text.as_str())
    }
}

impl Resolver<'_> {
    pub fn check_wiring(&mut self, instance: &Instance) {
        let Some(interface) = self.interface(instance.module.last()) else { return };
        if instance.args.len() != interface.param_count {
            self.report_parameter_count(&interface, instance.args.len());
        }
        let ports: FxHashMap<&str, &Name> = interface.port_names().zip(&interface.ports).collect();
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
        let loose: Vec<&str> = interface.port_names().filter(|port| !wired.contains_key(port)).collect();
        // A stray wire was most likely meant for a loose port.
        if !loose.is_empty() && !has_stray_wire {
            self.report_loose_ports(&interface, &loose);
        }
    }

    fn interface<'n>(&self, name: &'n Name) -> Option<Interface<'n>> {
        let module = self.module_syntax(self.program.meaning(name)?)?;
        let ports = module.inputs.clone();
        Some(Interface { name, defined_at: module.name.span, param_count: module.params.len(), ports })
    }

    fn report_parameter_count(&mut self, interface: &Interface, given: usize) {
        let wanted = plural(interface.param_count, "parameter");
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

    fn report_loose_ports(&mut self, interface: &Interface, loose: &[&str]) {
        let ports = name_list(loose.iter().copied());
        let error = Diagnostic::error(format!("nothing is wired to {ports} of {}", quoted(&interface.name.text)))
            .at(interface.name.span)
            .label(interface.defined_at, "defined here")
            .hint(format!("wire every input, as in `({}: …)`", spell_name(loose[0])));
        self.program.report(error);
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
