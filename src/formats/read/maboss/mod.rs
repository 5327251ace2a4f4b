//! MaBoSS's `.bnd` networks, with their `.cfg` configurations.
//!
//! A node has a rate of going up and one of going down, and its `logic` only stands in for those that are missing.
//! So its rule is what the rates make it: it changes wherever its rate is above 0.

mod config;
pub mod syntax;
mod values;

use indexmap::IndexMap;

use self::config::Configuration;
use self::syntax::{Declaration, Parsed, Setting, Token, parse_configuration, parse_network, tokens};
use self::values::{Evaluator, Scope, fault};
use super::draft::Draft;
use super::{Fault, ModelText};
use crate::diagnostics::{Diagnostic, Lint, Speller, quoted};
use crate::ids::Id;
use crate::ir::{ComponentId, Initial, Kinetics, Level, Levels, Lit, Rates, Terms, Update};
use crate::logic::{Algebra, Rate, Way};

pub fn is_maboss(text: &str) -> bool {
    matches!(
        Vec::from_iter(tokens(text).take(3).map(|(_, token, _)| token))[..],
        [Token::Node, Token::Word, Token::OpenBrace]
    )
}

/// Without their `$`, each with whether anything reads it.
pub fn parameters_in<'a>(source: &ModelText<'a>) -> IndexMap<&'a str, bool> {
    let mut parameters = IndexMap::new();
    for &(_, text) in [&source.own].into_iter().chain(&source.configs) {
        let mut tokens = tokens(text).peekable();
        while let Some((start, token, end)) = tokens.next() {
            if token == Token::Parameter {
                let is_read = !matches!(tokens.peek(), Some((_, Token::Assign, _)));
                *parameters.entry(&text[start + 1..end]).or_default() |= is_read;
            }
        }
    }
    parameters
}

pub fn read(source: &ModelText, draft: &mut Draft) {
    let outcome = read_all(source, draft);
    draft.record(outcome);
}

fn read_all(source: &ModelText, draft: &mut Draft) -> Result<(), Fault> {
    let watch = draft.watch.clone();
    let (parsed, declarations) = parse_network(source.own, &watch)?;
    let mut nodes = Vec::new();
    for Declaration { name, .. } in &declarations {
        if draft.find(name.text).is_some() {
            return Err(fault(format!("{} is declared twice", quoted(name.text)), parsed.span_of(*name), "keep one"));
        }
        nodes.push(draft.add_node(name.text, Level::ON, parsed.span_of(*name))?);
    }
    let (mut terms, levels) = (Terms::default(), Levels::boolean(nodes.len()));
    let mut evaluator = Evaluator {
        algebra: Algebra { terms: &mut terms, circuit: &mut draft.circuit, levels: &levels, watch: &watch },
        nodes: declarations.iter().map(|declaration| declaration.name.text).zip(nodes.iter().copied()).collect(),
        parameters: source.defined.iter().map(|(name, value)| (name.as_str(), *value)).collect(),
    };
    let mut configuration = Configuration::new(nodes.len());
    let configs: Vec<_> = source.configs.iter().map(|&it| parse_configuration(it, &watch)).collect::<Result<_, _>>()?;
    let mut settings = Vec::from_iter(configs.iter().flat_map(|(parsed, all)| all.iter().map(move |it| (it, parsed))));
    // MaBoSS works a schedule out as it runs, so that has the last value of each parameter.
    settings.sort_by_key(|(setting, _)| matches!(setting, Setting::Schedule(..)));
    for (setting, parsed) in watch.guard(settings) {
        configuration.apply(setting, parsed, &mut evaluator, source.defined)?;
    }
    let read_node = |&node: &ComponentId| rule_and_rates(node, &declarations, &parsed, &mut evaluator);
    let (rules, of): (Vec<Lit>, Vec<[Rate; 2]>) = watch.guard(&nodes).map(read_node).collect::<Result<_, _>>()?;
    for ((&node, rule), declaration) in nodes.iter().zip(rules).zip(&declarations) {
        draft.define(node, rule, parsed.span_of(declaration.name))?;
    }
    for warning in declarations.iter().flat_map(|declaration| misspelt_attributes(declaration, &parsed)) {
        draft.report(warning);
    }
    let (start, run) = configuration.finish(&levels);
    let hull = start.hull(&levels);
    for &node in &nodes {
        draft.set_initial(
            node,
            hull.value(levels.first_bit(node)).map_or(Initial::Unstated, |is_on| Initial::Start(is_on.into())),
        );
    }
    (draft.saved.start, draft.saved.run) = (Some(start), Some(run));
    let follows_one_logic = |[up, down]: [Rate; 2]| up.is_positive == !down.is_positive;
    let barred = nodes.iter().copied().filter(|node| !follows_one_logic(of[node.index()])).collect();
    let of = of.iter().map(|rates| rates.map(|rate| rate.term)).collect();
    draft.kinetics = Some(Kinetics::new(&Rates { terms, of }, &draft.circuit, barred));
    draft.update = Update::Asynchronous;
    Ok(())
}

/// Any name may be an attribute, so MaBoSS passes over a slip in silence.
fn misspelt_attributes(declaration: &Declaration, parsed: &Parsed) -> Vec<Diagnostic> {
    let is_written = |name: &str| declaration.attributes.iter().any(|(own, _)| own.text == name);
    let missing = Vec::from_iter(["logic", "rate_up", "rate_down"].into_iter().filter(|name| !is_written(name)));
    let (mut speller, mut warnings) = (Speller::default(), Vec::new());
    for &(name, _) in &declaration.attributes {
        if let Some(meant) = speller.one_slip_from(name.text, missing.iter().copied()) {
            let message =
                format!("{} has {}, but no {}", quoted(declaration.name.text), quoted(name.text), quoted(meant));
            let span = parsed.span_of(name);
            warnings.push(Diagnostic::warning(Lint::SimilarName, message).at(span).suggest(span, meant));
        }
    }
    warnings
}

fn rule_and_rates<'a>(
    node: ComponentId,
    all: &[Declaration<'a>],
    parsed: &Parsed<'a>,
    evaluator: &mut Evaluator<'a>,
) -> Result<(Lit, [Rate; 2]), Fault> {
    let declaration = &all[node.index()];
    let mut scope = Scope::new(&declaration.attributes);
    let negation = [!evaluator.algebra.circuit.var(evaluator.algebra.levels.first_bit(node))];
    let mut rate = |way: Way, attribute: &'a str| {
        let span = scope.expr(attribute).map_or(parsed.span_of(declaration.name), |expr| parsed.span(expr));
        let term = if scope.expr(attribute).is_some() {
            let value = evaluator.attribute((attribute, span), parsed, &mut scope)?;
            evaluator.term(value)
        } else if scope.expr("logic").is_some() {
            let logic = evaluator.attribute(("logic", span), parsed, &mut scope)?;
            let is_on = evaluator.truth(logic).map_err(|fault| fault.at(span))?;
            evaluator.algebra.terms.weighted(is_on ^ (way == Way::Down), 1.0)
        } else {
            evaluator.algebra.terms.number(0.0)
        };
        evaluator.algebra.rate((term, span), (node, way), &negation, |node| all[node.index()].name.text)
    };
    let rates = [rate(Way::Up, "rate_up")?, rate(Way::Down, "rate_down")?];
    Ok((evaluator.algebra.rules_under(rates, node, &negation)[0], rates))
}
