//! Output functions, in the paper's notation and as source.

use std::io::Result;

use serde::{Serialize, Serializer};

use super::unfolded_source;
use crate::formats::{Infix, ModuleSource, Statement, greek_name};
use crate::ids::{Id, Table};
use crate::ir::{Cones, Lit, Network, NodeId};
use crate::logic::minimise_rules_until;
use crate::passes::paper::{Delayed, OutputFunctions};
use crate::report::table::{cells, write_csv};
use crate::report::{Format, Out, Report};
use crate::schema::Named;
use crate::study::modules::Unfolded;
use crate::watch::Watch;

pub struct Outputs {
    unfolded: Unfolded,
    /// Its rules are the function of each output, and then what the rule of each public node is.
    functions: Network,
    variables: Table<NodeId, Delayed>,
}

#[derive(Serialize)]
struct Fields<'a> {
    network: &'a str,
    inputs: Vec<&'a str>,
    cut: Vec<&'a str>,
    delay: usize,
    parts: Named<String>,
    outputs: Named<String>,
}

/// Each name with its formula.
type Equations = Vec<(String, String)>;

const LATEX: Infix = Infix { not: r"\neg ", and: r"\wedge", or: r"\vee", xor: r"\oplus", ..Infix::SYMBOLS };

impl Outputs {
    pub const FORMATS: &[Format] = &[Format::Text, Format::Json, Format::Csv, Format::Latex, Format::Ban];

    /// `None` past the limit on gates.
    pub fn new(unfolded: Unfolded, watch: &Watch) -> Option<Self> {
        let module = unfolded.acyclic.as_acyclic();
        let mut functions = OutputFunctions::default();
        let mut wires = functions.of_module(&module)?;
        let rules: Vec<Lit> = module.outputs.iter().map(|&output| module.network.rules[output]).collect();
        wires.extend(functions.of_wires(&module.network, &rules, 0)?);
        Some(Self {
            unfolded,
            functions: minimise_rules_until(&functions.as_rules(&wires), watch),
            variables: functions.variables,
        })
    }

    fn of_outputs(&self) -> &[Lit] {
        &self.functions.rules.iter().as_slice()[..self.unfolded.acyclic.output_names().count()]
    }

    /// That of the input, or of the cut node that it stands for.
    fn input_name(&self, input: usize) -> &str {
        let whole = &self.unfolded.whole;
        whole.name_of(self.unfolded.node_behind(input).unwrap_or(NodeId::new(whole.network().size() + input)))
    }

    fn has_one_input(&self) -> bool {
        self.unfolded.acyclic.inputs().len() == 1
    }

    /// The parts that several formulas share, and then the outputs.
    fn equations(
        &self,
        style: Infix,
        variable: impl Fn(Delayed) -> String,
        part: impl Fn(usize) -> String,
    ) -> [Equations; 2] {
        let mut parts = 0;
        let next_part = || {
            parts += 1;
            part(parts)
        };
        let roots = self.of_outputs().iter().copied();
        let formulas = style.sharing(&self.functions.circuit, roots, |var| variable(self.variables[var]), next_part);
        let mut equations = [Equations::new(), Equations::new()];
        for &shared in &formulas.shared {
            let (mut name, mut formula) = (String::new(), String::new());
            formulas.write(shared, &mut name);
            formulas.write_definition(shared, &mut formula);
            equations[0].push((name, formula));
        }
        for (name, &function) in self.unfolded.acyclic.output_names().zip(self.of_outputs()) {
            let mut formula = String::new();
            formulas.write(function, &mut formula);
            equations[1].push((name.to_owned(), formula));
        }
        equations
    }

    fn spelled(source: &ModuleSource, Delayed { input, delay }: Delayed) -> String {
        if delay == 0 { source.input(input).to_owned() } else { format!("{}@-{delay}", source.input(input)) }
    }

    /// As the language writes them.
    fn plain_equations(&self) -> [Equations; 2] {
        let source = ModuleSource::new(&self.unfolded.acyclic);
        self.equations(Infix::SYMBOLS, |delayed| Self::spelled(&source, delayed), |part| format!("${part}"))
    }

