//! The `rate` statements.

use rustc_hash::FxHashMap;

use super::state::{Hold, Lowering};
use super::value::Value;
use crate::diagnostics::{Diagnostic, Span, plural, quoted};
use crate::ir::{ComponentId, Kinetics, Lit, Rates, TermId};
use crate::logic::{Algebra, Rate, Way};

impl Lowering<'_> {
    /// A rate of 0 is no transition, so it changes the rule. A statement outside an instance wins over one inside it.
    pub fn apply_rates(&mut self) -> Option<Kinetics> {
        let mut statements = std::mem::take(&mut self.rates);
        statements.first()?;
        let depth_of =
            |lowering: &Self, hold: &Hold| hold.frame.instance.map_or(0, |instance| lowering.instances[instance].depth);
        statements.sort_by_key(|(_, hold)| depth_of(self, hold));
        let mut stated: FxHashMap<(ComponentId, Way), (usize, Span, Rate)> = FxHashMap::default();
        for (way, hold) in statements {
            let (depth, span) = (depth_of(self, &hold), self.span_of(hold.value, &hold.frame));
            let given = self.rates_given(&hold);
            for (node, term) in self.poison_if_lost(given).unwrap_or_default() {
                for way in Way::BOTH.into_iter().filter(|&each| way.is_none_or(|only| only == each)) {
                    let rate = match stated.get(&(node, way)) {
                        Some(&(first_depth, ..)) if first_depth < depth => continue,
                        Some(&(_, first, _)) => {
                            let message = format!(
                                "{} has two rates of going {}",
                                quoted(&self.nodes[node].component.name),
                                way.name()
                            );
                            Err(Box::new(
                                Diagnostic::error(message).at(span).label(first, "the first").hint("keep one"),
                            ))
                        }
                        None => self.checked_rate((term, span), node, way),
                    };
                    match rate {
                        Ok(rate) => _ = stated.insert((node, way), (depth, span, rate)),
                        Err(error) => self.fail(*error, &hold.frame),
                    }
                }
            }
        }
        let one = Rate { term: self.terms.number(1.0), is_positive: Lit::TRUE };
        let (mut rates, mut barred) = (Rates::default(), Vec::new());
        for node in self.levels.components() {
            let own = Way::BOTH.map(|way| stated.get(&(node, way)).map_or(one, |&(_, _, rate)| rate));
            let rules = self.rules_of_bits(node);
            let gated = self.algebra().rules_under(own, node, &rules);
            if gated != rules {
                barred.push(node);
            }
            for (bit, rule) in self.levels.bits(node).zip(gated) {
                self.rules[bit] = rule;
            }
            rates.of.push(own.map(|rate| rate.term));
        }
        Some(Kinetics::new(&Rates { terms: self.terms.clone(), ..rates }, &self.circuit, barred))
    }

    fn rules_of_bits(&self, node: ComponentId) -> Vec<Lit> {
        self.levels.bits(node).map(|bit| self.rules[bit]).collect()
    }

    fn checked_rate(&mut self, term: (TermId, Span), node: ComponentId, way: Way) -> Result<Rate, Box<Diagnostic>> {
        let rules = self.rules_of_bits(node);
        let Self { terms, circuit, levels, nodes, program, .. } = self;
        Algebra { terms, circuit, levels, watch: &program.watch }
            .rate(term, (node, way), &rules, |node| &nodes[node].component.name)
    }

    /// The value is one rate for all the nodes, or an array with one for each.
    fn rates_given(&mut self, Hold { nodes, value, frame }: &Hold) -> Option<Vec<(ComponentId, TermId)>> {
        let named = self.evaluate(*nodes, frame);
        let named = self.nodes_in(named, *nodes, frame)?;
        let span = self.span_of(*value, frame);
        let values = match self.evaluate(*value, frame) {
            array @ Value::Array(_) => self.flattened(array, span, frame)?,
            one => vec![one; named.len()],
        };
        if values.len() != named.len() {
            let message = format!("this gives {} to {}", plural(values.len(), "rate"), plural(named.len(), "node"));
            let hint = "give one for all of them, or one for each; `rate up` and `rate down` tell the two ways apart";
            self.fail(Diagnostic::error(message).at(span).hint(hint), frame);
            return None;
        }
        named
            .into_iter()
            .zip(values)
            .map(|(node, rate)| Some((node, self.require_term(rate, *value, frame)?)))
            .collect()
    }
}