    fn write_text(&self, out: Out) -> Result<()> {
        let Unfolded { whole, cut, .. } = &self.unfolded;
        if whole.is_network() || !cut.nodes.is_empty() {
            writeln!(out, "{}: cut at {}", whole.model.name, cut.describe())?;
        } else {
            writeln!(out, "{}: an acyclic module", whole.model.name)?;
        }
        if self.has_one_input() {
            writeln!(out, "α_d is {} as it was d updates ago\n", self.input_name(0))?;
        } else {
            writeln!(out, "α_{{x,d}} is x as it was d updates ago\n")?;
        }
        let variable = |Delayed { input, delay }| {
            if self.has_one_input() {
                format!("α_{delay}")
            } else {
                format!("α_{{{},{delay}}}", self.input_name(input))
            }
        };
        let [parts, outputs] = self.equations(Infix::PAPER, variable, |part| format!("g_{part}"));
        for (part, formula) in parts {
            writeln!(out, "{part} = {formula}")?;
        }
        for (name, formula) in outputs {
            let index = if name.chars().all(char::is_alphanumeric) { name } else { format!("{{{name}}}") };
            writeln!(out, "O_{index} = {formula}")?;
        }
        Ok(())
    }

    fn write_latex(&self, out: Out) -> Result<()> {
        let variable = |Delayed { input, delay }| {
            let name = if self.has_one_input() { String::new() } else { latex_name(self.input_name(input)) + "," };
            format!(r"\alpha_{{{name}{delay}}}")
        };
        let [parts, outputs] = self.equations(LATEX, variable, |part| format!("g_{{{part}}}"));
        let outputs = outputs.into_iter().map(|(name, formula)| (format!("O_{{{}}}", latex_name(&name)), formula));
        let lines: Vec<String> =
            parts.into_iter().chain(outputs).map(|(name, formula)| format!("  {name} &= {formula}")).collect();
        writeln!(out, "\\begin{{align*}}\n{}\n\\end{{align*}}", lines.join(" \\\\\n"))
    }

    /// A node's rule gives its next value, so it reads the inputs one update later than its output function does.
    fn source(&self) -> String {
        let module = &self.unfolded.acyclic;
        let source = ModuleSource::new(module);
        let (functions, rules) = self.functions.rules.split_at(self.of_outputs().len());
        let nodes = module.public.iter().map(|&node| format!("pub {}'", source.variables[node])).zip(rules);
        let signals = source.signals.iter().map(|signal| format!("pub let {signal}")).zip(&functions[rules.len()..]);
        let started = module.public.iter().filter(|&&node| module.starts_on(node));
        let starts = started.map(|&node| (format!("start {}", source.variables[node]), &Lit::TRUE));
        let statements = Vec::from_iter(nodes.chain(signals).chain(starts).map(|(head, &wire)| Statement {
            comment: "",
            head,
            wire,
        }));
        let body =
            source.block(&statements, &self.functions.circuit, |var| Self::spelled(&source, self.variables[var]));
        unfolded_source(&self.unfolded, &body)
    }
}

/// Upright, and with nothing that TeX would run.
fn latex_name(name: &str) -> String {
    let mut text = String::new();
    for c in name.chars() {
        match c {
            '#' | '$' | '%' | '&' | '_' | '{' | '}' => text.extend(['\\', c]),
            '\\' => text += r"\backslash{}",
            '^' => text += r"\hat{}",
            '~' => text += r"\sim{}",
            ' ' => text += r"\ ",
            'ο' => text.push('o'),
            _ => match greek_name(c) {
                Some(letter) => text += &format!(r"\{letter}{{}}"),
                None => text.push(c),
            },
        }
    }
    format!(r"\mathrm{{{text}}}")
}

impl Serialize for Outputs {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let Unfolded { whole, acyclic, cut } = &self.unfolded;
        let [parts, outputs] = self.plain_equations().map(|equations| equations.into_iter().collect());
        let mut cones = Cones::new(&self.functions.circuit);
        let gates = cones.gates(self.of_outputs().iter().copied());
        let fields = Fields {
            network: &whole.model.name,
            inputs: acyclic.inputs().map(|input| acyclic.name_of(input)).collect(),
            cut: cut.nodes.iter().map(|&node| whole.name_of(node)).collect(),
            delay: cones.vars(&gates).into_iter().map(|var| self.variables[var].delay).max().unwrap_or(0),
            parts,
            outputs,
        };
        fields.serialize(serializer)
    }
}

impl Report for Outputs {
    fn formats(&self) -> &'static [Format] {
        Self::FORMATS
    }

    fn write(&self, format: Format, out: Out) -> Result<()> {
        match format {
            Format::Latex => self.write_latex(out),
            Format::Ban => out.write_all(self.source().as_bytes()),
            Format::Csv => {
                let mut rows = vec![cells(["output", "function"])];
                rows.extend(self.plain_equations().into_iter().flatten().map(|(name, formula)| vec![name, formula]));
                write_csv(&rows, out)
            }
            _ => self.write_text(out),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_stays_text_in_latex() {
        assert_eq!(latex_name(r"NF_κB \input{x}$"), r"\mathrm{NF\_\kappa{}B\ \backslash{}input\{x\}\$}");
    }
}
